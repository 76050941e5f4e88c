//! `satwatch report`, held against the schedule by which the simulator spoils a night.

use serde_json::{Value, json};

use crate::rig::{Folder, Ran, run, shell, together};
use crate::support::process::satwatch;

struct Night {
    log: Vec<u8>,
    schedule: Vec<Value>,
}

fn night(model: &str, seed: u32, seconds: u32) -> Night {
    let call = format!("simulate {model} --fault bad-night --seed {seed} --start 2026-06-15T23:55:00 --log {seconds}");
    let args: Vec<_> = call.split(' ').collect();
    let schedule = run(&[&args[..], &["--schedule"]].concat()).records();
    Night { log: satwatch(args).output().unwrap().stdout, schedule }
}

fn report(sources: &[&str]) -> Value {
    run(&[&["report", "--format", "json"], sources].concat()).ends(0, "outages").records().remove(0)
}

fn times<'a>(outages: impl IntoIterator<Item = &'a Value>) -> Vec<Value> {
    outages.into_iter().map(|outage| json!([outage["start"], outage["seconds"]])).collect()
}

#[test]
fn the_schedule_of_a_bad_night_is_recovered_to_the_second() {
    together(
        [("m8", 1), ("mtk", 2), ("f9p", 3), ("lc29h", 4), ("sirf", 5), ("sirf-binary-late", 6)],
        |(model, seed)| {
            let (night, folder) = (night(model, seed, 900), Folder::new());
            let report = report(&[&folder.file("night.log", &night.log)]);
            let spells: Vec<_> = night.schedule.iter().filter(|spell| spell["outage"] == true).collect();
            let outages = report["outages"].as_array().unwrap();
            assert_eq!(times(outages), times(spells.iter().copied()), "{model}");
            for (spell, outage) in spells.iter().zip(outages) {
                let causes: &[&str] = match (spell["trouble"].as_str().unwrap(), model) {
                    ("dropout", _) => &["nothing-heard", "antenna-open"],
                    ("silence", _) => &["silence"],
                    ("restart" | "cold-restart", "m8" | "mtk" | "f9p" | "lc29h") => &["restart"],
                    _ => continue,
                };
                assert!(causes.iter().any(|cause| outage["cause"] == *cause), "{model}: {spell} {outage}");
            }
            let lost: f64 = spells.iter().map(|spell| spell["seconds"].as_f64().unwrap()).sum();
            assert!(
                (report["availability"].as_f64().unwrap() - (1.0 - lost / 899.0)).abs() < 1e-6,
                "{model}: {report}"
            );
        },
    );
}

#[test]
fn a_whole_night_fits_a_page_and_shows_its_wall() {
    let (night, folder) = (night("mtk", 4, 12 * 3600), Folder::new());
    let log = folder.file("night.log", &night.log);
    let page = run(&["report", &log]).ends(0, "north-west, up to 35°").out;
    assert!(page.lines().all(|line| line.chars().count() <= 80) && page.lines().count() <= 50, "{page}");
    assert!(page.contains("8 outages") && page.contains(" 1 s  no fix"), "{page}");
    assert_eq!(report(&[&log])["blocked"], json!([{"from_azimuth": 290, "to_azimuth": 340, "up_to_elevation": 35}]));
}

#[test]
fn rotated_and_packed_files_in_any_order_are_one_log() {
    let (night, folder) = (night("m8", 7, 600), Folder::new());
    let whole = report(&[&folder.file("whole.log", &night.log)]);
    let mut parts = night.log.chunks(night.log.len() / 3 + 1);
    let [first, second, last] =
        ["gps.log.1", "gps.log.2", "gps.log"].map(|name| folder.file(name, parts.next().unwrap()));
    assert_eq!(Ran::of(&mut shell("gzip \"$1\"", &[&second])).code, 0);
    assert_eq!(report(&[&last, &first, &format!("{second}.gz")]), whole);
    let piped = Ran::of(&mut shell("cat \"$1\" | \"$0\" report - --format json", &[&folder.path("whole.log")]));
    assert_eq!(piped.records(), [whole]);
}

#[test]
fn what_cannot_be_reported_on_is_named() {
    let folder = Folder::new();
    run(&["report", &folder.file("notes.txt", "the mast fell over\n")]).ends(1, "plain text");
    run(&["report", &folder.path("missing.log")]).ends(1, "does not exist");
    run(&["report", "tcp://localhost:1"]).ends(1, "satwatch serve tcp://localhost:1");
    run(&["report"]).ends(2, "SOURCE");
}
