use std::time::Duration;

use crate::rig::{Folder, Ran, run, simulator, together};
use crate::support::process::satwatch;
use crate::support::pty::Pty;

const MANUAL_FAMILIES: [&str; 3] = ["sirf", "nvs", "nemerix"];
const MODERN_FAMILIES: [&str; 5] = ["ublox", "ublox9", "mtk", "airoha", "casic"];

fn send(port: &str, family: &str, words: &str) -> Ran {
    run(&["send", port, "--receiver", family, "--json"].into_iter().chain(words.split(' ')).collect::<Vec<_>>())
}

#[test]
fn an_obeyed_command_is_confirmed_and_an_ignored_one_is_not() {
    let cases = MANUAL_FAMILIES
        .into_iter()
        .chain(MODERN_FAMILIES)
        .flat_map(|family| [(family, &[][..], 0, "confirmed"), (family, &["--fault", "deaf"][..], 4, "no-effect")]);
    together(cases, |(family, fault, code, outcome)| {
        let receiver = simulator(&[&[family], fault].concat());
        let ran = send(&receiver.port, family, "rate GGA 2").ends(code, outcome);
        assert_eq!(ran.records()[0]["outcome"], outcome);
    });
}

#[test]
fn the_link_lives_after_an_obeyed_an_ignored_and_a_half_finished_speed_change() {
    let cases = MANUAL_FAMILIES.into_iter().flat_map(|family| {
        [
            (family, &[][..], 0, "57600"),
            (family, &["--fault", "lost-ack"][..], 0, "57600"),
            (family, &["--fault", "deaf"][..], 4, "38400"),
            (family, &["--fault", "wrong-speed"][..], 4, "19200"),
        ]
    });
    together(cases, |(family, fault, code, ends_at)| {
        let receiver = simulator(&[&[family, "--baud", "38400"], fault].concat());
        send(&receiver.port, family, "baud 57600").ends(code, ends_at);
        run(&["check", &receiver.port, "--baud", ends_at]).ends(0, "OK");
    });
}

#[test]
fn a_reset_reports_its_time_to_first_fix() {
    let receiver = simulator(&["sirf"]);
    let ran = send(&receiver.port, "sirf", "reset hot").ends(0, "confirmed");
    assert!(ran.records()[0]["ttff"][0].as_f64().is_some_and(|seconds| seconds > 0.0), "{ran:?}");
}

#[test]
fn a_deaf_receiver_with_few_fixes_has_not_restarted() {
    together([("0.33", "deaf"), ("1", "deaf,lost-bursts")], |(rate, faults)| {
        let receiver = simulator(&["sirf4", "--rate", rate, "--fault", faults]);
        // Its banner at the start is no answer to us.
        run(&["check", &receiver.port]);
        let ran = send(&receiver.port, "sirf4", "reset cold").ends(4, "no-effect");
        assert_eq!(ran.records()[0]["ttff"], serde_json::json!([]));
    });
}

#[test]
fn the_speed_of_the_second_uart_is_changed_there_or_not_at_all() {
    let (first_uart, second_uart) = ("01005240", "01005340");
    let x20 = simulator(&["x20p-uart2"]);
    let ran = send(&x20.port, "ublox9", "baud 115200").ends(0, "confirmed").ends(0, second_uart);
    assert!(!ran.out.contains(first_uart), "{ran:?}");
    run(&["check", &x20.port, "--baud", "115200"]).ends(0, "OK");

    let mute = simulator(&["f9p-uart2"]);
    let ran = send(&mute.port, "ublox9", "baud 115200").ends(1, "port=uart2");
    assert!(!ran.out.contains("B562068A"), "{ran:?}");
}

#[test]
fn a_receiver_that_shows_no_sign_is_identified_first_and_remembered() {
    let (receiver, state) = (simulator(&["sirf"]), Folder::new());
    run(&["check", &receiver.port]);
    let reset = || {
        let mut command = satwatch(["send", &receiver.port, "reset", "cold", "--json"]);
        Ran::of(command.env("XDG_STATE_HOME", state.path(""))).ends(0, "confirmed").ends(0, "$PSRF101")
    };
    assert!(reset().records()[0]["sent"][0].as_str().unwrap().starts_with("$PCAS"));
    assert!(reset().records()[0]["sent"][0].as_str().unwrap().starts_with("$PSRF"));
}

#[test]
fn a_refusal_exits_3() {
    let receiver = simulator(&["sirf-binary"]);
    send(&receiver.port, "sirf-binary", "rate MID41 1").ends(3, "refused");
}

#[test]
fn what_is_wrong_or_held_writes_nothing() {
    let (port, folder) = (Pty::raw(), Folder::new());
    send(&port.path, "sirf", "rate GSV 999").ends(2, "1 to 255");
    send(&port.path, "sirf", "reset clod").ends(2, "`cold`");
    send(&port.path, "sirf", "reset hot --read-only").ends(1, "held");
    send(&port.path, "sirf", "reset factory --baud 4800").ends(1, "--yes");
    let script = folder.file("set-up", "rate GSV 5\n# then\nrate GSA of\n");
    send(&port.path, "sirf", &format!("--script {script}")).ends(2, "line 3");
    std::thread::sleep(Duration::from_millis(100));
    assert_eq!(port.take(), b"");
}

#[test]
fn a_script_stops_at_its_first_failure() {
    let (receiver, folder) = (simulator(&["nvs"]), Folder::new());
    let script = folder.file("set-up", "\u{FEFF}VERSION\r\n\r\nreset factory\r\nrate GSV 5\r\n");
    let ran = send(&receiver.port, "nvs", &format!("--script {script}")).ends(1, "stopped at line 3");
    assert_eq!(ran.records().iter().map(|it| it["outcome"].clone()).collect::<Vec<_>>(), ["confirmed", "held"]);
}

#[test]
fn the_logger_is_downloaded_through_a_lost_packet() {
    let (receiver, folder) = (simulator(&["sirf4", "--baud", "115200", "--fault", "lost-packet"]), Folder::new());
    send(&receiver.port, "sirf4", &format!("log-download {}", folder.path("log.gpx"))).ends(0, "confirmed");
    assert!(std::fs::read_to_string(folder.path("log.gpx")).unwrap().contains("<trkpt"));
}

#[test]
fn every_listed_example_encodes() {
    let listed = run(&["commands", "--json"]).records();
    assert!(listed.len() > 200);
    for command in listed {
        let [receiver, example] = ["receiver", "example"].map(|field| command[field].as_str().unwrap());
        let ran = run(&["encode", "--receiver", receiver].into_iter().chain(example.split(' ')).collect::<Vec<_>>());
        assert!(ran.code == 0 && !ran.out.is_empty(), "{receiver}: {example}: {ran:?}");
    }
}
