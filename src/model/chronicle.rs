//! How the present goes into the `Past`: each epoch once, with the diagnosis of the time, and each `Happening`.

use std::time::Duration;

use super::assembler::{DOUBT_IN_LOG, DOUBT_LIVE, Ended};
use super::diagnosis::{self, Fault};
use super::fall::Fall;
use super::past::events::EventKind;
use super::past::{Happening, Past, Taken, Timed};
use super::tally::Counts;
use super::{Connection, LinkKind, Model};
use crate::gnss::Fix;
use crate::protocol::report::Alarm;

const SECOND: Duration = Duration::from_secs(1);
/// Receivers are often set to tell of it only every few fixes.
const FRONT_END_LASTS: Duration = Duration::from_secs(10);
/// So many frames between two epochs, beyond those of one, are the reason why none came.
const MANY_FRAMES: u64 = 10;
const MUCH_JUNK: u64 = 200;

/// How things stood at the last epoch that the past has taken.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct LastTaken {
    index: u64,
    arrival: Duration,
    clock: Duration,
    counts: Counts,
    /// What came between it and the one before, and so between it and the next if all is well.
    usual_frames: u64,
    /// What its own time brought: the reason for a gap that follows it.
    gap: Option<Fault>,
    /// So many of the first were a stand-in's, and do not count if ordinary ones follow.
    pub provisional: u64,
    /// When the last `Quiet` was noted.
    quiet_at: Option<Duration>,
}

impl Model {
    /// Gives an epoch to the past, unless that has it already.
    pub(super) fn remember(&mut self, ended: &Ended) {
        let (last, clock, counts) = (self.last_taken, self.clock(), self.tally.total);
        if !ended.is_record || last.index == self.assembler.index() {
            return;
        }
        let age = self.sky().age(clock);
        let has_sky = age.is_some_and(|age| age < self.sky().lifetime());
        let level = has_sky.then(|| self.sky().level().unwrap_or(0.0) as f32);
        self.fall.watch(level, clock);
        let frames = counts.good - last.counts.good;
        let (bad, junk) = (counts.bad.saturating_sub(last.counts.bad), counts.junk - last.counts.junk);
        let brought = match () {
            _ if bad >= MANY_FRAMES.min(last.usual_frames * 2).max(2) && bad * 40 > junk => Some(Fault::ChecksumErrors),
            _ if junk >= MUCH_JUNK => Some(Fault::WrongSpeed),
            _ if frames > last.usual_frames * 3 + MANY_FRAMES * 3 => Some(Fault::NoPosition),
            _ => None,
        };
        let no_fix = (ended.epoch.fix == Fix::None).then(|| diagnosis::why_no_fix(self)).flatten();
        let arrival = self.opened_at().unwrap_or_default();
        let front_end = self.receiver.front_end.as_ref().and_then(|it| it.if_within(FRONT_END_LASTS, arrival));
        self.past.take(&Taken {
            epoch: &ended.epoch,
            sky: self.assembler.sky(),
            is_sky_new: age == Some(Duration::ZERO),
            level,
            front_end: front_end.copied().unwrap_or_default(),
            step: clock.saturating_sub(last.clock),
            no_fix,
            gap: last.gap.or(brought).unwrap_or(Fault::Silence),
        });
        self.last_taken = LastTaken {
            index: self.assembler.index(),
            arrival,
            clock,
            counts,
            usual_frames: frames.min(last.usual_frames * 2 + MANY_FRAMES),
            gap: brought.filter(|_| last.index > 0),
            provisional: if ended.is_provisional { last.provisional + 1 } else { 0 },
            quiet_at: None,
        };
    }

    /// Follows a change between the receiver's own epochs and a base's, and takes back those that came in doubt.
    pub(super) fn follow_base(&mut self, was_base: bool) {
        match (was_base, self.assembler.base_age()) {
            (false, Some(_)) if self.past.epochs == 0 => self.past_before_base = Some(Box::new(self.past.clone())),
            (_, Some(age)) if age >= if self.is_log { DOUBT_IN_LOG } else { DOUBT_LIVE } => {
                self.past_before_base = None
            }
            (true, None) => {
                let Some(past) = self.past_before_base.take() else { return };
                if self.past.epochs > 0 {
                    (self.past, self.fall, self.last_taken) = (*past, Fall::default(), LastTaken::default());
                }
                (self.readings, self.traffic.epochs) = Default::default();
                self.beats.forget();
            }
            _ => {}
        }
    }

    /// The epoch in progress will get no further, so the past need not wait for the next.
    pub(super) fn remember_open(&mut self, now: Duration) {
        if let Some(open) = self.assembler.preview().filter(|_| self.last_taken.index != self.assembler.index()) {
            self.show(open, now);
            self.remember(&open);
        }
    }

    /// Whether the past already has the epoch in progress.
    pub fn has_taken_open(&self) -> bool {
        self.last_taken.index == self.assembler.index()
    }

    /// Goes on with the past of a model that has read up to the same byte.
    pub fn adopt_past(&mut self, past: Past, has_taken_open: bool, now: Duration) {
        if has_taken_open {
            self.remember_open(now);
        }
        (self.past, self.past_before_base) = (past, None);
    }

    /// In a log, only the stamps tell the time.
    fn since_taken(&self, now: Duration) -> Duration {
        if self.is_log { self.past.cycle() } else { now.saturating_sub(self.last_taken.arrival) }
    }

    /// For what the bytes themselves have told.
    pub(super) fn note(&mut self, kind: EventKind, text: String, now: Duration) {
        self.past.note(kind, text, self.since_taken(now));
    }

    /// `before` is what it had said of jamming and of spoofing.
    pub(super) fn note_alarms(&mut self, before: [Alarm; 2], now: Duration) {
        let after = [("jamming", self.receiver.jamming()), ("spoofing", self.receiver.spoofing())];
        for (before, (what, after)) in before.into_iter().zip(after).filter(|(before, (_, after))| before != after) {
            let text = match after {
                Alarm::Critical => format!("the receiver reports {what}"),
                Alarm::Warning => format!("the receiver warns of {what}"),
                Alarm::Clear if before > Alarm::Clear => format!("the {what} is over"),
                Alarm::Clear | Alarm::Unknown => continue,
            };
            self.note(EventKind::Interference, text, now);
        }
    }

    pub(super) fn booted(&mut self, now: Duration) {
        self.remember_open(now);
        self.note_reset();
        self.past.booted(self.since_taken(now));
    }

    fn note_reset(&mut self) {
        self.readings.without_fix = Duration::ZERO;
        self.fall.note_reset(self.clock());
    }

    fn prepare_for(&mut self, what: &Happening, now: Duration) {
        match what {
            Happening::WatchBegan | Happening::LinkLost(_) | Happening::Quiet(_) => self.remember_open(now),
            Happening::Restart { .. } => self.note_reset(),
            Happening::Link(_) | Happening::Command(_) | Happening::Notice(_) => {}
        }
    }

    pub fn happen(&mut self, what: Happening, now: Duration) {
        self.prepare_for(&what, now);
        let timed = Timed { after_epoch: now.saturating_sub(self.last_taken.arrival), what };
        if timed.what == Happening::WatchBegan {
            self.last_taken.arrival = now;
        }
        self.past.happen(&timed);
        self.outbox.iter_mut().for_each(|outbox| outbox.push(timed.clone()));
    }

    /// The first half of `relive`, for a replay that stops between the two. Says whether it has ended an epoch.
    pub fn end_epoch_before(&mut self, what: &Happening) -> bool {
        let taken = self.last_taken.index;
        self.prepare_for(what, self.opened_at().unwrap_or_default());
        self.last_taken.index != taken
    }

    /// For what has happened to another model, after the same bytes.
    pub fn relive(&mut self, timed: &Timed) {
        self.prepare_for(&timed.what, self.opened_at().unwrap_or_default());
        self.past.happen(timed);
    }

    /// When `tick` may next have something to note. Nothing for a log, whose gaps show in its stamps.
    pub fn next_tick(&self) -> Option<Duration> {
        let is_live = self.link.kind != LinkKind::File && self.link.connection != Connection::Ended;
        let newest = self.tally.last_sound.unwrap_or(self.link.since);
        let patience = match self.link.connection {
            Connection::Lost(_) => self.past.cycle() + SECOND / 2,
            _ => self.traffic.rhythm().unwrap_or_default().max(SECOND) * 3,
        };
        is_live.then(|| (newest + patience).max(self.last_taken.quiet_at.unwrap_or_default() + SECOND))
    }

    /// Notes that nothing sound has come, once the diagnosis calls that a fault.
    pub fn tick(&mut self, now: Duration) {
        if self.next_tick().is_none_or(|due| now <= due) {
            return;
        }
        if let Some(fault) = diagnosis::why_no_data(self, now) {
            self.happen(Happening::Quiet(fault), now);
        }
        self.last_taken.quiet_at = Some(now);
    }
}
