use std::net::UdpSocket;

use super::{Running, fix, track};
use crate::rig::{run, together};

fn socket() -> UdpSocket {
    UdpSocket::bind("127.0.0.1:0").unwrap()
}

fn free_address(host: &str) -> String {
    format!("{host}:{}", socket().local_addr().unwrap().port())
}

/// Sends fixes without line ends, until `decode` has said this.
fn send_until(decode: &Running, text: &str, address: &str, senders: &[(&UdpSocket, u32)], second: &mut u32) {
    decode.says_while(text, || {
        *second += 1;
        for (sender, north) in senders {
            sender.send_to(fix(*second, *north).trim_end().as_bytes(), address).unwrap();
        }
    });
}

#[test]
fn one_sender_is_followed_until_it_stops_and_nothing_goes_back() {
    let (address, first, other, second) = (free_address("127.0.0.1"), socket(), socket(), &mut 0);
    let decode = Running::start(&["decode", &format!("udp://{address}")]);
    send_until(&decode, "\"lat\":47", &address, &[(&first, 47)], second);
    send_until(&decode, "sends here too", &address, &[(&other, 12), (&first, 47)], second);
    send_until(&decode, "\"lat\":48", &address, &[(&other, 12), (&first, 48)], second);
    send_until(&decode, "\"lat\":13", &address, &[(&other, 13)], second);
    run(&["decode", &format!("udp://{address}")]).ends(1, "quit the program that listens there");
    assert_eq!(track(&decode.stop().ends(0, "now following")), [47, 48, 13]);
    first.set_nonblocking(true).unwrap();
    assert!(first.recv(&mut [0; 16]).is_err());
}

#[test]
fn two_programs_hear_one_broadcast() {
    let address = free_address("127.255.255.255");
    let sender = socket();
    sender.set_broadcast(true).unwrap();
    let listeners = [(); 2].map(|()| Running::start(&["decode", &format!("udp://{address}")]));
    together(&listeners, |decode| send_until(decode, "\"lat\":47", &address, &[(&sender, 47)], &mut 0));
}

#[test]
fn a_command_is_held() {
    run(&["send", &format!("udp://{}", free_address("127.0.0.1")), "version"]).ends(1, "held").ends(1, "read-only");
}
