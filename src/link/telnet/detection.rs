//! Telling a telnet server from a raw one, by listening only: a reply to a raw server would go to the receiver.
//!
//! A telnet server opens with negotiations of three bytes each. A raw stream may be joined in the middle of a binary
//! frame, and so begin with anything. One negotiation is therefore only a hint, and it takes a second one, a wait for
//! our answer, or a frame that is sound only once it is unescaped, to make sure.

use super::{COM_PORT, DONT, Decoded, IAC, Telnet, WILL};
use crate::frame::Framer;

/// Binary, echo, go-ahead, status, timing mark, and those about terminals, logins and serial ports.
const USUAL_OPTIONS: [u8; 17] = [0, 1, 3, 5, 6, 24, 31, 32, 33, 34, 35, 36, 37, 38, 39, 42, COM_PORT];
const NEGOTIATION: usize = 3;
/// A server that repeats one negotiation more often than this is sending data.
const MAX_GREETING: usize = 8 * NEGOTIATION;

enum Verdict {
    /// Nothing but text has come, and then these bytes, which may begin a greeting.
    Open(Vec<u8>),
    /// One negotiation came, and data straight after it. The stream counts as raw, and is tried as telnet on the side.
    Doubtful(Box<Trial>),
    Telnet(Telnet),
    Raw,
}

struct Trial {
    telnet: Telnet,
    framer: Framer,
    /// The replies that the greeting is owed.
    owed: Vec<u8>,
}

/// The stream of a server that may or may not speak telnet.
pub struct Detector(Verdict);

enum Greeting {
    /// So many bytes of it are whole negotiations, all alike.
    Unfinished(usize),
    Sure,
    /// Data follows one negotiation.
    Doubtful,
    None,
}

fn judge(start: &[u8]) -> Greeting {
    let mut whole = 0;
    for part in start.chunks(NEGOTIATION) {
        match part {
            [IAC, WILL..=DONT, option] if USUAL_OPTIONS.contains(option) && whole < MAX_GREETING => {
                if *part != start[..NEGOTIATION] {
                    return Greeting::Sure;
                }
                whole += NEGOTIATION;
            }
            [IAC] | [IAC, WILL..=DONT] => {}
            _ if whole > 0 => return Greeting::Doubtful,
            _ => return Greeting::None,
        }
    }
    Greeting::Unfinished(whole)
}

fn raw(bytes: &[u8]) -> Decoded {
    Decoded { data: bytes.into(), ..Decoded::default() }
}

impl Detector {
    pub fn new() -> Self {
        Self(Verdict::Open(Vec::new()))
    }

    /// Whether the server may be waiting for an answer, so that `quiet` should be called if nothing more comes.
    pub fn may_be_awaited(&self) -> bool {
        matches!(&self.0, Verdict::Open(held) if matches!(judge(held), Greeting::Unfinished(1..)))
    }

    pub fn quiet(&mut self) -> Decoded {
        match &self.0 {
            Verdict::Open(held) if self.may_be_awaited() => self.begin_telnet(&held.clone()),
            _ => Decoded::default(),
        }
    }

    pub fn decode(&mut self, bytes: &[u8]) -> Decoded {
        match &mut self.0 {
            Verdict::Raw => raw(bytes),
            Verdict::Telnet(telnet) => telnet.decode(bytes),
            Verdict::Doubtful(_) => self.try_as_telnet(bytes),
            Verdict::Open(held) => {
                let is_text = |byte: &&u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
                let text_length = if held.is_empty() { bytes.iter().take_while(is_text).count() } else { 0 };
                let (text, rest) = bytes.split_at(text_length);
                let start = [held, rest].concat();
                let decoded = self.decide(start);
                Decoded { data: [text, &decoded.data].concat(), ..decoded }
            }
        }
    }

    fn decide(&mut self, start: Vec<u8>) -> Decoded {
        match judge(&start) {
            Greeting::Unfinished(_) => {
                self.0 = Verdict::Open(start);
                Decoded::default()
            }
            Greeting::Sure if !Telnet::new(&[]).decode(&start).is_malformed => self.begin_telnet(&start),
            Greeting::Doubtful => {
                let trial = Trial { telnet: Telnet::new(&[]), framer: Framer::default(), owed: Vec::new() };
                self.0 = Verdict::Doubtful(Box::new(trial));
                self.try_as_telnet(&start)
            }
            Greeting::Sure | Greeting::None => {
                self.0 = Verdict::Raw;
                raw(&start)
            }
        }
    }

    fn begin_telnet(&mut self, start: &[u8]) -> Decoded {
        let mut telnet = Telnet::new(&[]);
        let mut decoded = telnet.decode(start);
        decoded.replies.extend(telnet.ask_for_binary());
        self.0 = Verdict::Telnet(telnet);
        decoded
    }

    fn try_as_telnet(&mut self, bytes: &[u8]) -> Decoded {
        let Verdict::Doubtful(mut trial) = std::mem::replace(&mut self.0, Verdict::Raw) else { return raw(bytes) };
        let decoded = trial.telnet.decode(bytes);
        trial.owed.extend(&decoded.replies);
        if decoded.is_malformed || trial.owed.len() > MAX_GREETING {
            return raw(bytes);
        }
        trial.framer.push(&decoded.data);
        let mut is_proven = false;
        while let Some(frame) = trial.framer.pop() {
            is_proven |= frame.valid && frame.raw.contains(&IAC);
        }
        if !is_proven {
            self.0 = Verdict::Doubtful(trial);
            return raw(bytes);
        }
        let replies = [trial.owed, trial.telnet.ask_for_binary()].concat();
        self.0 = Verdict::Telnet(trial.telnet);
        Decoded { replies, ..decoded }
    }

    pub fn encode(&self, data: &[u8]) -> Vec<u8> {
        if let Verdict::Telnet(telnet) = &self.0 { telnet.encode(data) } else { data.into() }
    }
}
