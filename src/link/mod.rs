//! Where the bytes come from and go to.

mod clock;
mod demo;
mod gpsd;
mod hex_dump;
pub mod holders;
pub mod hunt;
pub mod ports;
pub mod recorder;
mod replay;
mod serial;
pub mod sniff;
mod source;
mod stream;
mod transcoder;

use std::time::Duration;

pub use clock::{Bell, Clock};
pub use demo::Bench;
#[cfg(test)]
pub use demo::Demo;
pub use replay::{ReplayControl, SPEEDS as REPLAY_SPEEDS};
pub use source::{Opener, Options, Source};
pub use transcoder::Transcoder;

use crate::line::Line;
use crate::model::LinkStatus;

pub enum Received {
    /// The buffer holds them.
    Bytes,
    Nothing,
    /// The link has broken, for this cause, and may be opened again.
    Lost(String),
    Ended,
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

    /// Fills in what this port knows about the link.
    fn describe(&self, status: &mut LinkStatus);

    /// Writes all at once: receivers drop a command that comes in pieces.
    fn write(&mut self, _bytes: &[u8], _now: Duration) -> Result<(), String> {
        Err("this source takes no commands".into())
    }

    /// What has become of the last write.
    fn delivery(&self) -> Delivery {
        Delivery::Done
    }

    fn set_line(&mut self, _line: Line) -> Result<(), String> {
        Err("this source has no speed".into())
    }

    fn control(&mut self, _control: ReplayControl) {}
}
