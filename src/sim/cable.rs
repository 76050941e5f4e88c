//! The times at which nothing passes between the receiver and the host.

use std::ops::Range;
use std::time::Duration;

use super::random::{Random, Stream};
use super::{Fault, Setup};

const NEVER: Range<Duration> = Duration::MAX..Duration::MAX;
/// Long enough for an acknowledgement to get out ahead of a reboot.
const LAST_WORD: Duration = Duration::from_millis(50);

/// One stay of the device on the bus. A port that was opened during another is dead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Attachment(u32);

pub struct Cable {
    /// The present or the next time in which the receiver's bytes are lost.
    burst: Range<Duration>,
    /// From then on nothing passes, though the port may stay open.
    cut_at: Duration,
    /// The latest absence from the bus, which may lie ahead.
    away: Range<Duration>,
    earlier_absences: u32,
    was_commanded: bool,
    bursts: Random,
    plug: Random,
}

impl Cable {
    pub fn new(setup: &Setup) -> Self {
        let mut cable = Self {
            burst: NEVER,
            cut_at: Duration::MAX,
            away: NEVER,
            earlier_absences: 0,
            was_commanded: false,
            bursts: Random::new(setup.seed, Stream::Bursts),
            plug: Random::new(setup.seed, Stream::Plug),
        };
        if setup.has(Fault::LostBursts) {
            let start = cable.bursts.millis(500..=8000);
            cable.plan_burst(start);
        }
        cable
    }

    fn plan_burst(&mut self, start: Duration) {
        self.burst = start..start + self.bursts.millis(1000..=3000);
    }

    /// Forgets the bursts that are over.
    pub fn advance(&mut self, now: Duration) {
        while self.burst.end <= now {
            let start = self.burst.start + self.bursts.millis(4000..=12_000);
            self.plan_burst(start);
        }
    }

    pub fn next_change(&self, after: Duration) -> Duration {
        let changes = [self.burst.start, self.burst.end, self.cut_at, self.away.start, self.away.end];
        changes.into_iter().filter(|at| *at > after).min().unwrap_or(Duration::MAX)
    }

    pub fn reaches_receiver(&self, now: Duration) -> bool {
        now < self.cut_at && !self.away.contains(&now)
    }

    pub fn reaches_host(&self, now: Duration) -> bool {
        self.reaches_receiver(now) && !self.burst.contains(&now)
    }

    pub fn attachment(&self, now: Duration) -> Option<Attachment> {
        (!self.away.contains(&now)).then(|| Attachment(self.earlier_absences + u32::from(now >= self.away.end)))
    }

    fn leave(&mut self, now: Duration, during: Range<Duration>) {
        if now >= self.away.end {
            (self.earlier_absences, self.away) = (self.earlier_absences.wrapping_add(1), NEVER);
        }
        let end = if self.away == NEVER { during.end } else { self.away.end.max(during.end) };
        self.away = self.away.start.min(during.start)..end;
    }

    fn leave_briefly(&mut self, now: Duration, at: Duration) {
        let absence = self.plug.millis(1800..=2200);
        self.leave(now, at..at + absence);
    }

    /// The host has written something that is more than a question.
    pub fn note_command(&mut self, setup: &Setup, now: Duration) {
        if !setup.has(Fault::CablePulled) && !setup.has(Fault::UsbLeaves) || self.was_commanded {
            return;
        }
        self.was_commanded = true;
        let at = now + self.plug.millis(1..=500);
        if setup.has(Fault::UsbLeaves) {
            self.leave_briefly(now, at);
        }
        if setup.has(Fault::CablePulled) {
            self.cut_at = at;
            if self.plug.percent(50) {
                self.leave(now, at..Duration::MAX);
            }
        }
    }

    pub fn note_reboot(&mut self, setup: &Setup, now: Duration) {
        if setup.has(Fault::UsbLeaves) {
            self.leave_briefly(now, now + LAST_WORD);
        }
    }
}
