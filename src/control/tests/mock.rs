//! A receiver that follows a script, for what the simulators never do: answer polls and ignore the rest, or stumble
//! at the very moment of a command.

use std::time::Duration;

use crate::link::{Clock, LinkError, Options, Port, Received};
use crate::model::{LinkKind, LinkStatus};
use crate::session::Session;
use crate::testing::{Rig, family, seconds, sentences};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Says {
    Fix,
    /// The time and the satellites, but no fix.
    NoFix,
    /// Not even those.
    Blank,
    Nothing,
    /// The port is gone for good.
    Unplugged,
}

/// What a script may go by.
#[derive(Clone, Copy)]
pub struct Tick {
    pub second: u64,
    /// The whole seconds since the first write that was no poll.
    pub since_command: Option<u64>,
}

#[derive(Clone, Copy)]
pub struct Mock {
    pub family: &'static str,
    pub script: fn(Tick) -> Says,
    /// The start of each poll that it answers, and the answer.
    pub answers: &'static [(&'static str, &'static str)],
}

const POLLS: [&[u8]; 4] = [b"PSRF125", b"POVER", b"PMTK605", b"\x62\x0A\x04"];

struct Running {
    mock: Mock,
    second: u64,
    commanded_at: Option<u64>,
    unsent: Vec<u8>,
}

fn epoch(second: u64, says: Says) -> Vec<u8> {
    let time = format!("10{:02}{:02}", second / 60, second % 60);
    let gps = "GPGSV,1,1,04,01,10,010,40,02,20,120,41,03,30,230,42,04,40,300,43".to_string();
    let glonass = "GLGSV,1,1,03,65,15,050,40,66,25,160,41,67,35,270,42".to_string();
    match says {
        Says::Fix => sentences([
            format!("GPGGA,{time},4717.1140,N,00833.9160,E,1,07,1.1,25.0,M,30.0,M,,"),
            "GNGSA,A,3,01,02,03,04,,,,,,,,,2.0,1.1,1.7".into(),
            "GNGSA,A,3,65,66,67,,,,,,,,,,2.0,1.1,1.7".into(),
            gps,
            glonass,
        ]),
        Says::NoFix => {
            sentences([format!("GPGGA,{time},,,,,0,00,,,,,,,"), "GNGSA,A,1,,,,,,,,,,,,,,,".into(), gps, glonass])
        }
        Says::Blank => sentences(["GPGGA,,,,,,0,00,,,,,,,", "GPGSV,1,1,00", "GLGSV,1,1,00"]),
        Says::Nothing | Says::Unplugged => Vec::new(),
    }
}

impl Port for Running {
    fn read(&mut self, buffer: &mut Vec<u8>, clock: &mut Clock, within: Duration) -> Received {
        let due = Duration::from_secs(self.second + 1);
        if self.unsent.is_empty() {
            clock.wait(None, within.min(due.saturating_sub(clock.now())));
        }
        buffer.append(&mut self.unsent);
        if clock.now() >= due {
            self.second += 1;
            let since_command = self.commanded_at.map(|at| self.second - at);
            match (self.mock.script)(Tick { second: self.second, since_command }) {
                Says::Unplugged => return Received::Lost(LinkError::Closed),
                says => buffer.extend(epoch(self.second, says)),
            }
        }
        if buffer.is_empty() { Received::Nothing } else { Received::Bytes }
    }

    fn write(&mut self, bytes: &[u8], _: Duration) -> Result<(), LinkError> {
        match self.mock.answers.iter().find(|(poll, _)| bytes[1..].starts_with(poll.as_bytes())) {
            Some((_, answer)) => self.unsent.extend(sentences([answer])),
            None if POLLS.iter().any(|poll| bytes[1..].starts_with(poll)) => {}
            None => _ = self.commanded_at.get_or_insert(self.second),
        }
        Ok(())
    }

    fn describe(&self, status: &mut LinkStatus) {
        status.kind = LinkKind::Tcp;
    }
}

impl Mock {
    /// A SiRFstarIV that answers nothing.
    pub fn deaf(script: fn(Tick) -> Says) -> Self {
        Self { family: "sirf4", script, answers: &[] }
    }

    /// One that tells its version.
    pub fn answering(script: fn(Tick) -> Says) -> Self {
        Self { answers: &[("PSRF125", "PSRF195,GSD4e_4.1.2")], ..Self::deaf(script) }
    }

    /// After so many seconds of watching.
    pub fn rig(self, watched: f64) -> Rig {
        let mut port = Some(Box::new(Running { mock: self, second: 0, commanded_at: None, unsent: Vec::new() }));
        let opener = move |_| port.take().map(|port| port as Box<dyn Port>).ok_or(LinkError::Closed);
        let mut rig = Rig(Session::open(Box::new(opener), Options::default(), Clock::Virtual(seconds(0.0))).unwrap());
        rig.0.state().model.declare(family(self.family));
        rig.listen(watched);
        rig
    }
}
