//! Finding out whether the receiver hears us at all, with its family's harmless poll.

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
            let before = ask::baseline(talk, name, &|talk| talk.evidence.has_answered)?;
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

/// Whether it has answered, but never sent anything in the protocol in which its family is asked.
pub fn are_answers_off(talk: &Talk) -> bool {
    let (Some(first), Some(_)) = (talk.family.probe, talk.family.second_probe) else { return false };
    talk.evidence.has_answered && !talk.look(|model| model.receiver.protocols.contains(&first().poll.protocol))
}

/// Tries the poll that gets through where the answer to the first may not.
pub fn try_second(talk: &mut Talk, effort: Effort) -> Result<(), Failure> {
    let (Some(first), Some(second)) = (talk.family.probe, talk.family.second_probe) else { return Ok(()) };
    let first = first();
    let may_be_off = !talk.look(|model| model.receiver.protocols.contains(&first.poll.protocol));
    let may_be_hidden = matches!(first.answer, ProbeAnswer::Extra(_)) && !talk.habits().is_calm;
    if talk.evidence.has_answered || !may_be_off && !may_be_hidden {
        return Ok(());
    }
    // That the first poll went unanswered says nothing about this one.
    let unanswered = std::mem::take(&mut talk.polls.unanswered_probes);
    try_probe(talk, &second(), effort)?;
    talk.polls.unanswered_probes = unanswered;
    Ok(())
}

/// Says whether it has answered. With full effort, no answer is a finding.
pub fn hears(talk: &mut Talk, effort: Effort) -> Result<bool, Failure> {
    let Some(probe) = talk.family.probe.filter(|_| !talk.evidence.has_answered) else {
        return Ok(talk.evidence.has_answered);
    };
    // A poll is not the command, so it does not move the time from which the command's effects count.
    let sent_at = talk.sent_at;
    let tries = match talk.polls.unanswered_probes {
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

/// Polls until it answers, or would have. That it does not is left for the command itself to show.
pub fn await_answer(talk: &mut Talk) -> Result<bool, Failure> {
    let findings = talk.evidence.findings.len();
    let answers = hears(talk, Effort::Full);
    talk.evidence.findings.truncate(findings);
    answers
}

/// Whether it answers now, whatever it did before.
pub fn still_hears(talk: &mut Talk) -> Result<bool, Failure> {
    let had_answered = std::mem::take(&mut talk.evidence.has_answered);
    talk.polls.baselines.clear();
    let answers = await_answer(talk);
    talk.evidence.has_answered |= had_answered;
    answers
}
