//! What a simulated u-blox tells of its front end: gain, noise, spectrum, jamming and spoofing.

use libm::{exp, sin};

use crate::sim::chip::Chip;
use crate::sim::input::Bytes;
use crate::sim::sky::Interference;
use crate::sim::world::Snapshot;

/// Hertz.
const CENTRES: [u32; 2] = [1_583_460_000, 1_224_010_000];
const STEP: u32 = 500_000;
const BINS: u32 = 256;
const JAMMER: u32 = 1_575_420_000;

pub struct FrontEnd {
    pub noise: u16,
    pub gain: u16,
    pub jamming_level: u8,
    /// 1 for none, 2 for a warning.
    pub jamming: u8,
    pub spoofing: u8,
}

impl FrontEnd {
    pub fn of(fix: &Snapshot) -> Self {
        let calm = Self { noise: 87, gain: 3100, jamming_level: 9, jamming: 1, spoofing: 1 };
        match fix.sky.view.interference {
            Interference::None => calm,
            Interference::Jammed => Self { noise: 164, gain: 1250, jamming_level: 187, jamming: 2, ..calm },
            Interference::Spoofed => Self { spoofing: 2, ..calm },
        }
    }

    /// SEC-SIG
    pub fn put_security(&self, out: &mut Bytes, version: u8) {
        out.put(0, 1, version);
        if version == 1 {
            out.put(4, 4, 1 | self.jamming << 1).put(8, 4, 1 | self.spoofing << 1);
        } else {
            out.put(1, 1, 0b1001 | self.jamming << 1 | self.spoofing << 4).put(3, 1, 1);
            out.put(4, 4, (JAMMER / 1000) | u32::from(self.jamming > 1) << 24);
        }
    }
}

/// MON-SPAN: the hump of each band's filter, and a jammer's spike on the first.
pub fn put_spectra(out: &mut Bytes, chip: &Chip, fix: &Snapshot) {
    let bands = &CENTRES[..1 + usize::from(chip.style.has_second_band)];
    out.put(1, 1, bands.len() as u8);
    for (band, centre) in bands.iter().enumerate() {
        let (at, is_jammed) = (4 + 272 * band, band == 0 && fix.sky.view.interference == Interference::Jammed);
        for bin in 0..BINS {
            let hertz = centre + bin * STEP - BINS / 2 * STEP;
            let megahertz_from = |other: u32| f64::from(hertz.abs_diff(other)) / 1e6;
            let hump = if is_jammed { 70.0 } else { 95.0 } / (1.0 + exp((megahertz_from(*centre) - 34.0) / 3.5));
            let spike = if is_jammed { 115.0 * exp(-megahertz_from(JAMMER) / 1.2) } else { 0.0 };
            let ripple = 2.0 * sin(f64::from(bin * bin) + fix.sky.view.second as f64 * 2.4);
            out.put(at + bin as usize, 1, 42.0 + hump + spike + ripple);
        }
        out.put(at + 256, 4, BINS * STEP).put(at + 260, 4, STEP).put(at + 264, 4, *centre);
        out.put(at + 268, 4, if is_jammed { 21 } else { [39, 42][band] });
    }
}
