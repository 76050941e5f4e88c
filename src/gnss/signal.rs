//! The signals of each system, by their NMEA 4.11 ids.

use super::System;

/// An NMEA signal id. Its meaning depends on the system; 0 names none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Signal(u8);

/// Carriers that lie close together, under the name of GPS's or QZSS's among them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Band {
    /// 1559 to 1606 MHz: also E1 and B1.
    L1,
    /// 1207 to 1249 MHz: also E5b, B2I and B2b.
    L2,
    /// 1176 to 1192 MHz: also E5a and B2a.
    L5,
    /// 1268 to 1279 MHz: also E6 and B3.
    L6,
}

impl Band {
    pub const ALL: [Self; 4] = [Self::L1, Self::L2, Self::L5, Self::L6];
}

impl Signal {
    pub const UNNAMED: Self = Self(0);
    /// NMEA has no ids for these: GPS's newest civil signal, and both parts of a signal tracked as one.
    pub const L1C: Self = Self(16);
    pub const L2C: Self = Self(17);
    pub const L5: Self = Self(18);
    pub const L6: Self = Self(19);

    pub const fn new(id: u8) -> Self {
        Self(id & 15)
    }

    pub fn bit(self) -> u16 {
        1 << (self.0 & 15)
    }

    pub fn band(self, system: System) -> Option<Band> {
        use System::*;
        match (system, self.0) {
            (Gps | Sbas, 1..=3) | (Glonass, 1 | 2) | (Galileo, 6 | 7) | (BeiDou | Qzss, 1..=4) | (Navic, 5) => {
                Some(Band::L1)
            }
            (Gps, 4..=6) | (Glonass, 3 | 4) | (Galileo, 2) | (BeiDou, 6 | 11 | 12) | (Qzss, 5 | 6) => Some(Band::L2),
            (Gps | Sbas | Qzss, 7 | 8) | (Galileo | Navic, 1 | 3) | (BeiDou, 5 | 7) => Some(Band::L5),
            (Galileo, 4 | 5) | (BeiDou, 8..=10) | (Qzss, 9 | 10) => Some(Band::L6),
            (_, 16) => Some(Band::L1),
            (_, 17) => Some(Band::L2),
            (_, 18) => Some(Band::L5),
            (_, 19) => Some(Band::L6),
            _ => None,
        }
    }

    pub fn name(self, system: System) -> Option<&'static str> {
        const UNLISTED: [&str; 19] = [
            "#1", "#2", "#3", "#4", "#5", "#6", "#7", "#8", "#9", "#A", "#B", "#C", "#D", "#E", "#F", "L1C", "L2C",
            "L5", "L6",
        ];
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
