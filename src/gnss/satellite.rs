//! Satellite identity, and the ways that receivers number satellites.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize)]
pub enum System {
    Gps,
    Glonass,
    Galileo,
    BeiDou,
    Qzss,
    Navic,
    Sbas,
    Unknown,
}

impl System {
    pub fn letter(self) -> char {
        match self {
            Self::Gps => 'G',
            Self::Glonass => 'R',
            Self::Galileo => 'E',
            Self::BeiDou => 'C',
            Self::Qzss => 'J',
            Self::Navic => 'I',
            Self::Sbas => 'S',
            Self::Unknown => '?',
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Gps => "GPS",
            Self::Glonass => "GLONASS",
            Self::Galileo => "Galileo",
            Self::BeiDou => "BeiDou",
            Self::Qzss => "QZSS",
            Self::Navic => "NavIC",
            Self::Sbas => "SBAS",
            Self::Unknown => "unknown",
        }
    }
}

/// A satellite by its RINEX id, or by the receiver's own number where the system is unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize)]
pub struct SatId {
    pub system: System,
    pub number: u16,
}

impl SatId {
    pub const fn new(system: System, number: u16) -> Self {
        Self { system, number }
    }

    /// In the order of the ids. One integer compares without branches.
    pub fn key(self) -> u32 {
        (self.system as u32) << 16 | u32::from(self.number)
    }

    /// The satellite behind an NMEA number. `system` comes from the system id or the talker; GPS also stands for the
    /// talkers that name none, under which the ranges alone decide. BeiDou from 101 to 200 stays unknown here: what a
    /// maker has added to those takes more than one number to tell.
    #[inline]
    pub fn from_nmea(system: System, number: u16) -> Self {
        use System::*;
        let (system, offset) = match (system, number) {
            (Gps, 1..=32) => (Gps, 0),
            (Gps, 33..=64) => (Sbas, 13),
            (Gps | Glonass, 65..=96) => (Glonass, 64),
            (Gps, 120..=158) => (Sbas, 100),
            (Gps | Qzss, 193..=202) => (Qzss, 192),
            (Gps | BeiDou, 201..=264) => (BeiDou, 200),
            (Gps | Galileo, 301..=336) => (Galileo, 300),
            (Gps | BeiDou, 401..=463) => (BeiDou, 400),
            (Glonass, 1..=32) | (Galileo, 1..=36) | (BeiDou, 1..=63) | (Qzss, 1..=10) | (Navic, 1..=15) => (system, 0),
            (Galileo, 101..=136) => (Galileo, 100),
            _ => (Unknown, 0),
        };
        Self::new(system, number - offset)
    }
}

impl fmt::Display for SatId {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.system {
            System::Unknown => out.pad(&format!("?{}", self.number)),
            system => out.pad(&format!("{}{:02}", system.letter(), self.number)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{System::*, *};

    #[test]
    fn the_system_is_settled_before_the_number() {
        for (system, number, id) in [
            (Gps, 7, "G07"),
            (Gps, 46, "S33"),
            (Gps, 133, "S33"),
            (Gps, 73, "R09"),
            (Gps, 194, "J02"),
            (Gps, 311, "E11"),
            (Gps, 423, "C23"),
            (Gps, 99, "?99"),
            (Glonass, 70, "R06"),
            (Galileo, 33, "E33"),
            (Galileo, 102, "E02"),
            (BeiDou, 41, "C41"),
            (BeiDou, 201, "C01"),
            (BeiDou, 121, "?121"),
            (Qzss, 2, "J02"),
            (Qzss, 193, "J01"),
            (Navic, 5, "I05"),
        ] {
            assert_eq!(SatId::from_nmea(system, number).to_string(), id, "{system:?} {number}");
        }
    }
}
