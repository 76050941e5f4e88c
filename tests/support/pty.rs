//! The master side of a pseudo-terminal: a receiver, or a terminal, to whoever opens the other side.

use std::fs::{File, OpenOptions};
use std::io::{Read, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, poll};
use rustix::fs::OFlags;
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{self, OptionalActions};

pub struct Pty {
    pub master: File,
    pub path: String,
}

impl Pty {
    pub fn new() -> Self {
        let master = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
        pty::unlockpt(&master).unwrap();
        rustix::fs::fcntl_setfl(&master, OFlags::NONBLOCK).unwrap();
        Self { path: pty::ptsname(&master, Vec::new()).unwrap().into_string().unwrap(), master: master.into() }
    }

    /// Without echo, as a receiver's line is.
    pub fn raw() -> Self {
        let pty = Self::new();
        let mut settings = termios::tcgetattr(&pty.master).unwrap();
        settings.make_raw();
        termios::tcsetattr(&pty.master, OptionalActions::Now, &settings).unwrap();
        pty
    }

    pub fn slave(&self) -> File {
        OpenOptions::new().read(true).write(true).custom_flags(OFlags::NOCTTY.bits() as i32).open(&self.path).unwrap()
    }

    /// Waits for room, so that nothing is lost on this side.
    pub fn write(&self, mut bytes: &[u8]) {
        while !bytes.is_empty() {
            assert!(self.is_ready(PollFlags::OUT, super::PATIENCE), "the other side does not read");
            bytes = &bytes[(&self.master).write(bytes).unwrap()..];
        }
    }

    pub fn is_ready(&self, to: PollFlags, within: Duration) -> bool {
        let mut watched = [PollFd::new(&self.master, to)];
        poll(&mut watched, Some(&within.try_into().unwrap())).is_ok() && watched[0].revents().contains(to)
    }

    /// What the other side has written since the last call.
    pub fn take(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        let _ = (&self.master).read_to_end(&mut bytes);
        bytes
    }
}
