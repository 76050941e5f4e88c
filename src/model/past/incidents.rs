//! Each stretch without a fix or without output, and its cause.
//!
//! The diagnosis may change while an incident lasts. Each cause is weighed by the time for which it was given.

use std::collections::VecDeque;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::are_times;
use crate::model::diagnosis::Fault;
use crate::words::exact_span;

/// For so long after a restart, it explains that there is no fix.
pub const USUAL_START: Duration = Duration::from_secs(60);
/// And for so long before it shows, that there is no output.
const BOOTING: Duration = Duration::from_secs(15);
const USUALLY_KEPT: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Cause {
    Restart,
    Fault(Fault),
}

impl Cause {
    pub fn code(self) -> &'static str {
        match self {
            Self::Restart => "restart",
            Self::Fault(fault) => fault.code(),
        }
    }

    pub fn in_words(self) -> &'static str {
        match self {
            Self::Restart => "the receiver restarted",
            Self::Fault(fault) => fault.in_words(),
        }
    }

    /// What the receiver itself reports counts most. To be acquiring is what follows on any other cause.
    fn weight(self) -> u32 {
        match self {
            Self::Fault(Fault::AntennaOpen | Fault::AntennaShort | Fault::Jamming) => 100,
            Self::Fault(Fault::Acquiring) => 1,
            _ => 20,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Incident {
    pub start: Duration,
    pub length: Duration,
    /// Nothing where the stream gives no hint.
    pub cause: Option<Cause>,
    /// For so much of it, epochs came, but without a fix.
    with_output: Duration,
}

impl Incident {
    pub fn end(&self) -> Duration {
        self.start + self.length
    }

    /// For most of it.
    pub fn is_silent(&self) -> bool {
        self.with_output * 2 < self.length
    }

    pub fn why(&self) -> &'static str {
        self.cause.map_or("cause unknown", Cause::in_words)
    }

    /// `fix lost for 20 s: no satellite heard`
    pub fn in_words(&self) -> String {
        let what = if self.is_silent() { "no output" } else { "fix lost" };
        format!("{what} for {}: {}", exact_span(self.length), self.why())
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Given {
    cause: Cause,
    time: Duration,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Incidents {
    /// Since the start, those that are no longer kept too.
    pub count: u64,
    /// So many of the newest are kept.
    pub kept: usize,
    /// The length of all that are no longer kept.
    forgotten: Duration,
    list: VecDeque<Incident>,
    /// The causes of the newest, while it lasts.
    lasting: Option<Vec<Given>>,
}

impl Default for Incidents {
    fn default() -> Self {
        Self { count: 0, kept: USUALLY_KEPT, forgotten: Duration::ZERO, list: VecDeque::new(), lasting: None }
    }
}

impl Incidents {
    pub(super) fn is_sound(&self) -> bool {
        are_times(&[self.forgotten])
            && self.list.iter().all(|it| are_times(&[it.start, it.length, it.with_output]))
            && self.lasting.iter().flatten().all(|given| are_times(&[given.time]))
    }

    /// The oldest first.
    pub fn all(&self) -> &VecDeque<Incident> {
        &self.list
    }

    /// The one that still lasts.
    pub fn present(&self) -> Option<&Incident> {
        self.list.back().filter(|_| self.lasting.is_some())
    }

    /// The length of all since the start.
    pub fn total(&self) -> Duration {
        self.forgotten + self.list.iter().map(|incident| incident.length).sum::<Duration>()
    }

    fn begin(&mut self, start: Duration) {
        if self.list.len() >= self.kept {
            self.forgotten += self.list.pop_front().map_or(Duration::ZERO, |oldest| oldest.length);
        }
        self.list.push_back(Incident { start, length: Duration::ZERO, cause: None, with_output: Duration::ZERO });
        self.count += 1;
        self.lasting = Some(Vec::new());
    }

    fn discard(&mut self) {
        self.list.pop_back();
        self.count = self.count.saturating_sub(1);
        self.lasting = None;
    }

    /// There has been no fix from `from`, at the latest, until `to`.
    pub(super) fn extend(&mut self, from: Duration, to: Duration, cause: Option<Cause>) {
        if self.lasting.is_none() {
            self.begin(from);
        }
        let (Some(incident), Some(causes)) = (self.list.back_mut(), &mut self.lasting) else { return };
        let time = to.saturating_sub(incident.end());
        incident.length += time;
        match (cause, causes.iter_mut().find(|given| Some(given.cause) == cause)) {
            (_, Some(given)) => given.time += time,
            (Some(cause), None) => causes.push(Given { cause, time }),
            (None, None) => {}
        }
        let heaviest = causes.iter().rev().max_by_key(|given| given.time.saturating_mul(given.cause.weight()));
        incident.cause = heaviest.map(|given| given.cause);
    }

    /// An epoch has said that it has none.
    pub(super) fn lack_fix(&mut self, from: Duration, to: Duration, cause: Option<Cause>) {
        let new = to.saturating_sub(self.present().map_or(from, |incident| incident.end().max(from)));
        self.extend(from, to, cause);
        self.list.back_mut().into_iter().for_each(|incident| incident.with_output += new);
    }

    pub(super) fn end(&mut self, at: Duration) {
        let (Some(incident), Some(_)) = (self.list.back_mut(), self.lasting.take()) else { return };
        incident.length = at.saturating_sub(incident.start);
        if incident.length.is_zero() {
            self.discard();
        }
    }

    /// Nothing was watched for `length` from `at` on. What has been noted beyond `at` came after that.
    pub(super) fn interrupt(&mut self, at: Duration, length: Duration) {
        let (Some(&whole), causes) = (self.present(), self.lasting.clone()) else { return };
        self.end(at);
        let resumed = whole.start.max(at);
        if whole.end() > resumed {
            self.begin(resumed + length);
            let after = Incident { start: resumed + length, length: whole.end() - resumed, ..whole };
            self.list.back_mut().into_iter().for_each(|incident| *incident = after);
            self.lasting = causes;
        }
    }

    /// An incident that began just before a restart showed was that restart.
    pub(super) fn blame_restart(&mut self, at: Duration) {
        let is_near = |incident: &&mut Incident| incident.start + BOOTING >= at && incident.end() + BOOTING / 5 >= at;
        let is_link = |incident: &&mut Incident| incident.cause == Some(Cause::Fault(Fault::Disconnected));
        if let Some(incident) = self.list.back_mut().filter(|it| is_near(it) && !is_link(it)) {
            incident.cause = Some(Cause::Restart);
            let all = vec![Given { cause: Cause::Restart, time: incident.length }];
            self.lasting = self.lasting.as_ref().map(|_| all);
        }
    }

    /// The silences since `from`, or up to it, were only a slower cycle. Gives how long they were.
    pub(super) fn retract_silence(&mut self, from: Duration) -> Duration {
        let is_mistake = |it: &&Incident| {
            it.end() >= from && it.with_output.is_zero() && it.cause == Some(Cause::Fault(Fault::Silence))
        };
        let mut length = Duration::ZERO;
        while let Some(mistake) = self.list.back().filter(is_mistake) {
            length += mistake.length;
            self.discard();
        }
        length
    }
}
