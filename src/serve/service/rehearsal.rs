//! The real service, with its socket and its store, on a simulated receiver and in virtual time.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::Post;
use super::door::Door;
use crate::disk::Reel;
use crate::disk::store::Writer;
use crate::frame::line::Line;
use crate::link::{Bench, Clock, Demo, LinkError, Options, Port, Received, Source};
use crate::model::LinkStatus;
use crate::serve::card::Card;
use crate::serve::places::{Keeper, Place};
use crate::serve::socket;
use crate::serve::wire::{LONGEST_NEWS, News, Wire};
use crate::session::{Handle, Opened, Session};

/// The onlooker gets a turn at least this often.
const TURN: Duration = Duration::from_millis(250);
const RECOVERS_WITHIN: Duration = Duration::from_secs(600);

/// It is called before each read, with the time and the service's socket, and may end the service.
pub type Onlooker = Box<dyn FnMut(Duration, &Path) -> ControlFlow<()> + Send>;

struct WatchedPort {
    port: Demo,
    onlooker: Onlooker,
    socket: PathBuf,
    has_ended: bool,
    /// Its bell rings when the store has been read back. That takes real time, in which the virtual must stand still.
    recovery: Option<Clock>,
}

impl Port for WatchedPort {
    fn read(&mut self, buffer: &mut Vec<u8>, clock: &mut Clock, within: Duration) -> Received {
        self.recovery.take().map(|mut real| real.wait(None, RECOVERS_WITHIN));
        self.has_ended = self.has_ended || (self.onlooker)(clock.now(), &self.socket).is_break();
        if self.has_ended { Received::Ended } else { self.port.read(buffer, clock, within.min(TURN)) }
    }

    fn describe(&self, status: &mut LinkStatus) {
        self.port.describe(status);
    }

    fn write(&mut self, bytes: &[u8], now: Duration) -> Result<(), LinkError> {
        self.port.write(bytes, now)
    }

    fn set_line(&mut self, line: Line) -> Result<(), LinkError> {
        self.port.set_line(line)
    }
}

/// Serves from that time on, with its store and its socket in `folder`, until the onlooker has seen enough.
pub fn rehearse(folder: &Path, bench: &Bench, options: Options, from: Duration, onlooker: Onlooker) {
    let writer = Writer::open(folder, 1_000_000).unwrap();
    let place = Place { folder: folder.join("sockets"), keeper: Keeper::User };
    let mut card = Card::new(&Source::Stdin);
    card.store = folder.into();
    let door = Door::open_in(&place, card).unwrap();
    let (real, bell) = Clock::start().unwrap();
    let mut port = Some(WatchedPort {
        port: bench.open(from).unwrap(),
        onlooker,
        socket: door.socket.clone(),
        has_ended: false,
        recovery: (Reel::of_store(folder).unwrap().size() > Some(0)).then_some(real),
    });
    let opener = Box::new(move |_| Ok(Box::new(port.take().ok_or(LinkError::Down)?) as Box<dyn Port>));
    let session = Session::open(opener, options, Clock::Virtual(from)).unwrap();
    let mut opened = Opened { handle: Handle::new(session.shared(), bell), session };
    Post { door, writer }.serve(&mut opened, None, |_| {}).unwrap();
}

/// A client that says just what it is told to.
pub struct Visitor(Wire);

impl Visitor {
    pub fn at(socket: &Path) -> Self {
        Self(Wire::new(socket::connect(socket).unwrap()))
    }

    pub fn say(&mut self, bytes: Vec<u8>) {
        self.0.push(bytes);
    }

    /// Adds what has come, and says whether the service is still there.
    pub fn listen(&mut self, heard: &mut Vec<News>) -> bool {
        let _ = self.0.flush();
        loop {
            while let Some(news) = self.0.take(LONGEST_NEWS).expect("the service speaks its own protocol") {
                heard.push(news);
            }
            match self.0.fill() {
                Ok(true) => {}
                outcome => return outcome.is_ok(),
            }
        }
    }
}
