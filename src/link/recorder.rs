//! Saves the received bytes and nothing else. Each piece goes straight to the kernel, so `kill -9` loses none.

use std::fs::{self, File, OpenOptions};
use std::io;
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

use crate::disk;
pub use crate::disk::{Loss, WriteFault};

#[derive(Debug, thiserror::Error)]
pub enum RecordError {
    #[error("cannot record to {}: {fault}", .path.display())]
    Open { path: PathBuf, fault: WriteFault },
    #[error("cannot record to {}: it is a port or a terminal; name a file", .0.display())]
    Terminal(PathBuf),
}

#[derive(Clone, Debug, Default)]
pub struct Recording {
    pub path: PathBuf,
    pub written: u64,
    pub loss: Option<Loss>,
    /// Why the last write failed. Later ones are still tried.
    pub error: Option<WriteFault>,
}

pub struct Recorder {
    file: File,
    size: u64,
    rotate_at: Option<u64>,
    next_number: u32,
    pub status: Recording,
}

/// Never truncates, and never waits for a pipe's reader.
fn append_to(path: &Path) -> io::Result<File> {
    OpenOptions::new().append(true).create(true).custom_flags(rustix::fs::OFlags::NONBLOCK.bits() as i32).open(path)
}

impl Recorder {
    pub fn open(path: &Path, rotate_at: Option<u64>) -> Result<Self, RecordError> {
        let failed = |error: io::Error| RecordError::Open { path: path.into(), fault: error.into() };
        let file = append_to(path).map_err(failed)?;
        let found = file.metadata().map_err(failed)?;
        if rustix::termios::isatty(&file) {
            return Err(RecordError::Terminal(path.into()));
        }
        let status = Recording { path: path.into(), ..Recording::default() };
        Ok(Self { file, size: found.len(), rotate_at: rotate_at.filter(|_| found.is_file()), next_number: 1, status })
    }

    /// The full file gets the number after the highest there is, so the numbers run in the order of time.
    fn rotate(&mut self) -> io::Result<()> {
        let path = &self.status.path;
        let prefix = format!("{}.", path.file_name().unwrap_or_default().display());
        let number = |entry: fs::DirEntry| entry.file_name().to_str()?.strip_prefix(&prefix)?.parse::<u32>().ok();
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let highest = fs::read_dir(folder)?.flatten().filter_map(number).max();
        self.next_number = self.next_number.max(highest.map_or(1, |highest| highest.saturating_add(1)));
        match fs::rename(path, path.with_added_extension(self.next_number.to_string())) {
            Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
            _ => (self.file, self.size) = (append_to(path)?, 0),
        }
        Ok(())
    }

    /// A write that fails may have taken a part, which counts as written.
    fn append(&mut self, bytes: &[u8]) -> Result<(), Loss> {
        let outcome = disk::append(&self.file, bytes);
        let written = bytes.len() as u64 - outcome.err().map_or(0, |loss| loss.bytes);
        self.size += written;
        self.status.written += written;
        outcome
    }

    pub fn write(&mut self, bytes: &[u8]) {
        if bytes.is_empty() {
            return;
        }
        let is_full = self.size > 0 && self.rotate_at.is_some_and(|limit| self.size + bytes.len() as u64 > limit);
        // Where rotating fails, the old file goes on growing: that loses nothing.
        let rotated = if is_full { self.rotate() } else { Ok(()) };
        self.status.error = rotated.err().map(WriteFault::from);
        if let Err(Loss { bytes, fault }) = self.append(bytes) {
            let earlier = self.status.loss.map_or(0, |loss| loss.bytes);
            self.status.loss = Some(Loss { bytes: earlier + bytes, fault });
            self.status.error = Some(fault);
        }
    }
}
