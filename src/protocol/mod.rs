//! What frames mean, and what can be asked of each receiver: standard NMEA, then one folder per vendor.

pub mod args;
pub mod command;
mod common;
mod fact;
mod family;
pub mod nmea;
mod orbits;
mod payload;
pub mod plan;
pub mod report;
pub mod schema;
mod settings;
mod transfer;

mod airoha;
mod casic;
mod mtk;
mod nemerix;
mod nvs;
mod quectel;
mod sirf;
mod sirf_binary;
mod ublox;

use std::borrow::Cow;

pub use common::{COMMON_WORDS, UNKNOWN};
pub use family::Family;
use report::Report;
use schema::{Fields, Id, Message};

use crate::frame::{self, Frame, Protocol};

pub struct Vendor {
    pub families: &'static [&'static Family],
    pub messages: &'static [Message],
    /// Sees every sound frame that is not a standard position or sky sentence, and junk.
    read: fn(&Frame, &mut Report),
    /// The usual address of a sentence that the receiver can be set to send under another.
    alias: fn(&str) -> Option<&'static str>,
}

/// `identify` asks in this order. CASIC chips answer UBX polls, so they come before u-blox.
pub static VENDORS: &[&Vendor] = &[
    &common::VENDOR,
    &casic::VENDOR,
    &ublox::VENDOR,
    &mtk::VENDOR,
    &airoha::VENDOR,
    &quectel::VENDOR,
    &nvs::VENDOR,
    &nemerix::VENDOR,
    &sirf_binary::VENDOR,
    &sirf::VENDOR,
];

pub fn families() -> impl Iterator<Item = &'static Family> {
    VENDORS.iter().flat_map(|vendor| vendor.families).copied()
}

/// Whether two families are of one vendor.
pub fn are_kin(one: &Family, other: &Family) -> bool {
    VENDORS.iter().any(|vendor| vendor.families.contains(&one) && vendor.families.contains(&other))
}

/// Fills `report` with what the frame says about the fix, the sky and the receiver.
pub fn read(frame: &Frame, report: &mut Report) {
    report.clear();
    let sound = frame.valid || frame.protocol == Protocol::Junk;
    if sound && !(frame.protocol == Protocol::Nmea && nmea::read(frame.payload(), report)) {
        VENDORS.iter().for_each(|vendor| (vendor.read)(frame, report));
    }
}

fn address<'a>(frame: &Frame<'a>) -> &'a str {
    std::str::from_utf8(frame::nmea::address(frame.payload())).unwrap_or_default()
}

fn messages() -> impl Iterator<Item = &'static Message> {
    VENDORS.iter().flat_map(|vendor| vendor.messages)
}

/// `GPGGA`, `PORZD`, `MID41`, `NAV-PVT`.
pub fn name<'a>(frame: &Frame<'a>) -> Cow<'a, str> {
    let number = frame.number().unwrap_or_default();
    match frame.protocol {
        Protocol::Nmea => address(frame).into(),
        Protocol::Sirf => format!("MID{number}").into(),
        Protocol::Ubx => match messages().find(|message| matches!(message.id, Id::Ubx(id, _) if id == number)) {
            Some(message) => message.name(),
            None => format!("UBX-{:02X}-{:02X}", number >> 8, number & 0xFF).into(),
        },
        Protocol::Rtcm3 => format!("RTCM{number}").into(),
        Protocol::Junk => "junk".into(),
    }
}

/// The name that commands and rates go by: a standard sentence loses its talker.
pub fn kind<'a>(frame: &Frame<'a>) -> Cow<'a, str> {
    if frame.protocol != Protocol::Nmea {
        return name(frame);
    }
    let address = address(frame);
    nmea::standard_kind(address)
        .or_else(|| VENDORS.iter().find_map(|vendor| (vendor.alias)(address)))
        .unwrap_or(address)
        .into()
}

pub fn describe(frame: &Frame) -> Option<&'static Message> {
    let kind = kind(frame);
    messages().find(|message| message.describes(frame, &kind))
}

/// The named fields of a sound frame; nothing for an unknown message.
pub fn fields(frame: &Frame) -> Option<Fields> {
    describe(frame).filter(|_| frame.valid).map(|message| message.decode(frame))
}

#[cfg(test)]
mod reference;
#[cfg(test)]
mod scripted;
#[cfg(test)]
mod testing;
