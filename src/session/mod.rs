//! One receiver, watched: the loop that reads, records, decodes and keeps the link. It never waits for a terminal.

pub mod account;
mod checkup;
mod connection;
pub mod desk;
mod echo;
mod shared;
mod speed;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::{Arc, MutexGuard};
use std::time::Duration;

pub use checkup::Checkup;
use connection::Dialer;
use echo::Echoes;
pub use shared::{Handle, Opened, Request, Shared, State};

use crate::frame::line::Line;
use crate::frame::{Frame, Framer, Packet};
use crate::link::hunt::Hunt;
use crate::link::recorder::{RecordError, Recorder, Recording};
use crate::link::{Clock, Delivery, LinkError, Opener, Options, Port, Received};
use crate::model::history::EventKind;
use crate::model::{Connection, LinkKind};

/// After this long without a byte, the receiver has said all it has for this fix. USB adapters pause for 16 ms.
const QUIET: Duration = Duration::from_millis(30);
/// Most sources open or fail within this, so that their errors come before a screen or a recording is begun.
const PROMPT_OPENING: Duration = Duration::from_millis(400);
const MAX_INBOX: usize = 4096;

/// A frame that has been kept for a command or for `decode`.
pub struct Kept {
    pub packet: Packet,
    pub valid: bool,
}

impl Kept {
    pub fn frame(&self) -> Frame<'_> {
        Frame { valid: self.valid, ..self.packet.frame() }
    }
}

/// The bytes that have come since the last sound frame.
#[derive(Clone, Copy, Debug)]
pub struct Noise {
    pub since: Duration,
    pub last: Duration,
    pub bytes: usize,
}

pub struct Session {
    shared: Arc<Shared>,
    clock: Clock,
    dialer: Dialer,
    port: Option<Box<dyn Port>>,
    buffer: Vec<u8>,
    framer: Framer,
    recorder: Option<Recorder>,
    rotate_at: Option<u64>,
    hunt: Option<Hunt>,
    /// The last line that was known to be right, or else the one the port was found at.
    home_line: Option<Line>,
    noise: Option<Noise>,
    pub echoes: Echoes,
    /// When the line will have been quiet long enough to show what it brought.
    settle_at: Option<Duration>,
    settled_this_epoch: bool,
    /// How many frames the last epoch had, and how many this one has so far.
    frame_counts: (usize, usize),
    /// When the last byte that was written will have left the port.
    pub drained_at: Duration,
    /// A command is changing the line, so noise starts no hunt.
    pub steered: bool,
    /// Frames are kept here while it is not `None`.
    pub inbox: Option<VecDeque<Kept>>,
    /// Told when there is something new to show.
    pub on_change: Box<dyn FnMut(&mut State) + Send>,
}

impl Session {
    /// Gives the source a moment to open or to fail. After that the session `is_opening`; see `await_open`.
    pub fn open(opener: Opener, options: Options, clock: Clock) -> Result<Self, LinkError> {
        let mut session = Self {
            shared: Arc::default(),
            clock,
            dialer: Dialer::new(opener),
            port: None,
            buffer: Vec::new(),
            framer: Framer::default(),
            recorder: None,
            rotate_at: None,
            hunt: None,
            home_line: None,
            noise: None,
            echoes: Echoes::default(),
            settle_at: None,
            settled_this_epoch: false,
            frame_counts: (0, 0),
            drained_at: Duration::ZERO,
            steered: false,
            inbox: None,
            on_change: Box::new(|_| {}),
        };
        {
            let link = &mut session.state().model.link;
            (link.read_only, link.pinned) = (options.read_only, options.baud.is_some());
            link.line = options.baud.map(|baud| Line { baud, framing: options.framing });
            link.connection = Connection::Opening;
        }
        session.await_open(PROMPT_OPENING)?;
        Ok(session)
    }

    pub fn shared(&self) -> Arc<Shared> {
        self.shared.clone()
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        self.shared.lock()
    }

    pub fn now(&self) -> Duration {
        self.clock.now()
    }

    /// Changes the state, and says so.
    pub fn update(&mut self, change: impl FnOnce(&mut State)) {
        let mut state = self.shared.lock();
        change(&mut state);
        (self.on_change)(&mut state);
    }

    pub fn rotate_recordings_at(&mut self, size: Option<u64>) {
        self.rotate_at = size;
    }

    pub fn record(&mut self, path: &Path) -> Result<(), RecordError> {
        let recorder = Recorder::open(path, self.rotate_at)?;
        self.state().recording = Some(recorder.status.clone());
        self.recorder = Some(recorder);
        Ok(())
    }

    fn toggle_recording(&mut self, path: PathBuf) {
        let note = match self.recorder.take() {
            Some(stopped) => {
                self.state().recording = None;
                let Recording { path, written, loss, .. } = stopped.status;
                let loss = loss.map(|loss| format!("; {loss}")).unwrap_or_default();
                format!("recorded {} in {}{loss}", crate::words::size(written), path.display())
            }
            None => {
                self.record(&path).map_or_else(|why| why.to_string(), |()| format!("recording to {}", path.display()))
            }
        };
        let now = self.now();
        self.update(|state| {
            state.model.event(EventKind::Notice, note.clone());
            state.note = Some((note, now));
        });
    }

    pub fn write(&mut self, packet: &Packet) -> Result<(), String> {
        let (now, bytes, shared) = (self.now(), packet.wire(), self.shared());
        let (read_only, line) = {
            let link = &shared.lock().model.link;
            (link.read_only, link.line)
        };
        if read_only {
            return Err(LinkError::ReadOnly.into());
        }
        self.port.as_mut().ok_or(LinkError::Down)?.write(&bytes, now)?;
        let seconds = line.map_or(0.0, |line| bytes.len() as f64 / line.bytes_per_second());
        self.drained_at = self.drained_at.max(now) + Duration::from_secs_f64(seconds);
        self.echoes.expect(packet, now);
        self.update(|state| state.model.sent(&packet.frame(), now));
        Ok(())
    }

    /// What has become of the last write, where a server stands between us and the receiver.
    pub fn delivery(&self) -> Delivery {
        self.port.as_ref().map_or(Delivery::Done, |port| port.delivery())
    }

    /// Does what is due, waiting for bytes no longer than `within`.
    pub fn pump(&mut self, within: Duration) {
        self.serve_requests();
        let now = self.now();
        let deadlines = [self.settle_at, self.hunt.as_ref().map(|hunt| hunt.deadline(now))];
        let within = deadlines.into_iter().flatten().map(|at| at.saturating_sub(now)).fold(within, Duration::min);
        let Some(port) = &mut self.port else { return self.dial(within) };
        self.buffer.clear();
        let received = port.read(&mut self.buffer, &mut self.clock, within);
        self.take_news();
        match received {
            Received::Bytes => self.take_bytes(),
            Received::Nothing if self.settle_at.is_some_and(|at| self.now() >= at) => {
                self.framer.pause();
                self.settle();
            }
            Received::Nothing => {}
            Received::Lost(cause) => self.detach(Connection::Lost(cause.to_string())),
            Received::Ended => self.detach(Connection::Ended),
        }
        self.steer_hunt();
    }

    fn serve_requests(&mut self) {
        let requests = std::mem::take(&mut self.state().requests);
        for request in requests {
            match (request, &mut self.port) {
                (Request::Record(path), _) => self.toggle_recording(path),
                (Request::Replay(control), Some(port)) => {
                    port.control(control);
                    port.describe(&mut self.shared.lock().model.link);
                    self.update(|_| {});
                }
                (Request::Replay(_), None) => {}
            }
        }
    }

    fn take_bytes(&mut self) {
        let now = self.now();
        let mut state = self.shared.lock();
        state.model.tally.last_byte = Some(now);
        if let (Some(port), LinkKind::File | LinkKind::Gpsd) = (&self.port, state.model.link.kind) {
            port.describe(&mut state.model.link);
        }
        drop(state);
        if let Some(recorder) = &mut self.recorder {
            recorder.write(&self.buffer);
            self.shared.lock().recording = Some(recorder.status.clone());
        }
        self.hunt.iter_mut().for_each(|hunt| hunt.hear(&self.buffer, now));
        let noise = self.noise.get_or_insert(Noise { since: now, last: now, bytes: 0 });
        (noise.last, noise.bytes) = (now, noise.bytes + self.buffer.len());
        self.framer.push(&self.buffer);
        self.settle_at = Some(now + QUIET);
        self.take_frames();
        // An epoch as long as the last is most likely whole, and not waiting for the quiet saves a wake-up.
        if self.frame_counts.0 == self.frame_counts.1 && self.noise.is_none() && self.framer.is_drained() {
            self.settle();
        }
    }

    fn take_frames(&mut self) {
        let now = self.clock.now();
        let mut state = self.shared.lock();
        let mut show = false;
        while let Some(frame) = self.framer.pop() {
            if self.echoes.takes(&frame, now) {
                state.model.echoed(&frame, now);
                let rest = |noise: Noise| Noise { bytes: noise.bytes.saturating_sub(frame.wire_len()), ..noise };
                self.noise = self.noise.map(rest).filter(|noise| noise.bytes > 0);
                continue;
            }
            // On a line that is never quiet, the end of an epoch is the moment to show it.
            if state.model.receive(&frame, now) {
                show |= !std::mem::take(&mut self.settled_this_epoch);
                self.frame_counts = (self.frame_counts.1, 0);
            }
            self.frame_counts.1 += 1;
            if frame.valid {
                self.noise = None;
                if self.hunt.take_if(|hunt| hunt.is_ended_by_frame(now)).is_some() {
                    state.model.found_speed();
                    self.home_line = state.model.link.line;
                }
            }
            if let Some(inbox) = &mut self.inbox {
                if inbox.len() == MAX_INBOX {
                    inbox.pop_front();
                }
                inbox.push_back(Kept { packet: frame.to_packet(), valid: frame.valid });
            }
        }
        if show {
            (self.on_change)(&mut state);
        }
    }

    fn settle(&mut self) {
        self.take_frames();
        (self.settle_at, self.settled_this_epoch) = (None, true);
        let now = self.now();
        self.update(|state| state.model.settle(now));
    }
}

impl Drop for Session {
    /// Lets the last command leave, and does not leave the port at a speed that was only being tried.
    fn drop(&mut self) {
        let unsent = self.drained_at.saturating_sub(self.now());
        if !unsent.is_zero() {
            self.clock.wait(None, (unsent + QUIET).min(Duration::from_secs(10)));
        }
        if let (Some(line), Some(_), Some(port)) = (self.likeliest_line(), &self.hunt, &mut self.port) {
            let _ = port.set_line(line);
        }
    }
}
