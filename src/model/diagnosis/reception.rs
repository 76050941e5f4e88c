//! Faults between the satellites and the receiver, and in the receiver itself.

use std::time::Duration;

use chrono::NaiveDate;

use super::Severity::{Critical, Warning};
use super::{Fault, Finding, Severity};
use crate::gnss::time::{WRITTEN, shift};
use crate::model::Model;
use crate::protocol::UNKNOWN;
use crate::protocol::remedy::Remedy;
use crate::protocol::report::{Alarm, Antenna};
use crate::words::span;

const USUAL_START: Duration = Duration::from_secs(60);
/// Several times as long as a cold start with a poor signal needs to read the orbits.
const FIX_DUE: Duration = Duration::from_secs(180);
/// Below this level a receiver cannot read the orbits, so it gets no first fix.
const WEAK_DB: f64 = 28.0;
/// A fix, once there, survives on less.
const WEAK_WITH_FIX_DB: f64 = 22.0;

pub fn has_sky(model: &Model) -> bool {
    model.sky().age(model.clock()).is_some_and(|age| age <= model.sky().lifetime())
}

/// Good signals on an open circuit come from a built-in antenna, where the receiver may have one.
fn uses_built_in_antenna(model: &Model) -> bool {
    let may_have_one = model.receiver.family().is_none_or(|family| family == &UNKNOWN || family.has_built_in_antenna);
    may_have_one && model.readings.has_fix() && model.sky().level().is_none_or(|level| level >= WEAK_WITH_FIX_DB)
}

/// A fault that leaves it working is only a warning.
fn severity(model: &Model) -> Severity {
    if model.readings.has_fix() || model.is_base() { Warning } else { Critical }
}

pub fn antenna(model: &Model) -> Option<Finding> {
    let severity = severity(model);
    let (fault, problem, advice) = match model.receiver.antenna? {
        Antenna::Ok => return None,
        Antenna::Short => {
            (Fault::AntennaShort, "short circuit", "check its cable and plugs for water or damage".into())
        }
        // A passive antenna, or one with its own supply, draws no current and always reads as open.
        Antenna::Open if model.passive_antenna || uses_built_in_antenna(model) => return None,
        Antenna::Open if severity == Warning => {
            (Fault::AntennaOpen, "open circuit", Remedy::PassiveAntenna.worded(model.audience))
        }
        Antenna::Open => (Fault::AntennaOpen, "open circuit", "check that it is plugged in, and its cable".into()),
    };
    Some(fault.found(severity, format!("Antenna {problem}"), advice))
}

pub fn jamming(model: &Model) -> Option<Finding> {
    let advice = "look for a transmitter or noisy electronics nearby";
    match model.receiver.jamming() {
        Alarm::Critical => Some(Fault::Jamming.found(severity(model), "The receiver reports jamming", advice)),
        Alarm::Warning => Some(Fault::Jamming.found(Warning, "The receiver warns of jamming", advice)),
        Alarm::Clear | Alarm::Unknown => None,
    }
}

pub fn spoofing(model: &Model) -> Option<Finding> {
    let advice = "trust neither position nor time; a repeater or a simulator nearby does this too";
    match model.receiver.spoofing() {
        Alarm::Critical => Some(Fault::Spoofing.found(Critical, "The receiver reports spoofing", advice)),
        Alarm::Warning => Some(Fault::Spoofing.found(Warning, "The receiver warns of spoofing", advice)),
        Alarm::Clear | Alarm::Unknown => None,
    }
}

pub fn signals(model: &Model) -> Option<Finding> {
    let (level, has_fix) = (model.sky().level(), model.readings.has_fix());
    if model.readings.arrival.is_none() || !model.readings.epoch.tells_fix && !has_fix || model.is_base() {
        return None;
    }
    if let Some(from) = model.fall.fallen_from(level.unwrap_or(0.0) as f32) {
        let by = level.map_or("to nothing".into(), |level| format!("now {:.0} dB down", f64::from(from) - level));
        let problem = format!("All signals dropped together, {by}");
        return Some(Fault::SignalsFell.found(severity(model), problem, "interference, or a covered antenna"));
    }
    let is_starting = model.fall.is_settling(model.clock());
    if let Some(level) = level.filter(|level| *level < if has_fix { WEAK_WITH_FIX_DB } else { WEAK_DB } && !is_starting)
    {
        let problem = format!("Weak signals ({level:.0} dB-Hz at best)");
        return Some(Fault::WeakSignals.found(severity(model), problem, "give the antenna open sky; check its cable"));
    }
    (!has_fix).then(|| no_fix(model, is_starting))
}

/// Where the signals do not explain it.
fn no_fix(model: &Model, is_starting: bool) -> Finding {
    let (waited, is_heard) = (model.readings.without_fix, model.sky().level().is_some());
    let is_overdue = waited >= FIX_DUE;
    let no_fix = if waited < USUAL_START { "No fix yet".into() } else { format!("No fix for {}", span(waited)) };
    let has_list = has_sky(model) && !is_starting;
    // One that knows of no satellite yet may only just have been turned on.
    if !is_heard && has_list && model.sky().satellites().is_empty() && waited < USUAL_START {
        let advice = "a cold start takes a minute or so; after that, check the antenna";
        return Fault::NothingHeard.found(Warning, "No fix yet: no satellite heard", advice);
    }
    if !is_heard && (is_overdue || has_list) {
        let problem = format!("{}: no satellite heard", if waited < USUAL_START { "No fix" } else { &no_fix });
        return Fault::NothingHeard.found(Critical, problem, "check the antenna, its power and its view of the sky");
    }
    let heard = if is_heard { format!("acquiring, {} heard", model.sky().tracked()) } else { "still acquiring".into() };
    let (severity, advice) = match () {
        _ if is_overdue => (Critical, "that is too long for a start; give the antenna more sky, and check its power"),
        _ if waited >= USUAL_START => (Warning, "a cold start under a poor sky can take some minutes"),
        _ => (Warning, "a cold start takes a minute or so"),
    };
    Fault::Acquiring.found(severity, format!("{no_fix}: {heard}"), advice)
}

pub fn geometry(model: &Model) -> Option<Finding> {
    let solution = &model.readings.epoch.solution;
    let poor = |name, dop: Option<f64>, limit| {
        dop.filter(|dop| *dop >= limit).map(|dop| format!("Poor geometry ({name} {dop:.1})"))
    };
    let problem = poor("PDOP", solution.pdop, 10.0).or(poor("HDOP", solution.hdop, 8.0))?;
    Some(Fault::PoorGeometry.found(Warning, problem, "too little sky; move the antenna, or wait"))
}

/// A log may be as old as it says, so only a live receiver gets this hint.
pub fn rollover(model: &Model, today: NaiveDate) -> Option<Finding> {
    let epoch = &model.readings.epoch;
    let sent =
        epoch.date.filter(|_| model.link.kind.reaches_receiver() && model.readings.has_fix() && !epoch.date_guessed)?;
    // A host without a clock of its own may be years behind.
    let latest = if today < WRITTEN { shift(WRITTEN, 3650)? } else { shift(today, 30)? };
    let plausible = shift(WRITTEN, -365)?..=latest;
    let likely = (1..=2).filter_map(|eras| shift(sent, eras * 1024 * 7)).find(|date| plausible.contains(date))?;
    Some(Fault::WeekRollover.found(
        Warning,
        format!("Date {sent} is 1024 weeks off (rollover), likely {likely}"),
        "update the firmware",
    ))
}
