//! `D3`, ten bits of length, payload, CRC-24Q. The payload opens with a 12-bit message number.

use crc::{CRC_24_LTE_A, Crc, Table};

use super::Scan;

/// LTE's CRC-24A is the same code as Qualcomm's CRC-24Q.
static CRC_24Q: Crc<u32, Table<16>> = Crc::<u32, Table<16>>::new(&CRC_24_LTE_A);

pub(super) fn scan(bytes: &[u8]) -> Scan {
    let length = match *bytes {
        [_, high @ 0..=3, low, ..] => usize::from(u16::from_be_bytes([high, low])),
        [_] | [_, 0..=3] => return Scan::Short,
        _ => return Scan::No,
    };
    match bytes.get(..length + 6) {
        None => Scan::Short,
        Some(frame) if CRC_24Q.checksum(frame) == 0 => Scan::Good(length + 6),
        // One start byte is weak evidence of a damaged frame, so its number must be an assigned one.
        Some(frame) if matches!(number(frame), Some(1..=100 | 1001..=1399 | 4001..=4095)) => Scan::Bad(length + 6),
        Some(_) => Scan::No,
    }
}

/// The payload is of 1023 bytes at most.
#[cfg(any(test, fuzzing))]
pub fn packet(payload: &[u8]) -> super::Packet {
    let mut raw = [&[0xD3][..], &(payload.len() as u16).to_be_bytes(), payload].concat();
    raw.extend(&CRC_24Q.checksum(&raw).to_be_bytes()[1..]);
    super::Packet { protocol: super::Protocol::Rtcm3, raw }
}

/// Nothing for the empty frames that casters send to keep a connection open.
pub(super) fn number(frame: &[u8]) -> Option<u16> {
    match *frame {
        [_, 0, 0 | 1, ..] => None,
        [_, _, _, high, low, ..] => Some(u16::from_be_bytes([high, low]) >> 4),
        _ => None,
    }
}
