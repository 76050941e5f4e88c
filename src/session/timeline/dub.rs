//! The bytes of a replay, for a recording of it: each once and in order, however the user moves about.

use crate::disk::{Feed, Piece, Reel};

pub struct Dub {
    start: Reel,
    feed: Feed,
    /// All before this has been recorded, or was played while nothing was.
    taken: u64,
}

impl Dub {
    pub fn new(reel: Reel) -> Self {
        Self { feed: Feed::new(reel.clone()), start: reel, taken: 0 }
    }

    /// Nothing is being recorded, and the replay is here.
    pub fn follow(&mut self, position: u64) {
        if position < self.taken && self.feed.pushed() > 0 {
            self.feed = Feed::new(self.start.clone());
        }
        self.taken = position;
    }

    /// Reads once, and adds to `out` what has been played of that. Says whether more is due.
    pub fn take(&mut self, until: u64, out: &mut Vec<u8>) -> bool {
        if self.taken >= until {
            return false;
        }
        let mut has_ended = false;
        if self.feed.pushed() <= self.taken {
            self.feed.tap = Some(Vec::new());
            has_ended = matches!(self.feed.fill(&mut Vec::new()), Ok(Piece::End));
            self.feed.break_off();
        }
        let (read, end) = (self.feed.tap.as_deref().unwrap_or_default(), self.feed.pushed());
        let start = end - read.len() as u64;
        let [from, to] = [self.taken, until].map(|position| (position.clamp(start, end) - start) as usize);
        out.extend_from_slice(&read[from..to]);
        self.taken += (to - from) as u64;
        !has_ended && self.taken < until
    }
}
