//! SiRF's binary commands.

use super::messages::*;
use super::{SPEEDS, orbits};
use crate::frame::{Packet, Protocol, sirf::packet};
use crate::gnss::geodesy;
use crate::line::{Framing, Line};
use crate::protocol::args::*;
use crate::protocol::command::{Call, Command, Planned, Stop};
use crate::protocol::common::*;
use crate::protocol::plan::{Effect, Expect, Plan, Query, Reply};
use crate::protocol::schema::{Choices, OFF_ON};

/// The NMEA names stand for the binary message with the same content.
#[rustfmt::skip]
const OUTPUTS: Choices = &[
    ("MID2", "2"), ("MID4", "4"), ("MID7", "7"), ("MID8", "8"), ("MID9", "9"), ("MID13", "13"), ("MID28", "28"), ("MID29", "29"),
    ("MID30", "30"), ("MID31", "31"), ("MID41", "41"), ("GGA", "2"), ("RMC", "2"), ("GSA", "2"), ("GSV", "4"),
];
/// MID 129 has sixteen bits for the speed.
const NMEA_SPEEDS: &[u32] = SPEEDS.split_at(7).0;
const PORT_PROTOCOLS: Choices =
    &[("binary", "0"), ("nmea", "1"), ("ascii", "2"), ("rtcm", "3"), ("user", "4"), ("none", "5")];
const PORT: &[Arg] = &[speed(SPEEDS).wide(4), DATA_BITS, STOP_BITS, PARITY, constant("0")];
const ON: Arg = constant("1");
const ZERO: Arg = constant("0");
const FILE_TO_MAKE: &[Arg] = &[path("file", "the file to make")];

const fn nmea_rate(name: &'static str, usual: &'static str) -> Arg {
    integer(name, 0, 255, "seconds between these sentences; 0 is never").default(usual)
}

const fn timeout(name: &'static str, help: &'static str) -> Arg {
    integer(name, 0, 120, help).unit("s")
}

#[rustfmt::skip]
const NMEA_MODE: Command = Command::new("nmea-mode", "4800 gga=1 gsa=5 gsv=5 rmc=0", "Switch to NMEA with chosen sentences, and follow it", &[
    speed(NMEA_SPEEDS), nmea_rate("gga", "1"), nmea_rate("gll", "0"), nmea_rate("gsa", "1"), nmea_rate("gsv", "5"),
    nmea_rate("rmc", "1"), nmea_rate("vtg", "0"),
], |call| {
    let rates = ["gga", "gll", "gsa", "gsv", "rmc", "vtg"].map(|name| call.int(name) as u8);
    let pairs = rates.into_iter().chain([0; 4]).flat_map(|rate| [rate, 1]);
    let payload: Vec<u8> = [0x81, 2].into_iter().chain(pairs).chain((call.int("baud") as u16).to_be_bytes()).collect();
    let plan = Plan::send(packet(&payload)).follow(Line::at(call.int("baud"))).see(Effect::Protocol(Protocol::Nmea));
    Ok(plan.guarded_if(rates == [0; 6], SILENCES))
});

#[rustfmt::skip]
const MAIN_PORT: Command = Command::new("serial-port", "9600", "Set speed and framing, and follow them", PORT,
    |call| Ok(acked(call.sirf(0x86)).follow(asked_line(call))));

#[rustfmt::skip]
const DGPS_SOURCE: Command = Command::new("dgps-source", "rtcm", "Choose where corrections come from", &[
    choice("dgps-source", DGPS_SOURCES, "the source"),
    integer("frequency", 283_500, 325_000, "the beacon's frequency").unit("Hz").words(&[("scan", "0")]).wide(4).default("scan"),
    one_of("bit-rate", &[25, 50, 100, 200], "the beacon's bit rate").words(&[("scan", "0")]).default("scan"),
], |call| parameter(call, 0x85));

#[rustfmt::skip]
pub static COMMANDS: &[Command] = &[
    // Bit 0 would load the zeros as a position, so a hot start sets no bit.
    Command::new("reset", "cold", RESET, &[start(&[("hot", "0"), ("warm", "2"), ("cold", "4"), ("factory", "8")])],
        |call| restart(call, acked(packet(&[&[0x80][..], &[0; 22], &[12, call.int("kind") as u8]].concat())))),
    Command::new("rate", "MID4 5", RATE, &[sentence(OUTPUTS), every(30)], |call| {
        let plan = acked(message_rate(call, call.int("every") > 0, call.int("every")));
        Ok(plan.see(Effect::Rate(output(call), call.int("every"))))
    }),
    Command::new("poll", "MID7", POLL, &[sentence(OUTPUTS)], |call| {
        // The poll sets the rate too, so it repeats the present one.
        let present = call.context.all_rates()?.unwrap_or_default().iter().find(|(name, _)| *name == output(call));
        Ok(Plan::send(message_rate(call, true, present.map_or(0, |(_, every)| *every))).see(Effect::Extra(output(call))))
    }),
    Command::new("baud", "9600", BAUD, &[speed(SPEEDS)], |call| call.widened(&MAIN_PORT, &[("baud", call.given("baud").clone())]).plan()),
    Command::new("protocol", "nmea", PROTOCOL, &[PROTOCOLS], protocol).unconfirmed("that SiRFstarV takes MID 129; SiRFstarIV is said to hang on it at times"),
    Command::new("version", "", VERSION, &[], |_| Ok(version().plan())),
    Command::new("status", "", STATUS, &[], |_| Ok(Plan::survey([version(), clock(), parameters()]))),
    Command::new("elevation-mask", "15.5", ELEVATION_MASK, &[decimal("elevation", -20.0, 90.0, "the lowest elevation in use").unit("°").scaled(2, 10.0)],
        |call| Ok(read_back(call, packet(&[&[0x8B, 0, 50][..], &call.sirf(0).frame().payload()[1..]].concat())))),
    Command::new("sbas", "on", SBAS, &[SWITCH], sbas),
    TTFF,
    Command::new("aided-start", "lat=37.3875111 lon=-121.97232 alt=0 date=2026-06-15T10:00:00", "Restart with a known place and time", &[
        LAT, LON, HEIGHT, WHEN,
        integer("drift", 0, 200_000, "the clock's drift; 0 is the saved one").unit("Hz").default("0"),
        integer("channels", 1, 12, "channels to use").default("12"),
        choice("kind", &[("warm", "3"), ("hot", "1")], "whether to drop the ephemerides").default("warm"),
        set("outputs", &[("none", "0"), ("raw", "16"), ("debug", "32"), ("nmea-debug", "64")], "raw also sets 57600 baud").default("none"),
    ], aided_start),
    NMEA_MODE,
    MAIN_PORT,
    DGPS_SOURCE,
    Command::new("dgps-port", "9600", "Set up the port that takes RTCM corrections", PORT, |call| Ok(answered(call.sirf(0x91)))),
    Command::new("dgps-mode", "exclusive 30", "Say when corrections are needed", &[
        choice("dgps-mode", DGPS_MODES, "exclusive gives no fix without them").kept("auto"),
        integer("dgps-timeout", 0, 255, "how long they stay good").unit("s").kept("30"),
    ], |call| parameter(call, 0x8A)),
    Command::new("mode-control", "degraded=clock-then-direction smoothing=on", "Set how it navigates on too few satellites", &[
        ON, choice("altitude-constraint", OFF_ON, "cannot be read back, so always set").default("on"),
        choice("degraded", DEGRADED, "what to hold").kept("clock-then-direction"), ON,
        choice("reckoning", OFF_ON, "dead reckoning; cannot be read back, so always set").default("on"),
        integer("altitude", -1000, 10_000, "the height to hold").unit("m").wide(2).kept("0"),
        choice("hold", HOLD_MODES, "when to hold the height").kept("auto"),
        choice("hold-source", HOLD_SOURCES, "which height to hold").kept("last"),
        timeout("coast-timeout", "cannot be read back, so always set").default("20"),
        timeout("degraded-timeout", "how long to navigate degraded").kept("5"),
        timeout("reckoning-timeout", "how long to reckon").kept("2"),
        choice("smoothing", OFF_ON, "smooth the track").kept("on"),
    ], |call| parameter(call, 0x88)).unconfirmed("the example is a byte short of the table"),
    Command::new("dop-mask", "auto gdop=8 pdop=8 hdop=8", "Drop fixes with poor geometry", &[
        choice("dop-mask", DOP_MASKS, "which DOP counts"), integer("gdop", 1, 50, "its limit").default("8"),
        integer("pdop", 1, 50, "its limit").default("8"), integer("hdop", 1, 50, "its limit").default("8"),
    ], |call| parameter(call, 0x89)),
    Command::new("power-mask", "33", "Ignore weak signals", &[constant("28"), integer("cn0", 20, 50, "the weakest signal in use").unit("dB-Hz")],
        |call| parameter(call, 0x8C)),
    Command::new("static-navigation", "on", "Freeze the position at low speed, or not", &[choice("static", OFF_ON, "turn it on or off")],
        |call| parameter(call, 0x8F)),
    Command::new("clock", "", "Ask for the clock's state", &[], |_| Ok(clock().plan())),
    Command::new("parameters", "", "Ask for the navigation parameters", &[], |_| Ok(parameters().plan())),
    Command::new("trickle-power", "interval=1 on-time=200", "Sleep between fixes", &[
        integer("interval", 1, 10, "time between fixes").unit("s"),
        one_of("on-time", &[200, 300, 400, 500, 600, 700, 800], "time awake for each").unit("ms"),
    ], |call| {
        let (interval, on_time) = (call.int("interval"), call.int("on-time"));
        if interval == 1 && on_time > 600 {
            return Err(Stop::Usage("with interval=1, on-time takes 200 to 600 ms".into()));
        }
        Ok(read_back(call, low_power(false, (on_time + interval / 2) / interval, on_time)))
    }).unconfirmed("the manual both allows and rules out 900 ms; it is refused"),
    Command::new("full-power", "", "End TricklePower and push-to-fix", &[], |_| Ok(answered(low_power(false, 1000, 200)))),
    Command::new("push-to-fix", "", "Sleep, and wake only to keep the orbits fresh", &[],
        |_| Ok(answered(low_power(true, 1000, 200)).guarded("silences the receiver for up to two hours at a time"))),
    Command::new("low-power-search", "max-off=30000 max-search=120000", "Limit the search for satellites in low power", &[
        integer("max-off", 1000, 1_800_000, "the longest sleep").unit("ms").wide(4).kept("30000"),
        integer("max-search", 1000, 1_800_000, "the longest search").unit("ms").wide(4).kept("120000"),
        integer("period", 10, 7200, "the push-to-fix cycle").unit("s").words(&[("unset", "0")]).wide(4).default("unset"),
        ZERO.wide(4), ZERO.wide(8),
    ], |call| parameter(call, 0xA7)).unconfirmed("the example is padded to 25 bytes, which the table does not show"),
    Command::new("uart", "nmea 9600 b-protocol=binary b-baud=57600", "Set up both ports, and follow port A", &[
        PROTOCOLS, speed(NMEA_SPEEDS), choice("b-protocol", PORT_PROTOCOLS, "what port B speaks; unchanged if left out").optional(),
        one_of("b-baud", NMEA_SPEEDS, "port B's speed").default("9600"), DATA_BITS,
        integer("stop-bits", 1, 2, "on both ports").default("1"), PARITY,
    ], uart),
    Command::new("almanac-save", "almanac.sirf", "Save the almanac in a file", FILE_TO_MAKE, |call| orbits::ALMANAC.save(call)),
    Command::new("almanac-load", "almanac.sirf", "Load a saved almanac", &[path("file", "made by almanac-save")], orbits::load_almanac),
    Command::new("ephemeris-save", "ephemeris.sirf", "Save the ephemerides in a file", FILE_TO_MAKE, |call| orbits::EPHEMERIS.save(call)),
    Command::new("ephemeris-load", "ephemeris.sirf", "Load saved ephemerides", &[path("file", "made by ephemeris-save")], orbits::load_ephemeris),
    Command::new("ephemeris", "7", "Ask for a satellite's ephemeris", &[integer("satellite", 1, 32, "its PRN").words(&[("all", "0")]), ZERO],
        |call| Ok(Query::new(call.sirf(0x93), "MID15").plan())),
    Command::new("test-mode", "test-1 satellite=6 period=30", "Track one satellite on all channels, for production tests", &[
        choice("mode", &[("normal", "0"), ("test-1", "7761"), ("test-2", "7762")], "normal ends a test").wide(2),
        integer("satellite", 0, 32, "the PRN to track").wide(2).default("0"),
        integer("period", 0, 65535, "how long to track it").unit("s").wide(2).default("0"),
    ], |call| Ok(answered(call.sirf(0x96)).guarded_if(call.word("mode") != "normal", "stops navigation until `test-mode normal`"))),
    Command::new("flash-update", "", "Enter the boot loader", &[], |call| Ok(acked(call.sirf(0x94)).see(Effect::Stopped).guarded(BOOT_MODE))),
];

pub fn version() -> Query {
    Query::new(packet(&[0x84, 0]), "MID6")
}

fn clock() -> Query {
    Query::new(packet(&[0x90, 0]), "MID7")
}

fn parameters() -> Query {
    Query::new(packet(&[0x98, 0]), "MID19")
}

pub fn acknowledgement(command: &Packet) -> Expect {
    let id = command.frame().payload().first().copied();
    Expect::new("MID11", move |frame| match (frame.protocol, frame.valid, frame.payload()) {
        (Protocol::Sirf, true, [11, answered, ..]) if Some(*answered) == id => Some(Reply::Acknowledged),
        (Protocol::Sirf, true, [12, answered, ..]) if Some(*answered) == id => {
            Some(Reply::Refused("it sent MID 12".into()))
        }
        _ => None,
    })
}

fn acked(packet: Packet) -> Plan {
    Plan::send(packet.clone()).acked(acknowledgement(&packet))
}

fn answered(packet: Packet) -> Plan {
    Plan::send(packet.clone()).answered(acknowledgement(&packet))
}

fn read_back(call: &Call, packet: Packet) -> Plan {
    acked(packet).check(&parameters(), call.read_back(&parameters()))
}

/// A setting that MID 19 shows.
fn parameter(call: &Call, id: u8) -> Planned {
    Ok(read_back(call, call.keeping(&parameters())?.sirf(id)))
}

/// SBAS is one choice of a single source, so turning it off must not drop another source.
fn sbas(call: &Call) -> Planned {
    if call.word("state") == "off" {
        let present = call.context.try_ask(&parameters())?.and_then(|reply| crate::protocol::fields(&reply.frame()));
        if let Some(source @ ("rtcm" | "beacon" | "software")) = present.as_ref().map(|it| it.text("dgps_source")) {
            return Err(Stop::Unable(format!(
                "SBAS is off already: corrections come from {source}; `dgps-source none` ends them"
            )));
        }
    }
    call.widened(&DGPS_SOURCE, &[("dgps-source", Given::Chosen(vec![DGPS_SOURCES[call.int("state") as usize]]))]).plan()
}

fn output(call: &Call) -> String {
    format!("MID{}", call.int("sentence"))
}

fn message_rate(call: &Call, now: bool, every: u32) -> Packet {
    packet(&[0xA6, now.into(), call.int("sentence") as u8, every as u8, 0, 0, 0, 0])
}

fn protocol(call: &Call) -> Planned {
    if call.word("protocol") == "binary" {
        return Ok(Plan::default().see(Effect::Protocol(Protocol::Sirf)));
    }
    let present = call.context.line()?.baud;
    let baud = if NMEA_SPEEDS.contains(&present) { present } else { 38400 };
    let sky_every = if baud >= 9600 { 1.0 } else { 5.0 };
    let plan =
        call.widened(&NMEA_MODE, &[("baud", Given::Number(baud.into())), ("gsv", Given::Number(sky_every))]).plan()?;
    Ok(if baud == present {
        plan
    } else {
        plan.note(format!("MID 129 cannot carry {present}, so the speed is {baud}"))
    })
}

fn aided_start(call: &Call) -> Planned {
    let aid = aiding(call)?;
    let [x, y, z] = geodesy::to_ecef(aid.position, aid.height).map(|metres| (metres.round() as i32).to_be_bytes());
    let (drift, time) = (call.int("drift").to_be_bytes(), (aid.second * 100).to_be_bytes());
    let tail = [call.int("channels") as u8, (call.int("kind") + call.int("outputs")) as u8];
    let plan = acked(packet(&[&[0x80][..], &x, &y, &z, &drift, &time, &aid.week.to_be_bytes(), &tail].concat()));
    Ok(if call.has("outputs", "raw") { plan.follow(Line::at(57600)) } else { plan.restarts() })
}

/// The duty cycle is in tenths of a percent.
fn low_power(push_to_fix: bool, duty: u32, on_time: u32) -> Packet {
    packet(&[&[0x97, 0, push_to_fix.into()][..], &(duty as u16).to_be_bytes(), &on_time.to_be_bytes()].concat())
}

fn uart(call: &Call) -> Planned {
    let framing = ["data-bits", "stop-bits", "parity"].map(|name| call.int(name) as u8);
    let port = |number: u8, protocol: &str, baud: &str| match call.maybe(protocol) {
        Some(code) => {
            [&[number, code as u8, code as u8][..], &call.int(baud).to_be_bytes(), &framing, &[0, 0]].concat()
        }
        None => [&[0xFF, 5, 5][..], &[0; 9]].concat(),
    };
    let ports = [port(0, "protocol", "baud"), port(1, "b-protocol", "b-baud"), port(2, "", ""), port(3, "", "")];
    let line = asked_line(call);
    let line = Line { framing: Framing { stop_bits: framing[1], ..line.framing }, ..line };
    let plan = acked(packet(&[vec![0xA5], ports.concat()].concat())).follow(line);
    Ok(plan.see(Effect::Protocol(asked_protocol(call, Protocol::Sirf))))
}
