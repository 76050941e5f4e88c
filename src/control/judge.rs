//! The one place where evidence becomes an outcome.
//!
//! Each finding is weighed against the link's habits, and the weights decide:
//! - `confirmed` needs something that a deaf receiver on this link could not have given;
//! - `no-effect` needs something that an obedient one could not have given;
//! - all else is `sent`, with the doubt that stood in the way.

use super::evidence::{
    Awaited, Evidence, Finding, Missing, Observation, Obstacle, Relation, Sign, Signs, State, Support,
};
use super::habits::{Habits, Liveness};
use crate::protocol::plan::Reply;
use crate::words::Arrange;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Confirmed,
    NoEffect,
    Refused,
    Sent(Doubt),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Doubt {
    /// The protocol offers no way to tell, or it was as asked already.
    NothingToShow,
    Waits,
    Obstacle(Obstacle),
    /// Signs of a restart that could be chance.
    WeakSigns,
    AnswerMissing,
    AnswersOff,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Weight {
    /// The effect was seen.
    Proves,
    /// The receiver has read the setting back, or told what it was asked.
    Attests,
    /// It took the message, which is proof only where nothing more can show.
    Acknowledges,
    Nothing,
    /// An answer that would have helped is missing, perhaps by loss.
    Lacks(Doubt),
    /// A part of the command may not have worked.
    Doubts(Doubt),
    /// It does not answer, which counts unless the effect was seen anyway.
    Suggests,
    Disproves,
    Refuses,
}

pub fn judge(evidence: &Evidence, habits: &Habits) -> Verdict {
    let weights: Vec<Weight> = evidence.findings.iter().map(|finding| weigh(finding, evidence, habits)).collect();
    let has = |weight| weights.contains(&weight);
    let doubt = weights.iter().find_map(|weight| if let Weight::Doubts(doubt) = weight { Some(*doubt) } else { None });
    let lack = weights.iter().find_map(|weight| if let Weight::Lacks(doubt) = weight { Some(*doubt) } else { None });
    let was_cut_short = evidence.missing().any(|missing| matches!(missing.what, Awaited::Needed(_)));
    match doubt {
        _ if has(Weight::Refuses) => Verdict::Refused,
        _ if has(Weight::Disproves) => Verdict::NoEffect,
        None if has(Weight::Proves) => Verdict::Confirmed,
        _ if has(Weight::Suggests) && !has(Weight::Proves) => Verdict::NoEffect,
        Some(doubt) if was_cut_short => Verdict::Sent(doubt),
        _ if evidence.may_wait => Verdict::Sent(Doubt::Waits),
        _ if has(Weight::Attests) => Verdict::Confirmed,
        Some(doubt) => Verdict::Sent(doubt),
        None if has(Weight::Acknowledges) && evidence.is_acknowledged() => Verdict::Confirmed,
        None => Verdict::Sent(lack.unwrap_or(Doubt::NothingToShow)),
    }
}

pub fn weigh(finding: &Finding, evidence: &Evidence, habits: &Habits) -> Weight {
    match finding {
        Finding::Answer(Reply::Refused(_)) => Weight::Refuses,
        Finding::Answer(Reply::Differs(_)) if evidence.may_wait => Weight::Nothing,
        Finding::Answer(Reply::Differs(_)) => Weight::Disproves,
        Finding::Answer(Reply::Holds(_) | Reply::Told(_)) | Finding::Done(_) => Weight::Attests,
        Finding::Served(_) if evidence.has_answered => Weight::Attests,
        Finding::Served(_) => Weight::Lacks(Doubt::AnswerMissing),
        Finding::Answer(Reply::Acknowledged) => Weight::Acknowledges,
        Finding::Answer(Reply::Unclear(_)) => Weight::Nothing,
        Finding::NoAnswer(missing) => weigh_missing(missing, evidence, habits),
        Finding::Stream(observation) => weigh_stream(observation, evidence, habits),
        Finding::Restart(signs) if is_restart(signs, evidence) => Weight::Proves,
        Finding::Restart(_) => Weight::Doubts(dead_link(habits).unwrap_or(Doubt::WeakSigns)),
    }
}

/// Whether watching on could still change what this observation weighs.
pub fn is_open(observation: &Observation, habits: &Habits) -> bool {
    match observation.relation {
        Relation::Hidden(obstacle) => obstacle == Obstacle::TooLittle,
        Relation::Changed(Support::Missed(misses)) | Relation::Otherwise(Support::Missed(misses)) => {
            doubt_about_misses(misses, habits).is_some()
        }
        _ => false,
    }
}

/// Nothing that fails to come over a dead link is evidence.
fn dead_link(habits: &Habits) -> Option<Doubt> {
    matches!(habits.liveness, Liveness::Lost | Liveness::Silent).then_some(Doubt::Obstacle(Obstacle::LinkDied))
}

/// Why so many misses could be the link's doing.
fn doubt_about_misses(misses: u32, habits: &Habits) -> Option<Doubt> {
    let cause = if habits.is_calm { Obstacle::TooLittle } else { Obstacle::Loss };
    dead_link(habits).or((misses < habits.misses_needed()).then_some(Doubt::Obstacle(cause)))
}

fn weigh_missing(missing: &Missing, evidence: &Evidence, habits: &Habits) -> Weight {
    let doubt = match doubt_about_misses(missing.tries, habits) {
        _ if evidence.answers_are_off => Some(Doubt::AnswersOff),
        Some(Doubt::Obstacle(Obstacle::TooLittle)) => Some(Doubt::AnswerMissing),
        doubt => doubt,
    };
    match (&missing.what, doubt) {
        (Awaited::Needed(_) | Awaited::Settings(_) | Awaited::AnyProbe | Awaited::Job(_), None) => Weight::Disproves,
        (Awaited::Needed(_) | Awaited::Settings(_) | Awaited::AnyProbe | Awaited::Job(_), Some(doubt)) => {
            Weight::Doubts(doubt)
        }
        // Firmware that answers other things may just lack this poll.
        (Awaited::ReadBack(_) | Awaited::Probe, None)
            if !evidence.has_answered && habits.liveness == Liveness::Alive =>
        {
            Weight::Suggests
        }
        (_, doubt) => Weight::Lacks(doubt.unwrap_or(Doubt::AnswerMissing)),
    }
}

fn weigh_stream(observation: &Observation, evidence: &Evidence, habits: &Habits) -> Weight {
    let (support, weight) = match observation.relation {
        Relation::Already => return Weight::Nothing,
        Relation::Hidden(obstacle) => return Weight::Doubts(dead_link(habits).unwrap_or(Doubt::Obstacle(obstacle))),
        Relation::Otherwise(_) if evidence.may_wait => return Weight::Doubts(Doubt::Waits),
        Relation::Otherwise(_) if evidence.answers_are_off && matches!(observation.state, State::Absent(_)) => {
            return Weight::Doubts(Doubt::AnswersOff);
        }
        Relation::Changed(support) => (support, Weight::Proves),
        Relation::Otherwise(support) => (support, Weight::Disproves),
    };
    let is_silence = observation.state == State::Silent;
    let doubt = match support {
        Support::Came => None,
        Support::Missed(misses) => doubt_about_misses(misses, habits),
        Support::Timing if habits.liveness == Liveness::Lost => dead_link(habits),
        // A pulled cable is as silent as a receiver in standby. Only the receiver's own word tells them apart.
        Support::Timing if is_silence && (!evidence.has_answered || evidence.lacks_acknowledgement()) => {
            Some(Doubt::Obstacle(Obstacle::LinkUnknown))
        }
        Support::Timing => (!evidence.has_answered).then_some(Doubt::AnswerMissing),
    };
    doubt.map_or(weight, Weight::Doubts)
}

/// What one cause can bring about together. Signs of one kind are not independent.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Cause {
    Link,
    Reception,
    Clock,
    Speed,
    Word,
}

fn cause(sign: Sign, signs: &Signs) -> Cause {
    match sign {
        Sign::Announced | Sign::Greeted => Cause::Word,
        Sign::Paused | Sign::LeftTheBus | Sign::BeganToTalk => Cause::Link,
        Sign::LostFix | Sign::LostSatellites => Cause::Reception,
        Sign::LostTime if !signs.keeps_time_without_fix => Cause::Reception,
        Sign::LostTime | Sign::NewBeat => Cause::Clock,
        Sign::MovedTo(_) => Cause::Speed,
    }
}

/// Whether signs of a single kind are all that this restart could show. Then the second sign may be that the
/// receiver answers a poll.
pub fn needs_an_answer(signs: &Signs) -> bool {
    let causes = causes(signs);
    let lost_more_than_the_fix = causes == [Cause::Reception] && signs.seen.len() > 1 && signs.has_outlasted_a_shadow;
    causes.len() == 1 && (!signs.had_fix || signs.seen.contains(&Sign::LeftTheBus) || lost_more_than_the_fix)
}

fn causes(signs: &Signs) -> Vec<Cause> {
    let mut causes: Vec<Cause> = signs.seen.iter().map(|sign| cause(*sign, signs)).collect();
    causes.arrange();
    causes.dedup();
    causes
}

/// A restart needs its announcement, or two independent signs that are not the receiver's habit.
fn is_restart(signs: &Signs, evidence: &Evidence) -> bool {
    let causes = causes(signs);
    let is_acknowledged = evidence.is_acknowledged();
    let count = causes.len() + usize::from(is_acknowledged || evidence.has_answered && needs_an_answer(signs));
    // A bad link and a poor sky together can give several signs, but never a new speed or a word from the receiver.
    let cannot_be_habit = causes.contains(&Cause::Speed) || causes.contains(&Cause::Word) || is_acknowledged;
    signs.seen.contains(&Sign::Announced) || count >= 2 && (cannot_be_habit || signs.are_habits_known)
}
