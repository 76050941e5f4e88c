//! Sources that are just a stream of bytes: pipes and TCP.

use std::fs::File;
use std::io::{ErrorKind, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::os::fd::{AsFd, BorrowedFd};
use std::time::Duration;

use rustix::buffer::spare_capacity;
use rustix::io::Errno;
use rustix::net::sockopt;

use super::{Clock, Port, Received, Transcoder};
use crate::model::{LinkKind, LinkStatus};
use crate::words::cause;

const CHUNK: usize = 16_384;
const NETWORK_TIMEOUT: Duration = Duration::from_secs(2);

/// One read, once there is something to read.
pub fn read_some(source: BorrowedFd, buffer: &mut Vec<u8>, clock: &mut Clock, within: Duration) -> Received {
    if !clock.wait(Some(source), within) {
        return Received::Nothing;
    }
    buffer.reserve(CHUNK);
    match rustix::io::read(source, spare_capacity(buffer)) {
        Ok(0) => Received::Ended,
        Ok(_) => Received::Bytes,
        Err(Errno::AGAIN | Errno::INTR) => Received::Nothing,
        Err(error) => Received::Lost(cause(&error.into())),
    }
}

pub struct Pipe {
    file: File,
    name: String,
    transcoder: Transcoder,
    raw: Vec<u8>,
}

impl Pipe {
    pub fn new(file: File, name: String) -> Self {
        Self { file, name, transcoder: Transcoder::default(), raw: Vec::new() }
    }
}

impl Port for Pipe {
    fn read(&mut self, buffer: &mut Vec<u8>, clock: &mut Clock, within: Duration) -> Received {
        self.raw.clear();
        let received = read_some(self.file.as_fd(), &mut self.raw, clock, within);
        self.transcoder.convert(&self.raw, buffer);
        if matches!(received, Received::Lost(_)) { Received::Ended } else { received }
    }

    fn describe(&self, status: &mut LinkStatus) {
        status.kind = LinkKind::Pipe;
        status.name.clone_from(&self.name);
    }
}

pub struct Tcp {
    pub stream: TcpStream,
    pub address: String,
}

impl Tcp {
    pub fn connect(address: &str) -> Result<Self, String> {
        let failed = |error: std::io::Error| {
            let remedy = if error.kind() == ErrorKind::ConnectionRefused {
                "see that the server runs"
            } else {
                "check the name and the network"
            };
            format!("cannot connect to {address}: {}; {remedy}", cause(&error))
        };
        let mut stream = Err(ErrorKind::AddrNotAvailable.into());
        for candidate in address.to_socket_addrs().map_err(failed)? {
            stream = stream.or_else(|_| TcpStream::connect_timeout(&candidate, NETWORK_TIMEOUT));
        }
        let stream = stream.map_err(failed)?;
        stream.set_nodelay(true).and_then(|()| stream.set_write_timeout(Some(NETWORK_TIMEOUT))).map_err(failed)?;
        // A peer that vanishes sends no goodbye; without these probes it would look like a silent receiver for ever.
        sockopt::set_socket_keepalive(&stream, true)
            .and_then(|()| sockopt::set_tcp_keepidle(&stream, Duration::from_secs(10)))
            .and_then(|()| sockopt::set_tcp_keepintvl(&stream, Duration::from_secs(2)))
            .map_err(|error| failed(error.into()))?;
        Ok(Self { stream, address: address.into() })
    }
}

impl Port for Tcp {
    fn read(&mut self, buffer: &mut Vec<u8>, clock: &mut Clock, within: Duration) -> Received {
        match read_some(self.stream.as_fd(), buffer, clock, within) {
            Received::Ended => Received::Lost("the server closed the connection".into()),
            received => received,
        }
    }

    fn describe(&self, status: &mut LinkStatus) {
        status.kind = LinkKind::Tcp;
        status.name.clone_from(&self.address);
    }

    fn write(&mut self, bytes: &[u8], _: Duration) -> Result<(), String> {
        self.stream.write_all(bytes).map_err(|error| format!("cannot write to {}: {}", self.address, cause(&error)))
    }
}
