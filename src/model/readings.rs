//! The newest epoch, and the last value of everything that it lacks.

use std::time::Duration;

use super::Epoch;
use crate::gnss::{AgeRange, Fix, Position};

const WORD_LASTS: Duration = Duration::from_secs(60);
/// A receiver without a fix may set its clock by years.
const LONGEST_STEP: Duration = Duration::from_secs(15);

/// A value, and when it was last told, on the stream's clock.
#[derive(Clone, Copy, Debug)]
pub struct Reading<T = f64> {
    pub value: T,
    pub at: Duration,
    /// The time between its last two reports: some come only every few fixes.
    pub gap: Duration,
}

#[derive(Clone, Debug, Default)]
pub struct Readings {
    pub epoch: Epoch,
    /// The last that has ended. The newest may still be arriving.
    pub last_whole: Epoch,
    /// When the newest epoch began to arrive.
    pub arrival: Option<Duration>,
    /// When the present unbroken run of fixes began to arrive.
    pub fix_since: Duration,
    /// For how long it has been saying that it has no fix, since its last fix or restart.
    pub without_fix: Duration,
    pub position: Option<Reading<Position>>,
    pub alt_msl: Option<Reading>,
    pub alt_hae: Option<Reading>,
    pub speed: Option<Reading>,
    pub course: Option<Reading>,
    pub pdop: Option<Reading>,
    pub hdop: Option<Reading>,
    pub vdop: Option<Reading>,
    pub h_error: Option<Reading>,
    pub v_error: Option<Reading>,
    pub correction_age: Option<Reading>,
    pub correction_range: Option<Reading<AgeRange>>,
    /// When an epoch last said whether there is a fix, on the stream's clock.
    told_at: Duration,
    pub(super) used: Option<Reading<u16>>,
}

fn note<T: Copy>(reading: &mut Option<Reading<T>>, value: Option<T>, at: Duration) {
    let Some(value) = value else { return };
    let gap = reading.map_or(Duration::ZERO, |last| if last.at == at { last.gap } else { at.saturating_sub(last.at) });
    *reading = Some(Reading { value, at, gap });
}

impl Readings {
    pub fn has_fix(&self) -> bool {
        self.epoch.fix != Fix::None
    }

    /// The last word on the fix still holds for an epoch that has none of its own.
    pub(super) fn is_fresh(&self, clock: Duration) -> bool {
        clock.saturating_sub(self.told_at) <= WORD_LASTS
    }

    pub(super) fn update(&mut self, epoch: Epoch, clock: Duration, arrival: Duration) {
        if epoch.fix != Fix::None && !self.has_fix() {
            self.fix_since = arrival;
        }
        // A count does not outlast the fix, or the lack of one, that it was told with.
        if (epoch.fix != Fix::None) != self.has_fix() {
            self.used = None;
        }
        (self.epoch, self.arrival) = (epoch, Some(arrival));
        if epoch.tells_fix {
            let step = clock.saturating_sub(self.told_at).min(LONGEST_STEP);
            self.without_fix = if self.has_fix() { Duration::ZERO } else { self.without_fix + step };
            self.told_at = clock;
        }
        let new = epoch.solution;
        note(&mut self.position, new.position, clock);
        note(&mut self.used, new.used, clock);
        note(&mut self.correction_range, new.correction_range, clock);
        for (reading, value) in [
            (&mut self.alt_msl, new.alt_msl),
            (&mut self.alt_hae, new.alt_hae),
            (&mut self.speed, new.speed),
            (&mut self.course, new.course),
            (&mut self.pdop, new.pdop),
            (&mut self.hdop, new.hdop),
            (&mut self.vdop, new.vdop),
            (&mut self.h_error, new.h_error),
            (&mut self.v_error, new.v_error),
            (&mut self.correction_age, new.correction_age),
        ] {
            note(reading, value, clock);
        }
    }
}
