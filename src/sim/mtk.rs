//! A MediaTek: an MT3333, or the MT3339 in Quectel's L80.

use super::Dialect;
use super::chip::{Chip, Rate};
use super::engine::Start;
use super::input::{Input, Sentence};
use super::nmea::MADE_UP_TIME;
use super::world::Snapshot;
use crate::frame::line::Line;

const FACTORY_BAUD: u32 = 9600;
const BAUDS: [u32; 10] = [4800, 9600, 14400, 19200, 38400, 57600, 115_200, 230_400, 460_800, 921_600];

#[derive(Clone, Copy, PartialEq)]
pub enum Module {
    Mt3333,
    L80,
}

/// The flag of `$PMTK001`.
#[derive(Clone, Copy)]
enum Verdict {
    Invalid = 0,
    Unsupported = 1,
    Done = 3,
}

pub struct Mtk {
    module: Module,
    corrections: u32,
    /// On the L80, what 300 has set. Only 220 paces its output.
    fix_interval: Option<u32>,
}

impl Mtk {
    pub fn new(module: Module) -> Self {
        Self { module, corrections: 2, fix_interval: None }
    }

    fn factory_rates(&self) -> &'static [Rate] {
        match self.module {
            Module::Mt3333 => &[("GGA", 1), ("GSA", 1), ("GSV", 1), ("RMC", 1), ("VTG", 1)],
            Module::L80 => &[("RMC", 1), ("VTG", 1), ("GGA", 1), ("GSA", 1), ("GSV", 1), ("GLL", 1)],
        }
    }

    /// The sentence at each place of 314 and 514.
    fn places(&self) -> Vec<&'static str> {
        let mut places = vec![""; if self.module == Module::L80 { 19 } else { 22 }];
        places[..8].copy_from_slice(&["GLL", "RMC", "VTG", "GGA", "GSA", "GSV", "GRS", "GST"]);
        places[17] = "ZDA";
        places
    }

    fn answer(&self, chip: &Chip, id: u32) -> Option<String> {
        Some(match id {
            400 => format!("PMTK500,{},0,0,0,0", self.fix_interval.unwrap_or(chip.period.as_millis() as u32)),
            401 => format!("PMTK501,{}", self.corrections),
            411 => format!("PMTK511,{}", chip.mask),
            413 => format!("PMTK513,{}", chip.systems.flags("S")),
            414 => self.places().iter().fold("PMTK514".into(), |body, name| format!("{body},{}", chip.rate(name))),
            605 if self.module == Module::L80 => "PMTK705,AXN_2.10_3339_SIMULATED,0001,QUECTEL-L80,1.0".into(),
            605 => "PMTK705,AXN_5.10_3333_SIMULATED,0001,MT3333,1.0".into(),
            _ => return None,
        })
    }

    fn set_systems(chip: &mut Chip, command: &Sentence) {
        let old = chip.systems;
        for (letter, field) in [('G', 1), ('R', 2), ('E', 3), ('C', 5)] {
            chip.systems.set(letter, command.text(field) == "1");
        }
        let bits = [('G', 1), ('R', 2), ('E', 12), ('C', 16)];
        let sum: u8 = bits.into_iter().filter(|(letter, _)| chip.systems.has(*letter)).map(|(_, bits)| bits).sum();
        chip.acknowledge(format!("PMTK001,353,3,{},0,{},{sum}", chip.systems.flags("GRE"), chip.systems.flags("C")));
        if chip.systems != old {
            chip.stumble();
        }
    }

    /// Nothing stands for a command that gets no plain acknowledgement.
    fn apply(&mut self, chip: &mut Chip, id: u32, command: &Sentence) -> Option<Verdict> {
        match (id, command.get::<u32>(1)) {
            (101..=104, _) => {
                if id == 104 {
                    self.defaults(chip);
                }
                chip.restart([Start::Hot, Start::Warm, Start::Cold, Start::Cold][id as usize - 101]);
                return None;
            }
            (161, Some(0 | 1)) => {
                chip.acknowledge("PMTK001,161,3");
                chip.switch_line(Line::at(FACTORY_BAUD));
                chip.doze();
                return None;
            }
            (251, Some(baud)) if baud == 0 || BAUDS.contains(&baud) => {
                chip.set_baud(if baud == 0 { FACTORY_BAUD } else { baud });
                return None;
            }
            (353, _) if self.module == Module::L80 => return Some(Verdict::Unsupported),
            (353, Some(0 | 1)) => {
                Self::set_systems(chip, command);
                return None;
            }
            (0, _) => {}
            (300, Some(millis @ 100..=10_000)) if self.module == Module::L80 => self.fix_interval = Some(millis),
            (220 | 300, Some(millis @ 100..=10_000)) => chip.set_period(millis),
            (301, Some(source @ 0..=2)) => self.corrections = source,
            (311, Some(degrees @ 0..=90)) => chip.mask = degrees.into(),
            (313, Some(on @ 0..=1)) => chip.systems.set('S', on == 1),
            (314, _) if command.text(1) == "-1" => chip.rates = self.factory_rates().into(),
            (314, Some(_)) if command.fields.len() >= 20 => {
                let named = self.places().into_iter().zip(1..).filter(|(name, _)| !name.is_empty());
                named.for_each(|(name, field)| chip.set_rate(name, command.get(field).unwrap_or(0).min(5)));
            }
            (886, Some(mode @ 0..=4)) => chip.dynamics = Some(mode as u8),
            (161 | 220 | 251 | 300 | 301 | 311 | 313 | 314 | 353 | 886, _) => return Some(Verdict::Invalid),
            _ => return Some(Verdict::Unsupported),
        }
        Some(Verdict::Done)
    }
}

impl Dialect for Mtk {
    fn defaults(&mut self, chip: &mut Chip) {
        chip.factory(FACTORY_BAUD, self.factory_rates(), if self.module == Module::L80 { "GS" } else { "GRS" });
        chip.style.made_up_time = Some(MADE_UP_TIME);
        *self = Self::new(self.module);
    }

    fn boot(&mut self, chip: &mut Chip) {
        chip.say("PMTK011,MTKGPS");
        chip.say("PMTK010,001");
    }

    fn after_fix(&mut self, chip: &mut Chip, _fix: &Snapshot) {
        // It means that the built-in antenna is in use.
        if self.module == Module::L80 {
            chip.say("GPTXT,01,01,02,ANTSTATUS=OPEN");
        }
    }

    fn obey(&mut self, chip: &mut Chip, input: &Input) {
        let Input::Sentence(command) = input else { return };
        let Some(id) = command.id("PMTK") else { return };
        if let Some(answer) = self.answer(chip, id) {
            chip.say(answer);
        } else if let Some(verdict) = self.apply(chip, id, command) {
            chip.acknowledge(format!("PMTK001,{id},{}", verdict as u8));
        }
    }

    #[cfg(test)]
    fn list(&self, _chip: &Chip, settings: &mut super::oracle::Settings) {
        settings.vendor("corrections", self.corrections);
        self.fix_interval.into_iter().for_each(|millis| settings.vendor("fix-interval", millis));
    }
}
