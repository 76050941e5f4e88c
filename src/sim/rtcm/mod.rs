//! The RTCM3 that a simulated base sends, and the little that a simulated rover reads of it.

mod bits;
mod msm;

use bits::{Bits, crc, signed, unsigned};
use msm::Msm;

use super::chip::Chip;
use super::world::Snapshot;

/// What it can send, as named in a chip's list of messages.
const NAMES: [&str; 12] = [
    "RTCM1005", "RTCM1006", "RTCM1033", "RTCM1074", "RTCM1077", "RTCM1084", "RTCM1087", "RTCM1094", "RTCM1097",
    "RTCM1124", "RTCM1127", "RTCM1230",
];
/// A station's coordinates count in 0.1 mm.
const STEPS_PER_METRE: f64 = 1e4;

/// The name under which `emit` sends this message, if it can.
pub fn name(number: u16) -> Option<&'static str> {
    NAMES.into_iter().find(|name| self::number(name) == Some(number))
}

pub fn number(name: &str) -> Option<u16> {
    name.strip_prefix("RTCM")?.parse().ok()
}

/// Sends nothing for a name that is not RTCM3's, or while the message has nothing to tell.
pub fn emit(chip: &mut Chip, name: &str, fix: &Snapshot) {
    let is_due = |every: u32| every > 0 && chip.engine.count.is_multiple_of(every.into());
    let observes = |name| number(name).and_then(Msm::numbered).is_some_and(|msm| !msm.satellites(fix).is_empty());
    let mut later = chip.rates.iter().skip_while(|(it, _)| *it != name).skip(1);
    let Some(number) = number(name) else { return };
    let is_last = !later.any(|(name, every)| is_due(*every) && observes(name));
    if let Some(frame) = frame(chip, number, fix, is_last) {
        chip.send(frame);
    }
}

/// `is_last` says that no more observations of this epoch follow.
pub fn frame(chip: &Chip, number: u16, fix: &Snapshot, is_last: bool) -> Option<Vec<u8>> {
    let mut out = Bits::default();
    out.put(12, number.into()).put(12, chip.rtk.station.into());
    match number {
        1005 | 1006 => {
            let [x, y, z] = chip.rtk.position()?.map(|metres| (metres * STEPS_PER_METRE).round() as i64);
            out.put(6, 0);
            "GRE".chars().for_each(|system| _ = out.put(1, chip.systems.has(system).into()));
            out.put(1, 0).put(38, x).put(2, 0b10).put(38, y).put(2, 0).put(38, z);
            out.put(if number == 1006 { 16 } else { 0 }, 0);
        }
        1033 => _ = out.text("ADVNULLANTENNA").put(8, 0).text("").text("SIMULATED").text("1.0").text(""),
        // Code and phase are aligned, and the biases of L1 and L2 C/A are 0.
        1230 if chip.systems.has('R') => _ = out.put(4, 0b1000).put(4, 0b1010).put(32, 0),
        _ => Msm::numbered(number).filter(|msm| !msm.satellites(fix).is_empty())?.put(&mut out, chip, fix, is_last),
    }
    Some(out.frame())
}

/// A frame that a receiver was sent.
#[derive(Clone, Copy)]
pub struct Heard {
    pub number: u16,
    pub station: u16,
    /// Its CRC is right.
    pub is_sound: bool,
    /// The station's, in ECEF.
    pub position: Option<[f64; 3]>,
}

impl Heard {
    /// Nothing for a frame too short to have a type and a station.
    pub fn of(frame: &[u8]) -> Option<Self> {
        let message = frame.get(3..frame.len().checked_sub(3)?)?;
        let (number, station) = (unsigned(message, 0, 12)? as u16, unsigned(message, 12, 12)? as u16);
        let metres = |at| Some(signed(message, at, 38)? as f64 / STEPS_PER_METRE);
        let position = || Some([metres(34)?, metres(74)?, metres(114)?]);
        let position = position().filter(|_| matches!(number, 1005 | 1006));
        Some(Self { number, station, is_sound: crc(frame) == 0, position })
    }

    pub fn is_observation(&self) -> bool {
        matches!((self.number, self.number % 10), (1001..=1004 | 1009..=1012, _) | (1071..=1137, 1..=7))
    }
}
