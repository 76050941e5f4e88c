//! The simulated SiRF's binary commands.

use std::collections::BTreeMap;
use std::time::Duration;

use super::output::{self, send};
use super::parameters::{FIVE_HERTZ, number};
use super::{Firmware, Sirf, text};
use crate::sim::chip::Chip;

/// What the TF30's manual lists as periodic output.
const TF30_OUTPUTS: [u8; 12] = [2, 4, 7, 8, 9, 13, 17, 28, 29, 30, 31, 255];
/// What a reset with raw track data turns on.
const RAW_OUTPUTS: [u8; 7] = [7, 8, 17, 28, 29, 30, 31];

pub struct Orbits {
    almanac: Vec<u8>,
    ephemerides: BTreeMap<u8, Vec<u8>>,
}

impl Default for Orbits {
    fn default() -> Self {
        let ephemeris = |prn: u8| (prn, [0, prn].into_iter().chain((2..90).map(|at| at ^ prn)).collect());
        Self { almanac: (0..896).map(|at| (at % 251) as u8).collect(), ephemerides: (1..=9).map(ephemeris).collect() }
    }
}

fn send_bulk(chip: &mut Chip, id: u8, prn: u8, entry: &[u8]) {
    if !chip.loses_packet() {
        send(chip, &[&[id, prn], entry].concat());
    }
}

impl Sirf {
    fn switch_to_text(&mut self, chip: &mut Chip, payload: &[u8]) -> Option<()> {
        let line = text::line(number(&payload[22..]), [8, 1, 0])?;
        self.set_port(chip, line, false);
        let known = if self.firmware <= Firmware::Tf30 { 6 } else { 9 };
        for (name, pair) in text::MESSAGES.into_iter().zip(payload[2..].chunks(2)).take(known) {
            text::set_rate(chip, name, pair[0], pair[1] != 0 || pair[0] == 0);
        }
        Some(())
    }

    fn control_rate(&self, chip: &mut Chip, mode: u8, id: u8, every: u8) -> Option<()> {
        let is_late = self.firmware >= Firmware::Gsw3;
        let ids: &[u8] = match mode {
            _ if every > 30 || self.firmware <= Firmware::Tf30 && !TF30_OUTPUTS.contains(&id) => return None,
            // Early firmware takes the byte for "send now", and sets the rate too if there is one.
            1 if is_late || every == 0 => &[],
            0 | 1 => &[id],
            2 if is_late => &[2, 4, 7, 9, 13, 27, 41, 50],
            3 if is_late => &[2, 4],
            4 if is_late => &[9, 255],
            5 if is_late => &[7, 28, 29, 30, 31],
            _ => return None,
        };
        ids.iter().for_each(|id| chip.set_rate(output::name(*id), every.into()));
        if mode == 1 {
            output::emit(chip, id, &chip.snapshot());
        }
        Some(())
    }

    fn control_mode(&mut self, chip: &mut Chip, payload: &[u8]) {
        let mut fields = payload.to_vec();
        fields[4] = if self.firmware.has_five_hertz() { payload[4] & !FIVE_HERTZ } else { 0 };
        self.parameters.store(&fields);
        let wants_five = payload[4] & FIVE_HERTZ != 0;
        if self.firmware.has_five_hertz() && wants_five != (chip.period.as_millis() == 200) {
            chip.set_period(if wants_five { 200 } else { 1000 });
        }
    }

    fn trickle(&mut self, chip: &mut Chip, payload: &[u8]) -> Option<()> {
        let duty = Some(number(&payload[3..5])).filter(|duty| (10..=1000).contains(duty))?;
        let on_time = Some(number(&payload[5..])).filter(|millis| (200..=900).contains(millis))?;
        self.parameters.store(payload);
        self.on_time = (duty < 1000).then(|| Duration::from_millis(on_time.into()));
        chip.set_period(if duty < 1000 { ((on_time + duty / 2) / duty).max(1) * 1000 } else { 1000 });
        chip.engine.deaf_during.end = chip.engine.deaf_during.end.min(chip.engine.next_fix);
        chip.engine.stopped = payload[2] == 1;
        Some(())
    }

    /// Nothing stands for a refusal.
    fn apply(&mut self, chip: &mut Chip, payload: &[u8]) -> Option<()> {
        let line = |at: usize| text::line(number(&payload[at..at + 4]), [4, 5, 6].map(|offset| payload[at + offset]));
        match (*payload.first()?, payload.len()) {
            (128, 25) => {
                self.initialise(chip, payload[24], payload[1..13].iter().any(|byte| *byte != 0));
                if payload[24] & 16 != 0 && self.is_binary {
                    RAW_OUTPUTS.into_iter().for_each(|id| chip.set_rate(output::name(id), 1));
                    chip.set_baud(57600);
                }
            }
            (129, 24) if payload[1] <= 2 => self.switch_to_text(chip, payload)?,
            (130, 897) => self.orbits.almanac = payload[1..].into(),
            (132, 2) => send(chip, &[&[6], self.firmware.version().as_bytes(), &[0]].concat()),
            (133, 7) if payload[1] <= 4 => {
                self.parameters.store(payload);
                chip.systems.set('S', self.parameters.uses_sbas());
            }
            (134, 9) => self.set_port(chip, line(1)?, true),
            (136, 14) => self.control_mode(chip, payload),
            (137, 5) if payload[1] <= 4 => self.parameters.store(payload),
            (138, 3) if payload[1] <= 2 => self.parameters.store(payload),
            (139, 5) => {
                self.parameters.store(payload);
                chip.mask = f64::from(number(&payload[3..]) as i16) / 10.0;
            }
            (140, 3) if (20..=50).contains(&payload[2]) => self.parameters.store(payload),
            (143, 2) | (145, 9) | (150, 7) | (167, 13 | 15 | 25) => self.parameters.store(payload),
            (144, 2) => output::emit(chip, 7, &chip.snapshot()),
            (146, 2) => {
                self.orbits.almanac.chunks(28).zip(1..).for_each(|(entry, prn)| send_bulk(chip, 14, prn, entry))
            }
            (147, 3) => {
                let wanted = self.orbits.ephemerides.iter().filter(|(prn, _)| [0, **prn].contains(&payload[1]));
                wanted.for_each(|(prn, entry)| send_bulk(chip, 15, *prn, entry));
            }
            (148, 1) => chip.halt(),
            (149, 91) => drop(self.orbits.ephemerides.insert(payload[2], payload[1..].into())),
            (151, 9) => self.trickle(chip, payload)?,
            (152, 2) => send(chip, &self.parameters.report(chip, self.firmware)),
            (165, 49) if payload[1] == 0 => self.set_port(chip, line(4)?, payload[3] == 0),
            (166, 8) => self.control_rate(chip, payload[1], payload[2], payload[3])?,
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
            chip.switch_line(new_line);
        }
    }
}
