//! Numbers and times as text. `decode` writes millions, so this bypasses the formatting machinery.

use chrono::{Datelike, NaiveDate};

use crate::gnss::time::TimeOfDay;
use crate::model::Epoch;

/// A hundredth of a millimetre, which keeps all that a high-precision GGA holds.
pub const DEGREE_DECIMALS: u32 = 10;
pub const DECIMALS: u32 = 4;

pub trait Text {
    fn put(&mut self, text: &str);
    fn integer(&mut self, value: impl itoa::Integer);
    /// Rounded, without trailing zeros, but always with a point.
    fn decimal(&mut self, value: f64, decimals: u32);
    fn timestamp(&mut self, date: NaiveDate, time: TimeOfDay);
}

fn pair(value: u32) -> [u8; 2] {
    [b'0' + (value / 10 % 10) as u8, b'0' + (value % 10) as u8]
}

impl Text for Vec<u8> {
    #[inline]
    fn put(&mut self, text: &str) {
        self.extend_from_slice(text.as_bytes());
    }

    #[inline]
    fn integer(&mut self, value: impl itoa::Integer) {
        self.put(itoa::Buffer::new().format(value));
    }

    fn decimal(&mut self, value: f64, decimals: u32) {
        let unit = 10u64.pow(decimals);
        let steps = (value.abs() * unit as f64).round() as u64;
        if value < 0.0 && steps > 0 {
            self.push(b'-');
        }
        self.integer(steps / unit);
        // Adding the unit keeps the fraction's leading zeros; its own digit then becomes the point.
        let point = self.len();
        self.integer(steps % unit + unit);
        self[point] = b'.';
        while self.len() > point + 2 && self.last() == Some(&b'0') {
            self.pop();
        }
    }

    fn timestamp(&mut self, date: NaiveDate, time: TimeOfDay) {
        let year = date.year().unsigned_abs();
        let [century, year, month, day] = [year / 100, year, date.month(), date.day()].map(pair);
        self.extend_from_slice(&[
            century[0], century[1], year[0], year[1], b'-', month[0], month[1], b'-', day[0], day[1], b'T',
        ]);
        self.extend_from_slice(&time.digits());
        self.push(b'Z');
    }
}

/// The measured values of an epoch, in the order of the records, with their decimals.
pub fn measures(epoch: &Epoch) -> [(&'static str, Option<f64>, u32); 11] {
    let solution = &epoch.solution;
    [
        ("lat", solution.position.map(|at| at.lat), DEGREE_DECIMALS),
        ("lon", solution.position.map(|at| at.lon), DEGREE_DECIMALS),
        ("alt_msl", solution.alt_msl, DECIMALS),
        ("alt_hae", solution.alt_hae, DECIMALS),
        ("speed", solution.speed, DECIMALS),
        ("course", solution.course, DECIMALS),
        ("pdop", solution.pdop, DECIMALS),
        ("hdop", solution.hdop, DECIMALS),
        ("vdop", solution.vdop, DECIMALS),
        ("h_error", solution.h_error, DECIMALS),
        ("v_error", solution.v_error, DECIMALS),
    ]
}
