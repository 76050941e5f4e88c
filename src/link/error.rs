//! Why a link cannot be opened, kept or written to. Each error displays as the message that the user
//! reads in the shell.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::denial::Denial;
use super::holders::Holder;
use super::ntrip::CasterError;
use super::source::gpsd_url;
use crate::frame::line::Line;
use crate::protocol::remedy::{Audience, Remedy};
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
    #[error("{}", .holder.complaint(.port, Audience::Shell))]
    Held { port: PathBuf, holder: Holder },
    #[error("{}", busy(.0, Audience::Shell))]
    Busy(PathBuf),
    #[error("{}", .0.worded(Audience::Shell))]
    Denied(Denial),
    #[error("{}", no_serial_port(.0, Audience::Shell))]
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

fn busy(port: &Path, audience: Audience) -> String {
    format!("{} is locked by a program of another user; {}", port.display(), Remedy::FindHolder.worded(audience))
}

fn no_serial_port(port: &Path, audience: Audience) -> String {
    format!("{} is no serial port; {}", port.display(), Remedy::ListPorts.worded(audience))
}

impl LinkError {
    /// It names no shell command.
    pub fn for_dashboard(&self) -> String {
        match self {
            Self::Held { port, holder } => holder.complaint(port, Audience::Dashboard),
            Self::Busy(port) => busy(port, Audience::Dashboard),
            Self::Denied(denial) => denial.worded(Audience::Dashboard),
            Self::NoSerialPort(port) => no_serial_port(port, Audience::Dashboard),
            Self::Caster { address, error } => format!("the caster {address} {}", error.for_dashboard()),
            other => other.to_string(),
        }
    }

    /// Whether waiting may help: a device is plugged in, or a server starts.
    pub fn may_mend(&self) -> bool {
        if let Self::Caster { error, .. } = self {
            return !error.is_about_login();
        }
        !matches!(
            self,
            Self::Held { .. }
                | Self::Busy(_)
                | Self::Denied(_)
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::link::SourceError;
    use crate::link::denial::Rights;

    fn names_the_shell(text: &str) -> bool {
        ["`", "sudo", " --"].iter().any(|sign| text.contains(sign))
    }

    #[test]
    fn what_the_shell_is_told_with_a_command_the_dashboard_is_told_without() {
        let port = || PathBuf::from("/dev/ttyS9");
        let held = |program: &str| LinkError::Held {
            port: port(),
            holder: Holder { pid: 7, program: program.into(), lock_file: None },
        };
        let denied = |(group, mode): (&str, u32)| {
            let rights = Rights { group: group.into(), mode, is_readable: true };
            LinkError::Denied(Denial { port: port(), rights: Some(rights) })
        };
        let no_mount = |alike: &[&str]| {
            let alike = alike.iter().map(|mount| mount.to_string()).collect();
            let error = CasterError::NoMount { mount: "HIL".into(), alike, root: "ntrip://caster".into() };
            LinkError::Caster { address: "caster".into(), error }
        };
        let links = [LinkError::Busy(port()), LinkError::NoSerialPort(port()), no_mount(&[]), no_mount(&["HILL"])]
            .into_iter()
            .chain(["gpsd", "agetty", "minicom"].map(held))
            .chain([("tty", 0o620), ("root", 0o600), ("uucp", 0o640), ("dialout", 0o664)].map(denied))
            .map(|error| (error.to_string(), error.for_dashboard()));
        let sources = [SourceError::Missing(port()), SourceError::NoMount("ntrip://caster".into())]
            .map(|error| (error.to_string(), error.for_dashboard()));
        for (shell, dashboard) in links.chain(sources) {
            assert!(names_the_shell(&shell) && !names_the_shell(&dashboard), "{shell}\n{dashboard}");
            assert_eq!(shell.split(';').next(), dashboard.split(';').next(), "the cause is the same");
        }
        assert!(no_mount(&["HILL"]).for_dashboard().ends_with("did you mean HILL?"));
    }
}
