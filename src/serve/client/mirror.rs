//! Keeps a client's model like the service's. The same bytes at the same times do most of that.

use std::time::Duration;

use super::Wishes;
use crate::model::log::Direction;
use crate::model::past::{Happening, Timed};
use crate::model::{Connection, LinkStatus, Model, Restart};
use crate::protocol::Family;
use crate::serve::wire::{Status, Welcome};
use crate::session::Session;

pub struct Mirror {
    read_only: bool,
    /// As this client's user has named it, and as the service's has.
    own_family: Option<&'static Family>,
    services_family: Option<&'static Family>,
    /// By so much the service's clock is behind ours, as after its restart. Nothing before the first welcome.
    lag: Option<Duration>,
}

pub fn relive(timed: &Timed, session: &mut Session) {
    if matches!(timed.what, Happening::LinkLost(_)) {
        session.end_stream();
    }
    session.update(|state| state.model.relive(timed));
}

impl Mirror {
    pub fn new(wishes: Wishes) -> Self {
        Self { read_only: wishes.read_only, own_family: wishes.family, services_family: None, lag: None }
    }

    pub fn local(&self, at: Duration, now: Duration) -> Duration {
        at.saturating_add(self.lag.unwrap_or_default()).min(now)
    }

    /// The dashboard's user may name one at any time.
    pub fn own_family(&mut self, model: &Model) -> Option<&'static Family> {
        let declared = model.receiver.known().declared();
        if declared.is_some() && (declared != self.services_family || self.own_family.is_some()) {
            self.own_family = declared;
        }
        self.own_family
    }

    /// Starts anew from the service's last frames, so that nothing of a break in the connection remains.
    pub fn begin(&mut self, welcome: Welcome, session: &mut Session) {
        let now = session.now();
        self.lag = Some(self.lag.map_or(Duration::ZERO, |_| now.saturating_sub(welcome.now)));
        let mut model = Model::default();
        {
            let old = &session.state().model;
            (model.audience, model.passive_antenna) = (old.audience, old.passive_antenna || welcome.passive_antenna);
            self.own_family(old)
                .or(welcome.status.known.declared())
                .into_iter()
                .for_each(|family| model.declare(family));
        }
        self.services_family = welcome.status.known.declared();
        self.replay(&welcome, &mut model, now);
        self.adopt(welcome.status, &mut model, now);
        model.link.service.iter().for_each(|service| session.rewind_through(service.store.clone()));
        let mut history = welcome.history;
        history.iter_mut().for_each(|done| done.at = self.local(done.at, now));
        session.restart_stream(&welcome.held);
        session.update(|state| (state.model, state.desk.history) = (model, history));
    }

    fn replay(&self, welcome: &Welcome, model: &mut Model, now: Duration) {
        let (local, link) = (|at| self.local(at, now), &welcome.status.link);
        model.link = link.clone();
        let mut is_before_return = true;
        for entry in &welcome.frames {
            let (frame, at) = (entry.frame(), local(entry.uptime));
            if entry.uptime >= link.since && std::mem::take(&mut is_before_return) {
                model.forget_receiver();
            }
            match entry.direction {
                Direction::Out => model.sent(&frame, at),
                Direction::In if !frame.valid && entry.uptime <= welcome.hunted_until => model.echoed(&frame, at),
                Direction::In => _ = model.receive(&frame, at),
            }
        }
        model.settle(now);
        if is_before_return {
            model.forget_receiver();
        }
        let oldest = welcome.frames.front().map_or(Duration::MAX, |entry| entry.uptime);
        for (packet, at) in welcome.told.iter().filter(|(_, at)| *at <= oldest) {
            model.recall(&packet.frame(), local(*at));
        }
        let tally = &mut model.tally;
        [tally.last_byte, tally.first_sound, tally.last_sound] =
            [welcome.last_byte, welcome.first_sound, welcome.last_sound].map(|at| at.map(local));
    }

    fn adopt(
        &mut self,
        Status { link, known, restarted_at, time_to_first_fix, feed, survey_goal, .. }: Status,
        model: &mut Model,
        now: Duration,
    ) {
        let own_family = self.own_family(model);
        self.services_family = known.declared();
        model.receiver.adopt(known);
        own_family.into_iter().for_each(|family| model.declare(family));
        model.link =
            LinkStatus { since: self.local(link.since, now), read_only: link.read_only || self.read_only, ..link };
        // The service times the first fix, so this model must never find it.
        model.restart = restarted_at.map(|sent| Restart { sent: self.local(sent, now), seen: Duration::MAX });
        model.time_to_first_fix = time_to_first_fix;
        model.rtk.goal = survey_goal;
        model.rtk.feed = feed.map(|feed| feed.retimed(&|at| self.local(at, now)));
    }

    pub fn follow(&mut self, status: Status, session: &mut Session) {
        let (old, now) = (session.state().model.link.clone(), session.now());
        if status.link.line != old.line || status.link.returns != old.returns {
            session.end_stream();
        }
        session.update(|state| {
            if status.link.returns != old.returns {
                state.model.forget_receiver();
            }
            if matches!((&old.connection, &status.link.connection), (Connection::Hunting(_), Connection::Open)) {
                state.model.tally.forget_recent_damage();
            }
            self.adopt(status, &mut state.model, now);
        });
    }

    /// That is no incident of the receiver's, so the past is not told.
    pub fn lose(&mut self, why: String, session: &mut Session) {
        session.restart_stream(&[]);
        session.update(|state| {
            state.model.rtk.feed = None;
            let link = &mut state.model.link;
            link.connection = Connection::Lost(why);
            link.service.iter_mut().for_each(|service| (service.is_gone, service.trouble) = (true, None));
        });
    }
}
