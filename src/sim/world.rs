//! The fix that a simulated receiver makes.

use std::sync::Arc;
use std::time::Duration;

use chrono::{NaiveDate, NaiveDateTime, TimeDelta};
use libm::{atan2, cos, hypot, sin};

use super::Setup;
use super::rtk::{Correction, Solution};
use super::sky::{Dilution, Satellite, Sky, wander};

pub const GEOID: f64 = 48.0;
pub const LEAP_SECONDS: i64 = 18;
/// The half axes of WGS 84.
const MAJOR: f64 = 6_378_137.0;
const MINOR: f64 = 6_356_752.314_245;

#[derive(Default)]
pub struct Snapshot {
    pub utc: NaiveDateTime,
    pub knows_time: bool,
    pub has_fix: bool,
    pub solution: Solution,
    pub correction: Option<Correction>,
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
            solution: Solution::Alone,
            correction: None,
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
        ecef(self.lat, self.lon, self.height + GEOID)
    }

    /// How large its errors are, against those of a fix without help.
    pub fn error_scale(&self) -> f64 {
        match self.solution {
            Solution::Alone | Solution::Differential => 1.0,
            Solution::Float => 0.15,
            Solution::Fixed | Solution::Base => 0.01,
        }
    }

    /// Shrinks its error to what its solution leaves.
    pub fn draw_to(&mut self, truth: &Setup) {
        let scale = self.error_scale();
        let drawn = |value: f64, truth: f64| truth + (value - truth) * scale;
        (self.lat, self.lon) = (drawn(self.lat, truth.position.lat), drawn(self.lon, truth.position.lon));
        (self.height, self.speed) = (drawn(self.height, truth.height), self.speed * scale);
    }

    pub fn stand_at(&mut self, ecef: [f64; 3]) {
        let [lat, lon, height] = geodetic(ecef);
        (self.lat, self.lon, self.height, self.speed, self.solution) = (lat, lon, height - GEOID, 0.0, Solution::Base);
    }
}

impl Setup {
    pub fn ecef(&self) -> [f64; 3] {
        ecef(self.position.lat, self.position.lon, self.height + GEOID)
    }
}

/// From degrees, and metres above the ellipsoid.
pub fn ecef(lat: f64, lon: f64, height: f64) -> [f64; 3] {
    let (lat, lon) = (lat.to_radians(), lon.to_radians());
    let scale = hypot(MAJOR * cos(lat), MINOR * sin(lat));
    let across = (MAJOR * MAJOR / scale + height) * cos(lat);
    [across * cos(lon), across * sin(lon), (MINOR * MINOR / scale + height) * sin(lat)]
}

/// The reverse of `ecef`, by Bowring's formula.
pub fn geodetic([x, y, z]: [f64; 3]) -> [f64; 3] {
    let (across, focus) = (hypot(x, y), MAJOR * MAJOR - MINOR * MINOR);
    let (angle, cube) = (atan2(z * MAJOR, across * MINOR), |value: f64| value * value * value);
    let lat = atan2(z + focus / MINOR * cube(sin(angle)), across - focus / MAJOR * cube(cos(angle)));
    let height = across * cos(lat) + z * sin(lat) - hypot(MAJOR * cos(lat), MINOR * sin(lat));
    [lat.to_degrees(), atan2(y, x).to_degrees(), height]
}

pub fn distance(one: [f64; 3], other: [f64; 3]) -> f64 {
    hypot(hypot(one[0] - other[0], one[1] - other[1]), one[2] - other[2])
}
