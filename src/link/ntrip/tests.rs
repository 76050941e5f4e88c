//! Replies, tables and URLs. The program's tests have the casters.

use std::time::Duration;

use super::reply::{Answer, Reply};
use super::*;
use crate::link::Backoff;

/// It must come out the same however the network cuts it.
fn read(bytes: &[u8]) -> Result<(Option<Answer>, Vec<u8>), CasterError> {
    let outcomes = [1, 2, 7, bytes.len()].map(|size| {
        let mut reply = Reply::new(Answer::Stream);
        bytes.chunks(size).try_for_each(|piece| reply.push(piece)).map(|()| (reply.answer, reply.body))
    });
    assert!(outcomes.iter().all(|outcome| *outcome == outcomes[0]), "{outcomes:?}");
    outcomes[0].clone()
}

#[test]
fn a_stream_begins_after_any_of_the_heads_that_casters_send() {
    for head in [
        "ICY 200 OK\r\n",
        "ICY 200 OK\r\n\r\n",
        "ICY 200 OK\nServer: Some caster\nDate: 1 März\n\n",
        "ICY 200 OK\r\nServer: x\r\n",
        "HTTP/1.0 200 OK\r\n\r\n",
        "HTTP/1.1 200 OK\r\nodd line\r\nContent-Type: gnss/data\r\n\r\n",
        "HTTP/1.1 200 OK\r\nContent-Type: text/plain\r\n\r\n",
    ] {
        for body in [&b"\xD3\x00\r\n\r\nabc"[..], b"ab\x01cd\n"] {
            assert_eq!(read(&[head.as_bytes(), body].concat()), Ok((Some(Answer::Stream), body.into())), "{head}");
        }
    }
}

#[test]
fn chunks_are_joined_and_a_false_one_is_an_error() {
    let chunked = |body: &str| read(format!("HTTP/1.1 200 OK\r\ntransfer-encoding: Chunked\r\n\r\n{body}").as_bytes());
    let joined = chunked("3\r\nabc\r\nA;name=value\r\n0123\r\n6789\r\n0\r\n\r\nafter");
    assert_eq!(joined, Ok((Some(Answer::Stream), b"abc0123\r\n6789".into())));
    for body in ["3\r\nabcxyz\r\n", "-1\r\n", "FFFFFFFFFFFFFFFFF\r\n", &"0".repeat(300)] {
        assert_eq!(chunked(body), Err(CasterError::BadChunk), "{body}");
    }
}

#[test]
fn tables_denials_and_strangers_are_told_apart() {
    let endless = format!("HTTP/1.1 200 OK\r\n{}", "a: b\r\n".repeat(3000));
    for (reply, answer) in [
        ("SOURCETABLE 200 OK\r\n", Ok(Answer::Table)),
        ("HTTP/1.1 200 OK\r\nContent-Type: gnss/sourcetable; charset=x\r\n\r\n", Ok(Answer::Table)),
        ("HTTP/1.1 200 OK\r\nContent-Type: text/plain\r\n\r\nCAS;", Ok(Answer::Table)),
        ("HTTP/1.0 401 Unauthorized\r\n", Ok(Answer::Denial(401))),
        ("ERROR - Bad Password\r\n", Ok(Answer::Denial(401))),
        ("HTTP/1.1 200 OK\r\nContent-Type: text/html\r\n\r\n", Err(CasterError::NoNtrip)),
        ("$GPGGA,,,*00\r\n", Err(CasterError::NoNtrip)),
        ("\x03\x01", Err(CasterError::NoNtrip)),
        (&endless, Err(CasterError::NoNtrip)),
    ] {
        assert_eq!(read(reply.as_bytes()).map(|(answer, _)| answer.unwrap()), answer, "{reply:.60}");
    }
}

#[test]
fn a_table_tells_places_and_needs_and_whether_it_is_whole() {
    let text = "CAS;host;2101\r\nSTR;HILL;Hill;RTCM 3.2;1005(10);2;GPS+GAL;net;CHE;47.25;351.5;0;0;x;none;B;N;0;\r\n\
                STR;VRS;;RTCM 3;;2;GPS;net;CHE;0.00;0.00;1;1;x;none;N;N;0;\r\nSTR;BARE\r\nSTR;CUT;Cut;RTCM";
    let table = Table::parse(text.as_bytes());
    let told = |it: &Mount| (it.position.map(|at| (at.lat, at.lon)), it.asks_position, it.needs_password);
    let expected = [(Some((47.25, -8.5)), false, true), (None, true, false), (None, false, false)];
    assert_eq!((table.mounts.iter().map(told).collect::<Vec<_>>(), table.is_whole), (expected.into(), false));
    assert!(Table::parse(format!("{text}\r\nENDSOURCETABLE").as_bytes()).is_whole);
    assert_eq!(table.alike("hil"), ["HILL"]);
}

#[test]
fn a_url_gives_its_login_to_the_caster_alone() {
    // The pair of RFC 7617.
    let caster = Caster::parse("NTRIP://Aladdin:open%20sesame@Host/Mount").unwrap();
    assert_eq!(caster.login.basic().unwrap(), "QWxhZGRpbjpvcGVuIHNlc2FtZQ==");
    assert_eq!(caster.to_string(), "ntrip://host:2101/Mount");
    assert!(!format!("{caster:?}").contains("111"));
    let caster = Caster::parse("ntrip+tls://me@home.org:a@b/c:d@[::1]/M").unwrap();
    assert_eq!(caster.login, Login { user: Some("me@home.org".into()), password: Some("a@b/c:d".into()) });
    assert_eq!(caster.to_string(), "ntrip+tls://[::1]:443/M");
    for wrong in ["ntrip://me:word/M", "ntrip:///M", "ntrip://host/M\r\nX: y", "http://host/M"] {
        assert_eq!(Caster::parse(wrong), Err(BadUrl), "{wrong}");
    }
}

#[test]
fn a_password_goes_only_with_its_own_user() {
    let login =
        |user: Option<&str>, word: Option<&str>| Login { user: user.map(Vec::from), password: word.map(Vec::from) };
    assert_eq!(login(Some("a"), None).or(login(Some("b"), Some("x"))), login(Some("a"), None));
    assert_eq!(login(Some("a"), None).or(login(None, Some("x"))), login(Some("a"), Some("x")));
    assert_eq!(login(None, Some("x")).basic(), None);
}

#[test]
fn the_pauses_grow_and_a_refused_password_waits_longest() {
    let (mut backoff, failure) = (Backoff::default(), |error| LinkError::Caster { address: String::new(), error });
    let pauses = [(); 7].map(|()| backoff.after_failure(&failure(CasterError::Mute)).as_secs());
    assert_eq!(pauses, [1, 2, 4, 8, 16, 30, 30]);
    assert_eq!([1, 60].map(|lasted| backoff.after_loss(Duration::from_secs(lasted)).as_secs()), [30, 1]);
    assert!(backoff.after_failure(&failure(CasterError::WrongPassword)).as_secs() >= 600);
}
