//! One more of a message than the receiver sends by itself.
//!
//! There are two ways to tell. A message that was rare or absent is polled for again and again, until two come closer
//! together than any regular ones could; no loss can fake that. A frequent one must break its own pattern, which
//! counts only on a link that has lost nothing.

use std::time::Duration;

use super::Scene;
use crate::control::before::{Usual, apart};
use crate::control::evidence::{Observation, Obstacle, Relation, State, Support};
use crate::model::traffic::Occurrence;

fn breaks_its_pattern(scene: &Scene, usual: &Usual, occurrences: &[Occurrence]) -> bool {
    let (Some(period), Some(firsts)) = (usual.period, usual.firsts) else { return false };
    let is_new = |occurrence: &Occurrence| occurrence.at.arrival >= scene.before.at;
    let is_early = |pair: &[Occurrence]| is_new(&pair[1]) && apart(&pair[0], &pair[1]) < period * 3 / 4;
    let is_between = |three: &[Occurrence]| is_new(&three[1]) && apart(&three[0], &three[2]) < period * 3 / 2;
    occurrences.iter().any(|occurrence| occurrence.firsts > firsts)
        || occurrences.windows(2).any(is_early)
        || occurrences.windows(3).any(is_between)
}

/// `tries` is the number of polls whose answers are due by now.
pub fn extra(scene: &Scene, name: &str, tries: u32) -> Observation {
    let (before, habits, usual) = (scene.before, scene.habits, scene.before.usual(name));
    // The answer may join the occurrence that was in progress.
    let from = usual.last.map_or(before.at, |last| last.at.arrival).saturating_sub(Duration::from_nanos(1));
    let occurrences = scene.occurrences(name, from);
    let is_close =
        |pair: &[Occurrence]| pair[1].at.arrival > before.at && apart(&pair[0], &pair[1]) < before.rare_gap();
    // Where nothing came before, everything may just have come back.
    let is_alone = || scene.beats().all(|beat| beat.kinds.count_ones() <= 1);
    let was_rare = before.was_rare(name, habits) && (before.was_running || is_alone());
    let has_pattern = before.stays_calm(habits) && usual.firsts.is_some();
    let has_come = occurrences.iter().any(|occurrence| occurrence.at.arrival > before.at);
    // Of a rare message, it takes two answers to show.
    let missed = Relation::Otherwise(Support::Missed(tries.saturating_sub(1)));
    if was_rare && occurrences.windows(2).any(is_close)
        || has_pattern && breaks_its_pattern(scene, &usual, &occurrences)
    {
        return State::Extra(name.into()).is(Relation::Changed(Support::Came));
    }
    // As many as were asked for may be the answers, run together.
    let new = occurrences.iter().filter(|occurrence| occurrence.at.arrival > before.at);
    let firsts: Vec<usize> = new.map(|occurrence| occurrence.firsts).collect();
    let are_alike = firsts.len() >= 2 && firsts[..firsts.len() - 1].iter().all(|count| *count == firsts[0]);
    let are_many = usual.period.is_none() && !are_alike && firsts.iter().sum::<usize>() >= tries as usize;
    match usual.period {
        _ if !has_come && usual.period.is_none() => State::Absent(name.into()).is(missed),
        _ if before.stays_calm(habits) && (was_rare && !are_many || has_pattern) => {
            State::OnlyRegular(name.into()).is(missed)
        }
        Some(period) if !was_rare && !before.stays_calm(habits) => {
            State::Comes { name: name.into(), period }.hidden_by(Obstacle::Loss)
        }
        _ => State::Extra(name.into()).undecided(),
    }
}
