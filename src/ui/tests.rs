mod sizes;

use super::*;
use crate::control::{Order, serve};
use crate::gnss::{SatId, System};
use crate::testing::{Rig, feed, seconds, sentences};
use crate::ui::state::palette::Palette;
use crate::ui::state::pane::Tab;

thread_local! {
    /// What the layout had no room for.
    static CUTS: std::cell::RefCell<Vec<String>> = const { std::cell::RefCell::new(Vec::new()) };
}

pub(super) fn note_cut(text: &str) {
    CUTS.with_borrow_mut(|cuts| cuts.push(text.into()));
}

fn text(canvas: &Canvas) -> String {
    canvas.lines(canvas.area()).iter().map(|line| line.trim_end().to_string() + "\n").collect()
}

fn drawn(state: &State, screen: &Screen, now: Duration, (columns, rows): (u16, u16)) -> Canvas {
    let mut canvas = Canvas::blank((columns, rows).into());
    render(&mut canvas, state, screen, now);
    canvas
}

fn shown(rig: &Rig, screen: &Screen, size: (u16, u16)) -> String {
    text(&drawn(&rig.0.state(), screen, rig.0.now(), size))
}

/// A receiver that has been watched for a while, and reset in the middle of it.
fn watched(family: &str) -> Rig {
    let mut rig = Rig::new(family, &[]);
    for (earlier, line) in ["status", "reset warm"].into_iter().enumerate() {
        rig.listen(100.0);
        rig.0.on_change = Box::new(move |state| state.quitting = state.desk.history.len() > earlier);
        rig.0.update(|state| assert!(state.desk.submit(Order { lines: vec![line.into()], approved: true })));
        serve(&mut rig.0);
    }
    rig.listen(100.6);
    rig
}

#[test]
fn every_view() {
    let rig = watched("ublox9");
    insta::assert_snapshot!("sky-large", shown(&rig, &Screen::default(), (120, 40)));
    insta::assert_snapshot!("sky-phone", shown(&rig, &Screen::default(), (50, 30)));
    insta::assert_snapshot!("sky-low", shown(&rig, &Screen::default(), (100, 15)));
    for tab in Tab::ALL {
        let screen = Screen { tab, ..Screen::default() };
        insta::assert_snapshot!(format!("{tab:?}").to_lowercase(), shown(&rig, &screen, (80, 24)));
    }
}

#[test]
fn every_overlay() {
    let rig = watched("nvs");
    let is_gga = |entry: &&crate::model::log::Entry| entry.frame().text().contains("GGA");
    let gga = rig.look(|model| model.log.entries.iter().rfind(is_gga).cloned()).unwrap();
    let order = Order { lines: vec!["reset warm".into()], approved: false };
    for (name, overlay) in [
        ("palette-search", Overlay::Palette(Palette::with_line("rt"))),
        ("palette-ready", Overlay::Palette(Palette::with_line("update-rate 5"))),
        ("palette-wrong", Overlay::Palette(Palette::with_line("elevation-mask 95"))),
        ("question", Overlay::Question { order, why: "restarts it".into(), messages: vec!["$PORST,W*31".into()] }),
        ("family", Overlay::Family { selected: 2 }),
        ("inspector", Overlay::Inspector(gga)),
    ] {
        let mut screen = Screen { overlay, ..Screen::default() };
        screen.refresh(&rig.0.state(), rig.0.now());
        insta::assert_snapshot!(name, shown(&rig, &screen, (80, 24)));
    }
}

/// Spread over the sky by the golden angle.
fn sixty_satellites() -> State {
    let satellite = |index: u32| {
        let (talker, first) = [("GP", 1), ("GL", 65), ("GA", 1), ("GB", 1)][index as usize / 15];
        let elevation = 88.0 - 84.0 * (f64::from(index) / 60.0).sqrt();
        format!(
            "{talker}GSV,15,{},15,{},{elevation:.0},{},40",
            index % 15 + 1,
            first + index % 15,
            index * 1375 / 10 % 360
        )
    };
    let gga = "GNGGA,100000.00,4717.1140,N,00833.9162,E,1,12,0.6,499.5,M,48.0,M,,".to_string();
    let mut state = State::default();
    feed(&mut state.model, &sentences([gga].into_iter().chain((0..60).map(satellite))), Duration::ZERO);
    state
}

fn in_sky_pane(canvas: &Canvas) -> String {
    let body = Rect { y: 1, height: canvas.area().height - 3, ..canvas.area() };
    let pane = layout::arrange(&Screen::default(), canvas.area().as_size(), body)[0].area;
    canvas.lines(pane).join("\n") + "\n"
}

#[test]
fn sixty_satellites_are_all_marked_and_labelled() {
    let state = sixty_satellites();
    let plot = in_sky_pane(&drawn(&state, &Screen::default(), Duration::ZERO, (120, 40)));
    assert!(state.model.sky().satellites().iter().all(|satellite| plot.contains(&satellite.id.to_string())), "{plot}");
    // One more of the mark is in the legend.
    let small = in_sky_pane(&drawn(&state, &Screen::default(), Duration::ZERO, (80, 24)));
    assert_eq!([plot.matches('○').count(), small.matches('○').count()], [61, 61]);
}

#[test]
fn north_is_up_and_east_is_right() {
    let mut state = State::default();
    feed(
        &mut state.model,
        &sentences(["GPGGA,100000,,,,,0", "GPGSV,1,1,02,01,20,010,40,02,20,100,40"]),
        Duration::ZERO,
    );
    let plot = in_sky_pane(&drawn(&state, &Screen::default(), Duration::ZERO, (120, 40)));
    let place = |label: &str| {
        let found =
            plot.lines().enumerate().find_map(|(row, line)| Some((line.split_once(label)?.0.chars().count(), row)));
        found.unwrap()
    };
    let (centre, north, east) = (place("+"), place("G01"), place("G02"));
    assert!(north.1 + 8 < centre.1 && east.0 > centre.0 + 16 && east.1 > centre.1, "{plot}");
}

#[test]
fn the_selected_satellite_is_marked_in_the_plot_and_in_the_chart() {
    let screen = Screen { selected: Some(SatId::new(System::BeiDou, 15)), ..Screen::default() };
    let canvas = drawn(&sixty_satellites(), &screen, Duration::ZERO, (80, 24));
    let marked = canvas.area().positions().map(|at| canvas.get(at.x, at.y)).filter(|cell| cell.pen().fills());
    let marked: String = marked.map(|cell| cell.symbol()).collect();
    assert!(marked.contains("C15") && marked.ends_with('↓'), "{marked}");
    assert!(text(&canvas).contains("C15 BeiDou"));
}

#[test]
fn old_values_look_old() {
    let mut state = sixty_satellites();
    let at = |state: &State, time| text(&drawn(state, &Screen::default(), seconds(time), (120, 40)));
    let (fresh, stalled) = (at(&state, 1.0), at(&state, 20.0));
    assert!(fresh.contains("0.60 ideal") && !fresh.contains("last known"));
    assert!(stalled.contains("last known, 20 s") && stalled.contains("NO DATA") && !stalled.contains("ideal"));

    feed(&mut state.model, &sentences(["GNGGA,100001.00,4717.1140,N,00833.9162,E,0,00,99.99,,,,,,"]), seconds(1.0));
    let lost = at(&state, 1.0);
    assert!(lost.contains("NO FIX") && lost.contains("last known") && !lost.contains("99.99 "), "{lost}");
}

#[test]
fn the_header_tells_each_kind_of_fix_without_colour() {
    for (quality, badge) in [
        (1, "3D FIX  "),
        (2, "3D FIX DGNSS"),
        (4, "RTK FIXED"),
        (5, "RTK FLOAT"),
        (6, "DEAD RECKONING"),
        (7, "FIXED POSITION"),
    ] {
        let mut state = State::default();
        let gga = format!("GNGGA,100000.00,4717.1140,N,00833.9162,E,{quality},12,0.6,499.5,M,48.0,M,,");
        feed(&mut state.model, &sentences([gga]), Duration::ZERO);
        let screen = text(&drawn(&state, &Screen::default(), Duration::ZERO, (80, 24)));
        assert!(screen.lines().next().unwrap().contains(badge), "{screen}");
    }
}

#[test]
fn the_footer_tells_of_incidents_that_are_over_and_view_5_lists_them() {
    let mut state = State::default();
    for second in (0..5).chain(65..70) {
        let rmc = format!("GPRMC,10{:02}{:02},A,4700.0,N,00800.0,E,0.0,,150626,,", second / 60, second % 60);
        feed(&mut state.model, &sentences([&rmc, "GPGSV,1,1,01,01,20,010,40"]), seconds(second.into()));
    }
    let shown = text(&drawn(&state, &Screen { tab: Tab::History, ..Screen::default() }, seconds(69.0), (120, 40)));
    assert!(shown.contains("1 incident since the start, the last at 10:00:05"), "{shown}");
    assert!(
        shown.contains("2026-06-15 10:00:05 × no output for 1 min: silence") && shown.contains("│10:00:30"),
        "{shown}"
    );
}

fn demo(name: &str, time: f64) -> Rig {
    use crate::link::{Clock, Options, Show};
    let show = Show::named(name).unwrap();
    let opener = show.opener(crate::testing::setup(&[]));
    let mut rig =
        Rig(crate::session::Session::open(opener, Options::default(), Clock::Virtual(Duration::ZERO)).unwrap());
    rig.0.state().model.rtk.goal = show.goal();
    rig.listen(time);
    rig
}

fn jammed() -> Rig {
    let setup = crate::sim::Setup { baud: Some(115_200), ..crate::testing::setup(&[crate::sim::Fault::Jammed]) };
    let mut rig = Rig::declared("f9p", setup);
    ["rate MON-SPAN 1", "rate MON-RF 1"].into_iter().for_each(|line| _ = rig.run(line, true));
    rig.listen(60.0);
    rig
}

#[test]
fn view_8_follows_a_survey_and_a_rover() {
    let view = |rig: Rig| shown(&rig, &Screen { tab: Tab::Rtk, ..Screen::default() }, (120, 40));
    for (name, time, texts) in [
        ("base", 15.0, &["Survey      █", "Accuracy    ±"][..]),
        ("base", 60.0, &["done, after", "fixed position", "RTCM3 out", "Base position"]),
        ("rover", 40.0, &["RTK fixed", "Time to fix", "Distance    1.2 km", "In common", "Baseline", "used"]),
        ("rover", 75.0, &["Not fixed", "orrections"]),
    ] {
        let shown = view(demo(name, time));
        texts.iter().for_each(|text| assert!(shown.contains(text), "{text}:\n{shown}"));
    }
}

#[test]
fn view_9_draws_the_spectrum_or_offers_it() {
    let view = |rig: Rig| shown(&rig, &Screen { tab: Tab::Radio, ..Screen::default() }, (120, 40));
    assert!(view(watched("ublox9")).contains("rate MON-SPAN 1"));
    let shown = view(jammed());
    assert!(shown.contains("1583.46 MHz") && shown.contains("Jamming level"), "{shown}");
}
