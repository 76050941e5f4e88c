//! Epochs and skies from awkward input. The values follow from the sentences by the NMEA formats.

mod base;
mod numbering;
mod rtk;
mod talkers;
mod ublox;
mod warnings;

use serde_json::{Value, json};

use super::*;
use crate::control::Outcome;
use crate::frame::{Framer, hex, ubx};
use crate::model::decoder::Epochs;
use crate::testing::{Rig, feed, seconds, sentences};

const GGA: &str = "GPGGA,101500.00,1234.5678,N,02345.6789,W,1,08,1.1,25.0,M,30.0,M,,";

fn records(bytes: &[u8]) -> Vec<Value> {
    let (mut framer, mut epochs, mut out) = (Framer::default(), Epochs::default(), Vec::new());
    framer.push(bytes);
    framer.end();
    while let Some(frame) = framer.pop() {
        epochs.take(&frame, |epoch, sky| crate::export::json::epoch(epoch, sky, &mut out));
    }
    epochs.finish(|epoch, sky| crate::export::json::epoch(epoch, sky, &mut out));
    String::from_utf8(out).unwrap().lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[track_caller]
fn only(bodies: &[&str]) -> Value {
    let mut records = records(&sentences(bodies));
    assert_eq!(records.len(), 1);
    records.remove(0)
}

fn column(records: &[Value], name: &str) -> Value {
    records.iter().map(|record| record[name].clone()).collect()
}

fn satellites(record: &Value, name: &str) -> Value {
    column(record["satellites"].as_array().unwrap(), name)
}

/// The dashboard's model, after the bytes have come in one burst.
fn watched(bytes: &[u8]) -> Model {
    let mut model = Model::default();
    feed(&mut model, bytes, Duration::ZERO);
    model
}

fn gga_at(second: u32) -> String {
    GGA.replace("101500", &format!("10{:02}{:02}", 15 + second / 60, second % 60))
}

#[test]
fn what_ends_a_short_gsv_is_no_satellite() {
    for (body, id, signal) in [
        ("GPGSV,1,1,01,07,40,100,41,1", "G07", json!([{"name": "L1C/A", "cn0": 41}])),
        ("GBGSV,1,1,01,21,55,200,38,B", "C21", json!([{"name": "B2I", "cn0": 38}])),
        ("BDGSV,1,1,01,09,30,120,33,0,4", "C09", Value::Null),
        ("GPGSV,1,1,01,07,40,100,41,", "G07", Value::Null),
        ("PQGSV,1,1,01,02,40,100,41,1,5", "J02", json!([{"name": "L1C/A", "cn0": 41}])),
    ] {
        let record = only(&[body]);
        assert_eq!((satellites(&record, "id"), &record["satellites"][0]["signals"]), (json!([id]), &signal));
    }
}

#[test]
fn groups_of_talkers_and_signals_merge() {
    let record = only(&[
        "GPGSV,1,1,02,07,40,100,41,09,20,250,35,1",
        "GPGSV,1,1,01,07,40,100,37,6",
        "GPGSV,1,1,01,30,05,010,,0",
        "GLGSV,1,1,00",
    ]);
    assert_eq!(
        (satellites(&record, "id"), satellites(&record, "cn0")),
        (json!(["G07", "G09", "G30"]), json!([41, 35, null]))
    );
    assert_eq!(record["satellites"][0]["signals"], json!([{"name": "L1C/A", "cn0": 41}, {"name": "L2C-L", "cn0": 37}]));
}

#[test]
fn parts_may_run_on_across_signals_or_lack_their_totals() {
    let allystar = only(&["GPGSV,2,1,02,07,40,100,41,1", "GPGSV,2,2,02,07,40,100,37,8"]);
    assert_eq!(allystar["satellites"][0]["signals"].as_array().unwrap().len(), 2);
    let airmar = only(&["GPGSV,2,1,05,01,10,010,30,02,20,020,31,03,30,030,32,04,40,040,33", "GPGSV,,2,,05,50,050,34"]);
    assert_eq!(satellites(&airmar, "id"), json!(["G01", "G02", "G03", "G04", "G05"]));
}

#[test]
fn all_gsa_of_an_epoch_add_up_by_system() {
    let record = only(&[
        "GNGSA,A,3,07,09,21,,,,,,,,,,1.9,1.1,1.5,1",
        "GNGSA,A,3,21,,,,,,,,,,,,1.9,1.1,1.5,4",
        "GNGSA,A,3,,,,,,,,,,,,,1.9,1.1,1.5,3",
        &GGA.replace(",08,", ",03,"),
    ]);
    assert_eq!(
        (satellites(&record, "id"), satellites(&record, "used")),
        (json!(["G07", "G09", "G21", "C21"]), json!([true, true, true, true]))
    );
    assert_eq!(
        [&record["used"], &record["pdop"], &record["hdop"], &record["vdop"]],
        [&json!(4), &json!(1.9), &json!(1.1), &json!(1.5)]
    );
}

#[test]
fn a_gsa_without_a_system_goes_to_the_satellites_that_it_fits() {
    let record = only(&[
        GGA,
        "GNGSA,A,3,07,21,,,,,,,,,,,1.9,1.1,1.5",
        "GNGSA,A,3,21,201,,,,,,,,,,,1.9,1.1,1.5",
        "GPGSV,1,1,02,07,40,100,41,21,20,250,35",
        "BDGSV,1,1,03,21,30,120,33,201,30,130,33,07,9,9,20",
    ]);
    assert_eq!(
        (satellites(&record, "id"), satellites(&record, "used")),
        (json!(["G07", "G21", "C01", "C07", "C21"]), json!([true, true, true, false, true]))
    );
}

#[test]
fn a_long_gga_keeps_its_precision() {
    let record = only(&["GNGGA,101500.000,1234.56780123,N,02345.67890123,W,4,31,0.55,1234.5678,M,-30.1234,M,1.2,0123"]);
    let values = ["quality", "lat", "lon", "alt_msl", "alt_hae"].map(|name| record[name].clone());
    assert_eq!(
        values,
        [json!("rtk-fixed"), json!(12.576_130_020_5), json!(-23.761_315_020_5), json!(1234.5678), json!(1204.4444)]
    );
}

#[test]
fn empty_is_not_zero_and_padding_is_no_satellite() {
    let record = only(&["GPGSV,1,1,02,07,,,28,09,20,250,,,,,,00,00,000,00"]);
    assert_eq!((satellites(&record, "elevation"), satellites(&record, "cn0")), (json!([null, 20]), json!([28, null])));
}

#[test]
fn without_a_fix_there_is_no_position_and_no_dop() {
    let record = only(&[
        "GPGGA,101501.00,1234.5678,N,02345.6789,W,0,00,99.99,,,,,,",
        "GPGSA,A,1,,,,,,,,,,,,,99.99,99.99,99.99",
        "GPVTG,1.0,T,,M,2.0,N,3.7,K",
    ]);
    assert_eq!(record["fix"], "none");
    assert!(["lat", "lon", "hdop", "pdop", "speed", "quality"].iter().all(|name| record[name].is_null()));
}

#[test]
fn a_minus_means_south_or_west_whatever_the_letter() {
    for place in
        ["-3345.000,N,-07030.000,E", "-3345.000,S,-07030.000,W", "-3345.000,,-07030.000,", "3345.000,S,-7030.000,E"]
    {
        let record = only(&[&format!("GPRMC,101500.00,A,{place},0.0,,010126,,,A")]);
        assert_eq!([&record["lat"], &record["lon"]], [&json!(-33.75), &json!(-70.5)], "{place}");
    }
    assert_eq!(only(&["GPGLL,-0030.000,N,00015.000,E,101500,A"])["lat"], -0.5);
}

#[test]
fn a_count_of_zero_beside_a_fix_is_unknown() {
    let gga = GGA.replace(",08,", ",00,");
    assert_eq!([&only(&[&gga])["used"], &only(&[&gga])["fix"]], [&Value::Null, &json!("3d")]);
    assert_eq!(only(&[&gga, "GPGSA,A,3,,,,,,,,,,,,,1.9,1.1,1.5"])["used"], Value::Null);
    assert_eq!(only(&[&gga, "GPGSA,A,3,02,04,06,08,10,,,,,,,,1.9,1.1,1.5"])["used"], 5);
    assert_eq!(only(&["GPGGA,101500.00,,,,,0,00,,,,,,,"])["used"], 0);
}

#[test]
fn the_count_shown_lasts_over_epochs_that_lack_one_and_ends_with_the_fix() {
    let rmc = |second: u32, status: &str| format!("GPRMC,10150{second}.00,{status},1234.5678,N,02345.6789,W,,,,,");
    let mut model = watched(&sentences([GGA, "GPGSA,A,3,02,04,06,08,,,,,,,,,1.9,1.1,1.5", &rmc(1, "A")]));
    assert_eq!(model.used(), Some(8));
    feed(&mut model, &sentences([rmc(2, "V")]), seconds(2.0));
    assert_eq!(model.used(), None);
}

#[test]
fn a_sentence_whose_checksum_is_turned_off_in_mid_run_keeps_coming() {
    let mut rig = Rig::new("sirf", &[]);
    rig.listen(50.0);
    rig.expect("rate GGA 1 checksum=off", Outcome::Sent);
    rig.expect("rate RMC 2 checksum=off", Outcome::Confirmed);
    let bad = rig.look(|model| model.tally.total.bad);
    rig.listen(10.0);
    assert!(bad == 4 && rig.look(|model| model.tally.total.bad) == bad);
    assert!(rig.look(|model| model.readings.epoch.solution.alt_msl).is_some());
}

#[test]
fn one_odd_field_costs_only_itself() {
    let record = only(&[
        &GGA.replace("1.1", "x").replace("101500.00", "2561"),
        "GPRMC,,A,1234.5678,N,02345.6789,W,nan,45.0,999999,,",
    ]);
    assert_eq!([&record["time_of_day"], &record["hdop"], &record["speed"]], [&Value::Null; 3]);
    assert_eq!([&record["lat"], &record["alt_msl"], &record["course"]], [&json!(12.57613), &json!(25.0), &json!(45.0)]);
}

#[test]
fn the_day_advances_once_at_midnight_and_a_leap_second_counts() {
    let rmc = |time: &str, date: &str| format!("GPRMC,{time}.00,A,1234.5678,N,02345.6789,W,0.0,,{date},,,A");
    let midnight = GGA.replace("101500", "000000");
    let times = |bodies: &[&str]| column(&records(&sentences(bodies)), "time");
    assert_eq!(
        times(&[&rmc("235959", "311225"), &midnight, &rmc("000000", "010126")]),
        json!(["2025-12-31T23:59:59.000Z", "2026-01-01T00:00:00.000Z"])
    );
    assert_eq!(
        times(&[&rmc("235959", "311216"), &rmc("235960", "311216"), &midnight]),
        json!(["2016-12-31T23:59:59.000Z", "2016-12-31T23:59:60.000Z", "2017-01-01T00:00:00.000Z"])
    );
    assert_eq!(times(&[GGA, &rmc("101457", "300706")]), json!([null, "2006-07-30T10:14:57.000Z"]));
}

#[test]
fn what_loggers_put_around_a_sentence_is_passed_over() {
    for line in [
        "[2026-03-15 10:15:00.120] $GPGGA,101500.00,1234.5678,N,02345.6789,W,1,08,1.1,25.0,M,30.0,M,,*4F",
        "\\s:unit1,c:1773569700*04\\$GPGGA,101500.00,1234.5678,N,02345.6789,W,1,08,1.1,25.0,M,30.0,M,,*4F",
        "NMEA,$GPGGA,101500.00,1234.5678,N,02345.6789,W,1,08,1.1,25.0,M,30.0,M,,*4F,1773569700120",
        "# has $GPGGA, and $GPRMC, too\n\0$GPGGA,101528,1234.5678,N,2345.6789,W,1,08,1.1,25.0,M,30.0,M,,*5b",
    ] {
        let records = records(line.as_bytes());
        assert_eq!(
            (column(&records, "lat"), column(&records, "lon")),
            (json!([12.57613]), json!([-23.761315])),
            "{line}"
        );
    }
}

#[test]
fn a_bad_checksum_never_reaches_the_fix() {
    assert_eq!(records(format!("${GGA}*00\r\n").as_bytes()), [Value::Null; 0]);
}

#[test]
fn a_receiver_without_a_time_or_with_a_frozen_one_gets_a_record_each_cycle() {
    for time in ["", "101500.00"] {
        let cycle = [
            format!("GPGGA,{time},,,,,0,00,,,M,,M,,"),
            "GPGSA,A,1,,,,,,,,,,,,,,,".into(),
            format!("GPRMC,{time},V,,,,,,,,,,N"),
        ];
        assert_eq!(records(&sentences(cycle.iter().cycle().take(9))).len(), 3);
    }
}

#[test]
fn a_pulse_time_or_a_cut_fraction_makes_no_epoch_of_its_own() {
    let rmc = "GPRMC,101500,A,1234.5678,N,02345.6789,W,0.0,,,,";
    let record =
        only(&["GPZDA,101500,15,03,2026,00,00", &GGA.replace("00.00", "00.75"), rmc, "GPZDA,101501,15,03,2026,00,00"]);
    assert_eq!(record["time"], "2026-03-15T10:15:00.750Z");
}

#[test]
fn the_sky_carries_over_then_expires_and_a_whole_list_replaces_it() {
    let mut bodies =
        vec![gga_at(0), "GPGSV,1,1,02,07,40,100,41,09,20,250,35".into(), "GLGSV,1,1,01,70,25,045,33".into()];
    bodies.extend([gga_at(1), "GPGSV,1,1,01,07,40,100,41".into()]);
    bodies.extend((2..60).map(gga_at));
    let ids: Vec<Value> = records(&sentences(bodies)).iter().map(|record| satellites(record, "id")).collect();
    assert_eq!(
        [&ids[0], &ids[1], &ids[10], &ids[59]],
        [&json!(["G07", "G09", "R06"]), &json!(["G07", "R06"]), &json!(["G07", "R06"]), &json!([])]
    );
}

#[test]
fn mode_r_is_coarse_on_sirf_and_rtk_from_nmea_4_10() {
    let rmc = "GPRMC,101500.00,A,1234.5678,N,02345.6789,W,0.0,,010126,,,R";
    assert_eq!(only(&[rmc, GGA])["quality"], "coarse");
    assert_eq!(only(&[&format!("{rmc},V")])["quality"], "rtk-fixed");
    assert_eq!(only(&[rmc, &GGA.replace(",1,08", ",4,08")])["quality"], "rtk-fixed");
}

#[test]
fn a_local_time_offset_is_taken_out() {
    let local = "GPRMC,011500.00,A,1234.5678,N,02345.6789,W,0.0,,160326,,,A";
    for teller in ["PORZX,0,0,,,0300,A", "GPZDA,221500.00,15,03,2026,-03,00"] {
        assert_eq!(only(&[local, teller])["time"], "2026-03-15T22:15:00.000Z");
    }
}

#[test]
fn error_estimates_reach_the_fix() {
    for (body, errors) in [
        ("GPGST,101500.00,1,,,,3.0,4.0,7.5", json!([5.0, 7.5])),
        ("GPGBS,101500.00,3.0,4.0,7.5,,,,", json!([5.0, 7.5])),
        ("PSRFEPE,101500.00,A,1.3,10.59,52.97,0.6,180.0", json!([10.59, 52.97])),
        ("PORZD,A,022.8", json!([22.8, null])),
    ] {
        let record = only(&[GGA, body]);
        assert_eq!(json!([record["h_error"], record["v_error"]]), errors);
    }
}

/// NAV-PVT for 2026-03-15 10:15:`second` UTC, which is a Sunday, 18 s behind GPS time.
fn pvt(second: u8, kind: u8, flags: u8) -> Vec<u8> {
    let mut payload = [0; 92];
    payload[..4].copy_from_slice(&((36_918 + u32::from(second)) * 1000).to_le_bytes());
    payload[4..12].copy_from_slice(&[0xEA, 0x07, 3, 15, 10, 15, second, 7]);
    payload[20..22].copy_from_slice(&[kind, flags]);
    payload[24..32].copy_from_slice(&[(-237_613_150i32).to_le_bytes(), 125_761_300i32.to_le_bytes()].concat());
    ubx::packet(0x0107, &payload).raw
}

#[test]
fn ubx_and_nmea_of_one_fix_are_one_epoch() {
    let end_of_epoch = |second: u32| ubx::packet(0x0161, &((36_918 + second) * 1000).to_le_bytes()).raw;
    let stream =
        [pvt(0, 3, 1), sentences([gga_at(0)]), end_of_epoch(0), sentences([gga_at(1)]), pvt(1, 3, 1), end_of_epoch(1)]
            .concat();
    assert_eq!(column(&records(&stream), "time"), json!(["2026-03-15T10:15:00.000Z", "2026-03-15T10:15:01.000Z"]));
}

#[test]
fn ubx_fix_types_have_their_quality() {
    let stream = [pvt(0, 1, 1), pvt(1, 5, 1), pvt(2, 3, 0x83), pvt(3, 3, 0x43), pvt(4, 4, 3), pvt(5, 3, 0)].concat();
    assert_eq!(
        column(&records(&stream), "quality"),
        json!(["estimated", "fixed-position", "rtk-fixed", "rtk-float", "dgnss", null])
    );
}

#[test]
fn a_week_modulo_1024_gives_a_date_that_is_marked_as_a_guess_until_the_full_week_comes() {
    // The manual's MID 2: week 875, second 602605.79, and so 23:23:25.79 GPS time on a Saturday.
    let measured = crate::frame::sirf::packet(
        &hex::decode("02FFD6F78CFFBE536E003AC004000000030001040A00036B039780E30612190E160F04000000000000").unwrap(),
    )
    .raw;
    let guessed = &records(&measured)[0];
    assert_eq!((&guessed["time"], &guessed["date_guessed"]), (&json!("2036-01-19T23:23:07.790Z"), &json!(true)));

    // Week 1899 began on 2016-05-29, when GPS time was 17 s ahead.
    let clock = crate::frame::sirf::packet(&[&[7, 0x07, 0x6B][..], &[0; 17]].concat()).raw;
    let known = &records(&[clock, measured].concat())[0];
    assert_eq!((&known["time"], &known["date_guessed"]), (&json!("2016-06-04T23:23:08.790Z"), &Value::Null));
}

#[test]
fn invented_satellites_and_names_fill_fixed_room() {
    let mut model = Model::default();
    for round in 0..3000u32 {
        let bodies = [
            format!("GNGSV,9,2,99,{},10,20,30", 1000 + round),
            format!("PX{round:05},1"),
            format!("GNGSA,A,3,{},1.0,1.0,1.0", 5000 + round),
        ];
        feed(&mut model, &sentences(bodies), seconds(f64::from(round) / 1000.0));
    }
    assert_eq!((model.sky().satellites().len(), model.traffic.kinds.len(), model.log.entries.len()), (200, 64, 2000));
}

#[test]
fn the_spread_of_positions_is_measured_about_their_mean() {
    let mut model = Model::default();
    // On the equator a minute of latitude is 1842.9 m: these lie 1 to 10 thousandths of one north and south.
    for (second, step) in (0..).zip((1..=10).flat_map(|step| [step, -step]).chain([0])) {
        let side = if step < 0 { 'S' } else { 'N' };
        let body = format!(
            "GPGGA,1015{second:02},0000.{:03},{side},00000.000,E,1,08,1.1,{},M,,M,,",
            i32::abs(step),
            100 + step.signum()
        );
        feed(&mut model, &sentences([body]), seconds(second.into()));
    }
    let spread = model.past.scatter.spread().unwrap();
    assert_eq!(
        [spread.cep50, spread.r95, spread.heights.unwrap().deviation].map(|metres| (metres * 10.0).round() / 10.0),
        [9.2, 18.4, 1.0]
    );
    assert!(!spread.is_moving);
}
