//! Notices when all signals become weaker at once. Times are those of the stream's clock.

use std::collections::VecDeque;
use std::time::Duration;

/// A fall of the strongest signals by this much is more than a satellite setting or a branch moving.
const DROP_DB: f32 = 8.0;
/// At this level reception is good, whatever it was before.
const AMPLE_DB: f32 = 40.0;
/// Below this level reception was too poor to fall.
const POOR_DB: f32 = 30.0;
/// A level is compared with the best of so many seconds before it.
const LATELY: u64 = 10;
/// After this long, the lower level is the usual one.
const FALL_LASTS: Duration = Duration::from_secs(300);
const SETTLING: Duration = Duration::from_secs(15);

#[derive(Clone, Copy, Debug)]
struct Level {
    db: f32,
    at: Duration,
}

impl Level {
    fn has_fallen_to(&self, level: f32) -> bool {
        level <= self.db - DROP_DB && level < AMPLE_DB
    }
}

#[derive(Clone, Debug, Default)]
pub struct Fall {
    /// One for each second.
    lately: VecDeque<Level>,
    from: Option<Level>,
    last_reset: Option<Duration>,
}

impl Fall {
    /// A restart explains missing signals for a while.
    pub fn is_settling(&self, clock: Duration) -> bool {
        self.last_reset.is_some_and(|at| clock.saturating_sub(at) < SETTLING)
    }

    /// The level from which all signals fell, while they are still that far down.
    pub fn fallen_from(&self, level: f32) -> Option<f32> {
        self.from.filter(|from| from.has_fallen_to(level)).map(|from| from.db)
    }

    pub(super) fn note_reset(&mut self, clock: Duration) {
        (self.last_reset, self.from) = (Some(clock), None);
    }

    /// The level is nothing where no satellites are listed, and 0 where none is heard.
    pub(super) fn watch(&mut self, level: Option<f32>, clock: Duration) {
        while self.lately.pop_front_if(|level| level.at.as_secs() + LATELY < clock.as_secs()).is_some() {}
        let best = self.lately.iter().map(|level| level.db).reduce(f32::max).filter(|best| *best >= POOR_DB);
        let lasting = self.from.filter(|from| clock.saturating_sub(from.at) < FALL_LASTS);
        let holds = |from: &Level| level.is_some_and(|level| from.has_fallen_to(level));
        let from = lasting.filter(holds).or(best.map(|db| Level { db, at: clock }).filter(holds));
        self.from = from.filter(|_| !self.is_settling(clock));
        if self.lately.back().is_none_or(|last| last.at.as_secs() != clock.as_secs()) {
            self.lately.extend(level.map(|db| Level { db, at: clock }));
        }
    }
}
