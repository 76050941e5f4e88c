//! Quectel's LG290P. Its fix rate, constellations and mode wait for a save and a reboot, and a read tells what waits.

use std::time::Duration;

use chrono::{NaiveDate, NaiveDateTime, NaiveTime};

use super::airoha::base::{STATUS, asked_role, tell_survey};
use super::chip::{Chip, Config, Rate};
use super::engine::Start;
use super::input::{Input, Sentence};
use super::nmea::{self, Style};
use super::rtk::Role;
use super::systems::Systems;
use super::world::Snapshot;
use super::{Dialect, rtcm};
use crate::frame::line::Line;

const VERSION: &str = "LG290P03AANR02A01S_SIMULATED,2026/01/01,00:00:00";
const REBOOT: Duration = Duration::from_secs(15);
const BAUDS: [u32; 5] = [9600, 115_200, 230_400, 460_800, 921_600];
/// In the order of `PQTMCFGCNST`.
const LETTERS: &str = "GRECJI";
const SENTENCES: [&str; 10] = ["RMC", "GGA", "GSV", "GSA", "VTG", "GLL", "GBS", "GNS", "GST", "ZDA"];
/// Its own message, whose rate needs a version.
const ERRORS: &str = "PQTMEPE";
const OBSERVATIONS: [&str; 6] = ["RTCM3-107X", "RTCM3-108X", "RTCM3-109X", "RTCM3-111X", "RTCM3-112X", "RTCM3-113X"];
const BASE_PERIOD: Duration = Duration::from_secs(1);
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
    /// Each as it was written, as it was saved, and as it is in force.
    stored: Mode,
    saved: Mode,
    running: Mode,
    /// The saved messages of the mode that it is not in.
    idle_rates: Vec<Rate>,
    pulse: Pulse,
    saved_pulse: Pulse,
}

#[derive(Clone, Copy)]
struct Mode {
    is_base: bool,
    /// It counts only on a base.
    role: Role,
    /// The last digit of its observations' numbers.
    msm: u16,
    navigation: u8,
}

impl Default for Mode {
    fn default() -> Self {
        Self { is_base: false, role: Role::Rover, msm: 4, navigation: 11 }
    }
}

/// On, milliseconds, when, and polarity.
#[derive(Clone, Copy, Debug)]
struct Pulse([u16; 4]);

impl Default for Pulse {
    fn default() -> Self {
        Self([1, 100, 1, 1])
    }
}

fn base_rates() -> Vec<Rate> {
    ["RTCM3-1005"].into_iter().chain(OBSERVATIONS).map(|name| (name, 1)).collect()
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
    SENTENCES.into_iter().chain([ERRORS, STATUS, "RTCM3-1005"]).chain(OBSERVATIONS).find(|known| *known == name)
}

/// The last field of a rate, where the message has one.
fn version(name: &str) -> &'static str {
    match name {
        ERRORS => ",2",
        STATUS => ",1",
        _ if OBSERVATIONS.contains(&name) => ",0",
        _ => "",
    }
}

impl Quectel {
    fn load(&mut self, chip: &mut Chip, config: Config) {
        (self.stored_period, self.stored_systems) = (config.period, config.systems);
        chip.load(config);
    }

    /// What is saved holds the messages of the mode that it ran in.
    fn reboot(&mut self, chip: &mut Chip) {
        let Some(saved) = &mut chip.saved else { return };
        if self.saved.is_base != self.running.is_base {
            std::mem::swap(&mut saved.rates, &mut self.idle_rates);
        }
        let config = saved.clone();
        self.load(chip, config);
        (self.stored, self.running, self.pulse) = (self.saved, self.saved, self.saved_pulse);
        chip.rtk.set_role(if self.running.is_base { self.running.role } else { Role::Rover });
        chip.rtk.restart();
        if self.running.is_base {
            chip.period = BASE_PERIOD;
        }
        chip.restart_after(Start::Hot, REBOOT);
    }

    fn restore(&mut self, chip: &mut Chip) {
        let (mut config, mut idle) = (factory_config(), base_rates());
        if self.running.is_base {
            std::mem::swap(&mut config.rates, &mut idle);
        }
        (chip.saved, self.idle_rates) = (Some(config), idle);
        (self.saved, self.saved_pulse) = Default::default();
    }

    fn write_mode(&mut self, command: &Sentence) -> Option<()> {
        let mode = &mut self.stored;
        match command.text(0) {
            "PQTMCFGRCVRMODE" => {
                mode.is_base = command.get::<u8>(2).filter(|mode| matches!(mode, 1 | 2))? == 2;
                mode.msm = if mode.is_base { 4 } else { mode.msm };
            }
            "PQTMCFGSVIN" => mode.role = asked_role(command, BASE_PERIOD)?,
            "PQTMCFGRTCM" => {
                mode.msm = command.get(2).filter(|msm| matches!(msm, 4 | 7) && command.fields.len() == 9)?
            }
            _ => mode.navigation = command.get(2).filter(|mode| matches!(mode, 0 | 5 | 11 | 14))?,
        }
        Some(())
    }

    /// The number of the RTCM3 message that has this name in its list.
    fn number(&self, name: &str) -> Option<u16> {
        name.strip_prefix("RTCM3-")?.replace('X', &self.running.msm.to_string()).parse().ok()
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
            "PQTMCFGRCVRMODE" => (1 + u8::from(self.stored.is_base)).to_string(),
            "PQTMCFGSVIN" => match self.stored.role {
                Role::Rover => "0,0,0.0,0.0000,0.0000,0.0000".into(),
                Role::Survey { least, limit } => format!("1,{},{limit:.1},0.0000,0.0000,0.0000", least.as_secs()),
                Role::Fixed { ecef: [x, y, z] } => format!("2,0,0.0,{x:.4},{y:.4},{z:.4}"),
            },
            "PQTMCFGRTCM" => format!("{},0,-90.0,07,06,1,0", self.stored.msm),
            "PQTMCFGNAVMODE" => self.stored.navigation.to_string(),
            name @ ("PQTMCFGPPS" | "PQTMCFGPPS2") => {
                let more = if name == "PQTMCFGPPS" { "" } else { ",1000,0,1,0,0,0" };
                format!("1,{},0{more}", self.pulse.0.map(|value| value.to_string()).join(","))
            }
            _ => format!("{:.1}", chip.mask),
        })
    }

    fn write(&mut self, chip: &mut Chip, command: &Sentence) -> Option<Reply> {
        match command.text(0) {
            "PQTMCFGMSGRATE" => {
                let is_whole = |name: &&str| version(name).get(1..).is_none_or(|due| command.text(4) == due);
                let name = message(command.text(2)).filter(is_whole)?;
                if name == STATUS && !self.running.is_base {
                    return None;
                }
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
            "PQTMCFGRCVRMODE" | "PQTMCFGSVIN" | "PQTMCFGRTCM" | "PQTMCFGNAVMODE" => self.write_mode(command)?,
            "PQTMCFGPPS" | "PQTMCFGPPS2" if command.text(3) == "0" => self.pulse.0[0] = 0,
            "PQTMCFGPPS" | "PQTMCFGPPS2" => {
                let within = |field, most| command.get(field).filter(|value| *value <= most);
                self.pulse = Pulse([within(3, 1)?, within(4, 900)?, within(5, 2)?, within(6, 1)?]);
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
            "PQTMSRR" => self.reboot(chip),
            "PQTMSAVEPAR" => {
                chip.saved = Some(Config { period: self.stored_period, systems: self.stored_systems, ..chip.config() });
                (self.saved, self.saved_pulse) = (self.stored, self.pulse);
                return Reply::Done;
            }
            "PQTMRESTOREPAR" => {
                self.restore(chip);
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
            "PQTMCFGMSGRATE" | "PQTMCFGFIXRATE" | "PQTMCFGUART" | "PQTMCFGCNST" | "PQTMCFGELETHD"
            | "PQTMCFGRCVRMODE" | "PQTMCFGSVIN" | "PQTMCFGRTCM" | "PQTMCFGNAVMODE" | "PQTMCFGPPS" | "PQTMCFGPPS2" => {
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
        (self.idle_rates, chip.rtk.takes_corrections) = (base_rates(), true);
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
        if let Some(number) = self.number(name) {
            let later = chip.rates.iter().skip_while(|(it, _)| *it != name).skip(1);
            let mut later = later.filter(|(it, every)| OBSERVATIONS.contains(it) && *every > 0);
            let is_last =
                !later.any(|(it, _)| self.number(it).is_some_and(|it| rtcm::frame(chip, it, fix, true).is_some()));
            return rtcm::frame(chip, number, fix, is_last).into_iter().for_each(|frame| chip.send(frame));
        }
        if name == STATUS {
            return tell_survey(chip, fix);
        }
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
        settings.role("stored.", self.stored.role);
        settings.set("stored.role.base", self.stored.is_base);
        settings.set("stored.msm", self.stored.msm);
        settings.set("stored.dynamics", self.stored.navigation);
        settings.set("msm", self.running.msm);
        settings.set("dynamics", self.running.navigation);
        settings.set("pulse", format!("{:?}", self.pulse));
        settings.systems("stored.", self.stored_systems);
    }
}
