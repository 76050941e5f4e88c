//! Bad links, and receivers whose own habits look like effects.

use super::mock::{Mock, Says, Tick};
use crate::control::Outcome::{self, *};
use crate::control::{Account, Terms};
use crate::frame::line::Line;
use crate::sim::{Fault, Setup};
use crate::testing::{Rig, seconds, setup};

fn fix_if(holds: bool, otherwise: Says) -> Says {
    if holds { Says::Fix } else { otherwise }
}

/// At each phase of the receiver's habit.
fn outcomes(mock: Mock, line: &str) -> impl Iterator<Item = Account> {
    (0..12).map(move |phase| mock.rig(f64::from(phase) + 0.4).run(line, true))
}

#[track_caller]
fn assert_all(mock: Mock, lines: &[&str], allowed: &[Outcome]) {
    for account in lines.iter().flat_map(|line| outcomes(mock, line)) {
        assert!(allowed.contains(&account.outcome), "{account:?}");
        assert!(account.outcome == Confirmed || account.times_to_first_fix.is_empty(), "{account:?}");
    }
}

fn rig(name: &str, setup: Setup) -> Rig {
    Rig::declared(name, Setup { running: true, ..setup })
}

#[test]
fn slow_or_lost_fixes_are_no_restart() {
    let scripts: [fn(Tick) -> Says; 4] = [
        |tick| fix_if(tick.second % 3 == 0, Says::Nothing),
        |tick| fix_if(tick.second % 5 == 0, Says::Nothing),
        |tick| fix_if(tick.second % 10 == 0, Says::Nothing),
        |tick| fix_if(tick.second % 6 < 4, Says::Nothing),
    ];
    for mock in scripts.into_iter().flat_map(|script| [Mock::deaf(script), Mock::answering(script)]) {
        assert_all(mock, &["reset cold", "ttff cold", "ttff warm", "reset factory", "shutdown"], &[NoEffect]);
        assert_all(mock, &["reset hot", "poll GGA", "rate GGA 5"], &[NoEffect, Sent]);
    }
}

#[test]
fn one_stumble_at_the_very_moment_is_no_restart() {
    fn stumbles(tick: Tick, how: Says) -> Says {
        fix_if(!matches!(tick.since_command, Some(1..=3)), how)
    }
    let scripts: [fn(Tick) -> Says; 2] = [|tick| stumbles(tick, Says::NoFix), |tick| stumbles(tick, Says::Nothing)];
    for mock in scripts.into_iter().flat_map(|script| [Mock::deaf(script), Mock::answering(script)]) {
        assert_all(mock, &["reset hot", "reset cold", "ttff warm"], &[NoEffect, Sent]);
    }
    assert_all(Mock::deaf(|tick| stumbles(tick, Says::Blank)), &["reset cold"], &[Sent]);
}

#[test]
fn a_passing_shadow_is_no_cold_start() {
    let shaded = |tick: Tick| fix_if(!matches!(tick.since_command, Some(1..=2)), Says::Blank);
    assert_all(Mock::answering(shaded), &["reset cold", "ttff warm"], &[Sent]);
}

#[test]
fn a_hot_start_may_fit_between_two_fixes_of_a_receiver_that_hears() {
    assert_all(Mock::answering(|_| Says::Fix), &["reset hot"], &[Sent]);
    assert_all(Mock::deaf(|_| Says::Fix), &["reset hot"], &[NoEffect]);
    assert!(outcomes(Mock::answering(|_| Says::Fix), "reset cold").all(|it| !it.detail.contains("RX")));
}

#[test]
fn a_change_of_protocol_may_turn_off_the_only_message() {
    let mut rig = rig("ublox", setup(&[]));
    for line in ["protocol binary", "rate NAV-SAT off", "rate NAV-DOP off"] {
        rig.expect(line, Confirmed);
    }
    assert_eq!(rig.run("protocol nmea", false).outcome, Confirmed);
}

#[test]
fn a_marginal_fix_on_a_poor_link_is_no_restart() {
    let script = |tick: Tick| {
        [Says::Nothing, Says::Blank, Says::NoFix].get(tick.second as usize % 9).copied().unwrap_or(Says::Fix)
    };
    for mock in [Mock::deaf(script), Mock::answering(script)] {
        assert_all(mock, &["reset hot", "reset cold", "shutdown"], &[NoEffect, Sent]);
    }
}

#[test]
fn two_independent_signs_are_a_restart_and_time_its_first_fix() {
    let restarts = |tick: Tick| match tick.since_command {
        Some(1..=2) => Says::Nothing,
        Some(3..=6) => Says::NoFix,
        _ => Says::Fix,
    };
    for account in outcomes(Mock::deaf(restarts), "reset cold") {
        assert_eq!((account.outcome, account.sent.len()), (Confirmed, 1), "{account:?}");
        assert!((seconds(6.0)..=seconds(7.0)).contains(&account.times_to_first_fix[0]), "{account:?}");
    }
}

#[test]
fn a_restart_shows_indoors_and_when_the_device_leaves_the_bus() {
    let pauses = |tick: Tick| if matches!(tick.since_command, Some(1..=2)) { Says::Nothing } else { Says::NoFix };
    assert_all(Mock::answering(pauses), &["reset cold"], &[Confirmed]);
    assert_all(Mock::deaf(pauses), &["reset cold"], &[Sent]);
    for (name, fault) in
        ["sirf", "sirf4", "nemerix", "mtk"].into_iter().flat_map(|it| [(it, Fault::UsbLeaves), (it, Fault::NoFix)])
    {
        for line in ["reset hot", "reset cold"] {
            rig(name, setup(&[fault])).expect(line, Confirmed);
        }
    }
}

#[test]
fn a_port_without_a_speed_proves_no_change_of_it() {
    for faults in [&[Fault::NoSpeed][..], &[Fault::NoSpeed, Fault::Deaf]] {
        let held = rig("mtk", setup(faults)).run("baud 38400", false);
        assert!(held.outcome == Held && held.sent.is_empty() && held.detail.contains("has no speed"), "{held:?}");
        assert!(rig("casic", setup(faults)).expect("baud 38400", Sent).detail.contains("has no speed"));
    }
    // A receiver's own USB port leads to no line that could be lost.
    let mut usb = rig("sirf4", setup(&[Fault::NoSpeed]));
    usb.0.state().model.link.native_usb = true;
    assert_eq!(usb.run("baud 38400", false).outcome, Sent);
}

#[test]
fn a_dead_link_is_no_standby() {
    let scripts: [fn(Tick) -> Says; 2] = [
        |tick| fix_if(tick.since_command.is_none(), Says::Unplugged),
        |tick| fix_if(tick.since_command.is_none(), Says::Nothing),
    ];
    for (family, script) in ["mtk", "nvs", "ublox"].into_iter().flat_map(|it| scripts.map(|script| (it, script))) {
        assert_all(Mock { family, ..Mock::deaf(script) }, &["standby"], &[Sent]);
    }
    let version = &[("PMTK605", "PMTK705,AXN_2.51,0002,L70,1.0"), ("POVER", "ALVER,NVS,CSM54,0504")];
    assert_all(Mock { family: "nvs", script: scripts[0], answers: version }, &["standby"], &[Sent]);
    // A MediaTek says that it goes, so silence without a word is the cable's.
    assert_all(Mock { family: "mtk", script: scripts[1], answers: version }, &["standby"], &[Sent]);
}

#[test]
fn our_own_bytes_are_never_an_answer() {
    for (name, line) in [
        ("nvs", "raim on"),
        ("nvs", "navigation corrections=both elevation=7 rate=1 snr=12 filter=30"),
        ("nvs", "port com2 57600 nmea"),
        ("ublox9", "poll NAV-PVT"),
        ("nemerix", "version"),
        ("nvs", "identify"),
    ] {
        assert!(rig(name, setup(&[Fault::Echo, Fault::Deaf])).expect(line, NoEffect).detail.contains("echo"));
        rig(name, setup(&[Fault::Echo])).expect(line, Confirmed);
    }
}

#[test]
fn lost_sentences_are_watched_out() {
    let mut unproven = 0;
    for (seed, line) in (0..40).flat_map(|seed| [(seed, "rate GSA off"), (seed, "rate GSA 2")]) {
        let outcome = rig("sirf", Setup { seed, ..setup(&[Fault::Damaged, Fault::Deaf]) }).run(line, true).outcome;
        assert!(matches!(outcome, NoEffect | Sent), "{seed} {line}: {outcome:?}");
        unproven += usize::from(outcome == Sent);
    }
    // By chance, the losses before a command can look like the rate that it asks for.
    assert!(unproven <= 1, "{unproven}");
    rig("sirf", setup(&[Fault::Damaged])).expect("rate GSA off", Confirmed);
}

#[test]
fn an_epoch_without_a_fix_drops_no_constellation() {
    let script = |tick: Tick| fix_if(tick.since_command != Some(1), Says::NoFix);
    assert_all(Mock { family: "casic", ..Mock::deaf(script) }, &["constellations gps"], &[NoEffect]);
    let acknowledges = Mock { family: "mtk", script, answers: &[("PMTK353", "PMTK001,353,3")] };
    assert_all(acknowledges, &["constellations gps"], &[NoEffect]);
    assert_all(acknowledges, &["constellations gps,glonass,galileo"], &[Sent]);
}

#[test]
fn a_read_back_of_other_fields_confirms_nothing() {
    assert!(rig("nvs", setup(&[])).expect("constellations gps,glonass,sbas", Sent).detail.contains("SBAS"));
}

#[test]
fn a_slow_receiver_is_followed_to_its_new_speed() {
    for phase in 0..6 {
        let mut rig = rig("mtk", Setup { period: Some(seconds(10.0)), ..setup(&[]) });
        rig.listen(f64::from(phase) * 1.7);
        rig.expect("baud 38400", Confirmed);
        assert_eq!(rig.look(|model| model.link.line), Some(Line::at(38400)));
    }
    let mut astray = rig("mtk", Setup { period: Some(seconds(10.0)), ..setup(&[Fault::WrongSpeed]) });
    assert!(astray.expect("baud 38400", NoEffect).detail.contains("search of all speeds"));
    assert_eq!(astray.look(|model| model.link.line), Some(Line::at(19200)));
}

#[test]
fn a_rate_between_the_steps_of_nmea_time_is_measured_by_its_mean() {
    for hertz in [12, 15, 18] {
        let fast = Setup { baud: Some(460_800), period: Some(seconds(0.05)), ..setup(&[]) };
        rig("ublox9", fast.clone()).expect(&format!("update-rate {hertz}"), Confirmed);
        rig("ublox9", Setup { faults: vec![Fault::Deaf], ..fast }).expect(&format!("update-rate {hertz}"), NoEffect);
    }
}

#[test]
fn a_line_that_hides_the_rate_is_named() {
    for name in ["ublox", "casic", "mtk"] {
        let mut rig = rig(name, setup(&[]));
        let account = rig.expect("update-rate 5", Sent);
        assert!(account.detail.contains("the line is too slow"), "{account:?}");
        rig.expect("baud 115200", Confirmed);
        rig.listen(5.0);
        assert_eq!(rig.look(|model| model.traffic.cycle()), Some(seconds(0.2)));
    }
}

#[test]
fn what_cannot_be_read_back_is_confirmed_by_its_acknowledgement() {
    rig("sirf-binary", setup(&[])).expect("mode-control reckoning=off", Confirmed);
    rig("sirf-binary", setup(&[])).expect("low-power-search period=600", Confirmed);
    rig("sirf-binary-early", setup(&[])).expect("sbas on", Confirmed);
}

#[test]
fn hints_fit_the_evidence() {
    let steady = |_| Says::Fix;
    let mut answers = Mock::answering(steady).rig(0.0);
    answers.expect("version", Confirmed);
    assert!(!answers.expect("rate GSV off", NoEffect).detail.contains("RX"));
    assert!(!answers.expect("log-status", NoEffect).detail.contains("RX"));
    assert!(!Mock::answering(steady).rig(0.0).expect("log-status", NoEffect).detail.contains("RX"));
    assert!(Mock::deaf(steady).rig(0.0).expect("version", NoEffect).detail.contains("RX"));
}

#[test]
fn a_line_that_is_silent_throughout_proves_nothing_either_way() {
    let mut rig = Mock::deaf(|_| Says::Nothing).rig(0.0);
    let account = crate::control::run(&mut rig.0, "reset cold", &[], Terms::default());
    assert!(account.outcome == Sent && account.detail.contains("may be dead"), "{account:?}");
    assert!(rig.expect("version", NoEffect).detail.contains("Nothing comes from it at all"));
}
