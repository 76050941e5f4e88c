use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use proptest::prelude::*;
use tempfile::TempDir;

use super::*;
use crate::disk::store::{StoreError, Writer, folder};
use crate::model::past::{Happening, Timed};

const RAW: &str = "satwatch-00000001.raw";
const JOURNAL: &str = "satwatch-00000001.jsonl";

fn note(writer: &mut Writer, what: Happening) {
    writer.note(&Timed { after_epoch: Duration::ZERO, what }, None);
}

fn link(text: &str) -> Happening {
    Happening::Link(text.into())
}

fn text_of(reel: &mut Reel) -> String {
    String::from_utf8(unroll(reel)).unwrap()
}

fn stored(store: &TempDir) -> String {
    text_of(&mut Reel::of_store(store.path()).unwrap())
}

fn own_files(store: &TempDir) -> Vec<PathBuf> {
    let paths = fs::read_dir(store).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|end| end == "raw" || end == "jsonl") && path.is_file()).collect()
}

fn size(store: &TempDir) -> u64 {
    own_files(store).iter().map(|path| path.metadata().unwrap().len()).sum()
}

fn store_of(files: &[(&str, &str)]) -> TempDir {
    let store = TempDir::new().unwrap();
    files.iter().for_each(|(name, text)| fs::write(store.path().join(name), text).unwrap());
    store
}

proptest! {
    #![proptest_config(crate::testing::seeded(12))]

    #[test]
    fn it_keeps_within_its_size_and_holds_the_newest_with_each_note_in_its_place(
        keep in 4096..100_000u64,
        pieces in proptest::collection::vec((1..3000usize, 0..8u8), 150),
    ) {
        let store = TempDir::new().unwrap();
        let (mut writer, mut all) = (Writer::open(store.path(), keep).unwrap(), String::new());
        for (index, (length, deed)) in pieces.into_iter().enumerate() {
            let piece = &format!("{index} ").repeat(length)[..length];
            writer.bytes(piece.as_bytes());
            all += piece;
            if deed == 0 {
                drop(writer);
                writer = Writer::open(store.path(), keep).unwrap();
            } else if deed < 3 {
                note(&mut writer, link(&index.to_string()));
                all += &format!("[Link(\"{index}\")]");
            }
            prop_assert!(size(&store) <= keep);
        }
        prop_assert!(size(&store) > keep * 3 / 4 && all.ends_with(&stored(&store)) && writer.loss().is_none());
    }
}

#[test]
fn a_strangers_files_stay_and_a_smaller_keep_holds_from_the_start() {
    let strangers = ["notes.txt", "satwatch-00000001.raw.bak", "satwatch-1.log", "00000001.gz"];
    let store = store_of(&strangers.map(|name| (name, "mine")));
    fs::create_dir(store.path().join("satwatch-00000002.raw")).unwrap();
    Writer::open(store.path(), 100_000).unwrap().bytes(&log(0..2000));
    let _writer = Writer::open(store.path(), 5000).unwrap();
    assert!(size(&store) <= 5000 && store.path().join("satwatch-00000002.raw").is_dir());
    strangers.iter().for_each(|name| assert_eq!(fs::read(store.path().join(name)).unwrap(), b"mine"));
}

#[test]
fn a_loop_of_restarts_makes_no_files_and_a_second_writer_is_refused() {
    let store = TempDir::new().unwrap();
    for _ in 0..20 {
        let mut writer = Writer::open(store.path(), 1_000_000).unwrap();
        note(&mut writer, Happening::WatchBegan);
        assert!(matches!(Writer::open(store.path(), 1_000_000), Err(StoreError::Locked(_))));
    }
    assert_eq!(own_files(&store).len(), 2);
}

#[test]
fn a_journal_cut_anywhere_costs_only_its_last_record() {
    let whole = TempDir::new().unwrap();
    let mut writer = Writer::open(whole.path(), 100_000).unwrap();
    writer.bytes(b"one");
    note(&mut writer, link("a"));
    let journal = fs::read_to_string(whole.path().join(JOURNAL)).unwrap();
    for length in (0..journal.len() - 1).step_by(7) {
        let store = store_of(&[(RAW, "one"), (JOURNAL, &journal[..length])]);
        assert_eq!(stored(&store), "one");
        let mut writer = Writer::open(store.path(), 100_000).unwrap();
        note(&mut writer, link("b"));
        writer.bytes(b"two");
        assert_eq!(stored(&store), "one[Link(\"b\")]two");
    }
    // The bytes did not reach the disk, and the record did.
    let store = store_of(&[(RAW, "o"), (JOURNAL, &journal)]);
    Writer::open(store.path(), 100_000).unwrap().bytes(b"two");
    assert_eq!(stored(&store), "o[Link(\"a\")]two");
}

#[test]
fn what_is_unknown_is_passed_over_and_a_newer_version_is_refused() {
    let odd = format!(
        "{{\"version\":1}}\n{{\"offset\":1,\"weather\":3}}\n{}\n{}\n{{\"offset\":2,\"hole\":\"\",\"new\":[]}}\n",
        r#"{"offset":1,"note":{"after_epoch":{"secs":0,"nanos":0},"what":"eclipse"}}"#,
        "\0".repeat(10_000),
    );
    assert_eq!(stored(&store_of(&[(RAW, "one"), (JOURNAL, &odd)])), "on[hole]e");
    assert_eq!(stored(&store_of(&[(RAW, "one")])), "one");
    let newer = store_of(&[(RAW, "one"), (JOURNAL, "{\"version\":2,\"offset\":\"of another type\"}\n")]);
    assert!(Reel::of_store(newer.path()).err().unwrap().to_string().contains("format version 2"));
    assert!(matches!(Writer::open(newer.path(), 0), Err(StoreError::Newer { version: 2, .. })));
    assert_eq!(fs::read(newer.path().join(RAW)).unwrap(), b"one");
}

#[test]
fn a_reader_follows_the_writer_and_one_that_is_overtaken_sees_no_outage() {
    let store = TempDir::new().unwrap();
    let mut writer = Writer::open(store.path(), 20_000).unwrap();
    let (mut playback, mut model) = (Playback::new(Reel::of_store(store.path()).unwrap()), log_model());
    for piece in log(0..300).chunks(1000) {
        writer.bytes(piece);
        play_on(&mut playback, &mut model);
    }
    assert_eq!((model.tally.total.good, model.readings.epoch.time.unwrap().millis()), (600, 299_000));
    writer.bytes(&log(300..1000));
    play_on(&mut playback, &mut model);
    assert_eq!((model.past.incidents.count, model.past.breaks.len(), model.clock().as_secs()), (0, 1, 999));
}

#[test]
fn while_it_cannot_write_it_says_so_and_afterwards_the_hole_is_no_outage() {
    let root = TempDir::new().unwrap();
    let (store, aside) = (root.path().join("store"), root.path().join("aside"));
    let mut writer = Writer::open(&store, 100_000).unwrap();
    writer.bytes(&log(0..10));
    // With a file in the folder's place, the next segment cannot be made.
    fs::rename(&store, &aside).and_then(|()| fs::write(&store, "")).unwrap();
    writer.bytes(&log(10..300));
    assert!(writer.trouble().is_some());
    fs::remove_file(&store).and_then(|()| fs::rename(&aside, &store)).unwrap();
    writer.bytes(&log(300..310));
    assert!(writer.trouble().is_none());
    let text = text_of(&mut Reel::of_store(&store).unwrap()).replacen("[hole]", "", 1);
    assert_eq!(text.len() as u64 + writer.loss().unwrap().bytes, log(0..310).len() as u64);
    let past = play(Reel::of_store(&store).unwrap()).past;
    assert_eq!((past.incidents.count, past.breaks.len()), (0, 1));
}

#[test]
fn each_source_has_a_folder_of_its_own_directly_under_the_root() {
    let long = "x".repeat(500);
    let keys = ["/dev/ttyUSB0", "dev-ttyUSB0", "tcp://a:1", "tcp://a-1", "..", "", &long, &long[1..]];
    let folders: std::collections::BTreeSet<_> = keys.iter().map(|key| folder(Path::new("/root"), key)).collect();
    assert_eq!(folders.len(), keys.len());
    assert!(folders.iter().all(|it| it.parent() == Some(Path::new("/root")) && it.file_name().unwrap().len() < 100));
}

/// The fixture has epochs for seconds 0 to 9, 30 to 39, 100 to 109 and 200 to 209. The link was down in the first gap,
/// the service was stopped in the second, and the disk was full in the third.
#[test]
fn a_store_of_version_1_still_plays() {
    let fixture = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/store-1");
    let text = text_of(&mut Reel::of_store(&fixture).unwrap());
    assert_eq!(text.matches('[').count(), 9, "each record is understood");
    let past = play(Reel::of_store(&fixture).unwrap()).past;
    let outages =
        past.incidents.all().iter().map(|it| (it.start.as_secs(), it.length.as_secs(), it.cause.unwrap().code()));
    assert_eq!(outages.collect::<Vec<_>>(), [(10, 20, "disconnected")]);
    let breaks: Vec<_> = past.breaks.iter().map(|it| (it.start.as_secs(), it.length.as_secs())).collect();
    assert_eq!((breaks, past.restarts), (vec![(40, 60), (110, 90)], 1));
}
