//! Binary messages that are known by name and meaning only.

use crate::frame::Protocol;

pub struct Catalogue {
    pub protocol: Protocol,
    /// Each message follows a line break: its number, for UBX in hex and with its name, then its meaning.
    /// One text takes a third of the memory of a table of strings.
    pub lines: &'static str,
}

pub struct Listing {
    /// Empty where messages go by their numbers.
    pub name: &'static str,
    pub meaning: &'static str,
}

impl Catalogue {
    pub fn find(&self, number: u16) -> Option<Listing> {
        let is_named = self.protocol == Protocol::Ubx;
        let start = if is_named { format!("\n{number:04X} ") } else { format!("\n{number} ") };
        let line = self.lines.split_once(start.as_str())?.1.lines().next()?;
        let (name, meaning) = if is_named { line.split_once(' ')? } else { ("", line) };
        Some(Listing { name, meaning })
    }
}
