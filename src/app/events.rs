//! All that can wake the event loop, and the threads that wait for it.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::sync::{Arc, OnceLock};
use std::thread;
use std::time::{Duration, Instant};

use crossterm::event::{Event as Input, KeyCode, KeyEvent, KeyModifiers};
use rustix::event::{PollFd, PollFlags, poll};
use rustix::termios::{self, OptionalActions};
use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGWINCH};
use signal_hook::iterator::Signals;

use super::error::ScreenError;
use super::signals::is_ignored;
use super::terminal::{self, Suspension};
use crate::session::Handle;

pub const QUEUE: usize = 256;
const TO_END: Duration = Duration::from_millis(1200);
/// A change of speed may have to search all speeds before it is over.
const TO_FINISH_COMMAND: Duration = Duration::from_secs(60);
/// How soon it is noticed that the shell has brought us back from the background.
pub const LOOK_FOR_FOREGROUND: Duration = Duration::from_millis(100);

pub enum Event {
    Input(Input),
    Resize,
    /// The session has something new to show.
    Changed,
    Suspend(Suspension),
    Quit,
}

/// The session's thread.
#[derive(Clone)]
pub struct Reader {
    handle: Handle,
    has_ended: Arc<AtomicBool>,
}

impl Reader {
    /// Waits for it to flush and to free the port, but not for ever: closing a port can hang.
    pub fn await_end(&self) {
        let (start, mut last_busy) = (Instant::now(), Instant::now());
        while !self.has_ended.load(Ordering::Acquire)
            && last_busy.elapsed() < TO_END
            && start.elapsed() < TO_FINISH_COMMAND
        {
            if self.handle.state().desk.committed {
                last_busy = Instant::now();
            }
            thread::sleep(Duration::from_millis(10));
        }
    }
}

pub struct Events {
    pub queue: Receiver<Event>,
    pub sender: SyncSender<Event>,
    reader: Arc<OnceLock<Reader>>,
}

impl Events {
    pub fn start() -> Result<Self, ScreenError> {
        let (sender, queue) = mpsc::sync_channel(QUEUE);
        let events = Self { queue, sender: sender.clone(), reader: Arc::default() };
        let obeyed = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP].into_iter().filter(|signal| !is_ignored(*signal));
        let mut signals = Signals::new(obeyed.chain([SIGCONT, SIGWINCH])).map_err(ScreenError::Signals)?;
        let reader = events.reader.clone();
        thread::spawn(move || {
            for signal in signals.forever() {
                match signal {
                    SIGWINCH => _ = sender.try_send(Event::Resize),
                    SIGTSTP => _ = sender.try_send(Event::Suspend(Suspension::Signal)),
                    SIGCONT => {
                        terminal::note_continued();
                        _ = sender.try_send(Event::Resize);
                    }
                    _ => end(&sender, reader.get()),
                }
            }
        });
        Ok(events)
    }

    /// The thread is never joined: crossterm's read cannot be interrupted.
    pub fn read_keys(&self) {
        let (sender, reader) = (self.sender.clone(), self.reader.clone());
        thread::spawn(move || {
            let _ = forward_keys(&sender);
            end(&sender, reader.get());
        });
    }

    pub fn supervise(&self, handle: Handle, work: impl FnOnce() + Send + 'static) -> Reader {
        let reader = self.reader.get_or_init(|| Reader { handle, has_ended: Arc::default() }).clone();
        let has_ended = reader.has_ended.clone();
        thread::spawn(move || {
            work();
            has_ended.store(true, Ordering::Release);
        });
        reader
    }
}

/// Asks the event loop to end. That loop may be stuck writing to a stalled terminal, so the ending is also done here.
fn end(sender: &SyncSender<Event>, reader: Option<&Reader>) -> ! {
    let _ = sender.try_send(Event::Quit);
    if let Some(reader) = reader {
        reader.handle.quit();
        reader.await_end();
    }
    thread::sleep(Duration::from_millis(500));
    terminal::restore_modes();
    std::process::exit(0)
}

/// On a terminal that has hung up, crossterm's own wait would spin, so the waiting is done here.
fn forward_keys(sender: &SyncSender<Event>) -> io::Result<()> {
    let keyboard = terminal::keyboard()?;
    loop {
        let mut watched = [PollFd::new(keyboard, PollFlags::IN)];
        if poll(&mut watched, None).is_ok() && watched[0].revents() != PollFlags::IN {
            return Ok(());
        }
        if !terminal::is_in_foreground() {
            thread::sleep(LOOK_FOR_FOREGROUND);
            continue;
        }
        let (mut within, mut has_resized) = (Duration::from_millis(50), false);
        while crossterm::event::poll(std::mem::take(&mut within))? {
            let event = match crossterm::event::read()? {
                Input::Key(KeyEvent { code: KeyCode::Char('z'), modifiers: KeyModifiers::CONTROL, .. }) => {
                    Event::Suspend(Suspension::Key)
                }
                input => Event::Input(input),
            };
            has_resized |= matches!(event, Event::Input(Input::Resize(..)));
            sender.send(event).map_err(io::Error::other)?;
        }
        // crossterm forgets a key that it is told of together with a resize. Setting the modes tells it again.
        if has_resized && rustix::io::ioctl_fionread(keyboard)? > 0 {
            termios::tcsetattr(keyboard, OptionalActions::Now, &termios::tcgetattr(keyboard)?)?;
        }
    }
}
