//! A base's survey, and a rover's corrections: those that we pass on, and what the receiver says of them.

mod stream;

use std::time::Duration;

use serde::{Deserialize, Serialize};
pub use stream::Stream;

use super::past::history::Grade;
use super::sky::Sky;
use super::{Dated, Epoch};
use crate::gnss::{Band, Quality, geodesy};
use crate::protocol::report::{Baseline, Correction, Fate, Survey, SurveyState};
use crate::words::exact_span;

const MAX_KINDS: usize = 32;
/// Corrections that are older than this no longer count as coming.
pub const STALE: Duration = Duration::from_secs(15);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum FeedState {
    Connecting,
    Flowing,
    /// With the cause. It is tried again.
    Down(String),
    /// To try again soon would not help.
    Refused(String),
}

/// The corrections that we pass to the receiver.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Feed {
    /// Without any password.
    pub source: String,
    pub state: FeedState,
    /// Our position goes upstream.
    pub sends_position: bool,
    /// Frames that the line had no room for, and when the last of them came.
    pub dropped: u64,
    pub dropped_at: Option<Duration>,
    pub damaged: u64,
    pub stream: Stream,
}

impl Feed {
    /// With its times on another clock.
    pub fn retimed(mut self, local: &dyn Fn(Duration) -> Duration) -> Self {
        self.dropped_at = self.dropped_at.map(local);
        self.stream.retime(local);
        self
    }
}

/// What the receiver has said of the corrections of one number.
#[derive(Clone, Copy, Debug)]
pub struct Uptake {
    pub last: Dated<Correction>,
    pub count: u64,
}

/// What a survey that we have asked for must reach.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct SurveyGoal {
    pub time: Duration,
    /// In metres.
    pub accuracy: Option<f64>,
}

/// The satellites that both the base and the rover hear.
#[derive(Clone, Debug, PartialEq)]
pub struct Common {
    pub satellites: usize,
    /// How many on each band, where the rover names its signals.
    pub bands: Vec<(Band, usize)>,
}

#[derive(Clone, Debug, Default)]
pub struct Rtk {
    pub feed: Option<Feed>,
    /// The RTCM3 that the receiver itself sends.
    pub own: Stream,
    pub survey: Option<Dated<Survey>>,
    pub goal: Option<SurveyGoal>,
    pub baseline: Option<Dated<Baseline>>,
    /// In the order of their numbers.
    pub uptake: Vec<Uptake>,
    /// The user wants no less.
    pub required: Option<Quality>,
    /// Since when it has had corrections, and no fixed solution.
    pub unfixed_since: Option<Duration>,
    pub time_to_fix: Option<Duration>,
    pub has_been_rtk: bool,
}

impl Rtk {
    /// Gives what is worth an event.
    pub(super) fn note_survey(&mut self, survey: Survey, now: Duration) -> Option<String> {
        let before = self.survey.replace(Dated { value: survey, at: now }).map(|before| before.value.state);
        match (before?, survey.state) {
            (SurveyState::Running, SurveyState::Done) => {
                Some(format!("the survey is done, after {}", exact_span(survey.elapsed)))
            }
            (SurveyState::Off | SurveyState::Done, SurveyState::Running) => Some("a survey has begun".into()),
            _ => None,
        }
    }

    pub(super) fn note_correction(&mut self, correction: Correction, now: Duration) {
        let last = Dated { value: correction, at: now };
        match self.uptake.binary_search_by_key(&correction.number, |uptake| uptake.last.value.number) {
            Ok(index) => self.uptake[index] = Uptake { last, count: self.uptake[index].count + 1 },
            // The number of a damaged frame may be any.
            Err(index) if self.uptake.len() < MAX_KINDS && correction.fate != Fate::Damaged => {
                self.uptake.insert(index, Uptake { last, count: 1 })
            }
            Err(_) => {}
        }
    }

    /// When the receiver last got a correction, as far as we or it can tell.
    pub fn last_correction(&self) -> Option<Duration> {
        let passed = self.feed.as_ref().and_then(|feed| feed.stream.last_observation);
        self.uptake.iter().map(|uptake| uptake.last.at).max().max(passed)
    }

    pub(super) fn note_epoch(&mut self, epoch: &Epoch, now: Duration) {
        let grade = Grade::of(epoch);
        let is_fed = grade >= Grade::Float || self.last_correction().is_some_and(|at| now.saturating_sub(at) < STALE);
        self.has_been_rtk |= grade >= Grade::Float;
        if grade == Grade::Fixed {
            self.time_to_fix = self.unfixed_since.take().map(|since| now.saturating_sub(since)).or(self.time_to_fix);
        } else {
            self.unfixed_since = self.unfixed_since.or(Some(now)).filter(|_| is_fed);
        }
    }

    /// After a break in the link, another receiver may be at its end.
    pub(super) fn forget_receiver(&mut self) {
        *self = Self { feed: self.feed.take(), required: self.required, ..Self::default() };
    }

    /// In metres: as the receiver has measured it, or else from where it is to where the base says that it is.
    pub fn base_distance(&self, epoch: &Epoch, now: Duration) -> Option<f64> {
        let length = |parts: [f64; 3]| parts.iter().map(|part| part * part).sum::<f64>().sqrt();
        if let Some(baseline) = self.baseline.as_ref().and_then(|baseline| baseline.if_within(STALE, now)) {
            return Some(length(baseline.north_east_down));
        }
        let (base, solution) = (self.feed.as_ref()?.stream.position?, &epoch.solution);
        let height = solution.alt_hae.or(solution.alt_msl).or(geodesy::from_ecef(base).map(|(_, height)| height))?;
        let rover = geodesy::to_ecef(solution.position?, height);
        Some(length([0, 1, 2].map(|axis| rover[axis] - base[axis])))
    }

    /// Nothing until both have listed some.
    pub fn in_common(&self, sky: &Sky) -> Option<Common> {
        let theirs = &self.feed.as_ref()?.stream.satellites;
        let both = || theirs.iter().filter_map(|it| Some((it.bands, sky.get(it.id).filter(|ours| ours.is_tracked())?)));
        let on = |band: Band| {
            both().filter(|(bands, ours)| bands >> band as u8 & 1 == 1 && ours.cn0_on(band).is_some()).count()
        };
        let bands = Band::ALL.into_iter().map(|band| (band, on(band))).filter(|(_, count)| *count > 0).collect();
        (!theirs.is_empty() && sky.tracked() > 0).then(|| Common { satellites: both().count(), bands })
    }
}
