use std::time::Duration;

use crossterm::event::{Event as Input, KeyCode, KeyEvent, KeyModifiers};
use proptest::prelude::*;
use ratatui::layout::Size;

use super::display::Display;
use super::keys::Flow;
use super::pacer::{Extent, Pacer};
use super::*;
use crate::session::State;
use crate::sim::Receiver as Simulator;
use crate::testing::{Rig, feed, seconds, seeded, setup};
use crate::ui;
use crate::ui::canvas::{Canvas, Colour, Pen};
use crate::ui::state::screen::{Overlay, Screen};

mod palette;

fn key(symbol: char) -> Input {
    Input::Key(match symbol {
        '\r' => KeyCode::Enter.into(),
        '\t' => KeyCode::Tab.into(),
        '\x1b' => KeyCode::Esc.into(),
        '↑' => KeyCode::Up.into(),
        '↓' => KeyCode::Down.into(),
        '⇞' => KeyCode::PageUp.into(),
        '⇲' => KeyCode::End.into(),
        '\x01'..='\x1a' => KeyEvent::new(KeyCode::Char((symbol as u8 + 96).into()), KeyModifiers::CONTROL),
        _ => KeyCode::Char(symbol).into(),
    })
}

struct User {
    rig: Rig,
    screen: Screen,
}

impl User {
    fn of(name: &str) -> Self {
        let mut rig = Rig::new(name, &[]);
        rig.listen(2.5);
        Self { rig, screen: Screen::default() }
    }

    fn input(&mut self, input: &Input) -> &mut Self {
        assert_eq!(keys::handle(input, &mut self.screen, &mut self.rig.0.state(), self.rig.0.now()), Flow::Stay);
        self
    }

    fn types(&mut self, keys: &str) -> &mut Self {
        keys.chars().fold(self, |user, symbol| user.input(&key(symbol)))
    }

    fn queued(&self) -> Vec<String> {
        self.rig.0.state().desk.queue.iter().flat_map(|order| order.lines.clone()).collect()
    }

    fn line(&self) -> &str {
        let Overlay::Palette(palette) = &self.screen.overlay else { panic!("the palette is closed") };
        palette.input.value()
    }
}

#[test]
fn the_palette_searches_completes_and_recalls() {
    let mut user = User::of("nvs");
    assert_eq!(user.types(":updr\t1\t").line().trim(), "update-rate 1");
    assert_eq!(user.types("\r:rate GSV 55\x08\r").queued(), ["update-rate 1", "rate GSV 5"]);
    assert_eq!(user.types(":↑↑").line(), "update-rate 1");
    assert!(user.types("\x18").queued().is_empty());
}

#[test]
fn a_reset_waits_for_a_yes_and_wrong_words_do_not_go() {
    let mut user = User::of("sirf");
    assert!(user.types(":reset cold\r\r\x1b:reset cold\rn:rate GSV 999\r\x1b").queued().is_empty());
    assert_eq!(user.types(":reset cold\ry").queued(), ["reset cold"]);
}

#[test]
fn a_reset_of_an_unknown_receiver_takes_one_answer() {
    let mut user = User { rig: crate::testing::Bed::new("sirf").rig, screen: Screen::default() };
    assert!(user.types(":reset clod\r\x1b:reset cold\rn").queued().is_empty());
    assert_eq!(user.types(":reset cold\ry").queued(), ["reset cold"]);
}

#[test]
fn everyday_words_are_ready_for_enter() {
    for (typed, meant) in [
        ("cold start\ry", "reset cold"),
        ("Coldstart\ry", "reset cold"),
        ("reboot\ry", "reset hot"),
        ("factory\ry", "reset factory"),
        ("fact\r\ry", "reset factory"),
        ("2hz\ry", "update-rate 2"),
        ("rate 2\ry", "update-rate 2"),
        ("speed 115200\ry", "baud 115200"),
        ("baudrate\r38400\ry", "baud 38400"),
        ("gsv off\r", "rate GSV off"),
    ] {
        assert_eq!(User::of("mtk").types(":").types(typed).queued(), [meant], "{typed}");
    }
    let mut unknown = User { rig: crate::testing::Bed::new("sirf").rig, screen: Screen::default() };
    assert_eq!(unknown.types(":cold start\ry").queued(), ["reset cold"]);
    assert!(matches!(unknown.types(":help\r").screen.overlay, Overlay::Help));
    let User { rig, screen } = unknown.types(":q");
    assert_eq!(keys::handle(&key('\r'), screen, &mut rig.0.state(), rig.0.now()), Flow::Quit);
}

#[test]
fn only_what_this_receiver_has_is_listed() {
    let listed = |name, typed: &str| {
        let mut user = User::of(name);
        user.types(typed);
        user.screen.refresh(&user.rig.0.state(), user.rig.0.now());
        let Overlay::Palette(palette) = &user.screen.overlay else { panic!("the palette is closed") };
        palette.suggestions.iter().map(|suggestion| suggestion.label.clone()).collect::<Vec<_>>()
    };
    assert_eq!(listed("mtk", ":")[..5], ["reset cold", "reset warm", "reset hot", "update-rate", "baud"]);
    assert!(listed("nvs", ":reset ").contains(&"warm".into()) && !listed("nvs", ":reset ").contains(&"cold".into()));
    assert!(!listed("nvs", ":").contains(&"reset cold".into()));
}

#[test]
fn enter_takes_the_whole_way_and_both_steps_are_proved() {
    let mut user = User::of("mtk");
    user.rig.listen(10.0);
    assert_eq!(user.types(":5hz\ry").queued(), ["update-rate 5"]);
    let lines = user.types("\x18:5hz\r\r").queued();
    assert!(lines[0].starts_with("baud ") && lines[1..] == ["update-rate 5"], "{lines:?}");
    for line in lines {
        assert_eq!(user.rig.run(&line, false).outcome, crate::control::Outcome::Confirmed);
    }
    let other_protocol = User::of("sirf").types(":elevation-mask 10\r\r").queued();
    assert_eq!(other_protocol, ["baud 9600", "protocol binary", "elevation-mask 10"]);
}

#[test]
fn positions_are_not_erased_without_a_yes() {
    let mut user = User::of("mtk");
    user.rig.listen(5.0);
    let kept = |user: &User| user.rig.look(|model| format!("{:?}", model.past.scatter));
    let before = kept(&user);
    assert_eq!(kept(user.types("6zn")), before);
    assert_ne!(kept(user.types("zy")), before);
}

#[test]
fn split_arrows_and_pastes_send_nothing() {
    let mut user = User::of("sirf");
    user.types("\x1b[A\x1b[B\x1b[5~").input(&Input::Paste(":reset cold\ry".into()));
    assert!(user.screen.tab == crate::ui::state::pane::Tab::Sky && matches!(user.screen.overlay, Overlay::None));
    assert_eq!(user.types(":").input(&Input::Paste("rate GSV 5\r".into())).line(), "rate GSV 5");
    assert!(user.queued().is_empty());
}

#[test]
fn a_paused_log_keeps_its_place_and_a_filter_picks_from_it() {
    let mut user = User::of("sirf");
    user.types("2/rmc\r↑").rig.listen(600.0);
    let Overlay::Inspector(entry) = &user.types("\r").screen.overlay else { panic!("nothing is inspected") };
    assert!(entry.frame().text().starts_with("$GPRMC,10000"));
}

#[test]
fn at_ten_hertz_every_fix_is_drawn_and_the_rest_twice_a_second() {
    let mut pacer = Pacer::new(false);
    let frames: Vec<_> = (0..100)
        .map(|tenth| {
            pacer.changed();
            pacer.frame(Duration::from_millis(tenth * 100), false).unwrap()
        })
        .collect();
    assert_eq!(frames[10..].iter().filter(|extent| **extent == Extent::Whole).count(), 18);
    assert_eq!(pacer.frame(seconds(9.901), true), Some(Extent::Whole));
}

fn emulator(size: Size) -> vt100::Parser {
    vt100::Parser::new(size.height.try_into().unwrap(), size.width.try_into().unwrap(), 0)
}

/// Whether an independent terminal emulator shows just what was drawn.
fn shows(terminal: &vt100::Parser, drawn: &Canvas) -> bool {
    use ratatui::style::Modifier;
    drawn.area().positions().all(|at| {
        let (cell, seen) = (drawn.get(at.x, at.y), terminal.screen().cell(at.y, at.x).unwrap());
        let Pen { colour, modifier } = cell.pen();
        let colour = if colour == Colour::PLAIN { vt100::Color::Default } else { vt100::Color::Idx(colour.number) };
        let has_pen = seen.fgcolor() == colour && seen.bold() == modifier.contains(Modifier::BOLD);
        seen.contents().trim() == cell.symbol().to_string().trim()
            && seen.inverse() == modifier.contains(Modifier::REVERSED)
            && (has_pen || cell.symbol() == ' ')
    })
}

#[test]
fn a_capped_link_gets_no_more_than_its_bytes_and_catches_up() {
    let (size, mut rig) = (Size::new(120, 40), Rig::new("ublox9", &[]));
    let screen = Screen::new(Settings { bandwidth: Some(300), theme: Theme::Dark, ..Settings::default() });
    let (mut display, mut terminal, mut sent) = (Display::sized(&screen.settings, size), emulator(size), Vec::new());
    let mut drawn = Canvas::default();
    // The receiver's last state stays up for the second half.
    for quarter in 0..480 {
        if quarter < 240 {
            rig.listen(0.25);
        }
        display.render(|canvas| {
            ui::render(canvas, &rig.0.state(), &screen, rig.0.now());
            drawn = canvas.clone();
        });
        let mut bytes = Vec::new();
        display.flush(&ui::urgent_areas(display.area(), &screen), seconds(0.25) * quarter, &mut bytes).unwrap();
        terminal.process(&bytes);
        sent.push(bytes.len());
        if let 239 | 479 = quarter {
            assert_eq!(display.lag(seconds(0.25) * quarter) > seconds(1.5), quarter == 239);
        }
    }
    let worst = sent[1..].windows(40).map(|ten_seconds| ten_seconds.iter().sum::<usize>()).max().unwrap();
    assert!((2000..=3150).contains(&worst) && sent[1..].iter().sum::<usize>() <= 300 * 120, "{worst}");
    assert!(shows(&terminal, &drawn));
}

fn stream() -> impl Strategy<Value = Vec<u8>> {
    let names = &["sirf4", "sirf-binary", "nvs", "nemerix", "ublox", "ublox9", "airoha", "casic"][..];
    (prop::sample::select(names), prop::collection::vec(any::<(prop::sample::Index, u8)>(), 0..60)).prop_map(
        |(name, damage)| {
            let (mut receiver, mut bytes) = (Simulator::new(crate::testing::model(name), setup(&[])), Vec::new());
            receiver.transmit(seconds(4.0), receiver.line(), &mut bytes);
            // Without their checksums, damaged sentences reach the model.
            while let Some(star) = bytes.windows(5).position(|end| end[0] == b'*' && end.ends_with(b"\r\n")) {
                bytes.drain(star..star + 3);
            }
            for (place, byte) in damage {
                *place.get_mut(&mut bytes) = if byte < 200 { b"0123456789,.-"[usize::from(byte) % 13] } else { byte };
            }
            bytes
        },
    )
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn any_stream_keys_and_size_are_painted_as_drawn(
        stream in stream(),
        keys in "([1-9sucpzxfewto/?y\t\r\x1b↑↓⇞⇲é界]|:(rate |reset |pps w|raw |ba)?){1,25}",
        size in prop_oneof![(0..30u16, 0..12u16), (0..210u16, 0..60u16)],
    ) {
        let (size, mut state) = (Size::new(size.0, size.1), State::default());
        let mut screen = Screen::new(Settings { theme: Theme::Dark, ..Settings::default() });
        let (mut display, mut bytes, mut drawn) = (Display::sized(&screen.settings, size), Vec::new(), Canvas::default());
        let pieces = stream.chunks(stream.len().div_ceil(keys.chars().count()));
        for ((symbol, piece), step) in keys.chars().zip(pieces).zip(0..) {
            let now = seconds(0.4) * step;
            feed(&mut state.model, piece, now);
            keys::handle(&key(symbol), &mut screen, &mut state, now);
            screen.refresh(&state, now);
            display.render(|canvas| ui::render(canvas, &state, &screen, now));
            display.flush(&[], now, &mut bytes).unwrap();
            display.touch_up(|canvas| {
                ui::render_urgent(canvas, &state, &screen, now + seconds(1.0));
                drawn = canvas.clone();
            });
            display.flush(&ui::urgent_areas(display.area(), &screen), now, &mut bytes).unwrap();
        }
        if size.width > 1 && size.height > 1 {
            let mut terminal = emulator(size);
            terminal.process(&bytes);
            prop_assert!(shows(&terminal, &drawn), "{}", terminal.screen().contents());
        }
    }
}
