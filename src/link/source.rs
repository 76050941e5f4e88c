//! What the user names as a source, and opening it.

use std::fmt;
use std::fs::File;
use std::io;
use std::os::fd::AsFd;
use std::os::unix::fs::FileTypeExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::gpsd::Gpsd;
use super::replay::Replay;
use super::serial::Serial;
use super::stream::{Pipe, Tcp};
use super::{Bench, Port};
use crate::line::Framing;
use crate::protocol::Family;
use crate::sim::{Model, Receiver, Setup};
use crate::words::cause;

#[derive(Clone, Debug, PartialEq)]
pub enum Source {
    Serial(PathBuf),
    /// A file, or a named pipe.
    File(PathBuf),
    Stdin,
    Tcp(String),
    Gpsd {
        address: String,
        device: Option<String>,
    },
    Demo(&'static Family),
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub baud: Option<u32>,
    pub framing: Framing,
    pub read_only: bool,
    pub lower_dtr: bool,
    /// How much faster than its timestamps a file is replayed.
    pub speed: Option<f64>,
}

/// Opens a source, and opens it again after it was lost. It is given the session's time.
pub type Opener = Box<dyn FnMut(Duration) -> Result<Box<dyn Port>, String> + Send>;

fn has_port(address: &str) -> bool {
    address.rsplit_once(':').is_some_and(|(host, port)| !host.is_empty() && port.parse::<u16>().is_ok())
}

impl Source {
    pub fn parse(text: &Path) -> Result<Self, String> {
        let name = text.to_string_lossy();
        if name == "-" {
            return Ok(Self::Stdin);
        }
        if let Some(address) = name.strip_prefix("tcp://").map(|address| address.trim_end_matches('/')) {
            return if has_port(address) {
                Ok(Self::Tcp(address.into()))
            } else {
                Err(format!("{name} needs a port, as in tcp://HOST:2000"))
            };
        }
        if let Some(rest) = name.strip_prefix("gpsd://") {
            let (host, device) = rest.split_once('/').unwrap_or((rest, ""));
            let host = if host.is_empty() { "localhost" } else { host };
            let address = if has_port(host) { host.into() } else { format!("{host}:2947") };
            let device = Some(device.trim_start_matches('/')).filter(|device| !device.is_empty());
            let as_path = |device: &str| if device.contains("://") { device.into() } else { format!("/{device}") };
            return Ok(Self::Gpsd { address, device: device.map(as_path) });
        }
        if let Some((scheme, _)) = name.split_once("://") {
            return Err(format!("there is no source of the kind {scheme}://; use tcp:// or gpsd://"));
        }
        match text.metadata().map(|found| found.file_type()) {
            Ok(kind) if kind.is_dir() => Err(format!("{name} is a folder; name a log file or a serial device")),
            Ok(kind) if kind.is_char_device() => Ok(Self::Serial(text.into())),
            Ok(_) => Ok(Self::File(text.into())),
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                Err(format!("{name} does not exist; check the name, or see `satwatch ports` for the serial devices"))
            }
            Err(error) => Err(format!("cannot open {name}: {}", cause(&error))),
        }
    }

    /// The bytes of a file or of standard input; nothing for a source that is a receiver.
    pub fn as_file(&self) -> Option<Result<File, String>> {
        let file = match self {
            Self::File(path) => File::open(path),
            Self::Stdin => io::stdin().as_fd().try_clone_to_owned().map(File::from),
            _ => return None,
        };
        Some(file.map_err(|error| format!("cannot open {self}: {}", cause(&error))))
    }

    pub fn opener(self, options: Options) -> Opener {
        if let Self::Demo(family) = self {
            let model = Model::named(family.name).unwrap_or(Model::Nmea);
            return Bench::new(Receiver::new(model, Setup::demo())).opener();
        }
        let mut stable_name: Option<PathBuf> = None;
        Box::new(move |_| {
            if let Some(file) = self.as_file() {
                let (file, name) = (file?, self.short_name());
                return match file.metadata().ok().filter(|found| found.is_file()) {
                    Some(found) => Ok(Box::new(Replay::open(file, found.len(), name, options.speed.unwrap_or(1.0))?)),
                    None => Ok(Box::new(Pipe::new(file, name))),
                };
            }
            Ok(match &self {
                Self::Serial(path) => {
                    // After an unplug the old name may belong to another device, so the stable one is taken.
                    let port = Serial::open(stable_name.as_ref().unwrap_or(path), options)?;
                    stable_name = stable_name.take().or_else(|| super::ports::stable_name(path));
                    Box::new(port.named(self.short_name()))
                }
                Self::Tcp(address) => Box::new(Tcp::connect(address)?),
                Self::Gpsd { address, device } => Box::new(Gpsd::connect(address, device.as_deref())?),
                Self::File(_) | Self::Stdin | Self::Demo(_) => return Err(format!("cannot open {self}")),
            })
        })
    }

    fn short_name(&self) -> String {
        match self {
            Self::Serial(path) => path
                .strip_prefix("/dev")
                .ok()
                .filter(|name| name.iter().count() <= 2)
                .or(path.file_name().map(Path::new)),
            Self::File(path) => path.file_name().map(Path::new),
            _ => None,
        }
        .map_or_else(|| self.to_string(), |name| name.display().to_string())
    }
}

impl fmt::Display for Source {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Serial(path) | Self::File(path) => path.display().fmt(out),
            Self::Stdin => out.write_str("standard input"),
            Self::Tcp(address) => write!(out, "tcp://{address}"),
            Self::Gpsd { address, device } => write!(out, "gpsd://{address}{}", device.as_deref().unwrap_or_default()),
            Self::Demo(_) => out.write_str("demo"),
        }
    }
}
