//! What a frame tells about the receiver itself, apart from its fix and its sky.

use super::Family;

#[derive(Clone, Debug, PartialEq)]
pub enum Fact {
    Sign(&'static Family, Strength),
    /// The receiver says that it has just started.
    Boot,
    Model(String),
    Firmware(String),
    Antenna(Antenna),
    Jammed(Monitor, Jamming),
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
pub enum Jamming {
    #[default]
    Unknown,
    Clear,
    /// Interference shows, and the fix holds.
    Warning,
    Critical,
}

impl Jamming {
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
