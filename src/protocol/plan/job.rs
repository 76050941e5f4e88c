//! Exchanges that are too long or too variable for a list of steps.
//!
//! A job only names its files. The layer above reads and writes them.

use std::path::PathBuf;
use std::rc::Rc;
use std::time::Duration;

use super::{Download, Store};
use crate::frame::{Frame, Packet};

/// How a job talks to the receiver.
pub trait Exchange {
    fn send(&mut self, packet: &Packet) -> Result<(), Failure>;
    /// The next frame that is wanted, passing over the others; nothing if none comes in time.
    fn receive(&mut self, within: Duration, wanted: &dyn Fn(&Frame) -> bool) -> Result<Option<Packet>, Failure>;
    /// How long an answer may take on this link.
    fn patience(&self) -> Duration;
    /// How often to try a step whose answer does not come, for what this link loses.
    fn attempts(&self) -> usize;
    fn now(&self) -> Duration;
    fn progress(&mut self, done: usize, total: Option<usize>);
}

type Work<T> = Rc<dyn Fn(&mut dyn Exchange) -> Result<T, Failure>>;
type WorkWithStore = Rc<dyn Fn(&mut dyn Exchange, &dyn Store) -> Result<String, Failure>>;

#[derive(Clone)]
pub enum Job {
    /// It needs no file, and ends with a summary for the user.
    Plain(Work<String>),
    /// What it fetches is to be saved in a new file.
    Download { path: PathBuf, fetch: Work<Download> },
    /// It keeps the receiver's own files in a folder meanwhile, and ends with a summary for the user.
    Hosting { folder: PathBuf, work: WorkWithStore },
}

/// Why a job, or any step, could not go on.
#[derive(Clone, Debug, PartialEq)]
pub enum Failure {
    Refused(String),
    /// What was due did not come, in all the attempts.
    Unanswered(String),
    /// Something on our side: the link, or a file.
    Error(String),
    Cancelled,
}
