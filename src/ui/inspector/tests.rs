use super::table::tables;
use crate::frame::Packet;
use crate::protocol::schema::{Fields, Value};
use crate::ui::log::tests::{SIZES, having, lines, satellites};
use crate::ui::state::screen::{Overlay, Screen};
use crate::vendor::{self, testing::packet};

/// The words on each line of the screen.
fn inspected(packet: &Packet, size: (u16, u16), scroll: usize) -> Vec<String> {
    let state = having(packet);
    let overlay = Overlay::Inspector(state.model.log.entries[0].clone());
    let screen = Screen { overlay, scroll: scroll.into(), ..Screen::default() };
    lines(&state, &screen, size).iter().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
}

#[test]
fn groups_stand_under_their_names_and_units() {
    let fields = vendor::fields(&packet("GPGSV,1,1,02,05,7,310,,12,45,9,38").frame()).unwrap();
    let table = tables(&fields.get("satellites").groups().collect::<Vec<_>>(), 40).remove(0);
    assert_eq!(table.heading, ["number  elevation  azimuth    cn0", "                °        °  dB-Hz"]);
    assert_eq!(table.rows, ["     5          7      310      -", "    12         45        9     38"]);
}

#[test]
fn a_narrow_table_continues_below_and_wraps_long_cells() {
    let group = |number, range| {
        let flags = Value::text("code-lock bit-sync ephemeris");
        Fields::default().with("number", Value::Int(number), "").with("range", range, "m").with("flags", flags, "")
    };
    let split = tables(&[&group(1, Value::Float(-1.25)), &group(2, Value::Float(30.0))], 26);
    assert_eq!(split[0].rows, ["     1  -1.25", "     2  30"]);
    assert_eq!(split[1].rows[..2], ["     1 code-lock bit-sync", "       ephemeris"]);
}

#[test]
fn every_value_of_sixty_satellites_can_be_scrolled_to_under_its_heading() {
    for size in SIZES {
        let pages: Vec<_> = (0..140).step_by(5).map(|scroll| inspected(&satellites(60), size, scroll)).collect();
        let is_shown = |heading: &str, row: String| {
            pages.iter().any(|page| [heading, &row].iter().all(|text| page.iter().any(|line| line.contains(text))))
        };
        for number in 1..=60 {
            assert!(is_shown("cn0 elevation azimuth", format!("Galileo {number} 40 25 300")), "{size:?} {number}");
            let rest = if size.0 == 50 { "7 yes" } else { "40 25 300 -1.2 7 yes" };
            assert!(is_shown("quality used", format!("{rest} ")), "{size:?}");
        }
    }
}
