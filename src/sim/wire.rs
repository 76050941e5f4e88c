//! The transmit line: bytes leave at the pace of its speed, and read as noise at any other.

use std::collections::VecDeque;
use std::time::Duration;

use crate::line::Line;

const SLICE: Duration = Duration::from_millis(10);
const MAX_BACKLOG: usize = 200_000;

pub struct Wire {
    /// Each message with the settings it was sent at, so that a last word leaves at the old speed.
    queue: VecDeque<(Line, Vec<u8>)>,
    backlog: usize,
    /// When the last byte that has left was done.
    busy_until: Duration,
    last_slice: Duration,
    corrupts: bool,
    random: u32,
}

impl Wire {
    pub fn new(corrupts: bool) -> Self {
        Self {
            queue: VecDeque::new(),
            backlog: 0,
            busy_until: Duration::ZERO,
            last_slice: Duration::ZERO,
            corrupts,
            random: 0x2545_F491,
        }
    }

    fn random(&mut self) -> u32 {
        self.random ^= self.random << 13;
        self.random ^= self.random >> 17;
        self.random ^= self.random << 5;
        self.random
    }

    pub fn backlog(&self) -> usize {
        self.backlog
    }

    pub fn next_slice(&self) -> Option<Duration> {
        (!self.queue.is_empty()).then(|| self.last_slice.max(self.busy_until) + SLICE)
    }

    pub fn push(&mut self, mut bytes: Vec<u8>, line: Line, now: Duration) {
        if self.queue.is_empty() {
            self.busy_until = self.busy_until.max(now);
        }
        if self.corrupts && self.random().is_multiple_of(12) {
            let middle = bytes.len() / 2;
            bytes[middle] ^= 1;
        }
        if self.backlog < MAX_BACKLOG {
            self.backlog += bytes.len();
            self.queue.push_back((line, bytes));
        }
    }

    pub fn transmit(&mut self, now: Duration, host: Line, out: &mut Vec<u8>) {
        self.last_slice = now;
        while let Some((line, mut bytes)) = self.queue.pop_front() {
            let count =
                bytes.len().min((now.saturating_sub(self.busy_until).as_secs_f64() * line.bytes_per_second()) as usize);
            let rest = bytes.split_off(count);
            self.busy_until += Duration::from_secs_f64(count as f64 / line.bytes_per_second());
            self.backlog -= count;
            if host == line {
                out.extend(bytes);
            } else {
                // A slower port sees fewer bytes, and a faster one more.
                let seen = (count as f64 * (f64::from(host.baud) / f64::from(line.baud)).min(3.0)).ceil() as usize;
                out.extend(
                    (0..seen).map(|_| [0x00, 0x80, 0xF8, 0xFE, 0xFF, 0x98, 0xE6, 0x1E][self.random() as usize % 8]),
                );
            }
            if !rest.is_empty() {
                return self.queue.push_front((line, rest));
            }
        }
    }
}
