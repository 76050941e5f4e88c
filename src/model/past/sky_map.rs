//! Where satellites have been, and how well each direction is heard.

use std::collections::VecDeque;
use std::time::Duration;

use crate::gnss::{SatId, Tenths};
use crate::model::sky::Sky;

const SECTORS: usize = 24;
const RINGS: usize = 6;
/// Some three hours of a full sky.
const MAX_TRAIL: usize = 6000;

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct TrailPoint {
    pub id: SatId,
    pub azimuth: Tenths,
    pub elevation: Tenths,
}

#[derive(Clone, Copy, Debug, Default, serde::Serialize, serde::Deserialize)]
pub struct Mean {
    sum: f32,
    count: u32,
}

impl Mean {
    fn add(&mut self, value: f64) {
        // Halving both keeps the mean, and keeps new values from drowning in rounding.
        if self.count >= 1 << 16 {
            *self = Self { sum: self.sum / 2.0, count: self.count / 2 };
        }
        *self = Self { sum: self.sum + value as f32, count: self.count + 1 };
    }

    pub fn value(self) -> Option<f32> {
        (self.count > 0).then(|| self.sum / self.count as f32)
    }
}

#[derive(Clone, Copy, Debug, Default, serde::Serialize, serde::Deserialize)]
pub struct Patch {
    pub cn0: Mean,
    /// A satellite has stood there, heard or not.
    pub visited: bool,
}

#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
pub struct SkyMap {
    pub trail: VecDeque<TrailPoint>,
    patches: [[Patch; SECTORS]; RINGS],
    /// In the order of their ids.
    last_points: Vec<TrailPoint>,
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
        if self.last_second == second {
            return;
        }
        self.last_second = second;
        let last_points = std::mem::replace(&mut self.last_points, Vec::with_capacity(sky.satellites().len()));
        let mut last_points = last_points.iter().peekable();
        // With nothing heard anywhere, no direction is to blame.
        let hears = sky.tracked() > 0;
        for satellite in sky.satellites() {
            let (Some(azimuth), Some(elevation @ Tenths(0..))) = (satellite.azimuth, satellite.elevation) else {
                continue;
            };
            let (ring, sector) = place(azimuth.value(), elevation.value());
            let patch = &mut self.patches[ring][sector];
            patch.visited |= hears;
            satellite.cn0().into_iter().for_each(|cn0| patch.cn0.add(cn0.value()));
            let point = TrailPoint { id: satellite.id, azimuth, elevation };
            self.last_points.push(point);
            while last_points.next_if(|last| last.id < point.id).is_some() {}
            if last_points.peek() != Some(&&point) {
                if self.trail.len() >= MAX_TRAIL {
                    self.trail.pop_front();
                }
                self.trail.push_back(point);
            }
        }
    }
}
