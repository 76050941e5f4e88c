//! Choosing a port, and finding it taken.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use crate::rig::{Folder, Ran, dashboard, run, watched_port};
use crate::support::process::{Process, SATWATCH, command};
use crate::support::pty::Pty;

#[test]
fn whoever_holds_the_port_is_named_with_the_remedy() {
    for (name, remedy) in [("gpsd", "gpsd://"), ("agetty", "serial-getty@"), ("ModemManager", "ID_MM_DEVICE_IGNORE")] {
        let port = Pty::raw();
        let impostor = format!("printf {name} >/proc/$$/comm; echo ready >&0; read line");
        let holder = Process::start(command("sh", ["-c", &impostor]).stdin(port.slave()));
        crate::support::wait_until("the holder ran", || !port.take().is_empty());
        run(&["decode", &port.path]).ends(1, &format!("{name} (pid {})", holder.0.id())).ends(1, remedy);
    }
}

#[test]
fn a_second_satwatch_is_turned_away_until_the_first_has_quit() {
    let (port, mut first) = watched_port(|port| dashboard(&[port]));
    dashboard(&[&port.path]).shows("in use by satwatch");
    first.keys("q").process.end();
    dashboard(&[&port.path]).shows("FINDING SPEED");
}

#[test]
fn a_permission_error_names_the_group() {
    let (port, folder) = (Pty::raw(), Folder::new());
    fs::set_permissions(&port.path, fs::Permissions::from_mode(0o000)).unwrap();
    let ran = if rustix::process::geteuid().is_root() {
        // Root passes any mode, and the build folder may be closed to others.
        let copy = folder.path("satwatch");
        fs::set_permissions(folder.path(""), fs::Permissions::from_mode(0o755)).unwrap();
        Ran::of(&mut command("cp", [SATWATCH, &copy]));
        Ran::of(&mut command(
            "setpriv",
            ["--reuid=65534", "--regid=65534", "--clear-groups", &copy, "decode", &port.path],
        ))
    } else {
        run(&["decode", &port.path])
    };
    ran.ends(1, "no permission").ends(1, "(group ").ends(1, "mode 000); ");
}

#[test]
fn the_picker_and_its_list_offer_the_demo() {
    run(&["ports"]).ends(0, "--demo");
    dashboard(&[]).shows("a simulated receiver").keys(&"j".repeat(200)).keys("\r").shows("SIMULATED");
}

#[test]
fn what_is_no_port_says_so() {
    run(&["decode", "/dev/no-such-port"]).ends(1, "satwatch ports");
    run(&["decode", "/dev/null"]).ends(1, "no serial port");
}

#[test]
fn a_slip_of_the_first_word_is_not_taken_for_a_source() {
    run(&["decod", "trip.log"]).ends(2, "did you mean `decode`");
    run(&["--demo", "sirf"]).ends(2, "--demo=sirf");
}
