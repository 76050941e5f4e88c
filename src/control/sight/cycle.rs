//! How often fixes come.

use std::time::Duration;

use super::Scene;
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

/// How many fixes of the faster cycle are missing in so many gaps of the slower. Losses come in bursts, so a long
/// gap counts for no more than two.
fn misses(gaps: usize, slower: Duration, faster: Duration) -> Support {
    Support::Missed(gaps as u32 * (slower.div_duration_f64(faster).round() as u32).saturating_sub(1).clamp(1, 2))
}

/// Whether the line leaves no room for a fix between two that it carries.
fn is_hidden_by_the_line(scene: &Scene, seen: Duration, wanted: Duration) -> bool {
    let Some(load) = scene.habits.load else { return false };
    let needed = load * seen.div_duration_f64(wanted);
    // A receiver that has answered is not deaf, and may thin its output by its own rules.
    needed > 0.95 && (load > 0.85 - wanted.div_duration_f64(seen) || scene.habits.round_trip.is_some())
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
        Some(seen) if is_near(seen, settled.len(), wanted) => State::Cycle(seen).undecided(),
        Some(seen) if seen < wanted => State::Cycle(seen).is(Relation::Otherwise(Support::Came)),
        Some(seen) if is_hidden_by_the_line(scene, seen, wanted) => State::Cycle(seen).hidden_by(Obstacle::LineFull),
        Some(seen) if has_fuller_epochs(scene) => State::Cycle(seen).undecided(),
        Some(seen) => State::Cycle(seen).is(Relation::Otherwise(misses(settled.len(), seen, wanted))),
        None => State::Unknown.undecided(),
    }
}
