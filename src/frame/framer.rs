//! Cuts a byte stream into frames, whatever lies between them.

use super::checksums::{Checksums, More, Verdict};
use super::{Frame, Protocol, Scan, bare, nmea, rtcm3, sirf, ubx, unicore};

/// Junk is handed out a line at a time, or in pieces of this size.
const MAX_JUNK: usize = 256;

#[derive(Clone, Debug, Default)]
pub struct Framer {
    buffer: Vec<u8>,
    /// Bytes dropped from the front of `buffer` so far.
    dropped: u64,
    /// The first byte that has not been handed out.
    start: usize,
    /// No good frame begins between `start` and here.
    cursor: usize,
    /// A frame at `start` that failed its checksum, and its end. Its length may be false, so the search goes on
    /// inside it.
    suspect: Option<(Protocol, usize)>,
    flow: Flow,
    checksums: Checksums,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Flow {
    #[default]
    Running,
    Paused,
    Ended,
}

fn scan(bytes: &[u8]) -> (Protocol, Scan) {
    match bytes[0] {
        b'$' | b'!' => (Protocol::Nmea, nmea::scan(bytes)),
        b'#' => (Protocol::Nmea, unicore::scan_log(bytes)),
        b'<' => (Protocol::Nmea, unicore::scan_list_head(bytes)),
        0xA0 => (Protocol::Sirf, sirf::scan(bytes)),
        0xB5 => (Protocol::Ubx, ubx::scan(bytes)),
        0xD3 => (Protocol::Rtcm3, rtcm3::scan(bytes)),
        _ => (Protocol::Junk, Scan::No),
    }
}

impl Framer {
    /// Take every frame with `pop` before pushing again: that is what bounds the buffer.
    pub fn push(&mut self, bytes: &[u8]) {
        self.buffer.drain(..self.start);
        self.dropped += self.start as u64;
        self.cursor -= self.start;
        if let Some((_, end)) = &mut self.suspect {
            *end -= self.start;
        }
        self.start = 0;
        self.buffer.extend_from_slice(bytes);
        self.flow = Flow::Running;
    }

    /// The line has gone quiet: a false length must not hold back the good frames that came after it.
    pub fn pause(&mut self) {
        self.flow = Flow::Paused;
    }

    /// No more bytes will come.
    pub fn end(&mut self) {
        self.flow = Flow::Ended;
    }

    /// How many bytes of the stream have been handed out or passed over.
    pub fn offset(&self) -> u64 {
        self.dropped + self.start as u64
    }

    /// How many of the last bytes look like a frame that is still arriving.
    pub fn pending(&self) -> usize {
        self.buffer.len() - self.cursor
    }

    /// The bytes that have not been handed out, for another framer to go on from.
    pub fn held(&self) -> &[u8] {
        &self.buffer[self.start..]
    }

    pub fn is_drained(&self) -> bool {
        self.start == self.buffer.len()
    }

    pub fn pop(&mut self) -> Option<Frame<'_>> {
        loop {
            if self.cursor == self.start {
                self.start += self.buffer[self.start..].iter().take_while(|byte| matches!(byte, b'\r' | b'\n')).count();
                self.cursor = self.start;
            } else if self.passed_bytes_are_due() {
                return Some(self.take_passed());
            }
            if self.cursor == self.buffer.len() {
                return (self.flow != Flow::Running && self.cursor > self.start).then(|| self.take_passed());
            }
            let (protocol, found) = match scan(&self.buffer[self.cursor..]) {
                (protocol, Scan::Short) => (protocol, self.give_up_waiting()?),
                found => found,
            };
            let rest = &self.buffer[self.cursor..];
            match found {
                Scan::No | Scan::Short => self.cursor += 1,
                Scan::Bad(_) if self.suspect.is_some() && !rest.starts_with(b"$") => self.cursor += 1,
                Scan::Unchecked(_) if bare::is_quoted_by(&self.buffer[self.start..self.cursor]) => self.cursor += 1,
                _ if self.cursor > self.start => return Some(self.take_passed()),
                Scan::Bad(length) if protocol != Protocol::Nmea || !nmea::is_text(&rest[..length]) => {
                    if protocol == Protocol::Nmea {
                        self.checksums.note_bad(&rest[..length]);
                    }
                    self.suspect = Some((protocol, self.cursor + length));
                    self.cursor += 1;
                }
                Scan::Good(length) => {
                    if rest[0] == b'$' {
                        self.checksums.note_good(&rest[..length]);
                    }
                    self.cursor += length;
                    return Some(self.take(protocol, true));
                }
                Scan::Bad(length) => {
                    self.checksums.note_bad(&rest[..length]);
                    self.cursor += length;
                    return Some(self.take(protocol, false));
                }
                Scan::Unchecked(length) => {
                    let more = if self.flow == Flow::Running { More::Coming } else { More::NotSoon };
                    let verdict = self.checksums.judge(&rest[..length], &rest[length..], more)?;
                    self.cursor += length;
                    return Some(self.take(protocol, verdict == Verdict::Sound));
                }
            }
        }
    }

    fn passed_bytes_are_due(&self) -> bool {
        match self.suspect {
            Some((_, end)) => self.cursor == end,
            None => self.cursor - self.start == MAX_JUNK || matches!(self.buffer[self.cursor - 1], b'\r' | b'\n'),
        }
    }

    /// What to make of an unfinished frame at the cursor; nothing while it may still be finished.
    fn give_up_waiting(&self) -> Option<Scan> {
        let rest = &self.buffer[self.cursor..];
        match self.flow {
            Flow::Running => None,
            Flow::Paused => (1..rest.len()).any(|at| matches!(scan(&rest[at..]).1, Scan::Good(_))).then_some(Scan::No),
            // A last sentence with neither checksum nor line end was cut short if the ones before it had checksums.
            Flow::Ended if rest[0] == b'$' && !self.checksums.are_sent() => match nmea::scan(&[rest, b"\n"].concat()) {
                whole @ Scan::Unchecked(_) => Some(whole),
                _ => Some(Scan::No),
            },
            Flow::Ended => Some(Scan::No),
        }
    }

    fn take_passed(&mut self) -> Frame<'_> {
        let protocol = self.suspect.take().map_or(Protocol::Junk, |(protocol, _)| protocol);
        self.take(protocol, false)
    }

    fn take(&mut self, protocol: Protocol, valid: bool) -> Frame<'_> {
        let start = std::mem::replace(&mut self.start, self.cursor);
        Frame { protocol, valid, raw: &self.buffer[start..self.cursor] }
    }
}

#[cfg(test)]
mod tests;
