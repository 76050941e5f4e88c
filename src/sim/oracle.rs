//! The truth about a simulated receiver, for tests to hold an outcome against.

use std::collections::BTreeMap;

use super::chip::Rate;
use super::rtk::Role;
use super::systems::Systems;
use super::{Fault, Receiver};
use crate::frame::line::Line;

#[derive(Default)]
pub struct Settings(BTreeMap<String, String>);

impl Settings {
    pub fn set(&mut self, key: impl Into<String>, value: impl ToString) {
        self.0.insert(key.into(), value.to_string());
    }

    pub fn vendor(&mut self, name: &str, value: impl ToString) {
        self.set(format!("vendor.{name}"), value);
    }

    pub fn line(&mut self, prefix: &str, line: Line) {
        self.set(format!("{prefix}baud"), line.baud);
        self.set(format!("{prefix}framing"), line.framing);
    }

    pub fn rates(&mut self, prefix: &str, rates: impl IntoIterator<Item = Rate>) {
        for (name, every) in rates.into_iter().filter(|(_, every)| *every > 0) {
            self.set(format!("{prefix}rate.{name}"), every);
        }
    }

    pub fn role(&mut self, prefix: &str, role: Role) {
        let text = match role {
            Role::Rover => return,
            Role::Survey { least, limit } => format!("survey {} s {limit:.3} m", least.as_secs()),
            Role::Fixed { ecef: [x, y, z] } => format!("fixed {x:.3} {y:.3} {z:.3}"),
        };
        self.set(format!("{prefix}role"), text);
    }

    pub fn systems(&mut self, prefix: &str, systems: Systems) {
        systems.letters().for_each(|letter| self.set(format!("{prefix}system.{letter}"), "on"));
    }
}

impl Receiver {
    /// Every setting that a command can change.
    ///
    /// | Key | Value |
    /// |---|---|
    /// | `baud`, `framing` | `9600`, `8N1` |
    /// | `protocol` | What it sends: `nmea`, `binary`, `nmea+binary` or `none` |
    /// | `input` | On a u-blox, what it takes, in the same words |
    /// | `period` | Milliseconds between fixes |
    /// | `rate.NAME` | On which n-th fix the message goes out; absent when it is off |
    /// | `system.G`, `.R`, `.E`, `.C`, `.J`, `.S`, `.I` | `on`; absent when it is off |
    /// | `mask` | The elevation mask in degrees |
    /// | `role` | `survey 60 s 2.000 m`, or `fixed X Y Z` in metres; absent on a rover |
    /// | `dynamics` | The dynamic model by the maker's number, where it has one |
    /// | `pulse` | `100000 us every 1000000 us` or `off`, where it has one |
    /// | `stored.baud`, `stored.period`, `stored.system.G`, ... | What is set, but waits for a restart |
    /// | `saved` | Some text that changes with what a reboot would load |
    /// | `uart1.baud`, `uart2.rate.GGA`, `usb.protocol`, ... | The ports that the host is not on |
    /// | `idle.rate.NAME` | The messages of a protocol that it does not speak now |
    /// | `vendor.NAME` | All else, field by field |
    pub fn settings(&self) -> BTreeMap<String, String> {
        let (chip, mut settings) = (&self.chip, Settings::default());
        settings.line("", chip.line);
        settings.set("protocol", "nmea");
        settings.set("period", chip.period.as_millis());
        settings.rates("", chip.rates.iter().copied());
        settings.systems("", chip.systems);
        settings.set("mask", chip.mask);
        settings.role("", chip.rtk.role());
        chip.dynamics.iter().for_each(|model| settings.set("dynamics", model));
        match chip.pulse.map(|pulse| [pulse.length, pulse.period].map(|time| time.as_micros())) {
            Some([0, _]) => settings.set("pulse", "off"),
            Some([length, period]) => settings.set("pulse", format!("{length} us every {period} us")),
            None => {}
        }
        chip.saved.iter().for_each(|saved| settings.set("saved", format!("{saved:?}")));
        chip.kept.iter().for_each(|(name, value)| settings.vendor(name, value));
        chip.without_checksum.iter().for_each(|name| settings.vendor(&format!("no-checksum.{name}"), "on"));
        self.dialect.list(chip, &mut settings);
        settings.0
    }

    /// How often a command has restarted the chip or its search for satellites.
    pub fn restarts(&self) -> u32 {
        self.chip.engine.restarts
    }

    pub fn is_stopped(&self) -> bool {
        self.chip.engine.stopped || self.chip.now < self.chip.engine.wakes_at
    }

    pub fn set_deaf(&mut self, deaf: bool) {
        self.set_fault(Fault::Deaf, deaf);
    }

    /// The faults of the line itself (`Corrupt`, `Damaged`, `LostBursts`, `NoSpeed`, `Backlog`) and `Sleepy` are
    /// fixed at the start.
    pub fn set_fault(&mut self, fault: Fault, on: bool) {
        self.chip.setup.faults.retain(|known| *known != fault);
        self.chip.setup.faults.extend(on.then_some(fault));
    }
}
