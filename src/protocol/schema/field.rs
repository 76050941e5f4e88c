//! The words that message tables are written in.

use super::{Choices, Cursor, Value};
use crate::gnss::SatId;

/// A field without a name is read and not shown.
#[derive(Clone, Copy, Debug)]
pub struct Field {
    pub name: &'static str,
    pub unit: &'static str,
    pub(super) wire: Wire,
    pub(super) show: Show,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Wire {
    Decimal,
    Hex,
    SignedHex {
        bits: u8,
    },
    Word,
    Time,
    DayFirstDate,
    YearFirstDate,
    /// `ddmm.mmmm` and its hemisphere.
    Coordinate,
    Unsigned {
        bytes: usize,
    },
    Signed {
        bytes: usize,
    },
    Float,
    Chars {
        bytes: usize,
    },
    Raw {
        bytes: usize,
    },
    /// All that is left, as text.
    Rest,
    /// Part of the integer read last.
    Bits {
        shift: u8,
        width: u8,
    },
    List(Count, &'static [Field]),
    Custom(fn(&mut Cursor) -> Value),
}

#[derive(Clone, Copy, Debug)]
pub enum Count {
    Fixed(usize),
    /// As many as the integer read last says.
    Previous,
    ToEnd,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Show {
    Plain,
    Divided(f64),
    Choice(Choices),
    /// The names of the bits, from bit 0.
    Flags(&'static [&'static str]),
    /// The satellite of bit 0.
    Satellites(SatId),
}

const fn field(name: &'static str, wire: Wire) -> Field {
    Field { name, unit: "", wire, show: Show::Plain }
}

impl Field {
    pub const fn unit(self, unit: &'static str) -> Self {
        Self { unit, ..self }
    }

    /// The wire holds the value times `divisor`.
    pub const fn per(self, divisor: f64) -> Self {
        Self { show: Show::Divided(divisor), ..self }
    }

    /// The wire counts in steps of two to this power.
    pub const fn step(self, exponent: i8) -> Self {
        let size = (1u64 << exponent.unsigned_abs()) as f64;
        self.per(if exponent < 0 { size } else { 1.0 / size })
    }

    pub const fn choice(self, choices: Choices) -> Self {
        Self { show: Show::Choice(choices), ..self }
    }

    pub const fn flags(self, names: &'static [&'static str]) -> Self {
        Self { show: Show::Flags(names), ..self }
    }

    pub const fn satellites(self, first: SatId) -> Self {
        Self { show: Show::Satellites(first), ..self }
    }
}

/// The words that the field of this name can show. Those of a `custom` field cannot be seen from here.
#[cfg(test)]
pub fn vocabulary(table: &[Field], name: &str) -> Vec<&'static str> {
    let words = |field: &Field| match (field.wire, field.show) {
        (Wire::List(_, item), _) => vocabulary(item, name),
        (_, Show::Choice(choices)) if field.name == name => choices.iter().map(|(word, _)| *word).collect(),
        (_, Show::Flags(names)) if field.name == name => names.into(),
        _ => Vec::new(),
    };
    table.iter().flat_map(words).filter(|word| !word.is_empty()).collect()
}

/// A sentence field that is not shown.
pub const SKIP: Field = word("");
/// For a message whose layout is not published.
pub const WITHHELD: &[Field] = &[raw("data", usize::MAX)];

pub const fn num(name: &'static str) -> Field {
    field(name, Wire::Decimal)
}

pub const fn hex(name: &'static str) -> Field {
    field(name, Wire::Hex)
}

pub const fn signed_hex(name: &'static str, bits: u8) -> Field {
    field(name, Wire::SignedHex { bits })
}

pub const fn word(name: &'static str) -> Field {
    field(name, Wire::Word)
}

pub const fn time(name: &'static str) -> Field {
    field(name, Wire::Time)
}

pub const fn ddmmyy(name: &'static str) -> Field {
    field(name, Wire::DayFirstDate)
}

pub const fn yymmdd(name: &'static str) -> Field {
    field(name, Wire::YearFirstDate)
}

pub const fn coordinate(name: &'static str) -> Field {
    field(name, Wire::Coordinate).unit("°")
}

pub const fn uint(name: &'static str, bytes: usize) -> Field {
    field(name, Wire::Unsigned { bytes })
}

pub const fn int(name: &'static str, bytes: usize) -> Field {
    field(name, Wire::Signed { bytes })
}

pub const fn float(name: &'static str) -> Field {
    field(name, Wire::Float)
}

pub const fn chars(name: &'static str, bytes: usize) -> Field {
    field(name, Wire::Chars { bytes })
}

/// Up to so many bytes, shown as they are: in hex, or as the text of a sentence.
pub const fn raw(name: &'static str, bytes: usize) -> Field {
    field(name, Wire::Raw { bytes })
}

pub const fn pad(bytes: usize) -> Field {
    raw("", bytes)
}

pub const fn rest(name: &'static str) -> Field {
    field(name, Wire::Rest)
}

pub const fn bits(name: &'static str, shift: u8, width: u8) -> Field {
    field(name, Wire::Bits { shift, width })
}

/// Repeated fields. Items of one field become plain values, longer ones groups.
pub const fn list(name: &'static str, count: Count, item: &'static [Field]) -> Field {
    field(name, Wire::List(count, item))
}

/// Fields that depend on what came before; `read` gives them as a group.
pub const fn varying(read: fn(&mut Cursor) -> Value) -> Field {
    custom("", read)
}

pub const fn custom(name: &'static str, read: fn(&mut Cursor) -> Value) -> Field {
    field(name, Wire::Custom(read))
}
