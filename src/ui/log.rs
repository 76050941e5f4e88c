//! The frames as they came and went, the newest at the bottom.

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::canvas::Canvas;
use super::draw::Row;
use super::theme::{BOLD, MARKED, PLAIN};
use super::{View, draw};
use crate::frame::{Frame, Protocol};
use crate::model::log::{Direction, Entry};
use crate::ui::state::screen::Overlay;
use crate::vendor;

/// From this width on, the summaries of all binary frames start in one column.
const ROOMY: u16 = 60;

fn is_text(frame: &Frame) -> bool {
    matches!(frame.protocol, Protocol::Nmea | Protocol::Junk)
}

/// The frame's bytes, as text where they are text; little more than `most` characters of it.
pub fn raw(frame: &Frame, as_hex: bool, most: usize) -> String {
    let mut text = String::with_capacity(frame.raw.len().min(most));
    for byte in frame.raw {
        match byte {
            _ if text.len() > most => break,
            _ if as_hex || !is_text(frame) => {
                text.push_str(&format!("{}{byte:02X}", if text.is_empty() { "" } else { " " }));
            }
            b' '..=b'~' => text.push(char::from(*byte)),
            _ => text.push_str(&format!("\\x{byte:02X}")),
        }
    }
    text
}

/// Leaves out whole parts from the end, so that no number loses its unit or its label.
fn shortened(gist: &str, columns: u16) -> String {
    if draw::width(gist) <= columns {
        return gist.into();
    }
    let fitting = gist.match_indices(", ").map(|(at, _)| &gist[..at]).take_while(|head| draw::width(head) < columns);
    fitting.last().map_or_else(|| gist.into(), |head| format!("{head}…"))
}

fn put_frame(row: &mut Row, frame: &Frame, as_hex: bool, style: Style) {
    if !is_text(frame) {
        let column = match frame.protocol {
            Protocol::Sirf => 6,
            _ if row.room() >= ROOMY => 13,
            _ => 8,
        };
        row.put(&format!("{:column$} ", vendor::name(frame)), style);
    }
    if as_hex || is_text(frame) {
        row.clip(&raw(frame, as_hex, row.room().into()), style);
    } else {
        row.fit(&shortened(&vendor::gist(frame), row.room()), style);
    }
}

/// The receiver's time, or else the time since the start.
pub fn time(entry: &Entry) -> String {
    entry
        .time
        .map_or_else(|| format!("{:>8}", format!("+{:.1}s", entry.uptime.as_secs_f64())), |time| format!("{time:.8}"))
}

pub fn render(canvas: &mut Canvas, area: Rect, view: &View) {
    let (log, theme, counts) = (&view.screen.log, view.theme, &view.model.tally.total);
    let is_typing = matches!(view.screen.overlay, Overlay::Filter);
    let mut title = String::from(if log.paused.is_some() { "Log, paused" } else { "Log" });
    if is_typing || !log.filter.value().is_empty() {
        title += &format!(", filter: {}{}", log.filter.value(), if is_typing { "_" } else { "" });
    }
    let note = if counts.bad == 0 {
        String::new()
    } else {
        format!("{} of {} frames damaged", counts.bad, counts.bad + counts.good)
    };
    let foot = match (is_typing, log.paused.is_some()) {
        (true, _) => "type a name, bad or sent  Enter keep  Esc clear",
        (_, true) => "p resume  ↑↓ select  Enter inspect",
        _ if log.hex => "p pause  / filter  x hex off  Enter inspect",
        _ => "p pause  / filter  x hex  Enter inspect",
    };
    let inner = draw::inset(draw::pane(canvas, area, [&title, &note, foot], theme));
    let height = usize::from(inner.height);
    // The selected entry climbs to the middle before the list moves.
    let skipped = log.back.saturating_sub(height / 2);
    let entries: Vec<&Entry> = log.entries(&view.model.log).skip(skipped).take(height).collect();
    if entries.is_empty() {
        draw::notice(
            canvas,
            inner,
            if log.filter.value().is_empty() { "Nothing has arrived yet" } else { "No frame passes the filter" },
            theme,
        );
    }
    for (index, entry) in entries.iter().enumerate() {
        let frame = entry.frame();
        let (mark, style) = match (entry.direction, frame.valid, frame.protocol) {
            (Direction::Out, ..) => ('>', theme.accent().patch(BOLD)),
            (_, true, _) => (' ', PLAIN),
            (_, false, Protocol::Junk) => ('?', theme.faint()),
            (_, false, _) => ('✗', theme.bad()),
        };
        let is_selected = log.paused.is_some() && skipped + index == log.back;
        let mut row = draw::row(canvas, inner, entries.len() - 1 - index);
        row.put(&time(entry), theme.faint()).put(&format!(" {mark} "), style);
        put_frame(&mut row, &frame, log.hex, style.patch(if is_selected { MARKED } else { PLAIN }));
    }
}

#[cfg(test)]
pub(super) mod tests;
