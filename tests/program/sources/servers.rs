//! Raw, telnet and RFC 2217 servers: Debian's ser2net, and ones that misbehave.

use std::io::Write;
use std::process::Stdio;

use super::{Running, accept, all_from, fix, server};
use crate::peers::{free_port, installed};
use crate::rig::{Folder, Simulator, run, simulator, together};
use crate::support::process::{Process, command};
use crate::support::pty::Pty;
use crate::support::wait_until;

/// What telnet would damage: FF alone and doubled, a whole command, and CR with and without NUL.
const AWKWARD: &[u8] = b"\xFF\x01\xFF\xFF\xFF\xFB\x01\r\0\r\n\rx\xFF";

fn ubx(payload: &[u8]) -> Vec<u8> {
    let body = [&[0x7E, 0x7E, payload.len() as u8, 0], payload].concat();
    let add = |[a, b]: [u8; 2], byte: &u8| [a.wrapping_add(*byte), b.wrapping_add(a).wrapping_add(*byte)];
    [&b"\xB5\x62"[..], &body, &body.iter().fold([0, 0], add)].concat()
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02X}")).collect()
}

struct Ser2net {
    address: String,
    _process: Process,
    _folder: Folder,
}

/// `protocol` comes before `tcp` in its list of layers.
fn ser2net(program: &str, protocol: &str, device: &str, baud: u32) -> Ser2net {
    let (folder, port) = (Folder::new(), free_port());
    let settings = format!(
        "connection: &receiver\n  accepter: {protocol}tcp,127.0.0.1,{port}\n  \
         connector: serialdev,{device},{baud}n81,local\n  options:\n    kickolduser: true\n"
    );
    let args = ["-n", "-u", "-c", &folder.file("ser2net.yaml", settings), "-P", &folder.path("pid")];
    let process = Process::start(command(program, args).stderr(Stdio::null()));
    // Connecting to find out would make it open the device.
    let listening = format!(":{:04X} 00000000:0000 0A", port.parse::<u16>().unwrap());
    wait_until("ser2net listened", || std::fs::read_to_string("/proc/net/tcp").unwrap().contains(&listening));
    Ser2net { address: format!("127.0.0.1:{port}"), _process: process, _folder: folder }
}

const MODES: [(&str, &str); 4] =
    [("", "tcp"), ("telnet,", "tcp"), ("telnet(rfc2217),", "tcp"), ("telnet(rfc2217),", "rfc2217")];

#[test]
fn every_byte_passes_ser2net_unharmed_both_ways() {
    let Some(program) = installed("ser2net") else { return };
    together(MODES, |(protocol, scheme)| {
        let (device, frame) = (Pty::raw(), ubx(AWKWARD));
        let _kept_open = device.slave();
        let server = ser2net(&program, protocol, &device.path, 9600);
        let source = format!("{scheme}://{}", server.address);

        run(&["send", &source, "--baud", "9600", "--receiver", "nmea", "hex", &hex(&frame)]).ends(0, "sent");
        let mut written = Vec::new();
        wait_until("the frame arrived", || {
            written.extend(device.take());
            written.len() >= frame.len()
        });
        assert_eq!(written, frame, "{protocol}{scheme}");

        let decode = Running::start(&["decode", &source, "--baud", "9600", "--frames"]);
        decode.says_while("\"ubx\"", || device.write(&frame));
        let records = decode.stop().records();
        let mut frames = records.iter().filter(|record| record["protocol"] == "ubx");
        assert!(frames.all(|it| it["valid"] == true && it["raw"].as_str().unwrap().replace(' ', "") == hex(&frame)));
        assert_eq!(device.take(), b"", "{protocol}{scheme}");
    });
}

#[test]
fn a_ublox_obeys_through_ser2net_in_each_mode() {
    let Some(program) = installed("ser2net") else { return };
    together(MODES, |(protocol, scheme)| {
        let receiver = simulator(&["ublox9", "--baud", "115200"]);
        let server = ser2net(&program, protocol, &receiver.port, 115_200);
        let source = format!("{scheme}://{}", server.address);
        // A cold start is FF FF on the wire.
        run(&["send", &source, "--json", "reset", "cold"]).ends(0, "confirmed").ends(0, "FF");
    });
}

#[test]
fn rfc2217_finds_the_speed_and_follows_a_change() {
    let Some(program) = installed("ser2net") else { return };
    let Simulator { port, .. } = &simulator(&["ublox9", "--baud", "38400"]);
    let server = ser2net(&program, "telnet(rfc2217),", port, 9600);
    let source = format!("rfc2217://{}", server.address);
    run(&["send", &source, "baud", "115200"]).ends(0, "confirmed");
    Running::start(&["decode", &source, "--baud", "115200"]).says("\"fix\":\"3d\"");
}

#[test]
fn a_server_without_rfc2217_is_named_as_such() {
    let Some(program) = installed("ser2net") else { return };
    together(["", "telnet,"], |protocol| {
        let receiver = simulator(&["mtk"]);
        let server = ser2net(&program, protocol, &receiver.port, 9600);
        run(&["decode", &format!("rfc2217://{}", server.address)]).ends(1, "does not speak RFC 2217").ends(1, "tcp://");
    });
}

#[test]
fn a_raw_server_is_sent_nothing_whatever_it_begins_with() {
    together([&b"\xFF"[..], b"\xFF\xFF\x00", b"\xFF\xFD\x03"], |start| {
        let ((listener, source), folder) = (server("tcp"), Folder::new());
        let decode = Running::start(&["decode", &source, "--record", &folder.path("raw")]);
        let (mut client, stream) =
            (accept(&listener), [start, &ubx(AWKWARD), (fix(1, 47) + &fix(2, 47)).as_bytes()].concat());
        client.write_all(&stream).unwrap();
        wait_until("all was recorded", || std::fs::read(folder.path("raw")).is_ok_and(|recorded| recorded == stream));
        decode.stop().ends(0, "\"lat\":47");
        assert_eq!(all_from(client), b"");
    });
}

#[test]
fn a_read_only_link_does_not_try_rfc2217_on_a_raw_server() {
    let (listener, source) = server("rfc2217");
    let decode = Running::start(&["decode", &source, "--read-only"]);
    assert_eq!(all_from(accept(&listener)), b"");
    decode.end().ends(1, "has not offered RFC 2217");
}
