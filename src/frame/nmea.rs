//! `$ADDRESS,field,field*HH`: the checksum is the XOR of everything between `$` and `*`.

use super::{Packet, Protocol, Scan, hex, unicore};

/// Far above the standard's 82: a SiRFstarV file header takes some 1,800.
pub const MAX_LEN: usize = 4096;

pub(super) fn checksum(body: &[u8]) -> u8 {
    let (words, rest) = body.as_chunks();
    let lanes = words.iter().fold(0, |sum, word| sum ^ u64::from_ne_bytes(*word));
    let halves = (lanes ^ lanes >> 32) as u32;
    let quarters = (halves ^ halves >> 16) as u16;
    rest.iter().fold((quarters ^ quarters >> 8) as u8, |sum, byte| sum ^ byte)
}

pub fn sentence(body: impl AsRef<str>) -> Packet {
    let body = body.as_ref();
    Packet { protocol: Protocol::Nmea, raw: format!("${body}*{:02X}", checksum(body.as_bytes())).into_bytes() }
}

pub fn has_checksum(raw: &[u8]) -> bool {
    matches!(raw, [.., b'*', _, _])
}

/// The address that opens a sentence's body, such as `GPGGA` or `PSRF195`.
#[inline]
pub fn address(body: &[u8]) -> &[u8] {
    match body.iter().take_while(|byte| byte.is_ascii_uppercase() || byte.is_ascii_digit()).count() {
        0 => &body[..unicore::reply_address(body).unwrap_or(0)],
        length => &body[..length],
    }
}

pub(super) fn is_text(bytes: &[u8]) -> bool {
    bytes.iter().all(|byte| (b' '..=b'~').contains(byte))
}

pub(super) fn scan(bytes: &[u8]) -> Scan {
    let window = &bytes[1..bytes.len().min(MAX_LEN)];
    let short = if bytes.len() < MAX_LEN { Scan::Short } else { Scan::No };
    let named = address(window).len();
    // CDTop's `$PCD` is the one address of three letters.
    if named < 4 && !window.starts_with(b"PCD,") {
        return if named == window.len() || unicore::may_become_reply(window) { short } else { Scan::No };
    }
    let Some(mut end) = memchr::memchr3(b'*', b'$', b'\n', window).or_else(|| memchr::memchr(b'\r', window)) else {
        return short;
    };
    end = memchr::memchr(b'\r', &window[..end]).unwrap_or(end);
    let body = &window[..end];
    match window[end..] {
        [b'*', high, low, ..] => match hex::byte(high, low).map(|told| told ^ checksum(body)) {
            Some(0) => Scan::Good(end + 4),
            Some(b'$') if unicore::reply_address(body).is_some() => Scan::Good(end + 4),
            Some(_) => Scan::Bad(end + 4),
            None => Scan::Bad(end + 2),
        },
        [b'*', ..] => short,
        [b'\r' | b'\n', ..] if bytes[0] == b'$' && body.get(named) == Some(&b',') && is_text(body) => {
            Scan::Unchecked(end + 1)
        }
        _ => Scan::No,
    }
}
