//! The vocabulary that all protocols share: satellites, signals, time and place.

pub mod geodesy;
pub mod orbit;
mod satellite;
mod signal;
mod solution;
pub mod time;

pub use satellite::{SatId, System};
pub use signal::{Band, Signal};
pub use solution::{AgeRange, Fix, Position, Quality, Solution, Tenths};
