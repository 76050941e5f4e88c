//! Seeing a restart, and timing the first fix after it.

use std::time::Duration;

use super::exchange::Talk;
use super::follow;
use super::verify::{Before, Proof, Seen};
use crate::line::Line;
use crate::model::Model;
use crate::protocol::plan::Failure;
use crate::words::span;

const LONGEST_BOOT: Duration = Duration::from_secs(12);

/// What shows that the receiver has restarted, and when it showed.
fn evidence(model: &Model, before: &Before) -> Option<(&'static str, Duration)> {
    let after = |at: Option<Duration>| at.filter(|at| *at > before.at);
    let epochs = &model.traffic.epochs;
    // Both the arrivals and the timestamps must show the gap: either alone could be a hiccup.
    let long = before.cycle + (before.cycle * 3 / 4).max(Duration::from_millis(400));
    let gap = epochs.iter().zip(epochs.iter().skip(1)).find(|(earlier, later)| {
        later.arrival > before.at
            && later.arrival.saturating_sub(earlier.arrival) >= long
            && later.since(earlier) >= long
    });
    let latest = after(model.readings.arrival);
    [
        ("it announced its start", after(model.receiver.booted_at)),
        ("it dropped its fix", after(model.readings.last_without_fix).filter(|_| before.had_fix)),
        ("its output paused", gap.map(|(_, later)| later.arrival)),
        ("it lost the time", latest.filter(|_| before.had_time && model.readings.epoch.time.is_none())),
        (
            "it dropped its satellites",
            latest.filter(|_| before.tracked >= 3 && model.sky().tracked() * 3 <= before.tracked),
        ),
        ("it began to talk", after(epochs.back().map(|epoch| epoch.arrival)).filter(|_| !before.running)),
    ]
    .into_iter()
    .find_map(|(what, at)| Some((what, at?)))
}

/// `factory_baud` is where a receiver that has lost its settings is looked for first.
pub fn see(talk: &mut Talk, factory_baud: Option<u32>, before: &Before) -> Proof {
    talk.stage("waiting for the restart");
    talk.session.steered = true;
    let sent_at = talk.sent_at;
    let unchanged_after = sent_at + Duration::from_secs(4).max(before.cycle * 3);
    let seen = talk.until(LONGEST_BOOT + before.cycle * 3, |model, now| match evidence(model, before) {
        Some(evidence) => Some(Ok(evidence)),
        None if model.tally.last_sound > Some(unchanged_after) => Some(Err(false)),
        None if !before.running && model.tally.last_byte < Some(sent_at) && now > unchanged_after => Some(Err(false)),
        None => follow::is_noisy(model, sent_at, now).then_some(Err(true)),
    })?;
    let (what, at) = match seen.unwrap_or(Err(true)) {
        Ok((what, at)) => {
            // Some say goodbye at the old speed, and come back at another.
            let moved =
                if factory_baud.is_some() { follow::settle_after_reset(talk, factory_baud, before)? } else { None };
            (moved.map_or(what.into(), |line| format!("{what}, and is now at {line}")), at)
        }
        Err(false) if before.running && !before.had_fix => {
            return Err(Failure::NoEffect("no restart showed, though without a fix one is easy to miss".into()));
        }
        Err(false) => return Err(Failure::NoEffect("the receiver went on without a restart".into())),
        Err(true) => match follow::search(talk, &Vec::from_iter(factory_baud.map(Line::at)), before)? {
            Some(line) => {
                (format!("it is now at {line}"), talk.look(|model| model.tally.last_sound).unwrap_or(sent_at))
            }
            None => return Err(Failure::NoEffect("the receiver has not come back".into())),
        },
    };
    talk.session.update(|state| state.model.note_restart(sent_at, at));
    Ok(Seen::Yes(format!("restarted: {what}")))
}

pub fn first_fix(talk: &mut Talk, within: Duration) -> Result<Option<Duration>, Failure> {
    talk.until(within, |model, _| model.time_to_first_fix)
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
