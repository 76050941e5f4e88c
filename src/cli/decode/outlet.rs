//! Standard output for records, and what becomes of them when its reader falls behind.

use std::io;

use crate::cli::output::{self, OutputError};
use crate::cli::spool::{ROOM, Spool};

/// Records go out in pieces of about this size, unless the source pauses.
pub const PIECE: usize = 100_000;

/// Whether the source can be kept waiting.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pace {
    /// A file or a pipe goes as fast as the reader does.
    Reader,
    /// What a receiver sends must be read as it comes.
    Receiver,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Flow {
    Open,
    /// Records are dropped until the reader has caught up.
    Stalled,
    /// No more records are taken: the terminal has gone, or a signal has come while the reader was behind.
    Shut,
}

pub struct Outlet {
    spool: Spool,
    pace: Pace,
    /// A recording is worth going on for when the terminal has gone.
    is_recording: bool,
    flow: Flow,
    dropped: u64,
}

impl Outlet {
    pub fn start(pace: Pace, is_recording: bool) -> io::Result<Self> {
        Ok(Self { spool: Spool::start(io::stdout())?, pace, is_recording, flow: Flow::Open, dropped: 0 })
    }

    /// Says whether the next record is to be written, and counts it if it is dropped.
    pub fn admits(&mut self) -> bool {
        self.dropped += u64::from(self.flow == Flow::Stalled);
        self.flow == Flow::Open
    }

    /// Takes whole records, and leaves `piece` empty. An empty piece only looks at how the reader is doing.
    pub fn send(&mut self, piece: &mut Vec<u8>) -> Result<(), OutputError> {
        if !piece.is_empty() {
            self.spool.push(std::mem::replace(piece, self.spool.spare()));
        }
        self.flow = match self.next_flow() {
            Err(OutputError::HungUp) if self.is_recording => Flow::Shut,
            flow => flow?,
        };
        Ok(())
    }

    fn next_flow(&mut self) -> Result<Flow, OutputError> {
        let backlog = self.spool.backlog()?;
        Ok(match (self.flow, self.pace) {
            (Flow::Open, _) if backlog <= ROOM => Flow::Open,
            (Flow::Open, Pace::Reader) if self.spool.wait_until_signal(ROOM / 2)? => Flow::Open,
            (Flow::Open, Pace::Receiver) if self.spool.wait_briefly(ROOM / 2)? => Flow::Open,
            (Flow::Open, Pace::Receiver) => {
                output::note("the output has stalled; records are dropped until it is read again");
                Flow::Stalled
            }
            (Flow::Stalled, _) if backlog > 0 => Flow::Stalled,
            (Flow::Stalled, _) => {
                self.tell_dropped();
                Flow::Open
            }
            (Flow::Open, Pace::Reader) | (Flow::Shut, _) => Flow::Shut,
        })
    }

    fn tell_dropped(&mut self) {
        match std::mem::take(&mut self.dropped) {
            0 => {}
            1 => output::note("1 record was dropped while the output was stalled"),
            count => output::note(format_args!("{count} records were dropped while the output was stalled")),
        }
    }

    pub fn finish(&mut self, last_piece: Vec<u8>) -> Result<(), OutputError> {
        self.spool.push(last_piece);
        let finished = self.spool.finish();
        self.tell_dropped();
        finished
    }
}
