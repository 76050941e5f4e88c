//! The key map. Over a poor link an arrow key can arrive as Esc and letters, so Esc never quits and no single letter
//! sends anything.

use std::time::Duration;

use crossterm::event::{Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};
use tui_input::backend::crossterm::to_input_request;
use tui_input::{Input, InputRequest};

use super::ordering::{on_choice, on_family, on_palette, submit};
use super::seeking;
use crate::model::past::history::STEPS;
use crate::session::timeline::Control;
use crate::session::{Request, State};
use crate::ui::state::palette::Palette;
use crate::ui::state::pane::{Pane, Tab};
use crate::ui::state::screen::{Overlay, SPECTRUM_ON, Screen, Sort};

const MAX_LINE: usize = 9000;
const PAGE: isize = 10;

#[derive(Debug, PartialEq, Eq)]
pub enum Flow {
    Stay,
    /// The terminal's content can no longer be trusted.
    Redraw,
    Quit,
}

pub fn handle(event: &Event, screen: &mut Screen, state: &mut State, now: Duration) -> Flow {
    let key = match event {
        Event::Resize(..) => return Flow::Redraw,
        Event::Paste(text) => {
            paste(text, screen);
            return Flow::Stay;
        }
        Event::Key(key) if key.kind != KeyEventKind::Release => *key,
        _ => return Flow::Stay,
    };
    let key = match (key.code, key.modifiers.contains(KeyModifiers::CONTROL)) {
        (KeyCode::Char('c'), true) => return interrupt(screen),
        (KeyCode::Char('l'), true) => return Flow::Redraw,
        (KeyCode::Char('x'), true) => {
            state.desk.cancel_all();
            return Flow::Stay;
        }
        // Some terminals send 0x08 for Backspace, and LF for Enter.
        (KeyCode::Char('h'), true) => KeyCode::Backspace.into(),
        (KeyCode::Char('j'), true) => KeyCode::Enter.into(),
        // Esc and a key in one read arrive as Alt and that key.
        (KeyCode::Char(':' | '?' | 'q'), false) if key.modifiers.contains(KeyModifiers::ALT) => {
            screen.overlay = Overlay::None;
            key.code.into()
        }
        _ => key,
    };
    match std::mem::take(&mut screen.overlay) {
        Overlay::None => return on_view(key, screen, state),
        Overlay::Palette(palette) => return on_palette(key, palette, screen, state, now),
        Overlay::Question { order, .. } if matches!(key.code, KeyCode::Char('y' | 'Y')) => submit(order, state, now),
        Overlay::Question { .. } if matches!(key.code, KeyCode::Esc | KeyCode::Char('n' | 'N' | 'q')) => {}
        question @ Overlay::Question { .. } => screen.overlay = question,
        Overlay::Choice(choice) => on_choice(key, choice, screen, state, now),
        Overlay::StartAnew if matches!(key.code, KeyCode::Char('y' | 'Y')) => start_anew(screen.tab, state),
        Overlay::StartAnew => {}
        Overlay::Family { selected } => on_family(key, selected, screen, state, now),
        Overlay::Filter => on_filter(key, screen),
        Overlay::Satellite if motion(key.code).is_some() => {
            select(key.code, screen, state);
            screen.overlay = Overlay::Satellite;
        }
        reading @ (Overlay::Help | Overlay::Inspector(_) | Overlay::Satellite) => match (key.code, motion(key.code)) {
            (_, Some(lines)) => {
                screen.scroll.set(screen.scroll.get().saturating_add_signed(lines));
                screen.overlay = reading;
            }
            (KeyCode::Char(':'), _) => return on_view(key, screen, state),
            _ => screen.scroll.set(0),
        },
    }
    Flow::Stay
}

fn start_anew(tab: Tab, state: &mut State) {
    if tab == Tab::Radio {
        return state.model.spectra.forget_peaks();
    }
    if state.timeline.is_in_use() { state.timeline.ask(Control::StartAnew) } else { state.model.past.scatter.clear() }
}

/// Ctrl-C closes what is open, or else quits.
fn interrupt(screen: &mut Screen) -> Flow {
    if matches!(std::mem::take(&mut screen.overlay), Overlay::None) { Flow::Quit } else { Flow::Stay }
}

/// A pasted line end is a space, so that a paste never sends.
fn paste(text: &str, screen: &mut Screen) {
    let input = match &mut screen.overlay {
        Overlay::Palette(palette) => &mut palette.input,
        Overlay::Filter => &mut screen.log.filter,
        _ => return,
    };
    let (mut line, cursor): (Vec<char>, _) = (input.value().chars().collect(), input.cursor());
    let pasted: Vec<char> = text
        .trim_end()
        .chars()
        .map(|c| if c.is_control() { ' ' } else { c })
        .take(MAX_LINE.saturating_sub(line.len()))
        .collect();
    line.splice(cursor..cursor, pasted.iter().copied());
    *input = Input::new(line.into_iter().collect()).with_cursor(cursor + pasted.len());
}

pub(super) fn edit(input: &mut Input, key: KeyEvent) {
    let has_room =
        |request: &InputRequest| !matches!(request, InputRequest::InsertChar(_)) || input.value().len() < MAX_LINE;
    if let Some(request) = to_input_request(&Event::Key(key)).filter(has_room) {
        input.handle(request);
    }
}

pub(super) fn motion(code: KeyCode) -> Option<isize> {
    match code {
        KeyCode::Up | KeyCode::Char('k') => Some(-1),
        KeyCode::Down | KeyCode::Char('j') => Some(1),
        KeyCode::PageUp => Some(-PAGE),
        KeyCode::PageDown => Some(PAGE),
        KeyCode::Home => Some(-100_000),
        KeyCode::End => Some(100_000),
        _ => None,
    }
}

fn next<T: Copy + PartialEq>(all: &[T], present: T, steps: usize) -> T {
    all[(all.iter().position(|it| *it == present).unwrap_or(0) + steps) % all.len()]
}

fn on_view(key: KeyEvent, screen: &mut Screen, state: &mut State) -> Flow {
    use clap::ValueEnum;
    let follows_bracket = std::mem::replace(&mut screen.in_split_sequence, key.code == KeyCode::Char('['));
    if follows_bracket || key.modifiers.intersects(KeyModifiers::CONTROL | KeyModifiers::ALT) {
        return Flow::Stay;
    }
    if let Some(control) = seeking::control(key, screen, state) {
        // A paused log would show another moment than the other panes.
        if control.way().is_some() && state.timeline.is_in_use() {
            (screen.log.paused, screen.log.back) = (None, 0);
        }
        state.timeline.ask(control);
        return Flow::Stay;
    }
    if let Some(lines) = motion(key.code) {
        scroll(lines, key.code, screen, state);
        return Flow::Stay;
    }
    let (focus, tab, is_in_log) = (screen.focus(), screen.tab, is_in_log(screen));
    let settings = &mut screen.settings;
    match key.code {
        KeyCode::Char('q') => return Flow::Quit,
        KeyCode::Char(':') => screen.overlay = Overlay::Palette(Palette::with_line("")),
        KeyCode::Char('?') | KeyCode::F(1) => screen.overlay = Overlay::Help,
        KeyCode::Tab => screen.tab = next(&Tab::ALL, tab, 1),
        KeyCode::BackTab => screen.tab = next(&Tab::ALL, tab, Tab::ALL.len() - 1),
        KeyCode::Char(digit @ '1'..='9') => {
            screen.tab = Tab::ALL[usize::from(digit as u8 - b'1')];
            (screen.focus, screen.is_enlarged) = (Pane::Sky, false);
        }
        KeyCode::Char('u') => settings.units = next(ValueEnum::value_variants(), settings.units, 1),
        KeyCode::Char('c') => settings.coordinates = next(ValueEnum::value_variants(), settings.coordinates, 1),
        KeyCode::Char('s') => screen.sort = next(&Sort::ALL, screen.sort, 1),
        KeyCode::Char('e') => screen.is_enlarged = !screen.is_enlarged,
        KeyCode::Char('w') => screen.focus = next(tab.panes(), focus, 1),
        KeyCode::Char('t') if focus == Pane::Satellites => screen.focus = Pane::Sky,
        KeyCode::Char('t') => (screen.tab, screen.focus) = (Tab::Sky, Pane::Satellites),
        KeyCode::Char('o') => show_next_system(screen, state),
        KeyCode::Enter if focus == Pane::Spectrum => screen.overlay = Overlay::Palette(Palette::with_line(SPECTRUM_ON)),
        KeyCode::Char('z') if tab == Tab::Position || focus == Pane::Spectrum => screen.overlay = Overlay::StartAnew,
        KeyCode::Char('z') => screen.zoom = Some((screen.history_tier(&state.shown().past) + 1) % STEPS.len()),
        KeyCode::Char('f') => screen.overlay = Overlay::Family { selected: 0 },
        KeyCode::Char('r') => {
            let usual = || chrono::Utc::now().format("satwatch-%Y%m%d-%H%M%S.log").to_string().into();
            state.requests.push(Request::Record(settings.recording.clone().unwrap_or_else(usual)));
        }
        KeyCode::Char('p' | ' ') => {
            screen.log.paused = screen.log.paused.is_none().then(|| state.shown().log.clone());
            screen.log.back = 0;
        }
        KeyCode::Char('x') => screen.log.hex = !screen.log.hex,
        KeyCode::Char('/') if matches!(tab, Tab::Sky | Tab::Log) => screen.overlay = Overlay::Filter,
        KeyCode::Enter if screen.selected.is_some() && !is_in_log && matches!(tab, Tab::Sky | Tab::Coverage) => {
            screen.overlay = Overlay::Satellite
        }
        KeyCode::Enter if focus == Pane::Satellites => {
            select(KeyCode::Down, screen, state);
            screen.overlay = screen.selected.map_or(Overlay::None, |_| Overlay::Satellite);
        }
        KeyCode::Enter if matches!(tab, Tab::Sky | Tab::Log) => {
            let entry = screen.log.entries(&state.shown().log).nth(screen.log.back).cloned();
            screen.overlay = entry.map_or(Overlay::None, Overlay::Inspector);
        }
        KeyCode::Esc if screen.log.paused.is_some() => (screen.log.paused, screen.log.back) = (None, 0),
        KeyCode::Esc if screen.selected.is_some() => screen.selected = None,
        KeyCode::Esc if screen.only.is_some() => screen.only = None,
        KeyCode::Esc if screen.is_enlarged || focus != tab.panes()[0] => {
            (screen.is_enlarged, screen.focus) = (false, Pane::Sky)
        }
        KeyCode::Esc => screen.log.filter.reset(),
        _ => {}
    }
    if screen.tab != tab {
        screen.is_enlarged = false;
    }
    if screen.tab != tab || screen.focus() != focus || !matches!(screen.overlay, Overlay::None) {
        screen.scroll.set(0);
    }
    Flow::Stay
}

/// The arrows and Enter act on the log.
fn is_in_log(screen: &Screen) -> bool {
    screen.focus() == Pane::Log || screen.tab == Tab::Sky && screen.log.paused.is_some()
}

/// After the last of those that are listed, all again.
fn show_next_system(screen: &mut Screen, state: &State) {
    let mut systems = state.shown().sky().satellites().iter().map(|satellite| satellite.id.system);
    screen.only = systems.find(|system| Some(*system) > screen.only);
    screen.selected = screen.selected.filter(|id| screen.shows(*id));
}

fn select(code: KeyCode, screen: &mut Screen, state: &State) {
    let order = screen.sorted(state.shown().sky());
    let index = match order.iter().position(|satellite| Some(satellite.id) == screen.selected) {
        Some(index) => index.saturating_add_signed(motion(code).unwrap_or(0)),
        None if matches!(code, KeyCode::Up | KeyCode::End | KeyCode::Char('k')) => usize::MAX,
        None => 0,
    };
    screen.selected = order.get(index).or(order.last()).map(|satellite| satellite.id);
}

fn scroll(lines: isize, code: KeyCode, screen: &mut Screen, state: &State) {
    let pages_back = screen.tab == Tab::Sky && screen.focus() != Pane::Satellites && code == KeyCode::PageUp;
    let in_log = is_in_log(screen) || pages_back;
    if in_log && code == KeyCode::End {
        (screen.log.paused, screen.log.back) = (None, 0);
    } else if in_log {
        screen.log.paused.get_or_insert_with(|| state.shown().log.clone());
        let last = screen.log.entries(&state.shown().log).count().saturating_sub(1);
        screen.log.back = screen.log.back.saturating_add_signed(-lines).min(last);
    } else if matches!(screen.tab, Tab::Sky | Tab::Coverage) {
        select(code, screen, state);
    } else {
        screen.scroll.set(screen.scroll.get().saturating_add_signed(lines));
    }
}

fn on_filter(key: KeyEvent, screen: &mut Screen) {
    screen.log.back = 0;
    match key.code {
        KeyCode::Enter => {}
        KeyCode::Esc => screen.log.filter.reset(),
        _ => {
            edit(&mut screen.log.filter, key);
            screen.overlay = Overlay::Filter;
        }
    }
}
