//! The recent epochs as they came: when, with what, and how whole. A command is judged against them.

use std::collections::VecDeque;
use std::ops::RangeInclusive;
use std::time::Duration;

use super::Epoch;
use super::sky::Sky;
use super::traffic::{APART, Moment};
use crate::frame::{Frame, Protocol};
use crate::gnss::time::TimeOfDay;
use crate::gnss::{Fix, Position, Quality, System};
use crate::protocol::report::Role;

const USUALLY_KEPT: usize = 200;
/// A command must still see its first epochs when it ends, at 40 Hz too.
const KEPT_FOR_A_COMMAND: usize = 4000;

/// How many satellites of each system a fix used.
#[derive(Clone, Copy, Debug, Default)]
pub struct Usage([u8; System::Unknown as usize + 1]);

impl Usage {
    pub fn of(self, system: System) -> usize {
        self.0[system as usize].into()
    }

    pub fn total(self) -> usize {
        self.0.into_iter().map(usize::from).sum()
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Beat {
    pub at: Moment,
    /// Nothing where no message of the epoch has said.
    pub has_fix: Option<bool>,
    pub position: Option<Position>,
    /// Above the ellipsoid.
    pub height: Option<f32>,
    /// It says that it holds this position, and does not measure it.
    pub is_fixed: bool,
    pub time: Option<TimeOfDay>,
    pub tracked: u16,
    /// Nothing where the epoch did not say which satellites it used.
    pub usage: Option<Usage>,
    /// One bit for each kind of message, by its place in `Traffic`.
    pub kinds: u64,
    pub sound_frames: u16,
    pub damaged_frames: u16,
    pub bytes: u32,
    /// A command disturbed it, so it says nothing about the receiver's own habits.
    pub is_excused: bool,
    has_position_message: bool,
    protocols: u8,
}

impl Beat {
    /// Whether any of its position or sky messages came in this protocol.
    pub fn speaks(&self, protocol: Protocol) -> bool {
        self.protocols & 1 << protocol as u8 != 0
    }
}

#[derive(Clone, Debug, Default)]
pub struct Beats {
    all: VecDeque<Beat>,
    keeps_more: bool,
    excuses_next: bool,
}

impl Beats {
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &Beat> + Clone {
        self.all.iter()
    }

    pub fn last(&self) -> Option<&Beat> {
        self.all.back()
    }

    /// Those that began to arrive after this time.
    pub fn after(&self, time: Duration) -> impl DoubleEndedIterator<Item = &Beat> + ExactSizeIterator + Clone {
        self.all.range(self.all.partition_point(|beat| beat.at.arrival <= time)..)
    }

    /// Those from the last excused one on: the receiver as it is now.
    pub fn steady(&self) -> impl DoubleEndedIterator<Item = &Beat> + ExactSizeIterator + Clone {
        let start = self.all.iter().rposition(|beat| beat.is_excused).unwrap_or(0);
        self.all.range(if self.excuses_next { self.all.len() } else { self.first_whole(start) }..)
    }

    /// All but those that a burst met half-way has made.
    pub fn whole(&self) -> impl Iterator<Item = &Beat> {
        self.all.range(self.first_whole(0)..)
    }

    fn first_whole(&self, from: usize) -> usize {
        from + self.all.range(from..).take(4).position(|beat| beat.has_position_message).unwrap_or(0)
    }

    pub fn keep_more(&mut self, more: bool) {
        self.keeps_more = more;
        if !more {
            self.all.drain(..self.all.len().saturating_sub(USUALLY_KEPT));
            self.all.shrink_to(USUALLY_KEPT);
        }
    }

    pub(super) fn forget(&mut self) {
        self.all.clear();
    }

    pub fn excuse(&mut self, arrivals: RangeInclusive<Duration>) {
        self.all.iter_mut().filter(|beat| arrivals.contains(&beat.at.arrival)).for_each(|beat| beat.is_excused = true);
    }

    /// The gap that is now growing is a command's doing.
    pub fn excuse_next(&mut self) {
        self.excuses_next = true;
    }

    /// `kind` is the frame's place in `Traffic`, if it is sound.
    pub(super) fn note(&mut self, frame: &Frame, role: Role, kind: Option<usize>, at: Moment) {
        if role != Role::None && self.all.back().is_none_or(|last| last.at.epoch != at.epoch) {
            self.begin(at);
        }
        let Some(beat) = self.all.back_mut() else { return };
        // The untimed tail of one burst is put to the epoch of the next, which really begins now.
        if role == Role::Position && !beat.has_position_message && at.arrival > beat.at.arrival + APART {
            (beat.at.arrival, beat.bytes) = (at.arrival, 0);
        }
        beat.bytes = beat.bytes.saturating_add(frame.wire_len() as u32);
        beat.has_position_message |= role == Role::Position;
        beat.protocols |= u8::from(role != Role::None) << frame.protocol as u8;
        match kind {
            Some(place) => {
                beat.kinds |= 1 << place;
                beat.sound_frames = beat.sound_frames.saturating_add(1);
            }
            // Junk may be another protocol, so it is no sign of damage.
            None if frame.protocol == Protocol::Junk => {}
            None => beat.damaged_frames = beat.damaged_frames.saturating_add(1),
        }
    }

    fn begin(&mut self, at: Moment) {
        if self.all.len() >= if self.keeps_more { KEPT_FOR_A_COMMAND } else { USUALLY_KEPT } {
            self.all.pop_front();
        }
        self.all.push_back(Beat {
            at,
            has_fix: None,
            position: None,
            height: None,
            is_fixed: false,
            time: None,
            tracked: 0,
            usage: None,
            kinds: 0,
            sound_frames: 0,
            damaged_frames: 0,
            bytes: 0,
            is_excused: std::mem::take(&mut self.excuses_next),
            has_position_message: false,
            protocols: 0,
        });
    }

    /// What the newest epoch has come to.
    pub(super) fn sum_up(&mut self, epoch: &Epoch, sky: &Sky) {
        let Some(beat) = self.all.back_mut() else { return };
        beat.has_fix = epoch.tells_fix.then_some(epoch.fix != Fix::None);
        beat.position = epoch.solution.position.filter(|_| epoch.fix != Fix::None);
        beat.height = epoch.solution.alt_hae.map(|metres| metres as f32);
        beat.is_fixed = epoch.solution.quality == Some(Quality::FixedPosition);
        beat.time = epoch.time;
        beat.tracked = sky.tracked() as u16;
        beat.usage = sky.used_in(beat.at.epoch).map(|_| {
            let mut usage = Usage::default();
            for satellite in sky.satellites().iter().filter(|satellite| satellite.used) {
                usage.0[satellite.id.system as usize] += 1;
            }
            usage
        });
    }
}
