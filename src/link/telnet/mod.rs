//! Telnet (RFC 854 and 856), as far as it takes to carry a receiver's bytes unharmed. It does no I/O.

pub mod detection;
#[cfg(test)]
mod tests;

pub const IAC: u8 = 255;
const DONT: u8 = 254;
const DO: u8 = 253;
const WONT: u8 = 252;
const WILL: u8 = 251;
const SUB_BEGIN: u8 = 250;
pub const SUB_END: u8 = 240;
/// The lowest byte that may follow an IAC.
const FIRST_COMMAND: u8 = 236;

const BINARY: u8 = 0;
const SUPPRESS_GO_AHEAD: u8 = 3;
pub const COM_PORT: u8 = 44;

const MAX_SUBNEGOTIATION: usize = 512;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Agreement {
    Off,
    Asked,
    On,
    Refused,
}

/// An option that we are willing to use, on each side of the connection.
struct Wanted {
    option: u8,
    ours: Agreement,
    theirs: Agreement,
}

#[derive(Clone, Copy)]
enum Expecting {
    Data,
    /// Outside binary mode, a NUL here is padding.
    DataAfterReturn,
    Command,
    OptionOf(u8),
    Subnegotiation,
    CommandInSubnegotiation,
}

/// What a piece of the server's stream held.
#[derive(Debug, Default, PartialEq)]
pub struct Decoded {
    pub data: Vec<u8>,
    /// To be sent to the server.
    pub replies: Vec<u8>,
    /// Each begins with its option.
    pub subnegotiations: Vec<Vec<u8>>,
    /// An IAC was followed by no command, which no telnet server does. Both bytes are in `data`.
    pub is_malformed: bool,
}

pub struct Telnet {
    wanted: Vec<Wanted>,
    expecting: Expecting,
    subnegotiation: Vec<u8>,
    has_negotiated: bool,
}

fn escape(bytes: &[u8]) -> impl Iterator<Item = u8> {
    bytes.iter().flat_map(|byte| std::iter::repeat_n(*byte, if *byte == IAC { 2 } else { 1 }))
}

pub fn subnegotiation(option: u8, content: &[u8]) -> Vec<u8> {
    [IAC, SUB_BEGIN, option].into_iter().chain(escape(content)).chain([IAC, SUB_END]).collect()
}

impl Telnet {
    /// It agrees to binary mode and to these options, and refuses all others, echo among them.
    pub fn new(options: &[u8]) -> Self {
        let wanted = |option: &u8| Wanted { option: *option, ours: Agreement::Off, theirs: Agreement::Off };
        Self {
            wanted: [BINARY, SUPPRESS_GO_AHEAD].iter().chain(options).map(wanted).collect(),
            expecting: Expecting::Data,
            subnegotiation: Vec::new(),
            has_negotiated: false,
        }
    }

    pub fn has_negotiated(&self) -> bool {
        self.has_negotiated
    }

    fn find(&self, option: u8) -> Option<&Wanted> {
        self.wanted.iter().find(|wanted| wanted.option == option)
    }

    /// Whether we may use this option.
    pub fn ours(&self, option: u8) -> Agreement {
        self.find(option).map_or(Agreement::Off, |wanted| wanted.ours)
    }

    fn theirs(&self, option: u8) -> Agreement {
        self.find(option).map_or(Agreement::Off, |wanted| wanted.theirs)
    }

    /// The bytes that offer an option; none if that has been settled or asked already.
    pub fn offer(&mut self, option: u8) -> Vec<u8> {
        self.ask(WILL, option)
    }

    /// The same, for binary mode in both directions.
    pub fn ask_for_binary(&mut self) -> Vec<u8> {
        [self.ask(WILL, BINARY), self.ask(DO, BINARY)].concat()
    }

    fn ask(&mut self, verb: u8, option: u8) -> Vec<u8> {
        let wanted = self.wanted.iter_mut().find(|wanted| wanted.option == option);
        match wanted.map(|wanted| if verb == WILL { &mut wanted.ours } else { &mut wanted.theirs }) {
            Some(agreement @ Agreement::Off) => {
                *agreement = Agreement::Asked;
                vec![IAC, verb, option]
            }
            _ => Vec::new(),
        }
    }

    /// Only a change is answered, so that two sides cannot answer each other for ever.
    fn negotiate(&mut self, verb: u8, option: u8) -> Option<u8> {
        self.has_negotiated = true;
        let (is_about_us, is_for) = (matches!(verb, DO | DONT), matches!(verb, DO | WILL));
        let (yes, no) = if is_about_us { (WILL, WONT) } else { (DO, DONT) };
        let Some(wanted) = self.wanted.iter_mut().find(|wanted| wanted.option == option) else {
            return is_for.then_some(no);
        };
        let agreement = if is_about_us { &mut wanted.ours } else { &mut wanted.theirs };
        let before = std::mem::replace(agreement, if is_for { Agreement::On } else { Agreement::Refused });
        match (before, is_for) {
            (Agreement::Off | Agreement::Refused, true) => Some(yes),
            (Agreement::On, false) => Some(no),
            _ => None,
        }
    }

    pub fn decode(&mut self, bytes: &[u8]) -> Decoded {
        let mut decoded = Decoded::default();
        for byte in bytes {
            self.expecting = self.take(*byte, &mut decoded);
        }
        decoded
    }

    fn take(&mut self, byte: u8, decoded: &mut Decoded) -> Expecting {
        use Expecting::*;
        match (self.expecting, byte) {
            (Data | DataAfterReturn, IAC) => Command,
            (DataAfterReturn, 0) => Data,
            (Data | DataAfterReturn, _) | (Command, IAC) => {
                decoded.data.push(byte);
                if byte == b'\r' && self.theirs(BINARY) != Agreement::On { DataAfterReturn } else { Data }
            }
            (Subnegotiation, IAC) => CommandInSubnegotiation,
            // One that never ends must not swallow the stream.
            (Subnegotiation | CommandInSubnegotiation, _) if self.subnegotiation.len() >= MAX_SUBNEGOTIATION => Data,
            (Subnegotiation, _) | (CommandInSubnegotiation, IAC) => {
                self.subnegotiation.push(byte);
                Subnegotiation
            }
            (CommandInSubnegotiation, SUB_END) => {
                decoded.subnegotiations.push(std::mem::take(&mut self.subnegotiation));
                Data
            }
            (Command | CommandInSubnegotiation, WILL..=DONT) => OptionOf(byte),
            (Command | CommandInSubnegotiation, SUB_BEGIN) => {
                self.subnegotiation.clear();
                Subnegotiation
            }
            (Command | CommandInSubnegotiation, FIRST_COMMAND..) => Data,
            (Command | CommandInSubnegotiation, _) => {
                decoded.data.extend([IAC, byte]);
                decoded.is_malformed = true;
                Data
            }
            (OptionOf(verb), option) => {
                let answer = self.negotiate(verb, option);
                decoded.replies.extend(answer.into_iter().flat_map(|answer| [IAC, answer, option]));
                Data
            }
        }
    }

    pub fn encode(&self, data: &[u8]) -> Vec<u8> {
        let mut wire = Vec::new();
        let mut escaped = escape(data).peekable();
        while let Some(byte) = escaped.next() {
            wire.push(byte);
            if byte == b'\r' && self.ours(BINARY) != Agreement::On && escaped.peek() != Some(&b'\n') {
                wire.push(0);
            }
        }
        wire
    }
}
