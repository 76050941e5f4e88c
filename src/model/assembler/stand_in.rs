//! A stand-in, such as u-blox's HNR-PVT, tells of a moment before the ordinary position messages do, and tells less.
//! Taking both would run time back, so it counts only while no ordinary one comes.

use super::Ruling;
use crate::model::calendar::Calendar;
use crate::protocol::report::{Report, Role, Stamp};

/// An ordinary message comes at least this often, where it is turned on at all.
pub const PATIENCE_MS: i64 = 3000;

#[derive(Clone, Debug, Default)]
pub struct StandIn {
    last_ordinary: Option<Stamp>,
}

impl StandIn {
    /// `stands_in` says whether the epoch in progress is a stand-in's.
    #[inline]
    pub fn judge(&mut self, report: &Report, stands_in: bool, calendar: &Calendar) -> Ruling {
        if report.role != Role::Position || !report.stamp.has_time() {
            return Ruling::Take;
        }
        if !report.is_stand_in {
            self.last_ordinary = Some(report.stamp);
            return if stands_in { Ruling::Replace } else { Ruling::Take };
        }
        let since = self.last_ordinary.and_then(|last| calendar.between(&last, &report.stamp));
        if since.is_some_and(|millis| millis.abs() <= PATIENCE_MS) { Ruling::PassOver } else { Ruling::Take }
    }
}
