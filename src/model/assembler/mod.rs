//! Merges reports into one epoch for each fix time.
//!
//! Each report goes to `admit` and then to `add`. `admit` decides whether it counts at all (`talkers`, `timeline`,
//! `stand_in`) and whether it ends the epoch in progress (`open`); `add` merges it into the epoch that it belongs to.
//! RTCM3 goes to the `base`, whose epochs count only where the receiver has no messages of its own for them.

mod base;
mod clock;
mod lead;
mod open;
mod richness;
mod stand_in;
mod talkers;
mod timeline;
mod voices;

use std::time::Duration;

use base::Base;
pub use base::{DOUBT_IN_LOG, DOUBT_LIVE};
use clock::StreamClock;
use lead::Own;
use open::Open;
use stand_in::StandIn;
pub use talkers::SecondTalker;
use talkers::{Standing, Talkers};
use timeline::Timeline;

use super::Epoch;
use super::calendar::{Calendar, shifted};
use super::recognition::Recognition;
use super::sky::Sky;
use crate::frame::{Frame, Protocol};
use crate::gnss::time::TimeOfDay;
use crate::gnss::{Fix, Solution};
use crate::protocol::Family;
use crate::protocol::report::{Fact, Report, Role, Stamp, Strength};

const DIMENSION_LASTS: Duration = Duration::from_secs(10);
/// No repeat is later than this. Times further apart are those of different clocks.
const NEAR_MS: i64 = 30_000;

/// What becomes of a report, and of the epoch in progress.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Ruling {
    Take,
    PassOver,
    /// The epoch in progress should not have begun: it is dropped, and the report begins another.
    Replace,
    /// Both are dropped.
    Withdraw,
}

/// An epoch that has ended.
#[derive(Clone, Copy, Debug)]
pub struct Ended {
    pub epoch: Epoch,
    /// It tells of the fix, or is a cycle of a receiver that never does. Any other only adds to the sky.
    pub is_record: bool,
    /// It is a stand-in's, and so young that the ordinary messages may yet come and replace it.
    pub is_provisional: bool,
}

/// Error estimates that came before their fix.
#[derive(Clone, Debug)]
struct Early {
    stamp: Stamp,
    solution: Solution,
}

/// The last fix that said whether it was 2D or 3D.
#[derive(Clone, Copy, Debug)]
struct Dimension {
    fix: Fix,
    at: Duration,
}

impl Dimension {
    fn still_at(self, clock: Duration) -> Option<Fix> {
        (clock < self.at + DIMENSION_LASTS).then_some(self.fix)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Assembler {
    sky: Sky,
    own: Own,
    /// The longest that RTCM3 has gone on between two of its own messages.
    longest_miss: Duration,
    base: Option<Box<Base>>,
    calendar: Calendar,
    clock: StreamClock,
    talkers: Talkers,
    timeline: Timeline,
    stand_in: StandIn,
    open: Option<Open>,
    /// The last epoch's room for its origins.
    spare: Vec<u64>,
    early: Option<Early>,
    /// Minutes that the receiver adds to UTC.
    local_offset: Option<i64>,
    maker: Option<Recognition>,
    dimension: Option<Dimension>,
    index: u64,
    has_recorded: bool,
    /// Some epoch has said whether there is a fix.
    tells_fixes: bool,
}

impl Assembler {
    pub fn sky(&self) -> &Sky {
        self.leading_base().map_or(&self.sky, |base| &base.sky)
    }

    pub fn clock(&self) -> Duration {
        self.leading_base().map_or(&self.clock, |base| &base.clock).elapsed
    }

    /// Counts the epochs, from 1.
    pub fn index(&self) -> u64 {
        self.leading_base().map_or(self.index, |base| base.index)
    }

    pub fn opened_at(&self) -> Option<Duration> {
        self.leading_base().map_or(&self.clock, |base| &base.clock).last_arrival
    }

    /// The time of the epoch in progress.
    pub fn time(&self) -> Option<TimeOfDay> {
        if let Some(base) = self.leading_base() {
            return base.time();
        }
        let open = self.open.as_ref()?;
        self.calendar.resolve(&open.stamp, open.solution().position.is_some()).time
    }

    pub fn second_talker(&self) -> Option<SecondTalker> {
        self.talkers.second()
    }

    pub fn declare(&mut self, family: &'static Family) {
        self.learn(&Fact::Sign(family, Strength::Declared));
    }

    /// After a break in the link, another receiver may be at its end.
    pub fn forget_habits(&mut self) {
        (self.talkers, self.timeline, self.stand_in) = Default::default();
        if self.own != Own::Unheard && self.base.is_none() {
            self.own = Own::Heard;
        }
        self.sky.forget_numbering();
        self.maker = self.maker.filter(Recognition::is_declared);
        if let Some(maker) = self.maker {
            self.sky.recognise(maker.family);
        }
    }

    /// A ZDA is in UTC even where all else is in local time.
    fn in_utc(&self, report: &Report) -> Stamp {
        match self.local_offset {
            Some(minutes) if report.role != Role::Aside || report.stamp.date.is_none() => {
                shifted(report.stamp, -minutes)
            }
            _ => report.stamp,
        }
    }

    /// Gives the epoch that the report ends, if it ends one. A report that does not count loses its role.
    pub fn admit(&mut self, frame: &Frame, report: &mut Report, now: Duration) -> Option<Ended> {
        if report.role == Role::None {
            self.talkers.note(report);
            return if frame.protocol == Protocol::Rtcm3 && frame.valid {
                self.admit_rtcm(frame, report, now)
            } else {
                None
            };
        }
        if self.own != Own::Heard {
            self.note_own(report, now);
        }
        let ruling = self.rule_on(report);
        if matches!(ruling, Ruling::Replace | Ruling::Withdraw) {
            self.open = None;
        }
        if matches!(ruling, Ruling::PassOver | Ruling::Withdraw) {
            report.role = Role::None;
        }
        let open = self.open.as_ref().filter(|_| report.role != Role::None)?;
        if !open.is_ended_by(report, &self.in_utc(report), now, &self.calendar) {
            return None;
        }
        let is_cycle = open.has_had(report);
        let ended = self.finish_own().filter(|_| self.leading_base().is_none())?;
        Some(Ended { is_record: ended.is_record && (ended.epoch.tells_fix || is_cycle), ..ended })
    }

    fn rule_on(&mut self, report: &Report) -> Ruling {
        let stands_in = self.open.as_ref().is_some_and(|open| open.is_stand_in);
        let by_stand_in = self.stand_in.judge(report, stands_in, &self.calendar);
        if by_stand_in == Ruling::PassOver {
            return by_stand_in;
        }
        let ruling = match self.talkers.judge(report) {
            Standing::PassedOver => Ruling::PassOver,
            Standing::TakesOver => self.timeline.hand_over(report, !self.has_recorded),
            Standing::Leads if report.role == Role::Position && report.talker.is_some() => self.timeline.judge(report),
            Standing::Leads => Ruling::Take,
        };
        if ruling == Ruling::Take { by_stand_in } else { ruling }
    }

    fn learn(&mut self, fact: &Fact) {
        match *fact {
            Fact::LeapSeconds(seconds) => self.calendar.leap_seconds = Some(seconds),
            Fact::LocalOffset(minutes) => self.set_local_offset(minutes),
            Fact::Sign(family, strength) if self.maker.is_none_or(|known| known.yields_to(strength)) => {
                self.maker = Some(Recognition { family, strength });
                self.sky.recognise(family);
            }
            _ => {}
        }
    }

    fn set_local_offset(&mut self, minutes: i64) {
        // The first word of an offset holds for the epoch in progress too; a change does not.
        if let (None, Some(open)) = (self.local_offset, &mut self.open) {
            open.stamp = shifted(open.stamp, -minutes);
            self.calendar.learn(&open.stamp);
        }
        self.local_offset = Some(minutes);
    }

    /// Fix times that differ from a ZDA by just its time zone are local times.
    fn find_local_offset(&mut self, zda: &Stamp) {
        let Some(open) = self.open.as_ref().filter(|open| open.anchored && self.local_offset.is_none()) else { return };
        let Some(ahead) = self.calendar.between(zda, &open.stamp) else { return };
        let zone = i64::from(zda.zone);
        let fits = |minutes: &i64| TimeOfDay::wrapping(ahead).since(TimeOfDay::wrapping(minutes * 60_000)).abs() < 2000;
        if let Some(minutes) = [zone, -zone].into_iter().find(fits) {
            self.set_local_offset(minutes);
        }
    }

    fn begin(&mut self, stamp: &Stamp, now: Duration) {
        self.clock.begin_epoch(stamp, now, &self.calendar);
        self.index += 1;
        let early = self.early.take();
        let is_its_own = |early: &Early| self.calendar.is_same_time(&early.stamp, stamp, false) == Some(true);
        let solution = early.filter(is_its_own).map(|early| early.solution).unwrap_or_default();
        self.open = Some(Open::new(now, solution, std::mem::take(&mut self.spare)));
    }

    pub fn add(&mut self, report: &Report, now: Duration) {
        report.facts.iter().for_each(|fact| self.learn(fact));
        if report.role == Role::None || self.base.as_mut().is_some_and(|base| base.add(now)) {
            return;
        }
        if report.stamp.zone != 0 {
            self.find_local_offset(&report.stamp);
        }
        let stamp = self.in_utc(report);
        if self.open.is_none() {
            self.begin(&stamp, now);
        }
        let Some(open) = &mut self.open else { return };
        self.sky.add(report, self.index, self.clock.elapsed);
        let repeated = open.has_had(report);
        if !repeated {
            open.note_origin(report);
        }
        if stamp.has_time() || stamp.week.is_some() {
            self.calendar.learn(&stamp);
            let is_other = self.calendar.is_same_time(&open.stamp, &stamp, false) == Some(false);
            if is_other && report.role == Role::Aside {
                self.early = Some(Early { stamp, solution: report.solution });
                return;
            }
            self.clock.note(&stamp);
            open.stamp_with(&stamp, report.role, is_other);
        }
        if report.sky_part.is_none() {
            open.merge(report, repeated);
        }
    }

    /// The epoch in progress, as if it ended here.
    pub fn preview(&mut self) -> Option<Ended> {
        if self.base_age().is_some() { self.base.as_mut()?.preview() } else { self.preview_own() }
    }

    fn preview_own(&mut self) -> Option<Ended> {
        let (open, clock) = (self.open.as_ref()?, self.clock.elapsed);
        let mut solution = open.solution();
        let has_fix = solution.position.is_some();
        self.sky.commit(self.index, clock, !has_fix && open.denies_fix());
        solution.used = open.used(self.sky.used_in(self.index), has_fix);
        if solution.alt_hae.is_none() && self.maker.is_some_and(|maker| maker.family.bare_altitude_is_ellipsoidal) {
            solution.alt_hae = solution.alt_msl.take();
        }
        // An epoch of RMC alone does not say whether it is 2D or 3D, so the last one that did still holds.
        let tells_dimension = solution.dimension.is_some() || solution.alt_msl.or(solution.alt_hae).is_some();
        if !tells_dimension {
            solution.dimension = self.dimension.and_then(|last| last.still_at(clock));
        }
        let dated = self.calendar.resolve(&open.stamp, has_fix);
        self.calendar.advance(&dated);
        let tells_fix = has_fix || open.denies_fix();
        let epoch = Epoch { date_guessed: dated.guessed, tells_fix, ..Epoch::new(dated.date, dated.time, solution) };
        if tells_dimension && has_fix {
            self.dimension = Some(Dimension { fix: epoch.fix, at: clock });
        }
        self.tells_fixes |= tells_fix;
        let tells_more = epoch.time.is_some() || self.sky.age(clock).is_some() || solution.used.is_some();
        Some(Ended {
            epoch,
            is_record: tells_fix || !self.tells_fixes && tells_more,
            is_provisional: open.is_stand_in && clock.as_millis() < stand_in::PATIENCE_MS as u128,
        })
    }

    /// Ends the epoch in progress; nothing if there is none.
    pub fn finish(&mut self) -> Option<Ended> {
        if self.base_age().is_some() { self.base.as_mut()?.finish() } else { self.finish_own() }
    }

    fn finish_own(&mut self) -> Option<Ended> {
        let ended = self.preview_own()?;
        self.spare = self.open.take()?.into_origins();
        self.has_recorded |= ended.epoch.tells_fix;
        Some(ended)
    }
}
