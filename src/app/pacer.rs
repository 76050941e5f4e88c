//! When to draw. The fix follows every epoch; the sky, the bars and the log follow at most twice a second, which is
//! as fast as they can be read, and keeps a 10 Hz receiver cheap on the link.

use std::time::Duration;

const LEAST_GAP: Duration = Duration::from_millis(50);
const LEAST_GAP_CAPPED: Duration = Duration::from_millis(250);
const WHOLE_GAP: Duration = Duration::from_millis(500);
/// Ages go on counting while nothing comes. A little over a second, so that it never falls between two fixes.
const TICK: Duration = Duration::from_millis(1100);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    /// The header and the fix.
    Urgent,
    Whole,
}

pub struct Pacer {
    is_capped: bool,
    last_frame: Option<Duration>,
    /// Whole frames are paid for up to this time. Two may come at once, for a fix that arrives in two bursts.
    paid_until: Duration,
    has_news: bool,
    /// News has been shown only in part.
    owes_whole: bool,
}

impl Pacer {
    pub fn new(is_capped: bool) -> Self {
        Self { is_capped, last_frame: None, paid_until: Duration::ZERO, has_news: false, owes_whole: false }
    }

    pub fn changed(&mut self) {
        self.has_news = true;
    }

    fn whole_from(&self) -> Duration {
        self.paid_until.saturating_sub(WHOLE_GAP)
    }

    pub fn next_frame(&self) -> Duration {
        let Some(last) = self.last_frame else { return Duration::ZERO };
        match (self.has_news, self.owes_whole) {
            (true, _) => last + if self.is_capped { LEAST_GAP_CAPPED } else { LEAST_GAP },
            // A little late, so that in a fast stream it goes out with the next fix.
            (false, true) => self.whole_from().max(last + LEAST_GAP * 3),
            (false, false) => self.next_tick(),
        }
    }

    /// Whether frames follow each other faster than whole ones may.
    #[inline]
    pub fn is_brisk(&self, now: Duration) -> bool {
        self.last_frame.is_some_and(|last| now < last + WHOLE_GAP)
    }

    /// When a frame is due even without news.
    pub fn next_tick(&self) -> Duration {
        self.last_frame.map_or(Duration::ZERO, |last| last + TICK)
    }

    /// What to draw now, if anything. Keys never wait.
    pub fn frame(&mut self, now: Duration, for_keys: bool) -> Option<Extent> {
        if !for_keys && now < self.next_frame() {
            return None;
        }
        let is_whole = for_keys || self.is_capped || now >= self.whole_from();
        if is_whole && !for_keys && (self.has_news || self.owes_whole) {
            self.paid_until = self.paid_until.max(now).min(now + WHOLE_GAP) + WHOLE_GAP;
        }
        (self.last_frame, self.has_news, self.owes_whole) = (Some(now), false, !is_whole);
        Some(if is_whole { Extent::Whole } else { Extent::Urgent })
    }
}
