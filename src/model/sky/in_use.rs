//! Which satellites the fix uses.
//!
//! The messages of one kind add up over an epoch, and the best kind replaces the others: two kinds that differ would
//! together name more satellites than the receiver uses. A GSA's numbers are placed only when the epoch is summed up,
//! since the list that tells their system may come after it.

use std::ops::Range;
use std::time::Duration;

use super::numbering::Numbering;
use super::roster::{MAX_SATELLITES, Roster};
use crate::gnss::{SatId, System};
use crate::protocol::report::{Named, Report, Usage};

const MAX_LISTS: usize = 32;
/// In the order in which a GSA that names no system is tried. GPS stands for reading by the number ranges.
const ANY_SYSTEM: [System; 5] = [System::Gps, System::Galileo, System::BeiDou, System::Glonass, System::Qzss];

/// The poorest first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Source {
    #[default]
    Fallback,
    /// Each GSA stops at twelve.
    Gsa,
    Flags,
}

/// One GSA.
#[derive(Clone, Debug)]
struct List {
    named: Named,
    /// Its part of `InUse::told`.
    span: Range<usize>,
}

#[derive(Clone, Debug, Default)]
pub struct InUse {
    /// The last epoch that told, and when that was.
    pub epoch: u64,
    pub told_at: Duration,
    source: Source,
    told: Vec<SatId>,
    lists: Vec<List>,
    /// What `place` made of them, each once.
    pub satellites: Vec<SatId>,
}

impl InUse {
    #[inline]
    pub fn add(&mut self, report: &Report, epoch: u64, clock: Duration) {
        let source = match report.usage {
            Usage::Untold => return,
            Usage::Numbers(_) => Source::Gsa,
            Usage::Satellites if report.sky_is_fallback => Source::Fallback,
            Usage::Satellites => Source::Flags,
        };
        if self.epoch != epoch || source > self.source {
            self.told.clear();
            self.lists.clear();
            (self.epoch, self.told_at, self.source) = (epoch, clock, source);
        }
        if source < self.source || self.told.len() >= MAX_SATELLITES || self.lists.len() >= MAX_LISTS {
            return;
        }
        if let Usage::Numbers(named) = report.usage {
            self.lists.push(List { named, span: self.told.len()..self.told.len() + report.used.len() });
        }
        self.told.extend(&report.used);
    }

    /// Works out `satellites`. The lists that name their system go first, so that the others are not taken for them.
    pub fn place(&mut self, roster: &Roster, numbering: &Numbering) {
        let mut placed = Placed { roster, numbering, satellites: &mut self.satellites, above_all: 0 };
        placed.satellites.clear();
        if self.source != Source::Gsa {
            return self.told.iter().for_each(|id| placed.add(*id));
        }
        let is_named = |list: &&List| matches!(list.named, Named::System(_));
        for list in self.lists.iter().filter(is_named).chain(self.lists.iter().filter(|list| !is_named(list))) {
            let numbers = &self.told[list.span.clone()];
            let system = placed.system_of(list.named, numbers);
            numbers.iter().for_each(|told| placed.add(placed.read(system, told.number)));
        }
    }
}

/// The satellites placed so far, and what to place more by.
struct Placed<'a> {
    roster: &'a Roster,
    numbering: &'a Numbering,
    satellites: &'a mut Vec<SatId>,
    /// A key above those of all of them.
    above_all: u32,
}

impl Placed<'_> {
    #[inline]
    fn add(&mut self, id: SatId) {
        // Most lists are in order, so the search seldom has to run.
        if id.key() >= self.above_all {
            self.above_all = id.key() + 1;
        } else if self.satellites.contains(&id) {
            return;
        }
        self.satellites.push(id);
    }

    /// Numbers 201 and 202 are QZSS or BeiDou, whichever the sky has.
    fn read(&self, system: System, number: u16) -> SatId {
        let id = self.numbering.read(system, number);
        if id.system != System::Qzss || number < 201 || self.roster.get(id).is_some() {
            return id;
        }
        Some(SatId::from_nmea(System::BeiDou, number)).filter(|other| self.roster.get(*other).is_some()).unwrap_or(id)
    }

    fn system_of(&self, named: Named, numbers: &[SatId]) -> System {
        let all = |wanted: Range<u16>| numbers.iter().all(|told| wanted.contains(&told.number));
        match named {
            Named::System(system) => system,
            Named::BeiDouOrQzss(_) if all(193..201) => System::Qzss,
            Named::BeiDouOrQzss(likelier) => {
                // QZSS has ten numbers, and BeiDou has those too.
                let without_sky = if likelier == System::Qzss && all(1..11) { System::Unknown } else { System::BeiDou };
                self.best_fit(&[likelier, System::BeiDou, System::Qzss], numbers).unwrap_or(without_sky)
            }
            // By the ranges these would be SBAS, but no GSA lists SBAS alone.
            Named::Nothing if all(101..193) => self.best_fit(&ANY_SYSTEM, numbers).unwrap_or(System::Unknown),
            Named::Nothing => self.best_fit(&ANY_SYSTEM, numbers).unwrap_or(System::Gps),
        }
    }

    /// The first system in which all the numbers are heard and some are new; or else that which lists the most.
    fn best_fit(&self, systems: &[System], numbers: &[SatId]) -> Option<System> {
        if self.roster.all().iter().all(|satellite| satellite.signals.is_empty()) {
            return None;
        }
        let ids = |system| numbers.iter().map(move |told| self.numbering.read(system, told.number));
        let is_heard = |id| self.roster.get(id).is_some_and(|satellite| satellite.cn0().is_some());
        let fits =
            |system: &System| ids(*system).all(is_heard) && ids(*system).any(|id| !self.satellites.contains(&id));
        let listed = |system: &System| ids(*system).filter(|id| self.roster.get(*id).is_some()).count();
        // A few numbers are common to any two systems.
        let is_likely = |system: &System| listed(system) * 2 > numbers.len();
        systems
            .iter()
            .copied()
            .find(fits)
            .or_else(|| systems.iter().copied().rev().filter(is_likely).max_by_key(listed))
    }
}
