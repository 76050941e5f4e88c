//! One file or pipe of a reel, and a place in it.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek};
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::fs::{FileExt, MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use rustix::event::{PollFd, PollFlags, poll};
use rustix::fs::OFlags;

use super::{CHUNK, ReelError};
use crate::disk::gzip::Unpacker;
use crate::words::printable;

/// So much of a pipe's start can be read again, after a look at its first times.
const REREADABLE: usize = 384 * 1024;

#[derive(Default)]
struct Passed {
    start: Vec<u8>,
    count: u64,
}

enum Medium {
    /// Standard input may be a file of which another program has read the start.
    File {
        file: File,
        start: u64,
    },
    /// Opened for each read, since a rotated recording may have more files than a process may hold open.
    Closed(PathBuf),
    Pipe {
        pipe: File,
        passed: Mutex<Passed>,
    },
}

pub struct Part {
    pub path: PathBuf,
    /// Nothing for a pipe.
    pub size: Option<u64>,
    /// The device and the inode.
    pub identity: [u64; 2],
    /// It shows its own encoding. Any other file goes on in that of the file before it.
    pub stands_alone: bool,
    medium: Medium,
}

/// A named pipe opens without waiting for its writer.
pub fn open_at_once(path: &Path) -> io::Result<File> {
    File::options().read(true).custom_flags(OFlags::NONBLOCK.bits() as i32).open(path)
}

fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

fn name_of(path: &Path) -> String {
    if is_stdin(path) { "standard input".into() } else { printable(&path.to_string_lossy()) }
}

fn read_pipe(mut pipe: &File, passed: &mut Passed, offset: u64, chunk: &mut [u8]) -> io::Result<usize> {
    if offset < passed.count {
        let again = usize::try_from(offset).ok().and_then(|offset| passed.start.get(offset..));
        return again.filter(|again| !again.is_empty()).ok_or(ErrorKind::NotSeekable)?.read(chunk);
    }
    // A named pipe that has had no writer yet would read as ended.
    poll(&mut [PollFd::new(pipe, PollFlags::IN)], None)?;
    let count = pipe.read(chunk)?;
    if passed.start.len() < REREADABLE {
        passed.start.extend_from_slice(&chunk[..count]);
    }
    passed.count += count as u64;
    Ok(count)
}

impl Part {
    /// `-` is standard input.
    pub fn open(path: &Path) -> Result<Self, ReelError> {
        let failed = |error| ReelError::Open { name: name_of(path), error };
        let file =
            if is_stdin(path) { io::stdin().as_fd().try_clone_to_owned().map(File::from) } else { open_at_once(path) };
        let mut file = file.map_err(failed)?;
        let found = file.metadata().map_err(failed)?;
        let (size, medium) = if found.is_file() {
            let start = file.stream_position().map_err(failed)?;
            (Some(found.len().saturating_sub(start)), Medium::File { file, start })
        } else {
            (None, Medium::Pipe { pipe: file, passed: Mutex::default() })
        };
        Ok(Self { path: path.into(), size, identity: [found.dev(), found.ino()], stands_alone: true, medium })
    }

    pub fn name(&self) -> String {
        name_of(&self.path)
    }

    pub fn close(&mut self) {
        if self.size.is_some() && !is_stdin(&self.path) {
            self.medium = Medium::Closed(self.path.clone());
        }
    }

    fn read_at(&self, offset: u64, chunk: &mut [u8]) -> io::Result<usize> {
        match &self.medium {
            Medium::File { file, start } => file.read_at(chunk, start + offset),
            Medium::Closed(path) => open_at_once(path)?.read_at(chunk, offset),
            Medium::Pipe { pipe, passed } => {
                read_pipe(pipe, &mut passed.lock().unwrap_or_else(PoisonError::into_inner), offset, chunk)
            }
        }
    }

    /// Its unpacked start, as far as that can be read: at least `length` bytes, if it has them.
    pub fn head(&self, length: usize) -> Vec<u8> {
        let (mut place, mut head) = (Place::default(), Vec::new());
        while head.len() < length && matches!(place.read(self, &mut head), Ok(Flow::More)) {}
        head
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Flow {
    More,
    Ended,
}

#[derive(Clone, Default)]
pub struct Place {
    offset: u64,
    unpacker: Unpacker,
}

impl Place {
    /// How many bytes of the file, as it lies on the disk, have been given out.
    pub fn passed(&self) -> u64 {
        self.offset - self.unpacker.held() as u64
    }

    /// The pipe on which the next `read` would wait.
    pub fn awaited<'a>(&self, part: &'a Part) -> Option<BorrowedFd<'a>> {
        let Medium::Pipe { pipe, passed } = &part.medium else { return None };
        let is_new = passed.lock().is_ok_and(|passed| passed.count == self.offset);
        (is_new && self.unpacker.is_hungry()).then(|| pipe.as_fd())
    }

    /// Reads once at most, and adds a bounded number of unpacked bytes to `out`; maybe none.
    pub fn read(&mut self, part: &Part, out: &mut Vec<u8>) -> Result<Flow, ReelError> {
        let broken = |fault| ReelError::Gzip { name: part.name(), fault };
        if self.unpacker.is_hungry() {
            let mut chunk = [0; CHUNK];
            match part.read_at(self.offset, &mut chunk) {
                Ok(0) => return std::mem::take(&mut self.unpacker).end(out).map(|()| Flow::Ended).map_err(broken),
                Ok(count) => {
                    self.offset += count as u64;
                    self.unpacker.push(&chunk[..count]);
                }
                Err(error) if matches!(error.kind(), ErrorKind::Interrupted | ErrorKind::WouldBlock) => {}
                Err(error) => return Err(ReelError::Read { name: part.name(), error }),
            }
        }
        self.unpacker.pull(out).map(|()| Flow::More).map_err(broken)
    }
}
