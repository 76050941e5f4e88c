//! Commands through the service.

use std::fs;

use rustix::process::Signal;

use super::Home;
use crate::rig::{Ran, Simulator, run, simulator, together};
use crate::support::process::Process;
use crate::support::wait_until;

fn served(receiver: &[&str], options: &[&str]) -> (Home, Simulator, Process) {
    let (home, receiver) = (Home::new(), simulator(receiver));
    let service = home.serve(&[&[&receiver.port[..]], options].concat());
    (home, receiver, service)
}

fn await_begun(home: &Home, command: &str) {
    let is_noted = |journal| fs::read_to_string(journal).unwrap().contains(command);
    wait_until("the command had begun", || home.store(".jsonl").into_iter().any(is_noted));
}

#[test]
fn outcomes_and_exit_codes_are_those_of_a_port_of_ones_own() {
    let (home, receiver, _service) = served(&["mtk"], &[]);
    let send = |words: &str| home.run(&[&["send", &receiver.port][..], &words.split(' ').collect::<Vec<_>>()].concat());
    let cases = [
        ("rate GSV 2", 0, "confirmed"),
        ("version --json", 0, r#""$PMTK605*31"]"#),
        ("reset factory", 1, "--yes"),
        ("version --read-only", 1, "read-only"),
        ("datum nowhere", 2, "nowhere"),
        ("raw PMTK000 --receiver nmea", 0, "sent"),
    ];
    together(cases, |(words, code, text)| _ = send(words).ends(code, text));
    let ran = send("reset hot --json").ends(0, "confirmed");
    assert!(ran.records()[0]["ttff"][0].as_f64().is_some_and(|seconds| seconds > 0.0), "{ran:?}");
    home.0.file("script", "version\n\nreset factory\nversion");
    assert_eq!(send("--script script --json").ends(1, "stopped at line 3").records().len(), 2);
    home.0.file("script", "version\n\nalmanac-save almanac");
    assert_eq!(send("--script script").ends(1, "script, line 3").out, "");
    home.dashboard(&[&receiver.port]).keys("4").shows("reset hot").shows("first fix after");
}

#[test]
fn a_clients_word_for_the_family_holds_for_that_client_only() {
    let (home, receiver, _service) = served(&["nvs"], &[]);
    let family = |args: &[&str]| {
        home.run(&[&["check", &receiver.port, "--format", "json"], args].concat()).records()[0]["receiver"].clone()
    };
    let own = family(&[]);
    home.run(&["send", &receiver.port, "--receiver", "mtk", "--json", "version"]).ends(4, "$PMTK605");
    assert_eq!((family(&["--receiver", "casic"]), family(&[])), ("casic".into(), own));
}

#[test]
fn a_read_only_service_holds_everything_and_a_read_only_dashboard_its_own() {
    let (home, receiver, _service) = served(&["mtk"], &["--read-only"]);
    home.run(&["send", &receiver.port, "version", "--yes"]).ends(1, "read-only");
    let (home, receiver, _service) = served(&["mtk"], &["--receiver", "mtk"]);
    home.dashboard(&[&receiver.port, "--read-only"]).keys(":version\r").shows("version: held");
    home.dashboard(&[&receiver.port]).keys(":version\r").shows("version: confirmed");
}

#[test]
fn a_command_outlives_its_client() {
    together([Signal::KILL, Signal::HUP], |signal| {
        let (home, receiver, _service) = served(&["sirf", "--baud", "38400"], &["--receiver", "sirf"]);
        let mut terminal = home.dashboard(&[&receiver.port]);
        home.0.file("script", "rate GSA 2\nbaud 57600");
        let mut client = home.start(home.command(&["send", &receiver.port, "--script", "script"]), "client");
        await_begun(&home, "rate GSA 2");
        client.signal(signal);
        assert!(!client.end().success());
        terminal.shows("baud 57600: confirmed").shows("57600 8N1");
    });
}

#[test]
fn only_its_own_client_cancels_a_command() {
    let (home, receiver, _service) = served(&["mtk"], &["--receiver", "mtk"]);
    let mut long = home.start(home.command(&["send", &receiver.port, "ttff", "hot", "20"]), "long");
    let mut terminal = home.dashboard(&[&receiver.port]);
    terminal.shows("ttff hot 20: ").keys("\x18:version\r").shows("waiting for another user's `ttff hot 20`");
    terminal.keys("\x18").shows("ttff hot 20: ").keys("4").shows("nothing was sent");
    assert_eq!((long.0.try_wait().unwrap(), home.text("long")), (None, String::new()));
    long.signal(Signal::INT);
    assert_eq!(long.end().code(), Some(1));
    assert!(home.text("long").starts_with("cancelled"));
    home.run(&["send", &receiver.port, "version"]).ends(0, "confirmed");
}

#[test]
fn a_service_that_is_stopped_finishes_a_change_of_speed() {
    let (home, receiver, mut service) = served(&["sirf", "--baud", "38400"], &["--receiver", "sirf"]);
    let mut terminal = home.dashboard(&[&receiver.port]);
    let mut client = home.start(home.command(&["send", &receiver.port, "baud", "57600"]), "client");
    terminal.keys("2").shows("$PSRF100");
    service.signal(Signal::TERM);
    assert!(service.end().success());
    client.end();
    assert!(!home.text("client").contains("not known"), "{}", home.text("client"));
    run(&["check", &receiver.port, "--baud", "57600"]).ends(0, "OK");
}

#[test]
fn a_commands_files_lie_in_the_clients_folder() {
    let in_work = |home: &Home, port: &str, words: &str| {
        let _ = fs::create_dir(home.0.path("work"));
        Ran::of(home.command(&["send", port, "--yes"]).args(words.split(' ')).current_dir(home.0.path("work")))
    };
    together(["sirf-binary", "sirf4"], |family| {
        let (home, receiver, _service) = served(&[family, "--baud", "57600"], &["--receiver", family]);
        let send = |words| in_work(&home, &receiver.port, words);
        if family == "sirf4" {
            send("storage ee=host").ends(0, "sent");
            send("ee-serve kept for=10").ends(0, "confirmed");
            return assert_eq!(
                fs::read(home.0.path("work/kept/nvm-02.bin")).unwrap()[0x10..],
                [0xDE, 0xAD, 0xBE, 0xEF]
            );
        }
        send("almanac-save almanac").ends(0, "32 satellites");
        send("almanac-save almanac").ends(1, "exists already");
        send("almanac-load almanac").ends(0, "confirmed");
        // That is the service's folder.
        fs::rename(home.0.path("work/almanac"), home.0.path("almanac")).unwrap();
        send("almanac-load almanac").ends(1, "cannot read almanac");
    });
}
