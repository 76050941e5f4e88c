//! The values that flags take.

use std::time::Duration;

use chrono::NaiveDateTime;

use crate::frame::line::Line;
use crate::gnss::Position;
use crate::session::timeline::SPEEDS as REPLAY_SPEEDS;

const LONGEST_CHECK: f64 = 86_400.0;

/// Each says what to give instead; clap names the flag and the value.
#[derive(Debug, thiserror::Error)]
pub enum BadValue {
    #[error("use {} to {}, such as 9600", Line::BAUD_RANGE.start(), Line::BAUD_RANGE.end())]
    Baud,
    #[error("use 1000 bytes or more, as in 500k, 10M or 1G")]
    Size,
    #[error("use {} to {}", REPLAY_SPEEDS.start(), REPLAY_SPEEDS.end())]
    ReplaySpeed,
    #[error("give a number of seconds above 0, up to {LONGEST_CHECK}")]
    Seconds,
    #[error("use 0.02 to 50, such as 5")]
    Rate,
    #[error("use a latitude to 90, a longitude to 180 and a height to 18000, as in 47.2852,-8.5653,500")]
    Place,
    #[error("use a time after 1980-01-06, as in 2026-06-15T10:00:00")]
    Start,
}

#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub position: Position,
    /// Above sea level.
    pub height: f64,
}

pub fn baud(text: &str) -> Result<u32, BadValue> {
    text.parse().ok().filter(|baud| Line::BAUD_RANGE.contains(baud)).ok_or(BadValue::Baud)
}

pub fn size(text: &str) -> Result<u64, BadValue> {
    let text = text.to_ascii_uppercase();
    let digits = text.trim_end_matches(['K', 'M', 'G', 'B']);
    let unit = ["", "K", "M", "G"].iter().position(|unit| text[digits.len()..].trim_end_matches('B') == *unit);
    let bytes = unit.and_then(|power| digits.parse::<u64>().ok()?.checked_mul(1000u64.pow(power as u32)));
    bytes.filter(|bytes| *bytes >= 1000).ok_or(BadValue::Size)
}

pub fn replay_speed(text: &str) -> Result<f64, BadValue> {
    let speed = text.trim_end_matches(['x', 'X']).parse().ok();
    speed.filter(|speed| REPLAY_SPEEDS.contains(speed)).ok_or(BadValue::ReplaySpeed)
}

pub fn seconds(text: &str) -> Result<Duration, BadValue> {
    let seconds = text.strip_suffix('s').unwrap_or(text).parse().ok();
    let seconds = seconds.filter(|seconds| *seconds > 0.0 && *seconds <= LONGEST_CHECK);
    seconds.map(Duration::from_secs_f64).ok_or(BadValue::Seconds)
}

/// The time between fixes, from their rate.
pub fn period(hertz: &str) -> Result<Duration, BadValue> {
    let hertz = hertz.parse::<f64>().ok().filter(|hertz| (0.02..=50.0).contains(hertz));
    hertz.map(|hertz| Duration::from_millis((1000.0 / hertz).round() as u64)).ok_or(BadValue::Rate)
}

pub fn place(text: &str) -> Result<Place, BadValue> {
    let numbers: Option<Vec<f64>> = text.split(',').map(|number| number.trim().parse().ok()).collect();
    let (position, height) = match numbers.as_deref() {
        Some(&[lat, lon]) => (Position::new(lat, lon), 0.0),
        Some(&[lat, lon, height]) if (-1000.0..=18_000.0).contains(&height) => (Position::new(lat, lon), height),
        _ => return Err(BadValue::Place),
    };
    position.map(|position| Place { position, height }).ok_or(BadValue::Place)
}

pub fn start(text: &str) -> Result<NaiveDateTime, BadValue> {
    let start = text.trim_end_matches('Z').parse().ok();
    start.filter(|start| crate::gnss::time::to_gps(*start).is_some()).ok_or(BadValue::Start)
}
