//! One request to a caster, and its reply.

use std::time::{Duration, Instant};

use super::reply::{Answer, Reply};
use super::table::{self, Table};
use super::tls::Tls;
use super::{Caster, CasterError};
use crate::link::tcp::Tcp;
use crate::link::{Clock, LinkError};

const ANSWERS_WITHIN: Duration = Duration::from_secs(8);
const TABLE_WITHIN: Duration = Duration::from_secs(30);
const LONGEST_TABLE: usize = 4_000_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Version {
    One,
    Two,
}

pub struct Call {
    tcp: Tcp,
    tls: Option<Tls>,
    pub reply: Reply,
}

fn request(caster: &Caster, version: Version) -> String {
    let (http, ntrip) = match version {
        Version::One => ("1.0", ""),
        Version::Two => ("1.1", "Ntrip-Version: Ntrip/2.0\r\n"),
    };
    let login = caster.login.basic().map(|pair| format!("Authorization: Basic {pair}\r\n")).unwrap_or_default();
    let (mount, host, agent) = (&caster.mount, caster.address(), concat!("NTRIP satwatch/", env!("CARGO_PKG_VERSION")));
    format!(
        "GET /{mount} HTTP/{http}\r\nHost: {host}\r\n{ntrip}User-Agent: {agent}\r\n{login}Connection: close\r\n\r\n"
    )
}

impl Call {
    /// Asks for the mount, or without one for the table. A caster that takes no NTRIP 2 is asked again in NTRIP 1,
    /// which `version` then keeps.
    pub fn make(caster: &Caster, version: &mut Version) -> Result<(Self, Answer), CasterError> {
        match Self::make_in(caster, *version) {
            Err(CasterError::HungUp) | Ok((_, Answer::Denial(400 | 501 | 505))) if *version == Version::Two => {
                Self::make_in(caster, Version::One).inspect(|_| *version = Version::One)
            }
            outcome => outcome,
        }
    }

    fn make_in(caster: &Caster, version: Version) -> Result<(Self, Answer), CasterError> {
        let tls = caster.has_tls.then(|| Tls::new(&caster.host)).transpose()?;
        let tcp = Tcp::connect(&caster.address()).map_err(|error| match error {
            LinkError::CannotConnect { cause, .. } => CasterError::Unreachable(cause),
            other => CasterError::Unreachable(other.to_string()),
        })?;
        let presumed = if caster.mount.is_empty() { Answer::Table } else { Answer::Stream };
        let mut call = Self { tcp, tls, reply: Reply::new(presumed) };
        call.tell(request(caster, version).as_bytes());
        let deadline = Instant::now() + ANSWERS_WITHIN;
        loop {
            match (call.read_by(deadline), call.reply.answer) {
                (_, Some(answer)) => return Ok((call, answer)),
                (Ok(()), None) => {}
                (Err(CasterError::Closed), None) if call.reply.has_begun() => {
                    // A denial's line may lack its end.
                    call.reply.push(b"\n")?;
                    return call.reply.answer.map(|answer| (call, answer)).ok_or(CasterError::HungUp);
                }
                (Err(CasterError::Closed), None) => return Err(CasterError::HungUp),
                (Err(error), None) => return Err(error),
            }
        }
    }

    /// It never waits.
    pub fn tell(&mut self, text: &[u8]) {
        match &mut self.tls {
            Some(tls) => self.tcp.tell(&tls.seal(text)),
            None => self.tcp.tell(text),
        }
    }

    fn take(&mut self, received: Result<Vec<u8>, LinkError>) -> Result<(), CasterError> {
        let mut bytes = received.map_err(|_| CasterError::Closed)?;
        if let Some(tls) = &mut self.tls {
            bytes = tls.open(&bytes)?;
            self.tell(&[]);
        }
        self.reply.push(&bytes)
    }

    pub fn read(&mut self, clock: &mut Clock, within: Duration) -> Result<(), CasterError> {
        if self.reply.has_ended() { Err(CasterError::Closed) } else { self.take(self.tcp.read(clock, within)) }
    }

    fn read_by(&mut self, deadline: Instant) -> Result<(), CasterError> {
        if Instant::now() >= deadline { Err(CasterError::Mute) } else { self.take(self.tcp.read_by(deadline)) }
    }

    /// As much of it as comes.
    pub fn table(mut self) -> Result<Table, CasterError> {
        let (deadline, mut seen) = (Instant::now() + TABLE_WITHIN, 0);
        let mut heard_at = Instant::now();
        while !self.reply.has_ended() && !table::has_end(&self.reply.body, self.reply.body.len() - seen) {
            if self.reply.body.len() > seen {
                (seen, heard_at) = (self.reply.body.len(), Instant::now());
            }
            if seen > LONGEST_TABLE {
                return Err(CasterError::LongTable);
            }
            if self.read_by(deadline.min(heard_at + ANSWERS_WITHIN)).is_err() {
                break;
            }
        }
        Ok(Table::parse(&self.reply.body))
    }
}
