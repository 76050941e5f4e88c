//! The sky as last reported: each satellite once, with each of its signals.
//!
//! `add` takes each message as it comes. `commit` sums the epoch up: it drops what has expired or was left out of a
//! whole list, and marks what the fix uses.

mod in_use;
mod numbering;
mod rhythm;
mod roster;
mod runs;
mod satellite;

use std::time::Duration;

use in_use::InUse;
use numbering::Numbering;
use rhythm::Rhythm;
use roster::Roster;
use runs::Runs;
pub use satellite::Satellite;

use crate::gnss::{SatId, System, Tenths};
use crate::protocol::Family;
use crate::protocol::report::{Named, Report, SkyPart, Usage};

#[derive(Clone, Debug, Default)]
pub struct Sky {
    roster: Roster,
    numbering: Numbering,
    runs: Runs,
    in_use: InUse,
    lists: Rhythm,
    /// Of the lists that are no fallback.
    full_lists: Rhythm,
    /// Its reader wants positions alone, and of the sky only how many are used.
    only_counts: bool,
}

impl Sky {
    /// In the order of their ids.
    pub fn satellites(&self) -> &[Satellite] {
        self.roster.all()
    }

    pub fn get(&self, id: SatId) -> Option<&Satellite> {
        self.roster.get(id)
    }

    pub fn tracked(&self) -> usize {
        self.satellites().iter().filter(|satellite| satellite.cn0().is_some()).count()
    }

    /// The mean C/N0 of the four strongest: the level that the antenna delivers, whatever else is in view.
    pub fn level(&self) -> Option<f64> {
        // The weakest first.
        let mut best = [None; 4];
        for cn0 in self.satellites().iter().map(Satellite::cn0) {
            if cn0 > best[0] {
                let [_, low, middle, high] = best;
                best = [low.min(cn0), cn0.clamp(low, middle), cn0.clamp(middle, high), high.max(cn0)];
            }
        }
        let heard = best.iter().flatten();
        (heard.clone().count() > 0).then(|| heard.clone().map(|cn0| cn0.value()).sum::<f64>() / heard.count() as f64)
    }

    /// How long ago the receiver last listed its satellites.
    pub fn age(&self, clock: Duration) -> Option<Duration> {
        self.lists.age(clock)
    }

    /// The usual time between lists, once two have come.
    pub fn interval(&self) -> Option<Duration> {
        self.lists.interval()
    }

    pub fn lifetime(&self) -> Duration {
        self.interval()
            .map_or(Duration::from_secs(30), |gap| (gap * 3).clamp(Duration::from_secs(15), Duration::from_secs(800)))
    }

    /// How many satellites this epoch has named as used, if it has said which.
    pub(super) fn used_in(&self, epoch: u64) -> Option<u16> {
        (self.in_use.epoch == epoch).then_some(self.in_use.satellites.len() as u16)
    }

    pub(super) fn recognise(&mut self, family: &Family) {
        self.numbering.family_offset = family.beidou_offset;
    }

    pub(super) fn forget_numbering(&mut self) {
        self.numbering = Numbering::default();
    }

    pub(super) fn add(&mut self, report: &Report, epoch: u64, clock: Duration) {
        self.only_counts = report.skip_sky;
        if report.sky_is_fallback && self.full_lists.goes_on(clock) {
            return;
        }
        if report.usage == Usage::Numbers(Named::System(System::BeiDou)) {
            report.used.iter().for_each(|told| self.numbering.note(told.number));
        }
        self.in_use.add(report, epoch, clock);
        if let Some(part) = report.sky_part {
            self.add_part(report, part, epoch, clock);
        }
    }

    fn add_part(&mut self, report: &Report, part: SkyPart, epoch: u64, clock: Duration) {
        if !report.sky_is_fallback {
            self.full_lists.note(epoch, clock);
        }
        self.lists.note(epoch, clock);
        self.runs.follow(part, epoch);
        let is_of_beidou = part.system == Some(System::BeiDou);
        if is_of_beidou {
            let unread = report.sightings.iter().filter(|sighting| sighting.id.system == System::Unknown);
            unread.for_each(|sighting| self.numbering.note(sighting.id.number));
        }
        for sighting in &report.sightings {
            let mut id = sighting.id;
            if id.system == System::Unknown && is_of_beidou {
                id = self.numbering.read(System::BeiDou, id.number);
            }
            if let Some(satellite) = self.roster.entry(id, clock) {
                satellite.sight(sighting, part.group, epoch, clock);
            }
        }
    }

    /// Applies what the epoch has said so far: who is used, and who has gone.
    pub(super) fn commit(&mut self, epoch: u64, clock: Duration, lost_fix: bool) {
        self.name_the_unknown();
        self.expire(epoch, clock);
        if self.in_use.epoch == epoch {
            self.mark_used(clock);
        } else if lost_fix || clock.saturating_sub(self.in_use.told_at) > self.lifetime() {
            self.roster.iter_mut().for_each(|satellite| satellite.used = false);
        }
        self.roster.retain(|satellite| !satellite.signals.is_empty() || satellite.used);
    }

    /// For a source that lists no directions: `direction` works out azimuth and elevation, in degrees.
    pub(super) fn place(&mut self, clock: Duration, direction: impl Fn(SatId) -> Option<(f64, f64)>) {
        let tenths = |degrees: f64| (degrees * 10.0).round() as i32;
        for satellite in self.roster.iter_mut() {
            // What is heard is not far below the horizon, so such an orbit is wrong.
            let found = direction(satellite.id).filter(|(_, elevation)| *elevation > -5.0);
            satellite.azimuth = found.and_then(|(azimuth, _)| Tenths::azimuth(tenths(azimuth)));
            satellite.elevation = found.and_then(|(_, elevation)| Tenths::elevation(tenths(elevation)));
            satellite.placed = clock;
        }
    }

    /// A later part of a list may have settled how the earlier ones are numbered.
    fn name_the_unknown(&mut self) {
        loop {
            let unknown = self.satellites().iter().rev().map(|it| it.id).take_while(|id| id.system == System::Unknown);
            let mut named = unknown.filter_map(|id| Some((id, self.numbering.identify(id)?)));
            let Some((old, new)) = named.next() else { return };
            self.roster.rename(old, new);
        }
    }

    fn expire(&mut self, epoch: u64, clock: Duration) {
        let (lifetime, lag) = (self.lifetime(), self.interval().map_or(Duration::MAX, |gap| gap * 5 / 2));
        let oldest = clock.saturating_sub(lifetime);
        for satellite in self.roster.iter_mut().filter(|satellite| !satellite.is_all_of(epoch, clock)) {
            let oldest = oldest.max(satellite.seen.saturating_sub(lag));
            let is_old = |at: Duration| at < oldest;
            satellite.signals.retain(|heard| !is_old(heard.seen) && (heard.epoch == epoch || !self.runs.omit(heard)));
            if satellite.signals.is_empty() || is_old(satellite.placed) {
                (satellite.elevation, satellite.azimuth) = (None, None);
            }
        }
        self.runs.forget_whole();
    }

    fn mark_used(&mut self, clock: Duration) {
        self.in_use.place(&self.roster, &self.numbering);
        if self.only_counts {
            return;
        }
        self.roster.iter_mut().for_each(|satellite| satellite.used = false);
        // Where the receiver lists its sky, that list alone says who is in it.
        let has_list = self.age(clock).is_some_and(|age| age <= self.lifetime());
        if has_list {
            self.roster.retain(|satellite| !satellite.signals.is_empty());
        }
        for id in &self.in_use.satellites {
            let satellite = if has_list { self.roster.get_mut(*id) } else { self.roster.entry(*id, clock) };
            satellite.into_iter().for_each(|satellite| satellite.used = true);
        }
    }
}
