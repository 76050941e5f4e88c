//! The verdict and its evidence as a sentence. It is made last, and nothing depends on its words.
//!
//! A `Story` picks the findings that bear on its verdict, and joins their `phrases`. Unless the receiver did or
//! refused what was asked, `advice` follows.

mod advice;
mod phrases;

use std::time::Duration;

use phrases::{missing, observation, remark, signs};

use super::evidence::{Evidence, Finding, Sign, Signs};
use super::habits::Habits;
use super::judge::{Verdict, Weight, weigh};
use super::remark::Remark;
use crate::model::Model;
use crate::protocol::Family;
use crate::protocol::plan::{Effect, Plan, Reply};
use crate::words::Arrange;
use crate::words::{printable, span};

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
    sorted.arrange();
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

impl Story<'_> {
    pub fn detail(&self) -> String {
        let remarks = self.remarks.iter().map(|it| remark(it, self.model.audience));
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
                let answers = if self.has_answered() && !self.has_gone_astray() { ", though it answers" } else { "" };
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
            || self.plan.effects().any(|effect| {
                matches!(effect, Effect::Rate(..) | Effect::UpdateRate(_) | Effect::Base(_) | Effect::Msm(_))
            });
        (is_setting && !self.plan.is_saved).then(|| self.family.persistence.into())
    }
}
