//! Polls, and the answers that a command waits for.

use std::rc::Rc;

use super::{Effect, Plan};
use crate::frame::{Frame, Packet};
use crate::protocol::Dictionary;
use crate::protocol::schema::Fields;

/// What an answer says. It is a report, and the outcome is decided elsewhere.
#[derive(Clone, Debug, PartialEq)]
pub enum Reply {
    /// The receiver took the message. That is no promise that it acts on it.
    Acknowledged,
    /// What a question asked for.
    Told(String),
    /// A read-back of what is in force holds the very setting that was asked for.
    Holds(String),
    /// Such a read-back holds another value.
    Differs(String),
    /// The answer would be the same either way.
    Unclear(String),
    Refused(String),
}

impl Reply {
    /// For a read-back that is compared as a whole. `what` puts the wanted settings in words.
    pub fn read_back(is_as_asked: bool, what: &str) -> Self {
        if is_as_asked {
            Self::Holds(format!("read back {what}"))
        } else {
            Self::Differs(format!("its settings do not read back as {what}"))
        }
    }
}

type Reader = Rc<dyn Fn(&Frame) -> Option<Reply>>;

#[derive(Clone)]
pub struct Expect {
    /// The name of the awaited message.
    pub what: &'static str,
    /// Gives nothing for a frame that is not the answer.
    pub read: Reader,
}

impl Expect {
    pub fn new(what: &'static str, read: impl Fn(&Frame) -> Option<Reply> + 'static) -> Self {
        Self { what, read: Rc::new(read) }
    }
}

impl Dictionary {
    /// Reads each message of one kind by its fields.
    pub fn expect(self, kind: &'static str, read: impl Fn(&Fields) -> Option<Reply> + 'static) -> Expect {
        Expect::new(kind, move |frame| (self.kind(frame) == kind).then(|| read(&self.fields(frame)?))?)
    }

    /// Any message of this kind will do, and is quoted.
    pub fn any_reply(self, kind: &'static str) -> Expect {
        self.expect(kind, |fields| Some(Reply::Told(fields.to_string())))
    }

    pub fn query(self, poll: Packet, reply: &'static str) -> Query {
        Query { poll, reply, sub: None, belongs: |_, _| true, dictionary: self }
    }
}

/// A poll, and the message that answers it.
#[derive(Clone, Debug)]
pub struct Query {
    pub poll: Packet,
    pub reply: &'static str,
    /// Which of the reply's layouts is meant.
    pub sub: Option<u8>,
    /// Where one kind of reply serves many polls: whether this one belongs to that poll.
    pub belongs: fn(poll: &Packet, reply: &Frame) -> bool,
    pub dictionary: Dictionary,
}

impl PartialEq for Query {
    fn eq(&self, other: &Self) -> bool {
        (&self.poll, self.reply, self.sub) == (&other.poll, other.reply, other.sub)
    }
}

impl Query {
    pub fn is_answered_by(&self, frame: &Frame) -> bool {
        frame.valid
            && frame.raw != self.poll.raw
            && self.dictionary.kind(frame) == self.reply
            && (self.sub.is_none() || self.dictionary.describe(frame).is_some_and(|message| message.sub == self.sub))
            && (self.belongs)(&self.poll, frame)
    }

    /// Reads the answer as a frame.
    pub fn expect(&self, read: impl Fn(&Frame) -> Reply + 'static) -> Expect {
        let query = self.clone();
        Expect::new(self.reply, move |frame| query.is_answered_by(frame).then(|| read(frame)))
    }

    /// Reads the answer by its fields.
    pub fn judged(&self, read: impl Fn(&Fields) -> Reply + 'static) -> Expect {
        let dictionary = self.dictionary;
        self.expect(move |frame| read(&dictionary.fields(frame).unwrap_or_default()))
    }

    pub fn quoted(&self) -> Expect {
        self.judged(|fields| Reply::Told(fields.to_string()))
    }

    pub fn plan(&self) -> Plan {
        Plan { only_asks: true, ..Plan::send(self.poll.clone()).answered(self.quoted()) }
    }

    pub fn probe(&self) -> Probe {
        Probe { poll: self.poll.clone(), answer: ProbeAnswer::Reply(self.quoted()) }
    }
}

/// What came of a query.
#[derive(Clone, Debug, PartialEq)]
pub enum Response {
    Reply(Packet),
    Refused,
    Silence,
}

/// A harmless poll, whose answer shows the family, and that the receiver hears us.
#[derive(Clone)]
pub struct Probe {
    pub poll: Packet,
    pub answer: ProbeAnswer,
}

impl Probe {
    pub fn plan(self) -> Plan {
        match self.answer {
            ProbeAnswer::Reply(expect) => Plan::send(self.poll).answered(expect),
            ProbeAnswer::Extra(name) => Plan::send(self.poll).see(Effect::Extra(name.into())),
        }
    }
}

#[derive(Clone)]
pub enum ProbeAnswer {
    Reply(Expect),
    /// One more of a message that may also come by itself.
    Extra(&'static str),
}
