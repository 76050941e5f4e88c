use std::time::Duration;

use super::*;
use crate::frame::{Packet, sirf, ubx};
use crate::session::State;
use crate::testing::feed;
use crate::ui::state::pane::Tab;
use crate::ui::state::screen::Screen;
use crate::vendor::testing::packet;

pub const SIZES: [(u16, u16); 5] = [(50, 30), (100, 15), (80, 24), (120, 40), (200, 55)];

pub fn having(packet: &Packet) -> State {
    let mut state = State::default();
    feed(&mut state.model, &packet.wire(), Duration::ZERO);
    state
}

pub fn lines(state: &State, screen: &Screen, (columns, rows): (u16, u16)) -> Vec<String> {
    let mut canvas = Canvas::blank((columns, rows).into());
    crate::ui::render(&mut canvas, state, screen, Duration::ZERO);
    canvas.lines(canvas.area())
}

/// NAV-SAT with Galileo 1, 2 and so on.
pub fn satellites(count: u8) -> Packet {
    let each = (1..=count).flat_map(|number| [2, number, 40, 25, 0x2C, 0x01, 0xF4, 0xFF, 0x0F, 0, 0, 0]);
    ubx::packet(0x0135, &[0, 0, 0, 0, 1, count, 0, 0].into_iter().chain(each).collect::<Vec<_>>())
}

#[test]
fn binary_frames_are_named_and_summed_up() {
    let rtcm = |number: u16| Packet {
        protocol: Protocol::Rtcm3,
        raw: vec![0xD3, 0, 2, (number >> 4) as u8, (number << 4) as u8, 0, 0, 0],
    };
    for (packet, line) in [
        (satellites(54), "NAV-SAT 54 satellites"),
        (packet("ubx 0501 068A"), "ACK-ACK accepts CFG-VALSET"),
        (packet("ubx 0500 0631"), "ACK-NAK refuses CFG-TP5"),
        (packet("ubx 0A04"), "MON-VER poll, Version"),
        (packet("ubx 0601 F003 00"), "CFG-MSG GSV off"),
        (packet("ubx 0604 FFFF 02 00"), "CFG-RST cold start"),
        (packet("ubx 068A 00010000 01005240 00960000 20003110 01"), "CFG-VALSET 0x40520001 = 38400, 0x10310020 = 1"),
        (packet("ubx 068B 00000000 01005240 20003110"), "CFG-VALGET poll, 0x40520001, 0x10310020"),
        (packet("ubx 068B 01000000 01005240 00960000"), "CFG-VALGET 0x40520001 = 38400"),
        (packet("ubx 0104 E8030000 6500 6600"), "NAV-DOP PDOP 1.02"),
        (packet("ubx 0A07 0000"), "MON-RXBUF Input buffers, 10 bytes"),
        (packet("ubx 7777 00"), "UBX-77-77 Unknown message, 9 bytes"),
        (sirf::packet(&[132, 0]), "MID132 Poll the version, 10 bytes"),
        (sirf::packet(&[11, 166]), "MID11 accepts MID166"),
        (sirf::packet(&[10, 0]), "MID10 Error, 10 bytes"),
        (rtcm(1077), "RTCM1077 GPS MSM7, 8 bytes"),
        (rtcm(1124), "RTCM1124 BeiDou MSM4, 8 bytes"),
        (rtcm(1066), "RTCM1066 GLONASS SSR orbits and clocks, 8 bytes"),
        (rtcm(1005), "RTCM1005 Base position, 8 bytes"),
    ] {
        assert_eq!(format!("{} {}", vendor::name(&packet.frame()), vendor::gist(&packet.frame())), line);
    }
    assert_eq!(vendor::gist(&Frame { valid: false, ..satellites(1).frame() }), "wrong checksum, 28 bytes");
}

#[test]
fn a_summary_loses_whole_parts() {
    let cut = |columns| shortened("fix 3d, 12 used, ±1.5 m", columns);
    assert_eq!([cut(23), cut(22), cut(15)], ["fix 3d, 12 used, ±1.5 m", "fix 3d, 12 used…", "fix 3d…"]);
}

#[test]
fn the_summary_gives_way_to_hex_and_the_filter_knows_names() {
    let state = having(&packet("ubx 0A07 0000"));
    for size in SIZES {
        let mut screen = Screen { tab: Tab::Log, ..Screen::default() };
        screen.log.filter = "rxbuf".into();
        assert!(lines(&state, &screen, size).concat().contains(" Input buffers, 10 bytes"));
        screen.log.hex = true;
        assert!(lines(&state, &screen, size).concat().contains(" B5 62 0A 07 02 00"));
    }
}
