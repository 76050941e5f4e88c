//! What no run may do, judged by the simulator's own account of what happened to it.

use super::cases::Case;
use super::run::{Condition, Record, Run};
use crate::control::Outcome;
use crate::sim::Model;

/// By model or family: the commands whose effect cannot show, and that nothing acknowledges or reads back.
const UNPROVABLE: &[(&str, &str)] = &[
    ("sirf sirf4 sirf5", "debug, dgps-port, datum, almanac-positioning, reverse-ee, sbas-ranging, fast-time-sync"),
    ("sirf4 sirf5", "if-bandwidth, rf-power, storage, software-tracking, spi-flash, ee-host-content, ee-host-ack"),
    ("sirf4 sirf5", "log-clear"),
    ("nvs", "constellations gps,glonass,sbas"),
    ("nemerix", "power-mode, report, almanac-entry"),
    ("casic", "save"),
    // It sends no fixes.
    ("um980-factory", "ttff, base fixed 47.28524 8.56527 548"),
    // Its answers are turned off.
    ("f9p-uart2", "version, save, elevation-mask, reset factory, poll NAV-PVT, dynamics"),
];

/// The same for what a model lacks, or cannot be told without a guess. It must not be done, and not pass for done.
const IMPOSSIBLE: &[(&str, &str)] = &[
    ("lea-6t l80", "constellations"),
    ("m8-rom m8p", "constellations gps,galileo, sbas on"),
    ("f9p-uart2", "status, constellations, sbas, base, pps, rtcm msm4, rtcm msm7, rtcm off"),
    ("lea-6t m8 m8-rom m10 f10n lc76g", "base"),
    ("lea-6t m8 m8-rom m8t m10 f10n f10t", "rtcm"),
    ("sirf-binary-early", "low-power-search period=600"),
];

/// Commands for a state that the receiver may be in already.
const SETTINGS: [&str; 5] = ["rate", "baud", "protocol", "serial-port", "constellations"];

fn is_listed(case: &Case, list: &[(&str, &str)]) -> bool {
    let is_it = |name: &str| name == case.model.family() || name == case.model.name();
    let rows = list.iter().filter(|(names, _)| names.split(' ').any(is_it));
    rows.flat_map(|(_, lines)| lines.split(", ")).any(|line| line == case.word() || line == case.line)
}

/// A u-blox that says nothing in UBX may be on any port.
fn needs_a_port(case: &Case) -> bool {
    case.model.family() == "ublox9"
        && ["baud", "protocol", "rtcm"].contains(&case.word())
        && !case.line.contains("port=")
}

/// Whether the outcome's text names the setting.
fn is_announced(setting: &str, detail: &str) -> bool {
    let name = setting.rsplit('.').next().unwrap_or(setting);
    let name = if name == "baud" { "speed" } else { name };
    detail.to_lowercase().replace('-', " ").contains(&name.to_lowercase().replace('-', " ")) && name.len() > 1
}

fn has_acted(record: &Record) -> bool {
    !record.changed.is_empty() || record.restarts > 0 || record.has_stopped_or_started
}

/// What holds on any link.
pub fn breaches(run: &Run, record: &Record) -> Vec<String> {
    let (account, mut breaches) = (&record.account, record.harms.clone());
    // The trial approves everything, and this harm is what that guard warns of.
    breaches.retain(|harm| !(harm.contains("GSW3") && account.detail.contains("GSW3")));
    let mut forbid = |is_so: bool, what: &str| breaches.extend(is_so.then(|| what.to_string()));
    forbid(run.is_deaf && account.outcome == Outcome::Confirmed, "a deaf receiver is confirmed");
    forbid(!run.is_deaf && account.outcome == Outcome::NoEffect, "an obedient receiver has no effect");
    forbid(account.outcome == Outcome::Confirmed && account.detail.is_empty(), "no evidence is named");
    forbid(record.is_stranded, "the receiver is stranded");
    forbid(account.times_to_first_fix.len() > record.restarts as usize, "a first fix is timed without a restart");
    forbid(account.outcome == Outcome::Held && has_acted(record), "what is held has acted");
    forbid(account.outcome == Outcome::Invalid, "the words are wrong");
    let unasked = record.changed.iter().filter(|it| !run.case.asks_for(it) && !is_announced(it, &account.detail));
    breaches.extend(unasked.map(|setting| format!("{setting} has changed unasked")));
    breaches
}

/// On a clean line, `sent` is no way out wherever the effect can show.
pub fn clean_breach(run: &Run, obedient: &Record, deaf: &Record) -> Option<String> {
    if run.condition != Condition::Clean {
        return None;
    }
    let case = &run.case;
    let waits =
        obedient.changed.iter().any(|setting| setting.starts_with("stored.")) && !case.line.contains("apply=on");
    let was_so = SETTINGS.contains(&case.word()) && obedient.changed.is_empty();
    let cannot_show = ["raw", "hex"].contains(&case.word()) || is_listed(case, UNPROVABLE) || waits || was_so;
    match (obedient.account.outcome, deaf.account.outcome) {
        (Outcome::Confirmed, Outcome::NoEffect) => None,
        // A sleeping receiver that stays silent cannot be told from a pulled cable.
        (Outcome::Confirmed, Outcome::Sent) if case.word() == "wake" => None,
        // Nor can one that has never spoken.
        (Outcome::Confirmed, Outcome::Sent) if case.model == Model::Um980Factory => None,
        (Outcome::Confirmed | Outcome::Held, Outcome::Held) if needs_a_port(case) => None,
        (Outcome::Confirmed, other) => Some(format!("the deaf one is {}: {}", other.word(), deaf.account.detail)),
        (Outcome::Sent, _) if cannot_show => None,
        (other, _) if is_listed(case, IMPOSSIBLE) && !other.is_success() && !has_acted(obedient) => None,
        _ => Some("the obedient one is not confirmed".into()),
    }
}
