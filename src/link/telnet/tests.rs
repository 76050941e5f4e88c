use proptest::prelude::*;

use super::detection::Detector;
use super::*;
use crate::testing::{seeded, sentences};

const ECHO: u8 = 1;
/// As ser2net 4.3 greets.
const GREETING: &[u8] = b"\xFF\xFB\x03\xFF\xFD\x03\xFF\xFB\x01\xFF\xFE\x01\xFF\xFD\x00\xFF\xFB\x00";
/// A UBX frame whose payload is FF FF 0D 00.
const FRAME: &[u8] = b"\xB5\x62\x01\x61\x04\x00\xFF\xFF\x0D\x00\x71\xDA";

fn in_pieces(detector: &mut Detector, wire: &[u8], size: usize) -> Decoded {
    let mut all = Decoded::default();
    for piece in wire.chunks(size) {
        let decoded = detector.decode(piece);
        all.data.extend(decoded.data);
        all.replies.extend(decoded.replies);
    }
    all
}

fn escaped(data: &[u8]) -> Vec<u8> {
    escape(data).collect()
}

#[test]
fn a_greeting_is_answered_with_binary_mode_and_without_echo_however_it_is_cut() {
    let wire = [b"welcome\r\n", GREETING, &escaped(FRAME)].concat();
    for size in 1..=wire.len() {
        let mut detector = Detector::new();
        let decoded = in_pieces(&mut detector, &wire, size);
        assert_eq!(decoded.data, [b"welcome\r\n", FRAME].concat());
        let mut replies: Vec<_> = decoded.replies.chunks(3).map(|reply| (reply[1], reply[2])).collect();
        replies.sort_unstable();
        assert_eq!(replies, [(WILL, BINARY), (WILL, 3), (DO, BINARY), (DO, 3), (DONT, ECHO)]);
        assert_eq!(detector.encode(FRAME), escaped(FRAME));
    }
}

#[test]
fn outside_binary_mode_a_lone_return_is_padded_both_ways() {
    let mut telnet = Telnet::new(&[]);
    telnet.ask_for_binary();
    assert_eq!(telnet.decode(&[IAC, WONT, BINARY, IAC, DONT, BINARY]), Decoded::default());
    assert_eq!(telnet.encode(b"a\r\nb\r\0c\r"), b"a\r\nb\r\0\0c\r\0");
    assert_eq!(telnet.decode(b"a\r\nb\r\0\0c\r\0").data, b"a\r\nb\r\0c\r");
}

#[test]
fn an_agreement_is_not_answered_twice() {
    let mut telnet = Telnet::new(&[]);
    assert_eq!(telnet.decode(&[IAC, DO, BINARY].repeat(3)).replies, [IAC, WILL, BINARY]);
    assert_eq!(telnet.decode(&[IAC, DONT, BINARY].repeat(3)).replies, [IAC, WONT, BINARY]);
}

#[test]
fn commands_are_taken_out_and_an_endless_one_is_given_up() {
    let mut telnet = Telnet::new(&[COM_PORT]);
    let no_operation = [IAC, 241];
    let decoded = telnet.decode(&[b"a", &subnegotiation(COM_PORT, &[101, IAC])[..], &no_operation, b"b"].concat());
    assert_eq!((decoded.data, decoded.subnegotiations), (b"ab".to_vec(), vec![vec![COM_PORT, 101, IAC]]));
    let endless = [&[IAC, SUB_BEGIN][..], &[b'x'; 1000], b"end"].concat();
    assert!(telnet.decode(&endless).data.ends_with(b"end"));
}

#[test]
fn a_raw_stream_that_begins_like_telnet_stays_whole_and_gets_no_reply() {
    let starts: [&[u8]; 7] = [
        b"\xFF",
        b"\xFF\xFF",
        b"\xFF\xFB\x90",
        b"\xFF\xFB\x01",
        b"\xFF\xFD\0\xFF\xFD\0",
        b"\xFF\xFA\x2C",
        b"\0\xFF\xFB\x01",
    ];
    for start in starts {
        let wire = [start, FRAME, &sentences(["GPGGA,,,,,,0,00,,,,,,,"]), GREETING, FRAME].concat();
        for size in 1..=wire.len() {
            let mut detector = Detector::new();
            assert_eq!(in_pieces(&mut detector, &wire, size), Decoded { data: wire.clone(), ..Decoded::default() });
            assert_eq!(detector.encode(FRAME), FRAME);
        }
    }
}

#[test]
fn one_negotiation_is_believed_once_the_server_waits_or_a_frame_proves_it() {
    let mut waiting = Detector::new();
    assert_eq!(waiting.decode(&[IAC, DO, BINARY]), Decoded::default());
    assert_eq!(waiting.quiet().replies, [IAC, WILL, BINARY, IAC, DO, BINARY]);

    let mut hasty = Detector::new();
    assert_eq!(hasty.decode(&[IAC, WILL, BINARY, b'$']).replies, b"");
    let decoded = hasty.decode(&escaped(FRAME));
    assert_eq!((&decoded.data[..], &decoded.replies[..]), (FRAME, &[IAC, DO, BINARY, IAC, WILL, BINARY][..]));
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_bytes_pass_unharmed_in_either_mode(
        data in prop::collection::vec(prop::sample::select(&[0, b'\r', b'\n', b'a', SUB_END, WILL, IAC][..]), 0..60),
        is_binary: bool,
    ) {
        let mut telnet = Telnet::new(&[]);
        telnet.decode(if is_binary { GREETING } else { &[] });
        let wire = telnet.encode(&data);
        prop_assert_eq!(telnet.decode(&wire), Decoded { data, ..Decoded::default() });
    }
}
