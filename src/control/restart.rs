//! Seeing a restart, and timing the first fix after it.

use std::time::Duration;

use super::exchange::Talk;
use super::follow;
use super::verify::{Before, Proof, Seen};
use crate::line::Line;
use crate::model::Model;
use crate::model::traffic::Moment;
use crate::protocol::plan::{Failure, Start};
use crate::words::span;

const LONGEST_BOOT: Duration = Duration::from_secs(12);

/// What shows that the receiver has restarted, and when it showed. A lost fix or a pause counts only where the
/// receiver does not do that by itself, and a cold start cannot come back with a fix.
fn evidence(model: &Model, start: Start, before: &Before) -> Option<(&'static str, Duration)> {
    let after = |at: Option<Duration>| at.filter(|at| *at > before.at);
    let (latest, without_fix) = (after(model.readings.arrival), after(model.readings.last_without_fix));
    let is_plausible = |resumed: &Duration| start != Start::Cold || without_fix >= Some(*resumed);
    // A pause that begins some fixes after the command is not its doing.
    let is_prompt = |paused: &Moment| paused.arrival < before.at + before.cycle + Duration::from_secs(1);
    let pause =
        model.traffic.pauses(before.cycle).find(|(paused, resumed)| resumed.arrival > before.at && is_prompt(paused));
    let pause = pause.map(|(_, resumed)| resumed.arrival).filter(is_plausible);
    let first_word =
        model.traffic.epochs.iter().find_map(|epoch| after(Some(epoch.arrival))).filter(|_| !before.running);
    [
        ("it announced its start", after(model.receiver.booted_at)),
        ("it lost the time", latest.filter(|_| before.had_time && model.readings.epoch.time.is_none())),
        (
            "it dropped its satellites",
            latest.filter(|_| before.tracked >= 3 && model.sky().tracked() * 3 <= before.tracked),
        ),
        ("it dropped its fix", without_fix.filter(|_| before.had_fix && (!before.drops_fix || pause.is_some()))),
        ("its output paused", pause.filter(|_| !before.pauses)),
        ("it began to talk", first_word.filter(is_plausible)),
    ]
    .into_iter()
    .find_map(|(what, at)| Some((what, at?)))
}

pub fn see(talk: &mut Talk, start: Start, before: &Before) -> Proof {
    let factory_baud = before.factory_baud;
    talk.stage("waiting for the restart");
    talk.session.steered = true;
    let sent_at = talk.sent_at;
    let unchanged_after = sent_at + Duration::from_secs(4).max(before.cycle * 3);
    let seen = talk.until(LONGEST_BOOT + before.cycle * 3, |model, now| match evidence(model, start, before) {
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
        Err(false) if !before.running && talk.look(|model| model.tally.last_byte) < Some(sent_at) => {
            return Err(Failure::Unanswered("the receiver was silent, as in standby, and stayed so".into()));
        }
        Err(false) if before.drops_fix || before.pauses => {
            return Err(Failure::Unanswered("no restart stood out from the receiver's own dropouts".into()));
        }
        Err(false) if before.running && !before.had_fix => {
            return Err(Failure::Unanswered("no restart showed, though without a fix one is easy to miss".into()));
        }
        Err(false) => return Err(Failure::Unanswered("the receiver went on without a restart".into())),
        Err(true) => match follow::search(talk, &Vec::from_iter(factory_baud.map(Line::at)), before)? {
            Some(line) => {
                (format!("it is now at {line}"), talk.look(|model| model.tally.last_sound).unwrap_or(sent_at))
            }
            None => return Err(Failure::Unanswered("the receiver has not come back".into())),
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
