//! The messages that a simulated u-blox can send with each fix.

use std::ops::Range;

use super::keys::Port;
use super::profile::Profile;

pub const NMEA_CLASS: u8 = 0xF0;
pub const PUBX_CLASS: u8 = 0xF1;

pub struct Message {
    pub name: &'static str,
    pub class: u8,
    pub id: u8,
    /// The low half of its rate key on UART1.
    item: u32,
    /// The protocol versions that have it.
    protocols: Range<u8>,
}

const fn message(name: &'static str, class: u8, id: u8, item: u32, protocols: Range<u8>) -> Message {
    Message { name, class, id, item, protocols }
}

/// In the order in which they go out.
static MESSAGES: [Message; 28] = [
    message("RMC", NMEA_CLASS, 0x04, 0x0AC, 0..99),
    message("VTG", NMEA_CLASS, 0x05, 0x0B1, 0..99),
    message("GGA", NMEA_CLASS, 0x00, 0x0BB, 0..99),
    message("GSA", NMEA_CLASS, 0x02, 0x0C0, 0..99),
    message("GSV", NMEA_CLASS, 0x03, 0x0C5, 0..99),
    message("GLL", NMEA_CLASS, 0x01, 0x0CA, 0..99),
    message("GRS", NMEA_CLASS, 0x06, 0x0CF, 0..99),
    message("GST", NMEA_CLASS, 0x07, 0x0D4, 0..99),
    message("ZDA", NMEA_CLASS, 0x08, 0x0D9, 0..99),
    message("GBS", NMEA_CLASS, 0x09, 0x0DE, 0..99),
    message("DTM", NMEA_CLASS, 0x0A, 0x0A7, 0..99),
    message("GNS", NMEA_CLASS, 0x0D, 0x0B6, 14..99),
    message("PUBX00", PUBX_CLASS, 0x00, 0x0ED, 0..99),
    message("NAV-PVT", 0x01, 0x07, 0x007, 14..99),
    message("NAV-SOL", 0x01, 0x06, 0x002, 0..27),
    message("NAV-STATUS", 0x01, 0x03, 0x01B, 0..99),
    message("NAV-POSLLH", 0x01, 0x02, 0x02A, 0..99),
    message("NAV-VELNED", 0x01, 0x12, 0x043, 0..99),
    message("NAV-SAT", 0x01, 0x35, 0x016, 15..99),
    message("NAV-SVINFO", 0x01, 0x30, 0x00C, 0..27),
    message("NAV-SIG", 0x01, 0x43, 0x346, 27..99),
    message("NAV-DOP", 0x01, 0x04, 0x039, 0..99),
    message("NAV-TIMEGPS", 0x01, 0x20, 0x048, 0..99),
    message("NAV-TIMEUTC", 0x01, 0x21, 0x05C, 0..99),
    message("NAV-EOE", 0x01, 0x61, 0x160, 18..99),
    message("MON-HW", 0x0A, 0x09, 0x1B5, 0..99),
    message("MON-RF", 0x0A, 0x38, 0x35A, 27..99),
    message("MON-COMMS", 0x0A, 0x36, 0x350, 27..99),
];

impl Message {
    pub fn key(&self, port: Port) -> u32 {
        0x2091_0000 + self.item + port as u32 - Port::Uart1 as u32
    }
}

impl Profile {
    pub fn messages(&self) -> impl Iterator<Item = &'static Message> {
        MESSAGES.iter().filter(|message| message.protocols.contains(&self.protocol))
    }

    pub fn message(&self, class: u8, id: u8) -> Option<&'static Message> {
        self.messages().find(|message| (message.class, message.id) == (class, id))
    }

    pub fn message_named(&self, name: &str) -> Option<&'static Message> {
        self.messages().find(|message| message.name == name)
    }
}
