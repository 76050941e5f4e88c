//! Where and how a simulated receiver starts, and what is wrong with it.

use std::time::Duration;

use chrono::{NaiveDateTime, Timelike, Utc};

use crate::gnss::Position;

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
    /// All that it sends is lost for 1 to 3 s, every 4 to 12 s
    LostBursts,
    /// Three messages in ten have a byte flipped or dropped
    Damaged,
    /// All that the host writes comes back to it
    Echo,
    /// The port's speed means nothing, as on USB
    NoSpeed,
    /// All that it sends arrives 6 s late
    Backlog,
    /// The link dies just after the first command
    CablePulled,
    /// The device leaves for 2 s after the first command, and at each reboot
    UsbLeaves,
    /// Hears a few weak satellites and never has a fix, as indoors
    NoFix,
    /// Uses 4 or 5 satellites, and loses the fix now and then
    Marginal,
    /// Has dropouts, silences and restarts by a schedule, and a wall in its sky
    BadNight,
    /// A jammer is on for 20 s of every 50: signals are weaker, and a u-blox says so
    Jammed,
    /// A spoofer is on for 20 s of every 50: signals are all alike, and a u-blox says so
    Spoofed,
}

/// What an RTK receiver is set up for at the start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Part {
    /// Stands at a fixed position, and sends RTCM3 at once
    Base,
    /// Surveys its position for half a minute, and is a base from then on
    Survey,
    /// Tells what it makes of the corrections that it is sent
    Rover,
}

impl Part {
    pub const SURVEY_TIME: Duration = Duration::from_secs(30);
    /// Metres.
    pub const SURVEY_LIMIT: f64 = 1.5;
}

#[derive(Clone, Debug)]
pub struct Setup {
    pub faults: Vec<Fault>,
    /// In place of the model's own.
    pub baud: Option<u32>,
    /// The time between fixes, in place of the model's own.
    pub period: Option<Duration>,
    /// It has been on for long: there is no banner, and whatever queues up has done so.
    pub running: bool,
    /// Drives all that is left to chance.
    pub seed: u64,
    pub position: Position,
    /// Above sea level.
    pub height: f64,
    pub start: NaiveDateTime,
    /// How many times faster than in nature the satellites move.
    pub sky_speed: f64,
    /// The time over which a bad night's troubles are spread.
    pub night: Duration,
}

impl Default for Setup {
    fn default() -> Self {
        let now = Utc::now().naive_utc();
        Self {
            faults: Vec::new(),
            baud: None,
            period: None,
            running: false,
            seed: 0,
            position: Position { lat: 47.285_233, lon: 8.565_271 },
            height: 499.7,
            // A device without a clock may think that it is 1970.
            start: now.with_nanosecond(0).unwrap_or(now).max(crate::gnss::time::WRITTEN.into()),
            sky_speed: 1.0,
            night: Duration::from_secs(600),
        }
    }
}

impl Setup {
    pub fn demo() -> Self {
        Self { sky_speed: 20.0, ..Self::default() }
    }

    pub fn has(&self, fault: Fault) -> bool {
        self.faults.contains(&fault)
    }
}
