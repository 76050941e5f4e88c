//! Unicore's UM980. It takes plain words, gives each log a period in seconds, and is mute from the factory.

use std::collections::BTreeMap;
use std::time::Duration;

use super::chip::{Chip, Config};
use super::engine::Start;
use super::input::Input;
use super::nmea::{self, Style};
use super::rtk::Role;
use super::systems::Systems;
use super::world::{GEOID, LEAP_SECONDS, Snapshot, ecef};
use super::{Dialect, Fault, rtcm};
use crate::frame::line::Line;

const VERSION: &str = r#""UM980","R4.10Build17548_SIMULATED","HRPT00-S10C-P","0-0","0","2026/01/01""#;
const REBOOT: Duration = Duration::from_secs(4);
const BAUDS: [u32; 8] = [9600, 19200, 38400, 57600, 115_200, 230_400, 460_800, 921_600];
const PORTS: [&str; 3] = ["COM1", "COM2", "COM3"];
const SYSTEMS: [(&str, char); 6] =
    [("GPS", 'G'), ("BDS", 'C'), ("GLO", 'R'), ("GAL", 'E'), ("QZSS", 'J'), ("IRNSS", 'I')];
const OWN_LOGS: [&str; 4] = ["VERSIONA", "JAMSTATUSA", "FREQJAMSTATUSA", "AGCA"];
/// Of QZSS, which is not in the simulated sky.
const UNSEEN: [&str; 2] = ["RTCM1114", "RTCM1117"];
const ROVER: &str = "MODE ROVER SURVEY";
const SECOND: u32 = 1000;
/// Every period is a multiple of it, in milliseconds.
const TICK: u32 = 50;

#[derive(Clone, Copy)]
enum Refusal {
    UnknownWord,
    BadField,
}

use Refusal::{BadField, UnknownWord};

/// What the chip does not hold of its settings: the command that set each, by the name under which it is read back.
type Kept = BTreeMap<&'static str, String>;

pub struct Unicore {
    port: &'static str,
    /// What its owner has turned on and saved.
    first_logs: &'static [&'static str],
    saved: Kept,
}

fn factory_config() -> Config {
    let (line, period) = (Line::at(115_200), Duration::from_secs(1));
    let (rates, role, dynamics, pulse) = Default::default();
    Config { line, period, rates, systems: Systems::of("GRECJI"), mask: 5.0, role, dynamics, pulse }
}

fn factory_kept() -> Kept {
    let settings =
        [("mode", ROVER), ("pps", "CONFIG PPS ENABLE GPS POSITIVE 500000 1000 0 0"), ("sbas", "CONFIG SBAS DISABLE")];
    settings.into_iter().map(|(name, command)| (name, command.into())).collect()
}

fn crc(bytes: &[u8]) -> u32 {
    let shift = |crc: u32, _| if crc & 1 == 1 { crc >> 1 ^ 0xEDB8_8320 } else { crc >> 1 };
    bytes.iter().fold(0, |crc, byte| (0..8).fold(crc ^ u32::from(*byte), shift))
}

/// The sum takes in the line's first character.
fn say_summed(chip: &mut Chip, line: &str) {
    chip.send(format!("{line}*{:02X}\r\n", line.bytes().fold(0, |sum, byte| sum ^ byte)).into());
}

fn say_log(chip: &mut Chip, name: &str, fields: &str) {
    let (week, millis) = chip.snapshot().gps_time();
    let body = format!("{name},97,GPS,FINE,{week},{millis},0,0,{LEAP_SECONDS},20;{fields}");
    match name {
        "MODE" => say_summed(chip, &format!("#{body}")),
        _ => chip.send(format!("#{body}*{:08x}\r\n", crc(body.as_bytes())).into()),
    }
}

/// The name that a log has in the chip's list.
fn log(word: &str) -> Option<&'static str> {
    let own = OWN_LOGS.into_iter().chain(UNSEEN).find(|name| *name == word);
    own.or(word.strip_prefix("GP").and_then(nmea::standard)).or(rtcm::number(word).and_then(rtcm::name))
}

/// It makes a fix as often as any log needs one. A period of 0 ends the log.
fn set_log(chip: &mut Chip, name: &'static str, millis: u32) {
    let old = chip.period.as_millis() as u32;
    chip.rates.iter_mut().for_each(|(_, every)| *every *= old);
    chip.set_rate(name, millis);
    chip.rates.retain(|(_, millis)| *millis > 0);
    let suits_all = |period: &u32| chip.rates.iter().all(|(_, millis)| millis.is_multiple_of(*period));
    let period = [SECOND, 500, 200, 100].into_iter().find(suits_all).unwrap_or(TICK);
    chip.rates.iter_mut().for_each(|(_, millis)| *millis /= period);
    if period != old {
        chip.set_period(period);
    }
}

fn millis(seconds: &str) -> Result<u32, Refusal> {
    let millis = (seconds.parse::<f64>().map_err(|_| BadField)? * 1000.0).round() as u32;
    Some(millis).filter(|millis| (TICK..=3_600_000).contains(millis) && millis.is_multiple_of(TICK)).ok_or(BadField)
}

fn system(word: &str) -> Option<char> {
    SYSTEMS.into_iter().find(|(name, _)| *name == word).map(|(_, letter)| letter)
}

/// The words after `MODE`. Coordinates are degrees and a height above sea level, or else ECEF.
fn role(words: &[&str]) -> Option<Role> {
    let number = |word: &str| word.parse::<f64>().ok().filter(|number| number.abs() < 1e8);
    Some(match *words {
        ["ROVER"] | ["ROVER", "SURVEY" | "UAV" | "AUTOMOTIVE"] => Role::Rover,
        ["BASE", "TIME", seconds, ..] => {
            let seconds = seconds.parse().ok().filter(|seconds| *seconds <= 3600)?;
            Role::Survey { least: Duration::from_secs(seconds), limit: f64::INFINITY }
        }
        ["BASE", first, second, third] => {
            let place @ [lat, lon, height] = [number(first)?, number(second)?, number(third)?];
            match [lat.abs() <= 90.0, lon.abs() <= 180.0, height.abs() <= 30_000.0] {
                [true, true, true] => Role::Fixed { ecef: ecef(lat, lon, height + GEOID) },
                [false, false, false] => Role::Fixed { ecef: place },
                _ => return None,
            }
        }
        _ => return None,
    })
}

impl Unicore {
    /// As an owner has set it up, on a board whose USB is the third port.
    pub fn in_use() -> Self {
        Self { port: "COM3", first_logs: &["GGA", "GSA", "GSV", "RMC"], saved: factory_kept() }
    }

    pub fn from_the_factory() -> Self {
        Self { port: "COM1", first_logs: &[], saved: factory_kept() }
    }

    fn reboot(&mut self, chip: &mut Chip, start: Start) {
        chip.send(b"system is rebooting\r\n..........\r\n".into());
        chip.load(chip.saved.clone().unwrap_or_else(factory_config));
        chip.kept = self.saved.clone();
        chip.rtk.restart();
        chip.restart_after(start, REBOOT);
    }

    /// What follows the `OK` of a question.
    fn tell(&mut self, chip: &mut Chip, word: &str) {
        match word {
            "MODE" => say_log(chip, "MODE", &format!("{},", chip.kept["mode"])),
            "MASK" => {
                say_summed(chip, &format!("$CONFIG,MASK,MASK {:.1}", chip.mask));
                let systems = chip.systems;
                for (name, _) in SYSTEMS.into_iter().filter(|(_, letter)| !systems.has(*letter)) {
                    say_summed(chip, &format!("$CONFIG,MASK,MASK {name}"));
                }
            }
            "CONFIG" => {
                let own = format!("CONFIG {} {}", self.port, chip.line.baud);
                let settings: Vec<String> = chip.kept.values().cloned().chain([own]).collect();
                for setting in settings {
                    if let ["CONFIG", name, ..] = setting.split(' ').collect::<Vec<_>>()[..] {
                        say_summed(chip, &format!("$CONFIG,{name},{setting}"));
                    }
                }
            }
            "LOGLIST" => {
                let mut list = format!("<LOGLIST {} 17548 95.000000 FINE 0 0.000000 0 0 18\r\n", self.port);
                list += &format!("<\t{}\r\n", chip.rates.len());
                for (name, every) in &chip.rates {
                    let talker = if nmea::standard(name).is_some() { "GP" } else { "" };
                    list += &format!("<\t{talker}{name} {} {}\r\n", self.port, (chip.period * *every).as_secs_f64());
                }
                chip.send(list.into());
            }
            _ => log(word).into_iter().for_each(|name| self.emit(chip, name, &chip.snapshot())),
        }
    }

    /// What must follow the answer, such as a restart, is only checked here.
    fn set(&mut self, chip: &mut Chip, words: &[&str]) -> Result<(), Refusal> {
        match *words {
            ["MODE" | "MASK" | "CONFIG" | "LOGLIST" | "FRESET"] | ["RESET", ..] => {}
            ["SAVECONFIG"] => {
                chip.save();
                self.saved = chip.kept.clone();
            }
            ["UNLOG" | "UNLOGALL"] => chip.rates.clone().into_iter().for_each(|(name, _)| set_log(chip, name, 0)),
            ["UNLOG", name] => set_log(chip, log(name).ok_or(BadField)?, 0),
            ["UNMASK", name] => chip.systems.set(system(name).ok_or(BadField)?, true),
            ["MASK", what] => match system(what) {
                Some(letter) => chip.systems.set(letter, false),
                None => chip.mask = what.parse().ok().filter(|it| (-90.0..=90.0).contains(it)).ok_or(BadField)?,
            },
            ["CONFIG", "SBAS", "DISABLE"] | ["CONFIG", "SBAS", "ENABLE", _] => chip.keep("sbas", words.join(" ")),
            ["CONFIG", "PPS", "DISABLE"] => chip.keep("pps", words.join(" ")),
            [
                "CONFIG",
                "PPS",
                "ENABLE" | "ENABLE2" | "ENABLE3",
                "GPS" | "BDS" | "GAL" | "GLO",
                _,
                width,
                period,
                _,
                _,
            ] => {
                let times = width.parse::<u32>().ok().zip(period.parse::<u32>().ok());
                times.filter(|(micros, millis)| micros / 1000 < *millis).ok_or(BadField)?;
                chip.keep("pps", words.join(" "));
            }
            ["MODE", ref mode @ ..] => {
                chip.rtk.set_role(role(mode).ok_or(BadField)?);
                chip.keep("mode", if mode == ["ROVER"] { ROVER.into() } else { words.join(" ") });
            }
            ["CONFIG", port, baud] => {
                let port = PORTS.into_iter().find(|known| *known == port).ok_or(BadField)?;
                baud.parse().ok().filter(|baud| BAUDS.contains(baud)).ok_or(BadField)?;
                if port != self.port {
                    chip.keep(port, words.join(" "));
                }
            }
            ["CONFIG" | "MASK" | "UNMASK", ..] => return Err(BadField),
            [name] => _ = log(name).ok_or(UnknownWord)?,
            [name, seconds] => set_log(chip, log(name).ok_or(UnknownWord)?, millis(seconds)?),
            _ => return Err(UnknownWord),
        }
        Ok(())
    }

    fn after_answer(&mut self, chip: &mut Chip, words: &[&str]) {
        match *words {
            ["FRESET"] => {
                (chip.saved, self.saved) = (None, factory_kept());
                self.reboot(chip, Start::Cold);
            }
            ["RESET"] => self.reboot(chip, Start::Hot),
            ["RESET", "EPHEM"] => self.reboot(chip, Start::Warm),
            ["RESET", ..] => self.reboot(chip, Start::Cold),
            ["CONFIG", port, baud] if port == self.port => chip.set_baud(baud.parse().unwrap_or(chip.line.baud)),
            [word] => self.tell(chip, word),
            _ => {}
        }
    }
}

impl Dialect for Unicore {
    fn defaults(&mut self, chip: &mut Chip) {
        chip.load(factory_config());
        (chip.kept, chip.rtk.takes_corrections) = (factory_kept(), true);
        let (time_decimals, position_decimals) = (Some(2), Some(8));
        chip.style =
            Style { names_signals: true, has_second_band: true, time_decimals, position_decimals, ..chip.style };
    }

    fn adopt(&mut self, chip: &mut Chip) {
        let millis = chip.period.as_millis() as u32;
        let step = if millis > SECOND { SECOND } else { TICK };
        chip.period = factory_config().period;
        self.first_logs.iter().for_each(|name| set_log(chip, name, (millis / step).max(1) * step));
        chip.save();
    }

    fn boot(&mut self, chip: &mut Chip) {
        say_summed(chip, &format!("$devicename,{}", self.port));
    }

    fn emit(&mut self, chip: &mut Chip, name: &str, fix: &Snapshot) {
        let solution = if fix.has_fix { "SINGLE" } else { "NONE" };
        match name {
            "VERSIONA" => say_log(chip, name, VERSION),
            "JAMSTATUSA" => say_log(chip, name, &format!("{solution},0,0,0,0")),
            "FREQJAMSTATUSA" => say_log(chip, name, &format!("{solution},0,0,0,0,0,0,0,0")),
            "AGCA" if chip.has(Fault::NoAntenna) => say_log(chip, name, "110,112,111,-1,-1,-1,-1,-1,-1,-1"),
            "AGCA" => say_log(chip, name, "42,58,61,-1,-1,-1,-1,-1,-1,-1"),
            "GGA" if !fix.has_fix => {
                chip.say(format!("GNGGA,{},,,,,0,00,9999.0,,,,,,", nmea::stamp(chip, fix, fix.utc)))
            }
            _ if name.starts_with("RTCM") => rtcm::emit(chip, name, fix),
            _ => nmea::emit(chip, name, fix),
        }
    }

    fn obey(&mut self, chip: &mut Chip, input: &Input) {
        let Input::Words(typed) = input else { return };
        let capitals = typed.to_uppercase();
        let words: Vec<&str> = capitals.split_whitespace().collect();
        let taken = self.set(chip, &words);
        let response = match taken {
            Ok(()) => "OK",
            Err(UnknownWord) => "PARSING FAILED NO MATCHING FUNC",
            Err(BadField) => "PARSING FAILED MISSING FIELD,",
        };
        if chip.acknowledges() {
            say_summed(chip, &format!("$command,{typed},response: {response}"));
        }
        if taken.is_ok() {
            self.after_answer(chip, &words);
        }
    }
}
