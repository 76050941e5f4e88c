//! SiRFstarII to V. It speaks NMEA or binary, and ignores commands in the other.

mod binary;
mod storage;
mod text;

use std::time::Duration;

use binary::Parameters;
use storage::Storage;

use super::chip::Chip;
use super::engine::Start;
use super::input::Input;
use super::world::Snapshot;
use super::{Dialect, Fault};

const TEXT_RATES: &[(&str, u32)] = &[("GGA", 1), ("GSA", 1), ("GSV", 5), ("RMC", 1)];
const BINARY_RATES: &[(&str, u32)] = &[("MID2", 1), ("MID4", 1), ("MID9", 1)];

pub struct Sirf {
    generation: u8,
    starts_binary: bool,
    is_binary: bool,
    /// The time that it stays awake for each fix, in TricklePower.
    on_time: Option<Duration>,
    /// The list of messages of the protocol that it does not speak now.
    other_rates: Vec<(&'static str, u32)>,
    parameters: Parameters,
    storage: Storage,
}

impl Sirf {
    pub fn new(generation: u8, starts_binary: bool) -> Self {
        let (other_rates, parameters, storage) = Default::default();
        Self { generation, starts_binary, is_binary: false, on_time: None, other_rates, parameters, storage }
    }

    fn version(&self) -> &'static str {
        ["2.3.2-GSW2 SIMULATED", "2.4.12-GSW2 SIMULATED", "GSD4e_4.1.2 SIMULATED", "5xp__5.7.5 SIMULATED"]
            [usize::from(self.generation) - 2]
    }

    fn speak(&mut self, chip: &mut Chip, binary: bool) {
        if std::mem::replace(&mut self.is_binary, binary) != binary {
            std::mem::swap(&mut chip.rates, &mut self.other_rates);
        }
    }

    /// By the bits of the reset configuration, which both protocols share.
    fn reset(&mut self, chip: &mut Chip, bits: u8) {
        if bits & 8 != 0 {
            self.defaults(chip);
        }
        chip.restart(if bits & 12 != 0 {
            Start::Cold
        } else if bits & 2 != 0 {
            Start::Warm
        } else {
            Start::Hot
        });
    }

    fn say_ready(&self, chip: &mut Chip, ready: bool) {
        if self.is_binary {
            binary::send(chip, &[18, ready.into()])
        } else {
            chip.say(format!("PSRF150,{}", u8::from(ready)))
        }
    }
}

impl Dialect for Sirf {
    fn defaults(&mut self, chip: &mut Chip) {
        chip.factory(
            if self.starts_binary { 9600 } else { 4800 },
            TEXT_RATES,
            if self.generation == 5 { "GR" } else { "G" },
        );
        chip.channels = if self.generation == 5 { 24 } else { 12 };
        (self.is_binary, self.other_rates, self.parameters) = (false, BINARY_RATES.into(), Parameters::default());
        self.other_rates.extend((self.generation > 2).then_some(("MID41", 1)));
        self.on_time = chip.has(Fault::Sleepy).then_some(Duration::from_millis(300));
        self.speak(chip, self.starts_binary);
    }

    fn boot(&mut self, chip: &mut Chip) {
        match (self.is_binary, self.generation) {
            (true, _) => binary::send(chip, &[b"\xFFVersion:", self.version().as_bytes()].concat()),
            (false, 2 | 3) => chip.say(format!("PSRFTXT,Version:{}", self.version())),
            (false, _) => self.say_ready(chip, true),
        }
    }

    fn before_fix(&mut self, chip: &mut Chip) {
        if let Some(on_time) = self.on_time {
            self.say_ready(chip, true);
            chip.engine.deaf_during = chip.now + on_time..chip.engine.next_fix;
        }
    }

    fn emit(&mut self, chip: &mut Chip, name: &str, fix: &Snapshot) {
        if self.is_binary { self.emit_binary(chip, name, fix) } else { text::emit(chip, name, fix) }
    }

    fn after_fix(&mut self, chip: &mut Chip, fix: &Snapshot) {
        self.storage.after_fix(chip, fix, self.generation == 5);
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
    }
}
