//! RTCM3's bit fields and its frame.

/// A message, built from its first bit on.
#[derive(Default)]
pub struct Bits {
    bytes: Vec<u8>,
    length: usize,
}

impl Bits {
    /// Appends the lowest `width` bits, 64 at most.
    pub fn put(&mut self, width: usize, value: i64) -> &mut Self {
        for bit in (0..width).rev() {
            self.bytes.resize(self.length / 8 + 1, 0);
            self.bytes[self.length / 8] |= ((value >> bit & 1) as u8) << (7 - self.length % 8);
            self.length += 1;
        }
        self
    }

    /// Its length, then its letters.
    pub fn text(&mut self, text: &str) -> &mut Self {
        self.put(8, text.len() as i64);
        text.bytes().fold(self, |bits, letter| bits.put(8, letter.into()))
    }

    pub fn frame(&self) -> Vec<u8> {
        let mut frame = vec![0xD3, (self.bytes.len() >> 8) as u8, self.bytes.len() as u8];
        frame.extend_from_slice(&self.bytes);
        frame.extend_from_slice(&crc(&frame).to_be_bytes()[1..]);
        frame
    }
}

/// CRC-24Q. That of a whole sound frame is 0.
pub fn crc(bytes: &[u8]) -> u32 {
    let shift = |sum: u32, _| if sum & 0x80_0000 == 0 { sum << 1 } else { sum << 1 ^ 0x186_4CFB };
    bytes.iter().fold(0, |sum, byte| (0..8).fold(sum ^ u32::from(*byte) << 16, shift))
}

/// Nothing where the bytes end too soon.
pub fn unsigned(bytes: &[u8], at: usize, width: usize) -> Option<i64> {
    (at..at + width).try_fold(0, |value, bit| Some(value << 1 | i64::from(bytes.get(bit / 8)? >> (7 - bit % 8) & 1)))
}

pub fn signed(bytes: &[u8], at: usize, width: usize) -> Option<i64> {
    Some(unsigned(bytes, at, width)? << (64 - width) >> (64 - width))
}
