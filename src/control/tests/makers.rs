//! A Unicore that sends nothing, and an LG290P's whole way to a base and back.

use crate::control::Outcome::*;
use crate::model::diagnosis;
use crate::protocol::report::SurveyState;
use crate::sim::{Fault, Setup};
use crate::testing::{Bed, Rig, family, seconds, setup};

fn mute_at(baud: u32, faults: &[Fault]) -> Rig {
    Rig::unknown("um980-factory", Setup { baud: Some(baud), running: true, ..setup(faults) }, Some(4800))
}

fn port(rig: &Rig) -> Option<u32> {
    rig.look(|model| model.link.line.map(|line| line.baud))
}

#[test]
fn identify_finds_a_silent_unicore_at_each_of_its_speeds() {
    for (baud, faults) in family("unicore").speeds.iter().zip([&[][..], &[Fault::Echo]].iter().cycle()) {
        let mut rig = mute_at(*baud, faults);
        assert!(rig.expect("identify", Confirmed).detail.contains("UM980"));
        assert_eq!(port(&rig), Some(*baud));
        assert!(rig.0.now() < seconds(21.0), "{baud}: {:?}", rig.0.now());
    }
}

#[test]
fn a_named_unicore_is_asked_at_its_speeds_without_a_long_wait() {
    for (baud, within) in [(115_200, 2.0), (460_800, 3.5), (9600, 7.0)] {
        let mut rig = mute_at(baud, &[]);
        rig.0.state().model.declare(family("unicore"));
        let account = rig.expect("version", Confirmed);
        assert!(account.sent.iter().all(|sent| sent.raw == b"VERSIONA"));
        assert!(port(&rig) == Some(baud) && rig.0.now() < seconds(within), "{baud}: {:?}", rig.0.now());
    }
}

#[test]
fn a_search_that_finds_nothing_puts_the_port_back_and_a_given_speed_holds() {
    let mut deaf = mute_at(115_200, &[Fault::Deaf]);
    deaf.expect("identify", NoEffect);
    assert_eq!(port(&deaf), Some(4800));

    let mut pinned = Bed::new("um980-factory").reopened(Some(9600));
    pinned.0.state().model.declare(family("unicore"));
    pinned.expect("version", NoEffect);
    assert_eq!(port(&pinned), Some(9600));
}

#[test]
fn a_factory_reset_leaves_a_unicore_silent_and_not_lost() {
    for baud in [115_200, 460_800] {
        let mut bed = Bed::with("um980", Setup { baud: Some(baud), running: true, ..setup(&[]) });
        let detail = bed.rig.expect("reset factory", Confirmed).detail;
        assert!(detail.contains("sends nothing") && !detail.contains("no fix"), "{detail}");
        assert_eq!(port(&bed.rig), Some(115_200));
        bed.rig.listen(15.0);
        let (now, today) = (bed.rig.0.now(), setup(&[]).start.date());
        assert!(
            bed.rig
                .look(|model| format!("{:?}", diagnosis::diagnose(model, now, today).findings))
                .contains("`rate GGA 1`")
        );
        bed.rig.expect("baud 230400", Confirmed);
        bed.rig.expect("rate GGA 1", Confirmed);
        assert_eq!(bed.rig.live_line().baud, 230_400);
    }
}

#[test]
fn a_unicore_surveys_and_then_names_its_place() {
    let mut bed = Bed::new("um980");
    bed.rig.expect("base survey time=20", Confirmed);
    bed.rig.expect("rtcm msm7", Confirmed);
    bed.rig.listen(25.0);
    assert!(bed.rig.look(|model| model.rtk.own.position.is_some()));
    bed.rig.expect("base off", Confirmed);
    assert_eq!(bed.setting("role"), None);
}

#[test]
fn an_lg290p_becomes_a_base_only_by_the_whole_way_and_comes_back() {
    let mut bed = Bed::declared("lg290p");
    let offer = bed.rig.expect("base survey time=30", Sent).offer.unwrap();
    assert_eq!(bed.setting("role"), None);
    bed.rig.expect(&offer, Confirmed);
    bed.rig.listen(35.0);
    assert_eq!(bed.rig.look(|model| model.rtk.survey.map(|survey| survey.value.state)), Some(SurveyState::Done));
    assert_eq!(bed.setting("rate.GGA"), None);

    bed.rig.expect("base fixed 47.28524 8.56527 548 apply=on", Confirmed);
    let offer = bed.rig.expect("rtcm msm7", Sent).offer.unwrap();
    bed.rig.expect(&offer, Confirmed);
    bed.rig.expect("base off apply=on", Confirmed);
    assert_eq!((bed.setting("role"), bed.setting("rate.GGA")), (None, Some("1".into())));
}
