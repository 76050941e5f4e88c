//! Each diagnosis, with a stream that raises it and a near one that does not.

use super::Fault::*;
use super::*;
use crate::frame::line::Line;
use crate::model::{Connection, LinkKind};
use crate::protocol::Family;
use crate::testing::{Rig, family, feed, seconds, sentences};

#[derive(Clone, Copy)]
struct Fix {
    valid: bool,
    cn0: &'static str,
    dop: f64,
    date: &'static str,
    lists_sky: bool,
    extra: &'static str,
}

const GOOD: Fix = Fix { valid: true, cn0: "44", dop: 1.2, date: "201226", lists_sky: true, extra: "" };
const LOST: Fix = Fix { valid: false, ..GOOD };

fn burst(second: u32, Fix { valid, cn0, dop, date, lists_sky, extra }: Fix) -> Vec<u8> {
    let rmc = format!("GPRMC,1015{second:02},{},1234.5678,N,02345.6789,W,0.0,,{date},,", if valid { 'A' } else { 'V' });
    let gsa = format!("GPGSA,A,3,01,02,03,04,,,,,,,,,{dop:.1},{dop:.1},{dop:.1}");
    let gsv = format!("GPGSV,1,1,04{}", [1, 2, 3, 4].map(|prn| format!(",0{prn},40,{prn}00,{cn0}")).concat());
    sentences([rmc, gsa].into_iter().chain(lists_sky.then_some(gsv)).chain((!extra.is_empty()).then(|| extra.into())))
}

fn live(baud: u32) -> Model {
    let mut model = Model::default();
    (model.link.kind, model.link.line, model.link.pinned) = (LinkKind::Serial, Some(Line::at(baud)), true);
    model
}

fn faults_at(model: &Model, now: f64) -> Vec<Fault> {
    diagnose(model, seconds(now), NaiveDate::from_ymd_opt(2026, 12, 20).unwrap())
        .findings
        .iter()
        .map(|finding| finding.fault)
        .collect()
}

/// After eight seconds of these bytes.
fn faults_in(mut model: Model, bytes: impl Fn(u32) -> Vec<u8>) -> Vec<Fault> {
    (0..8).for_each(|second| feed(&mut model, &bytes(second), seconds(second.into())));
    faults_at(&model, 7.5)
}

fn faults(fix: Fix) -> Vec<Fault> {
    faults_in(live(9600), |second| burst(second, fix))
}

#[test]
fn a_healthy_receiver_of_any_family_raises_nothing() {
    assert_eq!(faults(GOOD), []);
    for family in crate::vendor::families() {
        let mut rig = Rig::new(family.name, &[]);
        for _ in 0..60 {
            rig.listen(0.5);
            assert_eq!(rig.look(|model| faults_at(model, rig.0.now().as_secs_f64())), [], "{}", family.name);
        }
    }
}

#[test]
fn silence_is_judged_by_the_receivers_rhythm() {
    assert_eq!((faults_at(&live(9600), 10.0), faults_at(&live(9600), 10.2)), (vec![], vec![Silence]));
    let mut slow = live(9600);
    [0, 10, 20].into_iter().for_each(|second| feed(&mut slow, &burst(second, GOOD), seconds(second.into())));
    assert_eq!((faults_at(&slow, 29.0), faults_at(&slow, 55.0)), (vec![], vec![Silence]));
    slow.link.connection = Connection::Lost("unplugged".into());
    assert_eq!(faults_at(&slow, 21.0), [Disconnected]);
}

#[test]
fn noise_an_unknown_protocol_and_text_are_told_apart() {
    assert_eq!(faults_in(live(9600), |_| b"\x80\x00\xF8\xFE\x78".repeat(40)), [WrongSpeed]);
    assert_eq!(faults_in(live(9600), |_| b"\x10\x8F\xAB\x00\x01\x02\x03\x04\x10\x03".repeat(9)), [UnknownProtocol]);
    assert_eq!(faults_in(live(9600), |_| b"login: \r\n".to_vec()), [UnknownProtocol]);
    assert_eq!(faults_in(live(9600), |second| [burst(second, GOOD), b"\x80\x00\x10\x03".repeat(9)].concat()), []);
}

#[test]
fn checksum_errors_must_be_more_than_a_stray() {
    let with_bad = |every: u32| {
        faults_in(live(9600), |second| {
            [burst(second, GOOD), b"$GPTXT,x*00\r\n".repeat(usize::from(second % every == 0))].concat()
        })
    };
    assert_eq!((with_bad(2), with_bad(9)), (vec![ChecksumErrors], vec![]));
}

#[test]
fn overload_shows_in_the_load_or_in_the_receivers_complaint() {
    // A burst is 176 bytes.
    assert_eq!(
        (faults_in(live(1200), |second| burst(second, GOOD)), faults_in(live(2400), |second| burst(second, GOOD))),
        (vec![Overload], vec![])
    );
    assert_eq!(faults(Fix { extra: "GNTXT,01,01,00,txbuf alloc", ..GOOD }), [Overload]);
}

#[test]
fn a_missing_satellite_list_comes_with_its_command() {
    assert_eq!(faults_in(live(9600), |second| burst(second, Fix { lists_sky: second % 5 == 4, ..GOOD })), []);
    let mut model = live(9600);
    (0..8)
        .for_each(|second| feed(&mut model, &burst(second, Fix { lists_sky: false, ..GOOD }), seconds(second.into())));
    let findings = diagnose(&model, seconds(7.5), NaiveDate::MIN).findings;
    assert!(findings[0].fault == NoSky && findings[0].advice.contains("`rate GSV 1`"));
}

#[test]
fn messages_without_a_position_are_a_fault_of_their_own() {
    assert_eq!(faults_in(live(9600), |_| sentences(["GPTXT,01,01,02,hello"])), [NoPosition]);
}

#[test]
fn a_built_in_antenna_is_no_fault_while_signals_are_good() {
    let open = |maker: &'static str, fix: Fix| {
        let fix = Fix { extra: "GPTXT,01,01,02,ANTSTATUS=OPEN", ..fix };
        faults_in(live(9600), |second| [sentences([maker]), burst(second, fix)].concat()).contains(&AntennaOpen)
    };
    let (unknown, mediatek, ublox) = ("GPTXT,01,01,02,HELLO", "PMTK001,0,3", "GPTXT,01,01,02,PROTVER=18.00");
    assert!(!open(unknown, GOOD) && !open(mediatek, GOOD));
    assert!(open(ublox, GOOD) && open(mediatek, LOST) && open(unknown, Fix { cn0: "15", ..GOOD }));
}

#[test]
fn antenna_reports_are_passed_on() {
    for (extra, expected) in [
        ("GPTXT,01,01,01,ANTENNA OPEN", vec![AntennaOpen]),
        ("GNTXT,01,01,02,ANTSTATUS=SHORT", vec![AntennaShort]),
        ("POTST,ANT,2", vec![AntennaShort]),
        ("GPTXT,01,01,01,ANTENNA OK", vec![]),
    ] {
        assert_eq!(faults(Fix { extra, ..GOOD }), expected);
    }
    let passive = Model { passive_antenna: true, ..live(9600) };
    assert_eq!(faults_in(passive, |second| burst(second, Fix { extra: "GPTXT,01,01,01,ANTENNA OPEN", ..GOOD })), []);
}

#[test]
fn jamming_counts_when_the_receiver_calls_it_critical() {
    let with_state = |state: u8| {
        let mut hardware = [0; 60];
        hardware[22] = state << 2;
        faults_in(live(9600), |second| [burst(second, GOOD), crate::frame::ubx::packet(0x0A09, &hardware).raw].concat())
    };
    assert_eq!((with_state(3), with_state(1)), (vec![Jamming], vec![]));
}

#[test]
fn no_fix_is_explained_by_what_is_heard() {
    assert_eq!(faults(Fix { cn0: "", ..LOST }), [NothingHeard]);
    assert_eq!(faults(Fix { cn0: "24", ..LOST }), [WeakSignals]);
    assert_eq!(faults(LOST), [Acquiring]);
    assert_eq!((faults(Fix { cn0: "20", ..GOOD }), faults(Fix { cn0: "30", ..GOOD })), (vec![WeakSignals], vec![]));
}

#[test]
fn signals_that_drop_together_are_noticed_unless_a_restart_explains_it() {
    let dropping = |to, extra| {
        faults_in(live(9600), |second| burst(second, if second < 4 { GOOD } else { Fix { cn0: to, extra, ..GOOD } }))
    };
    assert_eq!(
        (dropping("31", ""), dropping("39", ""), dropping("31", "PMTK011,MTKGPS")),
        (vec![SignalsFell], vec![], vec![])
    );
}

#[test]
fn poor_geometry_starts_at_a_high_dop() {
    assert_eq!((faults(Fix { dop: 12.0, ..GOOD }), faults(Fix { dop: 4.0, ..GOOD })), (vec![PoorGeometry], vec![]));
}

#[test]
fn a_date_1024_weeks_back_is_a_hint_for_a_live_receiver_only() {
    let old = Fix { date: "300706", ..GOOD };
    let mut model = live(9600);
    feed(&mut model, &burst(0, old), Duration::ZERO);
    for today in [NaiveDate::from_ymd_opt(2026, 12, 20), NaiveDate::from_ymd_opt(1970, 1, 1)] {
        assert!(diagnose(&model, seconds(0.5), today.unwrap()).findings[0].problem.contains("2026-03-15"));
    }
    assert_eq!(
        (faults_in(Model::default(), |second| burst(second, old)), faults(Fix { date: "300719", ..GOOD })),
        (vec![], vec![])
    );
}

fn diagnosis(model: &Model, now: f64) -> Diagnosis {
    diagnose(model, seconds(now), NaiveDate::MIN)
}

/// After so many seconds of these bytes.
fn after(mut model: Model, time: u32, bytes: impl Fn(u32) -> Vec<u8>) -> Diagnosis {
    (0..time).for_each(|second| feed(&mut model, &bytes(second), seconds(second.into())));
    diagnosis(&model, f64::from(time) - 0.5)
}

fn declared(name: &str) -> Model {
    let mut model = live(9600);
    model.declare(family(name));
    model
}

#[test]
fn one_burst_says_nothing_of_a_receivers_rhythm() {
    let mut model = live(9600);
    feed(&mut model, &burst(0, GOOD), seconds(0.5));
    assert!(diagnosis(&model, 9.0).doubt.is_some());
    assert_eq!((faults_at(&model, 9.0), faults_at(&model, 12.0)), (vec![], vec![Silence]));
}

#[test]
fn the_end_of_one_burst_is_no_wrong_speed() {
    let mut model = live(9600);
    feed(&mut model, &b"\x80\x00\xF8\xFE\x78".repeat(40), seconds(0.1));
    assert_eq!(faults_at(&model, 9.0), []);
}

#[test]
fn minutes_of_empty_sentences_name_the_antenna_and_its_power() {
    let empty = |_| sentences(["GPGGA,,,,,,0,,,,,,,,", "GPRMC,,V,,,,,,,,,,N"]);
    let told = [30, 100, 240].map(|time| after(live(9600), time, empty).findings);
    assert!(told.iter().all(|findings| findings.len() == 1 && !findings[0].advice.contains('`')), "{told:?}");
    let [early, late, overdue] = told.map(|mut findings| findings.remove(0));
    assert_eq!((early.severity, late.severity), (Severity::Warning, Severity::Warning));
    assert!(early.advice.contains("a minute") && !late.advice.contains("a minute"));
    assert_eq!((overdue.fault, overdue.severity), (NothingHeard, Severity::Critical));
    assert!(overdue.advice.contains("antenna") && overdue.advice.contains("power"));
}

#[test]
fn an_empty_list_of_satellites_is_given_the_time_of_a_cold_start() {
    let empty = |_| sentences(["GPGGA,,,,,,0,00,99.99,,,,,,", "GPGSV,1,1,00"]);
    let severities = [8, 70].map(|time| after(live(9600), time, empty).findings[0].severity);
    assert_eq!(severities, [Severity::Warning, Severity::Critical]);
}

#[test]
fn a_slow_base_is_judged_by_its_own_rhythm() {
    let mut model = live(9600);
    [0.0, 5.0, 10.0].into_iter().for_each(|at| feed(&mut model, STATION, seconds(at)));
    assert_eq!((diagnosis(&model, 14.5), faults_at(&model, 26.0)), (Diagnosis::default(), vec![Silence]));
}

#[test]
fn a_restart_and_a_clock_that_is_set_do_not_count_as_waiting() {
    let empty = |extra: &'static str| sentences(["GPGGA,,,,,,0,,,,,,,,", extra]);
    let restarted = after(live(9600), 240, |second| empty(if second == 200 { "PMTK011,MTKGPS" } else { "GPVTG,,T" }));
    let set = after(live(9600), 8, |second| {
        burst(second, Fix { date: if second < 4 { "060180" } else { "201226" }, ..LOST })
    });
    for findings in [restarted.findings, set.findings] {
        assert_eq!((findings[0].fault, findings[0].severity), (Acquiring, Severity::Warning), "{findings:?}");
    }
}

#[test]
fn only_commands_that_the_family_has_are_advised() {
    for family in crate::vendor::families() {
        let bare = |second| burst(second, Fix { lists_sky: false, extra: "GPTXT,01,01,00,txbuf alloc", ..GOOD });
        let mut model = declared(family.name);
        let mut findings = after(declared(family.name), 8, bare).findings;
        findings.extend(after(declared(family.name), 8, |_| sentences(["GPTXT,01,01,02,hello"])).findings);
        (0..3).for_each(|second| feed(&mut model, &burst(second, GOOD), seconds(second.into())));
        findings.extend(diagnosis(&model, 20.0).findings);
        assert_eq!(findings.len(), 4, "{findings:?}");
        let speaking = family.speaking(crate::frame::Protocol::Nmea);
        for advised in findings.iter().flat_map(|finding| finding.advice.split('`').skip(1).step_by(2)) {
            let words: Vec<&str> = advised.split(' ').collect();
            let has_it =
                |it: &Family| it.command(words[0]).is_some() && words.get(1).is_none_or(|name| it.can_repeat(name));
            assert!(has_it(family) || has_it(speaking), "{family:?} lacks {advised}");
        }
    }
}

/// Message 1005 from the RTCM standard's example.
const STATION: &[u8] =
    b"\xD3\x00\x13\x3E\xD7\xD3\x02\x02\x98\x0E\xDE\xEF\x34\xB4\xBD\x62\xAC\x09\x41\x98\x6F\x33\x36\x0B\x98";

#[test]
fn a_base_is_healthy_and_other_streams_without_a_position_are_named() {
    assert_eq!(after(live(9600), 20, |_| STATION.to_vec()), Diagnosis::default());
    let raw = after(live(9600), 8, |_| crate::frame::ubx::packet(0x0215, &[0; 16]).raw).findings;
    assert!(raw[0].problem.contains("Raw measurements") && !raw[0].advice.contains("rate GGA"), "{raw:?}");
    let binary =
        |_| [sentences(["GPTXT,01,01,02,hello"]), b"\xBA\xCE\x04\x00\x05\x01\x06\x01\x00\x00".to_vec()].concat();
    assert!(after(live(9600), 8, binary).findings[0].problem.contains("CASIC"));
}

#[test]
fn jamming_is_reported_without_a_position() {
    let mut hardware = [0; 60];
    hardware[22] = 3 << 2;
    assert_eq!(faults_in(live(9600), |_| crate::frame::ubx::packet(0x0A09, &hardware).raw), [Jamming, NoPosition]);
}

#[test]
fn a_fade_or_a_fall_that_has_partly_healed_is_no_drop() {
    const LEVELS: [&str; 12] = ["44", "43", "42", "41", "40", "39", "38", "37", "36", "35", "34", "33"];
    let fading = after(live(9600), 59, |second| burst(second, Fix { cn0: LEVELS[second as usize / 5], ..GOOD }));
    let healing = |second| burst(second, Fix { cn0: [LEVELS[0], LEVELS[11], LEVELS[5]][second as usize / 3], ..GOOD });
    assert_eq!((fading.findings, faults_in(live(9600), healing)), (vec![], vec![]));
}

#[test]
fn a_second_talker_is_a_note_and_no_fault() {
    let doubled = |second: u32| {
        let repeated = format!("IIGLL,1234.5678,N,02345.6789,W,1015{:02},A", second + 8);
        [burst(second + 10, GOOD), sentences([repeated])].concat()
    };
    let told = after(live(9600), 8, doubled);
    assert!(told.findings.is_empty() && told.notes[0].contains("II"), "{told:?}");
}
