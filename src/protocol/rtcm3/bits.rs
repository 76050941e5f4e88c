//! Reading a payload bit by bit, the highest first.

use crate::frame::Frame;

#[derive(Clone, Copy)]
pub struct Bits<'a> {
    bytes: &'a [u8],
    at: usize,
}

impl<'a> Bits<'a> {
    /// From just after the message's number.
    pub fn of(frame: &Frame<'a>) -> Self {
        Self { bytes: frame.payload(), at: 12 }
    }

    /// Up to 64 bits; nothing where the payload ends before them.
    pub fn unsigned(&mut self, width: u8) -> Option<u64> {
        let end = self.at + usize::from(width);
        let bytes = self.bytes.get(self.at / 8..end.div_ceil(8))?;
        let joined = bytes.iter().fold(0u128, |joined, byte| joined << 8 | u128::from(*byte));
        self.at = end;
        Some((joined >> (end.next_multiple_of(8) - end) & ((1 << width) - 1)) as u64)
    }

    /// In two's complement, and at least one bit wide.
    pub fn signed(&mut self, width: u8) -> Option<i64> {
        Some(((self.unsigned(width)? << (64 - width)) as i64) >> (64 - width))
    }

    /// The lowest value marks a measurement that was not made.
    pub fn measured(&mut self, width: u8) -> Option<Option<f64>> {
        let value = self.signed(width)?;
        Some((value != -1 << (width - 1)).then_some(value as f64))
    }

    pub fn flag(&mut self) -> Option<bool> {
        Some(self.unsigned(1)? == 1)
    }

    /// Passes over so many bits, and gives a reader that begins with them.
    pub fn split_off(&mut self, width: usize) -> Option<Self> {
        let start = *self;
        self.at += width;
        (self.at <= self.bytes.len() * 8).then_some(start)
    }

    /// The places of the bits that are set in a mask, from 1.
    pub fn mask(&mut self, width: u8) -> Option<Vec<u8>> {
        let mask = self.unsigned(width)?;
        Some((1..=width).filter(|place| mask >> (width - place) & 1 == 1).collect())
    }
}
