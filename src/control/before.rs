//! The receiver just before a command, and how long it must be watched to know that.
//!
//! A proof compares what comes after a command with a `Before`: the last epochs, and how each message has been coming
//! (`usual`). A new one is noted again and again until it `suffices_for` the plan, and only then is the command
//! written. On a link that loses frames an absence says less, so each question here then asks for a longer watch.

use std::time::Duration;

use super::habits::{self, Habits, LONGEST_CYCLE};
use crate::frame::Protocol;
use crate::gnss::System;
use crate::model::Model;
use crate::model::beats::Beat;
use crate::model::traffic::{Kind, Occurrence};
use crate::protocol::plan::{Effect, Plan};
use crate::protocol::report::Survey;

/// Watching for this long shows a message that comes every 5 s, the slowest of the usual defaults.
pub const OBSERVATION: Duration = Duration::from_millis(6500);
/// On a link that loses frames, each message needs more chances to show.
const LOSSY_OBSERVATION: Duration = Duration::from_secs(45);
const LOSSY_BEATS: usize = 16;
/// Longer than a link's dropouts.
const ASLEEP: Duration = Duration::from_secs(6);

/// How one kind of message has been coming.
#[derive(Clone, Debug, Default)]
pub struct Usual {
    pub name: String,
    /// Nothing unless it has come twice, and still does.
    pub period: Option<Duration>,
    /// The longest time in which epochs came without it.
    pub absence: Duration,
    /// The most frames that began a message in one epoch; nothing until it has come whole twice.
    pub firsts: Option<usize>,
    /// The least time between two of the recent ones.
    pub closest: Option<Duration>,
    pub last: Option<Occurrence>,
}

#[derive(Clone, Debug)]
pub struct Before {
    pub at: Duration,
    pub cycle: Duration,
    /// How long the receiver has been heard as it is now.
    pub watched: Duration,
    /// Epochs were coming, with a fix or without.
    pub was_running: bool,
    /// For how long none had come.
    pub silence: Duration,
    /// The last epoch that told whether there is a fix.
    pub last: Option<Beat>,
    /// The last few epochs, oldest first.
    pub beats: Vec<Beat>,
    /// The systems of which it listed any satellite.
    pub listed: Vec<System>,
    pub survey: Option<Survey>,
    /// The position in its last 1005.
    pub station: Option<[f64; 3]>,
    usual: Vec<Usual>,
    /// As they were then, to tell old losses from new ones.
    habits: Habits,
}

/// By the timestamps or by arrival, whichever is longer: a frame may be put to the wrong epoch, or come in a lump.
pub fn apart(earlier: &Occurrence, later: &Occurrence) -> Duration {
    later.at.since(&earlier.at).max(later.at.arrival.saturating_sub(earlier.at.arrival))
}

/// Since when the receiver has been heard as it is now.
fn steady_since(model: &Model) -> Option<Duration> {
    let first = model.beats.steady().next()?;
    // The beats of a long run have gone by, but the messages of that time still count.
    let is_oldest = !first.is_excused && model.beats.iter().next().is_some_and(|it| it.at.epoch == first.at.epoch);
    let since = if is_oldest { model.tally.first_sound.unwrap_or(first.at.arrival) } else { first.at.arrival };
    Some(since.max(model.link.since))
}

/// The time that whole epochs filled between these two. What the link lost shows nothing.
fn heard_between(model: &Model, from: Duration, to: Duration, habits: &Habits) -> Duration {
    let beats = model.beats.after(from).len() - model.beats.after(to.max(from)).len();
    let is_beyond_memory = model.beats.iter().next().is_some_and(|oldest| oldest.at.arrival > from + LONGEST_CYCLE);
    let heard = habits.cycle_or_usual() * beats as u32;
    if is_beyond_memory { to.saturating_sub(from) } else { heard.min(to.saturating_sub(from)) }
}

/// How this message has been coming since the receiver has been steady.
fn usual(model: &Model, kind: &Kind, since: Duration, habits: &Habits, now: Duration) -> Usual {
    let cycle = habits.cycle_or_usual();
    let steady = kind.recent.iter().filter(|occurrence| occurrence.at.arrival >= since).count();
    // A message too slow to have come twice since the last command is known by its last two.
    let counted = steady.clamp(2, if habits.is_calm { 5 } else { 16 });
    let recent: Vec<&Occurrence> = kind.recent.iter().rev().take(counted).collect();
    let gap = habits::usual_gap(recent.windows(2).map(|pair| apart(pair[1], pair[0])));
    let gap = gap.filter(|gap| steady >= 2 || *gap > OBSERVATION);
    let from = since.max(now.saturating_sub(cycle.max(Duration::from_secs(1)) * 2 * LOSSY_BEATS as u32));
    let lately: Vec<&Occurrence> = kind.recent.iter().filter(|occurrence| occurrence.at.arrival >= from).collect();
    let last = kind.recent.back().copied();
    let since_last = heard_between(model, last.map_or(since, |last| last.at.arrival.max(since)), now, habits);
    let still_comes = |gap: &Duration| {
        let slack = *gap * if habits.is_calm { 2 } else { habits.tries() } + Duration::from_secs(1);
        last.is_some_and(|last| now < last.at.arrival + slack)
    };
    let before_first = last
        .filter(|_| steady == 1)
        .map_or(Duration::ZERO, |only| heard_between(model, since, only.at.arrival, habits));
    Usual {
        name: kind.name.clone(),
        period: gap.filter(still_comes).map(|gap| cycle * (gap.div_duration_f64(cycle).round() as u32).max(1)),
        absence: since_last.max(before_first),
        firsts: recent.iter().map(|occurrence| occurrence.firsts).max().filter(|_| steady >= 3),
        closest: lately.windows(2).map(|pair| pair[1].at.arrival - pair[0].at.arrival).min(),
        last,
    }
}

impl Before {
    pub fn note(model: &Model, habits: &Habits, now: Duration) -> Self {
        let since = steady_since(model).unwrap_or(now);
        let silence = now.saturating_sub(model.beats.last().map_or(model.link.since, |last| last.at.arrival));
        let longest_gap = habits.cycle.map_or(LONGEST_CYCLE, |cycle| cycle * 2 + ASLEEP / 2);
        let was_running = model.beats.steady().len() > 0 && silence < longest_gap;
        let kept = if was_running { LOSSY_BEATS } else { 0 };
        let mut beats: Vec<Beat> = model.beats.steady().rev().take(kept).copied().collect();
        beats.reverse();
        let mut listed: Vec<System> = model.sky().satellites().iter().map(|satellite| satellite.id.system).collect();
        listed.dedup();
        Self {
            at: now,
            cycle: habits.cycle_or_usual(),
            watched: heard_between(model, since, now, habits),
            was_running,
            silence,
            last: beats.iter().rev().find(|beat| beat.has_fix.is_some()).copied(),
            beats,
            listed,
            survey: model.rtk.survey.map(|survey| survey.value),
            station: model.rtk.own.position,
            habits: habits.clone(),
            usual: model.traffic.kinds.iter().map(|kind| usual(model, kind, since, habits, now)).collect(),
        }
    }

    pub fn usual(&self, name: &str) -> Usual {
        let known = self.usual.iter().find(|usual| usual.name == name).cloned();
        known.unwrap_or(Usual { name: name.into(), absence: self.watched, ..Usual::default() })
    }

    /// Each message that keeps coming, with the time between.
    pub fn regular(&self) -> impl Iterator<Item = (&str, Duration)> {
        self.usual.iter().filter_map(|usual| Some((usual.name.as_str(), usual.period?)))
    }

    pub fn had_fix(&self) -> bool {
        self.last.is_some_and(|last| last.has_fix == Some(true))
    }

    pub fn spoke(&self, protocol: Protocol) -> bool {
        self.beats.iter().rev().take(4).any(|beat| beat.speaks(protocol))
    }

    /// The time between the receiver's fixes. Where every message is thinned, the stream shows a longer one.
    pub fn fix_interval(&self) -> Duration {
        self.cycle.min(Duration::from_secs(1))
    }

    /// The periods that "every n-th fix" can come to: some receivers, and some messages, count seconds.
    pub fn periods_of(&self, every: u32) -> [Duration; 2] {
        let fixes_in_seconds = (Duration::from_secs(every.into()).div_duration_f64(self.cycle).round() as u32).max(1);
        [self.cycle * every, self.cycle * fixes_in_seconds]
    }

    /// Whether the rates of all regular messages are known, or as well as they will be.
    pub fn knows_all_rates(&self, habits: &Habits) -> bool {
        let is_settled = self.usual.iter().all(|usual| usual.period.is_some() || usual.absence >= OBSERVATION);
        let least = if habits.is_calm { OBSERVATION } else { LOSSY_OBSERVATION };
        self.knows_rhythm(habits)
            && self.beats.len() >= 4
            && (self.watched >= least && is_settled || self.watched >= least + OBSERVATION)
    }

    /// Whether the link lost nothing before, and has not since. A message that goes missing since does not count: that
    /// may be the command's doing.
    pub fn stays_calm(&self, habits: &Habits) -> bool {
        let then = &self.habits;
        habits.is_calm
            || then.is_calm && habits.damaged.lost <= then.damaged.lost && habits.dropped.lost <= then.dropped.lost
    }

    /// Whether nothing was lost of what the receiver sent before. The link may show only later that it damages frames.
    fn is_complete(&self, habits: &Habits) -> bool {
        let was_unbroken = self.habits.is_calm && self.beats.len() >= 4;
        self.stays_calm(habits) || was_unbroken && habits.damaged.lost <= self.habits.damaged.lost
    }

    fn knows_rhythm(&self, habits: &Habits) -> bool {
        self.beats.len() >= if habits.is_calm { 3 } else { LOSSY_BEATS }
    }

    /// Whether this message is known not to have come with this period.
    pub fn rules_out(&self, name: &str, period: Duration, habits: &Habits) -> bool {
        let usual = self.usual(name);
        let chances = if self.is_complete(habits) { 1 } else { habits.tries().min(16) };
        match usual.period {
            Some(old) if old < period - self.cycle / 2 => true,
            Some(old) => old > period + self.cycle / 2 && self.watched >= period * chances,
            None => usual.absence > period * chances + self.cycle / 4,
        }
    }

    /// Messages that come by themselves no more often than with every other fix, and every other second, are at least
    /// this far apart. The answers to repeated polls are closer.
    pub fn rare_gap(&self) -> Duration {
        self.cycle.max(Duration::from_secs(1)) * 19 / 10
    }

    /// Whether this message is known to have been that rare.
    pub fn was_rare(&self, name: &str, habits: &Habits) -> bool {
        let least =
            self.cycle.max(Duration::from_secs(1)) * if self.is_complete(habits) { 2 } else { LOSSY_BEATS as u32 };
        // The first epoch may have been met half-way, and the last may be half there.
        let is_watched = self.watched > least && self.beats.len() >= 4 || self.is_mute(habits);
        is_watched && self.usual(name).closest.is_none_or(|closest| closest >= self.rare_gap())
    }

    /// Whether it is as clear as it will get that one more of this message would stand out.
    pub fn can_tell_extra(&self, name: &str, habits: &Habits) -> bool {
        let is_frequent = self.usual(name).firsts.is_some() && self.knows_rhythm(habits);
        self.was_rare(name, habits) || is_frequent
    }

    /// Nothing has come for so long that nothing is to be expected.
    pub fn is_mute(&self, habits: &Habits) -> bool {
        self.silence >= habits.cycle.map_or(LONGEST_CYCLE, |cycle| cycle * 2 + ASLEEP)
    }

    /// Whether enough has been heard to tell the plan's effects from what the receiver does anyway.
    pub fn suffices_for(&self, plan: &Plan, habits: &Habits) -> bool {
        let is_acknowledged = plan.expectations().next().is_some();
        let is_ready = |effect| self.is_ready_for(effect, is_acknowledged, habits);
        let has_beat = self.beats.len() >= 2 && self.last.is_some() || self.beats.len() >= 4;
        let wakes = plan.effects().any(|effect| *effect == Effect::Running);
        self.is_mute(habits)
            || wakes && !self.was_running && self.silence >= ASLEEP
            || has_beat && plan.effects().all(is_ready)
    }

    fn is_ready_for(&self, effect: &Effect, is_acknowledged: bool, habits: &Habits) -> bool {
        let knows_rhythm = self.knows_rhythm(habits);
        match effect {
            Effect::Rate(name, every) => {
                let usual = self.usual(name);
                let is_known = usual.period.is_some() || usual.absence >= OBSERVATION.max(self.cycle * 5 / 4);
                let is_told_apart = |period: Duration| {
                    usual.period.is_some_and(|old| old.abs_diff(period) < self.cycle / 2)
                        || self.rules_out(name, period, habits)
                };
                // Where the receiver answers, it does not matter whether the rate was as asked already.
                let can_prove = *every == 0 || is_acknowledged || is_told_apart(self.cycle * *every);
                knows_rhythm && is_known && can_prove
            }
            Effect::Extra(name) => self.can_tell_extra(name, habits),
            Effect::Systems { .. } => {
                let knows_usage = self.beats.iter().filter(|beat| beat.usage.is_some()).count() >= 2;
                knows_rhythm && (knows_usage && !self.listed.is_empty() || self.watched >= OBSERVATION)
            }
            Effect::UpdateRate(_) | Effect::Base(_) | Effect::Protocol(_) | Effect::ProtocolEnds(_) => knows_rhythm,
            Effect::Kept(..) | Effect::Msm(_) => self.knows_all_rates(habits),
            Effect::Restart(_) | Effect::Defaults | Effect::Stopped | Effect::Idle | Effect::Running => true,
        }
    }
}
