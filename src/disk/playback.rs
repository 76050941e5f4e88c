//! Plays a reel into a model, an epoch at a time and on the reel's own time.

use std::time::Duration;

use super::{Feed, Piece, Reel, ReelError};
use crate::frame::{Frame, Protocol};
use crate::model::Model;
use crate::model::past::{Happening, Timed};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// The model shows an epoch whole, and nothing of the next.
    Epoch,
    /// Some more has been read, and no epoch has ended in it.
    Busy,
    /// The model shows the last epoch. A store may have more later.
    End,
}

/// The frame that has ended an epoch, and begins the next at the next step.
#[derive(Clone)]
struct Opener {
    protocol: Protocol,
    valid: bool,
    raw: Vec<u8>,
}

/// What comes once the framer has given its last frames.
#[derive(Clone)]
enum Due {
    Note(Timed),
    End,
}

/// Where a chunk ends: among the framer's bytes, and as a share of the reel.
#[derive(Clone, Copy, Default)]
struct Mark {
    pushed: u64,
    done: f64,
}

/// It belongs with its model: to come back to a place, clone both.
#[derive(Clone)]
pub struct Playback {
    feed: Feed,
    opener: Option<Opener>,
    due: Option<Due>,
    chunk: [Mark; 2],
    has_found_messages: bool,
    has_ended: bool,
}

impl Playback {
    pub fn new(reel: Reel) -> Self {
        let (feed, chunk) = (Feed::new(reel), Default::default());
        Self { feed, opener: None, due: None, chunk, has_found_messages: false, has_ended: false }
    }

    pub fn reel(&self) -> &Reel {
        &self.feed.reel
    }

    /// A count of bytes that only grows.
    pub fn position(&self) -> u64 {
        self.feed.taken()
    }

    /// From 0 to 1.
    pub fn done(&self) -> f64 {
        let [from, to] = self.chunk;
        let share = self.position().saturating_sub(from.pushed) as f64 / (to.pushed - from.pushed).max(1) as f64;
        if self.has_ended { 1.0 } else { from.done + (to.done - from.done) * share.min(1.0) }
    }

    /// After an error in a log, further steps go on with the next file, and come to the end. Logs without any message
    /// give an error that says what they are.
    pub fn step(&mut self, model: &mut Model) -> Result<Step, ReelError> {
        model.is_log = true;
        if self.play_frames(model) {
            return Ok(Step::Epoch);
        }
        match self.due.take() {
            // The last epoch before a silence is a moment of its own.
            Some(Due::Note(note)) if model.end_epoch_before(&note.what) => {
                self.due = Some(Due::Note(note));
                return Ok(Step::Busy);
            }
            Some(Due::Note(note)) => self.relive(&note, model),
            Some(Due::End) => return self.end(model),
            None if self.has_ended && !self.reel().is_store() => return Ok(Step::End),
            None => self.read()?,
        }
        Ok(if self.play_frames(model) { Step::Epoch } else { Step::Busy })
    }

    /// Says whether it has stopped at the end of an epoch.
    fn play_frames(&mut self, model: &mut Model) -> bool {
        if let Some(Opener { protocol, valid, raw }) = self.opener.take() {
            model.take_admitted(&Frame { protocol, valid, raw: &raw }, model.clock());
        }
        while let Some(frame) = self.feed.framer.pop() {
            self.has_found_messages |= frame.valid;
            if model.admit(&frame, model.clock()) {
                self.opener = Some(Opener { protocol: frame.protocol, valid: frame.valid, raw: frame.raw.to_vec() });
                return true;
            }
            model.take_admitted(&frame, model.clock());
        }
        false
    }

    fn read(&mut self) -> Result<(), ReelError> {
        let piece = self.feed.fill(&mut Vec::new())?;
        self.has_ended &= matches!(piece, Piece::End);
        if self.feed.pushed() > self.chunk[1].pushed {
            self.chunk = [self.chunk[1], Mark { pushed: self.feed.pushed(), done: self.reel().done() }];
        }
        self.due = match piece {
            Piece::Bytes | Piece::NewFile => None,
            Piece::Note(note) => Some(Due::Note(note)),
            Piece::Hole => Some(Due::Note(Timed { after_epoch: Duration::ZERO, what: Happening::WatchBegan })),
            Piece::End => Some(Due::End),
        };
        // The framer is told what the session's was told.
        match &self.due {
            Some(Due::Note(Timed { what: Happening::LinkLost(_), .. })) => self.feed.framer.end(),
            Some(Due::Note(Timed { what: Happening::WatchBegan | Happening::Quiet(_), .. })) => {
                self.feed.framer.pause()
            }
            Some(Due::End) if self.reel().is_store() => self.feed.framer.pause(),
            Some(Due::End) => self.feed.framer.end(),
            Some(Due::Note(_)) | None => {}
        }
        Ok(())
    }

    fn relive(&mut self, note: &Timed, model: &mut Model) {
        if note.what == Happening::WatchBegan {
            self.feed.break_off();
        }
        model.relive(note);
    }

    fn end(&mut self, model: &mut Model) -> Result<Step, ReelError> {
        self.has_ended = true;
        if self.reel().is_store() {
            model.settle(model.clock());
        } else if self.has_found_messages {
            model.end_log(model.clock());
        } else {
            return Err(self.reel().complaint());
        }
        Ok(Step::End)
    }
}
