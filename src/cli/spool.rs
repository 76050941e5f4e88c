//! An output with a thread of its own, so that a reader who stalls holds up neither the receiver nor a signal.

use std::collections::VecDeque;
use std::fs::File;
use std::os::fd::AsFd;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use std::{io, thread};

use super::output::{self, OutputError};
use super::{SMALL_STACK, signals};

/// The most that Linux lets any user's pipe hold, unless it is set otherwise.
const WIDEST_PIPE: usize = 1 << 20;
/// A backlog of this size and one more piece fit into a widened pipe, even where it fills only half of each page.
pub const ROOM: usize = 400_000;
/// A reader who takes longer than this counts as stalled.
const PATIENCE: Duration = Duration::from_millis(200);
/// How long the reader has to take the rest, after a signal to end.
const LAST_CHANCE: Duration = Duration::from_millis(700);
const MOST_SPARES: usize = 4;
const LOOK_FOR_SIGNAL: Duration = Duration::from_millis(50);

#[derive(Default)]
struct Queue {
    pieces: VecDeque<Vec<u8>>,
    /// The bytes that are not yet written, with those of the piece in hand.
    backlog: usize,
    failure: Option<OutputError>,
    /// Emptied pieces. To give their memory back each time would interrupt the other thread.
    spares: Vec<Vec<u8>>,
}

impl Queue {
    fn note_written(&mut self, mut piece: Vec<u8>) {
        self.backlog -= piece.len();
        if self.spares.len() < MOST_SPARES {
            piece.clear();
            self.spares.push(piece);
        }
    }
}

struct Shared {
    file: File,
    queue: Mutex<Queue>,
    has_work: Condvar,
    has_written: Condvar,
}

impl Shared {
    fn queue(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn write_until_failure(&self) {
        loop {
            let waited = self.has_work.wait_while(self.queue(), |queue| queue.pieces.is_empty());
            let piece = waited.unwrap_or_else(PoisonError::into_inner).pieces.pop_front().unwrap_or_default();
            let written = output::write_all(&self.file, &piece);
            match &written {
                Ok(()) => self.queue().note_written(piece),
                Err(failure) => *self.queue() = Queue { failure: Some(failure.clone()), ..Queue::default() },
            }
            self.has_written.notify_all();
            if written.is_err() {
                return;
            }
        }
    }
}

/// It takes all that it is given; the caller keeps the backlog within bounds.
pub struct Spool {
    shared: Arc<Shared>,
    /// A disk may be slow, but it is always worth waiting for.
    is_on_disk: bool,
}

impl Spool {
    pub fn start(output: impl AsFd) -> io::Result<Self> {
        let file = File::from(output.as_fd().try_clone_to_owned()?);
        let is_on_disk = file.metadata().is_ok_and(|found| found.is_file());
        let shared =
            Arc::new(Shared { file, queue: Mutex::default(), has_work: Condvar::new(), has_written: Condvar::new() });
        let writer = shared.clone();
        thread::Builder::new().stack_size(SMALL_STACK).spawn(move || writer.write_until_failure())?;
        Ok(Self { shared, is_on_disk })
    }

    /// The bytes that wait; or why an earlier write has failed, after which nothing more is written.
    pub fn backlog(&self) -> Result<usize, OutputError> {
        let queue = self.shared.queue();
        queue.failure.clone().map_or(Ok(queue.backlog), Err)
    }

    /// An empty piece to fill.
    pub fn spare(&self) -> Vec<u8> {
        self.shared.queue().spares.pop().unwrap_or_default()
    }

    /// Never waits.
    pub fn push(&self, piece: Vec<u8>) {
        let mut queue = self.shared.queue();
        if queue.failure.is_none() && !piece.is_empty() {
            queue.backlog += piece.len();
            queue.pieces.push_back(piece);
            drop(queue);
            self.shared.has_work.notify_one();
        }
    }

    /// Waits for a reader who keeps up, so that standard output and standard error stay in order on one terminal.
    pub fn push_in_order(&self, piece: Vec<u8>) -> Result<(), OutputError> {
        let keeps_up = self.backlog()? == 0;
        self.push(piece);
        if keeps_up { self.wait_briefly(0).map(drop) } else { Ok(()) }
    }

    /// Says whether the backlog has come down to `most`.
    fn wait(&self, most: usize, within: Duration) -> Result<bool, OutputError> {
        drop(self.shared.has_written.wait_timeout_while(self.shared.queue(), within, |queue| queue.backlog > most));
        Ok(self.backlog()? <= most)
    }

    fn wait_for_reader(&self, most: usize, patience: Duration) -> Result<bool, OutputError> {
        let start = Instant::now();
        while !self.wait(most, LOOK_FOR_SIGNAL)? {
            if !self.is_on_disk && start.elapsed() >= patience {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Says whether the backlog has come down to `most` before the reader counts as stalled.
    pub fn wait_briefly(&self, most: usize) -> Result<bool, OutputError> {
        self.wait_for_reader(most, PATIENCE)
    }

    /// Says whether the backlog has come down to `most` before a signal to end.
    pub fn wait_until_signal(&self, most: usize) -> Result<bool, OutputError> {
        while !signals::is_ending() {
            if self.wait(most, LOOK_FOR_SIGNAL)? {
                return Ok(true);
            }
        }
        Ok(self.backlog()? <= most)
    }

    /// Waits until all is written; after a signal to end, only for a moment.
    pub fn finish(&self) -> Result<(), OutputError> {
        if self.wait_until_signal(0)? {
            return Ok(());
        }
        // A wider pipe takes the rest at once, so its reader finds a whole document whenever it goes on.
        let _ = rustix::pipe::fcntl_setpipe_size(&self.shared.file, WIDEST_PIPE);
        if self.wait_for_reader(0, LAST_CHANCE)? { Ok(()) } else { Err(OutputError::Stalled) }
    }
}
