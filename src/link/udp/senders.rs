//! Whose datagrams count. Two receivers in one stream would make a track that neither has taken.
//!
//! A sender is a host and a port. But a script may open a new socket for each datagram, so a host whose ports never
//! repeat counts as one sender. Its datagrams are held back until that is clear.

use std::net::SocketAddr;
use std::time::Duration;

use crate::frame::Framer;
use crate::link::News;
use crate::link::rhythm::Rhythm;

/// So many ports without a repeat are not so many receivers.
const MAX_HELD: usize = 16;
const MAX_NAMED: usize = 8;

#[derive(Default)]
pub struct Senders {
    followed: Option<Followed>,
    /// Those whom the user has been told about.
    ignored: Vec<SocketAddr>,
    /// Those that were followed before, the latest first.
    replaced: Vec<SocketAddr>,
    /// The last datagram ended in a sentence that has neither a checksum nor a line end.
    owes_line_end: bool,
    pub ready: Vec<u8>,
    pub news: Vec<News>,
}

struct Followed {
    address: SocketAddr,
    ports: Ports,
    rhythm: Rhythm,
    /// A stray datagram must not keep a receiver out.
    has_sent_a_frame: bool,
}

enum Ports {
    /// It has sent once. These have come since, each from yet another port of its host.
    Unknown(Vec<Datagram>),
    Fixed,
    Changing,
}

struct Datagram {
    sender: SocketAddr,
    bytes: Vec<u8>,
}

fn holds_a_frame(bytes: &[u8]) -> bool {
    let mut framer = Framer::default();
    framer.push(bytes);
    framer.end();
    std::iter::from_fn(|| framer.pop().map(|frame| frame.valid)).any(|valid| valid)
}

impl Followed {
    fn hear(&mut self, bytes: &[u8], now: Duration) {
        self.rhythm.hear(now);
        self.has_sent_a_frame = self.has_sent_a_frame || holds_a_frame(bytes);
    }
}

impl Senders {
    pub fn hear(&mut self, sender: SocketAddr, bytes: &[u8], now: Duration) {
        if bytes.is_empty() {
            return;
        }
        self.decide(now);
        let Some(followed) = &mut self.followed else { return self.follow(sender, bytes, now) };
        let is_same_host = sender.ip() == followed.address.ip();
        let gives_way = now >= followed.rhythm.stops_at() || !followed.has_sent_a_frame && holds_a_frame(bytes);
        let is_new_port = |held: &[Datagram]| is_same_host && held.iter().all(|datagram| datagram.sender != sender);
        match &mut followed.ports {
            Ports::Changing if is_same_host => {}
            ports if sender == followed.address => *ports = Ports::Fixed,
            Ports::Unknown(held) if is_new_port(held) && (!gives_way || !held.is_empty()) => {
                return held.push(Datagram { sender, bytes: bytes.into() });
            }
            _ if gives_way => return self.follow(sender, bytes, now),
            Ports::Unknown(_) if is_same_host => {
                followed.ports = Ports::Fixed;
                return self.ignore(sender);
            }
            _ => return self.ignore(sender),
        }
        followed.hear(bytes, now);
        self.pass(bytes);
    }

    /// When `decide` must be called, even if nothing arrives.
    pub fn decides_at(&self) -> Option<Duration> {
        let followed = self.followed.as_ref()?;
        match &followed.ports {
            Ports::Unknown(held) if held.len() >= MAX_HELD => Some(Duration::ZERO),
            // A single other port is more likely a second receiver.
            Ports::Unknown(held) if held.len() > 1 => Some(followed.rhythm.stops_at()),
            _ => None,
        }
    }

    pub fn decide(&mut self, now: Duration) {
        let is_due = self.decides_at().is_some_and(|at| now >= at);
        let Some(followed) = self.followed.as_mut().filter(|_| is_due) else { return };
        followed.rhythm.hear(now);
        if let Ports::Unknown(held) = std::mem::replace(&mut followed.ports, Ports::Changing) {
            held.iter().for_each(|datagram| self.pass(&datagram.bytes));
        }
    }

    fn follow(&mut self, address: SocketAddr, bytes: &[u8], now: Duration) {
        let is_known = self.ignored.contains(&address) || self.replaced.contains(&address);
        let mut followed = Followed {
            address,
            ports: if is_known { Ports::Fixed } else { Ports::Unknown(Vec::new()) },
            // One that returns was only slow, and two such must not take turns.
            rhythm: if self.replaced.contains(&address) { Rhythm::SLOWEST } else { Rhythm::default() },
            has_sent_a_frame: false,
        };
        followed.hear(bytes, now);
        if let Some(before) = self.followed.take() {
            let has_sent_once = matches!(before.ports, Ports::Unknown(_));
            // A host whose port never came again may be a slow script.
            if !has_sent_once || before.address.ip() != address.ip() {
                self.news.push(News::OtherReceiver(format!("{} has stopped; now following {address}", before.address)));
            }
            self.replaced.insert(0, before.address);
            self.replaced.truncate(MAX_NAMED);
        }
        self.ignored.retain(|ignored| *ignored != address);
        self.followed = Some(followed);
        self.pass(bytes);
    }

    fn ignore(&mut self, sender: SocketAddr) {
        if self.ignored.len() < MAX_NAMED && !self.ignored.contains(&sender) {
            self.ignored.push(sender);
            self.news.push(News::Remark(format!("{sender} sends here too, and is ignored; give it another port")));
        }
    }

    /// A sentence may go on in the next datagram, so it is ended only when another begins there.
    fn pass(&mut self, bytes: &[u8]) {
        if self.owes_line_end && matches!(bytes, [b'$' | b'!', ..]) {
            self.ready.extend(b"\r\n");
        }
        self.ready.extend(bytes);
        let last_line = bytes.rsplit(|byte| matches!(byte, b'\r' | b'\n')).next().unwrap_or_default();
        let is_plain = |byte: &u8| (b' '..=b'~').contains(byte) && *byte != b'*';
        self.owes_line_end = bytes.starts_with(b"$") && last_line.starts_with(b"$") && last_line.iter().all(is_plain);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{seconds, sentences};

    /// Each datagram is a time, a port and a letter. Gives the letters that were passed on.
    fn passed(datagrams: impl IntoIterator<Item = (f64, u16, char)>) -> (String, Vec<News>) {
        let mut senders = Senders::default();
        for (time, port, letter) in datagrams {
            senders.hear(([127, 0, 0, 1], port).into(), &sentences([format!("PTEST,{letter}")]), seconds(time));
        }
        senders.decide(seconds(1000.0));
        (senders.ready.iter().map(|byte| char::from(*byte)).filter(char::is_ascii_lowercase).collect(), senders.news)
    }

    fn in_turn(letters: &str, cycle: f64, rounds: u16) -> impl Iterator<Item = (f64, u16, char)> {
        let step = cycle / letters.len() as f64;
        let turns = letters.chars().cycle().take(letters.len() * usize::from(rounds));
        (0..).zip(turns).map(move |(turn, letter)| (f64::from(turn) * step, letter as u16, letter))
    }

    #[test]
    fn of_several_senders_only_the_first_counts_and_the_others_are_named_once() {
        for (letters, cycle) in [("ab", 0.1), ("ab", 1.0), ("abcd", 1.0), ("ab", 5.0)] {
            let (passed, news) = passed(in_turn(letters, cycle, 6));
            assert_eq!((&passed[..], news.len()), ("aaaaaa", letters.len() - 1), "{letters} every {cycle} s");
        }
    }

    #[test]
    fn the_slowest_senders_do_not_take_turns() {
        let (passed, _) = passed(in_turn("ab", 10.0, 8));
        assert!(passed.ends_with("aaaaaa") || passed.ends_with("bbbbbb"), "{passed}");
    }

    #[test]
    fn another_sender_takes_over_when_the_first_has_stopped() {
        let (passed, news) = passed([(0.0, 1, 'a'), (1.0, 1, 'a'), (2.0, 2, 'b'), (4.5, 2, 'c'), (5.0, 1, 'a')]);
        assert_eq!(passed, "aac");
        assert!(matches!(news[..], [News::Remark(_), News::OtherReceiver(_), News::Remark(_)]), "{news:?}");
    }

    #[test]
    fn a_script_with_a_new_socket_for_each_datagram_loses_none() {
        for step in [0.01, 1.0, 2.0, 5.0] {
            let datagrams = (0..).zip('a'..='z').map(|(port, letter)| (f64::from(port) * step, port, letter));
            assert_eq!(passed(datagrams), (('a'..='z').collect(), Vec::new()), "every {step} s");
        }
    }

    #[test]
    fn a_sender_of_something_else_gives_way_to_a_receiver() {
        let (mut senders, sentence) = (Senders::default(), sentences(["PTEST,a"]));
        senders.hear(([127, 0, 0, 2], 1).into(), b"hello", seconds(0.0));
        senders.hear(([127, 0, 0, 1], 1).into(), &sentence, seconds(0.1));
        senders.hear(([127, 0, 0, 2], 1).into(), b"hello", seconds(0.2));
        assert_eq!(senders.ready, [b"hello", &sentence[..]].concat());
    }

    #[test]
    fn only_a_sentence_that_nothing_else_ends_gets_a_line_end() {
        let mut senders = Senders::default();
        for datagram in ["$GPAAA,1", "$GPBBB,", "2*00", "$GPCCC,3*00", "$GPDDD,4\r\n", "$GPEEE"] {
            senders.hear(([127, 0, 0, 1], 1).into(), datagram.as_bytes(), Duration::ZERO);
        }
        assert_eq!(senders.ready, b"$GPAAA,1\r\n$GPBBB,2*00$GPCCC,3*00$GPDDD,4\r\n$GPEEE");
    }
}
