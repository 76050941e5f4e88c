//! Where satellites have been, and how well each direction is heard.

use std::collections::{HashMap, VecDeque};
use std::time::Duration;

use super::history::Mean;
use super::sky::Sky;
use crate::gnss::{SatId, Tenths};

const SECTORS: usize = 24;
const RINGS: usize = 6;
/// Some three hours of a full sky.
const MAX_TRAIL: usize = 6000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TrailPoint {
    pub id: SatId,
    pub azimuth: Tenths,
    pub elevation: Tenths,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Patch {
    pub cn0: Mean,
    /// A satellite has stood there, heard or not.
    pub visited: bool,
}

#[derive(Debug, Default)]
pub struct SkyMap {
    pub trail: VecDeque<TrailPoint>,
    patches: [[Patch; SECTORS]; RINGS],
    last_points: HashMap<SatId, TrailPoint>,
    last_second: Option<u64>,
}

fn place(azimuth: f64, elevation: f64) -> (usize, usize) {
    (((elevation / 90.0 * RINGS as f64) as usize).min(RINGS - 1), (azimuth / 360.0 * SECTORS as f64) as usize % SECTORS)
}

impl SkyMap {
    pub fn patch(&self, azimuth: f64, elevation: f64) -> Patch {
        let (ring, sector) = place(azimuth, elevation);
        self.patches[ring][sector]
    }

    pub(super) fn add(&mut self, sky: &Sky, clock: Duration) {
        let second = Some(clock.as_secs());
        if sky.age(clock) != Some(Duration::ZERO) || self.last_second == second {
            return;
        }
        self.last_second = second;
        self.last_points.retain(|id, _| sky.get(*id).is_some());
        // With nothing heard anywhere, no direction is to blame.
        let hears = sky.tracked() > 0;
        for satellite in sky.satellites() {
            let (Some(azimuth), Some(elevation @ Tenths(0..))) = (satellite.azimuth, satellite.elevation) else {
                continue;
            };
            let (ring, sector) = place(azimuth.value(), elevation.value());
            let patch = &mut self.patches[ring][sector];
            patch.visited |= hears;
            patch.cn0.add(satellite.cn0().map(Tenths::value));
            let point = TrailPoint { id: satellite.id, azimuth, elevation };
            let last = self.last_points.insert(point.id, point);
            if last != Some(point) {
                if self.trail.len() == MAX_TRAIL {
                    self.trail.pop_front();
                }
                self.trail.push_back(point);
            }
        }
    }
}
