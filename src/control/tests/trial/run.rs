//! One run of the trial: a fresh receiver and session, one command, and the truth about what it did.

use std::collections::BTreeMap;
use std::path::Path;
use std::time::Duration;

use super::cases::Case;
use crate::control::{self, Account, Terms, parse};
use crate::link::{Bench, Clock, Options};
use crate::protocol::command::Context;
use crate::session::Session;
use crate::sim::{Fault, Receiver, Setup};
use crate::testing::{Rig, seconds, setup};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Condition {
    Clean,
    /// So many milliseconds between fixes.
    Cycle(u64),
    With(Fault),
}

impl Condition {
    pub const ALL: [Self; 13] = [
        Self::Clean,
        Self::Cycle(10_000),
        Self::Cycle(3333),
        Self::Cycle(50),
        Self::With(Fault::LostBursts),
        Self::With(Fault::Damaged),
        Self::With(Fault::Echo),
        Self::With(Fault::NoSpeed),
        Self::With(Fault::Backlog),
        Self::With(Fault::CablePulled),
        Self::With(Fault::UsbLeaves),
        Self::With(Fault::NoFix),
        Self::With(Fault::Marginal),
    ];

    pub fn name(self) -> String {
        use clap::ValueEnum;
        match self {
            Self::Clean => "clean".into(),
            Self::Cycle(millis) => crate::words::hertz(Duration::from_millis(millis)),
            Self::With(fault) => fault.to_possible_value().unwrap().get_name().into(),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Run {
    pub case: Case,
    pub condition: Condition,
    pub is_deaf: bool,
    pub seed: u64,
}

pub struct Record {
    pub account: Account,
    /// The settings that differ from before.
    pub changed: Vec<String>,
    pub restarts: u32,
    pub has_stopped_or_started: bool,
    /// The receiver runs at a speed that the port does not have.
    pub is_stranded: bool,
    pub harms: Vec<String>,
    pub took: Duration,
}

fn differences(before: &BTreeMap<String, String>, after: &BTreeMap<String, String>) -> Vec<String> {
    let mut keys: Vec<&String> = before.keys().chain(after.keys()).collect();
    keys.sort();
    keys.dedup();
    keys.into_iter().filter(|key| before.get(*key) != after.get(*key)).cloned().collect()
}

/// The commands that bring a receiver as near to this cycle as it can come.
fn pacing(receiver: &Receiver, millis: u64) -> Vec<String> {
    if millis < 1000 {
        return vec!["update-rate 10".into()];
    }
    let settings = receiver.settings();
    let names = settings.keys().filter_map(|key| key.strip_prefix("rate."));
    names.map(|name| format!("rate {name} {}", millis / 1000)).collect()
}

impl Run {
    /// One of `count` choices, by the seed and by what the choice is for.
    fn pick(&self, purpose: u64, count: u64) -> u64 {
        ((self.seed ^ purpose << 32).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 33) % count
    }

    fn receiver(&self) -> Receiver {
        let family = self.case.family();
        let period = if let Condition::Cycle(millis) = self.condition { Some(millis) } else { None };
        let needs_room = period.is_some_and(|millis| millis < 1000)
            || ["update-rate", "protocol", "binary-debug"].contains(&self.case.word());
        let fastest = family.speeds.iter().copied().filter(|baud| *baud <= 460_800).max();
        let setup = Setup {
            baud: fastest.filter(|_| needs_room),
            period: period.filter(|_| !self.has_fixed_rates()).map(Duration::from_millis),
            running: true,
            seed: self.seed,
            ..setup(&self.faults())
        };
        let mut receiver = Receiver::new(self.case.model, setup);
        // The faults that a command sets off must wait for the command on trial.
        let waiting = [Fault::CablePulled, Fault::UsbLeaves].map(|fault| (fault, self.faults().contains(&fault)));
        waiting.iter().for_each(|(fault, _)| receiver.set_fault(*fault, false));
        let pacing = period.filter(|_| self.has_fixed_rates()).map_or(Vec::new(), |millis| pacing(&receiver, millis));
        for line in pacing.iter().map(String::as_str).chain(self.case.prelude().iter().copied()) {
            let Ok(plan) = parse::plan(line, &Context::offline(family)) else { panic!("{line}") };
            for packet in plan.packets() {
                receiver.receive(&packet.wire(), receiver.line(), Duration::ZERO);
            }
        }
        waiting.iter().for_each(|(fault, is_on)| receiver.set_fault(*fault, *is_on));
        receiver.set_deaf(self.is_deaf);
        receiver
    }

    /// Its commands repeat the fix rate or count seconds, so a cycle that it cannot be set to would confuse them.
    fn has_fixed_rates(&self) -> bool {
        match self.condition {
            Condition::Cycle(millis) => {
                self.case.family().name == "nvs" || self.case.family().name == "sirf-binary" && millis > 1000
            }
            _ => false,
        }
    }

    fn faults(&self) -> Vec<Fault> {
        if let Condition::With(fault) = self.condition { vec![fault] } else { Vec::new() }
    }

    /// The words, with their files in `folder`.
    fn line(&self, folder: &Path) -> String {
        let command = self.case.family().command(self.case.word()).unwrap();
        let Some(name) = command.args.first().filter(|arg| arg.kind == crate::protocol::args::Kind::Path) else {
            return self.case.line.clone();
        };
        let path = folder.join(name.name).display().to_string();
        match self.case.word().split_once('-') {
            Some((what, "load")) => {
                _ = Rig::new(self.case.model.name(), &[])
                    .expect(&format!("{what}-save {path}"), control::Outcome::Confirmed)
            }
            Some((_, "upload")) => std::fs::write(&path, [0x5A; 200]).unwrap(),
            _ => {}
        }
        format!("{} {path}", self.case.word())
    }

    pub fn perform(&self) -> Record {
        let bench = Bench::new(self.receiver());
        // The session opens at any moment of the cycle, with the speed given or not, and may have watched for a while.
        let opened_at = Duration::from_millis(10_000 + self.pick(1, 10_000));
        // Unless it has been running all along, a backlog begins with a silence.
        for second in (1..=opened_at.as_secs()).filter(|_| self.pick(5, 4) > 0) {
            bench.with(|receiver| receiver.transmit(Duration::from_secs(second), receiver.line(), &mut Vec::new()));
        }
        let clock = Clock::Virtual(opened_at);
        let baud = (self.pick(2, 2) == 0).then(|| bench.look(|receiver| receiver.line().baud));
        let mut rig = Rig(Session::open(bench.opener(), Options { baud, ..Options::default() }, clock).unwrap());
        if self.is_deaf || self.condition == Condition::Clean || self.pick(3, 3) > 0 || !self.case.prelude().is_empty()
        {
            rig.0.state().model.declare(self.case.family());
        }
        rig.listen(if self.pick(4, 4) == 0 && self.case.prelude().is_empty() { 15.0 } else { 0.0 });
        let folder = tempfile::tempdir().unwrap();
        let state = |receiver: &Receiver| (receiver.settings(), receiver.restarts(), receiver.is_stopped());
        let ((settings, restarts, was_stopped), began) = (bench.look(state), rig.0.now());
        let terms = Terms { approved: true, await_first_fix: true };
        let account = control::run(&mut rig.0, &self.line(folder.path()), &[], terms);
        let took = rig.0.now() - began;
        let port = rig.look(|model| model.link.line);
        // For finding out why a run went wrong.
        if std::env::var_os("SATWATCH_TRIAL_LOG").is_some() {
            rig.look(|model| {
                model
                    .log
                    .entries
                    .iter()
                    .for_each(|it| println!("{:.2?} {:?} {}", it.uptime, it.direction, it.frame().text()))
            });
        }
        rig.0.pump(seconds(0.0));
        let has_a_line = !matches!(self.condition, Condition::With(Fault::NoSpeed | Fault::CablePulled));
        bench.look(|receiver| Record {
            account,
            changed: differences(&settings, &receiver.settings()),
            restarts: receiver.restarts() - restarts,
            has_stopped_or_started: receiver.is_stopped() != was_stopped,
            is_stranded: has_a_line && !receiver.is_stopped() && port != Some(receiver.line()),
            harms: receiver.harms().into(),
            took,
        })
    }
}
