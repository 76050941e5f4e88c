//! What a frame tells about the receiver itself, apart from its fix and its sky.

use std::time::Duration;

use super::Family;

#[derive(Clone, Debug, PartialEq)]
pub enum Fact {
    Sign(&'static Family, Strength),
    /// The receiver says that it has just started.
    Boot,
    Model(String),
    Firmware(String),
    Antenna(Antenna),
    Jammed(Monitor, Alarm),
    Spoofed(Monitor, Alarm),
    FrontEnd(FrontEnd),
    Spectra(Vec<Spectrum>),
    /// Its own estimate, in nanoseconds.
    TimeError(u32),
    Survey(Survey),
    /// Nothing while it has none.
    Baseline(Option<Baseline>),
    Correction(Correction),
    /// The name of the datum, or nothing for WGS 84.
    Datum(Option<String>),
    LeapSeconds(i64),
    /// Minutes that the receiver adds to UTC in its position sentences.
    LocalOffset(i64),
    Awake(bool),
    /// The receiver has more to say than its line can carry.
    Overflow,
    /// Something that the user should find among the events.
    Notice(String),
    /// A protocol that satwatch knows by sight but does not decode.
    Foreign(&'static str),
    /// Measurements for another program to make a fix from.
    RawMeasurements,
}

/// A receiver may watch for interference in several places, and report on each by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Monitor {
    Main,
    L5,
    /// u-blox's SEC-SIG. Firmware that has it leaves the state in MON-RF unknown.
    Security,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
pub enum Alarm {
    #[default]
    Unknown,
    Clear,
    /// Jamming shows, and the fix holds; or there is one sign of spoofing.
    Warning,
    Critical,
}

impl Alarm {
    /// By the words of the message tables.
    pub fn named(state: &str) -> Self {
        match state {
            "ok" => Self::Clear,
            "warning" => Self::Warning,
            "critical" => Self::Critical,
            _ => Self::Unknown,
        }
    }
}

/// How far a sign of a family outranks the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
pub enum Strength {
    /// The maker, but not the generation.
    Maker,
    Generation,
    /// Outranks a reply in a protocol that another maker imitates.
    Habit,
    Certain,
    /// The user said so.
    Declared,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Antenna {
    Ok,
    Open,
    Short,
}

impl Antenna {
    pub fn named(state: &str) -> Option<Self> {
        [("ok", Self::Ok), ("open", Self::Open), ("short", Self::Short)]
            .into_iter()
            .find_map(|(word, antenna)| word.eq_ignore_ascii_case(state).then_some(antenna))
    }
}

/// Of the first band. Each is on the maker's own scale.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FrontEnd {
    /// Of the automatic control, in per cent of its range.
    pub gain: Option<u8>,
    pub noise: Option<u16>,
    /// From 0 to 255, and the worst of all bands.
    pub jamming_level: Option<u8>,
}

/// Of one band, in hertz. The levels' step is not published for certain.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Spectrum {
    pub centre: u32,
    pub span: u32,
    pub gain_db: u8,
    pub levels: Vec<u8>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SurveyState {
    Off,
    Running,
    Done,
}

/// A base or a timing receiver finds its own position by averaging.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Survey {
    pub state: SurveyState,
    pub elapsed: Duration,
    /// The least time, where the receiver tells it.
    pub wanted: Option<Duration>,
    /// In metres.
    pub accuracy: Option<f64>,
}

/// From the base to the rover, in metres and degrees.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Baseline {
    pub station: u16,
    pub north_east_down: [f64; 3],
    pub heading: Option<f64>,
    pub error: f64,
}

/// What the receiver has made of a correction that it was given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Correction {
    pub number: u16,
    pub station: Option<u16>,
    pub fate: Fate,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    Used,
    Unused,
    Damaged,
    /// It does not say more.
    Received,
}
