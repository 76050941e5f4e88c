//! Taking the terminal over, and giving it back on every way out.

use std::env;
use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::os::fd::{AsFd, OwnedFd};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{LazyLock, OnceLock};

use ratatui::layout::Size;
use rustix::process::{self, Pid, Signal};
use rustix::termios::{self, OptionalActions, Termios};
use signal_hook::consts::{SIGSTOP, SIGTSTP};

use super::error::ScreenError;
use super::signals;

static KEYBOARD: OnceLock<Keyboard> = OnceLock::new();
static ENTERED: AtomicBool = AtomicBool::new(false);
/// We have been stopped, and a shell may have had the terminal meanwhile.
static DISTURBED: AtomicBool = AtomicBool::new(false);

/// The other screen, no cursor, no wrapping, and bracketed paste; and back. The return also clears, for terminals
/// that have only one screen.
const ENTER: &[u8] = b"\x1b[?1049h\x1b[?25l\x1b[?7l\x1b[?2004h";
const LEAVE: &[u8] = b"\x1b[0m\x1b[2J\x1b[H\x1b[?2004l\x1b[?7h\x1b[?25h\x1b[?1049l";

pub struct Abilities {
    pub unicode: bool,
    pub colour: bool,
    /// 256 of them.
    pub many_colours: bool,
}

fn set(name: &str) -> Option<String> {
    env::var(name).ok().filter(|value| !value.is_empty())
}

/// By the locale alone.
pub fn has_unicode() -> bool {
    let locale = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(set).unwrap_or_default().to_lowercase();
    locale.contains("utf-8") || locale.contains("utf8")
}

impl Abilities {
    pub fn detect() -> Result<Self, ScreenError> {
        if !io::stdout().is_terminal() {
            return Err(ScreenError::NoTerminal);
        }
        let term = set("TERM").unwrap_or_default();
        let is_old = term.starts_with("vt") && !term.starts_with("vte") || term == "dumb";
        Ok(Self {
            // The Linux console's font has no Braille.
            unicode: has_unicode() && !is_old && term != "linux" && term != "ansi",
            colour: !is_old && set("NO_COLOR").is_none(),
            many_colours: !["linux", "ansi", "screen", "rxvt", "xterm-color"].contains(&term.as_str())
                && !term.ends_with("-16color"),
        })
    }
}

/// The terminal that the keys come from, which standard input need not be.
struct Keyboard {
    device: OwnedFd,
    found_modes: Termios,
}

impl Keyboard {
    fn open() -> io::Result<Self> {
        let device = match io::stdin() {
            stdin if stdin.is_terminal() => stdin.as_fd().try_clone_to_owned()?,
            _ => File::open("/dev/tty")?.into(),
        };
        // In the background, this stops us until `fg`; before that, the modes are those of the shell's line editor.
        if !is_in_foreground_of(&device) {
            termios::tcdrain(&device)?;
        }
        Ok(Self { found_modes: termios::tcgetattr(&device)?, device })
    }
}

/// A terminal that does not control us has no background.
fn is_in_foreground_of(device: impl AsFd) -> bool {
    static OWN_GROUP: LazyLock<Pid> = LazyLock::new(process::getpgrp);
    termios::tcgetpgrp(device).ok().is_none_or(|group| group == *OWN_GROUP)
}

/// In the background, the terminal is the shell's, and touching its modes or its keys would stop us.
pub fn is_in_foreground() -> bool {
    KEYBOARD.get().is_none_or(|keyboard| is_in_foreground_of(&keyboard.device))
}

pub fn keyboard() -> io::Result<&'static OwnedFd> {
    Ok(&KEYBOARD.get().ok_or(io::ErrorKind::NotConnected)?.device)
}

fn take_over() -> io::Result<()> {
    let keyboard = KEYBOARD.get().ok_or(io::ErrorKind::NotConnected)?;
    let mut raw = keyboard.found_modes.clone();
    raw.make_raw();
    termios::tcsetattr(&keyboard.device, OptionalActions::Now, &raw)?;
    ENTERED.store(true, Ordering::SeqCst);
    io::stdout().write_all(ENTER).and_then(|()| io::stdout().flush())
}

pub struct Terminal(());

impl Terminal {
    pub fn enter() -> Result<Self, ScreenError> {
        let _ = KEYBOARD.set(Keyboard::open().map_err(|_| ScreenError::NoTerminal)?);
        let terminal = Self(());
        take_over().map_err(|_| ScreenError::NoTerminal)?;
        Ok(terminal)
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        restore();
    }
}

/// Errors are ignored: the terminal may have gone.
pub fn restore() {
    restore_modes();
    if ENTERED.swap(false, Ordering::SeqCst) {
        let _ = io::stdout().write_all(LEAVE).and_then(|()| io::stdout().flush());
    }
}

/// The part of `restore` that a stalled terminal cannot hold up.
pub fn restore_modes() {
    if let Some(keyboard) = KEYBOARD.get().filter(|_| ENTERED.load(Ordering::SeqCst) && is_in_foreground()) {
        let _ = termios::tcsetattr(&keyboard.device, OptionalActions::Now, &keyboard.found_modes);
    }
}

/// What has asked us to stop.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Suspension {
    /// Ctrl-Z, which a raw terminal leaves to us.
    Key,
    Signal,
}

fn is_controlled() -> bool {
    keyboard().is_ok_and(|device| termios::tcgetpgrp(device).is_ok())
}

/// Under a bare init and in a container the session's id can be 0, on which rustix's `getsid` panics.
fn leads_session() -> bool {
    let stat = fs::read("/proc/self/stat").unwrap_or_default();
    let after_name = stat.rsplit(|byte| *byte == b')').next().unwrap_or_default();
    let after_name = String::from_utf8_lossy(after_name);
    let fields: Vec<&str> = after_name.split_whitespace().collect();
    matches!(fields[..], [_state, _parent, group, session, ..] if group == session)
}

/// As the command of `ssh -t` or of a tmux window, we have no shell that could continue us after Ctrl-Z.
pub fn may_suspend(cause: Suspension) -> bool {
    cause == Suspension::Signal || !(is_controlled() && leads_session() || signals::is_ignored(SIGTSTP))
}

/// Gives the terminal back and stops. Returns when we are continued; `claim` then takes it again.
pub fn suspend(cause: Suspension) {
    restore();
    if cause == Suspension::Key && is_controlled() {
        // The shell comes back only when all of a pipeline, or the script around us, has stopped.
        let _ = process::kill_current_process_group(Signal::STOP);
    } else {
        let _ = signal_hook::low_level::raise(SIGSTOP);
    }
}

pub fn note_continued() {
    DISTURBED.store(true, Ordering::SeqCst);
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Claim {
    Kept,
    /// The screen must be drawn anew.
    Regained,
    /// We run in the background, and may not draw.
    Denied,
}

/// Whether it may be drawn on without a `claim`.
pub fn is_ours() -> bool {
    ENTERED.load(Ordering::SeqCst) && !DISTURBED.load(Ordering::SeqCst) && is_in_foreground()
}

/// To be called before drawing. A shell's `fg` sends no signal to a job that is running.
pub fn claim() -> io::Result<Claim> {
    if !is_in_foreground() {
        restore();
        Ok(Claim::Denied)
    } else if DISTURBED.swap(false, Ordering::SeqCst) || !ENTERED.load(Ordering::SeqCst) {
        take_over().map(|()| Claim::Regained)
    } else {
        Ok(Claim::Kept)
    }
}

/// Serial consoles report no size.
pub fn size() -> Size {
    match termios::tcgetwinsize(io::stdout()) {
        Ok(size) if size.ws_col > 0 && size.ws_row > 0 => Size::new(size.ws_col.min(500), size.ws_row.min(200)),
        _ => Size::new(80, 24),
    }
}
