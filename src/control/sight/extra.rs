//! One more of a message than the receiver sends by itself.

use std::time::Duration;

use super::Scene;
use crate::control::before::{Usual, apart};
use crate::control::evidence::{Observation, Obstacle, Relation, State, Support};
use crate::model::traffic::Occurrence;

/// On a link that loses frames, a message may have been missed while its rate was measured.
const ON_A_LOSSY_LINK: usize = 3;

/// How many of these came out of turn, or held more than usual.
fn extras(scene: &Scene, usual: &Usual, occurrences: &[Occurrence]) -> usize {
    let is_new = |occurrence: &Occurrence| occurrence.at.arrival >= scene.before.at;
    // One that is not known to be regular cannot have a period shorter than its absence.
    let absence = match (usual.last, occurrences.first()) {
        (None, Some(first)) => usual.absence + first.at.arrival.saturating_sub(scene.before.at),
        _ => usual.absence,
    };
    let period = usual.period.unwrap_or(absence);
    let is_early = |pair: &&[Occurrence]| is_new(&pair[1]) && apart(&pair[0], &pair[1]) < period * 3 / 4;
    let is_between = |three: &&[Occurrence]| {
        let span = three[2].at.clock.saturating_sub(three[0].at.clock);
        is_new(&three[1]) && usual.period.is_some() && (period / 2..period * 3 / 2).contains(&span)
    };
    let is_fuller = |occurrence: &&Occurrence| usual.period.is_some() && occurrence.firsts > usual.firsts;
    let early = occurrences.windows(2).filter(is_early).count();
    match scene.habits.is_calm {
        true => {
            early + occurrences.windows(3).filter(is_between).count() + occurrences.iter().filter(is_fuller).count()
        }
        // Lost frames shift the others between epochs, so only their distance counts.
        false => early / ON_A_LOSSY_LINK,
    }
}

/// `tries` is the number of polls whose answers are due by now.
pub fn extra(scene: &Scene, name: &str, tries: u32) -> Observation {
    let usual = scene.before.usual(name);
    // The answer may join the occurrence that was in progress.
    let from = usual.last.map_or(scene.before.at, |last| last.at.arrival).saturating_sub(Duration::from_nanos(1));
    let occurrences = scene.occurrences(name, from);
    let has_come = occurrences.iter().any(|occurrence| occurrence.at.arrival >= scene.before.at);
    let comes_often = usual.period.is_some_and(|period| period < Duration::from_secs(3).max(scene.before.cycle * 2));
    let missed = Relation::Otherwise(Support::Missed(tries));
    match usual.period {
        _ if extras(scene, &usual, &occurrences) > 0 => State::Extra(name.into()).is(Relation::Changed(Support::Came)),
        Some(period) if comes_often && !scene.habits.is_calm => {
            State::Comes { name: name.into(), period }.hidden_by(Obstacle::Loss)
        }
        Some(_) if scene.habits.is_calm => State::OnlyRegular(name.into()).is(missed),
        None if !has_come => State::Absent(name.into()).is(missed),
        // A slow one that we had not met yet.
        None if scene.habits.is_calm && is_regular(&occurrences) => State::OnlyRegular(name.into()).is(missed),
        _ => State::Extra(name.into()).undecided(),
    }
}

/// Whether they came at one pace, and slower than the polls.
fn is_regular(occurrences: &[Occurrence]) -> bool {
    let gaps: Vec<Duration> = occurrences.windows(2).map(|pair| pair[1].at.since(&pair[0].at)).collect();
    gaps.len() >= 2 && gaps.iter().all(|gap| *gap == gaps[0] && *gap > Duration::from_secs(2))
}
