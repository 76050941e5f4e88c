//! CSV for spreadsheets, with the column names that GPSBabel's `unicsv` knows where they mean the same.

use super::text::{Text, measures};
use crate::frame::Frame;
use crate::model::Epoch;
use crate::model::sky::Sky;
use crate::vendor;
use crate::words;

pub const HEADER: &str =
    "time,time_of_day,fix,quality,lat,lon,alt_hae,alt_msl,speed,course,pdop,hdop,vdop,h_error,v_error,used,in_view\n";
pub const FRAME_HEADER: &str = "protocol,name,valid,raw,fields\n";

/// What is unknown is an empty cell. No cell can hold a comma or a quote.
pub fn epoch(epoch: &Epoch, sky: &Sky, out: &mut Vec<u8>) {
    if let (Some(date), Some(time)) = (epoch.date, epoch.time) {
        out.timestamp(date, time);
    }
    out.push(b',');
    out.extend(epoch.time.iter().flat_map(|time| time.digits()));
    for word in [epoch.fix.word(), epoch.solution.quality.map_or("", |quality| quality.word())] {
        out.push(b',');
        out.put(word);
    }
    // GPSBabel takes the last column with `alt` in its name for the height above sea level.
    let mut measures = measures(epoch);
    measures.swap(2, 3);
    for (_, value, decimals) in measures {
        out.push(b',');
        value.into_iter().for_each(|value| out.decimal(value, decimals));
    }
    for count in [epoch.solution.used.map(usize::from), Some(sky.satellites().len()).filter(|count| *count > 0)] {
        out.push(b',');
        count.into_iter().for_each(|count| out.integer(count));
    }
    out.push(b'\n');
}

/// Every cell opens with a character of ours, so no spreadsheet takes a receiver's text for a formula.
pub fn frame(frame: &Frame, out: &mut Vec<u8>) {
    let fields = vendor::fields(frame).map(|fields| words::printable(&fields.to_string())).unwrap_or_default();
    let row = [
        frame.protocol.name(),
        &vendor::name(frame),
        &frame.valid.to_string(),
        &words::printable(&frame.text()),
        &fields,
    ];
    // Writing to memory cannot fail.
    let _ = csv::Writer::from_writer(out).write_record(row);
}
