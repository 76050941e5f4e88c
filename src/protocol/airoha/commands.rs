//! The common words, in PAIR.

use std::time::Duration;

use super::{SENTENCES, SPEEDS};
use crate::frame::nmea::sentence as nmea;
use crate::protocol::args::*;
use crate::protocol::command::{Call, Command, Planned};
use crate::protocol::common::*;
use crate::protocol::plan::{Effect, Expect, Plan, Probe, ProbeAnswer, Query, Reply, Start, Step};
use crate::protocol::schema::OFF_ON;

const SYSTEMS: [&str; 6] = ["gps", "glonass", "galileo", "beidou", "qzss", "navic"];
const APPLY: Arg = choice("apply", OFF_ON, "also save and reboot, which the change may need").default("off");
const SAVES: &str = "saves the settings and reboots the receiver";

#[rustfmt::skip]
pub static COMMANDS: &[Command] = &[
    Command::new("reset", "cold", RESET, &[start(&[("hot", "4"), ("warm", "5"), ("cold", "6"), ("factory", "7")])],
        |call| restart(call, acked(call.int("kind"), ""))),
    Command::new("rate", "GSV 5", RATE, &[sentence(SENTENCES), every(20)],
        |call| Ok(acked(62, &format!(",{},{}", call.field("sentence"), call.field("every"))).see(new_rate(call))))
        .unconfirmed("the limit of 20"),
    Command::new("update-rate", "5", UPDATE_RATE, &[decimal("hz", 1.0, 10.0, "fixes a second").unit("Hz"), APPLY], update_rate)
        .unconfirmed("which variants need the save and the reboot, and which stay at 1 Hz"),
    Command::new("baud", "38400", BAUD, &[speed(SPEEDS), APPLY], baud).unconfirmed("the reboot by $PAIR023"),
    Command::new("version", "", VERSION, &[choice("of", &[("module", "0"), ("chip", "1")], "whose version").default("module")],
        |call| Ok(if call.word("of") == "chip" { chip_version() } else { module_version() }.plan()))
        .unconfirmed("$PAIR021 as a poll"),
    Command::new("status", "", STATUS, &[], |_| {
        Ok(Plan::survey([module_version(), chip_version(), Query::new(nmea("PAIR051"), "PAIR051"), Query::new(nmea("PAIR067"), "PAIR067")]))
    }),
    Command::new("save", "", SAVE, &[], |call| Ok(save(call, false).disruptive("makes the settings outlast a power cycle"))),
    Command::new("constellations", "gps,glonass,galileo,beidou", CONSTELLATIONS, &[set("systems", &[
        ("gps", "0"), ("glonass", "1"), ("galileo", "2"), ("beidou", "3"), ("qzss", "4"), ("navic", "5"),
    ], SYSTEMS_HELP)], |call| {
        let switches = SYSTEMS.map(|word| format!(",{}", u8::from(call.has("systems", word))));
        Ok(acked(66, &switches.concat()).see(chosen_systems(call)))
    }).unconfirmed("that an LC76G then restarts by itself"),
    Command::new("elevation-mask", "10", ELEVATION_MASK, &[mask(-90)], |call| Ok(answered(72, &format!(",{}", call.field("elevation")))))
        .unconfirmed("known from public drivers; not on every variant"),
    Command::new("sbas", "on", SBAS, &[SWITCH], |call| Ok(answered(410, &format!(",{}", call.field("state")))))
        .unconfirmed("known from public drivers; not on every variant"),
    Command::new("standby", "", STANDBY, &[], |_| Ok(stop_engine().see(Effect::Stopped).guarded(SILENCES).offer("wake"))),
    Command::new("wake", "", WAKE, &[], |_| Ok(acked(2, "").see(Effect::Running))),
    TTFF,
    Command::new("reboot", "", "Reboot the module, so that saved settings apply", &[],
        |_| Ok(reboot().see(Effect::Restart(Start::Hot)).disruptive("reboots the receiver, perhaps to a saved speed")))
        .unconfirmed("$PAIR023 has one source"),
];

fn module_version() -> Query {
    Query::new(nmea("PQTMVERNO"), "PQTMVERNO")
}

fn chip_version() -> Query {
    Query::new(nmea("PAIR021"), "PAIR021")
}

/// Even a refusal tells the family.
pub fn probe() -> Probe {
    let answer = ProbeAnswer::Reply(Expect::new("PAIR021", |frame| {
        let is_reply = frame.raw.starts_with(b"$PAIR001,") || chip_version().is_answered_by(frame);
        (frame.valid && is_reply).then(|| Reply::Told("it answers in PAIR".into()))
    }));
    Probe { poll: chip_version().poll, answer }
}

fn acknowledgement(id: u32) -> Expect {
    Expect::fields("PAIR001", move |reply| match (reply.int("command")?, reply.text("result")) {
        // What it cannot parse, it refuses as command 0.
        (0, "bad parameter") => Some(Reply::Refused("it could not parse the command".into())),
        (answered, _) if answered != i64::from(id) => None,
        (_, "working") => None,
        (_, "done") => Some(Reply::Acknowledged),
        _ => Some(Reply::Refused(format!("its answer is: {}", reply.get("result")))),
    })
}

fn send(id: u32, fields: &str) -> Plan {
    Plan::send(nmea(format!("PAIR{id:03}{fields}")))
}

fn acked(id: u32, fields: &str) -> Plan {
    send(id, fields).acked(acknowledgement(id))
}

fn answered(id: u32, fields: &str) -> Plan {
    send(id, fields).answered(acknowledgement(id))
}

/// Unless PAIR382 has been acknowledged, PAIR003 puts the chip into a sleep in which it hears nothing.
fn stop_engine() -> Plan {
    answered(382, ",1").and(acked(3, ""))
}

/// Above 1 Hz, saving works only with the engine off.
fn save(call: &Call, fast: bool) -> Plan {
    if !fast && call.context.cycle.is_none_or(|cycle| cycle > Duration::from_millis(900)) {
        return answered(513, "");
    }
    stop_engine().and(answered(513, "")).step(Step::Finally(nmea("PAIR002")))
}

fn reboot() -> Plan {
    send(23, "")
}

fn update_rate(call: &Call) -> Planned {
    let (millis, effect) = fix_interval(call);
    let fields = format!(",{millis}");
    if call.word("apply") == "on" {
        return Ok(answered(50, &fields).and(save(call, true)).and(reboot()).see(effect).disruptive(SAVES));
    }
    let plan = acked(50, &fields).see(effect);
    Ok(plan.offer_on_failure(format!("update-rate {} apply=on", call.field("hz"))))
}

fn baud(call: &Call) -> Planned {
    let store = answered(864, &format!(",0,0,{}", call.field("baud")));
    if call.word("apply") == "on" {
        return Ok(store.and(save(call, false)).and(reboot()).follow(new_line(call)).disruptive(SAVES));
    }
    let plan = store.waits("the new speed applies only after a save and a reboot");
    Ok(plan.offer(format!("baud {} apply=on", call.field("baud"))))
}
