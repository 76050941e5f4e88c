//! One stay at one speed, and what it shows.

use std::time::Duration;

use super::stretch::ByteCounts;
use super::{CYCLE, time_of};

const LONGEST_FRAME: Duration = Duration::from_secs(3);
/// So many bytes tell noise from text; and so much time brings enough of them to read their stretch.
const EVIDENCE: usize = 16;
const SHORTEST: Duration = Duration::from_millis(20);
/// Plugging a cable in can make so many.
const GLITCH: usize = 2;
/// The middle of a binary frame looks like noise too, but so many bytes hold the start of the next.
const AMPLE_EVIDENCE: usize = 400;
/// Noise is often printable, but does not look like NMEA for this many bytes; and fewer may be the beginning of that.
const TEXT: usize = 12;
const START_OF_TEXT: usize = 4;
const FRAME_HEADER: usize = 5;

/// For how long nothing has come.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Lull {
    None,
    /// A slow receiver's next burst may still come.
    BetweenBursts,
    Silence,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    /// A little noise, or some from the middle of a burst.
    Doubtful,
    Failed,
    /// Failed, though the speed may well be right.
    OnlyText,
}

/// How a speed has fared so far.
#[derive(Clone, Copy, Debug, Default)]
pub struct Past {
    pub failures: u32,
    /// Since the last failure.
    pub doubts: u32,
}

/// The best that has come during a trial, whichever speed brought it.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Best {
    Nothing,
    Noise,
    Text,
    LeftoverFrames,
    Frames,
}

/// The bytes that are the trial's own, since its last good sign.
#[derive(Debug, Default)]
struct Heard {
    first: Option<Duration>,
    from_start_of_burst: bool,
    bytes: usize,
    binary: usize,
}

#[derive(Debug)]
pub struct Trial {
    pub baud: u32,
    /// What comes before may be left over from the last speed.
    pub own_from: Duration,
    pub past: Past,
    pub counts: ByteCounts,
    heard: Heard,
    pub best: Best,
    /// How many bytes like those of NMEA have come in a row.
    text_run: usize,
}

impl Trial {
    pub fn new(baud: u32, own_from: Duration, past: Past) -> Self {
        let (counts, heard) = Default::default();
        Self { baud, own_from, past, counts, heard, best: Best::Nothing, text_run: 0 }
    }

    /// Says whether they bring the trial's first text.
    pub fn hear(&mut self, bytes: &[u8], starts_burst: bool, now: Duration) -> bool {
        let is_text = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
        let mut has_text = false;
        for byte in bytes {
            let is_like_nmea = matches!(byte, b'0'..=b'9' | b'A'..=b'Z' | b',' | b'.' | b'*' | b'$' | b'\r' | b'\n');
            self.text_run = if is_like_nmea { self.text_run.saturating_add(1) } else { 0 };
            has_text |= self.text_run >= TEXT;
        }
        if has_text && self.best < Best::Text {
            (self.best, self.heard) = (Best::Text, Heard::default());
            return true;
        }
        if self.best == Best::Nothing && self.text_run < bytes.len() {
            self.best = Best::Noise;
        }
        if now < self.own_from {
            return false;
        }
        if self.heard.first.is_none() || starts_burst && !self.heard.from_start_of_burst {
            self.heard = Heard { first: Some(now), from_start_of_burst: starts_burst, ..Heard::default() };
        }
        self.heard.bytes += bytes.len();
        self.heard.binary += bytes.iter().filter(|byte| !is_text(byte)).count();
        self.counts.add(bytes);
        false
    }

    pub fn note_frame(&mut self, now: Duration) {
        self.best = if now < self.own_from { Best::LeftoverFrames } else { Best::Frames };
        self.heard = Heard::default();
    }

    /// Of its own, since its last good sign.
    pub fn has_noise(&self) -> bool {
        self.heard.binary * 8 > self.heard.bytes
    }

    /// Nothing has come but leftover noise.
    pub fn is_blank(&self) -> bool {
        self.heard.first.is_none() && (self.best == Best::Noise || self.best == Best::Nothing && self.text_run == 0)
    }

    /// A second chance is a long one: a burst may open with a protocol that we do not know.
    fn is_patient(&self) -> bool {
        self.past.failures > 0 || self.best >= Best::Text
    }

    pub fn end(&self) -> Duration {
        let two_sentences = if self.baud < 4800 { time_of(160, self.baud) } else { Duration::ZERO };
        match self.heard.first {
            Some(first) => first + two_sentences + CYCLE * (1 + self.past.failures.min(5)),
            None => self.own_from + CYCLE - super::LATE,
        }
    }

    /// Nothing while it should go on. `pending` is how many of the last bytes look like an unfinished frame.
    pub fn verdict(&self, pending: usize, lull: Lull, now: Duration) -> Option<Verdict> {
        let heard = &self.heard;
        let (is_over, is_noise) = (lull != Lull::None, self.has_noise());
        let is_tail =
            !heard.from_start_of_burst || heard.bytes < EVIDENCE && self.text_run >= heard.bytes && pending == 0;
        let is_harmless_tail = is_over && is_tail && (!is_noise || self.best >= Best::Text);
        let Some(first) = heard.first.filter(|_| !is_harmless_tail) else {
            return (lull == Lull::Silence && now >= self.end()).then_some(Verdict::Failed);
        };
        let is_second_look = self.is_patient() || self.past.doubts > 0;
        // Noise has false starts of frames in it, which a first look cannot afford to wait for.
        let is_in_frame = pending >= if is_second_look { FRAME_HEADER.min(heard.bytes) } else { heard.bytes };
        if is_in_frame && now < first + if is_over { CYCLE * 3 / 5 } else { LONGEST_FRAME } {
            return None;
        }
        if is_over && !heard.from_start_of_burst {
            return Some(Verdict::Doubtful);
        }
        if now >= self.end() {
            return Some(if is_noise { Verdict::Failed } else { Verdict::OnlyText });
        }
        if self.is_patient() || self.text_run >= START_OF_TEXT || !is_noise && heard.bytes >= EVIDENCE {
            return None;
        }
        let has_evidence =
            if is_over { heard.bytes > GLITCH } else { heard.bytes >= EVIDENCE && now >= first + SHORTEST };
        match (heard.from_start_of_burst, self.past.doubts > 0) {
            (true, _) if has_evidence => Some(Verdict::Failed),
            (_, true) => (is_over || heard.bytes >= AMPLE_EVIDENCE).then_some(Verdict::Failed),
            (_, false) => (is_over || has_evidence).then_some(Verdict::Doubtful),
        }
    }
}
