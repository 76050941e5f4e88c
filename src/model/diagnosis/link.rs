//! Faults between the receiver and us.

use std::time::Duration;

use super::Severity::{Critical, Warning};
use super::advice::has_command;
use super::{Fault, Finding};
use crate::model::past::incidents::Cause;
use crate::model::{Connection, Failed, Gap, LinkKind, Model};
use crate::protocol::remedy::Remedy;
use crate::words::span;

/// The slowest receivers send every 10 s, and an adapter may be late.
pub const DEAD_AFTER: Duration = Duration::from_millis(10_100);
/// The same with a margin, where something has come and `check` does not wait for it.
const OVERDUE_AFTER: Duration = Duration::from_secs(11);
/// Less than this may be the end of a burst that began before we listened.
const LASTING: Duration = Duration::from_secs(2);

/// Nothing sound is coming.
pub enum Lack {
    Fault(Finding),
    /// A healthy receiver could explain it.
    SoFar(String),
}

pub fn foreign(name: &str) -> Finding {
    Fault::UnknownProtocol.found(Critical, format!("Unknown binary protocol, likely {name}"), "switch it to NMEA")
}

/// A replay knows the cause from what came afterwards.
fn in_gap(model: &Model, gap: Gap) -> Lack {
    let problem = format!("No data for {}", span(gap.lasted));
    Lack::Fault(match gap.cause {
        _ if !gap.was_watched => return Lack::SoFar("No data: nothing was recorded at this time".into()),
        None | Some(Cause::Fault(Fault::Silence)) => silence(model, gap.lasted),
        Some(cause @ Cause::Fault(fault)) => fault.found(Critical, problem, cause.in_words()),
        Some(cause @ Cause::Restart) => Fault::Silence.found(Critical, problem, cause.in_words()),
    })
}

pub fn no_data(model: &Model, now: Duration) -> Option<Lack> {
    let (link, tally) = (&model.link, &model.tally);
    if let Some(gap) = link.replay.and_then(|replay| replay.gap) {
        return Some(in_gap(model, gap));
    }
    let quiet = match &link.connection {
        Connection::Lost(cause) => {
            let problem = format!("Disconnected: {cause}");
            return Some(Lack::Fault(Fault::Disconnected.found(Critical, problem, "waiting for it to return")));
        }
        Connection::Ended if tally.total.good == 0 => {
            let is_empty = tally.total.junk + tally.total.bad == 0;
            return Some(Lack::Fault(if is_empty { silence(model, now) } else { garbage(model, now, now) }));
        }
        Connection::Opening | Connection::Ended => return None,
        _ => model.silence(now)?,
    };
    let last_byte = tally.last_byte.filter(|at| *at >= link.since);
    let without_bytes = now.saturating_sub(last_byte.unwrap_or(link.since));
    let has_noise = last_byte > tally.last_sound && without_bytes < OVERDUE_AFTER;
    let is_garbled = has_noise && tally.damage_lasts(now) >= LASTING && without_bytes + LASTING / 2 < quiet;
    let is_overdue = match (model.traffic.rhythm(), last_byte) {
        (Some(_), _) => true,
        (None, Some(_)) => without_bytes >= OVERDUE_AFTER,
        (None, None) => without_bytes >= DEAD_AFTER,
    };
    let is_hunting = matches!(link.connection, Connection::Hunting(_));
    let may_yet_be_found =
        |finding: &Finding| finding.fault == Fault::WrongSpeed && link.connection == Connection::Hunting(Failed::Few);
    Some(match is_garbled.then(|| garbage(model, quiet, now)).filter(|finding| !may_yet_be_found(finding)) {
        Some(finding) => Lack::Fault(finding),
        None if is_hunting && has_noise => Lack::SoFar("Only noise so far: trying other speeds".into()),
        None if is_overdue => Lack::Fault(silence(model, quiet)),
        None => Lack::SoFar(format!("Silence for {} s so far: a slow receiver may take 10", without_bytes.as_secs())),
    })
}

fn silence(model: &Model, quiet: Duration) -> Finding {
    let link = &model.link;
    let advice = match link.kind {
        _ if model.receiver.asleep => "it said that it sleeps between fixes",
        LinkKind::Gpsd => link.trouble.as_deref().unwrap_or("see that gpsd has a receiver"),
        LinkKind::Ntrip => "its base may be off, or the mount sends only to a rover that tells its position",
        LinkKind::Udp => "see that the sender has this address and port; for broadcasts, listen on 0.0.0.0",
        _ if model.receiver.family().is_some_and(|family| family.starts_mute) => {
            "it sends nothing until told to: try `rate GGA 1`, or check power and cable"
        }
        _ if model.tally.total.good > 0 && has_command(model, "wake") => "check power and cable, or try `wake`",
        _ if model.tally.total.good > 0 => "check power and cable",
        _ => "check power, the wiring of TX, and that this is the port",
    };
    Fault::Silence.found(Critical, format!("Silence: no data for {}", span(quiet)), advice)
}

/// Bytes come, but for so long no sound frame has.
fn garbage(model: &Model, quiet: Duration, now: Duration) -> Finding {
    let (link, counts) = (&model.link, model.tally.recent(now));
    let announced = model.receiver.foreign.filter(|it| now.saturating_sub(it.at) < quiet).map(|it| it.name);
    if let Some(name) = counts.foreign_protocol().or(announced) {
        return foreign(name);
    }
    if counts.bad >= 3 && counts.bad * 40 > counts.junk {
        return Fault::ChecksumErrors.found(
            Critical,
            "Every frame fails its checksum",
            Remedy::CheckFraming.worded(model.audience),
        );
    }
    if counts.binary_junk * 25 < counts.junk {
        let advice = "is this a modem or a console port?";
        return Fault::UnknownProtocol.found(Critical, "Text arrives, but no NMEA", advice);
    }
    match (&link.connection, link.line) {
        (Connection::Hunting(Failed::Few | Failed::Common), Some(line)) => Fault::WrongSpeed.found(
            Critical,
            "Only noise: wrong speed, or a binary protocol",
            format!("trying {} baud", line.baud),
        ),
        (Connection::Open, Some(line)) if link.kind.has_speed() => Fault::WrongSpeed.found(
            Critical,
            format!("Only noise at {} baud: wrong speed, or a binary protocol", line.baud),
            if link.pinned { Remedy::FreeSpeed.worded(model.audience) } else { "trying others".into() },
        ),
        _ => Fault::UnknownProtocol.found(
            Critical,
            "Unknown binary protocol, or a wrong speed or parity",
            "check the receiver's settings",
        ),
    }
}

pub fn checksums(model: &Model, now: Duration) -> Option<Finding> {
    let counts = model.tally.recent(now);
    let share = counts.bad * 100 / (counts.good + counts.bad).max(1);
    let is_the_lines = !matches!(model.link.connection, Connection::Hunting(_));
    (counts.bad >= 3 && share >= 3 && is_the_lines).then(|| {
        let advice = "check the cable, and for a second reader";
        Fault::ChecksumErrors.found(Warning, format!("{share}% of frames fail their checksum"), advice)
    })
}

pub fn overload(model: &Model, now: Duration) -> Option<Finding> {
    // A receiver that drops whole fixes has no steady rates to work its load out from.
    let line = model.link.line.filter(|_| model.traffic.may_skip_fixes());
    let carried = line.map_or(0.0, |line| model.tally.bytes_per_second(now) / line.bytes_per_second());
    let problem = match model.load().map(|load| load.max(carried.min(1.0))).filter(|load| *load >= 0.95) {
        Some(load) => format!("Line overloaded ({:.0}%)", load * 100.0),
        None => {
            model.receiver.overflowed_at.filter(|at| now.saturating_sub(*at) < Duration::from_secs(10))?;
            "Line overloaded: the receiver drops output".into()
        }
    };
    let can_follow = model.link.kind.has_speed() || !model.link.kind.reaches_receiver();
    let faster = if has_command(model, "baud") && can_follow { "the speed with `baud`" } else { "its baud rate" };
    let fewer = if has_command(model, "rate") { " with `rate`" } else { "" };
    Some(Fault::Overload.found(Warning, problem, format!("raise {faster}, or drop sentences{fewer}")))
}
