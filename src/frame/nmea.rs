//! `$ADDRESS,field,field*HH`: the checksum is the XOR of everything between `$` and `*`.

use super::{Packet, Protocol, Scan, hex, unicore};

/// Far above the standard's 82: a SiRFstarV file header takes some 1,800.
pub const MAX_LEN: usize = 4096;

pub(super) fn checksum(body: &[u8]) -> u8 {
    body.iter().fold(0, |sum, byte| sum ^ byte)
}

/// The length of a standard sentence that has a right checksum and nothing unusual, as nearly all have. It takes
/// eight bytes at a time, up to the first that is below a comma: all that can end a sentence is.
#[inline]
fn plain_length(window: &[u8]) -> Option<usize> {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    let [b'A'..=b'Z', b'A'..=b'Z', b'A'..=b'Z', b'A'..=b'Z', ..] = window else { return None };
    let mut lanes = 0;
    for (index, word) in window.as_chunks().0.iter().enumerate() {
        let word = u64::from_le_bytes(*word);
        let below_comma = word.wrapping_sub(ONES * u64::from(b',')) & !word & (ONES << 7);
        if below_comma == 0 {
            lanes ^= word;
            continue;
        }
        let bytes_before = below_comma.trailing_zeros() / 8;
        lanes ^= word & !(u64::MAX << (bytes_before * 8));
        let halves = (lanes ^ lanes >> 32) as u32;
        let quarters = (halves ^ halves >> 16) as u16;
        let end = index * 8 + bytes_before as usize;
        let [b'*', high, low] = *window.get(end..)?.first_chunk()? else { return None };
        return (hex::byte(high, low)? == (quarters ^ quarters >> 8) as u8).then_some(end + 4);
    }
    None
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

fn window(bytes: &[u8]) -> &[u8] {
    &bytes[1..bytes.len().min(MAX_LEN)]
}

#[inline]
pub(super) fn scan(bytes: &[u8]) -> Scan {
    match plain_length(window(bytes)) {
        Some(length) => Scan::Good(length),
        None => scan_any(bytes),
    }
}

fn scan_any(bytes: &[u8]) -> Scan {
    let window = window(bytes);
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_short_way_agrees_with_the_long_one_whatever_byte_is_wrong() {
        for padding in 0..8 {
            let whole = [&sentence(format!("GPGSV,1,1,00{}", ",".repeat(padding))).raw[..], b"\r\n$GPGGA,"].concat();
            assert_eq!(plain_length(window(&whole)), Some(16 + padding));
            for (place, byte) in (1..whole.len()).flat_map(|place| (0..=u8::MAX).map(move |byte| (place, byte))) {
                let mut bytes = whole.clone();
                bytes[place] = byte;
                assert_eq!(scan(&bytes), scan_any(&bytes), "{}", bytes.escape_ascii());
            }
        }
    }
}
