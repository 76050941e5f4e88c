//! The stream's own time. It moves by the timestamps of the epochs where those move forward, and else by their
//! arrival, or a second for each. It never runs back.

use std::time::Duration;

use crate::model::calendar::Calendar;
use crate::protocol::report::Stamp;

/// A stamp that moved the clock, and where to.
#[derive(Clone, Copy, Debug)]
struct Tick {
    stamp: Stamp,
    at: Duration,
}

#[derive(Clone, Debug, Default)]
pub struct StreamClock {
    pub elapsed: Duration,
    /// When the newest epoch began to arrive.
    pub last_arrival: Option<Duration>,
    last_tick: Option<Tick>,
}

impl StreamClock {
    pub fn begin_epoch(&mut self, stamp: &Stamp, now: Duration, calendar: &Calendar) {
        let step = self.last_tick.and_then(|tick| calendar.between(&tick.stamp, stamp));
        if let Some(last_arrival) = self.last_arrival {
            let waited = now.saturating_sub(last_arrival);
            self.elapsed = match (self.last_tick, step) {
                (Some(tick), Some(millis @ 1..)) => {
                    (tick.at + Duration::from_millis(millis as u64)).max(self.elapsed + Duration::from_millis(1))
                }
                _ if waited.is_zero() => self.elapsed + Duration::from_secs(1),
                _ => self.elapsed + waited,
            };
        }
        // A time that stands still is no tick, so the next real one is measured from the last real one.
        if step != Some(0) {
            self.last_tick = None;
            self.note(stamp);
        }
        self.last_arrival = Some(now);
    }

    /// Another clock has been the stream's until now, and has got so far.
    pub fn catch_up(&mut self, elapsed: Duration) {
        let behind = elapsed.saturating_sub(self.elapsed);
        self.elapsed += behind;
        self.last_tick.iter_mut().for_each(|tick| tick.at += behind);
    }

    /// An epoch that began without a time has it from a later message.
    pub fn note(&mut self, stamp: &Stamp) {
        if self.last_tick.is_none() && stamp.has_time() {
            self.last_tick = Some(Tick { stamp: *stamp, at: self.elapsed });
        }
    }
}
