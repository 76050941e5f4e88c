//! What receivers say of their antenna and of jamming, with no position beside it.

use super::*;
use crate::protocol::report::{Alarm, Antenna};

#[test]
fn each_makers_word_on_the_antenna_is_heard() {
    for (body, antenna) in [
        ("GNTXT,01,01,02,ANT_OPEN,D2,", Some(Antenna::Open)),
        ("GNTXT,01,01,01,ANT_SHORT", Some(Antenna::Short)),
        ("GPTXT,01,01,02,ANT_OK,B1,", Some(Antenna::Ok)),
        ("PCD,11,1", Some(Antenna::Ok)),
        ("PCD,11,2", Some(Antenna::Ok)),
        ("PCD,11,3", Some(Antenna::Short)),
        ("PCD,12,3", None),
        ("PGTOP,11,1", Some(Antenna::Short)),
    ] {
        assert_eq!(watched(&sentences([body])).receiver.antenna, antenna, "{body}");
    }
}

#[test]
fn the_worst_band_counts_until_it_clears() {
    for (bodies, jamming) in [
        (&["PAIRSPF,0"][..], Alarm::Unknown),
        (&["PAIRSPF,1", "PAIRSPF5,2"], Alarm::Warning),
        (&["PAIRSPF,3", "PAIRSPF5,1"], Alarm::Critical),
        (&["PAIRSPF5,3", "PAIRSPF,1", "PAIRSPF5,1"], Alarm::Clear),
        (&["PQTMJAMMINGSTATUS,1,3"], Alarm::Critical),
    ] {
        let receiver = watched(&sentences(bodies)).receiver;
        assert_eq!((receiver.jamming(), receiver.jammed), (jamming, jamming == Alarm::Critical), "{bodies:?}");
    }
}

#[test]
fn a_u_blox_tells_of_jamming_in_either_of_two_messages() {
    let front_end = |state: u8| ubx::packet(0x0A38, &[&[0, 1, 0, 0, 0, state][..], &[0; 22]].concat()).raw;
    assert!(watched(&front_end(3)).receiver.jammed);
    assert!(watched(&[ubx::packet(0x2709, &[2, 7, 0, 0]).raw, front_end(0)].concat()).receiver.jammed);
}
