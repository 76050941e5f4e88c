//! A program on a terminal whose screen can be read back.

use std::io::Write;
use std::process::Command;

use rustix::process::Signal;
use rustix::termios::{self, Winsize};

use super::process::Process;
use super::pty::Pty;

pub struct Terminal {
    pub process: Process,
    pub pty: Pty,
    pub parser: vt100::Parser,
    /// All that the program has sent.
    pub received: Vec<u8>,
}

/// A terminal that reports no size still has one.
fn set_size(pty: &Pty, columns: u16, rows: u16) -> vt100::Parser {
    termios::tcsetwinsize(&pty.master, Winsize { ws_row: rows, ws_col: columns, ws_xpixel: 0, ws_ypixel: 0 }).unwrap();
    vt100::Parser::new(rows.max(24).try_into().unwrap(), columns.max(80).try_into().unwrap(), 0)
}

impl Terminal {
    pub fn start(mut command: Command, columns: u16, rows: u16) -> Self {
        let pty = Pty::new();
        let parser = set_size(&pty, columns, rows);
        let process = Process::start(command.stdin(pty.slave()).stdout(pty.slave()).stderr(pty.slave()));
        Self { process, pty, parser, received: Vec::new() }
    }

    /// The program learns of it only from a signal.
    pub fn resize(&mut self, columns: u16, rows: u16) {
        self.parser = set_size(&self.pty, columns, rows);
        self.process.signal(Signal::WINCH);
    }

    pub fn keys(&mut self, keys: &str) -> &mut Self {
        self.pty.master.write_all(keys.as_bytes()).unwrap();
        self
    }

    pub fn screen(&mut self) -> String {
        let bytes = self.pty.take();
        self.parser.process(&bytes);
        self.received.extend(bytes);
        self.parser.screen().contents()
    }

    /// Waits for `text`, doing something else meanwhile, and gives the screen.
    #[track_caller]
    pub fn shows_while(&mut self, text: &str, mut meanwhile: impl FnMut(&str)) -> String {
        let found = super::eventually(|| {
            let screen = self.screen();
            meanwhile(&screen);
            screen.contains(text).then_some(screen)
        });
        found.unwrap_or_else(|| panic!("`{text}` never showed on:\n{}", self.screen()))
    }

    #[track_caller]
    pub fn shows(&mut self, text: &str) -> &mut Self {
        self.shows_while(text, |_| {});
        self
    }
}
