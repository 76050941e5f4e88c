//! What this receiver adds to the numbers of BeiDou satellites.
//!
//! Makers add 100, 120 (SiRF) or 140 (SinoGNSS), and their ranges overlap. Each number that the receiver shows rules
//! out the offsets that cannot give it. While two are left and the family does not decide, a number stays unknown.

use std::ops::RangeInclusive;

use crate::gnss::{SatId, System};

/// The numbers that each offset gives; the first of each is C01.
const RANGES: [RangeInclusive<u16>; 3] = [101..=163, 121..=157, 141..=203];
/// Adding 120 is known only up to C37, so beyond that it is the reading of last resort.
const LAST_RESORT: RangeInclusive<u16> = 121..=183;
/// From 201 on, adding 200 is far more usual, so those prove nothing.
const TELLING: RangeInclusive<u16> = 101..=200;

#[derive(Clone, Debug, Default)]
pub struct Numbering {
    is_ruled_out: [bool; RANGES.len()],
    rules_out_last_resort: bool,
    /// One bit for each telling number that has come as BeiDou's.
    shown: u128,
    pub family_offset: Option<u16>,
}

impl Numbering {
    /// Takes a number that the receiver has given as BeiDou's.
    pub fn note(&mut self, number: u16) {
        if !TELLING.contains(&number) {
            return;
        }
        self.shown |= 1 << (number - TELLING.start());
        let misfits = RANGES.map(|range| !range.contains(&number));
        let so_far = std::array::from_fn(|index| self.is_ruled_out[index] || misfits[index]);
        self.rules_out_last_resort |= !LAST_RESORT.contains(&number);
        self.is_ruled_out = so_far;
        // Where nothing fits any more, this is another receiver.
        if so_far == [true; RANGES.len()] && self.rules_out_last_resort {
            (self.is_ruled_out, self.rules_out_last_resort) = (misfits, !LAST_RESORT.contains(&number));
        }
    }

    fn offset(&self) -> Option<u16> {
        if self.is_ruled_out == [true; RANGES.len()] {
            return Some(LAST_RESORT.start() - 1);
        }
        let fitting = RANGES.iter().zip(self.is_ruled_out).filter(|(_, is_ruled_out)| !is_ruled_out);
        let mut offsets = fitting.map(|(range, _)| range.start() - 1);
        let by_family = offsets.clone().find(|offset| Some(*offset) == self.family_offset);
        by_family.or(offsets.next().filter(|_| offsets.next().is_none()))
    }

    /// The satellite behind an NMEA number of this system.
    #[inline]
    pub fn read(&self, system: System, number: u16) -> SatId {
        if system != System::BeiDou || !(101..=203).contains(&number) {
            return SatId::from_nmea(system, number);
        }
        match self.offset().and_then(|offset| number.checked_sub(offset)) {
            Some(own @ 1..=63) => SatId::new(system, own),
            _ => SatId::from_nmea(system, number),
        }
    }

    /// What a satellite that had to be listed as unknown has turned out to be.
    pub fn identify(&self, id: SatId) -> Option<SatId> {
        let was_shown = id.system == System::Unknown
            && TELLING.contains(&id.number)
            && self.shown >> (id.number - TELLING.start()) & 1 == 1;
        was_shown.then(|| self.read(System::BeiDou, id.number)).filter(|known| *known != id)
    }
}
