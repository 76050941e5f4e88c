use std::io::Write;
use std::path::PathBuf;
use std::process::Command;

use proptest::prelude::*;
use tempfile::TempDir;

use super::*;
use crate::disk::ReelError;

fn files(folder: &TempDir, files: &[(&str, &[u8])]) -> Vec<PathBuf> {
    let write = |(name, content): &(&str, &[u8])| {
        std::fs::write(folder.path().join(name), content).unwrap();
        folder.path().join(name)
    };
    files.iter().map(write).collect()
}

fn joined(named: &[(&str, &[u8])]) -> Vec<u8> {
    unroll(&mut Reel::open_unseen(&files(&TempDir::new().unwrap(), named)).unwrap())
}

/// By the real gzip, with the file's name in the header.
fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(bytes).unwrap();
    Command::new("gzip").arg("-c").arg(file.path()).output().unwrap().stdout
}

fn without_dates(log: &[u8]) -> Vec<u8> {
    log.split_inclusive(|byte| *byte == b'\n').filter(|line| line.starts_with(b"$GPGGA")).flatten().copied().collect()
}

proptest! {
    #![proptest_config(crate::testing::seeded(30))]

    #[test]
    fn a_rotation_cut_anywhere_and_named_in_any_order_is_whole_again(
        cuts in proptest::collection::btree_set(1..6000usize, 12),
        order in Just((0..13).collect::<Vec<usize>>()).prop_shuffle(),
        has_dates: bool,
    ) {
        let whole = if has_dates { log(86_370..86_430) } else { without_dates(&log(86_350..86_450)) };
        let edges: Vec<usize> = [0].into_iter().chain(cuts).chain([whole.len()]).collect();
        let names: Vec<String> = (1..13).map(|number| format!("night.log.{number}")).chain(["night.log".into()]).collect();
        let named: Vec<_> = order.iter().map(|at| (&names[*at][..], &whole[edges[*at]..edges[at + 1]])).collect();
        prop_assert!(joined(&named) == whole);
        let folder = TempDir::new().unwrap();
        let tally = play(Reel::open(&files(&folder, &named)).unwrap()).tally.total;
        prop_assert_eq!((tally.good, tally.bad, tally.junk), (if has_dates { 120 } else { 100 }, 0, 0));
    }

    #[test]
    fn a_gzip_file_with_any_byte_changed_gives_the_log_or_an_error(at in 0..400usize, change in 1..=255u8) {
        let mut packed = gzip(&log(0..100));
        let at = 3 + at % (packed.len() - 3);
        packed[at] ^= change;
        let read = joined(&[("log", &packed)]);
        prop_assert!(read == log(0..100) || read.ends_with(b"copy it again for the rest]"));
    }
}

#[test]
fn times_decide_over_names() {
    let [a, b, c] = [log(0..5), log(40_000..40_005), log(200_000..200_005)];
    assert!(joined(&[("a", &c), ("b", &a), ("c", &gzip(&b))]) == [a, b, c].concat());
    let [a, b, c] = [80_000, 86_000, 90_000].map(|start| without_dates(&log(start..start + 5)));
    assert!(joined(&[("a", &c), ("b", &a), ("c", &b)]) == [a, b, c].concat());
}

#[test]
fn a_file_without_a_fix_keeps_its_place_whichever_way_the_numbers_run() {
    let cold = sentences((0..5).map(|second| format!("GPRMC,00000{second}.00,V,,,,,,,060180,,,N")));
    let [a, c, d] = [log(100..105), log(200..205), log(300..305)];
    let whole = [&a[..], &cold, &c, &d].concat();
    assert!(joined(&[("x", &d), ("x.1", &a), ("x.2", &cold), ("x.3", &c)]) == whole);
    assert!(joined(&[("x", &d), ("x.1", &c), ("x.2.gz", &gzip(&cold)), ("x.3.gz", &gzip(&a))]) == whole);
}

#[test]
fn a_fix_that_came_late_does_not_upset_a_rotation() {
    let [a, b, c] = [log(5..6), log(4..8), log(8..9)];
    assert!(joined(&[("x", &c), ("x.2", &b), ("x.1", &a)]) == [a, b, c].concat());
}

#[test]
fn many_files_need_few_descriptors_and_one_named_twice_counts_once() {
    let parts: Vec<_> = (0..100).map(|at| (format!("x.{}", at + 1), log(at * 2..at * 2 + 2))).collect();
    let named: Vec<_> = parts.iter().chain(&parts[..3]).map(|(name, bytes)| (&name[..], &bytes[..])).collect();
    assert!(joined(&named) == log(0..200));
}

#[test]
fn each_file_has_its_own_encoding() {
    let wide: Vec<u8> = [0xFF, 0xFE].into_iter().chain(log(5..10).into_iter().flat_map(|byte| [byte, 0])).collect();
    let folder = TempDir::new().unwrap();
    let paths = files(&folder, &[("c", &log(10..15)), ("b", &gzip(&wide)), ("a", &log(0..5))]);
    let model = play(Reel::open(&paths).unwrap());
    assert_eq!((model.past.epochs, model.past.incidents.count), (15, 0));
}

#[test]
fn members_follow_each_other_and_a_cut_one_gives_what_it_holds() {
    let packed = [gzip(&log(0..1000)), gzip(b""), gzip(&log(1000..2000)), vec![0; 100]].concat();
    assert!(joined(&[("log", &packed)]) == log(0..2000));
    let read = joined(&[("old", &packed[..packed.len() * 3 / 4]), ("new", &log(3000..3001))]);
    let text = String::from_utf8_lossy(&read);
    assert!(read.starts_with(&log(0..1300)) && text.contains("old is a gzip file that is cut short"));
    assert!(read.ends_with(&log(3000..3001)));
}

#[test]
fn a_step_shows_one_epoch_and_a_clone_goes_on_from_there_inside_a_gzip_file() {
    let folder = TempDir::new().unwrap();
    let paths = files(&folder, &[("log", &gzip(&[log(0..700), log(2000..2300)].concat()))]);
    let (mut playback, mut model) = (Playback::new(Reel::open(&paths).unwrap()), log_model());
    let mut done = 0.0;
    while model.past.epochs < 700 {
        playback.step(&mut model).unwrap();
        assert!(playback.done() >= done);
        done = playback.done();
    }
    assert_eq!((model.clock().as_secs(), model.tally.total.good), (699, 1400));
    assert_eq!(model.readings.epoch.time.unwrap().millis(), 699_000);
    assert!((0.5..0.9).contains(&done), "{done}");
    for (mut playback, mut model) in [(playback.clone(), model.clone()), (playback, model)] {
        play_on(&mut playback, &mut model);
        assert_eq!((model.past.epochs, model.past.incidents.total().as_secs(), playback.done()), (1000, 1300, 1.0));
        assert_eq!(playback.step(&mut model).unwrap(), Step::End);
    }
}

#[test]
fn what_is_no_log_is_named_also_inside_gzip() {
    let folder = TempDir::new().unwrap();
    let paths = files(&folder, &[("track.gz", &gzip(b"<?xml?><gpx>"))]);
    assert!(matches!(Reel::open(&paths), Err(ReelError::NoLog(text)) if text.contains("GPX")));
    let (mut playback, mut model) = (Playback::new(Reel::open_unseen(&paths).unwrap()), log_model());
    let error = (0..100).find_map(|_| playback.step(&mut model).err());
    assert!(error.unwrap().to_string().contains("GPX"));
}
