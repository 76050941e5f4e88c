//! `B5 62`, class, id, length, payload, two Fletcher sums; little-endian.

use super::{Packet, Protocol, Scan};

/// RXM-RAWX with every channel in use takes 8,176.
const MAX_PAYLOAD: usize = 8192;

/// Adds eight pairs of bytes at once, each wrapping by itself.
fn add_lanes(one: u64, other: u64) -> u64 {
    const LOW_BITS: u64 = 0x7F7F_7F7F_7F7F_7F7F;
    ((one & LOW_BITS) + (other & LOW_BITS)) ^ ((one ^ other) & !LOW_BITS)
}

/// Each byte enters the second sum once for every byte from it to the end. Summing eight at a time keeps a flood of
/// false starts cheap.
fn checksum(bytes: &[u8]) -> [u8; 2] {
    let (words, rest) = bytes.as_chunks();
    let (sums, earlier) = words
        .iter()
        .fold((0, 0), |(sums, earlier), word| (add_lanes(sums, u64::from_le_bytes(*word)), add_lanes(earlier, sums)));
    let (mut first, mut second) = (0u8, earlier.to_le_bytes().into_iter().fold(0, u8::wrapping_add).wrapping_mul(8));
    for byte in sums.to_le_bytes().iter().chain(rest) {
        first = first.wrapping_add(*byte);
        second = second.wrapping_add(first);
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
