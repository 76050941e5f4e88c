//! Faults between the receiver and us.

use std::time::Duration;

use super::Severity::{Critical, Warning};
use super::{Fault, Finding};
use crate::model::{Connection, LinkKind, Model};
use crate::words::span;

pub fn no_data(model: &Model, now: Duration) -> Option<Finding> {
    let link = &model.link;
    let quiet = match &link.connection {
        Connection::Lost(cause) => {
            return Fault::Disconnected.found(Critical, format!("Disconnected: {cause}"), "waiting for it to return");
        }
        Connection::Ended if model.tally.total.good == 0 => now,
        Connection::Opening | Connection::Ended => return None,
        _ => model.silence(now)?,
    };
    let counts = model.tally.recent(now);
    let is_arriving =
        model.tally.last_byte.is_some_and(|at| now.saturating_sub(at) < quiet.min(Duration::from_secs(6)));
    if !is_arriving && link.connection != Connection::Ended || counts.junk + counts.bad == 0 {
        let advice = match link.kind {
            _ if model.receiver.asleep => "it said that it sleeps between fixes",
            LinkKind::Gpsd => link.trouble.as_deref().unwrap_or("see that gpsd has a receiver"),
            LinkKind::Udp => "see that the sender has this address and port; for broadcasts, listen on 0.0.0.0",
            _ if model.tally.total.good > 0 => "check power and cable, or try `wake`",
            _ => "check power, the wiring of TX, and that this is the port",
        };
        return Fault::Silence.found(Critical, format!("Silence: no data for {}", span(quiet)), advice);
    }
    let foreign = model.receiver.foreign.filter(|(_, at)| now.saturating_sub(*at) < quiet).map(|(name, _)| name);
    if let Some(name) = counts.foreign_protocol().or(foreign) {
        return Fault::UnknownProtocol.found(
            Critical,
            format!("Unknown binary protocol, likely {name}"),
            "switch it to NMEA",
        );
    }
    if counts.bad >= 3 && counts.bad * 40 > counts.junk {
        return Fault::ChecksumErrors.found(
            Critical,
            "Every frame fails its checksum",
            "check the cable, and --framing",
        );
    }
    if counts.binary_junk * 10 < counts.junk {
        return Fault::UnknownProtocol.found(
            Critical,
            "Text arrives, but no NMEA",
            "is this a modem or a console port?",
        );
    }
    match (&link.connection, link.line) {
        (Connection::Hunting { rounds: 0 }, Some(line)) => Fault::WrongSpeed.found(
            Critical,
            "Only noise: wrong speed, or a binary protocol",
            format!("trying {} baud", line.baud),
        ),
        (Connection::Open, Some(line)) if link.kind.has_speed() => Fault::WrongSpeed.found(
            Critical,
            format!("Only noise at {} baud: wrong speed, or a binary protocol", line.baud),
            if link.pinned { "leave out --baud" } else { "trying others" },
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
    if counts.bad < 3 || share < 3 {
        return None;
    }
    Fault::ChecksumErrors.found(
        Warning,
        format!("{share}% of frames fail their checksum"),
        "check the cable, and for a second reader",
    )
}

pub fn overload(model: &Model, now: Duration) -> Option<Finding> {
    let advice = "raise the speed with `baud`, or drop sentences with `rate`";
    // A receiver that drops whole fixes has no steady rates to work its load out from.
    let carried = model.link.line.map_or(0.0, |line| model.tally.bytes_per_second(now) / line.bytes_per_second());
    if let Some(load) = model.load().map(|load| load.max(carried.min(1.0))).filter(|load| *load >= 0.95) {
        return Fault::Overload.found(Warning, format!("Line overloaded ({:.0}%)", load * 100.0), advice);
    }
    model.receiver.overflowed_at.filter(|at| now.saturating_sub(*at) < Duration::from_secs(10))?;
    Fault::Overload.found(Warning, "Line overloaded: the receiver drops output", advice)
}
