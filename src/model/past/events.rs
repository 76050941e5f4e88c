//! What happened at a moment: restarts, commands, the link, and changes of quality.

use std::time::Duration;

use serde::{Deserialize, Serialize};

const MAX_EVENTS: usize = 400;
const MAX_TEXT: usize = 200;

/// Where several fall into one column of a chart, the greatest shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum EventKind {
    Fix,
    Notice,
    Quality,
    Command,
    Link,
    Interference,
    Reset,
}

impl EventKind {
    /// As scripts see it.
    pub fn code(self) -> &'static str {
        match self {
            Self::Fix => "fix",
            Self::Quality => "quality",
            Self::Notice => "notice",
            Self::Command => "command",
            Self::Link => "link",
            Self::Interference => "interference",
            Self::Reset => "restart",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Event {
    pub at: Duration,
    pub kind: EventKind,
    pub text: String,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Events {
    list: Vec<Event>,
    /// How many are no longer kept.
    pub forgotten: u64,
}

impl Events {
    /// The oldest first.
    pub fn all(&self) -> &[Event] {
        &self.list
    }

    pub(super) fn push(&mut self, at: Duration, kind: EventKind, mut text: String) {
        if self.list.len() >= MAX_EVENTS {
            self.forget_one();
        }
        text.truncate(text.floor_char_boundary(MAX_TEXT));
        self.list.insert(self.list.partition_point(|event| event.at <= at), Event { at, kind, text });
    }

    /// The oldest of the most frequent kind, so that a flapping quality does not push the night's restart out.
    fn forget_one(&mut self) {
        let mut counts = [0; EventKind::Reset as usize + 1];
        self.list.iter().for_each(|event| counts[event.kind as usize] += 1);
        let most = counts.iter().max();
        let oldest = self.list.iter().position(|event| Some(&counts[event.kind as usize]) == most);
        self.list.remove(oldest.unwrap_or(0));
        self.forgotten += 1;
    }

    pub(super) fn put_off(&mut self, from: Duration, by: Duration) {
        self.list.iter_mut().rev().take_while(|event| event.at >= from).for_each(|event| event.at += by);
    }
}
