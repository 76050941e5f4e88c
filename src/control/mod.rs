//! The command language: from words to a plan, and from a plan to an outcome.
//!
//! `prepare` finds the family, passes the guards and listens for as long as the proof needs. `perform` takes the plan's
//! steps, and collects what it sees as `evidence`. `judge` weighs that against the link's `habits`, and `wording` puts
//! its verdict into a sentence. The time and the bytes come from the session.
//!
//! The files from the bottom up. Each uses only those before it:
//!
//! | Files | Job |
//! |---|---|
//! | `parse`, `script`, `budget` | From words to a plan, and the load that it would put on the line |
//! | `evidence`, `remark` | What was seen, as values |
//! | `habits`, `before`, `context` | What the link and the receiver do by themselves |
//! | `guard` | What stands between a plan and the line |
//! | `sight`, `judge`, `wording` | From the stream to findings, to a verdict, to a sentence |
//! | `slots`, `talk` | Writing, waiting, and matching answers to questions |
//! | `speed`, `reach` | Finding the receiver, and keeping it |
//! | `ask`, `probe`, `identify`, `watch` | Asking and looking until the judge has enough |
//! | `lent` | The files of a command that runs for a service's client |
//! | `prepare`, `perform` | Before the plan's steps, and the steps |
//! | `run`, `queue` | One command, and the dashboard's many |

mod ask;
mod before;
mod budget;
mod context;
mod evidence;
pub mod files;
pub mod guard;
mod habits;
mod identify;
mod judge;
pub mod lent;
pub mod parse;
mod perform;
mod prepare;
mod probe;
mod queue;
mod reach;
mod remark;
mod run;
pub mod script;
mod sight;
mod slots;
mod speed;
mod talk;
#[cfg(test)]
mod tests;
mod watch;
mod way;
mod wording;

pub use crate::session::account::{Account, Outcome};
pub use crate::session::desk::{InFlight, Order};
pub use context::context;
pub use prepare::Terms;
pub use queue::{run_on_desk, run_order, serve};
pub use run::run;
pub use way::Way;
