//! Messages that are only shown: by name and meaning, and sentences with their fields too.

use super::schema::{Cursor, Fields, Value, rest, time, word};
use crate::frame::{Frame, Protocol};

pub struct Catalogue {
    pub protocol: Protocol,
    /// Each message follows a line break: its number, for UBX in hex and with its name, then its meaning.
    /// One text takes a third of the memory of a table of strings.
    ///
    /// A sentence has its name, its meaning and perhaps `: ` and its fields: `count`, `height=m`, `word'`, `time@`,
    /// `all_the_rest*`, or `-` for one that is not shown.
    pub lines: &'static str,
}

pub struct Listing {
    /// Empty where messages go by their numbers.
    pub name: &'static str,
    pub meaning: &'static str,
    /// Empty where the fields are not known.
    pub layout: &'static str,
}

impl Catalogue {
    pub fn find(&self, number: u16) -> Option<Listing> {
        let is_named = self.protocol == Protocol::Ubx;
        let start = if is_named { format!("\n{number:04X} ") } else { format!("\n{number} ") };
        let line = self.lines.split_once(start.as_str())?.1.lines().next()?;
        let (name, meaning) = if is_named { line.split_once(' ')? } else { ("", line) };
        Some(Listing { name, meaning, layout: "" })
    }

    pub fn find_sentence(&self, kind: &str) -> Option<Listing> {
        let (name, line) =
            self.lines.lines().filter_map(|line| line.split_once(' ')).find(|(name, _)| *name == kind)?;
        let (meaning, layout) = line.split_once(": ").unwrap_or((line, ""));
        Some(Listing { name, meaning, layout })
    }
}

/// With an exponent too, which standard sentences never have.
fn number(token: &[u8]) -> Value {
    let text = std::str::from_utf8(token).unwrap_or_default();
    let float = || Value::or_null(text.parse().ok().filter(|float: &f64| float.is_finite()), Value::Float);
    text.parse().map_or_else(|_| float(), Value::Int)
}

impl Listing {
    pub fn decode(&self, frame: &Frame) -> Option<Fields> {
        let (mut cursor, mut fields) = (Cursor::new(frame), Fields::default());
        // A refusal has its reason in place of the values.
        let layout = if cursor.remaining().starts_with(b"ERROR,") { "result' error" } else { self.layout };
        for field in Some(layout).filter(|layout| !layout.is_empty())?.split(' ') {
            let name = field.trim_end_matches(['\'', '@', '*']);
            match &field[name.len()..] {
                _ if name == "-" => _ = cursor.token(),
                "'" => fields.0.extend(cursor.read(&[word(name)]).0),
                "@" => fields.0.extend(cursor.read(&[time(name)]).0),
                "*" => fields.0.extend(cursor.read(&[rest(name)]).0),
                _ => {
                    let (name, unit) = field.split_once('=').unwrap_or((field, ""));
                    fields = fields.with(name, number(cursor.token()), unit);
                }
            }
        }
        Some(fields)
    }
}
