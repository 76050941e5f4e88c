//! GPX 1.1: one track, with a new segment after each gap.

use chrono::NaiveDateTime;

use super::text::{DECIMALS, DEGREE_DECIMALS, Text};
use crate::gnss::time::{DAY_MS, TimeOfDay};
use crate::gnss::{Fix, Quality};
use crate::model::Epoch;

pub const HEADER: &str = concat!(
    "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n",
    "<gpx version=\"1.1\" creator=\"satwatch\" xmlns=\"http://www.topografix.com/GPX/1/1\">\n<trk>\n"
);
/// Fixes further apart than this, and than five times their usual step, have a gap between them.
const GAP_MS: i64 = 10_000;

#[derive(Default)]
pub struct Track {
    in_segment: bool,
    is_interrupted: bool,
    last: (Option<NaiveDateTime>, Option<TimeOfDay>),
    last_step: Option<i64>,
}

#[inline(always)]
fn element(out: &mut Vec<u8>, name: &str, write: impl FnOnce(&mut Vec<u8>)) {
    out.push(b'<');
    out.put(name);
    out.push(b'>');
    write(out);
    out.put("</");
    out.put(name);
    out.push(b'>');
}

fn number(out: &mut Vec<u8>, name: &str, value: Option<f64>) {
    value.into_iter().for_each(|value| element(out, name, |out| out.decimal(value, DECIMALS)));
}

/// The schema's longitudes run from -180 to just below 180, and that must hold for the digits as they are written.
fn longitude(degrees: f64) -> f64 {
    const UNIT: f64 = 10u64.pow(DEGREE_DECIMALS) as f64;
    if degrees * UNIT >= 180.0 * UNIT - 0.5 { -180.0 } else { degrees }
}

impl Track {
    pub fn interrupt(&mut self) {
        self.is_interrupted = true;
    }

    fn follows_gap(&mut self, epoch: &Epoch) -> bool {
        let step = match (std::mem::replace(&mut self.last, (epoch.utc(), epoch.time)), self.last) {
            ((Some(then), _), (Some(now), _)) => (now - then).num_milliseconds(),
            ((_, Some(then)), (_, Some(now))) => now.since(then),
            _ => return false,
        };
        // A logger may keep one fix a minute, so a long step is a gap only where the one before was much shorter.
        let limit =
            self.last_step.replace(step.abs()).map_or(6 * GAP_MS, |usual| (5 * usual).clamp(GAP_MS, 60 * GAP_MS));
        step.abs() > limit
    }

    fn close_segment(&mut self, out: &mut Vec<u8>) {
        if std::mem::take(&mut self.in_segment) {
            out.put("</trkseg>\n");
        }
    }

    pub fn add(&mut self, epoch: &Epoch, out: &mut Vec<u8>) {
        let solution = &epoch.solution;
        let Some(position) = solution.position else { return self.close_segment(out) };
        let was_interrupted = std::mem::take(&mut self.is_interrupted);
        if self.follows_gap(epoch) || was_interrupted {
            self.close_segment(out);
        }
        if !std::mem::replace(&mut self.in_segment, true) {
            out.put("<trkseg>\n");
        }
        out.put("<trkpt lat=\"");
        out.decimal(position.lat, DEGREE_DECIMALS);
        out.put("\" lon=\"");
        out.decimal(longitude(position.lon), DEGREE_DECIMALS);
        out.put("\">");
        number(out, "ele", solution.alt_msl);
        // XML's times have no second 60, and GPX cannot say that a date is a guess.
        if let (Some(date), Some(time), false) = (epoch.date, epoch.time, epoch.date_guessed) {
            element(out, "time", |out| out.timestamp(date, time.min(TimeOfDay::wrapping(DAY_MS - 1))));
        }
        number(out, "geoidheight", solution.alt_hae.zip(solution.alt_msl).map(|(ellipsoid, sea)| ellipsoid - sea));
        match (solution.quality, epoch.fix) {
            (Some(Quality::Dgnss), Fix::ThreeD) => element(out, "fix", |out| out.put("dgps")),
            (_, fix) => element(out, "fix", |out| out.put(fix.word())),
        }
        solution.used.into_iter().for_each(|used| element(out, "sat", |out| out.integer(used)));
        number(out, "hdop", solution.hdop);
        number(out, "vdop", solution.vdop);
        number(out, "pdop", solution.pdop);
        out.put("</trkpt>\n");
    }

    pub fn end(mut self, out: &mut Vec<u8>) {
        self.close_segment(out);
        out.put("</trk>\n</gpx>\n");
    }
}
