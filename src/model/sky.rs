//! The sky as last reported: each satellite once, with each of its signals.

use std::cell::Cell;
use std::time::Duration;

use crate::gnss::{SatId, Signal, System, Tenths};
use crate::protocol::report::{Report, Sighting, SkyPart, Usage};

/// There are some 150 navigation satellites in all.
const MAX_SATELLITES: usize = 200;
const MAX_RUNS: usize = 32;

#[derive(Clone, Debug)]
pub struct Satellite {
    pub id: SatId,
    pub elevation: Option<Tenths>,
    pub azimuth: Option<Tenths>,
    pub used: bool,
    pub tracking: Option<&'static str>,
    /// In the order of their ids. Empty for a satellite that is known only from being used.
    pub signals: Vec<Heard>,
    seen: Duration,
    placed: Duration,
}

#[derive(Clone, Copy, Debug)]
pub struct Heard {
    pub signal: Signal,
    pub cn0: Option<Tenths>,
    group: u16,
    epoch: u64,
    seen: Duration,
}

impl Satellite {
    fn new(id: SatId, clock: Duration) -> Self {
        Self {
            id,
            elevation: None,
            azimuth: None,
            used: false,
            tracking: None,
            signals: Vec::new(),
            seen: clock,
            placed: clock,
        }
    }

    /// Of its strongest signal.
    pub fn cn0(&self) -> Option<Tenths> {
        self.signals.iter().filter_map(|heard| heard.cn0).max()
    }

    /// Azimuth and elevation, in degrees.
    pub fn direction(&self) -> Option<(f64, f64)> {
        Some((self.azimuth?.value(), self.elevation?.value()))
    }

    pub fn named_signals(&self) -> impl Iterator<Item = (&'static str, Option<Tenths>)> {
        self.signals.iter().filter_map(|heard| Some((heard.signal.name(self.id.system)?, heard.cn0)))
    }
}

/// The parts of one talker's list. Once all have come, what they did not name has left the sky.
#[derive(Debug)]
struct Run {
    group: u16,
    first_epoch: u64,
    next: u8,
    total: Option<u8>,
    signals: u16,
}

#[derive(Debug, Default)]
pub struct Sky {
    /// In the order of their ids.
    satellites: Vec<Satellite>,
    last_found: Cell<usize>,
    runs: Vec<Run>,
    whole_runs: Vec<Run>,
    /// What the messages of `usage_epoch` name as used; and their numbers of unnamed systems, message by message.
    used: Vec<SatId>,
    unplaced: Vec<Vec<u16>>,
    usage_epoch: u64,
    usage_seen: Duration,
    usage_is_fallback: bool,
    tells_usage: bool,
    used_count: u16,
    /// The epoch and time of the last list, and the longest of the recent gaps between lists.
    last_list: Option<(u64, Duration)>,
    gaps: [Duration; 2],
    /// When a list that is no fallback last came, and how long after the one before.
    last_full_detail: Option<(Duration, Option<Duration>)>,
}

impl Sky {
    pub fn satellites(&self) -> &[Satellite] {
        &self.satellites
    }

    pub fn get(&self, id: SatId) -> Option<&Satellite> {
        self.find(id).ok().map(|index| &self.satellites[index])
    }

    /// How many are marked used; nothing where the receiver does not say which.
    pub fn used(&self) -> Option<usize> {
        self.tells_usage.then(|| self.satellites.iter().filter(|satellite| satellite.used).count())
    }

    pub fn tracked(&self) -> usize {
        self.satellites.iter().filter(|satellite| satellite.cn0().is_some()).count()
    }

    /// The mean C/N0 of the four strongest: the level that the antenna delivers, whatever else is in view.
    pub fn level(&self) -> Option<f64> {
        let mut best = [None; 4];
        for cn0 in self.satellites.iter().map(Satellite::cn0) {
            best[0] = best[0].max(cn0);
            best.sort_unstable();
        }
        let heard = best.iter().flatten();
        (heard.clone().count() > 0).then(|| heard.clone().map(|cn0| cn0.value()).sum::<f64>() / heard.count() as f64)
    }

    /// How long ago the receiver last listed its satellites.
    pub fn age(&self, clock: Duration) -> Option<Duration> {
        self.last_list.map(|(_, at)| clock.saturating_sub(at))
    }

    /// The usual time between lists, once two have come.
    pub fn interval(&self) -> Option<Duration> {
        Some(self.gaps[0].max(self.gaps[1])).filter(|gap| !gap.is_zero())
    }

    pub fn lifetime(&self) -> Duration {
        self.interval()
            .map_or(Duration::from_secs(30), |gap| (gap * 3).clamp(Duration::from_secs(15), Duration::from_secs(800)))
    }

    pub(super) fn used_in(&self, epoch: u64) -> Option<u16> {
        (self.usage_epoch == epoch).then_some(self.used_count)
    }

    #[inline(always)]
    fn find(&self, id: SatId) -> Result<usize, usize> {
        let key = |id: SatId| (id.system as u32) << 16 | u32::from(id.number);
        // Most receivers list in order, so the search seldom has to run.
        let next = self.last_found.get() + 1;
        let found = match self.satellites.get(next) {
            Some(satellite) if satellite.id == id => Ok(next),
            // One integer compares without branches.
            _ => self.satellites.binary_search_by_key(&key(id), |satellite| key(satellite.id)),
        };
        found.inspect(|index| self.last_found.set(*index))
    }

    fn entry(&mut self, id: SatId, clock: Duration) -> Option<&mut Satellite> {
        match self.find(id) {
            Ok(index) => Some(&mut self.satellites[index]),
            Err(_) if self.satellites.len() >= MAX_SATELLITES => None,
            Err(index) => Some(self.satellites.insert_mut(index, Satellite::new(id, clock))),
        }
    }

    pub(super) fn add(&mut self, report: &Report, epoch: u64, clock: Duration) {
        let still_comes = |(at, gap): (Duration, Option<Duration>)| {
            clock.saturating_sub(at) < gap.map_or(Duration::from_secs(6), |gap| gap * 5 / 2)
        };
        if report.sky_is_fallback && self.last_full_detail.is_some_and(still_comes) {
            return;
        }
        if report.usage != Usage::Untold {
            self.add_usage(report, epoch, clock);
        }
        let Some(part) = report.sky_part else { return };
        if !report.sky_is_fallback && self.last_full_detail.is_none_or(|(at, _)| at != clock) {
            self.last_full_detail = Some((clock, self.last_full_detail.map(|(at, _)| clock.saturating_sub(at))));
        }
        if let Some((_, at)) = self.last_list.replace((epoch, clock)).filter(|(last, _)| *last != epoch) {
            self.gaps = [clock.saturating_sub(at), self.gaps[0]];
        }
        self.follow_run(part, epoch);
        for sighting in &report.sightings {
            self.sight(sighting, part.group, epoch, clock);
        }
    }

    fn add_usage(&mut self, report: &Report, epoch: u64, clock: Duration) {
        if self.usage_epoch != epoch || self.usage_is_fallback && !report.sky_is_fallback {
            self.used.clear();
            self.unplaced.clear();
        }
        (self.usage_epoch, self.usage_seen, self.usage_is_fallback) = (epoch, clock, report.sky_is_fallback);
        match report.usage {
            Usage::Numbers if self.unplaced.len() < MAX_RUNS => {
                self.unplaced.push(report.used.iter().map(|id| id.number).collect())
            }
            Usage::Satellites if self.used.len() < MAX_SATELLITES => self.used.extend(&report.used),
            _ => {}
        }
    }

    fn follow_run(&mut self, part: SkyPart, epoch: u64) {
        let found = self.runs.iter().position(|run| run.group == part.group).map(|index| self.runs.swap_remove(index));
        let mut run = match found {
            _ if part.index == 1 => {
                Run { group: part.group, first_epoch: epoch, next: 1, total: part.total, signals: 0 }
            }
            Some(run) if run.next == part.index => run,
            _ => return,
        };
        run.signals |= part.signals;
        run.next = run.next.saturating_add(1);
        let list = if run.total == Some(part.index) { &mut self.whole_runs } else { &mut self.runs };
        if list.len() < MAX_RUNS {
            list.push(run);
        }
    }

    fn sight(&mut self, sighting: &Sighting, group: u16, epoch: u64, clock: Duration) {
        let Some(satellite) = self.entry(sighting.id, clock) else { return };
        satellite.seen = clock;
        satellite.tracking = sighting.tracking.or(satellite.tracking);
        if sighting.elevation.is_some() || sighting.azimuth.is_some() {
            (satellite.elevation, satellite.azimuth, satellite.placed) = (sighting.elevation, sighting.azimuth, clock);
        }
        let heard = Heard { signal: sighting.signal, cn0: sighting.cn0, group, epoch, seen: clock };
        match satellite.signals.binary_search_by_key(&heard.signal, |known| known.signal) {
            // Some receivers list a satellite twice, once as unheard.
            Ok(index) if satellite.signals[index].epoch == epoch && heard.cn0.is_none() => {}
            Ok(index) => satellite.signals[index] = heard,
            Err(index) => satellite.signals.insert(index, heard),
        }
    }

    /// A GN list without a system id is read by its number ranges, unless it fits the satellites of another system
    /// and not those.
    fn place(&self, numbers: &[u16], taken: &[SatId]) -> System {
        let fits = |system: &System| {
            let mut ids = numbers.iter().map(|number| SatId::from_nmea(*system, *number));
            ids.clone().all(|id| self.get(id).is_some_and(|satellite| satellite.cn0().is_some()))
                && ids.any(|id| !taken.contains(&id))
        };
        [System::Gps, System::Galileo, System::BeiDou, System::Glonass, System::Qzss]
            .into_iter()
            .find(fits)
            .unwrap_or(System::Gps)
    }

    /// Numbers 201 and 202 are QZSS or BeiDou, whichever the sky has.
    fn settle_collision(&self, id: SatId) -> SatId {
        let other = SatId::new(System::BeiDou, id.number.saturating_sub(8));
        if id.system == System::Qzss && self.get(id).is_none() && self.get(other).is_some() { other } else { id }
    }

    fn mark_used(&mut self, clock: Duration) {
        let mut used = std::mem::take(&mut self.used);
        let named = used.len();
        for numbers in &self.unplaced {
            let system = self.place(numbers, &used);
            used.extend(numbers.iter().map(|number| SatId::from_nmea(system, *number)));
        }
        self.satellites.iter_mut().for_each(|satellite| satellite.used = false);
        // Where the receiver lists its sky, that list alone says who is in it.
        let has_list = self.age(clock).is_some_and(|age| age <= self.lifetime());
        if has_list {
            self.satellites.retain(|satellite| !satellite.signals.is_empty());
        }
        self.used_count = 0;
        for (index, id) in used.iter().enumerate() {
            let id = self.settle_collision(*id);
            let is_new = match self.find(id) {
                Ok(place) => !std::mem::replace(&mut self.satellites[place].used, true),
                Err(_) if has_list => !used[..index].contains(&id),
                Err(_) => self.entry(id, clock).map(|satellite| satellite.used = true).is_some(),
            };
            self.used_count += u16::from(is_new);
        }
        used.truncate(named);
        self.used = used;
    }

    /// Applies what the epoch has said so far: who is used, and who has gone.
    pub(super) fn commit(&mut self, epoch: u64, clock: Duration, lost_fix: bool) {
        let (lifetime, lag) = (self.lifetime(), self.interval().map_or(Duration::MAX, |gap| gap * 5 / 2));
        let usage_expired = self.usage_epoch != epoch && (lost_fix || clock.saturating_sub(self.usage_seen) > lifetime);
        for satellite in &mut self.satellites {
            let is_unlisted = |heard: &Heard| {
                let omits = |run: &Run| {
                    run.group == heard.group && run.signals & heard.signal.bit() != 0 && heard.epoch < run.first_epoch
                };
                heard.epoch != epoch && self.whole_runs.iter().any(omits)
            };
            let seen = satellite.seen;
            let is_old = |at: Duration| clock.saturating_sub(at) > lifetime || seen.saturating_sub(at) > lag;
            satellite.signals.retain(|heard| !is_old(heard.seen) && !is_unlisted(heard));
            if satellite.signals.is_empty() || is_old(satellite.placed) {
                (satellite.elevation, satellite.azimuth) = (None, None);
            }
            satellite.used &= !usage_expired;
        }
        self.tells_usage = self.usage_epoch == epoch || self.tells_usage && !usage_expired;
        self.whole_runs.clear();
        if self.usage_epoch == epoch {
            self.mark_used(clock);
        }
        self.satellites.retain(|satellite| !satellite.signals.is_empty() || satellite.used);
    }
}
