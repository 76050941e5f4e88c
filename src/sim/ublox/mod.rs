//! A u-blox of generation 6 to X20, with settings for each of its ports.

mod base;
mod keys;
mod layers;
mod legacy;
mod messages;
#[cfg(test)]
mod oracle;
mod output;
mod precision;
pub mod profile;
mod pulse;
mod radio;
mod signals;
mod text;

use std::time::Duration;

use keys::{Direction, Port, Values};
use layers::EVERY_DEVICE;
use profile::{Profile, Purpose};
use text::Severity;

use super::chip::Chip;
use super::engine::Start;
use super::input::{Input, fletcher};
use super::nmea::{self, Style};
use super::rtcm::{self, Heard};
use super::rtk::Role;
use super::world::Snapshot;
use super::{Dialect, Fault, Part};
use crate::frame::line::Line;

const BOOT: Duration = Duration::from_millis(500);
/// A touchy model turns its input off after so many unreadable bytes in one second.
const MAX_FRAMING_ERRORS: usize = 100;

/// The clocks of NAV-STATUS.
#[derive(Default)]
struct Uptime {
    /// How long it had been on at the chip's time zero.
    before: Duration,
    restarted_at: Duration,
    first_fix: Option<Duration>,
}

#[derive(Default)]
struct FramingErrors {
    second: u64,
    count: usize,
}

pub struct Ublox {
    profile: &'static Profile,
    /// The one that the host is on.
    port: Port,
    factory: Values,
    ram: Values,
    battery: Values,
    flash: Values,
    /// The protocols that are on for the host's port.
    output: u8,
    uptime: Uptime,
    framing_errors: FramingErrors,
    /// MON-COMMS has been polled, and waits for the next epoch.
    owes_comms: bool,
    /// It has loaded its settings, and says so after the acknowledgement.
    has_reloaded: bool,
    last_correction: Option<Heard>,
}

fn frame(class: u8, id: u8, payload: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(payload.len() + 8);
    bytes.extend([0xB5, 0x62, class, id, payload.len() as u8, (payload.len() >> 8) as u8]);
    bytes.extend(payload);
    bytes.extend(fletcher(&bytes[2..]));
    bytes
}

fn number(bytes: &[u8]) -> u32 {
    bytes.iter().rev().fold(0, |value, byte| value << 8 | u32::from(*byte))
}

impl Ublox {
    pub fn new(profile: &'static Profile) -> Self {
        let (factory, ram, battery, flash, uptime, framing_errors) = Default::default();
        Self {
            profile,
            port: profile.port,
            factory,
            ram,
            battery,
            flash,
            output: 0,
            uptime,
            framing_errors,
            owes_comms: false,
            has_reloaded: false,
            last_correction: None,
        }
    }

    fn ports(&self) -> impl Iterator<Item = Port> {
        Port::ALL.into_iter().filter(|port| *port == self.port || self.profile.ports.contains(port))
    }

    fn send(&self, chip: &mut Chip, class: u8, id: u8, payload: &[u8]) {
        if self.output & keys::UBX != 0 {
            chip.send(frame(class, id, payload));
        }
    }

    fn send_named(&self, chip: &mut Chip, name: &str, fix: &Snapshot) {
        let Some(message) = self.profile.message_named(name) else { return };
        let protocol = match message.class {
            messages::NMEA_CLASS | messages::PUBX_CLASS => keys::NMEA,
            messages::RTCM_CLASS => keys::RTCM,
            _ => keys::UBX,
        };
        match message.class {
            _ if self.output & protocol == 0 => {}
            _ if messages::UPTAKES.contains(&name) && self.last_correction.is_none() => {}
            messages::RTCM_CLASS => rtcm::emit(chip, name, fix),
            messages::NMEA_CLASS => nmea::emit(chip, name, fix),
            messages::PUBX_CLASS => text::position(chip, fix),
            class => self.send(chip, class, message.id, &self.payload(chip, name, fix)),
        }
    }

    /// Nothing stands for a refusal.
    fn check(&self, chip: &mut Chip, values: &Values) -> Option<()> {
        let has_sound_signals = signals::are_allowed(self.profile, values);
        if !has_sound_signals && self.profile.has_keys() {
            ["inv sig cfg", "bad cfg RAM"].into_iter().for_each(|text| self.remark(chip, Severity::Error, text));
        }
        (has_sound_signals && values.is_sound(&self.ram, self.profile)).then_some(())
    }

    /// Puts a command's changes in force.
    fn accept(&mut self, chip: &mut Chip, mut values: Values) {
        if let Some(line) = values.line(self.port) {
            values.set_line(self.port, Line { baud: chip.landing(line.baud), ..line });
        }
        self.enact(chip, values);
    }

    fn enact(&mut self, chip: &mut Chip, values: Values) {
        let old = std::mem::replace(&mut self.ram, values);
        if let Some(line) = self.ram.line(self.port).filter(|line| *line != chip.line) {
            chip.switch_line(line);
            // What it says next leaves at the new speed, and may be too early for the host.
            let ready = chip.now + chip.random.millis(5..=30);
            chip.wire.hold(ready);
        }
        if self.ram.period() != old.period() {
            chip.set_period(self.ram.period());
        }
        chip.rates = self.ram.rates(self.profile, self.port);
        chip.systems = signals::in_force(self.profile, &self.ram);
        chip.mask = f64::from(self.ram.get(keys::ELEVATION_MASK) as i8);
        self.output = self.ram.protocols(self.port, Direction::Out);
        chip.rtk.takes_corrections = self.ram.protocols(self.port, Direction::In) & keys::RTCM != 0;
        chip.rtk.station = self.ram.get(keys::STATION) as u16;
        (chip.dynamics, chip.pulse) =
            (Some(self.ram.get(keys::DYNAMIC_MODEL) as u8), Some(self.ram.pulse(self.profile)));
        match self.profile.has_keys() {
            true => chip.rtk.set_role(self.ram.role()),
            // The eighth generation surveys again only after it has left that mode.
            false => chip.rtk.amend_role(self.ram.role()),
        }
        if signals::differ(&old, &self.ram) && chip.engine.count > 0 {
            chip.stumble();
        }
    }

    /// Puts them in force and saves them, as an earlier owner might have.
    fn inherit(&mut self, chip: &mut Chip, mut values: Values) {
        self.enact(chip, values.clone());
        values.0.retain(|key, value| self.factory.get(*key) != *value);
        self.store(EVERY_DEVICE, &values);
    }

    /// Nothing stands for a refusal.
    fn configure(&mut self, chip: &mut Chip, id: u8, payload: &[u8]) -> Option<()> {
        match (id, payload.len()) {
            (0x09, 12 | 13) => self.clear_save_load(chip, payload),
            (0x8A, _) if self.profile.has_keys() => self.set_values(chip, payload)?,
            (0x8B, _) if self.profile.has_keys() => self.get_values(chip, payload)?,
            _ => self.obey_legacy(chip, id, payload)?,
        }
        Some(())
    }

    fn reset(&mut self, chip: &mut Chip, cleared: u32, mode: u8) {
        let start = match cleared {
            0 => Start::Hot,
            1 => Start::Warm,
            _ => Start::Cold,
        };
        if matches!(mode, 1 | 2) && !self.profile.has_keys() && chip.systems.has('E') {
            chip.harm(format!("reset mode {mode} with Galileo on, where an M8 needs a hardware reset"));
        }
        match mode {
            0 | 1 | 4 => {
                if self.profile.is_sixth() && chip.acknowledges() {
                    // The sixth generation begins an acknowledgement, which the reset cuts off.
                    chip.send(frame(5, 1, &[6, 4])[..7].into());
                }
                self.enact(chip, self.stored(EVERY_DEVICE));
                chip.restart_after(start, BOOT);
            }
            2 => chip.restart_engine(start),
            8 | 9 => return chip.engine.stopped = mode == 8,
            _ => return,
        }
        self.uptime = Uptime { restarted_at: chip.now, ..Uptime::default() };
    }

    /// Nothing stands for a refusal.
    fn poll(&mut self, chip: &mut Chip, class: u8, id: u8) -> Option<()> {
        match (class, id) {
            (0x0A, 0x04) => self.send(chip, class, id, &self.version()),
            (0x0A, 0x28) if self.profile.protocol >= 15 => self.send(chip, class, id, &self.major_systems(chip)),
            (0x0A, 0x36) if self.profile.has_keys() && !chip.engine.stopped => self.owes_comms = true,
            _ => self.send_named(chip, self.profile.message(class, id)?.name, &chip.snapshot()),
        }
        Some(())
    }

    fn answer(&self, chip: &mut Chip, is_taken: bool, class: u8, id: u8) {
        if chip.acknowledges() {
            self.send(chip, 5, is_taken.into(), &[class, id]);
        }
    }

    fn obey_binary(&mut self, chip: &mut Chip, class: u8, id: u8, payload: &[u8]) {
        match (class, id, payload) {
            (6, 4, &[low, high, mode, _]) => self.reset(chip, number(&[low, high]), mode),
            (6, ..) => {
                let is_taken = self.configure(chip, id, payload).is_some();
                self.answer(chip, is_taken, class, id);
            }
            (_, _, []) if self.poll(chip, class, id).is_none() => self.answer(chip, false, class, id),
            _ => {}
        }
        if std::mem::take(&mut self.has_reloaded) {
            ["Stopping GNSS", "Starting GNSS"].into_iter().for_each(|text| self.remark(chip, Severity::Notice, text));
            chip.stumble();
        }
    }
}

impl Dialect for Ublox {
    fn defaults(&mut self, chip: &mut Chip) {
        if chip.has(Fault::NoSpeed) {
            self.port = Port::Usb;
        }
        self.factory = Values::factory(self.profile, self.ports());
        chip.line = Line::at(self.profile.baud);
        chip.channels = if self.profile.is_sixth() { 16 } else { chip.channels };
        let has_second_band = signals::has_second_band(self.profile);
        chip.style =
            Style { names_signals: self.profile.has_keys(), has_second_band, time_decimals: Some(2), ..chip.style };
    }

    fn adopt(&mut self, chip: &mut Chip) {
        let mut values = self.factory.clone();
        values.set_line(self.port, chip.line);
        values.set(keys::MEASUREMENT_MS, chip.period.as_millis().min(u16::MAX.into()) as u16);
        self.inherit(chip, values);
        if chip.setup.running {
            let first_fix = (!chip.has(Fault::NoFix) && !chip.has(Fault::NoAntenna)).then_some(Duration::from_secs(28));
            self.uptime = Uptime { before: Duration::from_secs(3600), first_fix, ..Uptime::default() };
        }
    }

    fn cast(&mut self, chip: &mut Chip, part: Part) -> bool {
        const CORRECTIONS: [&str; 6] = ["RTCM1005", "RTCM1074", "RTCM1084", "RTCM1094", "RTCM1124", "RTCM1230"];
        let (role, corrections, reports): (_, &[_], &[_]) = match part {
            _ if self.profile.purpose != Purpose::Rtk => return false,
            Part::Base => (Role::Fixed { ecef: chip.setup.ecef() }, &CORRECTIONS, &[]),
            Part::Survey => {
                (Role::Survey { least: Part::SURVEY_TIME, limit: Part::SURVEY_LIMIT }, &CORRECTIONS, &["NAV-SVIN"])
            }
            Part::Rover => (Role::Rover, &[], &["NAV-RELPOSNED", "RXM-RTCM"]),
        };
        let mut values = self.ram.clone();
        values.set_role(role);
        // A slow line has no room for these beside the whole sky with each fix.
        let sky = (chip.line.baud < 38400).then_some(("GSV", 5u8));
        for (name, every) in corrections.iter().chain(reports).map(|name| (*name, 1)).chain(sky) {
            self.profile.message_named(name).into_iter().for_each(|it| values.set(it.key(self.port), every));
        }
        self.inherit(chip, values);
        true
    }

    fn boot(&mut self, chip: &mut Chip) {
        self.banner(chip);
    }

    fn before_fix(&mut self, chip: &mut Chip) {
        if self.uptime.first_fix.is_none() && chip.snapshot().has_fix {
            self.uptime.first_fix = Some(chip.now - self.uptime.restarted_at);
        }
    }

    fn emit(&mut self, chip: &mut Chip, name: &str, fix: &Snapshot) {
        if !messages::UPTAKES.contains(&name) {
            self.send_named(chip, name, fix);
        }
    }

    fn after_fix(&mut self, chip: &mut Chip, fix: &Snapshot) {
        if std::mem::take(&mut self.owes_comms) {
            self.send_named(chip, "MON-COMMS", fix);
        }
    }

    fn hear_noise(&mut self, chip: &mut Chip, count: usize) {
        let (second, errors) = (chip.now.as_secs(), &self.framing_errors);
        let count = count + if errors.second == second { errors.count } else { 0 };
        self.framing_errors = FramingErrors { second, count };
        if self.profile.is_touchy && count > MAX_FRAMING_ERRORS && chip.is_listening() {
            chip.harm("so many bytes at a wrong speed that its input is off until a power cycle");
            chip.engine.deaf_during = chip.now..Duration::MAX;
        }
    }

    fn obey(&mut self, chip: &mut Chip, input: &Input) {
        let takes = self.ram.protocols(self.port, Direction::In);
        match input {
            Input::Sentence(command) if takes & keys::NMEA != 0 => self.obey_text(chip, command),
            Input::Ubx(class, id, payload) if takes & keys::UBX != 0 => self.obey_binary(chip, *class, *id, payload),
            Input::Rtcm(heard) if takes & keys::RTCM != 0 => {
                self.last_correction = Some(*heard);
                for name in messages::UPTAKES {
                    if chip.rate(name) > 0 {
                        self.send_named(chip, name, &chip.snapshot());
                    }
                }
            }
            _ => {}
        }
    }

    #[cfg(test)]
    fn list(&self, chip: &Chip, settings: &mut super::oracle::Settings) {
        self.list_keys(chip, settings);
    }
}
