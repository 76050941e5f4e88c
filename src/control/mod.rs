//! The command language: from words to a plan, and from a plan to an outcome.
//!
//! `prepare` finds the family, passes the guards and listens for as long as the proof needs. `perform` takes the plan's
//! steps, and collects what it sees as `evidence`. `judge` weighs that against the link's `habits`, and `wording` puts
//! its verdict into a sentence. The time and the bytes come from the session.

mod ask;
mod before;
mod budget;
mod context;
mod evidence;
pub mod guard;
mod habits;
mod identify;
mod judge;
pub mod parse;
mod perform;
mod prepare;
mod probe;
mod queue;
mod reach;
mod run;
pub mod script;
mod sight;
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
pub use queue::serve;
pub use run::run;
pub use way::Way;
