//! Who may use a service, and what it makes of those who do not speak its protocol.

use std::fs::{self, Permissions};
use std::io::{Read, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::net::UnixStream;
use std::path::Path;
use std::process::Command;

use super::{Home, Server};
use crate::peers::installed;
use crate::rig::{Ran, simulator};
use crate::support::process::{SATWATCH, command};

const NOBODY: u32 = 65534;

fn set_mode(path: impl AsRef<Path>, mode: u32) {
    fs::set_permissions(path, Permissions::from_mode(mode)).unwrap();
}

/// A home that others can look into, with a program that they can run. Only root can become another user.
fn open_home() -> Option<Home> {
    if !rustix::process::geteuid().is_root() || installed("setpriv").is_none() {
        eprintln!("skipped: it needs root and setpriv");
        return None;
    }
    let home = Home::new();
    set_mode(home.0.path(""), 0o755);
    assert!(command("cp", [SATWATCH, &home.0.path("program")]).status().unwrap().success());
    Some(home)
}

fn as_nobody(home: &Home, groups: &str, args: &[&str]) -> Command {
    let mut command = home.enter(command("setpriv", [format!("--reuid={NOBODY}"), format!("--regid={NOBODY}")]));
    command.args([groups, "./program"]).args(args);
    command
}

#[test]
fn a_stranger_is_refused_by_the_sockets_mode_and_by_his_credentials() {
    let (Some(home), receiver) = (open_home(), simulator(&["mtk"])) else { return };
    let _service = home.serve(&[&receiver.port]);
    let (socket, device) = (home.socket(), fs::canonicalize(&receiver.port).unwrap());
    let modes = [&socket, socket.parent().unwrap()].map(|path| path.metadata().unwrap().mode() & 0o777);
    assert_eq!(modes, [0o600, 0o700]);
    let check = || Ran::of(&mut as_nobody(&home, "--groups=dialout", &["check", device.to_str().unwrap()]));
    set_mode(socket.parent().unwrap(), 0o755);
    check().ends(3, "cannot use the service").ends(3, "no permission");
    set_mode(&socket, 0o666);
    check().ends(3, "it is another user's");
}

#[test]
fn the_systems_service_lets_dialout_in_and_lends_it_no_rights() {
    let (Some(home), receiver) = (open_home(), simulator(&["sirf-binary", "--baud", "57600"])) else { return };
    let of_system = |mut command: Command| {
        command.env("RUNTIME_DIRECTORY", home.0.path("satwatch")).env("XDG_RUNTIME_DIR", home.0.path("none"));
        command
    };
    let _service = home.serve_by(of_system(home.command(&["serve", &receiver.port, "--receiver", "sirf-binary"])));
    let device = fs::canonicalize(&receiver.port).unwrap();
    let send = |groups, words: &[&str]| {
        Ran::of(of_system(as_nobody(&home, groups, &["send", device.to_str().unwrap(), "--yes"])).args(words))
    };
    fs::create_dir(home.0.path("public")).unwrap();
    set_mode(home.0.path("public"), 0o777);
    send("--groups=dialout", &["almanac-save", "almanac"]).ends(1, "permission denied");
    send("--groups=dialout", &["almanac-save", "public/almanac"]).ends(0, "confirmed");
    assert_eq!(fs::metadata(home.0.path("public/almanac")).unwrap().uid(), NOBODY);
    send("--clear-groups", &["version"]).ends(1, "usermod -aG dialout");
    set_mode(home.socket(), 0o666);
    send("--clear-groups", &["version"]).ends(1, "it is another user's");
}

#[test]
fn a_strangers_socket_is_not_trusted() {
    let (Some(home), server) = (open_home(), Server::new()) else { return };
    for folder in ["satwatch", "state"] {
        fs::create_dir(home.0.path(folder)).unwrap();
        set_mode(home.0.path(folder), 0o777);
    }
    let _service = home.serve_by(as_nobody(&home, "--clear-groups", &["serve", &server.source]));
    let _its_line = server.accept();
    let _client = home.start(home.command(&["decode", &server.source]), "records");
    server.listener.set_nonblocking(true).unwrap();
    crate::support::wait_until("the client connected by itself", || server.listener.accept().is_ok());
}

#[test]
fn garbage_and_crowds_harm_no_client() {
    let (home, receiver) = (Home::new(), simulator(&["mtk"]));
    let _service = home.serve(&[&receiver.port]);
    let answer_to = |bytes: &[u8]| {
        let (mut stream, mut answer) = (UnixStream::connect(home.socket()).unwrap(), Vec::new());
        let _ = stream.write_all(bytes);
        let _ = stream.read_to_end(&mut answer);
        String::from_utf8_lossy(&answer).into_owned()
    };
    for garbage in
        [&b"GET / HTTP/1.1\r\n\r\n"[..], &[0xFF; 1_000_000], &[0; 64], b"\x01\0\0\0\x02", b"\x02\0\0\0\0\x7F"]
    {
        assert_eq!(answer_to(garbage), "");
    }
    assert!(answer_to(b"\x05\0\0\0\0\x039/9").contains("it is of version"));
    let _silent: Vec<_> = (0..100).map(|_| UnixStream::connect(home.socket()).unwrap()).collect();
    home.run(&["check", &receiver.port]).ends(0, "OK");

    let card = home.socket().with_extension("json");
    let mut fields: serde_json::Value = serde_json::from_slice(&fs::read(&card).unwrap()).unwrap();
    let version = fields["version"].as_str().unwrap().as_bytes();
    let hello = [&[version.len() as u8 + 2, 0, 0, 0, 0, version.len() as u8], version].concat();
    let join = |_| {
        let mut stream = UnixStream::connect(home.socket()).unwrap();
        let _ = stream.write_all(&hello);
        let _ = stream.read(&mut [0]);
        stream
    };
    let crowd: Vec<_> = (0..32).map(join).collect();
    home.run(&["check", &receiver.port]).ends(3, "32 clients already");
    drop(crowd);
    home.run(&["check", &receiver.port]).ends(0, "OK");

    fields["version"] = "9/9".into();
    fs::write(&card, fields.to_string()).unwrap();
    home.run(&["send", &receiver.port, "version"]).ends(1, "it is of version 9/9");
}
