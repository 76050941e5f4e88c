//! Writes a store. Each piece goes straight to the kernel, so `kill -9` loses none; the disk is synced only rarely.

use std::collections::VecDeque;
use std::fs::{self, DirBuilder, File, TryLockError};
use std::io::{self, ErrorKind};
use std::os::unix::fs::{DirBuilderExt, OpenOptionsExt};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use chrono::NaiveDateTime;
use rustix::fs::OFlags;

use super::StoreError;
use super::journal::{self, LONGEST_LINE, Line};
use super::segment::{self, Kind, Segment};
use crate::disk::{Loss, WriteFault, append};
use crate::model::past::Timed;

/// A smaller `keep` counts as this.
const LEAST_KEEP: u64 = 4096;
/// The oldest segment goes as a whole, so a full store holds at least 15/16 of what it may.
const SHARES: u64 = 16;
const USUAL_SEGMENT: u64 = 8_000_000;
const MOST_SEGMENTS: u64 = 1024;
const SYNC_EVERY: Duration = Duration::from_secs(600);
/// The segments of a small store end within seconds of each other.
const SYNC_AT_MOST_EVERY: Duration = Duration::from_secs(60);

struct Files {
    bytes: File,
    journal: File,
}

/// The segment that is being written.
struct Current {
    files: Arc<Files>,
    segment: Segment,
    /// The journal ends in half a line.
    is_torn: bool,
}

/// A stretch in which writing fails.
#[derive(Clone, Copy)]
struct Hole {
    fault: WriteFault,
    /// The journal says so, after the last byte that was written.
    is_marked: bool,
}

pub struct Writer {
    folder: PathBuf,
    keep: u64,
    /// The oldest first.
    full: VecDeque<Segment>,
    current: Option<Current>,
    next_number: u64,
    hole: Option<Hole>,
    loss: Option<Loss>,
    synced: Instant,
    lock: File,
}

/// The group may read, since the service's clients read the store themselves. Others may not: it holds the position.
fn make_folder(folder: &Path) -> io::Result<()> {
    DirBuilder::new().recursive(true).mode(0o750).create(folder)
}

fn appending(mode: u32) -> fs::OpenOptions {
    let mut options = File::options();
    options.append(true).mode(mode).custom_flags((OFlags::NOFOLLOW | OFlags::NONBLOCK).bits() as i32);
    options
}

fn remove(path: &Path) -> io::Result<()> {
    fs::remove_file(path).or_else(|error| if error.kind() == ErrorKind::NotFound { Ok(()) } else { Err(error) })
}

impl Files {
    fn sync(&self) {
        let _ = self.bytes.sync_data().and_then(|()| self.journal.sync_data());
    }
}

impl Current {
    /// The journal comes first, so that no reader finds bytes without their version.
    fn create(folder: &Path, number: u64) -> Result<Self, WriteFault> {
        make_folder(folder)?;
        let create = |kind: Kind| appending(0o640).create_new(true).open(kind.path(folder, number));
        let (journal, header) = (create(Kind::Journal)?, Line::header().text());
        let bytes = append(&journal, &header).map_err(|loss| loss.fault).and_then(|()| Ok(create(Kind::Bytes)?));
        let bytes = bytes.inspect_err(|_| drop(remove(&Kind::Journal.path(folder, number))))?;
        let segment = Segment { number, bytes: 0, journal: header.len() as u64 };
        Ok(Self { files: Arc::new(Files { bytes, journal }), segment, is_torn: false })
    }

    /// Goes on in the last segment, so that a loop of restarts makes no files. Nothing if a power cut has left it with
    /// no header, or with records beyond its bytes.
    fn resume(folder: &Path, segment: Segment) -> Option<Self> {
        let (path, mut read) = (Kind::Journal.path(folder, segment.number), 0);
        while let Some((line, length)) = journal::line_at(&path, read).ok()? {
            if line.offset > Some(segment.bytes) || read == 0 && line.version != Some(journal::VERSION) {
                return None;
            }
            read += length;
        }
        let open = |kind: Kind| appending(0o640).open(kind.path(folder, segment.number)).ok();
        let files = Arc::new(Files { bytes: open(Kind::Bytes)?, journal: open(Kind::Journal)? });
        (read > 0).then_some(Self { files, segment, is_torn: read < segment.journal })
    }

    fn add_bytes(&mut self, bytes: &[u8]) -> Result<(), Loss> {
        let outcome = append(&self.files.bytes, bytes);
        self.segment.bytes += bytes.len() as u64 - outcome.err().map_or(0, |loss| loss.bytes);
        outcome
    }

    fn add_line(&mut self, line: Line) -> Result<(), WriteFault> {
        let mut text = Line { offset: Some(self.segment.bytes), ..line }.text();
        if self.is_torn {
            text.insert(0, b'\n');
        }
        let outcome = append(&self.files.journal, &text);
        let written = text.len() as u64 - outcome.err().map_or(0, |loss| loss.bytes);
        self.segment.journal += written;
        self.is_torn = outcome.is_err() && (self.is_torn || written > 0);
        outcome.map_err(|loss| loss.fault)
    }
}

impl Writer {
    /// The files of the store in `folder` will never take more than `keep` bytes together.
    pub fn open(folder: &Path, keep: u64) -> Result<Self, StoreError> {
        let failed = |error| StoreError::Unwritable { folder: folder.into(), error };
        make_folder(folder).map_err(failed)?;
        let lock = appending(0o600).create(true).open(folder.join("lock")).map_err(failed)?;
        lock.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => StoreError::Locked(folder.into()),
            TryLockError::Error(error) => failed(error),
        })?;
        let mut full = VecDeque::from(segment::list(folder).map_err(failed)?);
        for segment in &full {
            journal::line_at(&Kind::Journal.path(folder, segment.number), 0)?;
        }
        let next_number = full.back().map_or(1, |last| last.number + 1);
        let current = full.back().and_then(|last| Current::resume(folder, *last));
        full.truncate(full.len() - usize::from(current.is_some()));
        let mut writer = Self {
            folder: folder.into(),
            keep: keep.max(LEAST_KEEP),
            full,
            current,
            next_number,
            hole: None,
            loss: None,
            synced: Instant::now(),
            lock,
        };
        if let Err(fault) = writer.room_for(0) {
            writer.fail(Loss { bytes: 0, fault });
        }
        Ok(writer)
    }

    /// Why nothing is being stored just now. Each later write tries again.
    pub fn trouble(&self) -> Option<WriteFault> {
        self.hole.map(|hole| hole.fault)
    }

    /// All that could not be stored since it was opened, and the latest reason.
    pub fn loss(&self) -> Option<Loss> {
        self.loss
    }

    pub fn bytes(&mut self, bytes: &[u8]) {
        for piece in bytes.chunks(usize::try_from(self.segment_size() / 2).unwrap_or(usize::MAX)) {
            match self.write(piece) {
                Ok(()) => self.hole = None,
                Err(loss) => self.fail(loss),
            }
        }
        self.sync_after(SYNC_EVERY);
    }

    /// `utc` is the receiver's, for people who read the journal. A note within a hole is dropped, since it counts its
    /// time from an epoch that is missing.
    pub fn note(&mut self, note: &Timed, utc: Option<NaiveDateTime>) {
        if self.hole.is_none()
            && let Err(fault) = self.record(Line::note(note, utc))
        {
            self.fail(Loss { bytes: 0, fault });
        }
    }

    fn segment_size(&self) -> u64 {
        (self.keep / SHARES).min(USUAL_SEGMENT).max(self.keep / (MOST_SEGMENTS / 2))
    }

    fn write(&mut self, bytes: &[u8]) -> Result<(), Loss> {
        let all = |fault| Loss { bytes: bytes.len() as u64, fault };
        if let Some(Hole { fault, is_marked: false }) = self.hole {
            self.record(Line::hole(fault.to_string())).map_err(all)?;
            self.hole = Some(Hole { fault, is_marked: true });
        }
        let outcome = self.room_for(bytes.len() as u64).map_err(all)?.add_bytes(bytes);
        if outcome.is_err_and(|loss| loss.bytes < bytes.len() as u64) {
            self.hole = None;
        }
        outcome
    }

    fn record(&mut self, line: Line) -> Result<(), WriteFault> {
        // With room for the offset, and for ending a torn line.
        let length = line.text().len() as u64 + 32;
        if length > (LONGEST_LINE as u64).min(self.keep / 2) {
            return Ok(());
        }
        self.room_for(length)?.add_line(line)
    }

    fn fail(&mut self, Loss { bytes, fault }: Loss) {
        self.loss = Some(Loss { bytes: bytes + self.loss.map_or(0, |loss| loss.bytes), fault });
        self.hole = Some(Hole { fault, is_marked: self.hole.is_some_and(|hole| hole.is_marked) });
        // A new file is under the limit again. One that takes no byte at all would only be followed by more such.
        if fault == WriteFault::FileSize && self.current.as_ref().is_some_and(|current| current.segment.bytes > 0) {
            self.end_segment();
        }
    }

    /// The segment that takes `length` more bytes, after what is too old for that has been deleted.
    fn room_for(&mut self, length: u64) -> Result<&mut Current, WriteFault> {
        let size_now = |writer: &Self| writer.current.as_ref().map(|current| current.segment.size());
        if size_now(self).is_some_and(|size| size + length > self.segment_size()) {
            self.end_segment();
        }
        let needed = length + size_now(self).unwrap_or_else(|| Line::header().text().len() as u64);
        let mut total = needed + self.full.iter().map(Segment::size).sum::<u64>();
        while let Some(oldest) =
            self.full.front().filter(|_| total > self.keep || self.full.len() as u64 >= MOST_SEGMENTS)
        {
            remove(&Kind::Bytes.path(&self.folder, oldest.number))?;
            remove(&Kind::Journal.path(&self.folder, oldest.number))?;
            total -= oldest.size();
            self.full.pop_front();
        }
        let current = match self.current.take() {
            Some(current) => current,
            None => self.begin_segment()?,
        };
        Ok(self.current.insert(current))
    }

    fn begin_segment(&mut self) -> Result<Current, WriteFault> {
        let is_taken = |number| {
            [Kind::Bytes, Kind::Journal].iter().any(|kind| kind.path(&self.folder, number).symlink_metadata().is_ok())
        };
        while is_taken(self.next_number) {
            self.next_number += 1;
        }
        let current = Current::create(&self.folder, self.next_number)?;
        self.next_number += 1;
        Ok(current)
    }

    fn end_segment(&mut self) {
        self.sync_after(SYNC_AT_MOST_EVERY);
        self.full.extend(self.current.take().map(|current| current.segment));
    }

    /// On a thread of its own: a card may take seconds, and the port must be read meanwhile.
    fn sync_after(&mut self, pause: Duration) {
        if let Some(current) = self.current.as_ref().filter(|_| self.synced.elapsed() >= pause) {
            let files = Arc::clone(&current.files);
            let _ = std::thread::Builder::new().spawn(move || files.sync());
            self.synced = Instant::now();
        }
    }
}

impl Drop for Writer {
    fn drop(&mut self) {
        self.current.iter().for_each(|current| current.files.sync());
        // Closing is not enough while a child that is being started shares the descriptor.
        let _ = self.lock.unlock();
    }
}
