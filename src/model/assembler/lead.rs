//! Whose epochs count: the receiver's own, or those that its RTCM3 makes.

use std::time::Duration;

use super::{Assembler, Base, Ended};
use crate::frame::Frame;
use crate::protocol::report::{Report, Role, Usage};
use crate::protocol::rtcm3::{self, Content};

/// A live receiver that has sent RTCM3 in place of its own messages for so long has been made a base.
const MADE_A_BASE: Duration = Duration::from_secs(30);
/// Unless it has shown that its own come as seldom, which is up to this.
const SLOWEST: Duration = Duration::from_secs(255);

/// The receiver's own position and sky messages.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Own {
    #[default]
    Unheard,
    Heard,
    /// Only RTCM3 has come since this arrival.
    Missed(Duration),
}

impl Assembler {
    /// The base, while the epochs are its.
    #[inline]
    pub(super) fn leading_base(&self) -> Option<&Base> {
        self.base.as_deref().filter(|base| base.age().is_some())
    }

    /// For how long the epochs have been a base's, while they are.
    #[inline]
    pub fn base_age(&self) -> Option<Duration> {
        self.base.as_ref()?.age()
    }

    /// Where `now` stands still, as in a log, a receiver that has been heard never becomes a base.
    pub(super) fn admit_rtcm(&mut self, frame: &Frame, report: &mut Report, now: Duration) -> Option<Ended> {
        if self.own == Own::Heard {
            self.own = Own::Missed(now);
        }
        if matches!(self.own, Own::Missed(since) if now < since + MADE_A_BASE.max(self.longest_miss * 2)) {
            return None;
        }
        let content = rtcm3::content(frame)?;
        if let Content::Observations(observations) = &content {
            observations.time()?;
            report.role = Role::Detail;
            if self.leading_base().is_none() {
                self.open = self.open.take().filter(|_| self.own == Own::Unheard);
                self.base.get_or_insert_default().start(&self.clock, self.index, &self.calendar);
            }
        }
        self.base.get_or_insert_default().admit(content, now)
    }

    /// A position or sky message ends the base. Any other may tell it the date.
    pub(super) fn note_own(&mut self, report: &Report, now: Duration) {
        if report.role != Role::Position && report.sky_part.is_none() && report.usage == Usage::Untold {
            return self.base.iter_mut().for_each(|base| base.learn(&report.stamp));
        }
        if let Own::Missed(since) = std::mem::replace(&mut self.own, Own::Heard) {
            self.longest_miss = self.longest_miss.max(now.saturating_sub(since).min(SLOWEST));
        }
        if let Some(base) = self.base.take() {
            self.clock.catch_up(base.clock.elapsed);
            self.index = self.index.max(base.index + u64::from(self.open.is_some()));
        }
    }
}
