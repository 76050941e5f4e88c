//! Logs, read one after the other as a single stream.

use std::os::fd::BorrowedFd;
use std::path::PathBuf;
use std::sync::Arc;

use super::part::{Flow, Part, Place};
use super::{Piece, ReelError, order};
use crate::disk::sniff;

/// So many files are held open, and so stay readable when a recorder renames them.
const MOST_OPEN: usize = 64;
const SNIFFED: usize = 8192;
/// A log may open with noise, from before the speed was found.
const SEARCHED: usize = 1 << 20;

#[derive(Clone)]
pub struct Logs {
    parts: Arc<Vec<Part>>,
    index: usize,
    /// Nothing before the file at `index` has been begun.
    place: Option<Place>,
    /// The size of the files before `index`.
    before: u64,
    pub size: Option<u64>,
}

impl Logs {
    pub fn open(paths: &[PathBuf]) -> Result<Self, ReelError> {
        let mut parts = Vec::<Part>::new();
        for path in paths {
            let mut part = Part::open(path)?;
            if parts.len() >= MOST_OPEN {
                part.close();
            }
            if parts.iter().all(|known| known.identity != part.identity) {
                parts.push(part);
            }
        }
        if parts.len() > 1 {
            parts = order::by_time(parts);
        }
        let size = parts.iter().map(|part| part.size).sum();
        Ok(Self { parts: Arc::new(parts), index: 0, place: None, before: 0, size })
    }

    pub fn name(&self) -> String {
        match &self.parts[..] {
            [] => "nothing".into(),
            [only] => only.name(),
            [first, others @ ..] => format!("{} and {} more", first.name(), others.len()),
        }
    }

    /// A pipe is given the benefit of the doubt, since looking would wait for it.
    pub fn may_hold_frames(&self) -> bool {
        let within = |length| self.parts.iter().any(|part| sniff::has_frames(&part.head(length)));
        self.size.is_none() || within(SNIFFED) || within(SEARCHED)
    }

    pub fn complaint(&self) -> ReelError {
        let Some(part) = self.parts.first() else { return ReelError::NoLog("no log was named".into()) };
        let (mut place, mut head) = (Place::default(), Vec::new());
        while head.len() < SNIFFED && place.awaited(part).is_none() {
            match place.read(part, &mut head) {
                Ok(Flow::More) => {}
                Ok(Flow::Ended) => break,
                Err(error) => return error,
            }
        }
        head.truncate(SNIFFED);
        ReelError::NoLog(sniff::complaint(&part.name(), &head))
    }

    pub fn passed(&self) -> u64 {
        self.before + self.place.as_ref().map_or(0, Place::passed)
    }

    pub fn awaited(&self) -> Option<BorrowedFd<'_>> {
        self.place.as_ref()?.awaited(self.parts.get(self.index)?)
    }

    pub fn read(&mut self, out: &mut Vec<u8>) -> Result<Piece, ReelError> {
        let Some(part) = self.parts.get(self.index) else { return Ok(Piece::End) };
        let Some(place) = &mut self.place else {
            self.place = Some(Place::default());
            return Ok(if part.stands_alone { Piece::NewFile } else { Piece::Bytes });
        };
        let flow = place.read(part, out);
        if !matches!(flow, Ok(Flow::More)) {
            self.before += part.size.unwrap_or(0);
            (self.index, self.place) = (self.index + 1, None);
        }
        flow.map(|_| Piece::Bytes)
    }
}
