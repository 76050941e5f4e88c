//! A journal's lines: a header with the format's version, then records, each tied to an offset in the segment's bytes.

use std::io::{self, ErrorKind};
use std::os::unix::fs::FileExt;
use std::path::Path;

use chrono::NaiveDateTime;
use serde::{Deserialize, Serialize};

use super::StoreError;
use crate::disk::reel::open_at_once;
use crate::model::past::Timed;

pub const VERSION: u64 = 1;
/// No longer line is written, and none is read.
pub const LONGEST_LINE: usize = 4096;

/// Any line. Fields that a later satwatch adds are passed over, and so is a line that cannot be read.
#[derive(Debug, Default, Deserialize, Serialize)]
pub struct Line {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub version: Option<u64>,
    /// So many of the segment's bytes came before it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub offset: Option<u64>,
    /// Only for people.
    #[serde(skip_serializing_if = "Option::is_none", skip_deserializing)]
    pub utc: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub note: Option<Timed>,
    /// Why bytes are missing here.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hole: Option<String>,
}

impl Line {
    pub fn header() -> Self {
        Self { version: Some(VERSION), ..Self::default() }
    }

    pub fn note(note: &Timed, utc: Option<NaiveDateTime>) -> Self {
        let utc = utc.map(|utc| format!("{utc:?}Z"));
        Self { utc, note: Some(note.clone()), ..Self::default() }
    }

    pub fn hole(cause: String) -> Self {
        Self { hole: Some(cause), ..Self::default() }
    }

    pub fn text(&self) -> Vec<u8> {
        let mut text = serde_json::to_vec(self).unwrap_or_default();
        text.push(b'\n');
        text
    }

    pub fn parse(text: &[u8]) -> Self {
        // A later format may give the other fields other types, and must still be known for what it is.
        let version = || serde_json::from_slice::<serde_json::Value>(text).ok()?.get("version")?.as_u64();
        serde_json::from_slice(text).unwrap_or_else(|_| Self { version: version(), ..Self::default() })
    }
}

/// Nothing if the file is not there.
pub fn read_at(path: &Path, offset: u64, chunk: &mut [u8]) -> Result<Option<usize>, StoreError> {
    let read: io::Result<usize> = open_at_once(path).and_then(|file| file.read_at(chunk, offset));
    match read {
        Ok(count) => Ok(Some(count)),
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        Err(error) => Err(StoreError::Unreadable { path: path.into(), error }),
    }
}

/// The line that begins at `offset`, and its length. Nothing while it is not whole: it may be being written.
pub fn line_at(path: &Path, offset: u64) -> Result<Option<(Line, u64)>, StoreError> {
    let mut chunk = [0; LONGEST_LINE];
    let count = read_at(path, offset, &mut chunk)?.unwrap_or(0);
    let (line, length) = match memchr::memchr(b'\n', &chunk[..count]) {
        Some(end) => (Line::parse(&chunk[..end]), end + 1),
        None if count == LONGEST_LINE => (Line::default(), count),
        None => return Ok(None),
    };
    match line.version {
        Some(version) if version > VERSION => Err(StoreError::Newer { path: path.into(), version }),
        _ => Ok(Some((line, length as u64))),
    }
}
