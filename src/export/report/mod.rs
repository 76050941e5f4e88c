//! What happened over a whole span, as a page of text or as JSON.

mod json;
mod page;

use std::time::Duration;

use crate::gnss::Quality;
use crate::model::past::Past;
use crate::model::past::horizon::Sector;
use crate::model::past::survey::{Survey, Whereabouts};

pub struct Report<'a> {
    source: &'a str,
    past: &'a Past,
    survey: &'a Survey,
    whereabouts: Whereabouts,
}

impl<'a> Report<'a> {
    pub fn new(source: &'a str, past: &'a Past, survey: &'a Survey) -> Self {
        Self { source, past, survey, whereabouts: survey.whereabouts() }
    }

    fn watched(&self) -> Duration {
        self.past.now().saturating_sub(self.past.breaks.iter().map(|unwatched| unwatched.length).sum())
    }

    /// Of the time that was watched, for those that there were.
    fn qualities(&self) -> impl Iterator<Item = (Quality, f64)> {
        let share = |quality: Quality| match self.watched() {
            Duration::ZERO => f64::from(u8::from(self.past.quality() == Some(quality))),
            watched => self.past.with_quality[quality as usize].div_duration_f64(watched).min(1.0),
        };
        Quality::ALL.into_iter().map(move |quality| (quality, share(quality))).filter(|(_, share)| *share > 0.0)
    }

    fn availability(&self) -> f64 {
        self.qualities().fold(0.0, |sum, (_, share)| sum + share).min(1.0)
    }

    /// What blocks a receiver that moves has no direction.
    fn blocked(&self) -> Vec<Sector> {
        if matches!(self.whereabouts, Whereabouts::Moved) { Vec::new() } else { self.past.horizon.blocked() }
    }
}
