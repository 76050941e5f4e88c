//! Standard output and standard error, either of which may have gone.

use std::fmt::{self, Display};
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use color_eyre::eyre::{Result, eyre};

use crate::words;

/// The reader of our output has had enough, which is no error.
#[derive(Debug)]
pub struct Closed;

impl Display for Closed {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("standard output was closed")
    }
}

impl std::error::Error for Closed {}

pub fn print(text: impl AsRef<[u8]>) -> Result<()> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_ref()).and_then(|()| out.flush()) {
        Ok(()) => Ok(()),
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Err(Closed.into()),
        Err(error) => Err(eyre!("cannot write the output: {}", words::cause(&error))),
    }
}

pub fn tell(message: impl Display) {
    let _ = writeln!(io::stderr(), "{message}");
}

pub fn note(message: impl Display) {
    tell(format_args!("satwatch: {}", words::printable(&message.to_string())));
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
    pub fn show(&mut self, text: &str) {
        if self.shown != text && io::stderr().is_terminal() {
            let _ = write!(io::stderr(), "\r{:.79}\x1b[K", words::printable(text));
            self.shown = text.into();
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.show("");
    }
}
