//! Simulated receivers. They parse and build their messages with code of their own, so that they cannot share a
//! mistake with the encoder or the decoder.

mod airoha;
mod casic;
mod chip;
mod input;
mod mtk;
mod nemerix;
mod nmea;
mod nvs;
pub mod pty;
mod sirf;
mod ublox;
mod wire;
mod world;

use std::time::Duration;

use chip::Chip;
use chrono::{NaiveDateTime, Timelike, Utc};
use input::{Input, Parser};
use world::Snapshot;

use crate::gnss::Position;
use crate::line::Line;
use crate::protocol::Family;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Fault {
    /// Ignores every command
    Deaf,
    /// Obeys, but its acknowledgements never arrive
    LostAck,
    /// Loses one packet of its first long transfer
    LostPacket,
    /// Damages about one message in twelve
    Corrupt,
    /// Hears no satellite, and says so if its family can
    NoAntenna,
    /// Ends a speed change at another speed than the one asked for
    WrongSpeed,
    /// Sleeps between fixes, as in TricklePower (SiRF)
    Sleepy,
}

#[derive(Clone, Debug)]
pub struct Setup {
    pub faults: Vec<Fault>,
    /// In place of the family's own.
    pub baud: Option<u32>,
    pub position: Position,
    /// Above sea level.
    pub height: f64,
    pub start: NaiveDateTime,
    /// How many times faster than in nature the satellites move.
    pub sky_speed: f64,
}

impl Default for Setup {
    fn default() -> Self {
        let now = Utc::now().naive_utc();
        // A device without a clock may think that it is 1970.
        let start = now.with_nanosecond(0).unwrap_or(now).max(crate::gnss::time::WRITTEN.into());
        let position = Position { lat: 47.285_233, lon: 8.565_271 };
        Self { faults: Vec::new(), baud: None, position, height: 499.7, start, sky_speed: 1.0 }
    }
}

impl Setup {
    pub fn demo() -> Self {
        Self { sky_speed: 20.0, ..Self::default() }
    }
}

/// What one family adds to the chip that all have in common.
trait Dialect: Send {
    /// Puts the factory settings in place.
    fn defaults(&mut self, chip: &mut Chip);

    fn obey(&mut self, chip: &mut Chip, input: &Input);

    /// Sends its banner.
    fn boot(&mut self, _chip: &mut Chip) {}

    /// Sends one message of the list.
    fn emit(&mut self, chip: &mut Chip, name: &str, fix: &Snapshot) {
        nmea::emit(chip, name, fix);
    }

    fn before_fix(&mut self, _chip: &mut Chip) {}

    fn after_fix(&mut self, _chip: &mut Chip, _fix: &Snapshot) {}
}

/// A receiver of no known make, which obeys nothing.
struct Plain;

impl Dialect for Plain {
    fn defaults(&mut self, chip: &mut Chip) {
        chip.factory(9600, &[("GGA", 1), ("GSA", 1), ("GSV", 1), ("RMC", 1)], "GS");
    }

    fn obey(&mut self, _: &mut Chip, _: &Input) {}
}

pub struct Receiver {
    chip: Chip,
    dialect: Box<dyn Dialect>,
    parser: Parser,
}

impl Receiver {
    pub fn new(family: &Family, setup: Setup) -> Self {
        let mut dialect: Box<dyn Dialect> = match family.name {
            "sirf" => Box::new(sirf::Sirf::new(3, false)),
            "sirf4" => Box::new(sirf::Sirf::new(4, false)),
            "sirf5" => Box::new(sirf::Sirf::new(5, false)),
            "sirf-binary" => Box::new(sirf::Sirf::new(2, true)),
            "nvs" => Box::<nvs::Nvs>::default(),
            "nemerix" => Box::<nemerix::Nemerix>::default(),
            "ublox" => Box::new(ublox::Ublox::new(false)),
            "ublox9" => Box::new(ublox::Ublox::new(true)),
            "mtk" => Box::<mtk::Mtk>::default(),
            "airoha" => Box::<airoha::Airoha>::default(),
            "casic" => Box::new(casic::Casic),
            _ => Box::new(Plain),
        };
        let mut chip = Chip::new(setup);
        dialect.defaults(&mut chip);
        chip.line.baud = chip.setup.baud.unwrap_or(chip.line.baud);
        Self { chip, dialect, parser: Parser::default() }
    }

    pub fn line(&self) -> Line {
        self.chip.line
    }

    /// When `transmit` next has something to do.
    pub fn next_activity(&self) -> Duration {
        self.chip.wire.next_slice().unwrap_or(Duration::MAX).min(self.chip.next_fix)
    }

    fn advance(&mut self, now: Duration) {
        let chip = &mut self.chip;
        // After the machine has been suspended, the fixes in between are not made up for.
        if now > chip.next_fix + Duration::from_secs(5) {
            chip.next_fix = Duration::from_secs(now.as_secs());
        }
        while chip.next_fix <= now {
            chip.now = chip.next_fix;
            chip.next_fix = chip.now + chip.period;
            if std::mem::take(&mut chip.booting) {
                self.dialect.boot(chip);
            }
            // A real receiver drops what its line cannot carry.
            if chip.stopped || chip.wire.backlog() as f64 > chip.line.bytes_per_second() {
                continue;
            }
            let fix = chip.snapshot();
            self.dialect.before_fix(chip);
            for (name, every) in chip.rates.clone() {
                if every > 0 && chip.count.is_multiple_of(every.into()) {
                    self.dialect.emit(chip, name, &fix);
                }
            }
            chip.count += 1;
            self.dialect.after_fix(chip, &fix);
        }
        chip.now = now;
    }

    /// Appends what a host whose port is set to `host` has received by `now`.
    pub fn transmit(&mut self, now: Duration, host: Line, out: &mut Vec<u8>) {
        self.advance(now);
        self.chip.wire.transmit(now, host, out);
    }

    pub fn receive(&mut self, bytes: &[u8], host: Line, now: Duration) {
        self.advance(now);
        if self.chip.has(Fault::Deaf) || self.chip.wake_on_byte() || host != self.chip.line {
            return;
        }
        for input in self.parser.push(bytes) {
            if self.chip.is_listening() {
                self.dialect.obey(&mut self.chip, &input);
            }
        }
    }
}
