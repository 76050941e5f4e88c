//! One command's time on the link: writing, waiting while the session keeps reading, and sorting the answers.
//!
//! A `Talk` borrows the session for as long as the command lasts, and all waiting goes through `until`. That pumps the
//! session, offers what has come to the `slots`, and stops on a cancel. A write first waits for a receiver that
//! listens and a link that is up. Long jobs see the same `Talk` as an `Exchange`.

use std::collections::VecDeque;
use std::time::Duration;

use super::before::Before;
use super::evidence::{Evidence, Finding, Missing};
use super::habits::Habits;
use super::remark::Remark;
use super::sight::Scene;
use super::slots::{Answer, Heard, Purpose, SlotId, Slots};
use crate::frame::{Frame, Packet};
use crate::link::{Delivery, LinkError};
use crate::model::{Connection, Model};
use crate::protocol::plan::{Exchange, Expect, Failure, Reply};
use crate::protocol::remedy::Remedy;
use crate::protocol::{Family, UNKNOWN};
use crate::session::Session;
use crate::session::desk::Progress;

/// A sleeping SiRF listens for 200 ms at least after it says so.
const WINDOW: Duration = Duration::from_millis(120);
/// One that has been awake for this long has stopped sleeping.
const STAYS_AWAKE: Duration = Duration::from_millis(1500);
const LONGEST_SLEEP: Duration = Duration::from_secs(35);
/// A USB device that restarts is back within this.
const RETURNS_WITHIN: Duration = Duration::from_secs(8);
/// A look-up, a connect and a slow gpsd together take less.
const OPENS_WITHIN: Duration = Duration::from_secs(60);
const SERVER_REPLIES_WITHIN: Duration = Duration::from_secs(1);
/// A u-blox acknowledges a poll after answering it, in the very words that it would use for the setting.
const TRAILING_ACK: Duration = Duration::from_millis(150);
const STEP: Duration = Duration::from_millis(100);
const MAX_SENT: usize = 32;

/// The receiver before a message was first polled for. Later, the answers would pass for its habit.
pub struct Baseline {
    pub name: &'static str,
    pub before: Before,
}

/// What the command's polls have shown so far, so that a later one need not show it again.
#[derive(Default)]
pub struct Polls {
    /// The family's harmless poll has gone unanswered so often.
    pub unanswered_probes: u32,
    pub baselines: Vec<Baseline>,
}

pub fn link_failure(error: LinkError) -> Failure {
    Failure::Error(error.to_string())
}

pub struct Talk<'a> {
    pub session: &'a mut Session,
    /// The one that the plan was made for. The model forgets it when the link breaks.
    pub family: &'static Family,
    pub began: Duration,

    // What the account is made from.
    pub evidence: Evidence,
    pub remarks: Vec<Remark>,
    pub sent: Vec<Packet>,
    /// The last query of the present settings that went unanswered.
    pub unread: Option<Missing>,
    /// Those that the last verdict was reached by. They change once the command's own gaps are excused.
    pub judged_by: Option<Habits>,

    // Questions and answers.
    pub sent_at: Duration,
    pub polls: Polls,
    slots: Slots,
    round_trip: Option<Duration>,

    // What it may do.
    /// Whether noise means that the receiver has left its speed. It does not where there was noise before.
    pub follows_noise: bool,
    /// A receiver that seems asleep may still be woken for this command.
    pub may_wake: bool,
    /// Stopping now could strand the receiver, so neither a cancel nor a quit does.
    committed: bool,
}

impl<'a> Talk<'a> {
    pub fn new(session: &'a mut Session) -> Self {
        session.inbox = Some(VecDeque::new());
        session.state().model.beats.keep_more(true);
        let (now, family) = (session.now(), session.state().model.receiver.family().unwrap_or(&UNKNOWN));
        Self {
            session,
            family,
            evidence: Evidence::default(),
            remarks: Vec::new(),
            sent: Vec::new(),
            sent_at: now,
            began: now,
            polls: Polls::default(),
            follows_noise: false,
            may_wake: false,
            unread: None,
            judged_by: None,
            round_trip: None,
            slots: Slots::default(),
            committed: false,
        }
    }

    pub fn look<T>(&self, at: impl FnOnce(&Model) -> T) -> T {
        at(&self.session.state().model)
    }

    pub fn advise(&self, remedy: Remedy) -> String {
        remedy.worded(self.look(|model| model.audience))
    }

    pub fn present_family(&self) -> &'static Family {
        self.look(|model| model.receiver.family()).unwrap_or(&UNKNOWN)
    }

    /// Takes up what the model has learnt since.
    pub fn update_family(&mut self) {
        self.family = self.look(|model| model.receiver.family()).unwrap_or(self.family);
    }

    pub fn habits(&self) -> Habits {
        let measured = self.look(|model| Habits::measure(model, self.began, self.now()));
        Habits { round_trip: self.round_trip, echoes: self.session.echoes.last_seen >= Some(self.began), ..measured }
    }

    pub fn before(&self) -> Before {
        let habits = self.habits();
        self.look(|model| Before::note(model, &habits, self.now()))
    }

    pub fn view<T>(&self, before: &Before, habits: &Habits, at: impl FnOnce(&Scene) -> T) -> T {
        self.look(|model| at(&Scene { model, before, habits, sent_at: self.sent_at, now: self.now() }))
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

    pub fn refusal(&self) -> Option<&str> {
        self.evidence.replies().find_map(|reply| if let Reply::Refused(why) = reply { Some(&why[..]) } else { None })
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
        mut found: impl FnMut(&Self) -> Option<T>,
    ) -> Result<Option<T>, Failure> {
        let deadline = self.now() + within;
        loop {
            let (result, now) = (found(self), self.now());
            if result.is_some() || now >= deadline {
                return Ok(result);
            }
            self.may_go_on()?;
            self.session.pump((deadline - now).min(STEP));
            self.sort_answers();
        }
    }

    /// Says whether the condition came to hold in time.
    pub fn wait_for(&mut self, within: Duration, holds: impl Fn(&Self) -> bool) -> Result<bool, Failure> {
        Ok(self.until(within, |talk| holds(talk).then_some(()))?.is_some())
    }

    pub fn pause(&mut self, time: Duration) -> Result<(), Failure> {
        self.wait_for(time, |_| false).map(drop)
    }

    /// How long the last write will take to leave the port.
    pub fn unsent(&self) -> Duration {
        self.session.drained_at.saturating_sub(self.now())
    }

    /// Why the link is down, if it is.
    pub fn link_loss(&self) -> Option<String> {
        self.look(|model| match &model.link.connection {
            Connection::Lost(cause) => Some(cause.clone()),
            Connection::Opening => Some(LinkError::StillOpening(model.link.name.clone()).to_string()),
            _ => None,
        })
    }

    /// Says whether the link is there, after giving a new one time to open, and a lost one time to return.
    pub fn await_link(&mut self) -> Result<bool, Failure> {
        self.wait_for(OPENS_WITHIN, |talk| !talk.session.is_opening())?;
        self.wait_for(RETURNS_WITHIN, |talk| talk.link_loss().is_none())
    }

    /// A receiver in TricklePower hears only just after it has said that it does. One that never says so again may
    /// have left that mode, so the write goes out in the end.
    fn await_window(&mut self) -> Result<(), Failure> {
        let is_open = |talk: &Self| {
            talk.look(|model| {
                let awake_for = model.receiver.woke_at.map_or(Duration::MAX, |at| talk.now().saturating_sub(at));
                !model.receiver.asleep && !(WINDOW..STAYS_AWAKE).contains(&awake_for)
            })
        };
        if !is_open(self) {
            self.stage("waiting for the receiver to wake");
            self.wait_for(LONGEST_SLEEP, is_open)?;
        }
        Ok(())
    }

    fn write(&mut self, packet: &Packet) -> Result<(), Failure> {
        let corrections_left = self.session.make_way();
        self.pause(corrections_left)?;
        self.await_window()?;
        if !self.await_link()? {
            return Err(Failure::Error(format!("the link is down: {}", self.link_loss().unwrap_or_default())));
        }
        let written = self.session.write(packet);
        if let Err(why) = written {
            // A device that has just left is noticed by the next read, and may come back.
            let has_left = self.wait_for(STEP, |talk| talk.link_loss().is_some())?;
            if !has_left || !self.await_link()? {
                return Err(link_failure(why));
            }
            self.session.write(packet).map_err(link_failure)?;
        }
        self.sent_at = self.now();
        if self.sent.len() < MAX_SENT {
            self.sent.push(packet.clone());
        }
        self.wait_for(SERVER_REPLIES_WITHIN, |talk| talk.session.delivery() != Delivery::Pending)?;
        if let Delivery::Failed(why) = self.session.delivery() { Err(Failure::Error(why)) } else { Ok(()) }
    }

    /// Makes a slot for the answer to a packet, once no answer to an earlier one can be taken for it.
    pub fn expect(&mut self, packet: &Packet, expect: &Expect, purpose: Purpose) -> Result<SlotId, Failure> {
        let stale_until = self.session.state().desk.stale_until;
        self.pause(stale_until.saturating_sub(self.now()))?;
        self.sort_answers();
        self.session.inbox = Some(VecDeque::new());
        Ok(self.slots.add(packet, expect, purpose, self.now()))
    }

    /// Writes the slot's packet, for the first time or again.
    pub fn send_for(&mut self, id: SlotId) -> Result<(), Failure> {
        let packet = self.slots[id].packet.clone();
        // A receiver that has answered, on a line that has shown no echo, may answer with the very same words.
        let may_repeat_it = self.evidence.has_answered && !self.habits().echoes && self.slots[id].is_own_answer();
        self.slots[id].first_sent.get_or_insert(self.session.now());
        self.write(&packet)?;
        self.slots[id].last_sent = self.sent_at;
        if may_repeat_it {
            self.session.echoes.withdraw_last();
        }
        Ok(())
    }

    pub fn heard(&self, id: SlotId) -> Option<&Heard> {
        self.slots[id].heard.as_ref()
    }

    pub fn close(&mut self, id: SlotId) {
        self.slots[id].purpose = Purpose::Closed;
    }

    /// The welcome answers that have not come.
    pub fn outstanding(&self) -> impl Iterator<Item = Finding> {
        self.slots.outstanding()
    }

    pub fn close_all(&mut self) {
        self.slots.close_all();
    }

    /// The receiver has answered what was first asked at this time.
    pub fn note_answer(&mut self, asked_at: Duration) {
        let time = self.now().saturating_sub(asked_at);
        self.round_trip = Some(self.round_trip.map_or(time, |quickest| quickest.min(time)));
        self.evidence.has_answered = true;
        self.session.state().desk.answered_at = Some(self.now());
    }

    fn sort_answers(&mut self) {
        // With no slot open, the frames are a job's.
        while self.slots.is_any_open() {
            let Some(kept) = self.session.inbox.as_mut().and_then(VecDeque::pop_front) else { return };
            if let Some(answer) = self.slots.answer_in(&kept, self.family) {
                self.fill(answer);
            }
        }
    }

    fn fill(&mut self, Answer { slot, heard }: Answer) {
        let slot = &mut self.slots[slot];
        let first_sent = slot.first_sent.unwrap_or(slot.last_sent);
        // Each repeat, and each poll that went out since, may have an answer of its own on the way.
        let last_sent = if slot.purpose == Purpose::Asked { self.sent_at } else { slot.last_sent };
        let stale_until = self.session.now() + last_sent.saturating_sub(first_sent) + TRAILING_ACK;
        if let (Purpose::Welcome, Heard::Reply(reply, _)) = (slot.purpose, &heard) {
            self.evidence.note(Finding::Answer(reply.clone()));
        }
        slot.heard = Some(heard);
        let earlier = self.session.state().desk.stale_until;
        self.session.state().desk.stale_until = stale_until.max(earlier);
        self.note_answer(first_sent);
    }
}

impl Drop for Talk<'_> {
    fn drop(&mut self) {
        self.commit(false);
        self.session.state().model.beats.keep_more(false);
        self.session.inbox = None;
        self.session.set_steered(false);
    }
}

impl Exchange for Talk<'_> {
    fn send(&mut self, packet: &Packet) -> Result<(), Failure> {
        self.write(packet)
    }

    fn receive(&mut self, within: Duration, wanted: &dyn Fn(&Frame) -> bool) -> Result<Option<Packet>, Failure> {
        let deadline = self.now() + within;
        loop {
            self.may_go_on()?;
            while let Some(kept) = self.session.inbox.as_mut().and_then(VecDeque::pop_front) {
                if wanted(&kept.frame()) {
                    return Ok(Some(kept.packet));
                }
            }
            let Some(left) = deadline.checked_sub(self.now()).filter(|left| !left.is_zero()) else { return Ok(None) };
            self.session.pump(left);
        }
    }

    fn patience(&self) -> Duration {
        let habits = self.habits();
        self.unsent() + habits.lag() + habits.longest_dropout.min(RETURNS_WITHIN) + Duration::from_secs(1)
    }

    fn attempts(&self) -> usize {
        self.habits().tries().max(4) as usize
    }

    fn now(&self) -> Duration {
        self.session.now()
    }

    fn progress(&mut self, done: usize, total: Option<usize>) {
        let progress = Some(Progress { done, total });
        self.session.update(|state| state.desk.current.iter_mut().for_each(|current| current.progress = progress));
    }
}
