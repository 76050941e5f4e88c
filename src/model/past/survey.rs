//! Sums over the whole span, however long, in bounded memory: for a report, which must not forget the first hour.

use std::collections::VecDeque;
use std::time::Duration;

use libm::hypot;

use super::Taken;
use super::history::{Sample, Worst};
use crate::gnss::{Position, Quality, System, geodesy};
use crate::model::Epoch;
use crate::model::sky::Sky;

const MAX_SAMPLES: usize = 2048;
/// The spread is that of so many fixes, drawn evenly from all.
const MAX_POINTS: usize = 50_000;
const LOOK_EVERY: Duration = Duration::from_secs(5);
/// It has moved if the means of its minutes lie further apart than this, in metres...
const FAR: f64 = 100.0;
/// ...or if one fix in five is faster than this, in metres a second.
const FAST: f64 = 1.0;

#[derive(Clone, Copy, Debug, Default)]
struct Sum {
    total: f64,
    count: u64,
}

impl Sum {
    fn add(&mut self, value: Option<f64>) {
        self.total += value.unwrap_or(0.0);
        self.count += u64::from(value.is_some());
    }

    fn mean(self) -> Option<f64> {
        (self.count > 0).then(|| self.total / self.count as f64)
    }
}

/// East and north.
#[derive(Clone, Copy, Debug, Default)]
struct Offsets([Sum; 2]);

impl Offsets {
    fn add(&mut self, (east, north): (f64, f64)) {
        self.0[0].add(Some(east));
        self.0[1].add(Some(north));
    }

    fn mean(self) -> Option<(f64, f64)> {
        self.0[0].mean().zip(self.0[1].mean())
    }
}

/// The corners of the box around some points.
#[derive(Clone, Copy, Debug)]
struct Extent {
    least: (f64, f64),
    most: (f64, f64),
}

impl Extent {
    fn with(extent: Option<Self>, point: (f64, f64)) -> Self {
        let Self { least, most } = extent.unwrap_or(Self { least: point, most: point });
        Self { least: (least.0.min(point.0), least.1.min(point.1)), most: (most.0.max(point.0), most.1.max(point.1)) }
    }
}

/// Where a receiver has stood. The radii hold half and 95% of the fixes, in metres.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    pub position: Position,
    pub alt_msl: Option<f64>,
    pub alt_hae: Option<f64>,
    pub cep50: f64,
    pub r95: f64,
}

#[derive(Clone, Copy, Debug)]
pub enum Whereabouts {
    Unknown,
    Moved,
    At(Site),
}

#[derive(Clone, Debug, Default)]
struct Positions {
    first: Option<Position>,
    /// From the first, in degrees.
    degrees: Offsets,
    /// The same in metres, as are the rest.
    metres: Offsets,
    points: Vec<(f32, f32)>,
    alt_msl: Sum,
    alt_hae: Sum,
    fast: u64,
    minute: u64,
    in_minute: Offsets,
    minutes: Option<Extent>,
}

impl Positions {
    fn add(&mut self, epoch: &Epoch, at: Duration) {
        let solution = &epoch.solution;
        let Some(position) = solution.position.filter(|_| solution.quality != Some(Quality::Estimated)) else { return };
        let first = *self.first.get_or_insert(position);
        let offset = geodesy::offset(first, position);
        self.degrees.add((geodesy::wrap(position.lon - first.lon), position.lat - first.lat));
        self.metres.add(offset);
        self.alt_msl.add(solution.alt_msl);
        self.alt_hae.add(solution.alt_hae);
        self.fast += u64::from(solution.speed > Some(FAST));
        if self.minute != at.as_secs() / 60 {
            self.minutes = self.all_minutes();
            (self.minute, self.in_minute) = (at.as_secs() / 60, Offsets::default());
        }
        self.in_minute.add(offset);

        // Each fix so far has the same chance to be among the points; a hash of its number throws the die.
        let (point, count) = ((offset.0 as f32, offset.1 as f32), self.metres.0[0].count);
        let hash = count.wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let place = (hash ^ hash >> 31).wrapping_mul(0xBF58_476D_1CE4_E5B9) >> 8;
        if self.points.len() < MAX_POINTS {
            self.points.push(point);
        } else if let Some(replaced) = self.points.get_mut((place % count) as usize) {
            *replaced = point;
        }
    }

    /// A minute with only a few fixes may hold just the wild first ones after a start.
    fn all_minutes(&self) -> Option<Extent> {
        let mean = self.in_minute.mean().filter(|_| self.in_minute.0[0].count >= 5);
        mean.map(|mean| Extent::with(self.minutes, mean)).or(self.minutes)
    }

    fn whereabouts(&self) -> Whereabouts {
        let (Some(first), Some((lon, lat)), Some((east, north))) =
            (self.first, self.degrees.mean(), self.metres.mean())
        else {
            return Whereabouts::Unknown;
        };
        let from_mean = |point: &(f32, f32)| hypot(f64::from(point.0) - east, f64::from(point.1) - north);
        let mut radii: Vec<f64> = self.points.iter().map(from_mean).collect();
        radii.sort_unstable_by(f64::total_cmp);
        let holding = |share: f64| radii[(share * radii.len() as f64).ceil() as usize - 1];
        let range = self.all_minutes().map_or(0.0, |it| hypot(it.most.0 - it.least.0, it.most.1 - it.least.1));
        if range > FAR || holding(0.95) > FAR || self.fast * 5 > self.metres.0[0].count {
            return Whereabouts::Moved;
        }
        Whereabouts::At(Site {
            position: Position { lat: first.lat + lat, lon: geodesy::wrap(first.lon + lon) },
            alt_msl: self.alt_msl.mean(),
            alt_hae: self.alt_hae.mean(),
            cep50: holding(0.5),
            r95: holding(0.95),
        })
    }
}

/// Means over the time in which satellites were listed.
#[derive(Clone, Copy, Debug)]
pub struct Reception {
    pub system: System,
    pub tracked: f64,
    pub used: f64,
    /// Of all that were tracked, and of the strongest of each moment; in dB-Hz.
    pub mean_cn0: f64,
    pub strongest_cn0: f64,
}

#[derive(Clone, Copy, Debug)]
struct Signals {
    system: System,
    all: Sum,
    strongest: Sum,
    used: u64,
}

#[derive(Clone, Debug, Default)]
pub struct Survey {
    /// Each spans `step` seconds, which doubles whenever there are too many.
    pub samples: VecDeque<Sample>,
    doublings: u32,
    positions: Positions,
    signals: Vec<Signals>,
    looks: u64,
    next_look: Duration,
}

impl Survey {
    pub fn step(&self) -> u64 {
        1 << self.doublings
    }

    pub(super) fn add(&mut self, taken: &Taken, worst: Worst, at: Duration) {
        self.sample(Sample { second: at.as_secs(), worst });
        if self.samples.len() > MAX_SAMPLES {
            self.doublings += 1;
            std::mem::take(&mut self.samples).into_iter().for_each(|sample| self.sample(sample));
        }
        self.positions.add(taken.epoch, at);
        if taken.is_sky_new && at >= self.next_look {
            self.next_look = at + LOOK_EVERY;
            self.look(taken.sky);
        }
    }

    fn sample(&mut self, Sample { second, worst }: Sample) {
        let second = second / self.step() * self.step();
        match self.samples.back_mut().filter(|last| last.second == second) {
            Some(last) => last.worst.join(worst),
            None => self.samples.push_back(Sample { second, worst }),
        }
    }

    fn look(&mut self, sky: &Sky) {
        self.looks += 1;
        for satellites in sky.satellites().chunk_by(|one, next| one.id.system == next.id.system) {
            let system = satellites[0].id.system;
            let index = self.signals.partition_point(|signals| signals.system < system);
            if self.signals.get(index).is_none_or(|signals| signals.system != system) {
                self.signals.insert(index, Signals { system, all: Sum::default(), strongest: Sum::default(), used: 0 });
            }
            let (signals, levels) = (&mut self.signals[index], satellites.iter().filter_map(|it| it.cn0()));
            levels.clone().for_each(|cn0| signals.all.add(Some(cn0.value())));
            signals.strongest.add(levels.max().map(|cn0| cn0.value()));
            signals.used += satellites.iter().filter(|satellite| satellite.used).count() as u64;
        }
    }

    pub fn whereabouts(&self) -> Whereabouts {
        self.positions.whereabouts()
    }

    /// Of each system that was heard.
    pub fn reception(&self) -> impl Iterator<Item = Reception> {
        self.signals.iter().filter_map(|signals| {
            Some(Reception {
                system: signals.system,
                tracked: signals.all.count as f64 / self.looks as f64,
                used: signals.used as f64 / self.looks as f64,
                mean_cn0: signals.all.mean()?,
                strongest_cn0: signals.strongest.mean()?,
            })
        })
    }
}
