//! A serial port behind a telnet server that lets its client set the line (RFC 2217).

#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::tcp::Tcp;
use super::telnet::{self, Agreement, COM_PORT, Telnet};
use super::{Clock, LinkError, News, Options, Port, Received};
use crate::frame::line::{Framing, Line, Parity};
use crate::model::{LinkKind, LinkStatus};
use crate::words::printable;

const SET_BAUD: u8 = 1;
const SET_DATA_BITS: u8 = 2;
const SET_PARITY: u8 = 3;
const SET_STOP_BITS: u8 = 4;
const SET_CONTROL: u8 = 5;
const BAUD_IS: u8 = 100 + SET_BAUD;
/// As a speed, this asks for the present one.
const QUERY: u32 = 0;
const NO_FLOW_CONTROL: u8 = 1;
const DTR_OFF: u8 = 9;
const RTS_OFF: u8 = 12;

const ANSWERS_WITHIN: Duration = Duration::from_secs(3);
/// Not every server answers a query.
const TELLS_SPEED_WITHIN: Duration = Duration::from_secs(1);
const MAX_UNCONFIRMED: usize = 64;
const MAX_FAREWELL: usize = 120;

pub struct Rfc2217 {
    tcp: Tcp,
    telnet: Telnet,
    /// As it was last asked for; or as the server has it, if that would not follow.
    line: Line,
    /// The speed that the server last reported.
    reported: Option<u32>,
    /// The speeds that were asked for and not yet confirmed, oldest first. Until they are, what comes is dropped.
    unconfirmed: VecDeque<u32>,
    asked_at: Instant,
    ready: Vec<u8>,
    news: Vec<News>,
}

fn request(command: u8, value: &[u8]) -> Vec<u8> {
    telnet::subnegotiation(COM_PORT, &[&[command], value].concat())
}

fn framing_requests(framing: Framing) -> Vec<u8> {
    let parity = match framing.parity {
        Parity::None => 1,
        Parity::Odd => 2,
        Parity::Even => 3,
    };
    let settings = [(SET_DATA_BITS, framing.data_bits), (SET_PARITY, parity), (SET_STOP_BITS, framing.stop_bits)];
    settings.into_iter().flat_map(|(command, value)| request(command, &[value])).collect()
}

/// A server may report what its divider really gives.
fn is_near(reported: u32, asked: u32) -> bool {
    reported.abs_diff(asked) <= asked / 32
}

impl Rfc2217 {
    pub fn connect(address: &str, options: Options) -> Result<Self, LinkError> {
        let mut port = Self {
            tcp: Tcp::connect(address)?,
            telnet: Telnet::new(&[COM_PORT]),
            line: Line { baud: 9600, framing: options.framing },
            reported: None,
            unconfirmed: VecDeque::new(),
            asked_at: Instant::now(),
            ready: Vec::new(),
            news: Vec::new(),
        };
        port.agree(options.read_only)?;
        port.set_up(options)?;
        Ok(port)
    }

    fn agree(&mut self, read_only: bool) -> Result<(), LinkError> {
        // A raw server would pass our offer on to the receiver.
        if read_only && !self.await_that(ANSWERS_WITHIN, |port| port.telnet.has_negotiated())? {
            return Err(LinkError::NoRfc2217Offer(self.tcp.address.clone()));
        }
        self.tcp.tell(&self.telnet.offer(COM_PORT));
        self.await_that(ANSWERS_WITHIN, |port| port.telnet.ours(COM_PORT) != Agreement::Asked)?;
        if self.telnet.ours(COM_PORT) != Agreement::On {
            return Err(LinkError::NoRfc2217(self.tcp.address.clone()));
        }
        self.tcp.tell(&self.telnet.ask_for_binary());
        Ok(())
    }

    fn set_up(&mut self, options: Options) -> Result<(), LinkError> {
        if options.baud.is_none() {
            self.tcp.tell(&request(SET_BAUD, &QUERY.to_be_bytes()));
            self.await_that(TELLS_SPEED_WITHIN, |port| port.reported.is_some())?;
        }
        let line = Line { baud: options.baud.or(self.reported).unwrap_or(self.line.baud), ..self.line };
        let controls = if options.lower_dtr { &[NO_FLOW_CONTROL, DTR_OFF, RTS_OFF][..] } else { &[NO_FLOW_CONTROL] };
        controls.iter().for_each(|control| self.tcp.tell(&request(SET_CONTROL, &[*control])));
        self.tcp.tell(&framing_requests(line.framing));
        self.set_line(line)?;
        if !self.await_that(ANSWERS_WITHIN, |port| port.unconfirmed.is_empty())? {
            return Err(LinkError::Unconfirmed(self.tcp.address.clone()));
        }
        if options.baud.is_some() && self.line != line {
            return Err(LinkError::CannotSet { line, cause: format!("the server stays at {} baud", self.line.baud) });
        }
        Ok(())
    }

    /// Says whether it came to hold in time.
    fn await_that(&mut self, within: Duration, holds: fn(&Self) -> bool) -> Result<bool, LinkError> {
        let deadline = Instant::now() + within;
        while !holds(self) && Instant::now() < deadline {
            self.ready.drain(..self.ready.len().saturating_sub(MAX_FAREWELL));
            let bytes = self.tcp.read_by(deadline).map_err(|error| self.farewell().unwrap_or(error))?;
            self.take(&bytes);
        }
        Ok(holds(self))
    }

    /// A server whose port is taken says so, and closes.
    fn farewell(&self) -> Option<LinkError> {
        let words = str::from_utf8(&self.ready).ok()?.trim().lines().next_back()?;
        let is_prose = words.starts_with(char::is_alphabetic);
        is_prose.then(|| LinkError::TurnedAway { address: self.tcp.address.clone(), words: printable(words) })
    }

    fn take(&mut self, bytes: &[u8]) {
        // Data and confirmations are taken in their order, since a confirmation parts the old speed from the new.
        for piece in bytes.split_inclusive(|byte| *byte == telnet::SUB_END) {
            let decoded = self.telnet.decode(piece);
            self.tcp.tell(&decoded.replies);
            if self.unconfirmed.is_empty() {
                self.ready.extend(decoded.data);
            }
            for subnegotiation in decoded.subnegotiations {
                if let [COM_PORT, BAUD_IS, a, b, c, d] = subnegotiation[..] {
                    self.confirm(u32::from_be_bytes([a, b, c, d]));
                }
            }
        }
    }

    /// A server that cannot do a speed may answer with another, or not at all.
    fn confirm(&mut self, baud: u32) {
        self.reported = Some(baud).filter(|baud| Line::BAUD_RANGE.contains(baud)).or(self.reported);
        let answered = self.unconfirmed.iter().position(|asked| is_near(baud, *asked)).unwrap_or(0);
        self.unconfirmed.drain(..self.unconfirmed.len().min(answered + 1));
        if self.unconfirmed.is_empty() {
            self.accept_reported_speed();
        }
    }

    fn accept_reported_speed(&mut self) {
        if let Some(baud) = self.reported.filter(|baud| !is_near(*baud, self.line.baud)) {
            self.news.push(News::Remark(format!("the server's port is at {baud} baud, not {}", self.line.baud)));
            self.line.baud = baud;
        }
    }
}

impl Port for Rfc2217 {
    fn read(&mut self, buffer: &mut Vec<u8>, clock: &mut Clock, within: Duration) -> Received {
        if self.ready.is_empty() {
            match self.tcp.read(clock, within) {
                Ok(bytes) => self.take(&bytes),
                Err(error) => return Received::Lost(error),
            }
        }
        if !self.unconfirmed.is_empty() && self.asked_at.elapsed() > ANSWERS_WITHIN {
            self.unconfirmed.clear();
            self.accept_reported_speed();
        }
        Received::moving(&mut self.ready, buffer)
    }

    fn describe(&self, status: &mut LinkStatus) {
        status.kind = LinkKind::Rfc2217;
        status.name.clone_from(&self.tcp.address);
        status.line = Some(self.line);
    }

    fn take_news(&mut self) -> Vec<News> {
        std::mem::take(&mut self.news)
    }

    fn offer(&mut self, bytes: &[u8], now: Duration) -> Result<bool, LinkError> {
        if self.tcp.has_room() { self.write(bytes, now).map(|()| true) } else { Ok(false) }
    }

    fn write(&mut self, bytes: &[u8], _: Duration) -> Result<(), LinkError> {
        self.tcp.write(&self.telnet.encode(bytes))
    }

    /// The speed goes last, so that its confirmation stands for the whole change.
    fn set_line(&mut self, line: Line) -> Result<(), LinkError> {
        let framing = if line.framing == self.line.framing { Vec::new() } else { framing_requests(line.framing) };
        self.tcp.tell(&[framing, request(SET_BAUD, &line.baud.to_be_bytes())].concat());
        if self.unconfirmed.len() == MAX_UNCONFIRMED {
            self.unconfirmed.pop_front();
        }
        self.unconfirmed.push_back(line.baud);
        self.ready.clear();
        (self.line, self.asked_at) = (line, Instant::now());
        Ok(())
    }
}
