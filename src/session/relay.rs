//! Where a service meets the session. Its own has a `Tap`; that of its client has a `Relay` in place of a port.

use std::os::fd::{BorrowedFd, OwnedFd};
use std::time::Duration;

use super::account::Account;
use super::connection::Dialer;
use super::{Session, Shared};
use crate::frame::{Framer, Packet};
use crate::link::Clock;

/// Sees all that passes, in order. It must never wait.
pub trait Tap: Send {
    /// Before the model has them.
    fn bytes(&mut self, shared: &Shared, bytes: &[u8], at: Duration);
    fn sent(&mut self, packet: &Packet, at: Duration);
    /// Nothing but a knock at the door will make it look at the model.
    fn is_idle(&self) -> bool;
    /// Before each wait.
    fn publish(&mut self, shared: &Shared);
    /// After each wait.
    fn attend(&mut self, shared: &Shared, now: Duration);
    /// After that, if the door was readable. The model has had all bytes but those that are `held`.
    fn answer_door(&mut self, shared: &Shared, held: &[u8], now: Duration);
}

pub trait Relay: Send {
    /// Does all that `Session::pump` would do with a port, and takes the desk's queue to the service.
    fn pump(&mut self, session: &mut Session, within: Duration);
    /// A script, which stops at its first failure. A `rejected_line` in its accounts is an index of these lines.
    fn submit(&mut self, lines: Vec<String>, approved: bool);
    /// The next account of that script.
    fn take_account(&mut self) -> Option<Account>;
}

impl Session {
    /// Each wait also ends while `door` is readable.
    pub fn tap(&mut self, tap: Box<dyn Tap>, door: OwnedFd) {
        self.tap = Some(tap);
        self.clock.heed(Some(door));
    }

    pub(super) fn attend_tap(&mut self) {
        let Some(tap) = &mut self.tap else { return };
        let now = self.clock.now();
        tap.attend(&self.shared, now);
        if self.clock.take_knock() {
            tap.answer_door(&self.shared, self.framer.held(), now);
        }
    }

    /// One that is to be given a `relay`.
    pub fn without_port(clock: Clock) -> Self {
        Self::new(Dialer::idle(), clock)
    }

    /// Waits for the relay's socket, but not beyond the moment at which an epoch is to be shown.
    pub fn await_relayed(&mut self, socket: Option<BorrowedFd>, within: Duration) {
        let until_quiet = self.pacing.quiet_at().map(|at| at.saturating_sub(self.now()));
        if !self.clock.wait(socket, within.min(until_quiet.unwrap_or(within))) {
            self.settle_by(self.now());
        }
    }

    /// Bytes that reached the service `at` that time, however long ago that is.
    pub fn take_relayed(&mut self, bytes: Vec<u8>, at: Duration) {
        self.settle_by(at);
        (self.buffer, self.relayed_at) = (bytes, Some(at));
        self.take_bytes();
    }

    /// The bytes that follow do not go on from the last, but from those that the service's framer has `held`.
    pub fn restart_stream(&mut self, held: &[u8]) {
        self.framer = Framer::default();
        self.framer.push(held);
    }

    /// The service has moved its port to another speed, or lost it.
    pub fn end_stream(&mut self) {
        self.framer.end();
        self.settle();
    }

    pub(super) fn settle_by(&mut self, now: Duration) {
        if self.pacing.quiet_at().is_some_and(|at| now >= at) {
            self.framer.pause();
            self.settle();
        }
    }
}
