//! The messages of one observation time. GLONASS stamps its own in UTC and the others in GPS time, and no observation
//! says how many leap seconds lie between the two.

use std::time::Duration;

use crate::gnss::time::TimeOfDay;
use crate::model::assembler::NEAR_MS;
use crate::model::assembler::open::FROZEN;
use crate::model::calendar::Calendar;
use crate::protocol::report::Stamp;
use crate::protocol::rtcm3::{Observations, Time};

/// From the first RTCM3 on, and with room for some more.
const LEAP_SECONDS: std::ops::RangeInclusive<i64> = 13..=21;

/// Where a message belongs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Place {
    Same,
    /// Its system lags behind the others. It adds to the sky, and its time has had its record.
    Late,
    Next,
}

#[derive(Clone, Debug, Default)]
pub struct Scales {
    /// The stream has borne out the leap seconds that were taken to lie between them.
    are_settled: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Round {
    pub stamp: Stamp,
    arrival: Duration,
    numbers: Vec<u16>,
    has_more: bool,
}

fn stamp_of(observations: &Observations) -> Stamp {
    match observations.time() {
        Some(Time::Gps(millis)) => Stamp { week_ms: Some(millis), ..Stamp::default() },
        Some(Time::Utc(time)) => Stamp { utc: Some(time), ..Stamp::default() },
        None => Stamp::default(),
    }
}

impl Round {
    pub fn new(arrival: Duration) -> Self {
        Self { arrival, ..Self::default() }
    }

    /// The whole seconds between the two scales, where the stamp brings the one that is missing.
    fn leap_with(&self, stamp: &Stamp) -> Option<i64> {
        let (gps, utc) = (self.stamp.week_ms.xor(stamp.week_ms)?, self.stamp.utc.xor(stamp.utc)?);
        let apart = TimeOfDay::wrapping(gps.into()).since(utc);
        (apart % 1000 == 0).then_some(apart / 1000)
    }

    pub fn place(&self, observations: &Observations, now: Duration, scales: &Scales, calendar: &Calendar) -> Place {
        let (stamp, is_repeated) = (stamp_of(observations), self.numbers.contains(&observations.number));
        let is_promised = self.has_more && !scales.are_settled;
        match calendar.between(&self.stamp, &stamp).unwrap_or_default() {
            -9..=9 if is_repeated && !self.has_more && now >= self.arrival + FROZEN => Place::Next,
            -9..=9 => Place::Same,
            _ if is_promised && self.leap_with(&stamp).is_some_and(|leap| LEAP_SECONDS.contains(&leap)) => Place::Same,
            step if !is_repeated && (-NEAR_MS..0).contains(&step) => Place::Late,
            _ => Place::Next,
        }
    }

    pub fn add(&mut self, observations: &Observations, place: Place, scales: &mut Scales, calendar: &mut Calendar) {
        if !self.numbers.contains(&observations.number) {
            self.numbers.push(observations.number);
        }
        if place == Place::Late {
            return;
        }
        let stamp = stamp_of(observations);
        if let Some(leap) = self.leap_with(&stamp).filter(|_| self.has_more) {
            scales.are_settled |= calendar.is_same_time(&self.stamp, &stamp, true) == Some(true);
            calendar.leap_seconds = Some(leap);
        }
        (self.stamp.week_ms, self.stamp.utc) = (self.stamp.week_ms.or(stamp.week_ms), self.stamp.utc.or(stamp.utc));
        self.has_more = observations.has_more;
    }
}
