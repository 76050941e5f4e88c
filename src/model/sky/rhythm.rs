//! How often a list of satellites comes. That says how long its entries last, and when it has stopped.

use std::time::Duration;

#[derive(Clone, Copy, Debug)]
struct Listing {
    epoch: u64,
    at: Duration,
}

#[derive(Clone, Debug, Default)]
pub struct Rhythm {
    last: Option<Listing>,
    /// The last two, the newest first.
    gaps: [Duration; 2],
}

impl Rhythm {
    #[inline]
    pub fn note(&mut self, epoch: u64, clock: Duration) {
        if let Some(last) = self.last.filter(|last| last.epoch != epoch) {
            self.gaps = [clock.saturating_sub(last.at), self.gaps[0]];
        }
        self.last = Some(Listing { epoch, at: clock });
    }

    pub fn age(&self, clock: Duration) -> Option<Duration> {
        self.last.map(|last| clock.saturating_sub(last.at))
    }

    pub fn interval(&self) -> Option<Duration> {
        Some(self.gaps[0].max(self.gaps[1])).filter(|gap| !gap.is_zero())
    }

    /// It has not yet missed two of its turns.
    pub fn goes_on(&self, clock: Duration) -> bool {
        let patience = if self.gaps[0].is_zero() { Duration::from_secs(6) } else { self.gaps[0] * 5 / 2 };
        self.age(clock).is_some_and(|age| age < patience)
    }
}
