//! A place in a reel, and the model as it stood there.

use std::time::Duration;

use crate::disk::{Playback, Reel, ReelError, Step};
use crate::model::Model;

/// So many bytes are played in one go, between two looks at the keys and the link.
pub const SLICE: u64 = 128 * 1024;
/// A store's notes take steps, and no bytes.
const MOST_STEPS: u32 = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reached {
    /// One that can be shown: an epoch is whole, or a store has told of time without any.
    Moment,
    /// A slice has gone by without one.
    Nothing,
    End,
}

#[derive(Clone)]
pub struct Cursor {
    pub playback: Playback,
    pub model: Model,
}

/// How far `Cursor::approach` has come.
pub enum Approach {
    /// With the place that it has left.
    OnTheWay(Box<Cursor>),
    /// With the time of the next moment, if there is one.
    Arrived { next: Option<Duration> },
}

impl Cursor {
    pub fn new(reel: Reel, model: Model) -> Self {
        Self { playback: Playback::new(reel), model }
    }

    pub fn now(&self) -> Duration {
        self.model.past.now()
    }

    pub fn position(&self) -> u64 {
        self.playback.position()
    }

    /// An error is left in `trouble`. Logs go on after one, with the next file.
    pub fn advance(&mut self, trouble: &mut Option<ReelError>) -> Reached {
        let (limit, before) = (self.position() + SLICE, self.now());
        for _ in 0..MOST_STEPS {
            match self.playback.step(&mut self.model) {
                Ok(Step::Epoch) => return Reached::Moment,
                Ok(Step::End) => return Reached::End,
                Ok(Step::Busy) if self.playback.reel().is_store() && self.now() > before => return Reached::Moment,
                Ok(Step::Busy) if self.position() >= limit => break,
                Ok(Step::Busy) => {}
                Err(error) => {
                    *trouble = Some(error);
                    return if self.playback.reel().is_store() { Reached::End } else { Reached::Nothing };
                }
            }
        }
        Reached::Nothing
    }

    /// Plays a slice towards the last moment that is not after `target`. Only the moment after that shows which it is,
    /// so a copy goes ahead.
    pub fn approach(&mut self, target: Duration) -> Approach {
        let (mut scout, limit) = (self.clone(), self.position() + SLICE);
        for passed in 0..MOST_STEPS {
            let reached = scout.advance(&mut None);
            if scout.now() > target {
                (0..passed).for_each(|_| _ = self.advance(&mut None));
                return Approach::Arrived { next: Some(scout.now()) };
            }
            if reached == Reached::End {
                *self = scout;
                return Approach::Arrived { next: None };
            }
            if scout.position() >= limit {
                break;
            }
        }
        Approach::OnTheWay(Box::new(std::mem::replace(self, scout)))
    }
}
