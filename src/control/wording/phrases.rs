//! One phrase for each thing that can be seen, or missed, or remarked on.

use crate::control::evidence::{Awaited, Missing, Observation, Relation, Sign, State};
use crate::control::remark::Remark;
use crate::frame::Protocol;
use crate::gnss::System;
use crate::protocol::remedy::{Audience, Remedy};
use crate::protocol::report::SurveyState;
use crate::words::{hertz, list, span};

fn protocol_name(protocol: Protocol) -> &'static str {
    if protocol == Protocol::Nmea { "NMEA" } else { "binary" }
}

fn system_names(systems: &[System]) -> String {
    list(systems.iter().map(|system| system.name()), "and")
}

pub fn observation(Observation { state, relation }: &Observation) -> String {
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
        (State::Roves, Changed(_)) => "its fixes follow the antenna again".into(),
        (State::Roves, _) => "its fixes have not moved to that position".into(),
        (State::Surveys(_), Changed(_)) => "a new survey has begun".into(),
        (State::Surveys(_), Already) => "a survey had just begun".into(),
        (State::Surveys(SurveyState::Off), _) => "its status shows no survey".into(),
        (State::Surveys(_), _) => "its status still shows the old survey".into(),
        (State::Stays, Changed(_)) => "its fix now stays at that position".into(),
        (State::Stays, Already) => "its fix already stayed at that position".into(),
        (State::Stays, _) => "its position is still fixed".into(),
        (State::Misplaced, _) => "it stays at another position".into(),
        (State::LostItsFix, _) => {
            "its fix has vanished, as it does at a wrong position (`base off` brings it back)".into()
        }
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

pub fn signs(signs: &[Sign]) -> String {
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

pub fn missing(Missing { what, tries }: &Missing) -> String {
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

pub fn remark(remark: &Remark, audience: Audience) -> String {
    match remark {
        Remark::IdentifiedMaker(family) => format!("identified as {}", family.label),
        Remark::Identified(family) => {
            format!("identified as {}{}", family.label, Remedy::SkipPolls(family).worded(audience))
        }
        Remark::PortSetting(line) => format!("the line was silent, so the port's own setting, {line}, was used"),
        Remark::AnsweredAt(line) => format!("it sends nothing by itself, and answers at {line}"),
        Remark::Woken => "it was asleep, and was woken first".into(),
        Remark::Moved(line) => format!("it is now at {line}"),
        Remark::Restored => "the other messages had stopped, and were put back".into(),
        Remark::FirstFix(Some(time)) => format!("first fix after {}", span(*time)),
        Remark::FirstFix(None) => "no fix yet".into(),
    }
}
