//! The last frames, as they came and went.

use std::collections::VecDeque;
use std::time::Duration;

use crate::frame::{Frame, Protocol};
use crate::gnss::time::TimeOfDay;

const MAX_ENTRIES: usize = 2000;
const MAX_BYTES: usize = 500_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Direction {
    In,
    Out,
}

#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub struct Entry {
    pub direction: Direction,
    /// The receiver's, if it had one.
    pub time: Option<TimeOfDay>,
    pub uptime: Duration,
    protocol: Protocol,
    valid: bool,
    raw: Box<[u8]>,
}

impl Entry {
    pub fn frame(&self) -> Frame<'_> {
        Frame { protocol: self.protocol, valid: self.valid, raw: &self.raw }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Log {
    pub entries: VecDeque<Entry>,
    bytes: usize,
}

impl Log {
    pub fn keep_last(&mut self, count: usize) {
        let dropped = self.entries.drain(..self.entries.len().saturating_sub(count));
        self.bytes -= dropped.map(|entry| entry.raw.len()).sum::<usize>();
        self.entries.shrink_to_fit();
    }

    pub(super) fn push(&mut self, direction: Direction, frame: &Frame, time: Option<TimeOfDay>, uptime: Duration) {
        self.bytes += frame.raw.len();
        while self.entries.len() >= MAX_ENTRIES || self.bytes > MAX_BYTES {
            let Some(oldest) = self.entries.pop_front() else { break };
            self.bytes -= oldest.raw.len();
        }
        self.entries.push_back(Entry {
            direction,
            time,
            uptime,
            protocol: frame.protocol,
            valid: frame.valid,
            raw: frame.raw.into(),
        });
    }
}
