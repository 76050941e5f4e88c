use proptest::prelude::*;

use crate::frame::{Framer, Protocol, nmea};
use crate::testing::seeded;

const LAT: &str = "5130.12345";
const LON: &str = "00007.65432";

/// The bodies of one second.
fn cycle(second: usize) -> [String; 4] {
    let time = format!("08{:02}{:02}.00", second / 60, second % 60);
    [
        format!("GPGGA,{time},{LAT},N,{LON},W,1,07,1.2,31.5,M,45.4,M,,"),
        "GPGSA,A,3,02,05,12,,,,,,,,,,2.0,1.2,1.6".into(),
        format!("GPRMC,{time},A,{LAT},N,{LON},W,0.4,12.0,030427,,,A"),
        format!("GPGLL,{LAT},N,{LON},W,{time},A,A"),
    ]
}

/// Lines of so many seconds; `is_bare` says by second and address which have no checksum.
fn lines(seconds: usize, is_bare: impl Fn(usize, &str) -> bool) -> Vec<String> {
    let line = |second, body: String| match is_bare(second, &body[..5]) {
        true => format!("${body}\r\n"),
        false => String::from_utf8(nmea::sentence(body).wire()).unwrap(),
    };
    (0..seconds).flat_map(|second| cycle(second).map(|body| line(second, body))).collect()
}

/// The places of the sentences that count as damaged. The line falls quiet after each burst of so many.
fn damaged_in_bursts(lines: &[String], burst: usize) -> Vec<usize> {
    let (mut framer, mut validity) = (Framer::default(), Vec::new());
    for burst in lines.chunks(burst) {
        for piece in burst.concat().as_bytes().chunks(7).map(Some).chain([None]) {
            match piece {
                Some(piece) => framer.push(piece),
                None => framer.pause(),
            }
            while let Some(frame) = framer.pop() {
                validity.extend((frame.protocol == Protocol::Nmea).then_some(frame.valid));
            }
        }
    }
    assert_eq!(validity.len(), lines.len());
    (0..lines.len()).filter(|place| !validity[*place]).collect()
}

/// The same from a file as from a live line.
#[track_caller]
fn damaged(lines: &[String]) -> Vec<usize> {
    let from_file = damaged_in_bursts(lines, lines.len());
    assert_eq!(from_file, damaged_in_bursts(lines, 4));
    from_file
}

#[test]
fn a_sentence_that_lost_its_star_is_damaged_wherever_it_stands() {
    for place in [0, 1, 2, 3, 4, 10, 19] {
        let mut lines = lines(5, |_, _| false);
        lines[place] = lines[place].replace('*', "").replace(LAT, "510.12345");
        assert_eq!(damaged(&lines), [place]);
    }
}

#[test]
fn so_is_one_that_lost_its_whole_checksum_or_half_of_it() {
    let mut lines = lines(6, |second, address| address == "GPGGA" && matches!(second, 1 | 2));
    let cut = lines[14].len() - 3;
    lines[14].remove(cut);
    assert_eq!(damaged(&lines), [4, 8, 14]);
}

#[test]
fn the_first_sentence_of_a_file_is_judged_by_the_next_of_its_type() {
    let lines = lines(3, |second, address| second == 0 && address == "GPGGA");
    assert_eq!(damaged_in_bursts(&lines, lines.len()), [0]);
}

#[test]
fn many_lost_stars_in_a_row_make_no_habit() {
    let mut lines = lines(10, |_, _| false);
    for place in (4..36).step_by(4) {
        lines[place] = lines[place].replace('*', "");
    }
    assert_eq!(damaged(&lines), [4, 8, 12, 16, 20, 24, 28, 32]);
}

#[test]
fn a_receiver_may_omit_every_checksum_or_those_of_one_type() {
    for bare in ["GP", "GPGGA", "GPGSA", "GPRMC", "GPGLL"] {
        assert_eq!(damaged(&lines(8, |_, address| address.starts_with(bare))), [0; 0], "{bare}");
    }
}

#[test]
fn a_habit_outlasts_damage_to_other_sentences() {
    let mut lines = lines(10, |_, address| address == "GPGGA");
    lines[22] = lines[22].replace(LAT, "5131.12345");
    assert_eq!(damaged(&lines), [22]);
}

#[test]
fn checksums_may_be_turned_off_and_on_again() {
    let off = |second, address: &str| address == "GPGGA" && ((3..9).contains(&second) || second == 11);
    assert_eq!(damaged(&lines(13, off)), [12, 16, 44]);
    assert_eq!(damaged(&lines(9, |second, _| second >= 3)), Vec::from_iter(12..20));
}

#[test]
fn an_odd_layout_without_a_checksum_is_believed_in_the_end() {
    let lines = lines(20, |_, address| matches!(address, "GPGGA" | "GPGLL"));
    let odd: Vec<_> = lines.iter().map(|line| line.replace("M,,\r", "M,,17\r")).collect();
    assert_eq!(damaged(&odd), Vec::from_iter((0..44).step_by(4)));
}

#[derive(Clone, Copy, Debug)]
enum Harm {
    Drop(usize),
    Flip(u8),
}

fn harmed(clean: &[u8], harms: &[(prop::sample::Index, Harm)]) -> Vec<u8> {
    let mut bytes: Vec<_> = clean.iter().copied().map(Some).collect();
    for (place, harm) in harms {
        let rest = &mut bytes[place.index(clean.len())..];
        match *harm {
            Harm::Drop(count) => rest.iter_mut().take(count).for_each(|byte| *byte = None),
            Harm::Flip(bit) => rest[0] = rest[0].map(|byte| byte ^ 1 << bit),
        }
    }
    bytes.into_iter().flatten().collect()
}

/// Whether the stream holds a sentence that was never sent, and whose checksum fits all the same.
fn fits_by_chance(stream: &[u8], sent: &[String]) -> bool {
    stream.split(|byte| *byte == b'$').any(|text| {
        let Some(star) = text.iter().position(|byte| *byte == b'*') else { return false };
        let sum = format!("{:02X}", text[..star].iter().fold(0, |sum, byte| sum ^ byte));
        text.get(star + 1..star + 3).is_some_and(|told| told.eq_ignore_ascii_case(sum.as_bytes()))
            && !sent.iter().any(|line| line.as_bytes()[1..].starts_with(&text[..=star]))
    })
}

fn any_harms(most: usize) -> impl Strategy<Value = Vec<(prop::sample::Index, Harm)>> {
    let (burst, flip) = ((2..30usize).prop_map(Harm::Drop), (0..8u8).prop_map(Harm::Flip));
    let harm = prop_oneof![8 => Just(Harm::Drop(1)), 1 => burst, 8 => flip];
    prop::collection::vec((any::<prop::sample::Index>(), harm), 1..most)
}

proptest! {
    #![proptest_config(seeded(3000))]

    /// Eight seconds take 1,900 bytes. The streams are short, so that most have no lucky checksum to excuse them.
    #[test]
    fn a_wrong_position_comes_only_from_a_checksum_that_fits_by_chance(
        harms in prop_oneof![any_harms(20), any_harms(60), any_harms(190)],
    ) {
        let sent = lines(8, |_, _| false);
        let stream = harmed(sent.concat().as_bytes(), &harms);
        let mut decoder = crate::Decoder::new();
        let mut epochs = decoder.push(&stream);
        epochs.extend(decoder.finish());
        for (lat, lon) in epochs.iter().filter_map(|epoch| epoch.lat.zip(epoch.lon)) {
            let is_right = (lat - 51.502_057_5).abs() < 1e-9 && (lon + 0.127_572).abs() < 1e-9;
            prop_assert!(is_right || fits_by_chance(&stream, &sent), "{lat} {lon}");
        }
    }
}
