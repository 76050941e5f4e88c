//! The simulated SiRF in NMEA.

use super::Sirf;
use crate::line::{Line, Parity};
use crate::sim::chip::Chip;
use crate::sim::input::Sentence;
use crate::sim::nmea;
use crate::sim::world::Snapshot;

const MESSAGES: [&str; 10] = ["GGA", "GLL", "GSA", "GSV", "RMC", "VTG", "MSS", "EPE", "ZDA", "GNS"];

pub fn emit(chip: &mut Chip, name: &str, fix: &Snapshot) {
    match (name, fix.has_fix) {
        ("EPE", true) => chip.say(format!(
            "PSRFEPE,{},A,{:.1},{:.2},{:.1},0.1,180.0",
            nmea::clock(fix.utc),
            fix.hdop,
            fix.hdop * 3.0,
            fix.vdop * 3.0
        )),
        ("EPE", false) => chip.say(format!("PSRFEPE,{},V,,,,,", nmea::clock(fix.utc))),
        _ => nmea::emit(chip, name, fix),
    }
}

pub fn line(baud: u32, data_bits: u8, parity: u8) -> Option<Line> {
    let mut line = Line::at(baud);
    line.framing.data_bits = data_bits;
    line.framing.parity = *[Parity::None, Parity::Odd, Parity::Even].get(usize::from(parity))?;
    ([1200, 2400, 4800, 9600, 19200, 38400, 57600, 115_200].contains(&baud) && matches!(data_bits, 7 | 8))
        .then_some(line)
}

impl Sirf {
    fn control_rate(&mut self, chip: &mut Chip, command: &Sentence) -> Option<()> {
        let name = *MESSAGES.get(command.get::<usize>(1)?)?;
        match (command.get::<u8>(2)?, command.get::<u8>(3)?) {
            (0, every) => {
                chip.set_rate(name, every.into());
                chip.without_checksum.retain(|it| *it != name);
                chip.without_checksum.extend((command.get::<u8>(4)? == 0).then_some(name));
            }
            (1, _) => emit(chip, name, &chip.snapshot()),
            (mode @ (6 | 7), _) if self.generation >= 4 => chip.set_period(if mode == 6 { 200 } else { 1000 }),
            _ => {}
        }
        Some(())
    }

    /// Nothing stands for a command that it ignores.
    fn try_obey(&mut self, chip: &mut Chip, command: &Sentence) -> Option<()> {
        let is_modern = self.generation >= 4;
        match command.text(0) {
            "PSRF100" => {
                chip.set_line(line(command.get(2)?, command.get(3)?, command.get(5)?)?);
                self.speak(chip, command.text(1) == "0");
            }
            "PSRF101" | "PSRF104" if command.fields.len() == 9 => self.reset(chip, command.get(8)?),
            "PSRF103" if command.fields.len() == 5 => self.control_rate(chip, command)?,
            "PSRF110" => chip.acknowledge("PSRF154,110"),
            "PSRF112" if command.text(3) == "1" => chip.say("PSRF140,0,0,0"),
            "PSRF133" => chip.set_rate("DTM", command.get::<u32>(1)?.min(1)),
            "GPMSK" if !is_modern => chip.set_rate("MSS", command.get(5).unwrap_or(0)),
            _ if !is_modern => {}
            "PSRF117" if matches!(command.text(1), "16" | "32") => chip.halt(),
            "PSRF125" => chip.say(format!("PSRF195,{}", self.version())),
            "PSRF131" => {
                chip.say("PSRF131,1,Storage Start:00000000,Storage Code End:00010000,Storage Data End:0007ffff,Storage End:00100000");
                chip.say("PSRF131,2,Data1 - UTC:00010000,RTC:00011000,XO:00012000,ALM(GPS:00013000,GLO:00014000,GAL:00015000,BDS:00016000)");
                chip.say("PSRF131,3,Data2 - EEHdr(GPS:00020000,GLO:00028000),CGEE(GPS:00030000,GLO:00040000),SGEE(GPS:00050000,GLO:00060000),Free/DL:00080000");
            }
            "PSRF132" => {
                self.reset(chip, 8);
                if command.get::<u8>(1)? >> 4 == 2 {
                    chip.set_baud(115_200);
                    self.speak(chip, true);
                }
            }
            _ => self.storage.obey(chip, command, self.generation == 5)?,
        }
        Some(())
    }

    pub(super) fn obey_text(&mut self, chip: &mut Chip, command: &Sentence) {
        self.try_obey(chip, command);
    }
}
