//! The simulated SiRF in NMEA.

use super::{Firmware, Sirf};
use crate::frame::line::{Framing, Line, Parity};
use crate::sim::chip::Chip;
use crate::sim::engine::Start;
use crate::sim::input::Sentence;
use crate::sim::nmea;
use crate::sim::world::Snapshot;

pub const MESSAGES: [&str; 10] = ["GGA", "GLL", "GSA", "GSV", "RMC", "VTG", "MSS", "EPE", "ZDA", "GNS"];
/// What the modes of `$PSRF103` turn on; the next mode turns each off.
const OPTIONS: [(u8, &str); 5] =
    [(2, "abp"), (4, "reverse-ee"), (8, "sbas-ranging"), (10, "fast-time-sync"), (12, "tracking-loop")];
const STORAGE_MAP: [&str; 3] = [
    "1,Storage Start:00000000,Storage Code End:00010000,Storage Data End:0007ffff,Storage End:00100000",
    "2,Data1 - UTC:00010000,RTC:00011000,XO:00012000,ALM(GPS:00013000,GLO:00014000,GAL:00015000,BDS:00016000)",
    "3,Data2 - EEHdr(GPS:00020000,GLO:00028000),CGEE(GPS:00030000,GLO:00040000),\
     SGEE(GPS:00050000,GLO:00060000),Free/DL:00080000",
];

pub fn emit(chip: &mut Chip, name: &str, fix: &Snapshot) {
    let Snapshot { hdop, vdop, utc, .. } = *fix;
    match (name, fix.has_fix) {
        ("EPE", true) => {
            chip.say(format!("PSRFEPE,{},A,{hdop:.1},{:.2},{:.1},0.1,180.0", nmea::clock(utc), hdop * 3.0, vdop * 3.0))
        }
        ("EPE", false) => chip.say(format!("PSRFEPE,{},V,,,,,", nmea::clock(utc))),
        _ => nmea::emit(chip, name, fix),
    }
}

pub fn line(baud: u32, [data_bits, stop_bits, parity]: [u8; 3]) -> Option<Line> {
    let parity = *[Parity::None, Parity::Odd, Parity::Even].get(usize::from(parity))?;
    let framing = Framing { data_bits, parity, stop_bits: stop_bits.clamp(1, 2) };
    ([1200, 2400, 4800, 9600, 19200, 38400, 57600, 115_200].contains(&baud) && matches!(data_bits, 7 | 8))
        .then_some(Line { baud, framing })
}

pub fn set_rate(chip: &mut Chip, name: &'static str, every: u8, has_checksum: bool) {
    chip.set_rate(name, every.into());
    chip.without_checksum.retain(|it| *it != name);
    chip.without_checksum.extend((!has_checksum).then_some(name));
}

impl Sirf {
    fn control_output(&mut self, chip: &mut Chip, command: &Sentence) -> Option<()> {
        let name = *MESSAGES.get(command.get::<usize>(1)?)?;
        match (command.get::<u8>(2)?, command.get::<u8>(3)?) {
            (0, every) => set_rate(chip, name, every, command.get::<u8>(4)? != 0),
            (1, _) => emit(chip, name, &chip.snapshot()),
            _ if !self.firmware.has_five_hertz() => {}
            (mode @ (6 | 7), _) => chip.set_period(if mode == 6 { 200 } else { 1000 }),
            (18, groups) => {
                for (name, bit) in [("MID2", 0), ("MID4", 0), ("MID28", 1), ("MID41", 2)] {
                    chip.set_rate(name, u32::from(groups >> bit & 1));
                }
            }
            (mode, _) => {
                let (on, option) = OPTIONS.into_iter().find(|(on, _)| *on == mode & !1)?;
                chip.keep(option, if mode == on { "on" } else { "off" });
            }
        }
        Some(())
    }

    /// Nothing stands for a command that it ignores.
    fn try_obey(&mut self, chip: &mut Chip, command: &Sentence) -> Option<()> {
        let is_modern = self.firmware >= Firmware::Star4;
        match command.text(0) {
            "PSRF100" => {
                let line = line(command.get(2)?, [command.get(3)?, command.get(4)?, command.get(5)?])?;
                self.set_port(chip, line, command.text(1) == "0");
                if !is_modern {
                    chip.restart(Start::Hot);
                }
            }
            "PSRF101" | "PSRF104" if command.fields.len() == 9 => {
                let has_position = (1..=3).any(|field| command.get::<f64>(field).is_some_and(|value| value != 0.0));
                self.initialise(chip, command.get(8)?, has_position);
            }
            "PSRF102" => chip.keep("dgps-port", command.fields[1..].join(",")),
            "PSRF103" if command.fields.len() == 5 => self.control_output(chip, command)?,
            "PSRF105" => chip.keep("development-data", command.get::<u8>(1)?),
            "PSRF106" => chip.keep("datum", command.get::<u8>(1)?),
            "PSRF110" => {
                self.ignores_broadcast = command.text(1) == "0x01000000";
                chip.acknowledge("PSRF154,110");
            }
            "PSRF112" => {
                chip.keep("ee-rate", command.get::<u8>(2)?);
                (command.text(3) == "1").then(|| chip.say("PSRF140,0,0,0"))?;
            }
            "PSRF133" => chip.set_rate("DTM", command.get::<u32>(1)?.min(1)),
            "GPMSK" if !is_modern => chip.set_rate("MSS", command.get(5).unwrap_or(0)),
            _ if !is_modern => {}
            "PSRF113" => chip.keep(if command.hex(1)? == 1 { "bandwidth" } else { "rf-power" }, command.hex(2)?),
            "PSRF117" if command.text(1) == "16" => {
                self.say_ready(chip, false);
                chip.halt();
            }
            "PSRF117" if command.text(1) == "32" => chip.halt(),
            "PSRF125" => chip.say(format!("PSRF195,{}", self.firmware.version())),
            "PSRF131" => STORAGE_MAP.into_iter().for_each(|part| chip.say(format!("PSRF131,{part}"))),
            "PSRF132" => {
                let options = command.get::<u8>(1)?;
                self.initialise(chip, 8, false);
                if options >> 4 == 2 {
                    self.set_port(chip, Line::at(115_200), true);
                }
            }
            _ => self.storage.obey(chip, command, self.firmware == Firmware::Star5)?,
        }
        Some(())
    }

    pub(super) fn obey_text(&mut self, chip: &mut Chip, command: &Sentence) {
        self.try_obey(chip, command);
    }
}
