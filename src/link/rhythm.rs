//! Telling a receiver that has stopped from one that is only slow.

use std::time::Duration;

const LEAST_PATIENCE: Duration = Duration::from_secs(3);
/// A longer pause was an outage, and no rhythm.
const LONGEST_CYCLE: Duration = Duration::from_secs(11);

#[derive(Clone, Copy, Debug, Default)]
pub struct Rhythm {
    heard_at: Option<Duration>,
    longest_pause: Duration,
}

impl Rhythm {
    pub const SLOWEST: Self = Self { heard_at: None, longest_pause: LONGEST_CYCLE };

    pub fn hear(&mut self, now: Duration) {
        let pause = self.heard_at.replace(now).map(|before| now.saturating_sub(before));
        self.longest_pause = self.longest_pause.max(pause.filter(|pause| *pause <= LONGEST_CYCLE).unwrap_or_default());
    }

    /// A silence of this length means that it has stopped.
    pub fn patience(&self) -> Duration {
        LEAST_PATIENCE.max(self.longest_pause * 3)
    }

    pub fn stops_at(&self) -> Duration {
        self.heard_at.unwrap_or_default() + self.patience()
    }
}
