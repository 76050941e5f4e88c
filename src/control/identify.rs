//! Finding the family with harmless polls.
//!
//! The polls go out one after the other without waiting for long, the likeliest first, and stop at the first answer
//! that settles the family. Those that only ask for one more of a regular message go last, since they show the least.
//! On a silent line, the families that start mute are then asked at each of their speeds.

use std::time::Duration;

use super::ask::{self, Asked, Effort, Polled, RETRY};
use super::evidence::{Awaited, Finding, Missing, Relation, Support};
use super::habits::Liveness;
use super::remark::Remark;
use super::slots::{Heard, Purpose, SlotId};
use super::speed;
use super::talk::Talk;
use crate::protocol::Family;
use crate::protocol::plan::{Exchange, Failure, Probe, ProbeAnswer, Reply};
use crate::protocol::remedy::Remedy;
use crate::protocol::report::Strength;
use crate::vendor;
use crate::words::Arrange;

/// A quiet line brings the answer in this time, which spares the receiver the other makers' polls.
const BETWEEN_POLLS: Duration = Duration::from_millis(130);

/// Which families to ask.
#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    All,
    /// Only the maker's, where that is known.
    Likely,
}

struct Candidate {
    family: &'static Family,
    probe: Probe,
    /// Other families answer this poll too, so only what the answer says can settle it.
    is_shared: bool,
    is_likely: bool,
    slot: Option<SlotId>,
}

fn is_of_one_maker(one: &'static Family, other: &'static Family) -> bool {
    let is_near = |one: &Family, other| one.in_other_protocol.is_some_and(|(_, it)| vendor::are_kin(it, other));
    vendor::are_kin(one, other) || is_near(one, other) || is_near(other, one)
}

/// Whether the family is unknown, or rests on a sign that others could give.
pub fn is_due(talk: &Talk) -> bool {
    talk.look(|model| matches!(model.receiver.strength(), None | Some(Strength::Maker | Strength::Habit)))
}

/// Nothing has come since before the command, but for the line ends of an echo.
fn is_silent(talk: &Talk) -> bool {
    talk.habits().liveness == Liveness::Mute && talk.session.noise().is_none_or(|noise| noise.bytes < 8)
}

fn candidates(talk: &Talk, scope: Scope) -> Vec<Candidate> {
    let (seen, strength) = talk.look(|model| (model.receiver.family(), model.receiver.strength()));
    let memory = talk.session.state().desk.memory.clone();
    let likely = seen.or_else(|| memory?.recall());
    let maker = seen.filter(|_| scope == Scope::Likely && strength == Some(Strength::Maker));
    let mut candidates: Vec<Candidate> = Vec::new();
    for family in vendor::families().filter(|family| maker.is_none_or(|maker| is_of_one_maker(maker, family))) {
        let Some(probe) = family.probe.map(|probe| probe()) else { continue };
        match candidates.iter_mut().find(|known| known.probe.poll == probe.poll) {
            Some(known) => known.is_shared = true,
            None => {
                let is_likely = likely.map_or(family.starts_mute && is_silent(talk), |it| vendor::are_kin(it, family));
                candidates.push(Candidate { family, probe, is_shared: false, is_likely, slot: None });
            }
        }
    }
    candidates
        .arrange_by_key(|candidate| (matches!(candidate.probe.answer, ProbeAnswer::Extra(_)), !candidate.is_likely));
    candidates
}

#[derive(Clone, Copy)]
struct Sign {
    family: &'static Family,
    strength: Strength,
}

struct Round {
    candidates: Vec<Candidate>,
}

impl Round {
    /// The first whose answer settles the family.
    fn settled(&self, talk: &Talk) -> Option<(&Candidate, Reply)> {
        self.answered(talk).find(|(candidate, _)| !candidate.is_shared || !is_due(talk))
    }

    fn answered<'a>(&'a self, talk: &Talk) -> impl Iterator<Item = (&'a Candidate, Reply)> {
        self.candidates.iter().filter_map(move |candidate| match talk.heard(candidate.slot?)? {
            Heard::Reply(reply, _) => Some((candidate, reply.clone())),
            Heard::Refusal(_) => None,
        })
    }

    /// Sends each poll that has a reply of its own, until one settles it.
    fn ask_each(&mut self, talk: &mut Talk, is_first: bool) -> Result<(), Failure> {
        for index in 0..self.candidates.len() {
            let candidate = &mut self.candidates[index];
            let ProbeAnswer::Reply(expect) = &candidate.probe.answer else { continue };
            let slot = match candidate.slot {
                Some(slot) => slot,
                None => talk.expect(&candidate.probe.poll, expect, Purpose::Asked)?,
            };
            candidate.slot = Some(slot);
            let within = if is_first && index == 0 && candidate.is_likely { RETRY * 3 / 4 } else { BETWEEN_POLLS };
            talk.send_for(slot)?;
            if talk.wait_for(talk.unsent() + within, |talk| self.settled(talk).is_some())? {
                break;
            }
        }
        Ok(())
    }

    /// One that sends nothing by itself may be at any speed.
    fn try_speeds(&self, talk: &mut Talk) -> Result<(), Failure> {
        // The polls may have woken a sleeping one.
        if talk.wait_for(RETRY / 2, |talk| !is_silent(talk))? {
            return Ok(());
        }
        for candidate in self.candidates.iter().filter(|candidate| candidate.family.starts_mute) {
            if speed::sound_out(talk, candidate.family)? {
                talk.remarks.retain(|remark| !matches!(remark, Remark::PortSetting(_)));
                return talk.wait_for(RETRY, |talk| self.settled(talk).is_some()).map(drop);
            }
        }
        Ok(())
    }

    /// Gives the family whose extra message came, and how much that says.
    fn poll_each(&self, talk: &mut Talk, effort: Effort) -> Result<Option<Sign>, Failure> {
        let firsts = self.candidates.iter().map(|candidate| (candidate, candidate.probe.clone()));
        let seconds =
            self.candidates.iter().filter_map(|candidate| Some((candidate, candidate.family.second_probe?())));
        let is_calm = talk.habits().is_calm;
        for (candidate, probe) in firsts.filter(|_| is_calm).chain(seconds) {
            let ProbeAnswer::Extra(name) = probe.answer else { continue };
            let is_settled = |talk: &Talk| self.settled(talk).is_some();
            let before = ask::baseline(talk, name, &is_settled)?;
            if is_settled(talk) {
                return Ok(None);
            }
            let polled = ask::poll_unless(talk, &probe.poll, name, &before, effort, &is_settled)?;
            if matches!(polled, Polled::Seen(seen) if seen.relation == Relation::Changed(Support::Came)) {
                let strength = if candidate.is_shared { Strength::Maker } else { Strength::Generation };
                return Ok(Some(Sign { family: candidate.family, strength }));
            }
        }
        Ok(None)
    }

    /// A newer chip answers the older one's poll too, and on a poor link its own answer may have been lost.
    fn rule_out_kin(&self, talk: &mut Talk, family: &'static Family) -> Result<(), Failure> {
        let kin = self.candidates.iter().filter(|candidate| vendor::are_kin(candidate.family, family));
        for candidate in kin.filter(|_| !talk.habits().is_calm).collect::<Vec<_>>() {
            if let ProbeAnswer::Reply(expect) = &candidate.probe.answer
                && let Asked::Answered(_) = ask::ask(talk, &candidate.probe.poll, expect, Effort::Full)?
            {
                break;
            }
        }
        Ok(())
    }
}

fn conclude(talk: &mut Talk, family: &'static Family, strength: Strength, reply: Reply) -> Finding {
    talk.session.state().model.receiver.answered_as(family, strength);
    talk.update_family();
    let memory = talk.session.state().desk.memory.clone();
    memory.inspect(|memory| memory.remember(talk.family));
    let told = if let Reply::Told(told) = reply { format!(": {told}") } else { String::new() };
    let label = talk.family.label;
    Finding::Answer(Reply::Told(match is_due(talk) {
        true => format!(
            "{label}, of a generation that it does not tell here ({}){told}",
            talk.advise(Remedy::NameGeneration)
        ),
        false => format!("{label}{}{told}", talk.advise(Remedy::SkipPolls(talk.family))),
    }))
}

/// Gives the answer that named the family, or its absence.
pub fn identify(talk: &mut Talk, scope: Scope) -> Result<Finding, Failure> {
    talk.stage("finding the family");
    // The first bytes may wake a receiver, at another speed.
    talk.follows_noise |=
        talk.session.noise().is_none() && talk.habits().liveness == Liveness::Mute && !talk.look(|it| it.link.pinned);
    let mut round = Round { candidates: candidates(talk, scope) };
    let (mut tries, mut by_extra) = (0, None);
    while tries < talk.habits().tries() && round.settled(talk).is_none() && by_extra.is_none() && talk.await_link()? {
        round.ask_each(talk, tries == 0)?;
        tries += 1;
        if tries == 1 && is_silent(talk) && round.settled(talk).is_none() {
            round.try_speeds(talk)?;
        }
        if tries == 1 && round.settled(talk).is_none() {
            by_extra = round.poll_each(talk, Effort::Brief)?;
        }
        talk.wait_for(RETRY / 2, |talk| by_extra.is_some() || round.settled(talk).is_some())?;
        speed::follow_noise(talk, None)?;
    }
    if by_extra.is_none() && round.settled(talk).is_none() {
        let due_at = talk.sent_at + talk.habits().lag();
        let await_backlog =
            |talk: &mut Talk| talk.wait_for(due_at.saturating_sub(talk.now()), |talk| round.settled(talk).is_some());
        // A link that loses nothing has only kept the answers to the first polls back, so one wait does for all.
        let is_calm = talk.habits().is_calm && !talk.habits().is_full();
        if is_calm {
            await_backlog(talk)?;
        }
        by_extra = round.poll_each(talk, if is_calm { Effort::Brief } else { Effort::Full })?;
        if by_extra.is_none() {
            await_backlog(talk)?;
        }
    }
    if let Some(Sign { family, .. }) = by_extra.filter(|_| round.settled(talk).is_none()) {
        round.rule_out_kin(talk, family)?;
    }
    let answer = round.settled(talk).map(|(candidate, reply)| (candidate.family, Strength::Certain, reply));
    let answer = answer.or(by_extra.map(|sign| (sign.family, sign.strength, Reply::Acknowledged)));
    let answer = answer.or(round.answered(talk).next().map(|(it, reply)| (it.family, Strength::Maker, reply)));
    talk.close_all();
    Ok(match answer {
        Some((family, strength, reply)) => conclude(talk, family, strength, reply),
        None => {
            talk.update_family();
            talk.polls.unanswered_probes = if talk.habits().liveness == Liveness::Alive { tries } else { 0 };
            Finding::NoAnswer(Missing { what: Awaited::AnyProbe, tries })
        }
    })
}
