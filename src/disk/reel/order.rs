//! Puts logs in the order of their first times. Where a file does not tell its time for sure, its name helps: it stays
//! behind the file that a rotation would have put before it, or else behind the one that was named before it.

use std::path::{Path, PathBuf};

use super::part::Part;
use crate::frame::{Framer, Transcoder};
use crate::gnss::Fix;
use crate::gnss::time::DAY_MS;
use crate::model::Epoch;
use crate::model::decoder::Epochs;
use crate::words::Arrange;

/// How far into a file its time is looked for. The shorter look is nearly always enough.
const LOOKS: [usize; 2] = [16 * 1024, 256 * 1024];
/// A receiver may send a fix so long after a later one. That is no reason to upset a rotation.
const LATEST_MS: i64 = 1500;

/// An early time in a file, in milliseconds.
#[derive(Clone, Copy, Default)]
struct Times {
    /// Since 1970, of a fix.
    sure: Option<i64>,
    /// Since 1970, without a fix: a receiver that has just started makes its date up.
    doubtful: Option<i64>,
    /// Since midnight, of a fix.
    of_day: Option<i64>,
    /// Since midnight, without a fix.
    doubtful_of_day: Option<i64>,
    /// How long the file lasts, if all of it is like its start.
    span: i64,
    has_frames: bool,
}

impl Times {
    fn note(&mut self, epoch: &Epoch) {
        let (dated, of_day) = match epoch.fix {
            Fix::None => (&mut self.doubtful, &mut self.doubtful_of_day),
            _ => (&mut self.sure, &mut self.of_day),
        };
        *dated = dated.or(epoch.utc().map(|utc| utc.and_utc().timestamp_millis()));
        *of_day = of_day.or(epoch.time.map(|time| time.millis()));
    }

    fn within(part: &Part, length: usize) -> Self {
        let (head, mut plain) = (part.head(length), Vec::new());
        let (mut times, mut framer, mut epochs) = (Self::default(), Framer::default(), Epochs::default());
        Transcoder::default().convert(&head, &mut plain);
        framer.push(&plain);
        framer.pause();
        while let Some(frame) = framer.pop() {
            times.has_frames |= frame.valid;
            epochs.take(&frame, |epoch, _| times.note(epoch));
        }
        epochs.finish(|epoch, _| times.note(epoch));
        let scale = (part.size.unwrap_or(0) as f64 / head.len().max(1) as f64).max(1.0);
        times.span = (epochs.assembler.clock().as_millis() as f64 * scale).min(1e12) as i64;
        times
    }

    fn of(part: &Part) -> Self {
        let early = Self::within(part, LOOKS[0]);
        if early.sure.is_some() { early } else { Self::within(part, LOOKS[1]) }
    }
}

struct Entry {
    part: Part,
    times: Times,
    /// The files of one rotation share this: where the first of them was named.
    rotation: usize,
    /// Its place in the rotation. The file without a number is the newest.
    number: i64,
    start: i64,
}

/// `night.log.12.gz` is number 12 of `night.log`.
fn stem_and_number(path: &Path) -> (PathBuf, Option<u32>) {
    let path = if path.extension().is_some_and(|end| end == "gz") { path.with_extension("") } else { path.into() };
    match path.extension().and_then(|end| end.to_str()?.parse().ok()) {
        Some(number) => (path.with_extension(""), Some(number)),
        None => (path, None),
    }
}

/// satwatch numbers its files upward in time, and logrotate downward.
fn turn_if_numbered_backward(rotation: &mut [Entry]) {
    let count = rotation.iter().filter(|entry| entry.number < i64::MAX).count();
    let mut times = rotation[..count].iter().filter_map(|entry| entry.times.sure);
    if times.next().zip(times.next_back()).is_some_and(|(first, last)| first > last + LATEST_MS) {
        rotation[..count].reverse();
    }
}

/// The moment with this time of day that is nearest to `expected`.
fn nearest(of_day: i64, expected: i64) -> i64 {
    expected + (of_day - expected + DAY_MS / 2).rem_euclid(DAY_MS) - DAY_MS / 2
}

impl Entry {
    fn dated(&self, is_rotated: bool) -> Option<i64> {
        self.times.sure.or(self.times.doubtful.filter(|_| !is_rotated))
    }

    fn of_day(&self, is_rotated: bool) -> Option<i64> {
        self.times.of_day.or(self.times.doubtful_of_day.filter(|_| !is_rotated))
    }
}

/// Works outward from the first file that has a date.
fn find_starts(entries: &mut [Entry]) {
    let shares = |at: usize, other: usize| entries.get(other).is_some_and(|it| it.rotation == entries[at].rotation);
    let rotated: Vec<bool> =
        (0..entries.len()).map(|at| shares(at, at + 1) || shares(at, at.wrapping_sub(1))).collect();
    let dated = (0..entries.len()).find_map(|at| Some((at, entries[at].dated(rotated[at])?)));
    let timed = || (0..entries.len()).find_map(|at| Some((at, entries[at].of_day(rotated[at])?)));
    let Some((anchor, start)) = dated.or_else(timed) else { return };
    entries[anchor].start = start;
    for at in anchor + 1..entries.len() {
        let (before, entry) = (&entries[at - 1], &entries[at]);
        let by_day = entry.of_day(rotated[at]).map(|time| nearest(time, before.start + before.times.span));
        let start = entry.dated(rotated[at]).or(by_day).unwrap_or(before.start);
        let is_late = entry.rotation == before.rotation && (0..LATEST_MS).contains(&(before.start - start));
        entries[at].start = if is_late { before.start } else { start };
    }
    for at in (0..anchor).rev() {
        let (entry, after) = (&entries[at], entries[at + 1].start);
        entries[at].start = entry.of_day(rotated[at]).map_or(after, |time| nearest(time, after - entry.times.span));
    }
}

pub fn by_time(parts: Vec<Part>) -> Vec<Part> {
    let (mut stems, mut entries) = (Vec::new(), Vec::new());
    for mut part in parts {
        let (times, (stem, number)) = (Times::of(&part), stem_and_number(&part.path));
        let rotation = stems.iter().position(|known| *known == stem).unwrap_or(stems.len());
        stems.push(stem);
        part.stands_alone = times.has_frames;
        entries.push(Entry { part, times, rotation, number: number.map_or(i64::MAX, i64::from), start: 0 });
    }
    entries.arrange_by_key(|entry| (entry.rotation, entry.number));
    entries.chunk_by_mut(|one, next| one.rotation == next.rotation).for_each(turn_if_numbered_backward);
    find_starts(&mut entries);
    entries.arrange_by_key(|entry| entry.start);
    entries.into_iter().map(|entry| entry.part).collect()
}
