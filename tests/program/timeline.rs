//! Moving about in a log, on a terminal.

use std::os::unix::fs::FileTypeExt;
use std::process::Stdio;

use crate::rig::{Folder, dashboard, run, shell, simulator};
use crate::support::process::{Process, satwatch};
use crate::support::terminal::Terminal;
use crate::support::{stream, wait_until};

const NIGHT: [&str; 8] = ["simulate", "m8", "--fault", "bad-night", "--start", "2026-06-15T23:58:00", "--log", "300"];

#[test]
fn each_incident_of_a_rotated_and_packed_night_is_a_key_away() {
    let (folder, log) = (Folder::new(), run(&NIGHT).out);
    let (older, newer) = log.split_at(log.len() / 2);
    let (older, newer) = (folder.file("night.log.1", older), folder.file("night.log", newer));
    assert!(shell(r#"gzip "$1""#, &[&older]).status().unwrap().success());
    let mut terminal = dashboard(&[&newer, &format!("{older}.gz"), "--speed", "0.01"]);
    terminal.shows("2026-06-15 23:58:00").shows("00:02:59");
    let schedule = run(&[&NIGHT[..], &["--schedule"]].concat()).records();
    for spell in schedule.iter().filter(|spell| spell["outage"] == true) {
        let (what, badge) =
            if spell["trouble"] == "silence" { ("no output", "NO DATA") } else { ("fix lost", "NO FIX") };
        let start = spell["start"].as_str().unwrap()[..19].replace('T', " ");
        terminal.keys("N").shows(&format!("{start} {what} for {} s", spell["seconds"])).shows(badge).shows("paused");
    }
    terminal.keys("G").shows("ended").shows("00:02:59Z").keys(",").shows("00:02:58Z");
    terminal.keys("g").shows("23:58:00Z").keys("b").shows("no earlier incident");
}

#[test]
fn arrows_move_by_minutes_and_hours() {
    let folder = Folder::new();
    let log = folder.file("trip.log", (0..365).map(|fix| stream::epoch(fix * 20_000)).collect::<String>());
    let mut terminal = Terminal::start(satwatch([&log, "--speed", "0.01", "--ascii"]), 80, 24);
    terminal.shows("00:00:00Z").keys("\x1b[C\x1b[C").shows("00:02:00Z").keys("\x1b[1;2C").shows("01:02:00Z");
    terminal.keys("\x1b[D").shows("01:01:00Z").keys("<").shows("00:01:00Z").keys("\x1b[F").shows("02:01:20Z");
    assert!(terminal.keys("\x1b[H").shows("00:00:00Z").shows("b N incident").received.is_ascii());
}

#[test]
fn a_file_on_standard_input_has_a_timeline_too() {
    let folder = Folder::new();
    let log = folder.file("trip.log", stream::log(0..90));
    let script = r#"exec setsid --ctty --wait sh -c '"$0" - --speed 0.01 < "$1"' "$0" "$1""#;
    Terminal::start(shell(script, &[&log]), 80, 24).shows("00:00:00Z").keys("\x1b[C").shows("00:01:00Z");
}

#[test]
fn only_logs_open_together_and_a_receiver_says_how_to_get_a_timeline() {
    let folder = Folder::new();
    run(&[&folder.file("trip.log", stream::log(0..3)), "tcp://127.0.0.1:1"]).ends(2, "no log file");
    dashboard(&["--demo"]).shows("3D FIX").keys("\x1b[D").shows("takes the service");
}

#[test]
fn a_dashboard_goes_back_through_its_service_while_commands_reach_the_present() {
    let (folder, receiver) = (Folder::new(), simulator(&["mtk", "--start", "2026-06-15T10:00:00"]));
    let (sockets, store) = (folder.path("sockets"), folder.path("store"));
    let mut serve = satwatch(["serve", &receiver.port, "--store", &store]);
    let _service = Process::start(serve.env("SATWATCH_SOCKETS", &sockets).stderr(Stdio::null()));
    let is_socket = |entry: std::fs::DirEntry| entry.file_type().unwrap().is_socket();
    wait_until("it listened", || std::fs::read_dir(&sockets).is_ok_and(|all| all.flatten().any(is_socket)));
    let mut client = satwatch([&receiver.port, "--receiver", "mtk"]);
    client.env("SATWATCH_SOCKETS", &sockets);
    let mut terminal = Terminal::start(client, 120, 40);
    terminal.shows("via service").shows("3D FIX").shows("1 Hz");

    let header = |screen: String| screen.lines().next().unwrap().to_string();
    let earliest = header(terminal.keys("g").shows_while("THE PAST", |_| {}));
    terminal.keys(":version\r").shows("version: confirmed");
    assert_eq!(header(terminal.screen()), earliest);
    terminal.keys("\x1b").shows("via service");
    assert!(!header(terminal.screen()).contains("THE PAST"));
    terminal.keys(",").shows("THE PAST").shows("D FIX").keys(">").shows("via service");
}
