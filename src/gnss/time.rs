//! UTC times of day that may hold a leap second, and GPS time.

use std::fmt;

use chrono::{Datelike, Days, NaiveDate, NaiveDateTime, Timelike};

pub const DAY_MS: i64 = 86_400_000;
pub const WEEK_MS: i64 = 7 * DAY_MS;
/// BeiDou's time against GPS's, and GLONASS's against UTC.
pub const BEIDOU_BEHIND_MS: i64 = 14_000;
pub const MOSCOW_AHEAD_MS: i64 = 3 * 3_600_000;
/// Weeks counted modulo 1024 are taken to lie in the era from April 2019 to November 2038.
pub const ASSUMED_ERA: u16 = 2048;

const fn date(year: i32, month: u32, day: u32) -> NaiveDate {
    NaiveDate::from_ymd_opt(year, month, day).expect("a real date")
}

const GPS_START: NaiveDate = date(1980, 1, 6);
/// No live receiver can rightly report a date before this program was written.
pub const WRITTEN: NaiveDate = date(2026, 12, 1);

/// Milliseconds since midnight; 23:59:60 runs on past the end of the day.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
pub struct TimeOfDay(u32);

impl TimeOfDay {
    pub fn new(hour: u32, minute: u32, millis: u32) -> Option<Self> {
        (hour < 24 && minute < 60 && millis < 61_000).then(|| Self((hour * 60 + minute) * 60_000 + millis))
    }

    pub fn wrapping(millis: i64) -> Self {
        Self(millis.rem_euclid(DAY_MS) as u32)
    }

    pub fn millis(self) -> i64 {
        i64::from(self.0)
    }

    /// Milliseconds since `earlier`, the short way round midnight.
    pub fn since(self, earlier: Self) -> i64 {
        let day = if self.max(earlier).millis() >= DAY_MS { DAY_MS + 1000 } else { DAY_MS };
        (self.millis() - earlier.millis() + day / 2).rem_euclid(day) - day / 2
    }

    /// `hh:mm:ss.sss`
    pub fn digits(self) -> [u8; 12] {
        let minutes = (self.0 / 60_000).min(24 * 60 - 1);
        let (hour, minute, millis) = (minutes / 60, minutes % 60, self.0 - minutes * 60_000);
        let digit = |value: u32| b'0' + (value % 10) as u8;
        let [h, m, s] = [hour, minute, millis / 1000].map(|value| [digit(value / 10), digit(value)]);
        [h[0], h[1], b':', m[0], m[1], b':', s[0], s[1], b'.', digit(millis / 100), digit(millis / 10), digit(millis)]
    }
}

/// The precision cuts the text: `{:.8}` leaves the fraction out.
impl fmt::Display for TimeOfDay {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(&String::from_utf8_lossy(&self.digits()))
    }
}

pub fn shift(date: NaiveDate, days: i64) -> Option<NaiveDate> {
    date.checked_add_signed(chrono::TimeDelta::try_days(days)?)
}

/// A date that a receiver can mean: they send year 0 while they know none.
pub fn calendar_date(year: u32, month: u32, day: u32) -> Option<NaiveDate> {
    (1980..=9999).contains(&year).then(|| NaiveDate::from_ymd_opt(year as i32, month, day))?
}

/// GPS time minus UTC on a date, for receivers that do not say.
pub fn leap_seconds(on: NaiveDate) -> i64 {
    const STEPS: [(i32, u32); 18] = [
        (1981, 7),
        (1982, 7),
        (1983, 7),
        (1985, 7),
        (1988, 1),
        (1990, 1),
        (1991, 1),
        (1992, 7),
        (1993, 7),
        (1994, 7),
        (1996, 1),
        (1997, 7),
        (1999, 1),
        (2006, 1),
        (2009, 1),
        (2012, 7),
        (2015, 7),
        (2017, 1),
    ];
    STEPS.iter().filter(|step| **step <= (on.year(), on.month())).count() as i64
}

pub fn week_start(week: u16) -> NaiveDate {
    GPS_START + Days::new(7 * u64::from(week))
}

/// The full GPS week and the second of that week.
pub fn to_gps(utc: NaiveDateTime) -> Option<(u16, u32)> {
    let days = (utc.date() - GPS_START).num_days();
    let seconds = days * 86_400 + i64::from(utc.num_seconds_from_midnight()) + leap_seconds(utc.date());
    Some((u16::try_from(seconds.div_euclid(604_800)).ok()?, seconds.rem_euclid(604_800) as u32))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_second_rollover_began_at_23_59_42_utc() {
        assert_eq!(to_gps(date(2019, 4, 6).and_hms_opt(23, 59, 42).unwrap()), Some((2048, 0)));
        assert_eq!(week_start(1024), date(1999, 8, 22));
    }

    #[test]
    fn a_leap_second_is_a_second_of_its_own() {
        let leap = TimeOfDay::new(23, 59, 60_000).unwrap();
        assert_eq!(leap.to_string(), "23:59:60.000");
        assert_eq!(TimeOfDay::wrapping(0).since(leap), 1000);
        assert_eq!(leap.since(TimeOfDay::new(23, 59, 59_000).unwrap()), 1000);
    }
}
