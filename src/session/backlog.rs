//! While nobody looks at a service, its bytes are stored at once and decoded a few seconds' worth at a time. Most of
//! what a fix costs is to fetch the code into the processor's caches, and that is then done once for several.
//!
//! Each piece keeps its time of arrival, so the model ends as it would have anyway. Anything but more bytes makes it
//! catch up first: a client, a pause in the stream, or the loss of the link.

use std::time::Duration;

use super::Session;
use super::pacing::QUIET;
use crate::model::Connection;

const LONGEST: Duration = Duration::from_secs(8);
const MOST_BYTES: usize = 32 * 1024;
/// A receiver that is slower than this costs nothing anyway.
const SLOWEST_CYCLE: Duration = Duration::from_secs(2);

struct Piece {
    at: Duration,
    length: usize,
}

#[derive(Default)]
pub(super) struct Backlog {
    bytes: Vec<u8>,
    pieces: Vec<Piece>,
    /// A pause of this length is none of the stream's usual ones.
    patience: Duration,
}

impl Backlog {
    /// When to catch up, if nothing more comes. Nothing while there is no backlog.
    pub fn due(&self) -> Option<Duration> {
        self.pieces.last().map(|last| last.at + self.patience)
    }
}

impl Session {
    /// The patience, if the stream is sound and steady and nothing else needs the model.
    fn may_fall_behind(&self) -> Option<Duration> {
        let is_idle = self.tap.as_ref().is_some_and(|tap| tap.is_idle()) && !self.corrections.are_on();
        if !is_idle || self.speed.hunt.is_some() || self.speed.noise.is_some() {
            return None;
        }
        let model = &self.state().model;
        let cycle = model.traffic.rhythm().filter(|cycle| *cycle <= SLOWEST_CYCLE)?;
        let is_steady = model.link.connection == Connection::Open && model.silence(self.now()).is_none();
        is_steady.then(|| cycle * 3 / 2 + QUIET)
    }

    /// Says whether the bytes that have just been read can wait.
    pub(super) fn put_off(&mut self, at: Duration) -> bool {
        let is_full = |first: &Piece| at > first.at + LONGEST || self.backlog.bytes.len() > MOST_BYTES;
        match self.backlog.pieces.first() {
            Some(first) if is_full(first) => return false,
            Some(_) => {}
            None => {
                let Some(patience) = self.may_fall_behind() else { return false };
                self.backlog.patience = patience;
            }
        }
        self.backlog.bytes.extend(&self.buffer);
        self.backlog.pieces.push(Piece { at, length: self.buffer.len() });
        true
    }

    pub(super) fn catch_up(&mut self) {
        if self.backlog.pieces.is_empty() {
            return;
        }
        let mut backlog = std::mem::take(&mut self.backlog);
        let mut rest = &backlog.bytes[..];
        for Piece { at, length } in backlog.pieces.drain(..) {
            let (piece, later) = rest.split_at(length);
            self.settle_by(at);
            self.relayed_at = Some(at);
            self.decode(piece);
            rest = later;
        }
        self.relayed_at = None;
        backlog.bytes.clear();
        self.backlog = backlog;
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;
    use std::os::unix::net::UnixStream;
    use std::sync::Arc;
    use std::sync::atomic::{AtomicUsize, Ordering};

    use super::*;
    use crate::frame::Packet;
    use crate::link::{Clock, Demo, Options, Port, Received};
    use crate::model::LinkStatus;
    use crate::session::{Shared, Tap};
    use crate::sim::{Fault, Night, Receiver, Setup};
    use crate::testing::{Rig, model, setup};

    /// Stands in for the service, and counts the bytes that it would store.
    struct Store {
        is_idle: bool,
        stored: Arc<AtomicUsize>,
    }

    impl Tap for Store {
        fn bytes(&mut self, _: &Shared, bytes: &[u8], _: Duration) {
            self.stored.fetch_add(bytes.len(), Ordering::Relaxed);
        }

        fn is_idle(&self) -> bool {
            self.is_idle
        }

        fn sent(&mut self, _: &Packet, _: Duration) {}
        fn publish(&mut self, _: &Shared) {}
        fn attend(&mut self, _: &Shared, _: Duration) {}
        fn answer_door(&mut self, _: &Shared, _: &[u8], _: Duration) {}
    }

    /// Like a real port, and unlike the demo, it ends a wait early only for bytes.
    struct Patient(Demo);

    impl Port for Patient {
        fn read(&mut self, buffer: &mut Vec<u8>, clock: &mut Clock, within: Duration) -> Received {
            let end = clock.now() + within;
            loop {
                match self.0.read(buffer, clock, end.saturating_sub(clock.now())) {
                    Received::Nothing if clock.now() < end => {}
                    received => return received,
                }
            }
        }

        fn describe(&self, status: &mut LinkStatus) {
            self.0.describe(status);
        }
    }

    fn served(name: &str, setup: Setup, is_idle: bool) -> (Rig, Arc<AtomicUsize>) {
        let (receiver, stored) = (Receiver::new(model(name), setup), Arc::<AtomicUsize>::default());
        // Brief noise starts a search for the speed only where it is decoded at once.
        let options = Options { baud: Some(receiver.line().baud), ..Options::default() };
        let mut port = Some(Box::new(Patient(Demo::new(receiver))) as Box<dyn Port>);
        let opener = Box::new(move |_| Ok(port.take().unwrap()));
        let mut rig = Rig(Session::open(opener, options, Clock::Virtual(Duration::ZERO)).unwrap());
        rig.0.tap = Some(Box::new(Store { is_idle, stored: stored.clone() }));
        (rig, stored)
    }

    /// An idle one, with some fixes waiting.
    fn behind() -> Session {
        let mut session = served("mtk", setup(&[]), true).0.0;
        while session.backlog.bytes.len() < 2000 {
            assert!(session.now() < Duration::from_secs(60), "it never fell behind");
            session.pump(SLOWEST_CYCLE);
        }
        session
    }

    /// The most that waited within so many seconds: bytes, and time.
    fn most_behind(Rig(session): &mut Rig, seconds: u64) -> (usize, Duration) {
        let (end, mut most) = (session.now() + Duration::from_secs(seconds), (0, Duration::ZERO));
        while session.now() < end {
            session.pump(end - session.now());
            let waited = session.backlog.pieces.first().map_or(Duration::ZERO, |first| session.now() - first.at);
            most = (most.0.max(session.backlog.bytes.len()), most.1.max(waited));
        }
        most
    }

    #[test]
    fn the_model_ends_as_it_would_have_without_it() {
        for (model, fault) in [("mtk", Fault::BadNight), ("m8", Fault::LostBursts), ("sirf-binary", Fault::Corrupt)] {
            let [late, prompt] = [true, false].map(|is_idle| {
                let (mut rig, stored) = served(model, Setup { night: Night::SHORTEST, ..setup(&[fault]) }, is_idle);
                assert_eq!(most_behind(&mut rig, Night::SHORTEST.as_secs()).0 > 0, is_idle, "{model}");
                let stored = stored.load(Ordering::Relaxed);
                rig.0.catch_up();
                rig.look(|it| {
                    let frames: Vec<_> = it.log.entries.iter().map(|entry| entry.frame().to_packet()).collect();
                    let past = (it.past.epochs, it.past.incidents.all().clone(), it.past.events.all().to_vec());
                    (stored, past, frames)
                })
            });
            assert_eq!((late.0, late.1), (prompt.0, prompt.1), "{model}");
            assert!(late.2 == prompt.2, "{model}");
        }
    }

    #[test]
    fn it_is_bounded_in_time_and_in_size() {
        let (_, waited) = most_behind(&mut served("mtk", setup(&[]), true).0, 40);
        assert!((LONGEST / 2..LONGEST + SLOWEST_CYCLE).contains(&waited), "{waited:?}");
        let fast = Setup { period: Some(Duration::from_millis(50)), ..setup(&[]) };
        let (bytes, waited) = most_behind(&mut served("lg290p", fast, true).0, 12);
        assert!((MOST_BYTES..MOST_BYTES + 4096).contains(&bytes) && waited < LONGEST, "{bytes} {waited:?}");
    }

    #[test]
    fn a_slow_receiver_is_never_behind() {
        let slow = Setup { period: Some(SLOWEST_CYCLE * 2), ..setup(&[]) };
        assert_eq!(most_behind(&mut served("mtk", slow, true).0, 60).0, 0);
    }

    #[test]
    fn a_knock_at_the_door_makes_it_catch_up() {
        let (mut session, (door, mut client)) = (behind(), UnixStream::pair().unwrap());
        let epochs = session.state().model.past.epochs;
        // Only real time has a door.
        session.clock = Clock::start_at(session.now()).unwrap().0;
        session.clock.heed(Some(door.into()));
        client.write_all(b"x").unwrap();
        session.pump(Duration::ZERO);
        assert!(session.backlog.due().is_none() && session.state().model.past.epochs > epochs);
    }
}
