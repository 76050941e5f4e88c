//! Sound frames that lack what a user looks for.

use std::time::Duration;

use super::Severity::{Critical, Warning};
use super::advice::{POSITION, SKY};
use super::reception::has_sky;
use super::{Fault, Finding, link};
use crate::model::{Connection, Model};
use crate::words::span;

/// Longer than the 5 s at which many receivers send GSV.
const DUE: Duration = Duration::from_secs(6);
/// Others send it with every fifth fix, however slow those are.
const DUE_IN_FIXES: usize = 6;
const OBSERVATIONS_DUE: Duration = Duration::from_secs(30);

pub fn no_position(model: &Model, now: Duration) -> Option<Finding> {
    if model.receiver.has_told_position() || model.is_base() {
        return None;
    }
    let has_waited = model.tally.first_sound.is_some_and(|at| now.saturating_sub(at) >= DUE);
    if !has_waited && model.link.connection != Connection::Ended {
        return None;
    }
    if let Some(name) = model.tally.recent(now).foreign_protocol().or(model.receiver.foreign.map(|it| it.name)) {
        return Some(link::foreign(name));
    }
    let advice = POSITION.how_to_turn_on(model);
    // Those who work a position out afterwards want just that.
    if model.receiver.raw_measurements_at.is_some() {
        return Some(Fault::NoPosition.found(Warning, "Raw measurements, but no position message", advice));
    }
    has_waited.then(|| Fault::NoPosition.found(Critical, "No position messages", advice))
}

pub fn no_sky(model: &Model) -> Option<Finding> {
    let is_due = model.clock() >= DUE && model.traffic.epochs.len() >= DUE_IN_FIXES;
    // Some receivers list no satellite until they hear one.
    let would_list =
        model.readings.has_fix() || model.receiver.family().is_some_and(|it| it.can_repeat(SKY.name(model)));
    (is_due && would_list && !has_sky(model) && !model.is_base()).then(|| {
        let problem = format!("No satellite list: {} is turned off", SKY.name(model));
        Fault::NoSky.found(Warning, problem, SKY.how_to_turn_on(model))
    })
}

/// Its other messages go on, so the line is not silent.
pub fn no_observations(model: &Model, now: Duration) -> Option<Finding> {
    let missed = now.saturating_sub(model.rtk.own.last_observation?);
    (model.is_base() && missed > OBSERVATIONS_DUE.max(model.traffic.cycle()? * 3)).then(|| {
        let problem = format!("The base has sent no observations for {}", span(missed));
        Fault::NothingHeard.found(Warning, problem, "check its antenna, and that its MSM messages are on")
    })
}
