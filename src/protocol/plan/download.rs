//! What a job fetches from the receiver, for the layer above to save.

use chrono::NaiveDate;

use crate::gnss::Solution;
use crate::gnss::time::TimeOfDay;

pub enum Download {
    /// A file's whole content, and what it is, as in `the almanac of 32 satellites`.
    Bytes { content: Vec<u8>, what: String },
    /// A data logger's records, in the order of time.
    Track { records: Vec<Record>, format: TrackFormat, completeness: Completeness },
}

pub struct Record {
    pub date: Option<NaiveDate>,
    pub time: Option<TimeOfDay>,
    pub solution: Solution,
}

#[derive(Clone, Copy)]
pub enum TrackFormat {
    Gpx,
    Csv,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Completeness {
    Whole,
    /// One pass came without damage, and the receiver would not give a second.
    Unchecked,
    Gaps,
}
