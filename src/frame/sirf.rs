//! `A0 A2`, length, payload, 15-bit sum of the payload, `B0 B3`; big-endian.

use super::{Packet, Protocol, Scan};

const MAX_PAYLOAD: usize = 4096;

fn checksum(payload: &[u8]) -> [u8; 2] {
    (payload.iter().fold(0u16, |sum, byte| sum.wrapping_add(u16::from(*byte))) & 0x7FFF).to_be_bytes()
}

pub fn packet(payload: &[u8]) -> Packet {
    let length = (payload.len() as u16).to_be_bytes();
    let raw = [&[0xA0, 0xA2], &length[..], payload, &checksum(payload), &[0xB0, 0xB3]].concat();
    Packet { protocol: Protocol::Sirf, raw }
}

pub(super) fn scan(bytes: &[u8]) -> Scan {
    let length = match *bytes {
        [_] | [_, 0xA2] | [_, 0xA2, _] => return Scan::Short,
        [_, 0xA2, high, low, ..] => usize::from(u16::from_be_bytes([high, low])),
        _ => return Scan::No,
    };
    if !(1..=MAX_PAYLOAD).contains(&length) {
        return Scan::No;
    }
    match bytes.get(length + 4..length + 8) {
        None => Scan::Short,
        Some(&[high, low, 0xB0, 0xB3]) if [high, low] == checksum(&bytes[4..length + 4]) => Scan::Good(length + 8),
        Some(_) => Scan::Bad(length + 8),
    }
}
