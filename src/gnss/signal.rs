//! The signals of each system, by their NMEA 4.11 ids.

use super::System;

/// An NMEA signal id. Its meaning depends on the system; 0 names none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Signal(u8);

impl Signal {
    pub const UNNAMED: Self = Self(0);

    pub fn new(id: u8) -> Self {
        Self(id & 15)
    }

    pub fn bit(self) -> u16 {
        1 << self.0
    }

    pub fn name(self, system: System) -> Option<&'static str> {
        const UNLISTED: [&str; 15] =
            ["#1", "#2", "#3", "#4", "#5", "#6", "#7", "#8", "#9", "#A", "#B", "#C", "#D", "#E", "#F"];
        let names: &[&str] = match system {
            System::Gps | System::Sbas => &["L1C/A", "L1P(Y)", "L1M", "L2P(Y)", "L2C-M", "L2C-L", "L5-I", "L5-Q"],
            System::Glonass => &["L1C/A", "L1P", "L2C/A", "L2P"],
            System::Galileo => &["E5a", "E5b", "E5a+b", "E6-A", "E6-BC", "E1-A", "E1"],
            System::BeiDou => &["B1I", "B1Q", "B1C", "B1A", "B2a", "B2b", "B2a+b", "B3I", "B3Q", "B3A", "B2I", "B2Q"],
            System::Qzss => &["L1C/A", "L1C-D", "L1C-P", "L1S", "L2C-M", "L2C-L", "L5-I", "L5-Q", "L6D", "L6E"],
            System::Navic => &["L5", "S", "L5-RS", "S-RS", "L1"],
            System::Unknown => &[],
        };
        let index = usize::from(self.0.checked_sub(1)?);
        Some(names.get(index).unwrap_or(&UNLISTED[index]))
    }
}
