use std::fs;

use rustix::process::Signal;

use crate::rig::{Folder, dashboard, run, watched_port};
use crate::support::{stream, wait_until};

#[test]
fn a_recording_is_appended_to_and_survives_a_kill() {
    let folder = Folder::new();
    let recording = folder.file("raw.log", "earlier\n");
    let (port, mut terminal) = watched_port(|port| dashboard(&[port, "--record", &recording]));
    let tail = [b"\x00\xFF noise", stream::epoch(1000).as_bytes()].concat();
    port.write(&tail);
    terminal.shows("00:00:01Z").process.signal(Signal::KILL);
    terminal.process.end();
    assert_eq!(fs::read(recording).unwrap(), [b"earlier\n", stream::epoch(0).as_bytes(), &tail].concat());
}

#[test]
fn rotated_files_join_up_to_the_stream() {
    let folder = Folder::new();
    let recording = folder.path("raw.log");
    let (port, mut terminal) = watched_port(|port| dashboard(&[port, "--record", &recording, "--rotate", "3k"]));
    for second in 1..6 {
        port.write(stream::epoch(second * 1000).as_bytes());
        terminal.shows(&format!("00:00:0{second}Z"));
    }
    let joined = || ["raw.log.1", "raw.log.2", "raw.log"].map(|name| fs::read_to_string(folder.path(name)).unwrap());
    wait_until("the parts held the stream", || joined().concat() == stream::log(0..6));
    assert!(joined().iter().all(|part| part.len() <= 3000));
}

#[test]
fn the_key_stops_and_starts_the_recording() {
    let folder = Folder::new();
    let recording = folder.path("raw.log");
    let (port, mut terminal) = watched_port(|port| dashboard(&[port, "--record", &recording]));
    for (second, note) in [(1, "recorded"), (2, "recording to")] {
        terminal.keys("r").shows(note);
        port.write(stream::epoch(second * 1000).as_bytes());
        terminal.shows(&format!("00:00:0{second}Z"));
    }
    assert_eq!(fs::read_to_string(recording).unwrap(), stream::epoch(0) + &stream::epoch(2000));
}

#[test]
fn a_full_disk_is_reported_while_the_dashboard_goes_on() {
    let (port, mut terminal) = watched_port(|port| dashboard(&[port, "--record", "/dev/full"]));
    terminal.shows("REC FAILED").shows("the disk is full");
    port.write(stream::epoch(1000).as_bytes());
    terminal.shows("00:00:01Z");
}

#[test]
fn a_log_is_not_recorded_into_itself() {
    let folder = Folder::new();
    let log = folder.file("trip.log", stream::log(0..2));
    run(&["decode", &log, "--record", &log]).ends(1, "that is the source");
    assert_eq!(fs::read_to_string(log).unwrap(), stream::log(0..2));
}
