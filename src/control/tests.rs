//! Commands against the simulated receivers, in virtual time.

mod bases;
mod identifying;
mod jobs;
mod links;
mod makers;
mod mock;
mod receivers;
mod trial;

use super::Outcome::*;
use super::script;
use crate::frame::line::{Line, Parity};
use crate::model::LinkKind;
use crate::protocol;
use crate::sim::Fault;
use crate::testing::{Rig, family, setup};

const FAMILIES: [&str; 11] =
    ["sirf", "sirf4", "sirf5", "sirf-binary", "nvs", "nemerix", "ublox", "ublox9", "mtk", "airoha", "casic"];

fn baud_command(name: &str, baud: u32) -> String {
    format!("baud {baud}{}", if name == "airoha" { " apply=on" } else { "" })
}

#[test]
fn the_stream_is_proof_where_the_acknowledgement_is_lost() {
    for name in ["sirf-binary", "nvs", "ublox", "ublox9", "mtk", "airoha"] {
        for line in ["rate GSV 2", "reset warm"]
            .into_iter()
            .chain((name != "airoha").then_some("elevation-mask 12").filter(|_| name != "mtk"))
        {
            Rig::new(name, &[Fault::LostAck]).expect(line, Confirmed);
        }
    }
}

#[test]
fn corrupt_bytes_do_not_confirm_a_deaf_receiver() {
    for name in FAMILIES {
        for line in ["rate GSV 2", "rate GSV off", "reset warm"] {
            assert_ne!(
                Rig::new(name, &[Fault::Deaf, Fault::Corrupt]).run(line, true).outcome,
                Confirmed,
                "{name}: {line}"
            );
        }
    }
}

#[test]
fn what_was_so_already_proves_nothing() {
    for faults in [&[][..], &[Fault::Deaf]] {
        for line in ["rate GGA 1", "rate GSV 5", "rate ZDA off", "baud 4800"] {
            Rig::new("sirf", faults).expect(line, Sent);
        }
    }
}

#[test]
fn the_link_follows_a_speed_change_wherever_it_ends() {
    for name in FAMILIES {
        let mut obeyed = Rig::new(name, &[]);
        obeyed.expect(&baud_command(name, 57600), Confirmed);
        assert_eq!(obeyed.live_line(), Line::at(57600));

        // An Airoha is not restarted unless it has acknowledged the new speed.
        for phase in [0.0, 0.3, 0.6, 0.9].into_iter().filter(|_| name != "airoha") {
            let mut unacknowledged = Rig::new(name, &[Fault::LostAck]);
            unacknowledged.listen(phase);
            unacknowledged.expect(&baud_command(name, 57600), Confirmed);
        }

        let mut astray = Rig::new(name, &[Fault::WrongSpeed]);
        assert!(astray.expect(&baud_command(name, 57600), NoEffect).detail.contains("receiver at 19200"), "{name}");
        assert_eq!(astray.live_line(), Line::at(19200));
    }
}

#[test]
fn a_factory_reset_is_followed_to_the_factory_speed() {
    for name in FAMILIES {
        let mut rig = Rig::new(name, &[]);
        let factory = crate::sim::Receiver::new(crate::testing::model(name), setup(&[])).line();
        rig.expect(&baud_command(name, 57600), Confirmed);
        assert!(rig.expect("reset factory", Confirmed).detail.contains(&factory.to_string()), "{name}");
        assert_eq!(rig.live_line(), factory);
    }
}

#[test]
fn parity_is_followed_too() {
    let mut nemerix = Rig::new("nemerix", &[]);
    nemerix.expect("serial-port 9600 parity=even", Confirmed);
    nemerix.expect("baud 19200", Confirmed);
    assert_eq!(nemerix.live_line().to_string(), "19200 8E1");

    let mut nvs = Rig::new("nvs", &[]);
    nvs.expect("protocol binary", Confirmed);
    assert_eq!(nvs.look(|model| model.link.line).unwrap().framing.parity, Parity::Odd);
    nvs.expect("protocol nmea", Confirmed);
    assert_eq!(nvs.live_line(), Line::at(115_200));
}

#[test]
fn protocols_switch_both_ways_with_the_sky_kept() {
    for name in ["sirf", "sirf4", "ublox", "ublox9"] {
        let mut rig = Rig::new(name, &[]);
        for line in ["protocol binary", "rate NAV-DOP 2", "rate MID9 2", "protocol nmea", "rate GSA 2"] {
            if !line.contains(if name.starts_with("sirf") { "NAV" } else { "MID" }) {
                rig.expect(line, Confirmed);
            }
            assert!(rig.look(|model| model.readings.has_fix() && model.sky().tracked() > 4), "{name}: {line}");
        }
    }
}

#[test]
fn a_command_of_the_other_protocol_offers_the_switch() {
    assert_eq!(Rig::new("sirf", &[]).expect("dop-mask auto", Error).offer.unwrap(), "protocol binary");
    assert_eq!(Rig::new("sirf-binary", &[]).expect("datum wgs84", Error).offer.unwrap(), "protocol nmea");
}

#[test]
fn what_is_held_writes_nothing() {
    for (name, line, why) in [
        ("nvs", "reset factory", "erases"),
        ("sirf4", "shutdown", "silences"),
        ("sirf4", "log-clear", "erases"),
        ("sirf-binary", "flash-update", "boot loader"),
        ("casic", "update-rate 10", "`baud "),
        ("mtk", "update-rate 5", "`rate GSV off`"),
        ("ublox9", "baud 9600", "overload"),
    ] {
        let account = Rig::new(name, &[]).run(line, false);
        assert!(
            account.outcome == Held && account.sent.is_empty() && account.detail.contains(why),
            "{name}: {line}: {}",
            account.detail
        );
    }
}

#[test]
fn the_proposed_speed_makes_the_rate_fit() {
    let mut rig = Rig::new("casic", &[]);
    let held = rig.run("update-rate 5", false).detail;
    for line in [held.split('`').nth(1).unwrap(), "update-rate 5"] {
        assert_eq!(rig.run(line, false).outcome, Confirmed, "{line}");
    }
    rig.listen(3.0);
    assert!((0.3..0.8).contains(&rig.look(|model| model.load()).unwrap()));
}

#[test]
fn links_that_cannot_follow_and_read_only_links_hold_even_with_approval() {
    for kind in [LinkKind::Bluetooth, LinkKind::Tcp, LinkKind::Gpsd] {
        let mut rig = Rig::new("sirf", &[]);
        rig.0.state().model.link.kind = kind;
        assert!(rig.expect("baud 9600", Held).sent.is_empty());
        rig.expect("rate GSV 2", Confirmed);
    }
    let mut rig = Rig::new("sirf", &[]);
    rig.0.state().model.link.read_only = true;
    for line in ["identify", "raw PSRF125", "hex 00", "reset hot"] {
        assert!(rig.expect(line, Held).sent.is_empty());
    }
}

#[test]
fn a_refusal_is_told_in_words() {
    assert!(Rig::new("ublox", &[]).expect("update-rate 40", Refused).detail.contains("ACK-NAK"));
    assert!(Rig::new("sirf-binary", &[]).expect("rate MID41 1", Refused).detail.contains("MID 12"));
    assert!(Rig::new("sirf4", &[]).expect("ee-size 100", Refused).detail.contains("not started"));
}

#[test]
fn only_what_was_asked_changes() {
    let sent = |account: super::Account| {
        account.sent.iter().map(|packet| packet.frame().text().into_owned()).collect::<String>()
    };
    let mut nvs = Rig::new("nvs", &[]);
    nvs.expect("navigation elevation=17 filter=55", Confirmed);
    assert!(sent(nvs.expect("update-rate 2", Confirmed)).contains("$PONAV,3,17,02,12,55*"));
    nvs.expect("configure offset=-210 systems=glonass", Confirmed);
    assert!(sent(nvs.expect("datum sk42", Confirmed)).contains("$PKON1,2,2,,,0330,V*"));

    let mut nvs = Rig::new("nvs", &[]);
    nvs.expect("rate ZDA 5", Confirmed);
    let rebuilt = sent(nvs.expect("rate GSV off", Confirmed));
    assert!(
        ["GGA,1", "RMC,1", "GSA,1", "PORZD,1", "GBS,1", "ZDA,5"].iter().all(|pair| rebuilt.contains(pair))
            && !rebuilt.contains("GSV"),
        "{rebuilt}"
    );

    assert!(
        sent(Rig::new("mtk", &[]).expect("rate ZDA 2", Confirmed))
            .contains("$PMTK314,0,1,1,1,1,1,0,0,0,0,0,0,0,0,0,0,0,2,0,0,0,0*")
    );
}

#[test]
fn a_local_time_offset_leaves_utc_as_it_is() {
    let mut rig = Rig::new("nvs", &[]);
    rig.expect("configure offset=180 datum=pz90", Confirmed);
    rig.listen(3.0);
    assert!(rig.look(|model| model.readings.epoch.time).unwrap().to_string().starts_with("10:00:"));
    assert_eq!(rig.look(|model| model.receiver.datum.clone()).unwrap(), "pz90");
}

#[test]
fn sleeping_receivers_are_reached() {
    for name in ["sirf", "sirf-binary"] {
        for offset in [0.0, 0.2, 0.5, 0.8] {
            let mut rig = Rig::new(name, &[Fault::Sleepy]);
            rig.listen(6.0 + offset);
            rig.expect("rate GSV 2", Confirmed);
        }
    }
    for name in ["nvs", "mtk"] {
        let mut rig = Rig::new(name, &[]);
        rig.expect("standby", Confirmed);
        assert_eq!(rig.expect("version", Confirmed).sent[0].raw.len(), 1);
    }
    for name in ["nvs", "mtk", "ublox", "airoha"] {
        let mut rig = Rig::new(name, &[]);
        rig.expect("standby", Confirmed);
        rig.expect("wake", Confirmed);
    }
}

#[test]
fn identify_tells_every_family_apart() {
    for name in FAMILIES {
        let mut rig = Rig::unknown(name, setup(&[]), None);
        rig.listen(3.0);
        // As if it had been running long before we came.
        rig.0.state().model.receiver = Default::default();
        rig.listen(1.0);
        assert!(rig.expect("identify", Confirmed).detail.contains(&format!("--receiver {name})")), "{name}");
    }
    Rig::new("nmea", &[]).expect("identify", NoEffect);
}

#[test]
fn a_ublox_of_unknown_generation_is_asked_first() {
    for (name, class_and_id) in [("ublox", [6, 1]), ("ublox9", [6, 0x8A])] {
        let mut rig = Rig::unknown(name, setup(&[]), None);
        rig.listen(3.0);
        rig.0.state().model.receiver = Default::default();
        rig.0.state().model.receiver.recognise(family("ublox"), protocol::report::Strength::Maker);
        assert_eq!(rig.expect("rate GSV off", Confirmed).sent.last().unwrap().raw[2..4], class_and_id);
    }
}

#[test]
fn a_change_that_needs_a_restart_says_so_and_offers_it() {
    let mut rig = Rig::new("airoha", &[]);
    let offer = rig.expect("baud 230400", Sent).offer.unwrap();
    assert_eq!(rig.live_line().baud, 115_200);
    rig.expect("update-rate 5", Confirmed);
    rig.expect(&offer, Confirmed);
    assert_eq!(rig.live_line().baud, 230_400);
}

#[test]
fn the_start_up_test_times_each_run() {
    let account = Rig::new("mtk", &[]).expect("ttff cold runs=3", Confirmed);
    // The simulator boots for 1 to 2 s, and then needs 7 s.
    assert!(
        account.times_to_first_fix.iter().all(|time| (8.0..9.5).contains(&time.as_secs_f64())),
        "{}",
        account.detail
    );
    assert_eq!(account.times_to_first_fix.len(), 3);
    let times = [9.0, 1.0, 4.0, 2.0].map(crate::testing::seconds);
    assert!(super::wording::summary(&times).starts_with("minimum 1.0 s, median 3.0 s, maximum 9.0 s"));
}

#[test]
fn a_quit_waits_for_a_speed_change_and_for_nothing_else() {
    for (line, outcome) in [("baud 9600", Confirmed), ("rate GSA 9", Cancelled)] {
        let mut rig = Rig::new("sirf", &[]);
        rig.0.on_change = Box::new(|state| {
            state.quitting |=
                state.model.log.entries.back().is_some_and(|last| last.frame().raw.starts_with(b"$PSRF10"))
        });
        rig.expect(line, outcome);
    }
}

#[test]
fn a_script_is_checked_whole_through_its_changes_of_protocol() {
    let first_wrong = |text: &str, name: Option<&str>| {
        script::check(&script::read(text, &Default::default()).unwrap(), name.map(family))
            .err()
            .and_then(|(line, _)| line.number)
    };
    assert_eq!(
        first_wrong(
            "# set-up\nrate GSV 5 # thin\n\nprotocol binary\ndop-mask auto\nprotocol nmea\nlog-status",
            Some("sirf4")
        ),
        None
    );
    assert_eq!(first_wrong("protocol binary\ndatum wgs84", Some("sirf")), Some(2));
    assert_eq!(first_wrong("identify\nrate GSV 5\nrate GSV 999", None), Some(3));
    assert_eq!(first_wrong("almanac-save a.nmea\nalmanac-load a.nmea\naided-start", Some("nemerix")), None);
}

#[test]
fn wrong_words_get_the_range_or_the_nearest_word() {
    for (name, line, hint) in [
        ("sirf", "rest cold", "did you mean `reset`"),
        ("sirf", "reset clod", "did you mean `cold`"),
        ("sirf", "rate GSV 256", "1 to 255 or off"),
        ("sirf", "rate GSV", "needs every"),
        ("sirf", "rate GSV 1 on 2", "too many"),
        ("sirf", "log-start", "sirf4 and sirf5"),
        ("nvs", "pps widht=5", "did you mean `width`"),
        ("nvs", "update-rate 3", "1, 2, 5 or 10 Hz"),
        ("nvs", "reset hot", "`reset warm`"),
        ("nemerix", "update-rate 5", "`rate`"),
        ("nemerix", &format!("raw PNMRX103{}", ",GGA,1".repeat(12)), "80 characters"),
        ("sirf-binary", "trickle-power 1 700", "200 to 600"),
        ("ublox", "update-rate NaN", "0.1 to 40"),
        ("nmea", "reset cold", "`identify`"),
    ] {
        let account = Rig::new(name, &[]).run(line, true);
        assert!(account.sent.is_empty() && account.detail.contains(hint), "{name}: {line}: {}", account.detail);
    }
}
