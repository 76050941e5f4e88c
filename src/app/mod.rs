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
pub mod signals;
mod terminal;
#[cfg(test)]
mod tests;

use std::io::{self, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::time::Duration;

use color_eyre::eyre::Result;
use display::Display;
use events::{Event, Events};
use keys::Flow;
use terminal::{Claim, Suspension};
pub use terminal::{has_unicode, restore as restore_terminal};

use crate::control;
use crate::link::Source;
use crate::protocol::remedy::Audience;
use crate::session::{Handle, Note, Opened, Session};
use crate::ui::state::Settings;
use crate::ui::state::screen::Screen;
use crate::ui::{self, Theme};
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
    tell_of_changes(&mut session, events.sender.clone());
    let (end_screen, (fail, failure)) = (events.sender.clone(), mpsc::channel());
    let reader = events.supervise(handle.clone(), move || match session.await_open(Duration::MAX) {
        Ok(()) => control::serve(&mut session),
        Err(error) => {
            let _ = fail.send(error);
            let _ = end_screen.send(Event::Quit);
        }
    });
    // An error here is a terminal that has gone, and there is nobody left to tell.
    let _ = watch(&handle, &events.queue, &mut Display::new(&settings), Screen::new(settings));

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

/// The screen is woken only when the session goes to sleep. Any sooner, it would wake just to wait for the lock.
fn tell_of_changes(session: &mut Session, screen: SyncSender<Event>) {
    let is_untold = Arc::new(AtomicBool::new(false));
    let has_changed = is_untold.clone();
    session.on_change = Box::new(move |state| {
        if !std::mem::replace(&mut state.screen_told, true) {
            has_changed.store(true, Ordering::Relaxed);
        }
    });
    session.before_waiting(move || {
        if is_untold.load(Ordering::Relaxed) {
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

fn watch(handle: &Handle, queue: &Receiver<Event>, display: &mut Display, mut screen: Screen) -> io::Result<()> {
    let mut pacer = pacer::Pacer::new(display.is_capped());
    let (mut claim, mut suspension) = (Claim::Kept, None);
    loop {
        let wait = match claim {
            Claim::Denied => events::LOOK_FOR_FOREGROUND,
            Claim::Kept | Claim::Regained => pacer.next_frame().saturating_sub(handle.now()),
        };
        let first = match queue.recv_timeout(wait) {
            Ok(event) => Some(event),
            Err(RecvTimeoutError::Timeout) => None,
            Err(RecvTimeoutError::Disconnected) => return Ok(()),
        };
        let mut inputs = Vec::new();
        for event in first.into_iter().chain(queue.try_iter().take(events::QUEUE)) {
            match event {
                Event::Quit => return Ok(()),
                Event::Changed => pacer.changed(),
                Event::Suspend(cause) => suspension = Some(cause),
                Event::Resize => inputs.push(crossterm::event::Event::Resize(0, 0)),
                Event::Input(input) => inputs.push(input),
            }
        }
        suspension.take_if(|cause| try_suspend(*cause, handle));
        claim = terminal::claim()?;
        match claim {
            Claim::Kept => {}
            Claim::Regained => inputs.push(crossterm::event::Event::Resize(0, 0)),
            Claim::Denied => continue,
        }
        let now = handle.now();
        let has_answered = std::mem::take(&mut handle.state().timeline.has_answered);
        let Some(extent) = pacer.frame(now, !inputs.is_empty() || has_answered) else { continue };
        let mut state = handle.state();
        state.screen_told = false;
        screen.lag = display.lag(now);
        if !inputs.is_empty() {
            display.before_keys(|canvas| ui::render(canvas, &state, &screen, now));
            for input in &inputs {
                match keys::handle(input, &mut screen, &mut state, now) {
                    Flow::Stay => {}
                    Flow::Redraw => display.start_over(terminal::size()),
                    Flow::Quit => return Ok(()),
                }
            }
            handle.wake();
        }
        screen.refresh(&state, now);
        match extent {
            pacer::Extent::Whole => display.render(|canvas| ui::render(canvas, &state, &screen, now)),
            pacer::Extent::Urgent => display.touch_up(|canvas| ui::render_urgent(canvas, &state, &screen, now)),
        }
        let urgent = ui::urgent_areas(display.area(), &screen);
        // The reader must not wait for the terminal.
        drop(state);
        if !display.flush(&urgent, now, &mut io::stdout())? {
            pacer.changed();
        }
    }
}
