use rustix::process::Signal;
use rustix::termios::{self, LocalModes};

use crate::rig::{Folder, dashboard, run, shell, simulator, together, watched_port};
use crate::support::process::{SATWATCH, command, satwatch};
use crate::support::terminal::Terminal;
use crate::support::{stream, wait_until};

#[test]
fn a_reset_typed_into_the_palette_arrives_as_the_manual_has_it() {
    let (port, mut terminal) = watched_port(|port| dashboard(&[port, "--receiver", "sirf"]));
    terminal.shows("47.28523").shows("G07").shows("$GBGSV");
    // SiRF NMEA manual, table 2-4: reset configuration 4 is a cold start.
    let expected = stream::sentence("PSRF101,0,0,0,0,0,0,12,4");
    terminal.keys(":reset cold").shows(expected.trim_end()).keys("\r").shows("yes, send it");
    assert_eq!(port.take(), b"", "nothing may be written before the answer");
    terminal.keys("y");
    let mut arrived = Vec::new();
    wait_until("the reset arrived", || {
        arrived.extend(port.take());
        arrived.ends_with(b"\n")
    });
    assert_eq!(String::from_utf8_lossy(&arrived), expected);
}

#[test]
fn nothing_is_written_to_an_unknown_receiver_before_the_answer() {
    let (port, mut terminal) = watched_port(|port| dashboard(&[port]));
    terminal.keys(":reset cold\r").shows("yes, send it").keys("n").keys("f").shows("Which receiver");
    assert_eq!(port.take(), b"");
}

#[test]
fn the_speed_is_found_by_listening() {
    together([("sirf", "4800"), ("sirf-binary", "57600"), ("nvs", "115200")], |(family, baud)| {
        let receiver = simulator(&[family, "--baud", baud]);
        dashboard(&[&receiver.port]).shows("3D FIX").shows(&format!("{baud} 8N1"));
    });
}

#[test]
fn the_sky_stays_up_from_nmea_to_binary_and_back() {
    let receiver = simulator(&["sirf4", "--baud", "38400"]);
    let mut terminal = dashboard(&[&receiver.port, "--receiver", "sirf4"]);
    terminal.shows("3D FIX").shows("●G");
    for (protocol, then_comes) in [("binary", "MID4"), ("nmea", "$GPGGA")] {
        terminal.keys(&format!(":protocol {protocol}\r")).shows("yes, send it").keys("y");
        let has_sky = |screen: &str| assert!(screen.contains("●G"), "{screen}");
        terminal.shows_while(&format!("protocol {protocol}: confirmed"), has_sky);
        terminal.shows_while(then_comes, has_sky);
    }
}

#[test]
fn the_demo_says_what_it_is_and_times_the_first_fix() {
    let mut terminal = dashboard(&["--demo"]);
    terminal.shows("SIMULATED").shows("3D FIX").keys(":reset hot\r").shows("yes, send it").keys("y");
    terminal.shows("reset hot: confirmed").shows("first fix");
}

#[test]
fn a_macro_from_the_config_file_runs_from_the_palette() {
    let folder = Folder::new();
    let config = folder.file("config.toml", "units = 'nautical'\n[macros]\nhush = ['rate GSA off']");
    let mut terminal = dashboard(&["--demo=mtk", "--config", &config]);
    terminal.shows(" kn").keys(":hu").shows("hush").keys("\t\r").shows("rate GSA off: confirmed");
}

#[test]
fn a_log_is_paused_stepped_and_stays_up_at_its_end() {
    let folder = Folder::new();
    let mut terminal = dashboard(&[&folder.file("trip.log", stream::log(0..5)), "--speed", "0.01"]);
    terminal.shows("00:00:00Z").keys(".").shows("00:00:01Z").shows("paused").keys(".").shows("00:00:02Z");
    terminal.keys("++++++++++++ ").shows("ended").shows("00:00:04Z").shows("3D FIX");
}

#[test]
fn standard_input_is_watched_while_keys_come_from_the_terminal() {
    let folder = Folder::new();
    let log = folder.file("trip.log", stream::log(0..3));
    let piped = command("setsid", ["--ctty", "--wait", "sh", "-c", r#"cat "$1" | "$0" -"#, SATWATCH, &log]);
    let mut terminal = Terminal::start(piped, 80, 24);
    terminal.shows("00:00:02Z").keys("q");
    assert!(terminal.process.end().success());
}

#[test]
fn every_way_out_restores_the_terminal() {
    together([Ok("q"), Ok("\x03"), Err(Signal::TERM), Err(Signal::INT), Err(Signal::HUP)], |way| {
        let mut terminal = dashboard(&["--demo"]);
        assert!(terminal.shows("3D FIX").parser.screen().alternate_screen());
        match way {
            Ok(key) => _ = terminal.keys(key),
            Err(signal) => terminal.process.signal(signal),
        }
        wait_until("the screen was given back", || {
            terminal.screen();
            !terminal.parser.screen().alternate_screen()
        });
        assert!(terminal.process.end().success() && !terminal.parser.screen().hide_cursor());
        let modes = termios::tcgetattr(&terminal.pty.master).unwrap().local_modes;
        assert!(modes.contains(LocalModes::ECHO | LocalModes::ICANON));
    });
}

#[test]
fn a_console_without_a_size_gets_80_by_24_until_it_is_resized() {
    let mut terminal = Terminal::start(satwatch(["--demo"]), 0, 0);
    assert!(terminal.shows_while("q quit", |_| {}).lines().nth(23).is_some_and(|last| last.contains("1 Sky")));
    terminal.resize(120, 40);
    terminal.shows("6 Position");
    terminal.keys("3").shows("Firmware");
}

#[test]
fn plain_terminals_get_a_whole_plain_screen() {
    let cases = [
        (("TERM", "vt100"), true, true),
        (("TERM", "linux"), true, false),
        (("LC_ALL", "C"), true, false),
        (("NO_COLOR", "1"), false, true),
    ];
    for ((name, value), is_ascii, is_mono) in cases {
        let (_port, mut terminal) = watched_port(|port| {
            let mut program = satwatch([port]);
            program.env(name, value);
            Terminal::start(program, 80, 24)
        });
        terminal.shows("G07").shows("HDOP").shows("q quit");
        let mut cells = (0..24 * 80).filter_map(|index| terminal.parser.screen().cell(index / 80, index % 80));
        assert_eq!(cells.all(|cell| cell.fgcolor() == vt100::Color::Default), is_mono, "{value}");
        assert_eq!(terminal.received.is_ascii(), is_ascii, "{value}");
    }
    assert!(dashboard(&["--demo", "--ascii"]).shows("3D FIX").received.is_ascii());
}

#[test]
fn a_receiver_cannot_send_the_terminal_control_codes() {
    let (port, mut terminal) = watched_port(|port| dashboard(&[port, "--baud", "9600"]));
    port.write(stream::sentence("GPTXT,01,01,00,\x1b]0;owned\x07\u{9b}31m").as_bytes());
    port.write(stream::sentence("GPTXT,01,01,02,last words").as_bytes());
    terminal.shows("last words").keys("3").shows("Messages").keys("2\x1b[A\r").shows("owned");
    let sent = String::from_utf8_lossy(&terminal.received);
    assert!(!sent.contains("\x1b]") && !sent.contains(['\x07', '\u{9b}']));
}

#[test]
fn keys_answer_under_the_least_bandwidth() {
    let mut terminal = dashboard(&["--demo", "--bandwidth", "300"]);
    terminal.shows("3D FIX").keys("?").shows("Ctrl-L");
    run(&["--demo", "--bandwidth", "299"]).ends(2, "300");
}

#[test]
fn without_a_terminal_it_says_what_to_use() {
    run(&["--demo"]).ends(1, "ssh -t").ends(1, "satwatch check");
    Terminal::start(shell(r#""$0" --demo | cat"#, &[]), 80, 24).shows("needs a terminal");
}
