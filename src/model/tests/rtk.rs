//! Why a rover is not fixed, and when that is a fault.

use super::*;
use crate::export::health::Health;
use crate::frame::Packet;
use crate::gnss::{Position, Quality, geodesy};
use crate::model::diagnosis::{Fault, diagnose};
use crate::model::past::events::EventKind;
use crate::model::rtk::{Feed, FeedState, Stream};
use crate::protocol::report::SurveyState;

const NOW: Duration = Duration::from_secs(60);

/// A minute of fixes at 47° N, 8° E.
fn rover(quality: u8, age: &str) -> Model {
    let mut model = Model::default();
    for second in 0..=60 {
        let gga = format!(
            "GNGGA,10{:02}{:02},4700.0,N,00800.0,E,{quality},09,0.9,500,M,48,M,{age},",
            second / 60,
            second % 60
        );
        feed(&mut model, &sentences([&gga, "GPGSV,1,1,02,01,40,010,44,02,50,100,44"]), Duration::from_secs(second));
    }
    model
}

fn fed(state: FeedState, base_lat: Option<f64>, last_observation: u64) -> Option<Feed> {
    let mut stream = Stream::default();
    stream.position = base_lat.map(|lat| geodesy::to_ecef(Position { lat, lon: 8.0 }, 548.0));
    (stream.first_at, stream.last_observation) = (Some(Duration::ZERO), Some(Duration::from_secs(last_observation)));
    Some(Feed {
        source: "caster".into(),
        state,
        sends_position: false,
        dropped: 0,
        dropped_at: None,
        damaged: 0,
        stream,
    })
}

fn faults(model: &Model) -> Vec<Fault> {
    diagnose(model, NOW, crate::gnss::time::WRITTEN).findings.iter().map(|finding| finding.fault).collect()
}

/// A rover that tells this code in NAV-PVT's lastCorrectionAge, and these sentences beside it.
fn ubx_rover(flags: u8, code: u8, beside: &[&str]) -> Model {
    let mut payload = pvt(0, 3, flags)[6..98].to_vec();
    payload[78] = code << 1;
    let mut model = Model::default();
    feed(&mut model, &[ubx::packet(0x0107, &payload).raw, sentences(beside)].concat(), NOW);
    (model.rtk.has_been_rtk, model.rtk.required) = (true, Some(Quality::RtkFixed));
    model
}

/// The ranges are those of the ZED-F9P's interface description.
#[test]
fn an_age_that_is_told_as_a_range_stays_one() {
    let gga = "GNGGA,101500,1234.5678,N,02345.6789,W,5,09,0.9,500,M,48,M,3.5,";
    for (flags, code, beside, expected, is_stale) in [
        (0x43, 0, &[][..], json!([null, null, null]), false),
        (0x43, 1, &[], json!([null, 0, 1]), false),
        (0x43, 3, &[], json!([null, 2, 5]), false),
        (0x43, 7, &[], json!([null, 20, 30]), false),
        (0x43, 8, &[], json!([null, 30, 45]), true),
        (0x43, 11, &[], json!([null, 90, 120]), true),
        (0x43, 12, &[], json!([null, 120, null]), true),
        (0x43, 15, &[], json!([null, 120, null]), true),
        (0x43, 3, &[gga], json!([3.5, null, null]), false),
        (0x01, 9, &[], json!([null, null, null]), false),
    ] {
        let model = ubx_rover(flags, code, beside);
        assert_eq!(faults(&model).contains(&Fault::StaleCorrections), is_stale, "{code}");
        let health = json!(Health::of(String::new(), &model, Default::default(), NOW));
        let ages = ["correction_age", "correction_age_min", "correction_age_max"].map(|name| &health[name]);
        assert_eq!(json!(ages), expected, "{code}");
    }
}

#[test]
fn less_than_fixed_is_a_fault_only_where_more_is_asked_for() {
    for (quality, age, if_required) in [
        (1, "", &[Fault::BelowRequired, Fault::NoCorrections][..]),
        (5, "1.0", &[Fault::BelowRequired]),
        (5, "45.0", &[Fault::BelowRequired, Fault::StaleCorrections]),
        (4, "1.0", &[]),
    ] {
        let mut model = rover(quality, age);
        assert_eq!(faults(&model), []);
        model.rtk.required = Some(Quality::RtkFixed);
        assert_eq!(faults(&model), if_required, "{quality} {age}");
    }
}

#[test]
fn each_lack_of_our_own_corrections_is_named() {
    for (quality, feed, expected) in [
        (1, fed(FeedState::Connecting, Some(47.0), 60), None),
        (1, fed(FeedState::Refused("wrong password".into()), None, 60), Some(Fault::NoCorrections)),
        (4, fed(FeedState::Down("gone".into()), Some(47.0), 60), Some(Fault::NoCorrections)),
        (5, fed(FeedState::Flowing, Some(47.0), 20), Some(Fault::StaleCorrections)),
        (1, fed(FeedState::Flowing, None, 60), Some(Fault::NoBasePosition)),
        (5, fed(FeedState::Flowing, Some(48.0), 60), Some(Fault::DistantBase)),
        (4, fed(FeedState::Flowing, Some(48.0), 60), None),
        (5, fed(FeedState::Flowing, Some(47.1), 60), None),
    ] {
        let mut model = rover(quality, "");
        model.rtk.feed = feed;
        assert_eq!(faults(&model), Vec::from_iter(expected), "{quality} {:?}", model.rtk.feed);
    }
    // A degree of latitude is 111.2 km there.
    let mut model = rover(5, "");
    model.rtk.feed = fed(FeedState::Flowing, Some(48.0), 60);
    assert_eq!(
        model.rtk.base_distance(&model.readings.epoch, NOW).map(|metres| (metres / 100.0).round()),
        Some(1112.0)
    );
}

fn told(packets: &[Packet]) -> Model {
    let mut model = rover(1, "");
    packets.iter().for_each(|packet| feed(&mut model, &packet.raw, NOW));
    model
}

fn events(model: &Model, kind: EventKind) -> Vec<&str> {
    model.past.events.all().iter().filter(|event| event.kind == kind).map(|event| event.text.as_str()).collect()
}

#[test]
fn a_survey_is_followed_to_its_end() {
    let status = |seconds: u32, accuracy: u32, flags: [u8; 4]| {
        ubx::packet(
            0x013B,
            &[&[0; 8][..], &seconds.to_le_bytes(), &[0; 16], &accuracy.to_le_bytes(), &[0; 4], &flags].concat(),
        )
    };
    let early = told(&[status(1, 0x388B_C200, [0, 1, 0, 0])]).rtk.survey.unwrap().value;
    assert_eq!((early.state, early.accuracy), (SurveyState::Running, None));
    let model = told(&[status(1, 68_767, [0, 1, 0, 0]), status(90, 15_000, [1, 0, 0, 0])]);
    assert_eq!(model.rtk.survey.unwrap().value.accuracy, Some(1.5));
    assert_eq!(events(&model, EventKind::Notice), ["the survey is done, after 1 min 30 s"]);
}

#[test]
fn spoofing_and_jamming_are_diagnoses_and_events() {
    let security = |flags: u8| ubx::packet(0x2709, &[2, flags, 0, 0]);
    assert_eq!(faults(&told(&[security(0b001_1011)])), []);
    assert_eq!(faults(&told(&[security(0b011_1101)])), [Fault::Spoofing, Fault::Jamming]);
    let over = told(&[security(0b001_1011), security(0b001_1111), security(0b001_1111), security(0b001_1011)]);
    assert_eq!(events(&over, EventKind::Interference), ["the receiver reports jamming", "the jamming is over"]);
}

#[test]
fn a_spectrum_holds_its_peaks() {
    let spectrum = |spike: u8| {
        let tuning = [128_000_000u32, 500_000, 1_583_460_000, 39].map(u32::to_le_bytes).concat();
        ubx::packet(0x0A31, &[&[0, 1, 0, 0][..], &[50; 100], &[spike], &[50; 155], &tuning].concat())
    };
    let model = told(&[spectrum(120), spectrum(60)]);
    let band = &model.spectra.bands[0];
    assert_eq!(
        (band.last.centre, band.last.gain_db, band.last.levels[100], band.peaks[100]),
        (1_583_460_000, 39, 60, 120)
    );
}
