//! The simulated u-blox's time mode: its keys, CFG-TMODE2 and CFG-TMODE3.

use std::time::Duration;

use super::keys::Values;
use super::number;
use crate::sim::input::Bytes;
use crate::sim::rtk::Role;
use crate::sim::world::ecef;

const MODE: u32 = 0x2003_0001;
const IS_GEODETIC: u32 = 0x2003_0002;
/// The first of three keys each: ECEF, then latitude, longitude and height.
const COARSE: [u32; 2] = [0x4003_0003, 0x4003_0009];
const FINE: [u32; 2] = [0x2003_0006, 0x2003_000C];
/// In 0.1 mm, as is the survey's limit.
const FIXED_ACCURACY: u32 = 0x4003_000F;
const LEAST_SECONDS: u32 = 0x4003_0010;
const LIMIT: u32 = 0x4003_0011;

pub fn add_factory_keys(values: &mut Values) {
    let position = COARSE.into_iter().chain(FINE).flat_map(|first| first..first + 3);
    position.chain([MODE, IS_GEODETIC, FIXED_ACCURACY, LEAST_SECONDS, LIMIT]).for_each(|key| values.set(key, 0u8));
}

/// Nothing for a key of another group.
pub fn is_in_range(key: u32, value: u32) -> Option<bool> {
    Some(match key {
        MODE => value <= 2,
        IS_GEODETIC => value <= 1,
        0x2003_0006..=0x2003_000E => (value as i8).unsigned_abs() <= 99,
        0x4003_0009 => (value as i32).unsigned_abs() <= 900_000_000,
        0x4003_000A => (value as i32).unsigned_abs() <= 1_800_000_000,
        _ => return None,
    })
}

/// A length as whole centimetres, and what is left in 0.1 mm.
pub fn split(metres: f64) -> [i32; 2] {
    let steps = (metres * 1e4).round() as i64;
    [(steps / 100) as i32, (steps % 100) as i32]
}

impl Values {
    fn form(&self) -> usize {
        usize::from(self.get(IS_GEODETIC) == 1)
    }

    fn fixed_position(&self) -> [f64; 3] {
        let (coarse, fine) = (COARSE[self.form()], FINE[self.form()]);
        let steps = |axis| f64::from(self.get(coarse + axis) as i32) * 100.0 + f64::from(self.get(fine + axis) as i8);
        match self.form() {
            0 => [0, 1, 2].map(|axis| steps(axis) / 1e4),
            _ => ecef(steps(0) / 1e9, steps(1) / 1e9, steps(2) / 1e4),
        }
    }

    pub fn role(&self) -> Role {
        match self.get(MODE) {
            1 => Role::Survey {
                least: Duration::from_secs(self.get(LEAST_SECONDS).into()),
                limit: f64::from(self.get(LIMIT)) / 1e4,
            },
            2 => Role::Fixed { ecef: self.fixed_position() },
            _ => Role::Rover,
        }
    }

    pub fn set_role(&mut self, role: Role) {
        match role {
            Role::Rover => self.set(MODE, 0u8),
            Role::Survey { least, limit } => {
                self.0.extend([(MODE, 1), (LEAST_SECONDS, least.as_secs() as u32), (LIMIT, (limit * 1e4) as u32)]);
            }
            Role::Fixed { ecef } => {
                self.0.extend([(MODE, 2), (IS_GEODETIC, 0)]);
                for (axis, [coarse, fine]) in (0..).zip(ecef.map(split)) {
                    self.0.extend([(COARSE[0] + axis, coarse as u32), (FINE[0] + axis, u32::from(fine as u8))]);
                }
            }
        }
    }

    /// Always as ECEF, whichever form was sent.
    pub fn tell_tmode2(&self, out: &mut Bytes) {
        out.put(0, 1, self.get(MODE));
        self.fixed_position().into_iter().zip([4, 8, 12]).for_each(|(metres, at)| _ = out.put(at, 4, metres * 100.0));
        out.put(16, 4, self.get(FIXED_ACCURACY) / 10).put(20, 4, self.get(LEAST_SECONDS));
        out.put(24, 4, self.get(LIMIT) / 10);
    }

    pub fn take_tmode2(&mut self, payload: &[u8]) {
        let word = |at: usize| number(&payload[at..at + 4]);
        self.0.extend([(MODE, payload[0].into()), (IS_GEODETIC, u32::from(payload[2] & 1)), (LEAST_SECONDS, word(20))]);
        self.0.extend([(FIXED_ACCURACY, word(16).saturating_mul(10)), (LIMIT, word(24).saturating_mul(10))]);
        (COARSE[self.form()]..).zip([4, 8, 12]).for_each(|(key, at)| self.set(key, word(at)));
    }

    /// Each key of CFG-TMODE3 with its place and size.
    fn tmode3_fields(&self) -> Vec<(u32, usize, usize)> {
        let mut fields =
            vec![(MODE, 2, 1), (IS_GEODETIC, 3, 1), (FIXED_ACCURACY, 20, 4), (LEAST_SECONDS, 24, 4), (LIMIT, 28, 4)];
        for axis in 0..3 {
            fields.push((COARSE[self.form()] + axis as u32, 4 + 4 * axis, 4));
            fields.push((FINE[self.form()] + axis as u32, 16 + axis, 1));
        }
        fields
    }

    pub fn tell_tmode3(&self, out: &mut Bytes) {
        self.tmode3_fields().into_iter().for_each(|(key, at, size)| _ = out.put(at, size, self.get(key)));
        out.pad(40);
    }

    pub fn take_tmode3(&mut self, payload: &[u8]) {
        self.set(IS_GEODETIC, payload[3]);
        self.tmode3_fields().into_iter().for_each(|(key, at, size)| self.set(key, number(&payload[at..at + size])));
    }
}
