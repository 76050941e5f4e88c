//! A way to the terminal that never waits. What the terminal does not take at once is kept for a thread that may.

use std::fs::File;
use std::io::{self, Write};
use std::os::unix::fs::MetadataExt;

use rustix::fs::{Mode, OFlags};

/// Major 5, minor 2: to open it again would make a new pseudo-terminal.
const MULTIPLEXER: u64 = 0x502;

pub struct Shortcut {
    terminal: File,
    /// At most the end of one frame.
    rest: Vec<u8>,
}

impl Shortcut {
    /// The terminal is opened anew, since the shell shares the flags of our own descriptor. After `su` that is denied.
    pub fn open() -> Option<Self> {
        const OUTPUT: &str = "/proc/self/fd/1";
        std::fs::metadata(OUTPUT).ok().filter(|found| found.rdev() != MULTIPLEXER)?;
        let flags = OFlags::WRONLY | OFlags::NONBLOCK | OFlags::NOCTTY | OFlags::CLOEXEC;
        Some(Self { terminal: rustix::fs::open(OUTPUT, flags, Mode::empty()).ok()?.into(), rest: Vec::new() })
    }

    pub fn is_clear(&self) -> bool {
        self.rest.is_empty()
    }

    /// Sends the rest by a way that waits.
    pub fn finish(&mut self, out: &mut impl Write) -> io::Result<()> {
        if self.is_clear() {
            return Ok(());
        }
        out.write_all(&std::mem::take(&mut self.rest))?;
        out.flush()
    }
}

impl Write for Shortcut {
    /// An error that lasts shows again in `finish`.
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let taken = if self.is_clear() { self.terminal.write(bytes).unwrap_or(0) } else { 0 };
        self.rest.extend(&bytes[taken..]);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use rustix::pipe::{PipeFlags, pipe_with};

    use super::*;

    #[test]
    fn what_a_full_terminal_leaves_comes_later_and_in_order() {
        let (screen, terminal) = pipe_with(PipeFlags::NONBLOCK).unwrap();
        let (mut screen, mut shortcut) = (File::from(screen), Shortcut { terminal: terminal.into(), rest: Vec::new() });
        let frame: Vec<u8> = (0..3_000_000u32).map(|place| (place % 251) as u8).collect();
        let mut shown = Vec::new();
        for half in frame.chunks(frame.len() / 2) {
            shortcut.write_all(half).unwrap();
            assert_eq!(screen.read_to_end(&mut shown).unwrap_err().kind(), io::ErrorKind::WouldBlock);
        }
        assert!(!shown.is_empty() && !shortcut.is_clear());
        shortcut.finish(&mut shown).unwrap();
        assert!(shown == frame && shortcut.is_clear());
    }
}
