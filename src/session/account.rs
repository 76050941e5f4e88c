//! What the user is told of a command.

use std::time::Duration;

use crate::frame::Packet;
use crate::protocol::command::Stop;
use crate::words::without_password;

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Outcome {
    Confirmed,
    Sent,
    Held,
    Refused,
    NoEffect,
    Cancelled,
    /// The command could not be run at all, or the link or a file failed.
    Error,
    /// The words are wrong.
    Invalid,
}

impl Outcome {
    pub fn word(self) -> &'static str {
        match self {
            Self::Confirmed => "confirmed",
            Self::Sent => "sent",
            Self::Held => "held",
            Self::Refused => "refused",
            Self::NoEffect => "no-effect",
            Self::Cancelled => "cancelled",
            Self::Error | Self::Invalid => "error",
        }
    }

    pub fn exit_code(self) -> u8 {
        match self {
            Self::Confirmed | Self::Sent => 0,
            Self::Held | Self::Cancelled | Self::Error => 1,
            Self::Invalid => 2,
            Self::Refused => 3,
            Self::NoEffect => 4,
        }
    }

    pub fn is_success(self) -> bool {
        self.exit_code() == 0
    }
}

/// What became of a command.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub struct Account {
    pub command: String,
    pub outcome: Outcome,
    pub detail: String,
    /// A command that the user may want next.
    pub offer: Option<String>,
    /// The first messages that were written.
    pub sent: Vec<Packet>,
    /// Whether the receiver answered; nothing where no answer was due.
    pub acknowledged: Option<bool>,
    /// A restart was proven.
    pub has_restarted: bool,
    pub times_to_first_fix: Vec<Duration>,
    /// The line of a script that was turned down before its turn.
    pub rejected_line: Option<usize>,
}

impl Account {
    pub fn new(command: &str, outcome: Outcome, detail: impl Into<String>) -> Self {
        // Words that were meant for the palette's `corrections` would end up in the journal.
        let hide = |text: &str| if text.contains("://") { without_password(text) } else { text.into() };
        let (command, detail) = (hide(command.trim()), detail.into());
        Self {
            command,
            outcome,
            detail,
            offer: None,
            sent: Vec::new(),
            acknowledged: None,
            has_restarted: false,
            times_to_first_fix: Vec::new(),
            rejected_line: None,
        }
    }

    pub fn stopped(command: &str, stop: &Stop) -> Self {
        let (outcome, offer) = match stop {
            Stop::Usage(_) => (Outcome::Invalid, None),
            Stop::Unable(_) | Stop::Read(_) => (Outcome::Error, None),
            Stop::OtherProtocol(_, switch) => (Outcome::Error, Some(switch.to_string())),
            Stop::PollRefused(_) => (Outcome::Refused, None),
            Stop::Hold(_) => (Outcome::Held, None),
            Stop::Ask(_) | Stop::Observe | Stop::Unanswered(_) => (Outcome::NoEffect, None),
        };
        Self { offer, ..Self::new(command, outcome, stop.to_string()) }
    }
}
