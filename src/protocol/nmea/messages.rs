//! The fields of the standard sentences.

use super::parse::Sentence;
use super::sky;
use crate::protocol::schema::*;

pub const VALIDITY: Choices = &[("valid", "A"), ("invalid", "V")];
const MODE: Field = word("mode").choice(&[
    ("autonomous", "A"),
    ("differential", "D"),
    ("estimated", "E"),
    ("rtk-float", "F"),
    ("manual", "M"),
    ("not-valid", "N"),
    ("precise", "P"),
    ("rtk-fixed-or-coarse", "R"),
    ("simulated", "S"),
]);
const QUALITY: Choices = &[
    ("none", "0"),
    ("gnss", "1"),
    ("dgnss", "2"),
    ("pps", "3"),
    ("rtk-fixed", "4"),
    ("rtk-float", "5"),
    ("estimated", "6"),
    ("fixed-position", "7"),
    ("simulated", "8"),
];
const SYSTEM: Field = num("system").choice(&[
    ("GPS", "1"),
    ("GLONASS", "2"),
    ("Galileo", "3"),
    ("BeiDou", "4"),
    ("QZSS", "5"),
    ("NavIC", "6"),
]);
const TIME: Field = time("time");
const LAT: Field = coordinate("lat");
const LON: Field = coordinate("lon");

fn used_numbers(cursor: &mut Cursor) -> Value {
    let count = sky::first_dop(&Sentence::split(cursor.frame.payload())).saturating_sub(3);
    cursor.list(Count::Fixed(count), const { &[num("number")] })
}

fn sightings(cursor: &mut Cursor) -> Value {
    const ITEM: &[Field] =
        &[num("number"), num("elevation").unit("°"), num("azimuth").unit("°"), num("cn0").unit("dB-Hz")];
    cursor.list(Count::Fixed(Sentence::split(cursor.frame.payload()).len().saturating_sub(3) / 4), ITEM)
}

#[rustfmt::skip]
pub static MESSAGES: &[Message] = &[
    Message::sentence("GGA", "Fix data", &[
        TIME, LAT, LON, num("quality").choice(QUALITY), num("used"), num("hdop"), num("alt_msl").unit("m"), SKIP,
        num("geoid_separation").unit("m"), SKIP, num("correction_age").unit("s"), word("station"),
    ]).captured(),
    Message::sentence("GLL", "Position", &[LAT, LON, TIME, word("status").choice(VALIDITY), MODE]).captured(),
    Message::sentence("GNS", "Fix data for several systems", &[
        TIME, LAT, LON, word("modes"), num("used"), num("hdop"), num("alt_msl").unit("m"),
        num("geoid_separation").unit("m"), num("correction_age").unit("s"), word("station"), word("navigation_status"),
    ]).captured(),
    Message::sentence("GSA", "Satellites used, and DOP", &[
        word("selection").choice(&[("automatic", "A"), ("manual", "M")]),
        num("fix").choice(&[("none", "1"), ("2d", "2"), ("3d", "3")]),
        custom("satellites", used_numbers), num("pdop"), num("hdop"), num("vdop"), SYSTEM,
    ]).captured(),
    Message::sentence("GSV", "Satellites in view", &[
        num("parts"), num("part"), num("in_view"), custom("satellites", sightings), hex("signal"), SYSTEM,
    ]).captured(),
    Message::sentence("RMC", "Time, position and motion", &[
        TIME, word("status").choice(VALIDITY), LAT, LON, num("speed").unit("kn"), num("course").unit("°"),
        ddmmyy("date"), num("variation").unit("°"), word("variation_direction"), MODE, word("navigation_status"),
    ]).captured(),
    Message::sentence("VTG", "Course and speed", &[
        num("course").unit("°"), SKIP, num("magnetic_course").unit("°"), SKIP, num("speed").unit("kn"), SKIP,
        num("speed_kmh").unit("km/h"), SKIP, MODE,
    ]).captured(),
    Message::sentence("ZDA", "Time and date", &[
        TIME, num("day"), num("month"), num("year"), num("zone_hours").unit("h"), num("zone_minutes").unit("min"),
    ]).captured(),
    Message::sentence("GST", "Error statistics", &[
        TIME, num("range_rms").unit("m"), num("major").unit("m"), num("minor").unit("m"), num("orientation").unit("°"),
        num("lat_error").unit("m"), num("lon_error").unit("m"), num("alt_error").unit("m"),
    ]).captured(),
    Message::sentence("GBS", "RAIM", &[
        TIME, num("lat_error").unit("m"), num("lon_error").unit("m"), num("alt_error").unit("m"),
        num("failed_satellite"), num("miss_probability"), num("bias").unit("m"), num("bias_deviation").unit("m"),
        SYSTEM,
    ]).status().captured(),
    Message::sentence("DTM", "Datum", &[
        word("datum"), word("subdivision"), num("lat_offset").unit("min"), word("lat_direction"),
        num("lon_offset").unit("min"), word("lon_direction"), num("alt_offset").unit("m"), word("reference"),
    ]).status().captured(),
    Message::sentence("TXT", "Text", &[
        num("parts"), num("part"),
        num("severity").choice(&[("error", "0"), ("warning", "1"), ("notice", "2"), ("user", "7")]), rest("text"),
    ]).status().captured(),
    Message::sentence("MSS", "Beacon", &[
        num("signal_strength").unit("dB"), num("snr").unit("dB"), num("frequency").unit("kHz"),
        custom("bit_rate", past_selection).unit("bit/s"), custom("channel", channel),
    ]).status().unconfirmed("the SiRFstarV table has three more fields than its example; both forms are read"),
];

/// The next number, after the A or M that the long form of MSS puts before it.
fn past_selection(cursor: &mut Cursor) -> Value {
    if cursor.remaining().first().is_some_and(u8::is_ascii_alphabetic) {
        cursor.token();
    }
    cursor.read(const { &[num("number")] }).get("number").clone()
}

fn channel(cursor: &mut Cursor) -> Value {
    let long_form = cursor.remaining().first().is_some_and(u8::is_ascii_alphabetic);
    let first = past_selection(cursor);
    if long_form { past_selection(cursor) } else { first }
}
