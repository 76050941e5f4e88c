//! An epoch's satellites in JSON, which are most of what `decode` writes.

use crate::gnss::{SatId, System, Tenths};
use crate::model::sky::Satellite;

/// Whatever a piece's length is, the longest text still fits after it.
const ROOM: usize = u8::MAX as usize + 32;

/// The digits of each number below 1000, from the left, and then how many they are.
static NUMBERS: [[u8; 4]; 1000] = {
    let (mut table, mut number) = ([[0; 4]; 1000], 0);
    while number < table.len() {
        let [hundreds, tens, ones] = [digit(number / 100), digit(number / 10), digit(number)];
        table[number] = match number {
            0..10 => [ones, 0, 0, 1],
            10..100 => [tens, ones, 0, 2],
            _ => [hundreds, tens, ones, 3],
        };
        number += 1;
    }
    table
};

const fn digit(number: usize) -> u8 {
    b'0' + (number % 10) as u8
}

/// Appending to it compiles to plain moves, where appending to a `Vec` is a call each time: its length is a byte, so
/// the compiler knows that there is room.
struct Piece<'a> {
    bytes: &'a mut [u8; ROOM],
    len: u8,
}

impl Piece<'_> {
    /// Only the first `count` of them stay.
    #[inline(always)]
    fn put_first<const N: usize>(&mut self, text: &[u8; N], count: u8) -> &mut Self {
        self.bytes[usize::from(self.len)..][..N].copy_from_slice(text);
        self.len += count;
        self
    }

    #[inline(always)]
    fn put<const N: usize>(&mut self, text: &[u8; N]) -> &mut Self {
        self.put_first(text, N as u8)
    }

    #[inline(always)]
    fn word(&mut self, text: &str) -> &mut Self {
        text.bytes().fold(self, |piece, byte| piece.put(&[byte]))
    }

    #[inline(always)]
    fn number(&mut self, value: u16) -> &mut Self {
        match NUMBERS.get(usize::from(value)) {
            Some(digits) => self.put_first(digits, digits[3]),
            None => self.word(itoa::Buffer::new().format(value)),
        }
    }

    #[inline(always)]
    fn tenths(&mut self, value: Option<Tenths>) -> &mut Self {
        let Some(Tenths(value)) = value else { return self.put(b"null") };
        if value < 0 {
            self.put(b"-");
        }
        let size = value.unsigned_abs();
        self.number(size / 10);
        if size % 10 == 0 { self } else { self.put(&[b'.', digit(size.into())]) }
    }

    /// All but its signals and its closing brace.
    #[inline(always)]
    fn satellite(&mut self, satellite: &Satellite) -> &mut Self {
        let SatId { system, number } = satellite.id;
        self.put(br#"{"id":""#).put(&[system.letter() as u8]);
        self.put_first(b"0", u8::from(number < 10 && system != System::Unknown)).number(number);
        self.put(br#"","elevation":"#).tenths(satellite.elevation);
        self.put(br#","azimuth":"#).tenths(satellite.azimuth);
        self.put(br#","cn0":"#).tenths(satellite.cn0());
        if satellite.used { self.put(br#","used":true"#) } else { self.put(br#","used":false"#) }
    }
}

/// Text that is written straight into the room at the end of a `Vec`.
struct Sheet<'a> {
    out: &'a mut Vec<u8>,
    end: usize,
}

impl Sheet<'_> {
    #[inline(always)]
    fn write(&mut self, write: impl FnOnce(&mut Piece)) {
        if self.out.len() < self.end + ROOM {
            self.out.resize(self.end + 8 * ROOM, 0);
        }
        if let Some(bytes) = self.out[self.end..].first_chunk_mut() {
            let mut piece = Piece { bytes, len: 0 };
            write(&mut piece);
            self.end += usize::from(piece.len);
        }
    }
}

/// With commas between them.
pub fn write(satellites: &[Satellite], out: &mut Vec<u8>) {
    let mut sheet = Sheet { end: out.len(), out };
    for satellite in satellites {
        sheet.write(|piece| _ = piece.satellite(satellite));
        let mut has_signals = false;
        for (name, cn0) in satellite.named_signals() {
            sheet.write(|piece| {
                if has_signals { piece.put(br#",{"name":""#) } else { piece.put(br#","signals":[{"name":""#) }
                    .word(name)
                    .put(br#"","cn0":"#)
                    .tenths(cn0)
                    .put(b"}");
            });
            has_signals = true;
        }
        sheet.write(|piece| _ = piece.put_first(b"]", has_signals.into()).put(b"},"));
    }
    sheet.out.truncate(sheet.end - usize::from(!satellites.is_empty()));
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use serde_json::{Value, json};

    use super::*;
    use crate::model::Model;
    use crate::testing::{feed, sentences};

    #[test]
    fn the_longest_numbers_and_every_signal_are_written_whole() {
        let mut model = Model::default();
        let lists = (1..16).map(|signal| format!("GPGSV,1,1,02,07,-5.5,359.9,{}.5,65535,,,,{signal:X}", 30 + signal));
        feed(&mut model, &sentences(lists), Duration::ZERO);
        let mut text = b"[".to_vec();
        write(model.sky().satellites(), &mut text);
        text.push(b']');
        let [gps, unknown]: [Value; 2] = serde_json::from_slice(&text).unwrap();
        let told = ["id", "elevation", "azimuth", "cn0", "used"].map(|name| gps[name].clone());
        assert_eq!(told, [json!("G07"), json!(-5.5), json!(359.9), json!(45.5), json!(false)]);
        assert_eq!(gps["signals"].as_array().unwrap().len(), 15);
        assert_eq!(gps["signals"][7], json!({"name": "L5-Q", "cn0": 38.5}));
        assert_eq!((&unknown["id"], &unknown["cn0"]), (&json!("?65535"), &Value::Null));
    }
}
