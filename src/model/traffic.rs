//! The measured rhythm of the stream: how often fixes come, and each message.

use std::collections::VecDeque;
use std::time::Duration;

const MAX_KINDS: usize = 64;
const USUAL_CYCLE: Duration = Duration::from_secs(1);
const REMEMBERED: usize = 32;
/// Frames of one kind further apart than this are two occurrences, even where no epoch has ended between them.
pub(super) const APART: Duration = Duration::from_millis(700);

#[derive(Clone, Copy, Debug)]
pub struct Moment {
    pub arrival: Duration,
    /// The stream's clock.
    pub clock: Duration,
    pub epoch: u64,
}

impl Moment {
    /// By the timestamps, which do not jitter; by arrival where they have not moved.
    pub fn since(&self, earlier: &Self) -> Duration {
        Some(self.clock.saturating_sub(earlier.clock))
            .filter(|gap| !gap.is_zero())
            .unwrap_or(self.arrival.saturating_sub(earlier.arrival))
    }
}

/// All the frames of one kind in one epoch.
#[derive(Clone, Copy, Debug)]
pub struct Occurrence {
    pub at: Moment,
    bytes: usize,
    /// Those that do not continue a list.
    pub firsts: usize,
}

#[derive(Clone, Debug)]
pub struct Kind {
    pub name: String,
    pub count: u64,
    pub recent: VecDeque<Occurrence>,
    last_frame: Duration,
}

#[derive(Clone, Debug, Default)]
pub struct Traffic {
    pub kinds: Vec<Kind>,
    pub epochs: VecDeque<Moment>,
    newest: Option<Moment>,
}

fn remember<T>(queue: &mut VecDeque<T>, item: T) {
    if queue.len() == REMEMBERED {
        queue.pop_front();
    }
    queue.push_back(item);
}

/// The middle of the last three gaps, so that one lost or polled message does not show.
fn typical_gap<'a>(moments: impl DoubleEndedIterator<Item = &'a Moment> + Clone) -> Option<Duration> {
    let mut gaps = moments.clone().rev().zip(moments.rev().skip(1)).map(|(later, earlier)| later.since(earlier));
    let gap = match (gaps.next()?, gaps.next(), gaps.next()) {
        (a, Some(b), Some(c)) => a.min(b).max(a.max(b).min(c)),
        (last, ..) => last,
    };
    Some(gap).filter(|gap| !gap.is_zero())
}

impl Kind {
    /// The size of a whole occurrence; the newest may still be arriving.
    pub fn bytes(&self) -> usize {
        self.recent.iter().rev().take(2).map(|occurrence| occurrence.bytes).max().unwrap_or(0)
    }
}

impl Traffic {
    pub(super) fn note_epoch(&mut self, at: Moment) {
        if self.epochs.back().is_none_or(|last| last.epoch != at.epoch) {
            remember(&mut self.epochs, at);
        }
    }

    /// A place for a new kind: the next, or that of the rarest.
    fn admit(&mut self, name: &str, now: Duration) -> usize {
        let kind = Kind { name: name.into(), count: 0, recent: VecDeque::new(), last_frame: now };
        if self.kinds.len() < MAX_KINDS {
            self.kinds.push(kind);
            return self.kinds.len() - 1;
        }
        let rarest = (0..MAX_KINDS).min_by_key(|index| (self.kinds[*index].count > 1, self.kinds[*index].last_frame));
        let place = rarest.unwrap_or(0);
        self.kinds[place] = kind;
        place
    }

    /// Gives the kind's place, which it keeps.
    pub(super) fn note(&mut self, name: &str, bytes: usize, continues: bool, at: Moment) -> usize {
        self.newest = Some(at);
        let known = self.kinds.iter().position(|kind| kind.name == name);
        let index = known.unwrap_or_else(|| self.admit(name, at.arrival));
        let kind = &mut self.kinds[index];
        let is_near = at.arrival.saturating_sub(kind.last_frame) < APART;
        match kind.recent.back_mut().filter(|last| last.at.epoch == at.epoch && is_near) {
            Some(last) => {
                (last.bytes, last.firsts) = (last.bytes.saturating_add(bytes), last.firsts + usize::from(!continues))
            }
            None => remember(&mut kind.recent, Occurrence { at, bytes, firsts: usize::from(!continues) }),
        }
        kind.count += 1;
        kind.last_frame = at.arrival;
        index
    }

    pub fn kind(&self, name: &str) -> Option<&Kind> {
        self.kinds.iter().find(|kind| kind.name == name)
    }

    /// The time between fixes.
    pub fn cycle(&self) -> Option<Duration> {
        typical_gap(self.epochs.iter())
    }

    /// The time between fixes; for a stream without any, that of its most frequent message.
    pub fn rhythm(&self) -> Option<Duration> {
        self.cycle().or_else(|| self.regular().map(|(_, period)| period).min().filter(|_| self.epochs.is_empty()))
    }

    /// Whether fixes may be missing: they come unevenly, or more slowly than is usual.
    pub fn may_skip_fixes(&self) -> bool {
        let gaps = self.epochs.iter().rev().zip(self.epochs.iter().rev().skip(1)).take(8);
        let gaps = gaps.map(|(later, earlier)| later.since(earlier));
        gaps.clone()
            .max()
            .zip(gaps.min())
            .is_some_and(|(longest, shortest)| longest * 3 > shortest.min(USUAL_CYCLE) * 4)
    }

    /// A gap in the link says nothing about the receiver's rhythm.
    pub(super) fn forget_rhythm(&mut self) {
        self.epochs.clear();
        self.kinds.iter_mut().for_each(|kind| kind.recent.clear());
    }

    /// The time between a message's occurrences, while it keeps coming.
    pub fn period(&self, kind: &Kind) -> Option<Duration> {
        let period = typical_gap(kind.recent.iter().map(|occurrence| &occurrence.at))?;
        (self.newest?.since(&kind.recent.back()?.at) <= period * 2 + APART).then_some(period)
    }

    pub fn regular(&self) -> impl Iterator<Item = (&Kind, Duration)> {
        self.kinds.iter().filter_map(|kind| Some((kind, self.period(kind)?)))
    }

    pub fn bytes_per_fix(&self) -> Option<f64> {
        Some(self.bytes_per_second() * self.cycle()?.as_secs_f64()).filter(|bytes| *bytes > 0.0)
    }

    pub fn bytes_per_second(&self) -> f64 {
        self.regular().map(|(kind, period)| kind.bytes() as f64 / period.as_secs_f64()).sum()
    }
}
