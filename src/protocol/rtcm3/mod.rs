//! RTCM 3: a base's observations, its position and equipment, and the orbits that it passes on.

mod bits;
mod layouts;
mod names;
mod observations;
mod orbits;
#[cfg(test)]
pub mod samples;
mod signals;
#[cfg(test)]
mod tests;

use chrono::NaiveDate;
pub use names::meaning;
pub use observations::{Observations, Time};
pub use orbits::Ephemeris;

use super::report::Stamp;
use super::schema::{Fields, Value};
use crate::frame::Frame;
use crate::gnss::time::{self, TimeOfDay};
use crate::gnss::{SatId, Signal, geodesy};
use crate::words;

/// What a frame tells of its base.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct News {
    pub station: Option<u16>,
    /// Earth-centred, in metres.
    pub position: Option<[f64; 3]>,
    pub signals: Vec<(SatId, Signal)>,
}

/// What a frame adds to a base's records.
#[derive(Clone, Debug)]
pub enum Content {
    Observations(Observations),
    /// Earth-centred, in metres. A base that does not know yet sends 0, 0, 0.
    Position([f64; 3]),
    Ephemeris(Ephemeris),
    Date(Stamp),
}

/// Whether it holds a base's measurements.
pub fn is_observation(number: u16) -> bool {
    matches!(number, 1001..=1004 | 1009..=1012) || (1070..1140).contains(&number) && (1..=7).contains(&(number % 10))
}

pub fn content(frame: &Frame) -> Option<Content> {
    match frame.number()? {
        number if is_observation(number) => Observations::read(frame).map(Content::Observations),
        1005 | 1006 => position(&layouts::read(frame)?).map(Content::Position),
        1013 => date(&layouts::read(frame)?).map(Content::Date),
        1019 | 1020 | 1042 | 1045 | 1046 => Ephemeris::read(frame).map(Content::Ephemeris),
        _ => None,
    }
}

fn position(fields: &Fields) -> Option<[f64; 3]> {
    Some([fields.number("x")?, fields.number("y")?, fields.number("z")?])
}

fn date(fields: &Fields) -> Option<Stamp> {
    const JULIAN_START: NaiveDate = NaiveDate::from_ymd_opt(1858, 11, 17).expect("a real date");
    // A day before the year 2000 is that of a clock that is not set.
    let date = time::shift(JULIAN_START, fields.int("modified_julian_day").filter(|day| *day >= 51_544)?);
    let second = fields.int("second_of_day").filter(|second| *second < 86_400)?;
    Some(Stamp { date, utc: Some(TimeOfDay::wrapping(second * 1000)), ..Stamp::default() })
}

pub fn news(frame: &Frame) -> News {
    let has_station = frame.number().is_some_and(|number| is_observation(number) || (1005..=1008).contains(&number));
    let station = frame.payload().get(1..3).filter(|_| has_station);
    let station = station.map(|bytes| u16::from_be_bytes([bytes[0] & 15, bytes[1]]));
    let mut news = News { station, ..News::default() };
    match station.and_then(|_| content(frame)) {
        Some(Content::Position(at)) => news.position = geodesy::from_ecef(at).map(|_| at),
        Some(Content::Observations(all)) => news.signals = all.cells.iter().map(|it| (it.id, it.signal())).collect(),
        _ => {}
    }
    news
}

/// Nothing for a message whose layout is not known, or that is too short for it.
pub fn fields(frame: &Frame) -> Option<Fields> {
    if is_observation(frame.number()?) {
        return Observations::read(frame).map(|observations| observations.fields());
    }
    let fields = layouts::read(frame)?;
    let Some(place) = position(&fields).filter(|_| matches!(frame.number(), Some(1005 | 1006))) else {
        return Some(fields);
    };
    let place = geodesy::from_ecef(place);
    let rounded = |value: Option<f64>, per: f64| Value::or_null(value, |it| Value::Float((it * per).round() / per));
    Some(
        fields
            .with("lat", rounded(place.map(|(at, _)| at.lat), 1e9), "°")
            .with("lon", rounded(place.map(|(at, _)| at.lon), 1e9), "°")
            .with("alt_hae", rounded(place.map(|(_, height)| height), 1e4), "m"),
    )
}

/// What follows the message's meaning on its line in the log.
pub fn gist(frame: &Frame) -> Option<String> {
    let number = frame.number()?;
    if is_observation(number) {
        let Observations { satellites, cells, station, .. } = Observations::read(frame)?;
        let [satellites, signals] = [(satellites.len(), "satellite"), (cells.len(), "signal")]
            .map(|(count, noun)| words::count(count as u64, noun));
        return Some(format!("{satellites}, {signals}, station {station}"));
    }
    let telling: &[&str] = match number {
        1005 | 1006 => &["station", "lat", "lon", "alt_hae"],
        1007 | 1008 | 1033 => &["antenna", "receiver", "firmware"],
        1013 | 1230 => &["station", "leap_seconds"],
        _ => &["satellite", "week", "toe", "tb"],
    };
    let mut fields = fields(frame)?;
    fields.0.retain(|entry| telling.contains(&entry.name));
    Some(fields.to_string()).filter(|told| !told.is_empty())
}
