//! The dashboard under a shell's job control.

use std::fs;
use std::os::unix::process::CommandExt;

use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, waitid};
use rustix::termios::{self, LocalModes, OptionalActions};

use crate::rig::{Folder, simulator, watched_port};
use crate::support::process::{SATWATCH, command, satwatch};
use crate::support::terminal::Terminal;
use crate::support::{stream, wait_until};

fn in_own_session(args: &[&str]) -> Terminal {
    let mut program = command("setsid", ["--ctty", "--wait", "env", "--default-signal"].iter().chain(args));
    program.envs([("PS1", "prompt> "), ("HISTFILE", "/dev/null"), ("SATWATCH", SATWATCH)]);
    Terminal::start(program, 120, 40)
}

fn bash() -> Terminal {
    let mut terminal = in_own_session(&["bash", "--norc", "-i"]);
    terminal.shows("prompt>");
    terminal
}

fn is_cooked(terminal: &Terminal) -> bool {
    termios::tcgetattr(&terminal.pty.master).unwrap().local_modes.contains(LocalModes::ICANON | LocalModes::ECHO)
}

/// In a process group of its own, as a shell starts a job.
fn job(args: &[&str]) -> Terminal {
    let mut program = satwatch(args);
    program.process_group(0);
    Terminal::start(program, 120, 40)
}

/// As a shell learns of it.
fn await_stop(terminal: &mut Terminal) {
    let child = Pid::from_child(&terminal.process.0);
    wait_until("it stopped", || {
        let screen = terminal.screen();
        let stop = waitid(WaitId::Pid(child), WaitIdOptions::STOPPED | WaitIdOptions::NOHANG);
        stop.unwrap_or_else(|_| panic!("it ended with:\n{screen}")).is_some()
    });
}

#[test]
fn ctrl_z_gives_the_shell_back_and_fg_the_dashboard() {
    for (call, first_screen) in
        [("$SATWATCH --demo", "3D FIX"), ("sh -c '$SATWATCH --demo; true'", "3D FIX"), ("$SATWATCH", "a simulated")]
    {
        let mut terminal = bash();
        terminal.keys(call).keys("\r").shows(first_screen).keys("\x1a").shows("Stopped");
        assert!(!terminal.parser.screen().alternate_screen() && !terminal.parser.screen().hide_cursor());
        terminal.keys("fg\r").shows(first_screen);
        assert!(terminal.parser.screen().alternate_screen() && !is_cooked(&terminal));
        terminal.keys("q").shows("prompt>");
    }
}

#[test]
fn ctrl_z_works_where_the_session_has_no_id() {
    let unshare = ["--user", "--map-root-user", "--pid", "--fork", "--kill-child", "--mount-proc"];
    if !command("unshare", unshare).arg("true").output().is_ok_and(|output| output.status.success()) {
        return eprintln!("skipped: no namespace of process ids can be made here");
    }
    let mut terminal = in_own_session(&[&["unshare"], &unshare[..], &["bash", "--norc", "-i"]].concat());
    terminal.shows("prompt>").keys("$SATWATCH --demo\r").shows("3D FIX").keys("\x1a").shows("Stopped");
    terminal.keys("fg\r").shows("3D FIX").keys("q").shows("prompt>");
}

#[test]
fn in_the_background_it_records_and_leaves_the_terminal_alone() {
    let folder = Folder::new();
    let recording = folder.path("raw.log");
    let (port, mut terminal) = watched_port(|port| {
        let mut terminal = bash();
        terminal.keys(&format!("$SATWATCH {port} --record {recording}\r"));
        terminal
    });
    terminal.keys("\x1a").shows("Stopped").keys("bg; echo $((6 * 7))nd\r").shows("42nd");
    port.write(stream::epoch(1000).as_bytes());
    wait_until("it recorded", || fs::read_to_string(&recording).unwrap() == stream::log(0..2));
    assert!(!terminal.keys("jobs\r").shows("Running").parser.screen().alternate_screen());
    terminal.keys("fg\r").shows("00:00:01Z").keys("q").shows("prompt>");
}

#[test]
fn without_a_shell_ctrl_z_does_not_freeze_it() {
    let mut terminal = in_own_session(&[SATWATCH, "--demo"]);
    terminal.shows("3D FIX").keys("\x1a").shows("no shell").keys("q");
    assert!(terminal.process.end().success());
}

#[test]
fn after_a_stop_by_signal_it_is_raw_and_drawn_anew() {
    for signal in [Signal::TSTP, Signal::STOP] {
        let mut terminal = job(&["--demo"]);
        terminal.shows("3D FIX").process.signal(signal);
        await_stop(&mut terminal);
        terminal.screen();
        let gave_back = String::from_utf8_lossy(&terminal.received).contains("\x1b[?1049l");
        assert_eq!(gave_back, signal == Signal::TSTP);
        // As a shell would leave it.
        let mut modes = termios::tcgetattr(&terminal.pty.master).unwrap();
        modes.local_modes |= LocalModes::ICANON | LocalModes::ECHO;
        termios::tcsetattr(&terminal.pty.master, OptionalActions::Now, &modes).unwrap();
        terminal.screen();
        terminal.parser.process(b"\x1b[2J");
        terminal.process.signal(Signal::CONT);
        terminal.shows("q quit").keys("q");
        assert!(terminal.process.end().success() && is_cooked(&terminal));
    }
}

#[test]
fn a_change_of_speed_is_finished_before_the_stop() {
    let receiver = simulator(&["sirf", "--fault", "wrong-speed"]);
    let mut terminal = job(&[&receiver.port, "--receiver", "sirf"]);
    terminal.shows("3D FIX").keys(":baud 57600\r").shows("yes, send it").keys("y").shows("> $PSRF100");
    terminal.process.signal(Signal::TSTP);
    await_stop(&mut terminal);
    terminal.parser.process(b"\x1b[2J");
    terminal.process.signal(Signal::CONT);
    let first_screen = terminal.shows_while("8N1", |_| {});
    assert!(first_screen.lines().next().unwrap().contains("19200 8N1"), "{first_screen}");
}
