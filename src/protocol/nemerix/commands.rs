//! The `$PNMRX` commands.

use super::messages::{DATUMS, OCCASIONS, REPORTS};
use super::{SPEEDS, almanac};
use crate::frame::nmea::sentence as nmea;
use crate::gnss::geodesy;
use crate::line::Line;
use crate::protocol;
use crate::protocol::args::*;
use crate::protocol::command::{Call, Command, Planned, Stop};
use crate::protocol::common::*;
use crate::protocol::plan::{Effect, Expect, Plan, Probe, ProbeAnswer, Query, Reply};
use crate::protocol::schema::{Choices, OFF_ON};

const SENTENCES: Choices =
    &[("GGA", "GGA"), ("GLL", "GLL"), ("GSA", "GSA"), ("GSV", "GSV"), ("RMC", "RMC"), ("VTG", "VTG"), ("ZDA", "ZDA")];
#[rustfmt::skip]
const POLLED: Choices = &[
    ("PNMRX300", "300"), ("PNMRX301", "301"), ("PNMRX302", "302"), ("PNMRX303", "303"), ("PNMRX304", "304"),
    ("PNMRX600", "600"), ("PNMRX603", "603"),
    ("GGA", ""), ("GLL", ""), ("GSA", ""), ("GSV", ""), ("RMC", ""), ("VTG", ""), ("ZDA", ""),
];
const AIDED: &[Arg] = &[
    LAT,
    LON,
    HEIGHT,
    WHEN,
    integer("clock", 0, 999_999, "the clock's offset from L1, in hundredths of a hertz").optional(),
    integer("channels", 12, 16, "channels to use").optional(),
];
const AIDED_EXAMPLE: &str = "lat=30.2672 lon=-97.7431 alt=150 date=2026-06-15T10:00:00";

/// The arguments stand in the order of the manual's mask ids.
#[rustfmt::skip]
const FIX_SETTINGS: Command = Command::new("fix-settings", "snr=35", "Set the limits that a fix must meet", &[
    integer("zone", -780, 780, "local time minus UTC").unit("min").optional(),
    decimal("max-pdop", 0.0, 10.0, "no fix above it").optional(),
    decimal("max-hdop", 0.0, 10.0, "no fix above it").optional(),
    decimal("max-vdop", 0.0, 10.0, "no fix above it").optional(),
    integer("snr", 20, 45, "the weakest signal in use").unit("dB-Hz").optional(),
    mask(0).optional(),
    integer("noise-floor", 400, 1000, "the acquisition noise floor").optional(),
    choice("dimension", &[("auto", "1"), ("2d", "2"), ("3d", "4")], "whether height is computed").optional(),
    integer("altitude-2d", 0, 999_999, "the height that 2D fixes assume").unit("m").optional(),
    choice("static", OFF_ON, "the antenna does not move").optional(),
    integer("max-altitude", 0, 999_999, "no fix above it").unit("m").optional(),
], fix_settings);

#[rustfmt::skip]
pub static COMMANDS: &[Command] = &[
    Command::new("reset", "cold", RESET, &[start(&[("hot", "HOT"), ("warm", "WARM"), ("cold", "COLD"), ("factory", "FACTORY")])],
        |call| restart(call, Plan::send(call.sentence("PNMRX111")))),
    Command::new("rate", "GSV 2", RATE, &[sentence(SENTENCES), every(9)], |call| Ok(Plan::send(call.sentence("PNMRX103")).see(new_rate(call)))),
    Command::new("poll", "PNMRX303", POLL, &[sentence(POLLED)], poll),
    Command::new("baud", "4800", BAUD, &[speed(SPEEDS)], |call| Ok(port(0, new_line(call)).follow(new_line(call)))),
    Command::new("protocol", "nmea", PROTOCOL, &[PROTOCOLS], |call| {
        let line = call.context.line()?;
        Ok(match call.word("protocol") {
            "nmea" => port(0, line).see(Effect::Protocol(crate::frame::Protocol::Nmea)),
            _ => port(1, line).see(Effect::Stopped).guarded("starts an undocumented protocol, with no known way back"),
        })
    }),
    Command::new("version", "", VERSION, &[], |_| Ok(version())).unconfirmed("no real reply is known"),
    Command::new("status", "", STATUS, &[], |_| {
        Ok(Plan::survey([Query::new(nmea("PNMRX600"), "PNMRX600"), settings(4), report("PNMRX303")]))
    }),
    Command::new("elevation-mask", "10", ELEVATION_MASK, &[mask(0)],
        |call| call.widened(&FIX_SETTINGS, &[("elevation", call.given("elevation").clone())]).plan()),
    TTFF,
    Command::new("serial-port", "9600 parity=even", "Set speed and parity, and follow them", &[speed(SPEEDS), PARITY],
        |call| Ok(port(0, asked_line(call)).follow(asked_line(call)))),
    Command::new("rate-all", "2", "Send all sentences every N-th fix", &[every(9)], |call| {
        let plan = Plan::send(call.sentence("PNMRX103,ALL"));
        Ok(match call.int("every") {
            0 => plan.see(Effect::Stopped).guarded(SILENCES),
            every => {
                let regular = call.context.rates.iter().filter(|(name, _)| SENTENCES.iter().any(|(word, _)| word == name));
                let names: Vec<_> = regular.map(|(name, _)| name.clone()).collect();
                let names = if names.is_empty() { vec!["GGA".into()] } else { names };
                names.into_iter().fold(plan, |plan, name| plan.see(Effect::Rate(name, every)))
            }
        })
    }),
    Command::new("sentences", "GGA,GLL,GSA", "Replace the list of sentences, each with every fix",
        &[set("names", SENTENCES, "in the order to send them")], |call| {
        let list: Vec<_> = call.chosen("names").iter().map(|(name, _)| (name.to_string(), 1)).collect();
        Ok(Plan::send(call.sentence("PNMRX108")).and(only_these(call, &list)))
    }),
    Command::new("aided-start", AIDED_EXAMPLE, "Restart with a known place and time, sent as ECEF", AIDED, |call| {
        let aid = aiding(call)?;
        let [x, y, z] = geodesy::to_ecef(aid.position, aid.height).map(|metres| metres.round() as i64);
        aided(call, format!("PNMRX101,{x},{y},{z}"), &aid)
    }).unconfirmed("the examples have a reset field that the table lacks; it is left out, because it would stick"),
    Command::new("aided-start-lla", AIDED_EXAMPLE, "Restart with a known place and time, sent as degrees", AIDED, |call| {
        let aid = aiding(call)?;
        aided(call, format!("PNMRX104,{},{}", nmea_position(aid.position), aid.height.round() as i64), &aid)
    }).unconfirmed("the manual marks it as under development"),
    Command::new("datum", "wgs84 geoid=on", "Choose the map datum of positions", &[
        integer("datum", 0, 218, "its number in the receiver's table").words(DATUMS.split_at(1).0),
        choice("geoid", OFF_ON, "apply EGM96; on for wgs84 if left out").optional(),
    ], |call| {
        let geoid = call.maybe("geoid").map_or(u32::from(call.int("datum") == 216), |geoid| geoid as u32);
        Ok(Plan::send(nmea(format!("PNMRX106,{geoid},{},,,,,", call.field("datum")))).check(&settings(4), call.read_back(&settings(4))))
    }),
    Command::new("user-datum", "dx=-2000 dy=-2000 dz=-2000 inverse-flattening=298.257224 major-axis=6378137", "Define a datum", &[
        integer("dx", -9999, 9999, "shift along x").unit("m"),
        integer("dy", -9999, 9999, "shift along y").unit("m"),
        integer("dz", -9999, 9999, "shift along z").unit("m"),
        decimal("inverse-flattening", 296.0, 302.0, "of the ellipsoid"),
        decimal("major-axis", 6_376_000.0, 6_379_000.0, "of the ellipsoid").unit("m"),
    ], |call| {
        let shifts = ["dx", "dy", "dz"].map(|name| call.field(name)).join(",");
        let (flattening, axis) = ((call.number("inverse-flattening") - 290.0) * 1e6, (call.number("major-axis") - 6_370_000.0) * 1e3);
        let compared = call.clone().with("inverse-flattening", Given::Absent).with("major-axis", Given::Absent);
        Ok(Plan::send(nmea(format!("PNMRX106,0,500,{shifts},{flattening:.0},{axis:.0}"))).check(&settings(4), compared.read_back(&settings(4))))
    }),
    Command::new("report", "ephemeris on-change", "Send orbit and time data now, or when it changes", &[
        choice("data", REPORTS, "which data"),
        choice("when", OCCASIONS, "when to send it"),
    ], |call| {
        let plan = Plan::send(call.sentence("PNMRX107"));
        let reply = POLLED.iter().find(|(_, code)| *code == call.field("data")).map_or("PNMRX303", |(name, _)| name);
        Ok(if call.word("when").starts_with("now") { plan.answered(Expect::reply(reply)) } else { plan })
    }),
    FIX_SETTINGS,
    Command::new("reboot", "", "Restart in the way that the receiver has stored", &[], |_| Ok(Plan::send(nmea("PNMRX111")).restarts())),
    Command::new("reset-selected", "ephemeris,position", "Restart, dropping only the chosen data", &[set("drop", &[
        ("settings", "1"), ("almanac", "2"), ("ephemeris", "4"), ("corrections", "8"), ("position", "16"), ("time", "32"),
        ("oscillator", "64"), ("every-reset", "128"),
    ], "what to drop; every-reset repeats it at all later resets")], |call| {
        let lasting = call.has("drop", "settings") || call.has("drop", "every-reset");
        Ok(Plan::send(nmea(format!("PNMRX111,{}", call.int("drop")))).restarts().guarded_if(lasting, "drops settings, or changes later resets"))
    }),
    Command::new("power-mode", "low off-time=5", "Run all the time, or rest between fixes", &[
        choice("mode", &[("full", "0"), ("low", "1")], "low needs a whole almanac first"),
        integer("off-time", 5, 10, "the rest between fixes").unit("s").default("5"),
    ], |call| Ok(Plan::send(call.sentence("PNMRX112")))),
    Command::new("core-stop", "", "Stop navigating until the next reset", &[],
        |_| Ok(Plan::send(nmea("PNMRX113")).see(Effect::Stopped).guarded("stops navigation until a reset").offer("reset hot"))),
    Command::new("almanac-save", "almanac.nmea", "Save the almanac in a file", &[path("file", "the file to make")], |call| almanac::ALMANAC.save(call)),
    Command::new("almanac-load", "almanac.nmea", "Load a saved almanac, and restart", &[path("file", "made by almanac-save")], almanac::load),
    Command::new("almanac-entry", "7 eccentricity=0x4e20 toa=0x90 root-a=0xa10d00", "Send one satellite's almanac, after core-stop", &[
        integer("prn", 1, 32, "the satellite").digits(2),
        packed("eccentricity", 16), packed("health", 8), packed("toa", 8), packed("inclination-offset", 16), packed("omega-dot", 16),
        packed("root-a", 24), packed("omega0", 24), packed("perigee", 24), packed("mean", 24), packed("mean-anomaly", 24),
        packed("af0", 11), packed("af1", 11),
    ], |call| Ok(Plan::send(call.sentence("PNMRX300"))))
        .unconfirmed("the table gives af0 and af1 six digits; three are sent, which keeps the sentence within 80 characters"),
    Command::new("settings", "", "Ask for the stored settings", &[], |_| Ok(settings(4).plan())),
    Command::new("boot-mode", "", "Enter in-system programming mode", &[],
        |_| Ok(Plan::send(nmea("PNMRX601")).see(Effect::Stopped).guarded(BOOT_MODE))),
];

const fn packed(name: &'static str, bits: u32) -> Arg {
    integer(name, 0, (1 << bits) - 1, "as broadcast, unscaled").in_hex(bits.div_ceil(4) as usize).default("0")
}

fn version_reply() -> Expect {
    Expect::new("PNMRX600", |frame| {
        let is_reply = matches!(&*protocol::kind(frame), "PNMRX600" | "PNMRX602") && frame.payload().contains(&b',');
        protocol::fields(frame).filter(|_| is_reply).map(|fields| Reply::Told(fields.to_string()))
    })
}

fn version() -> Plan {
    Plan::send(nmea("PNMRX600")).answered(version_reply())
}

pub fn probe() -> Probe {
    Probe { poll: nmea("PNMRX600"), answer: ProbeAnswer::Reply(version_reply()) }
}

fn settings(part: u8) -> Query {
    Query { sub: Some(part), ..Query::new(nmea("PNMRX603"), "PNMRX603") }
}

fn report(name: &'static str) -> Query {
    Query::new(nmea(format!("PNMRX107,{},1", name.trim_start_matches("PNMRX"))), name)
}

fn poll(call: &Call) -> Planned {
    match call.word("sentence") {
        "PNMRX600" => Ok(version()),
        "PNMRX603" => Ok(settings(4).plan()),
        name if name.starts_with('P') => Ok(report(name).plan()),
        name => {
            Err(Stop::Unable(format!("a NemeriX polls only its own $PNMRX reports; the nearest is `rate {name} 1`")))
        }
    }
}

fn port(protocol: u8, line: Line) -> Plan {
    Plan::send(nmea(format!("PNMRX100,{protocol},{},{}", line.baud, parity_code(line))))
}

fn aided(call: &Call, head: String, aid: &Aiding) -> Planned {
    Ok(Plan::send(nmea(format!(
        "{head},{},{},{},{}",
        call.field("clock"),
        aid.second,
        aid.week,
        call.field("channels")
    )))
    .restarts())
}

fn fix_settings(call: &Call) -> Planned {
    call.keeping(&settings(2))?;
    let pair = |(id, arg): (usize, &Arg)| {
        let value = call.maybe(arg.name)?;
        let (sign, minutes) = (if value < 0.0 { "-" } else { "" }, value.abs() as u32);
        Some(match id {
            0 => format!(",0,{sign}{}:{}", minutes / 60, minutes % 60),
            1..=3 => format!(",{id},{:.0}", value * 10.0),
            _ => format!(",{id},{value}"),
        })
    };
    let pairs: Vec<String> = call.command.args.iter().enumerate().filter_map(pair).collect();
    // Six pairs always fit in 80 characters.
    let plan =
        pairs.chunks(6).fold(Plan::default(), |plan, pairs| plan.then(nmea(format!("PNMRX110{}", pairs.concat()))));
    let told_by = |part, names: &[&str]| names.iter().any(|name| call.maybe(name).is_some()).then(|| settings(part));
    let readable = [told_by(2, &["max-pdop", "max-hdop", "snr", "elevation"]), told_by(3, &["noise-floor"])];
    Ok(readable.iter().flatten().fold(plan, |plan, query| plan.check(query, call.read_back(query))))
}
