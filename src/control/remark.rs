//! What a command's account tells besides its evidence.

use std::time::Duration;

use crate::frame::line::Line;
use crate::protocol::Family;

/// Something that happened on the way, and that the user should know.
#[derive(Clone, Debug, PartialEq)]
pub enum Remark {
    Identified(&'static Family),
    /// But not its generation.
    IdentifiedMaker(&'static Family),
    /// The line was silent, so this setting of the port was used.
    PortSetting(Line),
    /// The line was silent, and a poll was answered at this one.
    AnsweredAt(Line),
    Woken,
    Moved(Line),
    Restored,
    FirstFix(Option<Duration>),
}
