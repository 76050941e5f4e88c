//! A bar for each signal of each satellite, and the details of the selected one.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::theme::{BOLD, MARKED, PLAIN};
use super::{View, draw, sky};
use crate::gnss::Tenths;
use crate::model::sky::Satellite;
use crate::ui::state::screen::Sort;
use crate::words::Arrange;

/// The C/N0 of an empty bar and of a full one.
const SCALE: (f64, f64) = (15.0, 52.0);
const LEAST_BAR: u16 = 8;

struct Bar<'a> {
    satellite: &'a Satellite,
    is_first: bool,
    signal: &'static str,
    cn0: Option<Tenths>,
}

/// One for each signal that is heard, and one for a satellite with none.
fn bars<'a>(satellites: &[&'a Satellite]) -> Vec<Bar<'a>> {
    let mut bars = Vec::new();
    for satellite in satellites {
        // A list of satellites beside a list of signals tells the strongest again, without its name.
        let is_repeat = |cn0| satellite.named_signals().any(|(_, named)| named == cn0);
        let signals = satellite
            .signals
            .iter()
            .map(|heard| (heard.signal.name(satellite.id.system).unwrap_or_default(), heard.cn0));
        let mut heard: Vec<_> =
            signals.filter(|(name, cn0)| cn0.is_some() && !(name.is_empty() && is_repeat(*cn0))).collect();
        // Galileo's ids put E1 last.
        heard.arrange_by_key(|(name, _)| !name.is_empty() && *name != "E1");
        heard.resize(heard.len().max(1), ("", None));
        bars.extend(heard.into_iter().enumerate().map(|(index, (signal, cn0))| Bar {
            satellite,
            is_first: index == 0,
            signal,
            cn0,
        }));
    }
    bars
}

fn draw_bar(buffer: &mut Buffer, area: Rect, index: usize, bar: &Bar, name_width: usize, view: &View) {
    let (style, mut row) = (sky::style(bar.satellite, view), draw::row(buffer, area, index));
    let is_selected = view.screen.selected == Some(bar.satellite.id);
    match bar.is_first {
        true => row.put(
            &format!("{}{:3}", sky::marker(bar.satellite), bar.satellite.id),
            style.patch(if is_selected { MARKED.patch(BOLD) } else { PLAIN }),
        ),
        false => row.put("    ", style),
    };
    if name_width > 0 {
        row.put(&format!(" {:name_width$.name_width$}", bar.signal), view.theme.faint());
    }
    let Some(cn0) = bar.cn0 else {
        row.put("  -", view.theme.faint());
        return;
    };
    row.put(&format!(" {:2} ", cn0.round()), style);
    let share = ((cn0.value() - SCALE.0) / (SCALE.1 - SCALE.0)).clamp(0.02, 1.0);
    // A half cell looks ragged, and only a short bar needs it.
    let cells = share * f64::from(row.room());
    let halves = (if row.room() < 10 { (cells * 2.0).round() } else { cells.round() * 2.0 } as usize).max(1);
    // A used signal is thick, and one that is only tracked is thin.
    let [whole, half] = if bar.satellite.used { ["▆", "▖"] } else { ["─", "╴"] };
    row.put(&whole.repeat(halves / 2), style).put(&half.repeat(halves % 2), style);
}

fn details(satellite: &Satellite, columns: u16) -> Vec<String> {
    let angle =
        |name, angle: Option<Tenths>| angle.map_or(format!("{name} unknown"), |angle| format!("{name} {angle}°"));
    let state = match sky::marker(satellite) {
        '●' => "used",
        '○' => "tracked",
        _ => "unheard",
    };
    let (elevation, azimuth) = if columns >= 40 { ("elevation", "azimuth") } else { ("el", "az") };
    let mut facts = vec![format!("{} {}", satellite.id, satellite.id.system.name()), state.into()];
    facts.extend([angle(elevation, satellite.elevation), angle(azimuth, satellite.azimuth)]);
    facts.extend(satellite.named_signals().filter_map(|(name, cn0)| Some(format!("{name} {}", cn0?))));
    facts.extend(
        satellite.cn0().map(|cn0| format!("C/N0 {cn0} dB-Hz")).into_iter().chain(satellite.tracking.map(String::from)),
    );
    let mut lines: Vec<String> = Vec::new();
    for fact in facts {
        match lines.last_mut().filter(|line| draw::width(line) + draw::width(&fact) + 2 <= columns) {
            Some(line) => *line = format!("{line}, {fact}"),
            None => lines.push(fact),
        }
    }
    lines
}

pub fn render(buffer: &mut Buffer, area: Rect, view: &View) {
    let (sky, theme) = (view.model.sky(), view.theme);
    let satellites = view.screen.sorted(sky);
    let count = match view.model.used() {
        // A receiver may count satellites that it does not list.
        Some(used) if usize::from(used) > satellites.len() => format!("{used} used"),
        Some(used) => format!("{used}/{} used", satellites.len()),
        None => format!("{} in view", satellites.len()),
    };
    let order = match view.screen.sort {
        Sort::Id => "id",
        Sort::Strength => "C/N0",
        Sort::Elevation => "elevation",
    };
    let (title, foot) = if area.width >= 44 {
        ("Signal, C/N0 in dB-Hz", format!("↑↓ select  s by {order}"))
    } else {
        ("Signal", format!("s by {order}"))
    };
    let mut inner = draw::pane(buffer, area, [title, if satellites.is_empty() { "" } else { &count }, &foot], theme);
    if satellites.is_empty() || inner.is_empty() {
        return draw::notice(buffer, inner, sky::why_empty(view), theme);
    }
    if let Some(satellite) = view.screen.selected.and_then(|id| sky.get(id)) {
        let lines = details(satellite, inner.width);
        let height = (lines.len() as u16 + 1).min(inner.height * 2 / 3);
        inner.height -= height;
        let below = Rect { y: inner.bottom(), height, ..inner };
        draw::row(buffer, below, 0).put(&"─".repeat(inner.width.into()), theme.faint());
        lines.iter().enumerate().for_each(|(index, line)| _ = draw::row(buffer, below, index + 1).fit(line, PLAIN));
    }

    let (bars, rows) = (bars(&satellites), usize::from(inner.height));
    let name_width = bars.iter().map(|bar| bar.signal.len()).max().unwrap_or(0).min(5);
    let least_width = 9 + name_width as u16 + LEAST_BAR - 2;
    let columns = bars.len().div_ceil(rows).clamp(1, usize::from((inner.width + 1) / least_width).max(1));
    let (width, rows) = ((inner.width + 1) / columns as u16, rows.min(bars.len().div_ceil(columns)));
    // The last place tells how many do not fit.
    let room = if bars.len() > rows * columns { (rows * columns).max(2) - 1 } else { bars.len() };
    let selected = bars.iter().rposition(|bar| Some(bar.satellite.id) == view.screen.selected);
    let first = selected.map_or(0, |index| (index + 1).saturating_sub(room));
    let column = |place: usize| {
        Rect { x: inner.x + (place / rows) as u16 * width, width: width - 1, ..inner }.intersection(inner)
    };
    for (place, bar) in bars.iter().skip(first).take(room).enumerate() {
        draw_bar(buffer, column(place), place % rows, bar, name_width, view);
    }
    if room < bars.len() {
        let hidden = |bars: &[Bar]| bars.iter().filter(|bar| bar.is_first).count();
        let text = match (hidden(&bars[..first]), hidden(&bars[(first + room).min(bars.len())..])) {
            (0, below) => format!(" ↓ {below} more"),
            (above, below) => format!(" ↑ {above}  ↓ {below} more"),
        };
        draw::row(buffer, column(room), room % rows).put(&text, theme.faint());
    }
}
