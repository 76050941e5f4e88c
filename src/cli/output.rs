//! Standard output and standard error, either of which may have gone.

use std::fmt::Display;
use std::io::{self, IsTerminal};
use std::os::fd::AsFd;
use std::process::ExitCode;
use std::sync::{LazyLock, OnceLock};

use color_eyre::eyre::Result;
use rustix::event::{PollFd, PollFlags, poll};
use rustix::fs::{FileType, fstat};
use rustix::io::Errno;

use super::spool::{ROOM, Spool};
use crate::link::recorder::WriteFault;
use crate::words;

/// Standard error, once signals are caught.
static MESSAGES: OnceLock<Spool> = OnceLock::new();

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum OutputError {
    /// Its reader has had enough.
    #[error("standard output was closed")]
    Closed,
    #[error("the terminal has gone")]
    HungUp,
    #[error("the output is cut short, because nothing was reading it")]
    Stalled,
    #[error("cannot write the output: {0}")]
    Failed(WriteFault),
}

impl OutputError {
    /// That is no error, and there is nobody to tell.
    pub fn is_reader_gone(&self) -> bool {
        matches!(self, Self::Closed | Self::HungUp)
    }
}

pub fn write_all(output: impl AsFd, mut bytes: &[u8]) -> Result<(), OutputError> {
    // A terminal that has hung up no longer admits to being one.
    let is_device =
        || fstat(&output).is_ok_and(|found| FileType::from_raw_mode(found.st_mode) == FileType::CharacterDevice);
    while !bytes.is_empty() {
        match rustix::io::write(&output, bytes) {
            Ok(0) => return Err(OutputError::Closed),
            Ok(count) => bytes = &bytes[count..],
            Err(Errno::INTR) => {}
            // Another program has made the output non-blocking.
            Err(Errno::AGAIN) => _ = poll(&mut [PollFd::new(&output, PollFlags::OUT)], None),
            Err(Errno::PIPE | Errno::CONNRESET) => return Err(OutputError::Closed),
            Err(Errno::IO) if is_device() => return Err(OutputError::HungUp),
            Err(error) => return Err(OutputError::Failed(error.into())),
        }
    }
    Ok(())
}

pub fn print(text: impl AsRef<[u8]>) -> Result<()> {
    Ok(write_all(io::stdout(), text.as_ref())?)
}

/// For an outcome, which the exit code tells whether or not anybody reads it.
pub fn unless_unread(written: Result<(), OutputError>) -> Result<(), OutputError> {
    match written {
        Err(OutputError::Closed | OutputError::HungUp | OutputError::Stalled) => Ok(()),
        Ok(()) | Err(OutputError::Failed(_)) => written,
    }
}

/// From here on, a stalled standard error holds up nothing but `finish`.
pub fn spool_messages() -> io::Result<()> {
    let _ = MESSAGES.set(Spool::start(io::stderr())?);
    Ok(())
}

/// Lets the last messages out.
pub fn finish() {
    let _ = MESSAGES.get().map(Spool::finish);
}

pub fn note(message: impl Display) {
    let line = format!("satwatch: {}\n", words::printable(&message.to_string()));
    let _ = match MESSAGES.get() {
        None => write_all(io::stderr(), line.as_bytes()),
        Some(spool) if spool.backlog().is_ok_and(|backlog| backlog < ROOM) => spool.push_in_order(line.into()),
        Some(_) => Ok(()),
    };
}

pub fn fail(message: impl Display, code: u8) -> ExitCode {
    note(message);
    code.into()
}

/// A line that is rewritten in place, where standard error is a terminal.
#[derive(Default)]
pub struct Progress {
    shown: String,
}

impl Progress {
    /// Never waits, and leaves steps out for a terminal that has stalled.
    pub fn show(&mut self, text: &str) {
        const MOST_BEHIND: usize = 1000;
        static IS_TERMINAL: LazyLock<bool> = LazyLock::new(|| io::stderr().is_terminal());
        let Some(spool) = MESSAGES.get().filter(|_| self.shown != text && *IS_TERMINAL) else { return };
        if spool.backlog().is_ok_and(|backlog| backlog < MOST_BEHIND) {
            spool.push(format!("\r{:.79}\x1b[K", words::printable(text)).into());
            self.shown = text.into();
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some(spool) = MESSAGES.get().filter(|_| !self.shown.is_empty()) {
            spool.push("\r\x1b[K".into());
            let _ = spool.wait_briefly(0);
        }
    }
}
