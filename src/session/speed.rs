//! Keeping the port at the receiver's speed: setting it, and hunting for it when only noise comes.

use std::time::Duration;

use super::{Noise, Session, State};
use crate::frame::line::Line;
use crate::link::hunt::Hunt;
use crate::model::{Connection, Failed};

/// Noise for this long, and this much of it, means that the receiver has changed its speed.
const NOISE_TIME: Duration = Duration::from_millis(1500);
const NOISE_BYTES: usize = 32;

impl Session {
    /// Listens at these settings, until further notice.
    pub fn set_line(&mut self, line: Line) -> Result<(), String> {
        self.switch(line)?;
        (self.hunt, self.home_line) = (None, Some(line));
        self.update(|state| state.model.link.connection = Connection::Open);
        Ok(())
    }

    fn switch(&mut self, line: Line) -> Result<(), String> {
        self.framer.end();
        self.take_frames();
        self.noise = None;
        self.port.as_mut().ok_or("the link is down")?.set_line(line)?;
        self.state().model.link.line = Some(line);
        Ok(())
    }

    /// What has come since the last sound frame, without a frame that may still be arriving.
    pub fn noise(&self) -> Option<Noise> {
        self.noise.map(|noise| Noise { bytes: noise.bytes.saturating_sub(self.framer.pending()), ..noise })
    }

    pub fn forget_noise(&mut self) {
        self.noise = None;
    }

    pub fn home_line(&self) -> Option<Line> {
        self.home_line
    }

    /// Where the port should be left: not at a speed that was only being tried.
    pub(super) fn likeliest_line(&self) -> Option<Line> {
        let guess = self.hunt.as_ref().and_then(|hunt| hunt.best_guess(self.now()));
        self.home_line.map(|home| Line { baud: guess.unwrap_or(home.baud), ..home })
    }

    pub fn start_hunt(&mut self) {
        let line = self.state().model.link.line;
        let usual_burst = self.state().model.traffic.bytes_per_fix();
        self.hunt = line.map(|line| Hunt::new(line.baud, usual_burst, self.now()));
        self.update(|state| state.model.link.connection = Connection::Hunting(Failed::Few));
    }

    pub(super) fn steer_hunt(&mut self) {
        let now = self.now();
        let Some(hunt) = &mut self.hunt else {
            let is_lasting = |Noise { since, bytes, .. }| bytes >= NOISE_BYTES && now >= since + NOISE_TIME;
            if !self.steered && self.noise.is_some_and(is_lasting) {
                let may_hunt = |state: &State| state.model.link.kind.has_speed() && !state.model.link.pinned;
                // Counting only while bytes still come keeps a stray burst before a silence from starting one.
                if self.settle_at.is_some() && may_hunt(&self.state()) {
                    self.start_hunt();
                }
            }
            return;
        };
        let Some(baud) = hunt.next(self.framer.pending(), now) else { return };
        let failed = hunt.failed();
        let framing = self.home_line.map(|line| line.framing).unwrap_or_default();
        // What the framer still holds came at the last speed, so it must not end the hunt at this one.
        let hunt = self.hunt.take();
        // An adapter that cannot do one speed can still do the next.
        let _ = self.switch(Line { baud, framing });
        self.hunt = hunt;
        self.state().model.link.connection = Connection::Hunting(failed);
    }
}
