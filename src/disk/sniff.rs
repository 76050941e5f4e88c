//! Says what a file seems to be, when it holds nothing to decode. A magic number decides, or else the bulk of the file:
//! a header or a stray line does not.

use crate::frame::Transcoder;
use crate::frame::{Framer, Protocol, hex};

const OTHER_PROTOCOL: &str = "seems to be binary: another protocol, or a recording made at the wrong speed";

pub fn has_frames(head: &[u8]) -> bool {
    let (mut framer, mut plain) = (Framer::default(), Vec::new());
    Transcoder::default().convert(head, &mut plain);
    framer.push(&plain);
    framer.end();
    std::iter::from_fn(|| framer.pop().map(|frame| frame.valid)).any(|valid| valid)
}

/// `head` is the start of the file.
pub fn complaint(name: &str, head: &[u8]) -> String {
    let mut plain = Vec::new();
    Transcoder::for_text().convert(head, &mut plain);
    let seems = by_magic(head).unwrap_or_else(|| by_bulk(without_comments(&plain)));
    format!("{name} holds no NMEA, SiRF or UBX messages: it {seems}")
}

fn by_magic(head: &[u8]) -> Option<&'static str> {
    Some(match head.trim_ascii() {
        [] => "is empty",
        [0x1F, 0x8B, ..] => "seems to be compressed with gzip twice, or damaged; unpack it first",
        [b'P', b'K', 3, 4, ..] => "seems to be a zip archive; unpack it first",
        [b'B', b'Z', b'h', ..] | [0xFD, b'7', b'z', b'X', b'Z', ..] | [0x28, 0xB5, 0x2F, 0xFD, ..] => {
            "seems to be compressed; unpack it first"
        }
        [b'%', b'P', b'D', b'F', ..] => "seems to be a PDF document",
        [0x89, b'P', b'N', b'G', ..] | [0xFF, 0xD8, 0xFF, ..] => "seems to be an image",
        _ => return None,
    })
}

/// What follows the opening lines of comment, unless nothing does.
fn without_comments(bytes: &[u8]) -> &[u8] {
    let lines = bytes.split_inclusive(|byte| *byte == b'\n');
    let header = lines.take_while(|line| line.starts_with(b"#") || line.trim_ascii().is_empty());
    Some(&bytes[header.map(<[u8]>::len).sum()..]).filter(|rest| !rest.is_empty()).unwrap_or(bytes)
}

fn by_bulk(bytes: &[u8]) -> &'static str {
    let text = String::from_utf8_lossy(bytes);
    let text = text.trim();
    if !is_text(text) {
        return OTHER_PROTOCOL;
    }
    let mostly = |fits: fn(&str) -> bool| {
        let lines = text.split(['\r', '\n']).map(str::trim).filter(|line| !line.is_empty());
        lines.clone().filter(|line| fits(line)).map(str::len).sum::<usize>() * 2 > lines.map(str::len).sum()
    };
    let is_markup = text.starts_with("<?xml") || mostly(|line| line.starts_with('<') && line.contains("</"));
    match () {
        _ if text.starts_with('<') && text.contains("<gpx") => {
            "seems to be a GPX track; GPSBabel converts those to NMEA"
        }
        _ if text.starts_with('<') && text.contains("<kml") => {
            "seems to be a KML track; GPSBabel converts those to NMEA"
        }
        _ if is_markup || text.starts_with('<') && text.to_lowercase().contains("<html") => "seems to be XML or HTML",
        _ if mostly(|line| line.contains("{\"class\":")) => {
            "seems to be gpsd's JSON; record the receiver's own bytes with `gpspipe -R`"
        }
        _ if text.starts_with(['{', '[']) && mostly(|line| line.contains("\":")) => "seems to be JSON",
        _ if text.contains("RINEX VERSION") => "seems to be RINEX, which holds measurements and no fixes",
        _ if mostly(is_dump_row) => {
            "seems to be a hex dump, but shows no message that can be read; record the receiver's own bytes, or dump \
            them with `xxd`"
        }
        _ if mostly(is_bad_sentence) => "has sentences, but each fails its checksum; was it edited?",
        _ if mostly(|line| line.contains([',', ';']) && !line.contains(", ")) => {
            "seems to be a table of text, such as CSV"
        }
        _ => "seems to be plain text",
    }
}

fn is_text(text: &str) -> bool {
    let odd = text.chars().filter(|c| *c == '\u{FFFD}' || c.is_control() && !c.is_whitespace()).count();
    // RTCM 2 packs six bits into each byte from `@` on, so it looks like letters without spaces or digits.
    let is_packed =
        text.len() > 100 && text.bytes().filter(|byte| (b' '..b'@').contains(byte)).count() * 50 < text.len();
    odd * 20 <= text.len() && !is_packed
}

fn is_dump_row(line: &str) -> bool {
    hex::is_dump_row(line.as_bytes()) || hex::decode(line).is_some_and(|bytes| bytes.len() >= 8)
}

fn is_bad_sentence(line: &str) -> bool {
    let mut framer = Framer::default();
    framer.push(line.as_bytes());
    framer.end();
    std::iter::from_fn(|| framer.pop().map(|frame| frame.protocol)).any(|protocol| protocol == Protocol::Nmea)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Bytes without a pattern, from `first` on.
    fn noise(first: u8, span: u32) -> Vec<u8> {
        (0..3000u32).map(|at| first + ((at.wrapping_mul(2_654_435_761) >> 13) % span) as u8).collect()
    }

    #[test]
    fn a_binary_log_is_not_judged_by_its_header_or_its_first_byte() {
        let header = "# Sent in with this report:\n# {\"class\":\"DEVICE\",\"path\":\"/dev/ttyS0\"}\n".repeat(90);
        for file in [
            [header.as_bytes(), &noise(0, 256)].concat(),
            [b"{\"class\":\"VERSION\"}\n", &noise(0, 256)[..]].concat(),
            [b"$BIN1\x34\0\x07*3A", &noise(0, 256)[..]].concat(),
            [b"<", &noise(0, 256)[..]].concat(),
            [b"<", &noise(0x40, 63)[..]].concat(),
        ] {
            assert!(complaint("log", &file).ends_with(OTHER_PROTOCOL), "{}", complaint("log", &file));
        }
    }

    #[test]
    fn text_is_named_for_what_most_of_it_is() {
        let prose = "The quick brown fox, who jumps over the lazy dog\n".repeat(5);
        for (file, seems) in [
            ("{\"class\":\"TPV\",\"mode\":3}\n".repeat(3), "gpsd's JSON"),
            (format!("{{\"class\":\"TPV\"}}\n{prose}"), "plain text"),
            ("[\n {\n  \"lat\": 51.5,\n  \"lon\": 0.1\n }\n]".into(), "be JSON"),
            ("<!DOCTYPE html>\n<HTML>\n".into(), "HTML"),
            (format!("<LOGLIST COM3\n{prose}"), "plain text"),
            ("$GPGLL,5130.1,N,00007.6,W*00\r\n".repeat(3), "edited"),
            (format!("$GPGLL,1*00\n{prose}"), "plain text"),
            ("0000000 4724 4750 4147 312c 3030 3030 2e30 3030\n".repeat(3), "hex dump"),
            ("time;lat;lon\n1;51.5;0.1\n".into(), "CSV"),
        ] {
            assert!(complaint("log", file.as_bytes()).contains(seems), "{}", complaint("log", file.as_bytes()));
        }
    }
}
