//! A NemeriX, which acknowledges nothing and takes no sentence over 80 characters but an almanac's.

use std::collections::BTreeMap;

use super::chip::Chip;
use super::engine::Start;
use super::input::{Input, Sentence};
use super::{Dialect, nmea};
use crate::frame::line::{Line, Parity};

const SENTENCES: [&str; 7] = ["GGA", "GLL", "GSA", "GSV", "RMC", "VTG", "ZDA"];
const FACTORY_LIMITS: [(u32, f64); 4] = [(1, 100.0), (2, 100.0), (4, 28.0), (6, 700.0)];

#[derive(Default)]
pub struct Nemerix {
    /// The fields after each satellite's number.
    almanac: BTreeMap<u32, String>,
    /// By the mask ids of `$PNMRX110`.
    limits: BTreeMap<u32, f64>,
    datum: String,
    /// It has gone over to its binary protocol, of which nothing is known.
    is_binary: bool,
}

impl Nemerix {
    fn report(&self, chip: &mut Chip, code: &str) {
        match code {
            "300" => {
                for (prn, entry) in &self.almanac {
                    if !chip.loses_packet() {
                        chip.say(format!("PNMRX300,{prn:02},{entry}"));
                    }
                }
            }
            "301" => [
                "1,18F,00,0,F2,04C,2A30,00,FFE9,0123AB",
                "2,4C,FD5A,2F3C,3A5C1E77,FDB2,0541E2A0,11C4,A10D4F2B,2A30",
                "3,0012,5B7E90C4,FFD1,2767,1C85,E3F01A5D,FFA8C2,4C,01F4",
            ]
            .into_iter()
            .for_each(|subframe| chip.say(format!("PNMRX301,07,{subframe}"))),
            "302" => chip.say("PNMRX302,07,0C,FF,FF,02,38,FE,FD,0E"),
            "303" => chip.say("PNMRX303,07,02,01,12,90,8F,89,07,12,01,00"),
            "304" => chip.say("PNMRX304,0,0,0,0"),
            "ALL" => ["302", "303", "304", "301", "300"].into_iter().for_each(|code| self.report(chip, code)),
            _ => {}
        }
    }

    fn settings(&self, chip: &mut Chip) {
        let limit = |id| self.limits.get(&id).copied().unwrap_or_default();
        chip.say(format!(
            "PNMRX603,0,0,1,2,3,4,5,6,{},00000000,00000003",
            SENTENCES.map(|name| chip.rate(name).to_string()).join(",")
        ));
        chip.say("PNMRX603,1,0C,FF,FF,02,38,FE,FD,0E,1,1,0,0");
        chip.say(format!(
            "PNMRX603,2,{:.1},{:.1},00000000,{:.1},{:.1},16,12",
            limit(1) / 10.0,
            limit(2) / 10.0,
            limit(4),
            chip.mask
        ));
        chip.say(format!("PNMRX603,3,1200,1100,{},1,0", limit(6)));
        chip.say(format!("PNMRX603,4,{}", self.datum));
    }

    fn reset(&mut self, chip: &mut Chip, command: &Sentence) {
        let start = match (command.text(1), command.get::<u8>(1)) {
            ("FACTORY", _) => {
                self.defaults(chip);
                Start::Cold
            }
            ("COLD", _) => Start::Cold,
            ("WARM", _) | (_, Some(_)) => Start::Warm,
            ("HOT" | "", _) => Start::Hot,
            _ => return,
        };
        if command.get::<u8>(1).is_some_and(|drop| drop & 2 != 0) {
            self.almanac.clear();
        }
        chip.restart(start);
    }
}

impl Dialect for Nemerix {
    fn defaults(&mut self, chip: &mut Chip) {
        chip.factory(9600, &[("GGA", 1), ("GSA", 3), ("GSV", 3), ("RMC", 1), ("VTG", 1)], "G");
        chip.channels = 12;
        let entry = |prn: u32| {
            (
                prn,
                format!(
                    "{:04X},00,90,0A1B,FD4E,A10D{prn:02X},{:06X},1C2D3E,{1:06X},{1:06X},000012,000001",
                    0x2000 + prn * 99,
                    prn * 0x7_0123
                ),
            )
        };
        *self = Self {
            almanac: (1..=30).map(entry).collect(),
            limits: FACTORY_LIMITS.into(),
            datum: "1,216,0,0,0,0,0".into(),
            is_binary: false,
        };
    }

    fn obey(&mut self, chip: &mut Chip, input: &Input) {
        let Input::Sentence(command) = input else { return };
        let Some(id) = command.text(0).strip_prefix("PNMRX").filter(|id| command.length <= 80 || *id == "300") else {
            return;
        };
        let pairs = || command.fields[1..].chunks_exact(2).map(|pair| (pair[0].as_str(), pair[1].as_str()));
        match (id, command.get::<u32>(1)) {
            ("100", Some(1)) | ("601", _) => {
                self.is_binary = id == "100";
                chip.halt();
            }
            ("100", Some(0)) => {
                let (Some(baud @ 1200..=57600), Some(parity @ 0..=2)) = (command.get(2), command.get::<usize>(3))
                else {
                    return;
                };
                let mut line = Line::at(baud);
                line.framing.parity = [Parity::None, Parity::Odd, Parity::Even][parity];
                chip.set_line(line);
            }
            ("101" | "104", _) if !command.text(1).is_empty() => chip.restart(Start::Warm),
            ("103", _) => {
                for (name, every) in
                    pairs().filter_map(|(name, every)| Some((name, every.parse().ok().filter(|every| *every <= 9)?)))
                {
                    SENTENCES
                        .into_iter()
                        .filter(|it| *it == name || name == "ALL")
                        .for_each(|it| chip.set_rate(it, every));
                }
            }
            ("106", Some(geoid @ 0..=1)) => {
                if geoid == 1 && command.get(2) != Some(216) {
                    chip.harm("the geoid correction with another datum than WGS 84");
                }
                self.datum =
                    (1..8).map(|field| command.get::<i64>(field).unwrap_or(0).to_string()).collect::<Vec<_>>().join(",")
            }
            ("107", _) => {
                pairs().filter(|(_, mode)| matches!(*mode, "1" | "3")).for_each(|(code, _)| self.report(chip, code))
            }
            ("108", _) => {
                chip.rates = command.fields.iter().filter_map(|name| Some((nmea::standard(name)?, 1))).collect()
            }
            ("110", _) => {
                self.limits.extend(pairs().filter_map(|(id, value)| {
                    Some((id.parse().ok().filter(|id| *id <= 10)?, value.parse::<f64>().ok()?))
                }));
                chip.mask = self.limits.remove(&5).unwrap_or(chip.mask);
                pairs().filter(|(id, _)| id.parse() == Ok(0)).for_each(|(_, zone)| chip.keep("zone", zone));
            }
            ("111", _) => self.reset(chip, command),
            ("112", Some(0)) => chip.set_period(1000),
            ("112", Some(1)) => command
                .get(2)
                .filter(|off| (5..=10).contains(off))
                .into_iter()
                .for_each(|off: u32| chip.set_period(1000 + off * 1000)),
            ("113", _) => chip.engine.stopped = true,
            ("300", Some(prn @ 1..=32)) if chip.engine.stopped && !chip.loses_packet() => {
                drop(self.almanac.insert(prn, command.fields[2..].join(",")))
            }
            ("600", _) => chip.say("PNMRX600,NemeriX SIMULATED 4.0"),
            ("603", _) => self.settings(chip),
            _ => {}
        }
    }

    #[cfg(test)]
    fn list(&self, _chip: &Chip, settings: &mut super::oracle::Settings) {
        const LIMITS: [&str; 11] =
            ["zone", "pdop", "hdop", "vdop", "snr", "", "noise", "mode", "altitude-2d", "static", "max-altitude"];
        const DATUM: [&str; 7] =
            ["geoid", "datum", "datum.dx", "datum.dy", "datum.dz", "datum.flattening", "datum.axis"];
        settings.set("protocol", if self.is_binary { "binary" } else { "nmea" });
        self.limits.iter().for_each(|(id, value)| settings.vendor(&format!("fix.{}", LIMITS[*id as usize]), value));
        DATUM.into_iter().zip(self.datum.split(',')).for_each(|(name, value)| settings.vendor(name, value));
    }
}
