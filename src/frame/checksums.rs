//! Whether a sentence without a checksum is the receiver's habit, or has lost its `*` on the way.
//!
//! Where no sentence has a checksum, all are sound. Elsewhere the habit is kept for each address, since a receiver can
//! omit the checksum on one type. An address that has had checksums must come without one several times in a row before
//! it is believed. The first sentence of an address has no past, so it is judged by those that follow it.

use super::{Scan, bare, nmea};

const MAX_ADDRESSES: usize = 64;
/// So many bare sentences in a row make a habit, if they look whole and the line does no damage.
const SHORT_RUN: u8 = 3;
/// No line loses so many checksums in a row.
const LONG_RUN: u8 = 12;
/// The run that an address with a proven habit counts as: one stray `*` does not undo it, and two do.
const PROVEN: u8 = 2 * LONG_RUN;
/// After damage, the line is suspect for so many sentences.
const DAMAGE_LASTS: u8 = 20;
/// More than a cycle of most receivers, in bytes.
const LOOKAHEAD: usize = 4096;

/// Whether more bytes are worth waiting for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum More {
    Coming,
    NotSoon,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    Sound,
    Damaged,
}

#[derive(Clone, Debug)]
struct Habit {
    address: u64,
    /// How many of its last sentences had no checksum.
    bare_run: u8,
    had_checksum: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Checksums {
    /// Some sentence has had one, right or wrong.
    are_sent: bool,
    /// The oldest first.
    habits: Vec<Habit>,
    /// How many more sentences must pass before the line counts as clean.
    suspect_for: u8,
}

/// What the sentences after the first of an address show.
#[derive(Default)]
struct Sequel {
    has_checksums: bool,
    has_damage: bool,
    /// What it proves, if it holds enough to prove anything.
    verdict: Option<Verdict>,
}

/// The last bytes of the address, which is all of nearly any. Every sentence needs it, so the usual length goes first.
fn key(sentence: &[u8]) -> u64 {
    match *sentence {
        [_, t0, t1, k0, k1, k2, b',', ..] if k0 != b',' && k1 != b',' && k2 != b',' => {
            u64::from_be_bytes([0, 0, 0, t0, t1, k0, k1, k2])
        }
        _ => nmea::address(&sentence[1..]).iter().fold(0, |key, byte| key << 8 | u64::from(*byte)),
    }
}

impl Checksums {
    pub fn are_sent(&self) -> bool {
        self.are_sent
    }

    pub fn note_good(&mut self, sentence: &[u8]) {
        self.are_sent = true;
        self.suspect_for = self.suspect_for.saturating_sub(1);
        let habit = self.habit(key(sentence));
        (habit.bare_run, habit.had_checksum) = (0, true);
    }

    pub fn note_bad(&mut self, sentence: &[u8]) {
        self.are_sent |= nmea::has_checksum(sentence);
        self.suspect_for = DAMAGE_LASTS;
        let address = key(sentence);
        if let Some(run) = self.run_of(address) {
            self.set_run(address, run.saturating_sub(LONG_RUN));
        }
    }

    /// Judges a sentence that has no checksum; `after` is what has come since. Nothing while more must come.
    pub fn judge(&mut self, sentence: &[u8], after: &[u8], more: More) -> Option<Verdict> {
        let (address, looks_whole) = (key(sentence), bare::looks_whole(sentence));
        let Some(run) = self.run_of(address) else { return self.judge_first(sentence, after, more) };
        let run = run.saturating_add(1);
        let is_plausible = looks_whole && self.suspect_for == 0;
        if !self.are_sent || run >= LONG_RUN || run >= SHORT_RUN && is_plausible {
            self.suspect_for = self.suspect_for.saturating_sub(1);
            self.set_run(address, if run > SHORT_RUN { PROVEN } else { run });
            return Some(Verdict::Sound);
        }
        // On an address that never had a checksum, an odd look may be the receiver's own.
        if !looks_whole && self.habit(address).had_checksum {
            self.suspect_for = DAMAGE_LASTS;
        }
        self.set_run(address, run);
        Some(Verdict::Damaged)
    }

    fn judge_first(&mut self, sentence: &[u8], after: &[u8], more: More) -> Option<Verdict> {
        let mut sequel = Sequel::default();
        // A notice or a reply may never come again, and cannot move a position.
        if bare::is_routine(sentence) {
            sequel = self.read_sequel(sentence, &after[..after.len().min(LOOKAHEAD)]);
            if sequel.verdict.is_none() && more == More::Coming && after.len() < LOOKAHEAD {
                return None;
            }
        }
        self.are_sent |= sequel.has_checksums;
        let is_plausible = bare::looks_whole(sentence) && self.suspect_for == 0 && !sequel.has_damage;
        let is_sound = sequel.verdict != Some(Verdict::Damaged) && (!self.are_sent || is_plausible);
        self.set_run(key(sentence), if is_sound { SHORT_RUN - 1 } else { 1 });
        Some(if is_sound { Verdict::Sound } else { Verdict::Damaged })
    }

    fn read_sequel(&self, sentence: &[u8], after: &[u8]) -> Sequel {
        let (mut sequel, mut bare_run) = (Sequel::default(), 1);
        for start in memchr::memchr_iter(b'$', after) {
            let next = &after[start..];
            let if_same = |verdict| (key(next) == key(sentence)).then_some(verdict);
            match nmea::scan(next) {
                Scan::Good(_) => (sequel.has_checksums, sequel.verdict) = (true, if_same(Verdict::Damaged)),
                Scan::Bad(length) => {
                    sequel.has_checksums |= nmea::has_checksum(&next[..length]);
                    (sequel.has_damage, sequel.verdict) = (true, if_same(Verdict::Damaged));
                }
                Scan::Unchecked(length) => {
                    bare_run += 1;
                    let is_bare_stream = !self.are_sent && !sequel.has_checksums;
                    let is_its_concern = is_bare_stream || key(next) == key(sentence);
                    sequel.has_damage |= is_its_concern && !bare::looks_whole(&next[..length]);
                    sequel.verdict = match is_bare_stream {
                        true if sequel.has_damage => (bare_run >= LONG_RUN).then_some(Verdict::Sound),
                        true => (bare_run >= SHORT_RUN).then_some(Verdict::Sound),
                        false => if_same(Verdict::Sound),
                    };
                }
                Scan::No | Scan::Short => {}
            }
            if sequel.verdict.is_some() || bare_run == u8::MAX {
                break;
            }
        }
        sequel
    }

    fn run_of(&self, address: u64) -> Option<u8> {
        self.habits.iter().find(|habit| habit.address == address).map(|habit| habit.bare_run)
    }

    fn set_run(&mut self, address: u64, bare_run: u8) {
        self.habit(address).bare_run = bare_run;
    }

    #[inline]
    fn habit(&mut self, address: u64) -> &mut Habit {
        if let Some(place) = self.habits.iter().position(|habit| habit.address == address) {
            return &mut self.habits[place];
        }
        if self.habits.len() == MAX_ADDRESSES {
            self.habits.remove(0);
        }
        self.habits.push_mut(Habit { address, bare_run: 0, had_checksum: false })
    }
}

#[cfg(test)]
mod tests;
