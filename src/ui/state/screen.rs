//! What the user has chosen to look at.

use std::cell::Cell;
use std::time::Duration;

use tui_input::Input;

use super::Settings;
use super::palette::Palette;
use super::pane::{Pane, Placed, Tab};
use crate::control::Order;
use crate::gnss::{SatId, System};
use crate::model::log::{Direction, Entry, Log};
use crate::model::past::Past;
use crate::model::past::history::{SAMPLES, STEPS};
use crate::model::sky::{Satellite, Sky};
use crate::session::State;
use crate::vendor;
use crate::words::Arrange;

pub const SPECTRUM_ON: &str = "rate MON-SPAN 1";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Sort {
    #[default]
    Id,
    Strength,
    Elevation,
    Azimuth,
}

impl Sort {
    pub const ALL: [Self; 4] = [Self::Id, Self::Strength, Self::Elevation, Self::Azimuth];
}

pub struct Choice {
    pub command: String,
    /// A whole sentence on why it is not just sent.
    pub why: String,
    pub way_in_words: String,
    pub way: Order,
    /// Nothing where the command cannot go by itself.
    pub alone: Option<Order>,
}

#[derive(Default)]
pub enum Overlay {
    #[default]
    None,
    Help,
    Palette(Box<Palette>),
    /// Why the user is asked, and the messages that would go.
    Question {
        order: Order,
        why: String,
        messages: Vec<String>,
    },
    /// The same, where there is a better answer, which Enter takes.
    Choice(Box<Choice>),
    /// Whether to forget what the view has gathered: positions, or the peaks of a spectrum.
    StartAnew,
    /// Which family this is.
    Family {
        selected: usize,
    },
    Inspector(Entry),
    /// The details of the selected one.
    Satellite,
    Filter,
}

#[derive(Default)]
pub struct LogView {
    /// A copy, so that what the user is reading cannot be pushed out.
    pub paused: Option<Log>,
    /// The selected entry, counted back from the newest that passes the filter.
    pub back: usize,
    pub filter: Input,
    pub hex: bool,
}

impl LogView {
    /// Newest first. A filter is part of a name or of a sentence, or `bad`, or `sent`.
    pub fn entries<'a>(&'a self, live: &'a Log) -> impl Iterator<Item = &'a Entry> {
        let filter = self.filter.value().trim().to_uppercase();
        let passes = move |entry: &&Entry| {
            let frame = entry.frame();
            match filter.as_str() {
                "" => true,
                "BAD" => !frame.valid,
                "SENT" => entry.direction == Direction::Out,
                part => {
                    vendor::name(&frame).to_uppercase().contains(part)
                        || frame.raw.starts_with(b"$") && frame.text().to_uppercase().contains(part)
                }
            }
        };
        self.paused.as_ref().unwrap_or(live).entries.iter().rev().filter(passes)
    }
}

#[derive(Default)]
pub struct Screen {
    pub settings: Settings,
    pub tab: Tab,
    /// Counts only in a view that has this pane.
    pub focus: Pane,
    /// The pane in focus fills the screen.
    pub is_enlarged: bool,
    /// Where the fix was last drawn, if it can be drawn again by itself.
    pub placed_fix: Cell<Option<Placed>>,
    pub overlay: Overlay,
    /// The one system whose satellites are shown.
    pub only: Option<System>,
    pub selected: Option<SatId>,
    pub sort: Sort,
    pub log: LogView,
    /// The first line shown of a long view or overlay. Drawing pulls it back to where there is still something to show.
    pub scroll: Cell<usize>,
    /// How far a cap on the bandwidth has left parts of the screen behind.
    pub lag: Duration,
    /// The tier of the history, once the user has chosen one.
    pub zoom: Option<usize>,
    /// What was entered in the palette, oldest first.
    pub entered: Vec<String>,
    /// The last key was the `[` of an escape sequence that came in pieces.
    pub in_split_sequence: bool,
}

impl Screen {
    pub fn new(settings: Settings) -> Self {
        Self { settings, ..Self::default() }
    }

    pub fn focus(&self) -> Pane {
        if self.tab.panes().contains(&self.focus) { self.focus } else { self.tab.panes()[0] }
    }

    /// Unless the user has chosen, the finest that reaches back to the start.
    pub fn history_tier(&self, past: &Past) -> usize {
        let reaching = STEPS.iter().position(|step| past.now().as_secs() < step * SAMPLES as u64);
        self.zoom.or(reaching).unwrap_or(STEPS.len() - 1)
    }

    pub fn shows(&self, id: SatId) -> bool {
        self.only.is_none_or(|system| system == id.system)
    }

    /// Those that are shown.
    pub fn sorted<'a>(&self, sky: &'a Sky) -> Vec<&'a Satellite> {
        let mut satellites: Vec<_> = sky.satellites().iter().filter(|it| self.shows(it.id)).collect();
        match self.sort {
            Sort::Id => {}
            Sort::Strength => satellites.arrange_by_key(|satellite| std::cmp::Reverse(satellite.cn0())),
            Sort::Elevation => satellites.arrange_by_key(|satellite| std::cmp::Reverse(satellite.elevation)),
            Sort::Azimuth => satellites.arrange_by_key(|satellite| (satellite.azimuth.is_none(), satellite.azimuth)),
        }
        satellites
    }

    /// The palette's advice depends on the receiver, which may have been recognised since the last key.
    pub fn refresh(&mut self, state: &State, now: Duration) {
        if let Overlay::Palette(palette) = &mut self.overlay {
            palette.advise(state, &self.settings.macros, now);
        }
    }
}
