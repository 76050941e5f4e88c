//! The simulated u-blox's settings, for tests.

use super::Ublox;
use super::keys::{self, Direction};
use super::layers::EVERY_DEVICE;
use super::signals::SYSTEMS;
use crate::sim::chip::Chip;
use crate::sim::oracle::Settings;

fn protocol(mask: u8) -> &'static str {
    ["none", "binary", "nmea", "nmea+binary"][usize::from(mask & (keys::UBX | keys::NMEA))]
}

impl Ublox {
    pub(super) fn list_keys(&self, chip: &Chip, settings: &mut Settings) {
        let ram = &self.ram;
        for port in self.ports() {
            let prefix = if port == self.port { String::new() } else { format!("{port:?}.").to_lowercase() };
            ram.line(port).into_iter().for_each(|line| settings.line(&prefix, line));
            settings.set(format!("{prefix}protocol"), protocol(ram.protocols(port, Direction::Out)));
            settings.set(format!("{prefix}input"), protocol(ram.protocols(port, Direction::In)));
            for (direction, name) in [(Direction::In, "rtcm-in"), (Direction::Out, "rtcm-out")] {
                if ram.protocols(port, direction) & keys::RTCM != 0 {
                    settings.vendor(&format!("{prefix}{name}"), "on");
                }
            }
            settings.rates(&prefix, ram.rates(self.profile, port));
        }
        keys::KEPT.iter().for_each(|kept| settings.vendor(kept.name, ram.get(kept.key)));
        settings.vendor("cable-delay", ram.get(super::pulse::CABLE_DELAY) as i16);
        settings.vendor("station", ram.get(keys::STATION));
        if ram.has(keys::SBAS_MODE) {
            settings.vendor("sbas-mode", ram.get(keys::SBAS_MODE));
        }
        for system in &SYSTEMS {
            let letter = system.letter;
            for key in system.signal_keys().filter(|key| ram.get(*key) == 1) {
                settings.vendor(&format!("signal.{letter}.{key:08X}"), "on");
            }
            if ram.get(system.key()) == 1 && !chip.systems.has(letter) {
                settings.vendor(&format!("signal.{letter}.switch"), "on, to no effect");
            }
        }
        let mut saved = self.stored(EVERY_DEVICE).0;
        saved.retain(|key, value| self.factory.get(*key) != *value);
        settings.set("saved", format!("{saved:X?}"));
    }
}
