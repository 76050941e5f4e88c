//! Stand-ins for a receiver and a terminal, shared by the tests and the benchmark.

pub mod process;
pub mod pty;
pub mod stream;
pub mod terminal;

use std::time::{Duration, Instant};

/// Far more than anything needs, so that a busy machine fails no test.
const PATIENCE: Duration = Duration::from_secs(60);

pub fn eventually<T>(mut found: impl FnMut() -> Option<T>) -> Option<T> {
    let start = Instant::now();
    while start.elapsed() < PATIENCE {
        if let Some(value) = found() {
            return Some(value);
        }
        std::thread::sleep(Duration::from_millis(10));
    }
    None
}

#[track_caller]
pub fn wait_until(what: &str, mut holds: impl FnMut() -> bool) {
    assert!(eventually(|| holds().then_some(())).is_some(), "it never happened that {what}");
}
