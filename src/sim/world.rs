//! The sky and the fix that a simulated receiver sees: circular orbits over a turning earth, and a building to the
//! north-west.

use std::f64::consts::TAU;
use std::time::Duration;

use chrono::{NaiveDate, NaiveDateTime, TimeDelta};
use libm::{atan2, cos, hypot, sin};

use super::Fault;
use super::chip::Chip;

pub const GEOID: f64 = 48.0;
pub const LEAP_SECONDS: i64 = 18;
const EARTH_KM: f64 = 6371.0;
const SIDEREAL_DAY: f64 = 86_164.0;

/// RINEX letter, first number, satellites, planes, inclination in degrees, radius in km, period in seconds.
const CONSTELLATIONS: [(char, u8, u8, u8, f64, f64, f64); 5] = [
    ('G', 1, 30, 6, 55.0, 26_560.0, 43_082.0),
    ('R', 1, 24, 3, 64.8, 25_510.0, 40_544.0),
    ('E', 1, 24, 3, 56.0, 29_600.0, 50_680.0),
    ('C', 19, 27, 3, 55.0, 27_906.0, 46_400.0),
    ('S', 23, 5, 1, 0.0, 42_164.0, SIDEREAL_DAY),
];

#[derive(Clone, Copy)]
pub struct Acquisition {
    /// From the end of the boot to the first fix.
    pub span: (Duration, Duration),
    pub forgot_time: bool,
}

#[derive(Clone, Copy)]
pub struct Satellite {
    pub system: char,
    pub number: u8,
    pub elevation: f64,
    pub azimuth: f64,
    /// 0 where it is not heard.
    pub cn0: u8,
    pub used: bool,
}

pub struct Snapshot {
    pub utc: NaiveDateTime,
    pub knows_time: bool,
    pub has_fix: bool,
    pub lat: f64,
    pub lon: f64,
    pub height: f64,
    /// Metres a second.
    pub speed: f64,
    pub hdop: f64,
    pub vdop: f64,
    pub satellites: Vec<Satellite>,
}

/// Between -1 and 1, smooth in time, and different for each seed.
fn wander(seconds: f64, seed: f64) -> f64 {
    [(0.5, 0.013), (0.3, 0.071), (0.2, 0.37)]
        .iter()
        .map(|(size, pace)| size * sin(seconds * pace * (1.0 + seed % 0.37) + seed * 7.0))
        .sum()
}

fn look_at(
    chip: &Chip,
    seconds: f64,
    slot: u8,
    (system, first, count, planes, tilt, radius, period): (char, u8, u8, u8, f64, f64, f64),
) -> Satellite {
    let (lat, lon) = (chip.setup.position.lat.to_radians(), chip.setup.position.lon.to_radians());
    let phase = if system == 'S' { 0.2 } else { radius };
    let node = TAU * (f64::from(slot % planes) / f64::from(planes) - seconds / SIDEREAL_DAY) - lon + phase;
    let along = TAU * (f64::from(slot) / f64::from(count) + seconds / period);
    let (flat, tilt) = (sin(along) * cos(tilt.to_radians()), tilt.to_radians());
    let (x, east) = (cos(along) * cos(node) - flat * sin(node), cos(along) * sin(node) + flat * cos(node));
    let z = sin(along) * sin(tilt);
    let (north, up) = (z * cos(lat) - x * sin(lat), x * cos(lat) + z * sin(lat) - EARTH_KM / radius);
    let (elevation, azimuth) =
        (atan2(up, hypot(east, north)).to_degrees(), atan2(east, north).to_degrees().rem_euclid(360.0));
    Satellite { system, number: first + slot, elevation, azimuth, cn0: 0, used: false }
}

/// HDOP and VDOP, from the inverse of the geometry's normal matrix.
fn dilution(satellites: &[Satellite]) -> Option<(f64, f64)> {
    let mut matrix = [[0.0; 8]; 4];
    for satellite in satellites.iter().filter(|satellite| satellite.used) {
        let (elevation, azimuth) = (satellite.elevation.to_radians(), satellite.azimuth.to_radians());
        let sight = [cos(elevation) * sin(azimuth), cos(elevation) * cos(azimuth), sin(elevation), 1.0];
        (0..16).for_each(|cell| matrix[cell / 4][cell % 4] += sight[cell / 4] * sight[cell % 4]);
    }
    (0..4).for_each(|row| matrix[row][4 + row] = 1.0);
    for pivot in 0..4 {
        let scale = Some(matrix[pivot][pivot]).filter(|scale| *scale > 1e-4)?;
        let unit = matrix[pivot].map(|value| value / scale);
        matrix = matrix.map(|row| std::array::from_fn(|column| row[column] - row[pivot] * unit[column]));
        matrix[pivot] = unit;
    }
    Some(((matrix[0][4] + matrix[1][5]).sqrt(), matrix[2][6].sqrt()))
}

impl Snapshot {
    pub fn take(chip: &Chip, acquisition: Option<Acquisition>) -> Self {
        // A polled message repeats the last fix.
        let (setup, at) = (&chip.setup, chip.next_fix.saturating_sub(chip.period).min(chip.now));
        let seconds = at.as_secs_f64();
        let sky_time = setup.start.and_utc().timestamp() as f64 + seconds * setup.sky_speed;
        let progress =
            acquisition.map_or(1.0, |it| at.saturating_sub(it.span.0).div_duration_f64(it.span.1 - it.span.0));
        let mut satellites = Vec::new();
        for constellation in CONSTELLATIONS.into_iter().filter(|it| chip.systems.contains(it.0)) {
            satellites.extend(
                (0..constellation.2)
                    .map(|slot| look_at(chip, sky_time, slot, constellation))
                    .filter(|it| it.elevation > 1.0),
            );
        }
        satellites.truncate(chip.channels);
        for it in &mut satellites {
            let seed = f64::from(it.number) * 1.31 + f64::from(it.system as u8);
            let shade = if (285.0..345.0).contains(&it.azimuth) && it.elevation < 40.0 { 15.0 } else { 0.0 };
            let cn0 = 31.0
                + 16.0 * sin(it.elevation.to_radians()).sqrt()
                + 2.5 * wander(seconds * 3.0, seed)
                + sin(seed) * 2.0
                - shade;
            let is_heard = cn0 > 22.0 && it.elevation > 4.0 && !chip.has(Fault::NoAntenna) && seed.fract() < progress;
            it.cn0 = if is_heard { cn0 as u8 } else { 0 };
            it.used = progress >= 1.0 && it.cn0 >= 30 && it.elevation >= chip.mask && it.system != 'S';
        }
        let dops = dilution(&satellites);
        satellites.iter_mut().for_each(|it| it.used &= dops.is_some());
        let (hdop, vdop) = dops.unwrap_or((99.99, 99.99));
        let metres = |seed, dop: f64| wander(seconds, seed) * dop.min(10.0) * 1.5;
        Self {
            utc: setup.start + TimeDelta::from_std(at).unwrap_or_default(),
            knows_time: progress >= 0.5 || acquisition.is_some_and(|it| !it.forgot_time),
            has_fix: dops.is_some(),
            lat: (setup.position.lat + metres(1.7, hdop) / 111_000.0).clamp(-90.0, 90.0),
            lon: (setup.position.lon + metres(4.2, hdop) / 111_000.0).clamp(-180.0, 180.0),
            height: setup.height + metres(8.9, vdop),
            speed: wander(seconds * 9.0, 2.2).abs() * 0.05,
            hdop,
            vdop,
            satellites,
        }
    }

    pub fn pdop(&self) -> f64 {
        hypot(self.hdop, self.vdop).min(99.99)
    }

    pub fn used(&self) -> impl Iterator<Item = &Satellite> {
        self.satellites.iter().filter(|satellite| satellite.used)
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
