//! The keys that lead from typed words to a queued command: the palette, and the question of the family.

use std::time::Duration;

use crossterm::event::{KeyCode, KeyEvent};

use super::keys::{Flow, edit, motion};
use crate::control::guard::Guard;
use crate::control::{Order, Way};
use crate::protocol::command::Stop;
use crate::session::{Note, Request, State};
use crate::ui::state::palette::{Action, Palette, Preview};
use crate::ui::state::screen::{Choice, Overlay, Screen};
use crate::vendor::named_families;
use crate::words::without_password;

const MAX_ENTERED: usize = 100;

/// The first row is `identify`, and the families follow.
pub fn on_family(key: KeyEvent, selected: usize, screen: &mut Screen, state: &mut State, now: Duration) {
    let families = named_families();
    let starting_with = |letter: char| {
        let rows = (selected + 1..=families.len()).chain(1..=selected);
        rows.into_iter().find(|row| families[row - 1].name.starts_with(letter.to_ascii_lowercase()))
    };
    screen.overlay = match (key.code, motion(key.code)) {
        (KeyCode::Esc, _) => Overlay::None,
        (KeyCode::Enter, _) => {
            match selected.checked_sub(1) {
                Some(index) => state.model.declare(families[index]),
                None => submit(Order { lines: vec!["identify".into()], approved: false }, state, now),
            }
            Overlay::None
        }
        (_, Some(rows)) => Overlay::Family { selected: selected.saturating_add_signed(rows).min(families.len()) },
        (KeyCode::Char(letter), _) => Overlay::Family { selected: starting_with(letter).unwrap_or(selected) },
        _ => Overlay::Family { selected },
    };
}

pub fn submit(order: Order, state: &mut State, now: Duration) {
    if !state.desk.submit(order) {
        state.note = Some(Note::new("not sent: too many commands are waiting; Ctrl-X cancels them", now));
    }
}

pub fn on_palette(
    key: KeyEvent,
    mut palette: Box<Palette>,
    screen: &mut Screen,
    state: &mut State,
    now: Duration,
) -> Flow {
    // Several keys can come between two frames, and each must see the advice for the one before.
    if matches!(key.code, KeyCode::Enter | KeyCode::Tab | KeyCode::Down) {
        palette.advise(state, &screen.settings.macros, now);
    }
    let highlighted = palette.suggestions.get(palette.highlight.unwrap_or(0)).map(|suggestion| suggestion.line.clone());
    let is_partial = matches!(palette.preview, Preview::Wrong(Stop::Usage(_))) && palette.command.is_none();
    let recall = |steps: usize| {
        let line = screen.entered.iter().rev().nth(steps.wrapping_sub(1)).map_or("", String::as_str);
        let mut recalled = Palette::with_line(line);
        recalled.recalled = steps;
        recalled
    };
    match (key.code, highlighted, palette.highlight) {
        (KeyCode::Esc, ..) => return Flow::Stay,
        (KeyCode::Tab, Some(line), _) | (KeyCode::Enter, Some(line), Some(_)) => palette = Palette::with_line(&line),
        (KeyCode::Enter, Some(line), None) if is_partial => palette = Palette::with_line(&line),
        (KeyCode::Enter, ..) => return enter(palette, screen, state, now),
        (KeyCode::Up, _, Some(index)) => palette.highlight = index.checked_sub(1),
        (KeyCode::Up, _, None) if palette.recalled < screen.entered.len() => palette = recall(palette.recalled + 1),
        (KeyCode::Down, _, None) if palette.recalled > 0 => palette = recall(palette.recalled - 1),
        (KeyCode::Down, _, index) => palette.highlight = Some(index.map_or(0, |index| index + 1)),
        _ => {
            edit(&mut palette.input, key);
            (palette.highlight, palette.recalled, palette.was_refused) = (None, 0, false);
        }
    }
    screen.overlay = Overlay::Palette(palette);
    Flow::Stay
}

pub fn on_choice(key: KeyEvent, choice: Box<Choice>, screen: &mut Screen, state: &mut State, now: Duration) {
    match key.code {
        KeyCode::Enter => submit(choice.way, state, now),
        KeyCode::Char('y' | 'Y') => submit(choice.alone.unwrap_or(choice.way), state, now),
        KeyCode::Esc | KeyCode::Char('n' | 'N' | 'q') => {}
        _ => screen.overlay = Overlay::Choice(choice),
    }
}

fn remember(line: &str, screen: &mut Screen) {
    screen.entered.retain(|earlier| earlier != line);
    screen.entered.push(line.into());
    screen.entered.drain(..screen.entered.len().saturating_sub(MAX_ENTERED));
}

fn choice(line: &str, preview: Preview, way: Way, guard: Guard) -> Choice {
    let (command, why, alone) = match preview {
        Preview::Ready { lines, guard, .. } => {
            let approved = matches!(guard, Guard::Approve(_));
            let why = match guard {
                Guard::Ask(why) | Guard::Approve(why) | Guard::Never(why) => format!("It {why}."),
                Guard::Clear => "By itself, it has no effect yet.".into(),
            };
            (lines.join("; "), why, Some(Order { lines, approved }))
        }
        Preview::Wrong(stop) => (line.into(), format!("{stop}."), None),
        Preview::Nothing | Preview::Action(_) | Preview::Corrections(_) => (line.into(), String::new(), None),
    };
    let approved = matches!(guard, Guard::Approve(_));
    let caution = if let Guard::Approve(why) = guard { format!(" (it {why})") } else { String::new() };
    Choice { command, why, way_in_words: way.in_words + &caution, way: Order { lines: way.lines, approved }, alone }
}

fn enter(mut palette: Box<Palette>, screen: &mut Screen, state: &mut State, now: Duration) -> Flow {
    let line = palette.input.value().trim().to_string();
    match (std::mem::take(&mut palette.preview), palette.way.take()) {
        (Preview::Nothing, _) => {}
        (Preview::Action(Action::Quit), _) => return Flow::Quit,
        (Preview::Action(Action::Help), _) => screen.overlay = Overlay::Help,
        (Preview::Corrections(source), _) => {
            remember(&without_password(&line), screen);
            state.requests.push(Request::Corrections(source));
        }
        (preview, Some((way, guard))) => {
            remember(&line, screen);
            screen.overlay = Overlay::Choice(Box::new(choice(&palette.meant, preview, way, guard)));
        }
        (Preview::Wrong(Stop::OtherProtocol(_, switch)), None) => {
            screen.overlay = Overlay::Palette(Palette::with_line(switch));
        }
        (Preview::Wrong(_), None) => {
            if palette.command.is_some() && !palette.input.value().contains(' ') {
                palette = Palette::with_line(&format!("{line} "));
            }
            palette.was_refused = true;
            screen.overlay = Overlay::Palette(palette);
        }
        (Preview::Ready { lines, messages, guard, .. }, None) => {
            remember(&line, screen);
            let order = Order { lines, approved: matches!(guard, Guard::Approve(_)) };
            match guard {
                // One that is held gets its outcome from the queue, like any other.
                Guard::Clear | Guard::Never(_) => submit(order, state, now),
                Guard::Ask(why) | Guard::Approve(why) => screen.overlay = Overlay::Question { order, why, messages },
            }
        }
    }
    Flow::Stay
}
