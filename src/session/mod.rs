//! One receiver, watched: the loop that reads, records, decodes and keeps the link. It never waits for a terminal.
//!
//! Whoever owns the `Session` calls `pump` again and again. Each call serves the screen's requests and reads once.
//! The bytes go to the `recording`, and through `reading` into the model; `pacing` says when they are shown. Without a
//! port, `connection` opens one instead, and while only noise comes, `speed` hunts for the receiver. `corrections`
//! go the other way, between the reads.
//!
//! Other threads see nothing of this but the `State` in `shared`.

pub mod account;
mod backlog;
mod checkup;
mod connection;
mod corrections;
mod demo_feed;
pub mod desk;
mod echo;
mod pacing;
mod reading;
mod recording;
mod relay;
mod shared;
mod speed;
#[cfg(test)]
mod tests;
pub mod timeline;

use std::collections::VecDeque;
use std::sync::{Arc, MutexGuard};
use std::time::Duration;

use backlog::Backlog;
pub use checkup::Checkup;
use connection::Dialer;
use corrections::Corrections;
pub use corrections::{CorrectionsError, check_corrections};
use echo::Echoes;
use pacing::{Pacing, QUIET};
pub use reading::Kept;
use recording::Tape;
pub use relay::{Relay, Tap};
pub use shared::{Handle, Note, Opened, Request, Shared, State};
use speed::Speed;
use timeline::Deck;

use crate::frame::line::Line;
use crate::frame::{Framer, Packet};
use crate::link::{Clock, Delivery, LinkError, Opener, Options, Port, Received};
use crate::model::Connection;

/// Most sources open or fail within this, so that their errors come before a screen or a recording is begun.
const PROMPT_OPENING: Duration = Duration::from_millis(400);
const BRIEF_GATHERING: Duration = Duration::from_millis(10);

pub struct Session {
    shared: Arc<Shared>,
    clock: Clock,
    dialer: Dialer,
    port: Option<Box<dyn Port>>,
    buffer: Vec<u8>,
    backlog: Backlog,
    framer: Framer,
    tape: Tape,
    speed: Speed,
    pacing: Pacing,
    deck: Deck,
    corrections: Corrections,
    tap: Option<Box<dyn Tap>>,
    /// In place of a port, where a service holds that.
    pub relay: Option<Box<dyn Relay>>,
    /// When the bytes in hand reached the service, if that was not just now.
    relayed_at: Option<Duration>,
    pub echoes: Echoes,
    /// When the last byte that was written will have left the port.
    pub drained_at: Duration,
    /// Frames are kept here while it is not `None`.
    pub inbox: Option<VecDeque<Kept>>,
    /// Told when there is something new to show.
    pub on_change: Box<dyn FnMut(&mut State) + Send>,
}

impl Session {
    fn new(dialer: Dialer, clock: Clock) -> Self {
        Self {
            shared: Arc::default(),
            clock,
            dialer,
            port: None,
            buffer: Vec::new(),
            backlog: Backlog::default(),
            framer: Framer::default(),
            tape: Tape::default(),
            speed: Speed::default(),
            pacing: Pacing::default(),
            deck: Deck::default(),
            corrections: Corrections::default(),
            tap: None,
            relay: None,
            relayed_at: None,
            echoes: Echoes::default(),
            drained_at: Duration::ZERO,
            inbox: None,
            on_change: Box::new(|_| {}),
        }
    }

    /// Gives the source a moment to open or to fail. After that the session `is_opening`; see `await_open`.
    pub fn open(opener: Opener, options: Options, clock: Clock) -> Result<Self, LinkError> {
        let mut session = Self::opening(Dialer::new(opener, options.is_patient), options, clock);
        session.await_open(PROMPT_OPENING)?;
        Ok(session)
    }

    fn opening(dialer: Dialer, options: Options, clock: Clock) -> Self {
        let session = Self::new(dialer, clock);
        {
            let link = &mut session.state().model.link;
            (link.read_only, link.pinned) = (options.read_only, options.baud.is_some());
            link.line = options.baud.map(|baud| Line { baud, framing: options.framing });
            link.connection = Connection::Opening;
        }
        session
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

    pub fn before_waiting(&mut self, task: impl FnMut() + Send + 'static) {
        self.clock.before_waiting(task);
    }

    /// Changes the state, and says so.
    pub fn update(&mut self, change: impl FnOnce(&mut State)) {
        let mut state = self.shared.lock();
        change(&mut state);
        (self.on_change)(&mut state);
    }

    pub fn write(&mut self, packet: &Packet) -> Result<(), LinkError> {
        let (now, bytes, shared) = (self.now(), packet.wire(), self.shared());
        let (read_only, line) = {
            let link = &shared.lock().model.link;
            (link.read_only, link.line)
        };
        if read_only {
            return Err(LinkError::ReadOnly);
        }
        self.port.as_mut().ok_or(LinkError::Down)?.write(&bytes, now)?;
        let seconds = line.map_or(0.0, |line| bytes.len() as f64 / line.bytes_per_second());
        self.drained_at = self.drained_at.max(now) + Duration::from_secs_f64(seconds);
        self.corrections.outlet.disturb(self.drained_at);
        self.note_sent(packet, now);
        self.tap.iter_mut().for_each(|tap| tap.sent(packet, now));
        Ok(())
    }

    pub fn note_sent(&mut self, packet: &Packet, at: Duration) {
        self.echoes.expect(packet, at);
        self.update(|state| state.model.sent(&packet.frame(), at));
    }

    /// What has become of the last write, where a server stands between us and the receiver.
    pub fn delivery(&self) -> Delivery {
        self.port.as_ref().map_or(Delivery::Done, |port| port.delivery())
    }

    /// Does what is due, waiting for bytes no longer than `within`.
    pub fn pump(&mut self, within: Duration) {
        match self.backlog.due() {
            Some(due) => self.read(within.min(due.saturating_sub(self.now()))),
            None => self.turn(within),
        }
        if self.clock.has_knock() {
            self.catch_up();
        }
        if self.backlog.due().is_none() && self.relay.is_none() {
            // Only now, so that what waited in the port while we were stopped is no silence.
            self.state().model.tick(self.now());
            self.attend_tap();
        }
    }

    fn turn(&mut self, within: Duration) {
        self.serve_requests();
        let within = self.turn_timeline().map_or(within, |due| within.min(due.saturating_sub(self.now())));
        if let Some(mut relay) = self.relay.take() {
            relay.pump(self, within);
            self.relay = Some(relay);
            return;
        }
        let within = self.pass_corrections().map_or(within, |due| within.min(due));
        self.tap.iter_mut().for_each(|tap| tap.publish(&self.shared));
        let now = self.now();
        let next_tick = self.state().model.next_tick().map(|at| at + QUIET);
        let deadlines = [next_tick, self.pacing.quiet_at(), self.speed.hunt.as_ref().map(|hunt| hunt.deadline(now))];
        let within = deadlines.into_iter().flatten().map(|at| at.saturating_sub(now)).fold(within, Duration::min);
        if self.port.is_some() {
            self.read(within);
        } else {
            self.dial(within);
        }
    }

    /// Each wake-up costs more than the bytes that it brings, so they wait unless their time of arrival matters.
    fn longest_gathering(&self) -> Duration {
        if self.inbox.is_some() || self.speed.hunt.is_some() {
            BRIEF_GATHERING
        } else if self.pacing.quiet_at().is_some() || self.backlog.due().is_some() {
            QUIET
        } else {
            Duration::ZERO
        }
    }

    fn read(&mut self, within: Duration) {
        let gathering = self.longest_gathering();
        let Some(port) = &mut self.port else { return };
        self.buffer.clear();
        port.let_gather(gathering);
        let received = port.read(&mut self.buffer, &mut self.clock, within);
        if !matches!(received, Received::Bytes) {
            self.catch_up();
        }
        self.take_news();
        self.follow_own_base();
        match received {
            Received::Bytes => self.take_bytes(),
            Received::Nothing if self.pacing.quiet_at().is_some_and(|at| self.now() >= at) => {
                self.framer.pause();
                self.settle();
            }
            Received::Nothing => {}
            Received::Lost(cause) => self.detach(Connection::Lost(cause.to_string())),
            Received::Ended => self.detach(Connection::Ended),
        }
        if self.backlog.due().is_none() {
            self.steer_hunt();
        }
    }

    fn serve_requests(&mut self) {
        let requests = std::mem::take(&mut self.state().requests);
        for request in requests {
            match request {
                Request::Record(path) => self.toggle_recording(&path),
                Request::Corrections(source) => self.change_corrections(source),
            }
        }
    }
}

impl Drop for Session {
    /// Lets the last command leave, and does not leave the port at a speed that was only being tried.
    fn drop(&mut self) {
        self.clock.heed(None);
        let unsent = self.drained_at.saturating_sub(self.now());
        if !unsent.is_zero() {
            self.clock.wait(None, (unsent + QUIET).min(Duration::from_secs(10)));
        }
        if let (Some(line), Some(port)) = (self.speed.likeliest_line(self.now()), &mut self.port) {
            let _ = port.set_line(line);
        }
    }
}
