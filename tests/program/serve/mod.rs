//! `satwatch serve` and its clients. Each test has its own folders for sockets and stores.

mod access;
mod commands;
mod faults;
mod watching;

use std::fs::{self, File};
use std::io::Write;
use std::net::{TcpListener, TcpStream};
use std::path::PathBuf;
use std::process::Command;

use crate::rig::{Folder, Ran};
use crate::support::process::{Process, satwatch};
use crate::support::terminal::Terminal;
use crate::support::{stream, wait_until};

fn files_in(folder: impl Into<PathBuf>, extension: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder.into()).into_iter().flatten().flatten().map(|entry| entry.path());
    let mut files: Vec<_> = entries.filter(|path| path.to_string_lossy().ends_with(extension)).collect();
    files.sort();
    files
}

/// One user's folders.
struct Home(Folder);

impl Home {
    fn new() -> Self {
        Self(Folder::new())
    }

    fn enter(&self, mut command: Command) -> Command {
        command.env_remove("SATWATCH_SOCKETS").env_remove("RUNTIME_DIRECTORY").current_dir(self.0.path(""));
        command.env("XDG_RUNTIME_DIR", self.0.path("")).env("XDG_STATE_HOME", self.0.path("state"));
        command
    }

    fn command(&self, args: &[&str]) -> Command {
        self.enter(satwatch(args))
    }

    fn run(&self, args: &[&str]) -> Ran {
        Ran::of(&mut self.command(args))
    }

    /// Both its outputs go to the file `name`.
    fn start(&self, mut command: Command, name: &str) -> Process {
        let output = File::create(self.0.path(name)).unwrap();
        Process::start(command.stdout(output.try_clone().unwrap()).stderr(output))
    }

    fn text(&self, name: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.0.path(name)).unwrap_or_default()).into()
    }

    #[track_caller]
    fn awaits(&self, name: &str, text: &str) {
        wait_until(&format!("{name} held `{text}`"), || self.text(name).contains(text));
    }

    fn serve_by(&self, command: Command) -> Process {
        let service = self.start(command, "service");
        self.awaits("service", "watching");
        service
    }

    fn serve(&self, args: &[&str]) -> Process {
        self.serve_by(self.command(&[&["serve"], args].concat()))
    }

    fn dashboard(&self, args: &[&str]) -> Terminal {
        let mut terminal = Terminal::start(self.command(args), 160, 40);
        terminal.shows("via service");
        terminal
    }

    fn socket(&self) -> PathBuf {
        files_in(self.0.path("satwatch"), ".sock").remove(0)
    }

    fn store(&self, extension: &str) -> Vec<PathBuf> {
        let stores = files_in(self.0.path("state/satwatch"), "");
        stores.iter().flat_map(|store| files_in(store, extension)).collect()
    }

    fn stored(&self) -> Vec<u8> {
        self.store(".raw").iter().flat_map(|file| fs::read(file).unwrap_or_default()).collect()
    }
}

/// A receiver behind a server of the test's own, which loses no byte and takes them at any speed.
struct Server {
    listener: TcpListener,
    source: String,
}

impl Server {
    fn new() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        Self { source: format!("tcp://{}", listener.local_addr().unwrap()), listener }
    }

    fn accept(&self) -> TcpStream {
        self.listener.accept().unwrap().0
    }
}

/// Sends these fixes, and waits until they are stored.
fn play(home: &Home, mut line: &TcpStream, seconds: std::ops::Range<u64>) {
    let last = stream::epoch((seconds.end - 1) * 1000);
    line.write_all(stream::log(seconds).as_bytes()).unwrap();
    wait_until("all was stored", || home.stored().ends_with(last.as_bytes()));
}
