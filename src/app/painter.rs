//! Turns changed cells into as few bytes as it can: every byte is airtime on a field link. It uses only what a VT100
//! knows, and colours only where the theme has them.

use std::io::Write;
use std::ops::Range;

use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::{Position, Rect};
use ratatui::style::{Color, Modifier};

type Pen = (Color, Modifier);
const PLAIN: Pen = (Color::Reset, Modifier::empty());

pub struct Painter {
    /// What the terminal shows.
    shown: Vec<Glyph>,
    cursor: Option<Position>,
    pen: Pen,
    ascii: bool,
}

/// What the terminal shows of a cell, in a quarter of its size.
#[derive(Clone, Copy)]
struct Glyph {
    symbol: char,
    pen: Pen,
}

impl Glyph {
    const BLANK: Self = Self { symbol: ' ', pen: PLAIN };

    fn of(cell: &Cell) -> Self {
        let symbol = cell.symbol().chars().next().filter(|symbol| !symbol.is_control()).unwrap_or('?');
        Self { symbol, pen: (cell.fg, cell.modifier) }
    }

    fn is_blank(self) -> bool {
        self.symbol == ' ' && !self.pen.1.contains(Modifier::REVERSED)
    }

    fn looks_like(self, other: Self) -> bool {
        self.symbol == other.symbol && (self.pen == other.pen || self.is_blank() && other.is_blank())
    }
}

pub fn looks_same(one: &Cell, other: &Cell) -> bool {
    Glyph::of(one).looks_like(Glyph::of(other))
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

impl Painter {
    /// For a terminal that has just been cleared by `out`.
    pub fn start(area: Rect, ascii: bool, out: &mut Vec<u8>) -> Self {
        out.extend(b"\x1b[0m\x1b[2J");
        Self { shown: vec![Glyph::BLANK; area.area() as usize], cursor: None, pen: PLAIN, ascii }
    }

    pub fn area(&mut self, next: &Buffer, area: Rect, out: &mut Vec<u8>) {
        let area = area.intersection(next.area);
        (area.top()..area.bottom()).for_each(|y| self.row(next, y, area.left()..area.right(), |_| true, out));
    }

    /// Paints the changed cells of part of a row, among those that `wanted` picks by their index.
    pub fn row(
        &mut self,
        next: &Buffer,
        y: u16,
        columns: Range<u16>,
        wanted: impl Fn(usize) -> bool,
        out: &mut Vec<u8>,
    ) {
        let start = usize::from(y) * usize::from(next.area.width);
        for x in columns {
            let index = start + usize::from(x);
            let glyph = Glyph::of(&next.content[index]);
            if glyph.looks_like(self.shown[index]) || !wanted(index) {
                continue;
            }
            self.move_to(Position::new(x, y), index, out);
            if !glyph.is_blank() || self.pen.1.contains(Modifier::REVERSED) {
                self.take_pen(glyph.pen, out);
            }
            out.extend(if self.ascii { in_ascii(glyph.symbol) } else { glyph.symbol }.encode_utf8(&mut [0; 4]).bytes());
            self.shown[index] = glyph;
            self.cursor = (x + 1 < next.area.width).then(|| Position::new(x + 1, y));
        }
    }

    fn move_to(&mut self, to: Position, index: usize, out: &mut Vec<u8>) {
        let Some(gap) = self.cursor.filter(|at| at.y == to.y && at.x <= to.x).map(|at| usize::from(to.x - at.x)) else {
            let _ = write!(out, "\x1b[{};{}H", to.y + 1, to.x + 1);
            return;
        };
        // Writing a few cells again is shorter than jumping over them.
        let passed = &self.shown[index - gap..index];
        let is_free = |glyph: &Glyph| {
            glyph.symbol.is_ascii()
                && (glyph.pen == self.pen || glyph.is_blank() && !self.pen.1.contains(Modifier::REVERSED))
        };
        if gap <= 3 && passed.iter().all(is_free) {
            out.extend(passed.iter().map(|glyph| glyph.symbol as u8));
        } else {
            let _ = write!(out, "\x1b[{gap}C");
        }
    }

    fn take_pen(&mut self, pen: Pen, out: &mut Vec<u8>) {
        if pen == self.pen {
            return;
        }
        out.extend(b"\x1b[");
        let start = out.len();
        let mut add = |code: std::fmt::Arguments| {
            let joint = if out.len() > start { ";" } else { "" };
            let _ = write!(out, "{joint}{code}");
        };
        if !pen.1.contains(self.pen.1) || pen.0 == Color::Reset && self.pen.0 != Color::Reset {
            self.pen = PLAIN;
            if pen != PLAIN {
                add(format_args!("0"));
            }
        }
        let added = pen.1 - self.pen.1;
        for (_, code) in [(Modifier::BOLD, 1), (Modifier::DIM, 2), (Modifier::REVERSED, 7)]
            .into_iter()
            .filter(|(it, _)| added.contains(*it))
        {
            add(format_args!("{code}"));
        }
        let basic = [Color::Red, Color::Green, Color::Yellow, Color::Blue, Color::Magenta, Color::Cyan];
        match (pen.0, basic.iter().position(|colour| *colour == pen.0)) {
            _ if pen.0 == self.pen.0 => {}
            (Color::Indexed(index), _) => add(format_args!("38;5;{index}")),
            (_, Some(index)) => add(format_args!("{}", 31 + index)),
            (_, None) => add(format_args!("90")),
        }
        out.push(b'm');
        self.pen = pen;
    }
}
