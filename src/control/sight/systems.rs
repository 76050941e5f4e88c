//! Which satellite systems the fixes use. An epoch without a fix uses none, and so says nothing.
//!
//! A change shows when several satellites of a dropped system leave the fixes, or several of a system that was not
//! even listed join them. Under a poor sky that happens by itself, and proves nothing.

use std::time::Duration;

use super::Scene;
use crate::control::evidence::{Observation, Obstacle, Relation, State, Support};
use crate::gnss::System;
use crate::model::beats::{Beat, Usage};

/// The engine restarts, and may go on with what it had for a moment.
const RESTARTING: Duration = Duration::from_secs(3);
/// A system that is turned on and has not shown by then may need minutes.
const FINDING: Duration = Duration::from_secs(12);
const LEAST_FIXES: usize = 3;
/// A single satellite may rise or set at any moment.
const SEVERAL: usize = 2;
/// With no more satellites than this, systems come and go by themselves.
const MARGINAL: usize = 5;

fn usage(beat: &Beat) -> Option<Usage> {
    beat.usage.filter(|usage| beat.has_fix == Some(true) && usage.total() > 0)
}

fn in_use(systems: &[System], usages: &[Usage], least: usize) -> Vec<System> {
    systems.iter().copied().filter(|system| usages.iter().any(|usage| usage.of(*system) >= least)).collect()
}

pub fn systems(scene: &Scene, wanted: &[System], dropped: &[System], is_in_a_hurry: bool) -> Observation {
    let before: Vec<Usage> = scene.before.beats.iter().filter_map(usage).collect();
    let late: Vec<Usage> = scene.model.beats.after(scene.settled_at() + RESTARTING).filter_map(usage).collect();
    let still_used = in_use(dropped, &late, 1);
    if !still_used.is_empty() {
        return State::Uses(still_used).is(Relation::Otherwise(Support::Came));
    }
    let is_as_asked =
        |usage: &Usage| in_use(dropped, &[*usage], 1).is_empty() && !in_use(wanted, &[*usage], 1).is_empty();
    let fixes: Vec<Usage> = scene.beats().rev().filter_map(usage).take_while(is_as_asked).collect();
    let finding = if is_in_a_hurry { RESTARTING + scene.before.cycle * 2 } else { FINDING.max(scene.before.cycle * 5) };
    let is_overdue = scene.now > scene.settled_at() + finding;
    if fixes.len() < LEAST_FIXES {
        let has_fix = scene.beats().any(|beat| beat.has_fix == Some(true));
        // After a change, a receiver may start cold.
        let gives_up = is_overdue && (is_in_a_hurry || !has_fix && !scene.before.had_fix());
        return if gives_up { State::Unknown.hidden_by(Obstacle::NoFix) } else { State::Unknown.undecided() };
    }
    let gone = in_use(dropped, &before, SEVERAL);
    let mut added = in_use(wanted, &fixes, SEVERAL);
    added.retain(|system| !before.is_empty() && !scene.before.listed.contains(system));
    added.retain(|system| in_use(&[*system], &before, 1).is_empty());
    let is_marginal = scene.habits.is_calm && before.iter().any(|usage| usage.total() <= MARGINAL);
    let used = in_use(wanted, &fixes, 1);
    if !gone.is_empty() && !is_marginal {
        State::DoesNotUse(gone).is(Relation::Changed(Support::Missed(fixes.len() as u32 - 1)))
    } else if !added.is_empty() && !is_marginal {
        State::Uses(added).is(Relation::Changed(Support::Came))
    } else if is_marginal && scene.now > scene.settled_at() + RESTARTING * 2 {
        State::Uses(used).hidden_by(Obstacle::UnsteadyFix)
    } else if !is_marginal && used == wanted && fixes.len() as u32 > scene.habits.misses_needed() {
        State::Uses(used).is(Relation::Already)
    } else if is_overdue {
        State::Uses(used).hidden_by(Obstacle::NotInUseYet)
    } else {
        State::Uses(used).undecided()
    }
}
