//! The keys of the timeline.

use std::time::Duration;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use crate::session::State;
use crate::session::timeline::{Control, Way};
use crate::ui::state::pane::{Pane, Tab};
use crate::ui::state::screen::Screen;

const MINUTE: Duration = Duration::from_secs(60);
const HOUR: Duration = Duration::from_secs(3600);

/// Home and End move in it.
fn is_in_list(screen: &Screen) -> bool {
    let is_selecting = screen.selected.is_some() && matches!(screen.tab, Tab::Sky | Tab::Coverage);
    let is_list = matches!(
        screen.focus(),
        Pane::Log | Pane::Satellites | Pane::Receiver | Pane::Messages | Pane::Commands | Pane::Events
    );
    is_list || is_selecting || screen.tab == Tab::Sky && screen.log.paused.is_some()
}

pub fn control(key: KeyEvent, screen: &Screen, state: &State) -> Option<Control> {
    let span = if key.modifiers.contains(KeyModifiers::SHIFT) { HOUR } else { MINUTE };
    let (is_playing, is_live) = (state.timeline.is_in_use(), state.model.link.replay.is_none());
    let has_edges = is_playing && !is_in_list(screen);
    Some(match key.code {
        KeyCode::Char(' ') if is_playing => Control::Pause,
        KeyCode::Char('+' | '=') if is_playing => Control::Faster,
        KeyCode::Char('-') if is_playing => Control::Slower,
        KeyCode::Char(',') => Control::Fix(Way::Back),
        KeyCode::Char('.' | 'n') if is_playing => Control::Fix(Way::On),
        KeyCode::Left => Control::Time(Way::Back, span),
        KeyCode::Right => Control::Time(Way::On, span),
        KeyCode::Char('<') => Control::Time(Way::Back, HOUR),
        KeyCode::Char('>') => Control::Time(Way::On, HOUR),
        KeyCode::Char('g') => Control::Edge(Way::Back),
        KeyCode::Char('G') => Control::Edge(Way::On),
        KeyCode::Home if has_edges => Control::Edge(Way::Back),
        KeyCode::End if has_edges => Control::Edge(Way::On),
        KeyCode::Esc if is_playing && is_live && screen.log.paused.is_none() => Control::Edge(Way::On),
        KeyCode::Char('b') => Control::Incident(Way::Back),
        KeyCode::Char('N') => Control::Incident(Way::On),
        _ => return None,
    })
}
