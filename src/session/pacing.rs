//! When an epoch is shown.
//!
//! The model knows that an epoch has ended only when the next begins, which is a whole cycle late. So the session
//! *settles* an epoch, and shows it as it stands, once the line is quiet or the epoch is as long as the one before.
//! An epoch that was never settled is shown when it ends.

use std::time::Duration;

/// After this long without a byte, the receiver has said all it has for this fix. USB adapters pause for 16 ms.
pub const QUIET: Duration = Duration::from_millis(30);

#[derive(Debug, Default)]
pub struct Pacing {
    quiet_at: Option<Duration>,
    is_settled: bool,
    frames: usize,
    frames_of_last_epoch: usize,
}

impl Pacing {
    /// When the line will have been quiet long enough to show what it brought. Nothing once that has been shown.
    pub fn quiet_at(&self) -> Option<Duration> {
        self.quiet_at
    }

    /// Whether the epoch in progress has been shown.
    pub fn is_settled(&self) -> bool {
        self.is_settled
    }

    /// An epoch as long as the last is most likely whole.
    pub fn seems_whole(&self) -> bool {
        self.frames == self.frames_of_last_epoch
    }

    pub fn note_bytes(&mut self, now: Duration) {
        self.quiet_at = Some(now + QUIET);
    }

    pub fn note_frame(&mut self) {
        self.frames += 1;
    }

    pub fn begin_epoch(&mut self) {
        self.frames_of_last_epoch = self.frames;
        self.frames = 0;
        self.is_settled = false;
    }

    pub fn settle(&mut self) {
        self.quiet_at = None;
        self.is_settled = true;
    }
}
