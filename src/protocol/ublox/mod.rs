//! u-blox, generations 5 to 10 and the X20.

mod commands;
mod identity;
mod messages;
mod navigation;
mod outputs;
mod port;
mod restart;
mod settings;
mod systems;
#[cfg(test)]
pub mod tests;
mod text;

use super::nmea::parse;
use super::payload::Payload;
use super::plan::{Probe, ProbeAnswer};
use super::report::{Antenna, Fact, Rank, Report, Role, Strength};
use super::schema::{Fields, Value};
use super::{Family, Vendor};
use crate::frame::{Frame, Protocol, nmea::sentence};
use crate::gnss::{Fix, Quality, Solution};

pub static VENDOR: Vendor =
    Vendor { families: &[&UP_TO_8, &FROM_9], messages: messages::MESSAGES, read, alias: |_| None };

const SPEEDS: &[u32] = &[4800, 9600, 19200, 38400, 57600, 115_200, 230_400, 460_800, 921_600];

const BASE: Family = Family {
    speeds: SPEEDS,
    commands: &[commands::COMMANDS],
    probe: Some(|| settings::version().probe()),
    second_probe: Some(|| Probe { poll: sentence("PUBX,00"), answer: ProbeAnswer::Extra("PUBX") }),
    refusal: settings::refusal,
    persistence: "in RAM until `save`",
    ignores_because: "its firmware lacks the message or the value, or that protocol is turned off on this port",
    mute_because: Some(
        "UBX is turned off on this port, as its output is on an F9P's UART2; or bytes at a wrong speed have made it \
        turn its input off until a power cycle",
    ),
    ..Family::BASE
};

pub static UP_TO_8: Family = Family { name: "ublox", label: "u-blox", ..BASE };
pub static FROM_9: Family = Family { name: "ublox9", label: "u-blox 9+", default_baud: 38400, ..BASE };

/// MON-HW, or the blocks of MON-RF, of which the worst counts.
fn read_front_ends<'a>(blocks: impl Iterator<Item = &'a Fields> + Clone, report: &mut Report) {
    let states = |name| blocks.clone().map(move |block| block.text(name));
    let worst = ["short", "open", "ok"].into_iter().find(|state| states("antenna").any(|told| told == *state));
    report.facts.extend(worst.and_then(Antenna::named).map(Fact::Antenna));
    report.facts.push(Fact::Jammed(states("jamming").any(|state| state == "critical")));
}

/// `$PUBX,00`
fn read_position(fields: &Fields, frame: &Frame, report: &mut Report) {
    (report.role, report.rank, report.origin) = (Role::Position, Rank::Plain, u64::from(b'P'));
    let sentence = parse::Sentence::split(frame.payload());
    report.stamp.utc = parse::time(sentence.field(2));
    let (dimension, quality) = match sentence.field(8) {
        b"G2" => (Fix::TwoD, Quality::Gnss),
        b"G3" | b"RK" => (Fix::ThreeD, Quality::Gnss),
        b"D2" => (Fix::TwoD, Quality::Dgnss),
        b"D3" => (Fix::ThreeD, Quality::Dgnss),
        b"DR" => (Fix::ThreeD, Quality::Estimated),
        b"TT" => (Fix::ThreeD, Quality::FixedPosition),
        _ => return,
    };
    report.solution = Solution {
        position: sentence.position(3),
        dimension: Some(dimension),
        quality: Some(quality),
        alt_hae: fields.number("alt_hae"),
        speed: fields.number("speed").map(|kmh| kmh / 3.6),
        course: fields.number("course"),
        hdop: fields.number("hdop"),
        vdop: fields.number("vdop"),
        h_error: fields.number("h_error"),
        v_error: fields.number("v_error"),
        used: sentence.count(18),
        correction_age: fields.number("correction_age"),
        ..Solution::default()
    };
}

fn read(frame: &Frame, report: &mut Report) {
    let fields = || super::fields(frame).unwrap_or_default();
    if let Some(text) = text::Text::of(frame) {
        text.read(report);
    }
    if frame.protocol == Protocol::Nmea && frame.payload().starts_with(b"PUBX,00,") {
        report.sign(&UP_TO_8, Strength::Maker);
        return read_position(&fields(), frame, report);
    }
    // An empty payload is a poll, which may be our own.
    let Some(id) = frame.number().filter(|_| frame.protocol == Protocol::Ubx && !frame.payload().is_empty()) else {
        return;
    };
    report.sign(&UP_TO_8, Strength::Maker);
    match id {
        0x0100..=0x01FF => navigation::read(id, Payload::of(frame), report),
        0x0A04 => identity::read_version(&fields(), report),
        0x0A09 => read_front_ends([&fields()].into_iter(), report),
        0x0A38 => {
            let fields = fields();
            let blocks = fields.get("blocks").items().iter();
            read_front_ends(
                blocks.filter_map(|block| if let Value::Group(block) = block { Some(block) } else { None }),
                report,
            );
        }
        _ => {}
    }
    // NAV-SIG and MON-RF came with protocol 27.
    if matches!(id, 0x0143 | 0x0A38) {
        report.sign(&FROM_9, Strength::Generation);
    }
}
