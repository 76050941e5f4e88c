//! How long to leave somebody else's server alone after a failure.

use std::time::Duration;

use super::LinkError;

/// A link that has held for so long was no failure.
const HELD: Duration = Duration::from_secs(10);

#[derive(Debug, Default)]
pub struct Backoff {
    failures: u32,
}

impl Backoff {
    pub fn after_failure(&mut self, error: &LinkError) -> Duration {
        match error {
            LinkError::Caster { error, .. } if error.is_about_login() => self.next(600, 3600),
            _ if error.is_refusal() => self.next(30, 300),
            _ => self.next(1, 30),
        }
    }

    pub fn after_loss(&mut self, lasted: Duration) -> Duration {
        if lasted >= HELD {
            self.failures = 0;
        }
        self.next(1, 30)
    }

    fn next(&mut self, first: u64, longest: u64) -> Duration {
        let seconds = (first << self.failures).min(longest);
        self.failures = (self.failures + 1).min(8);
        Duration::from_secs(seconds)
    }
}
