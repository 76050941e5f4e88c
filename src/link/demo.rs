//! A simulated receiver on a simulated serial line.

use std::time::Duration;

use super::{Clock, Port, Received};
use crate::line::Line;
use crate::model::{LinkKind, LinkStatus};
use crate::sim;

pub struct Demo {
    receiver: sim::Receiver,
    /// Our end of the line.
    line: Line,
}

impl Demo {
    pub fn new(receiver: sim::Receiver) -> Self {
        Self { line: receiver.line(), receiver }
    }
}

impl Port for Demo {
    fn read(&mut self, buffer: &mut Vec<u8>, clock: &mut Clock, within: Duration) -> Received {
        clock.wait(None, within.min(self.receiver.next_activity().saturating_sub(clock.now())));
        self.receiver.transmit(clock.now(), self.line, buffer);
        if buffer.is_empty() { Received::Nothing } else { Received::Bytes }
    }

    fn describe(&self, status: &mut LinkStatus) {
        status.kind = LinkKind::Demo;
        status.name = "demo".into();
        status.line = Some(self.line);
    }

    fn write(&mut self, bytes: &[u8], now: Duration) -> Result<(), String> {
        self.receiver.receive(bytes, self.line, now);
        Ok(())
    }

    fn set_line(&mut self, line: Line) -> Result<(), String> {
        self.line = line;
        Ok(())
    }
}
