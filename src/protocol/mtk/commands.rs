//! The common words, in PMTK.

use super::SPEEDS;
use crate::frame::Packet;
use crate::frame::nmea::sentence as nmea;
use crate::protocol::args::*;
use crate::protocol::command::{Call, Command, Planned};
use crate::protocol::common::*;
use crate::protocol::plan::{Effect, Expect, Plan, Query, Reply};
use crate::protocol::schema::Choices;

/// By their place in PMTK314.
#[rustfmt::skip]
const SENTENCES: Choices = &[
    ("GLL", "0"), ("RMC", "1"), ("VTG", "2"), ("GGA", "3"), ("GSA", "4"), ("GSV", "5"), ("GRS", "6"), ("GST", "7"), ("ZDA", "17"),
    ("PMTKCHN", "18"),
];
const USUAL_RATES: &str = "PMTK514,0,1,1,1,1,5,0,0,0,0,0,0,0,0,0,0,0,0,0";

#[rustfmt::skip]
pub static COMMANDS: &[Command] = &[
    Command::new("reset", "cold", RESET, &[start(&[("hot", "101"), ("warm", "102"), ("cold", "103"), ("factory", "104")])],
        |call| restart(call, Plan::send(nmea(format!("PMTK{}", call.field("kind")))))),
    Command::new("rate", "GSV 5", RATE, &[sentence(SENTENCES), every(5)], rate),
    Command::new("update-rate", "5", UPDATE_RATE, &[decimal("hz", 0.1, 10.0, "fixes a second").unit("Hz")], |call| {
        // On some chips PMTK220 paces only the sentences and PMTK300 the fixes; others do not know PMTK300.
        let (millis, effect) = fix_interval(call);
        let fixes = Expect::fields("PMTK001", |reply| (reply.int("command") == Some(300)).then(|| match reply.text("result") {
            "done" => Reply::Acknowledged,
            other => Reply::Unclear(format!("PMTK300 was answered with {other}, so fixes may repeat")),
        }));
        Ok(acked(220, &format!(",{millis}")).then(nmea(format!("PMTK300,{millis},0,0,0,0"))).acked(fixes).see(effect))
    }),
    Command::new("baud", "38400", BAUD, &[speed(SPEEDS)], |call| Ok(Plan::send(call.sentence("PMTK251")).follow(new_line(call))))
        .unconfirmed("speeds above 115200"),
    Command::new("version", "", VERSION, &[], |_| Ok(version().plan())),
    Command::new("status", "", STATUS, &[], |_| {
        Ok(Plan::survey([version(), rates(), query(400, "PMTK500"), query(401, "PMTK501"), query(413, "PMTK513")]))
    }),
    Command::new("constellations", "gps,glonass", CONSTELLATIONS,
        &[set("systems", &[("gps", "0"), ("glonass", "1"), ("galileo", "2"), ("beidou", "4")], SYSTEMS_HELP)], |call| {
        let [gps, glonass, galileo, beidou] = ["gps", "glonass", "galileo", "beidou"].map(|word| u8::from(call.has("systems", word)));
        Ok(acked(353, &format!(",{gps},{glonass},{galileo},0,{beidou}")).see(chosen_systems(call)))
    }).unconfirmed("that it restarts the receiver"),
    Command::new("elevation-mask", "10", ELEVATION_MASK, &[mask(0)], |call| Ok(Plan::send(call.sentence("PMTK311")).answered(acknowledgement(311))))
        .unconfirmed("known from public drivers, for MT3333 firmware only"),
    Command::new("sbas", "on", SBAS, &[SWITCH], |call| {
        let (state, search) = (call.int("state"), query(413, "PMTK513"));
        Ok(acked(313, &format!(",{state}")).and(acked(301, &format!(",{}", state * 2))).check(&search, call.read_back(&search)))
    }),
    Command::new("standby", "", STANDBY, &[], |_| Ok(acked(161, ",0").see(Effect::Stopped).guarded(SILENCES).offer("wake"))),
    Command::new("wake", "", WAKE, &[], |_| Ok(Plan::send(Packet::bytes(*b"\n")).see(Effect::Running)))
        .unconfirmed("that any byte wakes it"),
    TTFF,
];

fn query(id: u16, reply: &'static str) -> Query {
    Query::new(nmea(format!("PMTK{id}")), reply)
}

pub fn version() -> Query {
    query(605, "PMTK705")
}

fn rates() -> Query {
    query(414, "PMTK514")
}

fn acknowledgement(id: u16) -> Expect {
    Expect::fields("PMTK001", move |reply| {
        (reply.int("command") == Some(id.into())).then(|| match reply.text("result") {
            "done" => Reply::Acknowledged,
            "invalid" => Reply::Refused("it calls the command invalid".into()),
            "unsupported" => Reply::Refused("its firmware does not support the command".into()),
            _ => Reply::Refused("it understood the command, and could not do it".into()),
        })
    })
}

fn acked(id: u16, fields: &str) -> Plan {
    Plan::send(nmea(format!("PMTK{id}{fields}"))).acked(acknowledgement(id))
}

/// PMTK314 sets every rate, and firmware differs in how many there are: one is changed, and the count kept.
fn rate(call: &Call) -> Planned {
    let present = call.context.ask(&rates())?.unwrap_or_else(|| nmea(USUAL_RATES));
    let body = String::from_utf8_lossy(present.frame().payload());
    let mut rates: Vec<String> = body.split(',').skip(1).map(String::from).collect();
    let place = call.int("sentence") as usize;
    rates.resize(rates.len().max(place + 1), "0".into());
    rates[place] = call.field("every");
    Ok(acked(314, &format!(",{}", rates.join(","))).see(new_rate(call)))
}
