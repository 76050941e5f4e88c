//! What stands between a plan and the line.

use super::before::Before;
use super::habits::Habits;
use super::{budget, parse};
use crate::model::{LinkKind, Model};
use crate::protocol::UNKNOWN;
use crate::protocol::command::Context;
use crate::protocol::plan::{Effect, LaterSpeed, Plan, Risk};
use crate::vendor;

/// Each text continues a sentence that begins with "It".
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Guard {
    Clear,
    /// The palette asks first.
    Ask(String),
    /// The palette asks, and `send` needs `--yes`.
    Approve(String),
    Never(String),
}

pub fn forbids_writing(model: &Model) -> Option<&'static str> {
    match (model.link.read_only, model.link.kind.reaches_receiver()) {
        (_, false) => Some("cannot be sent: a log or a pipe is read-only"),
        (true, _) => Some("cannot be sent: the link is read-only"),
        _ => None,
    }
}

/// What holds for any command.
pub fn check_link(model: &Model) -> Guard {
    forbids_writing(model).map_or(Guard::Clear, |why| Guard::Never(why.into()))
}

pub fn check(plan: &Plan, model: &Model) -> Guard {
    if let Some(why) = forbids_writing(model) {
        return Guard::Never(why.into());
    }
    let link = &model.link;
    let far_end = match link.kind {
        LinkKind::Bluetooth => Some("a Bluetooth bridge"),
        LinkKind::Gnss => Some("the kernel's GNSS driver"),
        LinkKind::Tcp => Some("a TCP server"),
        LinkKind::Gpsd => Some("gpsd"),
        _ => None,
    };
    let new_line = budget::line_after(plan, link.line).filter(|line| Some(*line) != link.line);
    if let (Some(far_end), Some(_)) = (far_end, new_line) {
        return Guard::Never(format!(
            "would strand the receiver: {far_end} cannot follow a change of speed; use the port itself"
        ));
    }
    let mut reasons = Vec::new();
    if let Risk::Guarded(why) = plan.risk {
        reasons.push(why.to_string());
    }
    let may_change_speed =
        matches!(plan.later_speed, Some(LaterSpeed::Perhaps(baud)) if link.line.is_none_or(|line| line.baud != baud));
    reasons.extend(
        far_end
            .filter(|_| may_change_speed)
            .map(|far_end| format!("may strand it: {far_end} cannot follow a change of speed")),
    );
    // On a receiver's own USB port there is no speed to lose. On any other, one may lie beyond the port.
    let changes_speed = new_line.zip(link.line).is_some_and(|(new, old)| new.baud != old.baud);
    if changes_speed && link.speed_matters == Some(false) && !link.native_usb {
        reasons.push(
            "may strand the receiver: this port has no speed (its frames come at any), so it cannot follow a change"
                .into(),
        );
    }
    if turns_off_the_last_message(plan, model) {
        reasons.push("silences the receiver: that is its last regular message".into());
    }
    reasons.extend(budget::overload(plan, model, model.receiver.family().unwrap_or(&UNKNOWN)).map(|it| it.why));
    match plan.risk {
        _ if !reasons.is_empty() => Guard::Approve(reasons.join(", and ")),
        Risk::Disruptive(why) => Guard::Ask(why.into()),
        _ => Guard::Clear,
    }
}

pub fn turns_off_the_last_message(plan: &Plan, model: &Model) -> bool {
    let is_turned_off = |name: &str| plan.effects().any(|effect| matches!(effect, Effect::Rate(it, 0) if it == name));
    let adds =
        plan.effects().any(|effect| matches!(effect, Effect::Rate(_, 1..) | Effect::Protocol(_) | Effect::Msm(_)));
    let now = model.tally.last_sound.unwrap_or_default();
    let habits = Habits::measure(model, now, now);
    let before = Before::note(model, &habits, now);
    let mut regular = before.regular().peekable();
    regular.peek().is_some() && !adds && regular.all(|(name, _)| is_turned_off(name))
}

/// For words whose family is still to be found; nothing if no family takes them. They need approval if they would on
/// every family, and are asked about if they would be on any.
pub fn check_on_any_family(line: &str, model: &Model) -> Option<Guard> {
    let plans = vendor::families().filter_map(|family| parse::plan(line, &Context::offline(family)).ok());
    let risks: Vec<Risk> = plans.map(|plan| plan.risk).collect();
    let is_guarded = |risk: &Risk| matches!(risk, Risk::Guarded(_));
    let disruptive = risks.iter().find(|risk| matches!(risk, Risk::Disruptive(_)));
    let guard = match disruptive.or(risks.iter().find(|risk| is_guarded(risk))).or(risks.first())? {
        Risk::Guarded(why) if risks.iter().all(is_guarded) => Guard::Approve(why.to_string()),
        Risk::Guarded(why) | Risk::Disruptive(why) => Guard::Ask(why.to_string()),
        Risk::None => Guard::Clear,
    };
    Some(guard.max(check_link(model)))
}
