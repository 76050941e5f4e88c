//! Logs, read at full speed, with the output thrown away.

use std::fs::{self, File};
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use crate::support::process::{Process, command, satwatch};
use crate::support::stream;
use crate::table::{Pair, Target};
use crate::{Table, median};

/// Ten, with room for the scatter of short runs. Quadratic time would give a hundred.
const LINEAR: f64 = 11.5;
const LOG_BYTES: u64 = 39_000_000;

/// The median seconds of five runs of each. They take turns, so that a machine whose speed drifts favours neither.
fn in_turn(programs: [&dyn Fn() -> Command; 2]) -> [f64; 2] {
    let run = |program: &dyn Fn() -> Command| {
        let start = Instant::now();
        assert!(program().stdout(Stdio::null()).stderr(Stdio::null()).status().unwrap().success());
        start.elapsed().as_secs_f64()
    };
    let rounds = [(); 5].map(|()| programs.map(run));
    [0, 1].map(|which| median(rounds.map(|round| round[which]).into()))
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
    let peers: [(_, _, &dyn Fn() -> Command, _); 2] =
        [("json", "gpsdecode", &gpsdecode, 20.0), ("gpx", "GPSBabel", &gpsbabel, 25.0)];
    for (format, name, peer, factor) in peers {
        let [ours, theirs] = in_turn([&|| decoding(&log, format), peer]);
        let figure = format!("`decode` to {}, 39 MB", format.to_uppercase());
        table.compare(&figure, Pair { ours, theirs, peer: name, unit: " s" }, Target::Speed(factor));
    }
    let [ours, theirs] = in_turn([&|| satwatch(["report", log.to_str().unwrap()]), &|| decoding(&log, "json")]);
    table.compare("`report`, 39 MB", Pair { ours, theirs, peer: "`decode`", unit: " s" }, Target::Share(1.0));
    write_log(&long, LOG_BYTES * 10);
    let [short_time, long_time] = in_turn([&|| decoding(&log, "json"), &|| decoding(&long, "json")]);
    let time = long_time / short_time;
    let (before, after) = (peak_memory(&log), peak_memory(&long));
    let ours = format!("{time:.1} times the time; {before:.1} MB, then {after:.1} MB");
    table.row("A log ten times as long", ours, "linear, the same memory", time < LINEAR && after < before * 1.15);
}

pub fn floods(table: &mut Table) {
    let folder = tempfile::tempdir().unwrap();
    let logs = ["short", "long"].map(|name| folder.path().join(name));
    let (mut growth, mut slowest) = (0.0, f64::MAX);
    for ((_, short), (_, long)) in stream::floods(3_000_000).into_iter().zip(stream::floods(30_000_000)) {
        for (log, flood) in logs.iter().zip([short, long]) {
            fs::write(log, [&flood, stream::epoch(0).as_bytes()].concat()).unwrap();
        }
        let [short, long] = in_turn([&|| decoding(&logs[0], "json"), &|| decoding(&logs[1], "json")]);
        (growth, slowest) = (f64::max(growth, long / short), slowest.min(30.0 / long));
    }
    let ours = format!("{growth:.1} times the time at worst; {slowest:.0} MB/s at worst");
    table.row("A flood ten times as long", ours, "linear", growth < LINEAR);
}
