//! What all simulated receivers have in common: a line, a list of messages, and the settings of the fix.

use std::collections::BTreeMap;
use std::time::Duration;

use super::engine::Engine;
use super::nmea::Style;
use super::random::{Random, Stream};
use super::rtk::{Role, Rtk};
use super::systems::Systems;
use super::wire::Wire;
use super::{Fault, Setup};
use crate::frame::line::Line;

const MAX_HARMS: usize = 100;

/// A message, and on which n-th fix it goes out.
pub type Rate = (&'static str, u32);

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pulse {
    pub period: Duration,
    /// Zero while it is off.
    pub length: Duration,
}

/// The settings that every family has, as a receiver saves them.
#[derive(Clone, Debug)]
pub struct Config {
    pub line: Line,
    pub period: Duration,
    pub rates: Vec<Rate>,
    pub systems: Systems,
    pub mask: f64,
    pub role: Role,
    pub dynamics: Option<u8>,
    pub pulse: Option<Pulse>,
}

pub struct Chip {
    pub setup: Setup,
    pub wire: Wire,
    pub engine: Engine,
    pub random: Random,
    pub now: Duration,
    pub line: Line,
    pub period: Duration,
    pub rates: Vec<Rate>,
    pub systems: Systems,
    pub mask: f64,
    pub rtk: Rtk,
    /// The dynamic model, by the maker's number. This and the time pulse change nothing in its output.
    pub dynamics: Option<u8>,
    pub pulse: Option<Pulse>,
    /// A setting keeps it from using any satellite.
    pub withholds_fix: bool,
    /// What it would load at a reboot, where it has such a store.
    pub saved: Option<Config>,
    /// Settings that it keeps, and that change nothing in its output.
    pub kept: BTreeMap<&'static str, String>,
    /// How many satellites it can list.
    pub channels: usize,
    /// It drops a fix that would wait longer than this for the line.
    pub longest_queue: Duration,
    pub style: Style,
    pub without_checksum: Vec<&'static str>,
    /// Minutes added to the time in its position sentences.
    pub zone: i64,
    pub harms: Vec<String>,
    transfer_packets: u32,
}

impl Chip {
    pub fn new(setup: Setup) -> Self {
        Self {
            wire: Wire::new(&setup),
            engine: Engine::new(&setup),
            random: Random::new(setup.seed, Stream::Timing),
            setup,
            now: Duration::ZERO,
            line: Line::at(9600),
            period: Duration::from_secs(1),
            rates: Vec::new(),
            systems: Systems::default(),
            mask: 5.0,
            rtk: Rtk::default(),
            dynamics: None,
            pulse: None,
            withholds_fix: false,
            saved: None,
            kept: BTreeMap::new(),
            channels: 99,
            longest_queue: Duration::from_secs(1),
            style: Style::default(),
            without_checksum: Vec::new(),
            zone: 0,
            harms: Vec::new(),
            transfer_packets: 0,
        }
    }

    pub fn has(&self, fault: Fault) -> bool {
        self.setup.has(fault)
    }

    pub fn factory(&mut self, baud: u32, rates: &[Rate], systems: &str) {
        let (line, period, systems) = (Line::at(baud), Duration::from_secs(1), Systems::of(systems));
        let (role, dynamics, pulse) = Default::default();
        self.load(Config { line, period, rates: rates.into(), systems, mask: 5.0, role, dynamics, pulse });
        (self.zone, self.saved) = (0, None);
        self.without_checksum.clear();
        self.kept.clear();
    }

    pub fn config(&self) -> Config {
        Config {
            line: self.line,
            period: self.period,
            rates: self.rates.clone(),
            systems: self.systems,
            mask: self.mask,
            role: self.rtk.role(),
            dynamics: self.dynamics,
            pulse: self.pulse,
        }
    }

    pub fn load(&mut self, config: Config) {
        self.switch_line(config.line);
        (self.period, self.rates, self.systems, self.mask) = (config.period, config.rates, config.systems, config.mask);
        (self.dynamics, self.pulse) = (config.dynamics, config.pulse);
        self.rtk.set_role(config.role);
    }

    pub fn save(&mut self) {
        self.saved = Some(self.config());
    }

    pub fn keep(&mut self, name: &'static str, value: impl ToString) {
        self.kept.insert(name, value.to_string());
    }

    /// Records something done to it that its maker forbids.
    pub fn harm(&mut self, what: impl Into<String>) {
        if self.harms.len() < MAX_HARMS {
            self.harms.push(what.into());
        }
    }

    pub fn rate(&self, name: &str) -> u32 {
        self.rates.iter().find(|(it, _)| *it == name).map_or(0, |(_, every)| *every)
    }

    pub fn set_rate(&mut self, name: &'static str, every: u32) {
        match self.rates.iter_mut().find(|(it, _)| *it == name) {
            Some(known) => known.1 = every,
            None => self.rates.push((name, every)),
        }
    }

    /// Where a change to this speed ends.
    pub fn landing(&self, baud: u32) -> u32 {
        let astray = [19200, 57600, 38400].into_iter().find(|other| ![baud, self.line.baud].contains(other));
        astray.filter(|_| self.has(Fault::WrongSpeed) && baud != self.line.baud).unwrap_or(baud)
    }

    pub fn switch_line(&mut self, line: Line) {
        // A short queue drains at the old speed. The change does not wait for a long one.
        if line != self.line && self.wire.backlog(self.now) + self.wire.delay > Duration::from_secs(3) {
            self.wire.switch(line, self.now);
        }
        self.line = line;
    }

    pub fn set_line(&mut self, line: Line) {
        self.switch_line(Line { baud: self.landing(line.baud), ..line });
    }

    pub fn set_baud(&mut self, baud: u32) {
        self.set_line(Line { baud, ..self.line });
    }

    pub fn send(&mut self, bytes: Vec<u8>) {
        self.wire.push(bytes, self.line, self.now);
    }

    pub fn say(&mut self, body: impl AsRef<str>) {
        let body = body.as_ref();
        let mut bytes = Vec::with_capacity(body.len() + 6);
        bytes.push(b'$');
        bytes.extend_from_slice(body.as_bytes());
        if !self.without_checksum.iter().any(|name| body.get(2..).is_some_and(|kind| kind.starts_with(name))) {
            let sum = body.bytes().fold(0, |sum, byte| sum ^ byte);
            let digit = |nibble: u8| b"0123456789ABCDEF"[usize::from(nibble)];
            bytes.extend_from_slice(&[b'*', digit(sum >> 4), digit(sum & 15)]);
        }
        bytes.extend_from_slice(b"\r\n");
        self.send(bytes);
    }

    pub fn acknowledges(&self) -> bool {
        !self.has(Fault::LostAck)
    }

    pub fn acknowledge(&mut self, body: impl AsRef<str>) {
        if self.acknowledges() {
            self.say(body);
        }
    }

    /// Whether this packet of a long transfer, in either direction, is the one that gets lost.
    pub fn loses_packet(&mut self) -> bool {
        self.transfer_packets = self.transfer_packets.saturating_add(1);
        self.has(Fault::LostPacket) && self.transfer_packets == 6
    }
}
