//! A quick way through the commonest sentence: a GSV whose fields all have the standard's width needs no search for
//! its commas. Any other is left to `sky::gsv`, which reads this kind just the same.

use super::sky::{ListPart, satellite, system};
use crate::frame::hex;
use crate::gnss::{Signal, System};
use crate::protocol::report::{Report, Sighting};

/// The standard has no room for more.
const MOST_SATELLITES: usize = 4;

/// The values of eight bytes, if they have a digit wherever `shape` has a 0, and a comma wherever it has one.
#[inline(always)]
fn digits(text: [u8; 8], shape: [u8; 8]) -> Option<[u8; 8]> {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    let shape = u64::from_le_bytes(shape);
    let (values, is_digit) = (u64::from_le_bytes(text) ^ shape, (shape >> 4) & ONES);
    // Adding this sets the top bit of any byte that is too large.
    let headroom = ONES * 0x7F - is_digit * 9;
    ((values | values.wrapping_add(headroom)) & (ONES << 7) == 0).then_some(values.to_le_bytes())
}

/// Number, elevation, azimuth and C/N0.
#[inline(always)]
fn numbers(text: &[u8; 13]) -> Option<[u16; 4]> {
    let [_, n0, n1, _, e0, e1, ..] = digits(*text.first_chunk()?, *b",00,00,0")?;
    let [_, _, a0, a1, a2, _, c0, c1] = digits(*text.last_chunk()?, *b"0,000,00")?;
    let pair = |tens: u8, ones: u8| u16::from(tens) * 10 + u16::from(ones);
    Some([pair(n0, n1), pair(e0, e1), pair(a0, a1) * 10 + u16::from(a2), pair(c0, c1)])
}

/// Gives nothing, and leaves the report as it was, where the sentence is of another shape.
pub fn read(body: &[u8], report: &mut Report) -> Option<()> {
    let (head, rest) = body.split_first_chunk::<12>()?;
    let [_, total, _, index, ..] = digits(*body.get(5..)?.first_chunk()?, *b",0,0,00,")?;
    let (groups, signal) = match rest.as_chunks() {
        (groups, []) => (groups, Signal::UNNAMED),
        (groups, [b',', id]) => (groups, Signal::new(hex::digit(*id)?)),
        _ => return None,
    };
    let talker = *head.first_chunk()?;
    if groups.len() > MOST_SATELLITES || head[..5].contains(&b',') {
        return None;
    }
    let system = system(talker, b"").unwrap_or(System::Gps);
    for group in groups {
        let Some([number, elevation, azimuth, cn0]) = numbers(group) else {
            report.sightings.clear();
            return None;
        };
        if let Some(id) = satellite(talker, system, number).filter(|_| number != 0) {
            let tenths = |whole: u16| Some(i32::from(whole) * 10);
            report
                .sightings
                .push(Sighting { signal, ..Sighting::new(id, tenths(elevation), tenths(azimuth), tenths(cn0)) });
        }
    }
    ListPart { talker, system, signal, index, total: Some(total) }.tell(report);
    Some(())
}

#[cfg(test)]
mod tests {
    use super::super::parse::Sentence;
    use super::super::sky::gsv;
    use super::*;

    #[test]
    fn it_agrees_with_the_long_way_whatever_byte_is_changed() {
        for whole in ["GPGSV,3,1,10,19,87,305,42,07,00,000,31,1", "GBGSV,1,1,01,30,05,360,00", "GLGSV,1,1,00,B"] {
            assert_eq!(read(whole.as_bytes(), &mut Report::default()), Some(()));
            for (place, byte) in (0..whole.len()).flat_map(|place| (0..=u8::MAX).map(move |byte| (place, byte))) {
                let (mut body, mut quick, mut long) = (whole.as_bytes().to_vec(), Report::default(), Report::default());
                body[place] = byte;
                if read(&body, &mut quick).is_some() {
                    gsv(&Sentence::split(&body), &mut long);
                }
                assert_eq!(format!("{quick:?}"), format!("{long:?}"), "{}", body.escape_ascii());
            }
        }
    }
}
