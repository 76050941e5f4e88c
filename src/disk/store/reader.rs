//! Reads a store while it is being written and thinned out. It holds no file open, so what is deleted frees its space.

use std::path::{Path, PathBuf};

use super::StoreError;
use super::journal::{self, Line};
use super::segment::{self, Kind, Segment};
use crate::disk::reel::{CHUNK, Piece};
use crate::words::printable;

#[derive(Clone)]
pub struct Reader {
    folder: PathBuf,
    /// How far each file of the segment has been read; nothing while the store has no segment.
    place: Option<Segment>,
    /// A later segment has been seen, so this one grows no more.
    is_sealed: bool,
    /// The bytes in the segments before this one, and in all, when the folder was last listed.
    before: u64,
    size: u64,
}

impl Reader {
    pub fn open(folder: &Path) -> Result<Self, StoreError> {
        let mut reader = Self { folder: folder.into(), place: None, is_sealed: false, before: 0, size: 0 };
        for segment in reader.list()? {
            journal::line_at(&Kind::Journal.path(folder, segment.number), 0)?;
        }
        Ok(reader)
    }

    /// At the last segment from which so many bytes follow, unless that is the first.
    pub fn near_end(mut self, bytes: u64) -> Result<Option<Self>, StoreError> {
        let segments = self.list()?;
        self.before = self.size;
        for (index, segment) in segments.iter().enumerate().skip(1).rev() {
            self.before -= segment.bytes;
            if self.size - self.before >= bytes {
                self.place = Some(Segment { number: segment.number, ..Segment::default() });
                self.is_sealed = index + 1 < segments.len();
                return Ok(Some(self));
            }
        }
        Ok(None)
    }

    /// Begins at the segment that has so many after it. Nothing if there is none.
    pub fn back(&self, later: usize) -> Option<Self> {
        let mut reader = self.clone();
        let segments = reader.list().ok()?;
        let first = segments.len().checked_sub(later + 1)?;
        reader.before = segments[..first].iter().map(|segment| segment.bytes).sum();
        reader.is_sealed = later > 0;
        reader.place = Some(Segment { number: segments[first].number, ..Segment::default() });
        Some(reader)
    }

    pub fn name(&self) -> String {
        format!("the store in {}", printable(&self.folder.to_string_lossy()))
    }

    pub fn passed(&self) -> u64 {
        self.before + self.place.map_or(0, |place| place.bytes)
    }

    pub fn size(&self) -> u64 {
        self.size.max(self.passed())
    }

    fn list(&mut self) -> Result<Vec<Segment>, StoreError> {
        let listed = segment::list(&self.folder);
        let segments = listed.map_err(|error| StoreError::Unreadable { path: self.folder.clone(), error })?;
        self.size = segments.iter().map(|segment| segment.bytes).sum();
        Ok(segments)
    }

    pub fn read(&mut self, out: &mut Vec<u8>) -> Result<Piece, StoreError> {
        let Some(mut place) = self.place else { return self.go_on(false) };
        // The bytes are read first: any record that belongs among them was written before them.
        let mut chunk = [0; CHUNK];
        let count = journal::read_at(&Kind::Bytes.path(&self.folder, place.number), place.bytes, &mut chunk)?;
        let Some(count) = count else { return self.go_on(true) };
        let next = journal::line_at(&Kind::Journal.path(&self.folder, place.number), place.journal)?;
        let ahead = next.as_ref().map(|(line, _)| line.offset.unwrap_or(0).saturating_sub(place.bytes));
        let piece = match next {
            // After a power cut, a record may lie beyond the last byte that reached the disk.
            Some((line, length)) if ahead == Some(0) || count == 0 && self.is_sealed => {
                place.journal += length;
                match line {
                    Line { hole: Some(_), .. } => Piece::Hole,
                    Line { note: Some(note), .. } => Piece::Note(note),
                    _ => Piece::Bytes,
                }
            }
            _ if count == 0 => return self.go_on(false),
            _ => {
                let count = ahead.unwrap_or(u64::MAX).min(count as u64);
                out.extend_from_slice(&chunk[..count as usize]);
                place.bytes += count;
                Piece::Bytes
            }
        };
        self.place = Some(place);
        Ok(piece)
    }

    /// The segment has nothing more for now, or `is_gone`.
    fn go_on(&mut self, is_gone: bool) -> Result<Piece, StoreError> {
        let (segments, current) = (self.list()?, self.place.map(|place| place.number));
        let Some(next) = segments.iter().position(|segment| Some(segment.number) > current) else {
            return Ok(Piece::End);
        };
        // It may have grown between the last read and the listing, so it is read once more.
        if current.is_some() && !self.is_sealed {
            self.is_sealed = true;
            return Ok(Piece::Bytes);
        }
        let number = segments[next].number;
        self.before = segments[..next].iter().map(|segment| segment.bytes).sum();
        self.is_sealed = next + 1 < segments.len();
        self.place = Some(Segment { number, ..Segment::default() });
        Ok(if is_gone || current.is_some_and(|current| current + 1 != number) { Piece::Hole } else { Piece::Bytes })
    }
}
