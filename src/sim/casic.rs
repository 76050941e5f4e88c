//! A CASIC chip, which acknowledges nothing.

use std::time::Duration;

use super::chip::{Chip, Rate};
use super::engine::Start;
use super::input::Input;
use super::world::Snapshot;
use super::{Dialect, nmea};

/// The message at each place of `$PCAS03`.
const PLACES: [&str; 14] = ["GGA", "GLL", "GSA", "GSV", "RMC", "VTG", "ZDA", "ANT", "DHV", "", "", "", "", "GST"];
const BAUDS: [u32; 6] = [4800, 9600, 19200, 38400, 57600, 115_200];
const ALL_RATES: &[Rate] =
    &[("GGA", 1), ("GLL", 1), ("GSA", 1), ("GSV", 1), ("RMC", 1), ("VTG", 1), ("ZDA", 1), ("ANT", 1)];

#[derive(Clone, Copy)]
pub struct Casic {
    /// The lines of its banner. `$PCAS06` asks for one by its place; an empty one is not told.
    banner: [&'static str; 4],
    baud: u32,
    rates: &'static [Rate],
    systems: &'static str,
    /// Its GSA and GSV end in the ids of NMEA 4.1.
    names_signals: bool,
    longest_queue: Duration,
}

pub const ATGM336H: Casic = Casic {
    banner: ["SW=URANUS5,V5.3.0.0", "HW=ATGM336H,SIMULATED", "MO=GB", "IC=AT6558R-SIMULATED"],
    baud: 9600,
    rates: &[("GGA", 1), ("GSA", 1), ("GSV", 1), ("RMC", 1), ("ZDA", 1), ("ANT", 1)],
    systems: "GC",
    names_signals: false,
    longest_queue: Duration::from_secs(1),
};

/// It sends more than its line carries.
pub const ATGM332D_5N: Casic = Casic {
    banner: ["SW=URANUS5,V5.3.0.0", "", "MO=GBR", "IC=AT6558-5N-SIMULATED"],
    baud: 9600,
    rates: ALL_RATES,
    systems: "GRC",
    names_signals: true,
    longest_queue: Duration::from_millis(5500),
};

pub const ATGM332D_6N: Casic = Casic {
    banner: ["SW=URANUS6,V6.0.0.0", "HW=ATGM332D,SIMULATED", "MO=GBRE", "IC=AT6668-6N-SIMULATED"],
    baud: 115_200,
    rates: ALL_RATES,
    systems: "GREC",
    names_signals: true,
    longest_queue: Duration::from_secs(1),
};

fn tell(chip: &mut Chip, line: &str) {
    if !line.is_empty() {
        chip.say(format!("GPTXT,01,01,02,{line}"));
    }
}

impl Dialect for Casic {
    fn defaults(&mut self, chip: &mut Chip) {
        chip.factory(self.baud, self.rates, self.systems);
        (chip.longest_queue, chip.style.names_signals) = (self.longest_queue, self.names_signals);
        chip.save();
    }

    fn adopt(&mut self, chip: &mut Chip) {
        chip.save();
    }

    fn boot(&mut self, chip: &mut Chip) {
        ["MA=CASIC"].iter().chain(&self.banner).for_each(|line| tell(chip, line));
    }

    fn emit(&mut self, chip: &mut Chip, name: &str, fix: &Snapshot) {
        match name {
            "ANT" if chip.lacks_antenna() => chip.say("GPTXT,01,01,01,ANTENNA OPEN"),
            "ANT" => chip.say("GPTXT,01,01,01,ANTENNA OK"),
            "DHV" => chip.say(format!("GNDHV,{},0.00,0.00,0.00,0.00,0.00", nmea::clock(fix.utc))),
            _ => nmea::emit(chip, name, fix),
        }
    }

    fn obey(&mut self, chip: &mut Chip, input: &Input) {
        let Input::Sentence(command) = input else { return };
        match (command.text(0), command.get::<u32>(1)) {
            ("PCAS00", _) => chip.save(),
            ("PCAS01", Some(code @ 0..=5)) => {
                chip.set_baud(BAUDS[code as usize]);
                chip.wire.switch(chip.line, chip.now);
            }
            ("PCAS02", Some(millis @ (100 | 200 | 250 | 500 | 1000))) => chip.set_period(millis),
            ("PCAS03", _) => {
                for (name, field) in PLACES.into_iter().zip(1..).filter(|(name, _)| !name.is_empty()) {
                    if let Some(every @ 0..=9) = command.get(field) {
                        chip.set_rate(name, every);
                    }
                }
            }
            ("PCAS04", Some(mask @ 1..=7)) => {
                "GCR".chars().zip(0..).for_each(|(letter, bit)| chip.systems.set(letter, mask >> bit & 1 == 1))
            }
            ("PCAS06", Some(which @ 0..=2)) => tell(chip, self.banner[which as usize]),
            ("PCAS10", Some(kind @ 0..=3)) => {
                chip.wire.drop_waiting(chip.now);
                if kind == 3 {
                    self.defaults(chip);
                }
                chip.restart([Start::Hot, Start::Warm, Start::Cold, Start::Cold][kind as usize]);
            }
            ("PCAS12", Some(seconds @ 1..=65535)) => chip.nap(Duration::from_secs(seconds.into())),
            _ => {}
        }
    }
}
