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

impl<'a> Sentence<'a> {
    pub fn split(body: &'a [u8]) -> Self {
        let mut starts = [0; MAX_FIELDS + 2];
        let mut len = 0;
        for (at, byte) in body.iter().enumerate() {
            // Written without a branch: commas come too irregularly for the processor to predict.
            starts[(len + 1) % starts.len()] = at as u16 + 1;
            len += usize::from(*byte == b',');
        }
        if len > MAX_FIELDS {
            return Self { body, starts: [0; MAX_FIELDS + 2], len: 0 };
        }
        starts[len + 1] = body.len() as u16 + 1;
        Self { body, starts, len }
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
        if index > self.len {
            return &[];
        }
        let range = usize::from(self.starts[index])..usize::from(self.starts[index + 1]).saturating_sub(1);
        self.body.get(range).unwrap_or_default().trim_ascii()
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

    /// Two or three digits, as nearly all fields of a GSV and a GSA are.
    #[inline(always)]
    fn short_number(&self, index: usize) -> Option<u16> {
        let [start, end] = *self.starts.get(index..)?.first_chunk().filter(|_| index <= self.len)?;
        let [a, b, c] = match *self.body.get(usize::from(start)..usize::from(end).saturating_sub(1))? {
            [b, c] => [0, b.wrapping_sub(b'0'), c.wrapping_sub(b'0')],
            [a, b, c] => [a.wrapping_sub(b'0'), b.wrapping_sub(b'0'), c.wrapping_sub(b'0')],
            _ => return None,
        };
        (a < 10 && b < 10 && c < 10).then(|| u16::from(a) * 100 + u16::from(b) * 10 + u16::from(c))
    }

    #[inline(always)]
    pub fn count(&self, index: usize) -> Option<u16> {
        match self.short_number(index) {
            Some(number) => Some(number),
            None => unsigned(self.field(index))?.try_into().ok(),
        }
    }

    #[inline(always)]
    pub fn tenths(&self, index: usize) -> Option<i32> {
        match self.short_number(index) {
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
