//! The simulated SiRF's periodic binary messages.

use std::sync::LazyLock;

use chrono::{Datelike, Timelike};

use crate::sim::chip::Chip;
use crate::sim::input::Bytes;
use crate::sim::sky::Satellite;
use crate::sim::world::{GEOID, LEAP_SECONDS, Snapshot};

const ROWS_PER_PART: usize = 15;

/// The name that a message has in the list of rates.
pub fn name(id: u8) -> &'static str {
    static NAMES: LazyLock<Vec<String>> = LazyLock::new(|| (0..=u8::MAX).map(|id| format!("MID{id}")).collect());
    &NAMES[usize::from(id)]
}

pub fn send(chip: &mut Chip, payload: &[u8]) {
    let sum = payload.iter().map(|byte| usize::from(*byte)).sum::<usize>() % 32768;
    let pair = |value: usize| [(value / 256) as u8, value as u8];
    chip.send([&[0xA0, 0xA2][..], &pair(payload.len()), payload, &pair(sum), &[0xB0, 0xB3]].concat());
}

/// The length of a message that takes its room on the line, but has nothing to tell here.
fn blank_length(id: u8) -> Option<usize> {
    Some(match id {
        8 => 43,
        17 => 3,
        27 => 52,
        28 => 56,
        29 => 26,
        30 => 83,
        31 => 84,
        50 => 13,
        51 => 3,
        56 => 51,
        92 => 27,
        93 => 26,
        _ => return None,
    })
}

fn channels(fix: &Snapshot) -> impl Iterator<Item = &Satellite> {
    fix.sky.satellites.iter().filter(|it| it.system == 'G').take(12)
}

fn used(fix: &Snapshot) -> impl Iterator<Item = &Satellite> {
    channels(fix).filter(|it| it.used)
}

fn used_mask(fix: &Snapshot, system: char) -> u32 {
    fix.used().filter(|it| it.system == system).map(|it| 1 << (it.number - 1)).sum()
}

fn mode(fix: &Snapshot) -> u8 {
    if fix.has_fix { 4 } else { 0 }
}

fn fifths(dop: f64) -> f64 {
    (dop * 5.0).min(250.0)
}

fn put_utc(out: &mut Bytes, at: usize, fix: &Snapshot) {
    let utc = fix.utc;
    out.put(at, 2, utc.year()).put(at + 2, 1, utc.month()).put(at + 3, 1, utc.day()).put(at + 4, 1, utc.hour());
    out.put(at + 5, 1, utc.minute()).put(at + 6, 2, utc.second() * 1000 + utc.nanosecond() / 1_000_000);
}

fn put_position(out: &mut Bytes, at: usize, fix: &Snapshot) {
    out.put(at, 4, fix.lat * 1e7).put(at + 4, 4, fix.lon * 1e7);
    out.put(at + 8, 4, (fix.height + GEOID) * 100.0).put(at + 12, 4, fix.height * 100.0);
}

fn put_navigation(out: &mut Bytes, fix: &Snapshot) {
    let (week, millis) = fix.gps_time();
    if fix.has_fix {
        fix.ecef().into_iter().zip([1, 5, 9]).for_each(|(metres, at)| _ = out.put(at, 4, metres));
    }
    out.put(19, 1, mode(fix)).put(20, 1, fifths(fix.pdop())).put(21, 1, 2);
    out.put(22, 2, week % 1024).put(24, 4, millis / 10).put(28, 1, used(fix).count() as u8);
    out.bytes.extend(used(fix).map(|it| it.number));
    out.pad(41);
}

fn put_tracking(out: &mut Bytes, fix: &Snapshot) {
    let (week, millis) = fix.gps_time();
    out.put(1, 2, week % 1024).put(3, 4, millis / 10).put(7, 1, 12).pad(188);
    for (it, at) in channels(fix).zip((8..).step_by(15)) {
        out.put(at, 1, it.number).put(at + 1, 1, it.azimuth / 1.5).put(at + 2, 1, it.elevation * 2.0);
        out.put(at + 3, 2, if it.cn0 > 0 { 0xBF } else { 0 }).bytes[at + 5..at + 15].fill(it.cn0);
    }
}

fn put_geodetic(out: &mut Bytes, fix: &Snapshot) {
    let (week, millis) = fix.gps_time();
    out.put(1, 2, u8::from(!fix.has_fix)).put(3, 2, mode(fix)).put(5, 2, week).put(7, 4, millis);
    put_utc(out, 11, fix);
    put_position(out.put(19, 4, used_mask(fix, 'G')), 23, fix);
    out.put(39, 1, 21).put(40, 2, fix.speed * 100.0).put(50, 4, fix.hdop * 300.0).put(54, 4, fix.vdop * 300.0);
    out.put(88, 1, fix.used().count() as u8).put(89, 1, fifths(fix.hdop)).pad(91);
}

/// MID 67: the fix, and then the satellites in parts.
fn send_multi_system(chip: &mut Chip, fix: &Snapshot) {
    let (mut out, (week, millis), satellites) = (Bytes::default(), fix.gps_time(), &fix.sky.satellites);
    out.put(0, 1, 67).put(1, 1, 1).put(2, 4, u8::from(!fix.has_fix)).put(6, 4, mode(fix));
    put_utc(out.put(10, 2, week).put(12, 4, millis), 24, fix);
    put_position(out.put(32, 1, LEAP_SECONDS as u8).put(33, 1, 21), 54, fix);
    out.put(70, 2, fix.speed * 100.0).put(86, 4, fix.hdop * 300.0).put(90, 4, fix.vdop * 300.0);
    out.put(97, 1, fifths(fix.pdop())).put(98, 1, fifths(fix.hdop)).put(99, 1, fifths(fix.vdop));
    out.put(101, 1, fix.used().count() as u8).put(102, 4, used_mask(fix, 'G')).put(110, 4, used_mask(fix, 'R'));
    send(chip, &out.pad(126).bytes);
    let parts = satellites.len().div_ceil(ROWS_PER_PART) as u8;
    for (rows, part) in satellites.chunks(ROWS_PER_PART).zip(1..) {
        let mut out = Bytes::default();
        out.put(0, 1, 67).put(1, 1, 16).put(2, 2, week).put(4, 4, millis);
        out.put(16, 1, parts << 4 | part).put(17, 1, satellites.len() as u8);
        for (it, at) in rows.iter().zip((18..).step_by(12)) {
            let number = u16::from(it.number);
            let id = match it.system {
                'S' => 1 << 13 | (number + 100),
                'R' => 2 << 13 | number,
                _ => number,
            };
            out.put(at, 2, id).put(at + 2, 2, it.azimuth.floor() * 10.0).put(at + 4, 2, it.elevation * 10.0);
            out.put(at + 6, 2, u16::from(it.cn0) * 10).put(at + 8, 4, u16::from(it.used) << 15);
        }
        send(chip, &out.pad(198).bytes);
    }
}

pub fn emit(chip: &mut Chip, id: u8, fix: &Snapshot) {
    let mut out = Bytes { bytes: vec![id], little_endian: false };
    match id {
        2 => put_navigation(&mut out, fix),
        4 => put_tracking(&mut out, fix),
        7 => {
            let (week, millis) = fix.gps_time();
            out.put(1, 2, week).put(3, 4, millis / 10).put(7, 1, used(fix).count() as u8);
            out.put(8, 4, 96_250).put(12, 4, 1_500_000).put(16, 4, millis);
        }
        9 => _ = out.put(1, 2, 60).put(3, 2, 18).put(5, 2, 24).put(7, 2, 480),
        13 => {
            out.put(1, 1, channels(fix).count() as u8);
            for (it, at) in channels(fix).zip((2..).step_by(5)) {
                out.put(at, 1, it.number).put(at + 1, 2, it.azimuth).put(at + 3, 2, it.elevation);
            }
        }
        41 => put_geodetic(&mut out, fix),
        67 => return send_multi_system(chip, fix),
        255 => out.bytes.extend(b"simulated development data"),
        _ => {
            let Some(length) = blank_length(id) else { return };
            out.pad(length);
        }
    }
    send(chip, &out.bytes);
}
