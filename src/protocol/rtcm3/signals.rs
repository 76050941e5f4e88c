//! The 32 places of an MSM's signal mask, by their RINEX codes.

use crate::gnss::{Signal, System};

/// A place in the mask, from 1; its RINEX code; and the signal that the sky knows it as.
type Row = (u8, [u8; 2], Signal);

const fn row(place: u8, code: &[u8; 2], nmea_id: u8) -> Row {
    (place, *code, Signal::new(nmea_id))
}

#[rustfmt::skip]
const GPS: &[Row] = &[
    row(2, b"1C", 1), row(3, b"1P", 2), row(4, b"1W", 2), (8, *b"2C", Signal::L2C), row(9, b"2P", 4), row(10, b"2W", 4),
    row(15, b"2S", 5), row(16, b"2L", 6), (17, *b"2X", Signal::L2C), row(22, b"5I", 7), row(23, b"5Q", 8),
    (24, *b"5X", Signal::L5), (30, *b"1S", Signal::L1C), (31, *b"1L", Signal::L1C), (32, *b"1X", Signal::L1C),
];
const GLONASS: &[Row] = &[row(2, b"1C", 1), row(3, b"1P", 2), row(8, b"2C", 3), row(9, b"2P", 4)];
#[rustfmt::skip]
const GALILEO: &[Row] = &[
    row(2, b"1C", 7), row(3, b"1A", 6), row(4, b"1B", 7), row(5, b"1X", 7), row(6, b"1Z", 7), row(8, b"6C", 5),
    row(9, b"6A", 4), row(10, b"6B", 5), row(11, b"6X", 5), row(12, b"6Z", 5), row(14, b"7I", 2), row(15, b"7Q", 2),
    row(16, b"7X", 2), row(18, b"8I", 3), row(19, b"8Q", 3), row(20, b"8X", 3), row(22, b"5I", 1), row(23, b"5Q", 1),
    row(24, b"5X", 1),
];
#[rustfmt::skip]
const BEIDOU: &[Row] = &[
    row(2, b"2I", 1), row(3, b"2Q", 2), row(4, b"2X", 1), row(8, b"6I", 8), row(9, b"6Q", 9), row(10, b"6X", 8),
    row(14, b"7I", 11), row(15, b"7Q", 12), row(16, b"7X", 11), row(22, b"5D", 5), row(23, b"5P", 5), row(24, b"5X", 5),
    row(25, b"7D", 6), row(30, b"1D", 3), row(31, b"1P", 3), row(32, b"1X", 3),
];
#[rustfmt::skip]
const QZSS: &[Row] = &[
    row(2, b"1C", 1), row(9, b"6S", 9), (10, *b"6L", Signal::L6), (11, *b"6X", Signal::L6), row(15, b"2S", 5),
    row(16, b"2L", 6), (17, *b"2X", Signal::L2C), row(22, b"5I", 7), row(23, b"5Q", 8), (24, *b"5X", Signal::L5),
    row(30, b"1S", 2), row(31, b"1L", 3), (32, *b"1X", Signal::L1C),
];
const NAVIC: &[Row] = &[row(8, b"9A", 2), row(22, b"5A", 1)];

fn find(system: System, place: u8) -> Option<&'static Row> {
    let rows = match system {
        System::Gps | System::Sbas => GPS,
        System::Glonass => GLONASS,
        System::Galileo => GALILEO,
        System::BeiDou => BEIDOU,
        System::Qzss => QZSS,
        System::Navic => NAVIC,
        System::Unknown => &[],
    };
    rows.iter().find(|(known, ..)| *known == place)
}

pub fn signal(system: System, place: u8) -> Signal {
    find(system, place).map_or(Signal::UNNAMED, |(.., signal)| *signal)
}

/// `1C`; or `#` and the place, where that has no code.
pub fn code(system: System, place: u8) -> String {
    find(system, place).map_or_else(|| format!("#{place}"), |(_, code, _)| String::from_utf8_lossy(code).into())
}
