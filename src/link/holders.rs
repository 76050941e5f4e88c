//! Who has a port open. Root passes every lock, and two readers each get half the bytes, so this is asked first.

use std::fs;
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::{Path, PathBuf};

use super::locks::Locks;
use crate::protocol::remedy::Audience;
use crate::words::printable;

#[derive(Clone, Debug, PartialEq)]
pub struct Holder {
    pub pid: u32,
    pub program: String,
    /// Where only this file shows that it holds the port.
    pub lock_file: Option<PathBuf>,
}

impl Holder {
    pub fn process(pid: u32) -> Self {
        let program = fs::read_to_string(format!("/proc/{pid}/comm"));
        Self { pid, program: program.map_or("a program".into(), |name| printable(name.trim())), lock_file: None }
    }

    pub fn is_gpsd(&self) -> bool {
        self.program == "gpsd"
    }

    /// ModemManager lets go after it has probed.
    pub fn is_passing(&self) -> bool {
        self.program == "ModemManager"
    }

    pub fn complaint(&self, port: &Path, audience: Audience) -> String {
        let real = fs::canonicalize(port).unwrap_or_else(|_| port.into());
        let remedy = match self.program.as_str() {
            "gpsd" => audience.either(
                "watch through it with `satwatch gpsd://localhost`, or stop it with `sudo systemctl stop gpsd.socket gpsd`",
                "watch through it, or stop it",
            ),
            "ModemManager" => "keep it off with a udev rule that sets ENV{ID_MM_DEVICE_IGNORE}=\"1\" for this device".into(),
            name if name.ends_with("getty") || name == "login" => audience.either(
                &format!("stop that login console with `sudo systemctl disable --now serial-getty@{}`", real.file_name().unwrap_or_default().display()),
                "stop that login console",
            ),
            _ => audience.either(&format!("quit it, or end it with `kill {}`", self.pid), "quit it"),
        };
        let proof = self.lock_file.as_ref().map(|file| format!(", says {}", file.display())).unwrap_or_default();
        format!("{} is in use by {self}{}; {remedy}", port.display(), printable(&proof))
    }
}

impl std::fmt::Display for Holder {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{} (pid {})", self.program, self.pid)
    }
}

pub(super) fn entries(folder: impl AsRef<Path>) -> impl Iterator<Item = PathBuf> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
}

/// Whether this descriptor is the master side of that pseudo-terminal.
fn is_master_of(descriptor: &Path, target: &Path, pty: &str) -> bool {
    let info = || fs::read_to_string(descriptor.to_string_lossy().replace("/fd/", "/fdinfo/")).unwrap_or_default();
    // Old kernels do not say which one it is the master of.
    target.ends_with("ptmx")
        && info().lines().find_map(|line| line.strip_prefix("tty-index:")).is_none_or(|index| index.trim() == pty)
}

/// The other processes that have `port` open, or have locked it.
pub fn of(port: &Path, locks: &Locks) -> Vec<Holder> {
    let mut holders = with_open(port);
    let locker = locks.holder(port).filter(|locker| holders.iter().all(|holder| holder.pid != locker.pid));
    holders.extend(locker);
    holders
}

/// Without root, only our own user's processes show.
fn with_open(port: &Path) -> Vec<Holder> {
    let (Ok(real), Ok(device)) = (fs::canonicalize(port), port.metadata()) else { return Vec::new() };
    // Everyone has `/dev/null` and its kin open.
    if rustix::fs::major(device.rdev()) == 1 {
        return Vec::new();
    }
    let pty = real.strip_prefix("/dev/pts").ok().and_then(Path::to_str);
    let is_port = |found: fs::Metadata| {
        found.file_type().is_char_device()
            && found.rdev() == device.rdev()
            && (pty.is_none() || found.dev() == device.dev())
    };
    let holder = |process: PathBuf| {
        let pid = process.file_name()?.to_str()?.parse().ok().filter(|pid| *pid != std::process::id())?;
        let mut holds = false;
        for descriptor in entries(process.join("fd")) {
            // Only devices are looked at: a file on a dead network mount would hang.
            let Some(target) = fs::read_link(&descriptor).ok().filter(|target| target.starts_with("/dev")) else {
                continue;
            };
            // The holder of the master side is the receiver, and no rival.
            if pty.is_some_and(|pty| is_master_of(&descriptor, &target, pty)) {
                return None;
            }
            holds |= descriptor.metadata().is_ok_and(is_port);
        }
        holds.then(|| Holder::process(pid))
    };
    entries("/proc").filter_map(holder).collect()
}
