//! An AT6558, which acknowledges nothing.

use std::time::Duration;

use super::chip::Chip;
use super::engine::Start;
use super::input::Input;
use super::world::Snapshot;
use super::{Dialect, Fault, nmea};

pub struct Casic;

const PLACES: [&str; 14] = ["GGA", "GLL", "GSA", "GSV", "RMC", "VTG", "ZDA", "ANT", "DHV", "", "", "", "", "GST"];
const BANNER: [&str; 4] = ["SW=URANUS5,V5.3.0.0", "HW=ATGM336H,SIMULATED", "MO=GB", "IC=AT6558R-SIMULATED"];

impl Dialect for Casic {
    fn defaults(&mut self, chip: &mut Chip) {
        chip.factory(9600, &[("GGA", 1), ("GSA", 1), ("GSV", 1), ("RMC", 1), ("ZDA", 1), ("ANT", 1)], "GC");
    }

    fn boot(&mut self, chip: &mut Chip) {
        ["MA=CASIC"].iter().chain(&BANNER).for_each(|line| chip.say(format!("GPTXT,01,01,02,{line}")));
    }

    fn emit(&mut self, chip: &mut Chip, name: &str, fix: &Snapshot) {
        match name {
            "ANT" => {
                chip.say(format!("GPTXT,01,01,01,ANTENNA {}", if chip.has(Fault::NoAntenna) { "OPEN" } else { "OK" }))
            }
            "DHV" => chip.say(format!("GNDHV,{},0.00,0.00,0.00,0.00,0.00", nmea::clock(fix.utc))),
            _ => nmea::emit(chip, name, fix),
        }
    }

    fn obey(&mut self, chip: &mut Chip, input: &Input) {
        let Input::Sentence(command) = input else { return };
        match (command.text(0), command.get::<u32>(1)) {
            ("PCAS01", Some(code @ 0..=5)) => chip.set_baud([4800, 9600, 19200, 38400, 57600, 115_200][code as usize]),
            ("PCAS02", Some(millis @ (100 | 200 | 250 | 500 | 1000))) => chip.set_period(millis),
            ("PCAS03", _) => {
                for (place, name) in PLACES.into_iter().enumerate() {
                    command
                        .get(place + 1)
                        .filter(|every| *every <= 9)
                        .into_iter()
                        .for_each(|every| chip.set_rate(name, every));
                }
            }
            ("PCAS04", Some(mask @ 1..=7)) => {
                ['G', 'C', 'R'].into_iter().zip(0..).for_each(|(it, bit)| chip.systems.set(it, mask >> bit & 1 == 1))
            }
            ("PCAS06", Some(which @ 0..=2)) => chip.say(format!("GPTXT,01,01,02,{}", BANNER[which as usize])),
            ("PCAS10", Some(kind @ 0..=3)) => {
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
