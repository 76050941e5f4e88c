//! Putting corrections on the receiver's line: frame by frame, at the line's pace, and giving way to commands.
//!
//! The port is never given more than it is about to send, so a command waits for one frame at most. Corrections are not
//! in the log of frames, and their echoes are kept apart, so no proof sees them.

use std::collections::VecDeque;
use std::time::Duration;

use crate::frame::Packet;
use crate::model::Connection;
use crate::session::Session;
use crate::session::echo::Echoes;

/// A base sends an epoch's frames at once, and the line takes its time. What has to wait longer is dropped.
const LONGEST_WAIT: Duration = Duration::from_millis(1500);
/// The next frame is written so long before the last has left.
const LEAD: Duration = Duration::from_millis(20);
const TRY_AGAIN: Duration = Duration::from_millis(50);
/// What a command does to the receiver, such as putting it to sleep, has happened within this.
const TAKES_EFFECT: Duration = Duration::from_millis(500);
const MOST_WAITING: usize = 512;

struct Waiting {
    packet: Packet,
    until: Duration,
}

#[derive(Default)]
pub struct Outlet {
    waiting: VecDeque<Waiting>,
    pub echoes: Echoes,
    /// When the last frame will have left the port.
    drained_at: Duration,
    /// A command passes no corrections until the receiver is heard after this.
    disturbed_until: Duration,
    /// What has waited since before then is late because it was held, and not for want of room.
    held_at: Option<Duration>,
}

impl Outlet {
    /// Says whether there was room.
    pub fn add(&mut self, packet: Packet, now: Duration) -> bool {
        // The station's own messages are short and rare, and without them all others are useless.
        let is_vital = matches!(packet.frame().number(), Some(1005..=1008 | 1033 | 1230));
        let has_room = self.waiting.len() < MOST_WAITING;
        if has_room {
            self.waiting.push_back(Waiting { packet, until: now + LONGEST_WAIT * if is_vital { 2 } else { 1 } });
        }
        has_room
    }

    pub fn clear(&mut self) {
        self.waiting.clear();
    }

    /// A command's bytes leave at that time, or the line's speed is changed.
    pub fn disturb(&mut self, at: Duration) {
        self.disturbed_until = self.disturbed_until.max(at + TAKES_EFFECT);
    }

    /// Gives the number of those for which the line had no room.
    fn drop_late(&mut self, now: Duration) -> u64 {
        let before = self.waiting.len();
        self.waiting.retain(|frame| now < frame.until);
        let was_held = self.held_at.is_some_and(|at| now < at + LONGEST_WAIT * 2);
        if was_held { 0 } else { (before - self.waiting.len()) as u64 }
    }
}

impl Session {
    /// Stops the corrections for a command's write, and gives the time until the last of them has left.
    pub fn make_way(&mut self) -> Duration {
        let (now, outlet) = (self.now(), &mut self.corrections.outlet);
        outlet.disturb(outlet.drained_at.max(now));
        outlet.drained_at.saturating_sub(now)
    }

    fn holds_corrections(&self) -> bool {
        let state = self.state();
        let (model, desk) = (&state.model, &state.desk);
        let is_in_job = desk.current.as_ref().is_some_and(|current| current.progress.is_some());
        let is_unsettled = model.tally.last_sound < Some(self.corrections.outlet.disturbed_until);
        model.link.connection != Connection::Open
            || model.link.read_only
            || desk.committed
            || (self.speed.is_steered && (is_in_job || is_unsettled))
    }

    /// Gives the number of frames that were dropped, and the time until it has more to do.
    pub(super) fn write_corrections(&mut self) -> (u64, Option<Duration>) {
        if self.corrections.outlet.waiting.is_empty() {
            return (0, None);
        }
        let (now, is_held) = (self.now(), self.holds_corrections());
        let line = {
            let link = &self.state().model.link;
            link.line.filter(|_| !link.native_usb && link.speed_matters != Some(false))
        };
        let outlet = &mut self.corrections.outlet;
        outlet.held_at = if is_held { Some(now) } else { outlet.held_at };
        let dropped = outlet.drop_late(now);
        let Some(port) = self.port.as_mut().filter(|_| !is_held) else { return (dropped, Some(LONGEST_WAIT)) };
        while let Some(Waiting { packet, .. }) = outlet.waiting.front() {
            if line.is_some() && self.drained_at > now + LEAD {
                return (dropped, Some(self.drained_at - now - LEAD));
            }
            // A link that has broken is for the next read to find.
            if port.offer(&packet.raw, now) != Ok(true) {
                return (dropped, Some(TRY_AGAIN));
            }
            if let Some(line) = line {
                let takes = Duration::from_secs_f64(packet.raw.len() as f64 / line.bytes_per_second());
                self.drained_at = self.drained_at.max(now) + takes;
                outlet.drained_at = self.drained_at;
            }
            outlet.echoes.expect(packet, now);
            outlet.waiting.pop_front();
        }
        (dropped, None)
    }
}
