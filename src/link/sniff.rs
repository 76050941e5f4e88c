//! Says what a file seems to be, when it holds nothing to decode.

use super::Transcoder;
use crate::frame::{Framer, Protocol, hex};

fn plain(head: &[u8]) -> Vec<u8> {
    let mut plain = Vec::new();
    Transcoder::default().convert(head, &mut plain);
    plain
}

/// How many frames are sound, and how many sentences are not.
fn count_frames(bytes: &[u8]) -> (usize, usize) {
    let (mut framer, mut counts) = (Framer::default(), (0, 0));
    framer.push(bytes);
    framer.end();
    while let Some(frame) = framer.pop() {
        counts.0 += usize::from(frame.valid);
        counts.1 += usize::from(!frame.valid && frame.protocol == Protocol::Nmea);
    }
    counts
}

pub fn has_frames(head: &[u8]) -> bool {
    count_frames(&plain(head)).0 > 0
}

/// `head` is the start of the file.
pub fn complaint(name: &str, head: &[u8]) -> String {
    let bytes = plain(head);
    let text = String::from_utf8_lossy(&bytes[..bytes.len().min(4096)]);
    let (text, starts) = (text.trim_start(), |magic: &[u8]| head.starts_with(magic));
    let is_text =
        text.chars().filter(|c| *c == '\u{FFFD}' || c.is_control() && !c.is_whitespace()).count() * 20 <= text.len();
    let seems = match () {
        _ if head.trim_ascii().is_empty() => "is empty",
        _ if starts(b"\x1F\x8B") => {
            "seems to be compressed with gzip; unpack it first, as in `zcat FILE | satwatch decode -`"
        }
        _ if starts(b"PK\x03\x04") => "seems to be a zip archive; unpack it first",
        _ if starts(b"BZh") || starts(b"\xFD7zXZ") || starts(b"\x28\xB5\x2F\xFD") => {
            "seems to be compressed; unpack it first"
        }
        _ if starts(b"%PDF") => "seems to be a PDF document",
        _ if starts(b"\x89PNG") || starts(b"\xFF\xD8\xFF") => "seems to be an image",
        _ if text.contains("<gpx") => "seems to be a GPX track; GPSBabel converts those to NMEA",
        _ if text.contains("<kml") => "seems to be a KML track; GPSBabel converts those to NMEA",
        _ if text.starts_with('<') => "seems to be XML or HTML",
        _ if text.contains("\"class\":") => {
            "seems to be gpsd's JSON; record the receiver's own bytes with `gpspipe -R`"
        }
        _ if text.starts_with('{') || text.starts_with("[{") => "seems to be JSON",
        _ if text.contains("RINEX VERSION") => "seems to be RINEX, which holds measurements and no fixes",
        _ if count_frames(&bytes).1 > 0 => "has sentences, but each fails its checksum; was it edited?",
        _ if text.lines().next().and_then(hex::decode).is_some_and(|line| line.len() > 3) => {
            "seems to be a hex dump; `xxd -r -p` turns it into bytes"
        }
        _ if is_text && text.lines().take(2).all(|line| line.contains([',', ';'])) => {
            "seems to be a table of text, such as CSV"
        }
        _ if is_text => "seems to be plain text",
        _ => "seems to be binary: another protocol, or a recording made at the wrong speed",
    };
    format!("{name} holds no NMEA, SiRF or UBX messages: it {seems}")
}
