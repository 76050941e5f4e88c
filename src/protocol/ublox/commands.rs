//! The common words, in UBX.

use super::SPEEDS;
use super::settings::*;
use crate::frame::nmea::sentence as nmea;
use crate::frame::{Protocol, ubx::packet};
use crate::protocol::args::*;
use crate::protocol::command::{Call, Command, Planned, Stop};
use crate::protocol::common::*;
use crate::protocol::plan::{Effect, Plan};
use crate::protocol::schema::Choices;

/// Each message's class and id, then its rate key on UART1; 0 where generation 9 dropped it.
#[rustfmt::skip]
const OUTPUTS: Choices = &[
    ("GGA", "F000 209100BB"), ("GLL", "F001 209100CA"), ("GSA", "F002 209100C0"), ("GSV", "F003 209100C5"), ("RMC", "F004 209100AC"),
    ("VTG", "F005 209100B1"), ("GRS", "F006 209100CF"), ("GST", "F007 209100D4"), ("ZDA", "F008 209100D9"), ("GBS", "F009 209100DE"),
    ("GNS", "F00D 209100B6"), ("NAV-PVT", "0107 20910007"), ("NAV-SAT", "0135 20910016"), ("NAV-DOP", "0104 20910039"),
    ("NAV-EOE", "0161 20910160"), ("NAV-SIG", "0143 20910346"), ("MON-HW", "0A09 209101B5"), ("MON-RF", "0A38 2091035A"),
    ("NAV-SOL", "0106 0"), ("NAV-SVINFO", "0130 0"), ("NAV-TIMEGPS", "0120 20910048"),
];
/// By gnssId.
const SYSTEMS: Choices =
    &[("gps", "0"), ("glonass", "6"), ("galileo", "2"), ("beidou", "3"), ("qzss", "5"), ("navic", "7")];
/// Every section of the settings, and every device that can store them.
const SECTIONS: [u8; 4] = [0x1F, 0x1F, 0, 0];
const DEVICES: u8 = 0x17;
const UBX_BIT: u8 = 1;
const NMEA_BIT: u8 = 2;

#[rustfmt::skip]
pub static COMMANDS: &[Command] = &[
    Command::new("reset", "cold", RESET, &[start(&[("hot", "0"), ("warm", "1"), ("cold", "65535"), ("factory", "0")])], reset),
    Command::new("rate", "GSV 5", RATE, &[sentence(OUTPUTS), every(255)],
        |call| Ok(message_rates(call, &[call.word("sentence")], call.int("every"))?.see(new_rate(call)))),
    Command::new("update-rate", "5", UPDATE_RATE, &[decimal("hz", 0.1, 40.0, "fixes a second").unit("Hz")], update_rate)
        .unconfirmed("the highest rate: 20 Hz, and 40 Hz from protocol version 24"),
    Command::new("poll", "GGA", POLL, &[sentence(OUTPUTS)], |call| {
        let (id, name) = (output(call.word("sentence")).0, call.word("sentence"));
        let poll = if id >> 8 == 0xF0 { nmea(format!("EIGPQ,{name}")) } else { packet(id, &[]) };
        Ok(Plan::send(poll).see(Effect::Extra(name.into())))
    }).unconfirmed("for sentences it is the standard query, which no source at hand shows on a u-blox"),
    Command::new("baud", "38400", BAUD, &[speed(SPEEDS)], baud),
    Command::new("protocol", "binary", PROTOCOL, &[PROTOCOLS], protocol),
    Command::new("version", "", VERSION, &[], |_| Ok(version().plan())),
    Command::new("status", "", STATUS, &[], |call| {
        let front_end = if takes_valset(call)? { poll(0x0A38, "MON-RF") } else { poll(0x0A09, "MON-HW") };
        Ok(Plan::survey([version(), front_end, this_port(), poll(0x0608, "CFG-RATE")]))
    }),
    Command::new("save", "", SAVE, &[], |_| {
        let save = packet(0x0609, &[&[0; 4][..], &SECTIONS, &[0; 4], &[DEVICES]].concat());
        Ok(Plan::send(save.clone()).answered(acknowledgement(&save)).disruptive("makes the settings outlast a power cycle"))
    }),
    Command::new("constellations", "gps,galileo", CONSTELLATIONS, &[set("systems", SYSTEMS, SYSTEMS_HELP)], constellations)
        .unconfirmed("up to generation 8 it uses CFG-GNSS, for which no vendor document was at hand"),
    Command::new("elevation-mask", "10", ELEVATION_MASK, &[mask(0)], |call| {
        if takes_valset(call)? {
            return Ok(valset_and_read(0x2011_00A4, call.int("elevation")));
        }
        let (mut settings, query) = ([0; 36], poll(0x0624, "CFG-NAV5"));
        (settings[0], settings[12]) = (2, call.int("elevation") as u8);
        Ok(acked(packet(0x0624, &settings)).check(&query, call.read_back(&query)))
    }).unconfirmed("from generation 9 it is read back by CFG-VALGET, for which no vendor document was at hand"),
    Command::new("sbas", "on", SBAS, &[SWITCH], |call| {
        if takes_valset(call)? {
            return Ok(valset_and_read(0x1031_0020, call.int("state")));
        }
        let query = poll(0x0616, "CFG-SBAS");
        let mut settings = present(call, &query, &[1, 3, 3, 0, 0, 0, 0, 0], 8)?;
        settings[0] = settings[0] & !1 | call.int("state") as u8;
        Ok(acked(packet(0x0616, &settings)).check(&query, call.read_back(&query)))
    }).unconfirmed("it uses CFG-SBAS, or from generation 9 CFG-VALGET; no vendor document on either was at hand"),
    Command::new("standby", "", STANDBY, &[], |_| Ok(restart_engine(0, 8).see(Effect::Idle).guarded(SILENCES).offer("wake"))),
    Command::new("wake", "", WAKE, &[], |_| Ok(restart_engine(0, 9).see(Effect::Running))),
    TTFF,
];

fn output(name: &str) -> (u16, u32) {
    let code =
        OUTPUTS.iter().find(|(word, _)| *word == name).and_then(|(_, code)| code.split_once(' ')).unwrap_or_default();
    (u16::from_str_radix(code.0, 16).unwrap_or(0), u32::from_str_radix(code.1, 16).unwrap_or(0))
}

/// CFG-RST, which is never acknowledged. The modes used here leave the ports up, so USB stays connected.
fn restart_engine(drop: u16, mode: u8) -> Plan {
    Plan::send(packet(0x0604, &[drop.to_le_bytes(), [mode, 0]].concat()))
}

fn reset(call: &Call) -> Planned {
    let cold_or_less = restart_engine(call.int("kind") as u16, 2);
    if call.word("kind") != "factory" {
        return restart(call, cold_or_less);
    }
    // CFG-CFG restores the port's speed at once, and does not restart: its proof is the ACK, or the new speed.
    let clear = packet(0x0609, &[&SECTIONS[..], &[0; 4], &SECTIONS, &[DEVICES]].concat());
    let baud = if takes_valset(call)? { 38400 } else { 9600 };
    Ok(acked(clear)
        .see(Effect::Defaults)
        .may_move_to(baud)
        .guarded(FACTORY)
        .note("orbits and time are kept")
        .offer("reset cold"))
}

fn message_rates(call: &Call, names: &[&str], every: u32) -> Planned {
    if !takes_valset(call)? {
        let set = |name: &&str| acked(packet(0x0601, &[&output(name).0.to_be_bytes()[..], &[every as u8]].concat()));
        return Ok(names.iter().map(set).fold(Plan::default(), Plan::and));
    }
    let port = Port::find(call)?;
    let value = |name: &&str| match output(name).1 {
        0 => Err(Stop::Unable(format!("generation 9 dropped {name}; the nearest are NAV-PVT and NAV-SAT"))),
        key => Ok((port.rate_key(key), every)),
    };
    Ok(valset(&names.iter().map(value).collect::<Result<Vec<_>, _>>()?))
}

fn update_rate(call: &Call) -> Planned {
    let (millis, effect) = fix_interval(call);
    let plan = if takes_valset(call)? {
        valset(&[(0x3021_0001, millis.into()), (0x3021_0002, 1)])
    } else {
        // The message sets the time base too. GPS time is the default, and stands where the receiver does not say.
        let present = call.context.try_ask(&poll(0x0608, "CFG-RATE"))?;
        let time_base = present.and_then(|reply| reply.frame().payload().get(4).copied()).unwrap_or(1);
        acked(packet(0x0608, &[millis.to_le_bytes(), [1, 0], [time_base, 0]].concat()))
    };
    Ok(plan.see(effect))
}

/// CFG-PRT sets speed, framing and protocols at once.
fn port_settings(call: &Call) -> Result<Vec<u8>, Stop> {
    let baud = call.context.line.map_or(9600, |line| line.baud).to_le_bytes();
    present(call, &this_port(), &[[1, 0, 0, 0], [0xD0, 8, 0, 0], baud, [7, 0, 3, 0], [0; 4]].concat(), 20)
}

fn baud(call: &Call) -> Planned {
    let no_speed = || Stop::Unable("this link is not one of the receiver's UARTs, so it has no speed to change".into());
    let plan = if takes_valset(call)? {
        match Port::find(call)? {
            Port::Uart1 => valset(&[(0x4052_0001, call.int("baud"))]),
            Port::Uart2 => valset(&[(0x4053_0001, call.int("baud"))]),
            _ => return Err(no_speed()),
        }
    } else {
        let mut settings = port_settings(call)?;
        Port::from_id(settings[0]).filter(|port| matches!(port, Port::Uart1 | Port::Uart2)).ok_or_else(no_speed)?;
        settings[8..12].copy_from_slice(&call.int("baud").to_le_bytes());
        acked(packet(0x0600, &settings))
    };
    Ok(plan.follow(new_line(call)))
}

/// Turns on the messages that fill the screen, then NMEA on or off. UBX output stays on: it carries the answers.
fn protocol(call: &Call) -> Planned {
    let (protocol, modern) = (asked_protocol(call, Protocol::Ubx), takes_valset(call)?);
    let to_nmea = protocol == Protocol::Nmea;
    let is_regular = |name: &&str| call.context.rates.iter().any(|(regular, _)| regular == name);
    let binary: &[&str] =
        if modern { &["NAV-PVT", "NAV-SAT", "NAV-DOP"] } else { &["NAV-SOL", "NAV-SVINFO", "NAV-DOP", "NAV-TIMEGPS"] };
    let wanted = if to_nmea { &["GGA", "RMC", "GSA", "GSV"] } else { binary };
    let switch = if modern {
        let (ubx_key, nmea_key) = Port::find(call)?.output_keys();
        valset(&[(ubx_key, 1), (nmea_key, to_nmea.into())])
    } else {
        let mut settings = port_settings(call)?;
        settings[14] = settings[14] & !NMEA_BIT | UBX_BIT | if to_nmea { NMEA_BIT } else { 0 };
        acked(packet(0x0600, &settings))
    };
    let mut plan = message_rates(call, wanted, 1)?.and(switch);
    let unwanted: Vec<&str> =
        OUTPUTS.iter().map(|(name, _)| *name).filter(|name| name.starts_with("NAV-")).filter(is_regular).collect();
    if to_nmea && !unwanted.is_empty() {
        plan = plan.and(message_rates(call, &unwanted, 0)?);
    }
    Ok(plan.see(Effect::Protocol(protocol)).disruptive("changes what other programs on this port will get"))
}

fn constellations(call: &Call) -> Planned {
    let is_on = |id: u8| call.chosen("systems").iter().any(|(_, code)| code.parse() == Ok(id));
    let plan = if takes_valset(call)? {
        let keys = [(0, 0x1F), (2, 0x21), (3, 0x22), (5, 0x24), (6, 0x25), (7, 0x26)];
        // A chip without NavIC refuses the whole message if its key is in it.
        let known = keys.into_iter().filter(|(id, _)| *id != 7 || is_on(7));
        valset(&known.map(|(id, key)| (0x1031_0000 + key, is_on(id).into())).collect::<Vec<_>>())
    } else {
        let blocks = [(0, 8, 16), (1, 1, 3), (2, 4, 8), (3, 8, 16), (5, 0, 3), (6, 8, 14)]
            .map(|(id, least, most)| [id, least, most, 0, 1, 0, 1, 1]);
        let mut settings =
            present(call, &poll(0x063E, "CFG-GNSS"), &[&[0, 32, 32, 6][..], blocks.as_flattened()].concat(), 12)?;
        let has = |id: &str| settings[4..].chunks_exact(8).any(|block| id.parse() == Ok(block[0]));
        if let Some((word, _)) = call.chosen("systems").iter().find(|(_, id)| !has(id)) {
            return Err(Stop::Unable(format!("this receiver does not have {word}")));
        }
        // SBAS has its own word, and IMES is no constellation.
        for block in settings[4..].chunks_exact_mut(8).filter(|block| !matches!(block[0], 1 | 4)) {
            block[4] = block[4] & !1 | u8::from(is_on(block[0]));
        }
        acked(packet(0x063E, &settings))
    };
    Ok(plan.see(chosen_systems(call)))
}
