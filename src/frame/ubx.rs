//! `B5 62`, class, id, length, payload, two Fletcher sums; little-endian.

use super::{Packet, Protocol, Scan};

/// RXM-RAWX with every channel in use takes 8,176.
const MAX_PAYLOAD: usize = 8192;

/// Each byte enters the second sum once for every byte from it to the end. Written so, the loop vectorises, which
/// keeps a flood of false starts cheap.
fn checksum(bytes: &[u8]) -> [u8; 2] {
    let (mut first, mut second, mut weight) = (0u8, 0u8, bytes.len() as u8);
    for byte in bytes {
        first = first.wrapping_add(*byte);
        second = second.wrapping_add(byte.wrapping_mul(weight));
        weight = weight.wrapping_sub(1);
    }
    [first, second]
}

/// `message` is the class and the id, as in `0x0601`.
pub fn packet(message: u16, payload: &[u8]) -> Packet {
    let mut raw = [&[0xB5, 0x62], &message.to_be_bytes()[..], &(payload.len() as u16).to_le_bytes(), payload].concat();
    raw.extend(checksum(&raw[2..]));
    Packet { protocol: Protocol::Ubx, raw }
}

pub(super) fn scan(bytes: &[u8]) -> Scan {
    let length = match *bytes {
        [_, 0x62, _, _, low, high, ..] => usize::from(u16::from_le_bytes([low, high])),
        [_] | [_, 0x62, ..] => return Scan::Short,
        _ => return Scan::No,
    };
    if length > MAX_PAYLOAD {
        return Scan::No;
    }
    match bytes.get(length + 6..length + 8) {
        None => Scan::Short,
        Some(sums) if sums == checksum(&bytes[2..length + 6]) => Scan::Good(length + 8),
        Some(_) => Scan::Bad(length + 8),
    }
}
