//! An NV08C.

use std::time::Duration;

use super::chip::{Chip, Rate};
use super::engine::Start;
use super::input::{Input, Sentence};
use super::rtk::Role;
use super::systems::Systems;
use super::world::{GEOID, LEAP_SECONDS, Snapshot, ecef};
use super::{Dialect, nmea};
use crate::frame::line::{Line, Parity};

const OWN: [&str; 12] =
    ["ALVER", "PAMOD", "POTST", "POCWT", "PONAV", "POPPS", "PORZA", "PORZD", "PORZE", "PORZX", "POSST", "POUTC"];

/// Its settings, each as the fields of the message that tells it.
#[derive(Default)]
pub struct Nvs {
    navigation: Vec<String>,
    pulse: Vec<String>,
    timing: Vec<String>,
    local: Vec<String>,
    raim: Vec<String>,
    /// The list of messages, while it speaks no NMEA.
    put_aside: Option<Vec<Rate>>,
    /// Once it has been set.
    second_port: Option<SecondPort>,
}

#[cfg_attr(not(test), expect(dead_code, reason = "only tests list the settings"))]
struct SecondPort {
    baud: u32,
    protocol: u32,
}

fn fields(text: &str) -> Vec<String> {
    text.split(',').map(String::from).collect()
}

/// An empty field leaves the setting as it is.
fn overlay(settings: &mut [String], command: &Sentence) {
    settings
        .iter_mut()
        .zip(&command.fields[1..])
        .filter(|(_, new)| !new.is_empty())
        .for_each(|(old, new)| old.clone_from(new));
}

/// A proprietary message goes by its whole address or by its last three letters.
fn message(id: &str) -> Option<&'static str> {
    nmea::standard(id).or(OWN.into_iter().find(|name| *name == id || name[2..] == *id))
}

impl Nvs {
    fn reply(&mut self, chip: &mut Chip, name: &str) {
        self.emit(chip, name, &chip.snapshot());
    }

    fn confirm(&mut self, chip: &mut Chip, name: &str) {
        if chip.acknowledges() {
            self.reply(chip, name);
        }
    }

    /// What its timing mode makes it.
    fn role(&self) -> Option<Role> {
        let number = |field: usize| self.timing[field].parse::<f64>().ok().filter(|number| number.abs() < 20_000.0);
        let degrees = |field: usize| {
            let (angle, is_negative) = (number(field)?, ["S", "W"].contains(&self.timing[field + 1].as_str()));
            Some(((angle / 100.0).trunc() + angle % 100.0 / 60.0) * if is_negative { -1.0 } else { 1.0 })
        };
        match self.timing[0].as_str() {
            "1" => Some(Role::Fixed { ecef: ecef(degrees(2)?, degrees(4)?, number(6)? + GEOID) }),
            "2" => Some(Role::Survey { least: Duration::from_secs(number(1)? as u64 * 60), limit: 1e3 }),
            _ => None,
        }
    }

    fn set_port(&mut self, chip: &mut Chip, command: &Sentence) {
        let (Some(port @ 0..=2), Some(baud @ 4800..=230_400), Some(protocol @ 0..=4)) =
            (command.get::<u32>(1), command.get(2), command.get::<u32>(3))
        else {
            return;
        };
        chip.acknowledge(format!("PORZA,{},{baud},{protocol}", port.max(1)));
        if port < 2 {
            let mut line = Line::at(baud);
            if protocol != 1 {
                self.put_aside = Some(std::mem::take(&mut chip.rates));
            }
            if protocol >= 3 {
                line.framing.parity = Parity::Odd;
            }
            chip.set_line(line);
        } else {
            self.second_port = Some(SecondPort { baud, protocol });
        }
    }

    fn obey_binr(&mut self, chip: &mut Chip, message: &[u8]) {
        match *message {
            [0x0B] => chip.send([&[0x10, 0x50, 1][..], &chip.line.baud.to_le_bytes(), &[4, 0x10, 0x03]].concat()),
            [0x0B, 0, a, b, c, 0, 2] if Line::BAUD_RANGE.contains(&u32::from_le_bytes([a, b, c, 0])) => {
                chip.rates = self.put_aside.take().unwrap_or_default();
                chip.set_line(Line::at(u32::from_le_bytes([a, b, c, 0])));
            }
            _ => {}
        }
    }

    fn set_navigation(&mut self, chip: &mut Chip, command: &Sentence) {
        let numbers: Option<Vec<u32>> = (1..command.fields.len()).map(|field| command.get(field)).collect();
        let Some(&[dgnss @ 0..=3, mask @ 0..=90, hertz @ (1 | 2 | 5 | 10), snr, filter @ 0..=100]) = numbers.as_deref()
        else {
            return;
        };
        let new = fields(&format!("{dgnss},{mask:02},{hertz:02},{snr:02},{filter}"));
        // A first period that no rate stands for outlasts a change of the other fields.
        if new[2] != self.navigation[2] || new == self.navigation {
            chip.set_period(1000 / hertz);
        }
        (self.navigation, chip.mask) = (new, mask.into());
        self.confirm(chip, "PONAV");
    }

    fn configure(&mut self, chip: &mut Chip, command: &Sentence) {
        let (Some(datum), Some(systems @ (0..=2 | 10 | 11)), Some(zone @ 0..=1359)) =
            (command.get::<u8>(1), command.get::<u8>(2), command.get::<i64>(5))
        else {
            return;
        };
        chip.systems = Systems::of(["GR", "G", "R"][usize::from(systems % 10)]);
        chip.systems.set('S', systems >= 10);
        chip.zone = (zone / 100 * 60 + zone % 100) * if command.text(6) == "V" { -1 } else { 1 };
        self.local = fields(&format!("{datum},{},,,{zone:04},{}", systems % 10, command.text(6)));
    }
}

impl Dialect for Nvs {
    fn defaults(&mut self, chip: &mut Chip) {
        chip.factory(115_200, &[("GGA", 1), ("RMC", 1), ("GSV", 1), ("GSA", 1), ("PORZD", 1), ("GBS", 1)], "GR");
        *self = Self {
            navigation: fields("3,05,01,12,30"),
            pulse: fields("P,S,U,1,1000,D,0"),
            timing: fields("0,0020,0000.0000,N,00000.0000,E,000.0"),
            local: fields("0,0,,,0000,A"),
            raim: fields("PVT,0,1,1"),
            put_aside: None,
            second_port: None,
        };
    }

    fn adopt(&mut self, chip: &mut Chip) {
        let hertz = [10, 5, 2].into_iter().find(|hertz| chip.period.as_millis() * hertz <= 1000);
        self.navigation[2] = format!("{:02}", hertz.unwrap_or(1));
    }

    fn boot(&mut self, chip: &mut Chip) {
        self.reply(chip, "POTST");
    }

    fn emit(&mut self, chip: &mut Chip, name: &str, fix: &Snapshot) {
        let status = if fix.has_fix { 'A' } else { 'V' };
        let (time, date) = (nmea::clock(fix.utc), nmea::date(fix.utc));
        let fields = match name {
            "ALVER" => "NVS,SIMULATED,0504".into(),
            "PAMOD" => self.timing.join(","),
            "POTST" => format!("ID,0000000001,ANT,{},RFG,0,RFR,0", u8::from(chip.lacks_antenna())),
            "POCWT" => "1602.0000,48,12.5,1575.42,47,-3.0".into(),
            "PONAV" => self.navigation.join(","),
            "POPPS" => self.pulse.join(","),
            "PORZA" => format!("1,{},1", chip.line.baud),
            "PORZD" => format!("{status},{:05.1}", (fix.hdop * 2.0).min(999.9)),
            "PORZE" => format!("{time},{status},5239000.0,,2467100.0,,0.0,0.0,{date},00001"),
            "PORZX" => self.local.join(","),
            "POSST" => self.raim.join(","),
            "POUTC" => format!("{},{date},{LEAP_SECONDS},0,0,-7", &time[..6]),
            _ => return nmea::emit(chip, name, fix),
        };
        chip.say(format!("{name},{fields}"));
    }

    fn obey(&mut self, chip: &mut Chip, input: &Input) {
        let command = match input {
            Input::Sentence(command) if self.put_aside.is_none() && command.length <= 80 => command,
            Input::Binr(message) if chip.line.framing.parity == Parity::Odd => return self.obey_binr(chip, message),
            _ => return,
        };
        match (command.text(0), command.text(1)) {
            (address, id) if address.len() == 5 && address.ends_with("GPQ") => {
                message(id).into_iter().for_each(|name| self.reply(chip, name))
            }
            ("POVER", _) => self.reply(chip, "ALVER"),
            ("PORST", "W") => chip.restart(Start::Warm),
            ("PORST", "F") => {
                self.defaults(chip);
                chip.restart(Start::Cold);
            }
            ("POPWR", "1111") => chip.doze(),
            ("PORZA", _) => self.set_port(chip, command),
            ("PORZB", "") => chip.rates.clear(),
            ("PORZB", _) => {
                for pair in command.fields[1..].chunks_exact(2) {
                    message(&pair[0])
                        .zip(pair[1].parse().ok().filter(|every| *every > 0))
                        .into_iter()
                        .for_each(|(name, every)| chip.set_rate(name, every));
                }
            }
            ("PKON1", _) => self.configure(chip, command),
            ("PONAV", _) => self.set_navigation(chip, command),
            (name @ ("POPPS" | "POSST" | "PASET"), _) => {
                let (settings, reply) = match name {
                    "POPPS" => (&mut self.pulse, name),
                    "POSST" => (&mut self.raim, name),
                    _ => (&mut self.timing, "PAMOD"),
                };
                overlay(settings, command);
                if name == "PASET" {
                    chip.rtk.set_role(self.role().unwrap_or_default());
                    chip.rtk.restart();
                }
                self.confirm(chip, reply);
            }
            ("POCWT", channel) => chip.set_rate("POCWT", u32::from(channel != "0")),
            ("PONME", _) => {
                for (name, field) in [("format.time-digits", 1), ("format.position-digits", 2), ("format.talker", 3)] {
                    command.get::<u8>(field).into_iter().for_each(|value| chip.keep(name, value));
                }
                chip.style.time_decimals = command.get(1).filter(|decimals| *decimals <= 6);
                chip.style.position_decimals = command.get(2).filter(|decimals| (1..=6).contains(decimals));
                chip.without_checksum = if command.text(4) == "1" { nmea::STANDARD.into() } else { Vec::new() }
            }
            _ => {}
        }
    }

    #[cfg(test)]
    fn list(&self, chip: &Chip, settings: &mut super::oracle::Settings) {
        // A field without a name is reserved, or has a key of its own.
        let groups = [
            ("navigation.", &self.navigation, "dgnss,,,min-snr,filter"),
            ("pulse.", &self.pulse, "type,interval,reference,adjust,width,validity,cable"),
            ("timing.", &self.timing, "mode,minutes,lat,north-south,lon,east-west,height"),
            ("", &self.local, "datum,,,,zone,zone-sign"),
            ("", &self.raim, ",,raim,no-2d"),
        ];
        for (prefix, values, names) in groups {
            for (name, value) in names.split(',').zip(values).filter(|(name, _)| !name.is_empty()) {
                let value = value.parse::<f64>().map_or_else(|_| value.clone(), |number| number.to_string());
                settings.vendor(&format!("{prefix}{name}"), value);
            }
        }
        if let Some(rates) = &self.put_aside {
            settings.set("protocol", if chip.line.framing.parity == Parity::Odd { "binary" } else { "none" });
            settings.rates("idle.", rates.iter().copied());
        }
        if let Some(SecondPort { baud, protocol }) = self.second_port {
            settings.set("uart2.baud", baud);
            settings.set("uart2.protocol", ["none", "nmea", "none", "binary", "binary"][protocol as usize]);
        }
    }
}
