//! The clients' commands, run one at a time. An errand goes on when its client has left.

use std::collections::VecDeque;
use std::path::Path;
use std::rc::Rc;
use std::time::Duration;

use super::guests::{GuestId, Guests};
use super::hub::SharedHub;
use crate::control::files::{self, Access, Found};
use crate::control::script::{Checked, Line, MAX_COMMANDS};
use crate::control::{self, Account, Outcome, Terms, guard, lent};
use crate::model::Known;
use crate::protocol::plan::StoreError;
use crate::protocol::remedy::Audience;
use crate::protocol::report::Strength;
use crate::serve::wire::{Errand, News};
use crate::session::Session;
use crate::vendor;

const MOST_WAITING: usize = 32;
/// Other clients' commands wait for as long.
const ACCESS_WITHIN: Duration = Duration::from_secs(20);

struct Running {
    client: GuestId,
    is_cancelled: bool,
    /// What the other clients are told, while this one's word for the family holds.
    known_before: Option<Known>,
    access: Option<Result<Found, StoreError>>,
}

#[derive(Default)]
pub struct Errands {
    waiting: VecDeque<(GuestId, Errand)>,
    running: Option<Running>,
    last_access: u64,
}

fn decline(guests: &mut Guests, client: GuestId, errand: &Errand, outcome: Outcome, why: &str) {
    let line = errand.lines.first().map_or("", String::as_str);
    guests.tell(client, &News::Declined(Box::new(Account::new(line, outcome, why))));
}

impl Errands {
    pub fn is_empty(&self) -> bool {
        self.waiting.is_empty() && self.running.is_none()
    }

    pub fn queue(&mut self, client: GuestId, errand: Errand, guests: &mut Guests) {
        if self.waiting.len() == MOST_WAITING || errand.lines.len() > MAX_COMMANDS {
            return decline(guests, client, &errand, Outcome::Error, "too many commands are waiting in the service");
        }
        self.waiting.push_back((client, errand));
    }

    /// Only this client's own. Says whether that is in flight.
    pub fn cancel(&mut self, client: GuestId, guests: &mut Guests) -> bool {
        for (_, errand) in self.waiting.iter().filter(|(owner, _)| *owner == client) {
            decline(guests, client, errand, Outcome::Cancelled, "nothing was sent");
        }
        self.waiting.retain(|(owner, _)| *owner != client);
        self.running_for(client).map(|running| running.is_cancelled = true).is_some()
    }

    pub fn decline_all(&mut self, guests: &mut Guests) {
        for (client, errand) in self.waiting.drain(..) {
            decline(guests, client, &errand, Outcome::Cancelled, "nothing was sent, because the service was stopped");
        }
    }

    pub fn note_access(&mut self, client: GuestId, number: u64, outcome: Result<Found, StoreError>) {
        let is_awaited = number == self.last_access;
        if let Some(running) = self.running_for(client).filter(|_| is_awaited) {
            running.access = Some(outcome);
        }
    }

    pub fn known_before(&self) -> Option<Known> {
        self.running.as_ref()?.known_before.clone()
    }

    fn running_for(&mut self, client: GuestId) -> Option<&mut Running> {
        self.running.as_mut().filter(|running| running.client == client)
    }
}

/// Commands on this thread get their files from the client that gave them.
pub fn borrow_files(hub: &SharedHub) -> lent::Loan {
    let hub = hub.clone();
    lent::Loan::new(Rc::new(move |session, path, access| ask_client(session, &hub, path, access)))
}

fn ask_client(session: &mut Session, hub: &SharedHub, path: &Path, access: Access) -> Result<Found, StoreError> {
    let failed =
        |why| StoreError::Failed(format!("cannot reach {}: the satwatch that gave the command {why}", path.display()));
    let client = {
        let hub = &mut *hub.lock();
        let running = hub.errands.running.as_mut().ok_or_else(|| failed("has left"))?;
        running.access = None;
        hub.errands.last_access += 1;
        hub.guests.tell(running.client, &News::Access { number: hub.errands.last_access, path: path.into(), access });
        running.client
    };
    let deadline = session.now() + ACCESS_WITHIN;
    loop {
        let mut hub = hub.lock();
        match hub.errands.running_for(client).and_then(|running| running.access.take()) {
            Some(outcome) => return outcome,
            None if !hub.guests.is_present(client) => return Err(failed("has left")),
            None if session.now() >= deadline || session.state().quitting => return Err(failed("does not answer")),
            None => drop(hub),
        }
        session.pump(deadline.saturating_sub(session.now()));
    }
}

/// Says whether there was one.
pub fn run_next(session: &mut Session, hub: &SharedHub) -> bool {
    let Some((client, errand)) = hub.lock().errands.waiting.pop_front() else { return false };
    if let Some(why) = guard::forbids_writing(&session.state().model) {
        decline(&mut hub.lock().guests, client, &errand, Outcome::Held, &format!("it {why}"));
        return true;
    }
    let known_before = errand.family.as_ref().and_then(|name| vendor::family_named(name).ok()).map(|family| {
        let receiver = &mut session.state().model.receiver;
        let known = receiver.known();
        receiver.recognise(family, Strength::Declared);
        known
    });
    session.state().model.audience = errand.audience;
    hub.lock().errands.running = Some(Running { client, is_cancelled: false, known_before, access: None });
    hub.lock().guests.tell(client, &News::Begun);
    run_lines(session, hub, &errand);
    files::confine_to(Vec::new());
    let (mut hub, mut state) = (hub.lock(), session.state());
    if let Some(known) = hub.errands.running.take().and_then(|running| running.known_before) {
        state.model.receiver.adopt_family(&known);
    }
    (state.model.audience, state.desk.cancel) = (Audience::default(), false);
    hub.guests.tell(client, &News::Ended);
    true
}

fn run_lines(session: &mut Session, hub: &SharedHub, errand: &Errand) {
    let terms = Terms { approved: errand.approved, await_first_fix: errand.audience == Audience::Shell };
    let earlier_fix = std::cell::Cell::new(None);
    let run = |session: &mut Session, line: &str, following: &[Line]| {
        earlier_fix.set(session.state().model.time_to_first_fix);
        if session.state().quitting || hub.lock().errands.running.as_ref().is_some_and(|it| it.is_cancelled) {
            return Account::new(line, Outcome::Cancelled, "nothing was sent");
        }
        lent::fetch(session, line);
        control::run(session, line, following, terms)
    };
    let mut tell = |session: &mut Session| {
        let (mut hub, done) = (hub.lock(), session.state().desk.history.back().cloned());
        hub.pass_on(&session.shared());
        done.into_iter()
            .for_each(|done| hub.guests.tell_all(&News::Done { done: Box::new(done), earlier_fix: earlier_fix.get() }));
    };
    if errand.audience == Audience::Dashboard {
        return control::run_order(session, &errand.lines, &mut |session, line| run(session, line, &[]), &mut tell);
    }
    let numbered =
        errand.lines.iter().enumerate().map(|(index, text)| Line { number: Some(index), text: text.clone() });
    let (lines, mut checked) = (numbered.collect::<Vec<_>>(), Checked::default());
    for (index, line) in lines.iter().enumerate() {
        let following = checked.following(session.state().model.receiver.family(), &lines[index + 1..]);
        let outcome = control::run_on_desk(session, &line.text, &mut |session| run(session, &line.text, following));
        tell(session);
        if !outcome.is_success() {
            return;
        }
    }
}
