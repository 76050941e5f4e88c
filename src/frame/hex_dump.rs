//! Turns a hex dump back into the bytes that it shows.
//!
//! A row is an optional offset, pairs of digits, and an optional column of text, as `xxd`, `hexdump -C`, `od -t x1`,
//! Wireshark and pyubx2 write them. The start of a stream is held back while it reads as rows, and counts as a dump
//! only once those hold a sound frame. Anything else goes through unchanged.

use crate::frame::{Framer, hex};

/// A dump that shows no frame in so many characters is none to decode.
const LONGEST_TRIAL: usize = 16_384;

#[derive(Clone, Debug)]
pub enum HexDump {
    /// What has come so far, all of which may be a dump.
    Undecided(Vec<u8>),
    Yes(Rows),
    No,
}

impl Default for HexDump {
    fn default() -> Self {
        Self::Undecided(Vec::new())
    }
}

impl HexDump {
    pub fn convert(&mut self, text: &[u8], out: &mut Vec<u8>) {
        match self {
            Self::No => out.extend_from_slice(text),
            Self::Yes(rows) => text.iter().for_each(|character| rows.read(*character, out)),
            Self::Undecided(held) => {
                held.extend_from_slice(text);
                if let Some(decided) = Self::decide(held) {
                    let held = std::mem::take(held);
                    *self = decided;
                    self.convert(&held, out);
                }
            }
        }
    }

    fn decide(start: &[u8]) -> Option<Self> {
        let mut may_be_one = false;
        for first in [Column::Offset, Column::Bytes] {
            let (mut rows, mut bytes) = (Rows::starting_with(first), Vec::new());
            for character in start.iter().take(LONGEST_TRIAL) {
                rows.read(*character, &mut bytes);
                if rows.is_broken {
                    break;
                }
            }
            if holds_a_frame(&bytes) {
                return Some(Self::Yes(Rows::starting_with(first)));
            }
            may_be_one |= !rows.is_broken && start.len() < LONGEST_TRIAL;
        }
        (!may_be_one).then_some(Self::No)
    }
}

fn holds_a_frame(bytes: &[u8]) -> bool {
    let mut framer = Framer::default();
    framer.push(bytes);
    framer.pause();
    std::iter::from_fn(|| framer.pop().map(|frame| frame.valid)).any(|valid| valid)
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Column {
    Offset,
    Bytes,
    Text,
    /// gpsd dumps only binary frames, and leaves sentences as they are.
    Sentence,
}

/// Reads a character at a time, so that rows may be of any length and the last needs no line end.
#[derive(Clone, Debug)]
pub struct Rows {
    first: Column,
    column: Column,
    row: Row,
    /// Something has come that no dump holds.
    is_broken: bool,
}

/// How much of the present row has been read.
#[derive(Clone, Debug, Default)]
struct Row {
    offset_digits: usize,
    bytes: usize,
    high_digit: Option<u8>,
    /// Of the last group.
    digits: usize,
    /// Since the last group.
    blanks: usize,
    text: usize,
}

impl Rows {
    fn starting_with(first: Column) -> Self {
        Self { first, column: first, row: Row::default(), is_broken: false }
    }

    fn read(&mut self, character: u8, out: &mut Vec<u8>) {
        if character == b'$' && self.row.offset_digits + self.row.bytes + self.row.text == 0 {
            (self.column, self.is_broken) = (Column::Sentence, true);
        }
        if self.column == Column::Sentence {
            out.push(character);
        }
        match self.column {
            _ if matches!(character, b'\r' | b'\n') => (self.column, self.row) = (self.first, Row::default()),
            Column::Offset => self.read_offset(character),
            Column::Bytes => self.read_bytes(character, out),
            Column::Text => self.read_text(),
            Column::Sentence => {}
        }
    }

    fn read_offset(&mut self, character: u8) {
        match (character, self.row.offset_digits) {
            (b' ' | b'\t', 0) => {}
            (b' ' | b'\t' | b':', 3..) => self.column = Column::Bytes,
            (b'0'..=b'9' | b'a'..=b'f' | b'A'..=b'F' | b'x', ..10) => self.row.offset_digits += 1,
            _ => self.read_text(),
        }
    }

    fn read_bytes(&mut self, character: u8, out: &mut Vec<u8>) {
        let row = &mut self.row;
        // A wide gap comes before the text, but `hexdump -C` and Wireshark have one in the middle of the row too.
        let is_middle = row.blanks == 2 && row.bytes == 8 && row.digits == 2;
        let is_past_bytes = self.first == Column::Offset && row.bytes > 0 && row.blanks >= 2 && !is_middle;
        match (character, hex::digit(character), row.high_digit.take()) {
            (b' ' | b'\t' | b',' | b':', _, None) => row.blanks += 1,
            _ if is_past_bytes => self.read_text(),
            (b'x' | b'X', _, Some(0)) => row.digits = 0,
            (_, Some(digit), high_digit) => {
                row.digits = if row.blanks > 0 { 1 } else { row.digits + 1 };
                row.blanks = 0;
                match high_digit {
                    Some(high) => {
                        out.push(high << 4 | digit);
                        row.bytes += 1;
                    }
                    None => row.high_digit = Some(digit),
                }
            }
            _ => self.read_text(),
        }
    }

    fn read_text(&mut self) {
        self.column = Column::Text;
        self.row.text += 1;
        // pyubx2 takes up to four characters for a byte, and eight for the column's frame.
        self.is_broken |= self.first == Column::Bytes || self.row.bytes == 0 || self.row.text > 4 * self.row.bytes + 8;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::frame::ubx;
    use crate::testing::sentences;

    fn converted(text: &[u8], piece: usize) -> Vec<u8> {
        let (mut dump, mut out) = (HexDump::default(), Vec::new());
        text.chunks(piece).for_each(|piece| dump.convert(piece, &mut out));
        out
    }

    fn groups(row: &[u8], size: usize) -> String {
        row.chunks(size).map(hex::encode).collect::<Vec<_>>().join(" ")
    }

    fn shown(row: &[u8]) -> String {
        row.iter().map(|byte| if byte.is_ascii_graphic() { char::from(*byte) } else { '.' }).collect()
    }

    fn halves(row: &[u8]) -> String {
        row.chunks(8).map(|half| groups(half, 1)).collect::<Vec<_>>().join("  ")
    }

    #[test]
    fn the_dumps_of_the_usual_tools_give_their_bytes_back() {
        let mut bytes =
            sentences(["GPGLL,5130.12345,N,00007.65432,W,080000.00,A,A", "GPTXT,01,01,02,0123456789ABCDEF"]);
        bytes.extend(ubx::packet(0x0161, b"\0\n$1").raw);
        let styles: [fn(usize, &[u8]) -> String; 7] = [
            |at, row| format!("{at:08x}: {:39}  {}", groups(row, 2).to_lowercase(), shown(row)),
            |at, row| format!("{at:08x}  {:48}  |{}|", halves(row), shown(row)),
            |at, row| format!("{at:04x}   {:48}   {}", halves(row), shown(row)),
            |at, row| format!("{at:03}: {:40} | b'{}' |", groups(row, 2), row.escape_ascii()),
            |at, row| format!("{at:07o} {}", groups(row, 1)),
            |_, row| hex::encode(row),
            |_, row| row.iter().map(|byte| format!("0x{byte:02x}, ")).collect(),
        ];
        for style in styles {
            let rows: Vec<_> = bytes.chunks(16).enumerate().map(|(index, row)| style(index * 16, row)).collect();
            let dump = rows.join("\r\n");
            assert!([1, 50, 9999].iter().all(|piece| converted(dump.as_bytes(), *piece) == bytes), "{dump}");
        }
    }

    #[test]
    fn a_log_whose_lines_begin_with_numbers_is_no_dump() {
        for start in ["", "1773569700120000 ", "20260315 10150012  ", "CAFE0123\n", "10:15:00 "] {
            let log = [start.as_bytes(), &sentences(["GPGLL,5130.12345,N,00007.65432,W,080000.00,A,A"])].concat();
            assert_eq!(converted(&log, 1), log);
        }
    }

    #[test]
    fn endless_digits_are_not_held_for_ever() {
        assert_eq!(converted(&[b'7'; 20_000], 1000).len(), 20_000);
    }
}
