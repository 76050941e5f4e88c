//! Why the dashboard cannot start.

use std::io;

use crate::words::cause;

#[derive(Debug, thiserror::Error)]
pub enum ScreenError {
    #[error(
        "the dashboard needs a terminal. Over SSH, use `ssh -t`; in a script, use `satwatch check` or `satwatch decode`"
    )]
    NoTerminal,
    #[error("cannot watch for signals: {}", cause(.0))]
    Signals(io::Error),
}
