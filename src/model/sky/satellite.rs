//! One satellite, with each of its signals and when it was last listed.

use std::time::Duration;

use crate::gnss::{Band, SatId, Signal, Tenths};
use crate::protocol::report::Sighting;

#[derive(Clone, Debug)]
pub struct Satellite {
    pub id: SatId,
    pub elevation: Option<Tenths>,
    pub azimuth: Option<Tenths>,
    pub used: bool,
    pub tracking: Option<&'static str>,
    /// In the order of their ids. Empty for a satellite that is known only from being used.
    pub signals: Vec<Heard>,
    pub(super) seen: Duration,
    pub(super) placed: Duration,
}

#[derive(Clone, Copy, Debug)]
pub struct Heard {
    pub signal: Signal,
    pub cn0: Option<Tenths>,
    pub(super) group: u16,
    pub(super) epoch: u64,
    pub(super) seen: Duration,
}

impl Satellite {
    pub(super) fn new(id: SatId, clock: Duration) -> Self {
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

    #[inline]
    pub(super) fn sight(&mut self, sighting: &Sighting, group: u16, epoch: u64, clock: Duration) {
        self.seen = clock;
        self.tracking = sighting.tracking.or(self.tracking);
        if sighting.elevation.is_some() || sighting.azimuth.is_some() {
            (self.elevation, self.azimuth, self.placed) = (sighting.elevation, sighting.azimuth, clock);
        }
        let heard = Heard { signal: sighting.signal, cn0: sighting.cn0, group, epoch, seen: clock };
        match self.signals.iter_mut().find(|known| known.signal == heard.signal) {
            // Some receivers list a satellite twice, once as unheard.
            Some(known) if known.epoch == epoch && heard.cn0.is_none() => {}
            Some(known) => *known = heard,
            None => self.signals.insert(self.signals.partition_point(|known| known.signal < heard.signal), heard),
        }
    }

    /// Whether all that is known of it has come just now, as is usual.
    #[inline]
    pub(super) fn is_all_of(&self, epoch: u64, clock: Duration) -> bool {
        let is_new = |heard: &Heard| heard.epoch == epoch && heard.seen == clock;
        self.placed == clock && !self.signals.is_empty() && self.signals.iter().all(is_new)
    }

    /// Of its strongest signal.
    #[inline]
    pub fn cn0(&self) -> Option<Tenths> {
        self.signals.iter().filter_map(|heard| heard.cn0).max()
    }

    pub fn cn0_on(&self, band: Band) -> Option<Tenths> {
        let on_band = self.signals.iter().filter(|heard| heard.signal.band(self.id.system) == Some(band));
        on_band.filter_map(|heard| heard.cn0).max()
    }

    /// One that is used is heard, even if its level is not told.
    pub fn is_tracked(&self) -> bool {
        self.used || self.cn0().is_some()
    }

    /// Azimuth and elevation, in degrees.
    pub fn direction(&self) -> Option<(f64, f64)> {
        Some((self.azimuth?.value(), self.elevation?.value()))
    }

    pub fn named_signals(&self) -> impl Iterator<Item = (&'static str, Option<Tenths>)> {
        self.signals.iter().filter_map(|heard| Some((heard.signal.name(self.id.system)?, heard.cn0)))
    }
}
