//! The transmit line: bytes leave at the pace of its speed, and read as noise at any other.

use std::collections::VecDeque;
use std::time::Duration;

use super::random::{Random, Stream};
use super::{Fault, Setup};
use crate::frame::line::Line;

const SLICE: Duration = Duration::from_millis(10);
const MAX_BYTES: usize = 200_000;
const BACKLOG: Duration = Duration::from_secs(6);
const USB_BYTES_PER_SECOND: f64 = 1e6;
const NOISE: [u8; 8] = [0x00, 0x80, 0xF8, 0xFE, 0xFF, 0x98, 0xE6, 0x1E];

struct Message {
    bytes: Vec<u8>,
    /// How many have left.
    sent: usize,
    /// The settings that it was queued at, so that a last word leaves at the old speed.
    line: Line,
    /// When its first byte leaves.
    starts: Duration,
}

pub struct Wire {
    queue: VecDeque<Message>,
    queued_bytes: usize,
    /// The host's own bytes, which come back between two messages.
    echo: Vec<u8>,
    /// When all that is queued will have left.
    free_at: Duration,
    last_slice: Duration,
    /// How long each message is held back.
    pub delay: Duration,
    has_speed: bool,
    corrupts: bool,
    damages: bool,
    random: Random,
}

impl Wire {
    pub fn new(setup: &Setup) -> Self {
        Self {
            queue: VecDeque::new(),
            queued_bytes: 0,
            echo: Vec::new(),
            free_at: Duration::ZERO,
            last_slice: Duration::ZERO,
            delay: if setup.has(Fault::Backlog) { BACKLOG } else { Duration::ZERO },
            has_speed: !setup.has(Fault::NoSpeed),
            corrupts: setup.has(Fault::Corrupt),
            damages: setup.has(Fault::Damaged),
            random: Random::new(setup.seed, Stream::Wire),
        }
    }

    /// Whether two ends that are set so understand each other.
    pub fn joins(&self, one: Line, other: Line) -> bool {
        // A second stop bit is only a pause.
        let heard = |line: Line| (line.baud, line.framing.data_bits, line.framing.parity);
        !self.has_speed || heard(one) == heard(other)
    }

    fn pace(&self, line: Line) -> f64 {
        if self.has_speed { line.bytes_per_second() } else { USB_BYTES_PER_SECOND }
    }

    /// How long a new message would wait for those ahead of it.
    pub fn backlog(&self, now: Duration) -> Duration {
        self.free_at.saturating_sub(now + self.delay)
    }

    pub fn next_slice(&self) -> Option<Duration> {
        let starts = if self.echo.is_empty() { self.queue.front()?.starts } else { Duration::ZERO };
        Some(self.last_slice.max(starts) + SLICE)
    }

    fn harm(&mut self, bytes: &mut Vec<u8>) {
        if self.corrupts && self.random.below(12) == 0 {
            let middle = bytes.len() / 2;
            bytes[middle] ^= 1;
        }
        if self.damages && self.random.percent(30) {
            let at = self.random.below(bytes.len());
            if self.random.percent(50) {
                bytes[at] ^= 1 << self.random.below(8);
            } else {
                bytes.remove(at);
            }
        }
    }

    fn enqueue(&mut self, bytes: Vec<u8>, line: Line, earliest: Duration) {
        let starts = self.free_at.max(earliest);
        self.free_at = starts + Duration::from_secs_f64(bytes.len() as f64 / self.pace(line));
        self.queued_bytes += bytes.len();
        self.queue.push_back(Message { bytes, sent: 0, line, starts });
    }

    pub fn push(&mut self, mut bytes: Vec<u8>, line: Line, now: Duration) {
        if !bytes.is_empty() && self.queued_bytes < MAX_BYTES {
            self.harm(&mut bytes);
            self.enqueue(bytes, line, now + self.delay);
        }
    }

    /// The next message waits until then.
    pub fn hold(&mut self, until: Duration) {
        self.free_at = self.free_at.max(until + self.delay);
    }

    /// The messages that have not begun by `now` leave at these settings.
    pub fn switch(&mut self, line: Line, now: Duration) {
        let waiting = self.queue.split_off(self.queue.partition_point(|message| message.starts <= now));
        self.free_at = waiting.front().map_or(self.free_at, |first| first.starts);
        for message in waiting {
            self.queued_bytes -= message.bytes.len();
            // A queue drains as fast as the new speed lets it, but a delay stays.
            let earliest = if self.delay.is_zero() { now } else { message.starts };
            self.enqueue(message.bytes, line, earliest);
        }
    }

    /// A reboot empties the receiver's own queue, but not what the link holds back.
    pub fn drop_waiting(&mut self, now: Duration) {
        while let Some(last) = self.queue.pop_back_if(|message| message.starts > now + self.delay) {
            (self.free_at, self.queued_bytes) = (last.starts, self.queued_bytes - last.bytes.len());
        }
    }

    pub fn echo(&mut self, bytes: &[u8]) {
        self.echo.extend(bytes.iter().take(MAX_BYTES - self.echo.len()));
    }

    pub fn transmit(&mut self, now: Duration, host: Line, out: &mut Vec<u8>) {
        self.last_slice = now;
        while let Some(&Message { ref bytes, sent, line, starts }) = self.queue.front() {
            if sent == 0 {
                out.append(&mut self.echo);
            }
            let length = bytes.len();
            let due = length.min((now.saturating_sub(starts).as_secs_f64() * self.pace(line)) as usize).max(sent);
            if self.joins(host, line) {
                out.extend_from_slice(&bytes[sent..due]);
            } else {
                // A slower port sees fewer bytes, and a faster one more.
                let seen = ((due - sent) as f64 * (f64::from(host.baud) / f64::from(line.baud)).min(3.0)).ceil();
                out.extend((0..seen as usize).map(|_| NOISE[self.random.below(NOISE.len())]));
            }
            if due < length {
                self.queue[0].sent = due;
                return;
            }
            self.queued_bytes -= length;
            self.queue.pop_front();
        }
        out.append(&mut self.echo);
    }
}
