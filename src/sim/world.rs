//! The fix that a simulated receiver makes.

use std::sync::Arc;
use std::time::Duration;

use chrono::{NaiveDate, NaiveDateTime, TimeDelta};
use libm::{cos, hypot, sin};

use super::Setup;
use super::sky::{Dilution, Satellite, Sky, wander};

pub const GEOID: f64 = 48.0;
pub const LEAP_SECONDS: i64 = 18;

#[derive(Default)]
pub struct Snapshot {
    pub utc: NaiveDateTime,
    pub knows_time: bool,
    pub has_fix: bool,
    pub is_differential: bool,
    pub lat: f64,
    pub lon: f64,
    pub height: f64,
    /// Metres a second.
    pub speed: f64,
    pub hdop: f64,
    pub vdop: f64,
    pub sky: Arc<Sky>,
}

impl Snapshot {
    pub fn new(setup: &Setup, at: Duration, sky: Arc<Sky>, knows_time: bool) -> Self {
        let seconds = at.as_secs_f64();
        let Dilution { horizontal: hdop, vertical: vdop } =
            sky.dilution.unwrap_or(Dilution { horizontal: 99.99, vertical: 99.99 });
        let metres = |seed, dop: f64| wander(seconds, seed) * dop.min(10.0) * 1.5;
        Self {
            utc: setup.start + TimeDelta::from_std(at).unwrap_or_default(),
            knows_time,
            has_fix: sky.dilution.is_some(),
            is_differential: false,
            lat: (setup.position.lat + metres(1.7, hdop) / 111_000.0).clamp(-90.0, 90.0),
            lon: (setup.position.lon + metres(4.2, hdop) / 111_000.0).clamp(-180.0, 180.0),
            height: setup.height + metres(8.9, vdop),
            speed: wander(seconds * 9.0, 2.2).abs() * 0.05,
            hdop,
            vdop,
            sky,
        }
    }

    pub fn pdop(&self) -> f64 {
        hypot(self.hdop, self.vdop).min(99.99)
    }

    pub fn used(&self) -> impl Iterator<Item = &Satellite> {
        self.sky.satellites.iter().filter(|satellite| satellite.used)
    }

    /// The full GPS week, and its milliseconds.
    pub fn gps_time(&self) -> (u32, u32) {
        let start = NaiveDateTime::from(NaiveDate::from_ymd_opt(1980, 1, 6).unwrap_or_default());
        let millis = (self.utc - start).num_milliseconds() + LEAP_SECONDS * 1000;
        ((millis / 604_800_000) as u32, (millis % 604_800_000) as u32)
    }

    pub fn ecef(&self) -> [f64; 3] {
        let (major, minor, height) = (6_378_137.0f64, 6_356_752.314_245f64, self.height + GEOID);
        let (lat, lon) = (self.lat.to_radians(), self.lon.to_radians());
        let scale = hypot(major * cos(lat), minor * sin(lat));
        let across = (major * major / scale + height) * cos(lat);
        [across * cos(lon), across * sin(lon), (minor * minor / scale + height) * sin(lat)]
    }
}
