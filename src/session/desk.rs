//! The queue of commands: one in flight, the rest waiting, and what became of the earlier ones.

use std::collections::VecDeque;
use std::time::Duration;

use super::account::Account;
use crate::disk::Memory;
use crate::gnss::time::TimeOfDay;

const MAX_QUEUE: usize = 32;
const MAX_HISTORY: usize = 100;

/// One command, or those of a macro, which stop at the first failure.
#[derive(Debug)]
pub struct Order {
    pub lines: Vec<String>,
    pub approved: bool,
}

/// How far a long job has come.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Progress {
    pub done: usize,
    /// Where it is known.
    pub total: Option<usize>,
}

#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct InFlight {
    pub command: String,
    pub stage: String,
    pub progress: Option<Progress>,
}

impl InFlight {
    pub fn new(command: &str) -> Self {
        Self { command: command.into(), stage: "starting".into(), progress: None }
    }

    /// Its stage, after a bar or a count.
    pub fn activity(&self, full: char, empty: char) -> String {
        const WIDTH: usize = 16;
        match self.progress {
            Some(Progress { done, total: Some(total) }) => {
                let bar = crate::words::progress_bar(done as f64 / total.max(1) as f64, WIDTH, [full, empty]);
                format!("{bar} {done}/{total} {}", self.stage)
            }
            Some(Progress { done, total: None }) => format!("{}, {done} so far", self.stage),
            None => self.stage.clone(),
        }
    }
}

/// What followed a proven restart.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub enum FirstFix {
    /// It is the latest restart, which the model times.
    Latest,
    After(Duration),
    /// The next restart came first.
    Overtaken,
}

#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub struct Done {
    pub account: Account,
    pub first_fix: Option<FirstFix>,
    /// The receiver's, when the command began: a restart may take its clock.
    pub time: Option<TimeOfDay>,
    pub at: Duration,
}

#[derive(Debug, Default)]
pub struct Desk {
    pub queue: VecDeque<Order>,
    pub current: Option<InFlight>,
    /// The command in flight must be finished, even on the way out.
    pub committed: bool,
    /// It runs in a service, and is another user's or cannot be stopped any more.
    pub is_beyond_reach: bool,
    pub cancel: bool,
    pub history: VecDeque<Done>,
    /// Where the family of this port is remembered.
    pub memory: Option<Memory>,
    /// When the receiver last answered anything.
    pub answered_at: Option<Duration>,
    /// Until then, answers to what has been written may still come, and would pass for those to the next write.
    pub stale_until: Duration,
}

impl Desk {
    /// Says whether there was room.
    pub fn submit(&mut self, order: Order) -> bool {
        let has_room = self.queue.len() < MAX_QUEUE;
        if has_room {
            self.queue.push_back(order);
        }
        has_room
    }

    pub fn finish(&mut self, done: Done) {
        (self.current, self.cancel) = (None, false);
        if self.history.len() == MAX_HISTORY {
            self.history.pop_front();
        }
        self.history.push_back(done);
    }

    /// Keeps the latest restart's time to first fix, before the model begins to time another.
    pub fn keep_first_fix(&mut self, time: Option<Duration>) {
        for done in self.history.iter_mut().filter(|done| done.first_fix == Some(FirstFix::Latest)) {
            done.first_fix = Some(time.map_or(FirstFix::Overtaken, FirstFix::After));
        }
    }

    pub fn cancel_all(&mut self) {
        self.queue.clear();
        self.cancel = self.current.is_some();
    }
}
