//! From a command's words to its final plan: the family, the guards, a baseline, and the settings that must be kept.

use std::time::Duration;

use super::ask::{self, Asked, Effort};
use super::before::OBSERVATION;
use super::context::context;
use super::evidence::{Awaited, Finding, Missing};
use super::guard::{self, Guard};
use super::identify::{self, Scope};
use super::remark::Remark;
use super::slots::Heard;
use super::talk::Talk;
use super::{budget, parse, probe, reach, script, speed};
use crate::protocol::UNKNOWN;
use crate::protocol::command::{Context, Mode, Planned, Stop};
use crate::protocol::plan::{Effect, Exchange, Failure, Plan, Query, Response};
use crate::protocol::remedy::Remedy;
use crate::protocol::report::Strength;

/// The slowest rate that can be asked for, a few times over.
const LONGEST_BASELINE: Duration = Duration::from_secs(600);
const LOOK_EVERY: Duration = Duration::from_millis(50);
/// Long enough for a receiver at the usual rate to show its protocol, its fix and whether it sleeps.
const FIRST_IMPRESSION: Duration = Duration::from_millis(2500);
/// A receiver that has started may not hear for this long.
const STARTING: Duration = Duration::from_secs(10);

#[derive(Clone, Copy, Debug, Default)]
pub struct Terms {
    /// The user has agreed to whatever is guarded.
    pub approved: bool,
    /// After a reset, wait for the first fix. The dashboard times it without holding up the queue.
    pub await_first_fix: bool,
}

pub enum Halt {
    Stop(Stop),
    /// With a command that would clear the way.
    Held {
        why: String,
        offer: Option<String>,
    },
    /// A later line of the script cannot work.
    Script(script::Line, Stop),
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

pub struct Prepared {
    pub plan: Plan,
    /// Whether the receiver's traffic reads at the plan's new line as well as at the old.
    pub reads_at_both: Option<bool>,
}

fn present(talk: &Talk, mode: Mode) -> Context {
    Context { family: talk.family, ..talk.look(|model| context(model, mode, talk.now())) }
}

fn pass(talk: &Talk, guard: Guard, terms: Terms, offer: Option<String>) -> Result<(), Halt> {
    let nothing = if talk.sent.is_empty() { "Nothing was written" } else { "Only polls were written" };
    match guard {
        Guard::Never(why) => Err(Halt::Held { why: format!("it {why}"), offer: None }),
        Guard::Approve(why) if !terms.approved => {
            Err(Halt::Held { why: format!("it {why}. {nothing}; {}", talk.advise(Remedy::Approve)), offer })
        }
        _ => Ok(()),
    }
}

fn pass_guard(talk: &Talk, plan: &Plan, terms: Terms) -> Result<(), Halt> {
    let (guard, overload) = talk.look(|model| (guard::check(plan, model), budget::overload(plan, model, talk.family)));
    pass(talk, guard, terms, overload.and_then(|overload| overload.fitting_baud).map(|baud| format!("baud {baud}")))
}

/// Asks the receiver what it is, unless that is known or does not matter.
fn settle_family(talk: &mut Talk, line: &str, terms: Terms) -> Result<(), Halt> {
    let is_needed = |talk: &Talk| identify::is_due(talk) && UNKNOWN.command(parse::head(line).0).is_none();
    if !is_needed(talk) {
        return Ok(());
    }
    // Wrong words, and what every family would hold, are not worth a poll.
    let Some(guard) = talk.look(|model| guard::check_on_any_family(line, model)) else {
        return Err(script::why_not_on_any_family(line).into());
    };
    pass(talk, guard, terms, None)?;
    reach::reach(talk)?;
    if !is_needed(talk) {
        return Ok(());
    }
    let finding = identify::identify(talk, Scope::Likely)?;
    match (finding, talk.look(|model| model.receiver.strength())) {
        (Finding::Answer(_), Some(Strength::Maker)) => talk.remarks.push(Remark::IdentifiedMaker(talk.family)),
        (Finding::Answer(_), _) => talk.remarks.push(Remark::Identified(talk.family)),
        (_, None | Some(Strength::Habit)) => {
            let seen = Some(talk.family).filter(|family| *family != &UNKNOWN);
            let remedy = talk.advise(Remedy::GuessFamily(seen));
            let why = format!(
                "the receiver's family is not known, and it answered no family's poll, so only polls were written; \
                 {remedy}, or check the wire to its RX"
            );
            return Err(Halt::Held { why, offer: None });
        }
        _ => {}
    }
    Ok(())
}

/// Listens until the condition holds, keeping the link meanwhile.
fn listen(talk: &mut Talk, within: Duration, holds: impl Fn(&Talk) -> bool) -> Result<(), Failure> {
    let deadline = talk.now() + within;
    while !holds(talk) && talk.now() < deadline {
        talk.stage("listening first");
        let heard = talk.look(|model| model.tally.last_sound);
        talk.pause(LOOK_EVERY)?;
        talk.wait_for(LOOK_EVERY * 5, |talk| talk.look(|model| model.tally.last_sound) > heard)?;
        talk.follows_noise |= heard.is_some() && talk.sent.is_empty();
        speed::follow_noise(talk, None)?;
        reach::wake_if_asleep(talk)?;
    }
    talk.update_family();
    Ok(())
}

/// Listens for as long as the plan's proofs and guards need.
fn take_baseline(talk: &mut Talk, plan: &Plan) -> Result<(), Failure> {
    let present = talk.session.home_line();
    let new_line = budget::line_after(plan, present);
    let loads_the_line = new_line.zip(present).is_some_and(|(new, old)| new.baud < old.baud)
        || plan.effects().any(|effect| matches!(effect, Effect::UpdateRate(_)));
    // The receiver can be set to send these replies unasked.
    let repeatable: Vec<&str> = plan.expectations().map(|it| it.what).filter(|it| talk.family.can_repeat(it)).collect();
    let is_watched = new_line.is_some() || plan.effects().next().is_some() || !repeatable.is_empty();
    let began = talk.began;
    listen(talk, LONGEST_BASELINE, |talk| {
        let (before, habits) = (talk.before(), talk.habits());
        // The list of satellites is the one large message that is often slow.
        let knows_load = talk.look(|model| model.sky().interval().is_some()) || before.watched >= OBSERVATION;
        let is_ready = before.suffices_for(plan, &habits) && (knows_load || !loads_the_line || !before.was_running);
        let knows_regulars =
            repeatable.iter().all(|name| before.can_tell_extra(name, &habits)) || before.is_mute(&habits);
        is_ready && knows_regulars || !is_watched && talk.now() >= began + FIRST_IMPRESSION
    })
}

fn read_setting(talk: &mut Talk, query: &Query) -> Result<Response, Failure> {
    Ok(match ask::ask(talk, &query.poll, &query.quoted(), Effort::Full)? {
        Asked::Answered(Heard::Reply(_, packet)) => Response::Reply(packet),
        Asked::Answered(Heard::Refusal(_)) => Response::Refused,
        Asked::Unanswered(tries) => {
            talk.unread = Some(Missing { what: Awaited::Settings(query.reply), tries });
            Response::Silence
        }
    })
}

/// Plans, asking the receiver whatever the plan needs to know.
fn plan_live(talk: &mut Talk, line: &str) -> Result<Plan, Halt> {
    let (mut answers, mut observed) = (Vec::new(), false);
    loop {
        let live = present(talk, Mode::Live);
        match parse::plan(line, &Context { answers: answers.clone(), observed: observed || live.observed, ..live }) {
            Err(Stop::Ask(query)) => {
                let response = read_setting(talk, &query)?;
                answers.push((query, response));
                // The answer may have told the generation.
                talk.update_family();
            }
            Err(Stop::Observe) => {
                listen(talk, LONGEST_BASELINE, |talk| {
                    let (before, habits) = (talk.before(), talk.habits());
                    before.knows_all_rates(&habits) || before.is_mute(&habits)
                })?;
                observed = true;
            }
            planned => return Ok(planned?),
        }
    }
}

/// Finds out whether the port's speed means anything, before a command that relies on it.
fn test_speed(talk: &mut Talk, plan: &Plan) -> Result<Option<bool>, Failure> {
    let home = talk.session.home_line();
    let Some((new, old)) = budget::line_after(plan, home).zip(home).filter(|(new, old)| new != old) else {
        return Ok(None);
    };
    let known = talk.look(|model| model.link.speed_matters).filter(|_| new.baud != old.baud);
    if let Some(matters) = known {
        return Ok(Some(!matters));
    }
    let reads = speed::reads_at(talk, new, &talk.before())?;
    if new.baud != old.baud {
        talk.session.state().model.link.speed_matters = reads.map(|reads| !reads);
    }
    Ok(reads)
}

/// Listens until the receiver has shown its protocol and whether it has a fix, for no longer than `within`.
fn meet(talk: &mut Talk, within: Duration) -> Result<(), Failure> {
    listen(talk, within, |talk| {
        let before = talk.before();
        before.last.is_some() && before.beats.len() >= 2
            || before.watched > OBSERVATION
            || before.is_mute(&talk.habits())
    })
}

fn draft(talk: &Talk, line: &str) -> Planned {
    parse::plan(line, &present(talk, Mode::Preview))
}

/// Questions whose answers never come by themselves need nothing to compare with.
fn is_prompt(line: &str) -> bool {
    ["version", "identify"].iter().any(|word| word.eq_ignore_ascii_case(parse::head(line).0))
}

/// `following` are the lines of a script that must all suit the receiver before this one is sent.
pub fn prepare(talk: &mut Talk, line: &str, following: &[script::Line], terms: Terms) -> Result<Prepared, Halt> {
    settle_family(talk, line, terms)?;
    let first = draft(talk, line);
    match &first {
        Ok(plan) => pass_guard(talk, plan, terms)?,
        Err(stop @ Stop::Usage(_)) if talk.family.in_other_protocol.is_none() => return Err(stop.clone().into()),
        // The receiver may yet turn out to speak its other protocol, or to have a fix.
        Err(_) => pass(talk, talk.look(guard::check_link), terms, None)?,
    }
    reach::reach(talk)?;
    talk.may_wake = !first.as_ref().is_ok_and(|plan| plan.effects().any(|effect| *effect == Effect::Running));
    reach::wake_if_asleep(talk)?;
    if first.is_ok() && is_prompt(line) && following.is_empty() {
        return Ok(Prepared { plan: plan_live(talk, line)?, reads_at_both: None });
    }
    meet(talk, if first.is_ok() { FIRST_IMPRESSION } else { LONGEST_BASELINE })?;
    let draft = draft(talk, line)?;
    if !following.is_empty() {
        let lines = [&[script::Line { number: None, text: line.into() }], following].concat();
        script::check(&lines, Some(talk.family).filter(|family| *family != &UNKNOWN))
            .map_err(|(line, stop)| Halt::Script(line.clone(), stop))?;
    }
    // Each stage can tell the guards more, and whatever they hold is spared the stages after it.
    take_baseline(talk, &draft)?;
    pass_guard(talk, &self::draft(talk, line)?, terms)?;
    if talk.family.listens_late
        && talk.look(|model| model.receiver.booted_at).is_some_and(|at| talk.now() < at + STARTING)
    {
        probe::await_answer(talk)?;
    }
    let plan = plan_live(talk, line)?;
    take_baseline(talk, &plan)?;
    pass_guard(talk, &plan, terms)?;
    let reads_at_both = test_speed(talk, &plan)?;
    pass_guard(talk, &plan, terms)?;
    take_baseline(talk, &plan)?;
    Ok(Prepared { plan, reads_at_both })
}
