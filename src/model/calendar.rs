//! Turns the times that messages carry into UTC dates, without ever asking the host's clock.

use chrono::NaiveDate;

use crate::gnss::time::{self, ASSUMED_ERA, DAY_MS, TimeOfDay, WEEK_MS};
use crate::protocol::report::{Stamp, Week};

/// Messages of one fix differ by less, through their rounding.
const SAME_TIME_MS: i64 = 10;

/// A moment whose date is known.
#[derive(Clone, Copy, Debug)]
struct Anchor {
    date: NaiveDate,
    time: TimeOfDay,
}

#[derive(Clone, Debug, Default)]
pub struct Calendar {
    /// The last date known, and the time of day at which it held.
    anchor: Option<Anchor>,
    week: Option<Week>,
    pub leap_seconds: Option<i64>,
}

/// A time whose date may be unknown or a guess.
#[derive(Default)]
pub struct Dated {
    pub time: Option<TimeOfDay>,
    pub date: Option<NaiveDate>,
    pub guessed: bool,
}

pub fn full_week(week: Week) -> u16 {
    match week {
        Week::Full(week) => week,
        Week::Modulo1024(week) => ASSUMED_ERA + week % 1024,
    }
}

/// Some receivers cut the fraction off in one sentence and not in another.
fn is_cut_fraction(from: &Stamp, to: &Stamp, apart: i64) -> bool {
    from.whole_seconds && (0..1000).contains(&apart) || to.whole_seconds && (-999..=0).contains(&apart)
}

/// Milliseconds from one UTC stamp to another, and 0 where they may be of one fix.
#[inline]
pub fn step(from: &Stamp, to: &Stamp) -> Option<i64> {
    let apart = to.utc?.since(from.utc?);
    Some(if apart.abs() < SAME_TIME_MS || is_cut_fraction(from, to, apart) { 0 } else { apart })
}

/// The same moment, so many minutes later.
pub fn shifted(stamp: Stamp, minutes: i64) -> Stamp {
    let Some(utc) = stamp.utc.filter(|_| minutes != 0) else { return stamp };
    let millis = utc.millis() + minutes * 60_000;
    let date = stamp.date.and_then(|date| time::shift(date, millis.div_euclid(DAY_MS)));
    Stamp { utc: Some(TimeOfDay::wrapping(millis)), date, ..stamp }
}

impl Calendar {
    pub fn learn(&mut self, stamp: &Stamp) {
        if let (Some(date), Some(utc)) = (stamp.date, stamp.utc) {
            self.anchor = Some(Anchor { date, time: utc });
        }
        if let (Some(utc), Some(gps)) = (stamp.utc, stamp.week_ms) {
            let seconds = (TimeOfDay::wrapping(gps.into()).since(utc) + 500).div_euclid(1000);
            self.leap_seconds = Some(seconds).filter(|seconds| (0..60).contains(seconds)).or(self.leap_seconds);
        }
        self.week = match (stamp.week, self.week) {
            // A full week from another message settles the era.
            (Some(Week::Modulo1024(week)), Some(Week::Full(known))) => {
                Some(Week::Full(known.saturating_add(512).saturating_sub(week) / 1024 * 1024 + week))
            }
            (week, known) => week.or(known),
        };
    }

    pub fn has_date(&self) -> bool {
        self.anchor.is_some()
    }

    fn leap_ms(&self) -> i64 {
        let by_date = || {
            let date =
                self.anchor.map(|anchor| anchor.date).or(self.week.map(|week| time::week_start(full_week(week))));
            time::leap_seconds(date.unwrap_or(time::WRITTEN))
        };
        self.leap_seconds.unwrap_or_else(by_date) * 1000
    }

    pub fn time_of_day(&self, stamp: &Stamp) -> Option<TimeOfDay> {
        stamp.utc.or_else(|| stamp.week_ms.map(|gps| TimeOfDay::wrapping(i64::from(gps) - self.leap_ms())))
    }

    /// Milliseconds from one stamp to another, if both have a time.
    pub fn between(&self, from: &Stamp, to: &Stamp) -> Option<i64> {
        match (from.week_ms, to.week_ms) {
            (Some(from), Some(to)) => {
                Some((i64::from(to) - i64::from(from) + WEEK_MS / 2).rem_euclid(WEEK_MS) - WEEK_MS / 2)
            }
            _ => Some(self.time_of_day(to)?.since(self.time_of_day(from)?)),
        }
    }

    /// Whether two stamps are of one fix; nothing unless both have a time. Two of one `repeated` message must be equal.
    #[inline]
    pub fn is_same_time(&self, earlier: &Stamp, later: &Stamp, repeated: bool) -> Option<bool> {
        let apart = self.between(earlier, later)?;
        Some(apart.abs() < SAME_TIME_MS || !repeated && is_cut_fraction(earlier, later, apart))
    }

    /// GPS time counts only with a week or a fix: before that, a receiver counts it from its own start.
    pub fn resolve(&self, stamp: &Stamp, has_fix: bool) -> Dated {
        let Some(time) = self.time_of_day(stamp).filter(|_| stamp.utc.is_some() || stamp.week.is_some() || has_fix)
        else {
            return Dated::default();
        };
        let by_week = || {
            let days = (i64::from(stamp.week_ms?) - self.leap_ms()).div_euclid(DAY_MS);
            time::shift(time::week_start(full_week(stamp.week.and(self.week)?)), days)
        };
        let by_anchor = || {
            let Anchor { date, time: at } = self.anchor?;
            let days = match time.millis() - at.millis() {
                ..-43_200_000 => 1,
                // The date came from a message just after midnight, and this fix is from just before.
                86_340_000.. => -1,
                _ => 0,
            };
            time::shift(date, days)
        };
        let is_full = matches!(self.week, Some(Week::Full(_)));
        let known = stamp.date.or_else(|| by_week().filter(|_| is_full)).or_else(by_anchor);
        let date = known.or_else(by_week);
        Dated { time: Some(time), date, guessed: known.is_none() && date.is_some() }
    }

    /// Carries the date forward, so that the next midnight is found too.
    pub fn advance(&mut self, dated: &Dated) {
        if let (Some(date), Some(time), false) = (dated.date, dated.time, dated.guessed) {
            self.anchor = Some(Anchor { date, time });
        }
    }
}
