//! Child processes that do not outlive their test.

use std::ffi::OsStr;
use std::process::{Child, Command, ExitStatus};
use std::sync::OnceLock;

use rustix::process::{Pid, Signal, kill_process};

pub const SATWATCH: &str = env!("CARGO_BIN_EXE_satwatch");
/// The benchmark puts the packaged one here.
pub static PROGRAM: OnceLock<String> = OnceLock::new();

/// With a capable terminal, and without the settings of whoever runs the tests.
pub fn command<S: AsRef<OsStr>>(program: &str, args: impl IntoIterator<Item = S>) -> Command {
    let mut command = Command::new(program);
    command.args(args).env_remove("NO_COLOR");
    command.envs([("XDG_CONFIG_HOME", "/nonexistent"), ("TERM", "xterm-256color"), ("LC_ALL", "C.UTF-8")]);
    // Nothing can be made in there, so nothing is remembered from one test to the next.
    command.env("XDG_STATE_HOME", "/dev/null");
    // Nor is a service of this machine ever met.
    command.env("SATWATCH_SOCKETS", concat!(env!("CARGO_TARGET_TMPDIR"), "/sockets")).env_remove("STATE_DIRECTORY");
    command
}

/// It obeys every signal, also where the tests run under `nohup`.
pub fn satwatch<S: AsRef<OsStr>>(args: impl IntoIterator<Item = S>) -> Command {
    let mut command = command("env", ["--default-signal", PROGRAM.get().map_or(SATWATCH, String::as_str)]);
    command.args(args);
    command
}

pub struct Process(pub Child);

impl Process {
    pub fn start(command: &mut Command) -> Self {
        Self(command.spawn().unwrap_or_else(|error| panic!("cannot start {command:?}: {error}")))
    }

    pub fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.0), signal).unwrap();
    }

    #[track_caller]
    pub fn end(&mut self) -> ExitStatus {
        super::eventually(|| self.0.try_wait().unwrap()).expect("it did not end")
    }

    /// A line of `/proc/PID/status`, such as `VmHWM`, in kB.
    pub fn memory(&self, name: &str) -> u64 {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.0.id())).unwrap();
        let line = status.lines().find(|line| line.starts_with(name)).unwrap();
        line.split_whitespace().nth(1).unwrap().parse().unwrap()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}
