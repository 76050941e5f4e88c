//! Faults between the satellites and the receiver, and in the receiver itself.

use std::time::Duration;

use chrono::NaiveDate;

use super::Severity::{Critical, Warning};
use super::{Fault, Finding};
use crate::gnss::time::{WRITTEN, shift};
use crate::model::Model;
use crate::protocol::UNKNOWN;
use crate::protocol::report::Antenna;

/// Longer than the 5 s at which many receivers send GSV.
const SKY_DUE: Duration = Duration::from_secs(6);
/// Below this level a receiver cannot read the orbits, so it gets no first fix.
const WEAK_DB: f64 = 28.0;
/// A fix, once there, survives on less.
const WEAK_WITH_FIX_DB: f64 = 22.0;

fn has_sky(model: &Model) -> bool {
    model.sky().age(model.clock()).is_some_and(|age| age <= model.sky().lifetime())
}

/// Good signals on an open circuit come from a built-in antenna, where the receiver may have one.
fn uses_built_in_antenna(model: &Model) -> bool {
    let may_have_one = model.receiver.family().is_none_or(|family| family == &UNKNOWN || family.has_built_in_antenna);
    may_have_one && model.readings.has_fix() && model.sky().level().is_none_or(|level| level >= WEAK_WITH_FIX_DB)
}

pub fn antenna(model: &Model) -> Option<Finding> {
    let severity = if model.readings.has_fix() { Warning } else { Critical };
    match model.receiver.antenna? {
        Antenna::Ok => None,
        Antenna::Short => Fault::AntennaShort.found(
            severity,
            "Antenna short circuit",
            "check its cable and plugs for water or damage",
        ),
        // A passive antenna, or one with its own supply, draws no current and always reads as open.
        Antenna::Open if model.passive_antenna || uses_built_in_antenna(model) => None,
        Antenna::Open if severity == Warning => Fault::AntennaOpen.found(
            severity,
            "Antenna open circuit",
            "check its plug; if passive, give --passive-antenna",
        ),
        Antenna::Open => {
            Fault::AntennaOpen.found(severity, "Antenna open circuit", "check that it is plugged in, and its cable")
        }
    }
}

pub fn signals(model: &Model, now: Duration) -> Option<Finding> {
    let (sky, has_fix) = (model.sky(), model.readings.has_fix());
    let severity = if has_fix { Warning } else { Critical };
    if model.receiver.spoken.is_empty() {
        model.tally.first_sound.filter(|at| now.saturating_sub(*at) >= SKY_DUE)?;
        return Fault::NoPosition.found(Critical, "No position messages", "turn one on with `rate GGA 1`");
    }
    model.readings.arrival?;
    if model.receiver.jammed {
        return Fault::Jamming.found(
            severity,
            "The receiver reports jamming",
            "look for a transmitter or noisy electronics nearby",
        );
    }
    if let Some(from) = model.history.fallen_from(sky.level().unwrap_or(0.0) as f32) {
        let by = sky.level().map_or("to nothing".into(), |level| format!("now {:.0} dB down", f64::from(from) - level));
        return Fault::SignalsFell.found(
            severity,
            format!("All signals dropped together, {by}"),
            "interference, or a covered antenna",
        );
    }
    let is_starting = model.history.is_settling(model.clock());
    match sky.level() {
        Some(level) if level < if has_fix { WEAK_WITH_FIX_DB } else { WEAK_DB } && !is_starting => Fault::WeakSignals
            .found(
                severity,
                format!("Weak signals ({level:.0} dB-Hz at best)"),
                "give the antenna open sky; check its cable",
            ),
        _ if has_fix => None,
        None if has_sky(model) && !is_starting => Fault::NothingHeard.found(
            Critical,
            "No fix: no satellite heard",
            "check the antenna, its power and its view of the sky",
        ),
        None => Fault::Acquiring.found(Warning, "No fix yet: still acquiring", "a cold start takes a minute or so"),
        Some(_) => Fault::Acquiring.found(
            Warning,
            format!("No fix yet: acquiring, {} heard", sky.tracked()),
            "a cold start takes a minute or so",
        ),
    }
}

pub fn no_sky(model: &Model) -> Option<Finding> {
    if has_sky(model) || model.clock() < SKY_DUE {
        return None;
    }
    let offers = |name: &str| {
        let rate = model.receiver.family().and_then(|family| family.command("rate"));
        rate.is_some_and(|rate| rate.args[0].words.iter().any(|(word, _)| *word == name))
    };
    let is_binary = model.last_spoken(crate::frame::Protocol::Nmea).is_none();
    let name = ["NAV-SAT", "MID4"].into_iter().find(|name| is_binary && offers(name)).unwrap_or("GSV");
    Fault::NoSky.found(
        Warning,
        format!("No satellite list: {name} is turned off"),
        format!("turn it on with `rate {name} 1`"),
    )
}

pub fn geometry(model: &Model) -> Option<Finding> {
    let solution = &model.readings.epoch.solution;
    let poor = |name, dop: Option<f64>, limit| {
        dop.filter(|dop| *dop >= limit).map(|dop| format!("Poor geometry ({name} {dop:.1})"))
    };
    let problem = poor("PDOP", solution.pdop, 10.0).or(poor("HDOP", solution.hdop, 8.0))?;
    Fault::PoorGeometry.found(Warning, problem, "too little sky; move the antenna, or wait")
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
    Fault::WeekRollover.found(
        Warning,
        format!("Date {sent} is 1024 weeks off (rollover), likely {likely}"),
        "update the firmware",
    )
}
