//! Lock files, permissions, and devices that are no terminals.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};

use rustix::process::Signal;

use super::fix;
use crate::rig::{Folder, Ran, run};
use crate::support::process::{SATWATCH, command, satwatch};
use crate::support::pty::Pty;
use crate::support::terminal::Terminal;

fn with_locks(folder: &Folder, args: &[&str]) -> std::process::Command {
    let mut command = satwatch(args);
    command.env("SATWATCH_LOCK_DIR", folder.path(""));
    command
}

#[test]
fn a_lock_file_keeps_us_out_while_its_process_lives() {
    let (port, folder) = (Pty::raw(), Folder::new());
    let link = folder.path("gps0");
    symlink(&port.path, &link).unwrap();
    let lock = folder.file("LCK..gps0", format!("{:10}\n", std::process::id()));
    Ran::of(&mut with_locks(&folder, &["decode", &link]))
        .ends(1, &format!("(pid {}), says {lock}", std::process::id()));

    folder.file("LCK..gps0", format!("{:10}\n", i32::MAX));
    let mut terminal = Terminal::start(with_locks(&folder, &[&link]), 120, 40);
    terminal.shows("FINDING SPEED");
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 2, "a pseudo-terminal got a lock");
}

#[test]
fn a_gnss_device_opens_without_a_speed_and_is_locked_until_the_end() {
    let folder = Folder::new();
    // It is a character device without termios, and always at its end, as an unplugged one is.
    let device = folder.path("gnss0");
    symlink("/dev/null", &device).unwrap();
    let mut terminal = Terminal::start(with_locks(&folder, &[&device]), 120, 40);
    assert!(!terminal.shows("gnss0 was unplugged").screen().contains("8N1"));

    let device = folder.path("gnss1");
    symlink("/dev/zero", &device).unwrap();
    let mut terminal = Terminal::start(with_locks(&folder, &[&device]), 120, 40);
    terminal.shows("NO DATA");
    let lock = folder.path("LCK..zero");
    assert_eq!(fs::read_to_string(&lock).unwrap(), format!("{:10}\n", terminal.process.0.id()));
    terminal.process.signal(Signal::TERM);
    terminal.process.end();
    assert!(!fs::exists(lock).unwrap());
    run(&["decode", "/dev/full"]).ends(1, "no serial port");
}

#[test]
fn read_only_needs_no_permission_to_write() {
    let (port, folder) = (Pty::raw(), Folder::new());
    fs::set_permissions(&port.path, fs::Permissions::from_mode(0o444)).unwrap();
    // Root passes any mode, and the build folder may be closed to others.
    let copy = folder.path("satwatch");
    fs::set_permissions(folder.path(""), fs::Permissions::from_mode(0o755)).unwrap();
    Ran::of(&mut command("cp", [SATWATCH, &copy]));
    let unprivileged = |args: &[&str]| match rustix::process::geteuid().is_root() {
        true => command("setpriv", [&["--reuid=65534", "--regid=65534", "--clear-groups", &copy], args].concat()),
        false => command(&copy, args),
    };
    Ran::of(&mut unprivileged(&["decode", &port.path])).ends(1, "no permission").ends(1, "--read-only");
    let mut terminal = Terminal::start(unprivileged(&[&port.path, "--read-only", "--baud", "4800"]), 120, 40);
    terminal.shows("4800 8N1").shows("NO DATA");
    port.write(fix(1, 47).as_bytes());
    terminal.shows("10:00:01Z");
    assert_eq!(rustix::termios::tcgetattr(&port.master).unwrap().output_speed(), 4800);
}
