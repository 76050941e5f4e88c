//! Sending and waiting, on a session that keeps reading meanwhile.

use std::collections::VecDeque;
use std::time::Duration;

use crate::frame::{Frame, Packet};
use crate::model::{Connection, Model};
use crate::protocol::plan::{Exchange, Expect, Failure, Reply};
use crate::session::Session;

/// A sleeping SiRF listens for 200 ms at least after it says so.
const WINDOW: Duration = Duration::from_millis(120);
/// One that has been awake for this long has stopped sleeping.
const STAYS_AWAKE: Duration = Duration::from_millis(1500);
const LONGEST_SLEEP: Duration = Duration::from_secs(35);
const MAX_SENT: usize = 32;

pub struct Talk<'a> {
    pub session: &'a mut Session,
    pub sent: Vec<Packet>,
    pub sent_at: Duration,
    /// Stopping now could strand the receiver, so neither a cancel nor a quit does.
    pub committed: bool,
}

impl<'a> Talk<'a> {
    pub fn new(session: &'a mut Session) -> Self {
        session.inbox = Some(VecDeque::new());
        Self { sent_at: session.now(), session, sent: Vec::new(), committed: false }
    }

    pub fn look<T>(&self, at: impl FnOnce(&Model) -> T) -> T {
        at(&self.session.state().model)
    }

    pub fn stage(&mut self, stage: impl Into<String>) {
        self.session.update(|state| {
            if let Some(current) = &mut state.desk.current {
                current.stage = stage.into();
            }
        });
    }

    pub fn commit(&mut self, committed: bool) {
        self.committed = committed;
        self.session.state().desk.committed = committed;
    }

    fn may_go_on(&self) -> Result<(), Failure> {
        let state = self.session.state();
        match &state.model.link.connection {
            _ if self.committed => Ok(()),
            _ if state.quitting || state.desk.cancel => Err(Failure::Cancelled),
            Connection::Ended => Err(Failure::Error("the source has ended".into())),
            _ => Ok(()),
        }
    }

    /// Keeps the session going until `found` gives something, or the time is up.
    pub fn until<T>(
        &mut self,
        within: Duration,
        mut found: impl FnMut(&Model, Duration) -> Option<T>,
    ) -> Result<Option<T>, Failure> {
        let deadline = self.now() + within;
        loop {
            let now = self.now();
            let result = self.look(|model| found(model, now));
            if result.is_some() || now >= deadline {
                return Ok(result);
            }
            self.may_go_on()?;
            self.session.pump((deadline - now).min(Duration::from_millis(100)));
        }
    }

    pub fn pause(&mut self, time: Duration) -> Result<(), Failure> {
        self.until(time, |_, _| None::<()>).map(drop)
    }

    pub fn forget_frames(&mut self) {
        self.session.inbox = Some(VecDeque::new());
    }

    pub fn verdict(&mut self, expect: &Expect, within: Duration) -> Result<Option<Reply>, Failure> {
        let answer = self.next_frame(within, &|frame| (expect.read)(frame).is_some())?;
        Ok(answer.and_then(|kept| (expect.read)(&kept.frame())))
    }

    fn next_frame(
        &mut self,
        within: Duration,
        wanted: &dyn Fn(&Frame) -> bool,
    ) -> Result<Option<crate::session::Kept>, Failure> {
        let deadline = self.now() + within;
        loop {
            self.may_go_on()?;
            while let Some(kept) = self.session.inbox.as_mut().and_then(VecDeque::pop_front) {
                if wanted(&kept.frame()) {
                    return Ok(Some(kept));
                }
            }
            let Some(left) = deadline.checked_sub(self.now()).filter(|left| !left.is_zero()) else { return Ok(None) };
            self.session.pump(left);
        }
    }

    /// A receiver in TricklePower hears only just after it has said that it does.
    fn await_window(&mut self) -> Result<(), Failure> {
        let is_open = |model: &Model, now: Duration| {
            let awake_for = model.receiver.woke_at.map_or(Duration::MAX, |at| now.saturating_sub(at));
            (!model.receiver.asleep && !(WINDOW..STAYS_AWAKE).contains(&awake_for)).then_some(())
        };
        if self.until(Duration::ZERO, is_open)?.is_none() {
            self.stage("waiting for the receiver to wake");
            self.until(LONGEST_SLEEP, is_open)?
                .ok_or(Failure::Unanswered("the receiver sleeps, and did not wake in time".into()))?;
        }
        Ok(())
    }
}

impl Drop for Talk<'_> {
    fn drop(&mut self) {
        self.commit(false);
        (self.session.inbox, self.session.steered) = (None, false);
    }
}

impl Exchange for Talk<'_> {
    fn send(&mut self, packet: &Packet) -> Result<(), Failure> {
        self.await_window()?;
        self.session.write(packet).map_err(Failure::Error)?;
        self.sent_at = self.now();
        self.sent.extend((self.sent.len() < MAX_SENT).then(|| packet.clone()));
        Ok(())
    }

    fn receive(&mut self, within: Duration, wanted: &dyn Fn(&Frame) -> bool) -> Result<Option<Packet>, Failure> {
        Ok(self.next_frame(within, wanted)?.map(|kept| kept.packet))
    }

    /// An answer may queue behind a whole cycle of output.
    fn patience(&self) -> Duration {
        let cycle = self.look(|model| model.traffic.cycle()).unwrap_or(Duration::from_secs(1));
        let unsent = self.session.drained_at.saturating_sub(self.now());
        unsent + Duration::from_secs(1) + (cycle * 3 / 2).min(Duration::from_secs(20))
    }

    fn attempts(&self) -> usize {
        4
    }

    fn now(&self) -> Duration {
        self.session.now()
    }

    fn progress(&mut self, done: usize, total: Option<usize>) {
        self.session
            .update(|state| state.desk.current.iter_mut().for_each(|current| current.progress = Some((done, total))));
    }
}

/// Listens until the speed is found and a few fixes have shown the receiver's rhythm and its family, or until it is
/// clear that they will not.
pub fn await_receiver(session: &mut Session) -> Result<(), Failure> {
    let mut talk = Talk::new(session);
    talk.until(Duration::from_secs(20), |model, now| {
        let waited = now.saturating_sub(model.link.since);
        let is_done = match (&model.link.connection, model.tally.first_sound) {
            (Connection::Hunting { .. }, _) => {
                model.tally.last_byte.is_none_or(|at| at < model.link.since) && waited > Duration::from_secs(8)
            }
            (Connection::Open, None) => waited > Duration::from_millis(2500),
            (Connection::Open, Some(since)) => {
                model.traffic.epochs.len() >= 3 || now > since + Duration::from_millis(2500)
            }
            _ => true,
        };
        is_done.then_some(())
    })
    .map(drop)
}
