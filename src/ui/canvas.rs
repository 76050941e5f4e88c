//! The cells of one screen. ratatui's own take 48 bytes each, and to clear and compare those was most of what a frame
//! cost; these take 8.

use std::ops::Range;

use ratatui::layout::{Rect, Size};
use ratatui::style::{Color, Modifier, Style};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Palette {
    /// The terminal's own, whose numbers are the codes that choose them.
    Basic,
    /// xterm's 256.
    Indexed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Colour {
    pub palette: Palette,
    pub number: u8,
}

impl Colour {
    pub const PLAIN: Self = Self::basic(39);

    const fn basic(number: u8) -> Self {
        Self { palette: Palette::Basic, number }
    }
}

impl From<Color> for Colour {
    fn from(colour: Color) -> Self {
        match colour {
            Color::Indexed(number) => Self { palette: Palette::Indexed, number },
            Color::Reset => Self::PLAIN,
            Color::Red => Self::basic(31),
            Color::Green => Self::basic(32),
            Color::Yellow => Self::basic(33),
            Color::Blue => Self::basic(34),
            Color::Magenta => Self::basic(35),
            Color::Cyan => Self::basic(36),
            // Grey is the only other that a theme has.
            _ => Self::basic(90),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pen {
    pub colour: Colour,
    pub modifier: Modifier,
}

impl Pen {
    pub const PLAIN: Self = Self { colour: Colour::PLAIN, modifier: Modifier::empty() };

    /// Whether a space shows when it is written with it.
    pub fn fills(self) -> bool {
        self.modifier.contains(Modifier::REVERSED)
    }
}

impl From<Style> for Pen {
    fn from(style: Style) -> Self {
        Self { colour: style.fg.map_or(Colour::PLAIN, Colour::from), modifier: style.add_modifier }
    }
}

/// One character of one column. Cells that look the same are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell {
    symbol: char,
    pen: Pen,
}

/// No control code can get into a cell, nor anything wider or narrower than one.
fn safe(symbol: char) -> char {
    match symbol {
        ' '..='~' | '°' | '±' | '·' | '×' | '\u{2500}'..='\u{25CF}' | '\u{2800}'..='\u{28FF}' => symbol,
        _ if takes_one_column(symbol) => symbol,
        _ => '?',
    }
}

#[cold]
fn takes_one_column(symbol: char) -> bool {
    !symbol.is_control() && ratatui::text::Span::raw(&*symbol.encode_utf8(&mut [0; 4])).width() == 1
}

impl Cell {
    pub const BLANK: Self = Self { symbol: ' ', pen: Pen::PLAIN };

    pub fn new(symbol: char, pen: Pen) -> Self {
        if symbol == ' ' && !pen.fills() { Self::BLANK } else { Self { symbol: safe(symbol), pen } }
    }

    pub fn symbol(self) -> char {
        self.symbol
    }

    pub fn pen(self) -> Pen {
        self.pen
    }
}

#[derive(Clone, Debug, Default)]
pub struct Canvas {
    size: Size,
    cells: Vec<Cell>,
}

impl Canvas {
    pub fn blank(size: Size) -> Self {
        Self { size, cells: vec![Cell::BLANK; usize::from(size.width) * usize::from(size.height)] }
    }

    pub fn area(&self) -> Rect {
        Rect::new(0, 0, self.size.width, self.size.height)
    }

    /// Where the cells of part of a row are kept. What lies outside the canvas is left out.
    fn span(&self, y: u16, columns: Range<u16>) -> Range<usize> {
        let (start, end) = (usize::from(y) * usize::from(self.size.width), columns.end.min(self.size.width));
        if y < self.size.height { start + usize::from(columns.start.min(end))..start + usize::from(end) } else { 0..0 }
    }

    pub fn row(&self, y: u16, columns: Range<u16>) -> &[Cell] {
        &self.cells[self.span(y, columns)]
    }

    pub fn row_mut(&mut self, y: u16, columns: Range<u16>) -> &mut [Cell] {
        let span = self.span(y, columns);
        &mut self.cells[span]
    }

    /// Outside the canvas, all is blank.
    pub fn get(&self, x: u16, y: u16) -> Cell {
        self.row(y, x..x.saturating_add(1)).first().copied().unwrap_or(Cell::BLANK)
    }

    pub fn set(&mut self, x: u16, y: u16, cell: Cell) {
        self.row_mut(y, x..x.saturating_add(1)).fill(cell);
    }

    pub fn fill(&mut self, area: Rect, cell: Cell) {
        (area.top()..area.bottom()).for_each(|y| self.row_mut(y, area.left()..area.right()).fill(cell));
    }

    /// The symbols of an area, a string for each row.
    #[cfg(test)]
    pub fn lines(&self, area: Rect) -> Vec<String> {
        let line = |y| self.row(y, area.left()..area.right()).iter().map(|cell| cell.symbol).collect();
        (area.top()..area.bottom()).map(line).collect()
    }
}
