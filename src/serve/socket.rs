//! Unix sockets at paths of any length, and who is at their other end.

use std::fs::{self, File, TryLockError};
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::Path;

use rustix::fs::{Mode, OFlags};
use rustix::net::{AddressFamily, SocketAddrUnix, SocketFlags, SocketType, sockopt};

const LONGEST_PATH: usize = 107;

pub fn user() -> u32 {
    rustix::process::geteuid().as_raw()
}

/// A path that is too long for an address is reached through a descriptor of its folder.
fn by_short_path<T>(path: &Path, act: fn(&Path) -> io::Result<T>) -> io::Result<T> {
    let (Some(folder), Some(name), true) = (path.parent(), path.file_name(), path.as_os_str().len() > LONGEST_PATH)
    else {
        return act(path);
    };
    let folder = rustix::fs::open(folder, OFlags::PATH | OFlags::DIRECTORY | OFlags::CLOEXEC, Mode::empty())?;
    act(&Path::new(&format!("/proc/self/fd/{}", folder.as_raw_fd())).join(name))
}

pub fn listen(path: &Path) -> io::Result<UnixListener> {
    let listener = by_short_path(path, |path| UnixListener::bind(path))?;
    listener.set_nonblocking(true)?;
    Ok(listener)
}

/// Never waits, not even for a service that is stopped.
pub fn connect(path: &Path) -> io::Result<UnixStream> {
    by_short_path(path, |path| {
        let flags = SocketFlags::NONBLOCK | SocketFlags::CLOEXEC;
        let socket = rustix::net::socket_with(AddressFamily::UNIX, SocketType::STREAM, flags, None)?;
        rustix::net::connect(&socket, &SocketAddrUnix::new(path)?)?;
        Ok(socket.into())
    })
}

pub fn is_locked(path: &Path) -> bool {
    File::open(path).is_ok_and(|file| matches!(file.try_lock_shared(), Err(TryLockError::WouldBlock)))
}

pub fn group_named(name: &str) -> Option<u32> {
    let groups = fs::read_to_string("/etc/group").ok()?;
    groups.lines().find(|line| line.split(':').next() == Some(name))?.split(':').nth(2)?.parse().ok()
}

pub fn peer_user(stream: &UnixStream) -> Option<u32> {
    sockopt::socket_peercred(stream).ok().map(|peer| peer.uid.as_raw())
}

/// Our own user, root, or a member of the group.
pub fn may_connect(stream: &UnixStream, group: Option<u32>) -> bool {
    let Ok(peer) = sockopt::socket_peercred(stream) else { return false };
    let is_member = |group: u32| {
        let status = fs::read(format!("/proc/{}/status", peer.pid.as_raw_nonzero())).unwrap_or_default();
        let status = String::from_utf8_lossy(&status);
        let lists = |field: &str, id: u32| {
            let listed = status.lines().find_map(|line| line.strip_prefix(field)).unwrap_or_default();
            listed.split_whitespace().any(|word| word.parse() == Ok(id))
        };
        // The number may be another process's by now.
        peer.gid.as_raw() == group || lists("Uid:", peer.uid.as_raw()) && lists("Groups:", group)
    };
    peer.uid.is_root() || peer.uid.as_raw() == user() || group.is_some_and(is_member)
}
