//! Looking for an effect in the stream. Each look is a pure function of what has come, and reports what it sees now:
//! `watch` repeats it until the judge can use the report.
//!
//! A look compares the `Scene`'s model with its `Before`. What did come is `Support::Came`. What stayed away is counted
//! as `Support::Missed`, and the judge decides whether the link could have lost that many.

pub mod base;
pub mod cycle;
pub mod extra;
pub mod output;
pub mod rate;
pub mod restart;
pub mod systems;

use std::time::Duration;

use super::before::Before;
use super::habits::Habits;
use crate::model::Model;
use crate::model::beats::Beat;
use crate::model::traffic::Occurrence;

/// Receivers take up to this long to act.
pub const REACTION: Duration = Duration::from_secs(2);

/// How often the faster rhythm is missing in so many gaps of the slower. Losses come in bursts, so a long gap counts
/// for no more than two.
fn misses_in(gaps: u32, slower: Duration, faster: Duration) -> u32 {
    gaps * (slower.div_duration_f64(faster).round() as u32).saturating_sub(1).clamp(1, 2)
}

pub struct Scene<'a> {
    pub model: &'a Model,
    pub before: &'a Before,
    pub habits: &'a Habits,
    /// When the command's last message went out.
    pub sent_at: Duration,
    pub now: Duration,
}

impl Scene<'_> {
    /// What arrives from now on left the receiver after it had time to act.
    pub fn settled_at(&self) -> Duration {
        self.sent_at + self.habits.lag() + REACTION
    }

    /// The epochs since the command.
    fn beats(&self) -> impl DoubleEndedIterator<Item = &Beat> + ExactSizeIterator + Clone {
        self.model.beats.after(self.before.at)
    }

    fn settled_beats(&self) -> impl DoubleEndedIterator<Item = &Beat> + ExactSizeIterator + Clone {
        self.model.beats.after(self.settled_at())
    }

    /// The occurrences of a message that began after this time.
    fn occurrences(&self, name: &str, after: Duration) -> Vec<Occurrence> {
        let recent = self.model.traffic.kind(name).into_iter().flat_map(|kind| &kind.recent);
        recent.filter(|occurrence| occurrence.at.arrival > after).copied().collect()
    }
}
