//! The records of a stream of RTCM3.

use proptest::prelude::*;

use super::*;
use crate::frame::rtcm3;
use crate::gnss::time::WEEK_MS;
use crate::model::diagnosis::{Diagnosis, Fault, diagnose};
use crate::protocol::rtcm3::samples::{MILLIS, packed, payload, sample};
use crate::testing::seeded;

/// An MSM4 with one signal of one satellite, at 40 dB-Hz.
fn msm(number: u64, millis: u64, has_more: bool, satellite: u8) -> Vec<u8> {
    let head = [(12, number), (12, 77), (30, millis), (1, has_more.into()), (18, 0)];
    let masks = [(64, 1 << (64 - satellite)), (32, 1 << 30), (1, 1)];
    packed(&[&head[..], &masks, &[(8, 70), (10, 0), (42, 0), (6, 40)]].concat()).raw
}

/// C05, R09, G07, E11 and E14, each in its own system's time.
fn round(millis: u64, leap: u64) -> Vec<u8> {
    let week = WEEK_MS as u64;
    let moscow = (millis + 10_800_000 - leap * 1000) % 86_400_000;
    let beidou = (millis + week - 14_000) % week;
    let all = [(1124, beidou, 5), (1084, moscow, 9), (1074, millis % week, 7), (1094, millis % week, 11)];
    let mut bytes: Vec<u8> = all.iter().flat_map(|(number, time, id)| msm(*number, *time, true, *id)).collect();
    bytes.extend(msm(1094, millis % week, false, 14));
    bytes
}

fn rounds(seconds: std::ops::Range<u64>) -> Vec<u8> {
    seconds.flat_map(|second| round(MILLIS + second * 1000, 18)).collect()
}

fn gga(second: u64) -> Vec<u8> {
    sentences([GGA.replace("101500", &format!("1015{second:02}"))])
}

#[test]
fn one_record_for_each_time_and_a_fix_from_the_first_position_on() {
    let records = records(&[rounds(0..2), sample(1006).raw, rounds(2..3)].concat());
    assert_eq!(column(&records, "time_of_day"), json!(["12:59:42.000", "12:59:43.000", "12:59:44.000"]));
    assert_eq!(column(&records, "time"), json!([null, null, null]));
    assert_eq!(column(&records, "quality"), json!([null, "fixed-position", "fixed-position"]));
    assert_eq!(column(&records, "fix"), json!(["none", "3d", "3d"]));
    assert!((records[2]["alt_hae"].as_f64().unwrap() - 500.0).abs() < 0.001);
    assert_eq!(satellites(&records[0], "id"), json!(["G07", "R09", "E11", "E14", "C05"]));
    assert_eq!(satellites(&records[0], "cn0"), json!([40, 40, 40, 40, 40]));
}

#[test]
fn the_messages_of_one_time_tell_the_leap_seconds() {
    for (leap, first) in [(16, "12:59:44.000"), (19, "12:59:41.000")] {
        let records = records(&(0..4).flat_map(|second| round(MILLIS + second * 1000, leap)).collect::<Vec<_>>());
        assert_eq!((records.len(), &records[0]["time_of_day"]), (4, &json!(first)));
    }
}

#[test]
fn a_lost_last_message_or_a_lagging_system_adds_no_record() {
    let moscow = |second: u64| 57_582_000 + second * 1000;
    let cut = [rounds(0..1), msm(1074, MILLIS + 1000, true, 7), msm(1084, moscow(2), true, 9), rounds(2..3)];
    let lagging = (1..4).flat_map(|it| [msm(1074, MILLIS + it * 1000, false, 7), msm(1084, moscow(it - 1), false, 9)]);
    assert_eq!([cut.concat(), lagging.flatten().collect()].map(|bytes| records(&bytes).len()), [3, 3]);
}

#[test]
fn a_satellite_that_is_left_out_has_gone() {
    let records = records(&[msm(1074, MILLIS, false, 7), msm(1074, MILLIS + 1000, false, 8)].concat());
    assert_eq!((satellites(&records[0], "id"), satellites(&records[1], "id")), (json!(["G07"]), json!(["G08"])));
}

/// The directions are from the whole algorithms of the systems' interface documents, worked in Python.
#[test]
fn orbits_give_directions_while_they_hold() {
    let told = [1006, 1019, 1020, 1042, 1045, 1046].map(|number| sample(number).raw).concat();
    let records = records(&[told, rounds(0..1), rounds(20_000..20_001)].concat());
    assert_eq!(satellites(&records[0], "azimuth"), json!([186.6, 307.6, 193.2, 185.9, 193]));
    let elevations = satellites(&records[0], "elevation");
    for (found, expected) in elevations.as_array().unwrap().iter().zip([35.79, 68.85, 26.78, 34.47, 30.83]) {
        assert!((found.as_f64().unwrap() - expected).abs() < 0.06, "{elevations}");
    }
    assert_eq!(satellites(&records[1], "azimuth"), json!([null, null, null, null, null]));
}

#[test]
fn the_date_is_the_streams_own() {
    let parameters = packed(&[(12, 1013), (12, 77), (16, 61_207), (17, 46_781), (5, 0), (8, 18)]).raw;
    let zda = sentences(["GPZDA,125941.00,16,06,2026,00,00"]);
    for (told, is_guess) in [
        (sample(1019).raw, true),
        (sample(1042).raw, false),
        (sample(1046).raw, false),
        (parameters, false),
        (zda, false),
    ] {
        let record = records(&[told, rounds(0..1)].concat()).remove(0);
        assert_eq!((&record["time"], record["date_guessed"] == true), (&json!("2026-06-16T12:59:42.000Z"), is_guess));
    }
}

#[test]
fn a_guessed_week_runs_on_into_the_next() {
    let hours = (0..12).flat_map(|step| round(MILLIS + step * 36_000_000, 18));
    let last = records(&sample(1019).raw.into_iter().chain(hours).collect::<Vec<_>>()).pop().unwrap();
    assert_eq!((&last["time"], &last["date_guessed"]), (&json!("2026-06-21T02:59:42.000Z"), &json!(true)));
}

#[test]
fn beside_a_receivers_own_messages_it_changes_nothing() {
    let dop = || ubx::packet(0x0104, &[0, 0, 0, 0, 200, 0, 150, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]).raw;
    let own = [dop(), gga(0), gga(1)].concat();
    let told = [sample(1006).raw, sample(1046).raw].concat();
    let mixed = [told, rounds(0..4), dop(), gga(0), rounds(4..60), gga(1), rounds(60..62)].concat();
    assert_eq!(records(&mixed), records(&own));
    let [mixed, own] = [mixed, own].map(|bytes| watched(&bytes));
    assert_eq!((mixed.past.epochs, mixed.past.quality()), (own.past.epochs, own.past.quality()));
    assert!(mixed.sky().satellites().is_empty());
}

#[test]
fn records_come_once_the_doubt_is_over() {
    let mut decoder = decoder::Decoder::new();
    assert_eq!([0..3, 3..8, 8..9].map(|span| decoder.push(&rounds(span)).len()), [0, 7, 1]);
}

fn watch(model: &mut Model, span: std::ops::Range<u64>, bytes: impl Fn(u64) -> Vec<u8>) {
    model.link.connection = Connection::Open;
    for second in span {
        feed(model, &bytes(second), Duration::from_secs(second));
        model.settle(Duration::from_secs(second));
    }
}

fn diagnosis(model: &Model, second: u64) -> Diagnosis {
    diagnose(model, Duration::from_secs(second), crate::gnss::time::WRITTEN)
}

#[test]
fn a_base_is_healthy_before_its_first_position_and_until_its_observations_stop() {
    let mut model = Model::default();
    watch(&mut model, 0..40, |second| rounds(second..second + 1));
    assert_eq!((diagnosis(&model, 39), model.sky().tracked()), (Diagnosis::default(), 5));
    watch(&mut model, 40..50, |second| [sample(1006).raw, rounds(second..second + 1)].concat());
    assert_eq!((diagnosis(&model, 49), model.readings.has_fix()), (Diagnosis::default(), true));
    assert!(model.past.incidents.all().is_empty());
    watch(&mut model, 50..90, |_| sample(1006).raw);
    assert_eq!(diagnosis(&model, 89).findings[0].fault, Fault::NothingHeard);
}

#[test]
fn a_watched_receiver_that_is_made_a_base_shows_as_one() {
    let mut model = Model::default();
    watch(&mut model, 0..5, gga);
    watch(&mut model, 5..30, |second| rounds(second..second + 1));
    assert_eq!(model.sky().tracked(), 0);
    watch(&mut model, 30..40, |second| rounds(second..second + 1));
    assert_eq!(model.sky().tracked(), 5);
    // Its own messages were only slow, and it is not taken for a base again.
    watch(&mut model, 40..41, gga);
    watch(&mut model, 41..80, |second| rounds(second..second + 1));
    assert_eq!((model.sky().tracked(), model.readings.has_fix()), (0, true));
}

/// A sample under any number, with some of its bytes changed, and with a tail.
fn any_frame() -> impl Strategy<Value = Vec<u8>> {
    let samples = vec![1004, 1006, 1012, 1019, 1020, 1033, 1042, 1045, 1046, 1074, 1075, 1076, 1077, 1230];
    let changes = prop::collection::vec(any::<(prop::sample::Index, u8)>(), 0..12);
    let parts = (prop::sample::select(samples), prop::option::weighted(0.3, 1001..1140u16), changes);
    (parts, prop::collection::vec(any::<u8>(), 0..300)).prop_map(|((sample, number, changes), tail)| {
        let mut bytes = payload(sample);
        changes.into_iter().for_each(|(place, byte)| *place.get_mut(&mut bytes) = byte);
        bytes[..2].copy_from_slice(&(number.unwrap_or(sample) << 4).to_be_bytes());
        rtcm3::packet(&[bytes, tail].concat()).raw
    })
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn any_payload_gives_sound_records_and_plain_text(frames in prop::collection::vec(any_frame(), 1..20)) {
        for raw in &frames {
            let frame = crate::frame::Frame { protocol: Protocol::Rtcm3, raw, valid: true };
            let fields = vendor::fields(&frame).unwrap_or_default();
            let text = format!("{fields}{}", vendor::gist(&frame));
            prop_assert!(!text.contains(char::is_control));
        }
        let records = records(&frames.concat());
        prop_assert!(records.len() <= frames.len());
        prop_assert!(records.iter().all(|record| record["lat"].is_null() == (record["fix"] == "none")));
        prop_assert_eq!(watched(&frames.concat()).past.epochs as usize, records.len().saturating_sub(1));
    }
}
