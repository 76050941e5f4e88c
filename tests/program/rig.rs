//! What most of these tests begin with.

use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

use crate::support::process::{Process, SATWATCH, command, satwatch};
use crate::support::pty::Pty;
use crate::support::terminal::Terminal;
use crate::support::{stream, wait_until};

pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> String {
        self.0.path().join(name).to_str().unwrap().into()
    }

    pub fn file(&self, name: &str, content: impl AsRef<[u8]>) -> String {
        std::fs::write(self.path(name), content).unwrap();
        self.path(name)
    }
}

#[derive(Debug)]
pub struct Ran {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Ran {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self { code: output.status.code().unwrap_or(-1), out: text(&output.stdout), err: text(&output.stderr) }
    }

    #[track_caller]
    pub fn records(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// Checks the exit code, and that it said `text` on either stream.
    #[track_caller]
    pub fn ends(self, code: i32, text: &str) -> Self {
        assert!(self.code == code && (self.out.contains(text) || self.err.contains(text)), "{text}: {self:?}");
        self
    }
}

pub fn run(args: &[&str]) -> Ran {
    Ran::of(&mut satwatch(args))
}

/// A shell script, in which `$0` is satwatch and `$1` the first of `args`.
pub fn shell(script: &str, args: &[&str]) -> Command {
    command("sh", ["-c", script, SATWATCH].iter().chain(args))
}

pub fn dashboard(args: &[&str]) -> Terminal {
    Terminal::start(satwatch(args), 120, 40)
}

pub fn simulate_at(link: &str, args: &[&str]) -> Process {
    let process = Process::start(satwatch(["simulate", "--link", link]).args(args).stderr(Stdio::null()));
    wait_until("the simulator made its link", || Path::new(link).exists());
    process
}

pub struct Simulator {
    pub port: String,
    _process: Process,
    _folder: Folder,
}

pub fn simulator(args: &[&str]) -> Simulator {
    let folder = Folder::new();
    let port = folder.path("gps");
    Simulator { _process: simulate_at(&port, args), port, _folder: folder }
}

/// The dashboard on a port that the test writes to, with the first fix on screen.
pub fn watched_port(start: impl FnOnce(&str) -> Terminal) -> (Pty, Terminal) {
    let port = Pty::raw();
    let mut terminal = start(&port.path);
    terminal.shows("help");
    // What comes before the port is set up is dropped.
    wait_until("the port was open", || !terminal.screen().contains("OPENING"));
    port.write(stream::epoch(0).as_bytes());
    terminal.shows("3D FIX");
    (port, terminal)
}

/// Runs the cases side by side, since each spends its time waiting for a receiver.
pub fn together<T: Send>(cases: impl IntoIterator<Item = T>, test: impl Fn(T) + Sync) {
    std::thread::scope(|scope| cases.into_iter().for_each(|case| _ = scope.spawn(|| test(case))));
}
