//! One frame, field by field.

mod table;
#[cfg(test)]
mod tests;

use std::ops::Range;

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::canvas::Canvas;
use super::draw::{self, Parts};
use super::theme::{BOLD, PLAIN, Theme};
use super::{View, log};
use crate::frame::Protocol;
use crate::model::log::{Direction, Entry};
use crate::protocol::schema::{Fields, Value};
use crate::vendor;

/// Where a table lies among the lines.
struct Place {
    heading: Range<usize>,
    end: usize,
}

struct Page {
    columns: u16,
    lines: Vec<Parts>,
    tables: Vec<Place>,
}

impl Page {
    fn add_lines(&mut self, lines: Vec<String>, style: Style) {
        self.lines.extend(lines.into_iter().map(|line| vec![(line, style)]));
    }

    fn add_text(&mut self, text: &str, style: Style) {
        self.add_lines(draw::wrap(text, self.columns), style);
    }

    fn add_gap(&mut self) {
        if self.lines.last().is_some_and(|line| !line.is_empty()) {
            self.lines.push(Vec::new());
        }
    }

    /// The single fields come first, so that a long table hides none of them.
    fn add_fields(&mut self, fields: &Fields, theme: Theme) {
        let singles = || fields.0.iter().filter(|entry| entry.value.groups().next().is_none());
        let widths = (singles().map(|entry| entry.name.len() + 2).max().unwrap_or(0), self.columns);
        for entry in singles() {
            let items = entry.value.items();
            let has_phrases = items.iter().any(|item| matches!(item, Value::Text(text) if text.contains(' ')));
            let values = if has_phrases { items.iter().map(Value::to_string).collect() } else { vec![entry.reading()] };
            let mut label = entry.label();
            for value in values {
                self.lines.extend(draw::labelled(&std::mem::take(&mut label), &value, widths, [theme.faint(), PLAIN]));
            }
        }
        for entry in &fields.0 {
            let groups: Vec<&Fields> = entry.value.groups().collect();
            for (index, table) in table::tables(&groups, self.columns).into_iter().enumerate() {
                self.add_gap();
                self.add_text(&(entry.label() + if index == 0 { "" } else { ", further columns" }), theme.faint());
                let heading = self.lines.len()..self.lines.len() + table.heading.len();
                self.add_lines(table.heading, BOLD);
                self.add_lines(table.rows, PLAIN);
                self.tables.push(Place { heading, end: self.lines.len() });
            }
        }
    }

    /// Keeps a table's heading at the top while its rows scroll by.
    fn pin_heading(&self, canvas: &mut Canvas, area: Rect, first: usize) {
        let is_scrolled = |table: &&Place| table.heading.start < first && first + table.heading.len() < table.end;
        let Some(table) = self.tables.iter().find(is_scrolled) else { return };
        if table.heading.len() * 2 <= area.height.into() {
            draw::clear(canvas, Rect { height: table.heading.len() as u16, ..area });
            for (index, line) in self.lines[table.heading.clone()].iter().enumerate() {
                draw::row(canvas, area, index).parts(line);
            }
        }
    }
}

fn why_no_fields(entry: &Entry) -> &'static str {
    let frame = entry.frame();
    match (frame.protocol, frame.valid, entry.direction) {
        (_, _, Direction::Out) => "Sent to the receiver.",
        (Protocol::Junk, ..) => "These bytes belong to no frame.",
        (_, false, _) => "The checksum is wrong, so the frame was not used.",
        _ => "This message's fields are not known.",
    }
}

pub fn render(canvas: &mut Canvas, area: Rect, entry: &Entry, view: &View) {
    let (frame, theme) = (entry.frame(), view.theme);
    let width = area.width.min(100);
    let mut page = Page { columns: width.saturating_sub(4), lines: Vec::new(), tables: Vec::new() };
    let note = format!("{}, {} bytes", log::time(entry).trim(), frame.raw.len());
    let mut title = vendor::name(&frame).into_owned();
    match vendor::meaning(&frame) {
        // The edge also has two corners, and spaces around the title and the note.
        Some(meaning) if title.len() + meaning.len() + note.len() + 8 <= width.into() => {
            title += &format!(": {meaning}");
        }
        Some(meaning) => page.add_text(&meaning, BOLD),
        None => {}
    }
    match vendor::fields(&frame) {
        Some(_) if frame.protocol == Protocol::Ubx && frame.payload().is_empty() => {
            page.add_text("A poll: it asks for the message of this name.", PLAIN);
        }
        Some(fields) => page.add_fields(&fields, theme),
        None => page.add_text(why_no_fields(entry), theme.warning()),
    }
    page.add_gap();
    page.add_text(&log::raw(&frame, view.screen.log.hex, 30_000), theme.accent());
    let inner = draw::dialog(canvas, area, (width, page.lines.len()), [&title, &note, "↑↓ scroll  Esc close"], theme);
    draw::scrolled(canvas, inner, &page.lines, &view.screen.scroll, theme);
    page.pin_heading(canvas, inner, view.screen.scroll.get());
}
