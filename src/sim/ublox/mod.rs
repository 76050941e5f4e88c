//! A u-blox on UART1: an M8, set by the older messages, or an F9, set by CFG-VALSET alone.

mod output;

use std::collections::BTreeMap;

use super::chip::Chip;
use super::engine::Start;
use super::input::{Input, fletcher};
use super::world::Snapshot;
use super::{Dialect, nmea};

/// Each message with its class, its id, and the low half of its rate key on UART1.
#[rustfmt::skip]
const MESSAGES: [(&str, u8, u8, u32); 21] = [
    ("GGA", 0xF0, 0, 0xBB), ("GLL", 0xF0, 1, 0xCA), ("GSA", 0xF0, 2, 0xC0), ("GSV", 0xF0, 3, 0xC5), ("RMC", 0xF0, 4, 0xAC),
    ("VTG", 0xF0, 5, 0xB1), ("GRS", 0xF0, 6, 0xCF), ("GST", 0xF0, 7, 0xD4), ("ZDA", 0xF0, 8, 0xD9), ("GBS", 0xF0, 9, 0xDE),
    ("GNS", 0xF0, 13, 0xB6), ("NAV-PVT", 1, 7, 0x07), ("NAV-SAT", 1, 0x35, 0x16), ("NAV-DOP", 1, 4, 0x39), ("NAV-EOE", 1, 0x61, 0x160),
    ("NAV-SIG", 1, 0x43, 0x346), ("NAV-TIMEGPS", 1, 0x20, 0x48), ("NAV-SOL", 1, 6, 0), ("NAV-SVINFO", 1, 0x30, 0),
    ("MON-HW", 0x0A, 9, 0x1B5), ("MON-RF", 0x0A, 0x38, 0x35A),
];
/// Each system's letter, its gnssId, and the low byte of its key.
const SYSTEMS: [(char, u8, u32); 6] =
    [('G', 0, 0x1F), ('S', 1, 0x20), ('E', 2, 0x21), ('C', 3, 0x22), ('J', 5, 0x24), ('R', 6, 0x25)];

pub struct Ublox {
    is_nine: bool,
    /// Bit 0 is UBX, bit 1 NMEA.
    output: u8,
    values: BTreeMap<u32, Vec<u8>>,
}

fn send(chip: &mut Chip, class: u8, id: u8, payload: &[u8]) {
    let body = [&[class, id, payload.len() as u8, (payload.len() >> 8) as u8], payload].concat();
    chip.send([&[0xB5, 0x62][..], &body, &fletcher(&body)].concat());
}

fn number(bytes: &[u8]) -> u32 {
    bytes.iter().rev().fold(0, |value, byte| value << 8 | u32::from(*byte))
}

fn message(class: u8, id: u8) -> Option<&'static str> {
    MESSAGES.into_iter().find(|it| (it.1, it.2) == (class, id)).map(|it| it.0)
}

impl Ublox {
    pub fn new(is_nine: bool) -> Self {
        Self { is_nine, output: 3, values: BTreeMap::new() }
    }

    fn version(&self) -> [&'static str; 5] {
        match self.is_nine {
            true => ["EXT CORE 1.00 (simulated)", "00190000", "FWVER=HPG 1.32", "PROTVER=27.31", "MOD=ZED-F9P"],
            false => ["ROM CORE 3.01 (simulated)", "00080000", "FWVER=SPG 3.01", "PROTVER=18.00", "MOD=NEO-M8N"],
        }
    }

    fn set_value(&mut self, chip: &mut Chip, key: u32, value: u32) -> Option<()> {
        match key {
            0x3021_0001 if value >= 25 => chip.set_period(value),
            0x3021_0002 => {}
            0x4052_0001 if (4800..=921_600).contains(&value) => chip.set_baud(value),
            0x1074_0001 | 0x1074_0002 => self.output = self.output & !(key as u8) | (key as u8 * (value as u8 & 1)),
            0x2011_00A4 => chip.mask = f64::from(value as i8),
            0x1031_0000..=0x1031_00FF => {
                chip.systems.set(SYSTEMS.into_iter().find(|it| it.2 == key & 0xFF)?.0, value == 1)
            }
            _ => chip.set_rate(MESSAGES.into_iter().find(|it| it.3 != 0 && 0x2091_0000 + it.3 == key)?.0, value),
        }
        Some(())
    }

    fn set_values(&mut self, chip: &mut Chip, mut pairs: &[u8]) -> Option<()> {
        while !pairs.is_empty() {
            let key = number(pairs.get(..4)?);
            let value = pairs.get(4..4 + [1, 1, 1, 2, 4].get(key as usize >> 28)?)?;
            self.set_value(chip, key, number(value))?;
            self.values.insert(key, value.into());
            pairs = &pairs[4 + value.len()..];
        }
        Some(())
    }

    /// Nothing stands for a refusal.
    fn configure(&mut self, chip: &mut Chip, id: u8, payload: &[u8]) -> Option<()> {
        let mut tell = |payload: &[u8]| send(chip, 6, id, payload);
        match (id, payload.len(), self.is_nine) {
            (0x00, 0, _) => send(
                chip,
                6,
                0,
                &[[1, 0, 0, 0], [0xC0, 8, 0, 0], chip.line.baud.to_le_bytes(), [7, 0, self.output, 0], [0; 4]].concat(),
            ),
            (0x08, 0, _) => {
                send(chip, 6, 8, &[(chip.period.as_millis() as u16).to_le_bytes(), [1, 0], [1, 0]].concat())
            }
            (0x09, 12 | 13, _) if payload[0] != 0 && payload[8] != 0 => self.defaults(chip),
            (0x09, 12 | 13, _) => {}
            (0x8A, 4.., true) if payload[1] & 1 == 1 => self.set_values(chip, &payload[4..])?,
            (0x8B, 8, true) => {
                tell(&[&[1, 0, 0, 0][..], &payload[4..], self.values.get(&number(&payload[4..]))?].concat())
            }
            (_, _, true) => return None,
            (0x00, 20, _) if payload[0] == 1 => {
                self.set_value(chip, 0x4052_0001, number(&payload[8..12]))?;
                self.output = payload[14];
            }
            (0x01, 3, _) => chip.set_rate(message(payload[0], payload[1])?, payload[2].into()),
            (0x08, 6, _) if number(&payload[..2]) >= 50 => chip.set_period(number(&payload[..2])),
            (0x16, 0, _) => send(chip, 6, id, &[chip.systems.has('S').into(), 3, 3, 0, 0, 0, 0, 0]),
            (0x16, 8, _) => chip.systems.set('S', payload[0] & 1 == 1),
            (0x24, 0, _) => send(chip, 6, id, &[&[0xFF; 2][..], &[0; 10], &[chip.mask as u8], &[0; 23]].concat()),
            (0x24, 36, _) if payload[0] & 2 != 0 => chip.mask = f64::from(payload[12] as i8),
            (0x3E, 0, _) => {
                let blocks =
                    SYSTEMS.map(|(letter, system, _)| [system, 4, 12, 0, chip.systems.has(letter).into(), 0, 1, 1]);
                send(chip, 6, id, &[&[0, 32, 32, 6][..], blocks.as_flattened()].concat());
            }
            (0x3E, 12.., _) => {
                for block in payload[4..].chunks_exact(8) {
                    chip.systems.set(SYSTEMS.into_iter().find(|it| it.1 == block[0])?.0, block[4] & 1 == 1);
                }
            }
            _ => return None,
        }
        Some(())
    }
}

impl Dialect for Ublox {
    fn defaults(&mut self, chip: &mut Chip) {
        let rates =
            [("RMC", 1), ("VTG", 1), ("GGA", 1), ("GSA", 1), ("GSV", 1), ("GLL", 1), ("GST", self.is_nine.into())];
        if self.is_nine {
            chip.factory(38400, &rates, "GRECS")
        } else {
            chip.factory(9600, &rates, "GRS")
        }
        (chip.style.names_signals, chip.style.has_second_band) = (self.is_nine, self.is_nine);
        *self = Self::new(self.is_nine);
    }

    fn boot(&mut self, chip: &mut Chip) {
        let [_, hardware, rest @ ..] = self.version();
        let hardware = format!("HW UBX {hardware}");
        for line in ["u-blox (simulated)", &hardware].into_iter().chain(rest).filter(|_| self.output & 2 != 0) {
            chip.say(format!("GNTXT,01,01,02,{line}"));
        }
    }

    fn emit(&mut self, chip: &mut Chip, name: &str, fix: &Snapshot) {
        match MESSAGES.into_iter().find(|it| it.0 == name) {
            Some((_, 0xF0, ..)) if self.output & 2 != 0 => nmea::emit(chip, name, fix),
            Some((_, class @ (1 | 0x0A), id, _)) if self.output & 1 != 0 => {
                send(chip, class, id, &output::payload(chip, name, fix))
            }
            _ => {}
        }
    }

    fn obey(&mut self, chip: &mut Chip, input: &Input) {
        match input {
            Input::Sentence(query) if query.text(0).ends_with("GPQ") => {
                self.emit(chip, query.text(1), &chip.snapshot())
            }
            Input::Ubx(6, 4, payload) => match payload[..] {
                [_, _, 8, _] => chip.engine.stopped = true,
                [_, _, 9, _] => chip.engine.stopped = false,
                [low, _, _, _] => {
                    chip.restart([Start::Hot, Start::Warm, Start::Cold][usize::from(low.min(2))]);
                    // Only the GNSS engine restarts, so there is no banner.
                    chip.engine.booting = false;
                }
                _ => {}
            },
            Input::Ubx(6, id, payload) => {
                let old_line = chip.line;
                let is_taken = self.configure(chip, *id, payload).is_some();
                let new_line = std::mem::replace(&mut chip.line, old_line);
                if chip.acknowledges() {
                    send(chip, 5, is_taken.into(), &[6, *id]);
                }
                chip.line = new_line;
            }
            Input::Ubx(0x0A, 4, _) => {
                let padded = |(index, line): (usize, &str)| format!("{line:\0<0$}", if index == 1 { 10 } else { 30 });
                send(chip, 0x0A, 4, self.version().into_iter().enumerate().map(padded).collect::<String>().as_bytes());
            }
            Input::Ubx(class, id, poll) if poll.is_empty() => {
                message(*class, *id).into_iter().for_each(|name| self.emit(chip, name, &chip.snapshot()))
            }
            _ => {}
        }
    }
}
