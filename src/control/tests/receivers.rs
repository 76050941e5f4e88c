//! What real models do differently, from the words to the simulator's own account.

use crate::control::Outcome::*;
use crate::frame::line::Line;
use crate::model::LinkKind;
use crate::model::diagnosis;
use crate::sim::{Fault, Setup};
use crate::testing::{Bed, family, setup};

fn texts(account: &crate::control::Account) -> String {
    account.sent.iter().map(|packet| packet.frame().text().into_owned() + " ").collect()
}

#[test]
fn the_port_that_we_are_on_is_changed_and_no_other() {
    for (line, setting, value) in [("baud 115200", "baud", "115200"), ("protocol binary", "protocol", "binary")] {
        let mut x20 = Bed::new("x20p-uart2");
        let first_port = x20.settings("uart1.");
        x20.rig.expect(line, Confirmed);
        assert_eq!((x20.setting(setting), x20.settings("uart1.")), (Some(value.into()), first_port));

        let mut mute = Bed::declared("f9p-uart2");
        let (all, first_port) = (mute.settings(""), mute.settings("uart1."));
        assert!(mute.rig.expect(line, Held).detail.contains("port=uart2"));
        assert_eq!(mute.settings(""), all);
        mute.rig.expect(&format!("{line} port=uart2"), Confirmed);
        assert_eq!((mute.setting(setting), mute.settings("uart1.")), (Some(value.into()), first_port));
    }
}

#[test]
fn a_stored_speed_is_guarded_as_any_other() {
    let mut behind_a_server = Bed::declared("lc29h");
    behind_a_server.rig.0.state().model.link.kind = LinkKind::Tcp;
    assert!(behind_a_server.rig.expect("baud 230400", Held).sent.is_empty());
    let mut bed = Bed::declared("lc29h");
    assert!(bed.rig.run("baud 9600", false).detail.contains("overload"));
    assert_eq!(bed.setting("stored.baud").unwrap(), "115200");
    assert!(bed.rig.expect("baud 230400", Sent).detail.contains("stored"));
    assert_eq!(bed.setting("stored.baud").unwrap(), "230400");
}

#[test]
fn sirf_binary_gets_a_line_that_can_carry_it() {
    for line in ["serial-port 9600 data-bits=7", "uart binary 9600 data-bits=7"] {
        assert!(Bed::declared("sirf-binary").rig.expect(line, Invalid).sent.is_empty());
    }
    let mut bed = Bed::declared("sirf");
    let held = bed.rig.run("protocol binary", false);
    assert!(held.outcome == Held && held.sent.is_empty(), "{held:?}");
    for line in [&held.offer.unwrap(), "protocol binary"] {
        assert_eq!(bed.rig.run(line, false).outcome, Confirmed);
    }
    assert!(bed.rig.expect("protocol nmea", Confirmed).detail.contains("rates"));
}

#[test]
fn a_ublox_ends_with_just_the_systems_that_were_asked_for() {
    for (name, line, letters) in [
        ("f10t", "constellations gps,galileo", "EG"),
        ("f10n", "constellations gps,beidou", "CGS"),
        ("m8t", "constellations gps,galileo", "EG"),
        ("m8t", "sbas on", "GJRS"),
        ("f10t", "sbas on", "CEGIJS"),
    ] {
        let mut bed = Bed::new(name);
        assert!(bed.rig.expect(line, Confirmed).detail.contains("read back"));
        let on: String = bed.settings("system.").into_keys().filter_map(|key| key.chars().last()).collect();
        assert_eq!(on, letters, "{name}: {line}");
    }
    assert!(Bed::new("m8-rom").rig.expect("constellations gps,galileo", Error).detail.contains("not have Galileo"));
}

#[test]
fn a_ublox_s_refusal_comes_with_its_reason() {
    let refused = Bed::new("f10t").rig.expect("constellations gps,glonass", Refused);
    assert!(refused.detail.contains("inv sig cfg"), "{refused:?}");
}

#[test]
fn a_ublox_is_polled_and_switched_as_real_ones_are() {
    let mut bed = Bed::new("f9p");
    assert!(texts(&bed.rig.expect("poll ZDA", Confirmed)).contains("$EIGNQ,ZDA"));
    for line in ["protocol binary", "rate NAV-STATUS 1", "protocol nmea", "baud 115200"] {
        bed.rig.expect(line, Confirmed);
    }
    // It refuses one of these polls, which is an answer, and costs no wait.
    let mut x20 = Bed::declared("x20p");
    x20.rig.expect("status", Confirmed);
    assert!(x20.rig.0.now().as_secs() < 8);
}

#[test]
fn an_l80_is_a_mediatek_with_a_healthy_antenna() {
    let mut bed = Bed::new("l80");
    bed.rig.listen(20.0);
    let (now, today) = (bed.rig.0.now(), setup(&[]).start.date());
    assert!(
        bed.rig.look(
            |model| model.receiver.family().is_none() && diagnosis::diagnose(model, now, today).findings.is_empty()
        )
    );
    assert!(texts(&bed.rig.expect("rate GSV 5", Confirmed)).contains("$PMTK314"));
}

#[test]
fn an_lg290p_is_known_by_its_name_and_given_time_to_boot() {
    let mut bed = Bed::with("lg290p", setup(&[]));
    bed.rig.listen(2.0);
    assert_eq!(bed.rig.look(|model| model.receiver.family()), Some(family("quectel")));
    assert!(bed.rig.expect("reboot", Confirmed).times_to_first_fix[0].as_secs() >= 15);
}

#[test]
fn an_airoha_s_constellations_wait_for_the_restart_that_is_offered() {
    let mut bed = Bed::new("lc29h");
    for line in ["constellations gps,beidou,qzss", "constellations gps,galileo,beidou,qzss"] {
        let before = bed.settings("system.");
        let offer = bed.rig.expect(line, Sent).offer.unwrap();
        assert_eq!(bed.settings("system."), before);
        assert!(bed.rig.expect(&offer, Confirmed).detail.contains("announced"));
        assert_ne!(bed.settings("system."), before);
    }
}

#[test]
fn waits_follow_a_full_queue() {
    for line in ["version", "identify", "rate GSV off"] {
        Bed::declared("atgm332d").rig.expect(line, Confirmed);
    }
}

#[test]
fn a_mediatek_is_followed_out_of_standby() {
    for line in ["wake", "version", "rate GSV 2"] {
        let mut bed = Bed::with("mtk", Setup { baud: Some(115_200), ..setup(&[]) });
        bed.rig.expect("standby", Confirmed);
        let mut later = bed.reopened(Some(115_200));
        later.0.state().model.declare(family("mtk"));
        assert!(later.expect(line, Confirmed).detail.contains("9600"));
        assert_eq!(later.live_line(), Line::at(9600));
    }
}

#[test]
fn a_hot_start_sends_no_position_to_a_sirf_that_must_not_get_one() {
    let mut bed = Bed::new("sirf");
    assert!(texts(&bed.rig.expect("reset hot", Confirmed)).contains("$PSRF101,0,0,0,0,0,0,12,0*"));
    assert!(bed.bench.look(|receiver| receiver.harms().is_empty()));
}

#[test]
fn later_sirf_firmware_takes_any_rate_and_keeps_what_was_not_named() {
    let mut bed = Bed::with("sirf-binary-late", Setup { baud: Some(115_200), ..setup(&[]) });
    bed.rig.expect("rate MID50 2", Confirmed);
    assert_eq!(bed.setting("rate.MID50").unwrap(), "2");
    for line in ["protocol nmea", "update-rate 5", "protocol binary", "mode-control smoothing=off"] {
        bed.rig.expect(line, Confirmed);
    }
    assert_eq!(bed.setting("period").unwrap(), "200");
}

#[test]
fn an_nvs_keeps_the_slow_message_that_it_was_seen_to_send() {
    let mut bed = Bed::new("nvs");
    bed.rig.expect("rate ZDA 30", Confirmed);
    assert!(bed.rig.expect("rate GSA off", Confirmed).detail.contains("may"));
    assert_eq!(bed.setting("rate.ZDA").unwrap(), "30");
}

#[test]
fn what_can_end_all_fixes_is_held() {
    for (name, line) in [("sirf", "ee-debug on"), ("sirf-binary", "dgps-mode exclusive 30")] {
        let held = Bed::declared(name).rig.run(line, false);
        assert!(held.outcome == Held && held.sent.is_empty(), "{held:?}");
    }
}

#[test]
fn a_lost_acknowledgement_alone_is_not_no_effect() {
    let mut bed = Bed::with("mtk", setup(&[Fault::LostAck]));
    assert!(bed.rig.expect("standby", Sent).detail.contains("silent"));
}

#[test]
fn the_answers_to_one_question_do_not_pass_for_a_regular_message() {
    for name in ["casic", "ublox"] {
        let mut rig = crate::testing::Rig::new(name, &[]);
        rig.listen(20.0);
        for line in ["status", "version", "version"] {
            rig.expect(line, Confirmed);
        }
    }
}
