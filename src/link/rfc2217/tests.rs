use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};

use super::*;

const AGREEMENT: &[u8] = b"\xFF\xFD\x2C\xFF\xFD\x00\xFF\xFB\x00";

fn speed_is(baud: u32) -> Vec<u8> {
    request(BAUD_IS, &baud.to_be_bytes())
}

fn await_request(server: &mut TcpStream, wanted: &[u8]) -> Vec<u8> {
    let mut heard = Vec::new();
    while !heard.ends_with(wanted) {
        let mut byte = [0];
        server.read_exact(&mut byte).unwrap();
        heard.extend(byte);
    }
    heard
}

fn open(options: Options, serve: impl FnOnce(&mut TcpStream)) -> (Result<Rfc2217, LinkError>, TcpStream) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap().to_string();
    let opening = std::thread::spawn(move || Rfc2217::connect(&address, options));
    let (mut server, _) = listener.accept().unwrap();
    server.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
    serve(&mut server);
    (opening.join().unwrap(), server)
}

/// Asks for 4800, on a server that answers with this speed.
fn open_at_4800(answer: u32) -> (Result<Rfc2217, LinkError>, TcpStream) {
    open(Options { baud: Some(4800), ..Options::default() }, |server| {
        server.write_all(AGREEMENT).unwrap();
        await_request(server, &request(SET_BAUD, &4800u32.to_be_bytes()));
        server.write_all(&speed_is(answer)).unwrap();
    })
}

fn read_line(port: &mut Rfc2217) -> Vec<u8> {
    let (mut bytes, (mut clock, _)) = (Vec::new(), Clock::start().unwrap());
    while !bytes.ends_with(b"\n") {
        assert!(clock.now() < Duration::from_secs(60), "{bytes:?}");
        port.read(&mut bytes, &mut clock, Duration::from_secs(1));
    }
    bytes
}

#[test]
fn what_comes_before_the_last_change_is_confirmed_is_dropped() {
    let (port, mut server) = open_at_4800(4800);
    let mut port = port.unwrap();
    let wanted = Line { baud: 115_200, framing: "7E2".parse().unwrap() };
    [Line::at(921_600), Line::at(9600), wanted].into_iter().for_each(|line| port.set_line(line).unwrap());
    let heard = await_request(&mut server, &request(SET_BAUD, &115_200u32.to_be_bytes()));
    let framing = b"\xFF\xFA\x2C\x02\x07\xFF\xF0\xFF\xFA\x2C\x03\x03\xFF\xF0\xFF\xFA\x2C\x04\x02\xFF\xF0";
    assert!(heard.windows(framing.len()).any(|part| part == framing));
    // It passes over the first speed, and its divider misses the last.
    server.write_all(&[b"old\n", &speed_is(9600)[..], b"between\n", &speed_is(115_384), b"new\n"].concat()).unwrap();
    assert_eq!(read_line(&mut port), b"new\n");
    assert_eq!((port.line, port.take_news()), (wanted, Vec::new()));
}

#[test]
fn a_speed_that_the_server_does_not_take_is_not_claimed() {
    let error = open_at_4800(9600).0.err().unwrap();
    assert_eq!(error.to_string(), "the port cannot be set to 4800 8N1: the server stays at 9600 baud");

    let (port, mut server) = open_at_4800(4800);
    let mut port = port.unwrap();
    port.set_line(Line::at(57600)).unwrap();
    server.write_all(&[&speed_is(4800)[..], b"still\n"].concat()).unwrap();
    assert_eq!(read_line(&mut port), b"still\n");
    assert_eq!((port.line, port.take_news().len()), (Line::at(4800), 1));
}

#[test]
fn the_last_words_of_a_server_are_passed_on_as_text() {
    let (port, _server) = open(Options::default(), |server| {
        server.write_all(b"Port already in use\x1b[2J\r\n").unwrap();
        server.shutdown(std::net::Shutdown::Write).unwrap();
    });
    assert!(port.err().unwrap().to_string().ends_with(r"saying: Port already in use\x1B[2J"));
}
