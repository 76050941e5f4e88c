//! Each entry point on its seeds, sound and damaged. `fuzz/run` has the seeds written out.

use std::fs;
use std::path::{Path, PathBuf};

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::TestRunner;

use super::service::{BETWEEN, FILES, parts, play};
use super::*;
use crate::control::Outcome::{Cancelled, Confirmed};
use crate::disk::Reel;
use crate::disk::store::Writer;
use crate::model::past::{Happening, Timed};
use crate::serve::fuzz::seeds::{Talk, talks};
use crate::sim;
use crate::testing::seeded;

/// What lengths, times and counts are worst at: as postcard writes them, and as JSON.
const EXTREMES: [&[u8]; 8] = [
    b"\0",
    b"\xFF\xFF\x01",
    b"\xFF\xFF\xFF\xFF\x0F",
    b"\x80\x80\x80\x80\x80\x10",
    b"\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\x01",
    b"999999999",
    b"18446744073709551615",
    BETWEEN,
];

/// With a few bytes replaced here and there.
fn damaged(seeds: Vec<Vec<u8>>) -> impl Strategy<Value = Vec<u8>> {
    let extreme = prop::sample::select(&EXTREMES[..]).prop_map(<[u8]>::to_vec);
    let patch = prop_oneof![any::<u8>().prop_map(|byte| vec![byte]), extreme];
    let patches = prop::collection::vec((any::<Index>(), 1..3usize, patch), 1..3);
    (prop::sample::select(seeds), patches).prop_map(|(mut bytes, patches)| {
        for (place, length, patch) in patches {
            let start = place.index(bytes.len());
            bytes.splice(start..bytes.len().min(start + length), patch);
        }
        bytes
    })
}

/// None may panic or hang.
fn drive(target: &str, entry: fn(&[u8]), seeds: Vec<Vec<u8>>, cases: u32) {
    for (index, seed) in seeds.iter().enumerate() {
        entry(seed);
        if let Some(folder) = std::env::var_os("SATWATCH_CORPUS").map(|root| PathBuf::from(root).join(target)) {
            fs::create_dir_all(&folder).unwrap();
            fs::write(folder.join(format!("seed-{index}")), seed).unwrap();
        }
    }
    let survives = |bytes: Vec<u8>| {
        entry(&bytes);
        Ok(())
    };
    TestRunner::new(ProptestConfig { max_shrink_iters: 0, ..seeded(cases) }).run(&damaged(seeds), survives).unwrap();
}

#[test]
fn a_service_takes_any_requests() {
    let seed = |talk: Talk| {
        let model = sim::Model::ALL.iter().position(|model| *model == talk.model).unwrap();
        [vec![model as u8], talk.requests.join(BETWEEN)].concat()
    };
    drive("requests", requests, talks().into_iter().map(seed).collect(), 40);
}

#[test]
fn a_client_takes_any_news() {
    let seeds: Vec<_> = talks().into_iter().map(|talk| talk.news.join(BETWEEN)).collect();
    let outcomes = |seed: &Vec<u8>| -> Vec<_> {
        let session = crate::serve::fuzz::news(&parts(seed));
        session.state().desk.history.iter().map(|done| done.account.outcome).collect()
    };
    // The seeds go all the way: through the service to the receiver, and back to a client.
    let expected = [Confirmed, Confirmed, Confirmed, Cancelled, Confirmed];
    assert_eq!(seeds[..4].iter().flat_map(outcomes).collect::<Vec<_>>(), expected);
    drive("news", news, seeds, 100);
}

/// The files of a store with every kind of note.
fn written_store() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    let mut writer = Writer::open(folder.path(), 40_000).unwrap();
    let notes = [
        Happening::WatchBegan,
        Happening::Command("reset cold: confirmed".into()),
        Happening::Restart { ago: Duration::from_secs(1) },
        Happening::Quiet(crate::model::diagnosis::Fault::Silence),
        Happening::LinkLost("it was unplugged".into()),
        Happening::Link("it is back".into()),
        Happening::Notice("the survey is done".into()),
    ];
    for (what, bytes) in notes.into_iter().zip(include_bytes!("../../../assets/sample.log").chunks(800)) {
        writer.note(&Timed { after_epoch: Duration::from_secs(4), what }, None);
        writer.bytes(bytes);
    }
    folder
}

fn files(folder: &Path) -> Vec<Vec<u8>> {
    let part = |(index, name)| Some([vec![index as u8], fs::read(folder.join(name)).ok()?].concat());
    FILES.iter().enumerate().filter_map(part).collect()
}

#[test]
fn any_store_is_read_and_written_on() {
    let folder = written_store();
    let past = play(Reel::of_store(folder.path()).unwrap(), Model::default()).past;
    assert!(past.epochs > 1 && past.events.all().iter().any(|event| event.text == "the survey is done"));
    assert_eq!(files(folder.path()).len(), 6);
    let card = br#"{"version":"0","pid":1,"source":"/dev/gps","stable":null,"store":"store"}"#;
    let whole = [files(folder.path()), vec![[&[7][..], card].concat()]].concat();
    let without_middle = [&whole[..2], &whole[4..]].concat();
    drive("store", store, vec![whole.join(BETWEEN), without_middle.join(BETWEEN)], 40);
}

#[test]
fn any_journal_is_read() {
    let folder = written_store();
    let journals = FILES.iter().filter(|name| name.ends_with(".jsonl")).map(|name| folder.path().join(name));
    drive("journal", journal, journals.map(|path| fs::read(path).unwrap()).collect(), 100);
}

/// `fuzz/run` makes better seeds for these.
#[test]
fn the_other_targets_take_damaged_input() {
    let seed = |bytes: &[u8]| vec![bytes.to_vec()];
    drive("stream", stream, seed(&include_bytes!("../../../assets/sample.log")[..2000]), 10);
    drive("rtcm3", rtcm3, seed(&[[5, 0, 17].as_slice(), &[1; 17]].concat()), 10);
    drive("unicore", unicore, seed(b"$command,MODE,response: OK\n"), 10);
    drive("ntrip", ntrip, seed(b"\x03ICY 200 OK\r\n\r\n\xD3"), 10);
    drive("command", |bytes| command(&String::from_utf8_lossy(bytes)), seed(b"rate GSV 5"), 10);
    drive("config", |bytes| config(&String::from_utf8_lossy(bytes)), seed(b"[macros]\nhush = ['rate GSA off']"), 10);
}
