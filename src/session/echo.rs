//! Telling our own bytes from the receiver's. Two-wire RS-485, crosstalk and some receivers send back what we write.

use std::collections::VecDeque;
use std::time::Duration;

use crate::frame::{Frame, Packet, Protocol};

/// An echo may queue behind the receiver's output, and a slow network's.
const LONGEST_WAY: Duration = Duration::from_secs(20);
const MAX_WRITES: usize = 64;

#[derive(Debug)]
struct Write {
    raw: Vec<u8>,
    at: Duration,
}

#[derive(Debug, Default)]
pub struct Echoes {
    /// Each explains one copy of itself. A second copy is the receiver's.
    unreturned: VecDeque<Write>,
    pub last_seen: Option<Duration>,
}

impl Echoes {
    pub fn expect(&mut self, packet: &Packet, now: Duration) {
        if self.unreturned.len() == MAX_WRITES {
            self.unreturned.pop_front();
        }
        self.unreturned.push_back(Write { raw: packet.raw.clone(), at: now });
    }

    /// The last write is known not to come back, so a copy of it is the receiver's answer.
    pub fn withdraw_last(&mut self) {
        self.unreturned.pop_back();
    }

    /// Whether the frame is one that we wrote, or the start of one.
    pub fn takes(&mut self, frame: &Frame, now: Duration) -> bool {
        self.unreturned.retain(|write| now < write.at + LONGEST_WAY);
        // A command in plain words comes back as a line of junk.
        let is_line = |write: &Write| frame.protocol == Protocol::Junk && write.raw == frame.raw.trim_ascii_end();
        let is_it = |write: &Write| frame.valid && write.raw.starts_with(frame.raw) || is_line(write);
        let place = self.unreturned.iter().position(is_it);
        if let Some(place) = place {
            self.unreturned.remove(place);
            self.last_seen = Some(now);
        }
        place.is_some()
    }
}
