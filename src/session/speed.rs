//! Keeping the port at the receiver's speed: setting it, and hunting for it when only noise comes.
//!
//! Noise that lasts starts a `Hunt`, which names one speed after another. A sound frame ends it, and makes the line at
//! which it came the home line. A command that moves the port itself takes over with `set_steered` and `set_line`.

use std::time::Duration;

use super::Session;
use crate::frame::line::Line;
use crate::link::LinkError;
use crate::link::hunt::Hunt;
use crate::model::{Connection, Failed, Model};

/// Noise for this long, and this much of it, means that the receiver has changed its speed.
const NOISE_TIME: Duration = Duration::from_millis(1500);
const NOISE_BYTES: usize = 32;

/// The bytes that have come since the last sound frame.
#[derive(Clone, Copy, Debug)]
pub struct Noise {
    pub since: Duration,
    pub last: Duration,
    pub bytes: usize,
}

impl Noise {
    fn without(self, bytes: usize) -> Self {
        Self { bytes: self.bytes.saturating_sub(bytes), ..self }
    }

    fn is_lasting(self, now: Duration) -> bool {
        self.bytes >= NOISE_BYTES && now >= self.since + NOISE_TIME
    }
}

/// What is known of the receiver's speed, and who is looking for it.
#[derive(Default)]
pub(super) struct Speed {
    pub hunt: Option<Hunt>,
    /// The last line that was known to be right, or else the one the port was found at.
    pub home_line: Option<Line>,
    pub noise: Option<Noise>,
    /// A command is changing the line, so noise starts no hunt.
    pub is_steered: bool,
}

impl Speed {
    pub fn note_bytes(&mut self, bytes: &[u8], now: Duration) {
        if let Some(hunt) = &mut self.hunt {
            hunt.hear(bytes, now);
        }
        let noise = self.noise.get_or_insert(Noise { since: now, last: now, bytes: 0 });
        noise.last = now;
        noise.bytes += bytes.len();
    }

    /// Our own bytes come back at any speed, so they are neither noise nor a sign of the receiver.
    pub fn note_echo(&mut self, bytes: usize) {
        self.noise = self.noise.map(|noise| noise.without(bytes)).filter(|noise| noise.bytes > 0);
    }

    #[inline]
    pub fn note_sound_frame(&mut self, model: &mut Model, now: Duration) {
        self.noise = None;
        let Some(hunt) = &mut self.hunt else { return };
        let is_found = hunt.is_ended_by_frame(now);
        if is_found {
            self.hunt = None;
            self.home_line = model.link.line;
            model.found_speed(now);
        }
    }

    /// Where a hunt that is cut short should leave the port. Nothing if there is no hunt.
    pub fn likeliest_line(&self, now: Duration) -> Option<Line> {
        let (hunt, home) = (self.hunt.as_ref()?, self.home_line?);
        Some(Line { baud: hunt.best_guess(now).unwrap_or(home.baud), ..home })
    }
}

impl Session {
    /// Listens at these settings, until further notice.
    pub fn set_line(&mut self, line: Line) -> Result<(), LinkError> {
        self.switch(line)?;
        self.speed.hunt = None;
        self.speed.home_line = Some(line);
        self.update(|state| state.model.link.connection = Connection::Open);
        Ok(())
    }

    fn switch(&mut self, line: Line) -> Result<(), LinkError> {
        self.framer.end();
        self.take_frames();
        self.speed.noise = None;
        self.port.as_mut().ok_or(LinkError::Down)?.set_line(line)?;
        self.state().model.link.line = Some(line);
        self.corrections.outlet.disturb(self.clock.now());
        Ok(())
    }

    /// While a command steers the line, the session starts no hunt of its own.
    pub fn set_steered(&mut self, is_steered: bool) {
        self.speed.is_steered = is_steered;
    }

    /// What has come since the last sound frame, without a frame that may still be arriving.
    pub fn noise(&self) -> Option<Noise> {
        self.speed.noise.map(|noise| noise.without(self.framer.pending()))
    }

    pub fn forget_noise(&mut self) {
        self.speed.noise = None;
    }

    pub fn home_line(&self) -> Option<Line> {
        self.speed.home_line
    }

    pub fn start_hunt(&mut self) {
        let line = self.state().model.link.line;
        let usual_burst = self.state().model.traffic.bytes_per_fix();
        self.speed.hunt = line.map(|line| Hunt::new(line.baud, usual_burst, self.now()));
        self.update(|state| state.model.link.connection = Connection::Hunting(Failed::Few));
    }

    pub(super) fn steer_hunt(&mut self) {
        let now = self.now();
        if self.speed.hunt.is_some() {
            self.advance_hunt(now);
        } else if self.needs_hunt(now) {
            self.start_hunt();
        }
    }

    fn needs_hunt(&self, now: Duration) -> bool {
        // Counting only while bytes still come keeps a stray burst before a silence from starting one.
        let is_noisy = self.pacing.quiet_at().is_some() && self.speed.noise.is_some_and(|noise| noise.is_lasting(now));
        if !is_noisy || self.speed.is_steered {
            return false;
        }
        let link = &self.state().model.link;
        link.kind.has_speed() && !link.pinned
    }

    /// Moves the port on to the hunt's next speed, if that is due.
    fn advance_hunt(&mut self, now: Duration) {
        let Some(hunt) = &mut self.speed.hunt else { return };
        let Some(baud) = hunt.next(self.framer.pending(), now) else { return };
        let failed = hunt.failed();
        let framing = self.speed.home_line.map(|line| line.framing).unwrap_or_default();
        // What the framer still holds came at the last speed, so it must not end the hunt at this one.
        let hunt = self.speed.hunt.take();
        // An adapter that cannot do one speed can still do the next.
        let _ = self.switch(Line { baud, framing });
        self.speed.hunt = hunt;
        self.state().model.link.connection = Connection::Hunting(failed);
    }
}
