//! Asking until there is an answer, or until its absence cannot be the link's doing.

use std::cell::Cell;
use std::time::Duration;

use super::before::Before;
use super::evidence::{Observation, Relation, Support};
use super::habits::{Habits, LONGEST_CYCLE, Liveness};
use super::sight::extra::extra;
use super::slots::{Heard, Purpose, SlotId};
use super::talk::{Baseline, Talk};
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

/// What is asked for.
#[derive(Clone, Copy, PartialEq)]
enum Wanted {
    Reply,
    /// It may take two answers in a row to show.
    Extra,
}

impl Wanted {
    fn tries(self, habits: &Habits) -> u32 {
        match self {
            Self::Reply => habits.tries(),
            Self::Extra if habits.is_calm => habits.tries() + 2,
            Self::Extra => habits.tries() * 2,
        }
    }

    /// The wait after so many tries.
    fn interval(self, tries: u32, habits: &Habits) -> Duration {
        match (self, tries % 2) {
            (Self::Reply, _) => RETRY + habits.round_trip.filter(|_| tries == 1).unwrap_or_default(),
            // Two answers must come within two epochs, and long ones must not run together.
            (Self::Extra, 1) => Duration::from_millis(850),
            (Self::Extra, _) => habits.cycle_or_usual().clamp(Duration::from_secs(1), Duration::from_secs(2)) * 7 / 5,
        }
    }
}

/// Writes the slot's packet again and again, until `found` gives something. It is given the tries so far.
fn insist<T>(
    talk: &mut Talk,
    slot: SlotId,
    effort: Effort,
    wanted: Wanted,
    found: impl Fn(&Talk, u32) -> Option<T>,
) -> Result<Asked<T>, Failure> {
    let mut tries = 0;
    // Once the harmless poll has gone unanswered for good, there is no need to show that again.
    let earlier = if talk.evidence.has_answered { 0 } else { talk.polls.unanswered_probes };
    let is_brief = effort == Effort::Brief || earlier > 0;
    let family = talk.present_family();
    loop {
        let needed = if is_brief { 2 } else { wanted.tries(&talk.habits()) };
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
        let interval = wanted.interval(tries, &habits);
        let within = talk.unsent() + if is_last { due.saturating_sub(interval.min(RETRY)) } else { interval };
        if let Some(answer) = talk.until(within, |talk| found(talk, tries))? {
            return Ok(Asked::Answered(answer));
        }
        let line = talk.session.home_line();
        speed::follow_noise(talk, None)?;
        if talk.session.home_line() != line {
            tries = 0;
        } else if is_last && tries >= wanted.tries(&talk.habits()) {
            // The tries count only if the link has outlived them, or is seen not to have.
            let is_clear = |talk: &Talk| {
                talk.look(|model| model.tally.last_sound) > Some(talk.sent_at)
                    || talk.habits().liveness != Liveness::Alive
            };
            talk.wait_for(LONGEST_CYCLE * 3, is_clear)?;
            return Ok(found(talk, tries).map_or(Asked::Unanswered(tries), Asked::Answered));
        }
    }
}

pub fn ask(talk: &mut Talk, packet: &Packet, expect: &Expect, effort: Effort) -> Result<Asked<Heard>, Failure> {
    talk.stage(format!("waiting for {}", expect.what));
    let slot = talk.expect(packet, expect, Purpose::Asked)?;
    let asked = insist(talk, slot, effort, Wanted::Reply, |talk, _| talk.heard(slot).cloned())?;
    if effort == Effort::Full {
        talk.close(slot);
        note_if_probe(talk, packet, &asked);
    }
    Ok(asked)
}

fn note_if_probe<T>(talk: &mut Talk, packet: &Packet, asked: &Asked<T>) {
    let is_probe = talk.family.probe.is_some_and(|probe| probe().poll == *packet);
    if let (true, Asked::Unanswered(tries), Liveness::Alive) = (is_probe, asked, talk.habits().liveness) {
        talk.polls.unanswered_probes = talk.polls.unanswered_probes.max(*tries);
    }
}

/// Listens until a probe's extra message would stand out, unless that has been done already.
pub fn baseline(talk: &mut Talk, name: &'static str, is_needless: &dyn Fn(&Talk) -> bool) -> Result<Before, Failure> {
    let habits = talk.habits();
    // The link may have shown since that it loses frames, and then needs a longer baseline.
    talk.polls.baselines.retain(|known| known.before.can_tell_extra(known.name, &habits));
    if let Some(known) = talk.polls.baselines.iter().find(|known| known.name == name) {
        return Ok(known.before.clone());
    }
    let is_ready = |talk: &Talk| {
        let (before, habits) = (talk.before(), talk.habits());
        // Our own earlier polls may be what makes it look frequent.
        let is_clear =
            if habits.is_calm { before.can_tell_extra(name, &habits) } else { before.was_rare(name, &habits) };
        let is_frequent = before.usual(name).last.is_some_and(|last| last.at.arrival > talk.sent_at + habits.lag());
        is_clear || is_frequent && before.can_tell_extra(name, &habits) || before.is_mute(&habits)
    };
    talk.wait_for(LONGEST_CYCLE * 6, |talk| is_needless(talk) || is_ready(talk))?;
    let before = talk.before();
    talk.polls.baselines.push(Baseline { name, before: before.clone() });
    Ok(before)
}

pub enum Polled {
    Seen(Observation),
    Refused(String),
}

/// Polls for a message that the receiver may also send by itself, until one has come that it would not have sent.
pub fn poll(talk: &mut Talk, packet: &Packet, name: &str, before: &Before, effort: Effort) -> Result<Polled, Failure> {
    poll_unless(talk, packet, name, before, effort, &|_| false)
}

/// The same, but it stops once `is_needless` holds.
pub fn poll_unless(
    talk: &mut Talk,
    packet: &Packet,
    name: &str,
    before: &Before,
    effort: Effort,
    is_needless: &dyn Fn(&Talk) -> bool,
) -> Result<Polled, Failure> {
    talk.stage(format!("waiting for {name}"));
    let slot = talk.expect(packet, &Expect::new("", |_| None), Purpose::Asked)?;
    let looked_at = Cell::new(Duration::ZERO);
    let look = |talk: &Talk, tries| talk.view(before, &talk.habits(), |scene| extra(scene, name, tries));
    let asked = insist(talk, slot, effort, Wanted::Extra, |talk, _| {
        if let Some(Heard::Refusal(why)) = talk.heard(slot) {
            return Some(Polled::Refused(why.clone()));
        }
        if talk.now() < looked_at.get() + LOOK_EVERY {
            return None;
        }
        looked_at.set(talk.now());
        Some(look(talk, 0)).filter(|seen| is_needless(talk) || !judge::is_open(seen, &talk.habits())).map(Polled::Seen)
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
        talk.note_answer(before.at);
        // A polled position can pass for an epoch.
        let (now, is_position) =
            (talk.now(), talk.look(|model| model.beats.after(before.at).any(|it| it.sound_frames == 1)));
        if is_position {
            talk.session.state().model.beats.excuse(before.at..=now);
        }
    }
    Ok(polled)
}
