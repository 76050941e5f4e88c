//! The simulated SiRF's navigation parameters: the binary messages that set them, and MID 19, which tells some.

use super::Firmware;
use crate::sim::chip::Chip;
use crate::sim::input::Bytes;

/// The bit of the position mode that asks for five fixes a second.
pub const FIVE_HERTZ: u8 = 0x04;
/// A field that this form of MID 19 lacks.
const UNTOLD: usize = 0;

struct Field {
    name: &'static str,
    /// The message that sets it, and its place and size there.
    id: u8,
    at: usize,
    size: usize,
    factory: u32,
    /// Its place in the MID 19 of 65 bytes, and in that of 24.
    long_at: usize,
    short_at: usize,
}

const fn field(name: &'static str, [id, at, size]: [usize; 3], factory: u32, [long_at, short_at]: [usize; 2]) -> Field {
    Field { name, id: id as u8, at, size, factory, long_at, short_at }
}

const FIELDS: [Field; 35] = [
    field("dgps-source", [133, 1, 1], 0, [27, UNTOLD]),
    field("beacon-frequency", [133, 2, 4], 0, [UNTOLD, UNTOLD]),
    field("beacon-rate", [133, 6, 1], 0, [UNTOLD, UNTOLD]),
    field("mode.3d", [136, 1, 1], 1, [UNTOLD, UNTOLD]),
    field("mode.altitude-constraint", [136, 2, 1], 1, [UNTOLD, 1]),
    field("mode.degraded", [136, 3, 1], 1, [9, 6]),
    field("mode.position", [136, 4, 1], 0, [4, UNTOLD]),
    field("mode.reckoning", [136, 5, 1], 1, [UNTOLD, UNTOLD]),
    field("mode.altitude", [136, 6, 2], 0, [7, 4]),
    field("mode.altitude-hold", [136, 8, 1], 0, [5, 2]),
    field("mode.altitude-source", [136, 9, 1], 0, [6, 3]),
    field("mode.coast-timeout", [136, 10, 1], 0, [UNTOLD, UNTOLD]),
    field("mode.degraded-timeout", [136, 11, 1], 30, [10, 7]),
    field("mode.reckoning-timeout", [136, 12, 1], 15, [11, 8]),
    field("mode.smoothing", [136, 13, 1], 0, [12, 9]),
    field("dop.selection", [137, 1, 1], 4, [19, 10]),
    field("dop.gdop", [137, 2, 1], 8, [UNTOLD, UNTOLD]),
    field("dop.pdop", [137, 3, 1], 8, [UNTOLD, UNTOLD]),
    field("dop.hdop", [137, 4, 1], 8, [UNTOLD, UNTOLD]),
    field("dgps.mode", [138, 1, 1], 0, [28, 11]),
    field("dgps.timeout", [138, 2, 1], 30, [29, 12]),
    field("tracking-mask", [139, 1, 2], 50, [UNTOLD, UNTOLD]),
    field("power-mask.tracking", [140, 1, 1], 28, [UNTOLD, UNTOLD]),
    field("power-mask.navigation", [140, 2, 1], 28, [22, 15]),
    field("static-navigation", [143, 1, 1], 0, [13, 19]),
    field("dgps-port.baud", [145, 1, 4], 9600, [UNTOLD, UNTOLD]),
    field("dgps-port.framing", [145, 5, 3], 0x08_0100, [UNTOLD, UNTOLD]),
    field("test.mode", [150, 1, 2], 0, [UNTOLD, UNTOLD]),
    field("test.satellite", [150, 3, 2], 0, [UNTOLD, UNTOLD]),
    field("trickle.push-to-fix", [151, 2, 1], 0, [34, 20]),
    field("trickle.duty", [151, 3, 2], 1000, [UNTOLD, UNTOLD]),
    field("trickle.on-time", [151, 7, 2], 0, [37, 22]),
    field("search.longest-off", [167, 1, 4], 30_000, [53, UNTOLD]),
    field("search.longest-search", [167, 5, 4], 120_000, [49, UNTOLD]),
    field("search.push-to-fix-period", [167, 9, 4], 1800, [UNTOLD, UNTOLD]),
];

pub struct Parameters([u32; FIELDS.len()]);

impl Default for Parameters {
    fn default() -> Self {
        Self(FIELDS.map(|field| field.factory))
    }
}

pub fn number(bytes: &[u8]) -> u32 {
    bytes.iter().fold(0, |value, byte| value << 8 | u32::from(*byte))
}

impl Parameters {
    fn get(&self, name: &str) -> u32 {
        FIELDS.iter().zip(self.0).find(|(field, _)| field.name == name).map_or(0, |(_, value)| value)
    }

    /// Keeps every field of this message.
    pub fn store(&mut self, payload: &[u8]) {
        for (field, value) in FIELDS.iter().zip(&mut self.0).filter(|(field, _)| payload.first() == Some(&field.id)) {
            *value = payload.get(field.at..field.at + field.size).map_or(*value, number);
        }
    }

    pub fn uses_sbas(&self) -> bool {
        self.get("dgps-source") == 1
    }

    /// It gives only corrected fixes, and nothing corrects them.
    pub fn awaits_corrections(&self) -> bool {
        self.get("dgps.mode") == 1 && !self.uses_sbas()
    }

    /// MID 19
    pub fn report(&self, chip: &Chip, firmware: Firmware) -> Vec<u8> {
        let (mut out, is_short, duty) = (Bytes::default(), firmware == Firmware::Early, self.get("trickle.duty"));
        for (field, value) in FIELDS.iter().zip(self.0) {
            let at = if is_short { field.short_at } else { field.long_at };
            if at != UNTOLD {
                out.put(at, field.size, value);
            }
        }
        if is_short {
            out.put(13, 2, chip.mask * 10.0).put(21, 1, duty / 10).pad(24);
        } else {
            out.put(20, 2, chip.mask * 10.0).pad(65);
            if duty < 1000 {
                out.put(39, 4, chip.period.as_millis() as u32).put(48, 1, 1);
            }
            if firmware.has_five_hertz() && chip.period.as_millis() == 200 {
                out.bytes[4] |= FIVE_HERTZ;
            }
        }
        out.put(0, 1, 19);
        out.bytes
    }

    #[cfg(test)]
    pub fn list(&self, settings: &mut crate::sim::oracle::Settings) {
        FIELDS.iter().zip(self.0).for_each(|(field, value)| settings.vendor(field.name, value));
    }
}
