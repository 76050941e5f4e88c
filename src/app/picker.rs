//! Choosing a source, when none was named. No port is opened until one is chosen.

use std::io;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::Duration;

use crossterm::event::{Event as Input, KeyCode, KeyModifiers};

use super::Settings;
use super::display::Display;
use super::events::{Event, LOOK_FOR_FOREGROUND};
use super::terminal::{self, Claim};
use crate::link::Show;
use crate::link::holders::Holder;
use crate::link::{Source, ports};
use crate::serve;
use crate::session::Opened;
use crate::ui;

/// How often the list looks for a receiver that has been plugged in.
const REFRESH: Duration = Duration::from_secs(2);
/// How often a port that is slow to open is looked at.
const GLANCE: Duration = Duration::from_millis(20);

fn choices() -> Vec<(Source, [String; 3])> {
    let mut choices = Vec::new();
    for port in ports::list() {
        let name = port.path.display().to_string();
        if port.holders.iter().any(Holder::is_gpsd) {
            let source = Source::Gpsd { address: "localhost:2947".into(), device: Some(name.clone()) };
            choices.push((source, ["gpsd://".into(), format!("{name}, through gpsd"), "shared".into()]));
        }
        let source = Source::Serial(port.path.clone());
        let state = if serve::is_served(&source) { "shared by its service".into() } else { port.state() };
        choices.push((source, [name, port.description.clone(), state]));
    }
    choices.extend(
        Show::named("ublox9")
            .map(|show| (Source::Demo(show), ["demo".into(), "a simulated receiver".into(), String::new()])),
    );
    choices
}

/// Nothing if the user quits.
pub fn run(
    queue: &Receiver<Event>,
    settings: &Settings,
    open: impl Fn(Source) -> color_eyre::Result<Opened>,
) -> Option<Opened> {
    // This screen changes only on a key, so it needs no cap.
    let mut display = Display::new(&Settings { bandwidth: None, ..settings.clone() });
    let (mut list, mut selected, mut complaint) = (choices(), 0, String::new());
    let mut chosen: Option<Opened> = None;
    loop {
        if let Some(mut opened) = chosen.take() {
            match opened.session.await_open(GLANCE) {
                Ok(()) if opened.session.is_opening() => {
                    complaint = format!("Waiting for {} to open", opened.session.state().model.link.name);
                    chosen = Some(opened);
                }
                Ok(()) => return Some(opened),
                Err(error) => complaint = error.for_dashboard(),
            }
        }
        let claim = terminal::claim().ok()?;
        if claim == Claim::Regained {
            display.start_over(terminal::size());
        }
        selected = selected.min(list.len().saturating_sub(1));
        let rows: Vec<_> = list.iter().map(|(_, row)| row.clone()).collect();
        display.render(|canvas| ui::render_picker(canvas, &rows, selected, &complaint, settings.theme));
        if claim != Claim::Denied {
            display.flush(&[], Duration::ZERO, &mut io::stdout()).ok()?;
        }
        match queue.recv_timeout(if claim == Claim::Denied {
            LOOK_FOR_FOREGROUND
        } else if chosen.is_some() {
            GLANCE
        } else {
            REFRESH
        }) {
            Ok(Event::Input(Input::Key(key))) => match key.code {
                KeyCode::Char('c') if key.modifiers.contains(KeyModifiers::CONTROL) => return None,
                KeyCode::Char('q') => return None,
                KeyCode::Up | KeyCode::Char('k') => selected = selected.saturating_sub(1),
                KeyCode::Down | KeyCode::Char('j') => selected += 1,
                KeyCode::Enter => match open(list.get(selected)?.0.clone()) {
                    Ok(opened) => chosen = Some(opened),
                    Err(why) => complaint = why.to_string(),
                },
                _ => {}
            },
            Ok(Event::Suspend(cause)) if terminal::may_suspend(cause) => terminal::suspend(cause),
            Ok(Event::Resize) => display.start_over(terminal::size()),
            Ok(Event::Input(_) | Event::Changed | Event::Suspend(_)) => {}
            Err(RecvTimeoutError::Timeout) if claim == Claim::Denied || chosen.is_some() => {}
            Err(RecvTimeoutError::Timeout) => list = choices(),
            Ok(Event::Quit) | Err(RecvTimeoutError::Disconnected) => return None,
        }
    }
}
