use std::ops::Range;

use super::survey::Whereabouts;
use super::*;
use crate::model::{LinkKind, Model};
use crate::testing::{feed, seconds, sentences};

/// So many seconds after 2026-06-15 23:00:00.
fn stamp(second: u32) -> (String, String) {
    let (day, time) = ((second + 23 * 3600) / 86_400, (second + 23 * 3600) % 86_400);
    (format!("{:02}{:02}{:02}", time / 3600, time / 60 % 60, time % 60), format!("{}0626", 15 + day))
}

fn list(cn0: &str) -> String {
    format!("GPGSV,1,1,04,01,40,010,{cn0},02,50,100,{cn0},03,60,190,{cn0},04,30,280,{cn0}")
}

fn fixes_of(quality: u8, span: impl IntoIterator<Item = u32>) -> Vec<String> {
    let epoch = |(time, date)| {
        let rmc = format!("GPRMC,{time},A,4700.0000,N,00800.0000,E,0.0,,{date},,");
        [rmc, format!("GPGGA,{time},4700.0000,N,00800.0000,E,{quality},04,1.0,500.0,M,48.0,M,,"), list("44")]
    };
    span.into_iter().map(stamp).flat_map(epoch).collect()
}

fn fixes(span: impl IntoIterator<Item = u32>) -> Vec<String> {
    fixes_of(1, span)
}

fn without_fix(span: Range<u32>, cn0: &str) -> Vec<String> {
    span.map(stamp).flat_map(|(time, date)| [format!("GPRMC,{time},V,,,,,,,{date},,"), list(cn0)]).collect()
}

fn timeless(count: usize, rmc: &str) -> Vec<String> {
    (0..count).flat_map(|_| [rmc.into(), "GPGSV,1,1,00".into()]).collect()
}

fn banner() -> Vec<String> {
    vec!["PMTK010,001".into()]
}

fn play(model: &mut Model, lines: &[String]) {
    lines.iter().for_each(|line| feed_on_own_time(model, &sentences([line])));
}

fn feed_on_own_time(model: &mut Model, bytes: &[u8]) {
    let mut framer = crate::frame::Framer::default();
    model.is_log = true;
    framer.push(bytes);
    framer.end();
    while let Some(frame) = framer.pop() {
        model.receive(&frame, model.clock());
    }
}

fn read(parts: &[Vec<String>]) -> Past {
    let mut model = Model::for_survey(100);
    play(&mut model, &parts.concat());
    model.end_log(model.clock());
    model.past
}

fn outages(past: &Past) -> Vec<String> {
    let told = |it: &incidents::Incident| {
        format!("{} {} {}", past.when(it.start), it.length.as_secs_f64(), it.cause.map_or("-", Cause::code))
    };
    past.incidents.all().iter().map(told).collect()
}

fn events(past: &Past, kind: EventKind) -> Vec<String> {
    let of_kind = past.events.all().iter().filter(|event| event.kind == kind);
    of_kind.map(|event| format!("{} {}", past.when(event.at).time(), event.text)).collect()
}

#[test]
fn each_stretch_is_one_incident_with_its_date_length_and_cause() {
    let dropout = [without_fix(30..50, ""), without_fix(50..80, "44")].concat();
    let parts =
        [fixes(0..30), dropout, fixes(80..90), fixes(3690..3700), without_fix(3700..3701, "20"), fixes(3701..3710)];
    let past = read(&parts);
    let expected = [
        "2026-06-15 23:00:30 50 nothing-heard",
        "2026-06-15 23:01:30 3600 silence",
        "2026-06-16 00:01:40 1 signals-fell",
    ];
    assert_eq!(outages(&past), expected);
    assert_eq!((past.now(), past.with_quality[0], past.epochs), (seconds(3709.0), seconds(58.0), 110));
    let mut watched = Model::default();
    play(&mut watched, &parts.concat());
    let worst: Vec<_> =
        watched.past.history.tiers[2].iter().map(|sample| (sample.worst.level, sample.worst.used)).collect();
    assert_eq!(worst, [(Some(0), Some(0)), (Some(20), Some(0))]);
}

#[test]
fn a_log_without_satellites_gives_no_hint() {
    let mut lines = [fixes(0..5), without_fix(5..9, ""), fixes(9..12)].concat();
    lines.retain(|line| !line.contains("GSV"));
    assert_eq!(outages(&read(&[lines])), ["2026-06-15 23:00:05 4 -"]);
}

#[test]
fn slow_receivers_changes_of_rate_and_a_lost_epoch_are_no_incidents() {
    let every = |step, span: Range<u32>| fixes(span.step_by(step));
    let past =
        read(&[every(10, 0..100), every(1, 100..110), every(1, 111..120), every(30, 120..400), every(1, 400..410)]);
    assert_eq!((outages(&past), past.with_quality[0]), (vec![], past.now()));
    assert_eq!(outages(&read(&[every(10, 0..50), every(10, 110..150)])), ["2026-06-15 23:00:50 60 silence"]);
}

#[test]
fn a_clock_that_is_set_or_forgotten_makes_no_gap() {
    let in_1980 = |span: Range<u32>| span.map(|second| format!("GPRMC,0000{second:02},V,,,,,,,060180,,")).collect();
    let past = read(&[in_1980(0..20), fixes(20..60), banner(), in_1980(0..25), fixes(88..99)]);
    assert_eq!(outages(&past), ["2026-06-15 23:00:00 20 -", "2026-06-15 23:01:00 28 restart"]);
    assert_eq!((past.restarts, past.now()), (1, seconds(98.0)));
}

#[test]
fn a_start_after_a_long_silence_is_put_where_the_silence_ends() {
    let past = read(&[fixes(0..10), banner(), timeless(30, "GPRMC,,V,,,,,,,,,"), fixes(1240..1250)]);
    assert_eq!(outages(&past), ["2026-06-15 23:00:10 1230 silence"]);
    assert_eq!(events(&past, EventKind::Reset), ["23:20:10 the receiver started"]);
    let hot = read(&[fixes(0..10), banner(), fixes(15..20)]);
    assert_eq!(outages(&hot), ["2026-06-15 23:00:10 5 restart"]);
}

#[test]
fn a_time_that_is_told_twice_passes_once() {
    let twice = (5..15).flat_map(|second| [without_fix(second..second + 1, ""), without_fix(second..second + 1, "")]);
    let past = read(&[fixes(0..5), twice.flatten().collect(), fixes(15..20)]);
    assert_eq!((outages(&past), past.now()), (vec!["2026-06-15 23:00:05 10 nothing-heard".into()], seconds(19.0)));
}

#[test]
fn a_log_without_dates_runs_over_midnight() {
    let mut lines = [fixes(3590..3605), fixes(3665..3670)].concat();
    lines.retain(|line| line.contains("GGA"));
    assert_eq!(outages(&read(&[lines])), ["00:00:05 60 silence"]);
}

#[test]
fn noise_in_a_gap_is_its_cause() {
    let mut model = Model::default();
    play(&mut model, &fixes(0..10));
    feed_on_own_time(&mut model, &[0xF8; 3000]);
    play(&mut model, &[fixes(40..50), fixes(80..90)].concat());
    assert_eq!(outages(&model.past), ["2026-06-15 23:00:10 30 wrong-speed", "2026-06-15 23:00:50 30 silence"]);
}

#[test]
fn qualities_have_their_shares_and_their_changes_are_events() {
    let past = read(&[fixes(0..10), fixes_of(5, 10..40), fixes_of(4, 40..101)]);
    let shares =
        [Quality::Gnss, Quality::RtkFloat, Quality::RtkFixed].map(|it| past.with_quality[it as usize].as_secs());
    assert_eq!(shares, [10, 30, 60]);
    let expected = ["23:00:10 from GNSS to RTK float", "23:00:40 from RTK float to RTK fixed"];
    assert_eq!(events(&past, EventKind::Quality), expected);
}

/// A live model, and one that is given its bytes and its happenings as a store would give them.
struct Twins {
    live: Model,
    stored: Model,
}

impl Twins {
    fn new() -> Self {
        let mut live = Model::default();
        (live.link.kind, live.outbox) = (LinkKind::Serial, Some(Vec::new()));
        Self { live, stored: Model::default() }
    }

    fn happen(&mut self, what: Happening, now: f64) {
        self.live.happen(what, seconds(now));
        self.pass_on();
    }

    fn pass_on(&mut self) {
        self.live.outbox.replace(Vec::new()).iter().flatten().for_each(|timed| self.stored.relive(timed));
    }

    fn hear(&mut self, span: Range<u32>, since: u32) {
        for second in span {
            feed(&mut self.live, &sentences(fixes([second])), seconds((second - since).into()));
            play(&mut self.stored, &fixes([second]));
        }
    }

    fn wait(&mut self, span: Range<u32>) {
        span.for_each(|second| self.live.tick(seconds(f64::from(second) + 0.1)));
        self.pass_on();
    }
}

#[test]
fn link_events_have_their_own_times_live_and_from_a_store() {
    let mut twins = Twins::new();
    twins.hear(0..10, 0);
    twins.live.link.connection = crate::model::Connection::Lost("unplugged".into());
    twins.happen(Happening::LinkLost("unplugged".into()), 9.5);
    twins.wait(10..14);
    assert_eq!(twins.live.past.incidents.present().map(|it| it.start), Some(seconds(10.0)));
    twins.live.link.connection = crate::model::Connection::Open;
    twins.happen(Happening::Link("connected again".into()), 13.5);
    twins.hear(15..20, 0);
    twins.wait(20..50);
    twins.hear(50..55, 0);
    for past in [&twins.live.past, &twins.stored.past] {
        assert_eq!(outages(past), ["2026-06-15 23:00:10 5 disconnected", "2026-06-15 23:00:20 30 silence"]);
        assert_eq!(events(past, EventKind::Link), ["23:00:09 unplugged", "23:00:13 connected again"]);
    }
}

#[test]
fn a_break_in_the_watch_is_no_outage_and_a_short_one_splits_none() {
    let restart = |twins: Twins| {
        let mut next = Twins { stored: twins.stored, ..Twins::new() };
        next.happen(Happening::WatchBegan, 0.0);
        next
    };
    let mut twins = Twins::new();
    twins.hear(0..10, 0);
    twins = restart(twins);
    twins.hear(500..510, 500);
    twins.wait(10..60);
    twins = restart(twins);
    twins.wait(0..40);
    twins.hear(605..610, 565);
    let past = &twins.stored.past;
    assert_eq!(outages(past), ["2026-06-15 23:08:30 95 silence"]);
    assert_eq!(past.breaks, [Stretch { start: seconds(10.0), length: seconds(490.0) }]);
}

/// Twelve satellites that rise and sink in every direction, for two hours.
fn sky_night(cn0: impl Fn(u32, u32, u32) -> &'static str) -> Past {
    let epoch = |second: u32| {
        let place = |number: u32| {
            let (azimuth, elevation) = ((number * 30 + second / 240) % 360, 2 + (second / 10 + number * 7) % 70);
            format!("{number:02},{elevation},{azimuth},{}", cn0(number, azimuth, elevation))
        };
        let lists = (0..3).map(move |part| {
            format!("GPGSV,3,{},12,{}", part + 1, (1..=4).map(|at| place(part * 4 + at)).collect::<Vec<_>>().join(","))
        });
        fixes([second]).into_iter().take(2).chain(lists).collect::<Vec<_>>()
    };
    read(&[(0..7200).step_by(5).flat_map(epoch).collect()])
}

#[test]
fn a_wall_is_named_and_a_satellite_out_of_service_is_no_wall() {
    let behind = |walled: Range<u32>| {
        sky_night(move |number, azimuth, elevation| match () {
            _ if (walled.contains(&azimuth) || walled.contains(&(azimuth + 360))) && elevation < 35 => "",
            _ if number == 5 || elevation < 10 => "",
            _ => "42",
        })
    };
    let words =
        |past: Past| past.horizon.blocked().iter().map(|it| format!("{it} {}", it.from_azimuth)).collect::<Vec<_>>();
    assert_eq!(words(behind(290..340)), ["north-west, up to 35° 290"]);
    assert_eq!(words(behind(330..390)), ["north, up to 35° 330"]);
    assert_eq!(words(behind(0..0)), [""; 0]);
}

#[test]
fn sky_that_no_satellite_crossed_is_not_blocked() {
    assert_eq!(read(&[fixes(0..600)]).horizon.blocked(), []);
}

#[test]
fn the_spread_is_that_of_the_whole_span() {
    // A ten-thousandth of a minute of latitude is 0.185 m. The first half lies 10 of them to each side, the second 30.
    let at = |second: u32, steps: i32| {
        format!("GPGGA,{},4700.{:04},N,00800.0000,E,1,04,1.0,500.0,M,48.0,M,,", stamp(second).0, 5000 + steps)
    };
    let swing =
        |second: u32| at(second, if second < 4000 { 10 } else { 30 } * if second.is_multiple_of(2) { 1 } else { -1 });
    let Whereabouts::At(site) = read(&[(0..7800).map(swing).collect()]).survey.unwrap().whereabouts() else { panic!() };
    assert!((site.cep50 - 1.853).abs() < 0.01 && (site.r95 - 5.559).abs() < 0.01, "{site:?}");
    assert!((site.position.lat - (47.0 + 0.5 / 60.0)).abs() < 1e-9 && site.alt_msl == Some(500.0));

    let carried_off = (0..7800).map(|second| at(second, if second < 7600 { 0 } else { 900 })).collect();
    assert!(matches!(read(&[carried_off]).survey.unwrap().whereabouts(), Whereabouts::Moved));
    let one_outlier = (0..600).map(|second| at(second, if second == 300 { 900 } else { 0 })).collect();
    assert!(matches!(read(&[one_outlier]).survey.unwrap().whereabouts(), Whereabouts::At(_)));
}

#[test]
fn a_restart_explains_nothing_after_its_first_fix() {
    let past =
        read(&[fixes(0..10), banner(), without_fix(10..15, ""), fixes(15..40), without_fix(40..45, ""), fixes(45..50)]);
    assert_eq!(outages(&past), ["2026-06-15 23:00:10 5 restart", "2026-06-15 23:00:40 5 nothing-heard"]);
}
