//! Signals, outputs that stall or go away, and full disks.

use std::fs::{self, File};
use std::io::{self, PipeReader, PipeWriter, Read, Write};
use std::net::TcpListener;
use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;

use rustix::fs::{CWD, Mode, OFlags, fcntl_setfl, mkfifoat};
use rustix::process::Signal;
use rustix::termios::{Action, tcflow};
use serde_json::Value;

use crate::rig::{Folder, Ran, dashboard, run, shell, simulator, together, watched_port};
use crate::support::process::{Process, satwatch};
use crate::support::pty::Pty;
use crate::support::terminal::Terminal;
use crate::support::{stream, wait_until};

fn has_in_mask(process: &Process, mask: &str, signal: Signal) -> bool {
    let status = fs::read_to_string(format!("/proc/{}/status", process.0.id())).unwrap();
    let bits = status.lines().find_map(|line| line.strip_prefix(mask)).unwrap();
    u128::from_str_radix(bits.trim(), 16).unwrap() >> (signal.as_raw() - 1) & 1 == 1
}

fn await_handlers(process: &Process) {
    wait_until("it caught signals", || has_in_mask(process, "SigCgt:", Signal::TERM));
}

fn text(path: &str) -> String {
    fs::read_to_string(path).unwrap_or_default()
}

fn rest(mut pipe: impl Read) -> String {
    let mut text = String::new();
    pipe.read_to_string(&mut text).unwrap();
    text
}

/// A pipe that takes no further byte.
fn full_pipe() -> (PipeReader, PipeWriter) {
    let (reader, mut writer) = io::pipe().unwrap();
    fcntl_setfl(&writer, OFlags::NONBLOCK).unwrap();
    while writer.write(&[b'\n'; 4096]).is_ok() {}
    fcntl_setfl(&writer, OFlags::empty()).unwrap();
    (reader, writer)
}

/// Checks that the document is whole, and counts its records.
#[track_caller]
fn records_in(document: &str, format: &str) -> usize {
    assert!(document.is_empty() || document.ends_with('\n'));
    match format {
        "json" => document.lines().inspect(|line| _ = serde_json::from_str::<Value>(line).unwrap()).count(),
        "csv" => csv::Reader::from_reader(document.as_bytes()).records().map(Result::unwrap).count(),
        _ => {
            assert!(document.starts_with("<?xml") && document.ends_with("</trk>\n</gpx>\n"), "{document}");
            assert_eq!(document.matches("<trkseg>").count(), document.matches("</trkseg>").count());
            assert_eq!(document.matches("<trkpt ").count(), document.matches("</trkpt>").count());
            document.matches("<trkpt ").count()
        }
    }
}

/// `decode --record` on a server of the test's own, which loses no byte while the program starts.
struct Served {
    process: Process,
    receiver: std::net::TcpStream,
    folder: Folder,
    sent: String,
}

impl Served {
    fn start(format: &str, stdout: impl Into<Stdio>, stderr: impl FnOnce(&Folder) -> Stdio) -> Self {
        let (folder, server) = (Folder::new(), TcpListener::bind("127.0.0.1:0").unwrap());
        let source = format!("tcp://{}", server.local_addr().unwrap());
        let mut program = satwatch(["decode", &source, "--format", format, "--record", &folder.path("raw")]);
        let process = Process::start(program.stdout(stdout).stderr(stderr(&folder)));
        Self { process, receiver: server.accept().unwrap().0, folder, sent: String::new() }
    }

    fn records(&mut self, seconds: std::ops::Range<u64>) {
        let log = stream::log(seconds);
        self.receiver.write_all(log.as_bytes()).unwrap();
        self.sent += &log;
        wait_until("all was recorded", || text(&self.folder.path("raw")) == self.sent);
    }
}

fn to_file(folder: &Folder) -> Stdio {
    File::create(folder.path("err")).unwrap().into()
}

#[test]
fn signals_that_were_ignored_stay_ignored() {
    let (folder, ports) = (Folder::new(), [(); 4].map(|()| Pty::raw()));
    let link = folder.path("gps");
    let calls: [&[&str]; 6] = [
        &["decode", &ports[0].path],
        &["decode", "-"],
        &["send", &ports[1].path, "--receiver", "mtk", "ttff", "cold"],
        &["check", &ports[2].path],
        &["simulate", "mtk", "--link", &link],
        &[&ports[3].path],
    ];
    together(calls, |args| {
        let mut terminal = Terminal::start(shell(r#"trap '' HUP INT; exec "$0" "$@""#, args), 80, 24);
        await_handlers(&terminal.process);
        for signal in [Signal::HUP, Signal::INT] {
            assert!(has_in_mask(&terminal.process, "SigIgn:", signal), "{args:?}");
        }
        terminal.process.signal(Signal::TERM);
        terminal.process.end();
    });
}

#[test]
fn a_recording_outlives_its_terminal() {
    let terminal = Pty::new();
    let mut served = Served::start("json", terminal.slave(), |_| terminal.slave().into());
    served.records(0..2);
    drop(terminal);
    (2..6).for_each(|second| served.records(second * 100..second * 100 + 100));
    served.process.signal(Signal::TERM);
    assert!(served.process.end().success());
}

#[test]
fn a_script_outlives_its_terminal() {
    let (receiver, folder) = (simulator(&["mtk"]), Folder::new());
    let script = folder.file("script", "version\nversion\nraw PMTK000");
    let recording = folder.path("raw");
    let args = ["send", &receiver.port, "--receiver", "mtk", "--script", &script, "--record", &recording];
    let Terminal { mut process, pty, .. } = Terminal::start(satwatch(args), 80, 24);
    drop(pty);
    assert!(process.end().success());
    assert_eq!(text(&recording).matches("$PMTK705").count(), 2);
}

#[test]
fn a_signal_ends_the_document_of_a_pipe() {
    together([("gpx", Signal::INT), ("csv", Signal::TERM), ("json", Signal::HUP)], |(format, signal)| {
        let folder = Folder::new();
        let mut program = satwatch(["decode", "-", "--format", format, "--record", &folder.path("raw")]);
        let mut process = Process::start(program.stdin(Stdio::piped()).stdout(Stdio::piped()));
        let sent = stream::log(0..3) + "$GNGGA,000003.00,4717.11399,N,0083";
        process.0.stdin.as_ref().unwrap().write_all(sent.as_bytes()).unwrap();
        wait_until("all was read", || text(&folder.path("raw")) == sent);
        process.signal(signal);
        assert!(process.end().success());
        assert_eq!(records_in(&rest(process.0.stdout.take().unwrap()), format), 3);
    });
}

#[test]
fn a_named_pipe_is_waited_for_until_a_writer_or_a_signal_comes() {
    together([0, 3], |fixes| {
        let folder = Folder::new();
        let fifo = folder.path("fifo");
        mkfifoat(CWD, &fifo, Mode::RWXU).unwrap();
        let mut process = Process::start(satwatch(["decode", &fifo, "--format", "gpx"]).stdout(Stdio::piped()));
        await_handlers(&process);
        match fixes {
            0 => process.signal(Signal::INT),
            _ => fs::write(&fifo, stream::log(0..fixes)).unwrap(),
        }
        assert!(process.end().success());
        assert_eq!(records_in(&rest(process.0.stdout.take().unwrap()), "gpx") as u64, fixes);
    });
}

#[test]
fn a_file_waits_for_its_reader_and_a_signal_leaves_a_whole_document() {
    const FIXES: usize = 8000;
    let folder = Folder::new();
    let log = folder.file("trip.log", stream::log(0..FIXES as u64));
    together(["json", "csv", "gpx"], |format| {
        let start = || {
            let mut program = satwatch(["decode", &log, "--format", format]);
            let process = Process::start(program.stdout(Stdio::piped()).stderr(Stdio::piped()));
            let stdout = process.0.stdout.as_ref().unwrap();
            wait_until("it wrote", || rustix::io::ioctl_fionread(stdout).unwrap() > 0);
            process
        };
        let (mut left_alone, mut stopped) = (start(), start());
        stopped.signal(Signal::INT);
        assert_eq!(stopped.end().signal(), Some(Signal::INT.as_raw()));
        assert!((1..FIXES).contains(&records_in(&rest(stopped.0.stdout.take().unwrap()), format)));
        assert!(rest(stopped.0.stderr.take().unwrap()).contains("stopped before the end"));
        assert_eq!(records_in(&rest(left_alone.0.stdout.take().unwrap()), format), FIXES);
    });
}

fn dropped(messages: &str) -> usize {
    let counts = messages.lines().filter(|line| line.contains("dropped while"));
    counts.map(|line| line.split(' ').nth(1).unwrap().parse::<usize>().unwrap()).sum()
}

#[test]
fn a_stalled_output_costs_whole_records_and_no_byte_of_the_recording() {
    together(["json", "csv", "gpx"], |format| {
        let mut served = Served::start(format, Stdio::piped(), to_file);
        served.records(0..6000);
        let memory = served.process.memory("VmRSS");
        served.records(6000..8000);
        assert!(served.process.memory("VmRSS") < memory + 3000);
        served.process.signal(Signal::TERM);
        assert!(served.process.end().success());
        let written = records_in(&rest(served.process.0.stdout.take().unwrap()), format);
        let dropped = dropped(&text(&served.folder.path("err")));
        assert!(dropped > 0 && written + dropped == 8000, "{written} and {dropped}");
    });
}

#[test]
fn records_flow_again_when_the_reader_returns() {
    let mut served = Served::start("json", Stdio::piped(), to_file);
    served.records(0..500);
    let stdout = served.process.0.stdout.take().unwrap();
    let reader = std::thread::spawn(|| rest(stdout));
    wait_until("the loss was told", || dropped(&text(&served.folder.path("err"))) > 0);
    served.records(500..503);
    served.process.signal(Signal::INT);
    let document = reader.join().unwrap();
    assert_eq!(records_in(&document, "json") + dropped(&text(&served.folder.path("err"))), 503);
    assert!(document.lines().last().unwrap().contains("00:08:22"));
}

#[test]
fn a_stalled_terminal_stops_neither_the_recording_nor_a_signal() {
    let terminal = Pty::new();
    let slave = terminal.slave();
    tcflow(&slave, Action::OOff).unwrap();
    let mut served = Served::start("json", slave, |_| terminal.slave().into());
    served.records(0..500);
    served.process.signal(Signal::TERM);
    assert_eq!(served.process.end().code(), Some(1), "the output is cut short");
}

#[test]
fn send_and_check_end_on_a_signal_while_their_output_is_stalled() {
    for (verb, words) in [("send", &["version"][..]), ("check", &[])] {
        let (receiver, folder, (_reader, writer)) = (simulator(&["mtk"]), Folder::new(), full_pipe());
        let mut program = satwatch([verb, &receiver.port, "--receiver", "mtk", "--record", "/dev/full"]);
        let mut process = Process::start(program.args(words).stdout(writer).stderr(to_file(&folder)));
        wait_until("the work was done", || text(&folder.path("err")).contains("incomplete"));
        process.signal(Signal::TERM);
        let status = process.end();
        assert!(if verb == "send" { status.success() } else { status.signal() == Some(Signal::TERM.as_raw()) });
    }
}

#[test]
fn a_full_disk_is_named_and_changes_no_outcome() {
    let folder = Folder::new();
    let log = folder.file("trip.log", stream::log(0..3));
    let receivers = [simulator(&["mtk"]), simulator(&["mtk"])];
    let cases: [(&[&str], _, _); 4] = [
        (&["decode", &log], 1, "00:00:02"),
        (&["check", &log], 0, "OK"),
        (&["check", &receivers[0].port], 0, "OK"),
        (&["send", &receivers[1].port, "--receiver", "mtk", "version"], 0, "confirmed"),
    ];
    together(cases, |(args, code, result)| {
        run(&[args, &["--record", "/dev/full"]].concat()).ends(code, "the disk is full").ends(code, result);
    });
}

#[test]
fn a_live_recording_names_a_full_disk_at_once_and_at_the_end() {
    let (receiver, folder) = (simulator(&["mtk"]), Folder::new());
    let mut program = satwatch(["decode", &receiver.port, "--record", "/dev/full"]);
    let mut process = Process::start(program.stdout(Stdio::null()).stderr(to_file(&folder)));
    wait_until("it said so", || text(&folder.path("err")).contains("cannot record to /dev/full: the disk is full"));
    process.signal(Signal::TERM);
    assert_eq!(process.end().code(), Some(1));
    assert!(text(&folder.path("err")).contains("lost, the disk is full"));

    let (_port, mut terminal) = watched_port(|port| dashboard(&[port, "--record", "/dev/full"]));
    terminal.keys("q").shows("the recording is incomplete").shows("the disk is full");
}

#[test]
fn the_limit_on_file_sizes_is_named() {
    let folder = Folder::new();
    let (log, target) = (folder.file("trip.log", stream::log(0..9)), folder.path("target"));
    for call in [r#""$0" decode "$1" --record "$2""#, r#""$0" decode "$1" >"$2""#] {
        Ran::of(&mut shell(&format!("ulimit -f 1; {call}"), &[&log, &target])).ends(1, "limit on file sizes");
    }
}
