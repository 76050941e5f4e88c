//! The standard sentences of the simulated receivers.

use chrono::{Datelike, NaiveDateTime, TimeDelta, Timelike};

use super::chip::Chip;
use super::world::{GEOID, Satellite, Snapshot};

pub const STANDARD: [&str; 13] =
    ["GGA", "GLL", "GSA", "GSV", "RMC", "VTG", "ZDA", "GNS", "GST", "GBS", "GRS", "DTM", "MSS"];
/// The RINEX letters of each talker's satellites, the talker, its system id, and the ids of its two signals.
const GROUPS: [(&str, &str, u8, [char; 2]); 4] =
    [("GS", "GP", 1, ['1', '6']), ("R", "GL", 2, ['1', '3']), ("E", "GA", 3, ['7', '2']), ("C", "GB", 4, ['1', 'B'])];

pub fn standard(name: &str) -> Option<&'static str> {
    STANDARD.into_iter().find(|known| *known == name)
}

pub fn clock(at: NaiveDateTime) -> String {
    format!("{:02}{:02}{:02}.{:03}", at.hour(), at.minute(), at.second(), at.nanosecond() / 1_000_000)
}

pub fn date(at: NaiveDateTime) -> String {
    format!("{:02}{:02}{:02}", at.day(), at.month(), at.year() % 100)
}

pub fn place(lat: f64, lon: f64) -> String {
    let angle = |degrees: f64, width: usize, sides: [char; 2]| {
        let steps = (degrees.abs() * 6e6).round() as u64;
        format!(
            "{:0width$}{:02}.{:05},{}",
            steps / 6_000_000,
            steps / 100_000 % 60,
            steps % 100_000,
            sides[usize::from(degrees < 0.0)]
        )
    };
    angle(lat, 2, ['N', 'S']) + "," + &angle(lon, 3, ['E', 'W'])
}

fn number(satellite: &Satellite) -> u8 {
    match satellite.system {
        'S' => satellite.number + 13,
        'R' => satellite.number + 64,
        _ => satellite.number,
    }
}

pub fn emit(chip: &mut Chip, name: &str, fix: &Snapshot) {
    let talker = if chip.systems.contains(['R', 'E', 'C']) { "GN" } else { "GP" };
    let timed = |text: String| if fix.knows_time { text } else { String::new() };
    let fixed = |text: String, empty: &str| if fix.has_fix { text } else { empty.into() };
    let local = fix.utc + TimeDelta::minutes(chip.zone);
    let (time, place) = (timed(clock(local)), fixed(place(fix.lat, fix.lon), ",,,"));
    let (status, mode) = if fix.has_fix { ('A', 'A') } else { ('V', 'N') };
    let (used, knots, hdop) = (fix.used().count(), fixed(format!("{:.2}", fix.speed / 0.5144), ""), fix.hdop);
    let errors = fixed(format!("{:.1},{:.1},{:.1}", hdop * 1.4, hdop * 1.2, fix.vdop * 2.0), ",,");
    let fields = match name {
        "GGA" => format!(
            "{time},{place},{},{used:02},{hdop:.2},{},,",
            u8::from(fix.has_fix),
            fixed(format!("{:.1},M,{GEOID:.1},M", fix.height), ",M,,M")
        ),
        "GNS" => format!(
            "{time},{place},{mode}{mode},{used:02},{hdop:.2},{},,",
            fixed(format!("{:.1},{GEOID:.1}", fix.height), ",")
        ),
        "RMC" => format!(
            "{time},{status},{place},{knots},,{},,,{mode}{}",
            timed(date(local)),
            if chip.names_signals { ",V" } else { "" }
        ),
        "GLL" => format!("{place},{time},{status},{mode}"),
        "VTG" => format!(",T,,M,{knots},N,{},K,{mode}", fixed(format!("{:.2}", fix.speed * 3.6), "")),
        "ZDA" if fix.knows_time => {
            let zone = format!(
                "{}{:02},{:02}",
                if chip.zone > 0 { "-" } else { "" },
                chip.zone.abs() / 60,
                chip.zone.abs() % 60
            );
            format!("{},{:02},{:02},{},{zone}", clock(fix.utc), fix.utc.day(), fix.utc.month(), fix.utc.year())
        }
        "ZDA" => ",,,,,".into(),
        "GST" => format!("{time},1.9,,,,{errors}"),
        "GBS" => format!("{time},{errors},,,,"),
        "GRS" => format!("{time},1,,,,,,,,,,,,"),
        "DTM" => "W84,,0.0,N,0.0,E,0.0,W84".into(),
        "MSS" => "0,0,0.0,0,1".into(),
        "GSA" => return used_lists(chip, talker, fix),
        "GSV" => return sky_lists(chip, fix),
        _ => return,
    };
    chip.say(format!("{talker}{name},{fields}"));
}

fn groups(chip: &Chip) -> Vec<(&'static str, &'static str, u8, [char; 2])> {
    GROUPS.into_iter().filter(|(letters, ..)| letters.chars().any(|letter| chip.systems.contains(letter))).collect()
}

fn used_lists(chip: &mut Chip, talker: &str, fix: &Snapshot) {
    for (letters, own_talker, system, _) in groups(chip) {
        let mut slots: Vec<String> =
            fix.used().filter(|it| letters.contains(it.system)).map(|it| format!("{:02}", number(it))).collect();
        slots.resize(12, String::new());
        let (talker, tail) = match chip.names_signals {
            true => (talker, format!(",{system}")),
            false => (if system > 2 { own_talker } else { talker }, String::new()),
        };
        let dimension = if fix.has_fix { 3 } else { 1 };
        chip.say(format!(
            "{talker}GSA,A,{dimension},{},{:.2},{:.2},{:.2}{tail}",
            slots.join(","),
            fix.pdop(),
            fix.hdop,
            fix.vdop
        ));
    }
}

/// On the second band, which one satellite in three sends, and more weakly.
pub fn second_band(satellite: &Satellite) -> Option<u8> {
    (satellite.number.is_multiple_of(3) && satellite.system != 'S' && satellite.cn0 > 30).then(|| satellite.cn0 - 4)
}

fn sky_lists(chip: &mut Chip, fix: &Snapshot) {
    for (letters, talker, _, signals) in groups(chip) {
        for (band, signal) in signals.into_iter().enumerate().take(1 + usize::from(chip.names_signals)) {
            let slot = |it: &Satellite| {
                let cn0 = if band == 0 { it.cn0 } else { second_band(it)? };
                let cn0 = if cn0 == 0 { String::new() } else { format!("{cn0:02}") };
                Some(format!(",{:02},{:02.0},{:03},{cn0}", number(it), it.elevation, it.azimuth as u16))
            };
            let mut slots: Vec<String> =
                fix.satellites.iter().filter(|it| letters.contains(it.system)).filter_map(slot).collect();
            let (count, tail) = (slots.len(), if chip.names_signals { format!(",{signal}") } else { String::new() });
            slots.resize(count.max(1), String::new());
            for (index, part) in slots.chunks(4).enumerate() {
                chip.say(format!(
                    "{talker}GSV,{},{},{count:02}{}{tail}",
                    slots.len().div_ceil(4),
                    index + 1,
                    part.concat()
                ));
            }
        }
    }
}
