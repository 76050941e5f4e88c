//! Plain streams of bytes: reading one, and pipes.

use std::fs::File;
use std::os::fd::{AsFd, BorrowedFd};
use std::time::Duration;

use rustix::buffer::spare_capacity;
use rustix::io::Errno;

use super::{Clock, LinkError, Port, Received};
use crate::frame::Transcoder;
use crate::model::{LinkKind, LinkStatus};
use crate::words::cause;

const CHUNK: usize = 16_384;

/// One read, once there is something to read.
pub fn read_some(source: BorrowedFd, buffer: &mut Vec<u8>, clock: &mut Clock, within: Duration) -> Received {
    if clock.wait(Some(source), within) { read_ready(source, buffer) } else { Received::Nothing }
}

pub fn read_ready(source: BorrowedFd, buffer: &mut Vec<u8>) -> Received {
    buffer.reserve(CHUNK);
    match rustix::io::read(source, spare_capacity(buffer)) {
        Ok(0) => Received::Ended,
        Ok(_) => Received::Bytes,
        Err(Errno::AGAIN | Errno::INTR) => Received::Nothing,
        Err(error) => Received::Lost(LinkError::Broken(cause(&error.into()))),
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
