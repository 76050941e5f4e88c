//! Commands are advised only to a receiver that has them.

use crate::frame::Protocol;
use crate::model::Model;

pub fn has_command(model: &Model, word: &str) -> bool {
    model.receiver.family().is_some_and(|family| family.command(word).is_some())
}

/// A kind of message: its sentence, and its names in the binary protocols.
pub struct Wanted {
    sentence: &'static str,
    binary: &'static [&'static str],
}

pub const POSITION: Wanted = Wanted { sentence: "GGA", binary: &["NAV-PVT", "MID41", "MID2"] };
pub const SKY: Wanted = Wanted { sentence: "GSV", binary: &["NAV-SAT", "MID4"] };

impl Wanted {
    /// In the protocol that the receiver speaks.
    pub fn name(&self, model: &Model) -> &'static str {
        let receiver = &model.receiver;
        let speaks_nmea = match receiver.has_told_position() {
            true => model.last_spoken(Protocol::Nmea).is_some(),
            false => receiver.protocols.contains(&Protocol::Nmea),
        };
        let is_offered = |name: &&str| !speaks_nmea && receiver.family().is_some_and(|family| family.can_repeat(name));
        self.binary.iter().copied().find(is_offered).unwrap_or(self.sentence)
    }

    pub fn how_to_turn_on(&self, model: &Model) -> String {
        let name = self.name(model);
        match model.receiver.family() {
            Some(family) if family.can_repeat(name) => format!("turn it on with `rate {name} 1`"),
            // Many families give no sign of themselves until a command has them polled.
            None if model.readings.has_fix() => format!("`rate {name} 1` turns it on, if `identify` finds the family"),
            _ => format!("turn {name} on in the receiver's own settings"),
        }
    }
}
