//! One question to a simulated u-blox, from the program's start to its end.

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::support::process::{Process, command, satwatch};
use crate::support::wait_until;
use crate::table::{Pair, Target};
use crate::{Table, median};

const ROUNDS: u32 = 7;
/// Part of its answer to MON-VER.
const VERSION: &str = "PROTVER=";

fn seconds_to_answer(mut program: Command) -> f64 {
    let start = Instant::now();
    let output = program.output().unwrap();
    let seconds = start.elapsed().as_secs_f64();
    assert!(output.status.success() && String::from_utf8_lossy(&output.stdout).contains(VERSION), "{output:?}");
    seconds
}

pub fn beside_ubxtool(table: &mut Table) {
    let folder = tempfile::tempdir().unwrap();
    let link = folder.path().join("receiver");
    let port = link.to_str().unwrap();
    let _receiver =
        Process::start(satwatch(["simulate", "m8", "--link", port]).stdout(Stdio::null()).stderr(Stdio::null()));
    wait_until("the receiver is there", || link.exists());
    let started = Instant::now();
    // The time depends on where in the receiver's second a run begins, so the rounds begin all over that second.
    let run = |program: Command, round: u32| {
        let begins = Duration::from_secs(started.elapsed().as_secs() + 1) + Duration::from_secs(1) * round / ROUNDS;
        std::thread::sleep(begins.saturating_sub(started.elapsed()));
        seconds_to_answer(program)
    };
    let time = |program: &dyn Fn() -> Command| median((0..ROUNDS).map(|round| run(program(), round)).collect());
    let theirs = time(&|| command("ubxtool", ["-f", port, "-s", "9600", "-p", "MON-VER"]));
    let given = ["--baud", "9600", "--receiver", "ublox"];
    for (what, flags, share) in [("speed and family", &given[..], 0.33), ("neither", &[], 1.0)] {
        let ours = time(&|| satwatch(["send", port, "version"].iter().chain(flags)));
        let pair = Pair { ours, theirs, peer: "ubxtool", unit: " s" };
        table.compare(&format!("`send version`, given {what}"), pair, Target::Share(share));
    }
}
