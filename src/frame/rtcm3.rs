//! `D3`, ten bits of length, payload, CRC-24Q. The payload opens with a 12-bit message number.

use crc::{CRC_24_LTE_A, Crc, Table};

use super::Scan;

/// LTE's CRC-24A is the same code as Qualcomm's CRC-24Q.
static CRC_24Q: Crc<u32, Table<16>> = Crc::<u32, Table<16>>::new(&CRC_24_LTE_A);

pub(super) fn scan(bytes: &[u8]) -> Scan {
    let (length, number) = match *bytes {
        [_, high @ 0..=3, low, a, b, ..] => {
            (usize::from(u16::from_be_bytes([high, low])), u16::from_be_bytes([a, b]) >> 4)
        }
        [_] | [_, 0..=3, ..] => return Scan::Short,
        _ => return Scan::No,
    };
    // One start byte is weak evidence, so the number must be an experimental, standard or proprietary one.
    if length < 2 || !matches!(number, 1..=100 | 1001..=1399 | 4001..=4095) {
        return Scan::No;
    }
    match bytes.get(..length + 6) {
        None => Scan::Short,
        Some(frame) if CRC_24Q.checksum(frame) == 0 => Scan::Good(length + 6),
        Some(_) => Scan::Bad(length + 6),
    }
}
