//! The simulated SiRF's data logger, its extended-ephemeris upload, and its use of host storage.

use chrono::{Datelike, TimeDelta};

use crate::sim::chip::Chip;
use crate::sim::input::Sentence;
use crate::sim::nmea;
use crate::sim::world::{GEOID, Snapshot};

const MAX_RECORDS: usize = 500;
const RECORD_BYTES: usize = 32;
const HOST_BLOCK: &str = "de,ad,be,ef";

pub struct Storage {
    logging: bool,
    interval: u32,
    thresholds: (u32, u32),
    stops_when_full: bool,
    record_type: u8,
    /// The sentences of each record; nothing until the dozen that it starts with have been made.
    records: Option<Vec<Vec<String>>>,
    /// The size of the file that is coming, the bytes so far, and the number of the packet that is due.
    upload: (u32, u32, u32),
    /// With host storage on, it writes a block, reads it back, and stops once that has worked.
    host_step: Option<u8>,
}

impl Default for Storage {
    fn default() -> Self {
        Self {
            logging: false,
            interval: 1,
            thresholds: (0, 0),
            stops_when_full: false,
            record_type: 4,
            records: None,
            upload: (0, 0, 0),
            host_step: None,
        }
    }
}

fn record(kind: u8, fix: &Snapshot, seconds_ago: i64) -> Vec<String> {
    let at = fix.utc - TimeDelta::seconds(seconds_ago);
    let place = nmea::place(fix.lat - seconds_ago as f64 * 1e-5, fix.lon);
    let height = if kind == 1 { ",".into() } else { format!("{:.1},M", fix.height) };
    let (speed, crc) = (if kind >= 3 { "1.10" } else { "" }, if matches!(kind, 1..=3) { "1A2B3C4D" } else { "" });
    let mut parts = vec![format!(
        "{kind},{:02}{:02}{:02},{},{place},{height},{speed},{crc}",
        at.year() % 100,
        at.month(),
        at.day(),
        &nmea::clock(at)[..6]
    )];
    parts.extend(
        matches!(kind, 0 | 4 | 5)
            .then(|| format!("{},{:.1},3.2,M,{},5E6F", fix.used().count(), fix.hdop, fix.gps_time().1 / 1000)),
    );
    if kind == 5 {
        parts.push(format!("0,4,{:.1},00000841,0000,0000,00", fix.height + GEOID));
        parts.push(format!("{:.1},{:.1},0.0,1A2B3C4D", fix.pdop(), fix.vdop));
    }
    parts.iter().zip(1..).map(|(fields, part)| format!("PSRF190,{},{part},{fields}", parts.len())).collect()
}

/// SiRFstarV puts a system before the fields and a spare one after, under another sub id.
fn tell(chip: &mut Chip, is_five: bool, sub: u8, fields: &str) {
    chip.say(if is_five { format!("PSRF156,{},0,{fields},0", sub + 30) } else { format!("PSRF156,{sub},{fields}") });
}

impl Storage {
    fn records(&mut self, chip: &Chip) -> &mut Vec<Vec<String>> {
        self.records.get_or_insert_with(|| {
            (1..=12).rev().map(|step| record(self.record_type, &chip.snapshot(), step * 10)).collect()
        })
    }

    pub fn after_fix(&mut self, chip: &mut Chip, fix: &Snapshot, is_five: bool) {
        if self.logging
            && fix.has_fix
            && chip.engine.count.is_multiple_of(self.interval.max(1).into())
            && self.records(chip).len() < MAX_RECORDS
        {
            let record = record(self.record_type, fix, 0);
            self.records(chip).push(record);
        }
        match self.host_step {
            Some(0) => tell(chip, is_five, 25, &format!("2,4,10,1,{HOST_BLOCK}")),
            Some(_) => tell(chip, is_five, 26, "2,2,1,4,10"),
            None => {}
        }
    }

    fn control_logger(&mut self, chip: &mut Chip, command: &Sentence) -> Option<()> {
        match command.get::<u8>(1)? {
            0 => (self.logging, self.interval) = (true, command.get(2)?),
            1 => self.logging = false,
            2 => self.records(chip).clear(),
            3 => {
                self.logging = false;
                for sentence in self.records(chip).concat() {
                    if !chip.loses_packet() {
                        chip.say(sentence);
                    }
                }
                chip.say("PSRF191");
            }
            _ => {
                let used = if self.stops_when_full { self.records(chip).len() * RECORD_BYTES } else { 0 };
                let (active, stops, free) =
                    (u8::from(self.logging), u8::from(self.stops_when_full), MAX_RECORDS * RECORD_BYTES - used);
                let (distance, speed) = self.thresholds;
                chip.say(format!(
                    "PSRF192,{active},{},{},{distance},{speed},{free},{used},{stops},0,0",
                    self.record_type, self.interval
                ));
            }
        }
        Some(())
    }

    fn extended_ephemeris(&mut self, chip: &mut Chip, command: &Sentence, is_five: bool) -> Option<()> {
        let (sub, first) = (command.hex(1)?, if is_five { 3 } else { 2 });
        let (size, received, due) = self.upload;
        let reason = match sub.checked_sub(if is_five { 0x49 } else { 0x16 })? {
            0 => {
                self.upload = (0, 0, 1);
                0
            }
            1 if due == 0 => 9,
            1 => {
                self.upload.0 = command.hex(first)?;
                0
            }
            2 if chip.loses_packet() => return None,
            2 => {
                let length = command.get::<u16>(first + 1)?;
                let is_whole = command.fields.len() == first + 2 + usize::from(length) + usize::from(is_five);
                match (command.get::<u32>(first)? == due, is_whole && u32::from(length) <= size - received.min(size)) {
                    (false, _) => 3,
                    (_, false) => 2,
                    _ => {
                        self.upload = (size, received + u32::from(length), due.saturating_add(1));
                        0
                    }
                }
            }
            3 => {
                tell(chip, is_five, 21, "1,1,2,19,0,0,2,19,0,0");
                return Some(());
            }
            4 => {
                tell(chip, is_five, 22, "e10,15180");
                return Some(());
            }
            5 => {
                self.host_step =
                    self.host_step.filter(|_| !command.fields.join(",").contains(&format!("2,2,1,4,10,{HOST_BLOCK}")));
                return Some(());
            }
            6 => {
                self.host_step = self.host_step.map(|_| u8::from(command.text(first + 2) == "0"));
                return Some(());
            }
            0x13 if is_five => 0,
            _ => return None,
        };
        if chip.acknowledges() {
            tell(chip, is_five, 20, &format!("72,{sub:x},{},{reason}", u8::from(reason != 0)));
        }
        Some(())
    }

    #[cfg(test)]
    pub fn list(&self, settings: &mut crate::sim::oracle::Settings) {
        settings.vendor("logger.active", self.logging);
        settings.vendor("logger.interval", self.interval);
        settings.vendor("logger.distance", self.thresholds.0);
        settings.vendor("logger.speed", self.thresholds.1);
        settings.vendor("logger.stops-when-full", self.stops_when_full);
        settings.vendor("logger.record-type", self.record_type);
    }

    pub fn obey(&mut self, chip: &mut Chip, command: &Sentence, is_five: bool) -> Option<()> {
        match command.text(0) {
            "PSRF114" => self.extended_ephemeris(chip, command, is_five)?,
            "PSRF120" => {
                self.host_step = (command.text(2) == "H").then_some(0);
                let stores = [("storage.patches", command.text(1)), ("storage.ephemeris", command.text(2))];
                stores.into_iter().filter(|(_, place)| *place != "0").for_each(|(name, place)| chip.keep(name, place));
            }
            "PSRF121" => self.control_logger(chip, command)?,
            "PSRF122" => self.interval = command.get(1)?,
            "PSRF123" => self.thresholds = (command.get(1)?, command.get(2)?),
            "PSRF124" if !self.logging => {
                let record_type = command.get(2).filter(|kind| *kind <= 4 + u8::from(is_five))?;
                if std::mem::replace(&mut self.record_type, record_type) != record_type {
                    self.records = Some(Vec::new());
                }
                self.stops_when_full = command.text(1) == "1";
            }
            _ => {}
        }
        Some(())
    }
}
