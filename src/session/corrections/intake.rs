//! The source of the corrections, watched by a session of its own on a thread of its own. That one opens it, finds a
//! port's speed and gets a lost link back, and the receiver's session only ever picks up what is ready.

use std::collections::VecDeque;
use std::io;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::Duration;

use crate::frame::{Packet, Protocol};
use crate::link::{Bell, Clock, Opener, Options};
use crate::model::Connection;
use crate::model::rtk::{FeedState, STALE};
use crate::session::connection::Dialer;
use crate::session::{Kept, Session};

const MOST_FRAMES: usize = 256;
const POSITION_EVERY: Duration = Duration::from_secs(10);
const LOOK_EVERY: Duration = Duration::from_secs(1);

/// What has come since the last look.
#[derive(Default)]
pub struct Arrivals {
    pub frames: Vec<Packet>,
    /// Frames for which there was no room here.
    pub excess: u64,
    pub damaged: u64,
    /// If it has changed.
    pub state: Option<FeedState>,
}

/// What the two threads hand each other.
#[derive(Default)]
pub struct Hatch {
    pub arrivals: Arrivals,
    pub asks_position: bool,
    pub is_position_due: bool,
    position: Option<Packet>,
    is_closed: bool,
}

#[derive(Default)]
pub struct Intake {
    pub hatch: Arc<Mutex<Hatch>>,
    thread: Option<(JoinHandle<()>, Bell)>,
}

fn lock(hatch: &Mutex<Hatch>) -> MutexGuard<'_, Hatch> {
    hatch.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Intake {
    /// `bell` is rung when there is something to pick up.
    pub fn start(opener: Opener, options: Options, bell: Option<Bell>) -> io::Result<Self> {
        let ((clock, own_bell), hatch) = (Clock::start()?, Arc::<Mutex<Hatch>>::default());
        let mut session = Session::opening(Dialer::tireless(opener), options, clock);
        session.inbox = Some(VecDeque::new());
        let state = FeedState::Connecting;
        let watcher = Watcher { session, hatch: hatch.clone(), bell, state, last_frame: None, told_position: None };
        let thread = std::thread::Builder::new().spawn(move || watcher.run())?;
        Ok(Self { hatch, thread: Some((thread, own_bell)) })
    }

    pub fn hatch(&self) -> MutexGuard<'_, Hatch> {
        lock(&self.hatch)
    }

    pub fn tell_position(&self, sentence: Packet) {
        self.hatch().position = Some(sentence);
        self.thread.iter().for_each(|(_, bell)| bell.ring());
    }
}

impl Drop for Intake {
    /// The thread waits for nothing but its bell, and a port must be free again after this.
    fn drop(&mut self) {
        self.hatch().is_closed = true;
        if let Some((thread, bell)) = self.thread.take() {
            bell.ring();
            let _ = thread.join();
        }
    }
}

struct Watcher {
    session: Session,
    hatch: Arc<Mutex<Hatch>>,
    bell: Option<Bell>,
    state: FeedState,
    last_frame: Option<Duration>,
    told_position: Option<Duration>,
}

impl Watcher {
    fn run(mut self) {
        while !lock(&self.hatch).is_closed {
            self.session.pump(LOOK_EVERY);
            let has_news = self.hand_over_frames() | self.exchange_position() | self.hand_over_state();
            self.bell.iter().filter(|_| has_news).for_each(Bell::ring);
        }
    }

    fn hand_over_frames(&mut self) -> bool {
        let (now, is_open) = (self.session.now(), self.session.state().model.link.connection == Connection::Open);
        let arrivals = &mut lock(&self.hatch).arrivals;
        for Kept { packet, valid } in self.session.inbox.iter_mut().flat_map(|inbox| inbox.drain(..)) {
            match (packet.protocol, valid) {
                // An empty one only keeps the connection open.
                (Protocol::Rtcm3, true) if packet.frame().number().is_none() => {}
                (Protocol::Rtcm3, true) if arrivals.frames.len() == MOST_FRAMES => arrivals.excess += 1,
                (Protocol::Rtcm3, true) => {
                    arrivals.frames.push(packet);
                    self.last_frame = Some(now);
                }
                (Protocol::Rtcm3, false) if is_open => arrivals.damaged += 1,
                _ => {}
            }
        }
        !arrivals.frames.is_empty()
    }

    /// Says whether a position has just fallen due.
    fn exchange_position(&mut self) -> bool {
        let (now, mut hatch) = (self.session.now(), lock(&self.hatch));
        let (position, was_due) = (hatch.position.take(), hatch.is_position_due);
        let port = self.session.port.as_mut().filter(|port| port.asks_position());
        self.told_position = port.as_ref().and(position.as_ref().map(|_| now).or(self.told_position));
        hatch.asks_position = port.is_some();
        hatch.is_position_due = port.is_some() && self.told_position.is_none_or(|at| now >= at + POSITION_EVERY);
        let has_fallen_due = hatch.is_position_due && !was_due;
        drop(hatch);
        port.zip(position).into_iter().for_each(|(port, position)| port.tell_position(&position.wire()));
        has_fallen_due
    }

    fn hand_over_state(&mut self) -> bool {
        let state = self.judge();
        let has_changed = state != self.state;
        if has_changed {
            lock(&self.hatch).arrivals.state = Some(state.clone());
            self.state = state;
        }
        has_changed
    }

    fn judge(&self) -> FeedState {
        let (now, link) = (self.session.now(), self.session.state().model.link.clone());
        let last_frame = self.last_frame.filter(|at| *at >= link.since);
        let lacks_position = lock(&self.hatch).asks_position && self.told_position.is_none();
        match link.connection {
            Connection::Opening => FeedState::Connecting,
            Connection::Lost(cause) if self.session.dialer.is_refused => FeedState::Refused(cause),
            Connection::Lost(cause) => FeedState::Down(cause),
            Connection::Ended => FeedState::Refused(format!("{} has ended", link.name)),
            _ if now < last_frame.unwrap_or(link.since) + STALE => {
                last_frame.map_or(FeedState::Connecting, |_| FeedState::Flowing)
            }
            _ if lacks_position => {
                FeedState::Down(format!("{} waits for our position, and there is no fix", link.name))
            }
            _ => FeedState::Down(format!("{} sends no RTCM3; see that its base is on and sends that", link.name)),
        }
    }
}
