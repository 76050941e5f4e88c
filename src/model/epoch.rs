//! One fix time, and all that was said about it.

use chrono::{NaiveDate, NaiveDateTime, TimeDelta};

use crate::gnss::time::TimeOfDay;
use crate::gnss::{Fix, Solution};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Epoch {
    pub date: Option<NaiveDate>,
    /// The date comes from a week counted modulo 1024.
    pub date_guessed: bool,
    pub time: Option<TimeOfDay>,
    /// Some message of it has said whether there is a fix. Without that, `Fix::None` only means that none is known.
    pub tells_fix: bool,
    pub fix: Fix,
    pub solution: Solution,
}

impl Epoch {
    /// Without a position, nothing that depends on one is kept.
    pub fn new(date: Option<NaiveDate>, time: Option<TimeOfDay>, solution: Solution) -> Self {
        let (fix, solution) = match (solution.position, solution.dimension) {
            (None, _) => (Fix::None, Solution { used: solution.used, ..Solution::default() }),
            (_, Some(dimension)) => (dimension, solution),
            _ if solution.alt_msl.or(solution.alt_hae).is_some() && !matches!(solution.used, Some(1..4)) => {
                (Fix::ThreeD, solution)
            }
            _ => (Fix::TwoD, solution),
        };
        Self { date: date.filter(|_| time.is_some()), date_guessed: false, time, tells_fix: true, fix, solution }
    }

    pub fn utc(&self) -> Option<NaiveDateTime> {
        NaiveDateTime::from(self.date?).checked_add_signed(TimeDelta::milliseconds(self.time?.millis()))
    }
}
