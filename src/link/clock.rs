//! The time since the start, and waiting that another thread can cut short.

use std::io::{self, Read, Write};
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::net::UnixStream;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};

pub enum Clock {
    Real {
        start: Instant,
        bell: UnixStream,
    },
    /// Waiting moves it forward at once, so a test of a minute takes no time and cannot be unlucky.
    #[cfg(test)]
    Virtual(Duration),
}

/// Ends the clock's present or next wait.
pub struct Bell {
    start: Instant,
    rope: UnixStream,
}

impl Bell {
    pub fn ring(&self) {
        // A full socket has rung already.
        let _ = (&self.rope).write(&[0]);
    }

    pub fn now(&self) -> Duration {
        self.start.elapsed()
    }
}

impl Clock {
    pub fn start() -> io::Result<(Self, Bell)> {
        let (bell, rope) = UnixStream::pair()?;
        bell.set_nonblocking(true)?;
        rope.set_nonblocking(true)?;
        let start = Instant::now();
        Ok((Self::Real { start, bell }, Bell { start, rope }))
    }

    pub fn now(&self) -> Duration {
        match self {
            Self::Real { start, .. } => start.elapsed(),
            #[cfg(test)]
            Self::Virtual(now) => *now,
        }
    }

    /// Waits until `source` has something to tell, and says whether it has.
    pub fn wait(&mut self, source: Option<BorrowedFd>, within: Duration) -> bool {
        match self {
            Self::Real { bell, .. } => {
                let mut watched = [bell.as_fd(), source.unwrap_or(bell.as_fd())]
                    .map(|fd| PollFd::from_borrowed_fd(fd, PollFlags::IN));
                // An error here is a signal, after which the caller waits again.
                let _ = poll(&mut watched, Timespec::try_from(within).ok().as_ref());
                let [rang, ready] = watched.map(|fd| !fd.revents().is_empty());
                if rang {
                    let _ = bell.read(&mut [0; 64]);
                }
                ready && source.is_some()
            }
            #[cfg(test)]
            Self::Virtual(now) => {
                *now += within;
                false
            }
        }
    }
}
