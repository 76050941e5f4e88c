//! The satellites that a simulated receiver sees: circular orbits over a turning earth, and a building to the
//! north-west.

use std::f64::consts::TAU;
use std::sync::OnceLock;

use libm::{atan2, cos, hypot, sin, sincos};

use super::systems::Systems;
use super::{Fault, Setup, Wall};

const EARTH_KM: f64 = 6371.0;
const SIDEREAL_DAY: f64 = 86_164.0;
/// The weakest signal that is used.
const USABLE_CN0: u8 = 30;

struct Constellation {
    letter: char,
    first: u8,
    count: u8,
    planes: u8,
    /// Degrees.
    tilt: f64,
    /// Kilometres.
    radius: f64,
    /// Seconds.
    period: f64,
}

#[rustfmt::skip]
const CONSTELLATIONS: [Constellation; 5] = [
    Constellation { letter: 'G', first: 1, count: 30, planes: 6, tilt: 55.0, radius: 26_560.0, period: 43_082.0 },
    Constellation { letter: 'R', first: 1, count: 24, planes: 3, tilt: 64.8, radius: 25_510.0, period: 40_544.0 },
    Constellation { letter: 'E', first: 1, count: 24, planes: 3, tilt: 56.0, radius: 29_600.0, period: 50_680.0 },
    Constellation { letter: 'C', first: 19, count: 27, planes: 3, tilt: 55.0, radius: 27_906.0, period: 46_400.0 },
    Constellation { letter: 'S', first: 23, count: 5, planes: 1, tilt: 0.0, radius: 42_164.0, period: SIDEREAL_DAY },
];

#[derive(Clone, Copy)]
pub struct Satellite {
    pub system: char,
    pub number: u8,
    pub elevation: f64,
    pub azimuth: f64,
    /// Kilometres.
    pub range: f64,
    /// 0 where it is not heard.
    pub cn0: u8,
    pub used: bool,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Reception {
    Clear,
    /// Four or five are strong enough.
    Marginal,
    /// Three are heard, and none is strong enough.
    Weak,
    /// They are listed, but not heard.
    Unheard,
    /// None is listed.
    #[default]
    Empty,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Interference {
    #[default]
    None,
    Jammed,
    Spoofed,
}

impl Interference {
    /// Each comes and goes, and they take turns.
    pub fn at(second: u64, setup: &Setup) -> Self {
        match second % 50 {
            5..25 if setup.has(Fault::Jammed) => Self::Jammed,
            25..45 if setup.has(Fault::Jammed) && setup.has(Fault::Spoofed) => Self::Spoofed,
            5..25 if setup.has(Fault::Spoofed) => Self::Spoofed,
            _ => Self::None,
        }
    }
}

/// All that a sky depends on. While it stays the same, so does the sky.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct View {
    pub second: u64,
    pub systems: Systems,
    pub mask: f64,
    /// Of the way from a restart to the first fix.
    pub tenths: u8,
    pub reception: Reception,
    pub interference: Interference,
}

impl View {
    pub const ACQUIRED: u8 = 10;
}

#[derive(Clone, Copy)]
pub struct Dilution {
    pub horizontal: f64,
    pub vertical: f64,
}

#[derive(Default)]
pub struct Sky {
    pub view: View,
    pub satellites: Vec<Satellite>,
    /// Nothing where they give no fix.
    pub dilution: Option<Dilution>,
    /// Its GSA and its GSV sentences, once they have been written.
    pub used_lists: OnceLock<Vec<String>>,
    pub sky_lists: OnceLock<Vec<String>>,
}

/// Between -1 and 1, smooth in time, and different for each seed.
pub fn wander(seconds: f64, seed: f64) -> f64 {
    [(0.5, 0.013), (0.3, 0.071), (0.2, 0.37)]
        .iter()
        .map(|(size, pace)| size * sin(seconds * pace * (1.0 + seed % 0.37) + seed * 7.0))
        .sum()
}

impl Constellation {
    fn add_visible(&self, setup: &Setup, seconds: f64, satellites: &mut Vec<Satellite>) {
        let ((sin_lat, cos_lat), lon) = (sincos(setup.position.lat.to_radians()), setup.position.lon.to_radians());
        let (sin_tilt, cos_tilt) = sincos(self.tilt.to_radians());
        let phase = if self.letter == 'S' { 0.2 } else { self.radius };
        let node = |plane| TAU * (f64::from(plane) / f64::from(self.planes) - seconds / SIDEREAL_DAY) - lon + phase;
        let nodes: Vec<_> = (0..self.planes).map(|plane| sincos(node(plane))).collect();
        for slot in 0..self.count {
            let (sin_node, cos_node) = nodes[usize::from(slot % self.planes)];
            let (sin_along, cos_along) =
                sincos(TAU * (f64::from(slot) / f64::from(self.count) + seconds / self.period));
            let (flat, z) = (sin_along * cos_tilt, sin_along * sin_tilt);
            let (x, east) = (cos_along * cos_node - flat * sin_node, cos_along * sin_node + flat * cos_node);
            let (north, up) = (z * cos_lat - x * sin_lat, x * cos_lat + z * sin_lat - EARTH_KM / self.radius);
            let elevation = if up > 0.0 { atan2(up, hypot(east, north)).to_degrees() } else { 0.0 };
            if elevation > 1.0 {
                let (system, number) = (self.letter, self.first + slot);
                let azimuth = atan2(east, north).to_degrees().rem_euclid(360.0);
                let range = hypot(hypot(east, north), up) * self.radius;
                satellites.push(Satellite { system, number, elevation, azimuth, range, cn0: 0, used: false });
            }
        }
    }
}

fn listen(it: &mut Satellite, view: View, wall: Option<&Wall>) {
    let seed = f64::from(it.number) * 1.31 + f64::from(it.system as u8);
    let shade = match wall {
        Some(wall) if wall.hides(it.azimuth, it.elevation) => 40.0,
        None if (285.0..345.0).contains(&it.azimuth) && it.elevation < 40.0 => 15.0,
        _ => 0.0,
    };
    let flicker = 2.5 * wander(view.second as f64 * 3.0, seed);
    let cn0 = 31.0 + 16.0 * sin(it.elevation.to_radians()).sqrt() + flicker + sin(seed) * 2.0 - shade;
    let cn0 = match view.interference {
        Interference::None => cn0,
        Interference::Jammed => cn0 - 9.0,
        Interference::Spoofed => 49.0 + flicker / 3.0,
    };
    let is_heard = cn0 > 22.0 && it.elevation > 4.0 && seed.fract() * 10.0 < f64::from(view.tenths);
    it.cn0 = if is_heard { cn0 as u8 } else { 0 };
    it.used = view.tenths >= View::ACQUIRED && it.cn0 >= USABLE_CN0 && it.elevation >= view.mask && it.system != 'S';
}

/// Leaves so many of those that `counts`, picked evenly from the list, and silences all others.
fn thin_out(satellites: &mut [Satellite], wanted: usize, counts: impl Fn(&Satellite) -> bool) {
    let (total, mut rank) = (satellites.iter().filter(|it| counts(it)).count(), 0);
    for it in satellites {
        let is_left = counts(it) && rank * wanted % total < wanted;
        rank += usize::from(counts(it));
        if !is_left {
            (it.cn0, it.used) = (0, false);
        }
    }
}

/// From the inverse of the geometry's normal matrix.
fn dilution(satellites: &[Satellite]) -> Option<Dilution> {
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
    Some(Dilution {
        horizontal: (matrix[0][4] + matrix[1][5]).sqrt().min(99.0),
        vertical: matrix[2][6].sqrt().min(99.0),
    })
}

impl Sky {
    pub fn new(view: View, setup: &Setup, channels: usize) -> Self {
        let seconds = setup.start.and_utc().timestamp() as f64 + view.second as f64 * setup.sky_speed;
        let mut satellites = Vec::with_capacity(48);
        for constellation in CONSTELLATIONS.iter().filter(|it| view.systems.has(it.letter)) {
            constellation.add_visible(setup, seconds, &mut satellites);
        }
        satellites.truncate(channels);
        let wall = Wall::of(setup);
        satellites.iter_mut().for_each(|it| listen(it, view, wall));
        match view.reception {
            Reception::Clear => {}
            Reception::Marginal => {
                let wanted = 4 + usize::from(!(view.second / 7).is_multiple_of(3));
                thin_out(&mut satellites, wanted, |it| if view.tenths < View::ACQUIRED { it.cn0 > 0 } else { it.used });
                satellites.iter_mut().filter(|it| it.used).for_each(|it| it.cn0 = USABLE_CN0 + it.cn0 / 12);
            }
            Reception::Weak => {
                thin_out(&mut satellites, 3, |it| it.cn0 > 0);
                satellites.iter_mut().for_each(|it| (it.cn0, it.used) = (it.cn0 / 2, false));
            }
            Reception::Unheard => thin_out(&mut satellites, 0, |_| false),
            Reception::Empty => satellites.clear(),
        }
        let dilution = dilution(&satellites);
        satellites.iter_mut().for_each(|it| it.used &= dilution.is_some());
        Self { view, satellites, dilution, ..Self::default() }
    }
}
