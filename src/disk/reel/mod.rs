//! What has been recorded, as one stream: logs, packed or not, in the order of time; or a store with its journal.

mod logs;
mod order;
mod part;

use std::io;
use std::os::fd::BorrowedFd;
use std::path::{Path, PathBuf};

use logs::Logs;
pub(super) use part::open_at_once;

use super::gzip::GzipFault;
use super::store::{Reader, StoreError};
use crate::model::past::Timed;
use crate::words::cause;

pub(super) const CHUNK: usize = 16 * 1024;

#[derive(Debug, thiserror::Error)]
pub enum ReelError {
    #[error("cannot open {name}: {}", cause(error))]
    Open { name: String, error: io::Error },
    #[error("cannot read {name}: {}", cause(error))]
    Read { name: String, error: io::Error },
    #[error("{name} is a gzip file that is {fault}; it was read as far as it goes, so copy it again for the rest")]
    Gzip { name: String, fault: GzipFault },
    /// With what the file holds instead.
    #[error("{0}")]
    NoLog(String),
    #[error(transparent)]
    Store(#[from] StoreError),
}

/// What one read has found.
#[derive(Debug)]
pub enum Piece {
    /// The next bytes have been added to the buffer; maybe none.
    Bytes,
    /// A file begins that has an encoding of its own. A frame may still run on into it.
    NewFile,
    Note(Timed),
    /// Bytes that the receiver sent are missing here.
    Hole,
    /// A store may have more later.
    End,
}

#[derive(Clone)]
enum Track {
    Logs(Logs),
    Store(Reader),
}

/// A clone goes on from the same place by itself, except in a pipe, which can be read only once.
#[derive(Clone)]
pub struct Reel(Track);

impl Reel {
    /// Files, named pipes, or `-` for standard input. Files that show no message early on are refused.
    pub fn open(paths: &[PathBuf]) -> Result<Self, ReelError> {
        let logs = Logs::open(paths)?;
        if logs.may_hold_frames() { Ok(Self(Track::Logs(logs))) } else { Err(logs.complaint()) }
    }

    /// As `open`, for whoever reads to the end anyway, and then asks for the `complaint` if nothing came.
    pub fn open_unseen(paths: &[PathBuf]) -> Result<Self, ReelError> {
        Ok(Self(Track::Logs(Logs::open(paths)?)))
    }

    pub fn of_store(folder: &Path) -> Result<Self, ReelError> {
        Ok(Self(Track::Store(Reader::open(folder)?)))
    }

    /// Its last segments, which hold at least so many bytes; nothing where that is all of it.
    pub fn end_of_store(folder: &Path, bytes: u64) -> Result<Option<Self>, ReelError> {
        Ok(Reader::open(folder)?.near_end(bytes)?.map(|reader| Self(Track::Store(reader))))
    }

    /// The same store from the segment that has so many after it. Nothing if there is none.
    pub fn back(&self, later: usize) -> Option<Self> {
        match &self.0 {
            Track::Store(reader) => reader.back(later).map(|reader| Self(Track::Store(reader))),
            Track::Logs(_) => None,
        }
    }

    /// Reads a bounded amount. After an error in a log, it goes on with the next file.
    pub fn read(&mut self, out: &mut Vec<u8>) -> Result<Piece, ReelError> {
        match &mut self.0 {
            Track::Logs(logs) => logs.read(out),
            Track::Store(reader) => Ok(reader.read(out)?),
        }
    }

    pub fn is_store(&self) -> bool {
        matches!(self.0, Track::Store(_))
    }

    pub fn name(&self) -> String {
        match &self.0 {
            Track::Logs(logs) => logs.name(),
            Track::Store(reader) => reader.name(),
        }
    }

    /// In bytes on the disk; nothing if a pipe is among the logs.
    pub fn size(&self) -> Option<u64> {
        match &self.0 {
            Track::Logs(logs) => logs.size,
            Track::Store(reader) => Some(reader.size()),
        }
    }

    /// From 0 to 1. A pipe stays at 0.
    pub fn done(&self) -> f64 {
        let passed = match &self.0 {
            Track::Logs(logs) => logs.passed(),
            Track::Store(reader) => reader.passed(),
        };
        self.size().map_or(0.0, |size| (passed as f64 / size.max(1) as f64).min(1.0))
    }

    /// The pipe on which the next `read` would wait.
    pub fn awaited(&self) -> Option<BorrowedFd<'_>> {
        match &self.0 {
            Track::Logs(logs) => logs.awaited(),
            Track::Store(_) => None,
        }
    }

    /// Says what it holds, for when that has turned out to be no message.
    pub fn complaint(&self) -> ReelError {
        match &self.0 {
            Track::Logs(logs) => logs.complaint(),
            Track::Store(reader) => ReelError::NoLog(format!("{} holds no message yet", reader.name())),
        }
    }
}
