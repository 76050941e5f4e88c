//! The signals that end the program.

use std::ffi::c_int;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, LazyLock};
use std::time::Duration;
use std::{io, thread};

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};
use signal_hook::iterator::Signals;
use signal_hook::{flag, low_level};

use super::{SMALL_STACK, output};
use crate::app::signals::is_ignored;
use crate::session::Handle;

/// A source that is still being opened after this long has nothing to put in order.
const TO_OPEN: Duration = Duration::from_millis(500);

/// The number of the signal that has asked for the end, or 0.
static RECEIVED: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

/// A write beyond the limit on file sizes then fails like one to a full disk, and does not kill us.
pub fn outlive_file_size_limit() -> io::Result<()> {
    flag::register(SIGXFSZ, Arc::default()).map(drop)
}

pub fn is_ending() -> bool {
    RECEIVED.load(Ordering::Relaxed) != 0
}

pub fn has_received(signal: c_int) -> bool {
    RECEIVED.load(Ordering::Relaxed) == signal as usize
}

/// Dies of the signal that was caught, if one was, so that no caller takes unfinished work for a success.
pub fn pass_on() {
    if let Ok(signal @ 1..) = c_int::try_from(RECEIVED.load(Ordering::Relaxed)) {
        output::finish();
        let _ = low_level::emulate_default_handler(signal);
    }
}

/// SIGHUP, SIGINT and SIGTERM, caught so that the work ends in good order.
pub struct Ending(Sender<Box<dyn FnOnce() + Send>>);

impl Ending {
    /// To be called before the source is opened. From here on, only a `Spool` may write to standard output: any other
    /// write could stall, and no signal would end it.
    pub fn catch() -> io::Result<Self> {
        output::spool_messages()?;
        let caught: Vec<c_int> = [SIGHUP, SIGINT, SIGTERM].into_iter().filter(|signal| !is_ignored(*signal)).collect();
        for signal in &caught {
            flag::register_usize(*signal, RECEIVED.clone(), *signal as usize)?;
        }
        let mut signals = Signals::new(&caught)?;
        let (sender, wakers) = mpsc::channel::<Box<dyn FnOnce() + Send>>();
        thread::Builder::new().stack_size(SMALL_STACK).spawn(move || {
            if !is_ending() {
                signals.forever().next();
            }
            match wakers.recv_timeout(TO_OPEN) {
                Ok(wake) => wake(),
                Err(RecvTimeoutError::Timeout) => pass_on(),
                Err(RecvTimeoutError::Disconnected) => {}
            }
        })?;
        Ok(Self(sender))
    }

    /// Says how the work is woken when the signal has come.
    pub fn wakes(self, wake: impl FnOnce() + Send + 'static) {
        let _ = self.0.send(Box::new(wake));
    }

    pub fn quits(self, session: &Handle) {
        let session = session.clone();
        self.wakes(move || session.quit());
    }
}
