//! An NTRIP client, of versions 1 and 2: a caster's mount as a port that only reads, and its list of mounts.

mod address;
mod call;
mod error;
mod reply;
mod table;
#[cfg(test)]
mod tests;
mod tls;

use std::time::{Duration, Instant};

pub use address::{BadUrl, Caster, Login};
use call::{Call, Version};
pub use error::CasterError;
use reply::Answer;
pub use table::{Mount, Table};

use super::{Clock, LinkError, Port, Received};
use crate::model::{LinkKind, LinkStatus};

/// A caster may keep a connection whose base has gone. The slowest bases send every 30 s.
const DEAD_AFTER: Duration = Duration::from_secs(45);

/// What one attempt learns of a caster serves the next.
pub struct Client {
    caster: Caster,
    version: Version,
    /// Nothing while the table is still to be asked.
    asks_position: Option<bool>,
}

impl Client {
    pub fn new(caster: Caster, has_position: bool) -> Self {
        Self { caster, version: Version::Two, asks_position: (!has_position).then_some(false) }
    }

    fn blame(&self, error: CasterError) -> LinkError {
        LinkError::Caster { address: self.caster.address(), error }
    }

    fn denial(&self, code: u16) -> CasterError {
        match code {
            401 if self.caster.login.basic().is_some() => CasterError::WrongPassword,
            401 => CasterError::NeedsPassword,
            403 => CasterError::Forbidden,
            _ => CasterError::Status(code),
        }
    }

    pub fn table(&mut self) -> Result<Table, LinkError> {
        self.ask_table(self.caster.login.clone()).map_err(|error| self.blame(error))
    }

    fn ask_table(&mut self, login: Login) -> Result<Table, CasterError> {
        match Call::make(&Caster { mount: String::new(), login, ..self.caster.clone() }, &mut self.version)? {
            (call, Answer::Table) => call.table(),
            (_, Answer::Stream) => Err(CasterError::NoNtrip),
            (_, Answer::Denial(code)) => Err(self.denial(code)),
        }
    }

    /// Most tables are open to all, and then a wrong password is not tried on them too.
    fn look_up(&mut self) -> Result<Table, CasterError> {
        match self.ask_table(Login::default()) {
            Err(CasterError::WrongPassword) => self.ask_table(self.caster.login.clone()),
            outcome => outcome,
        }
    }

    pub fn connect(&mut self) -> Result<Ntrip, LinkError> {
        let call = self.ask_stream().map_err(|error| self.blame(error))?;
        let asks_position = self.asks_position == Some(true);
        Ok(Ntrip { call, caster: self.caster.clone(), asks_position, heard_at: Instant::now(), failure: None })
    }

    fn ask_stream(&mut self) -> Result<Call, CasterError> {
        let mut table = None;
        if self.asks_position.is_none() {
            table = match self.look_up() {
                Err(error @ (CasterError::Unreachable(_) | CasterError::Certificate(_))) => return Err(error),
                // A mount may work without a table.
                outcome => outcome.ok(),
            };
            let entry = table.as_ref().and_then(|table| table.find(&self.caster.mount));
            self.asks_position = entry.map(|mount| mount.asks_position);
        }
        let table = match Call::make(&self.caster, &mut self.version)? {
            (call, Answer::Stream) => return Ok(call),
            (call, Answer::Table) => call.table().ok(),
            (call, Answer::Denial(404)) => {
                drop(call);
                table.or_else(|| self.look_up().ok())
            }
            (_, Answer::Denial(code)) => return Err(self.denial(code)),
        };
        let (table, mount) = (table.unwrap_or_default(), self.caster.mount.clone());
        Err(match table.find(&mount) {
            Some(_) => CasterError::MountIsOff(mount),
            None => CasterError::NoMount { alike: table.alike(&mount), mount, root: self.caster.root() },
        })
    }
}

pub struct Ntrip {
    call: Call,
    caster: Caster,
    asks_position: bool,
    heard_at: Instant,
    /// It is told once the bytes before it have been handed out.
    failure: Option<CasterError>,
}

impl Port for Ntrip {
    fn read(&mut self, buffer: &mut Vec<u8>, clock: &mut Clock, within: Duration) -> Received {
        if self.call.reply.body.is_empty() && self.failure.is_none() {
            self.failure = self.call.read(clock, within.min(DEAD_AFTER)).err();
        }
        if !self.call.reply.body.is_empty() {
            self.heard_at = Instant::now();
            return Received::moving(&mut self.call.reply.body, buffer);
        }
        let silence = (self.heard_at.elapsed() >= DEAD_AFTER).then_some(CasterError::Silent(DEAD_AFTER.as_secs()));
        match self.failure.take().or(silence) {
            Some(error) => Received::Lost(LinkError::Caster { address: self.caster.address(), error }),
            None => Received::Nothing,
        }
    }

    fn describe(&self, status: &mut LinkStatus) {
        (status.kind, status.name, status.read_only) = (LinkKind::Ntrip, self.caster.label(), true);
    }

    fn asks_position(&self) -> bool {
        self.asks_position
    }

    fn tell_position(&mut self, sentence: &[u8]) {
        if self.asks_position {
            self.call.tell(sentence);
        }
    }
}

/// Any bytes as a reply, in pieces of any size, and its body as a table.
#[cfg(any(test, fuzzing))]
pub fn fuzz(bytes: &[u8]) {
    let Some((size, bytes)) = bytes.split_first() else { return };
    let _ = Caster::parse(&String::from_utf8_lossy(bytes));
    let (mut whole, mut pieced) = (reply::Reply::new(Answer::Stream), reply::Reply::new(Answer::Stream));
    let outcome = whole.push(bytes);
    assert_eq!(bytes.chunks(usize::from(*size) + 1).try_for_each(|piece| pieced.push(piece)), outcome);
    assert_eq!(whole.body, pieced.body);
    Table::parse(&whole.body).alike("BASE");
}
