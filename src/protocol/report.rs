//! What one frame tells the model, in terms that name no protocol.

use std::fmt;

use chrono::NaiveDate;

use super::Family;
pub use super::fact::*;
use crate::gnss::time::TimeOfDay;
use crate::gnss::{Position, SatId, Signal, Solution, System, Tenths};

/// Reused from frame to frame, so that the common messages allocate nothing.
#[derive(Clone, Debug, Default)]
pub struct Report {
    pub role: Role,
    /// Tells the messages of one cycle apart: when one comes again, a cycle has passed.
    pub origin: u64,
    /// Of a standard sentence.
    pub talker: Option<Talker>,
    pub stamp: Stamp,
    pub rank: Rank,
    pub solution: Solution,
    /// A position that counts only if another message of the epoch vouches for the fix.
    pub unvouched: Option<Position>,
    pub vouches: bool,
    /// A finer position than the other messages have. It counts unless one of them says that there is no fix.
    pub refined: Option<Solution>,
    /// It runs ahead of the receiver's ordinary position messages, so it counts only where those do not come.
    pub is_stand_in: bool,
    /// `solution.used` is the whole count. That of a GGA may stop at 12, or be of one system.
    pub counts_all_used: bool,
    pub sky_part: Option<SkyPart>,
    pub sightings: Vec<Sighting>,
    pub usage: Usage,
    pub used: Vec<SatId>,
    /// The satellites here are a poorer copy of what another message tells, if the receiver sends that one.
    pub sky_is_fallback: bool,
    pub facts: Vec<Fact>,
    /// Set by a reader that wants positions alone. Decoders may then leave the sightings out.
    pub skip_sky: bool,
}

impl Report {
    pub fn clear(&mut self) {
        self.role = Role::None;
        self.talker = None;
        self.stamp = Stamp::default();
        self.rank = Rank::Plain;
        self.solution = Solution::default();
        self.unvouched = None;
        self.vouches = false;
        self.refined = None;
        self.is_stand_in = false;
        self.counts_all_used = false;
        self.sky_part = None;
        self.sightings.clear();
        self.usage = Usage::Untold;
        self.used.clear();
        self.sky_is_fallback = false;
        self.facts.clear();
    }

    /// The receiver's own count of all the satellites in its fix.
    pub fn count_used(&mut self, count: Option<u16>) {
        (self.solution.used, self.counts_all_used) = (count, true);
    }

    pub fn sign(&mut self, family: &'static Family, strength: Strength) {
        self.facts.push(Fact::Sign(family, strength));
    }
}

/// The two letters that open a standard sentence, and name who speaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Talker(pub [u8; 2]);

impl Talker {
    /// One receiver may use several of these. Any other is a plotter, an instrument or a gateway.
    pub fn is_gnss(self) -> bool {
        matches!(&self.0, b"GP" | b"GN" | b"GL" | b"GA" | b"GB" | b"BD" | b"GQ" | b"QZ" | b"GI" | b"IM" | b"PQ")
    }
}

impl fmt::Display for Talker {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.escape_ascii().fmt(out)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Role {
    /// Not part of an epoch.
    #[default]
    None,
    /// Says whether there is a fix, and where.
    Position,
    /// Adds to the epoch of its stamp, or without one to the epoch in progress.
    Detail,
    /// Its stamp need not be a fix time (ZDA tells of the pulse), so it never ends an epoch that has one.
    Aside,
}

/// Whose values win when messages of one epoch tell the same thing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    Rough,
    #[default]
    Plain,
    Fine,
    Finest,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Stamp {
    pub utc: Option<TimeOfDay>,
    /// The time was sent without a fraction.
    pub whole_seconds: bool,
    pub date: Option<NaiveDate>,
    /// The size of the time zone that a ZDA names, in minutes. Receivers disagree on its sign.
    pub zone: u16,
    /// GPS time, in milliseconds of the week.
    pub week_ms: Option<u32>,
    pub week: Option<Week>,
}

impl Stamp {
    pub fn has_time(&self) -> bool {
        self.utc.is_some() || self.week_ms.is_some()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Week {
    Full(u16),
    Modulo1024(u16),
}

/// Where a message stands in the run of messages that lists a sky.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SkyPart {
    /// The talker, or the binary message.
    pub group: u16,
    /// From 1.
    pub index: u8,
    pub total: Option<u8>,
    /// The signals that the run speaks for, as `Signal::bit`s.
    pub signals: u16,
    /// The system that it names, where that says how to read its unknown numbers.
    pub system: Option<System>,
}

impl SkyPart {
    /// A message that lists all that its group has.
    pub fn whole(group: u16) -> Self {
        Self { group, index: 1, total: Some(1), signals: u16::MAX, system: None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sighting {
    pub id: SatId,
    pub signal: Signal,
    pub elevation: Option<Tenths>,
    pub azimuth: Option<Tenths>,
    pub cn0: Option<Tenths>,
    /// The state of its channel, in words.
    pub tracking: Option<&'static str>,
}

impl Sighting {
    /// Angles and C/N0 in tenths.
    #[inline(always)]
    pub fn new(id: SatId, elevation: Option<i32>, azimuth: Option<i32>, cn0: Option<i32>) -> Self {
        // Many receivers put a satellite whose orbit they lack at 0, 0; u-blox puts it at -91, 0.
        let placed = (elevation, azimuth) != (Some(0), Some(0)) && elevation.is_none_or(|tenths| tenths.abs() <= 900);
        Self {
            id,
            signal: Signal::UNNAMED,
            elevation: elevation.and_then(Tenths::elevation).filter(|_| placed),
            azimuth: azimuth.and_then(Tenths::azimuth).filter(|_| placed),
            cn0: cn0.and_then(Tenths::cn0),
            tracking: None,
        }
    }
}

/// What `Report::used` holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Usage {
    #[default]
    Untold,
    Satellites,
    /// The numbers of a GSA, for the sky to place.
    Numbers(Named),
}

/// What a GSA says of the system of its satellites.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Named {
    System(System),
    /// Qualcomm's `$PQGSA` is of BeiDou or QZSS, and its firmwares disagree on their ids. This one is the likelier.
    BeiDouOrQzss(System),
    Nothing,
}
