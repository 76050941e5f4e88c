//! The frames as they came and went, the newest at the bottom.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::theme::{BOLD, MARKED, PLAIN};
use super::{View, draw};
use crate::frame::{Frame, Protocol};
use crate::model::log::{Direction, Entry};
use crate::ui::state::screen::Overlay;
use crate::vendor;

/// At most `most` characters of it.
pub fn content(frame: &Frame, as_hex: bool, most: usize) -> String {
    let is_text = matches!(frame.protocol, Protocol::Nmea | Protocol::Junk);
    let mut text = if is_text { String::new() } else { format!("{:<11} ", vendor::name(frame)) };
    for byte in frame.raw {
        match byte {
            _ if text.len() > most => break,
            _ if as_hex || !is_text => text.push_str(&format!("{byte:02X} ")),
            b' '..=b'~' => text.push(char::from(*byte)),
            _ => text.push_str(&format!("\\x{byte:02X}")),
        }
    }
    text
}

/// The receiver's time, or else the time since the start.
pub fn time(entry: &Entry) -> String {
    entry
        .time
        .map_or_else(|| format!("{:>8}", format!("+{:.1}s", entry.uptime.as_secs_f64())), |time| format!("{time:.8}"))
}

pub fn render(buffer: &mut Buffer, area: Rect, view: &View) {
    let (log, theme, counts) = (&view.screen.log, view.theme, &view.model.tally.total);
    let is_typing = matches!(view.screen.overlay, Overlay::Filter);
    let mut title = String::from(if log.paused.is_some() { "Log, paused" } else { "Log" });
    if is_typing || !log.filter.value().is_empty() {
        title += &format!(", filter: {}{}", log.filter.value(), if is_typing { "_" } else { "" });
    }
    let note =
        if counts.bad == 0 { String::new() } else { format!("{} bad of {}", counts.bad, counts.bad + counts.good) };
    let foot = match (is_typing, log.paused.is_some()) {
        (true, _) => "part of a name, or bad, or sent  Enter keep  Esc clear",
        (_, true) => "↑↓ scroll  Enter inspect  p resume",
        _ => "p pause  / filter  x hex  Enter inspect",
    };
    let inner = draw::inset(draw::pane(buffer, area, [&title, &note, foot], theme));
    let height = usize::from(inner.height);
    // The selected entry climbs to the middle before the list moves.
    let skipped = log.back.saturating_sub(height / 2);
    let entries: Vec<&Entry> = log.entries(&view.model.log).skip(skipped).take(height).collect();
    if entries.is_empty() {
        draw::notice(
            buffer,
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
        let mut row = draw::row(buffer, inner, entries.len() - 1 - index);
        row.put(&time(entry), theme.faint()).put(&format!(" {mark} "), style);
        row.clip(&content(&frame, log.hex, inner.width.into()), style.patch(if is_selected { MARKED } else { PLAIN }));
    }
}
