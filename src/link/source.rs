//! What the user names as a source.

use std::fmt;
use std::fs::File;
use std::io;
use std::os::fd::AsFd;
use std::os::unix::fs::FileTypeExt;
use std::path::{Path, PathBuf};

use super::LinkError;
use super::error::Action;
use super::ntrip::{BadUrl, Caster};
use crate::model::LinkKind;
use crate::words::{cause, without_password};

#[derive(Clone, Debug, PartialEq)]
pub enum Source {
    /// A character device: a serial port, or one of the kernel's GNSS devices.
    Serial(PathBuf),
    /// A file, or a named pipe.
    File(PathBuf),
    Stdin,
    Tcp(String),
    Rfc2217(String),
    /// The address to listen on.
    Udp(String),
    Gpsd {
        address: String,
        device: Option<String>,
    },
    Ntrip(Caster),
    Demo(super::Show),
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum SourceError {
    #[error("{scheme}://{rest} needs a port, as in {scheme}://HOST:{example}")]
    NoPort { scheme: String, rest: String, example: u16 },
    #[error("there is no source of the kind {0}://; use tcp://, udp://, rfc2217://, gpsd://, ntrip:// or ntrip+tls://")]
    UnknownKind(String),
    #[error(transparent)]
    Caster(#[from] BadUrl),
    #[error("name a mount, as in {0}/MOUNT; `satwatch mounts {0}` lists them")]
    NoMount(String),
    #[error("{0}:// takes no user or password; a caster is ntrip://")]
    Login(String),
    #[error("{} is a folder; name a log file or a serial device", .0.display())]
    Folder(PathBuf),
    #[error("{} does not exist; check the name, or see `satwatch ports` for the serial devices", shown(.0))]
    Missing(PathBuf),
    #[error("cannot open {}: {cause}", shown(.path))]
    Unreachable { path: PathBuf, cause: String },
}

impl SourceError {
    /// It names no shell command.
    pub fn for_dashboard(&self) -> String {
        match self {
            Self::NoMount(caster) => format!("name a mount, as in {caster}/MOUNT"),
            Self::Missing(path) => format!("{} does not exist; check the name", shown(path)),
            other => other.to_string(),
        }
    }
}

/// It may be a mistyped URL.
fn shown(path: &Path) -> String {
    without_password(&path.to_string_lossy())
}

fn host_and_port(address: &str) -> Option<(&str, u16)> {
    let (host, port) = address.rsplit_once(':')?;
    Some((host, port.parse().ok()?))
}

/// Whether two addresses are spellings of one, as far as that shows without a look-up.
fn is_same_address(one: &str, other: &str) -> bool {
    let plain = |address| {
        let (host, port) = host_and_port(address)?;
        let host = host.trim_end_matches('.').to_ascii_lowercase();
        Some((if matches!(&host[..], "127.0.0.1" | "[::1]") { "localhost".into() } else { host }, port))
    };
    plain(one) == plain(other)
}

/// A device is a path, or a URL from which gpsd reads.
pub(super) fn gpsd_url(address: &str, device: Option<&str>) -> String {
    match device {
        Some(device) => format!("gpsd://{address}/{}", device.trim_start_matches('/')),
        None => format!("gpsd://{address}"),
    }
}

fn gpsd(rest: &str) -> Source {
    let (host, device) = rest.split_once('/').unwrap_or((rest, ""));
    let (host, port) = host_and_port(host).unwrap_or((host, 2947));
    let address = format!("{}:{port}", if host.is_empty() { "localhost" } else { host });
    let device = Some(device.trim_start_matches('/')).filter(|device| !device.is_empty());
    let as_path = |device: &str| if device.contains("://") { device.into() } else { format!("/{device}") };
    Source::Gpsd { address, device: device.map(as_path) }
}

fn url(scheme: &str, rest: &str) -> Result<Source, SourceError> {
    let (scheme, address) = (scheme.to_ascii_lowercase(), rest.trim_end_matches('/'));
    let needs_port = |example| Err(SourceError::NoPort { scheme: scheme.clone(), rest: rest.into(), example });
    match (&scheme[..], host_and_port(address)) {
        ("gpsd", _) => Ok(gpsd(rest)),
        ("ntrip" | "ntrip+tls", _) => match Caster::parse(&format!("{scheme}://{rest}"))? {
            caster if caster.mount.is_empty() => Err(SourceError::NoMount(caster.root())),
            caster => Ok(Source::Ntrip(caster)),
        },
        ("tcp" | "udp" | "rfc2217", _) if rest.contains('@') => Err(SourceError::Login(scheme)),
        ("udp", Some(("", port))) => Ok(Source::Udp(format!("0.0.0.0:{port}"))),
        ("udp", Some(_)) => Ok(Source::Udp(address.into())),
        ("udp", None) => needs_port(10110),
        ("tcp" | "rfc2217", None | Some(("", _))) => needs_port(2000),
        ("tcp", _) => Ok(Source::Tcp(address.into())),
        ("rfc2217", _) => Ok(Source::Rfc2217(address.into())),
        _ => Err(SourceError::UnknownKind(scheme)),
    }
}

pub(super) fn open_file(path: &Path) -> Result<File, LinkError> {
    File::open(path).map_err(|error| LinkError::io(Action::Open, path.display(), error))
}

pub(super) fn open_stdin() -> Result<File, LinkError> {
    let descriptor = io::stdin().as_fd().try_clone_to_owned();
    descriptor.map(File::from).map_err(|error| LinkError::io(Action::Open, Source::Stdin, error))
}

impl Source {
    pub fn parse(text: &Path) -> Result<Self, SourceError> {
        let name = text.to_string_lossy();
        if name == "-" {
            return Ok(Self::Stdin);
        }
        if let Some((scheme, rest)) = name.split_once("://") {
            return url(scheme, rest);
        }
        match text.metadata().map(|found| found.file_type()) {
            Ok(kind) if kind.is_dir() => Err(SourceError::Folder(text.into())),
            Ok(kind) if kind.is_char_device() => Ok(Self::Serial(text.into())),
            Ok(_) => Ok(Self::File(text.into())),
            Err(error) if error.kind() == io::ErrorKind::NotFound => Err(SourceError::Missing(text.into())),
            Err(error) => Err(SourceError::Unreachable { path: text.into(), cause: cause(&error) }),
        }
    }

    /// Whether `name` means this source, however either is spelt. A gpsd without a device means each of its devices.
    pub fn is_named_by(&self, name: &Path) -> bool {
        let named_url = name.to_str().and_then(|name| name.split_once("://"));
        let named = named_url.and_then(|(scheme, rest)| url(scheme, rest).ok());
        match (self, &named) {
            (Self::Serial(path) | Self::File(path), None) => {
                path == name || path.canonicalize().is_ok_and(|real| name.canonicalize().ok() == Some(real))
            }
            (Self::Tcp(ours), Some(Self::Tcp(named)))
            | (Self::Rfc2217(ours), Some(Self::Rfc2217(named)))
            | (Self::Udp(ours), Some(Self::Udp(named))) => is_same_address(ours, named),
            (Self::Gpsd { address, device }, Some(Self::Gpsd { address: named, device: named_device })) => {
                is_same_address(address, named) && (named_device.is_none() || named_device == device)
            }
            (Self::Ntrip(ours), Some(Self::Ntrip(named))) => {
                is_same_address(&ours.address(), &named.address()) && ours.mount == named.mount
            }
            _ => name == Path::new(&self.to_string()),
        }
    }

    /// The bytes of a file or of standard input; nothing for a source that is a receiver.
    pub fn as_file(&self) -> Option<Result<File, LinkError>> {
        match self {
            Self::File(path) => Some(open_file(path)),
            Self::Stdin => Some(open_stdin()),
            _ => None,
        }
    }

    /// The path of a log that can be replayed, which a pipe cannot; `-` for one that is standard input.
    pub fn as_log(&self) -> Option<PathBuf> {
        match self {
            Self::File(path) => path.is_file().then(|| path.clone()),
            Self::Stdin => open_stdin().ok()?.metadata().ok()?.is_file().then(|| "-".into()),
            _ => None,
        }
    }

    /// The link's name, as far as it is known before the source is open: gpsd may yet name its device.
    pub fn label(&self) -> String {
        let last_part = |path: &Path| path.file_name().unwrap_or(path.as_os_str()).display().to_string();
        match self {
            Self::Serial(path) => match path.strip_prefix("/dev") {
                Ok(name) if name.iter().count() <= 2 => name.display().to_string(),
                _ => last_part(path),
            },
            Self::File(path) => last_part(path),
            Self::Tcp(address) | Self::Rfc2217(address) => address.clone(),
            Self::Udp(address) => format!("udp {address}"),
            Self::Gpsd { address, device } => format!("gpsd {}", device.as_ref().unwrap_or(address)),
            Self::Ntrip(caster) => caster.label(),
            Self::Stdin | Self::Demo(_) => self.to_string(),
        }
    }

    /// The error for whoever gives up waiting for it to open.
    pub fn too_slow(&self) -> LinkError {
        let remedy = match self {
            Self::File(_) | Self::Stdin => "see that a program writes to it",
            Self::Serial(_) | Self::Demo(_) => "see `satwatch ports` for who holds it",
            _ => "check the name, the network and the server",
        };
        LinkError::TooSlow { source_name: self.to_string(), remedy }
    }

    /// The link's kind, as far as it is known before the source is open.
    pub fn kind(&self) -> LinkKind {
        match self {
            Self::Serial(_) => LinkKind::Serial,
            Self::File(_) | Self::Stdin => LinkKind::Pipe,
            Self::Tcp(_) => LinkKind::Tcp,
            Self::Rfc2217(_) => LinkKind::Rfc2217,
            Self::Udp(_) => LinkKind::Udp,
            Self::Gpsd { .. } => LinkKind::Gpsd,
            Self::Ntrip(_) => LinkKind::Ntrip,
            Self::Demo(_) => LinkKind::Demo,
        }
    }
}

impl fmt::Display for Source {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Serial(path) | Self::File(path) => path.display().fmt(out),
            Self::Stdin => out.write_str("standard input"),
            Self::Tcp(address) => write!(out, "tcp://{address}"),
            Self::Rfc2217(address) => write!(out, "rfc2217://{address}"),
            Self::Udp(address) => write!(out, "udp://{address}"),
            Self::Gpsd { address, device } => out.write_str(&gpsd_url(address, device.as_deref())),
            Self::Ntrip(caster) => caster.fmt(out),
            Self::Demo(_) => out.write_str("demo"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_url_is_shown_in_a_form_that_means_the_same() {
        for (typed, shown) in [
            ("gpsd://", "gpsd://localhost:2947"),
            ("gpsd://:3000//dev/ttyUSB0", "gpsd://localhost:3000/dev/ttyUSB0"),
            ("gpsd://[::1]/tcp://boat:10110", "gpsd://[::1]:2947/tcp://boat:10110"),
            ("udp://:10110", "udp://0.0.0.0:10110"),
            ("RFC2217://pi:2000/", "rfc2217://pi:2000"),
        ] {
            let source = Source::parse(Path::new(typed)).unwrap();
            assert_eq!((&source.to_string()[..], Source::parse(Path::new(shown))), (shown, Ok(source.clone())));
        }
        for typed in ["udp://host", "rfc2217://host", "tcp://:2000", "tcp://host:99999"] {
            assert!(Source::parse(Path::new(typed)).unwrap_err().to_string().contains("needs a port"), "{typed}");
        }
    }
}
