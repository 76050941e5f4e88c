//! Just enough HTTP for a scraper: one page, one request a connection, and one thread for all of them.

use std::collections::VecDeque;
use std::io::{self, ErrorKind, Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};

const PATH: &str = "/metrics";
const LONGEST_REQUEST: usize = 8192;
const MOST_HEADERS: usize = 64;
/// One more pushes the oldest out, so that idle clients cannot lock a scraper out.
const MOST_CONNECTIONS: usize = 32;
/// From connecting to having read the answer.
pub const PATIENCE: Duration = Duration::from_secs(5);
/// So much is read and dropped after the answer: closing on unread bytes would destroy the answer on its way.
const MOST_DRAINED: usize = 256 * 1024;
const AFTER_FAILURE: Duration = Duration::from_millis(100);

pub type Page<'a> = &'a mut dyn FnMut() -> String;

enum Phase {
    Asking(Vec<u8>),
    /// With what is still to be sent.
    Answering(Vec<u8>),
    Draining(usize),
    Over,
}

struct Connection {
    stream: TcpStream,
    deadline: Instant,
    phase: Phase,
}

fn response(status: &str, body: &str, has_body: bool) -> Vec<u8> {
    let head = format!(
        "HTTP/1.1 {status}\r\nContent-Type: text/plain; version=0.0.4; charset=utf-8\r\nContent-Length: {}\r\n\
         Allow: GET, HEAD\r\nConnection: close\r\n\r\n",
        body.len()
    );
    (head + if has_body { body } else { "" }).into()
}

/// Nothing while the request is not whole.
fn answer(bytes: &[u8], page: Page) -> Option<Vec<u8>> {
    let too_large = || Some(response("431 Request Header Fields Too Large", "the request is too large\n", true));
    let mut headers = [httparse::EMPTY_HEADER; MOST_HEADERS];
    let mut request = httparse::Request::new(&mut headers);
    match request.parse(&bytes[..bytes.len().min(LONGEST_REQUEST)]) {
        Ok(httparse::Status::Complete(_)) => {}
        Ok(httparse::Status::Partial) if bytes.len() < LONGEST_REQUEST => return None,
        Ok(httparse::Status::Partial) | Err(httparse::Error::TooManyHeaders) => return too_large(),
        Err(_) => return Some(response("400 Bad Request", "this is plain HTTP\n", true)),
    }
    let has_body = request.method != Some("HEAD");
    Some(match (request.method?, request.path?.split('?').next()?) {
        ("GET" | "HEAD", PATH) => response("200 OK", &page(), has_body),
        ("GET" | "HEAD", _) => response("404 Not Found", "the only page is /metrics\n", has_body),
        _ => response("405 Method Not Allowed", "use GET\n", true),
    })
}

impl Connection {
    fn awaits(&self) -> PollFlags {
        if matches!(self.phase, Phase::Answering(_)) { PollFlags::OUT } else { PollFlags::IN }
    }

    /// One read or write, which never waits.
    fn advance(&mut self, page: Page) -> io::Result<()> {
        let mut chunk = [0; 4096];
        match &mut self.phase {
            Phase::Asking(request) => {
                let count = self.stream.read(&mut chunk)?;
                request.extend_from_slice(&chunk[..count]);
                if count == 0 {
                    self.phase = Phase::Over;
                } else if let Some(answer) = answer(request, page) {
                    self.phase = Phase::Answering(answer);
                }
            }
            Phase::Answering(rest) => {
                let count = self.stream.write(rest)?;
                rest.drain(..count);
                if rest.is_empty() {
                    self.stream.shutdown(Shutdown::Write)?;
                    self.phase = Phase::Draining(0);
                }
            }
            Phase::Draining(drained) => {
                let count = self.stream.read(&mut chunk)?;
                *drained += count;
                if count == 0 || *drained > MOST_DRAINED {
                    self.phase = Phase::Over;
                }
            }
            Phase::Over => {}
        }
        Ok(())
    }
}

fn is_passing(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted)
}

fn wait(listener: &TcpListener, connections: &VecDeque<Connection>) {
    let mut awaited = vec![PollFd::new(listener, PollFlags::IN)];
    awaited.extend(connections.iter().map(|connection| PollFd::new(&connection.stream, connection.awaits())));
    let left = connections.front().map(|oldest| oldest.deadline.saturating_duration_since(Instant::now()));
    let _ = poll(&mut awaited, left.and_then(|left| Timespec::try_from(left).ok()).as_ref());
}

/// `listener` must not block.
pub fn serve(listener: &TcpListener, patience: Duration, page: Page) -> ! {
    let mut connections = VecDeque::<Connection>::new();
    loop {
        wait(listener, &connections);
        match listener.accept().and_then(|(stream, _)| stream.set_nonblocking(true).map(|()| stream)) {
            Ok(stream) => {
                if connections.len() == MOST_CONNECTIONS {
                    connections.pop_front();
                }
                let (deadline, phase) = (Instant::now() + patience, Phase::Asking(Vec::new()));
                connections.push_back(Connection { stream, deadline, phase });
            }
            Err(error) if is_passing(&error) => {}
            // Without a free descriptor, the listener stays ready and the loop would spin.
            Err(_) => std::thread::sleep(AFTER_FAILURE),
        }
        connections.retain_mut(|connection| {
            let is_sound = connection.advance(page).err().is_none_or(|error| is_passing(&error));
            is_sound && !matches!(connection.phase, Phase::Over) && Instant::now() < connection.deadline
        });
    }
}

#[cfg(test)]
mod tests {
    use std::net::SocketAddr;

    use super::*;

    const GET: &[u8] = b"GET /metrics HTTP/1.1\r\nHost: here\r\n\r\n";
    const LONG: Duration = Duration::from_secs(60);

    fn server(patience: Duration) -> SocketAddr {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        listener.set_nonblocking(true).unwrap();
        let address = listener.local_addr().unwrap();
        std::thread::spawn(move || serve(&listener, patience, &mut || "up 1\n".into()));
        address
    }

    fn rest_of(mut stream: TcpStream) -> String {
        let mut answer = String::new();
        stream.set_read_timeout(Some(LONG / 2)).unwrap();
        stream.read_to_string(&mut answer).unwrap();
        answer
    }

    fn ask(address: SocketAddr, request: &[u8]) -> String {
        let mut stream = TcpStream::connect(address).unwrap();
        stream.write_all(request).unwrap();
        rest_of(stream)
    }

    #[test]
    fn each_request_gets_its_status() {
        let address = server(LONG);
        let long = format!("GET /metrics HTTP/1.1\r\nCookie: {}\r\n\r\n", "a".repeat(20_000));
        let many = format!("GET /metrics HTTP/1.1\r\n{}\r\n", "A: b\r\n".repeat(100));
        for (request, status, end) in [
            (GET, 200, "\r\n\r\nup 1\n"),
            (b"GET /metrics?name=x HTTP/1.0\n\n", 200, "up 1\n"),
            (b"HEAD /metrics HTTP/1.1\r\n\r\n", 200, "\r\n\r\n"),
            (b"GET / HTTP/1.1\r\n\r\n", 404, "/metrics\n"),
            (b"POST /metrics HTTP/1.1\r\nContent-Length: 2\r\n\r\nhi", 405, "GET\n"),
            (b"\x16\x03\x01\x02\x00", 400, "HTTP\n"),
            (long.as_bytes(), 431, "large\n"),
            (many.as_bytes(), 431, "large\n"),
        ] {
            let answer = ask(address, request);
            assert!(answer.starts_with(&format!("HTTP/1.1 {status} ")) && answer.ends_with(end), "{answer}");
        }
        assert!(ask(address, b"HEAD /metrics HTTP/1.1\r\n\r\n").contains("Content-Length: 5\r\n"));
    }

    #[test]
    fn a_request_may_come_a_byte_at_a_time() {
        let mut stream = TcpStream::connect(server(LONG)).unwrap();
        stream.set_nodelay(true).unwrap();
        GET.iter().for_each(|byte| stream.write_all(&[*byte]).unwrap());
        assert!(rest_of(stream).ends_with("up 1\n"));
    }

    #[test]
    fn a_client_that_never_finishes_is_dropped() {
        assert_eq!(ask(server(Duration::from_millis(200)), b""), "");
    }

    #[test]
    fn idle_clients_make_way_for_a_scraper() {
        let address = server(LONG);
        let mut idle: Vec<_> = (0..MOST_CONNECTIONS * 2).map(|_| TcpStream::connect(address).unwrap()).collect();
        assert!(ask(address, GET).ends_with("up 1\n"));
        idle.drain(..MOST_CONNECTIONS).for_each(|stream| assert_eq!(rest_of(stream), ""));
    }
}
