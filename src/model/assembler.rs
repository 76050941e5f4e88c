//! Merges reports into one epoch for each fix time.

use std::time::Duration;

use super::Epoch;
use super::calendar::{Calendar, shifted};
use super::sky::Sky;
use crate::gnss::time::TimeOfDay;
use crate::gnss::{Fix, Position, Solution};
use crate::protocol::Family;
use crate::protocol::report::{Fact, Rank, Report, Role, Stamp, Strength};

/// Messages of one fix differ by less, through their rounding.
const SAME_TIME_MS: i64 = 10;
/// A fix that is told again after this long is a new cycle of a receiver whose clock stands still.
const FROZEN: Duration = Duration::from_millis(900);
const DIMENSION_LASTS: Duration = Duration::from_secs(10);
const MAX_ORIGINS: usize = 64;

#[derive(Debug, Default)]
pub struct Assembler {
    pub sky: Sky,
    calendar: Calendar,
    open: Option<Open>,
    /// The messages of the open epoch, by `Report::origin`.
    origins: Vec<u64>,
    /// Error estimates that came before their fix.
    early: Option<(Stamp, Solution)>,
    /// Minutes that the receiver adds to UTC.
    local_offset: Option<i64>,
    maker: Option<(&'static Family, Strength)>,
    dimension: Option<(Fix, Duration)>,
    index: u64,
    clock: Duration,
    /// The last stamp that moved the clock, and where to.
    last_tick: Option<(Stamp, Duration)>,
    last_arrival: Duration,
}

#[derive(Debug)]
struct Open {
    arrival: Duration,
    stamp: Stamp,
    /// The stamp is a fix time, and not just an aside's.
    anchored: bool,
    has_position_message: bool,
    rank: Rank,
    solution: Solution,
    unvouched: Option<Position>,
    vouched: bool,
}

fn has_time(stamp: &Stamp) -> bool {
    stamp.utc.is_some() || stamp.week_ms.is_some()
}

impl Assembler {
    pub fn clock(&self) -> Duration {
        self.clock
    }

    /// Counts the epochs, from 1.
    pub fn index(&self) -> u64 {
        self.index
    }

    pub fn opened_at(&self) -> Option<Duration> {
        (self.index > 0).then_some(self.last_arrival)
    }

    /// The time of the epoch in progress.
    pub fn time(&self) -> Option<TimeOfDay> {
        let open = self.open.as_ref()?;
        self.calendar.resolve(&open.stamp, open.solution.position.is_some()).time
    }

    pub fn declare(&mut self, family: &'static Family) {
        self.maker = Some((family, Strength::Declared));
    }

    /// A ZDA is in UTC even where all else is in local time.
    fn in_utc(&self, report: &Report) -> Stamp {
        match self.local_offset {
            Some(minutes) if report.role != Role::Aside || report.stamp.date.is_none() => {
                shifted(report.stamp, -minutes)
            }
            _ => report.stamp,
        }
    }

    /// Nothing unless both have a time.
    fn is_same_time(&self, open: &Stamp, new: &Stamp, repeated: bool) -> Option<bool> {
        let apart = self.calendar.between(open, new)?;
        // Some receivers cut the fraction off in one sentence and not in another.
        let cut = !repeated
            && (open.whole_seconds && (0..1000).contains(&apart) || new.whole_seconds && (-999..=0).contains(&apart));
        Some(apart.abs() < SAME_TIME_MS || cut)
    }

    pub fn is_ended_by(&self, report: &Report, now: Duration) -> bool {
        let Some(open) = self.open.as_ref().filter(|_| report.role != Role::None) else { return false };
        let repeated = || self.origins.contains(&report.origin);
        if !has_time(&report.stamp) {
            let starts_sky = report.sky_part.is_some_and(|part| part.index == 1) && !open.has_position_message;
            return (report.role == Role::Position || starts_sky && !open.anchored) && repeated();
        }
        let repeated = repeated();
        match (report.role, self.is_same_time(&open.stamp, &self.in_utc(report), repeated)) {
            (Role::Aside, same) => !open.has_position_message && repeated && same == Some(false),
            (_, Some(false)) => open.anchored,
            (Role::Position, Some(true)) => {
                repeated && (report.solution.position.is_none() || now >= open.arrival + FROZEN)
            }
            (_, Some(true)) => false,
            (_, None) => repeated,
        }
    }

    fn learn(&mut self, fact: &Fact) {
        match *fact {
            Fact::LeapSeconds(seconds) => self.calendar.leap_seconds = Some(seconds),
            Fact::LocalOffset(minutes) => self.set_local_offset(minutes),
            Fact::Sign(family, strength) if self.maker.is_none_or(|(_, known)| strength >= known) => {
                self.maker = Some((family, strength));
            }
            _ => {}
        }
    }

    fn set_local_offset(&mut self, minutes: i64) {
        // The first word of an offset holds for the epoch in progress too; a change does not.
        if let (None, Some(open)) = (self.local_offset, &mut self.open) {
            open.stamp = shifted(open.stamp, -minutes);
            self.calendar.learn(&open.stamp);
        }
        self.local_offset = Some(minutes);
    }

    /// Fix times that differ from a ZDA by just its time zone are local times.
    fn find_local_offset(&mut self, zda: &Stamp) {
        let Some(open) = self.open.as_ref().filter(|open| open.anchored && self.local_offset.is_none()) else { return };
        let Some(ahead) = self.calendar.between(zda, &open.stamp) else { return };
        let zone = i64::from(zda.zone);
        let fits = |minutes: &i64| TimeOfDay::wrapping(ahead).since(TimeOfDay::wrapping(minutes * 60_000)).abs() < 2000;
        if let Some(minutes) = [zone, -zone].into_iter().find(fits) {
            self.set_local_offset(minutes);
        }
    }

    fn begin(&mut self, stamp: &Stamp, now: Duration) -> Open {
        let step = self.last_tick.as_ref().and_then(|(last, at)| Some((self.calendar.between(last, stamp)?, *at)));
        let ticked =
            step.filter(|(millis, _)| *millis > 0).map(|(millis, at)| at + Duration::from_millis(millis as u64));
        let waited = now.saturating_sub(self.last_arrival);
        if self.index > 0 {
            let untimed = self.clock + if waited.is_zero() { Duration::from_secs(1) } else { waited };
            self.clock = ticked.map_or(untimed, |ticked| ticked.max(self.clock + Duration::from_millis(1)));
        }
        // A time that stands still is no tick, so the next real one is measured from the last real one.
        if step.is_none_or(|(millis, _)| millis != 0) {
            self.last_tick = has_time(stamp).then_some((*stamp, self.clock));
        }
        self.index += 1;
        self.last_arrival = now;
        self.origins.clear();
        let early = self.early.take().filter(|(at, _)| self.is_same_time(at, stamp, false) == Some(true));
        Open {
            arrival: now,
            stamp: Stamp::default(),
            anchored: false,
            has_position_message: false,
            rank: Rank::Rough,
            solution: early.map(|(_, solution)| solution).unwrap_or_default(),
            unvouched: None,
            vouched: false,
        }
    }

    pub fn add(&mut self, report: &Report, now: Duration) {
        report.facts.iter().for_each(|fact| self.learn(fact));
        if report.role == Role::None {
            return;
        }
        if report.stamp.zone != 0 {
            self.find_local_offset(&report.stamp);
        }
        let stamp = self.in_utc(report);
        if self.open.is_none() {
            self.open = Some(self.begin(&stamp, now));
        }
        self.sky.add(report, self.index, self.clock);
        let repeated = self.origins.contains(&report.origin);
        if !repeated && self.origins.len() < MAX_ORIGINS {
            self.origins.push(report.origin);
        }
        if has_time(&stamp) || stamp.week.is_some() {
            self.calendar.learn(&stamp);
            let is_other = |open: &Open| self.is_same_time(&open.stamp, &stamp, false) == Some(false);
            let is_other = self.open.as_ref().is_some_and(is_other);
            if is_other && report.role == Role::Aside {
                self.early = Some((stamp, report.solution));
                return;
            }
            if self.last_tick.is_none() && has_time(&stamp) {
                self.last_tick = Some((stamp, self.clock));
            }
            self.open.iter_mut().for_each(|open| open.stamp_with(&stamp, report.role, is_other));
        }
        if report.sky_part.is_none() {
            self.open.iter_mut().for_each(|open| open.merge(report, repeated));
        }
    }

    /// The epoch in progress, as it stands.
    pub fn preview(&mut self) -> Option<Epoch> {
        let open = self.open.as_ref()?;
        let mut solution = open.solution;
        if open.vouched || solution.position.is_some() {
            solution.position = open.unvouched.or(solution.position);
        }
        self.sky.commit(self.index, self.clock, open.has_position_message && solution.position.is_none());
        solution.used = solution.used.max(self.sky.used_in(self.index));
        if solution.alt_hae.is_none() && self.maker.is_some_and(|(family, _)| family.bare_altitude_is_ellipsoidal) {
            solution.alt_hae = solution.alt_msl.take();
        }
        // An epoch of RMC alone does not say whether it is 2D or 3D, so the last one that did still holds.
        let tells_dimension = solution.dimension.is_some() || solution.alt_msl.or(solution.alt_hae).is_some();
        if !tells_dimension {
            solution.dimension =
                self.dimension.filter(|(_, at)| self.clock < *at + DIMENSION_LASTS).map(|(fix, _)| fix);
        }
        let dated = self.calendar.resolve(&open.stamp, solution.position.is_some());
        self.calendar.advance(&dated);
        let epoch = Epoch { date_guessed: dated.guessed, ..Epoch::new(dated.date, dated.time, solution) };
        if tells_dimension && epoch.fix != Fix::None {
            self.dimension = Some((epoch.fix, self.clock));
        }
        Some(epoch)
    }

    /// Ends the epoch in progress; nothing if there is none.
    pub fn finish(&mut self) -> Option<Epoch> {
        let epoch = self.preview();
        self.open = None;
        epoch
    }

    /// Ends the epoch that `is_ended_by` spoke of.
    pub fn close(&mut self) -> Epoch {
        self.finish().unwrap_or_default()
    }
}

impl Open {
    fn stamp_with(&mut self, new: &Stamp, role: Role, replaces: bool) {
        let old = if replaces { Stamp::default() } else { self.stamp };
        let finer = old.utc.is_none() || old.whole_seconds && new.utc.is_some();
        self.stamp = Stamp {
            utc: if finer { new.utc } else { old.utc },
            whole_seconds: if finer { new.whole_seconds } else { old.whole_seconds },
            date: old.date.or(new.date),
            zone: 0,
            week_ms: old.week_ms.or(new.week_ms),
            week: old.week.or(new.week),
        };
        self.anchored |= role != Role::Aside && has_time(new);
    }

    fn merge(&mut self, report: &Report, repeated: bool) {
        let is_position = report.role == Role::Position;
        // The GSA of a system with few satellites may say 2D beside another that says 3D.
        let dimension =
            [self.solution.dimension, report.solution.dimension].into_iter().flatten().max_by_key(|fix| *fix as u8);
        let wins = report.rank > self.rank || report.rank == self.rank && repeated && is_position;
        self.solution = if wins { report.solution.or(&self.solution) } else { self.solution.or(&report.solution) };
        self.solution.dimension = dimension;
        if report.solution.position.is_some() {
            self.rank = self.rank.max(report.rank);
        }
        self.has_position_message |= is_position;
        self.unvouched = self.unvouched.or(report.unvouched);
        self.vouched |= report.vouches;
    }
}
