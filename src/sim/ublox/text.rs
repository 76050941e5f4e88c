//! The simulated u-blox's own sentences, and those that it takes.

use super::Ublox;
use super::keys::{self, Direction, Values};
use crate::frame::line::Line;
use crate::sim::chip::Chip;
use crate::sim::input::Sentence;
use crate::sim::nmea;
use crate::sim::world::{GEOID, Snapshot};

#[derive(Clone, Copy)]
pub enum Severity {
    Error,
    Warning,
    Notice,
}

pub fn position(chip: &mut Chip, fix: &Snapshot) {
    let (time, place) = (nmea::stamp(chip, fix, fix.utc), nmea::place(fix.lat, fix.lon));
    let (height, status) = (fix.height + GEOID, if fix.has_fix { "G3" } else { "NF" });
    let errors = format!("{:.1},{:.1}", fix.hdop * 1.8, fix.vdop * 2.0);
    let motion = format!("{:.3},0.00,0.000", fix.speed * 3.6);
    let geometry = format!("{:.2},{:.2},{:.2},{}", fix.hdop, fix.vdop, fix.hdop, fix.used().count());
    chip.say(format!("PUBX,00,{time},{place},{height:.3},{status},{errors},{motion},,{geometry},0,0"));
}

impl Ublox {
    pub(super) fn remark(&self, chip: &mut Chip, severity: Severity, text: &str) {
        if self.output & keys::NMEA != 0 {
            chip.say(format!("{}TXT,01,01,{:02},{text}", nmea::talker(chip), severity as u8));
        }
    }

    pub(super) fn banner(&self, chip: &mut Chip) {
        let maker = if self.profile.is_sixth() { "u-blox ag (simulated)" } else { "u-blox (simulated)" };
        let hardware = format!("HW UBX {}", self.profile.hardware);
        for line in [maker, &hardware].iter().chain(self.profile.identity) {
            self.remark(chip, Severity::Notice, line);
        }
    }

    fn changed_by(&self, command: &Sentence) -> Option<Values> {
        let mut values = self.ram.clone();
        match command.text(1) {
            "40" => {
                let rates: Option<Vec<u8>> = (3..8).map(|field| command.get(field)).collect();
                self.set_rates(&mut values, command.text(2), &rates?)?;
            }
            "41" => {
                let (port, baud) = (self.port_numbered(command.get(2)?)?, command.get(5)?);
                values.set_protocols(port, Direction::In, command.hex(3)? as u8);
                values.set_protocols(port, Direction::Out, command.hex(4)? as u8);
                values.line(port).into_iter().for_each(|line| values.set_line(port, Line { baud, ..line }));
            }
            _ => return None,
        }
        Some(values)
    }

    pub(super) fn obey_text(&mut self, chip: &mut Chip, command: &Sentence) {
        let address = command.text(0);
        if address == "PUBX" && command.text(1) == "00" {
            self.send_named(chip, "PUBX00", &chip.snapshot());
        } else if address == "PUBX" {
            if let Some(values) = self.changed_by(command).filter(|values| self.check(chip, values).is_some()) {
                self.accept(chip, values);
            }
        } else if command.queried_talker() == Some(nmea::talker(chip)) {
            nmea::standard(command.text(1)).into_iter().for_each(|name| self.send_named(chip, name, &chip.snapshot()));
        } else if let Some(maker) =
            address.get(..4).filter(|maker| maker.starts_with('P') && self.profile.protocol >= 15)
        {
            self.remark(chip, Severity::Warning, &format!("{maker} inv format"));
        }
    }
}
