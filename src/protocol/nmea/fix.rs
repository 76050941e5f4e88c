//! The sentences that tell time, position, motion and error.

use libm::hypot;

use super::parse::{self, Sentence};
use crate::gnss::time::calendar_date;
use crate::gnss::{Quality, Solution};
use crate::protocol::report::{Rank, Report, Role};

const KNOT: f64 = 1852.0 / 3600.0;

fn stamp(sentence: &Sentence, index: usize, role: Role, report: &mut Report) {
    report.role = role;
    report.stamp.utc = parse::time(sentence.field(index));
    report.stamp.whole_seconds = sentence.field(index).len() == 6;
}

/// Receivers send 0 or 99.99 where they have none.
pub fn dop(sentence: &Sentence, index: usize) -> Option<f64> {
    sentence.decimal(index).filter(|dop| *dop > 0.0 && *dop < 99.0)
}

fn course(sentence: &Sentence, index: usize) -> Option<f64> {
    sentence.decimal(index).filter(|course| (0.0..=360.0).contains(course))
}

/// The mode letter of NMEA 2.3 and later; nothing for "not valid". `R` is RTK from NMEA 4.10, but on a SiRF chip a
/// coarse position from the almanac.
fn quality(mode: Option<u8>, r_means: Quality) -> Option<Quality> {
    Some(match mode {
        Some(b'N') => return None,
        Some(b'D') => Quality::Dgnss,
        Some(b'P') => Quality::Pps,
        Some(b'F') => Quality::RtkFloat,
        Some(b'R') => r_means,
        Some(b'E') => Quality::Estimated,
        Some(b'M') => Quality::FixedPosition,
        Some(b'S') => Quality::Simulated,
        _ => Quality::Gnss,
    })
}

/// What GGA and GNS share. They differ in where the separation and the age stand.
fn fix_data(sentence: &Sentence, quality: Option<Quality>, separation: usize, age: usize, report: &mut Report) {
    stamp(sentence, 1, Role::Position, report);
    report.rank = Rank::Fine;
    report.solution.used = sentence.count(7);
    if let (Some(position), Some(_)) = (sentence.position(2), quality) {
        let alt_msl = sentence.decimal(9);
        report.solution = Solution {
            position: Some(position),
            quality,
            hdop: dop(sentence, 8),
            alt_msl,
            alt_hae: alt_msl.zip(sentence.decimal(separation)).map(|(altitude, separation)| altitude + separation),
            correction_age: sentence.magnitude(age).filter(|_| quality != Some(Quality::Gnss)),
            ..report.solution
        };
    }
}

/// `$GPGGA,time,lat,N,lon,W,quality,used,hdop,altitude,M,separation,M,age,station`
pub fn gga(sentence: &Sentence, report: &mut Report) {
    let quality = match sentence.count(6) {
        Some(1) => Some(Quality::Gnss),
        // 9 is NovAtel's SBAS.
        Some(2 | 9) => Some(Quality::Dgnss),
        Some(3) => Some(Quality::Pps),
        Some(4) => Some(Quality::RtkFixed),
        Some(5) => Some(Quality::RtkFloat),
        Some(6) => Some(Quality::Estimated),
        Some(7) => Some(Quality::FixedPosition),
        Some(8) => Some(Quality::Simulated),
        _ => None,
    };
    fix_data(sentence, quality, 11, 13, report);
}

/// `$GNGNS,time,lat,N,lon,W,a mode for each system,used,hdop,altitude,separation,age,station`
pub fn gns(sentence: &Sentence, report: &mut Report) {
    let best = sentence.field(6).iter().filter_map(|mode| quality(Some(*mode), Quality::RtkFixed)).max();
    fix_data(sentence, best, 10, 11, report);
}

/// `$GPRMC,time,status,lat,N,lon,W,knots,course,date,variation,E,mode,navigation status`
pub fn rmc(sentence: &Sentence, report: &mut Report) {
    stamp(sentence, 1, Role::Position, report);
    report.stamp.date = parse::date(sentence.field(9));
    let quality = quality(sentence.letter(12), if sentence.len() > 12 { Quality::RtkFixed } else { Quality::Coarse });
    if let (Some(b'A'), Some(position), Some(_)) = (sentence.letter(2), sentence.position(3), quality) {
        let speed = sentence.magnitude(7).map(|knots| knots * KNOT);
        let course = course(sentence, 8);
        report.solution = Solution { position: Some(position), quality, speed, course, ..Solution::default() };
    }
}

/// `$GPGLL,lat,N,lon,W,time,status,mode`; the oldest form ends after the position.
pub fn gll(sentence: &Sentence, report: &mut Report) {
    stamp(sentence, 5, Role::Position, report);
    let quality = quality(sentence.letter(7), Quality::Coarse);
    if quality.is_some() && (sentence.len() < 6 || sentence.letter(6) == Some(b'A')) {
        report.solution.position = sentence.position(1);
        report.solution.quality = quality;
    }
}

/// `$GPVTG,course,T,magnetic,M,knots,N,km/h,K,mode`; the oldest form has no letters.
pub fn vtg(sentence: &Sentence, report: &mut Report) {
    report.role = Role::Detail;
    report.rank = Rank::Rough;
    if sentence.letter(9) != Some(b'N') {
        let (knots, kmh) = if sentence.len() == 4 { (3, 4) } else { (5, 7) };
        let speed = sentence.magnitude(knots).map(|knots| knots * KNOT);
        report.solution.speed = speed.or(sentence.magnitude(kmh).map(|kmh| kmh / 3.6));
        report.solution.course = course(sentence, 1);
    }
}

/// `$GPZDA,time,day,month,year,zone hours,zone minutes`
pub fn zda(sentence: &Sentence, report: &mut Report) {
    stamp(sentence, 1, Role::Aside, report);
    let [hours, minutes] = [5, 6].map(|index| sentence.decimal(index).unwrap_or(0.0).abs());
    report.stamp.zone = (hours * 60.0 + minutes) as u16;
    if let [Some(day), Some(month), Some(year)] = [2, 3, 4].map(|index| sentence.count(index).map(u32::from)) {
        let year = if sentence.field(4).len() == 2 { parse::full_year(year) } else { year };
        report.stamp.date = calendar_date(year, month, day);
    }
}

fn errors(sentence: &Sentence, first: usize, report: &mut Report) {
    stamp(sentence, 1, Role::Aside, report);
    let error = |index| sentence.decimal(first + index).filter(|error| *error > 0.0);
    report.solution.h_error = error(0).zip(error(1)).map(|(lat, lon)| hypot(lat, lon));
    report.solution.v_error = error(2);
}

/// `$GPGST,time,rms,major,minor,orientation,lat error,lon error,altitude error`
pub fn gst(sentence: &Sentence, report: &mut Report) {
    errors(sentence, 6, report);
}

/// `$GPGBS,time,lat error,lon error,altitude error,failed satellite,...`
pub fn gbs(sentence: &Sentence, report: &mut Report) {
    errors(sentence, 2, report);
    report.rank = Rank::Rough;
}
