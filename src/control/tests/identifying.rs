//! Finding the family by itself, and how long that and other questions take.

use crate::control::Outcome::*;
use crate::disk::Memory;
use crate::model::log::Direction;
use crate::sim::{Fault, Model, Setup};
use crate::testing::{Bed, seconds, setup};

fn running(faults: &[Fault]) -> Setup {
    Setup { running: true, ..setup(faults) }
}

#[test]
fn a_command_finds_the_family_first_and_lists_the_polls() {
    for name in ["sirf2", "sirf", "sirf4", "sirf5", "sirf-binary", "nemerix", "m8", "mtk", "lc76g", "casic"] {
        let account = Bed::new(name).rig.expect("reset cold", Confirmed);
        assert!(account.sent.len() > 1 && account.detail.contains("identified as"), "{account:?}");
    }
}

#[test]
fn identify_takes_six_seconds_at_most_on_a_slow_line() {
    // The plain one answers nothing, and the other two cannot be told from it sooner than their answers come.
    // A silent one might be slow.
    let can_tell =
        |model: &Model| !matches!(model, Model::Nmea | Model::F9pUart2 | Model::Atgm332d | Model::Um980Factory);
    for (model, phase) in Model::ALL.into_iter().filter(can_tell).flat_map(|model| (0..10).map(move |it| (model, it))) {
        let slow = Setup { baud: Some(4800), period: Some(seconds(1.0)), ..running(&[]) };
        let mut bed = Bed::with(model.name(), slow);
        bed.rig.listen(5.0 + f64::from(phase) / 10.0);
        let mut rig = bed.reopened(None);
        let began = rig.0.now();
        let account = rig.expect("identify", Confirmed);
        // Later firmware tells its generation in binary too, and goes by that protocol's name meanwhile.
        assert!(account.detail.contains(&format!("--receiver {})", model.family())), "{account:?}");
        assert!(rig.0.now() - began <= seconds(6.0), "{}: {:?}", model.name(), rig.0.now() - began);
    }
}

#[test]
fn version_does_not_listen_first_when_speed_and_family_are_given() {
    for name in ["sirf4", "sirf-binary", "nvs", "nemerix", "m8", "f9p", "mtk", "lc29h", "lg290p", "um980", "casic"] {
        let mut bed = Bed::with(name, Setup { baud: Some(57600), period: Some(seconds(1.0)), ..running(&[]) });
        bed.rig.listen(3.1);
        let mut rig = bed.reopened(Some(57600));
        rig.0.state().model.declare(crate::testing::family(crate::testing::model(name).family()));
        let began = rig.0.now();
        rig.expect("version", Confirmed);
        assert!(rig.0.now() - began <= seconds(0.7), "{name}: {:?}", rig.0.now() - began);
    }
}

#[test]
fn a_question_follows_a_sirf_into_the_protocol_that_it_speaks() {
    let bed = Bed::new("sirf-binary-late");
    let mut rig = bed.reopened(Some(bed.bench.look(|receiver| receiver.line().baud)));
    rig.0.state().model.declare(crate::testing::family("sirf4"));
    rig.expect("version", Confirmed);
}

#[test]
fn the_remembered_family_is_asked_first_and_never_believed() {
    let folder = tempfile::tempdir().unwrap();
    let memory = Memory { file: folder.path().join("new/families.json"), port: "/dev/ttyS0".into() };
    let first_poll = |name: &str| {
        let mut bed = Bed::new(name);
        bed.rig.0.state().desk.memory = Some(memory.clone());
        let account = bed.rig.expect("rate GSV 2", Confirmed);
        account.sent[0].frame().text().into_owned()
    };
    assert!(!first_poll("nemerix").starts_with("$PNMRX"));
    assert!(first_poll("nemerix").starts_with("$PNMRX"));
    assert!(first_poll("mtk").starts_with("$PNMRX"));
    assert!(first_poll("mtk").starts_with("$PMTK"));
    std::fs::write(&memory.file, "{\"version\":1,\"ports\":[{\"port\":\"/dev/ttyS0\",\"family\":\"nemerix\"}]}")
        .unwrap();
    assert!(first_poll("nemerix").starts_with("$PNMRX"));
    std::fs::write(&memory.file, b"\xFF{").unwrap();
    assert!(!first_poll("nemerix").starts_with("$PNMRX"));
}

#[test]
fn a_receiver_that_answers_no_poll_gets_no_guess() {
    for name in ["sirf", "casic", "l80"] {
        let mut bed = Bed::with(name, running(&[Fault::Deaf]));
        bed.rig.listen(3.0);
        let account = bed.rig.expect("reset cold", Held);
        let resets = ["PSRF101", "PCAS10", "PMTK103", "B5620604"];
        assert!(account.sent.iter().all(|sent| resets.iter().all(|reset| !sent.frame().text().contains(reset))));
        assert!(account.detail.contains("--receiver"));
    }
}

#[test]
fn watching_wrong_words_and_what_every_family_holds_write_nothing() {
    let mut bed = Bed::new("sirf");
    bed.rig.listen(30.0);
    assert_eq!(bed.rig.run("reset factory", false).outcome, Held);
    assert_eq!(bed.rig.run("reset clod", false).outcome, Invalid);
    assert!(bed.rig.look(|model| model.log.entries.iter().all(|entry| entry.direction == Direction::In)));
}
