//! Why a rover has no fixed solution. Float or less is a fault only where RTK is asked for: by corrections that we
//! pass on, or by the user's word. Otherwise the same reasons are notes.

use std::time::Duration;

use super::Severity::Warning;
use super::{Fault, Finding};
use crate::gnss::Quality;
use crate::model::Model;
use crate::model::past::history::Grade;
use crate::model::rtk::{Feed, FeedState, STALE};
use crate::protocol::report::Fate;
use crate::words::span;

/// Bases send their position every 10 to 30 s.
const POSITION_DUE: Duration = Duration::from_secs(45);
/// Time for each system's observations to have come.
const SETTLED: Duration = Duration::from_secs(10);
/// In metres. Beyond it, the ionosphere differs too much for most receivers to fix.
const DISTANT: f64 = 40_000.0;
const LEAST_IN_COMMON: usize = 6;

fn has_lasted(since: Option<Duration>, time: Duration, now: Duration) -> bool {
    since.is_some_and(|since| now.saturating_sub(since) >= time)
}

/// Those that are faults whatever the fix is.
fn of_feed(feed: &Feed, now: Duration) -> Option<Finding> {
    let none = |problem: String, advice: &str| Some(Fault::NoCorrections.found(Warning, problem, advice));
    let is_recent = |at: Option<Duration>| at.is_some() && !has_lasted(at, STALE, now);
    match &feed.state {
        FeedState::Refused(why) => none(format!("No corrections: {why}"), "give them anew once that is mended"),
        FeedState::Down(why) => none(format!("No corrections: {why}"), "trying again"),
        FeedState::Connecting => None,
        FeedState::Flowing if is_recent(feed.dropped_at) => Some(Fault::CorrectionsDropped.found(
            Warning,
            format!("The line cannot carry the corrections ({} dropped)", feed.dropped),
            "raise its speed, or take a mount with MSM4",
        )),
        FeedState::Flowing => {
            let since = feed.stream.last_observation.or(feed.stream.first_at).filter(|at| !is_recent(Some(*at)))?;
            let problem = format!("Stale corrections: no observations for {}", span(now.saturating_sub(since)));
            Some(Fault::StaleCorrections.found(Warning, problem, "check the base, and its view of the sky"))
        }
    }
}

/// From what the receiver itself says.
fn of_age(model: &Model, now: Duration) -> Option<Finding> {
    const TOO_OLD: Duration = STALE.saturating_mul(2);
    let told = Some(model.readings.epoch.solution).filter(|_| model.rtk.has_been_rtk).unwrap_or_default();
    let if_stale = |age: Duration| (age > TOO_OLD).then(|| span(age));
    let age = match (told.correction_age.and_then(|age| Duration::try_from_secs_f64(age).ok()), told.correction_range) {
        (Some(age), _) => if_stale(age),
        (None, Some(range)) => (u64::from(range.least) >= TOO_OLD.as_secs()).then(|| range.to_string()),
        (None, None) => if_stale(now.saturating_sub(model.rtk.last_correction()?)),
    };
    let problem = format!("Stale corrections: {} old", age?);
    Some(Fault::StaleCorrections.found(Warning, problem, "check the base, and the link to it"))
}

fn of_base(model: &Model, now: Duration) -> Option<Finding> {
    let rtk = &model.rtk;
    let stream = rtk.feed.as_ref().map(|feed| &feed.stream);
    let has_taken = |numbers: [u16; 2]| rtk.uptake.iter().any(|it| numbers.contains(&it.last.value.number));
    let lacks_position = match stream {
        Some(stream) => stream.position.is_none() && has_lasted(stream.first_at, POSITION_DUE, now),
        None => !rtk.uptake.is_empty() && !has_taken([1005, 1006]) && has_lasted(rtk.unfixed_since, POSITION_DUE, now),
    };
    if lacks_position && Grade::of(&model.readings.epoch) < Grade::Float {
        let advice = "its survey may still be running; or turn 1005 on there";
        return Some(Fault::NoBasePosition.found(Warning, "The base sends no position (1005 or 1006)", advice));
    }
    if let Some(metres) = rtk.base_distance(&model.readings.epoch, now).filter(|metres| *metres > DISTANT) {
        let problem = format!("The base is {:.0} km away", metres / 1000.0);
        return Some(Fault::DistantBase.found(Warning, problem, "take a nearer one, within 20 km or so"));
    }
    let common = rtk.in_common(model.sky()).filter(|_| has_lasted(stream.and_then(|it| it.first_at), SETTLED, now))?;
    (common.satellites < LEAST_IN_COMMON).then(|| {
        let problem = format!("Too few satellites in common with the base ({})", common.satellites);
        Fault::FewInCommon.found(Warning, problem, "give both more sky, and the same systems")
    })
}

fn is_below(required: Quality, model: &Model) -> bool {
    let epoch = &model.readings.epoch;
    let least = match required {
        Quality::RtkFixed => Grade::Fixed,
        Quality::RtkFloat => Grade::Float,
        Quality::Dgnss => Grade::Corrected,
        _ => Grade::Plain,
    };
    // An epoch that is still arriving may not have told its quality yet.
    Grade::of(epoch).max(Grade::of(&model.readings.last_whole)) < least
}

/// The likeliest reason, where a fix is less than RTK fixed.
pub fn why_not_fixed(model: &Model, now: Duration) -> Option<Finding> {
    let rtk = &model.rtk;
    let is_rover = rtk.feed.is_some() || rtk.required.is_some() || rtk.has_been_rtk || !rtk.uptake.is_empty();
    if !is_rover || !model.readings.has_fix() || !is_below(Quality::RtkFixed, model) {
        return None;
    }
    let solution = &model.readings.epoch.solution;
    let has_none = rtk.feed.is_none() && rtk.last_correction().is_none() && is_below(Quality::RtkFloat, model);
    let is_unused = !rtk.uptake.is_empty() && rtk.uptake.iter().all(|it| it.last.value.fate == Fate::Unused);
    let none = || match () {
        _ if has_none && solution.correction_age.is_none() && solution.correction_range.is_none() => {
            Some(Fault::NoCorrections.found(Warning, "No corrections reach the receiver", "feed it a base's RTCM3"))
        }
        _ if is_unused && has_lasted(rtk.unfixed_since, POSITION_DUE, now) => {
            let advice = "see that the base sends MSM of systems that it tracks";
            Some(Fault::NoCorrections.found(Warning, "The receiver uses none of its corrections", advice))
        }
        _ => None,
    };
    rtk.feed
        .as_ref()
        .and_then(|feed| of_feed(feed, now))
        .or_else(|| of_age(model, now))
        .or_else(|| of_base(model, now))
        .or_else(none)
}

#[derive(Default)]
pub struct Verdict {
    pub findings: Vec<Finding>,
    pub note: Option<String>,
}

pub fn judge(model: &Model, now: Duration) -> Verdict {
    let rtk = &model.rtk;
    let required = rtk.required.filter(|required| model.readings.has_fix() && is_below(*required, model));
    let reason = why_not_fixed(model, now).or_else(|| of_feed(rtk.feed.as_ref()?, now));
    if required.is_none() && rtk.feed.is_none() {
        return Verdict { note: reason.map(|it| format!("not RTK fixed. {}", it.problem)), ..Verdict::default() };
    }
    let shortfall = required.map(|required| {
        let quality = model.readings.epoch.solution.quality.unwrap_or(Quality::Gnss);
        let problem = format!("The fix is {}, and {} is required", quality.name(), required.name());
        let because = reason.as_ref().map(|it| it.problem.clone());
        Fault::BelowRequired.found(Warning, problem, because.unwrap_or("give it time, and an open sky".into()))
    });
    Verdict { findings: shortfall.into_iter().chain(reason).collect(), note: None }
}
