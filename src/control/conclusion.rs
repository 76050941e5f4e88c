//! What was seen of a command, as its outcome and a sentence.

use std::time::Duration;

use super::run::Findings;
use super::{Account, Outcome, restart};
use crate::frame::Protocol;
use crate::model::{Connection, LinkKind, Model};
use crate::protocol::UNKNOWN;
use crate::protocol::plan::{Effect, Failure, Plan};

/// Each part once, in order.
fn sentence<'a>(parts: impl IntoIterator<Item = &'a String>) -> String {
    let mut unique: Vec<&str> = Vec::new();
    for part in parts {
        if !part.is_empty() && !unique.contains(&part.as_str()) {
            unique.push(part);
        }
    }
    unique.join("; ")
}

pub fn conclude(line: &str, plan: &Plan, findings: &Findings, model: &Model) -> Account {
    if let (true, 0, Some(awaited)) = (findings.proofs.is_empty(), findings.answered, findings.unanswered.first()) {
        return failure(line, plan, Failure::Unanswered(format!("no {awaited} came")), findings, model);
    }
    let is_proved = !findings.proofs.is_empty() && plan.waits_for.is_none();
    let is_setting = plan.new_line().is_some()
        || plan.effects().any(|effect| matches!(effect, Effect::Rate(..) | Effect::UpdateRate(_)));
    let persistence = model
        .receiver
        .family()
        .filter(|_| is_proved && is_setting && !line.contains("apply=on"))
        .map(|family| family.persistence.to_string());
    let no_way = (findings.proofs.is_empty() && plan.notes.is_empty() && plan.waits_for.is_none())
        .then(|| "nothing shows whether the receiver took it".to_string());
    let missing = findings.unanswered.first().map(|awaited| format!("no {awaited} came"));
    // The effect itself comes last among the proofs, and matters most.
    let proofs = findings.proofs.last().into_iter().chain(&findings.proofs);
    let detail = sentence(
        proofs
            .chain(&findings.remarks)
            .chain(&plan.notes)
            .chain([no_way, missing, plan.waits_for.clone(), persistence].iter().flatten()),
    );
    Account {
        offer: plan.offer.clone(),
        ..Account::new(line, if is_proved { Outcome::Confirmed } else { Outcome::Sent }, detail)
    }
}

pub fn failure(line: &str, plan: &Plan, failure: Failure, findings: &Findings, model: &Model) -> Account {
    let so_far = match findings.times_to_first_fix[..] {
        [] => String::new(),
        _ => format!("; so far: {}", restart::summary(&findings.times_to_first_fix)),
    };
    let family = model.receiver.family().unwrap_or(&UNKNOWN);
    let is_sentence = |name: &String| name.len() == 3;
    let wants_nmea =
        plan.effects().any(|effect| matches!(effect, Effect::Rate(name, _) | Effect::Extra(name) if is_sentence(name)));
    let last_binary = model.last_spoken(Protocol::Ubx);
    let is_binary = last_binary > model.last_spoken(Protocol::Nmea).map(|at| at + Duration::from_secs(3));
    match (failure, &model.link.connection) {
        (Failure::Cancelled, _) => {
            Account::new(line, Outcome::Cancelled, format!("stopped before its outcome was known{so_far}"))
        }
        (Failure::Refused(why), _) => Account::new(line, Outcome::Refused, format!("the receiver said no: {why}")),
        (Failure::Error(why), _) => Account::new(line, Outcome::Error, why),
        (Failure::Unanswered(why), Connection::Lost(cause)) => {
            Account::new(line, Outcome::NoEffect, format!("{why}; the link is down: {cause}"))
        }
        (Failure::Unanswered(why), _) if findings.has_moved => Account::new(line, Outcome::NoEffect, why),
        (Failure::Unanswered(why), _) if wants_nmea && is_binary => Account::new(
            line,
            Outcome::NoEffect,
            format!("{why}. It sends no NMEA here; `protocol nmea` turns that on"),
        ),
        (Failure::Unanswered(why), _) if model.load() >= Some(0.85) => Account::new(
            line,
            Outcome::NoEffect,
            format!("{why}{so_far}. The line is about full, so messages are lost; raise its speed with `baud`"),
        ),
        (Failure::Unanswered(why), _) if findings.answered > 0 => Account::new(
            line,
            Outcome::NoEffect,
            format!("{why}, though it answers{so_far}. Perhaps {}", family.ignores_because),
        ),
        (Failure::Unanswered(why), _) => {
            let path = if model.link.kind == LinkKind::Gpsd {
                "gpsd does not pass it on (-b), or drops an answer that it does not know"
            } else {
                "the wire to the receiver's RX is open"
            };
            let reasons = format!("Perhaps {path}, it is no {} receiver, or {}", family.label, family.ignores_because);
            Account::new(line, Outcome::NoEffect, format!("{why}{so_far}. {reasons}"))
        }
    }
}
