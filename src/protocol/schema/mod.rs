//! Messages described as data. From one table come the inspector, `decode --frames`, the Receiver view and the
//! reference pages.

mod cursor;
mod field;
mod gist;
mod value;

use std::borrow::Cow;

pub use cursor::Cursor;
pub use field::*;
use gist::Gist;
pub use value::{Entry, Fields, Value};

use crate::frame::{Frame, Protocol};

/// Pairs of a word for people and its code on the wire.
pub type Choices = &'static [(&'static str, &'static str)];

pub const OFF_ON: Choices = &[("off", "0"), ("on", "1")];
/// u-blox, Airoha and Quectel agree on these.
pub const JAMMING: Choices = &[("unknown", "0"), ("ok", "1"), ("warning", "2"), ("critical", "3")];
pub const NO_YES: Choices = &[("no", "0"), ("yes", "1")];

#[derive(Clone, Copy, Debug)]
pub enum Id {
    /// A standard sentence without its talker, or a proprietary address.
    Sentence(&'static str),
    Sirf(u8),
    Ubx(u16, &'static str),
}

/// What a description has been checked against.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Basis {
    Capture,
    Document,
    /// The sources leave it open, or contradict themselves.
    Unconfirmed(&'static str),
}

#[derive(Debug)]
pub struct Message {
    pub id: Id,
    /// The first field, where that selects one of several layouts.
    pub sub: Option<u8>,
    pub summary: &'static str,
    pub fields: &'static [Field],
    gist: Gist,
    /// The Receiver view shows the last one under its summary.
    pub is_status: bool,
    #[cfg_attr(not(test), expect(dead_code, reason = "the reference pages are written by a test"))]
    pub basis: Basis,
}

impl Message {
    const fn new(id: Id, summary: &'static str, fields: &'static [Field]) -> Self {
        Self { id, sub: None, summary, fields, gist: Gist::AllFields, is_status: false, basis: Basis::Document }
    }

    pub const fn sentence(kind: &'static str, summary: &'static str, fields: &'static [Field]) -> Self {
        Self::new(Id::Sentence(kind), summary, fields)
    }

    pub const fn sirf(id: u8, summary: &'static str, fields: &'static [Field]) -> Self {
        Self::new(Id::Sirf(id), summary, fields)
    }

    pub const fn ubx(id: u16, name: &'static str, summary: &'static str, fields: &'static [Field]) -> Self {
        Self::new(Id::Ubx(id, name), summary, fields)
    }

    pub const fn sub(self, sub: u8) -> Self {
        Self { sub: Some(sub), ..self }
    }

    /// Its line in the log: parts between commas, in which `{name}` stands for a field's value and unit.
    pub const fn gist(self, pattern: &'static str) -> Self {
        Self { gist: Gist::Pattern(pattern), ..self }
    }

    /// The same, where a pattern cannot say it.
    pub const fn gist_by(self, tell: fn(&Fields) -> Option<String>) -> Self {
        Self { gist: Gist::Custom(tell), ..self }
    }

    pub const fn status(self) -> Self {
        Self { is_status: true, ..self }
    }

    pub const fn captured(self) -> Self {
        Self { basis: Basis::Capture, ..self }
    }

    pub const fn unconfirmed(self, why: &'static str) -> Self {
        Self { basis: Basis::Unconfirmed(why), ..self }
    }

    pub fn name(&self) -> Cow<'static, str> {
        match self.id {
            Id::Sentence(name) | Id::Ubx(_, name) => name.into(),
            Id::Sirf(id) => format!("MID{id}").into(),
        }
    }

    pub(super) fn describes(&self, frame: &Frame, kind: &str) -> bool {
        let named = match (self.id, frame.protocol) {
            (Id::Sentence(name), Protocol::Nmea) => name == kind && !frame.is_plain_command(),
            (Id::Sirf(id), Protocol::Sirf) => frame.number() == Some(id.into()),
            (Id::Ubx(id, _), Protocol::Ubx) => frame.number() == Some(id),
            _ => false,
        };
        named && self.sub.is_none_or(|sub| Cursor::new(frame).sub_id() == Some(sub))
    }

    pub fn decode(&self, frame: &Frame) -> Fields {
        self.read(frame, self.fields)
    }

    fn read(&self, frame: &Frame, table: &[Field]) -> Fields {
        let mut cursor = Cursor::new(frame);
        if self.sub.is_some() {
            cursor.sub_id();
        }
        cursor.read(table)
    }
}
