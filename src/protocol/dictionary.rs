//! Looking frames up in the makers' tables. Which makers there are is for `vendor` to say.

use std::borrow::Cow;
use std::fmt;

use super::catalogue::{Catalogue, Listing};
use super::report::Report;
use super::schema::{Fields, Id, Message};
use super::{Family, nmea, rtcm3};
use crate::frame::{self, Frame, Protocol};

pub struct Vendor {
    pub families: &'static [&'static Family],
    pub messages: &'static [Message],
    pub catalogue: Option<&'static Catalogue>,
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
                None => match self.listing(frame) {
                    Some(listing) => listing.name.into(),
                    None => format!("UBX-{:02X}-{:02X}", number >> 8, number & 0xFF).into(),
                },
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

    fn listing(self, frame: &Frame) -> Option<Listing> {
        let mut catalogues = self.vendors.iter().filter_map(|vendor| vendor.catalogue);
        if frame.protocol == Protocol::Nmea && !frame.is_plain_command() {
            let kind = self.kind(frame);
            return catalogues.filter(|it| it.protocol == Protocol::Nmea).find_map(|it| it.find_sentence(&kind));
        }
        catalogues.find(|catalogue| catalogue.protocol == frame.protocol)?.find(frame.number()?)
    }

    /// A few words on what kind of message this is, also where its fields are unknown.
    pub fn meaning(self, frame: &Frame) -> Option<Cow<'static, str>> {
        if frame.protocol == Protocol::Rtcm3 {
            return rtcm3::meaning(frame.number()?);
        }
        let described = self.describe(frame).map(|message| message.summary);
        described.or_else(|| Some(self.listing(frame)?.meaning)).map(Cow::from)
    }

    /// What a binary frame says, on one line. Commas part it, and the most telling part is first.
    pub fn gist(self, frame: &Frame) -> String {
        let size = frame.raw.len();
        if !frame.valid {
            return format!("wrong checksum, {size} bytes");
        }
        let message = self.describe(frame);
        if let Some(message) = message.filter(|_| frame.protocol == Protocol::Ubx && frame.payload().is_empty()) {
            return format!("poll, {}", message.summary);
        }
        let told = match frame.protocol {
            Protocol::Rtcm3 => {
                self.meaning(frame).zip(rtcm3::gist(frame)).map(|(what, told)| format!("{what}, {told}"))
            }
            _ => message.map(|message| message.tell(frame)).filter(|told| !told.is_empty()),
        };
        told.unwrap_or_else(|| format!("{}, {size} bytes", self.meaning(frame).as_deref().unwrap_or("Unknown message")))
    }

    /// The named fields of a sound frame; nothing for an unknown message.
    pub fn fields(self, frame: &Frame) -> Option<Fields> {
        match self.describe(frame) {
            _ if !frame.valid => None,
            _ if frame.protocol == Protocol::Rtcm3 => rtcm3::fields(frame),
            Some(message) => Some(message.decode(frame)),
            None if frame.protocol == Protocol::Nmea => self.listing(frame)?.decode(frame),
            None => None,
        }
    }
}
