//! The whole way to what a command is meant to do, where it needs another command before or after it.

use super::{budget, parse};
use crate::model::Model;
use crate::protocol::command::{Context, Stop};
use crate::protocol::plan::{Effect, Plan};
use crate::protocol::{Family, UNKNOWN};

#[derive(Clone, Debug, PartialEq)]
pub struct Way {
    /// As an answer to a question, such as "raise the speed to 57600, then 5 Hz".
    pub in_words: String,
    pub lines: Vec<String>,
}

impl Way {
    /// For a command that the receiver takes only in its other protocol.
    pub fn around(line: &str, stop: &Stop, context: &Context, model: &Model) -> Option<Self> {
        let Stop::OtherProtocol(_, switch) = stop else { return None };
        let direct = Self { in_words: switch.to_string(), lines: vec![switch.to_string()] };
        let mut way = Self::of(switch, &parse::plan(switch, &context.clone()).ok()?, model).unwrap_or(direct);
        way.in_words += &format!(", then {line}");
        way.lines.push(line.into());
        Some(way)
    }

    /// For one that would overload the line, or that waits for a save or a restart.
    pub fn of(line: &str, plan: &Plan, model: &Model) -> Option<Self> {
        let family = model.receiver.family().unwrap_or(&UNKNOWN);
        if let Some(overload) = budget::overload(plan, model, family) {
            return Self::at_speed(overload.fitting_baud?, line, plan, family);
        }
        let finish = plan.waits_for.as_ref().and(plan.offer.clone())?;
        // Some offers are the same command again, with an argument that applies it.
        Some(match finish.split(' ').next() == line.split(' ').next() {
            true => Self { in_words: "apply it at once, with a restart".into(), lines: vec![finish] },
            false => Self { in_words: format!("send it, then {finish}"), lines: vec![line.into(), finish] },
        })
    }

    fn at_speed(baud: u32, line: &str, plan: &Plan, family: &Family) -> Option<Self> {
        let keeps_speed = budget::line_after(plan, None).is_none() || plan.new_protocol().is_some();
        family.command("baud").filter(|_| keeps_speed)?;
        let hertz = plan.effects().find_map(|effect| if let Effect::UpdateRate(it) = effect { Some(it) } else { None });
        let then = hertz.map_or(line.into(), |hertz| format!("{hertz} Hz"));
        Some(Self {
            in_words: format!("raise the speed to {baud}, then {then}"),
            lines: vec![format!("baud {baud}"), line.into()],
        })
    }
}
