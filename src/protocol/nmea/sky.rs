//! The sentences that list satellites.

use super::fix::dop;
use super::parse::{self, Sentence};
use crate::gnss::{Fix, SatId, Signal, System};
use crate::protocol::report::{Report, Role, Sighting, SkyPart, Usage};

/// The system that a system id names, or else the talker.
fn system(sentence: &Sentence, id: &[u8]) -> Option<System> {
    Some(match (id, &sentence.talker()) {
        (b"1", _) => System::Gps,
        (b"2", _) => System::Glonass,
        (b"3", _) => System::Galileo,
        (b"4", _) => System::BeiDou,
        (b"5", _) => System::Qzss,
        (b"6", _) => System::Navic,
        (_, b"GP") => System::Gps,
        (_, b"GL") => System::Glonass,
        (_, b"GA") => System::Galileo,
        (_, b"GB" | b"BD") => System::BeiDou,
        (_, b"GQ" | b"QZ") => System::Qzss,
        (_, b"GI") => System::Navic,
        (_, b"IM") => System::Unknown,
        _ => return None,
    })
}

/// Blank and zero slots are padding, and 173 to 182 are indoor IMES beacons.
#[inline(always)]
fn number(sentence: &Sentence, index: usize) -> Option<u16> {
    sentence.count(index).filter(|number| !matches!(number, 0 | 173..=182))
}

/// `$GPGSV,parts,part,in view,{number,elevation,azimuth,cn0},signal id`
pub fn gsv(sentence: &Sentence, report: &mut Report) {
    let groups = (sentence.len() - 3) / 4;
    let tail = 4 + groups * 4;
    let leftover = sentence.len() + 1 - tail;
    // Three leftovers, or a first one of two digits, are a last satellite whose empty fields were left off.
    let cut_short = leftover == 3 || sentence.field(tail).len() > 1 && leftover == 2;
    let signal = match sentence.field(tail) {
        [digit] => char::from(*digit).to_digit(16),
        digits => parse::hexadecimal(digits),
    };
    let signal = signal.filter(|id| *id < 16 && !cut_short);
    let signal = signal.map_or(Signal::UNNAMED, |id| Signal::new(id as u8));
    let system_id = if leftover == 2 && !cut_short { sentence.field(tail + 1) } else { b"" };
    let system = system(sentence, system_id).unwrap_or(System::Gps);

    report.role = Role::Detail;
    let part = |index| sentence.count(index).and_then(|part| u8::try_from(part).ok());
    let group = u16::from_be_bytes(sentence.talker()) ^ (system as u16) << 13;
    report.sky_part = Some(SkyPart { group, index: part(2).unwrap_or(0), total: part(1), signals: signal.bit() });
    report.origin |= u64::from(signal.bit()) << 40 | (system as u64) << 56;
    for first in (0..groups + usize::from(cut_short)).map(|group| 4 + group * 4) {
        if let Some(number) = number(sentence, first) {
            let (elevation, azimuth, cn0) =
                (sentence.tenths(first + 1), sentence.tenths(first + 2), sentence.tenths(first + 3));
            let id = SatId::from_nmea(system, number);
            report.sightings.push(Sighting { signal, ..Sighting::new(id, elevation, azimuth, cn0) });
        }
    }
}

/// Where a GSA's three DOPs start. Most have twelve satellite fields, but the CH-4701 has 24 and some have fewer.
pub(super) fn first_dop(sentence: &Sentence) -> usize {
    let last = sentence.len();
    if (17..=18).contains(&last) && !sentence.field(14).contains(&b'.') && number(sentence, 15).is_none() {
        return 15;
    }
    match (3..=last).find(|index| sentence.field(*index).contains(&b'.')) {
        Some(index) => index.min(last.saturating_sub(2)).max(3),
        None if last < 17 => last + 1,
        None if last <= 18 => 15,
        None => last - 2,
    }
}

/// `$GPGSA,selection,dimension,{number},pdop,hdop,vdop,system id`
pub fn gsa(sentence: &Sentence, report: &mut Report) {
    report.role = Role::Detail;
    let dops = first_dop(sentence);
    let solution = &mut report.solution;
    if sentence.count(2) != Some(1) {
        [solution.pdop, solution.hdop, solution.vdop] = [0, 1, 2].map(|offset| dop(sentence, dops + offset));
    }
    solution.dimension = match sentence.count(2) {
        Some(2) => Some(Fix::TwoD),
        Some(3) => Some(Fix::ThreeD),
        _ => None,
    };
    let system = system(sentence, sentence.field(dops + 3));
    report.usage = if system.is_some() { Usage::Satellites } else { Usage::Numbers };
    let numbers = (3..dops).filter_map(|index| number(sentence, index));
    report.used.extend(numbers.map(|number| SatId::from_nmea(system.unwrap_or(System::Unknown), number)));
}
