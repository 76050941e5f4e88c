//! Listening for as long as a diagnosis needs, and no longer than was promised.

use std::time::Duration;

use chrono::NaiveDate;

use super::Session;
use crate::model::diagnosis::{DEAD_AFTER, diagnose};
use crate::model::{Connection, Model};

/// Long enough for a few bad checksums or a status message to show.
const SHORTEST: Duration = Duration::from_secs(4);
const USUAL: Duration = Duration::from_secs(9);
/// While there is nothing to say either way. It leaves time to start and to print within ten seconds.
const LONGEST: Duration = Duration::from_millis(9900);
/// A line that opens later than this is not waited out.
const PROMPT_OPENING: Duration = Duration::from_millis(300);
const LOOK_EVERY: Duration = Duration::from_millis(100);

/// For how long to listen, from the session's start.
#[derive(Clone, Copy, Debug)]
pub enum Checkup {
    Brief,
    For(Duration),
}

impl Checkup {
    /// When to give up on a source that does not open.
    pub fn opens_by(self) -> Duration {
        match self {
            Self::Brief => USUAL,
            Self::For(time) => time,
        }
    }

    /// For a brief one that `began` then.
    fn ends_at(model: &Model, began: Duration, now: Duration, today: NaiveDate) -> Duration {
        let has_whole_sky = model.sky().interval().or(model.sky().age(model.clock())) > Some(Duration::ZERO);
        // The first and the last may each be heard only in part.
        let has_whole_epoch = model.traffic.epochs.len() >= 3;
        let has_shown_all = has_whole_sky && has_whole_epoch && model.readings.has_fix() || model.is_base();
        let is_sound = model.is_current(now) && model.tally.total.bad == 0;
        let has_findings = !diagnose(model, now, today).findings.is_empty();
        let is_dead_so_far = model.tally.last_byte.is_none() && model.link.since < began + PROMPT_OPENING;
        match model.tally.first_sound {
            None if is_dead_so_far && !matches!(model.link.connection, Connection::Lost(_)) => {
                model.link.since + DEAD_AFTER
            }
            Some(since) if has_shown_all && is_sound && !has_findings => (since + SHORTEST).min(began + USUAL),
            _ if has_findings || model.is_current(now) && model.readings.has_fix() && has_whole_epoch => began + USUAL,
            _ => began + LONGEST,
        }
    }

    /// A service has been listening since its link opened. But that all is well takes a whole epoch after we `joined`.
    fn ends_through_service(model: &Model, joined: Duration, now: Duration, today: NaiveDate) -> Duration {
        let is_heard = model.beats.after(joined).len() >= 2 || model.is_base() && model.tally.last_sound > Some(joined);
        let is_down = !model.is_current(now) && !diagnose(model, now, today).findings.is_empty();
        let by_itself = Self::ends_at(model, model.link.since.min(joined), now, today);
        if is_heard || is_down { by_itself } else { by_itself.max(joined + LONGEST) }
    }

    pub fn listen(self, session: &mut Session, today: NaiveDate) {
        let joined = session.relay.as_ref().map(|_| session.now());
        loop {
            let (now, mut state) = (session.now(), session.state());
            let ends_at = match (self, joined) {
                (Self::For(time), _) => joined.unwrap_or_default() + time,
                (Self::Brief, None) => Self::ends_at(&state.model, Duration::ZERO, now, today),
                (Self::Brief, Some(joined)) => Self::ends_through_service(&state.model, joined, now, today),
            };
            let left = ends_at.saturating_sub(now);
            if left.is_zero() || state.quitting || state.model.link.connection == Connection::Ended {
                // The epoch in progress may say more than the part of one that came before it.
                return state.model.end_log(now);
            }
            drop(state);
            session.pump(left.min(LOOK_EVERY));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::export::health::{Health, Status};
    use crate::testing::adapter::{Adapter, Dice, Garbling, Habits, Output, Signal};
    use crate::testing::{seconds, setup};

    const SPEEDS: [u32; 8] = [4800, 9600, 19200, 38400, 57600, 115_200, 230_400, 460_800];

    struct Run {
        health: Health,
        took: Duration,
        left_at: u32,
    }

    fn check(checkup: Checkup, signal: Signal, habits: Habits, port: u32, seed: u64) -> Run {
        let (mut rig, speed) = Adapter::rig(signal, habits, port, seed);
        let today = setup(&[]).start.date();
        checkup.listen(&mut rig.0, today);
        let took = rig.0.now();
        let health = rig.look(|model| Health::of(String::new(), model, diagnose(model, took, today), took));
        drop(rig);
        Run { health, took, left_at: speed() }
    }

    /// Gives each run to `holds`, with the receiver's period and speed, and the speed that the port had.
    fn on_healthy_receivers(checkup: Checkup, runs: u64, holds: impl Fn(&Run, f64, u32, u32) -> bool) {
        let mut failures = Vec::new();
        for seed in 0..runs {
            let dice = &mut Dice::new(seed);
            let period = dice.pick(&[10.0, 5.0, 2.0, 1.0, 1.0, 0.5, 0.2, 0.1, 0.05]);
            let output = dice.pick(&[Output::Sparse, Output::Usual, Output::Rich]);
            let carries = |baud: &u32| output.bytes() as f64 * 10.0 / period < 0.92 * f64::from(*baud);
            let baud = dice.pick(&SPEEDS.into_iter().filter(carries).collect::<Vec<_>>());
            let (port, garbling) = (dice.pick(&SPEEDS), dice.pick(&[Garbling::Sampled, Garbling::Random]));
            let habits = Habits::any(garbling, &[1, 8, 32, 64, 128, 512], dice);
            let count = (checkup.opens_by().as_secs_f64() + 2.0) / period + 2.0;
            let bursts = (0..count as u32).map(|index| output.burst(f64::from(index) * period));
            let run = check(checkup, Signal::new(baud, -dice.share() * period, period, bursts), habits, port, seed);
            if !holds(&run, period, baud, port) {
                let Run { health, took, left_at } = run;
                let setting = format!("{output:?} every {period} s at {baud}, from {port}, {habits:?}");
                failures.push(format!("seed {seed}: {setting}: {took:.1?}, left at {left_at}: {}", health.text()));
            }
        }
        assert!(failures.is_empty(), "{failures:#?}");
    }

    #[test]
    fn a_healthy_receiver_raises_no_alarm_in_a_brief_check() {
        on_healthy_receivers(Checkup::Brief, 600, |run, period, baud, port| {
            let is_found = run.health.status == Status::Good && run.left_at == baud;
            let is_too_slow = run.health.status == Status::Unknown && [baud, port].contains(&run.left_at);
            run.took <= seconds(if period < 10.0 { 9.9 } else { 10.1 })
                && (is_found || is_too_slow && (period > 1.0 || baud > 115_200))
        });
    }

    #[test]
    fn a_longer_check_finds_the_slowest_and_takes_its_time() {
        on_healthy_receivers(Checkup::For(seconds(120.0)), 40, |run, _, baud, _| {
            run.health.status == Status::Good && run.left_at == baud && run.took == seconds(120.0)
        });
    }

    #[test]
    fn a_dead_line_is_critical_only_once_the_slowest_receiver_would_have_spoken() {
        let habits = Habits::any(Garbling::Sampled, &[1], &mut Dice::new(0));
        for (checkup, status) in [(Checkup::Brief, Status::Critical), (Checkup::For(seconds(6.0)), Status::Unknown)] {
            let run = check(checkup, Signal::new(9600, 0.0, 1.0, []), habits, 4800, 0);
            assert_eq!((run.health.status, run.left_at, run.took <= seconds(10.1)), (status, 4800, true));
        }
    }

    #[test]
    fn noise_at_every_common_speed_is_critical() {
        for (seed, period) in (0..40).zip([1.0, 0.2].into_iter().cycle()) {
            let dice = &mut Dice::new(seed);
            let habits = Habits::any(Garbling::Random, &[1, 64], dice);
            let signal = Signal::new(31250, -dice.share(), period, vec![Output::Usual.burst(0.0); 60]);
            let run = check(Checkup::Brief, signal, habits, 9600, seed);
            assert_eq!((run.health.status, run.left_at), (Status::Critical, 9600), "{seed}: {}", run.health.text());
        }
    }
}
