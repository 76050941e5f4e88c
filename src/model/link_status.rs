//! The state of the link to the receiver.

use std::path::PathBuf;
use std::time::Duration;

use super::past::incidents::Cause;
use crate::frame::line::Line;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum LinkKind {
    Serial,
    /// A serial device whose far end is a radio, which cannot change its speed.
    Bluetooth,
    /// One of the kernel's GNSS devices, whose driver keeps the line.
    Gnss,
    Tcp,
    /// A serial port on a server that lets us set its line.
    Rfc2217,
    Udp,
    Gpsd,
    Pipe,
    #[default]
    File,
    Demo,
    /// A caster's mount, which can only be read.
    Ntrip,
}

impl LinkKind {
    /// Whether satwatch sets the line's speed, and so can hunt for it and follow a change.
    pub fn has_speed(self) -> bool {
        matches!(self, Self::Serial | Self::Rfc2217 | Self::Demo)
    }

    pub fn reaches_receiver(self) -> bool {
        !matches!(self, Self::Pipe | Self::File)
    }
}

/// The speeds that a hunt has tried in vain.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd, serde::Serialize, serde::Deserialize)]
pub enum Failed {
    #[default]
    Few,
    /// All but the rare ones.
    Common,
    All,
    /// And again, with more patience.
    AllTwice,
}

#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub enum Connection {
    /// For the first time. While it is opened again, it stays `Lost`.
    Opening,
    #[default]
    Open,
    /// Trying speeds.
    Hunting(Failed),
    /// With the cause. It is tried again and again.
    Lost(String),
    Ended,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Replay {
    pub speed: f64,
    pub paused: bool,
    /// From 0 to 1.
    pub done: f64,
    pub gap: Option<Gap>,
}

/// A replay stands between two epochs that are too far apart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Gap {
    /// Since the last epoch.
    pub lasted: Duration,
    pub was_watched: bool,
    pub cause: Option<Cause>,
}

/// The service that holds the link.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Service {
    /// The folder of this source's store.
    pub store: PathBuf,
    /// Why nothing is being stored.
    pub trouble: Option<String>,
    /// It has ended, or dropped us, so nothing is known of the receiver.
    pub is_gone: bool,
}

#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct LinkStatus {
    pub name: String,
    pub kind: LinkKind,
    pub line: Option<Line>,
    /// The user gave the speed.
    pub pinned: bool,
    /// A USB modem device, for which the speed means nothing.
    pub native_usb: bool,
    /// Whether the stream turns to noise at another speed; nothing until that has been tried.
    pub speed_matters: Option<bool>,
    pub read_only: bool,
    pub connection: Connection,
    /// Why nothing comes, where a server has said so.
    pub trouble: Option<String>,
    /// When it was last opened.
    pub since: Duration,
    /// How often it has come back, each time perhaps with another receiver at its end.
    pub returns: u32,
    pub service: Option<Service>,
    #[serde(skip)]
    pub replay: Option<Replay>,
}
