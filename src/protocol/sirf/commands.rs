//! The `$PSRF` commands, grouped by the generations that have them.

use super::{SPEEDS, logger};
use crate::frame::Protocol;
use crate::frame::nmea::sentence as nmea;
use crate::gnss::geodesy;
use crate::line::{Framing, Line};
use crate::protocol::args::*;
use crate::protocol::command::{Call, Command, Planned, Stop};
use crate::protocol::common::*;
use crate::protocol::plan::{Effect, Expect, Plan, Query, Reply};
use crate::protocol::schema::{Choices, OFF_ON};

/// Each generation has a longer start of this list.
#[rustfmt::skip]
const SENTENCES: Choices = &[
    ("GGA", "0"), ("GLL", "1"), ("GSA", "2"), ("GSV", "3"), ("RMC", "4"), ("VTG", "5"), ("MSS", "6"), ("ZDA", "8"),
    ("EPE", "7"), ("GNS", "9"),
];
const DATUMS: Choices = &[
    ("wgs84", "21"),
    ("tokyo-mean", "178"),
    ("tokyo-japan", "179"),
    ("tokyo-korea", "180"),
    ("tokyo-okinawa", "181"),
    ("pz90.11", "182"),
];
const CHECKSUM: Arg = choice("checksum", OFF_ON, "end the sentence with a checksum").default("on");
const AIDED: &[Arg] = &[
    LAT,
    LON,
    HEIGHT,
    WHEN,
    integer("drift", 0, 200_000, "the clock's drift; 0 is the saved one").unit("Hz").default("0"),
    integer("channels", 1, 12, "channels to use").default("12"),
    choice("kind", &[("warm", "3"), ("hot", "1")], "whether to drop the ephemerides").default("warm"),
];
const AIDED_EXAMPLE: &str = "lat=37.3875111 lon=-121.97232 alt=0 date=2026-06-15T10:00:00";
const DATUM: &str = "Choose the map datum of positions";
const EE_RATE: &str = "Send the extended-ephemeris message $PSRF140, or not";
const SEND_NOW: Arg = choice("now", OFF_ON, "send one at once").default("on");
const AUTOMATIC: Choices = &[("auto", "A"), ("manual", "M")];

const fn first(choices: Choices, count: usize) -> Choices {
    choices.split_at(count).0
}

#[rustfmt::skip]
pub static EVERY_STAR: &[Command] = &[
    Command::new("baud", "9600", BAUD, &[speed(SPEEDS)], |call| Ok(port(Protocol::Nmea, new_line(call)))),
    Command::new("protocol", "binary", PROTOCOL, &[PROTOCOLS], |call| {
        let protocol = asked_protocol(call, Protocol::Sirf);
        let line = call.context.line()?;
        let line = if protocol == Protocol::Sirf { Line::at(line.baud) } else { line };
        Ok(port(protocol, line).see(Effect::Protocol(protocol)))
    }),
    TTFF,
    Command::new("aided-start", AIDED_EXAMPLE, "Restart with a known place and time, sent as ECEF", AIDED, |call| {
        let aid = aiding(call)?;
        let [x, y, z] = geodesy::to_ecef(aid.position, aid.height).map(|metres| metres.round() as i64);
        aided(call, format!("PSRF101,{x},{y},{z}"), &aid)
    }),
    Command::new("aided-start-lla", AIDED_EXAMPLE, "Restart with a known place and time, sent as degrees", AIDED, |call| {
        let aid = aiding(call)?;
        let [lat, lon] = [aid.position.lat, aid.position.lon].map(|degrees| (degrees * 1e7).round() / 1e7);
        aided(call, format!("PSRF104,{lat},{lon},{}", aid.height.round() as i64), &aid)
    }),
    Command::new("dgps-port", "9600", "Set up the port that takes RTCM corrections",
        &[speed(SPEEDS), DATA_BITS, STOP_BITS, PARITY], |call| Ok(Plan::send(call.sentence("PSRF102")))),
    Command::new("debug", "on", "Send development messages, or not", &[SWITCH], |call| Ok(Plan::send(call.sentence("PSRF105")))),
    Command::new("dtm", "on", "Send the datum sentence, or not", &[SWITCH],
        |call| Ok(Plan::send(call.sentence("PSRF133")).see(Effect::Rate("DTM".into(), call.int("state")))))
        .unconfirmed("the manual does not say how often DTM then comes; every fix is expected"),
    Command::new("ee-debug", "on", "Navigate on extended ephemeris alone, or not", &[SWITCH], |call| {
        let acknowledged = Expect::fields("PSRF154", |reply| {
            (reply.int("acknowledged") == Some(110)).then(|| Reply::Acknowledged)
        });
        Ok(Plan::send(nmea(format!("PSRF110,0x0{}000000", call.field("state")))).answered(acknowledged))
    }),
];

#[rustfmt::skip]
pub static STAR_3: &[Command] = &[
    Command::new("reset", "cold", RESET, &[start(&[("hot", "1"), ("warm", "2"), ("cold", "4"), ("factory", "8")])], reset),
    Command::new("rate", "GSV 5", RATE, &[sentence(first(SENTENCES, 8)), every(255), CHECKSUM], rate),
    Command::new("poll", "GGA", POLL, &[sentence(first(SENTENCES, 8))], poll),
    Command::new("serial-port", "nmea 9600", "Set protocol, speed and framing, and follow them",
        &[PROTOCOLS, speed(SPEEDS), DATA_BITS, PARITY], serial_port),
    Command::new("datum", "tokyo-mean", DATUM, &[choice("datum", first(DATUMS, 5), "the datum")], datum),
    Command::new("ee-rate", "on", EE_RATE,
        &[constant("140"), choice("state", &[("off", "0"), ("on", "6")], "every 6 s, or never"), SEND_NOW], ee_rate),
    Command::new("beacon", "frequency=318 bit-rate=100 bit-rate-mode=manual interval=2", "Tune the radio-beacon receiver", &[
        decimal("frequency", 283.5, 325.0, "the beacon's frequency").unit("kHz").default("318"),
        choice("frequency-mode", AUTOMATIC, "auto searches").default("auto"),
        one_of("bit-rate", &[25, 50, 100, 200], "the beacon's bit rate").default("100"),
        choice("bit-rate-mode", AUTOMATIC, "auto searches").default("auto"),
        integer("interval", 1, 255, "time between MSS reports; none if left out").unit("s").optional(),
    ], |call| {
        let rest = ["frequency-mode", "bit-rate", "bit-rate-mode", "interval"].map(|name| call.field(name)).join(",");
        let plan = Plan::send(nmea(format!("GPMSK,{:.1},{rest}", call.number("frequency"))));
        Ok(if call.int("interval") > 0 { plan.see(Effect::Rate("MSS".into(), call.int("interval"))) } else { plan })
    }).unconfirmed("the example ends in a comma that the table lacks"),
];

/// From SiRFstarIV on, mode 1 loads the position in the message, so a plain hot start is mode 0.
const RESET_4_AND_5: Command = Command::new(
    "reset",
    "cold",
    RESET,
    &[start(&[("hot", "0"), ("warm", "2"), ("cold", "4"), ("factory", "8"), ("factory-xo", "72")])],
    reset,
);

#[rustfmt::skip]
pub static STAR_4: &[Command] = &[
    RESET_4_AND_5,
    Command::new("rate", "GSV 5", RATE, &[sentence(first(SENTENCES, 9)), every(255), CHECKSUM], rate),
    Command::new("poll", "GGA", POLL, &[sentence(first(SENTENCES, 9))], poll),
    Command::new("software-tracking", "on", "Use the software tracking loop, or not", &[SWITCH], |call| mode_switch(call, 12)),
    Command::new("binary-debug", "navigation,geodetic", "Mix binary debug messages into the output", &[
        set("groups", &[("none", "0"), ("navigation", "1"), ("library", "2"), ("geodetic", "4"), ("interference", "8")], "which ones"),
    ], |call| Ok(mode(18, call.int("groups")))),
    Command::new("spi-flash", "index=0 maker=98 type=22 capacity-code=19 capacity=524288", "Describe an SPI flash chip", &[
        integer("index", 0, 1, "which of two descriptions"),
        integer("maker", 0, 255, "JEDEC manufacturer id"),
        integer("type", 0, 255, "JEDEC memory type"),
        integer("capacity-code", 0, 255, "JEDEC capacity code"),
        integer("capacity", 0, 0xFFFF_FFFF, "the chip's size").unit("B"),
        integer("sector", 0, 0xFFFF_FFFF, "sector size").unit("B").default("4096"),
        integer("page", 0, 0xFFFF_FFFF, "page size").unit("B").default("256"),
        integer("burst", 0, 255, "bytes in a burst").unit("B").default("0"),
        one_of("mode", &[0, 3], "SPI mode").default("0"),
        integer("busy-mask", 0, 255, "the busy bit of the status register").default("1"),
        opcode("read", "3"), opcode("write-enable", "6"), opcode("erase", "32"), opcode("write", "2"),
        opcode("write-byte", "0"), opcode("write-disable", "4"), opcode("read-status", "5"), opcode("write-status", "1"),
        opcode("write-setup", "0"), opcode("write-unsetup", "0"),
    ], |call| Ok(Plan::send(call.sentence("PSRF126")))),
];

#[rustfmt::skip]
pub static STAR_5: &[Command] = &[
    RESET_4_AND_5,
    Command::new("rate", "GSV 5", RATE, &[sentence(SENTENCES), every(255), CHECKSUM], rate),
    Command::new("poll", "GGA", POLL, &[sentence(SENTENCES)], poll),
];

#[rustfmt::skip]
pub static STAR_4_AND_5: &[Command] = &[
    Command::new("update-rate", "5", UPDATE_RATE, &[one_of("hz", &[1, 5], "fixes a second").unit("Hz")],
        |call| Ok(mode(if call.int("hz") == 5 { 6 } else { 7 }, 0).see(Effect::UpdateRate(call.number("hz"))))),
    Command::new("version", "", VERSION, &[], |_| Ok(version().plan())),
    Command::new("status", "", STATUS, &[], |_| Ok(Plan::survey([version(), logger::status(), storage_map()]))),
    Command::new("datum", "tokyo-mean", DATUM, &[choice("datum", DATUMS, "the datum")], datum),
    Command::new("almanac-positioning", "on", "Allow coarse positions from the almanac, or not", &[SWITCH], |call| mode_switch(call, 2)),
    Command::new("reverse-ee", "on", "Use reverse extended ephemeris, or not", &[SWITCH], |call| mode_switch(call, 4)),
    Command::new("sbas-ranging", "on", "Use SBAS satellites for ranging, or not", &[SWITCH], |call| mode_switch(call, 8)),
    Command::new("fast-time-sync", "on", "Use fast time synchronisation, or not", &[SWITCH], |call| mode_switch(call, 10)),
    Command::new("ee-rate", "on", EE_RATE, &[constant("140"), choice("state", OFF_ON, "every 6 s, or never"), SEND_NOW], ee_rate),
    Command::new("if-bandwidth", "narrow", "Set the GRF3i+ front end's bandwidth",
        &[choice("mode", &[("wide", "0"), ("narrow", "1")], "the bandwidth").digits(2)],
        |call| Ok(Plan::send(call.sentence("PSRF113,01")))),
    Command::new("rf-power", "low", "Set the GRF3i+ front end's power",
        &[choice("mode", &[("normal", "0"), ("low", "1")], "the power").digits(2)],
        |call| Ok(Plan::send(call.sentence("PSRF113,02")))),
    Command::new("shutdown", "", "Shut down and hibernate", &[], |_| {
        Ok(Plan::send(nmea("PSRF117,16")).see(Effect::Stopped).guarded("silences the receiver until its ON_OFF pin is pulsed"))
    }),
    Command::new("boot-mode", "", "Shut down into the boot loader", &[],
        |_| Ok(Plan::send(nmea("PSRF117,32")).see(Effect::Stopped).guarded(BOOT_MODE))),
    Command::new("storage", "patch=external ee=eeprom", "Choose where patches and extended ephemeris are stored", &[
        choice("patch", &[("external", "F"), ("none", "N"), ("unchanged", "0")], "where patches go").default("unchanged"),
        choice("ee", &[("host", "H"), ("eeprom", "R"), ("flash", "F"), ("none", "N"), ("unchanged", "0")], "where ephemeris goes")
            .default("unchanged"),
    ], |call| Ok(Plan::send(call.sentence("PSRF120")))).unconfirmed("the example ends in a comma that the table lacks"),
    Command::new("storage-map", "", "Ask how the external memory is laid out", &[], |_| Ok(storage_map().plan())),
    Command::new("factory-clear", "clear=all protocol=binary-115200", "Factory reset that clears chosen data", &[
        choice("clear", &[("all", "1"), ("nothing", "2"), ("selected", "4")], "what to erase"),
        choice("protocol", &[("nmea-4800", "16"), ("binary-115200", "32"), ("default", "48")], "what it speaks after").default("default"),
        set("data", &[("none", "0"), ("almanac", "1"), ("cgee", "2"), ("sgee", "4"), ("utc", "8"), ("xo", "16"), ("user", "32"), ("rtc", "64")],
            "what clear=selected erases").default("none"),
    ], |call| {
        let body = format!("PSRF132,{},{},0", call.int("clear") + call.int("protocol"), call.int("data"));
        Ok(Plan::send(nmea(body)).restores_factory_settings(if call.int("protocol") == 32 { 115_200 } else { 4800 }))
    }).unconfirmed("the manual does not say whether the bit fields are decimal; they are sent so"),
];

const fn opcode(name: &'static str, usual: &'static str) -> Arg {
    integer(name, 0, 255, "the chip's command byte for this").default(usual)
}

pub fn version() -> Query {
    Query::new(nmea("PSRF125"), "PSRF195")
}

fn storage_map() -> Query {
    Query { sub: Some(3), ..Query::new(nmea("PSRF131"), "PSRF131") }
}

/// On this firmware, a reset mode with bit 0 set has unpredictable results.
fn takes_no_position(call: &Call) -> bool {
    ["GSW3", "GSWLT3", "XTrac"].iter().any(|firmware| call.context.firmware.contains(firmware))
}

fn reset(call: &Call) -> Planned {
    let mode = call.int("kind") & !u32::from(takes_no_position(call));
    restart(call, Plan::send(nmea(format!("PSRF101,0,0,0,0,0,0,12,{mode}"))))
}

fn aided(call: &Call, head: String, aid: &Aiding) -> Planned {
    if takes_no_position(call) {
        return Err(Stop::Unable(format!(
            "{} must not be sent a position; the nearest is `reset warm`",
            call.context.firmware
        )));
    }
    let [drift, channels, kind] = ["drift", "channels", "kind"].map(|name| call.field(name));
    Ok(Plan::send(nmea(format!("{head},{drift},{},{},{channels},{kind}", aid.second, aid.week))).restarts())
}

fn sentence_kind(call: &Call) -> String {
    if call.word("sentence") == "EPE" { "PSRFEPE" } else { call.word("sentence") }.into()
}

fn rate(call: &Call) -> Planned {
    let [sentence, every, checksum] = ["sentence", "every", "checksum"].map(|name| call.int(name));
    let packet = nmea(format!("PSRF103,{sentence:02},00,{every:02},{checksum:02}"));
    Ok(Plan::send(packet).see(Effect::Rate(sentence_kind(call), every)))
}

fn poll(call: &Call) -> Planned {
    Ok(Plan::send(nmea(format!("PSRF103,{:02},01,00,01", call.int("sentence"))))
        .see(Effect::Extra(sentence_kind(call))))
}

fn mode(mode: u32, rate: u32) -> Plan {
    Plan::send(nmea(format!("PSRF103,00,{mode:02},{rate:02},01")))
}

/// The mode after the one that turns a feature on turns it off.
fn mode_switch(call: &Call, on: u32) -> Planned {
    Ok(mode(on + 1 - call.int("state"), 0))
}

fn port(protocol: Protocol, line: Line) -> Plan {
    let (code, bits) = (u8::from(protocol == Protocol::Nmea), line.framing.data_bits);
    Plan::send(nmea(format!("PSRF100,{code},{},{bits},1,{}", line.baud, parity_code(line)))).follow(line)
}

fn serial_port(call: &Call) -> Planned {
    let (protocol, line) = (asked_protocol(call, Protocol::Sirf), asked_line(call));
    if protocol == Protocol::Sirf && line.framing != Framing::default() {
        return Err(Stop::Usage("SiRF binary needs data-bits=8 and parity=none".into()));
    }
    Ok(port(protocol, line).see(Effect::Protocol(protocol)))
}

fn datum(call: &Call) -> Planned {
    Ok(Plan::send(call.sentence("PSRF106")))
}

fn ee_rate(call: &Call) -> Planned {
    let plan = Plan::send(call.sentence("PSRF112"));
    let sent = Expect::fields("PSRF140", |_| Some(Reply::Told("it sent PSRF140".into())));
    Ok(if call.word("now") == "on" { plan.answered(sent) } else { plan })
}
