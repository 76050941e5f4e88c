//! Sources that take long to open, or never do.

use std::io::Write;
use std::net::{TcpListener, TcpStream};
use std::time::{Duration, Instant};

use rustix::fs::{CWD, Mode, mkfifoat};

use super::{Running, accept, fix, server};
use crate::rig::{Folder, dashboard, run, together};

fn named_pipe(folder: &Folder) -> String {
    mkfifoat(CWD, folder.path("pipe"), Mode::RWXU).unwrap();
    folder.path("pipe")
}

/// Fills the listener's backlog, after which a connect hangs for as long as the result is kept.
fn jam(listener: &TcpListener) -> Vec<TcpStream> {
    rustix::net::listen(listener, 0).unwrap();
    let connect = || TcpStream::connect_timeout(&listener.local_addr().unwrap(), Duration::from_millis(200)).ok();
    std::iter::from_fn(connect).collect()
}

#[test]
fn check_keeps_its_deadline_on_a_source_that_does_not_open() {
    let (folder, (listener, gpsd)) = (Folder::new(), server("gpsd"));
    let pipe = named_pipe(&folder);
    together([(&pipe, "a program writes to it"), (&gpsd, "did not open in time")], |(source, remedy)| {
        let (start, check) = (Instant::now(), Running::start(&["check", source]));
        let client = (source == &gpsd).then(|| accept(&listener));
        client.iter().for_each(|mut client| client.write_all(b"{\"class\":\"VERSION\"}\r\n").unwrap());
        check.end().ends(3, "UNKNOWN").ends(3, remedy);
        assert!(start.elapsed() < Duration::from_secs(14));
    });
}

#[test]
fn the_dashboard_is_up_before_a_named_pipe_has_a_writer() {
    let folder = Folder::new();
    let pipe = named_pipe(&folder);
    let mut impatient = dashboard(&[&pipe]);
    assert!(impatient.shows("OPENING").shows("Waiting for pipe to open").keys("q").process.end().success());

    let mut terminal = dashboard(&[&pipe]);
    terminal.shows("OPENING");
    std::fs::write(&pipe, fix(1, 47) + &fix(2, 47)).unwrap();
    terminal.shows("10:00:02Z");
}

#[test]
fn a_signal_ends_a_subcommand_whose_connect_hangs() {
    let (listener, source) = server("tcp");
    let _backlog = jam(&listener);
    // Had they sat the connect out, they would end with its error.
    let ran = Running::start(&["decode", &source, "--format", "gpx"]).stop().ends(0, "</gpx>");
    assert!(!ran.err.contains("connect"), "{ran:?}");
    Running::start(&["send", &source, "version"]).stop().ends(1, "cancelled: version: nothing was sent");
}

#[test]
fn an_error_that_comes_late_ends_every_subcommand_as_an_early_one_does() {
    const MESSAGE: &str = "does not answer as gpsd does";
    let (listener, source) = server("gpsd");
    let mut terminal = dashboard(&[&source]);
    let client = accept(&listener);
    terminal.shows("OPENING");
    drop(client);
    assert_eq!(terminal.process.end().code(), Some(1));
    assert!(terminal.screen().contains(MESSAGE) && !terminal.parser.screen().alternate_screen());

    together([(&["decode", &source][..], 1), (&["send", &source, "version"], 1), (&["check", &source], 3)], |case| {
        run(case.0).ends(case.1, MESSAGE);
    });
}
