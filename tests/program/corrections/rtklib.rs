//! RTKLIB's `str2str` as the caster.

use std::io::Write;
use std::net::TcpStream;
use std::process::Stdio;

use super::caster::{LOGIN, traffic};
use super::{Rover, serve};
use crate::peers::{free_port, installed};
use crate::rig::{Folder, dashboard, run, simulator};
use crate::support::eventually;
use crate::support::process::{Process, command};

/// It sends its input, which is the standard one unless named, as the mount HILL. Gives its address too.
fn str2str(program: &str, input: &[&str]) -> (Process, String) {
    let port = free_port();
    let output = format!("ntripc://me:s3cret@:{port}/HILL:Hill;RTCM 3;;2;GPS;net;CHE;47.28;8.56;0;0;x;none;B;N;0;");
    let process =
        Process::start(command(program, ["-out", &output]).args(input).stdin(Stdio::piped()).stderr(Stdio::null()));
    let address = format!("127.0.0.1:{port}");
    eventually(|| TcpStream::connect(&address).ok()).expect("str2str did not listen");
    (process, address)
}

#[test]
fn rtklibs_caster_lists_refuses_and_sends() {
    let Some(program) = installed("str2str") else { return };
    let (mut caster, address) = str2str(&program, &[]);
    let rows = run(&["mounts", &format!("ntrip://{address}"), "--json"]).ends(0, "HILL").records();
    assert_eq!((rows.len(), rows[0]["lat"].as_f64()), (1, Some(47.28)));
    run(&["decode", &format!("ntrip://{LOGIN}{address}/HILL")]).ends(1, "refused the user name or password");
    run(&["decode", &format!("ntrip://me:s3cret@{address}/HIL")]).ends(1, "did you mean HILL?");

    let (folder, mut rover, url) = (Folder::new(), Rover::new(), format!("ntrip://me:s3cret@{address}/HILL"));
    let _service = Process::start(&mut serve(&rover.port.path, &folder, &["--corrections", &url]));
    rover.gets_sound_frames(|| caster.0.stdin.as_mut().unwrap().write_all(&traffic()).unwrap());
}

#[test]
fn a_simulated_base_fixes_a_simulated_rover_through_rtklibs_caster() {
    let Some(program) = installed("str2str") else { return };
    let base = simulator(&["f9p", "--role", "base", "--baud", "115200", "--position", "47.28,8.56,500"]);
    let rover = simulator(&["f9p", "--role", "rover", "--baud", "115200", "--position", "47.29,8.57,500"]);
    let device = std::fs::canonicalize(&base.port).unwrap();
    let input = format!("serial://{}:115200", device.strip_prefix("/dev").unwrap().display());
    let (caster, address) = str2str(&program, &["-in", &input]);
    let mut terminal = dashboard(&[&rover.port, "--corrections", &format!("ntrip://me:s3cret@{address}/HILL")]);
    terminal.shows("RTK FIXED");
    drop(caster);
    terminal.shows("RTK FLOAT");
    assert!(!String::from_utf8_lossy(&terminal.received).contains("s3cret"));
}
