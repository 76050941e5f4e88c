//! What a service and its clients say to each other: messages in postcard, each after its length in four bytes.

use std::collections::VecDeque;
use std::io::{ErrorKind, Read};
use std::os::unix::net::UnixStream;
use std::path::PathBuf;
use std::time::Duration;

use rustix::io::Errno;
use rustix::net::SendFlags;
use serde::{Deserialize, Serialize};

use crate::control::files::{Access, Found};
use crate::control::{Account, InFlight};
use crate::frame::Packet;
use crate::model::log::Entry;
use crate::model::past::{Past, Timed};
use crate::model::rtk::{Feed, SurveyGoal};
use crate::model::{Known, LinkStatus};
use crate::protocol::plan::StoreError;
use crate::protocol::remedy::Audience;
use crate::session::desk::Done;

/// The messages hold the model's own types, so only equal versions talk. The number counts changes between releases.
pub const VERSION: &str = concat!(env!("CARGO_PKG_VERSION"), "/2");
pub const LONGEST_HELLO: usize = 100;
/// A command's file may have 4 MB.
pub const LONGEST_REQUEST: usize = 4_200_000;
/// A logger's whole track.
pub const LONGEST_NEWS: usize = 64_000_000;
const HEAD: usize = 4;
const CHUNK: usize = 16 * 1024;

#[derive(Debug, Serialize, Deserialize)]
pub enum Request {
    /// The first in every version.
    Hello {
        version: String,
    },
    /// One at a time.
    Run(Errand),
    Cancel,
    Accessed {
        number: u64,
        outcome: Result<Found, StoreError>,
    },
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Errand {
    pub lines: Vec<String>,
    pub approved: bool,
    pub audience: Audience,
    /// As this client's user has named it.
    pub family: Option<String>,
}

/// All times are on the service's clock.
#[derive(Serialize, Deserialize)]
pub enum News {
    /// The first in every version.
    Refused(String),
    /// Followed by `Past`.
    Welcome(Box<Welcome>),
    Past {
        past: Box<Past>,
        has_taken_open: bool,
    },
    Bytes {
        bytes: Vec<u8>,
        at: Duration,
    },
    Sent {
        packet: Packet,
        at: Duration,
    },
    Happened(Timed),
    Status(Box<Status>),
    Note(String),
    /// With the time to first fix of the restart before it.
    Done {
        done: Box<Done>,
        earlier_fix: Option<Duration>,
    },
    /// What is in flight and what is done is this client's, until `Ended`.
    Begun,
    Ended,
    /// Its errand has not been run at all.
    Declined(Box<Account>),
    Access {
        number: u64,
        path: PathBuf,
        access: Access,
    },
    /// The client has fallen too far behind, and gets no more.
    Dropped,
}

/// What the bytes and the happenings do not tell.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Status {
    pub link: LinkStatus,
    pub known: Known,
    pub current: Option<InFlight>,
    pub committed: bool,
    /// When the reset went out whose first fix is awaited.
    pub restarted_at: Option<Duration>,
    pub time_to_first_fix: Option<Duration>,
    pub feed: Option<Feed>,
    pub survey_goal: Option<SurveyGoal>,
}

/// Enough to bring a new model to where the service's is.
#[derive(Serialize, Deserialize)]
pub struct Welcome {
    pub now: Duration,
    pub status: Status,
    pub passive_antenna: bool,
    /// The last of each status message.
    pub told: Vec<(Packet, Duration)>,
    pub frames: VecDeque<Entry>,
    /// The start of the next frame.
    pub held: Vec<u8>,
    /// Damage until then was the speed hunt's.
    pub hunted_until: Duration,
    pub last_byte: Option<Duration>,
    pub first_sound: Option<Duration>,
    pub last_sound: Option<Duration>,
    pub history: VecDeque<Done>,
}

pub fn encode(message: &impl Serialize) -> Vec<u8> {
    let mut bytes = postcard::to_extend(message, vec![0; HEAD]).unwrap_or_else(|_| vec![0; HEAD]);
    let length = (bytes.len() - HEAD) as u32;
    bytes[..HEAD].copy_from_slice(&length.to_le_bytes());
    bytes
}

/// The other side has gone, or does not speak this protocol.
#[derive(Debug, PartialEq)]
pub struct Broken;

/// One end of a connection. Nothing here waits.
pub struct Wire {
    pub stream: UnixStream,
    input: Vec<u8>,
    output: VecDeque<Vec<u8>>,
    /// Of the first message in `output`.
    written: usize,
    backlog: usize,
}

impl Wire {
    pub fn new(stream: UnixStream) -> Self {
        Self { stream, input: Vec::new(), output: VecDeque::new(), written: 0, backlog: 0 }
    }

    /// The bytes that the socket has not taken yet.
    pub fn backlog(&self) -> usize {
        self.backlog
    }

    pub fn push(&mut self, message: Vec<u8>) {
        self.backlog += message.len();
        self.output.push_back(message);
    }

    /// But for a message that has been begun.
    pub fn discard_backlog(&mut self) {
        self.output.truncate(usize::from(self.written > 0));
        self.output.shrink_to_fit();
        self.backlog = self.output.front().map_or(0, |first| first.len() - self.written);
    }

    pub fn flush(&mut self) -> Result<(), Broken> {
        while let Some(first) = self.output.front() {
            match rustix::net::send(&self.stream, &first[self.written..], SendFlags::DONTWAIT | SendFlags::NOSIGNAL) {
                Ok(count) => (self.written, self.backlog) = (self.written + count, self.backlog - count),
                Err(Errno::AGAIN | Errno::INTR) => break,
                Err(_) => return Err(Broken),
            }
            if self.written == first.len() {
                self.output.pop_front();
                self.written = 0;
            }
        }
        Ok(())
    }

    /// Reads once, and says whether there was something. Take each message before the next read.
    pub fn fill(&mut self) -> Result<bool, Broken> {
        let mut chunk = [0; CHUNK];
        match self.stream.read(&mut chunk) {
            Ok(count @ 1..) => self.input.extend_from_slice(&chunk[..count]),
            Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => return Ok(false),
            Ok(0) | Err(_) => return Err(Broken),
        }
        Ok(true)
    }

    pub fn take<T: for<'a> Deserialize<'a>>(&mut self, longest: usize) -> Result<Option<T>, Broken> {
        let Some((head, rest)) = self.input.split_first_chunk::<HEAD>() else { return Ok(None) };
        let length = Some(u32::from_le_bytes(*head) as usize).filter(|length| *length <= longest).ok_or(Broken)?;
        let Some(body) = rest.get(..length) else { return Ok(None) };
        let message = postcard::from_bytes(body).map_err(|_| Broken)?;
        self.input.drain(..HEAD + length);
        self.input.shrink_to(2 * CHUNK);
        Ok(Some(message))
    }
}
