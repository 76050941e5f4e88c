//! Asking until there is an answer, or until its absence cannot be the link's doing.

use std::time::Duration;

use super::before::Before;
use super::evidence::{Observation, Relation, Support};
use super::habits::Liveness;
use super::sight::extra::extra;
use super::talk::{Heard, Purpose, SlotId, Talk};
use super::{judge, speed};
use crate::frame::Packet;
use crate::protocol::plan::{Exchange, Expect, Failure};

/// An answer that is not held up by a backlog comes within a burst of output.
pub const RETRY: Duration = Duration::from_millis(1250);
const LOOK_EVERY: Duration = Duration::from_millis(100);

pub enum Asked<T> {
    Answered(T),
    /// In so many tries.
    Unanswered(u32),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Effort {
    /// Two tries. The slot stays open, so a late answer still shows that the receiver hears.
    Brief,
    Full,
}

/// Writes the slot's packet again and again, until `found` gives something. It is given the tries so far.
fn insist<T>(
    talk: &mut Talk,
    slot: SlotId,
    effort: Effort,
    found: impl Fn(&Talk, u32) -> Option<T>,
) -> Result<Asked<T>, Failure> {
    let mut tries = 0;
    // Once the harmless poll has gone unanswered for good, there is no need to show that again.
    let earlier = if talk.evidence.has_answered { 0 } else { talk.unanswered_probes };
    let is_brief = effort == Effort::Brief || earlier > 0;
    let family = talk.present_family();
    loop {
        let needed = if is_brief { 2 } else { talk.habits().tries() };
        // A SiRF that turns out to speak its other protocol will not answer this one.
        let is_pointless = family.in_other_protocol.is_some() && talk.present_family() != family;
        if is_pointless && talk.link_loss().is_none() && !talk.evidence.has_answered {
            return Ok(Asked::Unanswered(0));
        }
        let is_last = tries >= needed;
        if !talk.await_link()? || is_last && is_brief {
            return Ok(Asked::Unanswered(tries + earlier));
        }
        if !is_last {
            talk.send_for(slot)?;
            tries += 1;
        }
        let habits = talk.habits();
        // Some answers wait for the next epoch.
        let due = habits.lag() + habits.cycle_or_usual();
        let first_wait = habits.round_trip.filter(|_| tries == 1).unwrap_or_default();
        let within = talk.unsent() + if is_last { due.saturating_sub(RETRY) } else { RETRY + first_wait };
        if let Some(answer) = talk.until(within, |talk| found(talk, tries))? {
            return Ok(Asked::Answered(answer));
        }
        let line = talk.session.home_line();
        speed::follow_noise(talk, None)?;
        if talk.session.home_line() != line {
            tries = 0;
        } else if is_last && tries >= talk.habits().tries() {
            return Ok(Asked::Unanswered(tries));
        }
    }
}

pub fn ask(talk: &mut Talk, packet: &Packet, expect: &Expect, effort: Effort) -> Result<Asked<Heard>, Failure> {
    talk.stage(format!("waiting for {}", expect.what));
    let slot = talk.expect(packet, expect, Purpose::Asked)?;
    let asked = insist(talk, slot, effort, |talk, _| talk.heard(slot).cloned())?;
    if effort == Effort::Full {
        talk.close(slot);
        note_if_probe(talk, packet, &asked);
    }
    Ok(asked)
}

fn note_if_probe<T>(talk: &mut Talk, packet: &Packet, asked: &Asked<T>) {
    let is_probe = talk.family.probe.is_some_and(|probe| probe().poll == *packet);
    if let (true, Asked::Unanswered(tries), Liveness::Alive) = (is_probe, asked, talk.habits().liveness) {
        talk.unanswered_probes = talk.unanswered_probes.max(*tries);
    }
}

pub enum Polled {
    Seen(Observation),
    Refused(String),
}

/// Polls for a message that the receiver may also send by itself, until one has come that it would not have sent.
pub fn poll(talk: &mut Talk, packet: &Packet, name: &str, before: &Before, effort: Effort) -> Result<Polled, Failure> {
    talk.stage(format!("waiting for {name}"));
    let slot = talk.expect(packet, &Expect::new("", |_| None), Purpose::Asked)?;
    let (asked_at, looked_at) = (talk.now(), std::cell::Cell::new(Duration::ZERO));
    let look = |talk: &Talk, tries| talk.view(before, &talk.habits(), |scene| extra(scene, name, tries));
    let asked = insist(talk, slot, effort, |talk, _| {
        if let Some(Heard::Refusal(why)) = talk.heard(slot) {
            return Some(Polled::Refused(why.clone()));
        }
        if talk.now() < looked_at.get() + LOOK_EVERY {
            return None;
        }
        looked_at.set(talk.now());
        Some(look(talk, 0)).filter(|seen| !judge::is_open(seen, &talk.habits())).map(Polled::Seen)
    })?;
    talk.close(slot);
    if effort == Effort::Full {
        note_if_probe(talk, packet, &asked);
    }
    let polled = match asked {
        Asked::Answered(polled) => polled,
        Asked::Unanswered(tries) => Polled::Seen(look(talk, tries)),
    };
    if matches!(&polled, Polled::Seen(seen) if seen.relation == Relation::Changed(Support::Came)) {
        talk.note_answer(asked_at);
    }
    Ok(polled)
}
