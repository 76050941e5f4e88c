//! One command, from its words to its account.

use std::time::Duration;

use super::evidence::{Awaited, Finding, Obstacle, State};
use super::habits::Liveness;
use super::judge::{Verdict, judge};
use super::perform::{gather_the_rest, perform};
use super::prepare::{Halt, Prepared, Terms, prepare};
use super::remark::Remark;
use super::script;
use super::talk::Talk;
use super::wording::{self, Story};
use crate::model::rtk::SurveyGoal;
use crate::protocol::UNKNOWN;
use crate::protocol::command::Stop;
use crate::protocol::plan::{Base, Effect, Exchange, Failure, Plan, Reply, Risk, Step};
use crate::session::Session;
use crate::session::account::{Account, Outcome};

/// A cold start under a poor sky reads the orbits several times over.
const LONGEST_FIRST_FIX: Duration = Duration::from_secs(900);
const USUAL_FIRST_FIX: Duration = Duration::from_secs(60);
/// A receiver that says nothing for this long after its restart will report no fix.
const GONE: Duration = Duration::from_secs(30);
/// The reason for a refusal may follow it.
const REASON_FOLLOWS: Duration = Duration::from_millis(300);

/// In a script, `line` runs only if those `following` it suit the receiver too, once it is known what that is.
pub fn run(session: &mut Session, line: &str, following: &[script::Line], terms: Terms) -> Account {
    let mut talk = Talk::new(session);
    let mut times = Vec::new();
    let mut account = attempt(&mut talk, line, following, terms, &mut times);
    // A question that did not wait for the receiver to speak may have been put in the protocol that it has left.
    let was_misdirected = talk.evidence.missing().any(|missing| missing.tries == 0);
    if was_misdirected && talk.present_family() == talk.family.in_other_protocol.map_or(&UNKNOWN, |(_, other)| other) {
        talk.evidence = Default::default();
        talk.update_family();
        account = attempt(&mut talk, line, following, terms, &mut times);
    }
    let has_replied = talk.evidence.replies().next().is_some();
    account.acknowledged = (has_replied || talk.evidence.missing().next().is_some()).then_some(has_replied);
    account.sent = std::mem::take(&mut talk.sent);
    account.times_to_first_fix = times;
    account
}

fn attempt(
    talk: &mut Talk,
    line: &str,
    following: &[script::Line],
    terms: Terms,
    times: &mut Vec<Duration>,
) -> Account {
    let result = match prepare(talk, line, following, terms) {
        Ok(prepared) => {
            let has_begun = |talk: &Talk| prepared.plan.packets().any(|packet| talk.sent.contains(packet));
            match carry_out(talk, &prepared, terms, times) {
                Ok(verdict) => Ok((prepared.plan, verdict)),
                Err(Failure::Error(why)) if talk.link_loss().is_some() && has_begun(talk) => {
                    Err(Failure::Error(wording::cut_short(&why, &prepared.plan)))
                }
                Err(failure) => Err(failure),
            }
        }
        Err(Halt::Stop(Stop::Unanswered(_))) => without_settings(talk).map(|verdict| (Plan::default(), verdict)),
        Err(Halt::Stop(stop)) => return Account::stopped(line, &stop),
        Err(Halt::Script(line, stop)) => return line.rejected(&stop),
        Err(Halt::Held { why, offer }) => return Account { offer, ..Account::new(line, Outcome::Held, why) },
        Err(Halt::Failure(failure)) => Err(failure),
    };
    match result {
        Ok((plan, verdict)) => account(talk, line, &plan, verdict, times),
        Err(Failure::Cancelled) if talk.sent.is_empty() => Account::new(line, Outcome::Cancelled, "nothing was sent"),
        Err(Failure::Cancelled) => {
            let detail = format!("stopped before its outcome was known{}", wording::so_far(times));
            Account::new(line, Outcome::Cancelled, detail)
        }
        Err(Failure::Error(why) | Failure::Unanswered(why) | Failure::Refused(why)) => {
            Account::new(line, Outcome::Error, why)
        }
    }
}

/// The settings that the plan needs could not be read, so only polls were written.
fn without_settings(talk: &mut Talk) -> Result<Verdict, Failure> {
    let unread = talk.unread.take().map(Finding::NoAnswer);
    talk.evidence.findings.extend(unread);
    gather_the_rest(talk)?;
    Ok(judge(&talk.evidence, &talk.habits()))
}

fn account(talk: &mut Talk, line: &str, plan: &Plan, verdict: Verdict, times: &[Duration]) -> Account {
    if verdict == Verdict::Refused {
        let _ = talk.pause(REASON_FOLLOWS);
    }
    let habits = talk.judged_by.take().unwrap_or_else(|| talk.habits());
    let answered_at = talk.session.state().desk.answered_at;
    let detail = talk.look(|model| {
        let Talk { evidence, remarks, family, began, .. } = &*talk;
        Story { verdict, plan, evidence, habits: &habits, remarks, family, model, began: *began, answered_at, times }
            .detail()
    });
    let lacks = |wanted: fn(&Awaited) -> bool| talk.evidence.missing().any(|missing| wanted(&missing.what));
    let outcome = match verdict {
        Verdict::Confirmed => Outcome::Confirmed,
        Verdict::NoEffect => Outcome::NoEffect,
        Verdict::Refused => Outcome::Refused,
        // `sent` would promise that the command, or the whole of a transfer, has gone out.
        Verdict::Sent(_) if lacks(|what| matches!(what, Awaited::Settings(_))) => Outcome::Held,
        Verdict::Sent(_) if lacks(|what| matches!(what, Awaited::Job(_))) => Outcome::Error,
        Verdict::Sent(_) => Outcome::Sent,
    };
    let offer = match verdict {
        // What was to finish it is not needed after all.
        Verdict::Confirmed if plan.waits_for.is_some() => None,
        Verdict::Confirmed | Verdict::Sent(_) => plan.offer.clone(),
        Verdict::NoEffect | Verdict::Refused => plan.fallback.clone(),
    };
    let has_restarted = verdict == Verdict::Confirmed && plan.runs.is_none() && talk.evidence.restart().is_some();
    Account { offer, has_restarted, ..Account::new(line, outcome, detail) }
}

/// Nothing but answers to questions was expected, and nothing else came.
fn has_only_asked(talk: &Talk, plan: &Plan) -> bool {
    let is_told = |reply: &Reply| matches!(reply, Reply::Told(_));
    match plan.steps[..] {
        [Step::Identify] => true,
        _ if plan.only_asks => true,
        _ if plan.risk != Risk::None || plan.waits_for.is_some() => false,
        _ if plan.effects().next().is_some() => plan.effects().all(|effect| matches!(effect, Effect::Extra(_))),
        _ => {
            talk.evidence.replies().any(is_told)
                && talk.evidence.replies().all(|it| is_told(it) || matches!(it, Reply::Refused(_)))
        }
    }
}

/// Few receivers tell what their survey must reach.
fn note_goal(talk: &mut Talk, plan: &Plan) {
    for effect in plan.effects() {
        let goal = match *effect {
            Effect::Base(Base::Survey { time, accuracy }) => Some(SurveyGoal { time, accuracy }),
            Effect::Base(_) => None,
            _ => continue,
        };
        talk.session.update(|state| state.model.rtk.goal = goal);
    }
}

/// Performs the plan once, and tells the model what it has done to the receiver.
fn once(talk: &mut Talk, prepared: &Prepared) -> Result<Verdict, Failure> {
    let (began, sent_before) = (talk.now(), talk.sent.len());
    let performed = perform(talk, prepared);
    if (talk.sent_at > began || talk.sent.len() > sent_before) && !has_only_asked(talk, &prepared.plan) {
        talk.session.update(|state| state.model.receiver.forget_settings(began));
    }
    let before = performed?;
    let habits = talk.habits();
    let verdict = judge(&talk.evidence, &habits);
    talk.judged_by = Some(habits.clone());
    if matches!(verdict, Verdict::Confirmed | Verdict::Sent(_)) {
        note_goal(talk, &prepared.plan);
    }
    let disturbs = prepared.plan.steps.iter().any(|step| matches!(step, Step::See(_) | Step::Follow(..)));
    if verdict == Verdict::Confirmed && disturbs {
        let (sent_at, now) = (talk.sent_at, talk.now());
        let restart = talk.evidence.restart().map(|signs| signs.at);
        talk.session.update(|state| {
            state.model.beats.excuse(before.at..=now);
            if habits.liveness != Liveness::Alive
                || prepared.plan.effects().any(|it| matches!(it, Effect::Idle | Effect::Stopped))
            {
                state.model.beats.excuse_next();
            }
            if let Some(seen_at) = restart {
                state.desk.keep_first_fix(state.model.time_to_first_fix);
                state.model.note_restart(sent_at, seen_at, now);
            }
        });
    }
    Ok(verdict)
}

fn first_fix(talk: &mut Talk, within: Duration) -> Result<Option<Duration>, Failure> {
    let is_gone = |talk: &Talk| talk.look(|model| model.tally.last_sound.unwrap_or_default()) + GONE < talk.now();
    talk.wait_for(within, |talk| talk.look(|model| model.time_to_first_fix.is_some()) || is_gone(talk))?;
    Ok(talk.look(|model| model.time_to_first_fix))
}

fn carry_out(
    talk: &mut Talk,
    prepared: &Prepared,
    terms: Terms,
    times: &mut Vec<Duration>,
) -> Result<Verdict, Failure> {
    if let Some(runs) = prepared.plan.runs {
        return time_starts(talk, prepared, runs as usize, times);
    }
    let had_fix = talk.before().had_fix() && !prepared.plan.ends_fixes;
    let verdict = once(talk, prepared)?;
    if verdict == Verdict::Confirmed && talk.evidence.restart().is_some() && had_fix && terms.await_first_fix {
        talk.stage("waiting for the first fix");
        // The restart stays confirmed, whatever ends this wait.
        let time = first_fix(talk, USUAL_FIRST_FIX).ok().flatten();
        talk.remarks.push(Remark::FirstFix(time));
        times.extend(time);
    }
    Ok(verdict)
}

/// Each restart is judged by itself, and only a proven one is timed.
fn time_starts(
    talk: &mut Talk,
    prepared: &Prepared,
    runs: usize,
    times: &mut Vec<Duration>,
) -> Result<Verdict, Failure> {
    for run in 0..runs {
        talk.progress(run, Some(runs));
        talk.evidence.findings.clear();
        let verdict = once(talk, prepared)?;
        if verdict != Verdict::Confirmed {
            return Ok(verdict);
        }
        talk.stage(format!("waiting for first fix {} of {runs}", run + 1));
        let Some(time) = first_fix(talk, LONGEST_FIRST_FIX)? else {
            talk.remarks.push(Remark::FirstFix(None));
            talk.evidence.note(Finding::Stream(State::Unknown.hidden_by(Obstacle::NoFix)));
            return Ok(judge(&talk.evidence, &talk.habits()));
        };
        times.push(time);
        // A few fixes, so that the next restart stands out.
        let fixed_at = talk.now();
        let has_settled =
            |talk: &Talk| talk.look(|model| model.beats.after(fixed_at).len() >= 2) && talk.before().had_fix();
        if run + 1 < runs {
            talk.wait_for(GONE, has_settled)?;
        }
    }
    Ok(Verdict::Confirmed)
}
