//! The UBX NAV messages that fill the fix and the sky. Each opens with the GPS time of its epoch.

use crate::gnss::time::{DAY_MS, TimeOfDay, calendar_date, shift};
use crate::gnss::{Fix, Position, Quality, SatId, Signal, Solution, System, geodesy};
use crate::protocol::payload::{Payload, positive, scaled};
use crate::protocol::report::{Fact, Rank, Report, Role, Sighting, SkyPart, Usage, Week};

pub fn read(id: u16, payload: Payload, report: &mut Report) {
    let decode = match (id & 0xFF, payload.len()) {
        (0x02, 28..) => geodetic,
        (0x03, 16..) => status,
        (0x04, 18..) => dop,
        (0x06, 52..) => earth_centred,
        (0x07, 84..) => position_velocity_time,
        (0x12, 36..) => velocity,
        (0x20, 16..) => gps_time,
        (0x21, 20..) => utc_time,
        (0x30, 8..) => channels,
        (0x35, 8..) => satellites,
        (0x43, 8..) => signals,
        (0x61, 4..) => |_: Payload, _: &mut Report| {},
        _ => return,
    };
    (report.role, report.rank, report.origin) = (Role::Detail, Rank::Fine, id.into());
    report.stamp.week_ms = Some(payload.u32(0));
    decode(payload, report);
}

/// What a fix type and its flags (bit 0 valid, bit 1 differential) amount to.
fn fix(kind: u8, flags: u8) -> Option<Solution> {
    let corrected = if flags & 2 == 0 { Quality::Gnss } else { Quality::Dgnss };
    let (dimension, quality) = match kind {
        1 => (Fix::ThreeD, Quality::Estimated),
        2 => (Fix::TwoD, corrected),
        3 | 4 => (Fix::ThreeD, corrected),
        5 => (Fix::ThreeD, Quality::FixedPosition),
        _ => return None,
    };
    (flags & 1 == 1).then_some(Solution { dimension: Some(dimension), quality: Some(quality), ..Solution::default() })
}

/// Year to second at `at`, and signed nanoseconds, which can reach back into the day before.
fn utc(payload: Payload, at: usize, nanos: i32, has_date: bool, report: &mut Report) {
    let byte = |offset| u32::from(payload.u8(at + offset));
    let Some(second) = TimeOfDay::new(byte(4), byte(5), byte(6) * 1000) else { return };
    let millis = second.millis() + scaled(nanos, 1e6).round() as i64;
    let is_leap = byte(6) == 60 && millis >= DAY_MS;
    let days = if is_leap { 0 } else { millis.div_euclid(DAY_MS) };
    report.stamp.utc = if is_leap {
        TimeOfDay::new(23, 59, (millis - DAY_MS + 60_000) as u32)
    } else {
        Some(TimeOfDay::wrapping(millis))
    };
    let date = calendar_date(payload.u16(at).into(), byte(2), byte(3)).filter(|_| has_date);
    report.stamp.date = date.and_then(|date| shift(date, days));
}

/// Longitude, latitude, two heights and two errors.
fn place(payload: Payload, at: usize) -> Solution {
    Solution {
        position: Position::new(scaled(payload.i32(at + 4), 1e7), scaled(payload.i32(at), 1e7)),
        alt_hae: Some(scaled(payload.i32(at + 8), 1000.0)),
        alt_msl: Some(scaled(payload.i32(at + 12), 1000.0)),
        h_error: positive(payload.u32(at + 16), 1000.0),
        v_error: positive(payload.u32(at + 20), 1000.0),
        ..Solution::default()
    }
}

fn dilution(payload: Payload, at: usize) -> Option<f64> {
    positive(payload.u16(at), 100.0).filter(|dop| *dop < 99.0)
}

/// NAV-PVT
fn position_velocity_time(payload: Payload, report: &mut Report) {
    (report.role, report.rank) = (Role::Position, Rank::Finest);
    if payload.bit(11, 1) {
        utc(payload, 4, payload.i32(16), payload.bit(11, 0), report);
    }
    if let Some(fix) = fix(payload.u8(20), payload.u8(21)) {
        let carrier = [None, Some(Quality::RtkFloat), Some(Quality::RtkFixed), None][usize::from(payload.u8(21) >> 6)];
        report.solution = Solution {
            dimension: fix.dimension,
            quality: fix.quality.max(carrier),
            speed: Some(scaled(payload.i32(60), 1000.0)),
            course: Some(scaled(payload.i32(64), 1e5).rem_euclid(360.0)),
            pdop: dilution(payload, 76),
            ..place(payload, 24)
        };
    }
    report.solution.used = Some(payload.u8(23).into());
}

/// NAV-SOL
fn earth_centred(payload: Payload, report: &mut Report) {
    (report.role, report.rank) = (Role::Position, Rank::Rough);
    report.stamp.week = payload.bit(11, 2).then(|| Week::Full(payload.u16(8)));
    let metres = |first: usize| [0, 4, 8].map(|offset| scaled(payload.i32(first + offset), 100.0));
    // Generation 7 sends a 2D or 3D solution that is outside its accuracy masks without the valid flag.
    let outside_masks = || {
        fix(payload.u8(10), 1)
            .filter(|_| matches!(payload.u8(10), 2 | 3))
            .map(|fix| Solution { quality: Some(Quality::Coarse), ..fix })
    };
    if let (Some(fix), Some((position, height))) =
        (fix(payload.u8(10), payload.u8(11)).or_else(outside_masks), geodesy::from_ecef(metres(12)))
    {
        let (speed, course) = geodesy::ground_track(position, metres(28));
        let pdop = dilution(payload, 44);
        report.solution =
            Solution { position: Some(position), alt_hae: Some(height), speed: Some(speed), course, pdop, ..fix };
    }
    report.solution.used = Some(payload.u8(47).into());
}

/// NAV-STATUS
fn status(payload: Payload, report: &mut Report) {
    report.role = Role::Position;
    if let Some(fix) = fix(payload.u8(4), payload.u8(5)) {
        (report.solution, report.vouches) = (fix, true);
    }
}

/// NAV-POSLLH has no validity flag of its own.
fn geodetic(payload: Payload, report: &mut Report) {
    report.solution = place(payload, 4);
    report.unvouched = report.solution.position.take();
}

/// NAV-VELNED
fn velocity(payload: Payload, report: &mut Report) {
    report.solution.speed = Some(scaled(payload.u32(20), 100.0));
    report.solution.course = Some(scaled(payload.i32(24), 1e5).rem_euclid(360.0));
}

/// NAV-DOP
fn dop(payload: Payload, report: &mut Report) {
    [report.solution.pdop, report.solution.vdop, report.solution.hdop] = [6, 10, 12].map(|at| dilution(payload, at));
}

/// NAV-TIMEGPS
fn gps_time(payload: Payload, report: &mut Report) {
    report.stamp.week = payload.bit(11, 1).then(|| Week::Full(payload.u16(8)));
    report.facts.extend(payload.bit(11, 2).then(|| Fact::LeapSeconds(payload.i8(10).into())));
}

/// NAV-TIMEUTC
fn utc_time(payload: Payload, report: &mut Report) {
    if payload.bit(19, 2) {
        utc(payload, 12, payload.i32(8), true, report);
    }
}

/// By gnssId and svId. IMES beacons are no satellites.
fn satellite(system: u8, number: u8) -> Option<SatId> {
    let system = match system {
        0 | 1 => System::Gps,
        2 => System::Galileo,
        3 => System::BeiDou,
        4 => return None,
        5 => System::Qzss,
        6 => System::Glonass,
        7 => System::Navic,
        _ => System::Unknown,
    };
    (number != 0).then(|| SatId::from_nmea(system, number.into()))
}

fn tracking(quality: u8) -> Option<&'static str> {
    Some(match quality & 7 {
        0 => "no signal",
        1 => "searching",
        2 => "acquired",
        3 => "heard, unusable",
        4 => "code locked",
        _ => "fully locked",
    })
}

/// C/N0, elevation and azimuth, as NAV-SAT and NAV-SVINFO lay them out.
fn sighting(id: SatId, row: Payload, at: usize, quality: u8) -> Sighting {
    let (cn0, elevation, azimuth) = (i32::from(row.u8(at)), i32::from(row.i8(at + 1)), i32::from(row.i16(at + 2)));
    Sighting {
        tracking: tracking(quality),
        ..Sighting::new(id, Some(elevation * 10), Some(azimuth * 10), Some(cn0 * 10))
    }
}

/// NAV-SAT
fn satellites(payload: Payload, report: &mut Report) {
    (report.sky_part, report.usage) = (Some(SkyPart::whole(0x35)), Usage::Satellites);
    for row in payload.rows(8, 12) {
        let Some(id) = satellite(row.u8(0), row.u8(1)) else { continue };
        report.sightings.push(sighting(id, row, 2, row.u8(8)));
        report.used.extend(row.bit(8, 3).then_some(id));
    }
}

/// NAV-SVINFO
fn channels(payload: Payload, report: &mut Report) {
    (report.sky_part, report.usage) = (Some(SkyPart::whole(0x30)), Usage::Satellites);
    for row in payload.rows(8, 12) {
        let id = match u16::from(row.u8(1)) {
            0 | 173..=182 => continue,
            number @ 33..=64 => SatId::new(System::BeiDou, number - 27),
            number @ 159..=163 => SatId::new(System::BeiDou, number - 158),
            number @ 211..=246 => SatId::new(System::Galileo, number - 210),
            number @ 203.. => SatId::new(System::Unknown, number),
            number => SatId::from_nmea(System::Gps, number),
        };
        report.sightings.push(sighting(id, row, 4, row.u8(3)));
        report.used.extend(row.bit(2, 0).then_some(id));
    }
}

/// The NMEA id of a UBX sigId.
fn signal(system: System, id: u8) -> Signal {
    Signal::new(match (system, id) {
        (System::Galileo, 0 | 1) => 7,
        (System::Galileo, 3 | 4) => 1,
        (System::Galileo, 5 | 6) => 2,
        (System::Galileo, 8 | 9) => 5,
        (System::Galileo, 10) => 4,
        (_, 0) | (System::BeiDou, 1) => 1,
        (System::BeiDou, 2 | 3) => 11,
        (System::BeiDou, 4 | 10) => 8,
        (System::BeiDou, 5 | 6) | (System::Glonass, 2) => 3,
        (System::BeiDou, 7 | 8) | (System::Gps | System::Qzss, 4) => 5,
        (System::Gps, 3) | (System::Qzss, 5) => 6,
        (System::Gps, 6) | (System::Qzss, 8) => 7,
        (System::Gps, 7) | (System::Qzss, 9) => 8,
        (System::Qzss, 1) => 4,
        _ => 0,
    })
}

/// NAV-SIG
fn signals(payload: Payload, report: &mut Report) {
    report.sky_part = Some(SkyPart::whole(0x43));
    for row in payload.rows(8, 16) {
        let Some(id) = satellite(row.u8(0), row.u8(1)) else { continue };
        let heard = Sighting::new(id, None, None, Some(i32::from(row.u8(6)) * 10));
        report.sightings.push(Sighting { signal: signal(id.system, row.u8(2)), ..heard });
    }
}
