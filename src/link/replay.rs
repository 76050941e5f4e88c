//! A log, played an epoch at a time at the pace of its own timestamps.

use std::fs::File;
use std::io::{Read, Seek};
use std::time::Duration;

use super::error::Action;
use super::{Clock, LinkError, Port, Received};
use crate::disk::sniff;
use crate::frame::Framer;
use crate::frame::Transcoder;
use crate::model::decoder::Epochs;
use crate::model::{self, LinkKind, LinkStatus};

const CHUNK: usize = 8192;
/// A longer gap in a log is not sat out.
const LONGEST_WAIT: Duration = Duration::from_secs(10);
pub const SPEEDS: std::ops::RangeInclusive<f64> = 0.01..=1e6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ReplayControl {
    Pause,
    Step,
    Faster,
    Slower,
}

pub struct Replay {
    file: File,
    size: u64,
    name: String,
    status: model::Replay,
    steps: u32,
    /// When the last epoch was handed out, and how long after it the log has the next.
    last: Option<(Duration, Duration)>,
    /// The log is decoded once here, ahead of the dashboard, to find where its epochs end.
    transcoder: Transcoder,
    framer: Framer,
    epochs: Epochs,
    ahead: Vec<u8>,
    handed_out: u64,
}

impl Replay {
    pub fn open(mut file: File, size: u64, name: String, speed: f64) -> Result<Self, LinkError> {
        let mut read_head = |bytes: u64| {
            let mut head = Vec::new();
            let read = (&mut file).take(bytes).read_to_end(&mut head).and_then(|_| file.rewind());
            read.map(|()| head).map_err(|error| LinkError::io(Action::Read, &name, error))
        };
        let head = read_head(CHUNK as u64)?;
        if !sniff::has_frames(&head) && !sniff::has_frames(&read_head(1 << 20)?) {
            return Err(LinkError::NoLog(sniff::complaint(&name, &head)));
        }
        let status = model::Replay { speed, paused: false, done: 0.0 };
        let (transcoder, framer, epochs) = Default::default();
        Ok(Self {
            file,
            size,
            name,
            status,
            steps: 0,
            last: None,
            transcoder,
            framer,
            epochs,
            ahead: Vec::new(),
            handed_out: 0,
        })
    }

    /// Reads ahead to the next epoch's first frame. Gives its offset and the time to it; nothing at the end of the log.
    fn find_boundary(&mut self) -> Option<(u64, Duration)> {
        let mut chunk = [0; CHUNK];
        loop {
            while let Some(frame) = self.framer.pop() {
                let (length, before, mut ended) = (frame.raw.len() as u64, self.epochs.assembler.clock(), false);
                self.epochs.take(&frame, |_, _| ended = true);
                if ended {
                    return Some((self.framer.offset() - length, self.epochs.assembler.clock() - before));
                }
            }
            // A stretch without epochs goes out as it is, so that it cannot pile up.
            if self.framer.offset() - self.handed_out > 8 * CHUNK as u64 {
                return Some((self.framer.offset(), Duration::ZERO));
            }
            let count = self.file.read(&mut chunk).ok().filter(|count| *count > 0)?;
            let known = self.ahead.len();
            self.transcoder.convert(&chunk[..count], &mut self.ahead);
            self.framer.push(&self.ahead[known..]);
        }
    }
}

impl Port for Replay {
    fn read(&mut self, buffer: &mut Vec<u8>, clock: &mut Clock, within: Duration) -> Received {
        let now = clock.now();
        let due = self.last.map_or(now, |(at, gap)| at + gap.min(LONGEST_WAIT).div_f64(self.status.speed));
        if self.steps == 0 && (self.status.paused || due > now) {
            clock.wait(None, if self.status.paused { within } else { within.min(due - now) });
            return Received::Nothing;
        }
        self.steps = self.steps.saturating_sub(1);
        let Some((offset, gap)) = self.find_boundary() else {
            self.status.done = 1.0;
            self.last = None;
            buffer.append(&mut self.ahead);
            return if buffer.is_empty() { Received::Ended } else { Received::Bytes };
        };
        // Counting from when it was due keeps the pace exact; after a pause or a stall, the count starts anew.
        self.last = Some((if now.abs_diff(due) < Duration::from_millis(100) { due } else { now }, gap));
        buffer.extend(self.ahead.drain(..(offset - self.handed_out) as usize));
        self.handed_out = offset;
        let read = self.file.stream_position().unwrap_or(0).saturating_sub(self.ahead.len() as u64);
        self.status.done = (read as f64 / self.size.max(1) as f64).min(1.0);
        Received::Bytes
    }

    fn describe(&self, status: &mut LinkStatus) {
        status.kind = LinkKind::File;
        status.name.clone_from(&self.name);
        status.replay = Some(self.status);
    }

    fn control(&mut self, control: ReplayControl) {
        let status = &mut self.status;
        match control {
            ReplayControl::Pause => status.paused = !status.paused,
            ReplayControl::Step => (status.paused, self.steps) = (true, self.steps + 1),
            ReplayControl::Faster => status.speed = (status.speed * 2.0).min(*SPEEDS.end()),
            ReplayControl::Slower => status.speed = (status.speed / 2.0).max(*SPEEDS.start()),
        }
    }
}
