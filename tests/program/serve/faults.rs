//! Clients, disks and services that fail.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use rustix::process::{Pid, Resource, Rlimit, Signal, prlimit};

use super::{Home, Server, play};
use crate::rig::{run, shell, simulator};
use crate::support::process::Process;
use crate::support::{stream, wait_until};

#[test]
fn a_stopped_client_costs_the_others_nothing_and_comes_back_without_a_gap() {
    let (home, server) = (Home::new(), Server::new());
    let service = home.serve(&[&server.source]);
    let line = server.accept();
    let (mut stopped, mut other) = (home.dashboard(&[&server.source]), home.dashboard(&[&server.source]));
    let decode = home.start(home.command(&["decode", &server.source, "--record", "raw"]), "records");
    wait_until("it had joined", || fs::exists(home.0.path("raw")).unwrap());
    [&stopped.process, &decode].iter().for_each(|client| client.signal(Signal::STOP));
    let mut memory = Vec::new();
    for part in 0..30 {
        play(&home, &line, part * 180..(part + 1) * 180);
        other.shows(&format!("{:02}:59Z", (part * 3 + 2) % 60));
        memory.push(service.memory("VmRSS"));
    }
    assert!(memory[29] < memory[9] + 1500, "{memory:?} kB");
    assert_eq!(home.stored(), stream::log(0..5400).as_bytes());
    if fs::metadata(home.0.path("raw")).unwrap().len() > home.stored().len() as u64 / 2 {
        return eprintln!("the rest is skipped: a stopped process runs on here, as under some tracers");
    }
    [&stopped.process, &decode].iter().for_each(|client| client.signal(Signal::CONT));
    home.awaits("records", "had not kept up");
    stopped.shows("01:29:59Z");
    let mut seconds = 5400..;
    let screen = stopped.shows_while("01:30:0", |_| {
        let second = seconds.next().unwrap();
        play(&home, &line, second..second + 1);
    });
    assert!(!screen.contains("incident"), "{screen}");
}

#[test]
fn after_a_kill_and_a_torn_journal_the_past_comes_back_and_so_does_the_dashboard() {
    let (home, server) = (Home::new(), Server::new());
    let mut service = home.serve(&[&server.source]);
    let line = server.accept();
    play(&home, &line, 0..100);
    play(&home, &line, 400..500);
    let mut terminal = home.dashboard(&[&server.source]);
    service.signal(Signal::KILL);
    service.end();
    terminal.shows("the service has ended");
    let mut journal = File::options().append(true).open(home.store(".jsonl").pop().unwrap()).unwrap();
    journal.write_all(br#"{"offset":12"#).unwrap();

    let _service = home.serve(&[&server.source]);
    let line = server.accept();
    play(&home, &line, 4000..4010);
    terminal.shows("01:06:49Z").keys("5").shows("00:01:40").shows("not watched");
    let report = home.run(&["report", &server.source, "--format", "json"]).ends(0, "outages").records().remove(0);
    let long = |outage: &&serde_json::Value| outage["seconds"].as_f64() > Some(60.0);
    let outages: Vec<_> = report["outages"].as_array().unwrap().iter().filter(long).collect();
    assert_eq!(
        (outages.len(), &outages[0]["start"], &report["epochs"]),
        (1, &"2026-06-01T00:01:40.000Z".into(), &210.into())
    );
}

#[test]
fn a_stale_socket_leaves_the_port_to_the_client() {
    let (home, receiver) = (Home::new(), simulator(&["mtk"]));
    let mut service = home.serve(&[&receiver.port]);
    run(&["check", &receiver.port]).ends(3, "in use by");
    service.signal(Signal::KILL);
    service.end();
    assert!(home.socket().exists());
    home.run(&["send", &receiver.port, "version"]).ends(0, "confirmed");
}

#[test]
fn a_full_disk_is_said_once_and_shown_to_clients_while_the_watch_goes_on() {
    let (home, receiver) = (Home::new(), simulator(&["mtk"]));
    let mut service = Process::start(home.command(&["serve", &receiver.port]).stderr(Stdio::piped()));
    let mut messages = BufReader::new(service.0.stderr.take().unwrap()).lines().map(Result::unwrap);
    assert!(messages.any(|message| message.contains("found the receiver")));
    let pid = Pid::from_child(&service.0);
    let limit = |current| prlimit(Some(pid), Resource::Fsize, Rlimit { current, maximum: None }).unwrap();
    limit(Some(0));
    assert!(messages.any(|message| message.contains("cannot store") && message.contains("limit on file sizes")));
    home.run(&["check", &receiver.port, "--format", "json"]).ends(1, "store-failing").ends(1, r#""fix":"3d""#);
    home.dashboard(&[&receiver.port]).shows("3D FIX").shows("cannot store");
    let stored = home.stored().len();
    limit(None);
    wait_until("it stored again", || home.stored().len() > stored);
    service.signal(Signal::TERM);
    assert!(service.end().success() && !messages.any(|message| message.contains("cannot store")));
}

#[test]
fn the_store_stays_within_keep_and_spares_other_files() {
    let (home, server) = (Home::new(), Server::new());
    let _service = home.serve(&[&server.source, "--keep", "100k"]);
    let line = server.accept();
    play(&home, &line, 0..1);
    let others = home.store(".raw")[0].with_file_name("notes.txt");
    fs::write(&others, "").unwrap();
    play(&home, &line, 1..500);
    let size: u64 = home.store("").iter().filter_map(|file| file.metadata().ok()).map(|found| found.len()).sum();
    assert!((80_000..=100_000).contains(&size) && others.exists(), "{size}");
    assert!(stream::log(0..500).as_bytes().ends_with(&home.stored()));
}

#[test]
fn under_nohup_it_outlasts_a_hangup() {
    let (home, receiver) = (Home::new(), simulator(&["mtk"]));
    let service = home.serve_by(home.enter(shell(r#"exec nohup "$0" serve "$1""#, &[&receiver.port])));
    service.signal(Signal::HUP);
    home.run(&["check", &receiver.port]).ends(0, "OK");
    home.run(&["serve", &receiver.port]).ends(1, &format!("pid {}", service.0.id()));
}
