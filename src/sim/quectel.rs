//! Quectel's LG290P. Its fix rate and constellations wait for a save and a reboot, and a read tells what waits.

use std::time::Duration;

use chrono::{NaiveDate, NaiveDateTime, NaiveTime};

use super::Dialect;
use super::chip::{Chip, Config};
use super::engine::Start;
use super::input::{Input, Sentence};
use super::nmea::{self, Style};
use super::systems::Systems;
use super::world::Snapshot;
use crate::frame::line::Line;

const VERSION: &str = "LG290P03AANR02A01S_SIMULATED,2026/01/01,00:00:00";
const REBOOT: Duration = Duration::from_secs(15);
const BAUDS: [u32; 5] = [9600, 115_200, 230_400, 460_800, 921_600];
/// In the order of `PQTMCFGCNST`.
const LETTERS: &str = "GRECJI";
const SENTENCES: [&str; 10] = ["RMC", "GGA", "GSV", "GSA", "VTG", "GLL", "GBS", "GNS", "GST", "ZDA"];
/// Its own message, whose rate needs a version.
const ERRORS: &str = "PQTMEPE";
const COLD_TIME: NaiveDateTime =
    NaiveDate::from_ymd_opt(1980, 1, 6).unwrap().and_time(NaiveTime::from_hms_milli_opt(0, 0, 0, 500).unwrap());

enum Reply {
    Done,
    Values(String),
    None,
    BadArgument,
    Unknown,
}

#[derive(Default)]
pub struct Quectel {
    stored_period: Duration,
    stored_systems: Systems,
}

fn factory_config() -> Config {
    let rates = SENTENCES[..6].iter().map(|name| (*name, 1)).collect();
    Config {
        line: Line::at(460_800),
        period: Duration::from_millis(100),
        rates,
        systems: Systems::of(LETTERS),
        mask: 5.0,
        role: Default::default(),
        dynamics: None,
        pulse: None,
    }
}

fn message(name: &str) -> Option<&'static str> {
    SENTENCES.into_iter().chain([ERRORS]).find(|known| *known == name)
}

/// The last field of a rate, where the message has one.
fn version(name: &str) -> &'static str {
    if name == ERRORS { ",2" } else { "" }
}

impl Quectel {
    fn load(&mut self, chip: &mut Chip, config: Config) {
        (self.stored_period, self.stored_systems) = (config.period, config.systems);
        chip.load(config);
    }

    fn read(&self, chip: &Chip, command: &Sentence) -> Option<String> {
        Some(match command.text(0) {
            "PQTMCFGMSGRATE" => {
                let name = message(command.text(2))?;
                format!("{name},{}{}", chip.rate(name), version(name))
            }
            "PQTMCFGFIXRATE" => self.stored_period.as_millis().to_string(),
            "PQTMCFGUART" => format!("1,{},8,0,1,0", chip.line.baud),
            "PQTMCFGCNST" => self.stored_systems.flags(LETTERS),
            _ => format!("{:.1}", chip.mask),
        })
    }

    fn write(&mut self, chip: &mut Chip, command: &Sentence) -> Option<Reply> {
        match command.text(0) {
            "PQTMCFGMSGRATE" => {
                let name = message(command.text(2)).filter(|name| *name != ERRORS || command.text(4) == "2")?;
                chip.set_rate(name, command.get::<u8>(3)?.into());
            }
            "PQTMCFGFIXRATE" => {
                self.stored_period =
                    Duration::from_millis(command.get(2).filter(|millis| (50..=1000).contains(millis))?)
            }
            "PQTMCFGUART" => {
                let field = if command.text(2) == "1" { 3 } else { 2 };
                let baud = command.get(field).filter(|baud| BAUDS.contains(baud))?;
                if baud != chip.line.baud {
                    chip.set_baud(baud);
                    return Some(Reply::None);
                }
            }
            "PQTMCFGCNST" => {
                let flags: Vec<u8> =
                    (2..8).map(|field| command.get(field).filter(|on| *on <= 1)).collect::<Option<_>>()?;
                let asked: Systems = LETTERS.chars().zip(flags).filter(|(_, on)| *on == 1).map(|(it, _)| it).collect();
                self.stored_systems = Some(asked).filter(|asked| asked.among("GREC") > 0)?;
            }
            _ => chip.mask = command.get(2).filter(|degrees| (-90.0..=90.0).contains(degrees))?,
        }
        Some(Reply::Done)
    }

    fn apply(&mut self, chip: &mut Chip, command: &Sentence) -> Reply {
        match command.text(0) {
            "PQTMVERNO" => chip.say(format!("PQTMVERNO,{VERSION}")),
            "PQTMHOT" => chip.restart_engine(Start::Hot),
            "PQTMWARM" => chip.restart_engine(Start::Warm),
            "PQTMCOLD" => chip.restart_engine(Start::Cold),
            "PQTMSRR" => {
                self.load(chip, chip.saved.clone().unwrap_or_else(factory_config));
                chip.restart_after(Start::Hot, REBOOT);
            }
            "PQTMSAVEPAR" => {
                chip.saved = Some(Config { period: self.stored_period, systems: self.stored_systems, ..chip.config() });
                return Reply::Done;
            }
            "PQTMRESTOREPAR" => {
                chip.saved = Some(factory_config());
                return Reply::Done;
            }
            "PQTMLSTMSG" => {
                for (name, every) in chip.rates.clone().into_iter().filter(|(_, every)| *every > 0) {
                    chip.say(format!("PQTMLSTMSG,OK,1,1,{name},{every}{}", version(name)));
                }
                return Reply::Values("End".into());
            }
            name @ ("PQTMGNSSSTOP" | "PQTMGNSSSTART") => {
                chip.harm(format!("{name} has hung it until a power cycle"));
                chip.halt();
            }
            "PQTMCFGMSGRATE" | "PQTMCFGFIXRATE" | "PQTMCFGUART" | "PQTMCFGCNST" | "PQTMCFGELETHD" => {
                let reply = match command.text(1) {
                    "R" => self.read(chip, command).map(Reply::Values),
                    "W" => self.write(chip, command),
                    _ => None,
                };
                return reply.unwrap_or(Reply::BadArgument);
            }
            _ => return Reply::Unknown,
        }
        Reply::None
    }
}

impl Dialect for Quectel {
    fn defaults(&mut self, chip: &mut Chip) {
        chip.load(factory_config());
        chip.style = Style { names_signals: true, has_second_band: true, made_up_time: Some(COLD_TIME), ..chip.style };
    }

    fn adopt(&mut self, chip: &mut Chip) {
        self.load(chip, chip.config());
        chip.save();
    }

    fn boot(&mut self, chip: &mut Chip) {
        chip.say(format!("PQTMVER,1,MODULE,{VERSION}"));
    }

    /// GSA and GSV go by seconds, however many fixes there are in one.
    fn is_due(&self, chip: &Chip, name: &str, every: u32) -> bool {
        if chip.period < Duration::from_secs(1) && matches!(name, "GSA" | "GSV") {
            return chip.now.subsec_nanos() < chip.period.subsec_nanos()
                && chip.now.as_secs().is_multiple_of(every.into());
        }
        chip.engine.count.is_multiple_of(every.into())
    }

    fn emit(&mut self, chip: &mut Chip, name: &str, fix: &Snapshot) {
        if name != ERRORS {
            return nmea::emit(chip, name, fix);
        }
        let errors = [fix.hdop, fix.hdop, fix.vdop, fix.hdop * 1.4, fix.pdop() * 1.4];
        let fields = errors.map(|metres| if fix.has_fix { nmea::decimal(metres, 3) } else { String::new() });
        chip.say(format!("{ERRORS},2,{}", fields.join(",")));
    }

    fn obey(&mut self, chip: &mut Chip, input: &Input) {
        let Input::Sentence(command) = input else { return };
        let Some(name) = Some(command.text(0)).filter(|name| name.starts_with("PQTM")) else { return };
        match self.apply(chip, command) {
            Reply::Done => chip.acknowledge(format!("{name},OK")),
            Reply::Values(values) => chip.say(format!("{name},OK,{values}")),
            Reply::None => {}
            Reply::BadArgument => chip.acknowledge(format!("{name},ERROR,1")),
            Reply::Unknown => chip.acknowledge(format!("{name},ERROR,3")),
        }
    }

    #[cfg(test)]
    fn list(&self, _chip: &Chip, settings: &mut super::oracle::Settings) {
        settings.set("stored.period", self.stored_period.as_millis());
        settings.systems("stored.", self.stored_systems);
    }
}
