//! The newest epoch, and the last value of everything that it lacks.

use std::time::Duration;

use super::Epoch;
use crate::gnss::{Fix, Position};

/// A value, and when it was last told, on the stream's clock.
#[derive(Clone, Copy, Debug)]
pub struct Reading<T = f64> {
    pub value: T,
    pub at: Duration,
    /// The time between its last two reports: some come only every few fixes.
    pub gap: Duration,
}

#[derive(Debug, Default)]
pub struct Readings {
    pub epoch: Epoch,
    /// The last that has ended. The newest may still be arriving.
    pub last_whole: Epoch,
    /// When the newest epoch began to arrive.
    pub arrival: Option<Duration>,
    /// When the present unbroken run of fixes began to arrive.
    pub fix_since: Duration,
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

    pub(super) fn update(&mut self, epoch: Epoch, clock: Duration, arrival: Duration) {
        if epoch.fix != Fix::None && !self.has_fix() {
            self.fix_since = arrival;
        }
        (self.epoch, self.arrival) = (epoch, Some(arrival));
        let new = epoch.solution;
        note(&mut self.position, new.position, clock);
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
