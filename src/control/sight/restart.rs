//! The signs of a restart.
//!
//! The epochs after the command are searched for an episode: it opens with a pause, a lost fix or a shift of the beat,
//! and lasts until there is a fix again. What shows in it is a sign. What shows outside it as well is the receiver's
//! habit, and is reported as that.

use std::cmp::Reverse;
use std::ops::Range;
use std::time::Duration;

use super::Scene;
use crate::control::evidence::{Finding, Obstacle, Relation, Sign, Signs, State, Support};
use crate::control::habits::{gaps, usual_gap};
use crate::frame::line::Line;
use crate::model::beats::Beat;
use crate::protocol::plan::Start;

/// Dropouts that matter come more often than this.
const HABITS_SHOW_IN: Duration = Duration::from_secs(12);
const LEAST_PAUSE: Duration = Duration::from_millis(400);
/// A bird or a bridge takes fix and satellites together, for so long.
const SHADOW: Duration = Duration::from_millis(2500);
/// The first byte of an epoch wanders by less.
const JITTER: Duration = Duration::from_millis(150);
/// Its timestamp wanders by less.
const STAMP_JITTER: Duration = Duration::from_millis(15);
/// Over more epochs than this, the cycle is not known well enough to say where the beat is.
const MOST_BEATS: u32 = 30;
/// A clock that jumps by more than this has been set anew.
const JUMP_MS: u64 = 30_000;

/// Two epochs in a row.
#[derive(Clone, Copy)]
struct Stride<'a> {
    from: &'a Beat,
    to: &'a Beat,
}

impl Stride<'_> {
    fn waited(self) -> Duration {
        self.to.at.arrival.saturating_sub(self.from.at.arrival)
    }

    /// Both the arrivals and the timestamps must show it: either alone could be a hiccup of the link.
    fn is_pause(self, cycle: Duration) -> bool {
        self.waited().min(self.to.at.since(&self.from.at)) >= cycle + (cycle / 2).max(LEAST_PAUSE)
    }

    fn is_stamped_on_beat(self, cycle: Duration) -> Option<bool> {
        let apart = Duration::from_millis(self.to.time?.since(self.from.time?).unsigned_abs());
        let beats = apart.div_duration_f64(cycle).round() as u32;
        // Without a fix, some receivers' clocks stand still or lose their fraction.
        let says_nothing = apart.is_zero() || self.to.time?.millis() % 1000 == 0 || beats > MOST_BEATS;
        Some(says_nothing || apart.abs_diff(cycle * beats) <= STAMP_JITTER + cycle * beats / 200)
    }

    fn is_on_beat(self, cycle: Duration) -> bool {
        let beats = self.waited().div_duration_f64(cycle).round() as u32;
        self.waited().abs_diff(cycle * beats) <= JITTER
    }
}

/// The longest time without a fix that rules this kind of start out. Faster ones than these are not known.
fn too_quick(start: Start, cycle: Duration) -> Option<Duration> {
    let one_cycle = cycle * 3 / 2;
    match start {
        Start::Hot => (cycle < Duration::from_millis(1250)).then_some(one_cycle.max(LEAST_PAUSE)),
        Start::Warm => (cycle < Duration::from_secs(12)).then_some(one_cycle.max(Duration::from_millis(4500))),
        Start::Cold => (cycle < Duration::from_secs(15)).then_some(one_cycle.max(Duration::from_millis(7500))),
    }
}

/// The epochs on both sides of the command.
struct Run<'a> {
    scene: &'a Scene<'a>,
    /// Those that tell whether there is a fix.
    beats: Vec<&'a Beat>,
    /// The first after the command.
    first: usize,
    cycle: Duration,
}

impl<'a> Run<'a> {
    fn of(scene: &'a Scene<'a>) -> Self {
        let beats: Vec<&Beat> = scene.model.beats.iter().filter(|beat| beat.has_fix.is_some()).collect();
        let first = beats.partition_point(|beat| beat.at.arrival <= scene.before.at);
        // Two epochs before the command may have had lost ones between them.
        let since = usual_gap(gaps(beats[first..].iter().copied()).take(12)).filter(|_| beats.len() > first + 4);
        let is_sure = scene.before.beats.len() > 2;
        let cycle = since.filter(|since| !is_sure && *since < scene.before.cycle).unwrap_or(scene.before.cycle);
        Self { scene, beats, first, cycle }
    }

    /// The stride that ends at this epoch.
    fn stride(&self, index: usize) -> Option<Stride<'a>> {
        Some(Stride { from: self.beats.get(index.checked_sub(1)?)?, to: self.beats.get(index)? })
    }

    /// A receiver with a fix keeps to the second whatever has happened, so only an epoch without one can show this.
    fn has_new_beat(&self, index: usize) -> bool {
        self.beats[index].has_fix == Some(false) && (self.is_stamped_off_beat(index) || self.arrives_off_beat(index))
    }

    fn is_stamped_off_beat(&self, index: usize) -> bool {
        let is_on_beat = |index: Option<usize>| self.stride(index?)?.is_stamped_on_beat(self.cycle);
        [index.checked_sub(1), Some(index)].map(is_on_beat) == [Some(true), Some(false)]
    }

    fn arrives_off_beat(&self, index: usize) -> bool {
        let on_beat = |index: Option<usize>| index.and_then(|it| self.stride(it)).map(|it| it.is_on_beat(self.cycle));
        // Where a burst fills its cycle, the next waits for it.
        let line = self.scene.model.link.line.map_or(f64::INFINITY, |line| line.bytes_per_second());
        let fits = |beat: &&Beat| f64::from(beat.bytes) < 0.8 * line * self.cycle.as_secs_f64();
        let is_free = self.beats[index.saturating_sub(3)..index].iter().all(fits);
        let can_tell = self.cycle > JITTER * 5 && is_free && !self.scene.habits.is_full();
        can_tell && [index.checked_sub(1), Some(index), Some(index + 1)].map(on_beat) == [true, false, true].map(Some)
    }

    /// What happens between this epoch and the one before.
    fn signs_at(&self, index: usize) -> impl Iterator<Item = Sign> + use<> {
        let shown = self.stride(index).map(|stride| {
            let Stride { from, to } = stride;
            let jump = from.time.zip(to.time).map(|(from, to)| to.since(from) - stride.waited().as_millis() as i64);
            let lost_time =
                from.time.is_some() && to.time.is_none() || jump.is_some_and(|it| it.unsigned_abs() > JUMP_MS);
            [
                (Sign::Paused, stride.is_pause(self.cycle)),
                (Sign::NewBeat, self.has_new_beat(index)),
                (Sign::LostFix, from.has_fix == Some(true) && to.has_fix == Some(false)),
                (Sign::LostSatellites, from.tracked >= 3 && to.tracked * 3 <= from.tracked),
                (Sign::LostTime, lost_time),
            ]
        });
        shown.into_iter().flatten().filter_map(|(sign, is_shown)| is_shown.then_some(sign))
    }

    /// An episode must begin promptly. One with a lost fix is a better candidate than a bare pause.
    fn episode(&self) -> Option<Range<usize>> {
        let latest = self.scene.sent_at + self.scene.habits.lag() + self.cycle;
        let is_prompt = |index: &usize| self.stride(*index).is_none_or(|stride| stride.from.at.arrival <= latest);
        let candidates = (self.first..self.beats.len()).take_while(is_prompt);
        let count = |index: &usize| self.signs_at(*index).count();
        let start = candidates.min_by_key(|index| Reverse(count(index))).filter(|index| count(index) > 0)?;
        let has_fix = |index: &usize| self.beats[*index].has_fix == Some(true);
        // Without a fix to come back to, the episode is the restart itself and the next list of satellites.
        let end = match self.scene.before.had_fix() {
            true => (start..self.beats.len()).find(has_fix).map_or(self.beats.len(), |index| index + 1),
            false => self.beats.partition_point(|beat| beat.at.arrival < self.beats[start].at.arrival + self.cycle * 2),
        };
        Some(start..end)
    }

    /// The signs in the episode, each once, in the order in which they showed.
    fn shown_in(&self, episode: Range<usize>) -> Vec<Sign> {
        let mut shown = Vec::new();
        for sign in episode.flat_map(|index| self.signs_at(index)) {
            if !shown.contains(&sign) {
                shown.push(sign);
            }
        }
        shown
    }

    /// The signs that the receiver also gives by itself.
    fn shown_outside(&self, episode: &Range<usize>) -> Vec<Sign> {
        let outside = (1..self.beats.len()).filter(|index| !episode.contains(index) && !self.beats[*index].is_excused);
        let mut usual: Vec<Sign> = outside.flat_map(|index| self.signs_at(index)).collect();
        if usual.contains(&Sign::LostFix) {
            usual.push(Sign::LostSatellites);
        }
        // The time that a receiver finds after its restart replaces the one that it made up.
        usual.retain(|sign| *sign != Sign::LostTime);
        usual
    }

    /// Whether this epoch has a fix sooner after the one before than a cold start could find it.
    fn is_too_soon_for_cold(&self, index: usize) -> bool {
        let limit = too_quick(Start::Cold, self.cycle);
        self.stride(index).is_some_and(|stride| stride.to.has_fix == Some(true) && Some(stride.waited()) < limit)
    }

    fn announced_at(&self) -> Option<Duration> {
        self.scene.model.receiver.booted_at.filter(|at| *at > self.scene.before.at)
    }

    /// Adds the signs that lie not in the epochs, but in the link and in the receiver's own words.
    fn add_outward_signs(&self, seen: &mut Vec<Sign>, greeting: Option<&str>, moved_to: Option<Line>) {
        let (scene, before) = (self.scene, self.scene.before);
        let is_back = self.beats.len() > self.first;
        if is_back && scene.model.link.since > before.at {
            seen.retain(|sign| *sign != Sign::Paused);
            seen.insert(0, Sign::LeftTheBus);
        }
        if is_back && !before.was_running {
            seen.push(Sign::BeganToTalk);
        }
        let has_greeted = |name| before.usual(name).period.is_none() && !scene.occurrences(name, before.at).is_empty();
        if greeting.is_some_and(has_greeted) {
            seen.push(Sign::Greeted);
        }
        if let Some(line) = moved_to {
            seen.push(Sign::MovedTo(line));
        }
        if self.announced_at().is_some() {
            seen.insert(0, Sign::Announced);
        }
    }

    /// Whether these epochs last long enough for any habit to show in them.
    fn shows_habits(&self, side: Range<usize>) -> bool {
        let strides = side.filter(|index| !self.beats[*index].is_excused).filter_map(|index| self.stride(index));
        strides.clone().count() >= 2 && strides.map(Stride::waited).sum::<Duration>() >= HABITS_SHOW_IN
    }

    /// From the episode's first epoch without a fix to its last, if it has two.
    fn outage(&self, episode: Range<usize>) -> Option<Duration> {
        let mut without_fix = self.beats[episode].iter().filter(|beat| beat.has_fix == Some(false));
        let (first, last) = (without_fix.next()?, without_fix.next_back()?);
        Some(last.at.since(&first.at))
    }

    fn signs(&self, start: Start, greeting: Option<&str>, moved_to: Option<Line>) -> Signs {
        let episode = self.episode().unwrap_or(self.first..self.first);
        let mut usual = self.shown_outside(&episode);
        if start == Start::Cold && moved_to.is_none() && self.is_too_soon_for_cold(episode.start) {
            usual.push(Sign::Paused);
        }
        let shown = self.shown_in(episode.clone());
        let (habitual, mut seen): (Vec<Sign>, Vec<Sign>) = shown.into_iter().partition(|sign| usual.contains(sign));
        self.add_outward_signs(&mut seen, greeting, moved_to);
        let first_word = self.beats.get(episode.start).map(|beat| beat.at.arrival);
        let outage = self.outage(episode.clone());
        let (earlier, later) = (0..episode.start, episode.start + 1..self.beats.len());
        Signs {
            has_outlasted_a_shadow: start == Start::Hot || outage.is_some_and(|it| it + self.cycle > SHADOW),
            seen,
            habitual,
            at: self.announced_at().or(first_word).unwrap_or(self.scene.now),
            had_fix: self.scene.before.had_fix(),
            keeps_time_without_fix: self.beats.iter().any(|beat| beat.has_fix == Some(false) && beat.time.is_some()),
            are_habits_known: self.shows_habits(earlier) || self.shows_habits(later),
        }
    }

    /// Whether fixes have come all along, too close together for this kind of start to fit between two.
    fn kept_its_fix(&self, start: Start) -> bool {
        let habits = self.scene.habits;
        // A full line drops an epoch now and then, but not the first after a restart, which empties its queue.
        let limit = too_quick(start, self.cycle).map(|limit| limit + self.cycle * u32::from(habits.is_full()));
        let is_steady =
            |stride: Stride| stride.to.has_fix == Some(true) && Some(stride.to.at.since(&stride.from.at)) <= limit;
        // A hot start may cost a single epoch, which a poor link can hide.
        let can_tell = start != Start::Hot || habits.is_calm || habits.damaged.lost + habits.missing.lost == 0;
        can_tell
            && self.scene.before.had_fix()
            && (self.first..self.beats.len()).all(|index| self.stride(index).is_some_and(is_steady))
    }
}

/// `moved_to` is where the receiver was found after it had left its speed.
pub fn restart(scene: &Scene, start: Start, greeting: Option<&str>, moved_to: Option<Line>) -> Finding {
    let run = Run::of(scene);
    let signs = run.signs(start, greeting, moved_to);
    let has_settled = run.beats.last().is_some_and(|last| last.at.arrival > scene.settled_at());
    let is_only_the_link = signs.seen.iter().all(|sign| *sign == Sign::Paused);
    let observation = match too_quick(start, run.cycle) {
        _ if has_settled && is_only_the_link && run.kept_its_fix(start) => {
            State::KeptItsFix.is(Relation::Otherwise(Support::Came))
        }
        _ if !signs.seen.is_empty() || !signs.habitual.is_empty() => return Finding::Restart(signs),
        _ if !has_settled => State::Unknown.undecided(),
        _ if !scene.before.had_fix() => State::Running.hidden_by(Obstacle::NoFix),
        None => State::Running.hidden_by(Obstacle::SlowFixes),
        Some(_) => State::Running.hidden_by(Obstacle::UnsteadyFix),
    };
    Finding::Stream(observation)
}
