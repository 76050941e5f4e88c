//! A reel's bytes, on their way through the transcoder to the framer.

use super::{Piece, Reel, ReelError};
use crate::frame::{Framer, Transcoder};

#[derive(Clone)]
pub struct Feed {
    pub reel: Reel,
    pub framer: Framer,
    /// What goes into the framer is kept here too while it is not `None`.
    pub tap: Option<Vec<u8>>,
    transcoder: Transcoder,
    /// How many bytes have gone into the framer, and into those before it.
    pushed: u64,
    earlier: u64,
}

impl Feed {
    pub fn new(reel: Reel) -> Self {
        Self { reel, framer: Framer::default(), tap: None, transcoder: Transcoder::default(), pushed: 0, earlier: 0 }
    }

    /// Reads once, and leaves in `raw` what came, unpacked but not transcoded. Take every frame before the next call.
    pub fn fill(&mut self, raw: &mut Vec<u8>) -> Result<Piece, ReelError> {
        raw.clear();
        let piece = self.reel.read(raw);
        if piece.is_err() && !self.reel.is_store() {
            self.break_off();
        }
        let piece = piece?;
        match piece {
            Piece::NewFile => self.transcoder = Transcoder::default(),
            Piece::Bytes if raw.is_empty() => {}
            Piece::Bytes if self.transcoder.is_transparent() || self.reel.is_store() => self.push(raw),
            Piece::Bytes => {
                let mut plain = Vec::new();
                self.transcoder.convert(raw, &mut plain);
                self.push(&plain);
            }
            Piece::Note(_) | Piece::Hole | Piece::End => {}
        }
        Ok(piece)
    }

    fn push(&mut self, bytes: &[u8]) {
        self.framer.push(bytes);
        self.tap.iter_mut().for_each(|tap| tap.extend_from_slice(bytes));
        self.pushed += bytes.len() as u64;
    }

    /// What follows does not go on from here. Half a frame is dropped: without its checksum, it could mislead.
    pub fn break_off(&mut self) {
        self.framer = Framer::default();
        self.earlier = self.pushed;
    }

    /// How many bytes have been read, and how many of them have been taken as frames.
    pub fn pushed(&self) -> u64 {
        self.pushed
    }

    pub fn taken(&self) -> u64 {
        self.earlier + self.framer.offset()
    }
}
