//! Matching answers to questions.
//!
//! Every answer that is due has a `Slot`. Each frame that arrives is offered to the open slots, oldest first, so that
//! a late answer still finds its question.

use std::ops::{Index, IndexMut};
use std::time::Duration;

use super::evidence::{Awaited, Finding, Missing};
use crate::frame::Packet;
use crate::protocol::Family;
use crate::protocol::plan::{Expect, Reply};
use crate::session::Kept;

#[derive(Clone, Debug)]
pub enum Heard {
    Reply(Reply, Packet),
    /// The family's general way of saying no.
    Refusal(String),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    /// Someone waits for it, and decides what it means.
    Asked,
    /// It becomes a finding by itself, whenever it comes.
    Welcome,
    Closed,
}

pub struct Slot {
    pub packet: Packet,
    expect: Expect,
    pub purpose: Purpose,
    pub first_sent: Option<Duration>,
    pub last_sent: Duration,
    pub heard: Option<Heard>,
}

impl Slot {
    /// Whether the packet, coming back, would pass for its own answer.
    pub fn is_own_answer(&self) -> bool {
        (self.expect.read)(&self.packet.frame()).is_some()
    }

    fn is_open(&self) -> bool {
        self.purpose != Purpose::Closed && self.heard.is_none() && self.first_sent.is_some()
    }

    fn read(&self, kept: &Kept, family: &Family) -> Option<Heard> {
        let reply = (self.expect.read)(&kept.frame()).map(|reply| Heard::Reply(reply, kept.packet.clone()));
        reply.or_else(|| (family.refusal)(&self.packet, &kept.frame()).filter(|_| kept.valid).map(Heard::Refusal))
    }
}

#[derive(Clone, Copy, Debug)]
pub struct SlotId(usize);

pub struct Answer {
    pub slot: SlotId,
    pub heard: Heard,
}

/// Oldest first. None is ever removed, so an id holds for the whole command.
#[derive(Default)]
pub struct Slots(Vec<Slot>);

impl Slots {
    /// The slot takes no answer until its packet has been sent.
    pub fn add(&mut self, packet: &Packet, expect: &Expect, purpose: Purpose, now: Duration) -> SlotId {
        let (packet, expect) = (packet.clone(), expect.clone());
        self.0.push(Slot { packet, expect, purpose, first_sent: None, last_sent: now, heard: None });
        SlotId(self.0.len() - 1)
    }

    pub fn is_any_open(&self) -> bool {
        self.0.iter().any(Slot::is_open)
    }

    /// What the frame says to the oldest open slot that it fits.
    pub fn answer_in(&self, kept: &Kept, family: &Family) -> Option<Answer> {
        let mut open = self.0.iter().enumerate().filter(|(_, slot)| slot.is_open());
        open.find_map(|(index, slot)| Some(Answer { slot: SlotId(index), heard: slot.read(kept, family)? }))
    }

    /// The welcome answers that have not come.
    pub fn outstanding(&self) -> impl Iterator<Item = Finding> {
        let open = self.0.iter().filter(|slot| slot.purpose == Purpose::Welcome && slot.heard.is_none());
        open.map(|slot| Finding::NoAnswer(Missing { what: Awaited::Welcome(slot.expect.what), tries: 1 }))
    }

    pub fn close_all(&mut self) {
        self.0.iter_mut().for_each(|slot| slot.purpose = Purpose::Closed);
    }
}

impl Index<SlotId> for Slots {
    type Output = Slot;

    fn index(&self, id: SlotId) -> &Slot {
        &self.0[id.0]
    }
}

impl IndexMut<SlotId> for Slots {
    fn index_mut(&mut self, id: SlotId) -> &mut Slot {
        &mut self.0[id.0]
    }
}
