//! While nobody looks at a service, its bytes are stored at once and decoded a few seconds' worth at a time. Most of
//! what a fix costs is to fetch the code into the processor's caches, and that is then done once for several.
//!
//! Each piece keeps its time of arrival, so the model ends as it would have anyway. Anything but more bytes makes it
//! catch up first: a client, a pause in the stream, or the loss of the link.

use std::time::Duration;

use super::Session;
use super::pacing::QUIET;
use crate::model::Connection;

const LONGEST: Duration = Duration::from_secs(8);
const MOST_BYTES: usize = 32 * 1024;
/// A receiver that is slower than this costs nothing anyway.
const SLOWEST_CYCLE: Duration = Duration::from_secs(2);

struct Piece {
    at: Duration,
    length: usize,
}

#[derive(Default)]
pub(super) struct Backlog {
    bytes: Vec<u8>,
    pieces: Vec<Piece>,
    /// A pause of this length is none of the stream's usual ones.
    patience: Duration,
}

impl Backlog {
    /// When to catch up, if nothing more comes. Nothing while there is no backlog.
    pub fn due(&self) -> Option<Duration> {
        self.pieces.last().map(|last| last.at + self.patience)
    }
}

impl Session {
    /// The patience, if the stream is sound and steady and nothing else needs the model.
    fn may_fall_behind(&self) -> Option<Duration> {
        let is_idle = self.tap.as_ref().is_some_and(|tap| tap.is_idle()) && !self.corrections.are_on();
        if !is_idle || self.speed.hunt.is_some() || self.speed.noise.is_some() {
            return None;
        }
        let model = &self.state().model;
        let cycle = model.traffic.rhythm().filter(|cycle| *cycle <= SLOWEST_CYCLE)?;
        let is_steady = model.link.connection == Connection::Open && model.silence(self.now()).is_none();
        is_steady.then(|| cycle * 3 / 2 + QUIET)
    }

    /// Says whether the bytes that have just been read can wait.
    pub(super) fn put_off(&mut self, at: Duration) -> bool {
        let is_full = |first: &Piece| at > first.at + LONGEST || self.backlog.bytes.len() > MOST_BYTES;
        match self.backlog.pieces.first() {
            Some(first) if is_full(first) => return false,
            Some(_) => {}
            None => {
                let Some(patience) = self.may_fall_behind() else { return false };
                self.backlog.patience = patience;
            }
        }
        self.backlog.bytes.extend(&self.buffer);
        self.backlog.pieces.push(Piece { at, length: self.buffer.len() });
        true
    }

    pub(super) fn catch_up(&mut self) {
        if self.backlog.pieces.is_empty() {
            return;
        }
        let mut backlog = std::mem::take(&mut self.backlog);
        let mut rest = &backlog.bytes[..];
        for Piece { at, length } in backlog.pieces.drain(..) {
            let (piece, later) = rest.split_at(length);
            self.settle_by(at);
            self.relayed_at = Some(at);
            self.decode(piece);
            rest = later;
        }
        self.relayed_at = None;
        backlog.bytes.clear();
        self.backlog = backlog;
    }
}
