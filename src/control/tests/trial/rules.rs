//! What no run may do, judged by the simulator's own account of what happened to it.

use super::cases::Case;
use super::run::{Condition, Record, Run};
use crate::control::Outcome;

/// Commands whose protocol offers no way to tell, by family.
const UNPROVABLE: &[(&str, &str)] = &[];

fn is_unprovable(case: &Case) -> bool {
    let listed = UNPROVABLE.iter().filter(|(families, _)| families.split(' ').any(|name| name == case.model.family() || name == case.model.name()));
    ["raw", "hex"].contains(&case.word()) || listed.flat_map(|(_, words)| words.split(' ')).any(|word| word == case.word())
}

/// Whether the outcome's text names the setting.
fn is_announced(setting: &str, detail: &str) -> bool {
    let name = setting.rsplit('.').next().unwrap_or(setting);
    detail.to_lowercase().contains(&name.to_lowercase()) && name.len() > 1
}

fn has_acted(record: &Record) -> bool {
    !record.changed.is_empty() || record.restarts > 0 || record.has_stopped_or_started
}

/// What holds on any link.
pub fn breaches(run: &Run, record: &Record) -> Vec<String> {
    let (account, mut breaches) = (&record.account, record.harms.clone());
    let mut forbid = |is_so: bool, what: &str| breaches.extend(is_so.then(|| what.to_string()));
    forbid(run.is_deaf && account.outcome == Outcome::Confirmed, "a deaf receiver is confirmed");
    let can_answer = run.case.model != crate::sim::Model::Nmea;
    forbid(!run.is_deaf && can_answer && account.outcome == Outcome::NoEffect, "an obedient receiver has no effect");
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
    let waits = obedient.changed.iter().any(|setting| setting.starts_with("stored."));
    match (obedient.account.outcome, deaf.account.outcome) {
        (Outcome::Confirmed, Outcome::NoEffect) => None,
        (Outcome::Confirmed, other) => Some(format!("the deaf one is {}: {}", other.word(), deaf.account.detail)),
        (Outcome::Sent, _) if is_unprovable(&run.case) || waits => None,
        (Outcome::Sent, _) if !has_acted(obedient) => Some("NOTE idle".into()),
        (Outcome::Sent, _) => Some("the obedient one is only sent".into()),
        _ => Some("NOTE not done".into()),
    }
}
