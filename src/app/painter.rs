//! Turns changed cells into as few bytes as it can: every byte is airtime on a field link. It uses only what a VT100
//! knows, and colours only where the theme has them.

use ratatui::layout::{Position, Rect, Size};
use ratatui::style::Modifier;

use crate::ui::canvas::{Canvas, Cell, Colour, Palette, Pen};

/// More changes than this may take a slow link a while, and are painted in the order in which they are read.
const FEW_CHANGES: usize = 256;

pub struct Painter {
    /// What the terminal shows.
    shown: Canvas,
    cursor: Option<Position>,
    pen: Pen,
    ascii: bool,
    /// Room for those of one area.
    changes: Vec<Position>,
}

/// One character for one, so that no layout depends on it.
fn in_ascii(symbol: char) -> char {
    match symbol {
        _ if symbol.is_ascii() => symbol,
        '─' | '╴' | '▁' => '-',
        '│' => '|',
        '╭' | '╮' | '╰' | '╯' | '✓' => '+',
        '±' => '~',
        '█' | '▇' | '▆' => '#',
        '▖' | '▅' | '▄' | '▒' => '=',
        '▃' | '▂' | '░' => ':',
        '▓' => '%',
        '●' => '*',
        '○' => 'o',
        '×' | '✗' => 'x',
        '▲' | '↑' => '^',
        '↓' => 'v',
        '←' => '<',
        '▶' | '›' | '→' => '>',
        '°' => ' ',
        '·' | '…' | '\u{2801}'..='\u{28FF}' => '.',
        _ => '?',
    }
}

fn put_number(number: u16, out: &mut Vec<u8>) {
    out.extend(itoa::Buffer::new().format(number).as_bytes());
}

/// Moves the cursor by so many cells, in the direction that `letter` stands for.
fn put_step(cells: u16, letter: u8, out: &mut Vec<u8>) {
    out.extend(b"\x1b[");
    if cells > 1 {
        put_number(cells, out);
    }
    out.push(letter);
}

impl Painter {
    /// For a terminal that has just been cleared by `out`.
    pub fn start(size: Size, ascii: bool, out: &mut Vec<u8>) -> Self {
        out.extend(b"\x1b[0m\x1b[2J");
        Self { shown: Canvas::blank(size), cursor: None, pen: Pen::PLAIN, ascii, changes: Vec::new() }
    }

    pub fn area(&mut self, next: &Canvas, area: Rect, out: &mut Vec<u8>) {
        let (mut changes, columns) = (std::mem::take(&mut self.changes), area.left()..area.right());
        for y in area.top()..area.bottom() {
            let cells = next.row(y, columns.clone()).iter().zip(self.shown.row(y, columns.clone()));
            for ((new, old), x) in cells.zip(columns.clone()) {
                if new != old {
                    changes.push(Position::new(x, y));
                }
            }
        }
        if changes.len() <= FEW_CHANGES {
            self.paint_by_pen(next, &mut changes, out);
        }
        changes.drain(..).for_each(|at| self.paint(at, next.get(at.x, at.y), out));
        self.changes = changes;
    }

    /// To choose one of 256 colours takes more bytes than to jump, so each is chosen once. The other cells are left.
    fn paint_by_pen(&mut self, next: &Canvas, changes: &mut Vec<Position>, out: &mut Vec<u8>) {
        let pen_at = |at: &Position| next.get(at.x, at.y).pen();
        while let Some(pen) = changes.iter().map(pen_at).find(|pen| pen.colour.palette == Palette::Indexed) {
            changes.iter().filter(|at| pen_at(at) == pen).for_each(|at| self.paint(*at, next.get(at.x, at.y), out));
            changes.retain(|at| pen_at(at) != pen);
        }
    }

    /// Paints the changed cells of a row, among those that `wanted` picks by their column.
    pub fn row(&mut self, next: &Canvas, y: u16, wanted: impl Fn(u16) -> bool, out: &mut Vec<u8>) {
        for (cell, x) in next.row(y, 0..u16::MAX).iter().zip(0..) {
            if *cell != self.shown.get(x, y) && wanted(x) {
                self.paint(Position::new(x, y), *cell, out);
            }
        }
    }

    fn paint(&mut self, at: Position, cell: Cell, out: &mut Vec<u8>) {
        self.move_to(at, out);
        if !self.draws(cell) {
            self.take_pen(cell.pen(), out);
        }
        let symbol = if self.ascii { in_ascii(cell.symbol()) } else { cell.symbol() };
        out.extend(symbol.encode_utf8(&mut [0; 4]).as_bytes());
        self.shown.set(at.x, at.y, cell);
        self.cursor = (at.x + 1 < self.shown.area().width).then(|| Position::new(at.x + 1, at.y));
    }

    /// Whether the pen in hand will do.
    fn draws(&self, cell: Cell) -> bool {
        cell.pen() == self.pen || cell == Cell::BLANK && !self.pen.fills()
    }

    fn move_to(&mut self, to: Position, out: &mut Vec<u8>) {
        match self.cursor {
            Some(at) if at.y == to.y && at.x <= to.x => {
                // Writing a few cells again is shorter than jumping over them.
                let passed = self.shown.row(at.y, at.x..to.x);
                if passed.len() <= 3 && passed.iter().all(|cell| cell.symbol().is_ascii() && self.draws(*cell)) {
                    out.extend(passed.iter().map(|cell| cell.symbol() as u8));
                } else {
                    put_step(to.x - at.x, b'C', out);
                }
            }
            Some(at) if at.y < to.y && (to.x..=to.x + 2).contains(&at.x) => {
                put_step(to.y - at.y, b'B', out);
                out.extend((to.x..at.x).map(|_| b'\x08'));
            }
            _ => {
                out.extend(b"\x1b[");
                put_number(to.y + 1, out);
                out.push(b';');
                put_number(to.x + 1, out);
                out.push(b'H');
            }
        }
    }

    fn take_pen(&mut self, pen: Pen, out: &mut Vec<u8>) {
        out.extend(b"\x1b[");
        let start = out.len();
        let mut add = |code: u8| {
            if out.len() > start {
                out.push(b';');
            }
            put_number(code.into(), out);
        };
        if !pen.modifier.contains(self.pen.modifier) || pen.colour == Colour::PLAIN && self.pen.colour != Colour::PLAIN
        {
            self.pen = Pen::PLAIN;
            if pen != Pen::PLAIN {
                add(0);
            }
        }
        let added = pen.modifier - self.pen.modifier;
        let codes = [(Modifier::BOLD, 1), (Modifier::DIM, 2), (Modifier::REVERSED, 7)];
        codes.into_iter().filter(|(it, _)| added.contains(*it)).for_each(|(_, code)| add(code));
        match pen.colour.palette {
            _ if pen.colour == self.pen.colour => {}
            Palette::Indexed => [38, 5, pen.colour.number].into_iter().for_each(add),
            Palette::Basic => add(pen.colour.number),
        }
        out.push(b'm');
        self.pen = pen;
    }
}
