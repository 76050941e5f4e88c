//! How a u-blox is set: by the older CFG messages up to generation 8, by CFG-VALSET from 9 on.

use super::{FROM_9, generation, version_lines};
use crate::frame::{Packet, Protocol, ubx::packet};
use crate::protocol;
use crate::protocol::command::{Call, Mode, Stop};
use crate::protocol::plan::{Expect, Plan, Query, Reply};

pub fn poll(id: u16, reply: &'static str) -> Query {
    Query::new(packet(id, &[]), reply)
}

pub fn version() -> Query {
    poll(0x0A04, "MON-VER")
}

/// Polled without a port, it tells of the port that asks.
pub fn this_port() -> Query {
    poll(0x0600, "CFG-PRT")
}

pub fn takes_valset(call: &Call) -> Result<bool, Stop> {
    if !call.context.generation_unknown {
        return Ok(call.context.family == &FROM_9);
    }
    let version = call.context.try_ask(&version())?.and_then(|reply| protocol::fields(&reply.frame()));
    Ok(version
        .is_some_and(|version| version_lines(&version).filter_map(|line| generation(&line)).last() == Some(&FROM_9)))
}

#[derive(Clone, Copy, PartialEq)]
pub enum Port {
    I2c,
    Uart1,
    Uart2,
    Usb,
    Spi,
}

impl Port {
    pub fn from_id(id: u8) -> Option<Self> {
        [Self::I2c, Self::Uart1, Self::Uart2, Self::Usb, Self::Spi].get(usize::from(id)).copied()
    }

    /// The port that we are on. Generation 10 may not answer, and then has only UART1.
    pub fn find(call: &Call) -> Result<Self, Stop> {
        let told =
            call.context.try_ask(&this_port())?.and_then(|reply| Self::from_id(*reply.frame().payload().first()?));
        Ok(told.unwrap_or(if call.context.native_usb { Self::Usb } else { Self::Uart1 }))
    }

    /// The key of a message's rate on this port, from its key on UART1.
    pub fn rate_key(self, on_uart1: u32) -> u32 {
        on_uart1 - 1 + self as u32
    }

    /// The keys that turn UBX and NMEA output on.
    pub fn output_keys(self) -> (u32, u32) {
        let group = 0x1072_0000 + 0x2_0000 * self as u32;
        (group + 1, group + 2)
    }
}

pub fn acknowledgement(command: &Packet) -> Expect {
    let id = command.frame().number().map(u16::to_be_bytes);
    Expect::new("ACK-ACK", move |frame| {
        let is_ours = frame.protocol == Protocol::Ubx && frame.valid && id.is_some_and(|id| frame.payload() == id);
        match frame.number().filter(|_| is_ours)? {
            0x0501 => Some(Reply::Acknowledged),
            0x0500 => Some(Reply::Refused("it sent ACK-NAK".into())),
            _ => None,
        }
    })
}

/// Other proof must follow.
pub fn acked(packet: Packet) -> Plan {
    Plan::send(packet.clone()).acked(acknowledgement(&packet))
}

fn value_bytes(key: u32, value: u32) -> Vec<u8> {
    let size = match key >> 28 {
        3 => 2,
        4 => 4,
        _ => 1,
    };
    value.to_le_bytes()[..size].to_vec()
}

fn pairs(values: &[(u32, u32)]) -> Vec<u8> {
    values.iter().flat_map(|(key, value)| [key.to_le_bytes().to_vec(), value_bytes(*key, *value)].concat()).collect()
}

/// Sets values in RAM.
pub fn valset(values: &[(u32, u32)]) -> Plan {
    acked(packet(0x068A, &[vec![0, 1, 0, 0], pairs(values)].concat()))
}

/// Sets one value in RAM, and reads it back.
pub fn valset_and_read(key: u32, value: u32) -> Plan {
    let query = Query::new(packet(0x068B, &[[0; 4], key.to_le_bytes()].concat()), "CFG-VALGET");
    let wanted = crate::frame::hex::encode(&pairs(&[(key, value)]));
    let same = query.judged(move |reply| match reply.text("values") == wanted {
        true => Reply::Holds("read back".into()),
        false => Reply::Differs("it reads back another value".into()),
    });
    valset(&[(key, value)]).check(&query, same)
}

/// The present payload of an older CFG message, to change and send back; `usual` where no receiver can be asked.
pub fn present(call: &Call, query: &Query, usual: &[u8], least: usize) -> Result<Vec<u8>, Stop> {
    match call.context.ask(query)?.map(|reply| reply.frame().payload().to_vec()) {
        Some(payload) if payload.len() >= least => Ok(payload),
        Some(_) if call.context.mode == Mode::Live => {
            Err(Stop::Unable(format!("the receiver's {} is too short to use", query.reply)))
        }
        _ => Ok(usual.to_vec()),
    }
}
