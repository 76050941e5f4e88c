//! The dashboard's threads and its event loop.

mod display;
mod error;
mod events;
mod keys;
mod ordering;
mod pacer;
mod painter;
mod picker;
mod seeking;
mod shortcut;
pub mod signals;
mod stage;
mod terminal;
#[cfg(test)]
mod tests;

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use color_eyre::eyre::Result;
use crossterm::event::Event as Input;
use events::{Event, Events};
use stage::{Stage, Turn};
use terminal::{Claim, Suspension};
pub use terminal::{has_unicode, restore as restore_terminal};

use crate::control;
use crate::link::Source;
use crate::protocol::remedy::Audience;
use crate::session::{Handle, Note, Opened, Session};
use crate::ui::Theme;
use crate::ui::state::Settings;
use crate::words::printable;

/// Without a source, the picker asks for one. `open` is told who will read its error.
pub fn run(
    source: Option<Source>,
    mut settings: Settings,
    open: impl Fn(Source, Audience) -> Result<Opened>,
) -> Result<()> {
    let abilities = terminal::Abilities::detect()?;
    settings.ascii |= !abilities.unicode;
    settings.theme = match settings.theme {
        _ if !abilities.colour => Theme::Mono,
        Theme::Auto if !abilities.many_colours => Theme::Terminal,
        theme => theme,
    };
    let events = Events::start()?;
    // Opened first, so that its errors stand on the ordinary screen. Those of a slow source follow the dashboard.
    let opened = source.map(|source| open(source, Audience::Shell)).transpose()?;
    let terminal = terminal::Terminal::enter()?;
    events.read_keys();
    let pick = || picker::run(&events.queue, &settings, |source| open(source, Audience::Dashboard));
    let Some(Opened { mut session, handle }) = opened.or_else(pick) else {
        return Ok(());
    };

    handle.state().model.audience = Audience::Dashboard;
    let stage = Arc::new(Mutex::new(Stage::new(handle.clone(), settings)));
    show_changes(&mut session, stage.clone(), events.sender.clone());
    let (end_screen, (fail, failure)) = (events.sender.clone(), mpsc::channel());
    let reader = events.supervise(handle.clone(), move || match session.await_open(Duration::MAX) {
        Ok(()) => control::serve(&mut session),
        Err(error) => {
            let _ = fail.send(error);
            let _ = end_screen.send(Event::Quit);
        }
    });
    // An error here is a terminal that has gone, and there is nobody left to tell.
    let _ = watch(&handle, &events.queue, &stage);
    lock(&stage).close_shortcut();

    handle.quit();
    drop(terminal);
    let unfinished =
        Some(handle.state()).filter(|state| state.desk.committed).and_then(|state| state.desk.current.clone());
    if let Some(current) = &unfinished {
        let _ = writeln!(
            io::stderr(),
            "satwatch: finishing `{}` first, so that the receiver is not lost",
            printable(&current.command)
        );
    }
    reader.await_end();
    let last = unfinished.and_then(|_| Some(handle.state().desk.history.back()?.account.clone()));
    if let Some(account) = last {
        let _ = writeln!(io::stderr(), "{}: {}", account.outcome.word(), printable(&account.detail));
    }
    let left = Some(handle.state()).filter(|state| state.model.link.service.is_some());
    if let Some(current) = left.and_then(|state| state.desk.current.clone()) {
        let _ = writeln!(io::stderr(), "satwatch: `{}` goes on in the service", printable(&current.command));
    }
    let loss = handle.state().recording.as_ref().and_then(|recording| recording.loss);
    if let Some(loss) = loss {
        let _ = writeln!(io::stderr(), "satwatch: the recording is incomplete: {loss}");
    }
    failure.try_recv().map_or(Ok(()), |error| Err(error.into()))
}

/// Only when the session goes to sleep. Any sooner, the screen's thread would wake just to wait for the lock.
fn show_changes(session: &mut Session, stage: Arc<Mutex<Stage>>, screen: SyncSender<Event>) {
    let is_untold = Arc::new(AtomicBool::new(false));
    let has_changed = is_untold.clone();
    session.on_change = Box::new(move |state| {
        if !std::mem::replace(&mut state.screen_told, true) {
            has_changed.store(true, Ordering::Relaxed);
        }
    });
    session.before_waiting(move || {
        if is_untold.swap(false, Ordering::Relaxed) && !stage.try_lock().is_ok_and(|mut stage| stage.draw_at_once()) {
            is_untold.store(screen.try_send(Event::Changed).is_err(), Ordering::Relaxed);
        }
    });
}

/// Stops, unless a command is in flight that would lose the receiver if it were left. Says whether that is dealt with.
fn try_suspend(cause: Suspension, handle: &Handle) -> bool {
    let mut state = handle.state();
    if state.desk.committed {
        state.note = Some(Note::new("suspending after this command, so that the receiver is not lost", handle.now()));
        return false;
    }
    drop(state);
    if !terminal::may_suspend(cause) {
        handle.state().note = Some(Note::new("not suspended: there is no shell to return to; q quits", handle.now()));
        return true;
    }
    terminal::restore();
    // The lock keeps such a command from beginning; one may have begun while the terminal was being restored.
    let state = handle.state();
    if !state.desk.committed {
        terminal::suspend(cause);
    }
    !state.desk.committed
}

fn lock(stage: &Mutex<Stage>) -> MutexGuard<'_, Stage> {
    stage.lock().unwrap_or_else(PoisonError::into_inner)
}

fn watch(handle: &Handle, queue: &Receiver<Event>, stage: &Mutex<Stage>) -> io::Result<()> {
    let (mut wait, mut suspension) = (Duration::ZERO, None);
    loop {
        let first = match queue.recv_timeout(wait) {
            Ok(event) => Some(event),
            Err(RecvTimeoutError::Timeout) => None,
            Err(RecvTimeoutError::Disconnected) => return Ok(()),
        };
        let (mut stage, mut inputs) = (lock(stage), Vec::new());
        for event in first.into_iter().chain(queue.try_iter().take(events::QUEUE)) {
            match event {
                Event::Quit => return Ok(()),
                Event::Changed => stage.note_change(),
                Event::Suspend(cause) => suspension = Some(cause),
                Event::Resize => inputs.push(Input::Resize(0, 0)),
                Event::Input(input) => inputs.push(input),
            }
        }
        suspension.take_if(|cause| try_suspend(*cause, handle));
        match terminal::claim()? {
            Claim::Kept => {}
            Claim::Regained => inputs.push(Input::Resize(0, 0)),
            Claim::Denied => {
                wait = events::LOOK_FOR_FOREGROUND;
                continue;
            }
        }
        if stage.draw(&inputs)? == Turn::Quit {
            return Ok(());
        }
        wait = stage.until_next_frame();
    }
}
