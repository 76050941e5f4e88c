//! JSON Lines.

use serde::Serialize;

use super::text::{Text, measures};
use crate::frame::Frame;
use crate::gnss::{SatId, System, Tenths};
use crate::model::Epoch;
use crate::model::sky::{Satellite, Sky};
use crate::protocol::schema::Fields;
use crate::vendor;

#[inline]
fn or_null<T>(out: &mut Vec<u8>, value: Option<T>, write: impl FnOnce(&mut Vec<u8>, T)) {
    match value {
        Some(value) => write(out, value),
        None => out.put("null"),
    }
}

fn quoted(out: &mut Vec<u8>, write: impl FnOnce(&mut Vec<u8>)) {
    out.push(b'"');
    write(out);
    out.push(b'"');
}

/// Written by hand for speed. Every string in it is one of ours, so none needs escaping.
pub fn epoch(epoch: &Epoch, sky: &Sky, out: &mut Vec<u8>) {
    out.put(r#"{"time":"#);
    or_null(out, epoch.date.zip(epoch.time), |out, (date, time)| quoted(out, |out| out.timestamp(date, time)));
    if epoch.date_guessed {
        out.put(r#","date_guessed":true"#);
    }
    out.put(r#","time_of_day":"#);
    or_null(out, epoch.time, |out, time| quoted(out, |out| out.extend(time.digits())));
    out.put(r#","fix":"#);
    quoted(out, |out| out.put(epoch.fix.word()));
    out.put(r#","quality":"#);
    or_null(out, epoch.solution.quality, |out, quality| quoted(out, |out| out.put(quality.word())));
    for (name, value, decimals) in measures(epoch) {
        out.push(b',');
        quoted(out, |out| out.put(name));
        out.push(b':');
        or_null(out, value, |out, value| out.decimal(value, decimals));
    }
    out.put(r#","used":"#);
    or_null(out, epoch.solution.used, Vec::integer);
    out.put(r#","satellites":["#);
    for (index, item) in sky.satellites().iter().enumerate() {
        if index > 0 {
            out.push(b',');
        }
        satellite(item, out);
    }
    out.put("]}\n");
}

/// A satellite's record. Appending to it compiles to plain moves, where appending to a `Vec` is a call each time.
struct Record {
    bytes: [u8; 128],
    len: usize,
}

impl Record {
    #[inline(always)]
    fn put<const N: usize>(&mut self, text: &[u8; N]) -> &mut Self {
        if let Some(place) = self.bytes.get_mut(self.len..).and_then(<[u8]>::first_chunk_mut) {
            *place = *text;
            self.len += N;
        }
        self
    }

    #[inline(always)]
    fn number(&mut self, value: u16) -> &mut Self {
        let digit = |place: u16| b'0' + (value / place % 10) as u8;
        match value {
            0..10 => self.put(&[digit(1)]),
            10..100 => self.put(&[digit(10), digit(1)]),
            100..1000 => self.put(&[digit(100), digit(10), digit(1)]),
            1000..10_000 => self.put(&[digit(1000), digit(100), digit(10), digit(1)]),
            _ => self.put(&[digit(10_000), digit(1000), digit(100), digit(10), digit(1)]),
        }
    }

    fn tenths(&mut self, value: Option<Tenths>) -> &mut Self {
        let Some(Tenths(value)) = value else { return self.put(b"null") };
        if value < 0 {
            self.put(b"-");
        }
        let size = value.unsigned_abs();
        self.number(size / 10);
        if size % 10 == 0 { self } else { self.put(&[b'.', b'0' + (size % 10) as u8]) }
    }

    fn move_to(&mut self, out: &mut Vec<u8>) {
        out.extend_from_slice(&self.bytes[..std::mem::take(&mut self.len)]);
    }
}

fn satellite(satellite: &Satellite, out: &mut Vec<u8>) {
    let (SatId { system, number }, mut record) = (satellite.id, Record { bytes: [0; 128], len: 0 });
    record.put(br#"{"id":""#).put(&[system.letter() as u8]);
    if number < 10 && system != System::Unknown {
        record.put(b"0");
    }
    record.number(number).put(br#"","elevation":"#).tenths(satellite.elevation);
    record.put(br#","azimuth":"#).tenths(satellite.azimuth).put(br#","cn0":"#).tenths(satellite.cn0());
    if satellite.used {
        record.put(br#","used":true"#)
    } else {
        record.put(br#","used":false"#)
    };
    let mut named = false;
    for (name, cn0) in satellite.named_signals() {
        if named { record.put(br#",{"name":""#) } else { record.put(br#","signals":[{"name":""#) }.move_to(out);
        out.put(name);
        record.put(br#"","cn0":"#).tenths(cn0).put(b"}");
        named = true;
    }
    if named { record.put(b"]}") } else { record.put(b"}") }.move_to(out);
}

pub fn frame(frame: &Frame, out: &mut Vec<u8>) {
    #[derive(Serialize)]
    struct FrameRecord<'a> {
        protocol: &'a str,
        name: &'a str,
        valid: bool,
        raw: &'a str,
        fields: Option<Fields>,
    }
    let (name, raw) = (vendor::name(frame), frame.text());
    let record = FrameRecord {
        protocol: frame.protocol.name(),
        name: &name,
        valid: frame.valid,
        raw: &raw,
        fields: vendor::fields(frame),
    };
    out.put(&line(&record));
}

/// One value on one line. JSON allows DEL and the C1 controls as they are, but a terminal would obey them.
pub fn line(value: &impl Serialize) -> String {
    let text = serde_json::to_string(value).unwrap_or_default();
    if !text.contains(char::is_control) {
        return text + "\n";
    }
    text.chars().map(|c| if c.is_control() { format!("\\u{:04x}", u32::from(c)) } else { c.into() }).collect::<String>()
        + "\n"
}
