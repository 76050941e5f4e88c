//! Bringing back the last day from the store, on a thread of its own while the watch has already begun.

use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use crate::disk::{Playback, Reel, ReelError, Step};
use crate::model::Model;
use crate::model::past::When;
use crate::session::Handle;

const DAY_MS: i64 = 86_400_000;
/// For a store without dates, and for a very fast receiver.
const MOST_SEGMENTS: usize = 64;
/// A segment's date is looked for in so many of its first epochs.
const MOST_STEPS: usize = 200;

struct Played {
    playback: Playback,
    model: Model,
}

impl Played {
    fn catch_up(mut self: Box<Self>) -> Result<Box<Self>, ReelError> {
        while self.playback.step(&mut self.model)? != Step::End {}
        Ok(self)
    }
}

pub struct Recovery(Receiver<Result<Box<Played>, ReelError>>);

/// By the receiver's stamp, since the host's clock may have been anything.
fn first_fix_ms(reel: Reel) -> Option<i64> {
    let (mut playback, mut model) = (Playback::new(reel), Model::default());
    for _ in 0..MOST_STEPS {
        playback.step(&mut model).ok().filter(|step| *step != Step::End)?;
        if let (when @ When::Utc(_), Some(_)) = (model.past.when(Duration::ZERO), model.past.quality()) {
            return Some(when.millis());
        }
    }
    None
}

/// From the newest segment that begins a day before the last.
fn last_day(store: Reel) -> Reel {
    let (mut chosen, mut newest) = (store.clone(), None);
    for reel in (0..MOST_SEGMENTS).map_while(|later| store.back(later)) {
        let begins = first_fix_ms(reel.clone());
        (chosen, newest) = (reel, newest.or(begins));
        if newest.zip(begins).is_some_and(|(newest, begins)| newest - begins >= DAY_MS) {
            break;
        }
    }
    chosen
}

impl Recovery {
    /// The model that is played is set up like the `live` one. Nothing for a store that is new.
    pub fn start(folder: PathBuf, live: &Model, session: Handle) -> Option<Self> {
        let store = Reel::of_store(&folder).ok().filter(|store| store.size() > Some(0))?;
        let mut model = Model::default();
        model.passive_antenna = live.passive_antenna;
        live.receiver.known().declared().into_iter().for_each(|family| model.declare(family));
        let (sender, outcome) = mpsc::channel();
        let play = move || {
            let _ = sender.send(Box::new(Played { playback: Playback::new(last_day(store)), model }).catch_up());
            session.wake();
        };
        std::thread::Builder::new().spawn(play).ok().map(|_| Self(outcome))
    }

    /// Once the thread is done: its model, after the little that has been stored since.
    pub fn finish(&self) -> Option<Result<Model, ReelError>> {
        Some(self.0.try_recv().ok()?.and_then(Played::catch_up).map(|played| played.model))
    }
}
