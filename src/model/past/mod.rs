//! The long memory: what happened when, and how the reception was. It is bounded, and runs on a clock of its own,
//! which follows the receiver's stamps where they can be trusted and never runs back. The host's date has no part in it.
//!
//! Each epoch is given a time by the `timebase`. What lies between it and the one before is a silence, a time that was
//! not watched, or just the cycle. What the bytes cannot tell comes as a `Happening`, so the same bytes and the same
//! happenings give the same past, live or from a store.

pub mod axis;
pub mod events;
pub mod history;
pub mod horizon;
pub mod incidents;
pub mod scatter;
pub mod sky_map;
pub mod survey;
#[cfg(test)]
mod tests;
mod timebase;

use std::time::Duration;

use events::{EventKind, Events};
use history::{History, Worst};
use horizon::Horizon;
use incidents::{Cause, Incidents};
use scatter::Scatter;
use serde::{Deserialize, Serialize};
use sky_map::SkyMap;
use survey::Survey;
use timebase::Timebase;
pub use timebase::When;

use super::Epoch;
use super::diagnosis::Fault;
use super::sky::Sky;
use crate::gnss::{Fix, Quality};
use crate::protocol::report::FrontEnd;

/// Signs of a restart that lie within this are those of one.
const ONE_RESTART: Duration = Duration::from_secs(15);
/// An outage goes on over a break in the watch that is no longer than this.
const SHORT_BREAK: Duration = Duration::from_secs(60);
/// No happening is later after its epoch, whatever a damaged journal says.
const LATEST: Duration = Duration::from_secs(10 * 365 * 86_400);
const MAX_BREAKS: usize = 1000;

/// Whether the past's clock can have shown each. Sums of such times cannot overflow.
fn are_times(times: &[Duration]) -> bool {
    times.iter().all(|time| *time < LATEST * 1000)
}

/// What the receiver's bytes do not tell.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Happening {
    /// Nobody knows what the receiver did just before this.
    WatchBegan,
    LinkLost(String),
    Link(String),
    Command(String),
    Notice(String),
    /// One that a command has proven. It showed so long before.
    Restart {
        ago: Duration,
    },
    /// No epoch has come until now, for this reason.
    Quiet(Fault),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Timed {
    /// Since the last epoch that the past has taken began to arrive, or since the watch began.
    pub after_epoch: Duration,
    pub what: Happening,
}

/// A stretch of time on the past's clock.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Stretch {
    pub start: Duration,
    pub length: Duration,
}

/// An epoch that has ended, and what the model makes of it.
pub(super) struct Taken<'a> {
    pub epoch: &'a Epoch,
    pub sky: &'a Sky,
    /// The sky was listed in this very epoch.
    pub is_sky_new: bool,
    /// Of the strongest signals: 0 where none is heard, and nothing where none has been listed lately.
    pub level: Option<f32>,
    pub front_end: FrontEnd,
    /// How far the stream's own clock has moved since the epoch before.
    pub step: Duration,
    /// Why it has no fix.
    pub no_fix: Option<Fault>,
    /// Why epochs are missing before it, if any are.
    pub gap: Fault,
}

/// From `at` on, times are reckoned without a stamp. The next stamp may show that time has passed unseen, and that is
/// put in here.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Seam {
    at: Duration,
    was_watched: bool,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Past {
    pub history: History,
    pub scatter: Scatter,
    pub sky_map: SkyMap,
    pub horizon: Horizon,
    pub events: Events,
    pub incidents: Incidents,
    /// The times that were not watched, the oldest first.
    pub breaks: Vec<Stretch>,
    pub restarts: u64,
    pub epochs: u64,
    /// For how long there was a fix of each quality, in the order of `Quality::ALL`.
    pub with_quality: [Duration; Quality::ALL.len()],
    /// Kept only for a report.
    #[serde(skip)]
    pub survey: Option<Box<Survey>>,
    time: Timebase,
    seam: Option<Seam>,
    /// That of the last epoch, while it stands.
    quality: Option<Quality>,
    last_quality: Option<Quality>,
    last_restart: Option<Duration>,
    /// There has been no fix since that.
    is_starting: bool,
}

impl Past {
    /// Whether one that has come from another process can be drawn, and gone on with.
    pub fn is_sound(&self) -> bool {
        let seam = self.seam.map(|seam| seam.at);
        self.time.is_sound()
            && self.incidents.is_sound()
            && self.scatter.is_sound()
            && self.history.tiers.iter().flatten().all(|sample| are_times(&[Duration::from_secs(sample.second)]))
            && self.events.all().iter().all(|event| are_times(&[event.at]))
            && self.breaks.iter().all(|stretch| are_times(&[stretch.start, stretch.length]))
            && are_times(&self.with_quality)
            && are_times(&[seam, self.last_restart].map(Option::unwrap_or_default))
            && (self.restarts | self.epochs | self.events.forgotten | self.incidents.count) < 1 << 60
    }

    /// The time of the last thing that is known.
    pub fn now(&self) -> Duration {
        self.time.now()
    }

    pub fn when(&self, at: Duration) -> When {
        self.time.when(at)
    }

    /// That of the last fix, while it stands.
    pub fn quality(&self) -> Option<Quality> {
        self.quality
    }

    /// The usual time from one epoch to the next.
    pub fn cycle(&self) -> Duration {
        self.time.cycle()
    }

    /// When the epoch after the last would come, if all is well.
    pub fn next_due(&self) -> Duration {
        self.time.next_due()
    }

    pub(super) fn note(&mut self, kind: EventKind, text: String, after_epoch: Duration) {
        self.events.push(self.time.after_epoch(after_epoch), kind, text);
    }

    /// The receiver has said that it starts.
    pub(super) fn booted(&mut self, after_epoch: Duration) {
        let at = self.time.after_epoch(after_epoch);
        self.seam.get_or_insert(Seam { at, was_watched: true });
        self.restarted(at, "the receiver started");
    }

    fn restarted(&mut self, at: Duration, text: &str) {
        if self.last_restart.is_some_and(|last| at.abs_diff(last) < ONE_RESTART) {
            return;
        }
        // One that is proven only after its first fix explains nothing that is still to come.
        (self.last_restart, self.is_starting) = (Some(at), self.quality.is_none() || at >= self.now());
        self.restarts += u64::from(self.epochs > 0);
        self.events.push(at, EventKind::Reset, text.into());
        self.incidents.blame_restart(at);
    }

    pub(super) fn happen(&mut self, Timed { after_epoch, what }: &Timed) {
        let after_epoch = (*after_epoch).min(LATEST);
        let at = self.time.after_epoch(after_epoch);
        match what {
            Happening::WatchBegan if self.epochs == 0 && self.now().is_zero() => {}
            Happening::WatchBegan => {
                self.credit_quality(self.cycle());
                self.seam = Some(Seam { at: self.time.resume(), was_watched: false });
            }
            Happening::LinkLost(text) | Happening::Link(text) => self.note(EventKind::Link, text.clone(), after_epoch),
            Happening::Command(text) => self.note(EventKind::Command, text.clone(), after_epoch),
            Happening::Notice(text) => self.note(EventKind::Notice, text.clone(), after_epoch),
            Happening::Restart { ago } => self.restarted(at.saturating_sub(*ago), "restart seen"),
            Happening::Quiet(fault) => {
                let due = self.time.next_due();
                self.credit_quality(self.cycle());
                self.incidents.extend(due, at.max(due), Some(Cause::Fault(*fault)));
                self.time.pass(at.max(due));
            }
        }
    }

    /// The last epoch's fix has stood for so long.
    fn credit_quality(&mut self, time: Duration) {
        if let Some(quality) = self.quality.take() {
            self.with_quality[quality as usize] += time;
        }
    }

    pub(super) fn take(&mut self, taken: &Taken) {
        let (epoch, due) = (taken.epoch, self.time.next_due());
        let (has_fix, reckoned) = (epoch.fix != Fix::None, self.time.now().max(due));
        let placed = self.time.place(epoch, taken.step);
        let at = placed.at;
        if placed.is_slower_cycle {
            let before = self.incidents.retract_silence(self.time.previous_epoch());
            self.last_quality.into_iter().for_each(|quality| self.with_quality[quality as usize] += before);
        }
        // An epoch or two may be lost on the way; but not just before the fix is, or at a restart.
        let is_suspect = !has_fix && epoch.tells_fix || self.seam.is_some();
        let follows_gap = placed.follows_gap || is_suspect && at > due + self.cycle() / 2;
        self.credit_quality(if follows_gap { due } else { at } - self.time.previous_epoch());
        match self.seam.filter(|_| placed.is_by_stamp && at > reckoned) {
            Some(seam) if !seam.was_watched => self.leave_break(seam.at, at - reckoned, reckoned, has_fix),
            seam => {
                if follows_gap {
                    // A live link has told why it was quiet.
                    let cause = (placed.follows_gap && at > reckoned + self.cycle()).then_some(Cause::Fault(taken.gap));
                    self.incidents.extend(due, at, cause);
                }
                seam.into_iter().for_each(|seam| self.put_off(seam.at, at - reckoned));
            }
        }
        self.seam = if placed.is_by_stamp { None } else { self.seam.or(Some(Seam { at, was_watched: true })) };
        self.epochs += 1;
        if has_fix {
            self.incidents.end(at);
            self.is_starting = false;
            self.note_quality(epoch, at);
        } else if epoch.tells_fix {
            let cause = taken.no_fix.map(|fault| self.cause_after_restart(fault, at));
            self.incidents.lack_fix(at, at + self.cycle(), cause.or(self.is_starting(at).then_some(Cause::Restart)));
        } else {
            self.incidents.end(at);
        }
        self.history.newest = Worst::of(taken);
        if taken.is_sky_new {
            self.horizon.add(epoch, taken.sky, at);
        }
        // A report has no use for what only the screen shows.
        if let Some(survey) = &mut self.survey {
            return survey.add(taken, self.history.newest, at);
        }
        self.history.add_newest(at);
        self.scatter.add(epoch, at);
        if taken.is_sky_new {
            self.sky_map.add(taken.sky, at);
        }
    }

    fn is_starting(&self, at: Duration) -> bool {
        self.is_starting && self.last_restart.is_some_and(|restart| at < restart + incidents::USUAL_START)
    }

    /// For a while, a restart explains why little or nothing is heard.
    fn cause_after_restart(&self, fault: Fault, at: Duration) -> Cause {
        let may_be_start = matches!(fault, Fault::Acquiring | Fault::NothingHeard | Fault::WeakSignals);
        if may_be_start && self.is_starting(at) { Cause::Restart } else { Cause::Fault(fault) }
    }

    /// What was noted from `from` on has in truth happened later.
    fn put_off(&mut self, from: Duration, by: Duration) {
        self.events.put_off(from, by);
        if let Some(restart) = self.last_restart.as_mut().filter(|restart| **restart >= from) {
            *restart += by;
            self.incidents.blame_restart(*restart);
        }
    }

    /// The watch was broken off at `start`. What has been seen since, up to `reckoned`, came after the break.
    fn leave_break(&mut self, start: Duration, length: Duration, reckoned: Duration, has_fix: bool) {
        let is_out_after = reckoned > start || !has_fix;
        let spans_it = self.incidents.present().is_some_and(|it| it.start < start) && is_out_after;
        if spans_it && length <= SHORT_BREAK {
            self.incidents.extend(start, reckoned + length, None);
        } else {
            self.incidents.interrupt(start, length);
            if self.breaks.len() == MAX_BREAKS {
                self.breaks.remove(0);
            }
            self.breaks.push(Stretch { start, length });
        }
        self.put_off(start, length);
        self.events.push(start, EventKind::Link, format!("not watched for {}", crate::words::exact_span(length)));
    }

    fn note_quality(&mut self, epoch: &Epoch, at: Duration) {
        let quality = epoch.solution.quality.unwrap_or(Quality::Gnss);
        match self.last_quality {
            None => self.events.push(at, EventKind::Fix, format!("{} fix", epoch.fix.word().to_uppercase())),
            Some(last) if last != quality => {
                self.events.push(at, EventKind::Quality, format!("from {} to {}", last.name(), quality.name()))
            }
            Some(_) => {}
        }
        (self.quality, self.last_quality) = (Some(quality), Some(quality));
    }
}
