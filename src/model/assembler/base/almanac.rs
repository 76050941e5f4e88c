//! The orbits that a base has passed on, and the week that they tell.

use crate::gnss::SatId;
use crate::gnss::time::{DAY_MS, TimeOfDay, WEEK_MS};
use crate::model::calendar::full_week;
use crate::protocol::report::{Stamp, Week};
use crate::protocol::rtcm3::{Ephemeris, Time};

/// Before and after the moment for which an orbit is given.
const HOLDS_MS: i64 = 4 * 3_600_000;

#[derive(Clone, Debug, Default)]
pub struct Almanac {
    /// One for each satellite, of which the messages can name 256.
    orbits: Vec<Ephemeris>,
    /// The last week known, and the millisecond at which it held.
    week: Option<(Week, u32)>,
}

/// The short way round the end of the week.
fn step(from: u32, to: u32) -> i64 {
    (i64::from(to) - i64::from(from) + WEEK_MS / 2).rem_euclid(WEEK_MS) - WEEK_MS / 2
}

fn age_ms(ephemeris: &Ephemeris, stamp: &Stamp, utc: Option<TimeOfDay>) -> Option<i64> {
    match ephemeris.time {
        Time::Gps(millis) => Some(step(millis, stamp.week_ms?)),
        Time::Utc(time) => Some(utc?.since(time)),
    }
}

impl Almanac {
    pub fn add(&mut self, ephemeris: Ephemeris) {
        self.orbits.retain(|known| known.id != ephemeris.id);
        self.orbits.push(ephemeris);
    }

    /// An orbit that is kept for a week, or GLONASS's for a day, would pass for new.
    pub fn expire(&mut self, stamp: &Stamp, utc: Option<TimeOfDay>) {
        self.orbits.retain(|orbit| age_ms(orbit, stamp, utc).is_none_or(|age| age.abs() <= HOLDS_MS));
    }

    pub fn position(&self, id: SatId, stamp: &Stamp, utc: Option<TimeOfDay>) -> Option<[f64; 3]> {
        let ephemeris = self.orbits.iter().find(|orbit| orbit.id == id)?;
        ephemeris.orbit.position(age_ms(ephemeris, stamp, utc)? as f64 / 1000.0)
    }

    /// By the newest of the orbits that hold at this millisecond; without one, the last week known runs on.
    pub fn week_at(&mut self, millis: u32) -> Option<Week> {
        let holds =
            |orbit: &&Ephemeris| matches!(orbit.time, Time::Gps(at) if i64::from(at.abs_diff(millis)) <= HOLDS_MS);
        let told = self.orbits.iter().filter(holds).filter_map(|orbit| orbit.week);
        let running = self.week.filter(|(_, at)| step(*at, millis).abs() < DAY_MS).map(|(week, at)| {
            let turns = ((i64::from(at) + step(at, millis)).div_euclid(WEEK_MS)) as i16;
            match week {
                Week::Full(week) => Week::Full(week.wrapping_add_signed(turns)),
                Week::Modulo1024(week) => Week::Modulo1024(week.wrapping_add_signed(turns) % 1024),
            }
        });
        let week = told.max_by_key(|week| (matches!(week, Week::Full(_)), full_week(*week))).or(running);
        self.week = week.map(|week| (week, millis));
        week
    }
}
