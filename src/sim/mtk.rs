//! An MT3333.

use super::Dialect;
use super::chip::Chip;
use super::engine::Start;
use super::input::Input;

#[derive(Default)]
pub struct Mtk {
    corrections: u32,
}

/// This firmware has 22 rates.
fn places() -> [&'static str; 22] {
    let mut places = [""; 22];
    places[..8].copy_from_slice(&["GLL", "RMC", "VTG", "GGA", "GSA", "GSV", "GRS", "GST"]);
    places[17] = "ZDA";
    places
}

impl Dialect for Mtk {
    fn defaults(&mut self, chip: &mut Chip) {
        chip.factory(9600, &[("GGA", 1), ("GSA", 1), ("GSV", 1), ("RMC", 1), ("VTG", 1)], "GRS");
        self.corrections = 2;
    }

    fn boot(&mut self, chip: &mut Chip) {
        chip.say("PMTK011,MTKGPS");
        chip.say("PMTK010,001");
    }

    fn obey(&mut self, chip: &mut Chip, input: &Input) {
        let Input::Sentence(command) = input else { return };
        let Some(id) = command.text(0).strip_prefix("PMTK").and_then(|id| id.parse::<u32>().ok()) else { return };
        match (id, command.get::<u32>(1)) {
            (101..=104, _) => {
                if id == 104 {
                    self.defaults(chip);
                }
                return chip.restart([Start::Hot, Start::Warm, Start::Cold, Start::Cold][id as usize - 101]);
            }
            (
                251,
                Some(baud @ (4800 | 9600 | 14400 | 19200 | 38400 | 57600 | 115_200 | 230_400 | 460_800 | 921_600)),
            ) => return chip.set_baud(baud),
            (400, _) => return chip.say(format!("PMTK500,{},0,0,0,0", chip.period.as_millis())),
            (401, _) => return chip.say(format!("PMTK501,{}", self.corrections)),
            (413, _) => return chip.say(format!("PMTK513,{}", u8::from(chip.systems.has('S')))),
            (414, _) => {
                return chip.say(format!("PMTK514,{}", places().map(|name| chip.rate(name).to_string()).join(",")));
            }
            (605, _) => return chip.say("PMTK705,AXN_5.10_3333_SIMULATED,0001,MT3333,1.0"),
            (0, _) | (300, Some(100..=10_000)) => {}
            (161, Some(0)) => chip.doze(),
            (220, Some(millis @ 100..=10_000)) => chip.set_period(millis),
            (301, Some(source @ 0..=2)) => self.corrections = source,
            (311, Some(degrees @ 0..=90)) => chip.mask = degrees.into(),
            (313, Some(on @ 0..=1)) => chip.systems.set('S', on == 1),
            (314, Some(_)) if command.fields.len() >= 20 => {
                let named = places().into_iter().zip(1..).filter(|(name, _)| !name.is_empty());
                named.for_each(|(name, field)| chip.set_rate(name, command.get(field).unwrap_or(0).min(5)));
            }
            (353, Some(_)) => [('G', 1), ('R', 2), ('E', 3), ('C', 5)]
                .into_iter()
                .for_each(|(it, field)| chip.systems.set(it, command.text(field) == "1")),
            (161 | 220 | 251 | 300 | 301 | 311 | 313 | 314 | 353, _) => {
                return chip.acknowledge(format!("PMTK001,{id},0"));
            }
            _ => return chip.acknowledge(format!("PMTK001,{id},1")),
        }
        chip.acknowledge(format!("PMTK001,{id},3"));
    }
}
