//! Several talkers on one line. The receiver is at 12.5 m, and what repeats it rounds that to 12.

use super::*;
use crate::gnss::time::TimeOfDay;

const PLACE: &str = "5130.0000,N,00007.5000,W";
const NOON: i64 = 43_200;
const DAY: i64 = 86_400;

fn clock(second: i64) -> String {
    format!("{:.8}", TimeOfDay::wrapping(second * 1000)).replace(':', "")
}

fn date(second: i64) -> String {
    format!("{:02}0427", 3 + second / DAY)
}

fn rich(talker: &str, second: i64) -> Vec<String> {
    vec![
        format!("{talker}GGA,{}.00,{PLACE},1,06,1.2,12.5,M,45.0,M,,", clock(second)),
        format!("{talker}GSA,A,3,02,05,,,,,,,,,,,2.0,1.2,1.6"),
        format!("{talker}RMC,{}.00,A,{PLACE},3.0,90.0,{},,,A", clock(second), date(second)),
        format!("{talker}GSV,1,1,02,02,40,100,41,05,20,250,35"),
    ]
}

fn poor(talker: &str, second: i64) -> Vec<String> {
    vec![
        format!("{talker}GGA,{},{PLACE},1,6,1,12,M,0,M,,", clock(second)),
        format!("{talker}RMC,{},A,{PLACE},3,90,{},,", clock(second), date(second)),
        format!("{talker}VTG,45,T,,M,9,N,17,K"),
    ]
}

/// With a GLL in local time.
fn gateway(second: i64) -> Vec<String> {
    let mut bodies = poor("II", second);
    bodies.insert(1, format!("IIGLL,{PLACE},{},A", clock(second + 7200)));
    bodies
}

/// `inner` comes after so many sentences of `outer`.
fn mixed(mut outer: Vec<String>, at: usize, inner: Vec<String>) -> Vec<String> {
    outer.splice(at..at, inner);
    outer
}

fn stream(seconds: std::ops::Range<i64>, cycle: impl Fn(i64) -> Vec<String>) -> Vec<u8> {
    sentences(seconds.flat_map(cycle))
}

/// The second of each record, counted from midnight on 3 April 2027, or from any midnight where it has no date.
fn times(records: &[Value]) -> Vec<i64> {
    let second = |record: &Value| {
        let part = |at: usize| record["time_of_day"].as_str().unwrap()[at..at + 2].parse::<i64>().unwrap();
        let days = record["time"].as_str().map_or(0, |time| time[8..10].parse::<i64>().unwrap() - 3);
        days * DAY + part(0) * 3600 + part(3) * 60 + part(6)
    };
    records.iter().map(second).collect()
}

#[test]
fn a_late_repeater_is_passed_over_wherever_it_speaks() {
    for start in [NOON, DAY - 4] {
        for (lead, repeater) in [("GP", "II"), ("GN", "EC"), ("GP", "GN"), ("GN", "GP"), ("IN", "II")] {
            for (lag, at) in [0, 1, 2, 7, 7200].into_iter().flat_map(|lag| [0, 1, 3, 4].map(|at| (lag, at))) {
                // GNSS talkers are one receiver until one tells of an older time than another.
                if (lag == 0 || at == 0) && repeater.starts_with('G') {
                    continue;
                }
                let bytes = stream(start..start + 8, |now| mixed(rich(lead, now), at, poor(repeater, now - lag)));
                let (records, case) = (records(&bytes), format!("{start} {lead} {repeater} {lag} {at}"));
                assert_eq!(times(&records), Vec::from_iter(start..start + 8), "{case}");
                assert_eq!(column(&records, "alt_msl"), json!(vec![12.5; 8]), "{case}");
                assert_eq!(column(&records, "course"), json!(vec![90.0; 8]), "{case}");
                let second = watched(&bytes).second_talker().and_then(|second| second.talker);
                assert_eq!(second.map(|talker| talker.to_string()).as_deref(), Some(repeater), "{case}");
            }
        }
    }
}

#[test]
fn the_model_keeps_the_rate_of_the_lead_and_notes_the_other_once() {
    let model = watched(&stream(NOON..NOON + 9, |now| mixed(rich("GP", now), 1, gateway(now - 1))));
    assert_eq!((model.traffic.cycle(), model.clock()), (Some(seconds(1.0)), seconds(8.0)));
    let notes: Vec<_> = model.past.events.all().iter().filter(|event| event.kind == EventKind::Notice).collect();
    assert_eq!(notes.len(), 1);
    assert_eq!(notes[0].text, "a second talker (II) also sends fixes; GP is used");
}

#[test]
fn the_richer_talker_wins_though_it_is_the_late_one_or_an_instrument() {
    for (lead, other, lag) in [("GP", "II", -2), ("GP", "GN", -2), ("II", "GP", 1), ("II", "GP", -1)] {
        for at in [0, 4] {
            let records = records(&stream(NOON..NOON + 12, |now| mixed(rich(lead, now), at, poor(other, now - lag))));
            assert!(times(&records).is_sorted_by(|a, b| a < b), "{lead} {other} {lag} {at}: {:?}", times(&records));
            let last = &records[records.len() - 8..];
            assert_eq!(times(last), Vec::from_iter(NOON + 4..NOON + 12));
            assert_eq!(column(last, "alt_msl"), json!(vec![12.5; 8]));
        }
    }
}

#[test]
fn the_other_talker_stands_in_while_the_richer_is_silent() {
    for lag in [1, 3] {
        let cycle = |now| {
            let is_on = matches!(now - NOON, 4..10 | 20..);
            [gateway(now - lag), if is_on { rich("GP", now) } else { Vec::new() }].concat()
        };
        let bytes = stream(NOON..NOON + 24, cycle);
        let records = records(&bytes);
        // The silence shows when the gateway has spoken three times alone, in second 12.
        let expected = [-lag..5 - lag, 4..10, (12 - lag).max(10)..21 - lag, 20..24].into_iter().flatten();
        let expected = Vec::from_iter(std::collections::BTreeSet::from_iter(expected.map(|second| NOON + second)));
        assert_eq!(times(&records), expected, "{lag}");
        let height = |second| &records[expected.iter().position(|it| *it == NOON + second).unwrap()]["alt_msl"];
        assert_eq!([0, 4, 9, 11, 20].map(height), [12.0, 12.5, 12.5, 12.0, 12.5]);
    }
}

#[test]
fn a_sentence_in_local_time_is_left_out_whichever_comes_first() {
    for skipped in [0, 1] {
        let bodies = (NOON..NOON + 5).flat_map(gateway).skip(skipped);
        assert_eq!(times(&records(&sentences(bodies))), Vec::from_iter(NOON..NOON + 5));
    }
}

#[test]
fn a_talker_with_a_fix_outranks_one_that_never_had_one() {
    let blind = |now| vec![format!("GPGGA,{}.00,,,,,0,00,,,,,,,", clock(now)), "GPGSV,1,1,00".into()];
    let records = records(&stream(NOON..NOON + 4, |now| [blind(now), poor("II", now)].concat()));
    assert_eq!(column(&records, "alt_msl"), json!(vec![12.0; 4]));
}

#[test]
fn a_repeater_does_not_hide_a_lost_fix() {
    let own = |now| if now < NOON + 3 { rich("GP", now) } else { vec![format!("GPGGA,{},,,,,0,,,,,,,,", clock(now))] };
    let records = records(&stream(NOON..NOON + 6, |now| [own(now), poor("II", now - 2)].concat()));
    assert_eq!(column(&records, "fix"), json!(["3d", "3d", "3d", "none", "none", "none"]));
}

#[test]
fn late_repeats_under_the_same_talker_make_no_records() {
    for (lag, at) in [(1, 1), (1, 4), (3, 1), (3, 4)] {
        let records = records(&stream(NOON..NOON + 8, |now| mixed(rich("GP", now), at, poor("GP", now - lag))));
        assert_eq!(times(&records), Vec::from_iter(NOON..NOON + 8), "{lag} {at}");
        assert_eq!(column(&records, "alt_msl"), json!(vec![12.5; 8]));
    }
}

#[test]
fn a_clock_that_really_steps_back_loses_no_record() {
    for back in [2, 3, 18, 3600] {
        let told = |now| if now < NOON + 20 { now } else { now - back };
        let expected = Vec::from_iter((NOON..NOON + 25).map(told));
        let two_talkers = |now| [&rich("GP", told(now))[..2], &rich("GN", told(now))[2..]].concat();
        let with_repeater = |now| [rich("GP", told(now)), poor("II", told(now - 1))].concat();
        for bytes in [stream(NOON..NOON + 25, two_talkers), stream(NOON..NOON + 25, with_repeater)] {
            assert_eq!(times(&records(&bytes)), expected, "{back}");
        }
        assert_eq!(watched(&stream(NOON..NOON + 25, two_talkers)).second_talker(), None);
    }
}

#[test]
fn a_receiver_that_restarts_and_changes_its_talker_is_one_receiver() {
    let cycle = |now| match now - NOON {
        3..6 => vec![format!("GPGGA,{}.00,,,,,0,00,,,,,,,", clock(now - NOON))],
        6 | 8 => rich("GP", now),
        _ => rich("GN", now),
    };
    let bytes = stream(NOON..NOON + 11, cycle);
    assert_eq!((records(&bytes).len(), watched(&bytes).second_talker()), (11, None));
}

#[test]
fn a_talker_without_fixes_adds_what_the_lead_lacks() {
    assert_eq!(only(&[GGA, "IIVTG,45,T,,M,9,N,17,K"])["course"], 45.0);
}
