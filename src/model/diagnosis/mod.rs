//! What is wrong and what to try, from evidence. A healthy receiver raises nothing, and neither does one that has
//! been heard too little.

mod advice;
mod link;
mod output;
mod reception;
mod rtk;
#[cfg(test)]
mod tests;

use std::time::Duration;

use chrono::NaiveDate;

pub use self::link::DEAD_AFTER;
pub use self::rtk::why_not_fixed;
use super::Model;
use crate::words::Arrange;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Warning,
    Critical,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Fault {
    Disconnected,
    Silence,
    WrongSpeed,
    UnknownProtocol,
    ChecksumErrors,
    Overload,
    #[serde(rename = "no-position-messages")]
    NoPosition,
    AntennaShort,
    AntennaOpen,
    Jamming,
    SignalsFell,
    NothingHeard,
    WeakSignals,
    Acquiring,
    #[serde(rename = "no-satellite-list")]
    NoSky,
    PoorGeometry,
    WeekRollover,
    Spoofing,
    BelowRequired,
    NoCorrections,
    StaleCorrections,
    CorrectionsDropped,
    NoBasePosition,
    DistantBase,
    FewInCommon,
    StoreFailing,
}

impl Fault {
    /// As scripts see it.
    pub fn code(self) -> &'static str {
        match self {
            Self::Disconnected => "disconnected",
            Self::Silence => "silence",
            Self::WrongSpeed => "wrong-speed",
            Self::UnknownProtocol => "unknown-protocol",
            Self::ChecksumErrors => "checksum-errors",
            Self::Overload => "overload",
            Self::NoPosition => "no-position-messages",
            Self::AntennaShort => "antenna-short",
            Self::AntennaOpen => "antenna-open",
            Self::Jamming => "jamming",
            Self::SignalsFell => "signals-fell",
            Self::NothingHeard => "nothing-heard",
            Self::WeakSignals => "weak-signals",
            Self::Acquiring => "acquiring",
            Self::NoSky => "no-satellite-list",
            Self::PoorGeometry => "poor-geometry",
            Self::WeekRollover => "week-rollover",
            Self::Spoofing => "spoofing",
            Self::BelowRequired => "below-required",
            Self::NoCorrections => "no-corrections",
            Self::StaleCorrections => "stale-corrections",
            Self::CorrectionsDropped => "corrections-dropped",
            Self::NoBasePosition => "no-base-position",
            Self::DistantBase => "distant-base",
            Self::FewInCommon => "few-in-common",
            Self::StoreFailing => "store-failing",
        }
    }

    /// As the cause of an incident.
    pub fn in_words(self) -> &'static str {
        match self {
            Self::Disconnected => "the link was down",
            Self::Silence => "silence",
            Self::WrongSpeed => "only noise came",
            Self::UnknownProtocol => "an unknown protocol came",
            Self::ChecksumErrors => "frames failed their checksum",
            Self::Overload => "the line was overloaded",
            Self::NoPosition => "no position messages came",
            Self::AntennaShort => "antenna short circuit",
            Self::AntennaOpen => "antenna open circuit",
            Self::Jamming => "jamming",
            Self::SignalsFell => "all signals dropped together",
            Self::NothingHeard => "no satellite heard",
            Self::WeakSignals => "weak signals",
            Self::Acquiring => "acquiring, with satellites heard",
            Self::StoreFailing => "nothing could be stored",
            // The others cost no fix.
            _ => self.code(),
        }
    }

    fn found(self, severity: Severity, problem: impl Into<String>, advice: impl Into<String>) -> Finding {
        Finding { fault: self, severity, problem: problem.into(), advice: advice.into() }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Finding {
    pub fault: Fault,
    pub severity: Severity,
    pub problem: String,
    pub advice: String,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Diagnosis {
    /// The gravest first, and among equals the nearest to the cause.
    pub findings: Vec<Finding>,
    /// Why it is too early to say whether all is well.
    pub doubt: Option<String>,
    /// Worth knowing, but no fault.
    pub notes: Vec<String>,
}

pub(super) fn why_no_data(model: &Model, now: Duration) -> Option<Fault> {
    match link::no_data(model, now)? {
        link::Lack::Fault(finding) => Some(finding.fault),
        link::Lack::SoFar(_) => None,
    }
}

/// Nothing where the stream gives no hint, as one without a list of satellites does not.
pub(super) fn why_no_fix(model: &Model) -> Option<Fault> {
    let reported = reception::antenna(model).or_else(|| reception::jamming(model).filter(|_| model.receiver.jammed));
    let by_signals = || match model.sky().level() {
        None => Some(Fault::NothingHeard),
        Some(_) => reception::signals(model).map(|finding| finding.fault),
    };
    reported.map(|finding| finding.fault).or_else(|| reception::has_sky(model).then(by_signals).flatten())
}

/// `today` is the host's date, which may be wrong.
pub fn diagnose(model: &Model, now: Duration, today: NaiveDate) -> Diagnosis {
    let mut diagnosis = diagnose_receiver(model, now, today);
    let trouble = model.link.service.as_ref().and_then(|service| service.trouble.as_ref());
    diagnosis.findings.extend(trouble.map(|why| {
        let advice = "make room for its store, or let it keep less";
        Fault::StoreFailing.found(Severity::Warning, format!("The service cannot store: {why}"), advice)
    }));
    diagnosis
}

fn diagnose_receiver(model: &Model, now: Duration, today: NaiveDate) -> Diagnosis {
    // Without sound data, all else is old news.
    match link::no_data(model, now) {
        Some(link::Lack::Fault(finding)) => return Diagnosis { findings: vec![finding], ..Diagnosis::default() },
        Some(link::Lack::SoFar(doubt)) => return Diagnosis { doubt: Some(doubt), ..Diagnosis::default() },
        None => {}
    }
    let rtk = rtk::judge(model, now);
    let mut findings: Vec<Finding> = [
        link::checksums(model, now),
        link::overload(model, now),
        reception::antenna(model),
        reception::jamming(model),
        reception::spoofing(model),
        reception::signals(model).filter(|_| !model.receiver.jammed),
        output::no_position(model, now),
        output::no_sky(model),
        output::no_observations(model, now),
        reception::geometry(model),
        reception::rollover(model, today),
    ]
    .into_iter()
    .flatten()
    .chain(rtk.findings)
    .collect();
    findings.arrange_by_key(|finding| std::cmp::Reverse(finding.severity));
    let notes = model.second_talker().map(|second| second.to_string()).into_iter().chain(rtk.note).collect();
    Diagnosis { findings, doubt: None, notes }
}
