//! Proof from the stream. Each effect is judged against how the receiver behaved just before the command.

use std::time::Duration;

use super::context::fix_interval;
use super::exchange::Talk;
use crate::frame::{Packet, Protocol};
use crate::gnss::System;
use crate::model::Model;
use crate::model::traffic::{Moment, Occurrence};
use crate::protocol::plan::{Effect, Exchange, Failure};
use crate::words::{self, hertz, span};

/// Receivers take up to this long to act.
const REACTION: Duration = Duration::from_millis(2500);

pub enum Seen {
    Yes(String),
    /// Nothing speaks against it, but a deaf receiver would have looked the same.
    Moot(String),
}

pub type Proof = Result<Seen, Failure>;

/// The receiver, just before the command.
pub struct Before {
    pub at: Duration,
    pub cycle: Duration,
    interval: Duration,
    /// Fixes were coming, valid or not.
    pub running: bool,
    pub had_fix: bool,
    pub had_time: bool,
    /// It has lately lost its fix, or paused, with no command to explain it.
    pub drops_fix: bool,
    pub pauses: bool,
    pub tracked: usize,
    pub factory_baud: Option<u32>,
    /// Each regular message, its period, and the most that an epoch held.
    regular: Vec<(String, Duration, usize)>,
    used_systems: Vec<System>,
    spoken: Vec<Protocol>,
}

impl Before {
    pub fn note(model: &Model, now: Duration) -> Self {
        let cycle = model.traffic.cycle().unwrap_or(Duration::from_secs(1)).min(Duration::from_secs(300));
        let is_recent = |at: Duration| now.saturating_sub(at) < cycle * 2 + Duration::from_millis(500);
        let running = model.traffic.epochs.back().is_some_and(|last| is_recent(last.arrival));
        let regular = model.traffic.regular().filter(|_| running).map(|(kind, period)| {
            (
                kind.name.clone(),
                period,
                kind.recent.iter().rev().take(2).map(|occurrence| occurrence.firsts).max().unwrap_or(1),
            )
        });
        Self {
            at: now,
            factory_baud: None,
            cycle,
            interval: fix_interval(model),
            running,
            had_fix: running && model.readings.has_fix(),
            had_time: running && model.readings.epoch.time.is_some(),
            drops_fix: model.history.lately_lost_fix(model.clock()),
            pauses: model.traffic.pauses(cycle).any(|(_, resumed)| !model.history.is_settling(resumed.clock)),
            tracked: model.sky().tracked(),
            regular: regular.collect(),
            used_systems: systems_in_use(model),
            spoken: [Protocol::Nmea, Protocol::Sirf, Protocol::Ubx]
                .into_iter()
                .filter(|it| model.last_spoken(*it).is_some_and(is_recent))
                .collect(),
        }
    }

    fn regular(&self, name: &str) -> Option<(Duration, usize)> {
        self.regular.iter().find(|(it, ..)| it == name).map(|(_, period, firsts)| (*period, *firsts))
    }

    /// The occurrences of a message since the command.
    fn since(&self, model: &Model, name: &str) -> Vec<Occurrence> {
        model
            .traffic
            .kind(name)
            .iter()
            .flat_map(|kind| &kind.recent)
            .filter(|occurrence| occurrence.at.arrival > self.at)
            .copied()
            .collect()
    }
}

fn systems_in_use(model: &Model) -> Vec<System> {
    model.sky().satellites().iter().filter(|satellite| satellite.used).map(|satellite| satellite.id.system).collect()
}

fn is_near(measured: Duration, wanted: Duration, slack: Duration) -> bool {
    measured.abs_diff(wanted) <= slack
}

/// Newest first.
fn gaps(moments: impl IntoIterator<Item = Moment>) -> Vec<Duration> {
    moments.into_iter().collect::<Vec<_>>().windows(2).rev().map(|pair| pair[1].since(&pair[0])).collect()
}

fn failed(why: String) -> Proof {
    Err(Failure::Unanswered(why))
}

pub fn see(talk: &mut Talk, effect: &Effect, before: &Before) -> Proof {
    match effect {
        Effect::Rate(name, 0) => stopped_message(talk, name, before),
        Effect::Rate(name, every) => rate(talk, name, *every, before),
        Effect::UpdateRate(hertz) => update_rate(talk, Duration::from_secs_f64(1.0 / hertz), before),
        Effect::Extra(name) => extra(talk, name, before),
        Effect::Restart(start) => super::restart::see(talk, *start, before),
        Effect::Defaults => super::follow::after_defaults(talk, before.factory_baud.unwrap_or(9600), before),
        Effect::Stopped | Effect::Idle => stopped(talk, before),
        Effect::Running => running(talk, before),
        Effect::Protocol(protocol) => speaking(talk, *protocol, before),
        Effect::Systems { dropped: systems, .. } => without(talk, systems, before),
        Effect::Kept(names, restore) => kept(talk, names, restore, before),
        Effect::ProtocolEnds(_) => Ok(Seen::Moot(String::new())),
    }
}

fn rate(talk: &mut Talk, name: &str, every: u32, before: &Before) -> Proof {
    let slack = before.interval * 2 / 5;
    let old = before.regular(name).map(|(period, _)| period);
    let is_old = |period: Duration| old.is_some_and(|old| is_near(old, period, slack));
    // Where the stream is slower than a fix a second, either the fixes are, or every message is thinned.
    let readings = [before.interval * every, before.cycle * every];
    let wanted: Vec<Duration> = readings.into_iter().filter(|period| !is_old(*period)).collect();
    let already = || Ok(Seen::Moot(format!("{name} already came every {}", span(old.unwrap_or_default()))));
    let Some(longest) = wanted.iter().max().copied() else { return already() };
    talk.stage(format!("measuring the rate of {name}"));
    // One short gap could be a lost message.
    let needed = if longest <= Duration::from_secs(3) { 2 } else { 1 };
    let mut last = None;
    let measured = talk.until(longest * (needed as u32 + 1) + before.cycle * 2 + REACTION, |model, now| {
        let gaps = gaps(before.since(model, name).iter().map(|occurrence| occurrence.at));
        last = gaps.first().copied();
        let holds = |period: &&Duration| {
            gaps.len() >= needed && gaps[..needed].iter().all(|gap| is_near(*gap, **period, slack))
        };
        let is_unchanged = gaps.len() >= 3 && gaps[..3].iter().all(|gap| is_old(*gap)) && now > before.at + REACTION;
        wanted.iter().find(holds).and(last).map(Some).or(is_unchanged.then_some(None))
    })?;
    match (measured.flatten(), last) {
        (Some(period), _) => Ok(Seen::Yes(format!("{name} now comes every {}", span(period)))),
        _ if readings.into_iter().any(is_old) => already(),
        (None, Some(gap)) => {
            failed(format!("{name} {} every {}", if is_old(gap) { "still comes" } else { "comes" }, span(gap)))
        }
        (None, None) => failed(format!("{name} did not come as asked")),
    }
}

fn stopped_message(talk: &mut Talk, name: &str, before: &Before) -> Proof {
    let Some((old, _)) = before.regular(name) else { return Ok(Seen::Moot(format!("{name} was not coming"))) };
    talk.stage(format!("waiting for {name} to stop"));
    let absence = old * 2 + Duration::from_millis(500);
    let stopped = talk.until(old * 3 + absence + REACTION, |model, now| {
        let since = before.since(model, name);
        let last = since.last().map_or(before.at, |last| last.at.arrival);
        let goes_on = since.len() >= 2 && last > before.at + REACTION;
        (goes_on || now > last + absence).then_some((!goes_on, model.tally.last_sound > Some(last + old)))
    })?;
    match stopped {
        Some((true, others_come))
            if others_come || before.regular.iter().all(|(it, period, _)| it == name || *period > old) =>
        {
            Ok(Seen::Yes(format!("{name} has stopped")))
        }
        Some((true, _)) => failed("the receiver has gone silent altogether".into()),
        _ => failed(format!("{name} still comes every {}", span(old))),
    }
}

fn update_rate(talk: &mut Talk, wanted: Duration, before: &Before) -> Proof {
    let slack = wanted / 16;
    if before.running && is_near(before.cycle, wanted, slack) {
        return Ok(Seen::Moot(format!("it already ran at {}", hertz(wanted))));
    }
    talk.stage("measuring the fix rate");
    let needed = if wanted < Duration::from_secs(1) { 4 } else { 2 };
    let mut last = None;
    let sent_at = talk.sent_at;
    let measured = talk.until(wanted * (needed as u32 + 1) + before.cycle + REACTION * 4, |model, now| {
        let gaps = gaps(model.traffic.epochs.iter().filter(|epoch| epoch.arrival > before.at).copied());
        last = gaps.first().copied();
        let all_near = |period, count: usize| {
            gaps.len() >= count && gaps[..count].iter().all(|gap| is_near(*gap, period, period / 16))
        };
        let is_unchanged = all_near(before.cycle, 3) && now > sent_at + REACTION;
        (all_near(wanted, needed) || is_unchanged).then_some(!is_unchanged)
    })?;
    match (measured, last) {
        (Some(true), Some(gap)) => Ok(Seen::Yes(format!("fixes now come at {}", hertz(gap)))),
        (_, Some(gap)) if !gap.is_zero() => failed(format!("fixes come at {}", hertz(gap))),
        _ => failed("no fixes come".into()),
    }
}

fn extra(talk: &mut Talk, name: &str, before: &Before) -> Proof {
    talk.stage(format!("waiting for {name}"));
    let regular = before.regular(name);
    let came = talk.until(talk.patience(), |model, _| {
        let recent = &model.traffic.kind(name)?.recent;
        let Some((period, usual)) = regular else { return (recent.back()?.at.arrival >= before.at).then_some(()) };
        // The polled one joins the occurrence in progress, or starts one out of turn.
        let is_out_of_turn = |(earlier, later): (&Occurrence, &Occurrence)| {
            let gap = later.at.since(&earlier.at).max(later.at.arrival.saturating_sub(earlier.at.arrival));
            later.at.arrival >= before.at
                && (gap < period * 3 / 4 || later.at.since(&earlier.at) + before.cycle / 2 < period)
        };
        let is_fuller =
            |occurrence: &Occurrence| occurrence.at.arrival + period > before.at && occurrence.firsts > usual;
        (recent.iter().any(is_fuller) || recent.iter().zip(recent.iter().skip(1)).any(is_out_of_turn)).then_some(())
    })?;
    match (came, regular) {
        (Some(()), _) => Ok(Seen::Yes(format!("{name} came"))),
        (None, Some(_)) => failed(format!("only the regular {name} came")),
        (None, None) => failed(format!("{name} did not come")),
    }
}

fn stopped(talk: &mut Talk, before: &Before) -> Proof {
    if !before.running {
        return Ok(Seen::Moot("no fixes were coming".into()));
    }
    talk.stage("waiting for the fixes to stop");
    // Longer than the dropouts of a poor link or a marginal fix.
    let absence = before.cycle * 2 + Duration::from_secs(3);
    let mut last_fix = before.at;
    let seen = talk.until(absence + before.cycle + REACTION, |model, now| {
        last_fix = last_fix.max(model.readings.arrival.filter(|_| model.readings.has_fix()).unwrap_or_default());
        match model.traffic.epochs.back() {
            Some(last) if now > last.arrival.max(before.at) + absence => Some("the receiver has gone silent"),
            _ => (before.had_fix && now > last_fix + absence).then_some("the receiver has stopped navigating"),
        }
    })?;
    seen.map_or_else(|| failed("fixes still come".into()), |what| Ok(Seen::Yes(what.into())))
}

fn running(talk: &mut Talk, before: &Before) -> Proof {
    if before.had_fix {
        return Ok(Seen::Moot("it was awake".into()));
    }
    talk.stage("waiting for the receiver");
    let woke = talk.until(REACTION * 4, |model, _| {
        let has_resumed = !before.running && model.traffic.epochs.back().is_some_and(|last| last.arrival > before.at);
        (has_resumed || before.running && model.readings.has_fix()).then_some(())
    })?;
    woke.map_or_else(
        || failed("the receiver stays as it was".into()),
        |()| Ok(Seen::Yes("the receiver is running again".into())),
    )
}

fn speaking(talk: &mut Talk, protocol: Protocol, before: &Before) -> Proof {
    let name = if protocol == Protocol::Nmea { "NMEA" } else { "binary" };
    if before.spoken == [protocol] {
        return Ok(Seen::Moot(format!("it already spoke {name}")));
    }
    talk.stage(format!("waiting for {name}"));
    let switched = talk.until(before.cycle * 4 + REACTION * 2, |model, _| {
        let since = model.last_spoken(protocol).filter(|at| *at > before.at)?;
        let has_stopped = |old: &Protocol| {
            *old == protocol || model.last_spoken(*old).is_none_or(|at| since > at + before.cycle * 3 / 2)
        };
        before.spoken.iter().all(has_stopped).then_some(())
    })?;
    switched.map_or_else(
        || failed(format!("the receiver has not changed to {name}")),
        |()| Ok(Seen::Yes(format!("it now speaks {name}"))),
    )
}

/// Only what is turned off shows at once: a system that is turned on may take minutes, or have no satellite up.
fn without(talk: &mut Talk, systems: &[System], before: &Before) -> Proof {
    let dropped = || systems.iter().filter(|system| before.used_systems.contains(system));
    if dropped().next().is_none() {
        return Ok(Seen::Moot("no system in use was turned off".into()));
    }
    talk.stage("watching the satellites in use");
    let gone = talk.until(before.cycle * 6 + REACTION * 2, |model, _| {
        let in_use = systems_in_use(model);
        (model.readings.arrival > Some(before.at) && !dropped().any(|system| in_use.contains(system))).then_some(())
    })?;
    let names = words::list(dropped().map(|system| system.name()), "and");
    gone.map_or_else(
        || failed(format!("satellites of {names} are still in use")),
        |()| Ok(Seen::Yes(format!("{names} no longer in use"))),
    )
}

fn kept(talk: &mut Talk, names: &[String], restore: &[Packet], before: &Before) -> Proof {
    // The fastest of them is the witness: they are kept or lost together.
    let Some((period, witness)) = names.iter().filter_map(|name| Some((before.regular(name)?.0, name))).min() else {
        return Ok(Seen::Moot(String::new()));
    };
    talk.stage("checking the other messages");
    let comes = |talk: &mut Talk| {
        let since = talk.sent_at + before.cycle;
        talk.until(before.cycle + period * 2 + Duration::from_secs(1), |model, _| {
            before.since(model, witness).last().filter(|last| last.at.arrival > since).map(drop)
        })
    };
    if comes(talk)?.is_some() {
        return Ok(Seen::Moot(String::new()));
    }
    restore.iter().try_for_each(|packet| talk.send(packet))?;
    match comes(talk)? {
        Some(()) => Ok(Seen::Moot("the other messages had stopped, and were put back".into())),
        None => failed(format!("{} stopped, and could not be put back", words::list(names, "and"))),
    }
}
