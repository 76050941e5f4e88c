//! The values are those that the samples were made from, and the lock times those of the standard's tables.

use serde_json::{Value as Json, json};

use super::samples::{packed, payload, sample};
use super::*;
use crate::frame::{Packet, rtcm3};
use crate::gnss::{Band, System};

fn decoded(packet: &Packet) -> Json {
    serde_json::to_value(fields(&packet.frame())).unwrap()
}

#[track_caller]
fn assert_has(packet: &Packet, expected: Json) {
    let found = decoded(packet);
    for (name, value) in expected.as_object().unwrap() {
        match (found[name].as_f64(), value.as_f64()) {
            (Some(found), Some(value)) => assert!((found - value).abs() <= value.abs() * 1e-7, "{name}: {found}"),
            _ => assert_eq!(found.get(name), Some(value), "{name}"),
        }
    }
}

fn cell(satellite: &str, signal: &str, cn0: Option<f64>, lock: f64, pseudorange: Option<f64>) -> Json {
    json!({"satellite": satellite, "signal": signal, "cn0": cn0, "lock": lock, "pseudorange": pseudorange})
}

#[test]
fn msm4_to_msm7_tell_satellites_signals_levels_and_lock() {
    for (numbers, cn0, locks) in [([1074, 1075], 45.0, [524.288, 0.128]), ([1076, 1077], 45.25, [67_108.864, 0.128])] {
        let signals = [
            cell("G07", "1C", Some(cn0), locks[0], Some(21_135_386.158)),
            cell("G07", "2L", Some(38.0), locks[1], Some(21_135_332.551)),
            cell("G30", "1C", None, 0.0, None),
        ];
        let expected = json!({
            "station": 77, "time_of_week": 219_600.0, "more_follow": "yes", "satellites": ["G07", "G30"], "signals": signals,
        });
        assert_eq!(numbers.map(|number| decoded(&sample(number))), [expected.clone(), expected]);
    }
}

#[test]
fn each_system_has_its_own_ids_and_signals() {
    for (number, id, code, band) in [
        (1084, "R07", "#16", None),
        (1094, "E07", "7X", Some(Band::L2)),
        (1104, "S26", "2L", None),
        (1114, "J07", "2L", Some(Band::L2)),
        (1124, "C07", "7X", Some(Band::L2)),
        (1134, "I07", "#16", None),
    ] {
        let mut bytes = payload(1074);
        bytes[..2].copy_from_slice(&u16::to_be_bytes(number << 4));
        let packet = rtcm3::packet(&bytes);
        let (second, (told, signal)) = (&decoded(&packet)["signals"][1], news(&packet.frame()).signals[1]);
        assert_eq!((&second["satellite"], &second["signal"]), (&json!(id), &json!(code)));
        assert_eq!((told.to_string(), signal.band(told.system)), (id.into(), band));
    }
}

#[test]
fn the_older_observations_have_up_to_two_signals() {
    let signals = [
        cell("G07", "1C", Some(45.25), 937.0, Some(21_085_472.06)),
        cell("G07", "2W", Some(37.5), 36.0, Some(21_085_470.06)),
        cell("S26", "1C", Some(40.0), 3.0, Some(37_474_058.25)),
    ];
    assert_has(&sample(1004), json!({"satellites": ["G07", "S26"], "signals": signals}));
    let signals = [
        cell("R09", "1C", Some(42.5), 168.0, Some(19_886_302.228)),
        cell("R09", "2P", Some(35.0), 1.0, Some(19_886_307.228)),
    ];
    assert_has(&sample(1012), json!({"time_of_day": 57_582, "more_follow": "no", "signals": signals}));
}

#[test]
fn a_station_tells_its_place_and_its_equipment() {
    let place = json!({"station": 77, "x": 4_315_616.672_6, "lat": 47, "lon": 8, "antenna_height": 1.5, "gps": "yes"});
    assert_has(&sample(1006), place);
    assert_eq!(news(&sample(1006).frame()).position, Some([4_315_616.672_6, 606_520.369_4, 4_642_130.465_7]));
    let equipment = json!({
        "antenna": "DISC  NONE", "antenna_setup": 2, "antenna_serial": null, "receiver": "BOX 9", "firmware": "1.2",
        "receiver_serial": "42",
    });
    assert_has(&sample(1033), equipment);
    assert_has(&sample(1230), json!({"aligned": "yes", "l1_ca_bias": -2.5, "l1_p_bias": null, "l2_p_bias": 0.14}));
}

#[test]
fn a_base_that_does_not_know_its_place_has_none() {
    let nowhere = packed(&[(12, 1005), (12, 3), (64, 0), (64, 0)]);
    assert_has(&nowhere, json!({"x": 0, "lat": null}));
    assert_eq!(news(&nowhere.frame()), News { station: Some(3), ..News::default() });
}

#[test]
fn orbits_have_their_elements() {
    assert_has(&sample(1019), json!({"satellite": "G07", "week": 375, "toe": 223_200, "sqrt_a": 5153.6, "i0": 0.306}));
    assert_has(&sample(1020), json!({"satellite": "R09", "channel": -2, "tb": 56_700, "y": -6000, "z": 19_740}));
    assert_has(&sample(1042), json!({"satellite": "C05", "week": 1067, "toe": 216_000, "m0": -0.9, "crc": 220}));
    assert_has(&sample(1045), json!({"satellite": "E11", "week": 1399, "toe": 217_800, "omega0": -0.9}));
    assert_has(&sample(1046), json!({"satellite": "E14", "e": 0.16, "omega": 0.2, "health": 0}));
    let Some(Content::Ephemeris(ephemeris)) = content(&sample(1042).frame()) else { panic!() };
    assert_eq!((ephemeris.id, ephemeris.time), (SatId::new(System::BeiDou, 5), Time::Gps(216_014_000)));
}

#[test]
fn a_message_that_is_cut_short_has_no_fields() {
    for number in [1004, 1006, 1012, 1019, 1033, 1042, 1045, 1046, 1074, 1077, 1230] {
        let bytes = payload(number);
        (0..bytes.len() - 1)
            .for_each(|length| assert_eq!(decoded(&rtcm3::packet(&bytes[..length])), Json::Null, "{number}"));
    }
}

#[test]
fn a_line_sums_each_up() {
    for (number, line) in [
        (1077, "2 satellites, 3 signals, station 77"),
        (1033, "antenna DISC  NONE, receiver BOX 9, firmware 1.2"),
        (1019, "satellite G07, week 375, toe 223200 s"),
    ] {
        assert_eq!(gist(&sample(number).frame()).unwrap(), line);
    }
}
