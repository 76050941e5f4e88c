//! Finding the family with harmless polls, one dialect at a time, and no more than it takes.

use super::exchange::Talk;
use super::run::{Findings, perform};
use super::verify::{Proof, Seen};
use crate::protocol::plan::Failure;
use crate::protocol::report::Strength;
use crate::protocol::{self, Family};

pub fn identify(talk: &mut Talk) -> Proof {
    let (guess, strength) = talk.look(|model| (model.receiver.family(), model.receiver.strength()));
    let is_kin = |family: &Family| guess.is_some_and(|guess| protocol::are_kin(guess, family));
    let mut candidates: Vec<&'static Family> = protocol::families().filter(|family| family.probe.is_some()).collect();
    // A maker's protocol can be imitated, so a weak sign does not jump the queue, unless it rules NMEA out.
    let speaks_nmea = talk.look(|model| model.last_spoken(crate::frame::Protocol::Nmea).is_some());
    if strength > Some(Strength::Generation)
        || !speaks_nmea
        || guess.is_some_and(|guess| guess.in_other_protocol.is_some())
    {
        candidates.sort_by_key(|family| !is_kin(family));
    }
    let mut asked = Vec::new();
    for family in candidates {
        let Some(plan) = super::parse::plan("identify", &protocol::command::Context::offline(family)).ok() else {
            continue;
        };
        let polls: Vec<_> = plan.packets().cloned().collect();
        if asked.contains(&polls) {
            continue;
        }
        asked.push(polls);
        let mut findings = Findings { is_hasty: true, ..Findings::default() };
        match perform(talk, &plan, &mut findings) {
            Ok(()) => {}
            Err(Failure::Unanswered(_) | Failure::Refused(_)) => continue,
            Err(failure) => return Err(failure),
        }
        let mut state = talk.session.state();
        state.model.receiver.answered_as(family);
        let found = state.model.receiver.family().unwrap_or(family);
        return Ok(Seen::Yes(format!("{} (--receiver {}): {}", found.label, found.name, findings.proofs.join("; "))));
    }
    let seen = guess
        .map(|guess| format!("; by what it sends, it is {} (--receiver {})", guess.label, guess.name))
        .unwrap_or_default();
    Err(Failure::Unanswered(format!("no family's poll was answered{seen}")))
}
