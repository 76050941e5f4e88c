//! What it takes to draw a frame, for either of two threads.
//!
//! To wake the screen's thread costs about as much as to draw a fix. So in a fast stream the session's thread draws its
//! own news, through a `Shortcut` that never waits. All else is left to the screen's thread.

use std::io::{self, Write};
use std::time::Duration;

use crossterm::event::Event as Input;

use super::display::Display;
use super::keys::{self, Flow};
use super::pacer::{Extent, Pacer};
use super::shortcut::Shortcut;
use super::terminal;
use crate::session::Handle;
use crate::ui;
use crate::ui::state::Settings;
use crate::ui::state::screen::Screen;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Turn {
    Drawn,
    /// No frame is due yet.
    Early,
    Quit,
}

pub struct Stage {
    handle: Handle,
    display: Display,
    screen: Screen,
    pacer: Pacer,
    shortcut: Option<Shortcut>,
    /// The last news was drawn at once. More will likely follow, and bring along what that frame left out.
    is_fed: bool,
}

impl Stage {
    pub fn new(handle: Handle, settings: Settings) -> Self {
        let display = Display::new(&settings);
        // A capped link is drawn by the clock, and not by the news.
        let shortcut = if display.is_capped() { None } else { Shortcut::open() };
        let pacer = Pacer::new(display.is_capped());
        Self { handle, display, screen: Screen::new(settings), pacer, shortcut, is_fed: false }
    }

    pub fn note_change(&mut self) {
        self.is_fed = false;
        self.pacer.changed();
    }

    pub fn until_next_frame(&self) -> Duration {
        let due = if self.is_fed { self.pacer.next_tick() } else { self.pacer.next_frame() };
        due.saturating_sub(self.handle.now())
    }

    /// From now on, only `draw` writes to the terminal.
    pub fn close_shortcut(&mut self) {
        self.shortcut = None;
    }

    /// Obeys the keys, and draws what is due. It waits for the terminal.
    pub fn draw(&mut self, inputs: &[Input]) -> io::Result<Turn> {
        if let Some(shortcut) = &mut self.shortcut {
            shortcut.finish(&mut io::stdout())?;
        }
        self.draw_to(&mut io::stdout(), inputs)
    }

    /// Shows a change if that needs no waiting, and says whether it has.
    pub fn draw_at_once(&mut self) -> bool {
        // The screen's thread wakes once a second anyway, and that costs least right after a fix.
        if !self.pacer.is_brisk(self.handle.now()) {
            return false;
        }
        let Some(mut shortcut) = self.shortcut.take_if(|it| it.is_clear() && terminal::is_ours()) else { return false };
        self.pacer.changed();
        self.is_fed = matches!(self.draw_to(&mut shortcut, &[]), Ok(Turn::Drawn)) && shortcut.is_clear();
        self.shortcut = Some(shortcut);
        self.is_fed
    }

    fn draw_to(&mut self, out: &mut impl Write, inputs: &[Input]) -> io::Result<Turn> {
        let Self { handle, display, screen, pacer, .. } = self;
        let (mut state, now) = (handle.state(), handle.now());
        let has_answered = std::mem::take(&mut state.timeline.has_answered);
        let Some(extent) = pacer.frame(now, !inputs.is_empty() || has_answered) else { return Ok(Turn::Early) };
        state.screen_told = false;
        screen.lag = display.lag(now);
        if !inputs.is_empty() {
            display.before_keys(|canvas| ui::render(canvas, &state, screen, now));
            for input in inputs {
                match keys::handle(input, screen, &mut state, now) {
                    Flow::Stay => {}
                    Flow::Redraw => display.start_over(terminal::size()),
                    Flow::Quit => return Ok(Turn::Quit),
                }
            }
            handle.wake();
        }
        screen.refresh(&state, now);
        match extent {
            Extent::Whole => display.render(|canvas| ui::render(canvas, &state, screen, now)),
            Extent::Urgent => display.touch_up(|canvas| ui::render_urgent(canvas, &state, screen, now)),
        }
        // The reader must not wait for the terminal.
        drop(state);
        if !display.flush(&ui::urgent_areas(display.area(), screen), now, out)? {
            pacer.changed();
        }
        Ok(Turn::Drawn)
    }
}
