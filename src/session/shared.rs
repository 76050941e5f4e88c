//! What the session's thread shares with the screen.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::Session;
use super::desk::Desk;
use super::timeline::Timeline;
use crate::link::recorder::Recording;
use crate::link::{Bell, Source};
use crate::model::Model;

#[derive(Debug)]
pub enum Request {
    /// Start recording to this file, or stop.
    Record(PathBuf),
    /// Pass corrections from this source, or none.
    Corrections(Option<Source>),
}

/// A short message for the user.
#[derive(Debug)]
pub struct Note {
    pub text: String,
    pub at: Duration,
}

impl Note {
    pub fn new(text: impl Into<String>, at: Duration) -> Self {
        Self { text: text.into(), at }
    }
}

#[derive(Debug, Default)]
pub struct State {
    pub model: Model,
    pub desk: Desk,
    pub timeline: Timeline,
    pub recording: Option<Recording>,
    pub note: Option<Note>,
    pub requests: Vec<Request>,
    /// The screen has been told of a change and has not looked yet.
    pub screen_told: bool,
    pub quitting: bool,
}

/// The lock is held to decode and to lay out a screen, and never across I/O.
#[derive(Debug, Default)]
pub struct Shared(Mutex<State>);

impl Shared {
    pub fn lock(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A session, and a handle on it.
pub struct Opened {
    pub session: Session,
    pub handle: Handle,
}

/// A session, as other threads hold it.
#[derive(Clone)]
pub struct Handle {
    shared: Arc<Shared>,
    bell: Arc<Bell>,
}

impl Handle {
    pub fn new(shared: Arc<Shared>, bell: Bell) -> Self {
        Self { shared, bell: Arc::new(bell) }
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        self.shared.lock()
    }

    pub fn now(&self) -> Duration {
        self.bell.now()
    }

    /// Makes the session look at the state again.
    pub fn wake(&self) {
        self.bell.ring();
    }

    pub fn quit(&self) {
        self.state().quitting = true;
        self.wake();
    }
}
