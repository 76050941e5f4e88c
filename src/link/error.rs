//! Why a link cannot be opened, kept or written to. Each error displays as the message that the user reads.

use std::io::{self, ErrorKind};
use std::path::PathBuf;

use super::holders::Holder;
use super::ntrip::CasterError;
use super::source::gpsd_url;
use crate::frame::line::Line;
use crate::words::{cause, list, printable};

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum LinkError {
    #[error("{0} is not there")]
    Absent(String),
    #[error("{0} was unplugged")]
    Unplugged(String),
    #[error("{0} is still being opened")]
    StillOpening(String),
    #[error("{source_name} did not open in time; {remedy}")]
    TooSlow { source_name: String, remedy: &'static str },
    #[error("the link is down")]
    Down,
    #[error("{}", .holder.complaint(.port))]
    Held { port: PathBuf, holder: Holder },
    #[error(
        "{} is locked by a program of another user; `sudo satwatch ports` names it. \
         If it is gpsd, use gpsd://localhost",
        .0.display()
    )]
    Busy(PathBuf),
    #[error("no permission to open {}{advice}", .port.display())]
    Denied { port: PathBuf, advice: String },
    #[error("{} is no serial port; see `satwatch ports` for those there are", .0.display())]
    NoSerialPort(PathBuf),
    #[error("cannot {action} {name}: {cause}")]
    Io { action: Action, name: String, cause: String },
    /// With the system's cause.
    #[error("{0}")]
    Broken(String),

    #[error("the link is read-only")]
    ReadOnly,
    #[error("this source takes no commands")]
    TakesNoCommands,
    #[error("{0} takes no more bytes")]
    Stalled(String),
    #[error("this source has no speed")]
    HasNoSpeed,
    #[error("the port cannot be set to {line}: {cause}")]
    CannotSet { line: Line, cause: String },

    #[error("cannot connect to {address}: {cause}; {remedy}")]
    CannotConnect { address: String, cause: String, remedy: &'static str },
    #[error("cannot listen on {address}: {cause}; {remedy}")]
    CannotListen { address: String, cause: String, remedy: &'static str },
    #[error("the server closed the connection")]
    Closed,
    #[error("{address} closed the connection, saying: {words}")]
    TurnedAway { address: String, words: String },
    #[error("{0} does not speak RFC 2217; turn that on in the server, or use tcp://{0}, which cannot set the speed")]
    NoRfc2217(String),
    #[error("{0} has not offered RFC 2217, and a read-only link writes nothing to ask for it; use tcp://{0}")]
    NoRfc2217Offer(String),
    #[error("{0} does not confirm the port's settings; see that its device is there, or use tcp://{0}")]
    Unconfirmed(String),

    #[error("the caster {address} {error}")]
    Caster { address: String, error: CasterError },

    #[error("{0} does not answer as gpsd does; for a plain stream use tcp://")]
    NoGpsd(String),
    #[error("gpsd at {0} does not list its receivers; it may be stuck on one, so restart it")]
    GpsdStuck(String),
    #[error(
        "gpsd has {}; name one, as in {}",
        names(.devices),
        printable(&gpsd_url(.address, .devices.first().map(String::as_str)))
    )]
    GpsdHasSeveral { address: String, devices: Vec<String> },
    #[error("gpsd has no {}; it has {}", printable(.device), names(.devices))]
    GpsdLacks { device: String, devices: Vec<String> },
    #[error("gpsd says: {}", printable(.0))]
    GpsdSays(String),
    #[error("gpsd passes on at most {most} bytes, and this message has {length}; use the port itself")]
    TooLongForGpsd { most: usize, length: usize },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    Open,
    SetUp,
    Write,
}

impl std::fmt::Display for Action {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(match self {
            Self::Open => "open",
            Self::SetUp => "set up",
            Self::Write => "write to",
        })
    }
}

fn names(devices: &[String]) -> String {
    printable(&list(devices, "and"))
}

impl LinkError {
    /// Whether waiting may help: a device is plugged in, or a server starts.
    pub fn may_mend(&self) -> bool {
        if let Self::Caster { error, .. } = self {
            return !error.is_about_login();
        }
        !matches!(
            self,
            Self::Held { .. }
                | Self::Busy(_)
                | Self::Denied { .. }
                | Self::NoSerialPort(_)
                | Self::CannotSet { .. }
                | Self::CannotListen { .. }
        )
    }

    /// Whether a caster has said no, and would say it again.
    pub fn is_refusal(&self) -> bool {
        matches!(self, Self::Caster { error, .. } if error.is_refusal())
    }

    pub fn io(action: Action, name: impl std::fmt::Display, error: impl Into<io::Error>) -> Self {
        Self::Io { action, name: name.to_string(), cause: cause(&error.into()) }
    }

    pub fn connecting(address: &str, error: &io::Error) -> Self {
        let remedy = match error.kind() {
            ErrorKind::ConnectionRefused => "see that the server runs",
            _ => "check the name and the network",
        };
        Self::CannotConnect { address: address.into(), cause: cause(error), remedy }
    }

    pub fn listening(address: &str, error: &io::Error) -> Self {
        let remedy = match error.kind() {
            ErrorKind::AddrInUse => "quit the program that listens there, or have the sender use another port",
            ErrorKind::PermissionDenied => "use a port from 1024 up",
            _ => "name an address of this machine, not the sender's; 0.0.0.0 means all of them",
        };
        Self::CannotListen { address: address.into(), cause: cause(error), remedy }
    }
}
