//! Every view and overlay at the sizes that users have.

use super::*;
use crate::ui::state::Settings;
use crate::ui::state::screen::Choice;

const SIZES: [(u16, u16); 5] = [(50, 30), (100, 15), (80, 24), (120, 40), (200, 55)];

/// Spread over the sky by the golden angle, on two bands. Three in four are used, and the last tenth are unheard.
fn sky_of(count: u32) -> State {
    let systems = [("GP", 1, 1, [1, 6]), ("GL", 2, 65, [1, 3]), ("GA", 3, 1, [7, 2]), ("GB", 4, 1, [1, 11])];
    let (mut state, each) = (State::default(), count / 4);
    for second in 0..12 {
        let time = format!("1000{second:02}.00");
        let mut lines = vec![
            format!("GNRMC,{time},A,4717.11{second:02},S,17833.9162,W,123.4,234.5,150626,,,D"),
            format!("GNGGA,{time},4717.11{second:02},S,17833.9162,W,6,12,0.6,3499.5,M,48.0,M,12.0,0001"),
            format!("GNGST,{time},1.9,,,,10.6,10.5,21.3"),
        ];
        for ((talker, system, first, signals), place) in systems.into_iter().zip(0..) {
            let used: Vec<_> = (0..12).map(|at| (at < each * 3 / 4).then(|| (first + at).to_string())).collect();
            let used: Vec<_> = used.into_iter().map(Option::unwrap_or_default).collect();
            lines.push(format!("GNGSA,A,3,{},1.1,0.6,0.9,{system}", used.join(",")));
            for (signal, at) in signals.into_iter().flat_map(|signal| (0..each).map(move |at| (signal, at))) {
                let index = at * 4 + place;
                let elevation = 88.0 - 84.0 * (f64::from(index) / f64::from(count)).sqrt();
                let cn0 = if index < count - count / 10 { (50 - at - signal).to_string() } else { String::new() };
                let (number, azimuth) = (first + at, index * 1375 / 10 % 360);
                lines.push(format!(
                    "{talker}GSV,{each},{},{each},{number},{elevation:.0},{azimuth},{cn0},{signal:X}",
                    at + 1
                ));
            }
        }
        feed(&mut state.model, &sentences(lines), seconds(second.into()));
    }
    assert_eq!(state.model.sky().satellites().len(), count as usize);
    state
}

fn overlays(state: &State) -> Vec<Overlay> {
    let order = || Order { lines: vec!["update-rate 5".into()], approved: false };
    let why = "needs 212% of the line at 9600 baud, so that messages would be lost".to_string();
    let way_in_words = "raise the speed to 57600, then 5 Hz".into();
    let choice = Choice { command: "update-rate 5".into(), why: why.clone(), way_in_words, way: order(), alone: None };
    let messages = vec!["B5 62 06 08 06 00 C8 00 01 00 01 00 DE 6A".into()];
    let mut overlays = vec![Overlay::Help, Overlay::StartAnew, Overlay::Family { selected: 1 }, Overlay::Filter];
    overlays.extend([Overlay::Satellite, Overlay::Choice(Box::new(choice))]);
    overlays.push(Overlay::Question { order: order(), why, messages });
    overlays
        .extend(["", "re", "cold start", "update-rate 5", "rate GSV "].map(Palette::with_line).map(Overlay::Palette));
    overlays.extend(state.model.log.entries.iter().rev().take(70).step_by(3).cloned().map(Overlay::Inspector));
    overlays
}

fn screens(state: &State) -> Vec<Screen> {
    let longest = Settings { units: Units::Imperial, coordinates: Coordinates::Dms, ..Settings::default() };
    let selected = state.model.sky().satellites().last().map(|satellite| satellite.id);
    let mut screens = Vec::new();
    for (tab, focus) in Tab::ALL.into_iter().flat_map(|tab| tab.panes().iter().map(move |pane| (tab, *pane))) {
        screens.push(Screen { tab, focus, ..Screen::default() });
        screens.push(Screen { tab, focus, is_enlarged: true, ..Screen::default() });
        screens.push(Screen {
            tab,
            focus,
            selected,
            only: selected.map(|id| id.system),
            ..Screen::new(longest.clone())
        });
    }
    screens.extend(overlays(state).into_iter().map(|overlay| Screen { overlay, selected, ..Screen::default() }));
    screens
}

/// Ten days, with one lost second.
fn in_the_past(indexed: Option<f64>) -> State {
    let (mut state, length) = (sky_of(60), seconds(864_000.0));
    let lost = ["GNRMC,100012.00,V,,,,,,,150626,,,N", "GNRMC,100013.00,V,,,,,,,150626,,,N"];
    let mut earlier = Box::new(state.model.clone());
    feed(&mut state.model, &sentences(lost), seconds(12.0));
    earlier.link.replay = Some(crate::model::Replay { speed: 1.0, paused: true, done: 0.5, gap: None });
    let (past, at) = (&state.model.past, length / 2);
    let [start, present, end] = [Duration::ZERO, at, length].map(|time| past.when(time));
    let incidents = Vec::from(past.incidents.all().clone()).into();
    state.timeline.bar = Some(crate::session::timeline::Bar { start, present, end, at, length, incidents, indexed });
    state.timeline.earlier = Some(earlier);
    state
}

#[test]
fn the_position_bar_has_all_its_parts_at_every_size() {
    for (size, ascii) in SIZES.into_iter().flat_map(|size| [(size, false), (size, true)]) {
        for (indexed, end) in [(None, "06-25"), (Some(0.37), "37%")] {
            let screen = Screen::new(Settings { ascii, ..Settings::default() });
            let shown = text(&drawn(&in_the_past(indexed), &screen, Duration::ZERO, size));
            let bar = shown.lines().nth(1).unwrap();
            assert!(["10:00:00", "06-15", "×─", "●", end, "b N"].iter().all(|part| bar.contains(part)), "{bar}");
            assert!(shown.contains("THE PAST") && CUTS.take().is_empty(), "{shown}");
        }
    }
}

#[test]
fn no_value_is_cut() {
    let check = |state: &State, now: Duration| {
        for (mut screen, size) in
            SIZES.into_iter().flat_map(|size| screens(state).into_iter().map(move |it| (it, size)))
        {
            screen.refresh(state, now);
            let shown = text(&drawn(state, &screen, now, size));
            assert_eq!(CUTS.take(), [""; 0], "at {size:?}:\n{shown}");
        }
    };
    // Also when all is old, and bears its age.
    for (count, now) in [(8, 11.0), (60, 11.0), (60, 110.0)] {
        check(&sky_of(count), seconds(now));
    }
    check(&State::default(), Duration::ZERO);
    check(&in_the_past(None), Duration::ZERO);
    for rig in ["ublox9", "sirf-binary"].map(watched) {
        check(&rig.0.state(), rig.0.now());
    }
    for rig in [demo("base", 15.0), demo("rover", 40.0), demo("rover", 75.0), jammed()] {
        check(&rig.0.state(), rig.0.now());
    }
}

#[test]
fn a_cut_value_is_noticed() {
    drawn(&sky_of(8), &Screen::default(), Duration::ZERO, (30, 24));
    assert!(CUTS.take().iter().any(|cut| cut.contains("47.285")));
}

/// What is inside the pane's box.
fn inside(pane: Pane, state: &State, screen: &Screen, size: (u16, u16)) -> String {
    let canvas = drawn(state, screen, seconds(11.0), size);
    let body = Rect::new(
        0,
        1,
        size.0,
        size.1 - 1 - footer::render(&mut canvas.clone(), canvas.area(), &View::new(state, screen, seconds(11.0))),
    );
    let placed = layout::arrange(screen, size.into(), body).into_iter().find(|placed| placed.pane == pane).unwrap();
    let edge = u16::from(pane == Pane::Signals);
    let inner = placed.area.inner(ratatui::layout::Margin::new(1, 1));
    canvas.lines(Rect { height: inner.height + edge, ..inner }).join("\n") + "\n"
}

#[test]
fn the_sky_is_always_there_and_no_label_touches_another() {
    for (count, size) in [8, 60].into_iter().flat_map(|count| SIZES.map(|size| (count, size))) {
        let state = sky_of(count);
        let plot = inside(Pane::Sky, &state, &Screen::default(), size);
        let is_blank =
            |symbol: char| symbol.is_whitespace() || ('\u{2800}'..='\u{28FF}').contains(&symbol) || symbol == '+';
        let names: Vec<_> = state.model.sky().satellites().iter().map(|satellite| satellite.id.to_string()).collect();
        let mut labels = 0;
        for word in plot.split(is_blank).filter(|word| word.contains(char::is_numeric) && !word.ends_with('°')) {
            let name = word.trim_matches(['●', '○', '×']);
            assert!(names.iter().any(|it| it == name) && word.chars().count() <= 4, "{word} at {size:?}:\n{plot}");
            labels += 1;
        }
        assert_eq!(plot.matches(['●', '○']).count() as u32, count - count / 10, "at {size:?}:\n{plot}");
        assert!(labels >= if count == 8 || size.1 >= 40 { count - count / 10 } else { 5 }, "at {size:?}:\n{plot}");
    }
}

#[test]
fn every_tracked_satellite_has_its_bar() {
    let state = sky_of(60);
    for size in SIZES {
        let chart = inside(Pane::Signals, &state, &Screen::default(), size);
        // The lowest row of each strip lies above the numbers or the counts.
        let rows: Vec<_> = chart.lines().collect();
        let feet = rows.windows(2).filter(|pair| pair[0].contains('_') && !pair[1].contains('_')).map(|pair| pair[0]);
        let bars = feet.flat_map(|row| row[3..].split(' ')).map(|bar| bar.chars().count()).filter(|it| *it > 0);
        let bars: Vec<_> = bars.collect();
        assert_eq!(if bars.len() == 4 { bars.iter().sum() } else { bars.len() }, 54, "at {size:?}:\n{chart}");
        assert!(chart.contains("GPS 11/14") && chart.contains("BeiDou 11/13") && chart.contains("40_"), "{chart}");
    }
}

#[test]
fn the_table_holds_sixty_satellites_on_two_bands_at_the_usual_size() {
    let (state, mut screen) = (sky_of(60), Screen { focus: Pane::Satellites, ..Screen::default() });
    let table = inside(Pane::Satellites, &state, &screen, (80, 24));
    assert!(state.model.sky().satellites().iter().all(|satellite| table.contains(&satellite.id.to_string())));
    assert!(table.contains("Sat  El  Az L1 L2") && table.contains("●E01  73 275 43 48"), "{table}");

    (screen.only, screen.sort) = (Some(System::Glonass), state::screen::Sort::Azimuth);
    let table = inside(Pane::Satellites, &state, &screen, (80, 24));
    let azimuths: Vec<u16> = table.lines().filter_map(|row| row.split_whitespace().nth(2)?.parse().ok()).collect();
    assert!(azimuths.len() == 15 && azimuths.is_sorted() && !table.contains("G0"), "{table}");
}
