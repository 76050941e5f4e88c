//! Why no plan could be made, or not yet.

use std::path::PathBuf;

use crate::protocol::args::ArgError;
use crate::protocol::plan::Query;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Stop {
    /// The words are wrong.
    #[error("{0}")]
    Usage(String),
    /// The words are right, but this receiver cannot do it.
    #[error("{0}")]
    Unable(String),
    /// The receiver can do it in its other protocol, to which the second text switches.
    #[error("{0}")]
    OtherProtocol(String, &'static str),
    /// It could be done, but not safely on this link.
    #[error("{0}")]
    Hold(String),
    /// Ask the receiver this, then plan again.
    #[error("the receiver's present settings could not be read")]
    Ask(Query),
    /// Watch the stream until its rates are known, then plan again.
    #[error("the receiver's present settings could not be read")]
    Observe,
    /// Read this file, then plan again.
    #[error("{} has not been read", .0.display())]
    Read(PathBuf),
    /// This reply, which the plan needs, did not come.
    #[error("nothing was changed: the receiver did not send its {0}")]
    Unanswered(&'static str),
    /// The receiver refused the poll for this reply.
    #[error("nothing was changed: it refused to send its {0}")]
    PollRefused(&'static str),
}

impl From<ArgError> for Stop {
    fn from(error: ArgError) -> Self {
        Self::Usage(error.to_string())
    }
}
