//! Unicore's text, which looks like NMEA and is checked in other ways.
//!
//! ```text
//! $command,MODE,response: OK*5D     the XOR takes the `$` in
//! #MODE,header;fields*HH            the XOR takes the `#` in
//! #AGCA,header;fields*hhhhhhhh      a CRC-32 of what lies between `#` and `*`, as NovAtel's logs have too
//! ```

use crc::{Algorithm, CRC_32_ISO_HDLC, Crc};

use super::{Scan, hex, nmea};

const REPLIES: [&[u8]; 3] = [b"command,", b"devicename,", b"CONFIG,"];
const CRC_DIGITS: usize = 8;

static CRC: Crc<u32> = Crc::<u32>::new(&Algorithm { init: 0, xorout: 0, ..CRC_32_ISO_HDLC });

/// The length of the address, if the body is one of its replies.
pub fn reply_address(body: &[u8]) -> Option<usize> {
    REPLIES.iter().find(|start| body.starts_with(start)).map(|start| start.len() - 1)
}

pub fn may_become_reply(body: &[u8]) -> bool {
    REPLIES.iter().any(|start| start.starts_with(body))
}

/// How many bytes the `*` and the check take at the end of a log.
pub fn log_tail(raw: &[u8]) -> usize {
    1 + if nmea::has_checksum(raw) { 2 } else { CRC_DIGITS }
}

pub fn scan_log(bytes: &[u8]) -> Scan {
    let window = &bytes[1..bytes.len().min(nmea::MAX_LEN)];
    let short = if bytes.len() < nmea::MAX_LEN { Scan::Short } else { Scan::No };
    let name = nmea::address(window);
    match window.get(name.len()) {
        None => return short,
        Some(b',') if name.len() >= 3 => {}
        Some(_) => return Scan::No,
    }
    let Some(end) = window.iter().position(|byte| matches!(byte, b'*' | b'$' | b'#' | ..b' ' | 0x7F..)) else {
        return short;
    };
    let body = &window[..end];
    // Comments in logs begin with `#` too.
    if window[end] != b'*' || !body.contains(&b';') {
        return Scan::No;
    }
    let (digits, due) = match name {
        b"MODE" => (2, u32::from(nmea::checksum(body) ^ b'#')),
        _ => (CRC_DIGITS, CRC.checksum(body)),
    };
    let told = window[end + 1..].iter().take(digits).map_while(|byte| hex::digit(*byte));
    let (count, sum) = told.fold((0, 0), |(count, sum), digit| (count + 1, sum << 4 | u32::from(digit)));
    let length = end + 2 + count;
    match count == digits {
        true if sum == due => Scan::Good(length),
        true => Scan::Bad(length),
        false if end + 1 + count == window.len() => short,
        false => Scan::No,
    }
}
