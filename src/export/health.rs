//! The result of `check`, as a monitoring plugin's line, as JSON and in Prometheus's text format.

use std::time::Duration;

use serde::Serialize;

use super::json;
use super::prometheus::{Kind, Page, label};
use crate::gnss::{Fix, Quality, Solution};
use crate::model::diagnosis::{Diagnosis, Finding, Severity};
use crate::model::past::history::Grade;
use crate::model::{Connection, Epoch, Model};
use crate::words::printable;

const GRADES: &str = "0 without a fix, 1 plain, 2 DGNSS, 3 RTK float, 4 RTK fixed";
const TOO_LITTLE: &str = "too little data to judge";

/// The numbers are the exit codes of monitoring plugins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Good = 0,
    Warning = 1,
    Critical = 2,
    Unknown = 3,
}

#[derive(Serialize)]
struct Item {
    code: &'static str,
    severity: Status,
    problem: String,
    advice: String,
}

#[derive(Serialize)]
pub struct Health {
    pub status: Status,
    summary: String,
    findings: Vec<Item>,
    notes: Vec<String>,
    source: String,
    receiver: Option<&'static str>,
    firmware: Option<String>,
    baud: Option<u32>,
    fix: Option<&'static str>,
    quality: Option<&'static str>,
    correction_age: Option<f64>,
    /// In its place, where the receiver tells only a range.
    correction_age_min: Option<u8>,
    correction_age_max: Option<u8>,
    used: Option<u16>,
    tracked: Option<usize>,
    in_view: Option<usize>,
    cn0: Option<f64>,
    hdop: Option<f64>,
    pdop: Option<f64>,
    update_rate: Option<f64>,
    line_load: Option<f64>,
    frames: u64,
    bad_frames: u64,
    #[serde(skip)]
    dimensions: Option<u8>,
    #[serde(skip)]
    grade: Option<Grade>,
}

fn rounded(value: f64) -> f64 {
    (value * 1000.0).round() / 1000.0
}

impl Health {
    /// `source` names it in the same way whatever its state, so that an alert finds it.
    pub fn of(source: String, model: &Model, diagnosis: Diagnosis, now: Duration) -> Self {
        let Diagnosis { findings, doubt, notes } = diagnosis;
        let is_current = model.is_current(now);
        let item = |finding: Finding| Item {
            code: finding.fault.code(),
            severity: if finding.severity == Severity::Critical { Status::Critical } else { Status::Warning },
            problem: finding.problem,
            advice: finding.advice,
        };
        let findings: Vec<Item> = findings.into_iter().map(item).collect();
        let epoch = model.readings.arrival.filter(|_| is_current).map(|_| &model.readings.epoch);
        let sky = epoch.and(model.sky().age(model.clock())).map(|_| model.sky());
        // The check may end in the middle of an epoch, so the one before fills in.
        let earlier = Some(model.readings.last_whole).filter(|whole| epoch.is_some_and(|it| it.fix == whole.fix));
        let earlier = earlier.unwrap_or_default().solution;
        let told = epoch.map_or(earlier, |epoch| epoch.solution.or(&earlier));
        let range = told.correction_range.filter(|_| told.correction_age.is_none());
        let used = epoch.and(model.used());
        let fixed = epoch.filter(|epoch| epoch.fix != Fix::None);
        let quality = fixed.map(|epoch| epoch.solution.quality.max(earlier.quality).unwrap_or(Quality::Gnss));
        let (status, summary) = match (findings.first(), fixed) {
            (Some(first), _) => (first.severity, format!("{}; {}", first.problem, first.advice)),
            (None, _) if is_current && model.is_base() => (Status::Good, "a base that sends sound RTCM3".into()),
            (None, Some(epoch)) => {
                let satellites = used.map(|used| format!(" on {used} satellites")).unwrap_or_default();
                let kind = quality.filter(|it| *it != Quality::Gnss).map(|it| format!(", {}", it.name()));
                let kind = kind.unwrap_or_default();
                (Status::Good, format!("{} fix{satellites}{kind}", epoch.fix.word().to_uppercase()))
            }
            (None, None) if model.link.connection == Connection::Ended => (Status::Unknown, TOO_LITTLE.into()),
            (None, None) => {
                (Status::Unknown, format!("{}; --for SECONDS listens longer", doubt.as_deref().unwrap_or(TOO_LITTLE)))
            }
        };
        Self {
            status,
            summary,
            findings,
            notes,
            source,
            receiver: model.receiver.family().map(|family| family.name),
            firmware: model.receiver.firmware.clone(),
            baud: model.link.line.filter(|_| epoch.is_some()).map(|line| line.baud),
            fix: epoch.map(|epoch| epoch.fix.word()),
            quality: quality.map(Quality::word),
            correction_age: told.correction_age,
            correction_age_min: range.map(|range| range.least),
            correction_age_max: range.and_then(|range| range.most),
            used,
            tracked: sky.map(|sky| sky.tracked()),
            in_view: sky.map(|sky| sky.satellites().len()),
            cn0: sky.and_then(|sky| sky.level()).map(rounded),
            hdop: told.hdop,
            pdop: told.pdop,
            update_rate: epoch.and(model.traffic.cycle()).map(|cycle| rounded(1.0 / cycle.as_secs_f64())),
            line_load: epoch.and(model.load()).map(rounded),
            frames: model.tally.total.good,
            bad_frames: model.tally.total.bad,
            grade: epoch.map(|epoch| Grade::of(&Epoch { solution: Solution { quality, ..epoch.solution }, ..*epoch })),
            dimensions: epoch.map(|epoch| [0, 2, 3][epoch.fix as usize]),
        }
    }

    /// For a source that could not be opened.
    pub fn unknown(source: String, why: String) -> Self {
        Self { summary: why, ..Self::of(source, &Model::default(), Diagnosis::default(), Duration::ZERO) }
    }

    /// The name in a plugin's data, the name for Prometheus, the help and the value.
    fn metrics(&self) -> impl Iterator<Item = (&'static str, &'static str, &'static str, f64)> {
        let count = |count: Option<usize>| count.map(|count| count as f64);
        [
            ("fix", "fix_dimensions", "0 without a fix, else 2 or 3", self.dimensions.map(f64::from)),
            ("used", "satellites_used", "Satellites in the fix", self.used.map(f64::from)),
            ("tracked", "satellites_tracked", "Satellites heard", count(self.tracked)),
            ("in_view", "satellites_in_view", "Satellites listed", count(self.in_view)),
            ("cn0", "cn0_dbhz", "Mean C/N0 of the four strongest satellites", self.cn0),
            ("hdop", "hdop", "Horizontal dilution of precision", self.hdop),
            ("pdop", "pdop", "Position dilution of precision", self.pdop),
            ("update_rate", "update_rate_hertz", "Fixes a second", self.update_rate),
            ("line_load", "line_load_ratio", "Share of the serial line in use", self.line_load),
            ("frames", "frames", "Sound frames since listening began", Some(self.frames as f64)),
            (
                "bad_frames",
                "bad_frames",
                "Frames with a bad checksum since listening began",
                Some(self.bad_frames as f64),
            ),
            ("quality", "fix_grade", GRADES, self.grade.map(|grade| f64::from(grade as u8))),
            ("correction_age", "correction_age_seconds", "Age of the corrections in use", self.correction_age),
            (
                "correction_age_min",
                "correction_age_min_seconds",
                "Least age of the corrections, where the receiver tells only a range",
                self.correction_age_min.map(f64::from),
            ),
            (
                "correction_age_max",
                "correction_age_max_seconds",
                "Greatest age of the corrections, where the receiver tells only a range",
                self.correction_age_max.map(f64::from),
            ),
        ]
        .into_iter()
        .filter_map(|(short, long, help, value)| Some((short, long, help, value?)))
    }

    pub fn text(&self) -> String {
        let word = ["OK", "WARNING", "CRITICAL", "UNKNOWN"][self.status as usize];
        let data: Vec<String> = self.metrics().map(|(name, _, _, value)| format!("{name}={value}")).collect();
        let first = format!("{word}: {} | {}\n", printable(&self.summary).replace('|', "/"), data.join(" "));
        let others = self.findings.iter().skip(1).map(|item| format!("{}; {}", item.problem, item.advice));
        others
            .chain(self.notes.iter().map(|note| format!("Note: {note}")))
            .fold(first, |text, line| text + &line + "\n")
    }

    pub fn json(&self) -> String {
        json::line(self)
    }

    pub fn prometheus(&self) -> String {
        let mut page = Page::of(&self.source);
        page.single(Kind::Gauge, "status", "0 good, 1 warning, 2 critical, 3 unknown", f64::from(self.status as u8));
        let (family, firmware) =
            (self.receiver.unwrap_or_default(), label(self.firmware.as_deref().unwrap_or_default()));
        page.begin(Kind::Gauge, "receiver_info", "What the receiver is");
        page.sample("receiver_info", &format!(",family=\"{family}\",firmware=\"{firmware}\""), 1.0);
        if let Some(quality) = self.quality {
            page.begin(Kind::Gauge, "fix_quality_info", "The quality of the fix");
            page.sample("fix_quality_info", &format!(",quality=\"{quality}\""), 1.0);
        }
        page.begin(Kind::Gauge, "finding", "A fault that was found: 1 warning, 2 critical");
        for item in &self.findings {
            page.sample("finding", &format!(",code=\"{}\"", item.code), f64::from(item.severity as u8));
        }
        self.metrics().for_each(|(_, name, help, value)| page.single(Kind::Gauge, name, help, value));
        page.text
    }
}
