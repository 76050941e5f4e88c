//! The epoch in progress: what its messages have said so far, and whether the next one belongs to it.

use std::time::Duration;

use crate::gnss::{Position, Solution};
use crate::model::calendar::Calendar;
use crate::protocol::report::{Rank, Report, Role, Stamp};

/// A fix that is told again after this long is a new cycle of a receiver whose clock stands still.
pub const FROZEN: Duration = Duration::from_millis(900);
const MAX_ORIGINS: usize = 64;

#[derive(Clone, Copy, Debug)]
struct RankedCount {
    count: u16,
    rank: Rank,
}

/// The counts of satellites used that the messages give. A count of 0 beside a fix means that it is not known.
#[derive(Clone, Debug, Default)]
struct Counts {
    /// The receiver's own whole count, from the best message that has one.
    whole: Option<RankedCount>,
    /// The highest of those that may fall short.
    at_least: Option<u16>,
}

#[derive(Clone, Debug, Default)]
pub struct Open {
    arrival: Duration,
    pub stamp: Stamp,
    /// The stamp is a fix time, and not just an aside's.
    pub anchored: bool,
    /// Its messages, by `Report::origin`.
    origins: Vec<u64>,
    has_position_message: bool,
    pub is_stand_in: bool,
    rank: Rank,
    solution: Solution,
    counts: Counts,
    unvouched: Option<Position>,
    refined: Option<Solution>,
    vouched: bool,
    /// A message has said that there is no fix.
    denied: bool,
}

impl Open {
    /// `origins` is room to reuse.
    pub fn new(arrival: Duration, solution: Solution, mut origins: Vec<u64>) -> Self {
        origins.clear();
        Self { arrival, solution, origins, rank: Rank::Rough, ..Self::default() }
    }

    pub fn into_origins(self) -> Vec<u64> {
        self.origins
    }

    #[inline]
    pub fn has_had(&self, report: &Report) -> bool {
        self.origins.contains(&report.origin)
    }

    /// `stamp` is the report's, in UTC.
    #[inline]
    pub fn is_ended_by(&self, report: &Report, stamp: &Stamp, now: Duration, calendar: &Calendar) -> bool {
        if !stamp.has_time() {
            let starts_sky = report.sky_part.is_some_and(|part| part.index == 1) && !self.has_position_message;
            return (report.role == Role::Position || starts_sky && !self.anchored) && self.has_had(report);
        }
        let repeated = self.has_had(report);
        match (report.role, calendar.is_same_time(&self.stamp, stamp, repeated)) {
            (Role::Aside, same) => !self.has_position_message && repeated && same == Some(false),
            (_, Some(false)) => self.anchored,
            (Role::Position, Some(true)) => {
                repeated && (report.solution.position.is_none() || now >= self.arrival + FROZEN)
            }
            (_, Some(true)) => false,
            (_, None) => repeated,
        }
    }

    #[inline]
    pub fn note_origin(&mut self, report: &Report) {
        if self.origins.len() < MAX_ORIGINS {
            self.origins.push(report.origin);
        }
    }

    pub fn stamp_with(&mut self, new: &Stamp, role: Role, replaces: bool) {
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
        self.anchored |= role != Role::Aside && new.has_time();
    }

    pub fn merge(&mut self, report: &Report, repeated: bool) {
        let is_position = report.role == Role::Position;
        // The GSA of a system with few satellites may say 2D beside another that says 3D.
        let dimension =
            [self.solution.dimension, report.solution.dimension].into_iter().flatten().max_by_key(|fix| *fix as u8);
        let wins = report.rank > self.rank || report.rank == self.rank && repeated && is_position;
        if wins {
            self.solution = report.solution.or(&self.solution);
        } else {
            self.solution.fill_from(&report.solution);
        }
        self.solution.dimension = dimension;
        if report.solution.position.is_some() {
            self.rank = self.rank.max(report.rank);
        }
        self.counts.add(report);
        self.has_position_message |= is_position;
        self.is_stand_in |= report.is_stand_in;
        self.unvouched = self.unvouched.or(report.unvouched);
        self.vouched |= report.vouches;
        if report.refined.is_some() {
            self.refined = report.refined;
        } else {
            self.denied |= is_position && report.solution.position.is_none() && !report.vouches;
        }
    }

    /// The merged values, but for the count of satellites used.
    pub fn solution(&self) -> Solution {
        let mut solution = self.solution;
        let is_valid = self.vouched || solution.position.is_some();
        if is_valid {
            solution.position = self.unvouched.or(solution.position);
        }
        match &self.refined {
            Some(refined) if is_valid || !self.denied => refined.or(&solution),
            _ => solution,
        }
    }

    pub fn denies_fix(&self) -> bool {
        self.denied && !self.vouched
    }

    /// The one count of satellites used. `named` is how many the epoch's messages name one by one.
    pub fn used(&self, named: Option<u16>, has_fix: bool) -> Option<u16> {
        let is_known = |count: &u16| *count > 0 || !has_fix;
        let whole = self.counts.whole.map(|whole| whole.count);
        whole.filter(is_known).or(self.counts.at_least.max(named).filter(is_known))
    }
}

impl Counts {
    fn add(&mut self, report: &Report) {
        let Some(count) = report.solution.used else { return };
        if !report.counts_all_used {
            self.at_least = self.at_least.max(Some(count));
        } else if self.whole.is_none_or(|whole| report.rank >= whole.rank) {
            self.whole = Some(RankedCount { count, rank: report.rank });
        }
    }
}
