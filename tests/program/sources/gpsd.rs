//! Receivers that come and go behind Debian's gpsd, and answers that only a scripted one gives at will.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::net::UnixStream;

use serde_json::json;

use super::{Running, accept, all_from, fix, server, track};
use crate::peers::{free_port, installed, start_gpsd};
use crate::rig::{Folder, dashboard};
use crate::support::eventually;
use crate::support::pty::Pty;

/// A receiver at this latitude, which gpsd knows under a name of its own.
struct Plugged {
    pty: Pty,
    north: u32,
}

fn plug_in(folder: &Folder, name: &str, north: u32) -> Plugged {
    let (pty, link) = (Pty::raw(), folder.path(name));
    // Started by root, gpsd goes on as nobody.
    std::fs::set_permissions(&pty.path, PermissionsExt::from_mode(0o666)).unwrap();
    std::fs::set_permissions(folder.path(""), PermissionsExt::from_mode(0o755)).unwrap();
    std::os::unix::fs::symlink(&pty.path, &link).unwrap();
    let mut control = eventually(|| UnixStream::connect(folder.path("control")).ok()).unwrap();
    control.write_all(format!("+{link}\n").as_bytes()).unwrap();
    assert!(control.read(&mut [0; 64]).unwrap() > 0);
    Plugged { pty, north }
}

fn talk_until(decode: &Running, text: &str, receivers: &[&Plugged], second: &mut u32) {
    decode.says_while(text, || {
        *second += 1;
        for receiver in receivers {
            receiver.pty.take();
            receiver.pty.write(fix(*second, receiver.north).as_bytes());
        }
    });
}

#[test]
fn a_receiver_is_followed_to_its_new_name_and_a_second_one_is_left_out() {
    let Some(gpsd) = installed("gpsd") else { return };
    let (folder, port, second) = (Folder::new(), free_port(), &mut 0);
    let _daemon = start_gpsd(&gpsd, &port, &["-b", "-F", &folder.path("control")]);
    let decode = Running::start(&["decode", &format!("gpsd://127.0.0.1:{port}")]);
    let ours = plug_in(&folder, "first", 47);
    talk_until(&decode, "\"lat\":47", &[&ours], second);
    let other = plug_in(&folder, "other", 12);
    talk_until(&decode, "gpsd also has", &[&ours, &other], second);
    std::fs::remove_file(folder.path("first")).unwrap();
    drop(ours);
    let returned = plug_in(&folder, "renamed", 48);
    talk_until(&decode, "\"lat\":48", &[&returned, &other], second);
    assert_eq!(track(&decode.stop().ends(0, "in place of")), [47, 48]);
}

fn devices(paths: &[&str]) -> String {
    let devices: Vec<_> =
        paths.iter().map(|path| json!({"class": "DEVICE", "path": path, "activated": "now"})).collect();
    format!("{}\r\n", json!({"class": "DEVICES", "devices": devices}))
}

const WATCHING: &str = "{\"class\":\"WATCH\"}\r\n";

/// Each step awaits a request that holds its first text, and answers with its second.
fn play(listener: &TcpListener, script: &[(&str, &str)]) -> std::net::TcpStream {
    let mut client = accept(listener);
    let mut requests = BufReader::new(client.try_clone().unwrap()).lines().map_while(Result::ok);
    for (request, answer) in script {
        assert!(requests.any(|line| line.contains(request)), "it never asked {request}");
        client.write_all(answer.as_bytes()).unwrap();
    }
    client
}

#[test]
fn two_receivers_that_are_plugged_in_together_do_not_merge() {
    let (listener, source) = server("gpsd");
    let decode = Running::start(&["decode", &source]);
    let mixed = |second| fix(second, 12) + &fix(second + 1, 47);
    let _client = play(
        &listener,
        &[
            ("?DEVICES", &devices(&[])),
            ("?WATCH", &(WATCHING.to_string() + &mixed(1))),
            ("?DEVICES", &(devices(&["/dev/a", "/dev/b"]) + &mixed(3))),
            (r#""device":"/dev/a""#, &(mixed(5) + WATCHING + &fix(8, 47) + &fix(9, 47))),
        ],
    );
    decode.says("10:00:08").says(&format!("{source}/dev/b"));
    assert_eq!(track(&decode.stop()), [47]);
}

#[test]
fn a_lost_receiver_is_named_and_awaited_under_any_name() {
    let (listener, source) = server("gpsd");
    let decode = Running::start(&["decode", &source]);
    let _client = play(
        &listener,
        &[
            ("?DEVICES", &devices(&["/dev/a"])),
            ("?WATCH", &(WATCHING.to_string() + &fix(1, 47))),
            ("?DEVICES", &devices(&[])),
            ("?DEVICES", &devices(&["/dev/b"])),
            (r#""device":"/dev/b""#, &(WATCHING.to_string() + &fix(8, 48) + &fix(9, 48))),
        ],
    );
    decode.says("gpsd has lost /dev/a").says("\"lat\":48");
}

#[test]
fn the_hint_for_a_device_that_is_a_url_works_as_it_stands() {
    let (listener, source) = server("gpsd");
    let (list, hint) = (devices(&["tcp://127.0.0.1:1", "/dev/b\x1b[2J"]), format!("{source}/tcp://127.0.0.1:1"));
    let decode = Running::start(&["decode", &source]);
    let _client = play(&listener, &[("?DEVICES", &list)]);
    decode.end().ends(1, &format!("as in {hint}\n")).ends(1, r"/dev/b\x1B[2J");

    let decode = Running::start(&["decode", &hint]);
    let fixes = fix(1, 47) + &fix(2, 47);
    let _client = play(&listener, &[("?DEVICES", &list), (r#""device":"tcp://127.0.0.1:1""#, &fixes)]);
    decode.says("\"lat\":47");
}

#[test]
fn its_errors_are_passed_on_at_the_start_and_later() {
    let (listener, source) = server("gpsd");
    let (list, error) = (devices(&["/dev/a"]), "{\"class\":\"ERROR\",\"message\":\"Can't assign /dev/a\"}\r\n");
    let decode = Running::start(&["decode", &source]);
    let _client = play(&listener, &[("?DEVICES", &list), ("?WATCH", error)]);
    decode.says("gpsd says: Can't assign /dev/a");
    drop(decode);

    let (listener, source) = server("gpsd");
    let mut terminal = dashboard(&[&source]);
    let _client = play(&listener, &[("?DEVICES", &list), ("?WATCH", WATCHING), ("?DEVICES", error)]);
    terminal.shows(" s: gpsd says: Can't assign /dev/a");
}

#[test]
fn the_config_makes_it_read_only_in_any_spelling() {
    let ((listener, source), folder) = (server("gpsd"), Folder::new());
    let entry = format!("[ports.'{}/']\nread_only = true", source.replace("127.0.0.1", "localhost"));
    let send = Running::start(&["send", &source, "raw", "PTEST", "--config", &folder.file("config.toml", entry)]);
    let client = play(&listener, &[("?DEVICES", &devices(&["/dev/a"])), ("?WATCH", WATCHING)]);
    send.end().ends(1, "read-only");
    assert!(!String::from_utf8_lossy(&all_from(client)).contains("hexdata"));
}
