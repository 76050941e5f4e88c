//! Receivers that ignore every command, and whose own habits look like effects.

use std::time::Duration;

use crate::control::Outcome;
use crate::link::{Clock, Port, Received};
use crate::model::{LinkKind, LinkStatus};
use crate::testing::{Rig, family, sentences};

/// What it does in each second: send an epoch with a fix or without, or nothing.
type Habit = fn(u64) -> Option<bool>;

struct Deaf {
    habit: Habit,
    second: u64,
}

impl Port for Deaf {
    fn read(&mut self, buffer: &mut Vec<u8>, clock: &mut Clock, within: Duration) -> Received {
        let due = Duration::from_secs(self.second);
        clock.wait(None, within.min(due.saturating_sub(clock.now())));
        if clock.now() < due {
            return Received::Nothing;
        }
        self.second += 1;
        let Some(has_fix) = (self.habit)(self.second) else { return Received::Nothing };
        let time = format!("10{:02}{:02}", self.second / 60, self.second % 60);
        buffer.extend(sentences([
            format!("GPGGA,{time},4717.1140,N,00833.9160,E,{},05,1.1,25.0,M,30.0,M,,", u8::from(has_fix)),
            "GPGSV,1,1,04,01,10,010,40,02,20,120,41,03,30,230,42,04,40,300,43".into(),
        ]));
        Received::Bytes
    }

    fn write(&mut self, _: &[u8], _: Duration) -> Result<(), String> {
        Ok(())
    }

    fn describe(&self, status: &mut LinkStatus) {
        status.kind = LinkKind::Tcp;
    }
}

/// At each phase of the habit, after watching for so many seconds.
fn never_confirmed(habit: Habit, watched: f64, lines: &[&str]) {
    for (line, second) in lines.iter().flat_map(|line| (0..8).map(move |second| (line, second))) {
        let mut rig = Rig::on(move || Box::new(Deaf { habit, second: 0 }));
        rig.0.state().model.declare(family("sirf4"));
        rig.listen(watched + f64::from(second));
        let account = rig.run(line, true);
        assert!(
            matches!(account.outcome, Outcome::NoEffect | Outcome::Sent),
            "{line} after {second} s: {}",
            account.detail
        );
    }
}

#[test]
fn the_gaps_of_a_slow_receiver_confirm_nothing() {
    let lines = ["reset hot", "reset cold", "shutdown", "poll GGA", "rate GGA 5"];
    never_confirmed(|second| (second % 5 == 1).then_some(true), 0.0, &lines);
    never_confirmed(|second| (second % 5 == 0).then_some(true), 0.0, &lines);
}

#[test]
fn lost_epochs_confirm_nothing() {
    let habit: Habit = |second| (second % 7 < 5).then_some(true);
    never_confirmed(habit, 0.0, &["reset cold", "reset factory", "shutdown"]);
    never_confirmed(habit, 20.0, &["reset hot"]);
}

#[test]
fn a_marginal_fix_confirms_nothing_once_it_has_been_seen_to_be_marginal() {
    let habit: Habit = |second| Some(second % 8 < 6);
    never_confirmed(habit, 0.0, &["shutdown"]);
    never_confirmed(habit, 20.0, &["reset hot", "reset cold"]);
}
