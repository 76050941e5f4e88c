//! How much a talker has shown that it tells. Of several talkers, the richest gives the fix.

use std::ops::BitOr;

use crate::protocol::report::{Report, Role, Usage};

#[derive(Clone, Copy, Debug, Default)]
pub struct Richness {
    has_had_fix: bool,
    height: bool,
    pub sky: bool,
    satellites_used: bool,
    date: bool,
    fractions: bool,
    /// It has a receiver's own talker, so it is likely the source of what the others repeat.
    is_gnss: bool,
}

impl Richness {
    #[inline]
    pub fn of(report: &Report) -> Self {
        Self {
            has_had_fix: report.solution.position.is_some(),
            height: report.solution.alt_msl.or(report.solution.alt_hae).is_some(),
            sky: report.sky_part.is_some(),
            satellites_used: report.usage != Usage::Untold,
            date: report.stamp.date.is_some(),
            fractions: report.role == Role::Position && report.stamp.has_time() && !report.stamp.whole_seconds,
            is_gnss: report.talker.is_none_or(|talker| talker.is_gnss()),
        }
    }

    /// Any one position sentence of a receiver outweighs a repeater's GGA and RMC, so that it wins at once.
    pub fn score(self) -> u8 {
        let weights = [
            (self.has_had_fix, 100),
            (self.height, 4),
            (self.sky, 4),
            (self.is_gnss, 3),
            (self.fractions, 3),
            (self.satellites_used, 2),
            (self.date, 2),
        ];
        weights.into_iter().filter(|(has, _)| *has).map(|(_, weight)| weight).sum()
    }
}

impl BitOr for Richness {
    type Output = Self;

    #[inline]
    fn bitor(self, other: Self) -> Self {
        Self {
            has_had_fix: self.has_had_fix | other.has_had_fix,
            height: self.height | other.height,
            sky: self.sky | other.sky,
            satellites_used: self.satellites_used | other.satellites_used,
            date: self.date | other.date,
            fractions: self.fractions | other.fractions,
            is_gnss: self.is_gnss | other.is_gnss,
        }
    }
}
