//! A terminal dashboard for GNSS receivers.
//!
//! The library is the program, [`run`], and a small [`Decoder`] from a receiver's bytes to its fixes.

#![warn(missing_docs)]

mod app;
mod cli;
mod config;
mod control;
mod decoder;
mod export;
mod files;
mod frame;
#[cfg(fuzzing)]
#[allow(missing_docs)]
pub mod fuzz;
mod gnss;
mod line;
mod link;
mod model;
mod protocol;
mod session;
mod sim;
#[cfg(test)]
mod testing;
mod ui;
mod words;

pub use cli::run;
pub use decoder::{Decoder, Epoch, Satellite};
pub use gnss::Fix;
