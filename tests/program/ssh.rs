//! The dashboard through `ssh -t` and Debian's `sshd`, with keys and settings of the test's own.

use std::fs::{self, DirBuilder, File};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::os::fd::OwnedFd;
use std::os::unix::fs::{DirBuilderExt, MetadataExt};
use std::process::Command;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{Mode, OFlags};
use rustix::process::{Pid, PidfdFlags, Signal, geteuid, pidfd_open, pidfd_send_signal};
use rustix::termios::tcgetattr;

use crate::peers::installed;
use crate::rig::{Folder, Ran, dashboard, simulator, together};
use crate::support::process::{Process, command, satwatch};
use crate::support::pty::Pty;
use crate::support::terminal::Terminal;
use crate::support::{eventually, wait_until};

struct OpenSsh {
    server: String,
    client: String,
    keygen: String,
}

/// A script that notes its process id and becomes `program`, with the environment that the tests give it.
fn script(program: &Command, pid_file: &str) -> String {
    let quoted = |word: &std::ffi::OsStr| format!("'{}'", word.to_str().unwrap().replace('\'', r"'\''"));
    let mut script = format!("echo $$ >'{pid_file}'\n");
    // The terminal's type is for ssh to bring.
    for (name, value) in program.get_envs().filter(|(name, _)| *name != "TERM") {
        script += &value.map(|value| format!("export {}={}\n", name.display(), quoted(value))).unwrap_or_default();
    }
    let words: Vec<_> = [program.get_program()].into_iter().chain(program.get_args()).map(quoted).collect();
    script + "exec " + &words.join(" ")
}

fn is_tty_group(group: u32) -> bool {
    let groups = fs::read_to_string("/etc/group").unwrap();
    groups.lines().any(|line| line.starts_with("tty:") && line.split(':').nth(2) == Some(&group.to_string()))
}

impl OpenSsh {
    fn installed() -> Option<Self> {
        Some(Self { server: installed("sshd")?, client: installed("ssh")?, keygen: installed("ssh-keygen")? })
    }

    /// Gives the public half.
    fn make_key(&self, path: &str) -> String {
        Ran::of(&mut command(&self.keygen, ["-q", "-t", "ed25519", "-N", "", "-f", path])).ends(0, "");
        fs::read_to_string(format!("{path}.pub")).unwrap()
    }

    /// Serves one connection, on its standard input and output.
    fn server(&self, folder: &Folder) -> Command {
        let [host_key, user_key, home] = ["host", "user.pub", ""].map(|name| folder.path(name));
        // With that home, the login's shell reads none of the user's own files.
        let settings = format!(
            "HostKey \"{host_key}\"\nAuthorizedKeysFile \"{user_key}\"\nAuthenticationMethods publickey\n\
             StrictModes no\nUsePAM no\nPermitUserRC no\nDisableForwarding yes\nSetEnv \"HOME={home}\"\n"
        );
        let args = [&self.server, "-i", "-f", &folder.file("sshd_config", settings), "-E", &folder.path("sshd.log")];
        if geteuid().is_root() {
            // It confines itself to this empty folder, which only the start of the system's own server would make.
            DirBuilder::new().recursive(true).mode(0o755).create("/run/sshd").unwrap();
        } else if !is_tty_group(Pty::new().slave().metadata().unwrap().gid()) {
            // It gives each terminal to the group `tty`. Where the system has not done so, only root could; but in
            // a namespace, the user's own group can go by that name.
            return command("unshare", ["--map-current-user", "--map-group=tty"].iter().chain(&args));
        }
        command(args[0], &args[1..])
    }

    fn client(&self, folder: &Folder, port: u16) -> Command {
        let mut ssh = command(&self.client, ["-t", "-F", "/dev/null", "-i", &folder.path("user")]);
        for option in [
            "BatchMode=yes",
            "IdentitiesOnly=yes",
            "IdentityAgent=none",
            "HostKeyAlias=field",
            "StrictHostKeyChecking=yes",
            "GlobalKnownHostsFile=/dev/null",
            &format!("UserKnownHostsFile=\"{}\"", folder.path("known_hosts")),
        ] {
            ssh.args(["-o", option]);
        }
        ssh.args(["-p", &port.to_string(), "127.0.0.1", &format!("exec sh '{}'", folder.path("login"))]);
        ssh
    }

    /// The test does the listening, as inetd would, so that no other test can take the port first.
    fn dashboard(&self, args: &[&str]) -> Login {
        let (folder, listener) = (Folder::new(), TcpListener::bind("127.0.0.1:0").unwrap());
        self.make_key(&folder.path("user"));
        folder.file("known_hosts", format!("field {}", self.make_key(&folder.path("host"))));
        folder.file("login", script(&satwatch(args), &folder.path("pid")));

        let mut terminal = Terminal::start(self.client(&folder, listener.local_addr().unwrap().port()), 120, 40);
        listener.set_nonblocking(true).unwrap();
        let accepted = eventually(|| listener.accept().ok());
        let (connection, _) = accepted.unwrap_or_else(|| panic!("ssh did not connect:\n{}", terminal.screen()));
        let end = || OwnedFd::from(connection.try_clone().unwrap());
        let log = File::options().create(true).append(true).open(folder.path("sshd.log")).unwrap();
        let server = Process::start(self.server(&folder).stdin(end()).stdout(end()).stderr(log));

        let text = |name| fs::read_to_string(folder.path(name)).unwrap_or_default();
        let pid = eventually(|| Pid::from_raw(text("pid").strip_suffix('\n')?.parse().ok()?));
        let pid = pid.unwrap_or_else(|| panic!("there was no login:\n{}\n{}", terminal.screen(), text("sshd.log")));
        let dashboard = pidfd_open(pid, PidfdFlags::empty()).unwrap();
        Login { terminal, connection, dashboard, _server: server, _folder: folder }
    }
}

struct Login {
    terminal: Terminal,
    connection: TcpStream,
    /// It is no child of the test's, and once `sshd` has gone, there may be nobody to reap it.
    dashboard: OwnedFd,
    _server: Process,
    _folder: Folder,
}

impl Login {
    fn has_ended(&self) -> bool {
        poll(&mut [PollFd::new(&self.dashboard, PollFlags::IN)], Some(&Timespec::default())) == Ok(1)
    }
}

impl Drop for Login {
    fn drop(&mut self) {
        let _ = pidfd_send_signal(&self.dashboard, Signal::KILL);
        let _ = self.connection.shutdown(Shutdown::Both);
    }
}

fn speed_of(port: &str) -> u32 {
    let port = rustix::fs::open(port, OFlags::RDONLY | OFlags::NOCTTY | OFlags::CLOEXEC, Mode::empty()).unwrap();
    tcgetattr(port).unwrap().output_speed()
}

#[test]
fn the_dashboard_takes_keys_and_sizes_through_ssh_and_gives_the_terminal_back() {
    let Some(ssh) = OpenSsh::installed() else { return };
    let receiver = simulator(&["mtk"]);
    let mut login = ssh.dashboard(&[&receiver.port]);
    let terminal = &mut login.terminal;
    terminal.shows("3D FIX").shows("●G").resize(100, 50);
    wait_until("it filled the new size", || {
        terminal.screen();
        terminal.parser.screen().rows(0, 100).nth(49).is_some_and(|last| last.contains("1 Sky"))
    });
    terminal.keys("3").shows("Firmware").keys("q").shows("Connection to 127.0.0.1 closed");
    assert!(terminal.process.end().success());
    // The parser is new since the resize, and has not seen the other screen being entered.
    let last = |code: &str| String::from_utf8_lossy(&terminal.received).rfind(code).unwrap();
    assert!(last("\x1b[?1049h") < last("\x1b[?1049l"));
}

#[test]
fn a_change_of_speed_is_finished_when_the_connection_is_cut() {
    let Some(ssh) = OpenSsh::installed() else { return };
    // The second receiver goes to a speed that only a search can find, so that the cut comes well before the end.
    together([(&[][..], 57600), (&["--fault", "wrong-speed"][..], 19200)], |(fault, ends_at)| {
        let receiver = simulator(&[&["sirf", "--baud", "38400"], fault].concat());
        let mut login = ssh.dashboard(&[&receiver.port, "--receiver", "sirf"]);
        // Unfiltered, the command could scroll out of the log between two redraws.
        login.terminal.shows("3D FIX").keys("2/sent\r");
        login.terminal.keys(":baud 57600\r").shows("yes, send it").keys("y").shows("> $PSRF100");
        login.connection.shutdown(Shutdown::Both).unwrap();

        wait_until("the dashboard ended", || login.has_ended());
        assert_eq!(speed_of(&receiver.port), ends_at);
        // The port is free again, and the receiver is at that speed.
        dashboard(&[&receiver.port, "--baud", &ends_at.to_string()]).shows("3D FIX");
    });
}
