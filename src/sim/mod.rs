//! Simulated receivers. They parse and build their messages with code of their own, so that they cannot share a
//! mistake with the encoder or the decoder.

mod airoha;
mod cable;
mod casic;
mod chip;
mod dialect;
mod engine;
mod input;
mod model;
mod mtk;
mod nemerix;
mod night;
mod nmea;
mod nvs;
#[cfg(test)]
mod oracle;
mod quectel;
mod query;
mod random;
mod rtcm;
mod rtk;
mod setup;
mod sirf;
mod sky;
mod station;
mod systems;
#[cfg(test)]
mod tests;
mod ublox;
mod unicore;
mod wire;
mod world;

use std::time::Duration;

pub use cable::Attachment;
use cable::Cable;
use chip::Chip;
use chrono::TimeDelta;
use dialect::Dialect;
use engine::Output;
use input::{Input, Parser};
pub use model::Model;
#[cfg(test)]
pub use night::Trouble;
pub use night::{Night, Wall};
pub use setup::{Fault, Part, Setup};
pub use station::Station;

use crate::frame::line::Line;

/// Fixes that are overdue by more than this, as after the machine was suspended, are not made up for.
const OVERDUE: Duration = Duration::from_secs(5);
/// By then a long queue on a line that is a little too slow has filled.
const QUEUE_FILLS: Duration = Duration::from_secs(120);

pub struct Receiver {
    chip: Chip,
    dialect: Box<dyn Dialect>,
    cable: Cable,
    parser: Parser,
    /// Reads all that the host writes, whether or not the receiver can.
    onlooker: Parser,
    /// How long the chip had been on when the host's clock began. The cable goes by the host's clock.
    head_start: Duration,
    transmitted_until: Duration,
}

impl Receiver {
    pub fn new(model: Model, setup: Setup) -> Self {
        let (mut dialect, cable, mut chip) = (dialect::of(model), Cable::new(&setup), Chip::new(setup));
        dialect.defaults(&mut chip);
        chip.line.baud = chip.setup.baud.unwrap_or(chip.line.baud);
        chip.period = chip.setup.period.unwrap_or(chip.period).max(Duration::from_millis(1));
        dialect.adopt(&mut chip);
        let (parser, onlooker, head_start, transmitted_until) = Default::default();
        let mut receiver = Self { chip, dialect, cable, parser, onlooker, head_start, transmitted_until };
        if receiver.chip.setup.running {
            receiver.fill_queue();
        }
        receiver
    }

    /// Runs it unheard, until what it sends is as late as it will get.
    fn fill_queue(&mut self) {
        let chip = &mut self.chip;
        let lead = if chip.longest_queue > Duration::from_secs(1) { QUEUE_FILLS } else { chip.wire.delay };
        if lead.is_zero() {
            return;
        }
        self.head_start = chip.beat_after(lead);
        chip.setup.start -= TimeDelta::from_std(self.head_start).unwrap_or_default();
        let mut unheard = Vec::new();
        while self.chip.engine.next_fix < self.head_start {
            self.advance(self.chip.engine.next_fix);
            self.chip.wire.transmit(self.chip.engine.next_fix.min(self.head_start), self.chip.line, &mut unheard);
            unheard.clear();
        }
    }

    /// Sets it up for this part, and says whether the model can play it.
    pub fn cast(&mut self, part: Part) -> bool {
        self.dialect.cast(&mut self.chip, part)
    }

    pub fn line(&self) -> Line {
        self.chip.line
    }

    /// What has been done to it that its maker forbids.
    pub fn harms(&self) -> &[String] {
        &self.chip.harms
    }

    /// Nothing while the device is off the bus.
    pub fn attachment(&self, now: Duration) -> Option<Attachment> {
        self.cable.attachment(now)
    }

    /// When `transmit` next has something to do.
    pub fn next_activity(&self) -> Duration {
        let engine = &self.chip.engine;
        let fix = if engine.stopped { Duration::MAX } else { engine.next_fix };
        let own = self.chip.wire.next_slice().map_or(fix, |slice| slice.min(fix));
        own.saturating_sub(self.head_start).min(self.cable.next_change(self.transmitted_until))
    }

    /// By the chip's clock.
    fn advance(&mut self, now: Duration) {
        let chip = &mut self.chip;
        if chip.engine.stopped {
            chip.engine.next_fix = chip.beat_after(now);
        } else if now > chip.engine.next_fix + OVERDUE {
            chip.engine.next_fix = chip.beat_after(now) - chip.period;
        }
        while self.chip.engine.next_fix <= now {
            self.run_epoch();
        }
        self.chip.now = now;
    }

    fn run_epoch(&mut self) {
        let chip = &mut self.chip;
        chip.now = chip.engine.next_fix;
        if chip.follow_night() == Output::Withheld {
            return;
        }
        if std::mem::take(&mut chip.engine.booting) {
            self.dialect.boot(chip);
        }
        let fix = chip.make_fix();
        // A real receiver drops what its line cannot carry.
        if chip.engine.count > 0 && chip.wire.backlog(chip.now) > chip.longest_queue {
            return;
        }
        self.dialect.before_fix(chip);
        for place in 0..chip.rates.len() {
            let (name, every) = chip.rates[place];
            if every > 0 && self.dialect.is_due(chip, name, every) {
                self.dialect.emit(chip, name, &fix);
            }
        }
        chip.engine.count += 1;
        self.dialect.after_fix(chip, &fix);
    }

    /// Appends what a host whose port is set to `host` has received by `now`.
    pub fn transmit(&mut self, now: Duration, host: Line, out: &mut Vec<u8>) {
        self.advance(now + self.head_start);
        loop {
            let (from, length) = (self.transmitted_until, out.len());
            self.cable.advance(from);
            self.transmitted_until = self.cable.next_change(from).min(now);
            self.chip.wire.transmit(self.transmitted_until + self.head_start, host, out);
            if !self.cable.reaches_host(from) {
                out.truncate(length);
            }
            if self.transmitted_until == now {
                return;
            }
        }
    }

    pub fn receive(&mut self, bytes: &[u8], host: Line, now: Duration) {
        self.advance(now + self.head_start);
        if !self.cable.reaches_receiver(now) {
            return;
        }
        if self.chip.has(Fault::Echo) {
            self.chip.wire.echo(bytes);
        }
        if self.onlooker.push(bytes).iter().any(Input::is_command) || self.chip.engine.dozing {
            self.cable.note_command(&self.chip.setup, now);
        }
        if self.chip.has(Fault::Deaf) || self.chip.wake_on_byte() {
            return;
        }
        if !self.chip.wire.joins(host, self.chip.line) {
            return self.dialect.hear_noise(&mut self.chip, bytes.len());
        }
        for input in self.parser.push(bytes) {
            if self.chip.is_listening() {
                if let Input::Rtcm(heard) = &input {
                    self.chip.rtk.hear(heard, self.chip.now);
                }
                self.dialect.obey(&mut self.chip, &input);
            }
        }
        if std::mem::take(&mut self.chip.engine.has_rebooted) {
            self.cable.note_reboot(&self.chip.setup, now);
        }
    }
}
