//! The simulated u-blox's time pulse: its keys, and CFG-TP5.

use std::time::Duration;

use super::keys::Values;
use super::number;
use super::profile::Profile;
use crate::sim::chip::Pulse;
use crate::sim::input::Bytes;

pub const CABLE_DELAY: u32 = 0x3005_0001;
const IS_FREQUENCY: u32 = 0x2005_0023;
const IS_LENGTH: u32 = 0x2005_0030;

/// Of a pair, the first holds without a fix and the second with one.
struct Keys {
    periods: [u32; 2],
    frequencies: [u32; 2],
    lengths: [u32; 2],
    user_delay: u32,
    is_on: u32,
    follows_gnss: u32,
    uses_locked: u32,
    is_aligned: u32,
    rises: u32,
    grid: u32,
}

impl Keys {
    /// Of pulse 1 for index 0.
    const fn of(index: u32) -> Self {
        let (item, frequency) = (0x0005_0000 + 11 * index, 0x4005_0024 + 2 * index);
        let (word, flag) = (0x4000_0000 + item, 0x1000_0000 + item);
        Self {
            periods: [word + 2, word + 3],
            frequencies: [frequency, frequency + 1],
            lengths: [word + 4, word + 5],
            user_delay: word + 6,
            is_on: flag + 7,
            follows_gnss: flag + 8,
            uses_locked: flag + 9,
            is_aligned: flag + 10,
            rises: flag + 11,
            grid: 0x2000_0000 + item + 12,
        }
    }

    /// In the order of CFG-TP5's bits.
    fn flags(&self) -> [u32; 7] {
        [self.is_on, self.follows_gnss, self.uses_locked, IS_FREQUENCY, IS_LENGTH, self.is_aligned, self.rises]
    }
}

const FIRST: Keys = Keys::of(0);

pub fn add_factory_keys(profile: &Profile, values: &mut Values) {
    let keys = Keys::of(profile.pulse_index);
    values.0.extend(keys.flags().map(|key| (key, u32::from(key != IS_FREQUENCY))));
    values.0.extend(keys.periods.map(|key| (key, 1_000_000)));
    values.0.extend(keys.frequencies.map(|key| (key, 1)));
    values.0.extend([(keys.lengths[0], 0), (keys.lengths[1], 100_000)]);
    values.0.extend([(keys.user_delay, 0), (keys.grid, 0), (CABLE_DELAY, 50)]);
}

impl Values {
    /// As it is with a fix.
    pub fn pulse(&self, profile: &Profile) -> Pulse {
        let keys = Keys::of(profile.pulse_index);
        let of_pair = |pair: [u32; 2]| self.get(pair[usize::from(self.get(keys.uses_locked) == 1)]);
        let period = match self.get(IS_FREQUENCY) {
            0 => Duration::from_micros(of_pair(keys.periods).into()),
            _ => Duration::from_secs(1).checked_div(of_pair(keys.frequencies)).unwrap_or_default(),
        };
        let length = match self.get(IS_LENGTH) {
            _ if self.get(keys.is_on) == 0 => Duration::ZERO,
            // The keys of the ratio are not simulated, so that it stays at its factory value.
            0 if profile.has_keys() => period / 10,
            0 => period.mul_f64(f64::from(of_pair(keys.lengths)) / f64::from(u32::MAX)),
            _ => Duration::from_micros(of_pair(keys.lengths).into()),
        };
        Pulse { period, length }
    }

    /// The keys of CFG-TP5's words, from offset 8.
    fn tp5_words(&self) -> impl Iterator<Item = (u32, usize)> + use<> {
        let paces = if self.get(IS_FREQUENCY) == 0 { FIRST.periods } else { FIRST.frequencies };
        [paces[0], paces[1], FIRST.lengths[0], FIRST.lengths[1], FIRST.user_delay].into_iter().zip((8..).step_by(4))
    }

    pub fn tell_tp5(&self, out: &mut Bytes) {
        let flags: u32 = FIRST.flags().into_iter().zip(0..).map(|(key, bit)| (self.get(key) & 1) << bit).sum();
        out.put(1, 1, 1).put(4, 2, self.get(CABLE_DELAY)).put(28, 4, flags | self.get(FIRST.grid) << 7);
        self.tp5_words().for_each(|(key, at)| _ = out.put(at, 4, self.get(key)));
    }

    pub fn take_tp5(&mut self, payload: &[u8]) {
        let flags = number(&payload[28..32]);
        FIRST.flags().into_iter().zip(0..).for_each(|(key, bit)| self.set(key, flags >> bit & 1));
        self.0.extend([(FIRST.grid, flags >> 7 & 15), (CABLE_DELAY, number(&payload[4..6]))]);
        self.tp5_words().for_each(|(key, at)| self.set(key, number(&payload[at..at + 4])));
    }
}
