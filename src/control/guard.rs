//! What stands between a plan and the line.

use super::budget;
use crate::model::{LinkKind, Model};
use crate::protocol::UNKNOWN;
use crate::protocol::plan::{Effect, Plan, Risk};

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

pub fn check(plan: &Plan, model: &Model) -> Guard {
    if let Some(why) = forbids_writing(model) {
        return Guard::Never(why.into());
    }
    let link = &model.link;
    let far_end = match link.kind {
        LinkKind::Bluetooth => Some("a Bluetooth bridge"),
        LinkKind::Tcp => Some("a TCP server"),
        LinkKind::Gpsd => Some("gpsd"),
        _ => None,
    };
    if let (Some(far_end), Some(_)) = (far_end, plan.new_line().filter(|line| Some(*line) != link.line)) {
        return Guard::Never(format!(
            "would strand the receiver: {far_end} cannot follow a change of speed; use the port itself"
        ));
    }
    let mut reasons = Vec::new();
    if let Risk::Guarded(why) = plan.risk {
        reasons.push(why.to_string());
    }
    let may_change_speed = plan.later_speed.is_some();
    reasons.extend(
        far_end
            .filter(|_| may_change_speed)
            .map(|far_end| format!("may strand it: {far_end} cannot follow a change of speed")),
    );
    let is_turned = |name: &str, on: bool| {
        plan.effects().any(|effect| matches!(effect, Effect::Rate(it, every) if it == name && (*every > 0) == on))
    };
    let mut regular = model.traffic.regular().peekable();
    let adds = plan.effects().any(|effect| matches!(effect, Effect::Rate(_, 1..)));
    if regular.peek().is_some() && !adds && regular.all(|(kind, _)| is_turned(&kind.name, false)) {
        reasons.push("silences the receiver: that is its last regular message".into());
    }
    reasons.extend(budget::overload(plan, model, model.receiver.family().unwrap_or(&UNKNOWN)));
    match plan.risk {
        _ if !reasons.is_empty() => Guard::Approve(reasons.join(", and ")),
        Risk::Disruptive(why) => Guard::Ask(why.into()),
        _ => Guard::Clear,
    }
}
