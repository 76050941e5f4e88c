//! What the look of a sentence without a checksum tells: whether it is whole, and whether it is only quoted.

use std::ops::RangeInclusive;

use super::{hex, nmea};

/// The layout of a sentence that holds a position. The address is field 0.
struct Layout {
    fields: RangeInclusive<usize>,
    latitude: usize,
}

fn layout(body: &[u8]) -> Option<Layout> {
    let (fields, latitude) = match body.get(2..6)? {
        // A SiRF TriG adds an empty field.
        b"GGA," => (12..=15, 2),
        b"RMC," => (11..=13, 3),
        b"GNS," => (12..=13, 2),
        b"GLL," => (4..=7, 1),
        _ if body.starts_with(b"PUBX,00,") => (20..=20, 3),
        _ => return None,
    };
    Some(Layout { fields, latitude })
}

/// It tells of the fix or the sky, so it will come again.
pub fn is_routine(sentence: &[u8]) -> bool {
    layout(&sentence[1..]).is_some() || matches!(sentence.get(3..7), Some(b"GSA," | b"GSV," | b"VTG," | b"ZDA,"))
}

/// Nothing shows that it has lost a part. A lost `*` leaves the digits of the checksum in the last field.
pub fn looks_whole(sentence: &[u8]) -> bool {
    let body = &sentence[1..];
    let Some(layout) = layout(body) else { return !ends_in_its_checksum(body) };
    let fields = || body.split(|byte| *byte == b',');
    let has_digits = |index: usize, count: usize| {
        let field = fields().nth(index).unwrap_or_default();
        field.is_empty() || field.iter().take_while(|byte| byte.is_ascii_digit()).count() == count
    };
    // A mode letter, or a station's number.
    let ends_well = matches!(fields().next_back(), Some([] | [b'0' | b'A'..=b'Z'] | [_, _, _, b'0'..=b'9']));
    ends_well
        && layout.fields.contains(&(fields().count() - 1))
        && has_digits(layout.latitude, 4)
        && has_digits(layout.latitude + 2, 5)
}

fn ends_in_its_checksum(body: &[u8]) -> bool {
    let [rest @ .., high, low] = body else { return false };
    hex::byte(*high, *low) == Some(nmea::checksum(rest))
}

/// Whether a sentence after this start of a line is part of a comment, or of the text column of a hex dump.
pub fn is_quoted_by(line_start: &[u8]) -> bool {
    line_start.starts_with(b"#") || hex::is_dump_row(line_start)
}
