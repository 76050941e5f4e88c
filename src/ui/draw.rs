//! Putting text and boxes into cells. All text passes through here, so no control code can reach the terminal.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Margin, Rect};
use ratatui::style::Style;
use ratatui::text::Span;
use ratatui::widgets::{Block, BorderType, Widget};

use super::theme::{BOLD, Theme};
pub use crate::words::wrap;

/// Parts of one line, each in its own style.
pub type Parts = Vec<(String, Style)>;

/// A column filled by so many eighths.
pub const BLOCKS: [char; 9] = [' ', '▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];

pub fn width(text: &str) -> u16 {
    text.chars().count().min(10_000) as u16
}

/// Every cell holds one character of one column: the painter counts on it.
fn safe(symbol: char) -> char {
    match symbol {
        ' '..='~' | '°' | '±' | '·' | '×' | '\u{2500}'..='\u{25CF}' | '\u{2800}'..='\u{28FF}' => symbol,
        _ if !symbol.is_control() && Span::raw(symbol.to_string()).width() == 1 => symbol,
        _ => '?',
    }
}

pub fn cell(buffer: &mut Buffer, x: u16, y: u16, symbol: char, style: Style) {
    if let Some(cell) = buffer.cell_mut((x, y)) {
        cell.set_char(safe(symbol));
        (cell.fg, cell.modifier) = (style.fg.unwrap_or_default(), style.add_modifier);
    }
}

pub fn clear(buffer: &mut Buffer, area: Rect) {
    area.intersection(buffer.area).positions().for_each(|at| buffer[at].reset());
}

/// Writes along one row, and stops at its end.
pub struct Row<'a> {
    buffer: &'a mut Buffer,
    pub x: u16,
    y: u16,
    end: u16,
}

/// The n-th row of an area; one outside it takes nothing.
pub fn row(buffer: &mut Buffer, area: Rect, index: usize) -> Row<'_> {
    let end = if index < area.height.into() { area.right() } else { area.x };
    Row { buffer, x: area.x, y: area.y.saturating_add(index as u16), end }
}

impl Row<'_> {
    pub fn room(&self) -> u16 {
        self.end.saturating_sub(self.x)
    }

    fn write(&mut self, text: &str, style: Style) -> &mut Self {
        for symbol in text.chars().take(self.room().into()) {
            cell(self.buffer, self.x, self.y, symbol, style);
            self.x += 1;
        }
        self
    }

    /// For values, labels and hints, which the layout must have room for. The tests fail where it has not.
    pub fn put(&mut self, text: &str, style: Style) -> &mut Self {
        if width(text) <= self.room() || width(text.trim_end()) <= self.room() {
            return self.write(text, style);
        }
        #[cfg(test)]
        super::tests::note_cut(text);
        self.fit(text, style)
    }

    /// For prose of any length. What does not fit is left out by whole words, and the row takes nothing more.
    pub fn fit(&mut self, text: &str, style: Style) -> &mut Self {
        if width(text) <= self.room() {
            return self.write(text, style);
        }
        let fitting: String = text.chars().take(self.room().into()).collect();
        let words = fitting.rsplit_once(' ').map_or("", |(words, _)| words.trim_end_matches([' ', ',', ';', ':']));
        self.write(words, style).write("…", style).end = self.x;
        self
    }

    /// For raw data, which has no words. Shows where it had to cut.
    pub fn clip(&mut self, text: &str, style: Style) -> &mut Self {
        if width(text) <= self.room() || self.room() == 0 {
            return self.write(text, style);
        }
        self.write(text, style).x -= 1;
        self.write("…", style)
    }

    pub fn parts(&mut self, parts: &[(String, Style)]) -> &mut Self {
        parts.iter().fold(self, |row, (text, style)| row.put(text, *style))
    }

    /// Against the right end, if it fits there.
    pub fn put_last(&mut self, text: &str, style: Style) -> &mut Self {
        if width(text) <= self.room() {
            self.x = self.end - width(text);
            self.put(text, style);
        }
        self
    }
}

/// As many of the hints as fit, the first first. Two spaces stand between one hint and the next.
pub fn hints(mut all: &str, columns: u16) -> &str {
    while width(all) > columns {
        all = all.rsplit_once("  ").map_or("", |(more_important, _)| more_important);
    }
    all
}

/// Draws a titled box, with `hints` on its top right and on its bottom right, and gives what is inside.
pub fn pane(buffer: &mut Buffer, area: Rect, [title, note, foot]: [&str; 3], theme: Theme) -> Rect {
    if area.width < 4 || area.height < 3 {
        return Rect::ZERO;
    }
    Block::bordered().border_type(BorderType::Rounded).border_style(theme.faint()).render(area, buffer);
    let edges = area.inner(Margin::new(1, 0));
    let padded = |text: &str| if text.is_empty() { String::new() } else { format!(" {text} ") };
    let mut top = row(buffer, edges, 0);
    top.fit(&padded(title), BOLD);
    top.put_last(&padded(hints(note, top.room().saturating_sub(2))), Style::new());
    let foot = padded(hints(foot, edges.width - 2));
    row(buffer, edges, usize::from(area.height) - 1).put_last(&foot, theme.faint());
    area.inner(Margin::new(1, 1))
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Edge {
    Top,
    Bottom,
}

/// The first stretch of a pane's edge that is still a plain line.
fn free_edge(buffer: &Buffer, pane: Rect, edge: Edge) -> Rect {
    let y = if edge == Edge::Top { pane.y } else { pane.bottom().saturating_sub(1) };
    let is_line = |x: &u16| buffer.cell((*x, y)).is_some_and(|cell| cell.symbol() == "─");
    let x = (pane.x..pane.right()).find(is_line).unwrap_or(pane.right());
    Rect::new(x, y, (x..pane.right()).take_while(is_line).count() as u16, 1)
}

/// Puts `hints` on an edge of a pane that is drawn: at the top against the right, and at the bottom against the left,
/// where they push the pane's own hints out if they must.
pub fn edge_note(buffer: &mut Buffer, pane: Rect, edge: Edge, text: &str, style: Style) {
    if edge == Edge::Bottom && pane.height >= 3 && free_edge(buffer, pane, edge).width < width(text) + 2 {
        let line = buffer.cell((pane.x, pane.bottom() - 1)).map(|corner| corner.style()).unwrap_or_default();
        row(buffer, inset(pane), usize::from(pane.height) - 1).write(&"─".repeat(pane.width.into()), line);
    }
    edge_hints(buffer, pane, edge, text, style);
}

/// The same, in what room is left.
pub fn edge_hints(buffer: &mut Buffer, pane: Rect, edge: Edge, text: &str, style: Style) {
    let free = free_edge(buffer, pane, edge);
    match (hints(text, free.width.saturating_sub(2)), edge) {
        ("", _) => {}
        (text, Edge::Top) => _ = row(buffer, free, 0).put_last(&format!(" {text} "), style),
        (text, Edge::Bottom) => _ = row(buffer, free, 0).put(&format!(" {text} "), style),
    }
}

/// Gives the line around a pane another style.
pub fn outline(buffer: &mut Buffer, pane: Rect, style: Style) {
    let sides = (pane.y..pane.bottom()).flat_map(|y| [(pane.x, y), (pane.right().saturating_sub(1), y)]);
    for (x, y) in (pane.x..pane.right()).flat_map(|x| [(x, pane.y), (x, pane.bottom().saturating_sub(1))]).chain(sides)
    {
        let symbol = buffer.cell((x, y)).and_then(|cell| cell.symbol().chars().next());
        symbol.into_iter().filter(|it| "─│╭╮╰╯".contains(*it)).for_each(|it| cell(buffer, x, y, it, style));
    }
}

pub fn inset(area: Rect) -> Rect {
    area.inner(Margin::new(1, 0))
}

/// A box over the middle of the screen, and what is inside it.
pub fn dialog(buffer: &mut Buffer, area: Rect, (columns, rows): (u16, usize), titles: [&str; 3], theme: Theme) -> Rect {
    let area = area.centered(Constraint::Length(columns), Constraint::Length(rows.min(500) as u16 + 2));
    clear(buffer, area);
    inset(pane(buffer, area, titles, theme))
}

/// A label, and its value wrapped beside it.
pub fn labelled(
    label: &str,
    value: &str,
    (label_width, columns): (usize, u16),
    [label_style, style]: [Style; 2],
) -> Vec<Parts> {
    let label_width = label_width.max(usize::from(width(label)) + 1);
    let lines = wrap(value, columns.saturating_sub(label_width as u16).max(8)).into_iter().enumerate();
    lines
        .map(|(index, line)| {
            vec![(format!("{:label_width$}", if index == 0 { label } else { "" }), label_style), (line, style)]
        })
        .collect()
}

/// Says why a pane is empty.
pub fn notice(buffer: &mut Buffer, area: Rect, text: &str, theme: Theme) {
    let lines = wrap(text, area.width.saturating_sub(2));
    let top = usize::from(area.height).saturating_sub(lines.len()) / 2;
    for (index, line) in lines.iter().enumerate().take(area.height.into()) {
        let mut row = row(buffer, area, top + index);
        row.x += row.room().saturating_sub(width(line)) / 2;
        row.put(line, theme.faint());
    }
}

/// Lines from `scroll` on, which is pulled back to where the last line is at the bottom.
pub fn scrolled(buffer: &mut Buffer, area: Rect, lines: &[Parts], scroll: &std::cell::Cell<usize>, theme: Theme) {
    let height = usize::from(area.height);
    let first = scroll.get().min(lines.len().saturating_sub(height));
    scroll.set(first);
    lines
        .iter()
        .skip(first)
        .take(height)
        .enumerate()
        .for_each(|(index, line)| _ = row(buffer, area, index).parts(line));
    if first > 0 && height > 0 {
        cell(buffer, area.right(), area.y, '↑', theme.accent());
    }
    if first + height < lines.len() && height > 0 {
        cell(buffer, area.right(), area.bottom() - 1, '↓', theme.accent());
    }
}
