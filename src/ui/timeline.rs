//! The position bar of a replay, or of a look into the past: where this moment lies, and where the incidents do.

use std::time::Duration;

use ratatui::layout::Rect;

use super::canvas::Canvas;
use super::theme::{BOLD, PLAIN};
use super::{View, draw};
use crate::model::past::When;
use crate::session::timeline::Bar;

const DAY: Duration = Duration::from_secs(86_400);

/// The start or the end, as fully as a row of this width allows. Beyond a day, the date matters most.
fn edge(when: When, bar: &Bar, width: u16) -> String {
    let (When::Utc(_), whole) = (when, when.to_string()) else { return when.time() };
    let part = match (width, bar.length >= DAY) {
        (160.., _) => 0..19,
        (80.., true) => 5..16,
        (_, true) => 5..10,
        (100.., false) => 11..19,
        (_, false) => 11..16,
    };
    whole.get(part).map_or_else(|| when.time(), String::from)
}

fn keys(width: u16, is_ascii: bool) -> String {
    let arrows = if is_ascii { "arrows" } else { "←→" };
    match width {
        160.. => format!(", . fix  {arrows} minute  < > hour  g G start, end  b N incident"),
        120.. => format!("{arrows} minute  < > hour  b N incident"),
        72.. => format!("{arrows} < >  b N incident"),
        _ if is_ascii => "< > b N".into(),
        _ => format!("{arrows} b N"),
    }
}

pub fn render(canvas: &mut Canvas, area: Rect, bar: &Bar, view: &View) {
    let (theme, width) = (view.theme, area.width);
    let present = if width >= 100 { bar.present.to_string() } else { bar.present.time() };
    let start = edge(bar.start, bar, width);
    let end = match bar.indexed {
        Some(share) => format!("{}{:2.0}%", if width >= 72 { "indexing " } else { "" }, (share * 100.0).floor()),
        None => edge(bar.end, bar, width),
    };
    let keys = keys(width, view.screen.settings.ascii);
    let taken: u16 = [&present, &start, &end, &keys].map(|text| draw::width(text) + 2).iter().sum();
    let cells = usize::from(width.saturating_sub(taken));
    // While a log is being indexed, its unknown rest has its share of the track.
    let share = bar.indexed.filter(|_| view.state.timeline.earlier.is_none()).unwrap_or(1.0);
    let known = ((cells as f64 * share).ceil() as usize).min(cells);
    let cell = |time: Duration| {
        let cell = time.as_secs_f64() / bar.length.as_secs_f64().max(0.001) * known as f64;
        (cell as usize).min(known.saturating_sub(1))
    };
    let mut is_troubled = vec![false; cells + 1];
    for incident in bar.incidents.iter() {
        let last = incident.start + incident.length.saturating_sub(Duration::from_millis(1));
        is_troubled[cell(incident.start)..=cell(last)].fill(true);
    }
    let mut row = draw::row(canvas, area, 0);
    row.put(" ", PLAIN).put(&present, BOLD).put("  ", PLAIN).put(&start, theme.faint()).put(" ", PLAIN);
    for (index, is_troubled) in is_troubled.into_iter().enumerate().take(cells) {
        match (index == cell(bar.at), is_troubled) {
            (true, true) => row.put("█", theme.bad()),
            (true, false) => row.put("●", theme.accent().patch(BOLD)),
            (false, true) => row.put("×", theme.bad().patch(BOLD)),
            (false, false) => row.put(if index < known { "─" } else { "·" }, theme.faint()),
        };
    }
    row.put(" ", PLAIN).put(&end, theme.faint()).put("  ", PLAIN).put(&keys, theme.faint());
}
