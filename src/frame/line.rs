//! The settings of a serial line.

use std::fmt;
use std::str::FromStr;

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Parity {
    None,
    Odd,
    Even,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Framing {
    pub data_bits: u8,
    pub parity: Parity,
    pub stop_bits: u8,
}

impl Default for Framing {
    fn default() -> Self {
        Self { data_bits: 8, parity: Parity::None, stop_bits: 1 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum FramingError {
    #[error("framing is 7 or 8 data bits, parity N, O or E, and 1 or 2 stop bits, as in 8N1")]
    Malformed,
}

impl FromStr for Framing {
    type Err = FramingError;

    fn from_str(text: &str) -> Result<Self, FramingError> {
        match *text.to_ascii_uppercase().as_bytes() {
            [data @ (b'7' | b'8'), parity @ (b'N' | b'O' | b'E'), stop @ (b'1' | b'2')] => Ok(Self {
                data_bits: data - b'0',
                parity: match parity {
                    b'N' => Parity::None,
                    b'O' => Parity::Odd,
                    _ => Parity::Even,
                },
                stop_bits: stop - b'0',
            }),
            _ => Err(FramingError::Malformed),
        }
    }
}

impl fmt::Display for Framing {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parity = match self.parity {
            Parity::None => 'N',
            Parity::Odd => 'O',
            Parity::Even => 'E',
        };
        write!(out, "{}{parity}{}", self.data_bits, self.stop_bits)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Line {
    pub baud: u32,
    pub framing: Framing,
}

impl Line {
    pub const BAUD_RANGE: std::ops::RangeInclusive<u32> = 300..=4_000_000;

    /// 8N1 at this speed.
    pub fn at(baud: u32) -> Self {
        Self { baud, framing: Framing::default() }
    }

    pub fn bytes_per_second(self) -> f64 {
        let Framing { data_bits, parity, stop_bits } = self.framing;
        f64::from(self.baud) / f64::from(1 + data_bits + u8::from(parity != Parity::None) + stop_bits)
    }
}

impl fmt::Display for Line {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} {}", self.baud, self.framing)
    }
}
