//! satwatch beside gpsd, gpsmon, ubxtool, gpsdecode and GPSBabel, in one run: `cargo bench`. Words after `--` choose parts of it.
//! The method is in docs/performance.md.

mod commands;
mod files;
mod live;
mod service;
#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/support/mod.rs"]
mod support;
mod table;

use std::fs;
use std::process::{Command, ExitCode, Stdio};

use support::process::{PROGRAM, Process};
use table::Table;

type Measure = fn(&mut Table);

/// Daemons lie outside an ordinary user's path.
fn installed(program: &str) -> String {
    Some(format!("/usr/sbin/{program}")).filter(|path| std::path::Path::new(path).exists()).unwrap_or(program.into())
}

/// Seconds on a core, of all its threads.
fn cpu(process: &Process) -> f64 {
    let threads = fs::read_dir(format!("/proc/{}/task", process.0.id())).unwrap().flatten();
    let statistics = threads.map(|thread| fs::read_to_string(thread.path().join("schedstat")).unwrap());
    statistics.map(|line| line.split(' ').next().unwrap().parse::<f64>().unwrap() / 1e9).sum()
}

fn megabytes(process: &Process, name: &str) -> f64 {
    process.memory(name) as f64 * 1024.0 / 1e6
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn own_architecture() -> &'static str {
    match std::env::consts::ARCH {
        "aarch64" => "arm64",
        "arm" => "armhf",
        _ => "amd64",
    }
}

/// The static program that users get, unless `SATWATCH_PROGRAM` names another.
fn program() -> String {
    std::env::var("SATWATCH_PROGRAM").unwrap_or_else(|_| {
        let built = Command::new("packaging/build").arg(own_architecture()).stderr(Stdio::inherit()).output().unwrap();
        assert!(built.status.success(), "packaging/build has failed");
        String::from_utf8(built.stdout).unwrap().lines().next().unwrap().into()
    })
}

fn main() -> ExitCode {
    let is_missing = |program: &&str| Command::new(installed(program)).arg("-V").output().is_err();
    if let Some(program) = ["gpsd", "gpsmon", "ubxtool", "gpsdecode", "gpsbabel"].into_iter().find(is_missing) {
        eprintln!("{program} is missing: sudo apt-get install gpsd gpsd-clients gpsd-tools gpsbabel");
        return ExitCode::FAILURE;
    }
    PROGRAM.get_or_init(program);
    let parts: [(&str, Measure); 9] = [
        ("live", live::beside_gpsmon),
        ("silent", live::silent_port),
        ("latency", live::latency),
        ("send", commands::beside_ubxtool),
        ("decode", files::decode),
        ("floods", files::floods),
        ("endurance", live::endurance),
        ("service", service::beside_gpsd),
        ("service-week", service::week),
    ];
    let chosen: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let mut table = Table::begin();
    for (_, measure) in parts.iter().filter(|(name, _)| chosen.is_empty() || chosen.iter().any(|word| word == name)) {
        measure(&mut table);
    }
    if table.has_miss() { ExitCode::FAILURE } else { ExitCode::SUCCESS }
}
