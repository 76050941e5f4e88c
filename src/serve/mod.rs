//! The service, which holds a receiver's port for everybody, and the side of its clients.
//!
//! | Files | Job |
//! |---|---|
//! | `card`, `places` | Which source a service has, and where its socket and its store lie |
//! | `socket`, `wire` | Who may talk to whom, and what they say |
//! | `service` | Gives each byte and happening to the store and to the clients, and runs their commands |
//! | `client` | Makes a session the mirror of the service's |
//! | `metrics` | Answers Prometheus |
//! | `fuzz` | Gives either end of the socket any messages |

mod card;
mod client;
#[cfg(any(test, fuzzing))]
pub mod fuzz;
mod metrics;
mod places;
mod service;
mod socket;
mod wire;

pub use client::{JoinError, Wishes, join};
pub use metrics::Metrics;
pub use places::{is_served, source, store_in, store_of};
pub use service::Post;
