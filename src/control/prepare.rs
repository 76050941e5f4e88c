//! From a command's words to its final plan.

use std::time::Duration;

use super::context::{OBSERVATION, context, is_observed};
use super::exchange::Talk;
use super::guard::{self, Guard};
use super::parse;
use super::run::{Findings, Terms};
use crate::frame::Packet;
use crate::model::{Connection, Model};
use crate::protocol::command::{Context, Mode, Stop};
use crate::protocol::plan::{Effect, Exchange, Failure, Plan, Response};

/// An NV08C needs half a second after the byte that wakes it.
const WAKING: Duration = Duration::from_millis(600);
/// A u-blox acknowledges a poll after answering it, in the very words that it would use for the setting.
pub const TRAILING_ACK: Duration = Duration::from_millis(120);

pub enum Halt {
    Stop(Stop),
    Failure(Failure),
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Self::Stop(stop)
    }
}

impl From<Failure> for Halt {
    fn from(failure: Failure) -> Self {
        Self::Failure(failure)
    }
}

fn present(talk: &Talk, mode: Mode) -> Context {
    talk.look(|model| context(model, mode, talk.now()))
}

fn pass_guard(talk: &Talk, plan: &Plan, terms: Terms) -> Result<(), Stop> {
    match talk.look(|model| guard::check(plan, model)) {
        Guard::Never(why) => Err(Stop::Hold(format!("it {why}"))),
        Guard::Approve(why) if !terms.approved => {
            Err(Stop::Hold(format!("it {why}. Nothing was written; --yes sends it anyway")))
        }
        _ => Ok(()),
    }
}

/// All that comes before the command itself: the guards, a link, a baseline, and the settings that it must keep.
pub fn prepare(talk: &mut Talk, line: &str, terms: Terms, findings: &mut Findings) -> Result<Plan, Halt> {
    let draft = parse::plan(line, &present(talk, Mode::Preview))?;
    pass_guard(talk, &draft, terms)?;
    reach(talk, &draft, findings)?;
    talk.stage("listening first");
    talk.until(OBSERVATION * 4, |model, now| {
        (has_baseline(&draft, model, now) || stays_silent(model, now)).then_some(())
    })?;
    pass_guard(talk, &parse::plan(line, &present(talk, Mode::Preview))?, terms)?;

    let (mut answers, mut observed) = (Vec::new(), false);
    loop {
        let live = present(talk, Mode::Live);
        match parse::plan(line, &Context { answers: answers.clone(), observed: observed || live.observed, ..live }) {
            Err(Stop::Ask(query)) => {
                talk.stage(format!("reading {}", query.reply));
                let mut answer = None;
                // One lost answer should not cost the command.
                for _ in 0..2 {
                    if answer.is_none() {
                        talk.forget_frames();
                        talk.send(&query.poll)?;
                        answer = talk.receive(talk.patience(), &|frame| query.is_answered_by(frame))?;
                    }
                }
                talk.pause(TRAILING_ACK)?;
                answers.push((query, answer.map_or(Response::Silence, Response::Reply)));
            }
            Err(Stop::Observe) => {
                talk.stage("learning which messages come");
                talk.until(OBSERVATION * 2, |model, now| {
                    (is_observed(model, now) || stays_silent(model, now)).then_some(())
                })?;
                observed = true;
            }
            planned => return Ok(planned?),
        }
    }
}

fn is_silent(model: &Model, now: Duration) -> bool {
    let cycle = model.traffic.cycle().unwrap_or_default().max(Duration::from_secs(1));
    now > model.tally.last_sound.unwrap_or(model.link.since) + cycle * 3 / 2
}

/// Until its cycle is known, a receiver that seems silent may only be slow, and its next fix would pass for an effect.
fn stays_silent(model: &Model, now: Duration) -> bool {
    let slowest = OBSERVATION * if model.traffic.epochs.is_empty() { 1 } else { 2 };
    let quiet = now.saturating_sub(model.tally.last_sound.unwrap_or(model.link.since));
    is_silent(model, now) && (model.traffic.cycle().is_some() || quiet > slowest)
}

/// Wakes a receiver that may be asleep, and makes sure that there is a speed to write at.
fn reach(talk: &mut Talk, draft: &Plan, findings: &mut Findings) -> Result<(), Failure> {
    let connection = |talk: &Talk| talk.look(|model| model.link.connection.clone());
    if let Connection::Lost(cause) = connection(talk) {
        return Err(Failure::Error(format!("the link is down: {cause}")));
    }
    let may_sleep = talk.look(|model| {
        is_silent(model, talk.now()) && model.receiver.family().is_some_and(|family| family.wakes_on_byte)
    });
    if may_sleep && !draft.effects().any(|effect| *effect == Effect::Running) {
        talk.stage("waking the receiver");
        talk.send(&Packet::bytes(*b"\n"))?;
        talk.pause(WAKING)?;
        let woken_at = talk.sent_at;
        talk.until(Duration::from_secs(3), |model, _| {
            (model.traffic.epochs.iter().filter(|epoch| epoch.arrival > woken_at).count() > 1).then_some(())
        })?;
    }
    let deadline = talk.now() + talk.patience();
    while talk.session.doubts_speed() && connection(talk) == Connection::Open && talk.now() < deadline {
        talk.pause(Duration::from_millis(20))?;
    }
    if connection(talk) == Connection::Open {
        return Ok(());
    }
    talk.stage("finding the speed");
    let is_mute =
        |model: &Model, now: Duration| now > model.tally.last_byte.unwrap_or(model.link.since) + Duration::from_secs(8);
    let found = talk.until(Duration::from_secs(15), |model, now| {
        (model.link.connection == Connection::Open).then_some(true).or(is_mute(model, now).then_some(false))
    })?;
    match (found, talk.session.home_line()) {
        (Some(true), _) => Ok(()),
        (Some(false), Some(line)) => {
            findings.remarks.push(format!("the line was silent, so the port's own setting, {line}, was used"));
            talk.session.set_line(line).map_err(Failure::Error)
        }
        _ => Err(Failure::Error(
            "nothing was written: no speed gives valid frames; give --baud, or see `satwatch check`".into(),
        )),
    }
}

/// Whether enough has been heard to tell the command's effect from what the receiver does anyway.
fn has_baseline(plan: &Plan, model: &Model, now: Duration) -> bool {
    let watched = model.tally.first_sound.map_or(Duration::ZERO, |since| now.saturating_sub(since));
    let is_known = |name: &str| match model.traffic.kind(name) {
        Some(kind) if !kind.recent.is_empty() => {
            kind.recent.len() > 2
                || kind.recent.iter().any(|it| it.at.clock != kind.recent[0].at.clock)
                || is_observed(model, now)
        }
        _ => watched >= OBSERVATION,
    };
    // The list of satellites is the one large message that is often slow.
    let knows_load = model.sky().interval().is_some() || is_observed(model, now);
    let slows_line = plan.new_line().zip(model.link.line).is_some_and(|(new, old)| new.baud < old.baud);
    let epochs = model.traffic.epochs.len();
    let has_rhythm = epochs >= 3 || watched >= OBSERVATION && epochs != 1;
    (!slows_line || knows_load)
        && plan.effects().all(|effect| match effect {
            Effect::Rate(name, _) | Effect::Extra(name) => has_rhythm && is_known(name),
            Effect::UpdateRate(_) | Effect::Systems { .. } => has_rhythm && knows_load,
            _ => epochs >= 2 || has_rhythm,
        })
}
