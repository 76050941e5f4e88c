//! u-blox, generations 5 to 10.

mod commands;
mod messages;
mod navigation;
mod settings;
#[cfg(test)]
pub mod tests;

use super::nmea::{self, parse};
use super::payload::Payload;
use super::report::{Antenna, Fact, Rank, Report, Role, Strength};
use super::schema::{Fields, Value};
use super::{Family, Vendor};
use crate::frame::{Frame, Protocol};
use crate::gnss::{Fix, Quality, Solution};

pub static VENDOR: Vendor =
    Vendor { families: &[&UP_TO_8, &FROM_9], messages: messages::MESSAGES, read, alias: |_| None };

const SPEEDS: &[u32] = &[4800, 9600, 19200, 38400, 57600, 115_200, 230_400, 460_800, 921_600];

const BASE: Family = Family {
    speeds: SPEEDS,
    commands: &[commands::COMMANDS],
    probe: Some(|| settings::version().probe()),
    persistence: "in RAM until `save`",
    ignores_because: "it is of another generation (try `identify`), or has that protocol turned off on this port",
    ..Family::BASE
};

pub static UP_TO_8: Family = Family { name: "ublox", label: "u-blox", ..BASE };
pub static FROM_9: Family = Family { name: "ublox9", label: "u-blox 9+", default_baud: 38400, ..BASE };

/// The family that a line of the boot banner or of MON-VER points to.
fn generation(line: &str) -> Option<&'static Family> {
    if let Some(version) = line.strip_prefix("PROTVER") {
        let version = parse::decimal(version.trim_matches(['=', ' ']).as_bytes())?;
        return Some(if version >= 27.0 { &FROM_9 } else { &UP_TO_8 });
    }
    match line.rsplit(' ').next()? {
        "80040001" | "00040001" | "00040005" | "00040007" | "00070000" | "00080000" => Some(&UP_TO_8),
        "00190000" | "000A0000" | "000B0000" => Some(&FROM_9),
        _ => None,
    }
}

/// The hardware string of MON-VER, then its extensions.
fn version_lines(version: &Fields) -> impl Iterator<Item = String> {
    [version.get("hardware")].into_iter().chain(version.get("extensions").items()).map(Value::to_string)
}

fn read_version_line(line: &str, report: &mut Report) {
    if let Some(family) = generation(line) {
        report.sign(family, Strength::Generation);
    }
    if let Some(model) = line.strip_prefix("MOD=").or(line.strip_prefix("MOD ")) {
        report.facts.push(Fact::Model(model.into()));
    } else if let Some(firmware) = line.strip_prefix("FWVER=") {
        report.facts.push(Fact::Firmware(firmware.into()));
    }
}

fn read_notice(text: &str, report: &mut Report) {
    if text.starts_with("u-blox") {
        report.facts.push(Fact::Boot);
    } else if let Some(state) = text.strip_prefix("ANTSTATUS=") {
        report.facts.extend(Antenna::named(state).map(Fact::Antenna));
    } else if text == "txbuf alloc" {
        report.facts.push(Fact::Overflow);
    } else if ["HW UBX", "PROTVER", "MOD=", "FWVER=", "ANTARIS"].iter().any(|start| text.starts_with(start)) {
        read_version_line(text, report);
    } else {
        return;
    }
    report.sign(&UP_TO_8, Strength::Maker);
}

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
    if let Some(text) = nmea::notice(frame) {
        return read_notice(text, report);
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
        0x0A04 => {
            let version = fields();
            report.facts.push(Fact::Firmware(version.text("software").into()));
            version_lines(&version).for_each(|line| read_version_line(&line, report));
        }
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
