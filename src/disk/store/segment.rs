//! The names of a store's files. Nothing else in its folder is ever read, counted or deleted.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use crate::words::Arrange;

const PREFIX: &str = "satwatch-";

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Bytes,
    Journal,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Segment {
    pub number: u64,
    /// The sizes of its two files.
    pub bytes: u64,
    pub journal: u64,
}

impl Kind {
    fn name(self, number: u64) -> String {
        format!("{PREFIX}{number:08}.{}", if self == Self::Bytes { "raw" } else { "jsonl" })
    }

    pub fn path(self, folder: &Path, number: u64) -> PathBuf {
        folder.join(self.name(number))
    }
}

impl Segment {
    pub fn size(&self) -> u64 {
        self.bytes + self.journal
    }
}

fn recognise(entry: &fs::DirEntry) -> Option<Segment> {
    let name = entry.file_name().into_string().ok()?;
    let number = name.strip_prefix(PREFIX)?.split_once('.')?.0.parse().ok().filter(|number| *number < 1 << 60)?;
    let size = entry.metadata().ok().filter(fs::Metadata::is_file)?.len();
    let size_as = |kind: Kind| (kind.name(number) == name).then_some(size);
    let (bytes, journal) = (size_as(Kind::Bytes), size_as(Kind::Journal));
    bytes.or(journal).map(|_| Segment { number, bytes: bytes.unwrap_or(0), journal: journal.unwrap_or(0) })
}

/// The oldest first. Either file of a segment may be missing.
pub fn list(folder: &Path) -> io::Result<Vec<Segment>> {
    let mut segments: Vec<Segment> = fs::read_dir(folder)?.flatten().filter_map(|entry| recognise(&entry)).collect();
    segments.arrange_by_key(|segment| segment.number);
    segments.dedup_by(|other, kept| {
        let is_same = other.number == kept.number;
        if is_same {
            kept.bytes += other.bytes;
            kept.journal += other.journal;
        }
        is_same
    });
    Ok(segments)
}
