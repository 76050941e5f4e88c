//! A small caster on loopback, and frames for it to send.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use rustls::{ServerConfig, ServerConnection, StreamOwned};

pub const PASSWORD: &str = "s3cr@t";
pub const LOGIN: &str = "me:s3cr%40t@";
/// `printf me:s3cr@t | base64`
pub const BASIC: &str = "bWU6czNjckB0";
const TABLE: &str = "\
    STR;SYDNEY;Harbour;RTCM 3.2;1005(10);2;GPS;net;AUS;-33.87;151.21;0;0;x;none;B;N;0;\r\n\
    STR;VRS;Net\x1b[2J;RTCM 3.2;;2;GPS;net;GBR;0;0;1;1;x;none;B;N;0;\r\n\
    STR;PARIS;Tower;RTCM 3.2;1005(10);2;GPS;net;FRA;48.8566;2.3522;0;0;x;none;B;N;0;\r\n\
    ENDSOURCETABLE\r\n";

pub fn frame(number: u16, filler: u8) -> Vec<u8> {
    let mut frame = vec![0xD3, 0, 40, (number >> 4) as u8, (number << 4) as u8];
    frame.resize(43, filler);
    let crc = frame.iter().fold(0u32, |crc, byte| {
        (0..8).fold(crc ^ (u32::from(*byte) << 16), |crc, _| {
            (crc << 1) ^ if crc & 0x80_0000 == 0 { 0 } else { 0x186_4CFB }
        })
    });
    [&frame, &crc.to_be_bytes()[1..]].concat()
}

/// The sound frames of `traffic`.
pub fn sound() -> Vec<u8> {
    [frame(4001, 1), frame(4002, 2)].concat()
}

/// With what must never reach a receiver: a damaged frame, and a command.
pub fn traffic() -> Vec<u8> {
    let mut damaged = frame(1074, 3);
    damaged[20] ^= 1;
    [frame(4001, 1), damaged, b"$PMTK104*37\r\n".into(), frame(4002, 2)].concat()
}

#[derive(Clone, Copy, PartialEq)]
pub enum Manner {
    One,
    Chunked,
    /// It ends each stream after a moment.
    Fickle,
}

pub struct Caster {
    pub port: u16,
    /// Requests, and whatever has followed them.
    heard: Arc<Mutex<String>>,
}

fn answer(mut stream: impl Read + Write, manner: Manner, heard: &Mutex<String>) -> std::io::Result<()> {
    let (mut request, mut bytes) = (String::new(), [0; 512]);
    let mut listen = |stream: &mut dyn Read| match stream.read(&mut bytes) {
        Ok(0) => Err(std::io::ErrorKind::UnexpectedEof.into()),
        Ok(count) => {
            Ok(String::from_utf8_lossy(&bytes[..count]).into_owned()).inspect(|it| *heard.lock().unwrap() += it)
        }
        Err(error) if error.kind() == std::io::ErrorKind::WouldBlock => Ok(String::new()),
        Err(error) => Err(error),
    };
    while !request.contains("\r\n\r\n") {
        request += &listen(&mut stream)?;
    }
    let (mount, is_chunked) = (request.split([' ', '/']).nth(2).unwrap(), manner == Manner::Chunked);
    let chunk = |bytes: &[u8]| [format!("{:x}\r\n", bytes.len()).as_bytes(), bytes, b"\r\n"].concat();
    let head = |kind| format!("HTTP/1.1 200 OK\r\nContent-Type: gnss/{kind}\r\nTransfer-Encoding: chunked\r\n\r\n");
    match (TABLE.contains(&format!("STR;{mount};")), is_chunked) {
        (false, false) => return write!(stream, "SOURCETABLE 200 OK\r\nServer: test\r\n\r\n{TABLE}"),
        (false, true) if !mount.is_empty() => return write!(stream, "HTTP/1.1 404 Not Found\r\n\r\n"),
        (false, true) => return stream.write_all(&[head("sourcetable").into(), chunk(TABLE.as_bytes())].concat()),
        _ if !request.contains(BASIC) => return write!(stream, "HTTP/1.1 401 Unauthorized\r\n\r\n"),
        (true, false) => write!(stream, "ICY 200 OK\r\n")?,
        (true, true) => write!(stream, "{}", head("data"))?,
    }
    for _ in 0..if manner == Manner::Fickle { 1 } else { usize::MAX } {
        stream.write_all(&if is_chunked { traffic().chunks(33).flat_map(chunk).collect() } else { traffic() })?;
        listen(&mut stream)?;
    }
    Ok(())
}

impl Caster {
    pub fn start(manner: Manner, tls: Option<Arc<ServerConfig>>) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let caster = Self { port: listener.local_addr().unwrap().port(), heard: Arc::default() };
        let heard = caster.heard.clone();
        let serve = move |stream: TcpStream| {
            let (heard, tls) = (heard.clone(), tls.clone());
            stream.set_read_timeout(Some(Duration::from_millis(300))).unwrap();
            std::thread::spawn(move || match tls {
                Some(tls) => answer(StreamOwned::new(ServerConnection::new(tls).unwrap(), stream), manner, &heard),
                None => answer(stream, manner, &heard),
            });
        };
        std::thread::spawn(move || listener.incoming().flatten().for_each(serve));
        caster
    }

    pub fn url(&self, login: &str, mount: &str) -> String {
        format!("ntrip://{login}127.0.0.1:{}/{mount}", self.port)
    }

    pub fn heard(&self) -> String {
        self.heard.lock().unwrap().clone()
    }
}
