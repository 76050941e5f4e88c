//! What all simulated receivers have in common: a line, a list of messages, a fix rate, and restarts.

use std::ops::Range;
use std::time::Duration;

use super::wire::Wire;
use super::world::{Acquisition, Snapshot};
use super::{Fault, Setup};
use crate::line::Line;

#[derive(Clone, Copy, PartialEq)]
pub enum Start {
    Hot,
    Warm,
    Cold,
}

pub struct Chip {
    pub setup: Setup,
    pub wire: Wire,
    pub line: Line,
    pub now: Duration,
    pub next_fix: Duration,
    pub period: Duration,
    pub count: u64,
    /// Each message, and on which n-th fix it goes out.
    pub rates: Vec<(&'static str, u32)>,
    /// The RINEX letters of the systems in use.
    pub systems: String,
    pub mask: f64,
    /// How many satellites it can list.
    pub channels: usize,
    /// It speaks NMEA 4.11, with system and signal ids, and hears a second band.
    pub names_signals: bool,
    pub without_checksum: Vec<&'static str>,
    /// Minutes added to the time in its position sentences.
    pub zone: i64,
    pub booting: bool,
    /// No fixes are made.
    pub stopped: bool,
    /// A byte ends the stop, and is lost.
    pub dozing: bool,
    pub deaf_during: Range<Duration>,
    acquisition: Option<Acquisition>,
    transfer_packets: u32,
}

impl Chip {
    pub fn new(setup: Setup) -> Self {
        Self {
            wire: Wire::new(setup.faults.contains(&Fault::Corrupt)),
            setup,
            line: Line::at(9600),
            now: Duration::ZERO,
            next_fix: Duration::ZERO,
            period: Duration::from_secs(1),
            count: 0,
            rates: Vec::new(),
            systems: String::new(),
            mask: 5.0,
            channels: 99,
            names_signals: false,
            without_checksum: Vec::new(),
            zone: 0,
            booting: true,
            stopped: false,
            dozing: false,
            deaf_during: Duration::ZERO..Duration::ZERO,
            acquisition: None,
            transfer_packets: 0,
        }
    }

    pub fn has(&self, fault: Fault) -> bool {
        self.setup.faults.contains(&fault)
    }

    pub fn factory(&mut self, baud: u32, rates: &[(&'static str, u32)], systems: &str) {
        (self.line, self.rates, self.systems) = (Line::at(baud), rates.into(), systems.into());
        (self.period, self.mask, self.zone) = (Duration::from_secs(1), 5.0, 0);
        self.without_checksum.clear();
    }

    pub fn snapshot(&self) -> Snapshot {
        Snapshot::take(self, self.acquisition)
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

    /// The next fix falls on a whole multiple of the period, as it does on a real receiver.
    pub fn set_period(&mut self, millis: u32) {
        self.period = Duration::from_millis(millis.into());
        self.next_fix = self.period * (self.now.div_duration_f64(self.period) as u32 + 1);
    }

    pub fn set_system(&mut self, letter: char, on: bool) {
        self.systems.retain(|known| known != letter);
        self.systems.extend(on.then_some(letter));
    }

    pub fn set_line(&mut self, mut line: Line) {
        if self.has(Fault::WrongSpeed) && line.baud != self.line.baud {
            line.baud = [19200, 57600, 38400]
                .into_iter()
                .find(|baud| ![line.baud, self.line.baud].contains(baud))
                .unwrap_or(4800);
        }
        self.line = line;
    }

    pub fn set_baud(&mut self, baud: u32) {
        self.set_line(Line { baud, ..self.line });
    }

    /// The times to first fix are far shorter than real ones, so that a rehearsal is quick.
    pub fn restart(&mut self, start: Start) {
        let seconds = [2, 5, 8][start as usize];
        self.next_fix = Duration::from_secs(self.now.as_secs() + 2);
        let span = (self.next_fix, self.next_fix + Duration::from_secs(seconds - 1));
        self.acquisition = Some(Acquisition { span, forgot_time: start == Start::Cold });
        (self.booting, self.stopped, self.dozing, self.count) = (true, false, false, 0);
        self.deaf_during = self.now..self.next_fix;
    }

    pub fn doze(&mut self) {
        (self.stopped, self.dozing) = (true, true);
    }

    /// Says whether a byte was spent on waking.
    pub fn wake_on_byte(&mut self) -> bool {
        let was_dozing = std::mem::take(&mut self.dozing);
        if was_dozing {
            self.stopped = false;
            self.deaf_during = self.now..self.now + Duration::from_millis(500);
        }
        was_dozing
    }

    /// Only a power cycle ends this.
    pub fn halt(&mut self) {
        self.stopped = true;
        self.deaf_during = self.now..Duration::MAX;
    }

    pub fn is_listening(&self) -> bool {
        !self.deaf_during.contains(&self.now)
    }

    pub fn send(&mut self, bytes: Vec<u8>) {
        self.wire.push(bytes, self.line, self.now);
    }

    pub fn say(&mut self, body: impl AsRef<str>) {
        let body = body.as_ref();
        let sum = body.bytes().fold(0, |sum, byte| sum ^ byte);
        let is_bare = self.without_checksum.iter().any(|name| body.get(2..).is_some_and(|kind| kind.starts_with(name)));
        self.send(if is_bare { format!("${body}\r\n") } else { format!("${body}*{sum:02X}\r\n") }.into_bytes());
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
