//! Whether fixes come at all, and in which protocol.
//!
//! A silence and its end are only `Support::Timing`: a cable that is pulled or put back would look the same.

use std::time::Duration;

use super::Scene;
use crate::control::evidence::{Observation, Obstacle, Relation, State, Support};
use crate::control::habits::{gaps, usual_gap};
use crate::frame::Protocol;

/// Longer than the dropouts of a poor link or a marginal fix.
const DROPOUT: Duration = Duration::from_secs(3);

pub fn stopped(scene: &Scene) -> Observation {
    let before = scene.before;
    if !before.was_running {
        return State::Silent.is(Relation::Already);
    }
    let absence = (before.cycle * 2 + DROPOUT).max(scene.habits.longest_dropout * 2);
    let last_beat = scene.beats().next_back().map_or(scene.sent_at, |last| last.at.arrival.max(scene.sent_at));
    let last_fix = scene.beats().rfind(|beat| beat.has_fix == Some(true)).map_or(scene.sent_at, |it| it.at.arrival);
    let is_unbroken = gaps(before.beats.last().into_iter().chain(scene.beats())).all(|gap| gap < before.cycle * 3 / 2);
    let has_settled = last_beat > scene.settled_at();
    if scene.now > last_beat + absence {
        State::Silent.is(Relation::Changed(Support::Timing))
    } else if last_fix > scene.settled_at() && (is_unbroken || before.cycle < DROPOUT) {
        State::Running.is(Relation::Otherwise(Support::Came))
    } else if has_settled && !before.had_fix() {
        State::Running.hidden_by(Obstacle::NoFix)
    } else if before.had_fix() && last_beat > last_fix + absence * 2 {
        State::NotNavigating.is(Relation::Changed(Support::Timing))
    } else {
        State::Unknown.undecided()
    }
}

pub fn running(scene: &Scene) -> Observation {
    let before = scene.before;
    let has_fix = scene.beats().any(|beat| beat.has_fix == Some(true));
    match usual_gap(gaps(scene.beats())) {
        _ if before.had_fix() => State::Running.is(Relation::Already),
        _ if before.was_running && has_fix => State::Running.is(Relation::Changed(Support::Timing)),
        _ if before.was_running && scene.now > scene.settled_at() + DROPOUT => State::Running.is(Relation::Already),
        _ if before.was_running => State::Unknown.undecided(),
        Some(cycle) if before.silence > cycle * 2 + DROPOUT => State::Running.is(Relation::Changed(Support::Came)),
        // The silence before may have been no more than the gap between two of its fixes.
        Some(_) => State::Running.is(Relation::Changed(Support::Timing)),
        None => State::Unknown.undecided(),
    }
}

pub fn speaks(scene: &Scene, protocol: Protocol) -> Observation {
    if scene.before.spoke(protocol) {
        return State::Speaks(protocol).is(Relation::Already);
    }
    if scene.beats().any(|beat| beat.speaks(protocol)) {
        // A receiver that seemed silent may only have been slow.
        let support = if scene.before.was_running { Support::Came } else { Support::Timing };
        return State::Speaks(protocol).is(Relation::Changed(support));
    }
    let misses = scene.settled_beats().len().saturating_sub(1) as u32;
    State::DoesNotSpeak(protocol).is(Relation::Otherwise(Support::Missed(misses)))
}

pub fn ends(scene: &Scene, protocol: Protocol) -> Observation {
    if !scene.before.spoke(protocol) {
        return State::DoesNotSpeak(protocol).is(Relation::Already);
    }
    if scene.settled_beats().any(|beat| beat.speaks(protocol)) {
        return State::Speaks(protocol).is(Relation::Otherwise(Support::Came));
    }
    let without = scene.beats().rev().take_while(|beat| !beat.speaks(protocol)).count();
    State::DoesNotSpeak(protocol).is(Relation::Changed(Support::Missed(without.saturating_sub(1) as u32)))
}
