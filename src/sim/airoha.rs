//! An AG3335 in a Quectel module. A new speed waits for a save and a reboot.

use super::Dialect;
use super::chip::Chip;
use super::engine::Start;
use super::input::Input;

const TYPES: [&str; 10] = ["GGA", "GLL", "GSA", "GSV", "RMC", "VTG", "ZDA", "GRS", "GST", "GNS"];
const CHIP_VERSION: &str = "PAIR021,AG3335M_V2.5.0.SIMULATED,D,N";

#[derive(Default)]
pub struct Airoha {
    asked_baud: Option<u32>,
    saved_baud: Option<u32>,
    /// Without this, turning the engine off ends all listening.
    sleep_locked: bool,
}

impl Dialect for Airoha {
    fn defaults(&mut self, chip: &mut Chip) {
        chip.factory(115_200, &[("GGA", 1), ("GLL", 1), ("GSA", 1), ("GSV", 1), ("RMC", 1), ("VTG", 1)], "GRECS");
        (chip.style.names_signals, chip.style.has_second_band) = (true, true);
        *self = Self::default();
    }

    fn boot(&mut self, chip: &mut Chip) {
        chip.say("PQTMVER,1,MODULE,LC29H_SIMULATED,2026/01/01,00:00:00");
        chip.say(CHIP_VERSION);
    }

    fn obey(&mut self, chip: &mut Chip, input: &Input) {
        let Input::Sentence(command) = input else { return };
        if command.text(0) == "PQTMVERNO" {
            return chip.say("PQTMVERNO,LC29H_SIMULATED,2026/01/01,00:00:00");
        }
        let Some(id) = command.text(0).strip_prefix("PAIR").and_then(|id| id.parse::<u32>().ok()) else { return };
        let (first, second) = (command.get::<i32>(1), command.get::<u32>(2));
        let result = match (id, first, second) {
            (513, ..) if chip.period.as_millis() < 1000 && !chip.engine.stopped => 2,
            (2..=7 | 21 | 23 | 51 | 67 | 513, ..)
            | (50, Some(100..=1000), _)
            | (62, Some(0..=9), Some(0..=20))
            | (66, Some(0..=1), _) => 0,
            (72, Some(-90..=90), _) | (382 | 410, Some(0..=1), _) => 0,
            (864, Some(0), Some(0)) if command.get(3).is_some_and(|baud: u32| (9600..=921_600).contains(&baud)) => 0,
            (50 | 62 | 66 | 72 | 382 | 410 | 864, ..) => 4,
            _ => 3,
        };
        chip.acknowledge(format!("PAIR001,{id:03},{result}"));
        let (first, letters) = (first.unwrap_or(0), ['G', 'R', 'E', 'C']);
        match id {
            _ if result != 0 => {}
            2 => chip.engine.stopped = false,
            3 if self.sleep_locked => chip.engine.stopped = true,
            3 => chip.halt(),
            4..=7 => {
                if id == 7 {
                    self.defaults(chip);
                }
                chip.restart([Start::Hot, Start::Warm, Start::Cold, Start::Cold][id as usize - 4]);
            }
            21 => chip.say(CHIP_VERSION),
            23 => {
                self.saved_baud.into_iter().for_each(|baud| chip.set_baud(baud));
                chip.restart(Start::Hot);
            }
            50 => chip.set_period(first as u32),
            51 => chip.say(format!("PAIR051,{}", chip.period.as_millis())),
            62 => chip.set_rate(TYPES[first as usize], second.unwrap_or(0)),
            66 => letters
                .into_iter()
                .zip(1..)
                .for_each(|(letter, field)| chip.systems.set(letter, command.text(field) == "1")),
            67 => chip.say(format!(
                "PAIR067,{},0,0",
                letters.map(|letter| u8::from(chip.systems.has(letter)).to_string()).join(",")
            )),
            72 => chip.mask = first.into(),
            382 => self.sleep_locked = first == 1,
            410 => chip.systems.set('S', first == 1),
            513 => self.saved_baud = self.asked_baud,
            _ => self.asked_baud = command.get(3),
        }
    }
}
