//! What a base station can be asked to be, and to send.

use std::fmt;
use std::time::Duration;

use super::Reply;
use crate::gnss::{Position, geodesy};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Place {
    pub position: Position,
    /// Above the ellipsoid, in metres.
    pub height: f64,
}

impl Place {
    pub fn ecef(self) -> [f64; 3] {
        geodesy::to_ecef(self.position, self.height)
    }

    /// In metres, from an earth-centred point.
    pub fn distance(self, point: [f64; 3]) -> f64 {
        self.ecef().iter().zip(point).map(|(own, other)| (own - other) * (own - other)).sum::<f64>().sqrt()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Base {
    Off,
    /// It ends once it has lasted for `time`, and has reached the `accuracy` in metres.
    Survey {
        time: Duration,
        accuracy: Option<f64>,
    },
    Fixed(Place),
}

impl Base {
    /// What a read-back of the settings in force comes to. A wrong position reads back as well as a right one.
    pub fn read_back(self, is_as_asked: bool) -> Reply {
        match (self, is_as_asked) {
            (Self::Fixed(_), true) => Reply::Unclear("it has taken the position".into()),
            _ => Reply::read_back(is_as_asked, &self.to_string()),
        }
    }
}

/// As it is typed after `base`.
impl fmt::Display for Base {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Off => out.write_str("off"),
            Self::Survey { time, accuracy: None } => write!(out, "survey time={}", time.as_secs()),
            Self::Survey { time, accuracy: Some(metres) } => {
                write!(out, "survey time={} accuracy={metres}", time.as_secs())
            }
            Self::Fixed(Place { position, height }) => write!(out, "fixed {} {} {height}", position.lat, position.lon),
        }
    }
}

/// How much RTCM3's multiple signal messages hold. It is the last digit of their numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Msm {
    Four = 4,
    Seven = 7,
}

impl Msm {
    /// The kinds of these messages, one for each system. GPS's is the first.
    pub fn kinds(self) -> impl Iterator<Item = String> {
        (107..=113).map(move |system| format!("RTCM{system}{}", self as u8))
    }

    /// What one epoch of them takes with two signals a satellite, together with a 1005 and a 1230.
    pub fn bytes(self, systems: usize, satellites: usize) -> usize {
        40 + 28 * systems + satellites * if self == Self::Four { 15 } else { 25 }
    }
}
