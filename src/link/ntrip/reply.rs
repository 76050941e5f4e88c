//! A caster's reply, taken as it comes: a status line, headers, and a body that may be in chunks.
//!
//! NTRIP 1 is only like HTTP. Its status lines are its own, and headers and the empty line after them may be missing.

use httparse::Status;

use super::CasterError;

const LONGEST_HEAD: usize = 16 * 1024;
const LONGEST_CHUNK_LINE: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Answer {
    Stream,
    Table,
    /// With HTTP's status code.
    Denial(u16),
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Part {
    Status,
    Headers,
    /// Headers, or already the body.
    LooseHeaders,
    Plain,
    ChunkSize,
    /// With the bytes that are left of it.
    Chunk(u64),
    End,
}

pub struct Reply {
    /// As soon as it is known.
    pub answer: Option<Answer>,
    /// What has come of it and has not been taken away.
    pub body: Vec<u8>,
    /// What a plain "200 OK" means, unless its headers say otherwise.
    presumed: Answer,
    /// Either a table or a stream; the body will tell.
    is_text: bool,
    is_chunked: bool,
    part: Part,
    line: Vec<u8>,
    head_length: usize,
}

fn is_table(body: &[u8]) -> bool {
    [b"STR;", b"CAS;", b"NET;", b"ENDS"].iter().any(|start| body.starts_with(*start))
}

/// Whether a header's line can begin so.
fn may_be_header(line: &[u8]) -> bool {
    let name = line.iter().take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'-').count();
    match &line[name..] {
        [] => name < 64,
        [b'\r'] | [b'\n'] | [b'\r', b'\n'] => name == 0,
        [b':', value @ ..] => name > 1 && value.last().is_none_or(|byte| *byte >= b' ' || byte.is_ascii_whitespace()),
        _ => false,
    }
}

impl Reply {
    pub fn new(presumed: Answer) -> Self {
        let (body, line) = (Vec::new(), Vec::new());
        Self {
            answer: None,
            body,
            presumed,
            is_text: false,
            is_chunked: false,
            part: Part::Status,
            line,
            head_length: 0,
        }
    }

    pub fn has_begun(&self) -> bool {
        self.head_length > 0
    }

    pub fn has_ended(&self) -> bool {
        self.part == Part::End
    }

    pub fn push(&mut self, mut bytes: &[u8]) -> Result<(), CasterError> {
        while let [first, ..] = *bytes {
            let taken = match self.part {
                Part::End => break,
                Part::Plain => {
                    self.body.extend_from_slice(bytes);
                    bytes.len()
                }
                Part::Chunk(left) => {
                    let count = left.min(bytes.len() as u64);
                    self.body.extend_from_slice(&bytes[..count as usize]);
                    self.part = if count == left { Part::ChunkSize } else { Part::Chunk(left - count) };
                    count as usize
                }
                Part::ChunkSize => self.take_chunk_size(first).map(|()| 1)?,
                Part::Status | Part::Headers | Part::LooseHeaders => self.take_head(first).map(|()| 1)?,
            };
            bytes = &bytes[taken..];
        }
        if self.answer.is_none() && self.body.len() >= 4 {
            self.answer = Some(if is_table(&self.body) { Answer::Table } else { self.presumed });
        }
        Ok(())
    }

    fn take_chunk_size(&mut self, byte: u8) -> Result<(), CasterError> {
        self.line.push(byte);
        if byte != b'\n' {
            return if self.line.len() < LONGEST_CHUNK_LINE { Ok(()) } else { Err(CasterError::BadChunk) };
        }
        let line = std::mem::take(&mut self.line);
        // An empty one ends the chunk before.
        if !line.trim_ascii().is_empty() {
            self.part = match httparse::parse_chunk_size(&[line.trim_ascii(), b"\r\n"].concat()) {
                Ok(Status::Complete((_, 0))) => Part::End,
                Ok(Status::Complete((_, size))) => Part::Chunk(size),
                _ => return Err(CasterError::BadChunk),
            };
        }
        Ok(())
    }

    fn take_head(&mut self, byte: u8) -> Result<(), CasterError> {
        self.line.push(byte);
        self.head_length += 1;
        if self.head_length > LONGEST_HEAD {
            return Err(CasterError::NoNtrip);
        }
        match (self.part, byte) {
            (Part::LooseHeaders, _) if !may_be_header(&self.line) => {
                self.body.append(&mut self.line);
                self.part = Part::Plain;
            }
            (_, b'\n') => {
                let line = std::mem::take(&mut self.line);
                match (self.part, line.trim_ascii()) {
                    (Part::Status, []) => {}
                    (Part::Status, status) => self.take_status(status)?,
                    (_, []) => self.end_head(),
                    (_, header) => self.take_header(header)?,
                }
            }
            (Part::Status, ..=8 | 0x7F..) if self.line.len() < 12 => return Err(CasterError::NoNtrip),
            _ => {}
        }
        Ok(())
    }

    fn take_status(&mut self, line: &[u8]) -> Result<(), CasterError> {
        let words = String::from_utf8_lossy(line).to_ascii_uppercase();
        let mut parts = words.split_ascii_whitespace();
        (self.answer, self.part) = match (parts.next().unwrap_or_default(), parts.next().map(str::parse)) {
            ("ICY", Some(Ok(200))) => (Some(Answer::Stream), Part::LooseHeaders),
            ("SOURCETABLE", Some(Ok(200))) => (Some(Answer::Table), Part::LooseHeaders),
            ("HTTP/1.0" | "HTTP/1.1", Some(Ok(200))) => (None, Part::Headers),
            ("HTTP/1.0" | "HTTP/1.1" | "ICY", Some(Ok(code))) => (Some(Answer::Denial(code)), Part::End),
            ("ERROR", _) if words.contains("PASSWORD") => (Some(Answer::Denial(401)), Part::End),
            ("ERROR", _) if words.contains("MOUNT") => (Some(Answer::Denial(404)), Part::End),
            _ => return Err(CasterError::NoNtrip),
        };
        Ok(())
    }

    /// One that is malformed is passed over.
    fn take_header(&mut self, line: &[u8]) -> Result<(), CasterError> {
        let (line, mut room) = ([line, b"\r\n\r\n"].concat().to_ascii_lowercase(), [httparse::EMPTY_HEADER]);
        let Ok(Status::Complete((_, [header]))) = httparse::parse_headers(&line, &mut room) else { return Ok(()) };
        match (header.name, header.value.split(|byte| *byte == b';').next().unwrap_or_default().trim_ascii()) {
            ("transfer-encoding", coding) => self.is_chunked = coding.ends_with(b"chunked"),
            ("content-type", _) if self.answer.is_some() => {}
            ("content-type", b"gnss/sourcetable") => self.presumed = Answer::Table,
            ("content-type", b"gnss/data") => self.presumed = Answer::Stream,
            ("content-type", b"text/plain") => self.is_text = true,
            ("content-type", b"text/html") => return Err(CasterError::NoNtrip),
            _ => {}
        }
        Ok(())
    }

    fn end_head(&mut self) {
        self.answer = self.answer.or((!self.is_text).then_some(self.presumed));
        self.part = if self.is_chunked { Part::ChunkSize } else { Part::Plain };
    }
}
