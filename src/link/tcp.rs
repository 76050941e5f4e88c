//! A TCP connection that notices a dead peer.

use std::io::{self, ErrorKind, Write};
use std::net::{Shutdown, TcpStream};
use std::os::fd::AsFd;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::net::{SendFlags, sockopt};

use super::error::Action;
use super::stream::{read_ready, read_some};
use super::{Clock, LinkError, Received};
use crate::disk::names;

const CONNECTS_WITHIN: Duration = Duration::from_secs(5);
const WRITES_WITHIN: Duration = Duration::from_secs(2);
/// A peer that has acknowledged nothing for this long is dead.
const DEAD_AFTER: Duration = Duration::from_secs(15);
const FIRST_PROBE: Duration = Duration::from_secs(5);
const PROBE_EVERY: Duration = Duration::from_secs(2);
const PROBES: u32 = ((DEAD_AFTER.as_secs() - FIRST_PROBE.as_secs()) / PROBE_EVERY.as_secs()) as u32;

pub struct Tcp {
    stream: TcpStream,
    pub address: String,
}

fn connect_to_any(address: &str) -> io::Result<TcpStream> {
    let mut stream = Err(ErrorKind::AddrNotAvailable.into());
    for candidate in names::addresses(address)? {
        stream = stream.or_else(|_| TcpStream::connect_timeout(&candidate, CONNECTS_WITHIN));
    }
    stream
}

fn set_up(stream: TcpStream) -> io::Result<TcpStream> {
    stream.set_nodelay(true)?;
    stream.set_write_timeout(Some(WRITES_WITHIN))?;
    // A peer that vanishes sends no goodbye; without these probes it would look like a silent receiver for ever.
    sockopt::set_socket_keepalive(&stream, true)?;
    sockopt::set_tcp_keepidle(&stream, FIRST_PROBE)?;
    sockopt::set_tcp_keepintvl(&stream, PROBE_EVERY)?;
    sockopt::set_tcp_keepcnt(&stream, PROBES)?;
    // No probe goes out while a write is unacknowledged, and the kernel would repeat that for a quarter of an hour.
    sockopt::set_tcp_user_timeout(&stream, DEAD_AFTER.as_millis() as u32)?;
    Ok(stream)
}

impl Tcp {
    pub fn connect(address: &str) -> Result<Self, LinkError> {
        let stream =
            connect_to_any(address).and_then(set_up).map_err(|error| LinkError::connecting(address, &error))?;
        Ok(Self { stream, address: address.into() })
    }

    /// What has come within this time, which may be nothing.
    pub fn read(&self, clock: &mut Clock, within: Duration) -> Result<Vec<u8>, LinkError> {
        let mut bytes = Vec::new();
        let received = read_some(self.stream.as_fd(), &mut bytes, clock, within);
        unless_lost(received, bytes)
    }

    /// The same for a greeting, which is awaited on the opening thread, away from the session's clock.
    pub fn read_by(&self, deadline: Instant) -> Result<Vec<u8>, LinkError> {
        let within = Timespec::try_from(deadline.saturating_duration_since(Instant::now())).unwrap_or_default();
        let mut bytes = Vec::new();
        let received = match poll(&mut [PollFd::new(&self.stream, PollFlags::IN)], Some(&within)) {
            Ok(1..) => read_ready(self.stream.as_fd(), &mut bytes),
            _ => Received::Nothing,
        };
        unless_lost(received, bytes)
    }

    pub fn write(&self, bytes: &[u8]) -> Result<(), LinkError> {
        (&self.stream).write_all(bytes).map_err(|error| LinkError::io(Action::Write, &self.address, error))
    }

    /// Whether a write of a few kilobytes would not wait.
    pub fn has_room(&self) -> bool {
        poll(&mut [PollFd::new(&self.stream, PollFlags::OUT)], Some(&Timespec::default())) == Ok(1)
    }

    /// Says a few bytes to the server itself, without waiting. One that has no room for them has long stopped
    /// reading; the connection is then ended, which the next read finds.
    pub fn tell(&self, bytes: &[u8]) {
        let flags = SendFlags::DONTWAIT | SendFlags::NOSIGNAL;
        if !bytes.is_empty() && rustix::net::send(&self.stream, bytes, flags) != Ok(bytes.len()) {
            let _ = self.stream.shutdown(Shutdown::Both);
        }
    }
}

fn unless_lost(received: Received, bytes: Vec<u8>) -> Result<Vec<u8>, LinkError> {
    match received {
        Received::Bytes | Received::Nothing => Ok(bytes),
        Received::Lost(error) => Err(error),
        Received::Ended => Err(LinkError::Closed),
    }
}

#[cfg(test)]
mod tests {
    use std::net::TcpListener;

    use super::*;

    #[test]
    fn the_kernel_gives_up_on_a_dead_peer_in_fifteen_seconds_with_or_without_a_write() {
        let server = TcpListener::bind("127.0.0.1:0").unwrap();
        let stream = Tcp::connect(&server.local_addr().unwrap().to_string()).unwrap().stream;
        let probing = sockopt::tcp_keepintvl(&stream).unwrap() * sockopt::tcp_keepcnt(&stream).unwrap();
        assert!(sockopt::socket_keepalive(&stream).unwrap());
        assert_eq!(sockopt::tcp_keepidle(&stream).unwrap() + probing, Duration::from_secs(15));
        assert_eq!(sockopt::tcp_user_timeout(&stream), Ok(15_000));
    }

    #[test]
    fn a_server_that_never_reads_loses_the_connection_and_holds_nothing_up() {
        let server = TcpListener::bind("127.0.0.1:0").unwrap();
        let tcp = Tcp::connect(&server.local_addr().unwrap().to_string()).unwrap();
        (0..2000).for_each(|_| tcp.tell(&[0; 65_536]));
        assert_eq!(tcp.read_by(Instant::now() + Duration::from_secs(60)), Err(LinkError::Closed));
    }
}
