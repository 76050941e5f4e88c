//! Logs as editors and Windows save them: takes off a byte-order mark, turns UTF-16 into UTF-8, and a hex dump into
//! its bytes.

use super::hex_dump::HexDump;

#[derive(Clone, Debug, Default)]
pub struct Transcoder {
    characters: Characters,
    dump: HexDump,
}

impl Transcoder {
    /// For a file that is meant as text, however much of it is hex.
    pub fn for_text() -> Self {
        Self { dump: HexDump::No, ..Self::default() }
    }

    /// The bytes go through unchanged from here on.
    pub fn is_transparent(&self) -> bool {
        self.characters.encoding == Some(Encoding::Bytes) && matches!(self.dump, HexDump::No)
    }

    pub fn convert(&mut self, bytes: &[u8], out: &mut Vec<u8>) {
        if self.is_transparent() {
            return out.extend_from_slice(bytes);
        }
        let mut text = Vec::new();
        self.characters.convert(bytes, &mut text);
        self.dump.convert(&text, out);
    }
}

#[derive(Clone, Debug, Default)]
struct Characters {
    encoding: Option<Encoding>,
    /// The start of the stream while its encoding is open, or half of a UTF-16 unit.
    held: Vec<u8>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Encoding {
    Bytes,
    Utf16 { little_endian: bool },
}

/// The encoding and the length of its mark; nothing while too little has come to tell.
fn detect(start: &[u8]) -> Option<(Encoding, usize)> {
    const UNMARKED: usize = 16;
    let is_text = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    let alternates = |text_at: usize| {
        start
            .iter()
            .take(UNMARKED)
            .enumerate()
            .all(|(at, byte)| if at % 2 == text_at { is_text(byte) } else { *byte == 0 })
    };
    match start {
        [] | [_] | [0xEF, 0xBB] => None,
        [0xEF, 0xBB, 0xBF, ..] => Some((Encoding::Bytes, 3)),
        [0xFF, 0xFE, ..] => Some((Encoding::Utf16 { little_endian: true }, 2)),
        [0xFE, 0xFF, ..] => Some((Encoding::Utf16 { little_endian: false }, 2)),
        _ if alternates(0) || alternates(1) => {
            (start.len() >= UNMARKED).then(|| (Encoding::Utf16 { little_endian: alternates(0) }, 0))
        }
        _ => Some((Encoding::Bytes, 0)),
    }
}

impl Characters {
    fn convert(&mut self, bytes: &[u8], out: &mut Vec<u8>) {
        self.held.extend_from_slice(bytes);
        if let (None, Some((encoding, mark))) = (self.encoding, detect(&self.held)) {
            self.encoding = Some(encoding);
            self.held.drain(..mark);
        }
        match self.encoding {
            None => {}
            Some(Encoding::Bytes) => out.append(&mut self.held),
            Some(Encoding::Utf16 { little_endian }) => {
                let unit = if little_endian { u16::from_le_bytes } else { u16::from_be_bytes };
                let units: Vec<u16> = self.held.as_chunks().0.iter().map(|pair| unit(*pair)).collect();
                out.extend(String::from_utf16_lossy(&units).as_bytes());
                self.held.drain(..units.len() * 2);
            }
        }
    }
}
