//! Cables, servers and SSH sessions that go away.

use std::io::Write;
use std::net::TcpListener;

use rustix::process::Signal;

use crate::rig::{Folder, dashboard, run, simulate_at, simulator, watched_port};
use crate::support::terminal::Terminal;
use crate::support::{stream, wait_until};

#[test]
fn an_unplugged_receiver_returns_at_another_speed_and_history_is_kept() {
    let folder = Folder::new();
    let port = folder.path("gps");
    let mut receiver = simulate_at(&port, &["mtk"]);
    let mut terminal = dashboard(&[&port]);
    terminal.shows("3D FIX");
    receiver.signal(Signal::TERM);
    receiver.end();
    terminal.shows("DISCONNECTED").shows("unplugged");
    let _returned = simulate_at(&port, &["mtk", "--baud", "57600"]);
    terminal.shows("3D FIX").shows("57600 8N1").keys("5").shows("at 9600 8N1").shows("connected again");
}

#[test]
fn a_tcp_source_reconnects() {
    let server = TcpListener::bind("127.0.0.1:0").unwrap();
    let mut terminal = dashboard(&[&format!("tcp://{}", server.local_addr().unwrap())]);
    for (second, time) in [(0, "00:00:00Z"), (7, "00:00:07Z")] {
        let (mut client, _) = server.accept().unwrap();
        client.write_all(stream::epoch(second * 1000).as_bytes()).unwrap();
        terminal.shows(time);
    }
    drop(server);
    terminal.shows("DISCONNECTED");
}

#[test]
fn a_dropped_session_ends_the_program_with_or_without_a_signal() {
    for signal in [Some(Signal::HUP), None] {
        let folder = Folder::new();
        let recording = folder.path("raw.log");
        let (_port, Terminal { mut process, pty, .. }) =
            watched_port(|port| dashboard(&[port, "--record", &recording]));
        drop(pty);
        signal.into_iter().for_each(|signal| process.signal(signal));
        assert!(process.end().success());
        assert_eq!(std::fs::read_to_string(&recording).unwrap(), stream::epoch(0));
    }
}

#[test]
fn a_dropped_session_finishes_its_speed_change() {
    let receiver = simulator(&["sirf", "--fault", "wrong-speed"]);
    let mut terminal = dashboard(&[&receiver.port, "--receiver", "sirf"]);
    terminal.shows("3D FIX").keys(":baud 57600\r").shows("yes, send it").keys("y").shows("> $PSRF100");
    terminal.process.signal(Signal::HUP);
    terminal.shows("19200 8N1");
    assert!(terminal.process.end().success());
    run(&["check", &receiver.port, "--baud", "19200"]).ends(0, "OK");
}

#[test]
fn a_stalled_terminal_costs_no_byte_and_does_not_prevent_the_end() {
    let folder = Folder::new();
    let recording = folder.path("raw.log");
    let (port, mut terminal) = watched_port(|port| dashboard(&[port, "--record", &recording]));
    rustix::termios::tcflow(terminal.pty.slave(), rustix::termios::Action::OOff).unwrap();
    terminal.keys("\x0c");
    port.write(stream::log(1..300).as_bytes());
    wait_until("all was recorded", || std::fs::read_to_string(&recording).unwrap() == stream::log(0..300));
    terminal.process.signal(Signal::HUP);
    assert!(terminal.process.end().success());
}
