//! Finding out whether the receiver hears us at all, with its family's harmless poll.

use std::time::Duration;

use super::ask::{self, Asked, Effort, Polled};
use super::evidence::{Awaited, Finding, Missing, Relation, Support};
use super::talk::Talk;
use crate::protocol::plan::{Failure, Probe, ProbeAnswer};

/// Gives how many tries have gone unanswered.
fn try_probe(talk: &mut Talk, probe: &Probe, effort: Effort) -> Result<u32, Failure> {
    match &probe.answer {
        ProbeAnswer::Reply(expect) => match ask::ask(talk, &probe.poll, expect, effort)? {
            Asked::Answered(_) => Ok(0),
            Asked::Unanswered(tries) => Ok(tries),
        },
        ProbeAnswer::Extra(name) => {
            talk.wait_for(Duration::from_secs(4), |talk| talk.before().can_tell_extra(name))?;
            let before = talk.before();
            Ok(match ask::poll(talk, &probe.poll, name, &before, effort)? {
                Polled::Seen(seen) => match seen.relation {
                    Relation::Otherwise(Support::Missed(tries)) => tries,
                    _ => 0,
                },
                Polled::Refused(_) => 0,
            })
        }
    }
}

/// Tries the poll that gets through where the family's usual answers are turned off.
pub fn try_second(talk: &mut Talk, effort: Effort) -> Result<(), Failure> {
    let (Some(first), Some(second)) = (talk.family.probe, talk.family.second_probe) else { return Ok(()) };
    let (usual, second) = (first().poll.protocol, second());
    let is_other_protocol = second.poll.protocol != usual;
    if talk.evidence.has_answered || is_other_protocol && talk.look(|it| it.receiver.protocols.contains(&usual)) {
        return Ok(());
    }
    // That the first poll went unanswered says nothing about this one.
    let unanswered = std::mem::take(&mut talk.unanswered_probes);
    try_probe(talk, &second, effort)?;
    talk.unanswered_probes = unanswered;
    // The first poll's answer may have come late.
    let has_usual = talk.look(|model| model.receiver.protocols.contains(&usual));
    talk.evidence.answers_are_off = talk.evidence.has_answered && is_other_protocol && !has_usual;
    Ok(())
}

/// Says whether it has answered. With full effort, no answer is a finding.
pub fn hears(talk: &mut Talk, effort: Effort) -> Result<bool, Failure> {
    let Some(probe) = talk.family.probe.filter(|_| !talk.evidence.has_answered) else {
        return Ok(talk.evidence.has_answered);
    };
    // A poll is not the command, so it does not move the time from which the command's effects count.
    let sent_at = talk.sent_at;
    let tries = match talk.unanswered_probes {
        0 => try_probe(talk, &probe(), effort)?,
        tries => tries,
    };
    try_second(talk, effort)?;
    talk.sent_at = sent_at;
    if effort == Effort::Full && !talk.evidence.has_answered {
        talk.evidence.note(Finding::NoAnswer(Missing { what: Awaited::Probe, tries }));
    }
    Ok(talk.evidence.has_answered)
}

/// Whether it answers now, whatever it did before.
pub fn still_hears(talk: &mut Talk) -> Result<bool, Failure> {
    let had_answered = std::mem::take(&mut talk.evidence.has_answered);
    let findings = talk.evidence.findings.len();
    let answers = hears(talk, Effort::Full);
    talk.evidence.findings.truncate(findings);
    talk.evidence.has_answered |= had_answered;
    answers
}
