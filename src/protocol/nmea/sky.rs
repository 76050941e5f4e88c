//! The sentences that list satellites.

use super::fix::dop;
use super::parse::{self, Sentence};
use crate::gnss::{Fix, SatId, Signal, System};
use crate::protocol::report::{Named, Report, Role, Sighting, SkyPart, Usage};

/// The system that a system id names, or else the talker.
pub(super) fn system(talker: [u8; 2], id: &[u8]) -> Option<System> {
    Some(match (id, &talker) {
        (b"1", _) => System::Gps,
        (b"2", _) => System::Glonass,
        (b"3", _) => System::Galileo,
        (b"4", _) => System::BeiDou,
        (b"5", _) => System::Qzss,
        (b"6", _) => System::Navic,
        (_, b"GP") => System::Gps,
        (_, b"GL") => System::Glonass,
        (_, b"GA") => System::Galileo,
        // PQ is Qualcomm's, in Quectel's and SIMCom's modems.
        (_, b"GB" | b"BD" | b"PQ") => System::BeiDou,
        (_, b"GQ" | b"QZ") => System::Qzss,
        (_, b"GI") => System::Navic,
        (_, b"IM") => System::Unknown,
        _ => return None,
    })
}

/// Blank and zero slots are padding.
#[inline(always)]
fn number(sentence: &Sentence, index: usize) -> Option<u16> {
    sentence.count(index).filter(|number| *number != 0)
}

/// Nothing for an indoor IMES beacon.
#[inline(always)]
pub(super) fn satellite(talker: [u8; 2], system: System, number: u16) -> Option<SatId> {
    match (system, number) {
        (System::BeiDou, 193..=200) if &talker == b"PQ" => Some(SatId::from_nmea(System::Qzss, number)),
        // The sky knows what this receiver adds to them.
        (System::BeiDou, 101..=203) => Some(SatId::new(System::Unknown, number)),
        (_, 173..=182) => None,
        _ => Some(SatId::from_nmea(system, number)),
    }
}

/// What a GSV says besides its satellites.
pub(super) struct ListPart {
    pub talker: [u8; 2],
    pub system: System,
    pub signal: Signal,
    pub index: u8,
    pub total: Option<u8>,
}

impl ListPart {
    #[inline]
    pub fn tell(self, report: &mut Report) {
        let Self { talker, system, signal, index, total } = self;
        let group = u16::from_be_bytes(talker) ^ (system as u16) << 13;
        report.role = Role::Detail;
        report.sky_part = Some(SkyPart { group, index, total, signals: signal.bit(), system: Some(system) });
        let address = u64::from_be_bytes([0, 0, 0, talker[0], talker[1], b'G', b'S', b'V']);
        report.origin = address | u64::from(signal.bit()) << 40 | (system as u64) << 56;
    }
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
    let system = system(sentence.talker(), system_id).unwrap_or(System::Gps);

    let part = |index| sentence.count(index).and_then(|part| u8::try_from(part).ok());
    let talker = sentence.talker();
    ListPart { talker, system, signal, index: part(2).unwrap_or(0), total: part(1) }.tell(report);
    for first in (0..groups + usize::from(cut_short)).map(|group| 4 + group * 4) {
        if let Some(id) = number(sentence, first).and_then(|number| satellite(talker, system, number)) {
            let (elevation, azimuth, cn0) =
                (sentence.tenths(first + 1), sentence.tenths(first + 2), sentence.tenths(first + 3));
            report.sightings.push(Sighting { signal, ..Sighting::new(id, elevation, azimuth, cn0) });
        }
    }
}

/// Where a GSA's three DOPs start. Most have twelve satellite fields, but the CH-4701 has 24 and some have fewer.
pub fn first_dop(sentence: &Sentence) -> usize {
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
    let named = match system(sentence.talker(), sentence.field(dops + 3)) {
        Some(system @ (System::BeiDou | System::Qzss)) if &sentence.talker() == b"PQ" => Named::BeiDouOrQzss(system),
        Some(system) => Named::System(system),
        None => Named::Nothing,
    };
    report.usage = Usage::Numbers(named);
    for index in 3..dops {
        if let Some(number) = number(sentence, index) {
            report.used.push(SatId::new(System::Unknown, number));
        }
    }
}
