//! The NV08C's commands.

use super::messages::{self, *};
use super::{SPEEDS, binr_id};
use crate::frame::nmea::sentence as nmea;
use crate::frame::{Packet, Protocol};
use crate::gnss::Position;
use crate::line::{Framing, Line, Parity};
use crate::protocol::args::*;
use crate::protocol::command::{Call, Command, Planned, Stop};
use crate::protocol::common::{self, *};
use crate::protocol::plan::{Effect, Expect, Plan, Query, Reply, Step};
use crate::protocol::schema::{Choices, OFF_ON};

/// Each message by its name, and by its id in `$PORZB`.
#[rustfmt::skip]
const SENTENCES: Choices = &[
    ("GGA", "GGA"), ("RMC", "RMC"), ("GSA", "GSA"), ("GSV", "GSV"), ("GLL", "GLL"), ("GNS", "GNS"), ("VTG", "VTG"),
    ("ZDA", "ZDA"), ("GBS", "GBS"), ("DTM", "DTM"), ("PORZD", "PORZD"), ("PORZE", "PORZE"), ("PORZX", "PORZX"),
    ("POUTC", "UTC"), ("POTST", "TST"), ("PAMOD", "PAMOD"), ("ALVER", "ALVER"), ("PONAV", "PONAV"), ("POPPS", "POPPS"),
    ("PORZA", "PORZA"), ("POSST", "POSST"),
];
const RATES: &[u32] = &[1, 2, 5, 10];

#[rustfmt::skip]
const NAVIGATION: Command = Command::new("navigation", "corrections=both elevation=5 rate=1 snr=12 filter=30", "Set how the fix is computed", &[
    choice("corrections", CORRECTIONS, "which differential corrections to use").kept("both"),
    mask(0).digits(2).kept("5"),
    one_of("rate", RATES, "fixes a second").unit("Hz").digits(2).kept("1"),
    integer("snr", 0, 99, "the weakest signal in use").unit("dB-Hz").digits(2).kept("12"),
    integer("filter", 0, 100, "position smoothing; 0 is off").digits(2).kept("30"),
], |call| {
    let plan = setting(call, call.keeping(&query("PONAV"))?.sentence("PONAV"), "PONAV");
    Ok(match call.maybe("rate") {
        Some(hz) => plan.see(Effect::UpdateRate(hz)),
        None => plan,
    })
});

#[rustfmt::skip]
const CONFIGURE: Command = Command::new("configure", "datum=wgs84 systems=glonass offset=180", "Set datum, satellite systems and time zone", &[
    choice("datum", DATUMS, "the datum of positions").kept("wgs84"),
    choice("systems", messages::SYSTEMS, "gnss is GPS and GLONASS").kept("gnss"),
    integer("offset", -780, 780, "local time minus UTC").unit("min").kept("0"),
], configure);

#[rustfmt::skip]
pub static COMMANDS: &[Command] = &[
    Command::new("reset", "warm", RESET, &[choice("kind", &[("warm", "W"), ("factory", "F"), ("hot", ""), ("cold", "")],
        "warm keeps the settings; factory is also its only cold start")], reset)
        .unconfirmed("the factory letter is missing from the manual"),
    Command::new("rate", "GSV 5", RATE, &[sentence(SENTENCES), every(255)], rate)
        .unconfirmed("that $PORZB only adds to the list; if other messages stop, they are put back"),
    Command::new("update-rate", "5", UPDATE_RATE, &[one_of("hz", RATES, "fixes a second").unit("Hz")],
        |call| call.widened(&NAVIGATION, &[("rate", call.given("hz").clone())]).plan()),
    Command::new("poll", "GGA", POLL, &[sentence(SENTENCES)],
        |call| Ok(Plan::send(query(call.word("sentence")).poll).see(Effect::Extra(call.word("sentence").into())))),
    Command::new("baud", "115200", BAUD, &[speed(SPEEDS)], |call| Ok(port(0, call.int("baud"), 1).follow(Line::at(call.int("baud"))))),
    Command::new("protocol", "nmea", PROTOCOL, &[common::PROTOCOLS], protocol).unconfirmed("BINR's messages come from one program"),
    Command::new("version", "", VERSION, &[], |_| Ok(version().plan())),
    Command::new("status", "", STATUS, &[], |_| {
        let settings = ["POTST", "PONAV", "PORZX", "PORZA", "PAMOD", "POPPS", "POSST", "POUTC"].map(query);
        Ok(Plan::survey([version()].into_iter().chain(settings)))
    }),
    Command::new("constellations", "gps,glonass", CONSTELLATIONS,
        &[set("systems", &[("gps", "1"), ("glonass", "2"), ("sbas", "10")], SYSTEMS_HELP)], |call| {
        let code = match call.int("systems") {
            3 => 0,
            13 => 10,
            code @ (1 | 2 | 11) => code,
            _ => return Err(Stop::Usage("an NV08C uses SBAS only beside GPS".into())),
        };
        let word = messages::SYSTEMS.iter().copied().filter(|(_, listed)| *listed == code.to_string()).collect();
        Ok(call.widened(&CONFIGURE, &[("systems", Given::Chosen(word))]).plan()?.see(chosen_systems(call)))
    }),
    Command::new("elevation-mask", "10", ELEVATION_MASK, &[mask(0)],
        |call| call.widened(&NAVIGATION, &[("elevation", call.given("elevation").clone())]).plan()),
    Command::new("sbas", "on", SBAS, &[SWITCH], |call| {
        let present = call.context.ask(&query("PONAV"))?.and_then(|reply| crate::protocol::fields(&reply.frame()));
        let rtcm = present.is_none_or(|settings| matches!(settings.text("corrections"), "rtcm" | "both"));
        let index = match (rtcm, call.word("state") == "on") {
            (true, false) => 0,
            (false, true) => 1,
            (false, false) => 2,
            (true, true) => 3,
        };
        call.widened(&NAVIGATION, &[("corrections", Given::Chosen(vec![CORRECTIONS[index]]))]).plan()
    }),
    Command::new("standby", "", STANDBY, &[], |_| Ok(Plan::send(nmea("POPWR,1111")).see(Effect::Stopped).guarded(SILENCES).offer("wake"))),
    Command::new("wake", "", WAKE, &[], |_| Ok(Plan::send(Packet::bytes(*b"\n")).see(Effect::Running))),
    TTFF,
    NAVIGATION,
    CONFIGURE,
    Command::new("datum", "pz90.02", "Choose the map datum of positions", &[choice("datum", DATUMS, "the datum")],
        |call| call.widened(&CONFIGURE, &[("datum", call.given("datum").clone())]).plan()),
    Command::new("timing-mode", "averaging averaging=60", "Navigate, or keep time from a fixed place", &[
        choice("mode", TIMING_MODES, "fixed takes a place; averaging finds one"),
        integer("averaging", 20, 1140, "how long to average").unit("min").digits(4).kept("20"),
        LAT, LON, decimal("alt", -1000.0, 18_000.0, "above sea level; needed for fixed").unit("m").optional(),
    ], timing_mode),
    Command::new("pps", "width=1000 reference=utc", "Set the time pulse", &[
        choice("type", PULSE_TYPES, "what aligns the pulse").optional(),
        choice("pulse", PULSE_RATES, "how often it comes").optional(),
        choice("reference", REFERENCES, "the time scale").optional(),
        choice("adjust", OFF_ON, "keep the internal clock within 1 ms").optional(),
        integer("width", 1, 1000, "the pulse's length").unit("us").optional(),
        choice("only-valid", ENABLED, "no pulse without a fix").optional(),
        integer("cable-delay", 0, 9999, "the antenna cable's delay").unit("ns").optional(),
    ], |call| Ok(setting(call, call.keeping(&query("POPPS"))?.sentence("POPPS"), "POPPS"))),
    Command::new("raim", "on", "Set integrity monitoring, and whether 2D fixes are allowed", &[
        choice("raim", OFF_ON, "find and drop faulty satellites").optional(),
        choice("allow-2d", ALLOW_2D, "allow fixes without a height").optional(),
    ], |call| Ok(setting(call, call.keeping(&query("POSST"))?.sentence("POSST,PVT,"), "POSST"))),
    Command::new("tone-test", "channel=8 gps=on", "Measure a test tone in place of navigating", &[
        integer("channel", 1, 15, "the GLONASS frequency channel plus 8").words(&[("off", "0")]),
        choice("gps", OFF_ON, "test the GPS chain too").default("off"),
    ], |call| Ok(match call.int("channel") {
        0 => Plan::send(call.sentence("POCWT")),
        _ => Plan::send(call.sentence("POCWT"))
            .answered(Expect::fields("POCWT", |result| result.number("glonass_doppler").map(|_| Reply::Told(result.to_string()))))
            .guarded("stops navigation until `tone-test off`"),
    })),
    Command::new("nmea-format", "time-digits=2 position-digits=4", "Set decimals, talker and checksums", &[
        integer("time-digits", 0, 6, "decimals of seconds"),
        integer("position-digits", 1, 6, "decimals of minutes"),
        choice("talker", &[("gp", "0"), ("by-system", "1")], "gp suits old programs").optional(),
        choice("checksum", &[("on", "0"), ("off", "1")], "end sentences with a checksum").optional(),
    ], |call| {
        let fields = ["time-digits", "position-digits", "talker", "checksum"].map(|name| call.field(name)).join(",");
        Ok(Plan::send(nmea(format!("PONME,{}", fields.trim_end_matches(',')))))
    }),
    Command::new("port", "com2 115200 nmea", "Set the speed and protocol of either port", &[
        choice("port", PORTS.split_at(1).1, "for this port, use `baud` or `protocol`"), speed(SPEEDS),
        choice("protocol", messages::PROTOCOLS, "what it speaks"),
    ], |call| Ok(Plan::send(call.sentence("PORZA")).answered(call.read_back(&query("PORZA")))
        .guarded("cuts this link if it is on that port"))),
    Command::new("sentences", "RMC,GGA,GSA,GSV", "Replace the list of sentences, each with every fix",
        &[set("names", SENTENCES, "in the order to send them")], |call| {
        let list: Vec<_> = call.chosen("names").iter().map(|(name, _)| (name.to_string(), 1)).collect();
        let plan = replace_list(&list).into_iter().fold(Plan::default(), Plan::then);
        Ok(plan.and(only_these(call, &list)))
    }),
    Command::new("sentences-clear", "", "Empty the list of sentences", &[],
        |_| Ok(Plan::send(nmea("PORZB")).see(Effect::Stopped).guarded(SILENCES))),
];

pub fn version() -> Query {
    Query::new(nmea("POVER"), "ALVER")
}

fn query(name: &'static str) -> Query {
    Query::new(nmea(format!("GPGPQ,{}", if name == "POTST" { "TST" } else { name })), name)
}

/// A setting that the receiver answers with its new values. Should that be lost, it is asked for.
fn setting(call: &Call, packet: Packet, reply: &'static str) -> Plan {
    let query = query(reply);
    Plan::send(packet).acked(call.read_back(&query)).check(&query, call.read_back(&query))
}

fn reset(call: &Call) -> Planned {
    match call.word("kind") {
        "hot" => Err(Stop::Unable("an NV08C has no hot start; the nearest is `reset warm`".into())),
        "cold" => {
            Err(Stop::Unable("an NV08C starts cold only with `reset factory`; `reset warm` keeps the settings".into()))
        }
        _ => restart(call, Plan::send(call.sentence("PORST"))),
    }
}

/// Empties the list and fills it again, in sentences that keep within the 79 characters.
fn replace_list(list: &[(String, u32)]) -> Vec<Packet> {
    let id = |name: &str| SENTENCES.iter().find(|(word, _)| *word == name).map(|(_, id)| *id);
    let pairs: Vec<String> = list.iter().filter_map(|(name, every)| Some(format!(",{},{every}", id(name)?))).collect();
    let additions = pairs.chunks(7).map(|pairs| nmea(format!("PORZB{}", pairs.concat())));
    [nmea("PORZB")].into_iter().chain(additions).collect()
}

fn rate(call: &Call) -> Planned {
    let (name, every) = (call.word("sentence"), call.int("every"));
    let others = |rates: &[(String, u32)]| -> Vec<(String, u32)> {
        let is_other = |other: &str| other != name && SENTENCES.iter().any(|(word, _)| *word == other);
        rates.iter().filter(|(other, _)| is_other(other)).cloned().collect()
    };
    let names = |list: &[(String, u32)]| list.iter().map(|(name, _)| name.clone()).collect();
    if every > 0 {
        let mut list = others(&call.context.rates);
        let kept = names(&list);
        list.push((name.into(), every));
        return Ok(Plan::send(call.sentence("PORZB")).see(Effect::Kept(kept, replace_list(&list))).see(new_rate(call)));
    }
    // Nothing takes one message off the list, and nothing reads the list: it is rebuilt from what the stream shows.
    let usual = ["GGA", "RMC", "GSA", "GSV"].map(|name| (name.to_string(), 1));
    let list = others(call.context.all_rates()?.unwrap_or(&usual));
    let plan = replace_list(&list).into_iter().fold(Plan::default(), Plan::then);
    Ok(plan
        .see(Effect::Kept(names(&list), replace_list(&list)))
        .see(new_rate(call))
        .note("the list was rebuilt from the messages seen"))
}

fn port(port: u32, baud: u32, protocol: u32) -> Plan {
    let echoed =
        Expect::fields("PORZA", move |reply| (reply.int("baud") == Some(baud.into())).then(|| Reply::Acknowledged));
    Plan::send(nmea(format!("PORZA,{port},{baud},{protocol}"))).acked(echoed)
}

fn protocol(call: &Call) -> Planned {
    let line = call.context.line()?;
    let binr_line = Line { baud: line.baud, framing: Framing { parity: Parity::Odd, ..Framing::default() } };
    if call.word("protocol") == "binary" {
        // BINR says nothing unasked, so the proof is its answer to a port query.
        let answer = Expect::new("BINR 0x50", |frame| {
            let answers = binr_id(frame.raw) == Some(0x50) || frame.raw.starts_with(&[0x10, 0x50]);
            answers.then(|| Reply::Told("it answers in BINR".into()))
        });
        let query = Packet::bytes([0x10, 0x0B, 0x10, 0x03]);
        return Ok(port(0, line.baud, 3)
            .step(Step::Follow(binr_line, Some((query, answer))))
            .guarded("starts BINR, which satwatch does not decode")
            .note(format!("the way back is `protocol nmea`, with --receiver nvs --baud {} --framing 8O1", line.baud))
            .offer("protocol nmea"));
    }
    let plan = if line == binr_line {
        let doubled = line.baud.to_le_bytes().into_iter().flat_map(|byte| vec![byte; 1 + usize::from(byte == 0x10)]);
        Plan::send(Packet::bytes([0x10, 0x0B, 0].into_iter().chain(doubled).chain([2, 0x10, 0x03]).collect::<Vec<_>>()))
    } else {
        port(0, line.baud, 1)
    };
    Ok(plan.follow(Line::at(line.baud)).see(Effect::Protocol(Protocol::Nmea)))
}

fn configure(call: &Call) -> Planned {
    let query = query("PORZX");
    let all = call.keeping(&query)?;
    let (minutes, sign) = (all.number("offset").abs() as u32, if all.number("offset") < 0.0 { 'V' } else { 'A' });
    let body = format!(
        "PKON1,{},{},,,{:02}{:02},{sign}",
        all.field("datum"),
        all.field("systems"),
        minutes / 60,
        minutes % 60
    );
    // $PORZX has no codes for SBAS, so a choice with it cannot be read back.
    let readable = if all.int("systems") >= 10 { all.clone().with("systems", Given::Absent) } else { all.clone() };
    let plan = Plan::send(nmea(body)).check(&query, readable.read_back(&query));
    let hidden = call.maybe("systems").is_none() && all.int("systems") < 10;
    Ok(if hidden { plan.note("$PORZX does not show SBAS; if it was on, turn it on again with systems=") } else { plan })
}

fn timing_mode(call: &Call) -> Planned {
    let query = query("PAMOD");
    let (position, height) = match (call.word("mode"), call.maybe("alt")) {
        ("fixed", None) => return Err(Stop::Usage("the fixed mode needs alt=, in metres above sea level".into())),
        ("fixed", Some(_)) => place(call)?,
        _ => (Position { lat: 0.0, lon: 0.0 }, 0.0),
    };
    let all = call.keeping(&query)?;
    let body =
        format!("PASET,{},{},{},{height:05.1}", all.field("mode"), all.field("averaging"), nmea_position(position));
    // The place comes back rounded, so the mode and the time are what is compared.
    let compared = ["lat", "lon", "alt"].into_iter().fold(all, |call, name| call.with(name, Given::Absent));
    Ok(setting(&compared, nmea(body), "PAMOD"))
}
