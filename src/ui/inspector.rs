//! One frame, field by field.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::draw::{self, Parts};
use super::theme::PLAIN;
use super::{View, log};
use crate::frame::Protocol;
use crate::model::log::{Direction, Entry};
use crate::protocol::schema::{Fields, Value};
use crate::vendor;

const LABEL: usize = 22;

fn field_lines(fields: &Fields, columns: u16, view: &View) -> Vec<Parts> {
    let line = |label: &str, value: &str| draw::labelled(label, value, (LABEL, columns), [view.theme.faint(), PLAIN]);
    let lines = fields.0.iter().flat_map(|entry| match entry.value.items() {
        groups @ [Value::Group(_), ..] => groups
            .iter()
            .zip(1..)
            .flat_map(|(group, number)| line(&format!("{} {number}", entry.label()), &group.to_string()))
            .collect(),
        _ => line(&entry.label(), &entry.reading()),
    });
    lines.collect()
}

pub fn render(buffer: &mut Buffer, area: Rect, entry: &Entry, view: &View) {
    let (frame, theme, width) = (entry.frame(), view.theme, area.width.saturating_sub(2).min(100));
    let columns = width.saturating_sub(4);
    let mut lines = vendor::fields(&frame).map(|fields| field_lines(&fields, columns, view)).unwrap_or_else(|| {
        let why = match (frame.protocol, frame.valid, entry.direction) {
            (_, _, Direction::Out) => "Sent to the receiver.",
            (Protocol::Junk, ..) => "These bytes belong to no frame.",
            (_, false, _) => "The checksum is wrong, so the frame was not used.",
            _ => "This message's fields are not known.",
        };
        vec![vec![(why.into(), theme.warning())]]
    });
    lines.push(Vec::new());
    lines.extend(
        draw::wrap(&log::content(&frame, view.screen.log.hex, 30_000), columns)
            .into_iter()
            .map(|line| vec![(line, theme.accent())]),
    );
    let summary = vendor::describe(&frame).map(|message| format!(": {}", message.summary)).unwrap_or_default();
    let (title, note) = (
        format!("{}{summary}", vendor::name(&frame)),
        format!("{}, {} bytes", log::time(entry).trim(), frame.raw.len()),
    );
    let inner = draw::dialog(buffer, area, (width, lines.len()), [&title, &note, "↑↓ scroll  Esc close"], theme);
    draw::scrolled(buffer, inner, &lines, &view.screen.scroll, theme);
}
