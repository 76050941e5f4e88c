//! Taking the terminal over, and giving it back on every way out.

use std::env;
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use ratatui::layout::Size;

static ENTERED: AtomicBool = AtomicBool::new(false);

/// The other screen, no cursor, no wrapping, and bracketed paste; and back. The return also clears, for terminals
/// that have only one screen.
const ENTER: &[u8] = b"\x1b[?1049h\x1b[?25l\x1b[?7l\x1b[?2004h";
const LEAVE: &[u8] = b"\x1b[0m\x1b[2J\x1b[H\x1b[?2004l\x1b[?7h\x1b[?25h\x1b[?1049l";
const NO_TERMINAL: &str =
    "the dashboard needs a terminal. Over SSH, use `ssh -t`; in a script, use `satwatch check` or `satwatch decode`";

pub struct Abilities {
    pub unicode: bool,
    pub colour: bool,
}

impl Abilities {
    pub fn detect() -> Result<Self, String> {
        if !is_alive() {
            return Err(NO_TERMINAL.into());
        }
        let set = |name: &str| env::var(name).ok().filter(|value| !value.is_empty());
        let term = set("TERM").unwrap_or_default();
        let locale = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(set).unwrap_or_default().to_lowercase();
        let is_old = term.starts_with("vt") && !term.starts_with("vte") || term == "dumb";
        Ok(Self {
            // The Linux console's font has no Braille.
            unicode: (locale.contains("utf-8") || locale.contains("utf8"))
                && !is_old
                && term != "linux"
                && term != "ansi",
            colour: !is_old && set("NO_COLOR").is_none(),
        })
    }
}

pub struct Terminal(());

impl Terminal {
    pub fn enter() -> Result<Self, String> {
        crossterm::terminal::enable_raw_mode().map_err(|_| NO_TERMINAL)?;
        ENTERED.store(true, Ordering::SeqCst);
        let terminal = Self(());
        io::stdout().write_all(ENTER).map_err(|_| NO_TERMINAL)?;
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
    if ENTERED.swap(false, Ordering::SeqCst) {
        let _ = crossterm::terminal::disable_raw_mode();
        let _ = io::stdout().write_all(LEAVE).and_then(|()| io::stdout().flush());
    }
}

pub fn is_alive() -> bool {
    io::stdout().is_terminal()
}

/// Serial consoles report no size.
pub fn size() -> Size {
    match rustix::termios::tcgetwinsize(io::stdout()) {
        Ok(size) if size.ws_col > 0 && size.ws_row > 0 => Size::new(size.ws_col.min(500), size.ws_row.min(200)),
        _ => Size::new(80, 24),
    }
}
