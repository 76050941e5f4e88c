//! Looking frames up in the makers' tables. Which makers there are is for `vendor` to say.

use std::borrow::Cow;
use std::fmt;

use super::report::Report;
use super::schema::{Fields, Id, Message};
use super::{Family, nmea};
use crate::frame::{self, Frame, Protocol};

pub struct Vendor {
    pub families: &'static [&'static Family],
    pub messages: &'static [Message],
    /// Sees every sound frame that is not a standard position or sky sentence, and junk.
    pub read: fn(&Frame, &mut Report),
    /// The usual address of a sentence that the receiver can be set to send under another.
    pub alias: fn(&str) -> Option<&'static str>,
}

#[derive(Clone, Copy)]
pub struct Dictionary {
    pub vendors: &'static [&'static Vendor],
}

impl fmt::Debug for Dictionary {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("Dictionary")
    }
}

/// Of a sentence, such as `GPGGA`.
pub fn address<'a>(frame: &Frame<'a>) -> &'a str {
    std::str::from_utf8(frame::nmea::address(frame.payload())).unwrap_or_default()
}

impl Dictionary {
    pub fn messages(self) -> impl Iterator<Item = &'static Message> {
        self.vendors.iter().flat_map(|vendor| vendor.messages)
    }

    /// `GPGGA`, `PORZD`, `MID41`, `NAV-PVT`.
    pub fn name<'a>(self, frame: &Frame<'a>) -> Cow<'a, str> {
        let number = frame.number().unwrap_or_default();
        match frame.protocol {
            Protocol::Nmea => address(frame).into(),
            Protocol::Sirf => format!("MID{number}").into(),
            Protocol::Ubx => match self.messages().find(|message| matches!(message.id, Id::Ubx(id, _) if id == number))
            {
                Some(message) => message.name(),
                None => format!("UBX-{:02X}-{:02X}", number >> 8, number & 0xFF).into(),
            },
            Protocol::Rtcm3 => format!("RTCM{number}").into(),
            Protocol::Junk => "junk".into(),
        }
    }

    /// The name that commands and rates go by: a standard sentence loses its talker.
    pub fn kind<'a>(self, frame: &Frame<'a>) -> Cow<'a, str> {
        if frame.protocol != Protocol::Nmea {
            return self.name(frame);
        }
        let address = address(frame);
        nmea::standard_kind(address)
            .or_else(|| self.vendors.iter().find_map(|vendor| (vendor.alias)(address)))
            .unwrap_or(address)
            .into()
    }

    pub fn describe(self, frame: &Frame) -> Option<&'static Message> {
        let kind = self.kind(frame);
        self.messages().find(|message| message.describes(frame, &kind))
    }

    /// The named fields of a sound frame; nothing for an unknown message.
    pub fn fields(self, frame: &Frame) -> Option<Fields> {
        self.describe(frame).filter(|_| frame.valid).map(|message| message.decode(frame))
    }
}
