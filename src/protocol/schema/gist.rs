//! A message's fields in a few words, for its line in the log.

use super::{Field, Fields, Message, Value};
use crate::frame::Frame;

#[derive(Clone, Copy, Debug)]
pub(super) enum Gist {
    /// The message's summary, then each field.
    AllFields,
    Pattern(&'static str),
    Custom(fn(&Fields) -> Option<String>),
}

/// Nothing if a field has no value, or is an empty list.
fn filled(part: &str, fields: &Fields) -> Option<String> {
    let mut pieces = part.split('{');
    let mut text = pieces.next()?.to_string();
    for piece in pieces {
        let (name, after) = piece.split_once('}')?;
        let entry = fields.0.iter().find(|entry| entry.name == name)?;
        match &entry.value {
            Value::Null => return None,
            Value::List(items) if items.is_empty() => return None,
            _ => text = text + &entry.reading() + after,
        }
    }
    Some(text)
}

fn names(pattern: &str) -> impl Iterator<Item = &str> {
    pattern.split(['{', '}']).skip(1).step_by(2)
}

/// The table up to the last field that the pattern can need, which spares reading a long list at its end.
fn needed<'a>(table: &'a [Field], pattern: &str) -> &'a [Field] {
    let is_needed = |field: &Field| field.name.is_empty() || names(pattern).any(|name| name == field.name);
    &table[..table.iter().rposition(is_needed).map_or(0, |last| last + 1)]
}

impl Message {
    /// Empty where the frame has nothing to tell.
    pub fn tell(&self, frame: &Frame) -> String {
        match self.gist {
            // A layout that is not published has only its bytes.
            Gist::AllFields if matches!(self.fields, [] | [Field { name: "data", .. }]) => String::new(),
            Gist::AllFields => match self.decode(frame).to_string() {
                fields if fields.is_empty() => fields,
                fields => format!("{}, {fields}", self.summary),
            },
            Gist::Pattern(pattern) => {
                let fields = self.read(frame, needed(self.fields, pattern));
                pattern.split(", ").filter_map(|part| filled(part, &fields)).collect::<Vec<_>>().join(", ")
            }
            Gist::Custom(tell) => tell(&self.decode(frame)).unwrap_or_default(),
        }
    }

    /// The fields that its pattern names.
    #[cfg(test)]
    pub fn gist_names(&self) -> impl Iterator<Item = &str> {
        names(if let Gist::Pattern(pattern) = self.gist { pattern } else { "" })
    }
}
