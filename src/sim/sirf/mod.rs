//! SiRFstarII to V. It speaks NMEA or binary, and ignores commands in the other.

mod binary;
mod output;
mod parameters;
mod storage;
mod text;

use std::time::Duration;

use binary::Orbits;
use parameters::Parameters;
use storage::Storage;

use super::chip::{Chip, Rate};
use super::engine::Start;
use super::input::Input;
use super::world::Snapshot;
use super::{Dialect, Fault};
use crate::frame::line::Line;

const TEXT_RATES: &[Rate] = &[("GGA", 1), ("GSA", 1), ("GSV", 5), ("RMC", 1)];

/// From the oldest to the newest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Firmware {
    /// Its MID 19 has 24 bytes.
    Early,
    Tf30,
    Gsw2,
    Gsw3,
    Star4,
    Star5,
}

impl Firmware {
    fn version(self) -> &'static str {
        match self {
            Self::Early => "2.1.0-GSW2 SIMULATED",
            Self::Tf30 => "2.3.2-GSW2 SIMULATED",
            Self::Gsw2 => "2.4.12-GSW2 SIMULATED",
            Self::Gsw3 => "GSW3.2.4_3.1.00.12 SIMULATED",
            Self::Star4 => "GSD4e_4.1.2 SIMULATED",
            Self::Star5 => "5xp__5.7.5 SIMULATED",
        }
    }

    fn has_five_hertz(self) -> bool {
        self >= Self::Star4
    }

    fn binary_rates(self) -> Vec<Rate> {
        let ids: &[u8] = match self {
            Self::Early | Self::Tf30 => &[2, 4, 9],
            Self::Gsw2 | Self::Gsw3 | Self::Star4 => &[2, 4, 9, 27, 41, 50],
            Self::Star5 => &[2, 4, 41, 51, 56, 67, 92, 93],
        };
        ids.iter().map(|id| (output::name(*id), if (self, *id) == (Self::Star5, 4) { 3 } else { 1 })).collect()
    }
}

pub struct Sirf {
    firmware: Firmware,
    /// Its speed, if it comes from the factory in binary.
    binary_baud: Option<u32>,
    is_binary: bool,
    /// The time that it stays awake for each fix, in TricklePower.
    on_time: Option<Duration>,
    /// It navigates by extended ephemeris alone.
    ignores_broadcast: bool,
    /// The list of messages of the protocol that it does not speak now.
    other_rates: Vec<Rate>,
    parameters: Parameters,
    orbits: Orbits,
    storage: Storage,
}

impl Sirf {
    pub fn in_nmea(firmware: Firmware) -> Self {
        let (other_rates, parameters, orbits, storage) = Default::default();
        Self {
            firmware,
            binary_baud: None,
            is_binary: false,
            on_time: None,
            ignores_broadcast: false,
            other_rates,
            parameters,
            orbits,
            storage,
        }
    }

    pub fn in_binary(firmware: Firmware, baud: u32) -> Self {
        Self { binary_baud: Some(baud), ..Self::in_nmea(firmware) }
    }

    fn speak(&mut self, chip: &mut Chip, binary: bool) {
        if std::mem::replace(&mut self.is_binary, binary) != binary {
            std::mem::swap(&mut chip.rates, &mut self.other_rates);
        }
    }

    fn set_port(&mut self, chip: &mut Chip, line: Line, binary: bool) {
        if binary && line.framing.data_bits < 8 {
            chip.harm("binary on a line of 7 data bits, which cannot carry a frame");
        }
        chip.set_line(line);
        self.speak(chip, binary);
    }

    /// By the bits of the reset configuration, which both protocols share.
    fn initialise(&mut self, chip: &mut Chip, bits: u8, has_position: bool) {
        if bits & 1 != 0 && self.firmware == Firmware::Gsw3 {
            chip.harm(format!("reset mode {bits} asks for initial data, which GSW3 must not be sent"));
        } else if bits & 1 != 0 && self.firmware > Firmware::Gsw3 && !has_position {
            chip.harm(format!("reset mode {bits} makes it start from a position of zero"));
        }
        if bits & 8 != 0 {
            self.defaults(chip);
        }
        chip.restart(match bits {
            _ if bits & 12 != 0 => Start::Cold,
            _ if bits & 2 != 0 => Start::Warm,
            _ => Start::Hot,
        });
    }

    fn say_ready(&self, chip: &mut Chip, ready: bool) {
        if self.is_binary {
            output::send(chip, &[18, ready.into()])
        } else {
            chip.say(format!("PSRF150,{}", u8::from(ready)))
        }
    }
}

impl Dialect for Sirf {
    fn defaults(&mut self, chip: &mut Chip) {
        let (systems, channels) = if self.firmware == Firmware::Star5 { ("GR", 24) } else { ("G", 12) };
        chip.factory(self.binary_baud.unwrap_or(4800), TEXT_RATES, systems);
        chip.channels = channels;
        chip.keep("datum", 21);
        (self.is_binary, self.ignores_broadcast, self.other_rates) = (false, false, self.firmware.binary_rates());
        (self.parameters, self.orbits) = Default::default();
        self.on_time = chip.has(Fault::Sleepy).then_some(Duration::from_millis(300));
        self.speak(chip, self.binary_baud.is_some());
    }

    fn boot(&mut self, chip: &mut Chip) {
        let version = self.firmware.version();
        if self.is_binary {
            output::send(chip, &[b"\xFFVersion:", version.as_bytes()].concat());
        } else if self.firmware < Firmware::Star4 {
            chip.say(format!("PSRFTXT,Version:{version}"));
        } else {
            self.say_ready(chip, true);
        }
    }

    fn before_fix(&mut self, chip: &mut Chip) {
        if let Some(on_time) = self.on_time {
            self.say_ready(chip, true);
            chip.engine.deaf_during = chip.now + on_time..chip.engine.next_fix;
        }
    }

    fn emit(&mut self, chip: &mut Chip, name: &str, fix: &Snapshot) {
        match name.strip_prefix("MID").and_then(|id| id.parse().ok()) {
            Some(id) => output::emit(chip, id, fix),
            None => text::emit(chip, name, fix),
        }
    }

    fn after_fix(&mut self, chip: &mut Chip, fix: &Snapshot) {
        self.storage.after_fix(chip, fix, self.firmware == Firmware::Star5);
        if self.on_time.is_some() {
            self.say_ready(chip, false);
        }
    }

    fn obey(&mut self, chip: &mut Chip, input: &Input) {
        match input {
            Input::Sentence(command) if !self.is_binary => self.obey_text(chip, command),
            Input::Sirf(payload) if self.is_binary => self.obey_binary(chip, payload),
            _ => {}
        }
        chip.withholds_fix = self.ignores_broadcast || self.parameters.awaits_corrections();
    }

    #[cfg(test)]
    fn list(&self, _chip: &Chip, settings: &mut super::oracle::Settings) {
        settings.set("protocol", if self.is_binary { "binary" } else { "nmea" });
        settings.rates("idle.", self.other_rates.iter().copied());
        settings.vendor("ee-debug", self.ignores_broadcast);
        self.parameters.list(settings);
        self.storage.list(settings);
    }
}
