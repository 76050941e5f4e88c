//! JSON Lines.

use serde::Serialize;

use super::satellites;
use super::text::{Text, measures};
use crate::frame::Frame;
use crate::model::Epoch;
use crate::model::sky::Sky;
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
    satellites::write(sky.satellites(), out);
    out.put("]}\n");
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
