//! A character device that we have to ourselves: what a serial port and the kernel's GNSS devices have in common.

use std::fs;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::path::{Path, PathBuf};
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{Mode, OFlags};
use rustix::io::Errno;

use super::denial::Denial;
use super::error::Action;
use super::locks::{Lock, Locks};
use super::stream::read_ready;
use super::{Clock, LinkError, Received, holders};

/// ModemManager holds a new device for a moment, so a busy one is tried again.
const RETRIES: u32 = 8;
const RETRY_AFTER: Duration = Duration::from_millis(250);
const WRITES_WITHIN: Timespec = Timespec { tv_sec: 2, tv_nsec: 0 };

pub struct Device {
    descriptor: OwnedFd,
    pub path: PathBuf,
    pub real_path: PathBuf,
    /// As the screen shows it.
    pub name: String,
    /// After the descriptor, so that it is given up only once that is closed.
    _lock: Lock,
}

fn may_pass(error: &LinkError) -> bool {
    match error {
        LinkError::Held { holder, .. } => holder.is_passing(),
        error => matches!(error, LinkError::Busy(_)),
    }
}

impl Device {
    pub fn open(path: &Path, name: &str, read_only: bool, locks: &Locks) -> Result<Self, LinkError> {
        for _ in 0..RETRIES {
            match Self::open_now(path, name, read_only, locks) {
                Err(error) if may_pass(&error) => std::thread::sleep(RETRY_AFTER),
                outcome => return outcome,
            }
        }
        Self::open_now(path, name, read_only, locks)
    }

    fn open_now(path: &Path, name: &str, read_only: bool, locks: &Locks) -> Result<Self, LinkError> {
        let held = |holder| LinkError::Held { port: path.into(), holder };
        if let Some(holder) = holders::of(path, locks).into_iter().next() {
            return Err(held(holder));
        }
        let lock = locks.take(path).map_err(held)?;
        let access = if read_only { OFlags::RDONLY } else { OFlags::RDWR };
        // Without NONBLOCK it would wait for a carrier.
        let flags = access | OFlags::NOCTTY | OFlags::NONBLOCK | OFlags::CLOEXEC;
        let descriptor = rustix::fs::open(path, flags, Mode::empty()).map_err(|error| match error {
            Errno::BUSY => LinkError::Busy(path.into()),
            Errno::ACCESS | Errno::PERM => LinkError::Denied(Denial::of(path)),
            Errno::NOENT | Errno::NXIO | Errno::NODEV => LinkError::Absent(path.display().to_string()),
            error => LinkError::io(Action::Open, path.display(), error),
        })?;
        let real_path = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        Ok(Self { descriptor, path: path.into(), real_path, name: name.into(), _lock: lock })
    }

    #[cfg(test)]
    pub fn on(descriptor: OwnedFd, path: &str) -> Self {
        Self { descriptor, path: path.into(), real_path: path.into(), name: path.into(), _lock: Lock::default() }
    }

    /// Whether the kernel's name for it, or the user's, begins so.
    pub fn is_called(&self, start: &str) -> bool {
        let kernel_name = self.real_path.file_name().unwrap_or_default().to_string_lossy();
        kernel_name.starts_with(start) || self.name.starts_with(start)
    }

    pub fn read(&self, buffer: &mut Vec<u8>, clock: &mut Clock, within: Duration) -> Received {
        if clock.wait(Some(self.as_fd()), within) { self.read_ready(buffer) } else { Received::Nothing }
    }

    pub fn read_ready(&self, buffer: &mut Vec<u8>) -> Received {
        match read_ready(self.as_fd(), buffer) {
            Received::Ended | Received::Lost(_) => Received::Lost(LinkError::Unplugged(self.name.clone())),
            received => received,
        }
    }

    /// Gives how many of them it has taken without waiting.
    pub fn write_some(&self, bytes: &[u8]) -> Result<usize, LinkError> {
        // A driver would take kilobytes, but calls itself ready only when it has nearly run dry.
        if poll(&mut [PollFd::new(self, PollFlags::OUT)], Some(&Timespec::default())) != Ok(1) {
            return Ok(0);
        }
        match rustix::io::write(self, bytes) {
            Err(Errno::AGAIN | Errno::INTR) => Ok(0),
            written => written.map_err(|error| LinkError::io(Action::Write, &self.name, error)),
        }
    }

    pub fn write(&self, mut bytes: &[u8]) -> Result<(), LinkError> {
        let is_full = || poll(&mut [PollFd::new(self, PollFlags::OUT)], Some(&WRITES_WITHIN)) == Ok(0);
        while !bytes.is_empty() {
            match rustix::io::write(self, bytes) {
                Ok(0) => return Err(LinkError::Stalled(self.name.clone())),
                Ok(count) => bytes = &bytes[count..],
                Err(Errno::AGAIN) if is_full() => return Err(LinkError::Stalled(self.name.clone())),
                Err(Errno::AGAIN | Errno::INTR) => {}
                Err(error) => return Err(LinkError::io(Action::Write, &self.name, error)),
            }
        }
        Ok(())
    }
}

impl AsFd for Device {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.descriptor.as_fd()
    }
}
