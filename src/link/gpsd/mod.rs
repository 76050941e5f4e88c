//! A receiver's own frames through a running gpsd, and commands back through it.

mod choice;
mod reports;

use std::time::{Duration, Instant};

use choice::Change;
pub use choice::Following;
use reports::{Device, Item, MAX_DEVICES, Splitter};
use serde_json::json;

use super::source::gpsd_url;
use super::tcp::Tcp;
use super::{Clock, Delivery, LinkError, News, Port, Received};
use crate::frame::hex;
use crate::frame::line::Line;
use crate::model::{LinkKind, LinkStatus};
use crate::words::printable;

/// gpsd answers nobody while it is opening a receiver.
const GREETS_WITHIN: Duration = Duration::from_secs(6);
const LISTS_WITHIN: Duration = Duration::from_secs(15);
const WATCHES_WITHIN: Duration = Duration::from_secs(1);
/// gpsd tells a client that takes raw frames nothing of devices that come and go.
const LIST_EVERY: Duration = Duration::from_secs(1);
const MAX_HELD: usize = 65_536;
const MAX_WRITE: usize = 255;

/// Frames bear no label, so only those from a watch on one device can be trusted.
enum Watch {
    Unasked,
    /// On all devices, since there was none. These bytes are held until it is known whether one device sent them.
    All(Vec<u8>),
    Narrowing {
        held: Vec<u8>,
        since: Instant,
    },
    One,
}

pub struct Gpsd {
    tcp: Tcp,
    splitter: Splitter,
    following: Following,
    devices: Vec<Device>,
    listed_at: Instant,
    watch: Watch,
    ready: Vec<u8>,
    news: Vec<News>,
    /// Why nothing comes, as far as gpsd has said.
    trouble: Option<String>,
    line: Option<Line>,
    read_only: bool,
    delivery: Delivery,
}

impl Gpsd {
    pub fn connect(address: &str, following: Following) -> Result<Self, LinkError> {
        let mut gpsd = Self {
            tcp: Tcp::connect(address)?,
            splitter: Splitter::default(),
            following,
            devices: Vec::new(),
            listed_at: Instant::now(),
            watch: Watch::Unasked,
            ready: Vec::new(),
            news: Vec::new(),
            trouble: None,
            line: None,
            read_only: false,
            delivery: Delivery::Done,
        };
        gpsd.ask_for_list();
        gpsd.devices = gpsd.await_list()?;
        gpsd.choose_first()?;
        gpsd.ask_to_watch();
        gpsd.await_watch()?;
        Ok(gpsd)
    }

    fn await_list(&mut self) -> Result<Vec<Device>, LinkError> {
        let (start, address) = (Instant::now(), &self.tcp.address);
        let (mut deadline, mut failure) = (start + GREETS_WITHIN, LinkError::NoGpsd(address.clone()));
        while Instant::now() < deadline {
            let Ok(bytes) = self.tcp.read_by(deadline) else { return Err(LinkError::NoGpsd(address.clone())) };
            for item in self.splitter.split(&bytes) {
                match item {
                    Item::Version => {
                        (deadline, failure) = (start + LISTS_WITHIN, LinkError::GpsdStuck(address.clone()))
                    }
                    Item::Devices(devices) => return Ok(devices),
                    Item::Error(message) => return Err(LinkError::GpsdSays(message)),
                    _ => {}
                }
            }
        }
        Err(failure)
    }

    fn choose_first(&mut self) -> Result<(), LinkError> {
        let devices: Vec<String> = self.devices.iter().map(|device| device.path.clone()).collect();
        let mut choice = self.following.choice();
        if choice.followed().is_none() && devices.len() > 1 {
            return Err(LinkError::GpsdHasSeveral { address: self.tcp.address.clone(), devices });
        }
        choice.begin_connection();
        choice.consider(&self.devices, self.following.now());
        if let Some(device) = choice.followed().filter(|_| !choice.is_there() && !devices.is_empty()) {
            return Err(LinkError::GpsdLacks { device: device.into(), devices });
        }
        drop(choice);
        self.learn_settings();
        Ok(())
    }

    /// gpsd opens a device when it is first watched, and only then finds that it cannot.
    fn await_watch(&mut self) -> Result<(), LinkError> {
        let deadline = Instant::now() + WATCHES_WITHIN;
        let mut is_answered = self.devices.is_empty();
        while !is_answered && Instant::now() < deadline {
            // A connection that has ended already is for `read` to report.
            let Ok(bytes) = self.tcp.read_by(deadline) else { break };
            for item in self.splitter.split(&bytes) {
                match item {
                    Item::Error(message) if !is_answered => return Err(LinkError::GpsdSays(message)),
                    Item::Watch | Item::Bytes(_) => is_answered = true,
                    _ => {}
                }
                self.take(item);
            }
        }
        Ok(())
    }

    fn followed(&self) -> Option<String> {
        self.following.choice().followed().map(String::from)
    }

    fn ask_for_list(&mut self) {
        self.tcp.tell(b"?DEVICES;\n");
        self.listed_at = Instant::now();
    }

    fn ask_to_watch(&mut self) {
        let (mut request, device) = (json!({"enable": true, "raw": 2}), self.followed());
        self.watch = match (std::mem::replace(&mut self.watch, Watch::Unasked), &device) {
            (_, None) => Watch::All(Vec::new()),
            (Watch::All(held) | Watch::Narrowing { held, .. }, _) => Watch::Narrowing { held, since: Instant::now() },
            (Watch::Unasked | Watch::One, _) => Watch::One,
        };
        if let Some(device) = device {
            request["device"] = device.into();
        }
        self.tcp.tell(format!("?WATCH={request};\n").as_bytes());
    }

    fn take(&mut self, item: Item) {
        let is_writing = self.delivery == Delivery::Pending;
        if is_writing && matches!(item, Item::Device(_) | Item::Ack) {
            self.delivery = Delivery::Done;
        }
        match item {
            Item::Bytes(bytes) => self.take_bytes(bytes),
            Item::Devices(devices) => {
                self.devices = devices;
                self.reconsider();
            }
            Item::Device(Some(device)) => {
                self.devices.retain(|listed| listed.path != device.path);
                self.devices.truncate(MAX_DEVICES - 1);
                self.devices.push(device);
                self.reconsider();
            }
            Item::Watch => self.end_narrowing(),
            Item::Error(message) if is_writing => {
                self.delivery = Delivery::Failed(format!("gpsd did not pass it on: {}", printable(&message)));
            }
            Item::Error(message) => self.complain(LinkError::GpsdSays(message).to_string()),
            Item::Version | Item::Device(None) | Item::Ack => {}
        }
    }

    fn take_bytes(&mut self, bytes: Vec<u8>) {
        if matches!(&self.watch, Watch::All(held) if held.is_empty()) {
            self.ask_for_list();
        }
        if let Watch::All(held) | Watch::Narrowing { held, .. } = &mut self.watch {
            return held.extend(bytes.iter().take(MAX_HELD - held.len()));
        }
        self.ready.extend(bytes);
        self.trouble = None;
        for other in self.following.choice().hear(self.following.now()) {
            let url = gpsd_url(&self.tcp.address, Some(&other));
            self.news.push(News::Remark(printable(&format!("gpsd also has {other}, which is left out; see {url}"))));
        }
    }

    fn end_narrowing(&mut self) {
        if let Watch::Narrowing { held, .. } = &mut self.watch {
            if self.devices.len() == 1 {
                self.ready.append(held);
            }
            self.watch = Watch::One;
        }
    }

    fn reconsider(&mut self) {
        let change = self.following.choice().consider(&self.devices, self.following.now());
        match (change, &mut self.watch) {
            (Some(change), _) => self.act_on(change),
            // Whatever sent them is not listed, so there is no name to narrow the watch to.
            (None, Watch::All(held)) => self.ready.append(held),
            (None, _) => {}
        }
        self.learn_settings();
    }

    fn act_on(&mut self, change: Change) {
        let name = printable(&self.followed().unwrap_or_default());
        let news = match change {
            Change::Gone => return self.complain(format!("gpsd has lost {name}")),
            Change::Found => format!("gpsd has found {name}"),
            Change::Renamed { from } => format!("gpsd has {name} in place of {}; following that", printable(&from)),
        };
        self.news.push(News::OtherReceiver(news));
        (self.trouble, self.line) = (None, None);
        self.ask_to_watch();
    }

    fn complain(&mut self, trouble: String) {
        if self.trouble.as_ref() != Some(&trouble) {
            self.news.push(News::Remark(trouble.clone()));
            self.trouble = Some(trouble);
        }
    }

    fn learn_settings(&mut self) {
        let followed = self.followed();
        if let Some(device) = self.devices.iter().find(|device| Some(&device.path) == followed.as_ref()) {
            self.line = device.baud.map(Line::at).or(self.line);
            self.read_only |= device.read_only;
        }
    }
}

impl Port for Gpsd {
    fn read(&mut self, buffer: &mut Vec<u8>, clock: &mut Clock, within: Duration) -> Received {
        if self.listed_at.elapsed() >= LIST_EVERY {
            self.ask_for_list();
        }
        if matches!(self.watch, Watch::Narrowing { since, .. } if since.elapsed() >= WATCHES_WITHIN) {
            self.end_narrowing();
        }
        if self.ready.is_empty() {
            match self.tcp.read(clock, within.min(LIST_EVERY.saturating_sub(self.listed_at.elapsed()))) {
                Ok(bytes) => self.splitter.split(&bytes).into_iter().for_each(|item| self.take(item)),
                Err(error) => return Received::Lost(error),
            }
        }
        Received::moving(&mut self.ready, buffer)
    }

    fn describe(&self, status: &mut LinkStatus) {
        status.kind = LinkKind::Gpsd;
        status.name = format!("gpsd {}", printable(self.following.choice().followed().unwrap_or(&self.tcp.address)));
        status.line = self.line.or(status.line);
        status.read_only |= self.read_only;
        status.trouble.clone_from(&self.trouble);
    }

    fn take_news(&mut self) -> Vec<News> {
        std::mem::take(&mut self.news)
    }

    fn write(&mut self, bytes: &[u8], _: Duration) -> Result<(), LinkError> {
        if bytes.len() > MAX_WRITE {
            return Err(LinkError::TooLongForGpsd { most: MAX_WRITE, length: bytes.len() });
        }
        let mut write = json!({"hexdata": hex::encode(bytes).to_lowercase()});
        if let Some(device) = self.followed() {
            write["path"] = device.into();
        }
        self.delivery = Delivery::Pending;
        self.tcp.write(format!("?DEVICE={write};\n").as_bytes())
    }

    fn delivery(&self) -> Delivery {
        self.delivery.clone()
    }
}
