//! Either end of the socket, given any messages. Each gets its length, so that a fuzzer need not find that.

use std::collections::VecDeque;
use std::io::{ErrorKind, Read, Write};
use std::ops::ControlFlow;
use std::os::unix::net::UnixStream;
use std::path::Path;
use std::sync::mpsc;
use std::time::Duration;

use super::client::{Client, Wishes};
use super::service::rehearsal::{Visitor, rehearse};
use super::wire::{News, Request, Wire};
use crate::link::{Bench, Clock, Options, Source};
use crate::session::Session;
use crate::sim::{Model, Receiver, Setup};

/// No message begins with this. What follows it is sent as it is, without a length.
const UNFRAMED: u8 = 0x7F;
const FIRST_AT: Duration = Duration::from_secs(2);
const APART: Duration = Duration::from_millis(400);
const LONGEST_VISIT: Duration = Duration::from_secs(30);

fn framed(message: &[u8]) -> Vec<u8> {
    match message {
        [UNFRAMED, bytes @ ..] => bytes.into(),
        _ => [&(message.len() as u32).to_le_bytes(), message].concat(),
    }
}

/// Gives its messages one by one, and comes back when it has been thrown out.
struct Caller {
    messages: VecDeque<Vec<u8>>,
    visitor: Option<Visitor>,
    next_at: Duration,
    is_busy: bool,
    is_asked: bool,
    heard: mpsc::Sender<News>,
}

impl Caller {
    fn turn(&mut self, now: Duration, socket: &Path) -> ControlFlow<()> {
        let mut heard = Vec::new();
        if self.visitor.take_if(|visitor| !visitor.listen(&mut heard)).is_some() {
            self.is_busy = false;
        }
        for news in heard {
            match news {
                News::Begun => self.is_busy = true,
                News::Ended => self.is_busy = false,
                News::Access { .. } => self.is_asked = true,
                _ => {}
            }
            let _ = self.heard.send(news);
        }
        let visitor = self.visitor.get_or_insert_with(|| Visitor::at(socket));
        // An answer counts only after its question.
        let is_answer = |message: &[u8]| matches!(postcard::from_bytes(message), Ok(Request::Accessed { .. }));
        match self.messages.front() {
            _ if now > LONGEST_VISIT => return ControlFlow::Break(()),
            _ if now < self.next_at => {}
            None if !self.is_busy => return ControlFlow::Break(()),
            None => {}
            Some(message) if self.is_busy && !self.is_asked && is_answer(message) => {}
            Some(message) => {
                visitor.say(framed(message));
                self.messages.pop_front();
                (self.next_at, self.is_asked) = (now + APART * if self.messages.is_empty() { 3 } else { 1 }, false);
            }
        }
        ControlFlow::Continue(())
    }
}

/// A service, with its files in `folder`, takes the messages as a client's requests. Gives all that it has answered.
pub fn requests(folder: &Path, model: Model, messages: &[&[u8]]) -> Vec<News> {
    let setup = Setup { start: crate::gnss::time::WRITTEN.into(), ..Setup::default() };
    let (heard, answers) = mpsc::channel();
    let messages = messages.iter().map(|message| message.to_vec()).collect();
    let mut caller = Caller { messages, visitor: None, next_at: FIRST_AT, is_busy: false, is_asked: false, heard };
    let bench = Bench::new(Receiver::new(model, setup));
    rehearse(folder, &bench, Options::default(), Duration::ZERO, Box::new(move |now, socket| caller.turn(now, socket)));
    answers.try_iter().collect()
}

/// Reads all that is there.
fn is_connected(mut stream: &UnixStream) -> bool {
    stream.read_to_end(&mut Vec::new()).is_err_and(|error| error.kind() == ErrorKind::WouldBlock)
}

/// A client takes the messages as its service's news. Its command names no file, so it opens none.
pub fn news(messages: &[&[u8]]) -> Session {
    let (mut service, stream) = UnixStream::pair().unwrap();
    [&service, &stream].iter().for_each(|end| end.set_nonblocking(true).unwrap());
    let mut session = Session::without_port(Clock::Virtual(FIRST_AT));
    session.relay = Some(Box::new(Client::new(Source::Stdin, Wire::new(stream), Wishes::default())));
    for (index, message) in messages.iter().enumerate() {
        // Beyond that, it would look for a service of this machine.
        if !is_connected(&service) || service.write_all(&framed(message)).is_err() {
            break;
        }
        // After the welcome and the past.
        session.relay.iter_mut().filter(|_| index == 2).for_each(|relay| relay.submit(vec!["version".into()], false));
        session.pump(APART / 4);
    }
    session
}

/// Messages for a fuzzer to start from.
#[cfg(test)]
pub mod seeds {
    use super::*;
    use crate::control::files::Found;
    use crate::protocol::plan::StoreError;
    use crate::protocol::remedy::Audience;
    use crate::serve::wire::{self, Errand, VERSION};

    pub struct Talk {
        pub model: Model,
        pub requests: Vec<Vec<u8>>,
        pub news: Vec<Vec<u8>>,
    }

    fn unframed(message: &impl serde::Serialize) -> Vec<u8> {
        wire::encode(message).split_off(4)
    }

    /// With the answers of a real service. Bytes are joined, to leave more room for the other kinds.
    fn talk(model: &str, version: &str, after_hello: Vec<Request>) -> Talk {
        let (model, hello) = (Model::named(model).unwrap(), Request::Hello { version: version.into() });
        let messages: Vec<_> = [hello].iter().chain(&after_hello).map(unframed).collect();
        let slices: Vec<_> = messages.iter().map(Vec::as_slice).collect();
        let mut news = requests(tempfile::tempdir().unwrap().path(), model, &slices);
        news.dedup_by(|later, earlier| match (later, earlier) {
            (News::Bytes { bytes: more, .. }, News::Bytes { bytes, .. }) if bytes.len() < 1500 => {
                bytes.append(more);
                true
            }
            _ => false,
        });
        Talk { model, requests: messages, news: news.iter().map(unframed).collect() }
    }

    pub fn talks() -> Vec<Talk> {
        let run = |lines: &[&str], audience, family: Option<&str>| {
            let lines = lines.iter().map(|line| line.to_string()).collect();
            Request::Run(Errand { lines, approved: true, audience, family: family.map(String::from) })
        };
        let file = |number, outcome| Request::Accessed { number, outcome };
        let missing = Err(StoreError::Missing("it is not there".into()));
        let found = || Ok(Found::default());
        vec![
            talk("mtk", VERSION, vec![run(&["version"], Audience::Shell, Some("mtk"))]),
            talk("m8", VERSION, vec![run(&["rate GSV off", "reset hot"], Audience::Dashboard, None)]),
            talk("sirf", VERSION, vec![run(&["baud 9600"], Audience::Shell, Some("sirf")), Request::Cancel]),
            talk(
                "sirf-binary",
                VERSION,
                vec![
                    run(&["almanac-save a"], Audience::Shell, None),
                    file(1, missing),
                    file(2, found()),
                    file(3, found()),
                ],
            ),
            talk("sirf4", VERSION, vec![run(&["ee-upload e"], Audience::Dashboard, Some("sirf4")), file(1, found())]),
            talk("f9p", "0.0.0/0", Vec::new()),
        ]
    }
}
