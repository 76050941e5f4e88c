//! Signal level, satellites and DOP over time, and what happened when; all on the stream's clock.
//!
//! Each epoch is added to the newest sample of every tier, so memory stays the same however long it runs. The finest
//! tier also shows when all signals fall together.

use std::collections::VecDeque;
use std::time::Duration;

use super::Epoch;
use super::sky::Sky;
use crate::gnss::Fix;
use crate::gnss::time::TimeOfDay;

/// The seconds that one sample spans in each tier: 12 minutes, 2 hours and a day in all.
pub const STEPS: [u64; 3] = [1, 10, 120];
const SAMPLES: usize = 720;
const MAX_EVENTS: usize = 200;
/// A fall of the strongest signals by this much is more than a satellite setting or a branch moving.
const DROP_DB: f32 = 8.0;
/// At this level reception is good, whatever it was before.
const AMPLE_DB: f32 = 40.0;
/// Below this level reception was too poor to fall.
const POOR_DB: f32 = 30.0;
/// After this long, the lower level is the usual one.
const FALL_LASTS: Duration = Duration::from_secs(300);

#[derive(Clone, Copy, Debug, Default)]
pub struct Mean {
    sum: f32,
    count: u32,
}

impl Mean {
    pub fn add(&mut self, value: Option<f64>) {
        // Halving both keeps the mean, and keeps new values from drowning in rounding.
        if self.count == 1 << 16 {
            *self = Self { sum: self.sum / 2.0, count: self.count / 2 };
        }
        self.join(Self { sum: value.unwrap_or(0.0) as f32, count: value.is_some().into() });
    }

    pub fn join(&mut self, other: Self) {
        *self = Self { sum: self.sum + other.sum, count: self.count + other.count };
    }

    pub fn value(self) -> Option<f32> {
        (self.count > 0).then(|| self.sum / self.count as f32)
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Sample {
    /// Where it starts, in seconds.
    pub second: u64,
    pub level: Mean,
    pub used: Mean,
    pub dop: Mean,
    pub lacked_fix: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum EventKind {
    Fix,
    Notice,
    Command,
    Link,
    FixLost,
    Reset,
}

#[derive(Clone, Debug)]
pub struct Event {
    pub kind: EventKind,
    pub text: String,
    pub time: Option<TimeOfDay>,
    pub clock: Duration,
}

/// All signals have become weaker at once.
#[derive(Clone, Copy, Debug)]
struct Fall {
    from: f32,
    at: Duration,
}

impl Fall {
    fn holds_at(&self, level: f32) -> bool {
        level <= self.from - DROP_DB && level < AMPLE_DB
    }
}

#[derive(Debug, Default)]
pub struct History {
    pub tiers: [VecDeque<Sample>; STEPS.len()],
    pub events: VecDeque<Event>,
    fall: Option<Fall>,
    last_reset: Option<Duration>,
}

impl History {
    pub(super) fn add(&mut self, epoch: &Epoch, sky: &Sky, clock: Duration) {
        let level = sky.level();
        self.watch_level(
            sky.age(clock).filter(|age| *age < sky.lifetime()).map(|_| level.unwrap_or(0.0) as f32),
            clock,
        );
        for (tier, step) in self.tiers.iter_mut().zip(STEPS) {
            let second = clock.as_secs() / step * step;
            if tier.back().is_none_or(|last| last.second != second) {
                if tier.len() == SAMPLES {
                    tier.pop_front();
                }
                tier.push_back(Sample { second, ..Sample::default() });
            }
            if let Some(sample) = tier.back_mut() {
                sample.level.add(level);
                sample.used.add(epoch.solution.used.map(f64::from));
                sample.dop.add(epoch.solution.hdop.or(epoch.solution.pdop));
                sample.lacked_fix |= epoch.fix == Fix::None;
            }
        }
    }

    /// A restart explains missing signals for a while.
    pub fn is_settling(&self, clock: Duration) -> bool {
        self.last_reset.is_some_and(|at| clock.saturating_sub(at) < Duration::from_secs(15))
    }

    /// The level from which all signals fell, while they are still that far down.
    pub fn fallen_from(&self, level: f32) -> Option<f32> {
        self.fall.filter(|fall| fall.holds_at(level)).map(|fall| fall.from)
    }

    fn watch_level(&mut self, level: Option<f32>, clock: Duration) {
        let Some(level) = level.filter(|_| !self.is_settling(clock)) else {
            self.fall = None;
            return;
        };
        let lasts = |fall: &Fall| fall.holds_at(level) && clock.saturating_sub(fall.at) < FALL_LASTS;
        self.fall = self.fall.filter(lasts).or_else(|| self.new_fall(level, clock));
    }

    /// Compares the level with the best of the last ten seconds.
    fn new_fall(&self, level: f32, clock: Duration) -> Option<Fall> {
        let lately = self.tiers[0].iter().rev().take_while(|sample| sample.second + 10 >= clock.as_secs());
        let from = lately.filter_map(|sample| sample.level.value()).reduce(f32::max)?;
        Some(Fall { from, at: clock }).filter(|fall| from >= POOR_DB && fall.holds_at(level))
    }

    pub(super) fn note(&mut self, kind: EventKind, text: String, time: Option<TimeOfDay>, clock: Duration) {
        if kind == EventKind::Reset {
            (self.last_reset, self.fall) = (Some(clock), None);
        }
        if self.events.len() == MAX_EVENTS {
            self.events.pop_front();
        }
        self.events.push_back(Event { kind, text, time, clock });
    }
}
