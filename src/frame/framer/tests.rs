use proptest::prelude::*;

use super::*;
use crate::frame::hex;
use crate::testing::seeded;

const GGA: &[u8] = b"$GPGGA,101500.00,1234.5678,N,02345.6789,W,1,08,1.1,25.0,M,30.0,M,,*4F";

type Owned = (Protocol, bool, Vec<u8>);

fn drain(framer: &mut Framer) -> Vec<Owned> {
    std::iter::from_fn(|| framer.pop().map(|frame| (frame.protocol, frame.valid, frame.raw.to_vec()))).collect()
}

fn in_pieces<'a>(pieces: impl IntoIterator<Item = &'a [u8]>) -> Vec<Owned> {
    let mut framer = Framer::default();
    let mut frames = Vec::new();
    for piece in pieces {
        framer.push(piece);
        frames.extend(drain(&mut framer));
    }
    framer.end();
    frames.extend(drain(&mut framer));
    frames
}

fn kinds(stream: &[&[u8]]) -> Vec<(Protocol, bool)> {
    in_pieces(stream.iter().copied()).into_iter().map(|(protocol, valid, _)| (protocol, valid)).collect()
}

/// The sample type 1005 message of the RTCM 3 standard.
fn rtcm() -> Vec<u8> {
    hex::decode("D300133ED7D30202980EDEEF34B4BD62AC0941986F33360B98").unwrap()
}

#[test]
fn four_protocols_follow_each_other_without_line_ends() {
    let ubx = hex::decode("B5 62 01 61 04 00 24 0A 0D 00 A1 8F").unwrap();
    let sirf = hex::decode("A0A200020B92009DB0B3").unwrap();
    assert_eq!(
        kinds(&[&ubx, GGA, &sirf, &rtcm()]),
        [(Protocol::Ubx, true), (Protocol::Nmea, true), (Protocol::Sirf, true), (Protocol::Rtcm3, true)]
    );
}

#[test]
fn a_bad_checksum_is_one_bad_frame_in_every_protocol() {
    for (protocol, mut frame) in [
        (Protocol::Nmea, GGA.to_vec()),
        (Protocol::Ubx, ubx::packet(0x0161, b"\n234").raw),
        (Protocol::Sirf, sirf::packet(b"\xFFtext").raw),
        (Protocol::Rtcm3, rtcm()),
    ] {
        frame[8] ^= 0x81;
        assert_eq!(kinds(&[&frame, GGA]), [(protocol, false), (Protocol::Nmea, true)]);
    }
}

#[test]
fn a_sentence_inside_a_sound_binary_frame_is_payload() {
    assert_eq!(kinds(&[&ubx::packet(0x0404, GGA).raw]), [(Protocol::Ubx, true)]);
}

#[test]
fn a_false_length_holds_nothing_back_once_the_line_is_quiet() {
    let mut framer = Framer::default();
    framer.push(&[b"\xB5\x62\x01\x07\x00\x10", GGA].concat());
    assert_eq!(drain(&mut framer), []);
    framer.pause();
    assert_eq!(drain(&mut framer).last(), Some(&(Protocol::Nmea, true, GGA.to_vec())));
}

#[test]
fn a_quiet_line_does_not_cut_a_frame() {
    let mut framer = Framer::default();
    framer.push(&GGA[..30]);
    framer.pause();
    assert_eq!(drain(&mut framer), []);
    framer.push(&GGA[30..]);
    assert_eq!(drain(&mut framer), [(Protocol::Nmea, true, GGA.to_vec())]);
}

#[test]
fn a_sentence_without_a_checksum_counts_unless_the_file_was_cut() {
    assert_eq!(kinds(&[b"$GPGLL,1,N\r$GPGLL,2,N"]), [(Protocol::Nmea, true); 2]);
    assert_eq!(kinds(&[GGA, b"\r\n", &GGA[..50]]), [(Protocol::Nmea, true), (Protocol::Junk, false)]);
}

#[test]
fn rtcm_with_a_good_crc_is_sound_whatever_its_number() {
    for (raw, number) in
        [("D300043E7012345C6A92", Some(999)), ("D300047D001234CBC2CE", Some(2000)), ("D3000047EA4B", None)]
    {
        let raw = hex::decode(raw).unwrap();
        assert_eq!(kinds(&[&raw, GGA]), [(Protocol::Rtcm3, true), (Protocol::Nmea, true)]);
        assert_eq!(Frame { protocol: Protocol::Rtcm3, valid: true, raw: &raw }.number(), number);
    }
}

#[test]
fn unicores_replies_and_logs_are_sound_by_their_own_checks() {
    for (line, name, last_field) in [
        ("$command,GPGSV 2,response: OK*19", "command", "response: OK"),
        ("$CONFIG,MASK,MASK 7.5*22", "CONFIG", "MASK 7.5"),
        ("$devicename,COM2*64", "devicename", "COM2"),
        ("#MODE,90,GPS,FINE,2423,1000,0,0,18,9;MODE BASE*7E", "MODE", "MODE BASE"),
        ("#AGCA,90,GPS,FINE,2423,1000,0,0,18,9;41,70,-1*03e80590", "AGCA", "-1"),
    ] {
        let frames = in_pieces(line.as_bytes().chunks(1).chain([&b"\r\n"[..]]));
        assert_eq!(frames, [(Protocol::Nmea, true, line.into())]);
        let body = Frame { protocol: Protocol::Nmea, valid: true, raw: line.as_bytes() }.payload();
        assert!(nmea::address(body) == name.as_bytes() && body.ends_with(last_field.as_bytes()), "{line}");
        assert_eq!(unicore::sealed(&line.as_bytes()[..line.len() - 1]), format!("{line}\r\n").as_bytes());
        assert_eq!(kinds(&[line.replacen(',', ",9", 1).as_bytes()]), [(Protocol::Nmea, false)]);
    }
}

#[test]
fn what_a_comment_or_a_dump_quotes_is_junk() {
    for line in [
        "#NOTE,a;b * c\n",
        "# it sends $GPGSA,A,3,04,05\n",
        "10:15:01 2447 5047 5341 2c41 2c33 2c30 342c 3035  $GPGSA,A,3,04,05\n",
    ] {
        assert_eq!(kinds(&[line.as_bytes()]), [(Protocol::Junk, false)], "{line}");
    }
}

#[test]
fn floods_of_false_starts_keep_the_buffer_small() {
    for pattern in
        [&b"A"[..], b"$", b"$GPGGA,", b"\xB5\x62\x01\x07\xFF\x1F", b"\xA0\xA2\x0F\xFF", b"\xD3\x03\xFF\x3E\xD0"]
    {
        let mut framer = Framer::default();
        framer.push(b"$GPTXT,");
        for _ in 0..30 {
            framer.push(&pattern.repeat(1000 / pattern.len()));
            assert!(drain(&mut framer).iter().all(|(_, valid, _)| !valid));
            assert!(framer.buffer.len() < 20_000);
        }
    }
}

fn any_frame() -> impl Strategy<Value = Vec<u8>> {
    let payload = || prop::collection::vec(any::<u8>(), 1..80);
    prop_oneof![
        "GP[A-Z]{3},[0-9A-Z,.]{0,70}".prop_map(|body| nmea::sentence(body).raw),
        payload().prop_map(|payload| sirf::packet(&payload).raw),
        (any::<u16>(), payload()).prop_map(|(message, payload)| ubx::packet(message, &payload).raw),
        Just(rtcm()),
    ]
}

/// Random bytes, with many false starts and cut frames among them.
fn any_noise() -> impl Strategy<Value = Vec<u8>> {
    let piece = prop_oneof![
        prop::collection::vec(any::<u8>(), 0..300),
        (any_frame(), 1..7usize).prop_map(|(frame, kept)| frame[..kept].to_vec()),
        Just(b"\r\n".to_vec()),
    ];
    prop::collection::vec(piece, 0..4).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_split_gives_the_same_frames(
        parts in prop::collection::vec((any_noise(), any_frame()), 0..8),
        size in 1..100usize,
    ) {
        let stream: Vec<u8> = parts.into_iter().flat_map(|(noise, frame)| [noise, frame].concat()).collect();
        prop_assert_eq!(in_pieces(stream.chunks(size)), in_pieces([&stream[..]]));
    }

    #[test]
    fn noise_between_frames_loses_no_frame(parts in prop::collection::vec((any_noise(), any_frame()), 1..8)) {
        let found = in_pieces(parts.iter().flat_map(|(noise, frame)| [&noise[..], &frame[..]]));
        let mut sound = found.iter().filter(|(_, valid, _)| *valid);
        for (_, frame) in &parts {
            prop_assert!(sound.any(|(_, _, raw)| raw == frame), "lost {}", hex::encode(frame));
        }
    }
}
