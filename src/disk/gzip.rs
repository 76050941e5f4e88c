//! Unpacks a stream if it is gzip (RFC 1952), and passes any other through. A clone goes on from the same place.

use crc::{CRC_32_ISO_HDLC, Crc, Digest};
use miniz_oxide::inflate::TINFLStatus;
use miniz_oxide::inflate::core::inflate_flags::TINFL_FLAG_HAS_MORE_INPUT;
use miniz_oxide::inflate::core::{DecompressorOxide, TINFL_LZ_DICT_SIZE, decompress};

pub static CRC: Crc<u32> = Crc::<u32>::new(&CRC_32_ISO_HDLC);
/// With the number of the only method there is.
const MAGIC: [u8; 3] = [0x1F, 0x8B, 8];
const HEADER_CRC: u8 = 2;
const EXTRA: u8 = 4;
const NAME: u8 = 8;
const COMMENT: u8 = 16;
/// Room for the largest extra field and a long name.
const LONGEST_HEADER: usize = 80_000;

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum GzipFault {
    #[error("cut short")]
    Truncated,
    #[error("damaged")]
    Damaged,
}

#[derive(Clone)]
struct Member {
    inflater: DecompressorOxide,
    window: Vec<u8>,
    length: u32,
    crc: Digest<'static, u32>,
}

#[derive(Clone, Default)]
enum Stage {
    #[default]
    Undecided,
    Plain,
    /// Before a member, or after the last.
    Header,
    Body(Box<Member>),
    Trailer([u8; 8]),
    Failed,
}

#[derive(Clone, Default)]
pub struct Unpacker {
    stage: Stage,
    input: Vec<u8>,
    /// Nothing more comes out before more goes in.
    is_fed: bool,
}

/// Nothing while the header is not whole.
fn header_length(bytes: &[u8]) -> Option<usize> {
    let (flags, mut length) = (*bytes.get(3)?, 10);
    if flags & EXTRA != 0 {
        length += 2 + usize::from(u16::from_le_bytes(*bytes.get(length..)?.first_chunk()?));
    }
    for text in [NAME, COMMENT] {
        if flags & text != 0 {
            length += memchr::memchr(0, bytes.get(length..)?)? + 1;
        }
    }
    length += if flags & HEADER_CRC != 0 { 2 } else { 0 };
    (length <= bytes.len()).then_some(length)
}

fn may_be_gzip(start: &[u8]) -> bool {
    start.iter().zip(MAGIC).all(|(byte, magic)| *byte == magic)
}

impl Member {
    fn new() -> Box<Self> {
        let window = vec![0; TINFL_LZ_DICT_SIZE];
        Box::new(Self { inflater: DecompressorOxide::new(), window, length: 0, crc: CRC.digest() })
    }

    fn inflate(&mut self, input: &mut Vec<u8>, out: &mut Vec<u8>) -> TINFLStatus {
        let at = self.length as usize % TINFL_LZ_DICT_SIZE;
        let (status, taken, given) =
            decompress(&mut self.inflater, input, &mut self.window, at, TINFL_FLAG_HAS_MORE_INPUT);
        input.drain(..taken);
        let bytes = &self.window[at..at + given];
        self.crc.update(bytes);
        self.length = self.length.wrapping_add(given as u32);
        out.extend_from_slice(bytes);
        status
    }

    fn trailer(&self) -> [u8; 8] {
        (u64::from(self.length) << 32 | u64::from(self.crc.clone().finalize())).to_le_bytes()
    }
}

impl Unpacker {
    pub fn is_hungry(&self) -> bool {
        !self.is_fed
    }

    /// Push only while it is hungry: that is what bounds the memory.
    pub fn push(&mut self, bytes: &[u8]) {
        self.input.extend_from_slice(bytes);
        self.is_fed = true;
    }

    /// How much of what was pushed is still to be unpacked.
    pub fn held(&self) -> usize {
        self.input.len()
    }

    /// Adds at most 32 KB of unpacked bytes to `out`; maybe none. A call that fails adds none.
    pub fn pull(&mut self, out: &mut Vec<u8>) -> Result<(), GzipFault> {
        match &mut self.stage {
            Stage::Undecided if !may_be_gzip(&self.input) => self.stage = Stage::Plain,
            Stage::Undecided if self.input.len() < MAGIC.len() => self.is_fed = false,
            Stage::Undecided => self.stage = Stage::Header,
            Stage::Plain => {
                out.append(&mut self.input);
                self.is_fed = false;
            }
            Stage::Header => self.take_header(),
            Stage::Body(member) => match member.inflate(&mut self.input, out) {
                TINFLStatus::Done => self.stage = Stage::Trailer(member.trailer()),
                TINFLStatus::HasMoreOutput => {}
                TINFLStatus::NeedsMoreInput => self.is_fed = false,
                _ => self.stage = Stage::Failed,
            },
            Stage::Trailer(due) if self.input.len() < due.len() => self.is_fed = false,
            Stage::Trailer(due) if self.input.starts_with(due) => {
                self.input.drain(..due.len());
                self.stage = Stage::Header;
            }
            Stage::Trailer(_) | Stage::Failed => return Err(GzipFault::Damaged),
        }
        Ok(())
    }

    fn take_header(&mut self) {
        // Tapes and some archivers pad with zeros.
        let padding = self.input.iter().take_while(|byte| **byte == 0).count();
        self.input.drain(..padding);
        match header_length(&self.input) {
            _ if !may_be_gzip(&self.input) => self.stage = Stage::Failed,
            Some(length) => {
                self.input.drain(..length);
                self.stage = Stage::Body(Member::new());
            }
            None if self.input.len() > LONGEST_HEADER => self.stage = Stage::Failed,
            None => self.is_fed = false,
        }
    }

    /// No more bytes will come.
    pub fn end(mut self, out: &mut Vec<u8>) -> Result<(), GzipFault> {
        match self.stage {
            Stage::Undecided | Stage::Plain => out.append(&mut self.input),
            Stage::Header if self.input.is_empty() => {}
            _ => return Err(GzipFault::Truncated),
        }
        Ok(())
    }
}
