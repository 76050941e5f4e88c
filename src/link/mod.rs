//! Where the bytes come from and go to.

mod backoff;
mod clock;
mod demo;
mod denial;
mod device;
mod error;
mod gnss;
mod gpsd;
pub mod holders;
pub mod hunt;
mod locks;
pub mod ntrip;
mod opener;
pub mod ports;
pub mod recorder;
mod rfc2217;
mod rhythm;
mod serial;
mod server;
mod source;
mod stream;
mod tcp;
mod telnet;
mod udp;

use std::time::Duration;

pub use backoff::Backoff;
pub use clock::{Bell, Clock};
#[cfg(any(test, fuzzing))]
pub use demo::{Bench, Demo};
pub use demo::{OwnBase, Show};
pub use error::LinkError;
pub use opener::{Opener, Options};
pub use source::{Source, SourceError};

use crate::frame::line::Line;
use crate::model::LinkStatus;

pub enum Received {
    /// The buffer holds them.
    Bytes,
    Nothing,
    /// The link has broken, for this cause, and may be opened again.
    Lost(LinkError),
    Ended,
}

impl Received {
    /// Hands over whatever is ready.
    fn moving(ready: &mut Vec<u8>, buffer: &mut Vec<u8>) -> Self {
        let received = if ready.is_empty() { Self::Nothing } else { Self::Bytes };
        buffer.append(ready);
        received
    }
}

/// What a port has to tell the user, while the link stays up.
#[derive(Clone, Debug, PartialEq)]
pub enum News {
    Remark(String),
    /// What comes from now on may be another receiver's.
    OtherReceiver(String),
}

/// A server may take a write, and only later say that it could not pass it on.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Delivery {
    #[default]
    Done,
    Pending,
    Failed(String),
}

pub trait Port: Send {
    /// Waits no longer than `within`, and less if the clock's bell rings. Appends to `buffer`.
    fn read(&mut self, buffer: &mut Vec<u8>, clock: &mut Clock, within: Duration) -> Received;

    /// How long the next read may leave bytes waiting that come a few at a time, to take them with one wake-up.
    fn let_gather(&mut self, _longest: Duration) {}

    /// Fills in what this port knows about the link.
    fn describe(&self, status: &mut LinkStatus);

    /// Asked after each read.
    fn take_news(&mut self) -> Vec<News> {
        Vec::new()
    }

    /// Writes all at once: receivers drop a command that comes in pieces.
    fn write(&mut self, _bytes: &[u8], _now: Duration) -> Result<(), LinkError> {
        Err(LinkError::TakesNoCommands)
    }

    /// Writes without waiting, or says that there is no room now. No later write gets in between these bytes.
    fn offer(&mut self, bytes: &[u8], now: Duration) -> Result<bool, LinkError> {
        self.write(bytes, now).map(|()| true)
    }

    /// Whether the far end is a mount that needs to know where the rover is.
    fn asks_position(&self) -> bool {
        false
    }

    /// It goes only to one that `asks_position`.
    fn tell_position(&mut self, _sentence: &[u8]) {}

    /// What has become of the last write.
    fn delivery(&self) -> Delivery {
        Delivery::Done
    }

    /// Lets the demo's own base feed its rover. Nothing where there is none.
    fn run_own_base(&mut self, _now: Duration) -> Option<OwnBase> {
        None
    }

    fn set_line(&mut self, _line: Line) -> Result<(), LinkError> {
        Err(LinkError::HasNoSpeed)
    }
}
