//! One command, from its words to its outcome.

use std::time::Duration;

use super::context::{OBSERVATION, context, is_observed};
use super::exchange::Talk;
use super::guard::{self, Guard};
use super::verify::{self, Before, Seen};
use super::{Account, Outcome, follow, identify, parse, restart};
use crate::frame::Packet;
use crate::model::{Connection, LinkKind, Model};
use crate::protocol::UNKNOWN;
use crate::protocol::command::{Context, Mode, Stop};
use crate::protocol::plan::{Answer, Effect, Exchange, Expect, Failure, Plan, Step, Verdict};
use crate::session::Session;
use crate::words::span;

/// An NV08C needs half a second after the byte that wakes it.
const WAKING: Duration = Duration::from_millis(600);
/// A u-blox acknowledges a poll after answering it, in the very words that it would use for the setting.
const TRAILING_ACK: Duration = Duration::from_millis(120);
/// A cold start under a poor sky reads the orbits several times over.
const LONGEST_FIRST_FIX: Duration = Duration::from_secs(900);
const USUAL_FIRST_FIX: Duration = Duration::from_secs(60);

#[derive(Clone, Copy, Debug, Default)]
pub struct Terms {
    /// The user has agreed to whatever is guarded.
    pub approved: bool,
    /// After a reset, wait for the first fix. The dashboard times it without holding up the queue.
    pub await_first_fix: bool,
}

/// What the steps of a plan have shown so far.
#[derive(Default)]
pub struct Findings {
    pub proofs: Vec<String>,
    pub remarks: Vec<String>,
    pub answered: usize,
    pub unanswered: Vec<&'static str>,
    /// An answer is not proof enough: the setting has yet to apply.
    pub is_pending: bool,
    /// Wait less for answers.
    pub is_hasty: bool,
    pub times_to_first_fix: Vec<Duration>,
}

enum Halt {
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

pub fn run(session: &mut Session, line: &str, terms: Terms) -> Account {
    let mut talk = Talk::new(session);
    let mut findings = Findings::default();
    let mut plan = Plan::default();
    let result = prepare(&mut talk, line, terms, &mut findings).and_then(|prepared| {
        plan = prepared;
        Ok(carry_out(&mut talk, &plan, terms, &mut findings)?)
    });
    let mut account = match result {
        Ok(()) => talk.look(|model| conclude(line, &plan, &findings, model)),
        Err(Halt::Stop(stop @ Stop::Unanswered(_))) => {
            talk.look(|model| failure(line, Failure::NoEffect(stop.to_string()), &findings, model))
        }
        Err(Halt::Stop(stop)) => Account::stopped(line, &stop),
        Err(Halt::Failure(cause)) => {
            Account { offer: plan.fallback, ..talk.look(|model| failure(line, cause, &findings, model)) }
        }
    };
    account.sent = std::mem::take(&mut talk.sent);
    account.acknowledged = (findings.answered + findings.unanswered.len() > 0).then_some(findings.answered > 0);
    account.times_to_first_fix = findings.times_to_first_fix;
    account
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
fn prepare(talk: &mut Talk, line: &str, terms: Terms, findings: &mut Findings) -> Result<Plan, Halt> {
    let draft = parse::plan(line, &present(talk, Mode::Preview))?;
    pass_guard(talk, &draft, terms)?;
    reach(talk, &draft, findings)?;
    talk.stage("listening first");
    talk.until(OBSERVATION * 2, |model, now| {
        (has_baseline(&draft, model, now) || is_silent(model, now)).then_some(())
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
                answers.push((query, answer));
            }
            Err(Stop::Observe) => {
                talk.stage("learning which messages come");
                talk.until(OBSERVATION * 2, |model, now| {
                    (is_observed(model, now) || is_silent(model, now)).then_some(())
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
        Some(kind) => {
            kind.recent.len() > 2
                || kind.recent.iter().any(|it| it.at.clock != kind.recent[0].at.clock)
                || is_observed(model, now)
        }
        None => watched >= OBSERVATION,
    };
    // The list of satellites is the one large message that is often slow.
    let knows_load = model.sky().interval().is_some() || is_observed(model, now);
    let slows_line = plan.new_line().zip(model.link.line).is_some_and(|(new, old)| new.baud < old.baud);
    let has_rhythm = model.traffic.epochs.len() >= 3 || watched >= OBSERVATION;
    (!slows_line || knows_load)
        && plan.effects().all(|effect| match effect {
            Effect::Rate(name, _) | Effect::Extra(name) => has_rhythm && is_known(name),
            Effect::UpdateRate(_) | Effect::Without(_) => has_rhythm && knows_load,
            _ => model.readings.arrival.is_some() || has_rhythm,
        })
}

fn carry_out(talk: &mut Talk, plan: &Plan, terms: Terms, findings: &mut Findings) -> Result<(), Failure> {
    let Some(runs) = plan.runs else {
        let had_fix = talk.look(|model| model.readings.has_fix());
        perform(talk, plan, findings)?;
        if terms.await_first_fix && had_fix && plan.effects().any(|effect| matches!(effect, Effect::Restart(_))) {
            talk.stage("waiting for the first fix");
            // The restart stays confirmed, whatever ends this wait.
            let time = restart::first_fix(talk, USUAL_FIRST_FIX).ok().flatten();
            findings.remarks.push(time.map_or("no fix yet".into(), |time| format!("first fix after {}", span(time))));
            findings.times_to_first_fix.extend(time);
        }
        return Ok(());
    };
    for run in 0..runs as usize {
        talk.progress(run, Some(runs as usize));
        perform(talk, plan, findings)?;
        talk.stage(format!("waiting for first fix {} of {runs}", run + 1));
        let time = restart::first_fix(talk, LONGEST_FIRST_FIX)?;
        findings
            .times_to_first_fix
            .push(time.ok_or(Failure::NoEffect(format!("no fix came in {}", span(LONGEST_FIRST_FIX))))?);
        // A few fixes, so that the next restart stands out.
        talk.pause(talk.patience())?;
    }
    findings.proofs = vec![restart::summary(&findings.times_to_first_fix)];
    Ok(())
}

pub fn perform(talk: &mut Talk, plan: &Plan, findings: &mut Findings) -> Result<(), Failure> {
    let before = talk.look(|model| Before::note(model, talk.now()));
    let could_strand = |step: &Step| {
        matches!(
            step,
            Step::Follow(..)
                | Step::Finally(_)
                | Step::See(Effect::Restart(Some(_)) | Effect::Defaults(_) | Effect::Kept(..))
        )
    };
    let mut result = Ok(());
    for (index, step) in plan.steps.iter().enumerate() {
        talk.commit(plan.steps[index..].iter().any(could_strand));
        if result.is_ok() || matches!(step, Step::Finally(_)) {
            result = result.and(take_step(talk, step, &before, findings));
        }
    }
    talk.commit(false);
    talk.session.steered = false;
    result
}

fn take_step(talk: &mut Talk, step: &Step, before: &Before, findings: &mut Findings) -> Result<(), Failure> {
    let seen = match step {
        Step::Send(packet, Answer::None) | Step::Finally(packet) => return talk.send(packet),
        Step::Send(packet, Answer::Welcome(expect)) => return ask(talk, packet, expect, findings).map(drop),
        Step::Send(packet, Answer::Needed(expect)) => {
            let came = ask(talk, packet, expect, findings)?;
            return if came { Ok(()) } else { Err(Failure::NoEffect(format!("no {} came", expect.what))) };
        }
        Step::Check(poll, expect) => {
            // An acknowledgement stands where the receiver does not know the poll; without one, a second try is due.
            let came =
                ask(talk, poll, expect, findings)? || findings.answered > 0 || ask(talk, poll, expect, findings)?;
            return if came {
                talk.pause(TRAILING_ACK)
            } else {
                Err(Failure::NoEffect(format!("no {} came to read it back from", expect.what)))
            };
        }
        Step::See(effect) => {
            findings.is_pending |= *effect == Effect::Later;
            verify::see(talk, effect, before)?
        }
        Step::Follow(line, probe) => follow::follow(talk, *line, probe.as_ref(), before)?,
        Step::Identify => identify::identify(talk)?,
        Step::Job(_, job) => {
            talk.stage("working");
            Seen::Yes(job(talk)?)
        }
    };
    match seen {
        Seen::Yes(proof) => findings.proofs.push(proof),
        Seen::Moot(remark) => findings.remarks.push(remark),
    }
    Ok(())
}

/// Sends, and says whether the answer came.
fn ask(talk: &mut Talk, packet: &Packet, expect: &Expect, findings: &mut Findings) -> Result<bool, Failure> {
    talk.forget_frames();
    talk.send(packet)?;
    talk.stage(format!("waiting for {}", expect.what));
    let seems_deaf = findings.answered == 0 && findings.unanswered.len() >= 2;
    let within = if seems_deaf {
        talk.patience() / 4
    } else if findings.is_hasty {
        talk.patience() * 3 / 5
    } else {
        talk.patience()
    };
    let Some(verdict) = talk.verdict(expect, within)? else {
        findings.unanswered.push(expect.what);
        return Ok(false);
    };
    findings.answered += 1;
    match verdict {
        Verdict::Yes(proof) => findings.proofs.push(proof),
        Verdict::Unclear(remark) => findings.remarks.push(remark),
        Verdict::Refused(why) => return Err(Failure::Refused(why)),
        Verdict::Unchanged(why) => return Err(Failure::NoEffect(why)),
    }
    Ok(true)
}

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

fn conclude(line: &str, plan: &Plan, findings: &Findings, model: &Model) -> Account {
    if let (true, 0, Some(awaited)) = (findings.proofs.is_empty(), findings.answered, findings.unanswered.first()) {
        return failure(line, Failure::NoEffect(format!("no {awaited} came")), findings, model);
    }
    let is_proved = !findings.proofs.is_empty() && !findings.is_pending;
    let is_setting = plan.new_line().is_some()
        || plan.effects().any(|effect| matches!(effect, Effect::Rate(..) | Effect::UpdateRate(_)));
    let persistence = model
        .receiver
        .family()
        .filter(|_| is_proved && is_setting && !line.contains("apply=on"))
        .map(|family| family.persistence.to_string());
    let no_way = (findings.proofs.is_empty() && plan.note.is_none())
        .then(|| "nothing shows whether the receiver took it".to_string());
    let missing = findings.unanswered.first().map(|awaited| format!("no {awaited} came"));
    // The effect itself comes last among the proofs, and matters most.
    let proofs = findings.proofs.last().into_iter().chain(&findings.proofs);
    let detail = sentence(
        proofs.chain(&findings.remarks).chain([no_way, missing, plan.note.clone(), persistence].iter().flatten()),
    );
    Account {
        offer: plan.offer.clone(),
        ..Account::new(line, if is_proved { Outcome::Confirmed } else { Outcome::Sent }, detail)
    }
}

fn failure(line: &str, failure: Failure, findings: &Findings, model: &Model) -> Account {
    let so_far = match findings.times_to_first_fix[..] {
        [] => String::new(),
        _ => format!("; so far: {}", restart::summary(&findings.times_to_first_fix)),
    };
    let family = model.receiver.family().unwrap_or(&UNKNOWN);
    match (failure, &model.link.connection) {
        (Failure::Cancelled, _) => {
            Account::new(line, Outcome::Cancelled, format!("stopped before its outcome was known{so_far}"))
        }
        (Failure::Refused(why), _) => Account::new(line, Outcome::Refused, format!("the receiver said no: {why}")),
        (Failure::Error(why), _) => Account::new(line, Outcome::Error, why),
        (Failure::NoEffect(why), Connection::Lost(cause)) => {
            Account::new(line, Outcome::NoEffect, format!("{why}; the link is down: {cause}"))
        }
        (Failure::NoEffect(why), _) if model.load() >= Some(0.95) => Account::new(
            line,
            Outcome::NoEffect,
            format!("{why}{so_far}. The line is full, so messages are lost; raise its speed with `baud`"),
        ),
        (Failure::NoEffect(why), _) if findings.answered > 0 => Account::new(
            line,
            Outcome::NoEffect,
            format!("{why}, though it answers{so_far}. Perhaps {}", family.ignores_because),
        ),
        (Failure::NoEffect(why), _) => {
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
