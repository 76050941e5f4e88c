//! How much of what arrives is sound.

use std::time::Duration;

use crate::frame::{Frame, Protocol};

const WINDOW: u64 = 15;

/// Bytes that mark the frames of protocols which satwatch does not decode.
const FOREIGN: [(&[u8], &str); 6] = [
    (b"\x10\x03\x10", "Trimble TSIP, NVS BINR or Garmin binary"),
    (b"\xBA\xCE", "CASIC binary"),
    (b"\xA0\xA1\x00", "SkyTraq binary"),
    (b"\xAA\x44", "NovAtel or Unicore binary"),
    (b"$@", "Septentrio SBF"),
    (b"\xFF\x81", "Zodiac binary"),
];

#[derive(Clone, Copy, Debug, Default)]
pub struct Counts {
    pub good: u64,
    pub bad: u64,
    good_bytes: u64,
    /// Bytes between frames, and those of them that are not text.
    pub junk: u64,
    pub binary_junk: u64,
    foreign_marks: [u64; FOREIGN.len()],
}

impl Counts {
    fn of_junk(bytes: &[u8]) -> Self {
        let is_binary = |byte: &&u8| !byte.is_ascii_graphic() && !byte.is_ascii_whitespace();
        Self {
            junk: bytes.len() as u64,
            binary_junk: bytes.iter().filter(is_binary).count() as u64,
            foreign_marks: FOREIGN.map(|(mark, _)| memchr::memmem::find_iter(bytes, mark).count() as u64),
            ..Self::default()
        }
    }

    fn add(&mut self, other: &Self) {
        self.good += other.good;
        self.good_bytes += other.good_bytes;
        self.bad += other.bad;
        self.junk += other.junk;
        self.binary_junk += other.binary_junk;
        self.foreign_marks.iter_mut().zip(other.foreign_marks).for_each(|(sum, marks)| *sum += marks);
    }

    /// A protocol whose marks are far more frequent in the junk than chance would have them.
    pub fn foreign_protocol(&self) -> Option<&'static str> {
        let (marks, (_, name)) = self.foreign_marks.into_iter().zip(FOREIGN).max_by_key(|(marks, _)| *marks)?;
        (marks >= 3 && marks * 1000 > self.junk).then_some(name)
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Second {
    number: u64,
    counts: Counts,
}

#[derive(Clone, Debug, Default)]
pub struct Tally {
    pub total: Counts,
    pub last_byte: Option<Duration>,
    pub first_sound: Option<Duration>,
    pub last_sound: Option<Duration>,
    /// The last seconds, as a ring.
    seconds: [Second; WINDOW as usize],
}

impl Tally {
    pub(super) fn count(&mut self, frame: &Frame, now: Duration) {
        let slot = &mut self.seconds[(now.as_secs() % WINDOW) as usize];
        if slot.number != now.as_secs() {
            *slot = Second { number: now.as_secs(), counts: Counts::default() };
        }
        let both = [&mut slot.counts, &mut self.total];
        match frame.protocol {
            Protocol::Junk => {
                let junk = Counts::of_junk(frame.raw);
                both.into_iter().for_each(|counts| counts.add(&junk));
            }
            _ if frame.valid => {
                let bytes = frame.wire_len() as u64;
                both.into_iter().for_each(|it| (it.good, it.good_bytes) = (it.good + 1, it.good_bytes + bytes));
                self.first_sound = self.first_sound.or(Some(now));
                self.last_sound = Some(now);
            }
            _ => both.into_iter().for_each(|counts| counts.bad += 1),
        }
    }

    /// What came while satwatch tried other speeds says nothing about the line.
    pub fn forget_recent_damage(&mut self) {
        for Second { counts, .. } in &mut self.seconds {
            self.total.bad -= counts.bad;
            *counts = Counts { good: counts.good, good_bytes: counts.good_bytes, ..Counts::default() };
        }
    }

    /// The mean of the last three whole seconds, whatever the messages' rates are.
    pub fn bytes_per_second(&self, now: Duration) -> f64 {
        let lately = self.seconds.iter().filter(|it| (it.number + 1..=it.number + 3).contains(&now.as_secs()));
        lately.map(|second| second.counts.good_bytes).sum::<u64>() as f64 / 3.0
    }

    /// From the first to the last of the recent seconds that brought something else than sound frames.
    pub fn damage_lasts(&self, now: Duration) -> Duration {
        let damaged = self.window(now).filter(|second| second.counts.junk + second.counts.bad > 0);
        let seconds = damaged.map(|second| second.number);
        Duration::from_secs(seconds.clone().max().unwrap_or(0) - seconds.min().unwrap_or(0))
    }

    /// The counts of the last seconds.
    pub fn recent(&self, now: Duration) -> Counts {
        let mut sum = Counts::default();
        self.window(now).for_each(|second| sum.add(&second.counts));
        sum
    }

    fn window(&self, now: Duration) -> impl Iterator<Item = &Second> + Clone {
        self.seconds.iter().filter(move |second| second.number + WINDOW > now.as_secs())
    }
}
