//! The positions of the last hour, and how they spread.

use std::collections::VecDeque;
use std::time::Duration;

use libm::hypot;

use crate::gnss::Position;
use crate::gnss::geodesy::{self, wrap};
use crate::model::Epoch;

const MAX_POINTS: usize = 3600;

#[derive(Clone, Copy, Debug, serde::Serialize, serde::Deserialize)]
struct Point {
    position: Position,
    alt_msl: Option<f32>,
    alt_hae: Option<f32>,
    speed: f32,
}

/// One point a second, at most.
#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
pub struct Scatter {
    points: VecDeque<Point>,
    last_second: Option<u64>,
}

/// Metres, about the mean.
#[derive(Clone, Debug)]
pub struct Spread {
    pub mean: Position,
    /// East and north, oldest first.
    pub offsets: Vec<(f64, f64)>,
    /// The radii that hold half and 95% of the points, and all.
    pub cep50: f64,
    pub r95: f64,
    pub farthest: f64,
    pub heights: Option<Heights>,
    /// The points are a track, and their spread is no measure of error.
    pub is_moving: bool,
    pub distance: f64,
}

#[derive(Clone, Debug)]
pub struct Heights {
    /// `MSL` or `HAE`. The two differ by tens of metres, so they are never mixed.
    pub reference: &'static str,
    pub mean: f64,
    pub deviation: f64,
    pub range: f64,
}

impl Scatter {
    pub(super) fn is_sound(&self) -> bool {
        self.points.iter().all(|point| Position::new(point.position.lat, point.position.lon).is_some())
    }

    pub(super) fn add(&mut self, epoch: &Epoch, clock: Duration) {
        let solution = &epoch.solution;
        let Some(position) = solution.position.filter(|_| self.last_second != Some(clock.as_secs())) else { return };
        self.last_second = Some(clock.as_secs());
        if self.points.len() >= MAX_POINTS {
            self.points.pop_front();
        }
        let [alt_msl, alt_hae] = [solution.alt_msl, solution.alt_hae].map(|height| height.map(|height| height as f32));
        self.points.push_back(Point { position, alt_msl, alt_hae, speed: solution.speed.unwrap_or(0.0) as f32 });
    }

    pub fn clear(&mut self) {
        self.points.clear();
    }

    pub fn spread(&self) -> Option<Spread> {
        let (first, count) = (self.points.front()?.position, self.points.len() as f64);
        // Longitudes are summed as differences, so that the date line does not tear the mean.
        let mean = Position {
            lat: self.points.iter().map(|point| point.position.lat).sum::<f64>() / count,
            lon: wrap(
                first.lon + self.points.iter().map(|point| wrap(point.position.lon - first.lon)).sum::<f64>() / count,
            ),
        };
        let offsets: Vec<_> = self.points.iter().map(|point| geodesy::offset(mean, point.position)).collect();
        let mut radii: Vec<f64> = offsets.iter().map(|(east, north)| hypot(*east, *north)).collect();
        radii.sort_unstable_by(f64::total_cmp);
        let holding = |share: f64| radii[(share * count).ceil() as usize - 1];
        let fast = self.points.iter().filter(|point| point.speed > 1.0).count();
        Some(Spread {
            mean,
            cep50: holding(0.5),
            r95: holding(0.95),
            farthest: holding(1.0),
            heights: self.heights("MSL", |point| point.alt_msl).or_else(|| self.heights("HAE", |point| point.alt_hae)),
            is_moving: fast * 5 > self.points.len() || holding(1.0) > 100.0,
            distance: offsets.windows(2).map(|pair| hypot(pair[1].0 - pair[0].0, pair[1].1 - pair[0].1)).sum(),
            offsets,
        })
    }

    fn heights(&self, reference: &'static str, of: fn(&Point) -> Option<f32>) -> Option<Heights> {
        let heights = || self.points.iter().filter_map(of).map(f64::from);
        let range = heights().reduce(f64::max)? - heights().reduce(f64::min)?;
        let count = heights().count() as f64;
        let mean = heights().sum::<f64>() / count;
        Some(Heights {
            reference,
            mean,
            deviation: (heights().map(|height| (height - mean).powi(2)).sum::<f64>() / count).sqrt(),
            range,
        })
    }
}
