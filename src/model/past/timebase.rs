//! The past's clock, and its tie to UTC.
//!
//! A receiver without a fix may tell no time, a wrong one, or set its clock by years. So a stamp counts only if it is a
//! believable step on from the last that counted. Other epochs are a cycle apart, until the next stamp that counts
//! shows how long it has really been.

use std::fmt;
use std::time::Duration;

use chrono::{DateTime, NaiveDateTime};
use serde::{Deserialize, Serialize};

use super::are_times;
use crate::gnss::Fix;
use crate::gnss::time::{DAY_MS, TimeOfDay};
use crate::model::Epoch;

const SECOND: Duration = Duration::from_secs(1);
/// A gap of more cycles than this is a silence; a damaged sentence or two make none.
const LONGEST_GAP: u32 = 3;
const SLOWEST_CYCLE: Duration = Duration::from_secs(300);
/// The longest steps that are believed, in milliseconds: from fix to fix, less than a week rollover; from a fix to the
/// receiver's own clock; and on that clock before any fix.
const BETWEEN_FIXES: i64 = 3650 * DAY_MS;
const AFTER_FIX: i64 = 30 * DAY_MS;
const BEFORE_FIX: i64 = 3_600_000;
/// By so much an epoch may arrive later than its stamp says.
const LATENESS: Duration = Duration::from_secs(2);
const MAX_TIES: usize = 256;

/// A moment, as exactly as the receiver has told it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum When {
    Utc(NaiveDateTime),
    /// It has never sent a date.
    TimeOfDay(TimeOfDay),
    /// Nor a time.
    SinceStart(Duration),
}

impl When {
    /// Without the date.
    pub fn time(self) -> String {
        match self {
            Self::Utc(utc) => format!("{:.8}", TimeOfDay::wrapping(utc.and_utc().timestamp_millis())),
            Self::TimeOfDay(time) => format!("{time:.8}"),
            Self::SinceStart(time) => {
                let seconds = time.as_secs();
                format!("+{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
            }
        }
    }

    /// On an axis whose zero is a midnight, or else the start.
    pub fn millis(self) -> i64 {
        match self {
            Self::Utc(utc) => utc.and_utc().timestamp_millis(),
            Self::TimeOfDay(time) => time.millis(),
            Self::SinceStart(time) => time.as_millis() as i64,
        }
    }
}

impl fmt::Display for When {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Utc(utc) => out.pad(&format!("{} {}", utc.date(), self.time())),
            _ => out.pad(&self.time()),
        }
    }
}

/// From `at` on, UTC is so many milliseconds since 1970, and counting.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Tie {
    at: Duration,
    utc: i64,
}

impl Tie {
    fn utc_at(self, at: Duration) -> i64 {
        self.utc.saturating_add(at.as_millis() as i64).saturating_sub(self.at.as_millis() as i64)
    }
}

/// Where an epoch belongs.
pub struct Placed {
    pub at: Duration,
    pub is_by_stamp: bool,
    /// Epochs are missing before it.
    pub follows_gap: bool,
    /// The gap before the last epoch was none after all: this one is as long.
    pub is_slower_cycle: bool,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Timebase {
    now: Duration,
    /// Of the last epoch, or of the watch's beginning if that is later.
    base: Duration,
    has_epoch: bool,
    previous: Duration,
    cycle: Option<Duration>,
    /// The step to the last epoch, if that was a gap.
    last_gap: Option<Duration>,
    /// The last stamp that counted.
    last_stamp: Option<Tie>,
    ties: Vec<Tie>,
    is_dated: bool,
    has_had_fix: bool,
}

impl Timebase {
    pub fn is_sound(&self) -> bool {
        let is_tie = |tie: &Tie| are_times(&[tie.at]) && tie.utc.unsigned_abs() < 1 << 60;
        self.previous <= self.base
            && self.base <= self.now
            && are_times(&[self.now, self.cycle(), self.last_gap.unwrap_or_default()])
            && self.ties.iter().chain(&self.last_stamp).all(is_tie)
    }

    pub fn now(&self) -> Duration {
        self.now
    }

    pub fn previous_epoch(&self) -> Duration {
        self.previous
    }

    pub fn cycle(&self) -> Duration {
        self.cycle.unwrap_or(SECOND)
    }

    pub fn next_due(&self) -> Duration {
        self.base + if self.has_epoch { self.cycle() } else { Duration::ZERO }
    }

    pub fn after_epoch(&self, time: Duration) -> Duration {
        (self.base + time).max(self.now)
    }

    pub fn pass(&mut self, to: Duration) {
        self.now = self.now.max(to);
    }

    /// The watch begins again, as soon as it can have. Gives when that is.
    pub fn resume(&mut self) -> Duration {
        self.pass(self.next_due());
        (self.base, self.has_epoch, self.last_gap) = (self.now, false, None);
        self.now
    }

    pub fn when(&self, at: Duration) -> When {
        let Some(tie) = self.ties.iter().rfind(|tie| tie.at <= at).or(self.ties.first()) else {
            return When::SinceStart(at);
        };
        let dated = DateTime::from_timestamp_millis(tie.utc_at(at)).filter(|_| self.is_dated);
        dated.map_or(When::TimeOfDay(TimeOfDay::wrapping(tie.utc_at(at))), |utc| When::Utc(utc.naive_utc()))
    }

    /// The epoch's stamp on the axis of the ties. One without a date is taken to be within half a day of the last.
    fn stamp(&mut self, epoch: &Epoch) -> Option<i64> {
        let time = epoch.time?;
        let near = |last: Tie| last.utc + time.since(TimeOfDay::wrapping(last.utc));
        let undated = self.last_stamp.map_or(time.millis(), near);
        let Some(utc) = epoch.utc().filter(|_| !epoch.date_guessed) else { return Some(undated) };
        let utc = utc.and_utc().timestamp_millis();
        if !self.is_dated {
            self.ties.iter_mut().chain(&mut self.last_stamp).for_each(|tie| tie.utc += utc - undated);
            self.is_dated = true;
        }
        Some(utc)
    }

    /// Where a stamp puts its epoch, if it can be believed.
    fn by_stamp(&self, stamp: i64, has_fix: bool) -> Option<Duration> {
        let last = self.last_stamp?;
        let longest = match (self.has_had_fix, has_fix) {
            (true, true) => BETWEEN_FIXES,
            (true, false) => AFTER_FIX,
            (false, false) => BEFORE_FIX,
            // The first fix may set the clock, so that only what is left of a silence that was seen counts.
            (false, true) => (self.now.saturating_sub(last.at) + self.cycle() * LONGEST_GAP).as_millis() as i64,
        };
        let step = Some(stamp - last.utc).filter(|step| (1..=longest).contains(step))?;
        Some(last.at + Duration::from_millis(step as u64)).filter(|at| *at > self.base && *at + LATENESS >= self.now)
    }

    fn tie(&mut self, tie: Tie) {
        // What the clock said before the first fix was at best a guess, also of what lies behind.
        if !self.has_had_fix {
            self.ties.clear();
        }
        if self.ties.len() == MAX_TIES {
            self.ties.remove(1);
        }
        self.ties.push(tie);
    }

    /// `step` is by how much the stream's own clock has moved.
    pub fn place(&mut self, epoch: &Epoch, step: Duration) -> Placed {
        let (has_fix, stamp) = (epoch.fix != Fix::None, self.stamp(epoch));
        // Two protocols may each tell of one moment. A clock that has stopped tells the same more often than that.
        let is_same = |last: Tie| Some(last.utc) == stamp && last.at == self.base && self.now == self.base;
        if self.has_epoch && self.previous != self.base && self.last_stamp.is_some_and(is_same) {
            self.previous = self.base;
            return Placed { at: self.base, is_by_stamp: true, follows_gap: false, is_slower_cycle: false };
        }
        let by_stamp = stamp.and_then(|stamp| self.by_stamp(stamp, has_fix));
        let cycle = self.cycle.unwrap_or(if step <= SECOND * LONGEST_GAP { step } else { SECOND });
        let reckoned = self.now.max(self.base + if self.has_epoch { cycle } else { Duration::ZERO });
        let at = by_stamp.unwrap_or(reckoned);
        // A fix sets the clock. So does anything before the first, and a backlog that arrives late.
        let is_late =
            stamp.zip(self.last_stamp).is_some_and(|(stamp, last)| (1..BEFORE_FIX).contains(&(stamp - last.utc)));
        let sets_clock = by_stamp.is_none() && (has_fix || !self.has_had_fix || is_late);
        if let Some(utc) = stamp.filter(|_| by_stamp.is_some() || sets_clock) {
            self.last_stamp = Some(Tie { at, utc });
            if sets_clock {
                self.tie(Tie { at, utc });
            }
        }
        self.has_had_fix |= has_fix && stamp.is_some();

        let gap = at - self.base;
        let is_alike = |last: Duration| gap <= SLOWEST_CYCLE && gap.abs_diff(last) * 5 < gap;
        let is_slower_cycle = self.has_epoch && self.last_gap.is_some_and(is_alike);
        let is_long = gap > self.cycle().max(SECOND) * LONGEST_GAP || self.now > self.next_due();
        let follows_gap = is_long && !is_slower_cycle;
        let is_from_stamp = self.ties.last().is_some_and(|tie| tie.at <= self.base) && by_stamp.is_some();
        if self.has_epoch && is_from_stamp && !follows_gap {
            self.learn_cycle(gap, is_slower_cycle);
        }
        self.last_gap = (follows_gap && self.has_epoch).then_some(gap);
        (self.previous, self.base, self.has_epoch) = (self.base, at, true);
        self.pass(at);
        Placed { at, is_by_stamp: by_stamp.is_some() || sets_clock && stamp.is_some(), follows_gap, is_slower_cycle }
    }

    /// A longer step counts once it has come twice, so that a lost epoch changes nothing.
    fn learn_cycle(&mut self, step: Duration, is_confirmed: bool) {
        let is_repeated = step == self.base.saturating_sub(self.previous);
        if is_confirmed || is_repeated || self.cycle.is_none_or(|cycle| step < cycle) {
            self.cycle = Some(step);
        }
    }
}
