//! Standard NMEA 0183, versions 2.0 to 4.11, from any talker.

mod fix;
mod full_gsv;
mod messages;
pub mod parse;
mod sky;
#[cfg(test)]
pub mod tests;

pub use messages::{MESSAGES, VALIDITY};
use parse::Sentence;

use super::report::{Antenna, Fact, Report, SkyPart, Talker};
use crate::frame::{Frame, Protocol};

/// `GGA` for `GPGGA`; nothing for a proprietary address.
pub fn standard_kind(address: &str) -> Option<&str> {
    match address {
        // Quectel's, though ordinary despite the P.
        "PQGSV" | "PQGSA" => address.get(2..),
        // NVS's version reply.
        "ALVER" => None,
        _ => address.get(2..).filter(|kind| kind.len() == 3 && !address.starts_with('P')),
    }
}

/// Decodes a sentence about the fix or the sky, and says whether it was one.
pub fn read(body: &[u8], report: &mut Report) -> bool {
    let [t0, t1, k0, k1, k2, b',', ..] = *body else { return false };
    if t0 == b'P' && t1 != b'Q' {
        return false;
    }
    let talker = Some(Talker([t0, t1]));
    // Each with the fewest fields that make it more than a mention in a comment or a cut line.
    let (decode, fewest): (fn(&Sentence, &mut Report), usize) = match &[k0, k1, k2] {
        b"GSV" if report.skip_sky => {
            // That a talker has a sky still counts in the choice among several.
            (report.talker, report.sky_part) = (talker, Some(SkyPart::whole(0)));
            return true;
        }
        b"GSV" if full_gsv::read(body, report).is_some() => {
            report.talker = talker;
            return true;
        }
        b"GSV" => (sky::gsv, 3),
        b"GSA" => (sky::gsa, 2),
        b"GGA" => (fix::gga, 6),
        b"RMC" => (fix::rmc, 6),
        b"GNS" => (fix::gns, 6),
        b"GLL" => (fix::gll, 4),
        b"VTG" => (fix::vtg, 4),
        b"ZDA" => (fix::zda, 4),
        b"GST" => (fix::gst, 7),
        b"GBS" => (fix::gbs, 3),
        b"DTM" => (dtm, 1),
        _ => return false,
    };
    let sentence = Sentence::split(body);
    if sentence.len() >= fewest {
        report.origin = u64::from_be_bytes([0, 0, 0, t0, t1, k0, k1, k2]);
        report.talker = talker;
        decode(&sentence, report);
    }
    true
}

/// `$GPDTM,W84,,0.0,N,0.0,E,0.0,W84`
fn dtm(sentence: &Sentence, report: &mut Report) {
    match sentence.field(1) {
        b"" => {}
        b"W84" => report.facts.push(Fact::Datum(None)),
        b"999" => report.facts.push(Fact::Datum(Some("user datum".into()))),
        code => report.facts.push(Fact::Datum(Some(String::from_utf8_lossy(code).into()))),
    }
}

/// Allystar's `$GNTXT,01,01,02,ANT_OPEN,D2,`. A healthy TAU1201 board may always say open.
pub fn read_antenna_notice(frame: &Frame, report: &mut Report) {
    let state = notice(frame).and_then(|text| text.strip_prefix("ANT_")?.split(',').next());
    report.facts.extend(state.and_then(Antenna::named).map(Fact::Antenna));
}

/// The text of a TXT sentence, which may itself hold commas.
pub fn notice<'a>(frame: &Frame<'a>) -> Option<&'a str> {
    let body = frame.payload();
    if frame.protocol != Protocol::Nmea || body.get(2..6) != Some(b"TXT,") {
        return None;
    }
    std::str::from_utf8(body).ok()?.splitn(5, ',').nth(4)
}
