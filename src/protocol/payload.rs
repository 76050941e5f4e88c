//! Numbers at fixed offsets of a binary payload, for the decoders that run on every fix.

use crate::frame::{Frame, Protocol};

/// Reads past the end give 0, so a decoder checks `len` once.
#[derive(Clone, Copy)]
pub struct Payload<'a> {
    bytes: &'a [u8],
    little_endian: bool,
}

impl<'a> Payload<'a> {
    pub fn of(frame: &Frame<'a>) -> Self {
        Self { bytes: frame.payload(), little_endian: frame.protocol == Protocol::Ubx }
    }

    pub fn len(self) -> usize {
        self.bytes.len()
    }

    /// The whole rows of `size` bytes from `start` on.
    pub fn rows(self, start: usize, size: usize) -> impl Iterator<Item = Self> {
        self.bytes.get(start..).unwrap_or_default().chunks_exact(size).map(move |bytes| Self { bytes, ..self })
    }

    fn big_endian<const N: usize>(self, at: usize) -> [u8; N] {
        let mut bytes = self.bytes.get(at..).and_then(<[u8]>::first_chunk).copied().unwrap_or([0; N]);
        if self.little_endian {
            bytes.reverse();
        }
        bytes
    }

    pub fn u8(self, at: usize) -> u8 {
        u8::from_be_bytes(self.big_endian(at))
    }

    pub fn u16(self, at: usize) -> u16 {
        u16::from_be_bytes(self.big_endian(at))
    }

    pub fn u32(self, at: usize) -> u32 {
        u32::from_be_bytes(self.big_endian(at))
    }

    pub fn i8(self, at: usize) -> i8 {
        self.u8(at).cast_signed()
    }

    pub fn i16(self, at: usize) -> i16 {
        self.u16(at).cast_signed()
    }

    pub fn i32(self, at: usize) -> i32 {
        self.u32(at).cast_signed()
    }

    pub fn bit(self, at: usize, bit: u8) -> bool {
        self.u8(at) >> bit & 1 == 1
    }
}

/// A value that is sent in so many steps to the unit.
pub fn scaled(value: impl Into<f64>, steps: f64) -> f64 {
    value.into() / steps
}

/// The same, for a value that is sent as 0 where the receiver has none.
pub fn positive(value: impl Into<f64>, steps: f64) -> Option<f64> {
    Some(scaled(value, steps)).filter(|value| *value > 0.0)
}
