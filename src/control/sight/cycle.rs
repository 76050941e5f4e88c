//! How often fixes come.
//!
//! The mean of the newest gaps between epochs must be the wanted cycle. If it is not, the gaps since the receiver had
//! time to act show what it runs at instead, unless a full line or thinned messages could hide the faster fixes.

use std::time::Duration;

use super::{Scene, misses_in};
use crate::control::evidence::{Observation, Obstacle, Relation, State, Support};
use crate::control::habits::{gaps, usual_gap};

/// The step of NMEA time.
const TICK: Duration = Duration::from_millis(10);
/// Long enough for the mean of gaps in such steps to tell 18 Hz from 20.
const MEASURED_OVER: Duration = Duration::from_millis(1500);

/// The newest gaps that lie on the grid of a cycle, and in which no fix was lost.
fn single_gaps(gaps: impl Iterator<Item = Duration>, cycle: Duration) -> Vec<Duration> {
    let steps = |gap: Duration| (gap.div_duration_f64(cycle).round() as u32).max(1);
    let on_grid = gaps.take_while(|gap| gap.abs_diff(cycle * steps(*gap)) <= (TICK + TICK / 5).max(cycle / 8));
    on_grid.filter(|gap| steps(*gap) == 1).collect()
}

/// Whether a mean of so many gaps is this cycle.
fn is_near(mean: Duration, gaps: usize, cycle: Duration) -> bool {
    mean.abs_diff(cycle) <= cycle / 50 + TICK / gaps.max(1) as u32
}

fn misses(gaps: usize, slower: Duration, faster: Duration) -> Support {
    Support::Missed(misses_in(gaps as u32, slower, faster))
}

/// Whether the line leaves no room for a fix between two that it carries.
fn is_hidden_by_the_line(scene: &Scene, seen: Duration, wanted: Duration) -> bool {
    let Some(load) = scene.habits.load else { return false };
    let needed = load * seen.div_duration_f64(wanted);
    // A receiver that has answered is not deaf, and may thin its output by its own rules.
    needed > 0.95 && (load > 0.85 - wanted.div_duration_f64(seen) || scene.habits.round_trip.is_some())
}

/// Epochs that came every few seconds may have been every n-th fix of one a second, and still be every n-th.
fn may_be_thinned(seen: Duration, gaps: usize, old: Duration, wanted: Duration) -> bool {
    let every = old.as_secs_f64().round() as u32;
    every > 1 && is_near(seen, gaps, wanted * every)
}

/// With a time in whole seconds, faster fixes show only as fuller epochs.
fn has_fuller_epochs(scene: &Scene) -> bool {
    let usual = scene.before.beats.iter().map(|beat| beat.sound_frames).max().unwrap_or(u16::MAX);
    scene.settled_beats().any(|beat| u32::from(beat.sound_frames) * 2 > u32::from(usual) * 3)
}

pub fn cycle(scene: &Scene, wanted: Duration) -> Observation {
    let (before, old) = (scene.before, scene.before.cycle);
    if before.was_running && is_near(old, before.beats.len().saturating_sub(1), wanted) {
        return State::Cycle(wanted).is(Relation::Already);
    }
    let needed = (MEASURED_OVER.div_duration_f64(wanted).ceil() as usize).max(2);
    let singles = single_gaps(gaps(scene.beats()), wanted);
    if let Some(newest) = singles.get(..needed) {
        let mean = newest.iter().sum::<Duration>() / needed as u32;
        if is_near(mean, needed, wanted) && (mean.abs_diff(wanted) < mean.abs_diff(old) || !before.was_running) {
            let support = if wanted < old { Support::Came } else { misses(singles.len(), wanted, old) };
            return State::Cycle(wanted).is(Relation::Changed(support));
        }
    }
    let settled: Vec<Duration> = gaps(scene.settled_beats()).collect();
    let is_measured = settled.len() >= 2 && settled.iter().sum::<Duration>() >= MEASURED_OVER;
    match usual_gap(settled.iter().copied()).filter(|_| is_measured) {
        // A receiver that has just restarted takes a few fixes to find its beat.
        Some(seen) if seen.abs_diff(wanted) < wanted / 8 && !is_near(seen, settled.len(), old) => {
            State::Cycle(seen).undecided()
        }
        Some(seen) if seen < wanted => State::Cycle(seen).is(Relation::Otherwise(Support::Came)),
        Some(seen) if may_be_thinned(seen, settled.len(), old, wanted) => {
            State::Cycle(seen).hidden_by(Obstacle::Thinned)
        }
        Some(seen) if is_hidden_by_the_line(scene, seen, wanted) => State::Cycle(seen).hidden_by(Obstacle::LineFull),
        Some(seen) if has_fuller_epochs(scene) => State::Cycle(seen).undecided(),
        Some(seen) => State::Cycle(seen).is(Relation::Otherwise(misses(settled.len(), seen, wanted))),
        None => State::Unknown.undecided(),
    }
}
