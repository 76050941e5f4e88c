//! What this link and this receiver do by themselves. Every wait and every threshold of a proof follows from these.
//!
//! `measure` goes through the recent epochs and counts three kinds of loss: damaged frames, missing messages and
//! dropped epochs. The worst share gives `misses_needed`, the number of absences in a row that chance cannot explain.
//! The quickest answer and the line's load give `lag`, the time that anything may take to arrive.

use std::ops::Range;
use std::time::Duration;

use crate::model::beats::Beat;
use crate::model::{Connection, Model};
use crate::words::Arrange;

/// Evidence counts once the link's own losses would give it less often than this.
const CHANCE: f64 = 1e-6;
/// No proof waits for more repeats than this; on a worse link the outcome stays open.
const MOST_TRIES: u32 = 30;
/// A receiver's queue on a full line holds some 6 s. Until an answer has been timed, any link may be as slow.
const LONGEST_BACKLOG: Duration = Duration::from_secs(7);
/// An answer may queue behind a burst of output that the timed one did not meet.
const BURST: Duration = Duration::from_secs(1);
/// The slowest receivers send a fix every 10 s.
pub const LONGEST_CYCLE: Duration = Duration::from_millis(11_500);
/// Epochs closer than this are one fix told twice.
const SHORTEST_CYCLE: Duration = Duration::from_millis(20);
const FULL: f64 = 0.9;
/// No real line carries more than its speed, so above this the speed is a fiction.
const IMPOSSIBLE: f64 = 1.2;
const CALM_AFTER: Duration = Duration::from_secs(20);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Liveness {
    #[default]
    Alive,
    /// Nothing has come since before the command.
    Mute,
    /// It was alive, and has gone silent.
    Silent,
    /// The port or the connection is gone.
    Lost,
}

/// So many lost, of so many that were due.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Share {
    pub lost: u32,
    pub of: u32,
}

impl Share {
    fn add(&mut self, lost: u32, of: u32) {
        *self = Self { lost: self.lost + lost, of: self.of + of };
    }

    /// The most that the true share is likely to be.
    fn at_worst(self) -> f64 {
        let lost = f64::from(self.lost);
        ((lost + 2.0 * lost.sqrt() + 0.25) / f64::from(self.of + 1)).min(0.95)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Habits {
    /// The time between fixes.
    pub cycle: Option<Duration>,
    /// Frames that came with a bad checksum.
    pub damaged: Share,
    /// Messages that come with every fix, and were missing from one.
    pub missing: Share,
    /// Whole epochs that never came.
    pub dropped: Share,
    pub longest_dropout: Duration,
    /// Nothing has been lost lately.
    pub is_calm: bool,
    /// The share of the line in use, where it has a speed.
    pub load: Option<f64>,
    /// The quickest answer during this command.
    pub round_trip: Option<Duration>,
    pub echoes: bool,
    pub liveness: Liveness,
}

/// The usual one of these gaps between epochs or messages. Losses lengthen gaps, so it is among the short ones.
pub fn usual_gap(gaps: impl IntoIterator<Item = Duration>) -> Option<Duration> {
    let mut gaps: Vec<Duration> = gaps.into_iter().filter(|gap| *gap >= SHORTEST_CYCLE).collect();
    gaps.arrange();
    let short = *gaps.get(gaps.len() / 4)?;
    // NMEA time has steps of 10 ms, so a fast rate shows only in the mean.
    gaps.retain(|gap| (short * 2 / 3..=short * 3 / 2 + Duration::from_millis(1)).contains(gap));
    Some(gaps.iter().sum::<Duration>() / gaps.len() as u32)
}

/// Newest first.
pub fn gaps<'a>(beats: impl DoubleEndedIterator<Item = &'a Beat> + Clone) -> impl Iterator<Item = Duration> {
    beats.clone().rev().zip(beats.rev().skip(1)).map(|(later, earlier)| later.at.since(&earlier.at))
}

/// The time between fixes, as it is now.
pub fn cycle(model: &Model) -> Option<Duration> {
    usual_gap(gaps(model.beats.steady()).take(12)).map(|cycle| cycle.min(Duration::from_secs(300)))
}

fn load(model: &Model) -> Option<f64> {
    let line = model.link.line.filter(|_| !model.link.native_usb && model.link.speed_matters != Some(false))?;
    let mut beats = model.beats.iter().rev();
    let (end, mut bytes, mut span) = (beats.next()?.at.arrival, 0.0, Duration::ZERO);
    for beat in beats {
        (bytes, span) = (bytes + f64::from(beat.bytes), end - beat.at.arrival);
        if span > Duration::from_secs(3) {
            break;
        }
    }
    Some(bytes / span.as_secs_f64() / line.bytes_per_second()).filter(|load| *load < IMPOSSIBLE)
}

impl Habits {
    /// `began` is when the command was given.
    pub fn measure(model: &Model, began: Duration, now: Duration) -> Self {
        let mut habits = Self { cycle: cycle(model), load: load(model), ..Self::default() };
        let beats: Vec<&Beat> = model.beats.whole().collect();
        let mut last_loss = None;
        for (index, beat) in beats.iter().enumerate().filter(|(_, beat)| !beat.is_excused) {
            let lost_before = habits.losses();
            habits.count_damaged(beat);
            habits.count_missing(&beats, index);
            habits.count_dropped(&beats, index);
            if habits.losses() > lost_before {
                last_loss = Some(beat.at.arrival);
            }
        }
        habits.is_calm = last_loss.is_none_or(|at| now > at + CALM_AFTER.max(habits.cycle_or_usual() * 5));
        habits.liveness = habits.liveness(model, began, now);
        habits
    }

    fn losses(&self) -> u32 {
        self.damaged.lost + self.missing.lost + self.dropped.lost
    }

    fn count_damaged(&mut self, beat: &Beat) {
        let damaged = u32::from(beat.damaged_frames);
        self.damaged.add(damaged, damaged + u32::from(beat.sound_frames));
    }

    /// A message was due if the two epochs before had it. One that stays away was turned off, and is no loss.
    fn count_missing(&mut self, beats: &[&Beat], index: usize) {
        let Some([first, second, this, next]) = index.checked_sub(2).and_then(|from| beats.get(from..index + 2)) else {
            return;
        };
        let later = beats.get(index + 2).map_or(0, |beat| beat.kinds);
        let due = first.kinds & second.kinds & (next.kinds | later);
        self.missing.add((due & !this.kinds).count_ones(), due.count_ones());
    }

    /// A gap is a dropout if it is longer than those on both sides. A change of rate is longer than one side only.
    fn count_dropped(&mut self, beats: &[&Beat], index: usize) {
        let gap = |index: usize| Some(beats.get(index)?.at.since(&beats[index.checked_sub(1)?].at));
        let Some(this) = gap(index) else { return };
        let shortest = |side: Range<usize>| side.filter_map(gap).filter(|gap| *gap >= SHORTEST_CYCLE).min();
        let (earlier, later) = (shortest(index.saturating_sub(3)..index), shortest(index + 1..index + 4));
        let usual = earlier.max(later).unwrap_or(this).max(SHORTEST_CYCLE);
        // One long break is one event, however many epochs it took.
        let lost = (this.div_duration_f64(usual) - 0.6).clamp(0.0, 5.0) as u32;
        self.dropped.add(lost, lost + 1);
        if lost > 0 {
            self.longest_dropout = self.longest_dropout.max(this);
        }
    }

    fn liveness(&self, model: &Model, began: Duration, now: Duration) -> Liveness {
        let usual = self.cycle.map_or(LONGEST_CYCLE, |cycle| cycle * 2 + Duration::from_millis(1500));
        match (&model.link.connection, model.tally.last_sound) {
            (Connection::Lost(_) | Connection::Ended, _) => Liveness::Lost,
            (_, Some(last)) if now <= last + usual => Liveness::Alive,
            (_, Some(last)) if began <= last + usual => Liveness::Silent,
            _ => Liveness::Mute,
        }
    }

    pub fn cycle_or_usual(&self) -> Duration {
        self.cycle.unwrap_or(Duration::from_secs(1))
    }

    pub fn is_full(&self) -> bool {
        self.load >= Some(FULL)
    }

    /// The most that the link is likely to lose of any one message.
    pub fn loss(&self) -> f64 {
        // A share without a loss adds nothing to what the count of sound frames says.
        let seen = [self.missing, self.dropped].into_iter().filter(|share| share.lost > 0);
        // On a full line a receiver drops what does not fit, and leaves no trace.
        let floor = if self.is_full() { 0.1 } else { 0.0 };
        seen.chain([self.damaged]).map(Share::at_worst).fold(floor, f64::max)
    }

    /// How many times something must fail to come before loss cannot be the cause.
    pub fn misses_needed(&self) -> u32 {
        match self.liveness {
            // There is no loss to measure, and nothing will come however often it is asked.
            Liveness::Mute => 3,
            _ => ((libm::log(CHANCE) / libm::log(self.loss())).ceil() as u32).max(2),
        }
    }

    pub fn tries(&self) -> u32 {
        self.misses_needed().min(MOST_TRIES)
    }

    /// How long after a write its answer or its first effect may arrive.
    pub fn lag(&self) -> Duration {
        let timed = self.round_trip.map(|time| time + time / 4 + BURST);
        match (timed, self.is_full()) {
            (Some(timed), false) => timed,
            (None, false) => LONGEST_BACKLOG,
            // Its queue grows and shrinks, and comes on top of the link's own delay.
            (timed, true) => timed.unwrap_or(LONGEST_BACKLOG * 2).max(LONGEST_BACKLOG + BURST),
        }
    }
}
