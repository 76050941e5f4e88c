//! The longer jobs, each on a sound line and with a packet lost.

use std::fs;
use std::path::Path;

use crate::control::Outcome::*;
use crate::session::desk::Progress;
use crate::sim::Fault;
use crate::testing::Rig;

const LINES: [&[Fault]; 2] = [&[], &[Fault::LostPacket]];

fn quoted(folder: &Path, name: &str) -> String {
    format!("\"{}\"", folder.join(name).display())
}

fn files_in(folder: &Path) -> usize {
    fs::read_dir(folder).unwrap().count()
}

#[test]
fn the_logger_is_downloaded_whole() {
    for faults in LINES {
        let folder = tempfile::tempdir().unwrap();
        Rig::new("sirf4", faults).expect(&format!("log-download {}", quoted(folder.path(), "my track.gpx")), Confirmed);
        // The simulator starts with twelve records.
        assert_eq!(
            fs::read_to_string(folder.path().join("my track.gpx")).unwrap().matches("<trkpt lat=\"47.28").count(),
            12
        );
        assert_eq!(files_in(folder.path()), 1);
    }
}

#[test]
fn every_record_type_is_read() {
    // The last column of a row that each type fills.
    for (record, column) in
        [("position", "lon"), ("altitude", "alt_msl"), ("speed", "speed"), ("compatible", "used"), ("extended", "pdop")]
    {
        let (folder, mut rig) = (tempfile::tempdir().unwrap(), Rig::new("sirf5", &[]));
        for line in [&format!("log-memory record={record}"), "log-start 1"] {
            rig.expect(line, Confirmed);
        }
        rig.listen(4.0);
        rig.expect(&format!("log-download {}", quoted(folder.path(), "log.csv")), Confirmed);
        let mut table = csv::Reader::from_path(folder.path().join("log.csv")).unwrap();
        let index = table.headers().unwrap().iter().position(|name| name == column).unwrap();
        let rows: Vec<_> = table.records().map(Result::unwrap).collect();
        assert!(
            rows.len() >= 4 && rows.iter().all(|row| row[0].starts_with("2026-06-15T10:00") && !row[index].is_empty()),
            "{record}: {rows:?}"
        );
    }
}

#[test]
fn a_failed_or_cancelled_download_leaves_no_file_and_an_old_file_is_kept() {
    let folder = tempfile::tempdir().unwrap();
    let line = format!("log-download {}", quoted(folder.path(), "track.gpx"));
    Rig::new("sirf4", &[Fault::Deaf]).expect(&line, NoEffect);

    let mut rig = Rig::new("sirf4", &[]);
    rig.0.state().desk.current = Some(crate::control::InFlight::new(&line));
    rig.0.on_change = Box::new(|state| {
        state.desk.cancel |=
            state.desk.current.as_ref().is_some_and(|job| job.progress == Some(Progress { done: 3, total: None }))
    });
    rig.expect(&line, Cancelled);
    assert_eq!(files_in(folder.path()), 0);

    fs::write(folder.path().join("track.gpx"), "mine").unwrap();
    assert!(Rig::new("sirf4", &[]).expect(&line, Error).sent.len() <= 1, "more than a poll was written");
    assert_eq!(fs::read_to_string(folder.path().join("track.gpx")).unwrap(), "mine");
}

#[test]
fn an_ephemeris_file_is_uploaded_packet_by_packet() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("gps.sgee"), (0..=255).cycle().take(330).collect::<Vec<u8>>()).unwrap();
    let line = format!("ee-upload {}", quoted(folder.path(), "gps.sgee"));
    for name in ["sirf4", "sirf5"] {
        for faults in LINES {
            let account = Rig::new(name, faults).expect(&line, Confirmed);
            // A poll, the start, the size, eleven packets, and one again where it was lost.
            assert_eq!(account.sent.len(), 14 + faults.len());
        }
        Rig::new(name, &[Fault::Deaf]).expect(&line, NoEffect);
    }
}

#[test]
fn host_storage_is_served_from_a_folder() {
    for name in ["sirf4", "sirf5"] {
        let (folder, mut rig) = (tempfile::tempdir().unwrap(), Rig::new(name, &[]));
        rig.expect("storage ee=host", Sent);
        // The simulator writes four bytes at 0x10, and asks on until it has read the same ones back.
        let account = rig.expect(&format!("ee-serve {} for=10", quoted(folder.path(), "store")), Confirmed);
        assert!(account.detail.contains("answered 2 requests"), "{}", account.detail);
        assert_eq!(fs::read(folder.path().join("store/nvm-02.bin")).unwrap()[0x10..], [0xDE, 0xAD, 0xBE, 0xEF]);
    }
}

#[test]
fn orbits_are_saved_and_loaded_back() {
    for (name, what, count) in
        [("nemerix", "almanac", 30), ("sirf-binary", "almanac", 32), ("sirf-binary", "ephemeris", 9)]
    {
        for faults in LINES {
            let folder = tempfile::tempdir().unwrap();
            let [first, second] = ["first", "second"].map(|file| quoted(folder.path(), file));
            assert!(
                Rig::new(name, faults)
                    .expect(&format!("{what}-save {first}"), Confirmed)
                    .detail
                    .contains(&format!("of {count} satellites"))
            );

            let mut rig = Rig::new(name, faults);
            if name == "nemerix" {
                rig.expect("reset-selected almanac", Confirmed);
            }
            rig.expect(&format!("{what}-load {first}"), Confirmed);
            rig.expect(&format!("{what}-save {second}"), Confirmed);
            assert_eq!(fs::read(folder.path().join("first")).unwrap(), fs::read(folder.path().join("second")).unwrap());
            rig.listen(5.0);
            assert!(rig.look(|model| model.readings.has_fix()));
        }
    }
}

#[test]
fn a_cancelled_almanac_load_still_restarts_the_core() {
    let (folder, mut rig) = (tempfile::tempdir().unwrap(), Rig::new("nemerix", &[]));
    let file = quoted(folder.path(), "almanac");
    rig.expect(&format!("almanac-save {file}"), Confirmed);
    rig.0.state().desk.current = Some(crate::control::InFlight::new("almanac-load"));
    rig.0.on_change = Box::new(|state| {
        state.desk.cancel |=
            state.desk.current.as_ref().is_some_and(|job| job.progress == Some(Progress { done: 4, total: Some(30) }))
    });
    assert!(
        rig.expect(&format!("almanac-load {file}"), Cancelled).sent.last().unwrap().raw.starts_with(b"$PNMRX111,HOT")
    );
    rig.live_line();
}

#[test]
fn a_damaged_or_foreign_file_is_not_loaded() {
    let folder = tempfile::tempdir().unwrap();
    for (content, why) in [("$PNMRX300,01,2063,00*00\r\n", "bad checksum"), ("hello", "holds no almanac")] {
        fs::write(folder.path().join("file"), content).unwrap();
        let account =
            Rig::new("nemerix", &[]).expect(&format!("almanac-load {}", quoted(folder.path(), "file")), Error);
        assert!(account.sent.is_empty() && account.detail.contains(why), "{}", account.detail);
    }
}
