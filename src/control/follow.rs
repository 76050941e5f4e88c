//! Keeping the link through a change of speed: the new settings, then the old, then every speed.

use std::time::Duration;

use super::exchange::Talk;
use super::verify::{Before, Proof, Seen};
use crate::frame::Packet;
use crate::line::Line;
use crate::model::{Connection, Model};
use crate::protocol::plan::{Exchange, Expect, Failure};

/// For the receiver to take in the command before our side changes; and for an adapter to empty its own buffer after.
/// A PL2303 needs more than 100 ms.
const SETTLE: Duration = Duration::from_millis(200);
const ONE_ROUND: Duration = Duration::from_secs(20);

/// Bytes have kept coming for over a second since `since` without one sound frame.
pub fn is_noisy(model: &Model, since: Duration, now: Duration) -> bool {
    let sound = model.tally.last_sound.unwrap_or_default().max(since);
    model.tally.last_byte > Some(sound + Duration::from_millis(1200))
        && now > sound + Duration::from_secs(2)
        && model.link.kind.has_speed()
}

fn hears(talk: &mut Talk, before: &Before) -> Result<bool, Failure> {
    let since = talk.now();
    let within = before.cycle * 2 + Duration::from_secs(1);
    Ok(talk.until(within, |model, _| (model.tally.last_sound > Some(since)).then_some(()))?.is_some())
}

fn move_to(talk: &mut Talk, line: Line) -> Result<(), Failure> {
    talk.stage(format!("listening at {line}"));
    talk.session.set_line(line).map_err(Failure::Error)?;
    talk.pause(SETTLE)
}

/// Finds a receiver that is not where it was: at one of `likely`, or at any speed. Failing that, goes back.
pub fn search(talk: &mut Talk, likely: &[Line], before: &Before) -> Result<Option<Line>, Failure> {
    let Some(home) = talk.session.home_line() else { return Ok(None) };
    for line in likely {
        if move_to(talk, *line).is_ok() && hears(talk, before)? {
            return Ok(Some(*line));
        }
    }
    talk.stage("searching all speeds");
    // With the port gone, the session looks for the speed itself when it returns.
    if talk.session.set_line(home).is_err() {
        return Ok(None);
    }
    talk.session.start_hunt();
    let found = talk.until(ONE_ROUND, |model, _| match model.link.connection {
        Connection::Hunting { rounds: 0 } => None,
        Connection::Open => Some(model.link.line),
        _ => Some(None),
    })?;
    if found.flatten().is_none() {
        move_to(talk, likely.last().copied().unwrap_or(home))?;
    }
    Ok(found.flatten())
}

pub fn follow(talk: &mut Talk, new: Line, probe: Option<&(Packet, Expect)>, before: &Before) -> Proof {
    let Some(old) = talk.session.home_line().filter(|old| *old != new) else {
        return Ok(Seen::Moot(format!("the line stays at {new}")));
    };
    talk.session.steered = true;
    talk.pause(talk.session.drained_at.saturating_sub(talk.now()) + SETTLE)?;
    let switched_at = talk.now();
    move_to(talk, new)?;
    let is_there = match probe {
        Some((poll, expect)) => talk.send(poll).and_then(|()| talk.verdict(expect, talk.patience()))?.is_some(),
        None => hears(talk, before)?,
    };
    let is_mute = !before.running && talk.look(|model| model.tally.last_byte) < Some(switched_at);
    let found = match (is_there, is_mute) {
        (true, _) => Some(new),
        (false, true) => move_to(talk, old).map(|()| None)?,
        (false, false) => search(talk, &[old], before)?,
    };
    match found {
        Some(line) if line == new => Ok(Seen::Yes(format!("now at {new}"))),
        Some(line) if line == old => {
            Err(Failure::Unanswered(format!("the receiver stayed at {old}, and the link is back there")))
        }
        Some(line) => Err(Failure::Unanswered(format!(
            "the receiver was found at {line}, not at {new}; the link has followed it"
        ))),
        None => Err(Failure::Unanswered(format!(
            "the receiver was not found at {new} or elsewhere; the link is back at {old}"
        ))),
    }
}

/// After a factory reset: the new line, if the receiver has moved to one.
pub fn settle_after_reset(
    talk: &mut Talk,
    factory_baud: Option<u32>,
    before: &Before,
) -> Result<Option<Line>, Failure> {
    talk.session.steered = true;
    talk.pause(SETTLE + before.cycle)?;
    if hears(talk, before)? {
        return Ok(None);
    }
    let found = search(talk, &Vec::from_iter(factory_baud.map(Line::at)), before)?;
    found.map(Some).ok_or(Failure::Unanswered("the receiver has not come back".into()))
}

pub fn after_defaults(talk: &mut Talk, factory_baud: u32, before: &Before) -> Proof {
    Ok(match settle_after_reset(talk, Some(factory_baud), before)? {
        Some(line) => Seen::Yes(format!("it is now at {line}")),
        None => Seen::Moot("its speed has not changed".into()),
    })
}
