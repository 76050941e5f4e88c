//! Saves the received bytes and nothing else. Each piece goes straight to the kernel, so `kill -9` loses none.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

use crate::words::cause;

#[derive(Clone, Debug, Default)]
pub struct Recording {
    pub path: PathBuf,
    pub written: u64,
    pub lost: u64,
    /// Why the last write failed. Later ones are still tried.
    pub error: Option<String>,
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
    pub fn open(path: &Path, rotate_at: Option<u64>) -> Result<Self, String> {
        let failed = |error| format!("cannot record to {}: {}", path.display(), cause(&error));
        let file = append_to(path).map_err(failed)?;
        let found = file.metadata().map_err(failed)?;
        if rustix::termios::isatty(&file) {
            return Err(format!("cannot record to {}: it is a port or a terminal; name a file", path.display()));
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

    pub fn write(&mut self, bytes: &[u8]) {
        let is_full = self.size > 0 && self.rotate_at.is_some_and(|limit| self.size + bytes.len() as u64 > limit);
        // Where rotating fails, the old file goes on growing: that loses nothing.
        let rotated = if is_full { self.rotate() } else { Ok(()) };
        let written = self.file.write_all(bytes);
        *if written.is_ok() { &mut self.status.written } else { &mut self.status.lost } += bytes.len() as u64;
        self.size += if written.is_ok() { bytes.len() as u64 } else { 0 };
        self.status.error = written.and(rotated).err().map(|error| match error.kind() {
            io::ErrorKind::StorageFull => "the disk is full (no space left)".into(),
            _ => cause(&error),
        });
    }
}

impl Recording {
    /// What has gone missing, if anything has.
    pub fn fault(&self) -> Option<String> {
        let why = self.error.as_deref().unwrap_or("a write failed");
        (self.lost > 0).then(|| format!("{} lost, {why}", crate::words::size(self.lost)))
    }
}
