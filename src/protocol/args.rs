//! The arguments of commands: how they are typed, checked and put on the wire.

use std::path::PathBuf;

use chrono::{NaiveDate, NaiveDateTime};

use super::schema::Choices;
use crate::frame::hex;
use crate::words;

#[derive(Clone, Copy, Debug)]
pub struct Arg {
    /// Empty for a constant, which is sent and cannot be given.
    pub name: &'static str,
    pub help: &'static str,
    pub unit: &'static str,
    pub kind: Kind,
    /// The choices; or, beside a range, words that stand for numbers.
    pub words: Choices,
    pub omitted: Omitted,
    /// Stands before a number, as in `MID41`.
    prefix: &'static str,
    wire: Wire,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Integer(i64, i64),
    Decimal(f64, f64),
    OneOf(&'static [u32]),
    Choice,
    /// Several of the choices; takes all the words that are left.
    Set,
    /// Hex, up to so many bytes; takes all the words that are left.
    Bytes(usize),
    /// Takes all the words that are left.
    Text,
    Path,
    Time,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Omitted {
    Refused,
    Default(&'static str),
    /// Stays as the receiver has it; this default stands in where no receiver can be asked.
    Kept(&'static str),
    Empty,
}

#[derive(Clone, Copy, Debug)]
enum Wire {
    /// Padded with zeros to so many digits.
    Decimal(usize),
    Hex(usize),
    /// So many big-endian bytes of the value times a factor.
    Binary(usize, f64),
}

/// A checked value.
#[derive(Clone, Debug, PartialEq)]
pub enum Given {
    Absent,
    Number(f64),
    /// The word and the code of each choice made.
    Chosen(Vec<(&'static str, &'static str)>),
    Bytes(Vec<u8>),
    Text(String),
    Path(PathBuf),
    Time(NaiveDateTime),
}

impl Given {
    /// Codes add up, which makes a set of bit values a mask.
    pub fn number(&self) -> Option<f64> {
        match self {
            Self::Number(number) => Some(*number),
            Self::Chosen(chosen) => chosen.iter().map(|(_, code)| code.parse::<f64>().ok()).sum(),
            _ => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ArgError {
    #[error("{command} needs {name}: {allowed}")]
    Missing { command: &'static str, name: &'static str, allowed: String },
    #[error("{name} takes {allowed}, not `{typed}`{}", hint(*nearest))]
    Wrong { name: &'static str, allowed: String, typed: String, nearest: Option<&'static str> },
}

fn hint(nearest: Option<&str>) -> String {
    nearest.map(|word| format!("; did you mean `{word}`?")).unwrap_or_default()
}

const fn arg(name: &'static str, kind: Kind, help: &'static str) -> Arg {
    Arg { name, help, unit: "", kind, words: &[], omitted: Omitted::Refused, prefix: "", wire: Wire::Decimal(0) }
}

pub const fn integer(name: &'static str, min: i64, max: i64, help: &'static str) -> Arg {
    arg(name, Kind::Integer(min, max), help)
}

pub const fn decimal(name: &'static str, min: f64, max: f64, help: &'static str) -> Arg {
    arg(name, Kind::Decimal(min, max), help)
}

pub const fn one_of(name: &'static str, values: &'static [u32], help: &'static str) -> Arg {
    arg(name, Kind::OneOf(values), help)
}

pub const fn choice(name: &'static str, choices: Choices, help: &'static str) -> Arg {
    arg(name, Kind::Choice, help).words(choices)
}

pub const fn set(name: &'static str, choices: Choices, help: &'static str) -> Arg {
    arg(name, Kind::Set, help).words(choices)
}

pub const fn bytes(name: &'static str, most: usize, help: &'static str) -> Arg {
    arg(name, Kind::Bytes(most), help)
}

pub const fn text(name: &'static str, help: &'static str) -> Arg {
    arg(name, Kind::Text, help)
}

pub const fn path(name: &'static str, help: &'static str) -> Arg {
    arg(name, Kind::Path, help)
}

pub const fn moment(name: &'static str, help: &'static str) -> Arg {
    arg(name, Kind::Time, help)
}

pub const fn constant(code: &'static str) -> Arg {
    text("", "").default(code)
}

impl Arg {
    pub const fn unit(self, unit: &'static str) -> Self {
        Self { unit, ..self }
    }

    pub const fn words(self, words: Choices) -> Self {
        Self { words, ..self }
    }

    pub const fn meaning(self, help: &'static str) -> Self {
        Self { help, ..self }
    }

    pub const fn prefixed(self, prefix: &'static str) -> Self {
        Self { prefix, ..self }
    }

    pub const fn default(self, value: &'static str) -> Self {
        Self { omitted: Omitted::Default(value), ..self }
    }

    pub const fn kept(self, stand_in: &'static str) -> Self {
        Self { omitted: Omitted::Kept(stand_in), ..self }
    }

    pub const fn optional(self) -> Self {
        Self { omitted: Omitted::Empty, ..self }
    }

    pub const fn digits(self, digits: usize) -> Self {
        Self { wire: Wire::Decimal(digits), ..self }
    }

    pub const fn in_hex(self, digits: usize) -> Self {
        Self { wire: Wire::Hex(digits), ..self }
    }

    pub const fn wide(self, bytes: usize) -> Self {
        self.scaled(bytes, 1.0)
    }

    pub const fn scaled(self, bytes: usize, factor: f64) -> Self {
        Self { wire: Wire::Binary(bytes, factor), ..self }
    }

    pub fn takes_the_rest(&self) -> bool {
        matches!(self.kind, Kind::Set | Kind::Bytes(_) | Kind::Text)
    }

    /// The words that completion offers.
    pub fn options(&self) -> Vec<String> {
        let values = if let Kind::OneOf(values) = self.kind { values } else { &[] };
        values.iter().map(u32::to_string).chain(self.words.iter().map(|(word, _)| word.to_string())).collect()
    }

    /// What it takes, as in `1 to 255 s or off`.
    pub fn allowed(&self) -> String {
        let prefix = self.prefix;
        let is_in_range = |word: &str| !prefix.is_empty() && word.starts_with(prefix);
        let names = self.words.iter().map(|(word, _)| word.to_string()).filter(|word| !is_in_range(word));
        let with_unit = |numbers: String| {
            let gap = if matches!(self.unit, "" | "°") { "" } else { " " };
            words::list([format!("{numbers}{gap}{}", self.unit)].into_iter().chain(names.clone()), "or")
        };
        match self.kind {
            Kind::Integer(min, max) => with_unit(format!("{prefix}{min} to {prefix}{max}")),
            Kind::Decimal(min, max) => with_unit(format!("{min} to {max}")),
            Kind::OneOf(values) => with_unit(words::list(values, "or")),
            Kind::Choice => words::list(names, "or"),
            Kind::Set => format!("any of {}", words::list(names, "and")),
            Kind::Bytes(most) => format!("1 to {most} bytes in hex"),
            Kind::Text => "text".into(),
            Kind::Path => "a path".into(),
            Kind::Time => "UTC, as 2026-06-15T10:00:00".into(),
        }
    }

    /// What stands in for it; nothing where it must be given.
    pub fn if_left_out(&self) -> Option<&'static str> {
        match self.omitted {
            Omitted::Refused => None,
            Omitted::Default(value) => Some(value),
            Omitted::Kept(_) => Some("as it is"),
            Omitted::Empty => Some("optional"),
        }
    }

    fn word(&self, typed: &str) -> Option<(&'static str, &'static str)> {
        self.words.iter().copied().find(|(word, _)| word.eq_ignore_ascii_case(typed))
    }

    fn number(&self, typed: &str) -> Option<f64> {
        let typed = typed.to_lowercase();
        let digits = typed.strip_suffix(&self.unit.to_lowercase()).unwrap_or(&typed);
        let digits = digits.strip_prefix(&self.prefix.to_lowercase())?;
        let number = match digits.strip_prefix("0x") {
            Some(digits) => u32::from_str_radix(digits, 16).ok()?.into(),
            None => digits.parse::<f64>().ok()?,
        };
        let fits = match self.kind {
            Kind::Integer(min, max) => number.fract() == 0.0 && (min as f64..=max as f64).contains(&number),
            Kind::Decimal(min, max) => (min..=max).contains(&number),
            Kind::OneOf(values) => values.iter().any(|value| f64::from(*value) == number),
            _ => false,
        };
        // Adding zero turns -0 into 0.
        fits.then_some(number + 0.0)
    }

    pub fn parse(&self, typed: &str) -> Result<Given, ArgError> {
        let wrong = |typed: &str| ArgError::Wrong {
            name: self.name,
            allowed: self.allowed(),
            typed: typed.into(),
            nearest: words::nearest(typed, self.words.iter().map(|(word, _)| *word)),
        };
        let given = match self.kind {
            Kind::Set => {
                let mut chosen = Vec::new();
                for typed in typed.split([',', '+', ' ']).filter(|typed| !typed.is_empty()) {
                    let choice = self.word(typed).ok_or_else(|| wrong(typed))?;
                    if !chosen.contains(&choice) {
                        chosen.push(choice);
                    }
                }
                (!chosen.is_empty()).then_some(Given::Chosen(chosen))
            }
            Kind::Bytes(most) => hex::decode(typed).filter(|bytes| (1..=most).contains(&bytes.len())).map(Given::Bytes),
            Kind::Text => (!typed.is_empty() || self.name.is_empty()).then(|| Given::Text(typed.into())),
            Kind::Path => (!typed.is_empty()).then(|| Given::Path(typed.into())),
            Kind::Time => parse_time(&typed.to_uppercase()).map(Given::Time),
            _ => self.word(typed).map(|choice| Given::Chosen(vec![choice])).or(self.number(typed).map(Given::Number)),
        };
        given.ok_or_else(|| wrong(typed))
    }

    /// The value as a field of a sentence.
    pub fn field(&self, given: &Given) -> String {
        match (given, self.wire, given.number()) {
            (Given::Text(text), ..) => text.clone(),
            (Given::Path(path), ..) => path.display().to_string(),
            (Given::Bytes(bytes), ..) => bytes.iter().map(|byte| format!("{byte:x}")).collect::<Vec<_>>().join(","),
            (_, Wire::Hex(digits), Some(number)) => format!("{:0digits$x}", number as u64),
            (_, Wire::Decimal(digits), Some(number)) => format!("{number:0digits$}"),
            (Given::Chosen(chosen), ..) => chosen.iter().map(|(_, code)| *code).collect::<Vec<_>>().join(","),
            _ => String::new(),
        }
    }

    /// Whether two values are the same on the wire, which may round them.
    pub fn agrees(&self, one: &Given, other: &Given) -> bool {
        match self.wire {
            Wire::Binary(..) => self.binary(one) == self.binary(other),
            Wire::Decimal(_) | Wire::Hex(_) => self.field(one) == self.field(other),
        }
    }

    /// The value as a user would type it.
    pub fn spelling(&self, given: &Given) -> String {
        match given {
            Given::Number(number) => format!("{}{number}", self.prefix),
            Given::Chosen(chosen) => chosen.iter().map(|(word, _)| *word).collect::<Vec<_>>().join(","),
            _ => self.field(given),
        }
    }

    /// The value as part of a binary message; one byte unless the table says more.
    pub fn binary(&self, given: &Given) -> Vec<u8> {
        let (bytes, factor) = if let Wire::Binary(bytes, factor) = self.wire { (bytes, factor) } else { (1, 1.0) };
        let number = if let Given::Text(code) = given { code.parse().ok() } else { given.number() };
        ((number.unwrap_or(0.0) * factor).round() as i64).to_be_bytes()[8 - bytes..].to_vec()
    }
}

fn parse_time(typed: &str) -> Option<NaiveDateTime> {
    let typed = typed.strip_suffix('Z').unwrap_or(typed);
    ["%Y-%m-%dT%H:%M:%S%.f", "%Y-%m-%d %H:%M:%S", "%Y-%m-%dT%H:%M"]
        .iter()
        .find_map(|format| NaiveDateTime::parse_from_str(typed, format).ok())
        .or_else(|| typed.parse::<NaiveDate>().ok()?.and_hms_opt(0, 0, 0))
}
