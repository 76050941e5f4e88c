//! One command, from its words to its outcome.

use std::time::Duration;

use super::conclusion::{conclude, failure};
use super::exchange::Talk;
use super::prepare::{Halt, TRAILING_ACK, prepare};
use super::verify::{self, Before, Seen};
use super::{Account, follow, identify, restart};
use crate::frame::Packet;
use crate::protocol::command::Stop;
use crate::protocol::plan::{Answer, Effect, Exchange, Expect, Failure, LaterSpeed, Plan, Reply, Step};
use crate::session::Session;
use crate::words::span;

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
    /// The receiver has changed its speed, so it does hear us.
    pub has_moved: bool,
    /// Wait less for answers.
    pub is_hasty: bool,
    pub times_to_first_fix: Vec<Duration>,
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
            talk.look(|model| failure(line, &plan, Failure::Unanswered(stop.to_string()), &findings, model))
        }
        Err(Halt::Stop(stop)) => Account::stopped(line, &stop),
        Err(Halt::Failure(cause)) => {
            Account { offer: plan.fallback.clone(), ..talk.look(|model| failure(line, &plan, cause, &findings, model)) }
        }
    };
    account.sent = std::mem::take(&mut talk.sent);
    account.acknowledged = (findings.answered + findings.unanswered.len() > 0).then_some(findings.answered > 0);
    account.times_to_first_fix = findings.times_to_first_fix;
    account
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
            .push(time.ok_or(Failure::Unanswered(format!("no fix came in {}", span(LONGEST_FIRST_FIX))))?);
        // A few fixes, so that the next restart stands out.
        talk.pause(talk.patience())?;
    }
    findings.proofs = vec![restart::summary(&findings.times_to_first_fix)];
    Ok(())
}

pub fn perform(talk: &mut Talk, plan: &Plan, findings: &mut Findings) -> Result<(), Failure> {
    let mut before = talk.look(|model| Before::note(model, talk.now()));
    if let Some(LaterSpeed::Perhaps(baud)) = plan.later_speed {
        before.factory_baud = Some(baud);
    }
    let could_strand = |step: &Step| {
        matches!(step, Step::Follow(..) | Step::Finally(_) | Step::See(Effect::Defaults | Effect::Kept(..)))
    };
    // While a lost acknowledgement is awaited, the receiver may have changed its speed already.
    talk.session.steered = plan.new_line().is_some();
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
            return if came { Ok(()) } else { Err(Failure::Unanswered(format!("no {} came", expect.what))) };
        }
        Step::Check(poll, expect) => {
            // An acknowledgement stands where the receiver does not know the poll; without one, a second try is due.
            let came =
                ask(talk, poll, expect, findings)? || findings.answered > 0 || ask(talk, poll, expect, findings)?;
            return if came {
                talk.pause(TRAILING_ACK)
            } else {
                Err(Failure::Unanswered(format!("no {} came to read it back from", expect.what)))
            };
        }
        Step::See(effect) => verify::see(talk, effect, before)?,
        Step::Follow(line, probe) => {
            let old = talk.session.home_line();
            let proof = follow::follow(talk, *line, probe.as_ref(), before);
            findings.has_moved = talk.session.home_line() != old;
            proof?
        }
        Step::Wait(time) => return talk.pause(*time),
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
        Reply::Acknowledged => findings.proofs.push("acknowledged".into()),
        Reply::Told(proof) | Reply::Holds(proof) => findings.proofs.push(proof),
        Reply::Unclear(remark) => findings.remarks.push(remark),
        Reply::Refused(why) => return Err(Failure::Refused(why)),
        Reply::Differs(why) => return Err(Failure::Unanswered(why)),
    }
    Ok(true)
}
