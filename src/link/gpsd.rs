//! A receiver's own frames through a running gpsd, and commands back through it.

use std::io::Read;
use std::time::{Duration, Instant};

use memchr::memmem;
use serde_json::{Value, json};

use super::stream::Tcp;
use super::{Clock, Delivery, Port, Received};
use crate::frame::hex;
use crate::line::Line;
use crate::model::{LinkKind, LinkStatus};
use crate::words;

const REPORT_START: &[u8] = b"{\"class\":";
/// gpsd answers nobody while it is opening a receiver.
const GREETING: Duration = Duration::from_secs(6);
const MAX_REPORT: usize = 16_384;
const MAX_WRITE: usize = 255;

pub struct Gpsd {
    tcp: Tcp,
    /// What has been read and may yet turn out to be one of gpsd's own reports.
    held: Vec<u8>,
    device: Option<String>,
    /// The paths of gpsd's receivers, once it has listed them.
    devices: Option<Vec<String>>,
    line: Option<Line>,
    read_only: bool,
    delivery: Delivery,
}

impl Gpsd {
    pub fn connect(address: &str, device: Option<&str>) -> Result<Self, String> {
        let tcp = Tcp::connect(address)?;
        let mut gpsd = Self {
            tcp,
            held: Vec::new(),
            device: device.map(String::from),
            devices: None,
            line: None,
            read_only: false,
            delivery: Delivery::Done,
        };
        gpsd.request("?DEVICES;")?;
        let devices = gpsd
            .await_devices()
            .ok_or(format!("{address} does not answer as gpsd does; for a plain stream use tcp://"))?;
        let all = words::list(&devices, "and");
        match (&gpsd.device, &devices[..]) {
            (None, [only]) => gpsd.device = Some(only.clone()),
            (None, [first, ..]) => return Err(format!("gpsd has {all}; name one, as in gpsd://{address}{first}")),
            (Some(device), [_, ..]) if !devices.contains(device) => {
                return Err(format!("gpsd has no {device}; it has {all}"));
            }
            _ => {}
        }
        let mut watch = json!({"enable": true, "raw": 2});
        if let Some(device) = &gpsd.device {
            watch["device"] = device.as_str().into();
        }
        gpsd.request(&format!("?WATCH={watch};"))?;
        Ok(gpsd)
    }

    fn request(&mut self, request: &str) -> Result<(), String> {
        self.tcp.write(format!("{request}\n").as_bytes(), Duration::ZERO)
    }

    fn await_devices(&mut self) -> Option<Vec<String>> {
        let (start, mut chunk) = (Instant::now(), [0; 4096]);
        self.tcp.stream.set_read_timeout(Some(GREETING)).ok()?;
        while self.devices.is_none() && start.elapsed() < GREETING {
            let count = self.tcp.stream.read(&mut chunk).ok().filter(|count| *count > 0)?;
            self.held.extend(&chunk[..count]);
            self.sort(&mut Vec::new());
        }
        self.devices.clone()
    }

    fn learn(&mut self, report: &Value) {
        let devices = match report["devices"].as_array() {
            Some(devices) => {
                self.devices =
                    Some(devices.iter().filter_map(|device| Some(device["path"].as_str()?.into())).collect());
                &devices[..]
            }
            None if report["class"] == "DEVICE" => std::slice::from_ref(report),
            None => &[],
        };
        for device in
            devices.iter().filter(|device| self.device.as_ref().is_none_or(|ours| device["path"] == ours.as_str()))
        {
            let baud = device["bps"]
                .as_u64()
                .and_then(|baud| u32::try_from(baud).ok())
                .filter(|baud| Line::BAUD_RANGE.contains(baud));
            self.line = baud.map(Line::at).or(self.line);
            self.read_only |= device["readonly"] == true || device["readonly"] == "true";
        }
    }

    /// Takes gpsd's JSON lines out of `held`, and moves the receiver's bytes to `out`.
    fn sort(&mut self, out: &mut Vec<u8>) {
        while let Some(start) = memmem::find(&self.held, REPORT_START) {
            out.extend(self.held.drain(..start));
            let Some(end) = memchr::memchr(b'\n', &self.held) else {
                if self.held.len() > MAX_REPORT {
                    out.append(&mut self.held);
                }
                return;
            };
            let line: Vec<u8> = self.held.drain(..=end).collect();
            let report: Value = serde_json::from_slice(&line).unwrap_or_default();
            self.learn(&report);
            if self.delivery == Delivery::Pending {
                self.delivery = delivery(&line, &report);
            }
        }
        // A lone brace is far more often the last byte of a binary frame, which must not wait.
        let partial =
            (2..REPORT_START.len()).rev().find(|length| self.held.ends_with(&REPORT_START[..*length])).unwrap_or(0);
        out.extend(self.held.drain(..self.held.len() - partial));
    }
}

/// What a report says about the write that it follows.
fn delivery(line: &[u8], report: &Value) -> Delivery {
    // One of gpsd's error reports is not valid JSON.
    if let Some(rest) = line.strip_prefix(br#"{"class":"ERROR""#) {
        let as_sent = String::from_utf8_lossy(rest);
        let as_sent = as_sent.trim_start_matches(r#","message":"#).trim_matches(['"', '}', '\r', '\n']);
        let message = report["message"].as_str().unwrap_or(as_sent);
        return Delivery::Failed(format!("gpsd did not pass it on: {}", words::printable(message)));
    }
    if report["class"] == "DEVICE" || report["class"] == "ACK" { Delivery::Done } else { Delivery::Pending }
}

impl Port for Gpsd {
    fn read(&mut self, buffer: &mut Vec<u8>, clock: &mut Clock, within: Duration) -> Received {
        let received = self.tcp.read(&mut self.held, clock, within);
        self.sort(buffer);
        received
    }

    fn describe(&self, status: &mut LinkStatus) {
        status.kind = LinkKind::Gpsd;
        status.name = format!("gpsd {}", self.device.as_deref().unwrap_or(&self.tcp.address));
        status.line = self.line.or(status.line);
        status.read_only |= self.read_only;
    }

    fn write(&mut self, bytes: &[u8], _: Duration) -> Result<(), String> {
        if bytes.len() > MAX_WRITE {
            return Err(format!(
                "gpsd passes on at most {MAX_WRITE} bytes, and this message has {}; use the port itself",
                bytes.len()
            ));
        }
        let mut write = json!({"hexdata": hex::encode(bytes).to_lowercase()});
        if let Some(device) = &self.device {
            write["path"] = device.as_str().into();
        }
        self.delivery = Delivery::Pending;
        self.request(&format!("?DEVICE={write};"))
    }

    fn delivery(&self) -> Delivery {
        self.delivery.clone()
    }
}
