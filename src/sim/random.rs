//! Seeded chance. Each use has a stream of its own, so that one fault does not shift the times of another.

use std::ops::RangeInclusive;
use std::time::Duration;

#[derive(Clone, Copy)]
pub enum Stream {
    Wire,
    Bursts,
    Plug,
    Lapses,
    Timing,
    Night,
}

pub struct Random(u32);

impl Random {
    pub fn new(seed: u64, stream: Stream) -> Self {
        // Neighbouring seeds must not begin alike.
        let stir = |value: u64, factor: u64| (value ^ value >> 31).wrapping_mul(factor);
        let start = seed.wrapping_add((stream as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15));
        let mixed = stir(stir(start, 0xBF58_476D_1CE4_E5B9), 0x94D0_49BB_1331_11EB);
        Self((0x2545_F491 ^ (mixed >> 32) as u32).max(1))
    }

    pub fn below(&mut self, limit: usize) -> usize {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 17;
        self.0 ^= self.0 << 5;
        self.0 as usize % limit.max(1)
    }

    pub fn percent(&mut self, chance: usize) -> bool {
        self.below(100) < chance
    }

    pub fn millis(&mut self, range: RangeInclusive<usize>) -> Duration {
        Duration::from_millis((range.start() + self.below(range.end() - range.start() + 1)) as u64)
    }
}
