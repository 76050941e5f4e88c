//! Debian's gpsd, gpsdecode and GPSBabel as independent readers. Where one is missing its test says that it was
//! skipped; with `SATWATCH_REQUIRE_PEERS` set, it fails.

use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::process::Stdio;
use std::time::Duration;

use serde_json::Value;

use crate::rig::{Folder, Ran, dashboard, run, shell, simulator, together};
use crate::support::process::{Process, command};
use crate::support::{eventually, stream};

const PLACE: &str = "-33.8568,151.2153,40";

pub fn installed(name: &str) -> Option<String> {
    let folders = std::env::var("PATH").unwrap_or_default() + ":/usr/sbin";
    let found = std::env::split_paths(&folders).map(|folder| folder.join(name)).find(|path| path.is_file());
    if found.is_none() {
        assert!(std::env::var_os("SATWATCH_REQUIRE_PEERS").is_none(), "{name} is not installed");
        // Not `eprintln!`, which the test runner would hide.
        let test = std::thread::current();
        let _ = writeln!(std::io::stderr(), "skipped {}: {name} is not installed", test.name().unwrap_or_default());
    }
    found.map(|path| path.display().to_string())
}

pub fn free_port() -> String {
    TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port().to_string()
}

pub fn start_gpsd(gpsd: &str, port: &str, args: &[&str]) -> (Process, TcpStream) {
    let daemon = Process::start(command(gpsd, ["-N", "-n", "-S", port]).args(args).stderr(Stdio::null()));
    (daemon, eventually(|| TcpStream::connect(format!("127.0.0.1:{port}")).ok()).expect("gpsd did not listen"))
}

fn is_at_place(report: &Value) -> bool {
    let near = |field: &str, value: f64| report[field].as_f64().is_some_and(|it| (it - value).abs() < 1e-4);
    near("lat", -33.8568) && near("lon", 151.2153)
}

/// The error holds what gpsd has said instead.
fn locate_with_gpsd(gpsd: &str, family: &str) -> Result<(), Vec<String>> {
    let receiver = simulator(&[family, "--position", PLACE]);
    let (_daemon, mut client) = start_gpsd(gpsd, &free_port(), &[&receiver.port]);
    client.set_read_timeout(Some(Duration::from_secs(30))).unwrap();
    client.write_all(b"?WATCH={\"enable\":true,\"json\":true};\n").unwrap();
    let mut seen = Vec::new();
    let mut reports =
        BufReader::new(client).lines().take(100).map_while(Result::ok).inspect(|it| seen.push(it.clone()));
    let is_found = reports.any(|line| is_at_place(&serde_json::from_str(&line).unwrap_or_default()));
    if is_found { Ok(()) } else { Err(seen) }
}

#[test]
fn gpsd_reads_every_simulator_as_a_receiver() {
    let Some(gpsd) = installed("gpsd") else { return };
    together(["sirf", "sirf-binary", "nvs", "nemerix", "ublox", "ublox9", "mtk", "airoha", "casic"], |family| {
        // Rarely, on a busy machine, gpsd falls silent after its first sentence. A wrong simulator fails both times.
        if let Err(first) = locate_with_gpsd(&gpsd, family) {
            assert_eq!(locate_with_gpsd(&gpsd, family), Ok(()), "{family}; the first time: {first:#?}");
        }
    });
}

#[test]
fn gpsd_passes_frames_and_commands_and_may_restart() {
    let Some(gpsd) = installed("gpsd") else { return };
    let (receiver, port) = (simulator(&["nvs"]), free_port());
    let source = format!("gpsd://127.0.0.1:{port}");
    let daemon = start_gpsd(&gpsd, &port, &[&receiver.port]);
    let mut terminal = dashboard(&[&source]);
    terminal.shows("3D FIX").shows("$PORZD");
    run(&["decode", &receiver.port]).ends(1, "satwatch gpsd://");
    run(&["send", &source, "poll", "ZDA"]).ends(0, "confirmed");
    run(&["send", &source, "baud", "57600", "--yes"]).ends(1, "held");
    drop(daemon);
    terminal.shows("DISCONNECTED");
    let _daemon = start_gpsd(&gpsd, &port, &[&receiver.port]);
    terminal.shows("3D FIX");
}

#[test]
fn a_gpsd_without_a_receiver_is_an_error() {
    let Some(gpsd) = installed("gpsd") else { return };
    let (folder, port) = (Folder::new(), free_port());
    let _daemon = start_gpsd(&gpsd, &port, &["-F", &folder.path("control")]);
    together([&["raw", "PSRF125"][..], &["save"]], |words| {
        run(&[&["send", &format!("gpsd://127.0.0.1:{port}"), "--receiver", "casic"], words].concat())
            .ends(1, "gpsd did not pass it on");
    });
}

#[test]
fn binary_frames_come_through_gpsd() {
    let Some(gpsd) = installed("gpsd") else { return };
    let (receiver, port) = (simulator(&["sirf-binary"]), free_port());
    let _daemon = start_gpsd(&gpsd, &port, &[&receiver.port]);
    dashboard(&[&format!("gpsd://127.0.0.1:{port}")]).shows("3D FIX").shows("MID4");
}

#[test]
fn gpsdecode_reads_the_position_given_to_the_binary_simulator() {
    let Some(gpsdecode) = installed("gpsdecode") else { return };
    let script = r#""$0" simulate sirf-binary --log 5 --position "$1" | "$2""#;
    let ran = Ran::of(&mut shell(script, &[PLACE, &gpsdecode]));
    assert!(ran.records().iter().any(is_at_place), "{ran:?}");
}

#[test]
fn gpsbabel_reads_the_exports() {
    let Some(gpsbabel) = installed("gpsbabel") else { return };
    let folder = Folder::new();
    let log = folder.file("trip.log", stream::log(0..5));
    for (format, reader) in [("gpx", "gpx"), ("csv", "unicsv,utc=0")] {
        let export = folder.file("export", run(&["decode", &log, "--format", format]).out);
        let ran = Ran::of(&mut command(&gpsbabel, ["-t", "-i", reader, "-f", &export, "-o", "gpx", "-F", "-"]));
        assert_eq!(ran.out.matches("<trkpt lat=\"47.2852").count(), 5, "{ran:?}");
        ran.ends(0, "<time>2026-06-01T00:00:04Z").ends(0, "<ele>499.");
    }
}
