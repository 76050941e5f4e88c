//! The connected clients. None can make the service wait: what one does not take is queued, up to a bound.

use std::io;
use std::mem::MaybeUninit;
use std::os::fd::OwnedFd;

use rustix::event::Timespec;
use rustix::event::epoll::{self, CreateFlags, EventData, EventFlags};

use super::door::Door;
use crate::serve::socket;
use crate::serve::wire::{self, Broken, LONGEST_HELLO, LONGEST_REQUEST, News, Request, VERSION, Wire};

const MOST_GUESTS: usize = 32;
/// Some minutes of a usual receiver.
const MOST_BEHIND: usize = 500_000;
/// The past, or a file, may come on top of that.
const LARGE: usize = 20_000;
const MOST_LARGE: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GuestId(u64);

const DOOR: GuestId = GuestId(0);

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Unknown,
    Greeted,
    /// It has been welcomed, and gets all news.
    Present,
    /// It gets what is queued, and no more.
    Leaving,
    Gone,
}

struct Guest {
    id: GuestId,
    wire: Wire,
    stage: Stage,
    /// The sizes of the large messages since its queue was last empty.
    large: Vec<usize>,
    awaits_room: bool,
}

impl Guest {
    fn dismiss(&mut self, news: &News) {
        self.wire.discard_backlog();
        self.wire.push(wire::encode(news));
        self.stage = Stage::Leaving;
    }

    fn push(&mut self, message: Vec<u8>) {
        if self.wire.backlog() > MOST_BEHIND + self.large.iter().sum::<usize>() {
            return self.dismiss(&News::Dropped);
        }
        if message.len() > LARGE && self.large.len() < MOST_LARGE {
            self.large.push(message.len());
        }
        self.wire.push(message);
    }

    fn listen(&mut self, requests: &mut Vec<(GuestId, Request)>) -> Result<(), Broken> {
        self.wire.fill()?;
        loop {
            let longest = if self.stage == Stage::Present { LONGEST_REQUEST } else { LONGEST_HELLO };
            match (self.wire.take(longest)?, self.stage) {
                (None, _) => return Ok(()),
                (Some(Request::Hello { version }), Stage::Unknown) if version != VERSION => {
                    self.dismiss(&News::Refused(format!("it is of version {VERSION}; restart it with this one")))
                }
                (Some(hello @ Request::Hello { .. }), Stage::Unknown) => {
                    self.stage = Stage::Greeted;
                    requests.push((self.id, hello));
                }
                (Some(_), Stage::Leaving) => {}
                (Some(Request::Hello { .. }), _) => return Err(Broken),
                (Some(request), Stage::Present) => requests.push((self.id, request)),
                (Some(_), _) => return Err(Broken),
            }
        }
    }

    fn flush(&mut self, watched: &OwnedFd) {
        let is_broken = self.wire.flush().is_err();
        let is_behind = self.wire.backlog() > 0;
        if !is_behind {
            self.large.clear();
        }
        // One that has hung up may still have a last request waiting, so it stays until that has been read.
        if is_broken {
            self.wire.discard_backlog();
        } else if self.stage == Stage::Leaving && !is_behind {
            self.stage = Stage::Gone;
        } else if is_behind != std::mem::replace(&mut self.awaits_room, is_behind) {
            let events = if is_behind { EventFlags::IN | EventFlags::OUT } else { EventFlags::IN };
            let _ = epoll::modify(watched, &self.wire.stream, EventData::new_u64(self.id.0), events);
        }
    }
}

pub struct Guests {
    pub door: Door,
    /// The door and each guest.
    watched: OwnedFd,
    all: Vec<Guest>,
    last_id: GuestId,
}

impl Guests {
    pub fn new(door: Door) -> io::Result<Self> {
        let guests = Self { door, watched: epoll::create(CreateFlags::CLOEXEC)?, all: Vec::new(), last_id: DOOR };
        guests.watch_door()?;
        Ok(guests)
    }

    pub fn watch_door(&self) -> io::Result<()> {
        Ok(epoll::add(&self.watched, &self.door.listener, EventData::new_u64(DOOR.0), EventFlags::IN)?)
    }

    /// Readable while `listen` has something to do.
    pub fn knocks(&self) -> io::Result<OwnedFd> {
        self.watched.try_clone()
    }

    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    pub fn is_present(&self, id: GuestId) -> bool {
        self.all.iter().any(|guest| guest.id == id && guest.stage == Stage::Present)
    }

    pub fn admit(&mut self, id: GuestId) {
        let greeted = self.all.iter_mut().filter(|guest| guest.id == id && guest.stage == Stage::Greeted);
        greeted.for_each(|guest| guest.stage = Stage::Present);
    }

    pub fn tell(&mut self, id: GuestId, news: &News) {
        self.tell_those(news, &|guest| guest == id);
    }

    pub fn tell_all(&mut self, news: &News) {
        self.tell_those(news, &|_| true);
    }

    fn tell_those(&mut self, news: &News, is_meant: &dyn Fn(GuestId) -> bool) {
        let mut message = None;
        for guest in self.all.iter_mut().filter(|guest| guest.stage == Stage::Present && is_meant(guest.id)) {
            guest.push(message.get_or_insert_with(|| wire::encode(news)).clone());
        }
    }

    pub fn flush(&mut self) {
        self.all.iter_mut().for_each(|guest| guest.flush(&self.watched));
        self.all.retain(|guest| guest.stage != Stage::Gone);
    }

    /// Reads a bounded amount from each guest that has something to say.
    pub fn listen(&mut self) -> Vec<(GuestId, Request)> {
        let (mut room, mut requests) = ([MaybeUninit::uninit(); MOST_GUESTS + 1], Vec::new());
        let Ok((events, _)) = epoll::wait(&self.watched, &mut room, Some(&Timespec::default())) else {
            return requests;
        };
        for id in events.iter().map(|event| GuestId({ event.data }.u64())) {
            if id == DOOR {
                self.let_in();
            } else if let Some(guest) = self.all.iter_mut().find(|guest| guest.id == id)
                && guest.listen(&mut requests).is_err()
            {
                guest.stage = Stage::Gone;
            }
        }
        requests
    }

    fn let_in(&mut self) {
        let Ok((stream, _)) = self.door.listener.accept() else { return };
        self.last_id.0 += 1;
        let may_connect = socket::may_connect(&stream, self.door.group);
        let wire = Wire::new(stream);
        let mut guest = Guest { id: self.last_id, wire, stage: Stage::Unknown, large: Vec::new(), awaits_room: false };
        if may_connect && self.all.len() == MOST_GUESTS {
            let idler = self.all.iter().position(|guest| matches!(guest.stage, Stage::Unknown | Stage::Leaving));
            idler.map(|index| self.all.remove(index));
        }
        let refusal = match () {
            _ if !may_connect => "it is another user's".into(),
            _ if self.all.len() == MOST_GUESTS => format!("it has {MOST_GUESTS} clients already; quit one of them"),
            _ => {
                let (stream, data) = (&guest.wire.stream, EventData::new_u64(guest.id.0));
                if stream.set_nonblocking(true).is_ok()
                    && epoll::add(&self.watched, stream, data, EventFlags::IN).is_ok()
                {
                    self.all.push(guest);
                }
                return;
            }
        };
        guest.dismiss(&News::Refused(refusal));
        let _ = guest.wire.flush();
    }
}
