//! The service. It has one thread, the session's, whose every wait also ends when a client has something to say.
//!
//! The `hub` sees all that passes, and gives it to the store and to the `guests`, who come in by the `door`. `errands`
//! runs their commands, and `recovery` brings back the last day from the store.

mod door;
mod errands;
mod guests;
mod hub;
mod recovery;
#[cfg(any(test, fuzzing))]
pub(super) mod rehearsal;
#[cfg(test)]
mod tests;

use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use door::Door;
use guests::Guests;
use hub::{Hub, SharedHub};
use recovery::Recovery;

use super::card::Card;
use super::metrics::{Ledger, Metrics};
use super::places::{self, STORE_CARD};
use crate::disk;
use crate::disk::store::{StoreError, Writer};
use crate::link::{LinkError, Source};
use crate::model::past::Happening;
use crate::model::{Connection, Service};
use crate::session::Opened;
use crate::words::cause;

/// The service looks this often whether its socket is still there.
const LOOK_AT_DOOR: Duration = Duration::from_secs(5);

#[derive(Debug, thiserror::Error)]
pub enum ServeError {
    #[error("{name} is served already, by pid {pid}; use that service, or end it with `kill {pid}`")]
    Served { name: String, pid: u32 },
    #[error("another service for this source is just starting; use that one")]
    Starting,
    #[error("there is no home folder to keep the store in; name a folder with --store")]
    NoHome,
    #[error("cannot make a socket in {}: {}; set XDG_RUNTIME_DIR to a folder of your own", folder.display(), cause(error))]
    NoSocket { folder: PathBuf, error: io::Error },
    #[error("cannot start: {}", cause(.0))]
    Start(#[from] io::Error),
    #[error(transparent)]
    Store(#[from] StoreError),
    #[error(transparent)]
    Link(#[from] LinkError),
}

/// The socket and the store of one source, which only one service can have.
pub struct Post {
    door: Door,
    writer: Writer,
}

impl Post {
    pub fn take(source: &Source, root: Option<&Path>, keep: u64) -> Result<Self, ServeError> {
        if let Some(running) = places::find(source) {
            return Err(ServeError::Served { name: source.to_string(), pid: running.card.pid });
        }
        let root = root.map(Path::to_path_buf).or_else(places::default_store_root).ok_or(ServeError::NoHome)?;
        let (root, mut card) = (std::path::absolute(root)?, Card::new(source));
        card.store = places::store_in(&root, source).unwrap_or_else(|| disk::store::folder(&root, &card.key()));
        // With room for the stable name.
        let writer = Writer::open(&card.store, keep.saturating_sub(card.text().len() as u64 + 200))?;
        Ok(Self { door: Door::open(card)?, writer })
    }

    /// Until the session is told to quit, or its source ends. `say` tells the operator, and must not wait.
    pub fn serve(self, opened: &mut Opened, metrics: Option<Metrics>, say: fn(&str)) -> Result<(), ServeError> {
        let Opened { session, handle } = opened;
        let store = self.door.card.store.clone();
        label_store(&self.door.card);
        let guests = Guests::new(self.door)?;
        let knocks = guests.knocks()?;
        let now = session.now();
        session.update(|state| {
            let model = &mut state.model;
            model.link.service = Some(Service { store: store.clone(), trouble: None, is_gone: false });
            model.outbox = Some(Vec::new());
            model.happen(Happening::WatchBegan, now);
            if let Connection::Lost(cause) = model.link.connection.clone() {
                model.happen(Happening::LinkLost(cause), now);
            }
        });
        say(&format!("watching {}; the store is in {}", session.state().model.link.name, store.display()));
        let recovery = Recovery::start(store, &session.state().model, handle.clone());
        let ledger = Ledger::default();
        let is_scraped = metrics.is_some();
        metrics.map(|metrics| metrics.start(handle.clone(), ledger.clone())).transpose()?;
        let hub = SharedHub::new(Hub::new(self.writer, guests, recovery, ledger, say));
        hub.lock().is_scraped = is_scraped;
        session.tap(Box::new(hub.clone()), knocks);
        let _loan = errands::borrow_files(&hub);
        let opening = session.await_open(Duration::MAX);
        while opening.is_ok() && !session.state().quitting && session.state().model.link.connection != Connection::Ended
        {
            if !errands::run_next(session, &hub) {
                session.pump(LOOK_AT_DOOR);
            }
        }
        hub.lock().close(&session.shared());
        Ok(opening?)
    }
}

/// By this the store is found under the device's other names. Without it, as on a full disk, it still has its own.
fn label_store(card: &Card) {
    let _ = disk::write(&card.store.join(STORE_CARD), &card.text());
}
