//! A session that goes through a service. `mirror` makes its model like the service's, and `orders` takes its commands
//! there. When the service goes, it is looked for again; the port is left free for it.

mod mirror;
mod orders;

use std::io::{self, ErrorKind};
use std::os::fd::AsFd;
use std::time::{Duration, Instant};

use mirror::Mirror;
use orders::Orders;
use rustix::event::{PollFd, PollFlags, Timespec, poll};

use super::places::{self, Running};
use super::socket;
use super::wire::{self, Broken, LONGEST_NEWS, News, Request, VERSION, Welcome, Wire};
use crate::control::Account;
use crate::frame::line::{Framing, Line};
use crate::link::{Clock, Source};
use crate::model::Connection;
use crate::protocol::Family;
use crate::protocol::remedy::{Audience, Remedy};
use crate::session::{Handle, Note, Opened, Relay, Session};
use crate::words::{cause, printable};

/// The service may be waiting for its port to take a write.
const ANSWERS_WITHIN: Duration = Duration::from_secs(6);
/// How long a service that is still looking for the speed is given to find the one that the user has named.
const HUNTS_WITHIN: Duration = Duration::from_secs(4);
const LOOK_AGAIN: Duration = Duration::from_millis(500);
const WRITE_AGAIN: Duration = Duration::from_millis(2);
const MOST_READS: usize = 100;
/// `decode` must have its frames before the inbox overflows.
const MOST_KEPT: usize = 1000;

/// The client's own options.
#[derive(Clone, Copy, Default)]
pub struct Wishes {
    pub baud: Option<u32>,
    pub framing: Option<Framing>,
    pub read_only: bool,
    pub family: Option<&'static Family>,
}

#[derive(Debug, thiserror::Error)]
#[error("cannot use the service for {name} (pid {pid}): {why}")]
pub struct JoinError {
    name: String,
    pid: u32,
    why: Hindrance,
}

#[derive(Debug, thiserror::Error)]
enum Hindrance {
    #[error("it is of version {}, and this satwatch of {VERSION}; restart it with this one", printable(.0))]
    Version(String),
    #[error("{}", denied(Audience::Shell))]
    Denied,
    #[error("its socket is a stranger's; remove that")]
    Stranger,
    #[error("{}", printable(.0))]
    Refused(String),
    #[error("it does not answer; see that it is not stopped")]
    Mute,
    #[error("it ended the connection; try again")]
    Ended,
    #[error("{}", other_line(*.0, Audience::Shell))]
    OtherLine(Line),
    #[error("{}", cause(.0))]
    Io(#[from] io::Error),
}

fn denied(audience: Audience) -> String {
    format!("no permission; for the system's service, {}, then log in again", Remedy::JoinDialout.worded(audience))
}

fn other_line(line: Line, audience: Audience) -> String {
    format!(
        "it has the port at {line}; {}, or change the speed with the command `baud`",
        Remedy::FreeLine.worded(audience)
    )
}

impl Hindrance {
    fn for_dashboard(&self) -> String {
        let why = match self {
            Self::Denied => denied(Audience::Dashboard),
            Self::OtherLine(line) => other_line(*line, Audience::Dashboard),
            other => other.to_string(),
        };
        format!("cannot use the service: {why}")
    }
}

impl JoinError {
    /// It names no shell command.
    pub fn for_dashboard(&self) -> String {
        self.why.for_dashboard()
    }
}

impl From<Broken> for Hindrance {
    fn from(_: Broken) -> Self {
        Self::Ended
    }
}

fn greet(Running { card, place, stream }: Running) -> Result<Wire, Hindrance> {
    let stream = stream.map_err(|error| match error.kind() {
        ErrorKind::PermissionDenied => Hindrance::Denied,
        _ => Hindrance::Mute,
    })?;
    if !socket::peer_user(&stream).is_some_and(|peer| place.vouches_for(peer)) {
        return Err(Hindrance::Stranger);
    }
    if card.version != VERSION {
        return Err(Hindrance::Version(card.version));
    }
    let mut wire = Wire::new(stream);
    wire.push(wire::encode(&Request::Hello { version: VERSION.into() }));
    // A service that has already hung up has said why.
    let _ = wire.flush();
    Ok(wire)
}

fn await_news(wire: &mut Wire) -> Result<News, Hindrance> {
    let deadline = Instant::now() + ANSWERS_WITHIN;
    loop {
        if let Some(news) = wire.take(LONGEST_NEWS)? {
            return Ok(news);
        }
        let left = deadline.checked_duration_since(Instant::now()).ok_or(Hindrance::Mute)?;
        let _ = poll(&mut [PollFd::new(&wire.stream, PollFlags::IN)], Timespec::try_from(left).ok().as_ref());
        wire.fill()?;
    }
}

/// Nothing if the source has no service.
pub fn join(source: &Source, wishes: Wishes) -> Result<Option<Opened>, JoinError> {
    let Some(running) = places::find(source) else { return Ok(None) };
    let pid = running.card.pid;
    open(running, source, wishes).map(Some).map_err(|why| JoinError { name: source.to_string(), pid, why })
}

fn open(running: Running, source: &Source, wishes: Wishes) -> Result<Opened, Hindrance> {
    let mut wire = greet(running)?;
    let welcome: Box<Welcome> = match await_news(&mut wire)? {
        News::Welcome(welcome) => welcome,
        News::Refused(why) => return Err(Hindrance::Refused(why)),
        _ => return Err(Hindrance::Ended),
    };
    let (clock, bell) = Clock::start_at(welcome.now)?;
    let (mut session, past) = (Session::without_port(clock), await_news(&mut wire)?);
    let mut client = Client::new(source.clone(), wire, wishes);
    client.take(News::Welcome(welcome), &mut session);
    client.take(past, &mut session);
    session.relay = Some(Box::new(client));
    agree_on_line(&mut session, wishes)?;
    Ok(Opened { handle: Handle::new(session.shared(), bell), session })
}

fn agree_on_line(session: &mut Session, wishes: Wishes) -> Result<(), Hindrance> {
    let deadline = session.now() + HUNTS_WITHIN;
    loop {
        let link = session.state().model.link.clone();
        let differs = |line: &Line| {
            wishes.baud.is_some_and(|baud| baud != line.baud) || wishes.framing.is_some_and(|it| it != line.framing)
        };
        let is_named = wishes.baud.is_some() || wishes.framing.is_some();
        let left = deadline.saturating_sub(session.now());
        if !is_named || left.is_zero() || !matches!(link.connection, Connection::Hunting(_)) {
            return link.line.filter(differs).map_or(Ok(()), |line| Err(Hindrance::OtherLine(line)));
        }
        session.pump(left);
    }
}

pub(super) struct Client {
    source: Source,
    wire: Option<Wire>,
    is_welcome: bool,
    /// When to look for the service again.
    look_at: Duration,
    mirror: Mirror,
    orders: Orders,
}

impl Client {
    pub fn new(source: Source, wire: Wire, wishes: Wishes) -> Self {
        let (mirror, orders) = (Mirror::new(wishes), Orders::default());
        Self { source, wire: Some(wire), is_welcome: false, look_at: Duration::ZERO, mirror, orders }
    }

    fn tell(&mut self, request: &Request) {
        self.wire.iter_mut().for_each(|wire| wire.push(wire::encode(request)));
    }

    fn lose(&mut self, why: String, session: &mut Session) {
        (self.wire, self.is_welcome, self.look_at) = (None, false, session.now() + LOOK_AGAIN);
        self.orders.abandon(&why, session);
        self.mirror.lose(why, session);
    }

    fn take(&mut self, news: News, session: &mut Session) {
        let now = session.now();
        match news {
            News::Refused(why) => self.lose(format!("the service turns us away: {}", printable(&why)), session),
            News::Dropped => self.lose("the service dropped this client, which had not kept up".into(), session),
            News::Welcome(welcome) => {
                self.is_welcome = true;
                self.orders.note_status(&welcome.status);
                self.mirror.begin(*welcome, session);
            }
            // The present can still be shown without it.
            News::Past { past, .. } if !past.is_sound() => {}
            News::Past { past, has_taken_open } => {
                session.update(|state| state.model.adopt_past(*past, has_taken_open, now))
            }
            News::Bytes { bytes, at } => session.take_relayed(bytes, self.mirror.local(at, now)),
            News::Sent { packet, at } => session.note_sent(&packet, self.mirror.local(at, now)),
            News::Happened(timed) => mirror::relive(&timed, session),
            News::Status(status) => {
                self.orders.note_status(&status);
                self.mirror.follow(*status, session);
            }
            News::Note(text) => session.update(|state| state.note = Some(Note::new(text, now))),
            News::Done { mut done, earlier_fix } => {
                done.at = self.mirror.local(done.at, now);
                self.orders.note_done(*done, earlier_fix, session);
            }
            News::Begun => self.orders.note_begun(),
            News::Ended => self.orders.note_ended(),
            News::Declined(account) => self.orders.decline(*account, session),
            News::Access { number, path, access } => {
                let outcome = self.orders.access(&path, access);
                self.tell(&Request::Accessed { number, outcome });
            }
        }
    }

    /// Takes what has been read, and says whether there was something.
    fn take_all(&mut self, session: &mut Session) -> Result<bool, Broken> {
        let mut has_taken = false;
        while let Some(news) = self.wire.as_mut().map_or(Ok(None), |wire| wire.take(LONGEST_NEWS))? {
            self.take(news, session);
            has_taken = true;
        }
        Ok(has_taken)
    }

    fn exchange(&mut self, session: &mut Session, within: Duration) -> Result<(), Broken> {
        // The greeting may have read ahead.
        let within = if self.take_all(session)? { Duration::ZERO } else { within };
        let Some(wire) = &mut self.wire else { return Ok(()) };
        // A service that has ended may have left news, which the read finds before the end.
        let _ = wire.flush();
        session.await_relayed(
            Some(wire.stream.as_fd()),
            if wire.backlog() > 0 { within.min(WRITE_AGAIN) } else { within },
        );
        // After a stop, all that has piled up is taken at once, so that nobody mistakes the delay for a silence.
        for _ in 0..MOST_READS {
            let has_room = session.inbox.as_ref().is_none_or(|inbox| inbox.len() < MOST_KEPT);
            if !has_room || !self.wire.as_mut().map_or(Ok(false), Wire::fill)? {
                break;
            }
            self.take_all(session)?;
        }
        Ok(())
    }

    fn look_again(&mut self, session: &mut Session, within: Duration) {
        session.await_relayed(None, within.min(self.look_at.saturating_sub(session.now())));
        if session.now() < self.look_at {
            return;
        }
        self.look_at = session.now() + LOOK_AGAIN;
        match places::find(&self.source).map(greet) {
            Some(Ok(wire)) => self.wire = Some(wire),
            Some(Err(why)) => self.lose(why.for_dashboard(), session),
            None => {}
        }
    }
}

impl Relay for Client {
    fn pump(&mut self, session: &mut Session, within: Duration) {
        let family = self.mirror.own_family(&session.state().model);
        let request = self.orders.next_request(self.is_welcome, family, session);
        request.iter().for_each(|request| self.tell(request));
        let within = if self.orders.has_news(session) { Duration::ZERO } else { within };
        if self.wire.is_none() {
            self.look_again(session, within);
        } else if self.exchange(session, within).is_err() {
            self.lose("the service has ended".into(), session);
        }
        self.orders.show(session);
    }

    fn submit(&mut self, lines: Vec<String>, approved: bool) {
        self.orders.submit(lines, approved);
    }

    fn take_account(&mut self) -> Option<Account> {
        self.orders.take_account()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::past::{Past, Stretch};

    #[test]
    fn a_past_with_a_time_that_cannot_be_is_passed_over() {
        for (start, is_taken) in [(Duration::from_secs(86_400), true), (Duration::MAX, false)] {
            let mut past = Box::<Past>::default();
            past.breaks.push(Stretch { start, length: Duration::from_secs(1) });
            let message = postcard::to_allocvec(&News::Past { past, has_taken_open: false }).unwrap();
            let session = crate::serve::fuzz::news(&[&message]);
            assert_eq!(session.state().model.past.breaks.len(), usize::from(is_taken));
        }
    }
}
