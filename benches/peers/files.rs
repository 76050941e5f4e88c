//! Logs, read at full speed, with the output thrown away.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use crate::support::process::{Process, command, satwatch};
use crate::support::stream;
use crate::{Table, median};

const LOG_BYTES: u64 = 39_000_000;

fn seconds(runs: usize, program: impl Fn() -> Command) -> f64 {
    let run = |_| {
        let start = Instant::now();
        assert!(program().stdout(Stdio::null()).stderr(Stdio::null()).status().unwrap().success());
        start.elapsed().as_secs_f64()
    };
    median((0..runs).map(run).collect())
}

fn decoding(log: &Path, format: &str) -> Command {
    satwatch(["decode", log.to_str().unwrap(), "--format", format])
}

/// The last reading before it ends, in megabytes.
fn peak_memory(log: &Path) -> f64 {
    let mut process = Process::start(decoding(log, "json").stdout(Stdio::piped()));
    let mut out = process.0.stdout.take().unwrap();
    // The output is larger than the log, so it is still running after this much.
    std::io::copy(&mut std::io::Read::take(&mut out, log.metadata().unwrap().len() * 2), &mut std::io::sink()).unwrap();
    process.memory("VmHWM") as f64 * 1024.0 / 1e6
}

fn write_log(path: &Path, bytes: u64) {
    let mut file = std::io::BufWriter::new(File::create(path).unwrap());
    (0..bytes / stream::epoch(0).len() as u64)
        .for_each(|second| file.write_all(stream::epoch(second * 1000).as_bytes()).unwrap());
}

pub fn decode(table: &mut Table) {
    let folder = tempfile::tempdir().unwrap();
    let [log, long] = ["log", "long"].map(|name| folder.path().join(name));
    write_log(&log, LOG_BYTES);
    let gpsdecode = || {
        let mut program = command("gpsdecode", ["--json"]);
        program.stdin(File::open(&log).unwrap());
        program
    };
    let gpsbabel = || command("gpsbabel", ["-i", "nmea", "-f", log.to_str().unwrap(), "-o", "gpx", "-F", "-"]);
    let peers = [("json", "gpsdecode", seconds(3, gpsdecode), 10.0), ("gpx", "GPSBabel", seconds(3, gpsbabel), 15.0)];
    for (format, name, peer, factor) in peers {
        let ours = seconds(7, || decoding(&log, format));
        table.row(
            &format!("`decode` to {}, 39 MB", format.to_uppercase()),
            format!("{ours:.3} s"),
            format!("{name} {peer:.2} s"),
            &format!("{:.0} times as fast; at least {factor}", peer / ours),
            ours * factor <= peer,
        );
    }
    write_log(&long, LOG_BYTES * 10);
    let time = seconds(3, || decoding(&long, "json")) / seconds(7, || decoding(&log, "json"));
    let (before, after) = (peak_memory(&log), peak_memory(&long));
    let ours = format!("{time:.1} times the time; {before:.1} MB, then {after:.1} MB");
    table.row("A log ten times as long", ours, "", "linear, the same memory", time < 11.5 && after < before * 1.15);
}

pub fn floods(table: &mut Table) {
    let folder = tempfile::tempdir().unwrap();
    let log = folder.path().join("flood");
    let times = |size: usize| {
        stream::floods(size).map(|(_, flood)| {
            fs::write(&log, [&flood, stream::epoch(0).as_bytes()].concat()).unwrap();
            seconds(3, || decoding(&log, "json"))
        })
    };
    let (short, long) = (times(4_000_000), times(40_000_000));
    let growth = short.iter().zip(long).map(|(short, long)| long / short).fold(0.0, f64::max);
    let slowest = 40.0 / long.into_iter().fold(0.0, f64::max);
    let ours = format!("{growth:.1} times the time at worst; {slowest:.0} MB/s at worst");
    table.row("A flood ten times as long", ours, "", "linear", growth < 13.0);
}
