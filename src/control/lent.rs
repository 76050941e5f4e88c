//! The files of a command that a service runs for a client. They are the client's, so each access is put to it, and the
//! session goes on until it answers.

use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;
use std::time::Duration;

use super::files::{self, Access, Found};
use super::script;
use super::talk::Talk;
use crate::frame::{Frame, Packet};
use crate::protocol::plan::{Exchange, Failure, Job, StoreError};
use crate::session::Session;

/// Has a client carry out an access.
pub type Lender = Rc<dyn Fn(&mut Session, &Path, Access) -> Result<Found, StoreError>>;

thread_local! {
    static LENDER: RefCell<Option<Lender>> = const { RefCell::new(None) };
}

/// While it lasts, no command on this thread touches this process's disk.
#[must_use]
pub struct Loan(());

impl Loan {
    pub fn new(lender: Lender) -> Self {
        files::confine_to(Vec::new());
        LENDER.set(Some(lender));
        Self(())
    }
}

impl Drop for Loan {
    /// The main thread's own values are not dropped on every system.
    fn drop(&mut self) {
        LENDER.set(None);
    }
}

/// Fetches what the command may read before it begins, so that an upload does not need its client any more.
pub fn fetch(session: &mut Session, line: &str) {
    let Some(lender) = LENDER.with_borrow(Clone::clone) else { return };
    let with_content = |path: std::path::PathBuf| {
        let content = lender(session, &path, Access::Read).map(|found| found.bytes);
        (path, content)
    };
    files::confine_to(script::paths(line).into_iter().map(with_content).collect());
}

/// Runs a job with its files, wherever they are.
pub(super) fn run(job: &Job, talk: &mut Talk) -> Result<String, Failure> {
    let Some(lender) = LENDER.with_borrow(Clone::clone) else { return files::run(job, talk, &files::access) };
    let talk = RefCell::new(talk);
    files::run(job, &mut InTurns(&talk), &|path, access| lender(talk.borrow_mut().session, path, access))
}

/// The job's link and its files both need the session, though never at once.
struct InTurns<'a, 'b, 'c>(&'a RefCell<&'b mut Talk<'c>>);

impl Exchange for InTurns<'_, '_, '_> {
    fn send(&mut self, packet: &Packet) -> Result<(), Failure> {
        self.0.borrow_mut().send(packet)
    }

    fn receive(&mut self, within: Duration, wanted: &dyn Fn(&Frame) -> bool) -> Result<Option<Packet>, Failure> {
        self.0.borrow_mut().receive(within, wanted)
    }

    fn patience(&self) -> Duration {
        self.0.borrow().patience()
    }

    fn attempts(&self) -> usize {
        self.0.borrow().attempts()
    }

    fn now(&self) -> Duration {
        self.0.borrow().now()
    }

    fn progress(&mut self, done: usize, total: Option<usize>) {
        self.0.borrow_mut().progress(done, total);
    }
}
