//! Putting text and boxes into cells.

use ratatui::layout::{Constraint, Margin, Rect};
use ratatui::style::Style;

use super::canvas::{Canvas, Cell, Pen};
use super::theme::{BOLD, Theme};
pub use crate::words::wrap;

/// Parts of one line, each in its own style.
pub type Parts = Vec<(String, Style)>;

/// A column filled by so many eighths.
pub const BLOCKS: [char; 9] = [' ', '▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];

pub fn width(text: &str) -> u16 {
    text.chars().count().min(10_000) as u16
}

pub fn cell(canvas: &mut Canvas, x: u16, y: u16, symbol: char, style: Style) {
    canvas.set(x, y, Cell::new(symbol, style.into()));
}

pub fn clear(canvas: &mut Canvas, area: Rect) {
    canvas.fill(area, Cell::BLANK);
}

/// Writes along one row, and stops at its end.
pub struct Row<'a> {
    canvas: &'a mut Canvas,
    pub x: u16,
    y: u16,
    end: u16,
}

/// The n-th row of an area; one outside it takes nothing.
pub fn row(canvas: &mut Canvas, area: Rect, index: usize) -> Row<'_> {
    let end = if index < area.height.into() { area.right() } else { area.x };
    Row { canvas, x: area.x, y: area.y.saturating_add(index as u16), end }
}

impl Row<'_> {
    pub fn room(&self) -> u16 {
        self.end.saturating_sub(self.x)
    }

    fn write(&mut self, text: &str, style: Style) -> &mut Self {
        let pen = Pen::from(style);
        for (cell, symbol) in self.canvas.row_mut(self.y, self.x..self.end).iter_mut().zip(text.chars()) {
            *cell = Cell::new(symbol, pen);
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

/// The top, the bottom, the left and the right.
fn sides(area: Rect) -> [Rect; 4] {
    let (top, left) = (Rect { height: 1, ..area }, Rect { width: 1, ..area });
    [top, Rect { y: area.bottom().saturating_sub(1), ..top }, left, Rect { x: area.right().saturating_sub(1), ..left }]
}

fn border(canvas: &mut Canvas, area: Rect, pen: Pen) {
    let [top, bottom, left, right] = sides(area);
    for (side, symbol) in [(top, '─'), (bottom, '─'), (left, '│'), (right, '│')] {
        canvas.fill(side, Cell::new(symbol, pen));
    }
    for (x, y, symbol) in
        [(left.x, top.y, '╭'), (right.x, top.y, '╮'), (left.x, bottom.y, '╰'), (right.x, bottom.y, '╯')]
    {
        canvas.set(x, y, Cell::new(symbol, pen));
    }
}

/// Draws a titled box, with `hints` on its top right and on its bottom right, and gives what is inside.
pub fn pane(canvas: &mut Canvas, area: Rect, [title, note, foot]: [&str; 3], theme: Theme) -> Rect {
    if area.width < 4 || area.height < 3 {
        return Rect::ZERO;
    }
    border(canvas, area, theme.faint().into());
    let edges = area.inner(Margin::new(1, 0));
    let padded = |text: &str| if text.is_empty() { String::new() } else { format!(" {text} ") };
    let mut top = row(canvas, edges, 0);
    top.fit(&padded(title), BOLD);
    top.put_last(&padded(hints(note, top.room().saturating_sub(2))), Style::new());
    let foot = padded(hints(foot, edges.width - 2));
    row(canvas, edges, usize::from(area.height) - 1).put_last(&foot, theme.faint());
    area.inner(Margin::new(1, 1))
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Edge {
    Top,
    Bottom,
}

/// The first stretch of a pane's edge that is still a plain line.
fn free_edge(canvas: &Canvas, pane: Rect, edge: Edge) -> Rect {
    let y = if edge == Edge::Top { pane.y } else { pane.bottom().saturating_sub(1) };
    let is_line = |x: &u16| canvas.get(*x, y).symbol() == '─';
    let x = (pane.x..pane.right()).find(is_line).unwrap_or(pane.right());
    Rect::new(x, y, (x..pane.right()).take_while(is_line).count() as u16, 1)
}

/// Puts `hints` on an edge of a pane that is drawn: at the top against the right, and at the bottom against the left,
/// where they push the pane's own hints out if they must.
pub fn edge_note(canvas: &mut Canvas, pane: Rect, edge: Edge, text: &str, style: Style) {
    if edge == Edge::Bottom && pane.height >= 3 && free_edge(canvas, pane, edge).width < width(text) + 2 {
        let line = Rect { y: pane.bottom() - 1, height: 1, ..inset(pane) };
        canvas.fill(line, Cell::new('─', canvas.get(pane.x, line.y).pen()));
    }
    edge_hints(canvas, pane, edge, text, style);
}

/// The same, in what room is left.
pub fn edge_hints(canvas: &mut Canvas, pane: Rect, edge: Edge, text: &str, style: Style) {
    let free = free_edge(canvas, pane, edge);
    match (hints(text, free.width.saturating_sub(2)), edge) {
        ("", _) => {}
        (text, Edge::Top) => _ = row(canvas, free, 0).put_last(&format!(" {text} "), style),
        (text, Edge::Bottom) => _ = row(canvas, free, 0).put(&format!(" {text} "), style),
    }
}

/// Gives the line around a pane another style.
pub fn outline(canvas: &mut Canvas, pane: Rect, style: Style) {
    let pen = Pen::from(style);
    for side in sides(pane) {
        for y in side.top()..side.bottom() {
            let cells = canvas.row_mut(y, side.left()..side.right()).iter_mut();
            let of_line = cells.filter(|cell| matches!(cell.symbol(), '─' | '│' | '╭' | '╮' | '╰' | '╯'));
            of_line.for_each(|cell| *cell = Cell::new(cell.symbol(), pen));
        }
    }
}

pub fn inset(area: Rect) -> Rect {
    area.inner(Margin::new(1, 0))
}

/// A box over the middle of the screen, and what is inside it.
pub fn dialog(canvas: &mut Canvas, area: Rect, (columns, rows): (u16, usize), titles: [&str; 3], theme: Theme) -> Rect {
    let area = area.centered(Constraint::Length(columns), Constraint::Length(rows.min(500) as u16 + 2));
    clear(canvas, area);
    inset(pane(canvas, area, titles, theme))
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
pub fn notice(canvas: &mut Canvas, area: Rect, text: &str, theme: Theme) {
    let lines = wrap(text, area.width.saturating_sub(2));
    let top = usize::from(area.height).saturating_sub(lines.len()) / 2;
    for (index, line) in lines.iter().enumerate().take(area.height.into()) {
        let mut row = row(canvas, area, top + index);
        row.x += row.room().saturating_sub(width(line)) / 2;
        row.put(line, theme.faint());
    }
}

/// Lines from `scroll` on, which is pulled back to where the last line is at the bottom.
pub fn scrolled(canvas: &mut Canvas, area: Rect, lines: &[Parts], scroll: &std::cell::Cell<usize>, theme: Theme) {
    let height = usize::from(area.height);
    let first = scroll.get().min(lines.len().saturating_sub(height));
    scroll.set(first);
    lines
        .iter()
        .skip(first)
        .take(height)
        .enumerate()
        .for_each(|(index, line)| _ = row(canvas, area, index).parts(line));
    if first > 0 && height > 0 {
        cell(canvas, area.right(), area.y, '↑', theme.accent());
    }
    if first + height < lines.len() && height > 0 {
        cell(canvas, area.right(), area.bottom() - 1, '↓', theme.accent());
    }
}
