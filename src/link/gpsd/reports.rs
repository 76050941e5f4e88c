//! gpsd's own lines of JSON, which share the stream with the receiver's frames.

use memchr::memmem;
use serde_json::Value;

use crate::frame::line::Line;

const REPORT_START: &[u8] = b"{\"class\":";
const MAX_REPORT: usize = 16_384;
const MAX_MESSAGE: usize = 200;
pub const MAX_DEVICES: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Activity {
    Open,
    /// gpsd does not have it open: nobody has asked for it yet, or it has just been unplugged.
    Idle,
    Removed,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Device {
    pub path: String,
    pub activity: Activity,
    pub baud: Option<u32>,
    pub read_only: bool,
}

#[derive(Debug, PartialEq)]
pub enum Item {
    /// The receiver's own.
    Bytes(Vec<u8>),
    Version,
    Devices(Vec<Device>),
    /// The answer to a write, or word of a change.
    Device(Option<Device>),
    Watch,
    Ack,
    Error(String),
}

fn device(report: &Value) -> Option<Device> {
    let activity = match &report["activated"] {
        Value::Null => Activity::Idle,
        time if time.as_f64() == Some(0.0) => Activity::Removed,
        _ => Activity::Open,
    };
    let baud = report["bps"].as_u64().and_then(|baud| u32::try_from(baud).ok());
    Some(Device {
        path: report["path"].as_str()?.into(),
        activity,
        baud: baud.filter(|baud| Line::BAUD_RANGE.contains(baud)),
        read_only: report["readonly"] == true || report["readonly"] == "true",
    })
}

fn parse(line: &[u8]) -> Option<Item> {
    let report: Value = serde_json::from_slice(line).unwrap_or_default();
    let error = |message: &str| Item::Error(message.chars().take(MAX_MESSAGE).collect());
    match report["class"].as_str() {
        Some("VERSION") => Some(Item::Version),
        Some("DEVICES") => {
            Some(Item::Devices(report["devices"].as_array()?.iter().filter_map(device).take(MAX_DEVICES).collect()))
        }
        Some("DEVICE") => Some(Item::Device(device(&report))),
        Some("WATCH") => Some(Item::Watch),
        Some("ACK") => Some(Item::Ack),
        Some("ERROR") => Some(error(report["message"].as_str().unwrap_or("an error, without a reason"))),
        Some(_) => None,
        // One of gpsd's error reports is not valid JSON.
        None => {
            let rest = String::from_utf8_lossy(line.strip_prefix(br#"{"class":"ERROR""#)?);
            Some(error(rest.trim_start_matches(r#","message":"#).trim_matches(['"', '}', '\r', '\n'])))
        }
    }
}

/// Parts the stream into reports and the receiver's bytes, in their order.
#[derive(Default)]
pub struct Splitter {
    /// What has been read and may yet turn out to be a report.
    held: Vec<u8>,
}

impl Splitter {
    pub fn split(&mut self, bytes: &[u8]) -> Vec<Item> {
        self.held.extend(bytes);
        let mut items = Vec::new();
        let mut rest = &self.held[..];
        loop {
            let (before, report) = rest.split_at(memmem::find(rest, REPORT_START).unwrap_or_else(|| sure_bytes(rest)));
            items.extend((!before.is_empty()).then(|| Item::Bytes(before.into())));
            rest = report;
            let Some(end) = memchr::memchr(b'\n', rest) else { break };
            items.extend(parse(&rest[..=end]));
            rest = &rest[end + 1..];
        }
        self.held = rest.into();
        if self.held.len() > MAX_REPORT {
            items.push(Item::Bytes(std::mem::take(&mut self.held)));
        }
        items
    }
}

/// How many of these bytes come before what may be the start of a report. A lone brace is far more often the last
/// byte of a binary frame, which must not wait.
fn sure_bytes(bytes: &[u8]) -> usize {
    let partial = (2..REPORT_START.len()).rev().find(|length| bytes.ends_with(&REPORT_START[..*length]));
    bytes.len() - partial.unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reports_and_bytes_keep_their_order_across_reads() {
        let mut splitter = Splitter::default();
        assert_eq!(splitter.split(b"one{\"cla"), [Item::Bytes(b"one".into())]);
        assert_eq!(splitter.split(b"ss\":\"WATCH\"}\r\ntwo{"), [Item::Watch, Item::Bytes(b"two{".into())]);
        let not_json = b"{\"class\":\"ERROR\",\"message\":\"Invalid DEVICE: \"x\"}\r\n";
        assert_eq!(splitter.split(not_json), [Item::Error("Invalid DEVICE: \"x".into())]);
    }

    #[test]
    fn a_report_that_never_ends_is_not_kept() {
        let mut splitter = Splitter::default();
        splitter.split(REPORT_START);
        assert!(matches!(splitter.split(&[b'x'; MAX_REPORT])[..], [Item::Bytes(_)]) && splitter.held.is_empty());
    }
}
