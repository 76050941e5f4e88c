//! The standard sentences of the simulated receivers.

use chrono::{Datelike, NaiveDate, NaiveDateTime, NaiveTime, TimeDelta, Timelike};

use super::chip::Chip;
use super::rtk::Solution;
use super::sky::Satellite;
use super::world::{GEOID, Snapshot};

pub const STANDARD: [&str; 13] =
    ["GGA", "GLL", "GSA", "GSV", "RMC", "VTG", "ZDA", "GNS", "GST", "GBS", "GRS", "DTM", "MSS"];
/// Where MediaTek's and Airoha's clocks begin: the start of GPS time, less the leap seconds.
pub const MADE_UP_TIME: NaiveDateTime =
    NaiveDate::from_ymd_opt(1980, 1, 5).unwrap().and_time(NaiveTime::from_hms_milli_opt(23, 59, 42, 13).unwrap());

/// The satellites that share a talker.
struct Group {
    letters: &'static str,
    talker: &'static str,
    id: u8,
    signals: [char; 2],
}

const GROUPS: [Group; 4] = [
    Group { letters: "GS", talker: "GP", id: 1, signals: ['1', '6'] },
    Group { letters: "R", talker: "GL", id: 2, signals: ['1', '3'] },
    Group { letters: "E", talker: "GA", id: 3, signals: ['7', '2'] },
    Group { letters: "C", talker: "GB", id: 4, signals: ['1', 'B'] },
];

/// How a model writes its sentences.
#[derive(Clone, Copy, Default)]
pub struct Style {
    /// NMEA 4.11, with system and signal ids.
    pub names_signals: bool,
    pub has_second_band: bool,
    /// In place of three.
    pub time_decimals: Option<u8>,
    /// Of the minutes of a position, in place of five.
    pub position_decimals: Option<u8>,
    /// While it does not know the time, it counts from this one instead of leaving the fields empty.
    pub made_up_time: Option<NaiveDateTime>,
}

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
    place_with(lat, lon, 5)
}

fn place_with(lat: f64, lon: f64, decimals: u8) -> String {
    let (minute, decimals) = (10u64.pow(decimals.into()), usize::from(decimals));
    let angle = |degrees: f64, width: usize, sides: [char; 2]| {
        let steps = (degrees.abs() * (60 * minute) as f64).round() as u64;
        format!(
            "{:0width$}{:02}.{:0decimals$},{}",
            steps / minute / 60,
            steps / minute % 60,
            steps % minute,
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

pub fn talker(chip: &Chip) -> &'static str {
    if chip.systems.among("REC") > 0 { "GN" } else { "GP" }
}

/// The time of day as this model writes it; empty while it is not known.
pub fn stamp(chip: &Chip, fix: &Snapshot, at: NaiveDateTime) -> String {
    match (fix.knows_time, chip.style.time_decimals) {
        (false, _) => String::new(),
        (true, None) => clock(at),
        (true, Some(decimals)) => {
            let half_step = TimeDelta::microseconds(500_000 / 10i64.pow(decimals.into()));
            let mut text = clock(at + half_step) + "000";
            text.truncate(if decimals == 0 { 6 } else { 7 + usize::from(decimals) });
            text
        }
    }
}

/// With so many decimals. It is much faster than the formatter, which takes care over the last digit.
pub fn decimal(value: f64, decimals: usize) -> String {
    let scale = 10u64.pow(decimals as u32);
    let steps = (value.abs() * scale as f64).round() as u64;
    format!("{}{}.{:0decimals$}", if value < 0.0 { "-" } else { "" }, steps / scale, steps % scale)
}

pub fn emit(chip: &mut Chip, name: &str, fix: &Snapshot) {
    let lists = match name {
        "GSA" => fix.sky.used_lists.get_or_init(|| used_lists(chip, fix)),
        "GSV" => fix.sky.sky_lists.get_or_init(|| sky_lists(chip, fix)),
        _ => {
            if let Some(fields) = fields(chip, name, fix) {
                chip.say([talker(chip), name, ",", &fields].concat());
            }
            return;
        }
    };
    lists.iter().for_each(|body| chip.say(body));
}

fn fields(chip: &Chip, name: &str, fix: &Snapshot) -> Option<String> {
    let local = fix.utc + TimeDelta::minutes(chip.zone);
    let measured = |value: f64, decimals| if fix.has_fix { decimal(value, decimals) } else { String::new() };
    let time = || stamp(chip, fix, local);
    let place = || {
        if fix.has_fix { place_with(fix.lat, fix.lon, chip.style.position_decimals.unwrap_or(5)) } else { ",,,".into() }
    };
    let geometry = || format!("{:02},{}", fix.used().count(), decimal(fix.hdop, 2));
    let knots = || measured(fix.speed / 0.5144, 2);
    let error = |metres: f64| measured(metres * fix.error_scale(), if fix.error_scale() < 1.0 { 3 } else { 1 });
    let errors = || [fix.hdop * 1.4, fix.hdop * 1.2, fix.vdop * 2.0].map(error).join(",");
    let correction = || match fix.correction {
        Some(used) => format!("{},{:04}", decimal(used.age.as_secs_f64(), 1), used.station),
        None => ",".into(),
    };
    let (status, mode, quality) = match (fix.has_fix, fix.solution) {
        (false, _) => ('V', 'N', 0),
        (true, Solution::Alone) => ('A', 'A', 1),
        (true, Solution::Differential) => ('A', 'D', 2),
        (true, Solution::Float) => ('A', 'F', 5),
        (true, Solution::Fixed) => ('A', 'R', 4),
        (true, Solution::Base) => ('A', 'M', 7),
    };
    Some(match name {
        "GGA" => {
            let (height, geoid) = (measured(fix.height, 1), measured(GEOID, 1));
            format!("{},{},{quality},{},{height},M,{geoid},M,{}", time(), place(), geometry(), correction())
        }
        "GNS" => {
            let (height, geoid) = (measured(fix.height, 1), measured(GEOID, 1));
            format!("{},{},{mode}{mode},{},{height},{geoid},{}", time(), place(), geometry(), correction())
        }
        "RMC" => {
            let date = if fix.knows_time { date(local) } else { String::new() };
            let tail = if chip.style.names_signals { ",V" } else { "" };
            format!("{},{status},{},{},,{date},,,{mode}{tail}", time(), place(), knots())
        }
        "GLL" => format!("{},{},{status},{mode}", place(), time()),
        "VTG" => format!(",T,,M,{},N,{},K,{mode}", knots(), measured(fix.speed * 3.6, 2)),
        "ZDA" if fix.knows_time => {
            let (sign, zone, utc) = (if chip.zone > 0 { "-" } else { "" }, chip.zone.abs(), fix.utc);
            let day = format!("{:02},{:02},{}", utc.day(), utc.month(), utc.year());
            format!("{},{day},{sign}{:02},{:02}", stamp(chip, fix, utc), zone / 60, zone % 60)
        }
        "ZDA" => ",,,,,".into(),
        "GST" => format!("{},1.9,,,,{}", time(), errors()),
        "GBS" => format!("{},{},,,,", time(), errors()),
        "GRS" => format!("{},1,,,,,,,,,,,,", time()),
        "DTM" => "W84,,0.0,N,0.0,E,0.0,W84".into(),
        "MSS" => "0,0,0.0,0,1".into(),
        _ => return None,
    })
}

fn groups(fix: &Snapshot) -> impl Iterator<Item = &'static Group> {
    GROUPS.iter().filter(|group| fix.sky.view.systems.among(group.letters) > 0)
}

/// A comma and a number of at least so many digits.
fn add_field(body: &mut String, value: u16, digits: usize) {
    let mut buffer = itoa::Buffer::new();
    let text = buffer.format(value);
    body.push_str(&",000"[..1 + digits.saturating_sub(text.len())]);
    body.push_str(text);
}

fn used_lists(chip: &Chip, fix: &Snapshot) -> Vec<String> {
    let dops = [fix.pdop(), fix.hdop, fix.vdop].map(|dop| decimal(dop, 2)).join(",");
    let list = |group: &Group| {
        let talker = if chip.style.names_signals || group.id <= 2 { talker(chip) } else { group.talker };
        let mut body = String::with_capacity(80);
        body.extend([talker, if fix.has_fix { "GSA,A,3" } else { "GSA,A,1" }]);
        let mut used = fix.used().filter(|it| group.letters.contains(it.system));
        for _ in 0..12 {
            match used.next() {
                Some(it) => add_field(&mut body, number(it).into(), 2),
                None => body.push(','),
            }
        }
        body.extend([",", &dops]);
        if chip.style.names_signals {
            add_field(&mut body, group.id.into(), 1);
        }
        body
    };
    groups(fix).map(list).collect()
}

/// On the second band, which one satellite in three sends, and more weakly.
pub fn second_band(satellite: &Satellite) -> Option<u8> {
    (satellite.number.is_multiple_of(3) && satellite.system != 'S' && satellite.cn0 > 30).then(|| satellite.cn0 - 4)
}

fn sky_lists(chip: &Chip, fix: &Snapshot) -> Vec<String> {
    let mut bodies = Vec::new();
    for group in groups(fix) {
        for (band, signal) in group.signals.into_iter().enumerate().take(1 + usize::from(chip.style.has_second_band)) {
            let on_band =
                |it: &Satellite| Some(Satellite { cn0: if band == 0 { it.cn0 } else { second_band(it)? }, ..*it });
            let listed: Vec<Satellite> =
                fix.sky.satellites.iter().filter(|it| group.letters.contains(it.system)).filter_map(on_band).collect();
            let parts = listed.len().div_ceil(4).max(1);
            for part in 0..parts {
                let mut body = String::with_capacity(80);
                body.extend([group.talker, "GSV"]);
                [(parts, 1), (part + 1, 1), (listed.len(), 2)]
                    .into_iter()
                    .for_each(|(value, digits)| add_field(&mut body, value as u16, digits));
                listed.iter().skip(part * 4).take(4).for_each(|it| add_satellite(&mut body, it));
                if chip.style.names_signals {
                    body.extend([',', signal]);
                }
                bodies.push(body);
            }
        }
    }
    bodies
}

fn add_satellite(body: &mut String, it: &Satellite) {
    add_field(body, number(it).into(), 2);
    add_field(body, it.elevation.round() as u16, 2);
    add_field(body, it.azimuth as u16, 3);
    if it.cn0 == 0 { body.push(',') } else { add_field(body, it.cn0.into(), 2) }
}
