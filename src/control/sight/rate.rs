//! How often one message comes.
//!
//! The newest occurrences must form a `Streak` on the grid of the new period. A faster rate shows in more of them than
//! the old period allows. A slower one, or a stop, shows only in the chances that the old rate has missed.

use std::time::Duration;

use super::{Scene, misses_in};
use crate::control::before::apart;
use crate::control::evidence::{Observation, Relation, State, Support};
use crate::model::traffic::Occurrence;
use crate::words::Arrange;

/// A fast receiver may leave a message out of many epochs in a row for reasons of its own.
const LEAST_ABSENCE: Duration = Duration::from_millis(2500);
/// Over more gaps than this, the allowance for jitter would add up to a whole one.
const MOST_GAPS: u32 = 18;

fn comes(name: &str, period: Duration) -> State {
    State::Comes { name: name.into(), period }
}

/// How many whole periods after `from` brought anything at all. Only in those can a message be missed.
fn chances(scene: &Scene, from: Duration, period: Duration) -> u32 {
    // Some receivers leave messages out while they have no fix.
    let beats = scene.model.beats.after(from).filter(|beat| beat.has_fix != Some(false) || !scene.before.had_fix());
    let mut arrivals: Vec<Duration> = beats.map(|beat| beat.at.arrival).collect();
    if scene.model.beats.after(from).len() == 0 {
        let others = scene.model.traffic.kinds.iter().flat_map(|kind| &kind.recent);
        arrivals = others.map(|occurrence| occurrence.at.arrival).filter(|at| *at > from).collect();
        arrivals.arrange();
    }
    let slot = |at: Duration| at.saturating_sub(from).div_duration_f64(period) as u32;
    let mut slots: Vec<u32> = arrivals.into_iter().map(slot).collect();
    slots.dedup();
    // The last may still bring it.
    slots.len().saturating_sub(1) as u32
}

/// The message no longer comes.
pub fn stopped(scene: &Scene, name: &str) -> Observation {
    let Some(old) = scene.before.usual(name).period else { return State::Absent(name.into()).is(Relation::Already) };
    let last = scene.occurrences(name, scene.before.at).last().map_or(scene.before.at, |last| last.at.arrival);
    if last > scene.settled_at() {
        return comes(name, old).is(Relation::Otherwise(Support::Came));
    }
    if scene.now < last + LEAST_ABSENCE {
        return comes(name, old).undecided();
    }
    State::Absent(name.into()).is(Relation::Changed(Support::Missed(chances(scene, last, old))))
}

/// The newest occurrences that lie on a grid of this period.
struct Streak {
    from: Duration,
    occurrences: u32,
    /// The gaps in which none was lost.
    single_gaps: u32,
}

fn streak(occurrences: &[Occurrence], period: Duration, slack: Duration) -> Option<Streak> {
    let steps = |gap: Duration| {
        let steps = gap.div_duration_f64(period).round() as u32;
        (steps > 0 && gap.abs_diff(period * steps) <= slack).then_some(steps)
    };
    let mut streak = Streak { from: occurrences.last()?.at.arrival, occurrences: 1, single_gaps: 0 };
    for pair in occurrences.windows(2).rev() {
        // When the first frames of an epoch are lost, the rest are put to the one before; their arrival is still right.
        let by_arrival = steps(pair[1].at.arrival - pair[0].at.arrival);
        let Some(steps) = steps(pair[1].at.since(&pair[0].at)).or(by_arrival) else { break };
        streak.from = pair[0].at.arrival;
        streak.occurrences += 1;
        streak.single_gaps += u32::from(steps == 1);
    }
    Some(streak)
}

/// Whether more of them have come than this period allows. A stray one, polled or held up, must not be enough.
fn outnumbers(scene: &Scene, occurrences: &[Occurrence], period: Duration) -> bool {
    let strays = if scene.habits.is_calm { 1 } else { 2 };
    let Some((last, earlier)) = occurrences.split_last() else { return false };
    let mut spans = earlier.iter().rev().zip(1u32..).skip(strays as usize);
    spans.any(|(first, gaps)| gaps <= MOST_GAPS && apart(first, last) * 20 < period * (gaps - strays) * 21)
}

fn has_period(scene: &Scene, name: &str, period: Duration) -> Option<Observation> {
    let (before, occurrences) = (scene.before, scene.occurrences(name, scene.before.at));
    let streak = streak(&occurrences, period, before.cycle.min(period) * 2 / 5)?;
    if streak.single_gaps < if period <= Duration::from_secs(3) { 2 } else { 1 } {
        return None;
    }
    let relation = match before.usual(name).period {
        Some(old) if old < period => {
            let among_others = chances(scene, streak.from, old).saturating_sub(streak.occurrences - 1);
            // Where all messages are thinned, nothing comes in between.
            Relation::Changed(Support::Missed(among_others.max(misses_in(streak.single_gaps, period, old))))
        }
        Some(old) if !outnumbers(scene, &occurrences, old) => return None,
        _ if before.rules_out(name, period, scene.habits) => Relation::Changed(Support::Came),
        // A cable that is put back would end a silence too.
        _ if !before.was_running && before.silence > period * 2 => Relation::Changed(Support::Timing),
        _ => Relation::Already,
    };
    Some(comes(name, period).is(relation))
}

/// The message comes with every n-th fix.
pub fn every(scene: &Scene, name: &str, every: u32) -> Observation {
    let (before, old) = (scene.before, scene.before.usual(name).period);
    let is_old = |period: &Duration| old.is_some_and(|old| old.abs_diff(*period) < before.cycle.min(*period) / 2);
    let periods = before.periods_of(every);
    let new: Vec<Duration> = periods.into_iter().filter(|period| !is_old(period)).collect();
    let already = |period| comes(name, period).is(Relation::Already);
    let (Some(shortest), Some(longest)) = (new.iter().min().copied(), new.iter().max().copied()) else {
        return already(periods[0]);
    };
    if let Some(seen) = new.iter().find_map(|period| has_period(scene, name, *period)) {
        return seen;
    }
    let settled = scene.occurrences(name, scene.settled_at());
    let is_unchanged =
        |old: &Duration| streak(&settled, *old, before.cycle * 2 / 5).is_some_and(|streak| streak.single_gaps >= 1);
    // Losses can thin the new rate down to the old one's count, but cannot put it on the old one's grid.
    let keeps_to = |old: Duration| {
        let on_grid = streak(&settled, old, before.cycle * 2 / 5).map_or(0, |streak| streak.occurrences as usize);
        scene.habits.is_calm || on_grid == settled.len()
    };
    let state = old.map_or(State::Absent(name.into()), |old| comes(name, old));
    match old {
        Some(old) if new.len() < periods.len() && is_unchanged(&old) => already(old),
        Some(_) if new.len() < periods.len() => State::Unknown.undecided(),
        Some(old) if old < shortest && is_unchanged(&old) && outnumbers(scene, &settled, shortest) => {
            state.is(Relation::Otherwise(Support::Came))
        }
        _ if old
            .map_or(settled.is_empty(), |old| old > longest && !outnumbers(scene, &settled, old) && keeps_to(old)) =>
        {
            let misses = chances(scene, scene.settled_at(), longest).saturating_sub(settled.len() as u32);
            state.is(Relation::Otherwise(Support::Missed(misses)))
        }
        _ => State::Unknown.undecided(),
    }
}
