//! The messages that a simulated u-blox can send with each fix.

use std::ops::Range;

use super::keys::Port;
use super::profile::{Profile, Purpose};

pub const NMEA_CLASS: u8 = 0xF0;
pub const PUBX_CLASS: u8 = 0xF1;

pub const RTCM_CLASS: u8 = 0xF5;
/// These go out for each correction that comes in, and not with the fix.
pub const UPTAKES: [&str; 2] = ["RXM-RTCM", "RXM-COR"];

pub struct Message {
    pub name: &'static str,
    pub class: u8,
    pub id: u8,
    /// The low half of its rate key on UART1.
    item: u32,
    /// The protocol versions that have it.
    protocols: Range<u8>,
    /// Only such models have it.
    purpose: Option<Purpose>,
}

const fn message(name: &'static str, class: u8, id: u8, item: u32, protocols: Range<u8>) -> Message {
    Message { name, class, id, item, protocols, purpose: None }
}

const fn rtk(name: &'static str, class: u8, id: u8, item: u32, protocols: Range<u8>) -> Message {
    Message { purpose: Some(Purpose::Rtk), ..message(name, class, id, item, protocols) }
}

/// In the order in which they go out.
static MESSAGES: [Message; 48] = [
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
    message("NAV-CLOCK", 0x01, 0x22, 0x066, 0..99),
    message("NAV-TIMELS", 0x01, 0x26, 0x061, 18..99),
    rtk("NAV-SVIN", 0x01, 0x3B, 0x089, 20..99),
    rtk("NAV-RELPOSNED", 0x01, 0x3C, 0x08E, 20..99),
    message("NAV-EOE", 0x01, 0x61, 0x160, 18..99),
    message("MON-HW", 0x0A, 0x09, 0x1B5, 0..99),
    message("MON-RF", 0x0A, 0x38, 0x35A, 27..99),
    message("MON-COMMS", 0x0A, 0x36, 0x350, 27..99),
    message("MON-SPAN", 0x0A, 0x31, 0x38C, 27..99),
    message("SEC-SIG", 0x27, 0x09, 0x635, 27..99),
    message("TIM-TP", 0x0D, 0x01, 0x17E, 0..99),
    Message { purpose: Some(Purpose::Timing), ..message("TIM-SVIN", 0x0D, 0x04, 0x098, 0..99) },
    rtk("RXM-RTCM", 0x02, 0x32, 0x269, 20..99),
    rtk("RXM-COR", 0x02, 0x34, 0x6B7, 27..99),
    rtk("RTCM1005", RTCM_CLASS, 0x05, 0x2BE, 20..99),
    rtk("RTCM1074", RTCM_CLASS, 0x4A, 0x35F, 20..99),
    rtk("RTCM1077", RTCM_CLASS, 0x4D, 0x2CD, 20..99),
    rtk("RTCM1084", RTCM_CLASS, 0x54, 0x364, 20..99),
    rtk("RTCM1087", RTCM_CLASS, 0x57, 0x2D2, 20..99),
    rtk("RTCM1094", RTCM_CLASS, 0x5E, 0x369, 27..99),
    rtk("RTCM1097", RTCM_CLASS, 0x61, 0x319, 27..99),
    rtk("RTCM1124", RTCM_CLASS, 0x7C, 0x36E, 20..99),
    rtk("RTCM1127", RTCM_CLASS, 0x7F, 0x2D7, 20..99),
    rtk("RTCM1230", RTCM_CLASS, 0xE6, 0x304, 20..99),
];

impl Message {
    pub fn key(&self, port: Port) -> u32 {
        0x2091_0000 + self.item + port as u32 - Port::Uart1 as u32
    }
}

impl Profile {
    pub fn messages(&self) -> impl Iterator<Item = &'static Message> {
        let of_version = MESSAGES.iter().filter(|message| message.protocols.contains(&self.protocol));
        of_version.filter(|message| message.purpose.is_none_or(|purpose| purpose == self.purpose))
    }

    pub fn message(&self, class: u8, id: u8) -> Option<&'static Message> {
        self.messages().find(|message| (message.class, message.id) == (class, id))
    }

    pub fn message_named(&self, name: &str) -> Option<&'static Message> {
        self.messages().find(|message| message.name == name)
    }
}
