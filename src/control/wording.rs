//! The verdict and its evidence as a sentence. It is made last, and nothing depends on its words.

use std::time::Duration;

use super::evidence::{Awaited, Evidence, Finding, Missing, Observation, Obstacle, Relation, Sign, Signs, State};
use super::habits::{Habits, Liveness};
use super::judge::{Doubt, Verdict, Weight, weigh};
use super::talk::Remark;
use crate::frame::Protocol;
use crate::gnss::System;
use crate::model::{Connection, LinkKind, Model};
use crate::protocol::plan::{Effect, Plan, Reply};
use crate::protocol::report::Strength;
use crate::protocol::{Family, UNKNOWN};
use crate::words::{hertz, list, printable, span};

/// An answer to an earlier command still shows that the wires are whole.
const ANSWER_COUNTS_FOR: Duration = Duration::from_secs(60);

pub struct Story<'a> {
    pub verdict: Verdict,
    pub plan: &'a Plan,
    pub evidence: &'a Evidence,
    pub habits: &'a Habits,
    pub remarks: &'a [Remark],
    pub family: &'static Family,
    pub model: &'a Model,
    pub began: Duration,
    pub answered_at: Option<Duration>,
    /// To the first fix, after each proven restart.
    pub times: &'a [Duration],
}

/// The times of a start-up test, with their least, their median and their greatest.
pub fn summary(times: &[Duration]) -> String {
    let mut sorted = times.to_vec();
    sorted.sort();
    let (Some(least), Some(most)) = (sorted.first(), sorted.last()) else { return "no first fix".into() };
    let median = (sorted[(sorted.len() - 1) / 2] + sorted[sorted.len() / 2]) / 2;
    let each: Vec<String> = times.iter().map(|time| format!("{:.1}", time.as_secs_f64())).collect();
    format!(
        "minimum {}, median {}, maximum {} to first fix (each: {} s)",
        span(*least),
        span(median),
        span(*most),
        each.join(", ")
    )
}

pub fn so_far(times: &[Duration]) -> String {
    if times.is_empty() { String::new() } else { format!("; so far: {}", summary(times)) }
}

/// The link has broken in the middle of a plan.
pub fn cut_short(why: &str, plan: &Plan) -> String {
    joined(
        [why.into(), "a part of the command was written, so send it again".into()]
            .into_iter()
            .chain(plan.notes.clone()),
    )
}

/// Each part once, in order.
fn joined(parts: impl IntoIterator<Item = String>) -> String {
    let mut unique: Vec<String> = Vec::new();
    for part in parts {
        if !part.is_empty() && !unique.contains(&part) {
            unique.push(part);
        }
    }
    unique.join("; ")
}

fn protocol_name(protocol: Protocol) -> &'static str {
    if protocol == Protocol::Nmea { "NMEA" } else { "binary" }
}

fn system_names(systems: &[System]) -> String {
    list(systems.iter().map(|system| system.name()), "and")
}

fn observation(Observation { state, relation }: &Observation) -> String {
    use Relation::{Already, Changed, Hidden, Otherwise};
    match (state, relation) {
        (State::Unknown, _) => String::new(),
        (State::Comes { name, period }, Changed(_)) => format!("{name} now comes every {}", span(*period)),
        (State::Comes { name, period }, Already) => format!("{name} already came every {}", span(*period)),
        (State::Comes { name, period }, _) => format!("{name} still comes every {}", span(*period)),
        (State::Absent(name), Changed(_)) => format!("{name} has stopped"),
        (State::Absent(name), Already) => format!("{name} was not coming"),
        (State::Absent(name), _) => format!("{name} did not come"),
        (State::Extra(name), _) => format!("{name} came"),
        (State::OnlyRegular(name), _) => format!("only the regular {name} came"),
        (State::Cycle(cycle), Changed(_)) => format!("fixes now come at {}", hertz(*cycle)),
        (State::Cycle(cycle), Already) => format!("it already ran at {}", hertz(*cycle)),
        (State::Cycle(cycle), _) => format!("fixes come at {}", hertz(*cycle)),
        (State::Silent, Already) => "no fixes were coming".into(),
        (State::Silent, _) => "the receiver has gone silent".into(),
        (State::NotNavigating, _) => "the receiver has stopped navigating".into(),
        (State::Running, Changed(_)) => "the receiver is running again".into(),
        (State::Running, Already) => "it was awake".into(),
        (State::Running, Otherwise(_)) => "fixes still come".into(),
        (State::Running, Hidden(_)) => "its output went on as before".into(),
        (State::KeptItsFix, _) => "the receiver went on with its fix, without a restart".into(),
        (State::Speaks(protocol), Changed(_)) => format!("it now speaks {}", protocol_name(*protocol)),
        (State::Speaks(protocol), Already) => format!("it already spoke {}", protocol_name(*protocol)),
        (State::Speaks(protocol), _) => format!("it still speaks {}", protocol_name(*protocol)),
        (State::DoesNotSpeak(protocol), Changed(_)) => format!("its {} has stopped", protocol_name(*protocol)),
        (State::DoesNotSpeak(_), Already) => String::new(),
        (State::DoesNotSpeak(protocol), _) => format!("the receiver has not changed to {}", protocol_name(*protocol)),
        (State::Uses(systems), Changed(_)) => format!("{} now in use", system_names(systems)),
        (State::Uses(systems), Otherwise(_)) => format!("satellites of {} are still in use", system_names(systems)),
        (State::Uses(systems), _) => format!("its fixes use {}", system_names(systems)),
        (State::DoesNotUse(systems), _) => format!("{} no longer in use", system_names(systems)),
        (State::At(line), Changed(_)) => format!("now at {line}"),
        (State::At(line), _) => format!("the port is at {line}"),
        (State::StayedAt(line), Already) => format!("the line stays at {line}"),
        (State::StayedAt(line), _) => format!("the receiver stayed at {line}, and the link is back there"),
        (State::Elsewhere { found, asked }, _) => {
            format!("a search of all speeds found the receiver at {found}, not at {asked}; the link has followed it")
        }
        (State::NotFound(line), _) => {
            format!("a search of all speeds did not find the receiver; the port is at {line}")
        }
    }
}

fn signs(signs: &[Sign]) -> String {
    let told = signs.iter().map(|sign| match sign {
        Sign::Announced => "announced its start".into(),
        Sign::Greeted => "sent its start-up report".into(),
        Sign::Paused => "paused".into(),
        Sign::LeftTheBus => "left the link and came back".into(),
        Sign::BeganToTalk => "began to talk".into(),
        Sign::NewBeat => "resumed on a new beat".into(),
        Sign::MovedTo(line) => format!("moved to {line}"),
        Sign::LostFix => "dropped its fix".into(),
        Sign::LostSatellites => "dropped its satellites".into(),
        Sign::LostTime => "lost the time".into(),
    });
    list::<String>(told, "and")
}

fn missing(Missing { what, tries }: &Missing) -> String {
    let tries = if *tries > 1 { format!(" in {tries} tries") } else { String::new() };
    match what {
        Awaited::Welcome(reply) | Awaited::Needed(reply) => format!("no {reply} came{tries}"),
        Awaited::ReadBack(reply) => format!("no {reply} came to read it back from"),
        Awaited::Settings(reply) => format!("nothing was changed: the receiver did not send its {reply}{tries}"),
        Awaited::Probe => "it answers no poll".into(),
        Awaited::AnyProbe => "no family's poll was answered".into(),
        Awaited::Job(what) => what.clone(),
    }
}

fn remark(remark: &Remark) -> String {
    match remark {
        Remark::IdentifiedMaker(family) => format!("identified as {}", family.label),
        Remark::Identified(family) => format!("identified as {} (--receiver {})", family.label, family.name),
        Remark::PortSetting(line) => format!("the line was silent, so the port's own setting, {line}, was used"),
        Remark::Woken => "it was asleep, and was woken first".into(),
        Remark::Moved(line) => format!("it is now at {line}"),
        Remark::Restored => "the other messages had stopped, and were put back".into(),
        Remark::FirstFix(Some(time)) => format!("first fix after {}", span(*time)),
        Remark::FirstFix(None) => "no fix yet".into(),
    }
}

impl Story<'_> {
    pub fn detail(&self) -> String {
        let remarks = self.remarks.iter().map(remark);
        let notes = self.plan.notes.iter().cloned();
        match self.verdict {
            Verdict::Confirmed if self.plan.runs.is_some() => {
                joined([summary(self.times)].into_iter().chain(remarks).chain(notes))
            }
            Verdict::Confirmed => {
                let proofs = self.told(&[Weight::Proves, Weight::Attests, Weight::Acknowledges, Weight::Nothing]);
                joined(proofs.chain(remarks).chain(notes).chain(self.persistence()))
            }
            Verdict::Refused => {
                let notices = self.model.receiver.notices.iter().filter(|notice| notice.at >= self.began);
                let notices = notices.map(|notice| format!("it says \"{}\"", printable(&notice.text)));
                format!("the receiver said no: {}", joined(self.told(&[Weight::Refuses]).chain(notices).chain(remarks)))
            }
            Verdict::NoEffect => {
                let no_speed = self.model.link.speed_matters == Some(false) && self.plan.new_line().is_some();
                let no_speed = no_speed.then(|| "this port has no speed".to_string());
                let against = joined(self.told(&[Weight::Disproves, Weight::Suggests]).chain(no_speed).chain(remarks));
                let notes = if self.evidence.is_acknowledged() { joined(notes) } else { String::new() };
                let answers = if self.has_answered() && !self.has_moved() { ", though it answers" } else { "" };
                format!("{}{}{}", joined([against + answers, notes]), so_far(self.times), self.hint())
            }
            Verdict::Sent(doubt) => {
                let seen = self.evidence.findings.iter().map(|finding| self.tell(finding, false));
                let waits = self.plan.waits_for.clone();
                let parts = seen.chain(self.reason(doubt)).chain(waits).chain(remarks).chain(notes);
                joined(parts) + &so_far(self.times)
            }
        }
    }

    /// The findings of these weights, the first weight's first.
    fn told<'a>(&'a self, weights: &'a [Weight]) -> impl Iterator<Item = String> {
        weights.iter().flat_map(move |weight| {
            let findings = self.evidence.findings.iter();
            let of_it = findings.filter(move |finding| weigh(finding, self.evidence, self.habits) == *weight);
            of_it.map(move |finding| self.tell(finding, *weight == Weight::Proves))
        })
    }

    fn tell(&self, finding: &Finding, proves: bool) -> String {
        match finding {
            Finding::Answer(Reply::Acknowledged) => "acknowledged".into(),
            Finding::Answer(
                Reply::Told(text)
                | Reply::Holds(text)
                | Reply::Differs(text)
                | Reply::Unclear(text)
                | Reply::Refused(text),
            )
            | Finding::Done(text)
            | Finding::Served(text) => text.clone(),
            Finding::NoAnswer(it) => missing(it),
            Finding::Stream(it) => observation(it),
            Finding::Restart(Signs { seen, .. }) if seen.contains(&Sign::Announced) => {
                "restarted: it announced its start".into()
            }
            Finding::Restart(Signs { seen, .. })
                if proves || self.plan.runs.is_some() && self.remarks.contains(&Remark::FirstFix(None)) =>
            {
                format!("restarted: it {}", signs(seen))
            }
            Finding::Restart(Signs { seen, habitual, .. }) => {
                let seen = (!seen.is_empty()).then(|| format!("it {}", signs(seen)));
                let habitual = (!habitual.is_empty()).then(|| format!("it {}, as it does by itself", signs(habitual)));
                joined(seen.into_iter().chain(habitual))
            }
        }
    }

    fn persistence(&self) -> Option<String> {
        let is_setting = self.plan.new_line().is_some()
            || self.plan.effects().any(|effect| matches!(effect, Effect::Rate(..) | Effect::UpdateRate(_)));
        (is_setting && !self.plan.is_saved).then(|| self.family.persistence.into())
    }

    /// Why the outcome is open, and what to do next.
    fn reason(&self, doubt: Doubt) -> Option<String> {
        let loss = 100.0 * self.habits.loss();
        Some(match doubt {
            Doubt::Waits => return None,
            Doubt::NothingToShow if self.evidence.findings.is_empty() => {
                "nothing shows whether the receiver took it".into()
            }
            Doubt::NothingToShow => "so nothing shows whether the receiver took it".into(),
            Doubt::WeakSigns => "that could be chance, so no restart is proven; watch it, or send it again".into(),
            Doubt::AnswerMissing => "nothing proves that it took the command, or that it did not; send it again".into(),
            Doubt::AnswersOff => {
                "it hears, but its binary output is off on this port; `protocol binary` turns the answers on".into()
            }
            Doubt::Obstacle(Obstacle::LinkDied) => match &self.model.link.connection {
                Connection::Lost(cause) => {
                    format!("the link went down ({cause}), which proves nothing; reconnect and look")
                }
                _ if self.habits.liveness == Liveness::Mute => {
                    "nothing readable came before it or since, so the link may be dead; check power, cable and speed"
                        .into()
                }
                _ => "nothing more comes over the link, which proves nothing; check the cable and the power".into(),
            },
            Doubt::Obstacle(Obstacle::LinkUnknown) => {
                "it has not answered, so a dead link would look the same; check the cable".into()
            }
            Doubt::Obstacle(Obstacle::Loss) => {
                format!(
                    "the link loses up to {loss:.0}% of its messages, which could explain that; mend it and try again"
                )
            }
            Doubt::Obstacle(Obstacle::LineFull) => {
                "the line is too slow to show more, and hides the effect; raise its speed with `baud`".into()
            }
            Doubt::Obstacle(Obstacle::NoFix) => "without a fix that cannot be told; try again when it has one".into(),
            Doubt::Obstacle(Obstacle::UnsteadyFix) => {
                "its fixes are too unsteady to show the effect; try again under a better sky or link".into()
            }
            Doubt::Obstacle(Obstacle::SlowFixes) => {
                "such a restart fits between two of its fixes; raise `update-rate` to see one".into()
            }
            Doubt::Obstacle(Obstacle::Thinned) => {
                "its messages may all be thinned, which would hide its rate; see `rate`".into()
            }
            Doubt::Obstacle(Obstacle::NoSpeed) => {
                "this port has no speed: its frames come at any, so they prove nothing; use the receiver's UART".into()
            }
            Doubt::Obstacle(Obstacle::SpeedUntried) => {
                "it was silent before, so it may have been at this speed already, or the port may have none".into()
            }
            Doubt::Obstacle(Obstacle::NotInUseYet) => {
                "a system that is turned on may take minutes to show, or have no satellite up; watch the sky".into()
            }
            Doubt::Obstacle(Obstacle::TooLittle) => {
                "too little showed to tell; watch the stream, or send it again".into()
            }
        })
    }

    fn has_answered(&self) -> bool {
        self.habits.liveness != Liveness::Mute && self.answered_at.is_some_and(|at| at + ANSWER_COUNTS_FOR > self.began)
    }

    fn has_moved(&self) -> bool {
        let is_move =
            |finding: &Finding| matches!(finding, Finding::Stream(it) if matches!(it.state, State::Elsewhere { .. }));
        self.evidence.findings.iter().any(is_move)
    }

    /// The causes of no effect that fit the evidence, as a sentence of their own.
    fn hint(&self) -> String {
        let (family, model) = (self.family, self.model);
        let is_sentence =
            |effect: &Effect| matches!(effect, Effect::Rate(name, _) | Effect::Extra(name) if name.len() == 3);
        let is_binary =
            model.last_spoken(Protocol::Ubx) > model.last_spoken(Protocol::Nmea).map(|at| at + Duration::from_secs(3));
        if self.has_moved() {
            return String::new();
        }
        if is_binary && self.plan.effects().any(is_sentence) {
            return ". It sends no NMEA here; `protocol nmea` turns that on".into();
        }
        if self.habits.liveness == Liveness::Mute {
            return match model.tally.last_byte > Some(self.began) && !self.habits.echoes {
                true => ". Only noise comes; perhaps the speed is wrong, so leave out --baud".into(),
                false => ". Nothing comes from it at all. Perhaps it is off or asleep, or a wire is open".into(),
            };
        }
        if self.has_answered() {
            let full = if self.habits.is_full() { "the line is too full (raise `baud`), or " } else { "" };
            return format!(". Perhaps {full}{}", family.ignores_because);
        }
        let path = match model.link.kind {
            LinkKind::Gpsd => "gpsd does not pass it on (-b), or drops an answer that it does not know".into(),
            _ if self.habits.echoes => "our bytes only come back as an echo, and do not reach the receiver's RX".into(),
            _ => "the wire to the receiver's RX is open".to_string(),
        };
        let is_told = model.receiver.strength() == Some(Strength::Declared);
        let other_family = match family == &UNKNOWN {
            true => Some("it is of a family that satwatch does not know".into()),
            false => is_told.then(|| format!("it is no {} receiver (try `identify`)", family.label)),
        };
        // Where no answer was due, it may have heard the command, and passed it over.
        let was_asked = self.evidence.missing().next().is_some();
        let own = if was_asked { family.mute_because } else { Some(family.ignores_because) };
        format!(
            ". Perhaps {}",
            [Some(path), other_family, own.map(String::from)].into_iter().flatten().collect::<Vec<_>>().join(", or ")
        )
    }
}
