//! Unicore's text, which looks like NMEA and is checked in other ways.
//!
//! ```text
//! $command,MODE,response: OK*5D     the XOR takes the `$` in
//! #MODE,header;fields*HH            the XOR takes the `#` in
//! #AGCA,header;fields*hhhhhhhh      a CRC-32 of what lies between `#` and `*`, as NovAtel's logs have too
//! <LOGLIST COM3 17548 ...           no check at all
//! GPGGA 0.2                         a command, with neither mark nor check
//! ```

use crc::{Algorithm, CRC_32_ISO_HDLC, Crc};

use super::{Packet, Protocol, Scan, hex, nmea};

const REPLIES: [&[u8]; 3] = [b"command,", b"devicename,", b"CONFIG,"];
const CRC_DIGITS: usize = 8;
const LIST_HEAD: &[u8] = b"<LOGLIST ";
const LONGEST_LIST_HEAD: usize = 120;

static CRC: Crc<u32> = Crc::<u32>::new(&Algorithm { init: 0, xorout: 0, ..CRC_32_ISO_HDLC });

pub fn command(words: impl Into<String>) -> Packet {
    Packet { protocol: Protocol::Nmea, raw: words.into().into_bytes() }
}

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

/// It names the port that asked. The lines after it have too little shape to be told from noise.
pub(super) fn scan_list_head(bytes: &[u8]) -> Scan {
    if !bytes.starts_with(LIST_HEAD) {
        return if LIST_HEAD.starts_with(bytes) { Scan::Short } else { Scan::No };
    }
    match bytes.iter().take(LONGEST_LIST_HEAD).position(|byte| matches!(byte, b'$' | b'#' | b'*' | ..b' ' | 0x7F..)) {
        Some(end) if matches!(bytes[end], b'\r' | b'\n') => Scan::Good(end),
        None if bytes.len() < LONGEST_LIST_HEAD => Scan::Short,
        _ => Scan::No,
    }
}

pub(super) fn scan_log(bytes: &[u8]) -> Scan {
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

/// The line with the check that is due, in place of any that it has.
#[cfg(any(fuzzing, test))]
pub fn sealed(line: &[u8]) -> Vec<u8> {
    let line = line.split(|byte| matches!(byte, b'*' | b'\r')).next().unwrap_or_default();
    let check = match line {
        [b'#', body @ ..] if nmea::address(body) != b"MODE" => format!("*{:08x}", CRC.checksum(body)),
        [b'$', body @ ..] if reply_address(body).is_none() => format!("*{:02X}", nmea::checksum(body)),
        [b'#' | b'$', ..] => format!("*{:02X}", nmea::checksum(line)),
        _ => String::new(),
    };
    [line, check.as_bytes(), b"\r\n"].concat()
}
