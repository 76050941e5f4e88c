//! An Airoha chip in a Quectel module. A new speed is stored at once, and waits for a reboot.

pub mod base;

use std::time::Duration;

use super::chip::{Chip, Config, Pulse, Rate};
use super::engine::Start;
use super::input::{Input, Sentence};
use super::nmea::{MADE_UP_TIME, Style};
use super::rtk::Role;
use super::systems::Systems;
use super::world::Snapshot;
use super::{Dialect, nmea, rtcm};
use crate::frame::line::Line;

const FACTORY_BAUD: u32 = 115_200;
const FACTORY_RATES: &[Rate] = &[("GGA", 1), ("GLL", 1), ("GSA", 1), ("GSV", 1), ("RMC", 1), ("VTG", 1)];
const TYPES: [&str; 10] = ["GGA", "GLL", "GSA", "GSV", "RMC", "VTG", "ZDA", "GRS", "GST", "GNS"];
/// In the order of 066.
const LETTERS: &str = "GRECJI";
const BUILD_DATE: &str = "2026/01/01,00:00:00";
/// After a reboot its sentences come for this long before it takes a command.
const WARM_UP: Duration = Duration::from_secs(2);
/// The LC76G falls back to its saved settings if two rates are asked for within this time.
const RATE_SETTLES: Duration = Duration::from_millis(200);

#[derive(Clone, Copy, PartialEq)]
pub enum Module {
    /// The AA variant.
    Lc29h,
    /// The AB variant.
    Lc76g,
}

/// The result in `$PAIR001`.
#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Done = 0,
    Failed = 2,
    Unsupported = 3,
    BadArgument = 4,
}

pub struct Airoha {
    module: Module,
    stored_baud: u32,
    /// What 066 has set, which waits for a restart. SBAS is not among them.
    stored_systems: Systems,
    /// It waits for a save and a reboot.
    stored_role: Role,
    /// As 752 has it.
    pulse_type: i32,
    /// Without this, turning the engine off ends all listening.
    sleep_locked: bool,
    /// The next start is that of the whole chip.
    is_powering_up: bool,
    rate_settles_at: Duration,
}

fn factory_config(line: Line) -> Config {
    let (period, systems) = (Duration::from_secs(1), Systems::of("GRECJS"));
    Config {
        line,
        period,
        rates: FACTORY_RATES.into(),
        systems,
        mask: 5.0,
        role: Default::default(),
        dynamics: Some(0),
        pulse: Some(Pulse { period, length: Duration::from_millis(100) }),
    }
}

fn asked_systems(command: &Sentence) -> Systems {
    LETTERS.chars().zip(1..).filter(|(_, field)| command.text(*field) == "1").map(|(letter, _)| letter).collect()
}

impl Airoha {
    pub fn new(module: Module) -> Self {
        Self {
            module,
            stored_baud: FACTORY_BAUD,
            stored_systems: Systems::of("GRECJ"),
            stored_role: Role::Rover,
            pulse_type: 2,
            sleep_locked: false,
            is_powering_up: true,
            rate_settles_at: Duration::ZERO,
        }
    }

    fn name(&self) -> &'static str {
        if self.module == Module::Lc29h { "LC29H_SIMULATED" } else { "LC76G_SIMULATED" }
    }

    fn chip_name(&self) -> &'static str {
        if self.module == Module::Lc29h { "AG3335M_V2.5.0.SIMULATED" } else { "AG3352Q_V2.5.0.SIMULATED" }
    }

    /// The systems after the next restart.
    fn next_systems(&self, chip: &Chip) -> Systems {
        self.stored_systems.letters().chain(chip.systems.has('S').then_some('S')).collect()
    }

    fn save(&self, chip: &mut Chip) {
        chip.saved = Some(Config {
            systems: self.next_systems(chip),
            role: self.stored_role,
            line: Line::at(FACTORY_BAUD),
            ..chip.config()
        });
    }

    /// All but the speed.
    fn load(&mut self, chip: &mut Chip, config: Config) {
        (self.stored_systems, self.stored_role) = (config.systems, config.role);
        self.stored_systems.set('S', false);
        let period = config.period;
        chip.load(Config { line: chip.line, ..config });
        chip.set_period(period.as_millis() as u32);
    }

    fn load_saved(&mut self, chip: &mut Chip) {
        chip.saved.clone().into_iter().for_each(|saved| self.load(chip, saved));
    }

    fn restart(&self, chip: &mut Chip, start: Start) {
        chip.systems = self.next_systems(chip);
        chip.restart(start);
    }

    fn reboot(&mut self, chip: &mut Chip) {
        chip.set_baud(self.stored_baud);
        chip.rtk.set_role(chip.saved.as_ref().map_or(Role::Rover, |saved| saved.role));
        chip.rtk.restart();
        (self.is_powering_up, self.sleep_locked) = (true, false);
        self.restart(chip, Start::Hot);
        chip.engine.deaf_during.end += WARM_UP;
    }

    fn judge(&self, chip: &Chip, id: u32, command: &Sentence) -> Verdict {
        let is_sound = match (id, command.get::<i32>(1), command.get::<u32>(2)) {
            (513, ..) if chip.period.as_millis() < 1000 && !chip.engine.stopped => return Verdict::Failed,
            (2..=7 | 20 | 21 | 51 | 67 | 73 | 81 | 411 | 513 | 514 | 763, ..) | (865, Some(0), Some(0)) => true,
            (50, Some(100..=1000), _) | (62, Some(0..=9), Some(0..=20)) | (62, Some(-1), _) => true,
            (63, Some(-1..=9), _) | (72, Some(-90..=90), _) | (382 | 391 | 410 | 434, Some(0..=1), _) => true,
            (80, Some(0 | 1 | 4 | 5 | 7), _) | (432, Some(-1..=1), _) | (752, Some(0..=4), Some(1..=999)) => true,
            (66, Some(0..=1), _) => {
                let asked = asked_systems(command);
                asked.among("GREC") > 0 && !asked.has('I') && (self.module, asked) != (Module::Lc29h, Systems::of("GJ"))
            }
            (864, Some(0), Some(0)) => command.get(3).is_some_and(|baud: u32| (9600..=921_600).contains(&baud)),
            (50 | 62 | 63 | 66 | 72 | 80 | 382 | 391 | 410 | 432 | 434 | 752 | 864 | 865, ..) => false,
            _ => return Verdict::Unsupported,
        };
        if is_sound { Verdict::Done } else { Verdict::BadArgument }
    }

    fn set_period(&mut self, chip: &mut Chip, millis: u32) {
        if self.module == Module::Lc29h {
            return chip.set_period(millis);
        }
        if chip.now < self.rate_settles_at {
            self.load_saved(chip);
        } else {
            chip.set_period(millis);
        }
        self.rate_settles_at = chip.now + RATE_SETTLES;
        chip.acknowledge("PAIR001,124,0");
        self.restart_by_itself(chip);
    }

    fn restart_by_itself(&self, chip: &mut Chip) {
        chip.systems = self.next_systems(chip);
        if !chip.engine.stopped {
            chip.restart_engine(Start::Hot);
            chip.engine.booting = true;
        }
    }

    fn apply(&mut self, chip: &mut Chip, id: u32, command: &Sentence) {
        let first = command.get::<i32>(1).unwrap_or(0);
        match id {
            2 => chip.engine.stopped = false,
            3 if self.sleep_locked => chip.engine.stopped = true,
            3 => {
                chip.harm("its engine was turned off without the sleep lock, so it no longer listens");
                chip.halt();
            }
            4..=6 => self.restart(chip, [Start::Hot, Start::Warm, Start::Cold][id as usize - 4]),
            7 => {
                self.defaults(chip);
                self.is_powering_up = false;
                self.restart(chip, Start::Cold);
            }
            20 | 21 => chip.say(format!("PAIR{id:03},{},D,N", self.chip_name())),
            50 => self.set_period(chip, first as u32),
            51 => chip.say(format!("PAIR051,{}", chip.period.as_millis())),
            62 if first < 0 => chip.rates = FACTORY_RATES.into(),
            62 => chip.set_rate(TYPES[first as usize], command.get(2).unwrap_or(0)),
            63 => {
                for (name, kind) in TYPES.into_iter().zip(0..).filter(|(_, kind)| first < 0 || *kind == first) {
                    chip.say(format!("PAIR063,{kind},{}", chip.rate(name)));
                }
            }
            66 => {
                self.stored_systems = asked_systems(command);
                if self.module == Module::Lc76g {
                    self.restart_by_itself(chip);
                }
            }
            67 => chip.say(format!("PAIR067,{}", self.stored_systems.flags(LETTERS))),
            72 => chip.mask = first.into(),
            73 => chip.say(format!("PAIR073,{}", chip.mask)),
            80 => chip.dynamics = Some(first as u8),
            81 => chip.say(format!("PAIR081,{}", chip.dynamics.unwrap_or(0))),
            391 => chip.set_rate("PAIRSPF", first as u32),
            432 => base::choose_observations(chip, first),
            434 => chip.set_rate("RTCM1005", first as u32),
            752 => {
                let length = Duration::from_millis(command.get(2).filter(|_| first > 0).unwrap_or(0));
                (self.pulse_type, chip.pulse) = (first, Some(Pulse { period: Duration::from_secs(1), length }));
            }
            763 => {
                chip.say(format!("PAIR763,{},{}", self.pulse_type, chip.pulse.map_or(0, |it| it.length.as_millis())))
            }
            382 => self.sleep_locked = first == 1,
            410 => chip.systems.set('S', first == 1),
            411 => chip.say(format!("PAIR411,{}", chip.systems.flags("S"))),
            513 => self.save(chip),
            514 => {
                self.load(chip, factory_config(chip.line));
                self.save(chip);
            }
            864 => self.stored_baud = command.get(3).unwrap_or(self.stored_baud),
            865 => chip.say(format!("PAIR865,{}", self.stored_baud)),
            _ => {}
        }
    }

    fn obey_quectel(&mut self, chip: &mut Chip, command: &Sentence) {
        let name = command.text(0);
        match (name, self.module) {
            ("PQTMVERNO", _) => return chip.say(format!("PQTMVERNO,{},{BUILD_DATE}", self.name())),
            ("PQTMSAVEPAR", _) => self.save(chip),
            ("PQTMRESTOREPAR", _) => chip.saved = Some(factory_config(Line::at(FACTORY_BAUD))),
            (_, Module::Lc76g) => return chip.acknowledge(format!("{name},ERROR,3")),
            ("PQTMSRR", _) => return self.reboot(chip),
            ("PQTMCFGFIXRATE", _) => match (command.text(1), command.get(2)) {
                ("R", _) => return chip.say(format!("{name},OK,{}", chip.period.as_millis())),
                ("W", Some(millis @ 100..=1000)) => chip.set_period(millis),
                _ => return chip.acknowledge(format!("{name},ERROR,1")),
            },
            ("PQTMCFGSVIN", _) => match base::asked_role(command, chip.period).filter(|_| command.text(1) == "W") {
                Some(role) => self.stored_role = role,
                None => return chip.acknowledge(format!("{name},ERROR,1")),
            },
            ("PQTMCFGMSGRATE", _) => match (command.text(1), command.text(2), command.get(3)) {
                ("W", base::STATUS, Some(every @ 0..=20)) => chip.set_rate(base::STATUS, every),
                _ => return chip.acknowledge(format!("{name},ERROR,1")),
            },
            ("PQTMCFGRCVRMODE", _) => return chip.acknowledge(format!("{name},ERROR,3")),
            _ => return,
        }
        chip.acknowledge(format!("{name},OK"));
    }
}

impl Dialect for Airoha {
    fn defaults(&mut self, chip: &mut Chip) {
        chip.load(factory_config(Line::at(FACTORY_BAUD)));
        let (has_second_band, made_up_time) = (self.module == Module::Lc29h, Some(MADE_UP_TIME));
        chip.style = Style { names_signals: true, has_second_band, made_up_time, ..Style::default() };
        *self = Self::new(self.module);
        self.save(chip);
    }

    fn adopt(&mut self, chip: &mut Chip) {
        (self.stored_baud, self.is_powering_up) = (chip.line.baud, !chip.setup.running);
        self.save(chip);
    }

    fn boot(&mut self, chip: &mut Chip) {
        if !std::mem::take(&mut self.is_powering_up) {
            return chip.say("PAIR011,001");
        }
        chip.say(format!("PQTMVER,1,MODULE,{},{BUILD_DATE}", self.name()));
        // These acknowledge what the module's own firmware has asked of the chip.
        ["PAIR001,002,1", "PAIR001,021,0"].into_iter().for_each(|body| chip.say(body));
        chip.say(format!("PAIR021,{},D,N", self.chip_name()));
        ["PAIR011,001", "PAIR010,1,-1", "PAIR001,002,0"].into_iter().for_each(|body| chip.say(body));
    }

    fn emit(&mut self, chip: &mut Chip, name: &str, fix: &Snapshot) {
        match name {
            "PAIRSPF" => chip.say("PAIRSPF,1"),
            base::STATUS => base::tell_survey(chip, fix),
            _ if rtcm::number(name).is_some() => rtcm::emit(chip, name, fix),
            _ => nmea::emit(chip, name, fix),
        }
    }

    fn obey(&mut self, chip: &mut Chip, input: &Input) {
        let Input::Sentence(command) = input else { return };
        match command.id("PAIR") {
            Some(23) => {
                self.load_saved(chip);
                self.reboot(chip);
            }
            Some(id) => {
                let verdict = self.judge(chip, id, command);
                chip.acknowledge(format!("PAIR001,{id:03},{}", verdict as u8));
                if verdict == Verdict::Done {
                    self.apply(chip, id, command);
                }
            }
            None if command.text(0).starts_with("PQTM") => self.obey_quectel(chip, command),
            None => {}
        }
    }

    #[cfg(test)]
    fn list(&self, _chip: &Chip, settings: &mut super::oracle::Settings) {
        settings.set("stored.baud", self.stored_baud);
        settings.systems("stored.", self.stored_systems);
        settings.role("stored.", self.stored_role);
        settings.vendor("sleep-lock", self.sleep_locked);
    }
}
