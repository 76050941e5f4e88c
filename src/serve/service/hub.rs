//! Gives what passes the session to the store and to the guests, in one order, and takes the guests' requests.
//!
//! The state's lock is held only to copy from it, and never while something is written.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::door::Door;
use super::errands::Errands;
use super::guests::{GuestId, Guests};
use super::recovery::Recovery;
use super::{LOOK_AT_DOOR, label_store};
use crate::disk::store::Writer;
use crate::frame::Packet;
use crate::model::past::{Happening, Timed};
use crate::model::{Connection, Model};
use crate::serve::metrics::Ledger;
use crate::serve::wire::{News, Request, Status, Welcome};
use crate::session::{Shared, State, Tap};

/// A disk that is nearly full fails on and off. That is shown without flickering, and is news only after a long rest.
const TROUBLE_SHOWS: Duration = Duration::from_secs(10);
const TROUBLE_IS_NEWS: Duration = Duration::from_secs(3600);

pub struct Hub {
    pub guests: Guests,
    pub errands: Errands,
    /// The metrics may be asked for at any time.
    pub is_scraped: bool,
    writer: Writer,
    recovery: Option<Recovery>,
    ledger: Ledger,
    say: fn(&str),
    /// What the guests were last told.
    status: Option<Status>,
    is_hunting: bool,
    hunted_until: Duration,
    looked_at_door: Duration,
    /// When the store last failed, and how much it has lost in all.
    failed_at: Option<Duration>,
    lost: u64,
}

fn past_of(model: &Model) -> News {
    News::Past { past: Box::new(model.past.clone()), has_taken_open: model.has_taken_open() }
}

impl Hub {
    pub fn new(writer: Writer, guests: Guests, recovery: Option<Recovery>, ledger: Ledger, say: fn(&str)) -> Self {
        Self {
            guests,
            errands: Errands::default(),
            is_scraped: false,
            writer,
            recovery,
            ledger,
            say,
            status: None,
            is_hunting: true,
            hunted_until: Duration::ZERO,
            looked_at_door: Duration::ZERO,
            failed_at: None,
            lost: 0,
        }
    }

    fn status(&self, State { model, desk, .. }: &State) -> Status {
        Status {
            link: model.link.clone(),
            known: self.errands.known_before().unwrap_or_else(|| model.receiver.known()),
            current: desk.current.clone(),
            committed: desk.committed,
            restarted_at: model.restart.map(|restart| restart.sent),
            time_to_first_fix: model.time_to_first_fix,
            feed: model.rtk.feed.clone(),
            survey_goal: model.rtk.goal,
        }
    }

    /// Passes on all that has changed since the last call.
    pub fn pass_on(&mut self, shared: &Shared) {
        let mut state = shared.lock();
        let happenings = state.model.outbox.replace(Vec::new()).unwrap_or_default();
        let (note, utc) = (state.note.take(), state.model.readings.epoch.utc());
        let status = (!self.guests.is_empty()).then(|| self.status(&state));
        drop(state);
        self.ledger.note_store(&self.writer);
        for timed in happenings {
            match &timed.what {
                Happening::LinkLost(cause) => (self.say)(&format!("{cause}; waiting for it")),
                Happening::Link(text) => (self.say)(text),
                _ => {}
            }
            self.writer.note(&timed, utc);
            self.guests.tell_all(&News::Happened(timed));
        }
        if status != self.status {
            status.iter().for_each(|status| self.guests.tell_all(&News::Status(Box::new(status.clone()))));
            self.status = status;
        }
        note.into_iter().for_each(|note| self.guests.tell_all(&News::Note(note.text)));
    }

    fn welcome(&mut self, id: GuestId, shared: &Shared, held: &[u8], now: Duration) {
        let state = shared.lock();
        let model = &state.model;
        let welcome = Welcome {
            now,
            status: self.status(&state),
            passive_antenna: model.passive_antenna,
            told: model.receiver.status.iter().map(|status| (status.packet.clone(), status.at)).collect(),
            frames: model.log.entries.clone(),
            held: held.into(),
            hunted_until: self.hunted_until,
            last_byte: model.tally.last_byte,
            first_sound: model.tally.first_sound,
            last_sound: model.tally.last_sound,
            history: state.desk.history.clone(),
        };
        let past = past_of(model);
        drop(state);
        self.guests.admit(id);
        self.guests.tell(id, &News::Welcome(Box::new(welcome)));
        self.guests.tell(id, &past);
    }

    /// The store has all that the model has, so the two pasts end at the same byte.
    fn take_recovered(&mut self, shared: &Shared, now: Duration) {
        let Some(outcome) = self.recovery.as_ref().and_then(Recovery::finish) else { return };
        self.recovery = None;
        let mut stored = match outcome {
            Ok(stored) => stored,
            Err(error) => return (self.say)(&format!("the history begins anew: {error}")),
        };
        if self.writer.trouble().is_some() {
            stored.relive(&Timed { after_epoch: Duration::ZERO, what: Happening::WatchBegan });
        }
        let (has_taken_open, mut state) = (stored.has_taken_open(), shared.lock());
        self.ledger.note_new_past(&state.model.past, &stored.past);
        state.model.adopt_past(stored.past, has_taken_open, now);
        let past = (!self.guests.is_empty()).then(|| past_of(&state.model));
        drop(state);
        past.iter().for_each(|past| self.guests.tell_all(past));
    }

    fn note_hunt(&mut self, shared: &Shared, now: Duration) {
        let is_hunting = matches!(shared.lock().model.link.connection, Connection::Hunting(_));
        if std::mem::replace(&mut self.is_hunting, is_hunting) && !is_hunting {
            self.hunted_until = now;
        }
    }

    fn note_trouble(&mut self, shared: &Shared, now: Duration) {
        let Some(loss) = self.writer.loss() else { return };
        let has_lost_more = std::mem::replace(&mut self.lost, loss.bytes) < loss.bytes;
        if has_lost_more || self.writer.trouble().is_some() {
            if self.failed_at.is_none_or(|last| now > last + TROUBLE_IS_NEWS) {
                let store = self.guests.door.card.store.display();
                (self.say)(&format!("cannot store in {store}: {}; watching goes on", loss.fault));
            }
            self.failed_at = Some(now);
        }
        let trouble = self.failed_at.filter(|last| now < *last + TROUBLE_SHOWS).map(|_| loss.fault.to_string());
        shared.lock().model.link.service.iter_mut().for_each(|service| service.trouble.clone_from(&trouble));
    }

    fn look_at_door(&mut self, shared: &Shared, now: Duration) {
        if now < self.looked_at_door + LOOK_AT_DOOR {
            return;
        }
        let door = &mut self.guests.door;
        // A device that has just come may have brought its stable name.
        let has_just_come = shared.lock().model.link.since + LOOK_AT_DOOR * 3 > now;
        self.looked_at_door = now;
        if has_just_come && door.card.learn_stable_name() {
            let _ = door.write_card();
            label_store(&door.card);
        }
        if !door.is_there() {
            door.remove();
            if let Ok(new) = Door::open(door.card.clone()) {
                *door = new;
                let _ = self.guests.watch_door();
            }
        }
    }

    /// The last words, to whoever has room for them.
    pub fn close(&mut self, shared: &Shared) {
        self.errands.decline_all(&mut self.guests);
        self.pass_on(shared);
        self.guests.flush();
    }
}

/// The session has it as its tap, and the errands use it between two pumps.
#[derive(Clone)]
pub struct SharedHub(Arc<Mutex<Hub>>);

impl SharedHub {
    pub fn new(hub: Hub) -> Self {
        Self(Arc::new(Mutex::new(hub)))
    }

    pub fn lock(&self) -> MutexGuard<'_, Hub> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Tap for SharedHub {
    fn bytes(&mut self, shared: &Shared, bytes: &[u8], at: Duration) {
        let mut hub = self.lock();
        hub.pass_on(shared);
        hub.writer.bytes(bytes);
        if !hub.guests.is_empty() {
            hub.guests.tell_all(&News::Bytes { bytes: bytes.into(), at });
        }
    }

    fn sent(&mut self, packet: &Packet, at: Duration) {
        self.lock().guests.tell_all(&News::Sent { packet: packet.clone(), at });
    }

    fn is_idle(&self) -> bool {
        let hub = self.lock();
        let is_busy = hub.is_scraped || hub.recovery.is_some() || hub.failed_at.is_some();
        !is_busy && hub.guests.is_empty() && hub.errands.is_empty()
    }

    fn publish(&mut self, shared: &Shared) {
        let mut hub = self.lock();
        hub.pass_on(shared);
        hub.guests.flush();
    }

    fn attend(&mut self, shared: &Shared, now: Duration) {
        let hub = &mut *self.lock();
        hub.pass_on(shared);
        hub.note_hunt(shared, now);
        hub.note_trouble(shared, now);
        hub.take_recovered(shared, now);
        hub.look_at_door(shared, now);
        hub.guests.flush();
    }

    fn answer_door(&mut self, shared: &Shared, held: &[u8], now: Duration) {
        let hub = &mut *self.lock();
        // The store's trouble may have changed the status since.
        hub.pass_on(shared);
        for (id, request) in hub.guests.listen() {
            match request {
                Request::Hello { .. } => hub.welcome(id, shared, held, now),
                Request::Run(errand) => hub.errands.queue(id, errand, &mut hub.guests),
                Request::Cancel => shared.lock().desk.cancel |= hub.errands.cancel(id, &mut hub.guests),
                Request::Accessed { number, outcome } => hub.errands.note_access(id, number, outcome),
            }
        }
        hub.guests.flush();
    }
}
