//! The simulators' own reading of commands. What fails its checksum is ignored, as on a real receiver.

use std::str::FromStr;

use super::rtcm::Heard;

const MAX_COMMAND: usize = 5000;

pub enum Input {
    Sentence(Sentence),
    /// A whole line of text without a `$`.
    Words(String),
    Sirf(Vec<u8>),
    /// Class, id and payload.
    Ubx(u8, u8, Vec<u8>),
    /// The id and the data.
    Binr(Vec<u8>),
    /// Corrections, which the chip has taken by the time that a dialect sees them.
    Rtcm(Heard),
}

pub struct Sentence {
    /// The address is the first.
    pub fields: Vec<String>,
    /// From the `$` to the checksum.
    pub length: usize,
}

impl Sentence {
    pub fn text(&self, index: usize) -> &str {
        self.fields.get(index).map_or("", String::as_str)
    }

    pub fn get<T: FromStr>(&self, index: usize) -> Option<T> {
        self.text(index).parse().ok()
    }

    /// The number after this prefix in its address.
    pub fn id(&self, prefix: &str) -> Option<u32> {
        self.text(0).strip_prefix(prefix)?.parse().ok()
    }

    /// Whom it asks, if it is the standard query.
    pub fn queried_talker(&self) -> Option<&str> {
        self.text(0).strip_suffix('Q').filter(|talkers| talkers.len() == 4 && !talkers.starts_with('P'))?.get(2..)
    }

    pub fn hex(&self, index: usize) -> Option<u32> {
        u32::from_str_radix(self.text(index), 16).ok()
    }
}

#[derive(Default)]
pub struct Parser {
    held: Vec<u8>,
    /// What came since the last line end spoils a line of words.
    is_within_a_line: bool,
}

/// How long the command at the start is, and what it says if it is sound; nothing while it is unfinished.
fn next(bytes: &[u8]) -> Option<(usize, Option<Input>)> {
    Some(match bytes {
        [b'$', ..] => {
            let end = bytes.iter().skip(1).position(|byte| !(b' '..=b'~').contains(byte) || *byte == b'$')? + 1;
            if bytes[end] == b'\r' {
                bytes.get(end + 1)?;
            }
            let line = std::str::from_utf8(&bytes[1..end]).ok().filter(|_| bytes[end..].starts_with(b"\r\n"));
            let is_sound =
                |(body, sum): &(&str, &str)| *sum == format!("{:02X}", body.bytes().fold(0, |sum, byte| sum ^ byte));
            let sound = line.and_then(|line| line.rsplit_once('*')).filter(is_sound);
            (
                end,
                sound.map(|(body, _)| {
                    Input::Sentence(Sentence { fields: body.split(',').map(String::from).collect(), length: end })
                }),
            )
        }
        [b'A'..=b'Z' | b'a'..=b'z', ..] => {
            let end = bytes.iter().position(|byte| !(b' '..=b'~').contains(byte) || *byte == b'$')?;
            let is_whole = matches!(bytes[end], b'\r' | b'\n');
            (end, is_whole.then(|| Input::Words(String::from_utf8_lossy(&bytes[..end]).into())))
        }
        [0xA0, 0xA2, high @ 0..=3, low, rest @ ..] => {
            let length = usize::from(*high) * 256 + usize::from(*low);
            let (payload, tail) = (rest.get(..length)?, rest.get(length..length + 4)?);
            let sum = payload.iter().map(|byte| u32::from(*byte)).sum::<u32>() % 32768;
            (length + 8, (tail == [(sum / 256) as u8, sum as u8, 0xB0, 0xB3]).then(|| Input::Sirf(payload.into())))
        }
        [0xB5, 0x62, class, id, low, high @ 0..=3, ..] => {
            let end = 6 + usize::from(*high) * 256 + usize::from(*low);
            let is_sound = bytes.get(end..end + 2)? == fletcher(&bytes[2..end]);
            (end + 2, is_sound.then(|| Input::Ubx(*class, *id, bytes[6..end].into())))
        }
        [0x10, 0x0B, ..] => {
            let end = bytes.windows(2).position(|pair| pair == [0x10, 0x03])?;
            (end + 2, Some(Input::Binr(bytes[1..end].into())))
        }
        [0xD3, high @ 0..=3, low, ..] => {
            let end = 6 + usize::from(*high) * 256 + usize::from(*low);
            (end, Heard::of(bytes.get(..end)?).map(Input::Rtcm))
        }
        [] | [0x10 | 0xD3] | [0xD3, 0..=3] => return None,
        [0xA0 | 0xB5, ..] if bytes.len() < 6 => return None,
        _ => (1, None),
    })
}

pub fn fletcher(bytes: &[u8]) -> [u8; 2] {
    bytes.iter().fold([0u8; 2], |[a, b], byte| [a.wrapping_add(*byte), b.wrapping_add(a).wrapping_add(*byte)])
}

impl Parser {
    pub fn push(&mut self, bytes: &[u8]) -> Vec<Input> {
        self.held.extend(bytes);
        let (mut inputs, mut start) = (Vec::new(), 0);
        while let Some((length, input)) = next(&self.held[start..]) {
            start += length;
            let is_spoilt = std::mem::replace(&mut self.is_within_a_line, self.held[start - 1] != b'\n');
            inputs.extend(input.filter(|input| !(is_spoilt && matches!(input, Input::Words(_)))));
        }
        self.held.drain(..if self.held.len() - start > MAX_COMMAND { self.held.len() } else { start });
        inputs
    }
}

/// Builds a binary payload.
#[derive(Default)]
pub struct Bytes {
    pub bytes: Vec<u8>,
    pub little_endian: bool,
}

impl Bytes {
    /// Pads with zeros up to `at`, then writes the value in `size` bytes.
    pub fn put(&mut self, at: usize, size: usize, value: impl Into<f64>) -> &mut Self {
        let value = value.into().round() as i64;
        let (little, big) = (value.to_le_bytes(), value.to_be_bytes());
        let bytes = if self.little_endian { &little[..size] } else { &big[8 - size..] };
        self.pad(at + size).bytes[at..at + size].copy_from_slice(bytes);
        self
    }

    pub fn pad(&mut self, length: usize) -> &mut Self {
        self.bytes.resize(self.bytes.len().max(length), 0);
        self
    }
}
