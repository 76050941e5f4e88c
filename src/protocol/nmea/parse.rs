//! The fields of a sentence. One that is empty or odd reads as nothing, and costs no other.

use chrono::NaiveDate;

use crate::gnss::Position;
use crate::gnss::time::{TimeOfDay, calendar_date};

/// A GSA with 24 satellites has 30, and a GSV that lists twelve has 52.
const MAX_FIELDS: usize = 62;

pub struct Sentence<'a> {
    body: &'a [u8],
    /// Where each field starts, then one past the end of the last.
    starts: [u16; MAX_FIELDS + 2],
    len: usize,
}

/// A bit for each comma among up to 64 bytes, the first byte's lowest. It looks at eight bytes at a time.
#[inline]
fn commas(block: &[u8]) -> u64 {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    /// Multiplying by this moves the lowest bit of each byte into the highest byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let (words, rest) = block.as_chunks();
    let of_rest = rest.iter().rfold(0, |found, byte| found << 1 | u64::from(*byte == b','));
    words.iter().rfold(of_rest, |found, word| {
        let difference = u64::from_le_bytes(*word) ^ (ONES * u64::from(b','));
        let is_other = (((difference & (ONES * 0x7F)) + ONES * 0x7F) | difference) >> 7;
        found << 8 | (!is_other & ONES).wrapping_mul(GATHER) >> 56
    })
}

impl<'a> Sentence<'a> {
    #[inline(always)]
    pub fn split(body: &'a [u8]) -> Self {
        let mut sentence = Self { body, starts: [0; MAX_FIELDS + 2], len: 0 };
        sentence.find_starts();
        sentence
    }

    /// In place, since to copy what has just been written stalls the processor.
    fn find_starts(&mut self) {
        let mut len = 0;
        for (block, offset) in self.body.chunks(64).zip((1..).step_by(64)) {
            let mut commas = commas(block);
            while commas != 0 {
                len += 1;
                self.starts[len % self.starts.len()] = (offset + commas.trailing_zeros()) as u16;
                commas &= commas - 1;
            }
        }
        if len > MAX_FIELDS {
            self.starts.fill(0);
        } else {
            (self.starts[len + 1], self.len) = (self.body.len() as u16 + 1, len);
        }
    }

    /// How many fields follow the address.
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn talker(&self) -> [u8; 2] {
        self.body.first_chunk().copied().unwrap_or_default()
    }

    /// The address is field 0.
    #[inline]
    pub fn field(&self, index: usize) -> &'a [u8] {
        match self.untrimmed(index) {
            field @ ([] | [b'!'..=b'~'] | [b'!'..=b'~', .., b'!'..=b'~']) => field,
            field => field.trim_ascii(),
        }
    }

    #[inline(always)]
    fn untrimmed(&self, index: usize) -> &'a [u8] {
        if index > self.len {
            return &[];
        }
        let start = |index: usize| usize::from(self.starts[index % self.starts.len()]);
        self.body.get(start(index)..start(index + 1).wrapping_sub(1)).unwrap_or_default()
    }

    pub fn letter(&self, index: usize) -> Option<u8> {
        self.field(index).first().map(u8::to_ascii_uppercase)
    }

    pub fn decimal(&self, index: usize) -> Option<f64> {
        decimal(self.field(index))
    }

    pub fn magnitude(&self, index: usize) -> Option<f64> {
        self.decimal(index).filter(|value| *value >= 0.0)
    }

    /// The short cases go first, since nearly all fields of a GSV and a GSA are of them.
    #[inline(always)]
    pub fn count(&self, index: usize) -> Option<u16> {
        match *self.untrimmed(index) {
            [] => None,
            [tens @ b'0'..=b'9', ones @ b'0'..=b'9'] => Some(u16::from(tens - b'0') * 10 + u16::from(ones - b'0')),
            [ones @ b'0'..=b'9'] => Some(u16::from(ones - b'0')),
            _ => unsigned(self.field(index))?.try_into().ok(),
        }
    }

    #[inline]
    pub fn tenths(&self, index: usize) -> Option<i32> {
        match self.count(index) {
            Some(whole) => Some(i32::from(whole) * 10),
            None => self.decimal(index).map(|value| (value * 10.0).round() as i32),
        }
    }

    /// Latitude, N or S, longitude, E or W.
    pub fn position(&self, first: usize) -> Option<Position> {
        let degrees = |index| coordinate(self.field(index), self.field(index + 1));
        Position::new(degrees(first)?, degrees(first + 2)?)
    }
}

#[inline]
pub fn unsigned(field: &[u8]) -> Option<u32> {
    if field.is_empty() || field.len() > 9 {
        return None;
    }
    field.iter().try_fold(0, |value, byte| byte.is_ascii_digit().then(|| value * 10 + u32::from(byte - b'0')))
}

pub fn hexadecimal(field: &[u8]) -> Option<u32> {
    let digits = std::str::from_utf8(field).ok()?;
    u32::from_str_radix(digits.strip_prefix("0x").unwrap_or(digits), 16).ok()
}

/// Digits with an optional sign and point; never an exponent, an infinity or a NaN.
pub fn decimal(field: &[u8]) -> Option<f64> {
    const POWERS: [f64; 16] = [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];
    let (sign, digits) = match field {
        [b'-', digits @ ..] => (-1.0, digits),
        [b'+', digits @ ..] | digits => (1.0, digits),
    };
    let (mut mantissa, mut count, mut point) = (0i64, 0, None);
    for byte in digits {
        match byte.wrapping_sub(b'0') {
            digit @ 0..10 if count < 15 => (mantissa, count) = (mantissa * 10 + i64::from(digit), count + 1),
            0..10 if point.is_some() => {}
            _ if *byte == b'.' && point.is_none() => point = Some(count),
            _ => return None,
        }
    }
    (count > 0).then(|| sign * mantissa as f64 / POWERS[count - point.unwrap_or(count)])
}

/// `dddmm.mmmm`, where the degrees need not be padded. Some simulators and phone apps write south and west as a
/// minus, with either letter or none.
pub fn coordinate(field: &[u8], hemisphere: &[u8]) -> Option<f64> {
    let sign = match (hemisphere.first().map(u8::to_ascii_uppercase), field.starts_with(b"-")) {
        (Some(b'N' | b'E'), false) => 1.0,
        (Some(b'S' | b'W'), _) | (Some(b'N' | b'E') | None, true) => -1.0,
        _ => return None,
    };
    let value = decimal(field)?.abs();
    let degrees = (value / 100.0).floor();
    let minutes = value - degrees * 100.0;
    // Exactly 60 is a receiver's rounding.
    (minutes <= 60.0).then_some(sign * (degrees + minutes / 60.0))
}

/// `hhmmss`, with or without a fraction.
pub fn time(field: &[u8]) -> Option<TimeOfDay> {
    let (hour, minute) = (unsigned(field.get(..2)?)?, unsigned(field.get(2..4)?)?);
    unsigned(field.get(4..6)?)?;
    let millis = (decimal(&field[4..])? * 1000.0 + 1e-3) as u32;
    TimeOfDay::new(hour, minute, millis).filter(|_| matches!(field.get(6), None | Some(b'.')))
}

pub fn full_year(year: u32) -> u32 {
    match year {
        0..80 => year + 2000,
        80..100 => year + 1900,
        _ => year,
    }
}

/// `ddmmyy`
pub fn date(field: &[u8]) -> Option<NaiveDate> {
    let digits = unsigned(field).filter(|_| field.len() == 6)?;
    calendar_date(full_year(digits % 100), digits / 100 % 100, digits / 10_000)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(2000))]

        /// `-` and `\xAC` differ from a comma in one bit.
        #[test]
        fn fields_are_those_of_the_standard_library(body in prop::collection::vec(prop::sample::select(b",,,09 -.A\xAC"), 0..190)) {
            let (sentence, fields) = (Sentence::split(&body), body.split(|byte| *byte == b',').map(<[u8]>::trim_ascii));
            let fields: Vec<&[u8]> = if fields.clone().count() > MAX_FIELDS + 1 { vec![b""] } else { fields.collect() };
            prop_assert_eq!(sentence.len(), fields.len() - 1);
            for index in 0..MAX_FIELDS + 4 {
                let field = fields.get(index).copied().unwrap_or_default();
                prop_assert_eq!(sentence.field(index), field);
                if field.len() < 10 {
                    prop_assert_eq!(sentence.count(index), String::from_utf8_lossy(field).parse().ok());
                }
            }
        }
    }
}
