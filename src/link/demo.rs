//! A simulated receiver on a simulated serial line.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::{Clock, LinkError, Opener, Port, Received};
use crate::frame::line::Line;
use crate::frame::{Packet, Protocol};
use crate::model::rtk::SurveyGoal;
use crate::model::{LinkKind, LinkStatus};
use crate::protocol::Family;
use crate::sim::{Attachment, Model, Part, Receiver, Setup, Station};
use crate::vendor;

const NAME: &str = "demo";

/// What `--demo` shows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Show {
    pub family: &'static Family,
    part: Option<Part>,
}

impl Show {
    const PARTS: [(&str, Part); 2] = [("base", Part::Survey), ("rover", Part::Rover)];

    pub fn names() -> impl Iterator<Item = &'static str> {
        Self::PARTS.into_iter().map(|(name, _)| name).chain(vendor::families().map(|family| family.name))
    }

    pub fn named(name: &str) -> Option<Self> {
        let part = Self::PARTS.into_iter().find(|(it, _)| it.eq_ignore_ascii_case(name)).map(|(_, part)| part);
        let family = vendor::family_named(if part.is_some() { Model::F9p.family() } else { name }).ok()?;
        Some(Self { family, part })
    }

    /// What the survey that it begins with must reach.
    pub fn goal(self) -> Option<SurveyGoal> {
        let goal = SurveyGoal { time: Part::SURVEY_TIME, accuracy: Some(Part::SURVEY_LIMIT) };
        (self.part == Some(Part::Survey)).then_some(goal)
    }

    pub fn opener(self, setup: Setup) -> Opener {
        let model = Model::named(self.family.name).unwrap_or(Model::Nmea);
        let mut receiver = Receiver::new(model, setup.clone());
        self.part.into_iter().for_each(|part| _ = receiver.cast(part));
        let bench = Bench::new(receiver);
        Box::new(move |now| {
            let base = (self.part == Some(Part::Rover)).then(|| Station::near(&setup));
            Ok(Box::new(Demo { base, ..bench.open(now)? }))
        })
    }
}

/// What the base that feeds the demo's rover has just done.
pub enum OwnBase {
    Sent(Vec<Packet>),
    Pauses,
}

/// Holds a simulated receiver, which goes on running while no port is open to it.
#[derive(Clone)]
pub struct Bench(Arc<Mutex<Receiver>>);

impl Bench {
    pub fn new(receiver: Receiver) -> Self {
        Self(Arc::new(Mutex::new(receiver)))
    }

    fn receiver(&self) -> MutexGuard<'_, Receiver> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Our end starts at the receiver's settings.
    pub fn open(&self, now: Duration) -> Result<Demo, LinkError> {
        let mut receiver = self.receiver();
        let attachment = receiver.attachment(now).ok_or_else(|| LinkError::Absent(NAME.into()))?;
        let line = receiver.line();
        // What it sent while no port was open is gone.
        receiver.transmit(now, line, &mut Vec::new());
        Ok(Demo { bench: self.clone(), attachment, line, base: None })
    }

    #[cfg(test)]
    pub fn opener(&self) -> Opener {
        let bench = self.clone();
        Box::new(move |now| Ok(Box::new(bench.open(now)?)))
    }

    #[cfg(test)]
    pub fn look<T>(&self, at: impl FnOnce(&Receiver) -> T) -> T {
        at(&self.receiver())
    }

    #[cfg(test)]
    pub fn with<T>(&self, change: impl FnOnce(&mut Receiver) -> T) -> T {
        change(&mut self.receiver())
    }
}

pub struct Demo {
    bench: Bench,
    attachment: Attachment,
    /// Our end of the line.
    line: Line,
    base: Option<Station>,
}

impl Demo {
    #[cfg(test)]
    pub fn new(receiver: Receiver) -> Self {
        Bench::new(receiver).open(Duration::ZERO).expect("a new receiver is there")
    }

    fn check(&self, receiver: &Receiver, now: Duration) -> Result<(), LinkError> {
        if receiver.attachment(now) == Some(self.attachment) { Ok(()) } else { Err(LinkError::Unplugged(NAME.into())) }
    }
}

impl Port for Demo {
    fn read(&mut self, buffer: &mut Vec<u8>, clock: &mut Clock, within: Duration) -> Received {
        let due = {
            let receiver = self.bench.receiver();
            if let Err(cause) = self.check(&receiver, clock.now()) {
                return Received::Lost(cause);
            }
            receiver.next_activity()
        };
        clock.wait(None, within.min(due.saturating_sub(clock.now())));
        let mut receiver = self.bench.receiver();
        receiver.transmit(clock.now(), self.line, buffer);
        if !buffer.is_empty() {
            return Received::Bytes;
        }
        self.check(&receiver, clock.now()).map_or_else(Received::Lost, |()| Received::Nothing)
    }

    fn describe(&self, status: &mut LinkStatus) {
        status.kind = LinkKind::Demo;
        status.name = NAME.into();
        status.line = Some(self.line);
    }

    fn write(&mut self, bytes: &[u8], now: Duration) -> Result<(), LinkError> {
        let mut receiver = self.bench.receiver();
        self.check(&receiver, now)?;
        receiver.receive(bytes, self.line, now);
        Ok(())
    }

    fn run_own_base(&mut self, now: Duration) -> Option<OwnBase> {
        let Some(frames) = self.base.as_mut()?.frames(now) else { return Some(OwnBase::Pauses) };
        let mut receiver = self.bench.receiver();
        for frame in &frames {
            let line = receiver.line();
            receiver.receive(frame, line, now);
        }
        Some(OwnBase::Sent(frames.into_iter().map(|raw| Packet { protocol: Protocol::Rtcm3, raw }).collect()))
    }

    fn set_line(&mut self, line: Line) -> Result<(), LinkError> {
        self.line = line;
        Ok(())
    }
}
