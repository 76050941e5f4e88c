//! Marks and their labels on a plot. A label has a blank on either side of it and of its mark, so that no two read as one.

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::canvas::Canvas;
use super::draw;

/// A column and a row, within the plot.
type At = (i32, i32);

/// Where a mark goes if its own cell is taken.
const NUDGES: [At; 15] = [
    (0, 0),
    (1, 0),
    (-1, 0),
    (0, 1),
    (0, -1),
    (1, 1),
    (-1, -1),
    (-1, 1),
    (1, -1),
    (2, 0),
    (-2, 0),
    (2, 1),
    (-2, -1),
    (-2, 1),
    (2, -1),
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    Free,
    /// The blank beside a label.
    Margin,
    Text,
    Mark,
}

pub struct Plot {
    area: Rect,
    cells: Vec<Use>,
}

impl Plot {
    pub fn new(area: Rect) -> Self {
        Self { area, cells: vec![Use::Free; area.area() as usize] }
    }

    fn index(&self, (column, row): At) -> Option<usize> {
        let is_inside = (0..self.area.width.into()).contains(&column) && (0..self.area.height.into()).contains(&row);
        is_inside.then(|| (row * i32::from(self.area.width) + column) as usize)
    }

    fn at(&self, at: At) -> Option<Use> {
        self.index(at).map(|index| self.cells[index])
    }

    fn put(&mut self, canvas: &mut Canvas, (column, row): At, text: &str, style: Style) {
        for (column, symbol) in (column..).zip(text.chars()) {
            if let Some(index) = self.index((column, row)) {
                self.cells[index] = Use::Text;
                draw::cell(canvas, self.area.x + column as u16, self.area.y + row as u16, symbol, style);
            }
        }
    }

    /// Gives where it went, if there was room near `at`.
    pub fn mark(&mut self, canvas: &mut Canvas, at: At, symbol: char, style: Style) -> Option<At> {
        let mut near = NUDGES.iter().map(|(across, down)| (at.0 + across, at.1 + down));
        let at = near.find(|at| self.at(*at) == Some(Use::Free))?;
        self.put(canvas, at, symbol.encode_utf8(&mut [0; 4]), style);
        let index = self.index(at)?;
        self.cells[index] = Use::Mark;
        Some(at)
    }

    /// Writes `text` where it touches nothing, but for the mark that it may stand beside.
    fn put_apart(
        &mut self,
        canvas: &mut Canvas,
        (start, row): At,
        mark: Option<i32>,
        text: &str,
        style: Style,
    ) -> bool {
        let end = start + i32::from(draw::width(text));
        let (before, after) =
            (mark.map_or(start, |mark| mark.min(start)) - 1, mark.map_or(end, |mark| end.max(mark + 1)));
        let has_room = (start..end).all(|column| self.at((column, row)) == Some(Use::Free))
            && [before, after].iter().all(|column| !matches!(self.at((*column, row)), Some(Use::Text | Use::Mark)));
        if has_room {
            self.put(canvas, (start, row), text, style);
            for index in [before, after].map(|column| self.index((column, row))).into_iter().flatten() {
                self.cells[index] = Use::Margin;
            }
        }
        has_room
    }

    pub fn put_if_clear(&mut self, canvas: &mut Canvas, at: At, text: &str, style: Style) -> bool {
        self.put_apart(canvas, at, None, text, style)
    }

    /// Whether a label from `start` on would stand above or below no mark but its own.
    fn points_only_to(&self, mark: At, (start, row): At, length: i32) -> bool {
        let mut around = (start..start + length).flat_map(|column| [(column, row - 1), (column, row + 1)]);
        around.all(|at| at == mark || self.at(at) != Some(Use::Mark))
    }

    /// Beside its mark, or else above or below it. Says whether there was room.
    pub fn label(&mut self, canvas: &mut Canvas, mark: At, text: &str, style: Style) -> bool {
        let ((column, row), length) = (mark, i32::from(draw::width(text)));
        let mut beside = [column + 1, column - length].into_iter();
        let starts = [column - 1, column, column + 1 - length].into_iter();
        let mut across = starts.flat_map(|start| [(start, row - 1), (start, row + 1)]);
        beside.any(|start| self.put_apart(canvas, (start, row), Some(column), text, style))
            || across.any(|at| self.points_only_to(mark, at, length) && self.put_if_clear(canvas, at, text, style))
    }
}
