//! The time since the start, and waiting that another thread can cut short.

use std::io::{self, Read, Write};
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::os::unix::net::UnixStream;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};

pub enum Clock {
    Real {
        bell: Bell,
        /// Readable once the bell has rung.
        ear: UnixStream,
        /// Ends each wait too, for as long as it is readable.
        door: Option<OwnedFd>,
        has_knock: bool,
        before_waiting: Option<Box<dyn FnMut() + Send>>,
    },
    /// Waiting moves it forward at once, so a test of a minute takes no time and cannot be unlucky.
    #[cfg(any(test, fuzzing))]
    Virtual(Duration),
}

/// Ends the clock's present or next wait.
#[derive(Clone)]
pub struct Bell {
    start: Instant,
    rope: Arc<UnixStream>,
}

impl Bell {
    pub fn ring(&self) {
        // A full socket has rung already.
        let _ = (&*self.rope).write(&[0]);
    }

    pub fn now(&self) -> Duration {
        self.start.elapsed()
    }
}

impl Clock {
    pub fn start() -> io::Result<(Self, Bell)> {
        Self::start_at(Duration::ZERO)
    }

    /// To keep time with another process's clock.
    pub fn start_at(now: Duration) -> io::Result<(Self, Bell)> {
        let (ear, rope) = UnixStream::pair()?;
        ear.set_nonblocking(true)?;
        rope.set_nonblocking(true)?;
        let bell = Bell { start: Instant::now().checked_sub(now).unwrap_or_else(Instant::now), rope: Arc::new(rope) };
        Ok((Self::Real { bell: bell.clone(), ear, door: None, has_knock: false, before_waiting: None }, bell))
    }

    /// Whether the door has been readable in a wait since the last call. Virtual time cannot tell, so it may have been.
    pub fn take_knock(&mut self) -> bool {
        match self {
            Self::Real { has_knock, .. } => std::mem::take(has_knock),
            #[cfg(any(test, fuzzing))]
            Self::Virtual(_) => true,
        }
    }

    /// The same, but only if that is known, and it stays so.
    pub fn has_knock(&self) -> bool {
        matches!(self, Self::Real { has_knock: true, .. })
    }

    /// Sets the door.
    pub fn heed(&mut self, descriptor: Option<OwnedFd>) {
        match self {
            Self::Real { door, .. } => *door = descriptor,
            #[cfg(any(test, fuzzing))]
            Self::Virtual(_) => {}
        }
    }

    /// Has this done at the start of each wait, when the thread holds no lock and has nothing more to do.
    pub fn before_waiting(&mut self, task: impl FnMut() + Send + 'static) {
        match self {
            Self::Real { before_waiting, .. } => *before_waiting = Some(Box::new(task)),
            #[cfg(any(test, fuzzing))]
            Self::Virtual(_) => {}
        }
    }

    /// Virtual time has none, since no other thread shares it.
    pub fn bell(&self) -> Option<Bell> {
        match self {
            Self::Real { bell, .. } => Some(bell.clone()),
            #[cfg(any(test, fuzzing))]
            Self::Virtual(_) => None,
        }
    }

    pub fn now(&self) -> Duration {
        match self {
            Self::Real { bell, .. } => bell.now(),
            #[cfg(any(test, fuzzing))]
            Self::Virtual(now) => *now,
        }
    }

    /// Waits until `source` has something to tell, and says whether it has.
    pub fn wait(&mut self, source: Option<BorrowedFd>, within: Duration) -> bool {
        match self {
            Self::Real { ear, door, has_knock, before_waiting, .. } => {
                before_waiting.iter_mut().for_each(|task| task());
                let watched = [None, source, door.as_ref().map(AsFd::as_fd)].map(|fd| fd.unwrap_or(ear.as_fd()));
                let mut watched = watched.map(|fd| PollFd::from_borrowed_fd(fd, PollFlags::IN));
                // An error here is a signal, after which the caller waits again.
                let _ = poll(&mut watched, Timespec::try_from(within).ok().as_ref());
                let [rang, ready, knocked] = watched.map(|fd| !fd.revents().is_empty());
                *has_knock |= knocked;
                if rang {
                    let _ = ear.read(&mut [0; 64]);
                }
                ready && source.is_some()
            }
            #[cfg(any(test, fuzzing))]
            Self::Virtual(now) => {
                *now += within;
                false
            }
        }
    }
}
