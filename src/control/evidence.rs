//! What was seen of a command, as values. Nothing here is an outcome: `judge` alone draws those.

use std::time::Duration;

use crate::frame::Protocol;
use crate::frame::line::Line;
use crate::gnss::System;
use crate::protocol::plan::Reply;
use crate::protocol::report::SurveyState;

#[derive(Clone, Debug, Default)]
pub struct Evidence {
    pub findings: Vec<Finding>,
    /// The receiver has answered something during this command, so it is not deaf.
    pub has_answered: bool,
    /// It hears us, but the answers that the command needs are turned off on this port.
    pub answers_are_off: bool,
    /// The setting may wait for a restart.
    pub may_wait: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Finding {
    Answer(Reply),
    NoAnswer(Missing),
    Stream(Observation),
    Restart(Signs),
    /// A job ran to its end, on the receiver's answers.
    Done(String),
    /// A job answered the requests that the receiver makes by itself.
    Served(String),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Missing {
    pub what: Awaited,
    pub tries: u32,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Awaited {
    /// The command went on without it.
    Welcome(&'static str),
    /// It would have read the setting back.
    ReadBack(&'static str),
    /// The command stopped for lack of it.
    Needed(&'static str),
    /// The present settings, without which nothing was changed.
    Settings(&'static str),
    /// The answer to the family's harmless poll.
    Probe,
    /// An answer to any family's poll.
    AnyProbe,
    /// What a job missed, in its words.
    Job(String),
}

/// A state of the stream, and how it stands to the one that was asked for.
#[derive(Clone, Debug, PartialEq)]
pub struct Observation {
    pub state: State,
    pub relation: Relation,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Relation {
    /// It is as asked, and was not before.
    Changed(Support),
    /// It is as asked, and may have been before.
    Already,
    /// It is not as asked, though the command has had time to act.
    Otherwise(Support),
    /// It cannot be told.
    Hidden(Obstacle),
}

/// What an observation rests on.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Support {
    /// Something came. No loss can fake that.
    Came,
    /// Something failed to come so many times, while the link carried other things. Loss can fake that.
    Missed(u32),
    /// It happened just after the command, and could have happened by itself.
    Timing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    /// Too little has been seen so far. Watching on may help, which it cannot with the others.
    TooLittle,
    LinkDied,
    /// Silence, from a link that is not known to be alive.
    LinkUnknown,
    Loss,
    LineFull,
    NoFix,
    UnsteadyFix,
    SlowFixes,
    /// No message comes with every fix.
    Thinned,
    NoSpeed,
    SpeedUntried,
    /// A system that is turned on may take minutes, or have no satellite up.
    NotInUseYet,
    /// Nothing tells of its survey.
    NoStatus,
    /// Its fixes were at the place already, and do not say whether they are held there.
    Unmarked,
}

#[derive(Clone, Debug, PartialEq)]
pub enum State {
    /// Nothing worth telling.
    Unknown,
    Comes {
        name: String,
        period: Duration,
    },
    Absent(String),
    Extra(String),
    OnlyRegular(String),
    Cycle(Duration),
    Silent,
    NotNavigating,
    Running,
    KeptItsFix,
    Speaks(Protocol),
    DoesNotSpeak(Protocol),
    Uses(Vec<System>),
    DoesNotUse(Vec<System>),
    Roves,
    Surveys(SurveyState),
    /// At a fixed position.
    Stays,
    /// At another fixed position than the one asked for.
    Misplaced,
    LostItsFix,
    At(Line),
    StayedAt(Line),
    Elsewhere {
        found: Line,
        asked: Line,
    },
    /// At any speed; the port is back at this line.
    NotFound(Line),
}

impl State {
    pub fn is(self, relation: Relation) -> Observation {
        Observation { state: self, relation }
    }

    pub fn hidden_by(self, obstacle: Obstacle) -> Observation {
        self.is(Relation::Hidden(obstacle))
    }

    pub fn undecided(self) -> Observation {
        self.hidden_by(Obstacle::TooLittle)
    }
}

/// What points to a restart.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Signs {
    /// Those that began promptly after the command, and that the receiver does not show by itself.
    pub seen: Vec<Sign>,
    /// Those that it also shows by itself.
    pub habitual: Vec<Sign>,
    /// When the first output after the restart came.
    pub at: Duration,
    pub had_fix: bool,
    /// The fix has stayed away for longer than a passing shadow takes it, or the start is one that is as quick.
    pub has_outlasted_a_shadow: bool,
    /// It has been seen to tell the time without a fix, so losing the one does not follow from losing the other.
    pub keeps_time_without_fix: bool,
    /// It has been watched for long enough, before or since, to know what it does by itself.
    pub are_habits_known: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sign {
    Announced,
    /// It sent unasked what it sends at start-up, and can also send at a rate.
    Greeted,
    Paused,
    LeftTheBus,
    BeganToTalk,
    /// Its output resumed off its old beat, which lost bytes cannot cause.
    NewBeat,
    MovedTo(Line),
    LostFix,
    LostSatellites,
    LostTime,
}

impl Evidence {
    pub fn note(&mut self, finding: Finding) {
        self.findings.push(finding);
    }

    pub fn replies(&self) -> impl Iterator<Item = &Reply> {
        self.findings.iter().filter_map(|finding| if let Finding::Answer(reply) = finding { Some(reply) } else { None })
    }

    pub fn missing(&self) -> impl Iterator<Item = &Missing> {
        self.findings.iter().filter_map(|finding| if let Finding::NoAnswer(it) = finding { Some(it) } else { None })
    }

    pub fn restart(&self) -> Option<&Signs> {
        self.findings.iter().find_map(|finding| if let Finding::Restart(signs) = finding { Some(signs) } else { None })
    }

    /// Every acknowledgement that was due has come, and at least one was.
    pub fn is_acknowledged(&self) -> bool {
        self.replies().any(|reply| *reply == Reply::Acknowledged) && !self.lacks_acknowledgement()
    }

    pub fn lacks_acknowledgement(&self) -> bool {
        self.missing().any(|missing| matches!(missing.what, Awaited::Welcome(_)))
    }

    pub fn is_read_back(&self) -> bool {
        self.replies().any(|reply| matches!(reply, Reply::Holds(_)))
    }
}
