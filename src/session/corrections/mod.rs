//! RTCM3 from a caster, a server or a second port, passed to the receiver.
//!
//! `intake` watches the source, `outlet` writes its frames, and `position` makes the GGA that some mounts ask for. Here
//! they are started and stopped, and `model.rtk.feed` is kept.

mod intake;
mod outlet;
mod position;
#[cfg(test)]
mod tests;

use std::io;
use std::time::Duration;

use intake::{Arrivals, Intake};
use outlet::Outlet;

use super::{Note, Session};
use crate::link::{Options, Source};
use crate::model::past::Happening;
use crate::model::rtk::{Feed, FeedState, Stream};
use crate::model::{LinkKind, Model};
use crate::words::cause;

#[derive(Debug, thiserror::Error)]
pub enum CorrectionsError {
    #[error("corrections cannot be passed on: the link is read-only")]
    ReadOnly,
    #[error("corrections cannot be passed on: {0} carries nothing to a receiver; use the receiver's port")]
    OneWay(String),
    #[error("corrections cannot be passed through gpsd; give gpsd the caster itself, or use the receiver's port")]
    Gpsd,
    #[error(
        "a service holds this receiver, and only it can pass corrections; name them when it is started, or in the config file"
    )]
    Served,
    #[error("corrections cannot come from a file or a pipe; name ntrip://, tcp:// or a second port")]
    NotLive,
    #[error("corrections cannot come from the receiver's own port; name ntrip://, tcp:// or a second port")]
    OwnPort,
    #[error("cannot start the corrections: {}", cause(.0))]
    Start(#[from] io::Error),
}

/// Adds to a source what the user has set for it elsewhere: a caster's login, or a port's speed.
pub type Completer = Box<dyn Fn(Source) -> Result<(Source, Options), CorrectionsError> + Send>;

#[derive(Default)]
pub(super) struct Corrections {
    completer: Option<Completer>,
    intake: Option<Intake>,
    pub outlet: Outlet,
    /// The last event, which a source that fails again and again does not repeat.
    told: String,
    /// The user has ended them, which also silences the demo's own base.
    pub are_off: bool,
}

impl Corrections {
    pub fn are_on(&self) -> bool {
        self.intake.is_some()
    }
}

/// Whether this link can be given corrections from that source, or have them ended.
pub fn check_corrections(source: Option<&Source>, model: &Model) -> Result<(), CorrectionsError> {
    match (source, model.link.kind) {
        _ if model.link.service.is_some() => Err(CorrectionsError::Served),
        (None, _) => Ok(()),
        (_, LinkKind::File | LinkKind::Pipe | LinkKind::Udp | LinkKind::Ntrip) => {
            Err(CorrectionsError::OneWay(model.link.name.clone()))
        }
        _ if model.link.read_only => Err(CorrectionsError::ReadOnly),
        (_, LinkKind::Gpsd) => Err(CorrectionsError::Gpsd),
        (Some(Source::File(_) | Source::Stdin | Source::Demo(_)), _) => Err(CorrectionsError::NotLive),
        _ => Ok(()),
    }
}

impl Session {
    pub fn complete_corrections_with(&mut self, completer: Completer) {
        self.corrections.completer = Some(completer);
    }

    /// In place of any that flow now.
    pub fn start_corrections(&mut self, source: Source) -> Result<(), CorrectionsError> {
        check_corrections(Some(&source), &self.state().model)?;
        let (source, options) = match &self.corrections.completer {
            Some(complete) => complete(source)?,
            None => (source, Options::default()),
        };
        // A serial server must be told its speed.
        let options = Options { read_only: matches!(source, Source::Serial(_)), has_position: true, ..options };
        self.corrections.intake = None;
        let name = source.to_string();
        self.feed_from(Intake::start(source.opener(options), options, self.clock.bell())?, name);
        Ok(())
    }

    pub fn end_corrections(&mut self) {
        (self.corrections.intake, self.corrections.are_off) = (None, true);
        self.corrections.outlet.clear();
        self.state().model.rtk.feed = None;
    }

    fn feed_from(&mut self, intake: Intake, source: String) {
        self.corrections.outlet.clear();
        self.corrections.told.clear();
        self.corrections.intake = Some(intake);
        let (state, stream) = (FeedState::Connecting, Stream::default());
        let feed = Feed { source, state, sends_position: false, dropped: 0, dropped_at: None, damaged: 0, stream };
        self.update(|state| state.model.rtk.feed = Some(feed));
    }

    /// The screen's request: other corrections, or none.
    pub(super) fn change_corrections(&mut self, source: Option<Source>) {
        let text = match source {
            Some(source) => {
                let connecting = format!("corrections: connecting to {source}");
                self.start_corrections(source).map_or_else(|error| error.to_string(), |()| connecting)
            }
            None if self.state().model.rtk.feed.is_none() => "no corrections were being passed on".into(),
            None => {
                self.end_corrections();
                return self.tell_of_corrections("corrections are off".into());
            }
        };
        let note = Note::new(text, self.now());
        self.update(|state| state.note = Some(note));
    }

    fn tell_of_corrections(&mut self, text: String) {
        let (now, is_new) = (self.now(), text != self.corrections.told);
        self.corrections.told.clone_from(&text);
        self.update(|state| {
            if is_new {
                state.model.happen(Happening::Link(text.clone()), now);
                state.note = Some(Note::new(text, now));
            }
        });
    }

    /// Takes what has come and writes what is due. Gives the time until more is.
    pub(super) fn pass_corrections(&mut self) -> Option<Duration> {
        let (now, intake) = (self.now(), self.corrections.intake.as_ref()?);
        let mut hatch = intake.hatch();
        let Arrivals { frames, mut excess, damaged, state: new_state } = std::mem::take(&mut hatch.arrivals);
        let (asks_position, is_position_due) = (hatch.asks_position, hatch.is_position_due);
        drop(hatch);
        if let Some(sentence) = is_position_due.then(|| position::gga(&self.state().model, now)).flatten() {
            intake.tell_position(sentence);
        }
        for packet in frames {
            self.state().model.rtk.feed.as_mut()?.stream.take(&packet.frame(), now);
            excess += u64::from(!self.corrections.outlet.add(packet, now));
        }
        let (late, due) = self.write_corrections();
        let mut state = self.state();
        let feed = state.model.rtk.feed.as_mut()?;
        (feed.sends_position, feed.damaged) = (asks_position, feed.damaged + damaged);
        if excess + late > 0 {
            (feed.dropped, feed.dropped_at) = (feed.dropped + excess + late, Some(now));
        }
        let Some(new_state) = new_state else { return due };
        let event = match &new_state {
            FeedState::Connecting => None,
            FeedState::Flowing if asks_position => {
                Some(format!("corrections flow from {}, which is sent our position", feed.source))
            }
            FeedState::Flowing => Some(format!("corrections flow from {}", feed.source)),
            FeedState::Down(why) | FeedState::Refused(why) => Some(format!("no corrections: {why}")),
        };
        feed.state = new_state;
        drop(state);
        event.into_iter().for_each(|text| self.tell_of_corrections(text));
        due
    }
}
