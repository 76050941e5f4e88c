//! The configuration of a simulated u-blox. Every generation keeps it under the keys of the ninth.

use std::collections::BTreeMap;

use super::profile::{Profile, Purpose};
use super::{base, pulse, signals};
use crate::frame::line::{Framing, Line, Parity};
use crate::sim::chip::Rate;

pub const MEASUREMENT_MS: u32 = 0x3021_0001;
pub const MEASUREMENTS_PER_FIX: u32 = 0x3021_0002;
pub const TIME_BASE: u32 = 0x2021_0003;
pub const ELEVATION_MASK: u32 = 0x2011_00A4;
pub const DYNAMIC_MODEL: u32 = 0x2011_0021;
pub const STATION: u32 = 0x3009_0001;
/// The first byte of CFG-SBAS, whose lowest bit switches SBAS only before the eighth generation.
pub const SBAS_MODE: u32 = 0x2036_00F0;

/// The protocols of a port, as bits of CFG-PRT's masks.
pub const UBX: u8 = 0x01;
pub const NMEA: u8 = 0x02;
pub const RTCM: u8 = 0x20;
/// Each protocol's bit, and the last byte of its key.
const PROTOCOLS: [(u8, u32); 3] = [(UBX, 1), (NMEA, 2), (RTCM, 4)];

/// A setting that is kept, and changes nothing in the output.
pub struct Kept {
    #[cfg_attr(not(test), expect(dead_code, reason = "only tests list the settings"))]
    pub name: &'static str,
    pub key: u32,
    factory: u32,
}

pub const KEPT: [Kept; 3] = [
    Kept { name: "measurements-per-fix", key: MEASUREMENTS_PER_FIX, factory: 1 },
    Kept { name: "time-base", key: TIME_BASE, factory: 1 },
    Kept { name: "jamming-monitor", key: 0x1041_000D, factory: 0 },
];

/// Numbered as in CFG-PRT.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Port {
    I2c,
    Uart1,
    Uart2,
    Usb,
    Spi,
}

#[derive(Clone, Copy)]
pub enum Direction {
    In,
    Out,
}

struct UartKeys {
    baud: u32,
    stop_bits: u32,
    data_bits: u32,
    parity: u32,
}

impl Port {
    pub const ALL: [Self; 5] = [Self::I2c, Self::Uart1, Self::Uart2, Self::Usb, Self::Spi];

    fn protocol_key(self, direction: Direction, item: u32) -> u32 {
        (0x1071 + 2 * self as u32 + direction as u32) << 16 | item
    }

    fn uart_keys(self) -> Option<UartKeys> {
        let group = match self {
            Self::Uart1 => 0x52_0000,
            Self::Uart2 => 0x53_0000,
            Self::I2c | Self::Usb | Self::Spi => return None,
        };
        let [baud, stop_bits, data_bits, parity] =
            [0x4000_0001, 0x2000_0002, 0x2000_0003, 0x2000_0004].map(|key| key | group);
        Some(UartKeys { baud, stop_bits, data_bits, parity })
    }
}

/// One layer of keys and their values.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Values(pub BTreeMap<u32, u32>);

impl Values {
    pub fn factory(profile: &Profile, ports: impl Iterator<Item = Port>) -> Self {
        let mut values = Self(KEPT.iter().map(|kept| (kept.key, kept.factory)).collect());
        values.0.extend([(MEASUREMENT_MS, 1000), (ELEVATION_MASK, 5), (DYNAMIC_MODEL, 0)]);
        let has_rtcm = profile.purpose == Purpose::Rtk;
        values.0.extend(has_rtcm.then_some((STATION, 0)));
        values.0.extend((!profile.has_keys()).then_some((SBAS_MODE, 1)));
        for port in ports {
            values.set_line(port, Line::at(profile.baud));
            for (bit, item) in PROTOCOLS.into_iter().filter(|(bit, _)| *bit != RTCM || has_rtcm) {
                values.set(port.protocol_key(Direction::In, item), true);
                values.set(port.protocol_key(Direction::Out, item), bit != UBX || !profile.nmea_only.contains(&port));
            }
            for message in profile.messages() {
                let is_usual = matches!(message.name, "RMC" | "VTG" | "GGA" | "GSA" | "GSV" | "GLL");
                values.set(message.key(port), is_usual || message.name == "GST" && profile.protocol == 27);
            }
        }
        signals::add_factory_keys(profile, &mut values);
        pulse::add_factory_keys(profile, &mut values);
        if profile.purpose != Purpose::Plain {
            base::add_factory_keys(&mut values);
        }
        values
    }

    pub fn has(&self, key: u32) -> bool {
        self.0.contains_key(&key)
    }

    pub fn get(&self, key: u32) -> u32 {
        self.0.get(&key).copied().unwrap_or(0)
    }

    pub fn set(&mut self, key: u32, value: impl Into<u32>) {
        self.0.insert(key, value.into());
    }

    /// Changes only a key that it has.
    pub fn change(&mut self, key: u32, value: impl Into<u32>) {
        if let Some(held) = self.0.get_mut(&key) {
            *held = value.into();
        }
    }

    pub fn protocols(&self, port: Port, direction: Direction) -> u8 {
        let on = PROTOCOLS.into_iter().filter(|(_, item)| self.get(port.protocol_key(direction, *item)) == 1);
        on.map(|(bit, _)| bit).sum()
    }

    pub fn set_protocols(&mut self, port: Port, direction: Direction, mask: u8) {
        PROTOCOLS.into_iter().for_each(|(bit, item)| self.change(port.protocol_key(direction, item), mask & bit != 0));
    }

    /// Nothing for a port that is no UART.
    pub fn line(&self, port: Port) -> Option<Line> {
        let keys = port.uart_keys().filter(|keys| self.has(keys.baud))?;
        let framing = Framing {
            data_bits: if self.get(keys.data_bits) == 0 { 8 } else { 7 },
            parity: [Parity::None, Parity::Odd, Parity::Even][self.get(keys.parity) as usize % 3],
            stop_bits: if self.get(keys.stop_bits) == 3 { 2 } else { 1 },
        };
        Some(Line { baud: self.get(keys.baud), framing })
    }

    pub fn set_line(&mut self, port: Port, Line { baud, framing }: Line) {
        let Some(keys) = port.uart_keys() else { return };
        self.set(keys.baud, baud);
        self.set(keys.stop_bits, if framing.stop_bits == 2 { 3u8 } else { 1 });
        self.set(keys.data_bits, framing.data_bits == 7);
        self.set(keys.parity, framing.parity as u8);
    }

    pub fn rates(&self, profile: &Profile, port: Port) -> Vec<Rate> {
        let rates = profile.messages().map(|message| (message.name, self.get(message.key(port))));
        rates.filter(|(_, every)| *every > 0).collect()
    }

    /// Milliseconds between fixes.
    pub fn period(&self) -> u32 {
        self.get(MEASUREMENT_MS).saturating_mul(self.get(MEASUREMENTS_PER_FIX))
    }

    /// Whether all that differs from `old`, the signals aside, is within its range.
    pub fn is_sound(&self, old: &Self, profile: &Profile) -> bool {
        let shortest = if profile.protocol >= 24 { 25 } else { 50 };
        self.0.iter().filter(|(key, value)| old.get(**key) != **value).all(|(&key, &value)| match key {
            MEASUREMENT_MS => value >= shortest,
            MEASUREMENTS_PER_FIX => (1..=127).contains(&value),
            ELEVATION_MASK => (-90..=90).contains(&(value as i8)),
            DYNAMIC_MODEL => matches!(value, 0 | 2..=8),
            STATION => value < 4096,
            0x4052_0001 | 0x4053_0001 => (4800..=921_600).contains(&value),
            0x1000_0000..0x2000_0000 => value <= 1,
            _ => base::is_in_range(key, value).unwrap_or(true),
        })
    }
}
