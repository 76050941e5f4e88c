//! The timeline: a replay of logs, or a look back through a service's store while the live model goes on being fed.
//!
//! The screen leaves `Control`s in the shared `Timeline`. Each `Session::pump` gives the `player` one short turn, and
//! puts a copy of its model where the screen looks. So no file is read under the lock, and no jump holds up a key.

mod cursor;
mod deck;
mod dub;
mod index;
mod player;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::ops::RangeInclusive;
use std::sync::Arc;
use std::time::Duration;

pub(super) use deck::Deck;

use super::State;
use crate::model::Model;
use crate::model::past::When;
use crate::model::past::incidents::Incident;

pub const SPEEDS: RangeInclusive<f64> = 0.01..=1e6;
/// Keys beyond so many that wait are dropped.
const MOST_CONTROLS: usize = 128;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Way {
    Back,
    On,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Control {
    Pause,
    Faster,
    Slower,
    /// Empties the plot of positions.
    StartAnew,
    Fix(Way),
    Time(Way, Duration),
    /// The start or the end.
    Edge(Way),
    Incident(Way),
}

impl Control {
    pub fn way(self) -> Option<Way> {
        match self {
            Self::Fix(way) | Self::Time(way, _) | Self::Edge(way) | Self::Incident(way) => Some(way),
            Self::Pause | Self::Faster | Self::Slower | Self::StartAnew => None,
        }
    }
}

/// What the position bar shows.
#[derive(Clone, Debug)]
pub struct Bar {
    pub start: When,
    pub present: When,
    /// As far as it is known.
    pub end: When,
    pub at: Duration,
    pub length: Duration,
    pub incidents: Arc<Vec<Incident>>,
    /// From 0 to 1, until all is indexed.
    pub indexed: Option<f64>,
}

/// The part that is shared with the screen.
#[derive(Debug, Default)]
pub struct Timeline {
    controls: VecDeque<Control>,
    /// Nothing while the present is shown.
    pub bar: Option<Bar>,
    /// It is shown in place of the live model.
    pub earlier: Option<Box<Model>>,
    /// The answer to a key is ready, and should not wait for the next frame.
    pub has_answered: bool,
}

impl Timeline {
    pub fn ask(&mut self, control: Control) {
        if let Control::Edge(_) = control {
            self.controls.retain(|earlier| earlier.way().is_none());
        }
        if self.controls.len() < MOST_CONTROLS {
            self.controls.push_back(control);
        }
    }

    /// The user has left the present, or is about to.
    pub fn is_in_use(&self) -> bool {
        self.bar.is_some() || !self.controls.is_empty()
    }
}

impl State {
    /// The model of the moment that is on the screen.
    pub fn shown(&self) -> &Model {
        self.timeline.earlier.as_deref().unwrap_or(&self.model)
    }
}
