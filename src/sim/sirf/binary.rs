//! The simulated SiRF in binary.

use std::collections::BTreeMap;
use std::time::Duration;

use chrono::{Datelike, Timelike};

use super::{Sirf, text};
use crate::sim::chip::Chip;
use crate::sim::input::Bytes;
use crate::sim::world::{GEOID, Snapshot};

const OUTPUTS: [&str; 6] = ["MID2", "MID4", "MID7", "MID9", "MID13", "MID41"];

pub struct Parameters {
    /// MID 19, whole.
    report: [u8; 65],
    almanac: Vec<u8>,
    ephemerides: BTreeMap<u8, Vec<u8>>,
}

impl Default for Parameters {
    fn default() -> Self {
        let mut report = [0; 65];
        [(0, 19), (9, 1), (10, 30), (11, 15), (19, 4), (21, 75), (22, 28), (29, 30)]
            .into_iter()
            .for_each(|(at, value)| report[at] = value);
        let ephemeris = |prn: u8| (prn, [0, prn].into_iter().chain((2..90).map(|at| at ^ prn)).collect());
        Self {
            report,
            almanac: (0..896).map(|at| (at % 251) as u8).collect(),
            ephemerides: (1..=9).map(ephemeris).collect(),
        }
    }
}

pub fn send(chip: &mut Chip, payload: &[u8]) {
    let sum = payload.iter().map(|byte| usize::from(*byte)).sum::<usize>() % 32768;
    let pair = |value: usize| [(value / 256) as u8, value as u8];
    chip.send([&[0xA0, 0xA2][..], &pair(payload.len()), payload, &pair(sum), &[0xB0, 0xB3]].concat());
}

fn send_bulk(chip: &mut Chip, id: u8, prn: u8, entry: &[u8]) {
    if !chip.loses_packet() {
        send(chip, &[&[id, prn], entry].concat());
    }
}

impl Sirf {
    pub(super) fn emit_binary(&self, chip: &mut Chip, name: &str, fix: &Snapshot) {
        let (mut out, (week, millis)) = (Bytes::default(), fix.gps_time());
        let gps = || fix.sky.satellites.iter().filter(|it| it.system == 'G').take(12);
        let (mode, used) = (if fix.has_fix { 4 } else { 0 }, gps().filter(|it| it.used).count() as u8);
        let fifths = |dop: f64| (dop * 5.0).min(250.0);
        out.put(0, 1, name[3..].parse::<u8>().unwrap_or(0));
        match name {
            "MID2" => {
                fix.ecef()
                    .into_iter()
                    .zip([1, 5, 9])
                    .filter(|_| fix.has_fix)
                    .for_each(|(metres, at)| _ = out.put(at, 4, metres));
                out.put(19, 1, mode)
                    .put(20, 1, fifths(fix.pdop()))
                    .put(21, 1, 2)
                    .put(22, 2, week % 1024)
                    .put(24, 4, millis / 10)
                    .put(28, 1, used);
                out.bytes.extend(gps().filter(|it| it.used).map(|it| it.number));
                out.pad(41);
            }
            "MID4" => {
                out.put(1, 2, week % 1024).put(3, 4, millis / 10).put(7, 1, 12).pad(188);
                for (it, at) in gps().zip((8..).step_by(15)) {
                    out.put(at, 1, it.number).put(at + 1, 1, it.azimuth / 1.5).put(at + 2, 1, it.elevation * 2.0);
                    out.put(at + 3, 2, if it.cn0 > 0 { 0xBF } else { 0 }).bytes[at + 5..at + 15].fill(it.cn0);
                }
            }
            "MID7" => {
                _ = out
                    .put(1, 2, week)
                    .put(3, 4, millis / 10)
                    .put(7, 1, used)
                    .put(8, 4, 96_250)
                    .put(12, 4, 1_500_000)
                    .put(16, 4, millis)
            }
            "MID9" => _ = out.put(1, 2, 60).put(3, 2, 18).put(5, 2, 24).put(7, 2, 480),
            "MID13" => {
                out.put(1, 1, gps().count() as u8);
                gps().zip((2..).step_by(5)).for_each(|(it, at)| {
                    _ = out.put(at, 1, it.number).put(at + 1, 2, it.azimuth).put(at + 3, 2, it.elevation)
                });
            }
            _ => {
                let utc = fix.utc;
                out.put(1, 2, u8::from(!fix.has_fix))
                    .put(3, 2, mode)
                    .put(5, 2, week)
                    .put(7, 4, millis)
                    .put(11, 2, utc.year())
                    .put(13, 1, utc.month());
                out.put(14, 1, utc.day()).put(15, 1, utc.hour()).put(16, 1, utc.minute()).put(
                    17,
                    2,
                    utc.second() * 1000 + utc.nanosecond() / 1_000_000,
                );
                out.put(19, 4, gps().filter(|it| it.used).map(|it| 1u32 << (it.number - 1)).sum::<u32>())
                    .put(23, 4, fix.lat * 1e7)
                    .put(27, 4, fix.lon * 1e7);
                out.put(31, 4, (fix.height + GEOID) * 100.0).put(35, 4, fix.height * 100.0).put(39, 1, 21).put(
                    40,
                    2,
                    fix.speed * 100.0,
                );
                out.put(50, 4, fix.hdop * 300.0)
                    .put(54, 4, fix.vdop * 300.0)
                    .put(88, 1, used)
                    .put(89, 1, fifths(fix.hdop))
                    .pad(91);
            }
        }
        send(chip, &out.bytes);
    }

    /// Nothing stands for a refusal.
    fn apply(&mut self, chip: &mut Chip, payload: &[u8]) -> Option<()> {
        let number = |at: usize, size: usize| {
            payload[at..at + size].iter().fold(0u32, |value, byte| value << 8 | u32::from(*byte))
        };
        let report = &mut self.parameters.report;
        let mut store = |pairs: &[(usize, usize)]| pairs.iter().for_each(|(from, to)| report[*to] = payload[*from]);
        match (*payload.first()?, payload.len()) {
            (128, 25) => {
                self.reset(chip, payload[24]);
                chip.set_baud(if payload[24] & 16 == 0 { chip.line.baud } else { 57600 });
            }
            (129, 24) => {
                chip.set_line(text::line(number(22, 2), 8, 0)?);
                self.speak(chip, false);
                ["GGA", "GLL", "GSA", "GSV", "RMC", "VTG"]
                    .into_iter()
                    .zip((2..).step_by(2))
                    .for_each(|(name, at)| chip.set_rate(name, payload[at].into()));
            }
            (130, 897) => self.parameters.almanac = payload[1..].into(),
            (132, 2) => send(chip, &[&[6], self.version().as_bytes(), &[0]].concat()),
            (133, 7) if payload[1] <= 4 => store(&[(1, 27)]),
            (134, 9) => chip.set_line(text::line(number(1, 4), payload[5], payload[7])?),
            (136, 14) => store(&[(3, 9), (6, 7), (7, 8), (8, 5), (9, 6), (11, 10), (12, 11), (13, 12)]),
            (137, 5) if payload[1] <= 4 => store(&[(1, 19)]),
            (138, 3) if payload[1] <= 2 => store(&[(1, 28), (2, 29)]),
            (139, 5) => {
                store(&[(3, 20), (4, 21)]);
                chip.mask = f64::from(number(3, 2) as i16) / 10.0;
            }
            (140, 3) if (20..=50).contains(&payload[2]) => store(&[(2, 22)]),
            (143, 2) => store(&[(1, 13)]),
            (144, 2) => self.emit_binary(chip, "MID7", &chip.snapshot()),
            (145, 9) | (150, 7) => {}
            (146, 2) => {
                self.parameters.almanac.chunks(28).zip(1..).for_each(|(entry, prn)| send_bulk(chip, 14, prn, entry))
            }
            (147, 3) => {
                let wanted = self.parameters.ephemerides.iter().filter(|(prn, _)| [0, **prn].contains(&payload[1]));
                wanted.for_each(|(prn, entry)| send_bulk(chip, 15, *prn, entry));
            }
            (148, 1) => chip.halt(),
            (149, 91) => drop(self.parameters.ephemerides.insert(payload[2], payload[1..].into())),
            (151, 9) if (10..=1000).contains(&number(3, 2)) && (200..=900).contains(&number(5, 4)) => {
                let (duty, on_time) = (number(3, 2), number(5, 4));
                store(&[(2, 34), (7, 37), (8, 38)]);
                self.on_time = (duty < 1000).then(|| Duration::from_millis(on_time.into()));
                chip.set_period(if duty < 1000 { ((on_time + duty / 2) / duty).max(1) * 1000 } else { 1000 });
                chip.engine.deaf_during.end = chip.engine.deaf_during.end.min(chip.engine.next_fix);
                chip.engine.stopped = payload[2] == 1;
            }
            (152, 2) => send(chip, &self.parameters.report),
            (165, 49) if payload[1] == 0 => {
                chip.set_line(text::line(number(4, 4), payload[8], payload[10])?);
                self.speak(chip, payload[3] == 0);
            }
            (166, 8) => {
                let name = OUTPUTS.into_iter().find(|name| name[3..] == payload[2].to_string())?;
                chip.set_rate(name, payload[3].into());
                if payload[1] == 1 {
                    self.emit_binary(chip, name, &chip.snapshot());
                }
            }
            (167, 13 | 25) => store(&[(1, 53), (2, 54), (3, 55), (4, 56), (5, 49), (6, 50), (7, 51), (8, 52)]),
            _ => return None,
        }
        Some(())
    }

    pub(super) fn obey_binary(&mut self, chip: &mut Chip, payload: &[u8]) {
        let Some(id) = payload.first().copied().filter(|id| *id != 149 || !chip.loses_packet()) else { return };
        let old_line = chip.line;
        let answer = if self.apply(chip, payload).is_some() { 11 } else { 12 };
        if chip.acknowledges() && self.is_binary {
            // The answer leaves before the port changes.
            let new_line = std::mem::replace(&mut chip.line, old_line);
            send(chip, &[answer, id]);
            chip.line = new_line;
        }
    }
}
