//! What a receiver says about one fix.

use std::fmt;

/// Whether there is a fix, and whether it has a height of its own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fix {
    /// No position message of the epoch is marked valid.
    #[default]
    None,
    /// A position whose height is assumed or not reported.
    TwoD,
    /// A position with a height.
    ThreeD,
}

impl Fix {
    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::None => "none",
            Self::TwoD => "2d",
            Self::ThreeD => "3d",
        }
    }
}

/// Ordered so that, where messages of one epoch differ, the more telling one is the greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
pub enum Quality {
    Gnss,
    Dgnss,
    Coarse,
    Pps,
    RtkFloat,
    RtkFixed,
    Estimated,
    FixedPosition,
    Simulated,
}

impl Quality {
    pub const ALL: [Self; 9] = [
        Self::Gnss,
        Self::Dgnss,
        Self::Coarse,
        Self::Pps,
        Self::RtkFloat,
        Self::RtkFixed,
        Self::Estimated,
        Self::FixedPosition,
        Self::Simulated,
    ];

    /// As people read it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Gnss => "GNSS",
            Self::Dgnss => "DGNSS",
            Self::Coarse => "coarse",
            Self::Pps => "PPS",
            Self::RtkFloat => "RTK float",
            Self::RtkFixed => "RTK fixed",
            Self::Estimated => "dead reckoning",
            Self::FixedPosition => "fixed position",
            Self::Simulated => "simulated",
        }
    }

    /// As scripts see it.
    pub fn word(self) -> &'static str {
        match self {
            Self::Gnss => "gnss",
            Self::Dgnss => "dgnss",
            Self::Pps => "pps",
            Self::RtkFloat => "rtk-float",
            Self::RtkFixed => "rtk-fixed",
            Self::Coarse => "coarse",
            Self::Estimated => "estimated",
            Self::FixedPosition => "fixed-position",
            Self::Simulated => "simulated",
        }
    }
}

/// Degrees north and east.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Position {
    pub lat: f64,
    pub lon: f64,
}

impl Position {
    pub fn new(lat: f64, lon: f64) -> Option<Self> {
        (lat.abs() <= 90.0 && lon.abs() <= 180.0).then_some(Self { lat, lon })
    }
}

/// An angle in degrees or a C/N0 in dB-Hz, to a tenth: no receiver reports finer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
pub struct Tenths(pub i16);

impl Tenths {
    fn within(tenths: i32, range: std::ops::RangeInclusive<i32>) -> Option<Self> {
        range.contains(&tenths).then_some(Self(tenths as i16))
    }

    pub fn elevation(tenths: i32) -> Option<Self> {
        Self::within(tenths, -900..=900)
    }

    #[inline]
    pub fn azimuth(tenths: i32) -> Option<Self> {
        match tenths {
            0..3600 => Some(Self(tenths as i16)),
            -1800..0 => Some(Self(tenths as i16 + 3600)),
            3600 => Some(Self(0)),
            _ => None,
        }
    }

    /// Receivers send 0 for a signal that they do not hear.
    pub fn cn0(tenths: i32) -> Option<Self> {
        Self::within(tenths, 1..=990)
    }

    pub fn value(self) -> f64 {
        f64::from(self.0) / 10.0
    }

    pub fn round(self) -> i16 {
        (self.0 + 5).div_euclid(10)
    }
}

impl fmt::Display for Tenths {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.value().fmt(out)
    }
}

/// An age that is told only as lying between two numbers of seconds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AgeRange {
    pub least: u8,
    /// Nothing where the range is open.
    pub most: Option<u8>,
}

impl fmt::Display for AgeRange {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.most {
            Some(most) => write!(out, "{}-{most} s", self.least),
            None => write!(out, "{}+ s", self.least),
        }
    }
}

/// The values of a fix, from one message or merged from many. Metres, metres a second and degrees.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Solution {
    /// Present only where the receiver marks it valid.
    pub position: Option<Position>,
    pub dimension: Option<Fix>,
    pub quality: Option<Quality>,
    pub alt_msl: Option<f64>,
    pub alt_hae: Option<f64>,
    pub speed: Option<f64>,
    pub course: Option<f64>,
    pub pdop: Option<f64>,
    pub hdop: Option<f64>,
    pub vdop: Option<f64>,
    pub h_error: Option<f64>,
    pub v_error: Option<f64>,
    pub used: Option<u16>,
    pub correction_age: Option<f64>,
    /// Counts only where no message tells the age itself.
    pub correction_range: Option<AgeRange>,
}

impl Solution {
    /// These values, with the gaps filled from `other`.
    pub fn or(&self, other: &Self) -> Self {
        let mut filled = *self;
        filled.fill_from(other);
        filled
    }

    pub fn fill_from(&mut self, other: &Self) {
        let Self {
            position,
            dimension,
            quality,
            alt_msl,
            alt_hae,
            speed,
            course,
            pdop,
            hdop,
            vdop,
            h_error,
            v_error,
            used,
            correction_age,
            correction_range,
        } = self;
        *position = position.or(other.position);
        *dimension = dimension.or(other.dimension);
        *quality = (*quality).max(other.quality);
        *alt_msl = alt_msl.or(other.alt_msl);
        *alt_hae = alt_hae.or(other.alt_hae);
        *speed = speed.or(other.speed);
        *course = course.or(other.course);
        *pdop = pdop.or(other.pdop);
        *hdop = hdop.or(other.hdop);
        *vdop = vdop.or(other.vdop);
        *h_error = h_error.or(other.h_error);
        *v_error = v_error.or(other.v_error);
        *used = used.or(other.used);
        *correction_age = correction_age.or(other.correction_age);
        *correction_range = correction_range.or(other.correction_range);
    }
}
