//! Predicts the line's load after a change, from the measured bytes of each message.

use crate::frame::line::Line;
use crate::model::Model;
use crate::protocol::Family;
use crate::protocol::plan::{Effect, LaterSpeed, Plan};
use crate::words;
use crate::words::Arrange;

/// A line needs some slack for bursts, and for the satellites that rise later.
const FULL: f64 = 0.95;
const COMFORTABLE: f64 = 0.8;
const USUAL_SYSTEMS: usize = 4;

pub struct Overload {
    /// Why the line could not carry the plan, and what would make it fit.
    pub why: String,
    /// The slowest speed that would carry it with room to spare.
    pub fitting_baud: Option<u32>,
}

/// Bytes a second for each message, after the plan.
fn predict(plan: &Plan, model: &Model) -> Vec<(String, f64)> {
    let interval = model.traffic.cycle().map_or(1.0, |cycle| cycle.as_secs_f64().min(1.0));
    let mut flows: Vec<_> = model
        .traffic
        .regular()
        .map(|(kind, period)| (kind.name.clone(), kind.bytes() as f64 / period.as_secs_f64()))
        .collect();
    for effect in plan.effects() {
        match effect {
            Effect::UpdateRate(hertz) => {
                let present = model.traffic.cycle().map_or(1.0, |cycle| cycle.as_secs_f64());
                flows.iter_mut().for_each(|(_, flow)| *flow *= hertz * present);
            }
            Effect::Rate(name, every) => {
                // One that has never come is taken for a sentence, or for a list of the satellites in view.
                let lists_sky = ["GSV", "NAV-SAT", "NAV-SIG", "NAV-SVINFO", "MID4"].contains(&name.as_str());
                let guess = match name.as_str() {
                    _ if lists_sky => 17 * model.sky().satellites().len().max(12),
                    // The spectra of two bands.
                    "MON-SPAN" => 556,
                    _ => 70,
                };
                let bytes = model.traffic.kind(name).map_or(guess, |kind| kind.bytes());
                flows.retain(|(other, _)| other != name);
                flows.extend((*every > 0).then(|| (name.clone(), bytes as f64 / interval / f64::from(*every))));
            }
            Effect::Msm(msm) if !msm.kinds().any(|kind| flows.iter().any(|(name, _)| *name == kind)) => {
                let bytes = msm.bytes(USUAL_SYSTEMS, model.sky().tracked().max(12));
                flows.push((String::new(), bytes as f64 / interval));
            }
            _ => {}
        }
    }
    flows
}

/// The line that the receiver will be on, now or from its next power-up.
pub fn line_after(plan: &Plan, present: Option<Line>) -> Option<Line> {
    match plan.later_speed {
        Some(LaterSpeed::Stored(baud)) => Some(Line { baud, ..present.unwrap_or(Line::at(baud)) }),
        _ => plan.new_line(),
    }
}

/// Nothing if the line can carry the plan, or if nothing is known.
pub fn overload(plan: &Plan, model: &Model, family: &Family) -> Option<Overload> {
    let present = model.load().filter(|_| model.link.speed_matters != Some(false))?;
    let line = line_after(plan, model.link.line).or(model.link.line)?;
    let mut flows = plan.new_flow.map_or_else(|| predict(plan, model), |flow| vec![(String::new(), flow)]);
    let total: f64 = flows.iter().map(|(_, flow)| flow).sum();
    let load = |bytes: f64, line: Line| bytes / line.bytes_per_second();
    // The other protocol's messages have not been measured.
    let changes_protocol = plan.new_protocol().is_some_and(|protocol| model.last_spoken(protocol).is_none());
    if load(total, line) <= FULL.max(present * 1.01) || changes_protocol && plan.new_flow.is_none() {
        return None;
    }
    let mut remedies = Vec::new();
    let fitting_baud = family.speeds.iter().copied().find(|&baud| load(total, Line { baud, ..line }) <= COMFORTABLE);
    if let Some(baud) = fitting_baud {
        remedies.push(format!("`baud {baud}` ({:.0}%)", 100.0 * load(total, Line { baud, ..line })));
    }
    let can_drop = |name: &str| {
        let offered =
            family.command("rate").is_some_and(|rate| rate.args[0].words.iter().any(|(word, _)| *word == name));
        let is_wanted = plan.effects().any(|effect| matches!(effect, Effect::Rate(wanted, 1..) if wanted == name));
        offered && !is_wanted && !["GGA", "RMC", "NAV-PVT", "NAV-SOL", "MID2"].contains(&name)
    };
    flows.arrange_by(|a, b| b.1.total_cmp(&a.1));
    let (mut left, mut dropped) = (total, Vec::new());
    for (name, flow) in flows.iter().filter(|(name, _)| can_drop(name)) {
        if load(left, line) > COMFORTABLE {
            left -= flow;
            dropped.push(format!("`rate {name} off`"));
        }
    }
    if load(left, line) <= FULL {
        remedies.push(format!("{} ({:.0}%)", words::list(dropped, "and"), 100.0 * load(left, line)));
    }
    let remedy = if remedies.is_empty() {
        "no speed carries that".into()
    } else {
        format!("it would fit with {}", remedies.join(", or with "))
    };
    let why = format!(
        "would overload the line: {total:.0} B/s is {:.0}% of {} baud; {remedy}",
        100.0 * load(total, line),
        line.baud
    );
    Some(Overload { why, fitting_baud })
}
