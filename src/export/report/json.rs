//! The report as one JSON object.

use std::time::Duration;

use serde::Serialize;

use super::Report;
use crate::export::text::Text;
use crate::gnss::time::TimeOfDay;
use crate::model::past::When;
use crate::model::past::survey::Whereabouts;

#[derive(Serialize)]
struct Document<'a> {
    start: Option<String>,
    end: Option<String>,
    seconds: Number,
    epochs: u64,
    availability: f64,
    outages: Vec<Outage>,
    outage_count: u64,
    unwatched: Vec<Unwatched>,
    restarts: u64,
    events: Vec<Event<'a>>,
    #[serde(serialize_with = "as_object")]
    quality: Vec<(&'static str, f64)>,
    signals: Vec<Signals>,
    position: Option<Position>,
    blocked: Vec<Blocked>,
}

#[derive(Serialize)]
struct Outage {
    start: Option<String>,
    seconds: Number,
    cause: Option<&'static str>,
    time_of_day: Option<String>,
    elapsed: Number,
    ongoing: bool,
}

#[derive(Serialize)]
struct Unwatched {
    start: Option<String>,
    seconds: Number,
}

#[derive(Serialize)]
struct Event<'a> {
    time: Option<String>,
    elapsed: Number,
    kind: &'static str,
    text: &'a str,
}

#[derive(Serialize)]
struct Signals {
    system: &'static str,
    tracked: f64,
    used: f64,
    mean_cn0: f64,
    strongest_cn0: f64,
}

#[derive(Serialize)]
struct Position {
    lat: f64,
    lon: f64,
    alt_msl: Option<f64>,
    alt_hae: Option<f64>,
    cep50: f64,
    r95: f64,
}

#[derive(Serialize)]
struct Blocked {
    from_azimuth: u16,
    to_azimuth: u16,
    up_to_elevation: u16,
}

/// Whole seconds are written without a point.
#[derive(Serialize)]
#[serde(untagged)]
enum Number {
    Whole(u64),
    Fraction(f64),
}

fn seconds(time: Duration) -> Number {
    if time.subsec_millis() == 0 {
        Number::Whole(time.as_secs())
    } else {
        Number::Fraction(time.as_millis() as f64 / 1e3)
    }
}

fn rounded(value: f64, decimals: u32) -> f64 {
    let unit = 10u64.pow(decimals) as f64;
    (value * unit).round() / unit
}

fn as_object<S: serde::Serializer>(pairs: &[(&str, f64)], to: S) -> Result<S::Ok, S::Error> {
    to.collect_map(pairs.iter().copied())
}

impl Report<'_> {
    fn utc(&self, at: Duration) -> Option<String> {
        let when @ When::Utc(utc) = self.past.when(at) else { return None };
        let mut text = Vec::new();
        text.timestamp(utc.date(), TimeOfDay::wrapping(when.millis()));
        String::from_utf8(text).ok()
    }

    fn time_of_day(&self, at: Duration) -> Option<String> {
        let when = Some(self.past.when(at)).filter(|when| !matches!(when, When::SinceStart(_)))?;
        Some(TimeOfDay::wrapping(when.millis()).to_string())
    }

    fn position(&self) -> Option<Position> {
        let Whereabouts::At(site) = self.whereabouts else { return None };
        Some(Position {
            lat: rounded(site.position.lat, 9),
            lon: rounded(site.position.lon, 9),
            alt_msl: site.alt_msl.map(|height| rounded(height, 3)),
            alt_hae: site.alt_hae.map(|height| rounded(height, 3)),
            cep50: rounded(site.cep50, 3),
            r95: rounded(site.r95, 3),
        })
    }

    pub fn json(&self) -> String {
        let past = self.past;
        let outages = past.incidents.all().iter().map(|incident| Outage {
            start: self.utc(incident.start),
            seconds: seconds(incident.length),
            cause: incident.cause.map(|cause| cause.code()),
            time_of_day: self.time_of_day(incident.start),
            elapsed: seconds(incident.start),
            ongoing: past.incidents.present() == Some(incident),
        });
        let unwatched =
            past.breaks.iter().map(|it| Unwatched { start: self.utc(it.start), seconds: seconds(it.length) });
        let events = past.events.all().iter().map(|event| Event {
            time: self.utc(event.at),
            elapsed: seconds(event.at),
            kind: event.kind.code(),
            text: &event.text,
        });
        let signals = self.survey.reception().map(|it| Signals {
            system: it.system.name(),
            tracked: rounded(it.tracked, 1),
            used: rounded(it.used, 1),
            mean_cn0: rounded(it.mean_cn0, 1),
            strongest_cn0: rounded(it.strongest_cn0, 1),
        });
        let blocked = self.blocked().into_iter().map(|sector| Blocked {
            from_azimuth: sector.from_azimuth,
            to_azimuth: sector.to_azimuth,
            up_to_elevation: sector.up_to_elevation,
        });
        let document = Document {
            start: self.utc(Duration::ZERO),
            end: self.utc(past.now()),
            seconds: seconds(past.now()),
            epochs: past.epochs,
            availability: rounded(self.availability(), 7),
            outages: outages.collect(),
            outage_count: past.incidents.count,
            unwatched: unwatched.collect(),
            restarts: past.restarts,
            events: events.collect(),
            quality: self.qualities().map(|(quality, share)| (quality.word(), rounded(share, 7))).collect(),
            signals: signals.collect(),
            position: self.position(),
            blocked: blocked.collect(),
        };
        serde_json::to_string(&document).unwrap_or_default() + "\n"
    }
}
