//! A terminal dashboard for GNSS receivers.
//!
//! The library is the program, [`run`], and a small [`Decoder`] from a receiver's bytes to its fixes.

#![warn(missing_docs)]

mod app;
mod cli;
mod control;
mod disk;
mod export;
mod frame;
mod gnss;
mod link;
mod model;
mod protocol;
mod serve;
mod session;
mod sim;
#[cfg(test)]
mod testing;
mod ui;
mod vendor;
mod words;

#[cfg(fuzzing)]
pub use cli::fuzz;
pub use cli::run;
pub use gnss::Fix;
pub use model::decoder::{Decoder, Epoch, Satellite};
