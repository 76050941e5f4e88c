//! Whether the receiver is a rover, surveys, or stays at a position; and whether its observations come.
//!
//! Not every receiver marks its fixes as fixed. Those of one that does not must have moved to the very place asked for.

use std::time::Duration;

use super::{REACTION, Scene, rate};
use crate::control::evidence::{Observation, Obstacle, Relation, State, Support};
use crate::model::beats::Beat;
use crate::protocol::plan::{Base, Msm, Place};
use crate::protocol::report::SurveyState;

/// In metres: the coarsest sentences have steps of 0.2 in position and 0.1 in each of two heights.
const SAME_FIX: f64 = 0.35;
/// In metres, for the position in a 1005.
const SAME_STATION: f64 = 0.02;
const STATIONS: [&str; 2] = ["RTCM1005", "RTCM1006"];
/// So many fixes in a row must agree.
const RUN: usize = 3;
/// Longer than a passing shadow, and than an engine takes to settle into a new mode.
const CHANGES_WITHIN: Duration = Duration::from_secs(10);

/// A look for what `base` brings about.
pub struct Look {
    pub base: Base,
    /// When the receiver was found running again, if the command has restarted it. Its fix may then take long.
    pub restarted_at: Option<Duration>,
}

fn is_at(beat: &Beat, place: Place) -> bool {
    let told = |position| Place { position, height: beat.height.map_or(place.height, f64::from) };
    beat.position.is_some_and(|position| place.distance(told(position).ecef()) < SAME_FIX)
}

/// The newest first.
fn last_fixes<'a>(beats: impl DoubleEndedIterator<Item = &'a Beat>) -> Vec<&'a Beat> {
    beats.rev().filter(|beat| beat.position.is_some()).take(RUN).collect()
}

impl Look {
    pub fn at(&self, scene: &Scene) -> Observation {
        match self.base {
            Base::Off => self.roves(scene),
            Base::Survey { .. } => self.surveys(scene),
            Base::Fixed(place) if scene.model.is_base() => self.names(scene, place),
            Base::Fixed(place) => self.stays(scene, place),
        }
    }

    fn settled_at(&self, scene: &Scene) -> Duration {
        scene.settled_at().max(self.restarted_at.map_or(Duration::ZERO, |at| at + REACTION))
    }

    /// Whether it has had fixes for long enough since the command to have changed its mode.
    fn is_overdue(&self, scene: &Scene, at: Duration) -> bool {
        let first = scene.model.beats.after(self.settled_at(scene)).find(|beat| beat.position.is_some());
        first.is_some_and(|first| at > first.at.arrival + CHANGES_WITHIN / 2)
    }

    /// For a look that has nothing to show yet.
    fn waiting(&self, scene: &Scene) -> Observation {
        let mut settled = scene.settled_beats();
        let is_fixless = settled.len() > RUN && settled.all(|beat| beat.position.is_none());
        if is_fixless && self.restarted_at.is_none() && scene.now > scene.settled_at() + CHANGES_WITHIN {
            return State::Unknown.hidden_by(Obstacle::NoFix);
        }
        State::Unknown.undecided()
    }

    fn roves(&self, scene: &Scene) -> Observation {
        let (earlier, later) = (last_fixes(scene.before.beats.iter()), last_fixes(scene.beats()));
        if earlier.is_empty() || earlier.iter().any(|beat| !beat.is_fixed) {
            return State::Unknown.is(Relation::Already);
        }
        match later.first() {
            Some(_) if later.len() == RUN && later.iter().all(|beat| !beat.is_fixed) => {
                State::Roves.is(Relation::Changed(Support::Timing))
            }
            Some(last) if last.is_fixed && self.is_overdue(scene, last.at.arrival) && !scene.model.is_base() => {
                State::Stays.is(Relation::Otherwise(Support::Came))
            }
            _ => self.waiting(scene),
        }
    }

    fn surveys(&self, scene: &Scene) -> Observation {
        let before = scene.before;
        let Some(status) = scene.model.rtk.survey.filter(|status| status.at > before.at) else {
            let is_missed = self.is_overdue(scene, scene.now) && scene.settled_beats().len() > RUN;
            return if is_missed { State::Unknown.hidden_by(Obstacle::NoStatus) } else { self.waiting(scene) };
        };
        let survey = status.value;
        // Those that need a restart count fixes, and not seconds.
        let pace = if self.restarted_at.is_some() { before.fix_interval().as_secs_f64() } else { 1.0 };
        let is_young = survey.elapsed.as_secs_f64() * pace <= (status.at - before.at).as_secs_f64() + 1.0;
        let has_begun =
            survey.state == SurveyState::Running || survey.state == SurveyState::Done && !survey.elapsed.is_zero();
        let may_be_the_old =
            before.survey.is_some_and(|old| old.state != SurveyState::Off && old.elapsed <= survey.elapsed);
        State::Surveys(survey.state).is(match (has_begun && is_young, may_be_the_old) {
            (true, false) => Relation::Changed(Support::Timing),
            (true, true) => Relation::Already,
            _ if self.is_overdue(scene, status.at) => Relation::Otherwise(Support::Came),
            _ => return self.waiting(scene),
        })
    }

    /// A base that sends nothing but RTCM3 tells its position there.
    fn names(&self, scene: &Scene, place: Place) -> Observation {
        let is_it = |station: Option<[f64; 3]>| station.is_some_and(|it| place.distance(it) < SAME_STATION);
        let has_come = STATIONS.iter().any(|name| !scene.occurrences(name, self.settled_at(scene)).is_empty());
        match (has_come, is_it(scene.model.rtk.own.position), scene.before.station) {
            (false, ..) => State::Unknown.undecided(),
            (true, false, _) => State::Misplaced.is(Relation::Otherwise(Support::Came)),
            (true, true, earlier) if is_it(earlier) => State::Stays.is(Relation::Already),
            (true, true, _) => State::Stays.is(Relation::Changed(Support::Timing)),
        }
    }

    fn stays(&self, scene: &Scene, place: Place) -> Observation {
        let (earlier, later) = (last_fixes(scene.before.beats.iter()), last_fixes(scene.beats()));
        // A wrong position may show for a moment before the fix goes.
        let last = later.first().filter(|last| last.at.arrival > self.settled_at(scene));
        if last.is_some() && later.len() == RUN && later.iter().all(|beat| is_at(beat, place)) {
            let is_marked = later.iter().any(|beat| beat.is_fixed);
            let was_there = |beat: &&Beat| is_at(beat, place) && (beat.is_fixed || !is_marked);
            let is_still = later.windows(2).all(|pair| pair[0].position == pair[1].position);
            return match (is_marked, earlier.iter().any(was_there)) {
                (true, true) => State::Stays.is(Relation::Already),
                (false, true) => State::Unknown.hidden_by(Obstacle::Unmarked),
                _ if is_marked || is_still => State::Stays.is(Relation::Changed(Support::Timing)),
                _ => State::Unknown.undecided(),
            };
        }
        if last.is_some_and(|last| !is_at(last, place) && self.is_overdue(scene, last.at.arrival)) {
            let state = if later.iter().any(|beat| beat.is_fixed) { State::Misplaced } else { State::Roves };
            return state.is(Relation::Otherwise(Support::Came));
        }
        let lost_at = later.first().map_or(scene.sent_at, |last| last.at.arrival.max(scene.sent_at));
        let mut fixless = scene.model.beats.after(lost_at).filter(|beat| beat.has_fix == Some(false));
        let is_gone = fixless.clone().count() >= RUN
            && fixless.next_back().is_some_and(|it| it.at.arrival > lost_at + CHANGES_WITHIN);
        let was_steady = scene.before.beats.iter().all(|beat| beat.has_fix != Some(false));
        match (is_gone && scene.before.had_fix(), self.restarted_at) {
            (false, _) => self.waiting(scene),
            (true, Some(_)) => State::LostItsFix.undecided(),
            (true, None) if was_steady => State::LostItsFix.is(Relation::Otherwise(Support::Came)),
            (true, None) => State::LostItsFix.hidden_by(Obstacle::UnsteadyFix),
        }
    }
}

/// The observations of some system come with every fix, or every second.
pub fn observations(scene: &Scene, msm: Msm) -> Observation {
    if let Some(name) = msm.kinds().find(|name| !scene.occurrences(name, scene.before.at).is_empty()) {
        return rate::every(scene, &name, 1);
    }
    let absent = State::Absent(format!("MSM{}", msm as u8));
    // Without a fix there may be nothing to observe, or no time to stamp it with.
    match scene.settled_beats().filter(|beat| beat.has_fix == Some(true)).count() {
        0 if scene.now > scene.settled_at() + CHANGES_WITHIN => absent.hidden_by(Obstacle::NoFix),
        fixes => {
            let per_second = (1.0 / scene.before.cycle.as_secs_f64()).max(1.0) as usize;
            absent.is(Relation::Otherwise(Support::Missed((fixes / per_second).saturating_sub(1) as u32)))
        }
    }
}
