//! `satwatch serve` on a pseudo-terminal, with nobody connected beside gpsd, and with clients over a week.

use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use tempfile::TempDir;

use crate::live::{SECONDS, WARM_UP};
use crate::support::process::{Process, command, satwatch};
use crate::support::pty::Pty;
use crate::support::terminal::Terminal;
use crate::support::{eventually, stream};
use crate::table::{Pair, Target};
use crate::{Table, cpu, installed, megabytes};

struct Cost {
    cpu_percent: f64,
    peak_megabytes: f64,
}

fn in_folder(folder: &TempDir, args: &[&str]) -> Command {
    let mut command = satwatch(args);
    command.env("SATWATCH_SOCKETS", folder.path().join("sockets")).env("XDG_STATE_HOME", folder.path());
    command
}

fn start(mut daemon: Command) -> Process {
    let process = Process::start(daemon.stdout(Stdio::null()).stderr(Stdio::null()));
    std::thread::sleep(Duration::from_millis(500));
    process
}

fn play(port: &Pty, hertz: u64, seconds: std::ops::Range<u64>) {
    let start = Instant::now();
    for millis in (seconds.start * 1000..seconds.end * 1000).step_by(1000 / hertz as usize) {
        port.write(stream::epoch(millis).as_bytes());
        let next = start + Duration::from_millis(millis + 1000 / hertz - seconds.start * 1000);
        std::thread::sleep(next.saturating_duration_since(Instant::now()));
        // gpsd probes the receiver.
        port.take();
    }
}

fn cost_of(daemon: &Process, port: &Pty, hertz: u64) -> Cost {
    play(port, hertz, 0..WARM_UP);
    let before = cpu(daemon);
    play(port, hertz, WARM_UP..WARM_UP + SECONDS);
    Cost { cpu_percent: (cpu(daemon) - before) * 100.0 / SECONDS as f64, peak_megabytes: megabytes(daemon, "VmHWM") }
}

fn ours_at(hertz: u64) -> Cost {
    let (folder, port) = (TempDir::new().unwrap(), Pty::raw());
    let service = start(in_folder(&folder, &["serve", &port.path]));
    let cost = cost_of(&service, &port, hertz);
    let report = in_folder(&folder, &["report", &port.path, "--format", "json"]).output().unwrap().stdout;
    let report: serde_json::Value = serde_json::from_slice(&report).unwrap();
    assert_eq!(report["epochs"], (WARM_UP + SECONDS) * hertz, "it did not store all");
    cost
}

fn gpsds_at(hertz: u64) -> Cost {
    let (port, address) = (Pty::raw(), TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap());
    let gpsd = start(command(&installed("gpsd"), ["-N", "-n", "-S", &address.port().to_string(), &port.path]));
    let cost = cost_of(&gpsd, &port, hertz);
    let mut client = eventually(|| TcpStream::connect(address).ok()).expect("gpsd did not listen");
    client.set_read_timeout(Some(Duration::from_secs(5))).unwrap();
    client.write_all(b"?WATCH={\"enable\":true};?POLL;\n").unwrap();
    let poll = BufReader::new(client).lines().map_while(Result::ok).find(|line| line.contains(r#""class":"POLL""#));
    assert!(poll.is_some_and(|poll| poll.contains("47.285")), "gpsd did not read the stream");
    cost
}

pub fn beside_gpsd(table: &mut Table) {
    for hertz in [1, 10] {
        let (ours, peer) = (ours_at(hertz), gpsds_at(hertz));
        let figures = [
            ("CPU", "%", ours.cpu_percent, peer.cpu_percent),
            ("Peak memory", " MB", ours.peak_megabytes, peer.peak_megabytes),
        ];
        for (name, unit, ours, theirs) in figures {
            let pair = Pair { ours, theirs, peer: "gpsd", unit };
            table.compare(&format!("{name} of `serve` at {hertz} Hz"), pair, Target::Share(1.0));
        }
    }
}

pub fn week(table: &mut Table) {
    let (folder, port, mut memory) = (TempDir::new().unwrap(), Pty::raw(), Vec::new());
    let service = start(in_folder(&folder, &["serve", &port.path]));
    let mut dashboard = Terminal::start(in_folder(&folder, &[&port.path]), 120, 40);
    for hour in 0..7 * 24 {
        port.write(stream::log(hour * 3600..(hour + 1) * 3600).as_bytes());
        dashboard.shows(&format!("{:02}:59:59Z", hour % 24)).received.clear();
        let check = in_folder(&folder, &["check", &port.path, "--for", "0.01"]).output().unwrap();
        assert!(String::from_utf8_lossy(&check.stdout).contains("fix=3"), "{check:?}");
        memory.push(megabytes(&service, "VmHWM"));
    }
    let (full, last) = (memory[47], memory[memory.len() - 1]);
    let ours = format!("{full:.2} MB after two days, {last:.2} MB after seven");
    table.row("Peak memory of `serve` over a week, with clients", ours, "flat", last < full * 1.1);
}
