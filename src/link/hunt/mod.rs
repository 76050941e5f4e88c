//! Finding a receiver's speed by listening only.
//!
//! The start of a burst is, at the right speed, the start of a frame, so it tries one speed fairly. What is left of a
//! burst that has failed its speed is spent on glances at slower ones: a fast receiver would have finished by then.
//! An adapter delivers late, so a speed is blamed or credited only for bytes that no earlier speed can have brought.

mod ranking;
mod stretch;
#[cfg(test)]
mod tests;
mod trial;

use std::time::Duration;

pub use ranking::SPEEDS;
use ranking::{Length, Ranking};
use trial::{Best, Lull, Trial};

use crate::model::Failed;

/// An adapter may deliver bytes of the old speed for this long after a change.
const LATE: Duration = Duration::from_millis(115);
/// After a quiet of this length a burst is likely over, and it is time to get ready for the next.
const GAP: Duration = Duration::from_millis(130);
/// Lumps at a low speed can be further apart than that, so only this much quiet surely parts two bursts.
const WIDE_GAP: Duration = Duration::from_millis(250);
/// A little over the cycle of a 1 Hz receiver.
const CYCLE: Duration = Duration::from_millis(1150);
const LONGEST_CYCLE: Duration = Duration::from_secs(11);
/// A burst shorter than this came in one lump, and only its size says how long it took.
const MEASURABLE: Duration = Duration::from_millis(8);
/// A glance is of use only if the burst goes on for so long.
const GLANCE: Duration = Duration::from_millis(200);

fn time_of(bytes: usize, baud: u32) -> Duration {
    Duration::from_secs_f64(bytes as f64 * 10.0 / f64::from(baud.max(1)))
}

#[derive(Clone, Copy, Debug)]
struct Burst {
    began: Duration,
    last_byte: Duration,
    /// How long our end of the line took to read its bytes.
    busy: Duration,
    /// Between its last two lumps. One that is filling now will be late by as much again.
    spacing: Duration,
    is_over: bool,
}

impl Burst {
    fn length(&self) -> Duration {
        Some(self.last_byte - self.began).filter(|span| *span >= MEASURABLE).unwrap_or(self.busy)
    }
}

#[derive(Debug)]
pub struct Hunt {
    began: Duration,
    ranking: Ranking,
    trial: Trial,
    /// The present one, or the last.
    burst: Option<Burst>,
    last_length: Option<Duration>,
}

impl Hunt {
    /// Starts at the speed that the port has now. `usual_burst` is in bytes, for a receiver that was heard before.
    pub fn new(present: u32, usual_burst: Option<f64>, now: Duration) -> Self {
        Self {
            began: now,
            ranking: Ranking::new(present, usual_burst),
            trial: Trial::new(present, now, Default::default()),
            burst: None,
            last_length: None,
        }
    }

    pub fn failed(&self) -> Failed {
        self.ranking.failed()
    }

    /// The speed that has most likely brought the frames, if some have come.
    pub fn best_guess(&self, now: Duration) -> Option<u32> {
        match self.trial.best {
            _ if self.trial.has_noise() => None,
            Best::Frames => Some(self.trial.baud),
            Best::LeftoverFrames => Some(self.ranking.best(self.length_to_fit(now))),
            Best::Nothing | Best::Noise | Best::Text => None,
        }
    }

    pub fn hear(&mut self, bytes: &[u8], now: Duration) {
        let quiet = now.saturating_sub(self.burst.map_or(self.began, |burst| burst.last_byte));
        // A receiver that has just been plugged in gets the likely speeds first, wherever the silent rounds had got to.
        if self.burst.is_none() || quiet > LONGEST_CYCLE {
            self.ranking.forgive();
            self.trial.past = Default::default();
        }
        let fresh = Burst { began: now, last_byte: now, busy: Duration::ZERO, spacing: Duration::ZERO, is_over: false };
        let burst = self.burst.filter(|_| quiet < WIDE_GAP).unwrap_or(fresh);
        let (busy, spacing) = (burst.busy + time_of(bytes.len(), self.trial.baud), now - burst.last_byte);
        self.burst = Some(Burst { began: burst.began, busy, spacing, ..fresh });
        if self.trial.hear(bytes, quiet >= if self.burst.is_some() { WIDE_GAP } else { GAP }, now) {
            self.ranking.favour_senders(self.trial.baud, now);
        }
    }

    /// Takes note of a sound frame, and says whether only the present speed can have brought it.
    pub fn is_ended_by_frame(&mut self, now: Duration) -> bool {
        self.trial.note_frame(now);
        self.ranking.favour_senders(self.trial.baud, now);
        !self.ranking.may_have_leftovers(self.trial.baud, now)
    }

    fn lull(&self, now: Duration) -> Lull {
        match self.burst.map(|burst| now.saturating_sub(burst.last_byte)) {
            Some(quiet) if quiet < GAP => Lull::None,
            Some(quiet) if quiet < LONGEST_CYCLE => Lull::BetweenBursts,
            _ => Lull::Silence,
        }
    }

    /// When `next` must be asked again, even if nothing arrives.
    pub fn deadline(&self, now: Duration) -> Duration {
        match self.burst.filter(|burst| !burst.is_over) {
            Some(burst) => burst.last_byte + GAP,
            None => self.trial.end().max(now + GAP),
        }
    }

    fn length_to_fit(&self, now: Duration) -> Length {
        let running = self.burst.filter(|burst| !burst.is_over).map(|burst| now - burst.began + GLANCE);
        match running.max(self.last_length) {
            // On a line that is never quiet, it says nothing.
            Some(length) if length > CYCLE + GLANCE => Length::Unknown,
            Some(length) if running.is_some() => Length::AtLeast(length),
            length => length.map_or(Length::Unknown, Length::Measured),
        }
    }

    /// The speed to change to now, if any. `pending` is how many of the last bytes look like an unfinished frame.
    pub fn next(&mut self, pending: usize, now: Duration) -> Option<u32> {
        let (lull, present) = (self.lull(now), self.trial.baud);
        let ended = self.burst.as_mut().filter(|burst| !burst.is_over && lull != Lull::None);
        let has_just_ended = ended.is_some();
        if let Some(burst) = ended {
            (burst.is_over, self.last_length) = (true, Some(burst.length()));
        }
        let verdict = self.trial.verdict(pending, lull, now);
        match verdict {
            Some(verdict) => self.ranking.judge(&self.trial, verdict),
            None if has_just_ended && self.trial.is_blank() => {}
            None => return None,
        }
        let baud = self.ranking.best(self.length_to_fit(now));
        if baud == present {
            self.trial = Trial::new(baud, verdict.map_or(self.trial.own_from, |_| now), self.ranking.past(baud));
            return None;
        }
        self.ranking.leave(present, now);
        let filling =
            self.burst.filter(|burst| now < burst.last_byte + WIDE_GAP).map(|burst| burst.spacing).unwrap_or_default();
        self.trial = Trial::new(baud, now + LATE + filling, self.ranking.past(baud));
        Some(baud)
    }
}
