//! Keeps the times of the lead's sentences from running back, unless its clock really has.
//!
//! A late repeat under the same talker looks just like a receiver that steps its clock back. So a step back opens an
//! epoch on trial. If the stream goes on from there, the step was real. If it returns to where it was, that epoch is
//! withdrawn, and further repeats are passed over at once.

use std::collections::VecDeque;

use super::{NEAR_MS, Ruling};
use crate::model::calendar::step;
use crate::protocol::report::{Report, Stamp};

const REMEMBERED: usize = 128;
const MAX_ORIGINS: usize = 16;
/// A Telit HE910 steps back by less than this after its first fix.
const FIRST_CORRECTION_MS: i64 = 500;

#[derive(Clone, Copy, Debug)]
struct Told {
    stamp: Stamp,
    has_fix: bool,
}

#[derive(Clone, Copy, Debug, Default)]
enum State {
    #[default]
    InOrder,
    /// The epoch in progress has this earlier time.
    OnTrial(Told),
    /// A new lead is behind the old one, and has yet to pass it.
    CatchingUp,
}

#[derive(Clone, Debug, Default)]
pub struct Timeline {
    /// The last fix times, the newest at the back.
    told: VecDeque<Told>,
    /// The sentences that have told the newest.
    tellers: Vec<u64>,
    state: State,
    has_repeats: bool,
    /// The first repeat since time last moved on.
    passed_over: Option<Stamp>,
}

impl Timeline {
    /// For a position sentence of the lead.
    pub fn judge(&mut self, report: &Report) -> Ruling {
        let Some(ahead) = self.ahead(report) else { return self.advance(report, Ruling::Take) };
        match self.state {
            State::OnTrial(earlier) => self.end_trial(report, earlier, ahead),
            State::CatchingUp if (-NEAR_MS..=0).contains(&ahead) => Ruling::PassOver,
            _ if ahead < 0 => self.step_back(report, ahead),
            _ if ahead == 0 => self.join(report),
            _ => self.advance(report, Ruling::Take),
        }
    }

    /// For the sentence with which another talker becomes the lead. Nothing is kept of a first epoch, since the
    /// talker who gave that had only spoken first.
    pub fn hand_over(&mut self, report: &Report, is_first_epoch: bool) -> Ruling {
        match self.ahead(report) {
            _ if is_first_epoch => {
                self.told.clear();
                self.advance(report, Ruling::Replace)
            }
            Some(0) => self.advance(report, Ruling::Replace),
            Some(ahead) if (-NEAR_MS..0).contains(&ahead) => {
                self.state = State::CatchingUp;
                Ruling::PassOver
            }
            Some(..0) => self.advance(report, Ruling::Replace),
            _ => self.advance(report, Ruling::Take),
        }
    }

    /// Milliseconds from the newest time.
    fn ahead(&self, report: &Report) -> Option<i64> {
        step(&self.told.back()?.stamp, &report.stamp)
    }

    fn step_back(&mut self, report: &Report, ahead: i64) -> Ruling {
        let is_instrument = report.talker.is_some_and(|talker| !talker.is_gnss());
        if ahead < -NEAR_MS && is_instrument && self.told.len() == 1 {
            // The stream began with a sentence that is astray.
            return self.hand_over(report, true);
        }
        if ahead < -NEAR_MS || !self.may_be_repeat(report) {
            self.told.clear();
            return self.advance(report, Ruling::Take);
        }
        let goes_on = self.passed_over.and_then(|first| step(&first, &report.stamp)).is_some_and(|millis| millis > 0);
        if self.has_repeats && !goes_on {
            self.passed_over.get_or_insert(report.stamp);
            return Ruling::PassOver;
        }
        self.state = State::OnTrial(Told::of(report));
        Ruling::Take
    }

    /// It says what was said before, or tells of a time before the stream began.
    fn may_be_repeat(&self, report: &Report) -> bool {
        let alike = |told: &Told| step(&told.stamp, &report.stamp).filter(|_| told.has_fix == Told::of(report).has_fix);
        self.told.iter().any(|told| alike(told) == Some(0))
            || self.told.front().and_then(alike).is_some_and(|millis| millis < -FIRST_CORRECTION_MS)
    }

    fn end_trial(&mut self, report: &Report, earlier: Told, ahead: i64) -> Ruling {
        let is_rest_of_newest = ahead == 0 && !self.tellers.contains(&report.origin);
        match step(&earlier.stamp, &report.stamp) {
            Some(0) => Ruling::Take,
            _ if is_rest_of_newest => {
                (self.state, self.has_repeats) = (State::InOrder, true);
                Ruling::Withdraw
            }
            _ if ahead > 0 => {
                self.has_repeats = true;
                self.advance(report, Ruling::Replace)
            }
            _ => {
                self.told.clear();
                self.told.push_back(earlier);
                self.advance(report, Ruling::Take)
            }
        }
    }

    fn join(&mut self, report: &Report) -> Ruling {
        if let Some(newest) = self.told.back_mut() {
            newest.has_fix |= report.solution.position.is_some();
            if newest.stamp.whole_seconds {
                newest.stamp = report.stamp;
            }
        }
        if self.tellers.len() < MAX_ORIGINS {
            self.tellers.push(report.origin);
        }
        Ruling::Take
    }

    fn advance(&mut self, report: &Report, ruling: Ruling) -> Ruling {
        (self.state, self.passed_over) = (State::InOrder, None);
        if report.stamp.utc.is_some() {
            if self.told.len() == REMEMBERED {
                self.told.pop_front();
            }
            self.told.push_back(Told::of(report));
            self.tellers.clear();
            self.tellers.push(report.origin);
        }
        ruling
    }
}

impl Told {
    fn of(report: &Report) -> Self {
        Self { stamp: report.stamp, has_fix: report.solution.position.is_some() }
    }
}
