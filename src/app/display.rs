//! The next screen, and getting it to the terminal within the bandwidth allowed.
//!
//! Under a cap, a frame is never sent whole, because keys would queue behind it. Each turn paints the rows that its
//! share of bytes pays for: the urgent ones first, then the others in rotation. What a key changes goes out at once.

use std::io::{self, Write};
use std::time::Duration;

use ratatui::layout::{Rect, Size};

use super::painter::Painter;
use super::{Settings, terminal};
use crate::ui::canvas::{Canvas, Cell};

struct Cap {
    bytes_per_second: f64,
    /// Bytes that may be sent now; below zero after an overdraft.
    credit: f64,
    credited_at: Duration,
    urgent_at: Option<Duration>,
    /// Where the rotation goes on.
    row: u16,
    /// When each row was last brought up to date.
    painted_at: Vec<Duration>,
}

pub struct Display {
    next: Canvas,
    painter: Painter,
    ascii: bool,
    cap: Option<Cap>,
    /// The screen as it would be without the keys just pressed; or blank, when all must go out at once.
    without_keys: Option<Canvas>,
    /// Only the urgent areas have been drawn since the last flush.
    is_touched_up: bool,
    out: Vec<u8>,
}

impl Display {
    pub fn new(settings: &Settings) -> Self {
        Self::sized(settings, terminal::size())
    }

    pub fn sized(settings: &Settings, size: Size) -> Self {
        let cap = settings.bandwidth.map(|bytes| Cap {
            bytes_per_second: bytes.into(),
            credit: 0.0,
            credited_at: Duration::ZERO,
            urgent_at: None,
            row: 0,
            painted_at: Vec::new(),
        });
        let painter = Painter::start(Size::ZERO, settings.ascii, &mut Vec::new());
        let mut display = Self {
            next: Canvas::default(),
            painter,
            ascii: settings.ascii,
            cap,
            without_keys: None,
            is_touched_up: false,
            out: Vec::new(),
        };
        display.start_over(size);
        display
    }

    pub fn area(&self) -> Rect {
        self.next.area()
    }

    pub fn is_capped(&self) -> bool {
        self.cap.is_some()
    }

    /// How old the oldest row on the terminal may be.
    pub fn lag(&self, now: Duration) -> Duration {
        self.cap
            .as_ref()
            .and_then(|cap| cap.painted_at.iter().min())
            .map_or(Duration::ZERO, |at| now.saturating_sub(*at))
    }

    pub fn start_over(&mut self, size: Size) {
        self.next = Canvas::blank(size);
        self.out.clear();
        self.painter = Painter::start(size, self.ascii, &mut self.out);
        self.without_keys = self.cap.as_ref().map(|_| Canvas::blank(size));
    }

    pub fn before_keys(&mut self, draw: impl FnOnce(&mut Canvas)) {
        if self.cap.is_some() && self.without_keys.is_none() {
            draw(self.without_keys.insert(Canvas::blank(self.next.area().as_size())));
        }
    }

    pub fn render(&mut self, draw: impl FnOnce(&mut Canvas)) {
        self.is_touched_up = false;
        self.next.fill(self.next.area(), Cell::BLANK);
        draw(&mut self.next);
    }

    pub fn touch_up(&mut self, draw: impl FnOnce(&mut Canvas)) {
        self.is_touched_up = true;
        draw(&mut self.next);
    }

    /// Says whether the terminal now shows all of the screen.
    pub fn flush(&mut self, urgent: &[Rect], now: Duration, terminal: &mut impl Write) -> io::Result<bool> {
        let Self { next, painter, out, .. } = self;
        let mut is_whole = true;
        match (&mut self.cap, self.without_keys.take()) {
            (None, _) if self.is_touched_up => urgent.iter().for_each(|area| painter.area(next, *area, out)),
            (None, _) => painter.area(next, next.area(), out),
            (Some(cap), Some(old)) => {
                (0..next.area().height).for_each(|y| painter.row(next, y, |x| old.get(x, y) != next.get(x, y), out));
                cap.credit = (cap.credit - out.len() as f64).max(-cap.bytes_per_second);
                is_whole = false;
            }
            (Some(cap), None) => is_whole = cap.paint(next, urgent, now, painter, out),
        }
        if !out.is_empty() {
            terminal.write_all(out)?;
            terminal.flush()?;
            out.clear();
        }
        Ok(is_whole)
    }
}

impl Cap {
    fn paint(
        &mut self,
        next: &Canvas,
        urgent: &[Rect],
        now: Duration,
        painter: &mut Painter,
        out: &mut Vec<u8>,
    ) -> bool {
        self.painted_at.resize(next.area().height.into(), self.credited_at);
        // A little under the cap, because the row that ends a turn overdraws it.
        let earned = now.saturating_sub(std::mem::replace(&mut self.credited_at, now)).as_secs_f64()
            * self.bytes_per_second
            * 0.95;
        self.credit = (self.credit + earned).min(self.bytes_per_second / 2.0);
        if self.credit <= 0.0 {
            return false;
        }
        if self.urgent_at.is_none_or(|at| now >= at + Duration::from_secs(1)) {
            self.urgent_at = Some(now);
            urgent.iter().for_each(|area| painter.area(next, *area, out));
        }
        let mut rows_left = next.area().height;
        while rows_left > 0 && (out.len() as f64) < self.credit {
            self.row = (self.row + 1) % next.area().height;
            painter.row(next, self.row, |_| true, out);
            self.painted_at[usize::from(self.row)] = now;
            rows_left -= 1;
        }
        self.credit -= out.len() as f64;
        rows_left == 0
    }
}
