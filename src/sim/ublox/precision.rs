//! What a simulated u-blox tells of its survey, its corrections and its clock.

use libm::sincos;

use super::base::split;
use crate::sim::chip::Chip;
use crate::sim::input::Bytes;
use crate::sim::rtcm::Heard;
use crate::sim::rtk::Solution;
use crate::sim::sky::wander;
use crate::sim::world::{LEAP_SECONDS, Snapshot, distance};

/// NAV-SVIN's accuracy before any data.
const NO_ACCURACY: f64 = 948_683_264.0;
const WEEK_MILLIS: i64 = 604_800_000;

/// 1 for float and 2 for fixed.
pub fn carrier_solution(fix: &Snapshot) -> u8 {
    match fix.solution {
        Solution::Float => 1,
        Solution::Fixed => 2,
        _ => 0,
    }
}

/// Nanoseconds.
pub fn time_accuracy(fix: &Snapshot) -> f64 {
    match fix.solution {
        _ if !fix.has_fix => u32::MAX.into(),
        Solution::Base => 5.0,
        _ => 12.0 + fix.pdop() * 6.0,
    }
}

/// NAV-SVIN
pub fn put_survey(out: &mut Bytes, chip: &Chip) {
    let survey = chip.rtk.survey().unwrap_or_default();
    for (axis, [coarse, fine]) in survey.mean.map(split).into_iter().enumerate() {
        out.put(12 + 4 * axis, 4, coarse).put(24 + axis, 1, fine);
    }
    out.put(8, 4, survey.elapsed.as_secs() as u32).put(32, 4, survey.fixes);
    out.put(28, 4, survey.accuracy.map_or(NO_ACCURACY, |metres| metres * 1e4));
    out.put(36, 1, survey.is_done).put(37, 1, chip.rtk.survey().is_some() && !survey.is_done).pad(40);
}

/// TIM-SVIN
pub fn put_timing_survey(out: &mut Bytes, chip: &Chip) {
    let survey = chip.rtk.survey().unwrap_or_default();
    let millimetres = survey.accuracy.unwrap_or(0.0) * 1e3;
    survey.mean.into_iter().zip([4, 8, 12]).for_each(|(metres, at)| _ = out.put(at, 4, metres * 100.0));
    out.put(0, 4, survey.elapsed.as_secs() as u32).put(16, 4, millimetres * millimetres).put(20, 4, survey.fixes);
    out.put(24, 1, survey.is_done).put(25, 1, chip.rtk.survey().is_some() && !survey.is_done).pad(28);
}

/// NAV-RELPOSNED, whose version 1 adds length and heading.
pub fn put_baseline(out: &mut Bytes, fix: &Snapshot, version: u8) {
    let (fine_at, accuracy_at, flags_at) = if version == 0 { (20, 24, 36) } else { (32, 36, 60) };
    out.put(0, 1, version).put(flags_at, 4, fix.has_fix);
    let Some(used) = fix.correction else { return };
    let (rover, (sin_lat, cos_lat), (sin_lon, cos_lon)) =
        (fix.ecef(), sincos(fix.lat.to_radians()), sincos(fix.lon.to_radians()));
    let [x, y, z] = [0, 1, 2].map(|axis| rover[axis] - used.base[axis]);
    let (outward, east) = (x * cos_lon + y * sin_lon, y * cos_lon - x * sin_lon);
    let (north, down) = (z * cos_lat - outward * sin_lat, -outward * cos_lat - z * sin_lat);
    let parts = [north, east, down, distance(rover, used.base)].map(split);
    for (axis, [coarse, fine]) in parts.into_iter().enumerate().take(3 + usize::from(version)) {
        out.put(8 + 4 * axis, 4, coarse).put(fine_at + axis, 1, fine);
        out.put(accuracy_at + 4 * axis, 4, fix.hdop * fix.error_scale() * 14_000.0);
    }
    out.put(2, 2, used.station).put(flags_at, 4, 0b111 | carrier_solution(fix) << 3);
}

/// RXM-RTCM, or else RXM-COR.
pub fn put_uptake(out: &mut Bytes, name: &str, heard: &Heard, is_used: bool) {
    let (usage, is_faulty) = (1 + u32::from(is_used), u32::from(!heard.is_sound));
    if name == "RXM-RTCM" {
        out.put(0, 1, 2).put(1, 1, is_faulty | usage << 1).put(4, 2, heard.station).put(6, 2, heard.number);
    } else {
        let status = 1 | (1 + is_faulty) << 5 | usage << 7 | u32::from(heard.station) << 9 | 1 << 25;
        out.put(0, 1, 1).put(4, 4, status).put(8, 2, heard.number).pad(12);
    }
}

/// TIM-TP, which tells of the next whole second, in UTC. Only a timing receiver knows the pulse's error.
pub fn put_next_pulse(out: &mut Bytes, fix: &Snapshot, knows_error: bool) {
    let (week, millis) = fix.gps_time();
    let next = i64::from(week) * WEEK_MILLIS + (i64::from(millis / 1000) + 1 - LEAP_SECONDS) * 1000;
    let picoseconds = if knows_error { wander(f64::from(millis) / 50.0, 3.3) * 10_000.0 } else { 0.0 };
    let flags = 0b1001 | u8::from(fix.knows_time) << 1 | u8::from(!knows_error) << 4 | u8::from(!fix.has_fix) << 5;
    out.put(0, 4, (next % WEEK_MILLIS) as u32).put(8, 4, picoseconds).put(12, 2, (next / WEEK_MILLIS) as u32);
    out.put(14, 1, flags).put(15, 1, 0x0F);
}

/// NAV-CLOCK: it runs fast, and is set back by a millisecond when it is so far ahead.
pub fn put_clock(out: &mut Bytes, chip: &Chip, fix: &Snapshot) {
    const DRIFT: u128 = 180;
    out.put(4, 4, (chip.now.as_millis() * DRIFT / 1000 % 1_000_000) as u32).put(8, 4, DRIFT as u32);
    out.put(12, 4, time_accuracy(fix)).put(16, 4, 420);
}

/// NAV-TIMELS: none is announced. Without the time, the count is the firmware's own and not valid.
pub fn put_leap_seconds(out: &mut Bytes, fix: &Snapshot) {
    out.put(8, 1, if fix.knows_time { 2 } else { 0 }).put(9, 1, LEAP_SECONDS as u8).put(23, 1, fix.knows_time);
}
