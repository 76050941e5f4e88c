//! Signal level, satellites and DOP over time. Each interval keeps its worst value, so that one bad second shows in a day.
//!
//! Each epoch is added to the newest sample of every tier, so memory stays the same however long it runs.

use std::collections::VecDeque;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::Taken;
use crate::gnss::{Fix, Quality};
use crate::model::Epoch;

/// The seconds that one sample spans in each tier: 12 minutes, 2 hours and a day in all.
pub const STEPS: [u64; 3] = [1, 10, 120];
pub const SAMPLES: usize = 720;

/// The worst of each value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Worst {
    /// The mean C/N0 of the four strongest.
    pub level: Option<u8>,
    pub used: Option<u8>,
    /// In hundredths.
    pub dop: Option<u16>,
    pub grade: Option<Grade>,
    /// In seconds.
    pub correction_age: Option<u8>,
    /// A jammer drives the gain down, and the other two up.
    pub gain: Option<u8>,
    pub noise: Option<u16>,
    pub jamming_level: Option<u8>,
}

/// How near a fix has come to RTK's precision.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Grade {
    NoFix,
    Plain,
    Corrected,
    Float,
    Fixed,
}

impl Grade {
    /// A base at its fixed position needs no corrections, and counts as plain.
    pub fn of(epoch: &Epoch) -> Self {
        match epoch.solution.quality {
            _ if epoch.fix == Fix::None => Self::NoFix,
            Some(Quality::RtkFixed) => Self::Fixed,
            Some(Quality::RtkFloat) => Self::Float,
            Some(Quality::Dgnss) => Self::Corrected,
            _ => Self::Plain,
        }
    }
}

impl Worst {
    pub(super) fn of(Taken { epoch, level, front_end, .. }: &Taken) -> Self {
        let lacks_fix = epoch.tells_fix && epoch.fix == Fix::None;
        Self {
            level: level.map(|level| level.round() as u8),
            used: if lacks_fix { Some(0) } else { epoch.solution.used.map(|used| used.min(255) as u8) },
            dop: epoch.solution.hdop.or(epoch.solution.pdop).map(|dop| (dop * 100.0).round() as u16),
            grade: epoch.tells_fix.then(|| Grade::of(epoch)),
            correction_age: epoch.solution.correction_age.map(|age| age.round() as u8),
            gain: front_end.gain,
            noise: front_end.noise,
            jamming_level: front_end.jamming_level,
        }
    }

    pub fn join(&mut self, other: Self) {
        let least = |one: Option<u8>, other: Option<u8>| one.into_iter().chain(other).min();
        *self = Self {
            level: least(self.level, other.level),
            used: least(self.used, other.used),
            dop: self.dop.max(other.dop),
            grade: self.grade.into_iter().chain(other.grade).min(),
            correction_age: self.correction_age.max(other.correction_age),
            gain: least(self.gain, other.gain),
            noise: self.noise.max(other.noise),
            jamming_level: self.jamming_level.max(other.jamming_level),
        };
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Sample {
    /// Where it starts.
    pub second: u64,
    pub worst: Worst,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct History {
    pub tiers: [VecDeque<Sample>; STEPS.len()],
    /// That of the last epoch.
    pub newest: Worst,
}

impl History {
    pub(super) fn add_newest(&mut self, at: Duration) {
        for (tier, step) in self.tiers.iter_mut().zip(STEPS) {
            let second = at.as_secs() / step * step;
            match tier.back_mut().filter(|last| last.second == second) {
                Some(last) => last.worst.join(self.newest),
                None => {
                    if tier.len() >= SAMPLES {
                        tier.pop_front();
                    }
                    tier.push_back(Sample { second, worst: self.newest });
                }
            }
        }
    }
}
