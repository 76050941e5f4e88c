//! The simulated u-blox's periodic UBX messages.

use chrono::{Datelike, Timelike};

use super::SYSTEMS;
use crate::sim::chip::Chip;
use crate::sim::input::Bytes;
use crate::sim::sky::Satellite;
use crate::sim::world::{GEOID, LEAP_SECONDS, Snapshot};
use crate::sim::{Fault, nmea};

/// Its gnssId and svId.
fn identity(it: &Satellite) -> (u8, u8) {
    let system = SYSTEMS.into_iter().find(|system| system.0 == it.system).map_or(0, |system| system.1);
    (system, it.number + if it.system == 'S' { 100 } else { 0 })
}

fn quality(it: &Satellite) -> u8 {
    if it.cn0 > 0 { 7 } else { 1 }
}

pub fn payload(chip: &Chip, name: &str, fix: &Snapshot) -> Vec<u8> {
    let (mut out, (week, millis), utc) = (Bytes { little_endian: true, ..Bytes::default() }, fix.gps_time(), fix.utc);
    let (kind, used, count) =
        (if fix.has_fix { 3 } else { 0 }, fix.used().count() as u8, fix.sky.satellites.len() as u8);
    let (known, antenna) = (if fix.knows_time { 7 } else { 0 }, if chip.has(Fault::NoAntenna) { 4 } else { 2 });
    let rows = |size: usize| fix.sky.satellites.iter().zip((8..).step_by(size));
    out.put(0, 4, millis);
    match name {
        "NAV-PVT" => {
            out.put(4, 2, utc.year()).put(6, 1, utc.month()).put(7, 1, utc.day()).put(8, 1, utc.hour()).put(
                9,
                1,
                utc.minute(),
            );
            out.put(10, 1, utc.second()).put(11, 1, known).put(16, 4, utc.nanosecond()).put(20, 1, kind).put(
                21,
                1,
                u8::from(fix.has_fix),
            );
            out.put(23, 1, used)
                .put(24, 4, fix.lon * 1e7)
                .put(28, 4, fix.lat * 1e7)
                .put(32, 4, (fix.height + GEOID) * 1e3)
                .put(36, 4, fix.height * 1e3);
            out.put(40, 4, fix.hdop * 1800.0)
                .put(44, 4, fix.vdop * 2000.0)
                .put(60, 4, fix.speed * 1e3)
                .put(76, 2, fix.pdop() * 100.0)
                .pad(92);
        }
        "NAV-SOL" => {
            fix.ecef().into_iter().zip([12, 16, 20]).for_each(|(metres, at)| _ = out.put(at, 4, metres * 100.0));
            out.put(8, 2, week).put(10, 1, kind).put(11, 1, (known & 3) << 2 | u8::from(fix.has_fix)).put(
                24,
                4,
                fix.pdop() * 200.0,
            );
            out.put(44, 2, fix.pdop() * 100.0).put(47, 1, used).pad(52);
        }
        "NAV-DOP" => {
            _ = out.put(6, 2, fix.pdop() * 100.0).put(10, 2, fix.vdop * 100.0).put(12, 2, fix.hdop * 100.0).pad(18)
        }
        "NAV-TIMEGPS" => _ = out.put(8, 2, week).put(10, 1, LEAP_SECONDS as u8).put(11, 1, known).pad(16),
        "NAV-SAT" => {
            out.put(4, 1, 1).put(5, 1, count).pad(8);
            for (it, at) in rows(12) {
                out.put(at, 1, identity(it).0).put(at + 1, 1, identity(it).1).put(at + 2, 1, it.cn0).put(
                    at + 3,
                    1,
                    it.elevation,
                );
                out.put(at + 4, 2, it.azimuth.floor()).put(at + 8, 4, quality(it) | u8::from(it.used) << 3);
            }
        }
        "NAV-SVINFO" => {
            out.put(4, 1, count).put(5, 1, 4).pad(8);
            for (it, at) in rows(12) {
                let offset = [('R', 64), ('E', 210), ('C', 27), ('S', 100)]
                    .into_iter()
                    .find(|system| system.0 == it.system)
                    .map_or(0, |system| system.1);
                out.put(at + 1, 1, it.number + offset)
                    .put(at + 2, 1, u8::from(it.used))
                    .put(at + 3, 1, quality(it))
                    .put(at + 4, 1, it.cn0);
                out.put(at + 5, 1, it.elevation).put(at + 6, 2, it.azimuth.floor()).pad(at + 12);
            }
        }
        "NAV-SIG" => {
            let second = |it: &Satellite| {
                nmea::second_band(it).map(|cn0| {
                    (*it, [('G', 3), ('E', 6)].iter().find(|id| id.0 == it.system).map_or(2, |id| id.1), cn0)
                })
            };
            let signals: Vec<_> =
                fix.sky.satellites.iter().flat_map(|it| [Some((*it, 0, it.cn0)), second(it)]).flatten().collect();
            out.put(5, 1, signals.len() as u8).pad(8);
            for ((it, signal, cn0), at) in signals.into_iter().zip((8..).step_by(16)) {
                out.put(at, 1, identity(&it).0)
                    .put(at + 1, 1, identity(&it).1)
                    .put(at + 2, 1, signal)
                    .put(at + 6, 1, cn0)
                    .pad(at + 16);
            }
        }
        "MON-HW" => {
            _ = out
                .put(0, 4, 0)
                .put(16, 2, 87)
                .put(18, 2, 3100)
                .put(20, 1, antenna)
                .put(21, 1, 1)
                .put(22, 1, 4)
                .put(45, 1, 9)
                .pad(60)
        }
        "MON-RF" => {
            _ = out
                .put(0, 4, 256)
                .put(5, 1, 1)
                .put(6, 1, antenna)
                .put(7, 1, 1)
                .put(16, 2, 87)
                .put(18, 2, 3100)
                .put(20, 1, 9)
                .pad(28)
        }
        _ => {}
    }
    out.bytes
}
