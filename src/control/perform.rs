//! Taking a plan's steps, and collecting what they show.

use std::time::Duration;

use super::ask::{self, Asked, Effort, Polled, RETRY};
use super::before::Before;
use super::evidence::{Awaited, Evidence, Finding, Missing, Relation, State};
use super::habits::Liveness;
use super::identify::{self, Scope};
use super::judge::{self, Verdict, Weight};
use super::prepare::Prepared;
use super::sight::REACTION;
use super::slots::{Heard, Purpose};
use super::speed::Change;
use super::talk::Talk;
use super::watch::Watch;
use super::{guard, probe};
use crate::frame::Packet;
use crate::model::Model;
use crate::model::log::Direction;
use crate::protocol::plan::{Answer, Effect, Exchange, Expect, Failure, Job, LaterSpeed, Plan, Reply, Step};

struct Performance<'a> {
    plan: &'a Plan,
    reads_at_both: Option<bool>,
    before: Before,
    /// A `rate` that turns off the last message is proved as a standby is.
    silences: bool,
}

fn could_strand(step: &Step) -> bool {
    matches!(step, Step::Follow(..) | Step::Finally(_) | Step::See(Effect::Defaults | Effect::Kept(..)))
}

/// Whether the steps so far leave no point in taking the next.
fn is_decided(talk: &Talk) -> bool {
    let habits = talk.habits();
    talk.evidence.findings.last().is_some_and(|last| match last {
        Finding::NoAnswer(Missing { what: Awaited::Needed(_), .. }) => true,
        Finding::Stream(seen) if matches!(seen.state, State::NotFound(_)) => true,
        last => judge::weigh(last, &talk.evidence, &habits) == Weight::Disproves,
    }) || talk.refusal().is_some()
}

/// Some answers repeat the command. Before such a one can count, the line must have shown that it does not echo.
fn rule_out_echo(talk: &mut Talk, packet: &Packet, expect: &Expect) -> Result<(), Failure> {
    if (expect.read)(&packet.frame()).is_some() { probe::hears(talk, Effort::Full).map(drop) } else { Ok(()) }
}

/// Whether it was absent for all of `long` while we only listened, and has since come no more often than we wrote.
fn came_only_when_asked(model: &Model, expect: &Expect, long: Duration, until: Duration) -> bool {
    let (mut writes, mut answers, mut absent_until) = (0, 0, until);
    for entry in model.log.entries.iter().rev().skip_while(|entry| entry.uptime > until) {
        if entry.uptime + long < absent_until {
            return answers <= writes;
        }
        let is_write = entry.direction == Direction::Out;
        if is_write || (expect.read)(&entry.frame()).is_some() {
            absent_until = entry.uptime;
            *if is_write { &mut writes } else { &mut answers } += 1;
        }
    }
    false
}

impl Performance<'_> {
    fn watch(&self, talk: &Talk) -> Watch<'_> {
        let wakes = self.plan.effects().any(|effect| *effect == Effect::Running);
        let likely_baud = match self.plan.later_speed {
            Some(LaterSpeed::Perhaps(baud)) => Some(baud),
            _ => (wakes && talk.family.wakes_on_byte).then_some(talk.family.default_baud),
        };
        Watch { before: &self.before, likely_baud }
    }

    /// Asks a question whose answer the receiver also sends by itself, so that only an extra one shows that it heard.
    fn ask_for_extra(&self, talk: &mut Talk, packet: &Packet, expect: &Expect) -> Result<(), Failure> {
        self.poll(talk, packet, expect.what)?;
        let last = talk.look(|model| model.log.entries.iter().rev().find_map(|entry| (expect.read)(&entry.frame())));
        if let (true, Some(reply)) = (talk.evidence.has_answered, last) {
            talk.evidence.note(Finding::Answer(reply));
        }
        Ok(())
    }

    fn comes_anyway(&self, talk: &Talk, expect: &Expect) -> bool {
        let Some(period) = self.before.usual(expect.what).period else { return false };
        let has_come = |model: &Model| {
            let lately = model.log.entries.iter().rev().take_while(|it| it.uptime + period * 3 > self.before.at);
            let mut earlier = lately.filter(|it| it.direction == Direction::In && it.uptime <= self.before.at);
            earlier.any(|entry| (expect.read)(&entry.frame()).is_some())
        };
        let is_unasked = |model: &Model| !came_only_when_asked(model, expect, period * 3, self.before.at);
        !talk.evidence.has_answered && talk.look(|model| has_come(model) && is_unasked(model))
    }

    fn poll(&self, talk: &mut Talk, packet: &Packet, name: &str) -> Result<(), Failure> {
        let finding = match ask::poll(talk, packet, name, &self.before, Effort::Full)? {
            Polled::Seen(seen) => Finding::Stream(seen),
            Polled::Refused(why) => Finding::Answer(Reply::Refused(why)),
        };
        talk.evidence.note(finding);
        Ok(())
    }

    fn need(&self, talk: &mut Talk, packet: &Packet, expect: &Expect) -> Result<(), Failure> {
        if self.comes_anyway(talk, expect) {
            return self.ask_for_extra(talk, packet, expect);
        }
        rule_out_echo(talk, packet, expect)?;
        let finding = match ask::ask(talk, packet, expect, Effort::Full)? {
            Asked::Answered(Heard::Reply(reply, _)) => Finding::Answer(reply),
            Asked::Answered(Heard::Refusal(why)) => Finding::Answer(Reply::Refused(why)),
            Asked::Unanswered(tries) => Finding::NoAnswer(Missing { what: Awaited::Needed(expect.what), tries }),
        };
        talk.evidence.note(finding);
        Ok(())
    }

    /// `waits` is whether the next step would write too, and should give this one's answer a moment first.
    fn welcome(&self, talk: &mut Talk, packet: &Packet, expect: &Expect, waits: bool) -> Result<(), Failure> {
        if self.comes_anyway(talk, expect) {
            return talk.send(packet);
        }
        rule_out_echo(talk, packet, expect)?;
        let slot = talk.expect(packet, expect, Purpose::Welcome)?;
        talk.send_for(slot)?;
        talk.stage(format!("waiting for {}", expect.what));
        let seems_deaf = !talk.evidence.has_answered && talk.outstanding().count() > 2;
        let within = talk.unsent() + if seems_deaf { RETRY / 4 } else { RETRY };
        if waits { talk.wait_for(within, |talk| talk.heard(slot).is_some()).map(drop) } else { Ok(()) }
    }

    fn read_back(&self, talk: &mut Talk, poll: &Packet, expect: &Expect) -> Result<(), Failure> {
        // A report that comes by itself shows the setting, but not that the receiver heard us.
        if self.comes_anyway(talk, expect) && !probe::hears(talk, Effort::Full)? {
            return Ok(());
        }
        let sent_at = talk.sent_at;
        let mut asked = ask::ask(talk, poll, expect, Effort::Full)?;
        // The first answer may have left the receiver before the setting applied.
        if matches!(asked, Asked::Answered(Heard::Reply(Reply::Differs(_), _))) {
            talk.pause(REACTION)?;
            asked = ask::ask(talk, poll, expect, Effort::Full)?;
        }
        talk.sent_at = sent_at;
        talk.evidence.note(match asked {
            Asked::Answered(Heard::Reply(Reply::Refused(_), _) | Heard::Refusal(_)) => {
                Finding::Answer(Reply::Unclear(format!("it refuses the poll for {}", expect.what)))
            }
            Asked::Answered(Heard::Reply(reply, _)) => Finding::Answer(reply),
            Asked::Unanswered(tries) => Finding::NoAnswer(Missing { what: Awaited::ReadBack(expect.what), tries }),
        });
        Ok(())
    }

    fn work(&self, talk: &mut Talk, job: &Job) -> Result<(), Failure> {
        talk.stage("working");
        talk.close_all();
        let finding = match super::lent::run(job, talk) {
            Ok(summary) if self.plan.only_serves => {
                probe::hears(talk, Effort::Full)?;
                Finding::Served(summary)
            }
            Ok(summary) => Finding::Done(summary),
            Err(Failure::Unanswered(what)) => {
                Finding::NoAnswer(Missing { what: Awaited::Job(what), tries: talk.attempts() as u32 })
            }
            Err(failure) => return Err(failure),
        };
        talk.evidence.note(finding);
        Ok(())
    }

    fn see(&self, talk: &mut Talk, effect: &Effect) -> Result<(), Failure> {
        let effect = if self.silences && matches!(effect, Effect::Rate(_, 0)) { &Effect::Stopped } else { effect };
        let finding = self.watch(talk).see(talk, effect)?;
        talk.evidence.findings.extend(finding);
        Ok(())
    }

    fn take(&self, talk: &mut Talk, step: &Step, next: Option<&Step>) -> Result<(), Failure> {
        match (step, next) {
            (Step::Send(packet, Answer::None), Some(Step::See(Effect::Extra(name)))) => self.poll(talk, packet, name),
            (Step::Send(packet, Answer::None) | Step::Finally(packet), _) => talk.send(packet),
            (Step::Send(packet, Answer::Welcome(expect)), _) => {
                self.welcome(talk, packet, expect, !matches!(next, Some(Step::See(_) | Step::Follow(..))))
            }
            (Step::Send(packet, Answer::Needed(expect)), _) => self.need(talk, packet, expect),
            (Step::Check(poll, expect), _) => self.read_back(talk, poll, expect),
            (Step::Wait(time), _) => talk.pause(talk.unsent() + *time),
            (Step::See(effect), _) => self.see(talk, effect),
            (Step::Follow(new, poll), _) => {
                let seen = match talk.session.home_line().filter(|old| old != new) {
                    Some(old) => Change { old, new: *new, poll: poll.as_ref(), reads_at_both: self.reads_at_both }
                        .follow(talk, &self.before)?,
                    None => State::StayedAt(*new).is(Relation::Already),
                };
                talk.evidence.note(Finding::Stream(seen));
                Ok(())
            }
            (Step::Identify, _) => {
                let finding = identify::identify(talk, Scope::All)?;
                talk.evidence.note(finding);
                Ok(())
            }
            (Step::Job(_, job), _) => self.work(talk, job),
        }
    }

    fn take_all(&self, talk: &mut Talk) -> Result<(), Failure> {
        let steps = &self.plan.steps;
        let may_move = matches!(self.plan.later_speed, Some(LaterSpeed::Perhaps(_)));
        let mut result = Ok(());
        for (index, step) in steps.iter().enumerate() {
            talk.commit(may_move && !self.silences || steps[index..].iter().any(could_strand));
            if result.is_ok() && !is_decided(talk) {
                result = self.take(talk, step, steps.get(index + 1));
            } else if let Step::Finally(packet) = step {
                result = result.and(talk.send(packet));
            }
        }
        // With a backlog, the loss of the other messages shows only now.
        let kept = self.plan.effects().find(|effect| matches!(effect, Effect::Kept(..)));
        if let Some(kept) = kept.filter(|_| result.is_ok() && !is_decided(talk)) {
            result = self.see(talk, kept);
        }
        talk.commit(false);
        result
    }
}

/// Gives late answers their time, and asks whether a receiver that has answered nothing hears at all.
pub fn gather_the_rest(talk: &mut Talk) -> Result<(), Failure> {
    let is_open = |talk: &Talk| {
        let findings = talk.evidence.findings.iter().cloned().chain(talk.outstanding()).collect();
        matches!(judge::judge(&Evidence { findings, ..talk.evidence.clone() }, &talk.habits()), Verdict::Sent(_))
    };
    if is_open(talk) {
        let due_at = talk.sent_at + talk.habits().lag();
        talk.wait_for(due_at.saturating_sub(talk.now()), |talk| talk.outstanding().next().is_none())?;
    }
    let is_alive = matches!(talk.habits().liveness, Liveness::Alive | Liveness::Mute);
    let lacks_answers = talk.outstanding().next().is_some() || talk.evidence.missing().next().is_some();
    if is_alive && lacks_answers && is_open(talk) {
        probe::hears(talk, Effort::Full)?;
    } else if is_alive && rests_on_absence(talk) {
        probe::hears(talk, Effort::Brief)?;
        probe::try_second(talk, Effort::Full)?;
    }
    talk.evidence.answers_are_off = probe::are_answers_off(talk);
    let outstanding: Vec<Finding> = talk.outstanding().collect();
    talk.evidence.findings.extend(outstanding);
    talk.close_all();
    Ok(())
}

/// Whether nothing has shown but that something did not come.
fn rests_on_absence(talk: &Talk) -> bool {
    let is_absence = |finding: &Finding| match finding {
        Finding::Stream(seen) => matches!((&seen.state, seen.relation), (State::Absent(_), Relation::Otherwise(_))),
        finding => matches!(finding, Finding::NoAnswer(_)),
    };
    let habits = talk.habits();
    let is_identify = talk.evidence.missing().any(|missing| missing.what == Awaited::AnyProbe);
    let mut weighty = talk.evidence.findings.iter().filter(|finding| {
        matches!(judge::weigh(finding, &talk.evidence, &habits), Weight::Proves | Weight::Disproves | Weight::Suggests)
    });
    weighty.clone().next().is_some() && weighty.all(is_absence) && !is_identify
}

/// Gives the receiver as it was just before.
pub fn perform(talk: &mut Talk, prepared: &Prepared) -> Result<Before, Failure> {
    let plan = &prepared.plan;
    talk.evidence.may_wait = plan.waits_for.is_some();
    let silences = plan.effects().any(|effect| *effect == Effect::Stopped)
        || talk.look(|model| guard::turns_off_the_last_message(plan, model));
    let has_job = plan.steps.iter().any(|step| matches!(step, Step::Job(..)));
    // Afterwards it cannot be asked whether it heard; and a job's waits follow from the time that an answer takes.
    if silences && plan.expectations().next().is_none() || has_job {
        probe::hears(talk, Effort::Brief)?;
    }
    let before = talk.before();
    // Noise that was there before the command is none of its doing.
    talk.follows_noise |= talk.session.noise().is_none_or(|noise| noise.bytes < 8)
        && (talk.family.wakes_on_byte || plan.effects().next().is_some());
    let performance = Performance { plan, reads_at_both: prepared.reads_at_both, before, silences };
    match performance.take_all(talk) {
        Err(Failure::Refused(why)) => talk.evidence.note(Finding::Answer(Reply::Refused(why))),
        result => result?,
    }
    gather_the_rest(talk)?;
    Ok(performance.before)
}
