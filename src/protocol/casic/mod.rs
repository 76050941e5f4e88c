//! CASIC AT6558, as in the ATGM336H and Quectel's L76K: `$PCAS`. Nothing is acknowledged, so the stream is the proof.

#[cfg(test)]
mod tests;

use super::args::*;
use super::command::{Call, Command, Planned};
use super::common::*;
use super::nmea;
use super::plan::{Effect, Expect, Plan, Probe, ProbeAnswer, Reply};
use super::report::{Antenna, Fact, Report, Strength};
use super::schema::Choices;
use super::{Family, Vendor};
use crate::frame::nmea::sentence as nmea;
use crate::frame::{Frame, Protocol};

pub static VENDOR: Vendor = Vendor { families: &[&FAMILY], messages: &[], read, alias: |_| None };

/// In the order of their codes.
const SPEEDS: &[u32] = &[4800, 9600, 19200, 38400, 57600, 115_200, 230_400, 460_800];

pub static FAMILY: Family = Family {
    name: "casic",
    label: "CASIC",
    speeds: SPEEDS,
    commands: &[COMMANDS],
    cannot: &[
        ("poll", "the nearest is `rate`"),
        ("protocol", "satwatch does not decode CASIC's binary protocol"),
        ("elevation-mask", "PCAS has no such message; the nearest is `constellations`"),
        ("sbas", "PCAS has no such message on common firmware; the nearest is `constellations`"),
        ("wake", "its standby ends by itself after the time given"),
    ],
    probe: Some(|| Probe { poll: nmea("PCAS06,0"), answer: ProbeAnswer::Reply(told("SW=")) }),
    persistence: "in RAM until `save`",
    ignores_because: "this module lacks the command or the value",
    ..Family::BASE
};

/// By their place in PCAS03. TXT is the antenna's report.
#[rustfmt::skip]
const SENTENCES: Choices = &[
    ("GGA", "0"), ("GLL", "1"), ("GSA", "2"), ("GSV", "3"), ("RMC", "4"), ("VTG", "5"), ("ZDA", "6"), ("TXT", "7"), ("DHV", "8"), ("GST", "13"),
];

#[rustfmt::skip]
static COMMANDS: &[Command] = &[
    Command::new("reset", "cold", RESET, &[start(&[("hot", "0"), ("warm", "1"), ("cold", "2"), ("factory", "3")])],
        |call| restart(call, Plan::send(call.sentence("PCAS10")))),
    Command::new("rate", "GSV 5", RATE, &[sentence(SENTENCES), every(9)], rate),
    Command::new("update-rate", "5", UPDATE_RATE, &[one_of("hz", &[1, 2, 4, 5, 10], "fixes a second").unit("Hz")], |call| {
        let (millis, effect) = fix_interval(call);
        Ok(Plan::send(nmea(format!("PCAS02,{millis}"))).see(effect))
    }).unconfirmed("that the L76K takes only 1, 2 and 5 Hz, and needs 115200 baud above 1 Hz"),
    Command::new("baud", "38400", BAUD, &[speed(SPEEDS)], |call| {
        let code = SPEEDS.iter().position(|baud| *baud == call.int("baud")).unwrap_or(1);
        Ok(Plan::send(nmea(format!("PCAS01,{code}"))).follow(new_line(call)))
    }).unconfirmed("speeds above 115200"),
    Command::new("version", "", VERSION, &[], |_| Ok(version())),
    Command::new("status", "", STATUS, &[], |_| {
        let ask = |plan: Plan, (code, key)| plan.then(nmea(format!("PCAS06,{code}"))).acked(told(key));
        Ok([(0, "SW="), (1, "HW="), (2, "MO=")].into_iter().fold(Plan::default(), ask))
    }),
    Command::new("save", "", SAVE, &[], |_| Ok(Plan::send(nmea("PCAS00")).disruptive("makes the settings outlast a power cycle"))),
    Command::new("constellations", "gps,beidou", CONSTELLATIONS,
        &[set("systems", &[("gps", "1"), ("beidou", "2"), ("glonass", "4")], SYSTEMS_HELP)],
        |call| Ok(Plan::send(call.sentence("PCAS04")).see(chosen_systems(call)))),
    Command::new("standby", "60", STANDBY, &[integer("for", 1, 65535, "it wakes by itself after this").unit("s").default("60")], standby)
        .unconfirmed("known from public drivers; not on every firmware"),
    TTFF,
];

fn told(key: &'static str) -> Expect {
    Expect::new("TXT", move |frame| {
        nmea::notice(frame).filter(|text| frame.valid && text.starts_with(key)).map(|text| Reply::Told(text.into()))
    })
}

fn version() -> Plan {
    Plan::send(nmea("PCAS06,0")).answered(told("SW="))
}

/// A standby of a few seconds cannot be told from lost fixes.
fn standby(call: &Call) -> Planned {
    let plan = Plan::send(call.sentence("PCAS12")).guarded(SILENCES);
    Ok(if call.int("for") >= 10 { plan.see(Effect::Stopped) } else { plan })
}

/// An empty field leaves that sentence as it is.
fn rate(call: &Call) -> Planned {
    let place = call.int("sentence") as usize;
    let mut rates = vec![String::new(); 14];
    rates[place] = call.field("every");
    Ok(Plan::send(nmea(format!("PCAS03,{}", rates.join(",")))).see(new_rate(call)))
}

fn read(frame: &Frame, report: &mut Report) {
    if frame.protocol == Protocol::Junk && frame.raw.starts_with(&[0xBA, 0xCE]) {
        report.facts.push(Fact::Foreign("CASIC binary"));
        report.sign(&FAMILY, Strength::Habit);
    }
    let Some(text) = nmea::notice(frame) else { return };
    if let Some(state) = text.strip_prefix("ANTENNA ").and_then(Antenna::named) {
        report.facts.push(Fact::Antenna(state));
        return report.sign(&FAMILY, Strength::Habit);
    }
    match text.split_once('=') {
        Some(("MA", "CASIC")) => report.facts.push(Fact::Boot),
        Some(("IC", chip)) if chip.starts_with("AT") => report.facts.push(Fact::Model(chip.into())),
        Some(("HW", module)) if module.starts_with("ATGM") => report.facts.push(Fact::Model(module.into())),
        Some(("SW", firmware)) if firmware.starts_with("URANUS") => report.facts.push(Fact::Firmware(firmware.into())),
        _ => return,
    }
    report.sign(&FAMILY, Strength::Certain);
}
