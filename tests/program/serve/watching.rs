//! Several clients watch one receiver, by any of its names.

use std::fs;
use std::os::unix::fs::symlink;

use rustix::process::Signal;

use super::{Home, Server, files_in, play};
use crate::rig::{simulate_at, simulator, together};
use crate::support::pty::Pty;
use crate::support::{stream, wait_until};

#[test]
fn several_clients_watch_at_once_and_a_late_one_has_the_past() {
    let (home, server) = (Home::new(), Server::new());
    let mut service = home.serve(&[&server.source]);
    let line = server.accept();
    play(&home, &line, 0..100);
    play(&home, &line, 400..700);
    let mut first = home.dashboard(&[&server.source]);
    first.shows("00:11:39Z").shows("G07").keys("5").shows("00:01:40");
    let mut second = home.dashboard(&[&server.source.replace("127.0.0.1", "localhost")]);
    let mut decode = home.start(home.command(&["decode", &server.source, "--record", "raw"]), "records");
    wait_until("it had joined", || fs::exists(home.0.path("raw")).unwrap());
    play(&home, &line, 700..703);
    for terminal in [&mut first, &mut second] {
        terminal.shows("00:11:42Z");
    }
    wait_until("it had recorded just the new bytes", || home.text("raw") == stream::log(700..703));
    decode.signal(Signal::INT);
    assert!(decode.end().success());
    let records = home.text("records");
    assert!(records.lines().count() == 3 && records.starts_with(r#"{"time":"2026-06-01T00:11:40"#), "{records}");
    home.run(&["report", &server.source, "--format", "json"])
        .ends(0, r#""start":"2026-06-01T00:01:40.000Z","seconds":300"#);

    service.signal(Signal::TERM);
    assert!(service.end().success());
    assert_eq!(home.stored(), (stream::log(0..100) + &stream::log(400..703)).as_bytes());
    assert!(files_in(home.0.path("satwatch"), "").is_empty());
    home.run(&["report", &server.source]).ends(0, "00:01:40");
}

#[test]
fn a_client_goes_back_through_the_store() {
    let (home, server) = (Home::new(), Server::new());
    let _service = home.serve(&[&server.source]);
    let line = server.accept();
    play(&home, &line, 0..200);
    home.dashboard(&[&server.source]).shows("00:03:19Z").keys("\x1b[D").shows("00:02:1");
}

#[test]
fn a_device_is_found_by_any_name_whether_it_is_there_or_not() {
    let home = Home::new();
    let link = home.0.path("gps");
    symlink("gps", home.0.path("alias")).unwrap();
    let _service = home.serve(&[&link]);
    home.run(&["check", "alias"]).ends(2, "not there");
    let mut terminal = home.dashboard(&["./gps"]);
    terminal.shows("DISCONNECTED");
    for baud in ["57600", "9600"] {
        let mut receiver = simulate_at(&link, &["mtk", "--baud", baud]);
        terminal.shows(&format!("{baud} 8N1 ")).shows("3D FIX");
        let device = fs::canonicalize(&link).unwrap();
        together([device.to_str().unwrap(), "alias"], |name| {
            home.run(&["check", name, "--baud", baud]).ends(0, "OK");
            home.run(&["check", name, "--baud", "4800"]).ends(3, &format!("it has the port at {baud}"));
            home.run(&["serve", name]).ends(1, "is served already");
        });
        receiver.signal(Signal::TERM);
        receiver.end();
        terminal.shows("DISCONNECTED");
    }
}

#[test]
fn check_judges_the_present_and_listens_for_as_long_as_it_is_told() {
    let (home, link) = (Home::new(), "gps");
    let _receiver = simulate_at(&home.0.path(link), &["mtk"]);
    let _service = home.serve(&[link]);
    home.run(&["check", link]).ends(0, "OK");
    let start = std::time::Instant::now();
    home.run(&["check", link, "--for", "2"]).ends(0, "OK");
    assert!(start.elapsed().as_secs() >= 2);
    home.run(&["send", link, "standby", "--yes", "--receiver", "mtk"]).ends(0, "confirmed");
    home.run(&["check", link, "--format", "json"]).ends(2, "silence");
}

#[test]
fn what_a_receiver_has_said_only_once_reaches_a_late_client() {
    let (home, server) = (Home::new(), Server::new());
    let _service = home.serve(&[&server.source]);
    let mut line = server.accept();
    let said = ["PMTK705,AXN_9.99_3339,0001,TEST,1.0", "GPTXT,01,01,02,ANTSTATUS=SHORT"].map(stream::sentence).concat();
    std::io::Write::write_all(&mut line, said.as_bytes()).unwrap();
    play(&home, &line, 0..300);
    home.dashboard(&[&server.source]).keys("3").shows("AXN_9.99").shows("short");
}

#[test]
fn nothing_is_written_to_the_receiver_and_no_network_port_is_opened() {
    let (home, port) = (Home::new(), Pty::raw());
    let service = home.serve(&[&port.path]);
    let mut terminal = home.dashboard(&[&port.path]);
    terminal.shows_while("3D FIX", |_| port.write(stream::epoch(0).as_bytes()));
    home.run(&["check", &port.path, "--for", "1"]);
    assert_eq!(port.take(), b"");
    let unix_sockets = fs::read_to_string("/proc/net/unix").unwrap();
    for descriptor in files_in(format!("/proc/{}/fd", service.0.id()), "") {
        let target = fs::read_link(&descriptor).unwrap_or_default().display().to_string();
        let is_listed = |inode: &str| unix_sockets.split_whitespace().any(|word| word == inode);
        let inode = target.strip_prefix("socket:[").map(|rest| rest.trim_end_matches(']'));
        assert!(inode.is_none_or(is_listed), "{target}");
    }
}

#[test]
fn a_socket_is_reached_at_a_long_path_and_is_made_again_when_it_is_removed() {
    let (home, receiver) = (Home::new(), simulator(&["mtk"]));
    let deep = home.0.path(&"deep".repeat(40));
    fs::create_dir(&deep).unwrap();
    let there = |args: &[&str]| {
        let mut command = home.command(args);
        command.env("XDG_RUNTIME_DIR", &deep);
        command
    };
    let _service = home.serve_by(there(&["serve", &receiver.port]));
    fs::remove_dir_all(format!("{deep}/satwatch")).unwrap();
    wait_until("it had a socket again", || there(&["check", &receiver.port]).output().unwrap().status.success());
}
