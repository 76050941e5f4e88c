//! A TCP server that passes a receiver's bytes on, raw or in telnet.

use std::time::{Duration, Instant};

use super::tcp::Tcp;
use super::telnet::Decoded;
use super::telnet::detection::Detector;
use super::{Clock, LinkError, Port, Received};
use crate::model::{LinkKind, LinkStatus};

/// A telnet server greets within this, and one that then pauses for as long is waiting for our answer.
const GREETING: Duration = Duration::from_millis(300);

pub struct Server {
    tcp: Tcp,
    detector: Detector,
    /// The receiver's bytes that have not been handed out.
    ready: Vec<u8>,
    heard_at: Instant,
}

impl Server {
    /// Listens for a greeting first, so that not even the first command goes out unescaped.
    pub fn connect(address: &str) -> Result<Self, LinkError> {
        let tcp = Tcp::connect(address)?;
        let mut server = Self { tcp, detector: Detector::new(), ready: Vec::new(), heard_at: Instant::now() };
        // A connection that has ended already is for `read` to report.
        if let Ok(bytes) = server.tcp.read_by(server.heard_at + GREETING) {
            server.take(&bytes);
        }
        Ok(server)
    }

    fn take(&mut self, bytes: &[u8]) {
        let Decoded { data, replies, .. } = match bytes {
            [] if self.heard_at.elapsed() >= GREETING => self.detector.quiet(),
            [] => return,
            bytes => self.detector.decode(bytes),
        };
        self.heard_at = Instant::now();
        self.tcp.tell(&replies);
        self.ready.extend(data);
    }
}

impl Port for Server {
    fn read(&mut self, buffer: &mut Vec<u8>, clock: &mut Clock, within: Duration) -> Received {
        if self.ready.is_empty() {
            let within = if self.detector.may_be_awaited() { within.min(GREETING) } else { within };
            match self.tcp.read(clock, within) {
                Ok(bytes) => self.take(&bytes),
                Err(error) => return Received::Lost(error),
            }
        }
        Received::moving(&mut self.ready, buffer)
    }

    fn describe(&self, status: &mut LinkStatus) {
        status.kind = LinkKind::Tcp;
        status.name.clone_from(&self.tcp.address);
    }

    fn offer(&mut self, bytes: &[u8], now: Duration) -> Result<bool, LinkError> {
        if self.tcp.has_room() { self.write(bytes, now).map(|()| true) } else { Ok(false) }
    }

    fn write(&mut self, bytes: &[u8], _: Duration) -> Result<(), LinkError> {
        self.tcp.write(&self.detector.encode(bytes))
    }
}
