//! Getting a link, and getting it back. A source is opened on a thread of its own, so that no connect, look-up or
//! busy port holds up the session, and with it a signal, a deadline or the screen.

use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use super::{Note, Session};
use crate::link::hunt::Hunt;
use crate::link::{Backoff, Clock, LinkError, News, Opener, Port};
use crate::model::past::Happening;
use crate::model::{Connection, Failed, LinkKind, LinkStatus};
use crate::words::cause;

const REOPEN: Duration = Duration::from_millis(400);
const LONGEST_WAIT: Duration = Duration::from_secs(3600);

type Outcome = Result<Box<dyn Port>, LinkError>;

/// Makes the attempts to open a source, one at a time.
pub(super) struct Dialer {
    opener: Arc<Mutex<Opener>>,
    attempt: Attempt,
    patience: Patience,
    backoff: Backoff,
    /// A caster has said no to the last attempt.
    pub is_refused: bool,
}

/// What a first attempt that fails leads to.
#[derive(Clone, Copy, PartialEq)]
enum Patience {
    None,
    WhileItMayMend,
    Endless,
}

enum Attempt {
    NotWanted,
    DueAt(Duration),
    Running(Receiver<Outcome>),
    /// The first one failed, so the source is taken to be wrong, and is not tried again.
    Failed(LinkError),
}

impl Dialer {
    pub fn new(opener: Opener, is_patient: bool) -> Self {
        Self {
            opener: Arc::new(Mutex::new(opener)),
            attempt: Attempt::DueAt(Duration::ZERO),
            patience: if is_patient { Patience::WhileItMayMend } else { Patience::None },
            backoff: Backoff::default(),
            is_refused: false,
        }
    }

    /// For corrections, without which the watch goes on.
    pub fn tireless(opener: Opener) -> Self {
        Self { patience: Patience::Endless, ..Self::new(opener, true) }
    }

    /// Whether the far end may be somebody else's server, which must not be hammered.
    fn backs_off(&self, kind: LinkKind) -> bool {
        kind == LinkKind::Ntrip || (self.patience == Patience::Endless && kind != LinkKind::Serial)
    }

    fn gives_up_on(&self, first_error: &LinkError) -> bool {
        self.patience == Patience::None || (self.patience == Patience::WhileItMayMend && !first_error.may_mend())
    }

    /// For a session that opens nothing itself.
    pub fn idle() -> Self {
        Self { attempt: Attempt::NotWanted, ..Self::new(Box::new(|_| Err(LinkError::Down)), false) }
    }

    /// Gives an attempt's outcome once there is one. Until then it waits, but no longer than `within`.
    fn poll(&mut self, clock: &mut Clock, within: Duration) -> Option<Outcome> {
        let now = clock.now();
        if matches!(self.attempt, Attempt::DueAt(at) if now >= at) {
            self.attempt = Attempt::Running(self.start(clock));
        }
        let wait = match &self.attempt {
            Attempt::Running(outcome) => match outcome.try_recv() {
                Ok(outcome) => return Some(outcome),
                Err(TryRecvError::Disconnected) => return Some(Err(LinkError::Down)),
                Err(TryRecvError::Empty) => within,
            },
            Attempt::DueAt(at) => within.min(at.saturating_sub(now)),
            Attempt::NotWanted | Attempt::Failed(_) => within,
        };
        clock.wait(None, wait);
        None
    }

    /// The thread is never joined: nothing can interrupt a look-up. A port that it opens too late is dropped.
    fn start(&self, clock: &Clock) -> Receiver<Outcome> {
        let (sender, outcome) = mpsc::channel();
        let (opener, now, result) = (self.opener.clone(), clock.now(), sender.clone());
        let open = move || _ = result.send(opener.lock().unwrap_or_else(PoisonError::into_inner)(now));
        // Virtual time has no bell, and stands still while the source opens.
        let Some(bell) = clock.bell() else {
            open();
            return outcome;
        };
        let started = std::thread::Builder::new().spawn(move || {
            open();
            bell.ring();
        });
        if let Err(error) = started {
            let _ = sender.send(Err(LinkError::Broken(format!("cannot start a thread: {}", cause(&error)))));
        }
        outcome
    }
}

impl Session {
    pub fn is_opening(&self) -> bool {
        self.state().model.link.connection == Connection::Opening
    }

    /// Waits for the first opening of the source, and gives its error. If the time is up or the user quits before
    /// that, the session `is_opening` still. No byte is read here.
    pub fn await_open(&mut self, within: Duration) -> Result<(), LinkError> {
        let deadline = self.now().saturating_add(within);
        while self.is_opening() && !self.state().quitting && self.now() < deadline {
            self.pump(deadline.saturating_sub(self.now()).min(LONGEST_WAIT));
        }
        if let Attempt::Failed(error) = &self.dialer.attempt { Err(error.clone()) } else { Ok(()) }
    }

    /// What a session without a port does with its time.
    pub(super) fn dial(&mut self, within: Duration) {
        let Some(outcome) = self.dialer.poll(&mut self.clock, within) else { return };
        let is_first = self.is_opening();
        let backs_off = self.dialer.backs_off(self.state().model.link.kind);
        let pause = match &outcome {
            Err(LinkError::Absent(_)) | Ok(_) => REOPEN,
            Err(error) if backs_off || matches!(error, LinkError::Caster { .. }) => {
                self.dialer.backoff.after_failure(error)
            }
            Err(_) => REOPEN,
        };
        self.dialer.is_refused = outcome.as_ref().is_err_and(LinkError::is_refusal);
        let retry = Attempt::DueAt(self.now() + pause);
        self.dialer.attempt = match outcome {
            Ok(port) => {
                self.attach(port);
                let now = self.now();
                self.update(|state| {
                    if !is_first {
                        state.model.reconnected(now);
                    }
                });
                Attempt::NotWanted
            }
            // The first cause says more than "not there"; any other is news, such as a new holder.
            Err(LinkError::Absent(_)) if !is_first => retry,
            Err(error) => {
                // Also in a service, since its clients' dashboards show it.
                self.state().model.link.connection = Connection::Lost(error.for_dashboard());
                if is_first && self.dialer.gives_up_on(&error) { Attempt::Failed(error) } else { retry }
            }
        };
    }

    fn attach(&mut self, port: Box<dyn Port>) {
        let (now, shared) = (self.now(), self.shared());
        let model = &mut shared.lock().model;
        let link = &mut model.link;
        port.describe(link);
        (link.connection, link.since, link.speed_matters) = (Connection::Open, now, None);
        let port = self.port.insert(port);
        if link.kind.has_speed() {
            if let Some(home) = self.speed.home_line {
                link.line = port.set_line(home).map_or(link.line, |()| Some(home));
            }
            self.speed.home_line = link.line;
            if !link.pinned && !self.speed.is_steered {
                self.speed.hunt = link.line.map(|line| Hunt::new(line.baud, model.traffic.bytes_per_fix(), now));
                link.connection = Connection::Hunting(Failed::Few);
            }
        }
    }

    /// Drops every handle: one left open would make the device return under a new name.
    pub(super) fn detach(&mut self, connection: Connection) {
        self.framer.end();
        self.settle();
        let port = self.port.take();
        if let Some(port) = port {
            port.describe(&mut self.state().model.link);
        }
        self.speed.hunt = None;
        self.speed.noise = None;
        if connection != Connection::Ended {
            let LinkStatus { kind, since, .. } = self.state().model.link;
            let lasted = self.now().saturating_sub(since);
            let pause = if self.dialer.backs_off(kind) { self.dialer.backoff.after_loss(lasted) } else { REOPEN };
            self.dialer.attempt = Attempt::DueAt(self.now() + pause);
        }
        let now = self.now();
        self.update(|state| {
            if let Connection::Lost(cause) = &connection {
                state.model.happen(Happening::LinkLost(cause.clone()), now);
            }
            state.model.link.connection = connection;
        });
    }

    /// Tells the user what the port has to say. It comes before the bytes of the same read.
    pub(super) fn take_news(&mut self) {
        let mut texts = Vec::new();
        for news in self.port.as_mut().map(|port| port.take_news()).unwrap_or_default() {
            self.catch_up();
            let (News::Remark(text) | News::OtherReceiver(text)) = &news;
            if let News::OtherReceiver(_) = news {
                self.framer.end();
                self.settle();
                self.state().model.reconnected(self.now());
            }
            self.state().model.happen(Happening::Link(text.clone()), self.now());
            texts.push(text.clone());
        }
        if let Some(port) = self.port.as_ref().filter(|_| !texts.is_empty()) {
            port.describe(&mut self.state().model.link);
            let note = Note::new(texts.join("; "), self.now());
            self.update(|state| state.note = Some(note));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Outcome::Confirmed;
    use crate::link::{Bench, Options};
    use crate::sim::Receiver;
    use crate::testing::{Rig, family, model, setup};

    const FOR_EVER: Duration = Duration::MAX;

    /// A session in real time, each of whose attempts hangs until it is given its outcome.
    fn hanging() -> (Session, mpsc::Sender<Outcome>) {
        let (outcomes, next) = mpsc::channel();
        let opener = Box::new(move |_| next.recv().unwrap_or(Err(LinkError::Down)));
        (Session::open(opener, Options::default(), Clock::start().unwrap().0).unwrap(), outcomes)
    }

    fn port() -> Outcome {
        Bench::new(Receiver::new(model("mtk"), setup(&[]))).opener()(Duration::ZERO)
    }

    #[test]
    fn a_first_attempt_can_be_waited_for_in_parts_and_its_error_is_final() {
        let (mut session, outcomes) = hanging();
        assert_eq!((session.await_open(Duration::from_millis(10)), session.is_opening()), (Ok(()), true));
        outcomes.send(Err(LinkError::Closed)).unwrap();
        outcomes.send(port()).unwrap();
        assert_eq!(session.await_open(FOR_EVER), Err(LinkError::Closed));
        session.pump(REOPEN);
        session.pump(Duration::from_millis(50));
        assert_eq!(session.await_open(FOR_EVER), Err(LinkError::Closed));
    }

    #[test]
    fn reopening_holds_nothing_up_and_keeps_the_cause_of_the_loss() {
        let (mut session, outcomes) = hanging();
        outcomes.send(port()).unwrap();
        session.await_open(FOR_EVER).unwrap();
        let lost = Connection::Lost("unplugged".into());
        session.detach(lost.clone());
        outcomes.send(Err(LinkError::Absent("it".into()))).unwrap();
        let end = session.now() + REOPEN * 3;
        while session.now() < end {
            session.pump(Duration::from_millis(20));
        }
        assert_eq!(session.state().model.link.connection, lost);
        outcomes.send(port()).unwrap();
        while session.port.is_none() {
            session.pump(LONGEST_WAIT);
        }
        assert_eq!(session.state().model.link.connection, Connection::Hunting(Failed::Few));
    }

    #[test]
    fn a_port_that_comes_back_locked_is_shown_without_a_shell_command() {
        let mut outcomes = [port(), Err(LinkError::Busy("/dev/ttyS9".into()))].into_iter();
        let opener = Box::new(move |_| outcomes.next().unwrap());
        let mut session = Session::open(opener, Options::default(), Clock::Virtual(Duration::ZERO)).unwrap();
        session.detach(Connection::Lost("unplugged".into()));
        (0..2).for_each(|_| session.pump(REOPEN));
        let Connection::Lost(cause) = session.state().model.link.connection.clone() else { panic!("it is open") };
        assert!(cause.contains("is locked") && !cause.contains("satwatch"), "{cause}");
    }

    #[test]
    fn a_command_waits_for_the_link_to_open() {
        let (session, outcomes) = hanging();
        session.state().model.link.kind = LinkKind::Demo;
        session.state().model.declare(family("mtk"));
        outcomes.send(port()).unwrap();
        assert!(session.is_opening());
        assert!(!Rig(session).expect("version", Confirmed).sent.is_empty());
    }
}
