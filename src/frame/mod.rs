//! Bytes to checked frames, and back.

mod bare;
mod checksums;
mod framer;
pub mod hex;
mod hex_dump;
pub mod line;
pub mod nmea;
pub mod rtcm3;
pub mod sirf;
mod transcoder;
pub mod ubx;
pub mod unicore;

use std::borrow::Cow;

pub use framer::Framer;
pub use transcoder::Transcoder;

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Protocol {
    /// With the text of makers who imitate it.
    Nmea,
    Sirf,
    Ubx,
    Rtcm3,
    /// Bytes between frames.
    Junk,
}

impl Protocol {
    pub fn name(self) -> &'static str {
        match self {
            Self::Nmea => "nmea",
            Self::Sirf => "sirf",
            Self::Ubx => "ubx",
            Self::Rtcm3 => "rtcm3",
            Self::Junk => "junk",
        }
    }
}

/// One message as it came, a sentence without its line end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Frame<'a> {
    pub protocol: Protocol,
    /// The checksum holds, or the sentence has none by the habit of its stream. Junk is never valid.
    pub valid: bool,
    pub raw: &'a [u8],
}

impl<'a> Frame<'a> {
    /// What lies between the header and the checksum. For a sentence, that includes its address.
    pub fn payload(&self) -> &'a [u8] {
        let between = |head: usize, tail: usize| self.raw.get(head..self.raw.len().saturating_sub(tail)).unwrap_or(&[]);
        match self.protocol {
            Protocol::Nmea if self.raw.starts_with(b"#") => between(1, unicore::log_tail(self.raw)),
            Protocol::Nmea if self.is_plain_command() => self.raw,
            Protocol::Nmea => between(1, if nmea::has_checksum(self.raw) { 3 } else { 0 }),
            Protocol::Sirf => between(4, 4),
            Protocol::Ubx => between(6, 2),
            Protocol::Rtcm3 => between(3, 3),
            Protocol::Junk => self.raw,
        }
    }

    /// Text without a mark before it, which only goes to a receiver.
    pub fn is_plain_command(&self) -> bool {
        self.protocol == Protocol::Nmea && !matches!(self.raw, [b'$' | b'!' | b'#' | b'<', ..])
    }

    /// The UBX class and id, the SiRF message id, or the RTCM message number.
    pub fn number(&self) -> Option<u16> {
        match (self.protocol, self.raw) {
            (Protocol::Ubx, [_, _, class, id, ..]) => Some(u16::from_be_bytes([*class, *id])),
            (Protocol::Sirf, [_, _, _, _, id, ..]) => Some(u16::from(*id)),
            (Protocol::Rtcm3, raw) => rtcm3::number(raw),
            _ => None,
        }
    }

    /// A sentence as text, anything else as hex.
    pub fn text(&self) -> Cow<'a, str> {
        match self.protocol {
            Protocol::Nmea => String::from_utf8_lossy(self.raw),
            _ => hex::encode(self.raw).into(),
        }
    }

    /// Bytes on the line, with a sentence's CR LF.
    pub fn wire_len(&self) -> usize {
        self.raw.len() + if self.protocol == Protocol::Nmea { 2 } else { 0 }
    }

    pub fn to_packet(self) -> Packet {
        Packet { protocol: self.protocol, raw: self.raw.to_vec() }
    }
}

/// A sound frame that owns its bytes: one to send, or one kept for later.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Packet {
    pub protocol: Protocol,
    pub raw: Vec<u8>,
}

impl Packet {
    /// Bytes that go out as they are.
    pub fn bytes(raw: impl Into<Vec<u8>>) -> Self {
        Self { protocol: Protocol::Junk, raw: raw.into() }
    }

    pub fn frame(&self) -> Frame<'_> {
        Frame { protocol: self.protocol, valid: true, raw: &self.raw }
    }

    pub fn wire(&self) -> Vec<u8> {
        let end: &[u8] = if self.protocol == Protocol::Nmea { b"\r\n" } else { b"" };
        // Nothing else marks its start, so whatever came before must be ended first.
        let start = if self.frame().is_plain_command() { end } else { b"" };
        [start, &self.raw, end].concat()
    }
}

/// What a protocol makes of the bytes at a possible start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Scan {
    No,
    /// More bytes must come before anything can be said.
    Short,
    Good(usize),
    /// A sentence that ends its line without a checksum.
    Unchecked(usize),
    /// Shaped like a frame of this length, but the checksum fails.
    Bad(usize),
}
