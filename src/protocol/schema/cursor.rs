//! Walks a frame's payload along a table of fields. A field that is missing or odd becomes null.

use super::field::{Show, Wire};
use super::{Count, Field, Fields, Value};
use crate::frame::{self, Frame, Protocol};
use crate::gnss::SatId;
use crate::protocol::nmea::parse;

pub struct Cursor<'a> {
    pub frame: Frame<'a>,
    /// Nothing once the last field has been taken.
    rest: Option<&'a [u8]>,
    last_integer: Option<i64>,
}

fn text(bytes: &[u8]) -> Value {
    let text = String::from_utf8_lossy(bytes);
    let text = text.trim_matches(|c: char| c == '\0' || c.is_whitespace());
    if text.is_empty() { Value::Null } else { Value::text(text) }
}

fn sign_extended(value: i64, bits: u32) -> i64 {
    value << (64 - bits) >> (64 - bits)
}

impl<'a> Cursor<'a> {
    /// Stands after the address, a log's header or the message id.
    pub fn new(frame: &Frame<'a>) -> Self {
        let payload = frame.payload();
        let rest = match frame.protocol {
            Protocol::Nmea if frame.raw.starts_with(b"#") => {
                payload.splitn(2, |byte| *byte == b';').nth(1).unwrap_or_default()
            }
            Protocol::Nmea => {
                let after = &payload[frame::nmea::address(payload).len()..];
                after.strip_prefix(b",").unwrap_or(after)
            }
            Protocol::Sirf => payload.get(1..).unwrap_or_default(),
            _ => payload,
        };
        Self { frame: *frame, rest: Some(rest), last_integer: None }
    }

    fn is_text(&self) -> bool {
        self.frame.protocol == Protocol::Nmea
    }

    pub fn remaining(&self) -> &'a [u8] {
        self.rest.unwrap_or_default()
    }

    pub fn last_integer(&self) -> Option<i64> {
        self.last_integer
    }

    pub(super) fn sub_id(&mut self) -> Option<u8> {
        if self.is_text() {
            parse::unsigned(self.token())?.try_into().ok()
        } else {
            self.bytes(1).map(|bytes| bytes[0])
        }
    }

    /// The next field of a sentence; empty past the end.
    pub fn token(&mut self) -> &'a [u8] {
        let mut halves = self.remaining().splitn(2, |byte| *byte == b',');
        let token = halves.next().unwrap_or_default();
        self.rest = halves.next();
        match token.trim_ascii() {
            [b'"', quoted @ .., b'"'] if self.frame.raw.starts_with(b"#") => quoted,
            token => token,
        }
    }

    pub fn bytes(&mut self, count: usize) -> Option<&'a [u8]> {
        let (taken, rest) = self.rest.take()?.split_at_checked(count)?;
        self.rest = Some(rest);
        Some(taken)
    }

    fn unsigned(&mut self, count: usize) -> Option<i64> {
        let bytes = self.bytes(count)?.iter();
        let append = |value: i64, byte: &u8| value << 8 | i64::from(*byte);
        Some(if self.frame.protocol == Protocol::Ubx { bytes.rev().fold(0, append) } else { bytes.fold(0, append) })
    }

    fn integer(&mut self, value: Option<i64>) -> Value {
        self.last_integer = value;
        Value::or_null(value, Value::Int)
    }

    pub fn read(&mut self, table: &[Field]) -> Fields {
        let mut fields = Fields::default();
        for field in table {
            match (field.name, shown(self.value(field.wire), field.show)) {
                ("", Value::Group(inner)) => fields.0.extend(inner.0),
                ("", _) => {}
                (name, value) => fields = fields.with(name, value, field.unit),
            }
        }
        fields
    }

    fn value(&mut self, wire: Wire) -> Value {
        match wire {
            Wire::Decimal => {
                let token = self.token();
                let number = parse::decimal(token);
                let whole = self.integer(number.filter(|_| !token.contains(&b'.')).map(|number| number as i64));
                if whole == Value::Null { Value::or_null(number, Value::Float) } else { whole }
            }
            Wire::Hex => {
                let value = parse::hexadecimal(self.token());
                self.integer(value.map(i64::from))
            }
            Wire::SignedHex { bits } => {
                let value = parse::hexadecimal(self.token());
                self.integer(value.map(|value| sign_extended(value.into(), bits.into())))
            }
            Wire::Word => text(self.token()),
            Wire::Time => Value::or_null(parse::time(self.token()), Value::text),
            Wire::DayFirstDate => Value::or_null(parse::date(self.token()), Value::text),
            Wire::YearFirstDate => match *self.token() {
                [y0, y1, m0, m1, d0, d1] => Value::or_null(parse::date(&[d0, d1, m0, m1, y0, y1]), Value::text),
                _ => Value::Null,
            },
            Wire::Coordinate => {
                let degrees = parse::coordinate(self.token(), self.token());
                Value::or_null(degrees, |degrees| Value::Float((degrees * 1e10).round() / 1e10))
            }
            Wire::Unsigned { bytes } => {
                let value = self.unsigned(bytes);
                self.integer(value)
            }
            Wire::Signed { bytes } => {
                let value = self.unsigned(bytes);
                self.integer(value.map(|value| sign_extended(value, bytes as u32 * 8)))
            }
            Wire::Float => {
                // Through its shortest decimal form, so that 0.1 does not become 0.10000000149.
                let float = self.unsigned(4).map(|bits| f32::from_bits(bits as u32)).filter(|float| float.is_finite());
                Value::or_null(float.and_then(|float| float.to_string().parse().ok()), Value::Float)
            }
            Wire::Chars { bytes } => self.bytes(bytes).map_or(Value::Null, text),
            Wire::Raw { bytes } => match self.bytes(bytes.min(self.remaining().len())) {
                None | Some([]) => Value::Null,
                Some(bytes) if self.is_text() => text(bytes),
                Some(bytes) => Value::Text(frame::hex::encode(bytes)),
            },
            Wire::Rest => self.rest.take().map_or(Value::Null, text),
            Wire::Bits { shift, width } => {
                Value::or_null(self.last_integer, |integer| Value::Int(integer >> shift & ((1 << width) - 1)))
            }
            Wire::List(count, item) => self.list(count, item),
            Wire::Custom(read) => read(self),
        }
    }

    pub fn list(&mut self, count: Count, item: &[Field]) -> Value {
        let count = match count {
            Count::Fixed(count) => count,
            Count::Previous => self.last_integer.and_then(|count| count.try_into().ok()).unwrap_or(0),
            Count::ToEnd => usize::MAX,
        };
        let mut items = Vec::new();
        for _ in 0..count {
            if self.remaining().is_empty() {
                break;
            }
            let mut fields = self.read(item);
            if fields.0.iter().any(|entry| entry.value != Value::Null) {
                items.push(if item.len() == 1 { fields.0.remove(0).value } else { Value::Group(fields) });
            }
        }
        Value::List(items)
    }
}

fn set_bits(mask: i64) -> impl Iterator<Item = u16> {
    (0..32).filter(move |bit| mask >> bit & 1 == 1)
}

fn shown(value: Value, show: Show) -> Value {
    match (show, &value) {
        (Show::Divided(divisor), _) => Value::or_null(value.number(), |number| Value::Float(number / divisor)),
        (Show::Choice(choices), _) => {
            let code = value.to_string();
            choices.iter().find(|choice| choice.1 == code).map_or(value, |choice| Value::text(choice.0))
        }
        (Show::Flags(names), Value::Int(mask)) => {
            let named = set_bits(*mask).filter_map(|bit| names.get(usize::from(bit))).filter(|name| !name.is_empty());
            Value::List(named.map(Value::text).collect())
        }
        (Show::Satellites(first), Value::Int(mask)) => {
            Value::List(set_bits(*mask).map(|bit| Value::text(SatId::new(first.system, first.number + bit))).collect())
        }
        _ => value,
    }
}
