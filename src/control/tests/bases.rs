//! Bases: what proves a position, a survey and the corrections, and what is held.

use std::time::Duration;

use crate::control::Outcome::*;
use crate::model::rtk::SurveyGoal;
use crate::sim::{Fault, Setup};
use crate::testing::{Bed, Rig, setup};

/// A metre from the simulated antenna.
const HERE: &str = "base fixed 47.28524 8.56527 548";
const FAR: &str = "base fixed -47.28524 -8.56527 -20";

#[test]
fn a_near_position_needs_no_approval_and_shows_in_the_fix() {
    for (name, apply) in [("f9p", ""), ("m8t", ""), ("nvs", ""), ("lc29h", " apply=on")] {
        let mut bed = Bed::declared(name);
        let account = bed.rig.run(&format!("{HERE}{apply}"), false);
        assert!(account.outcome == Confirmed && account.detail.contains("now stays"), "{name}: {}", account.detail);
        assert!(bed.setting("role").is_some_and(|role| role.starts_with("fixed")), "{name}");
        bed.rig.expect(&format!("base off{apply}"), Confirmed);
        assert_eq!(bed.setting("role"), None, "{name}");
    }
}

#[test]
fn a_far_position_is_held_and_then_costs_the_fix() {
    for name in ["f9p", "m8t", "nvs"] {
        let mut bed = Bed::declared(name);
        let held = bed.rig.run(FAR, false);
        assert!(held.outcome == Held && held.detail.contains("over 100 m"), "{name}: {}", held.detail);
        assert_eq!(bed.setting("role"), None, "{name}");
        let detail = bed.rig.expect(FAR, NoEffect).detail;
        assert!(detail.contains("vanished") && detail.contains("`base off`"), "{name}: {detail}");
        bed.rig.expect("base off", Confirmed);
        bed.rig.listen(5.0);
        assert!(bed.rig.look(|model| model.readings.has_fix()), "{name}");
    }
}

#[test]
fn without_a_fix_a_position_is_held_and_never_confirmed() {
    let mut rig = Rig::new("f9p", &[Fault::NoFix]);
    let held = rig.run(HERE, false);
    assert!(held.outcome == Held && held.detail.contains("no fix"), "{}", held.detail);
    rig.expect(HERE, Sent);
}

#[test]
fn a_survey_starts_anew_and_sets_the_goal() {
    for name in ["f9p", "f10t", "m8t"] {
        let mut rig = Bed::declared(name).rig;
        for _ in 0..2 {
            let detail = rig.expect("base survey time=600 accuracy=1.5", Confirmed).detail;
            assert!(detail.contains("a new survey has begun"), "{name}: {detail}");
            rig.listen(30.0);
        }
        let goal = SurveyGoal { time: Duration::from_secs(600), accuracy: Some(1.5) };
        assert_eq!(rig.look(|model| model.rtk.goal), Some(goal), "{name}");
    }
}

#[test]
fn an_lc29h_is_offered_the_save_and_the_restart() {
    let offer = Bed::declared("lc29h").rig.expect("base survey time=60", Sent).offer;
    assert_eq!(offer.as_deref(), Some("base survey time=60 apply=on"));
}

#[test]
fn corrections_that_would_overload_the_line_are_held_with_a_speed() {
    let mut rig = Rig::declared("f9p", Setup { baud: Some(19200), running: true, ..setup(&[]) });
    rig.listen(10.0);
    let held = rig.run("rtcm msm7", false);
    assert!(held.outcome == Held && held.detail.contains("overload"), "{}", held.detail);
    rig.expect(&held.offer.unwrap(), Confirmed);
    assert_eq!(rig.run("rtcm msm7", false).outcome, Confirmed);
}

#[test]
fn a_report_of_corrections_is_not_missed_where_none_come() {
    Bed::declared("f9p").rig.expect("rate RXM-RTCM 1", Confirmed);
    Rig::new("f9p", &[Fault::Deaf]).expect("rate RXM-RTCM 1", NoEffect);
}
