//! What all makers share: how messages and commands are described, standard NMEA, and the plans that commands make.

pub mod aliases;
pub mod args;
pub mod catalogue;
pub mod command;
pub mod common;
mod common_base;
pub mod common_words;
mod dictionary;
mod fact;
mod family;
pub mod nmea;
pub mod orbits;
pub mod payload;
pub mod plan;
pub mod remedy;
pub mod report;
pub mod rtcm3;
pub mod schema;
pub mod settings;
pub mod transfer;

pub use common::UNKNOWN;
pub use common_words::COMMON_WORDS;
pub use dictionary::{Dictionary, Vendor, address};
pub use family::Family;
