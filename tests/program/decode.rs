use serde_json::json;

use crate::rig::{Folder, Ran, run, shell};
use crate::support::stream::{self, sentence};
use crate::support::terminal::Terminal;

fn decode(content: impl AsRef<[u8]>, options: &[&str]) -> Ran {
    run(&[&["decode", &Folder::new().file("trip.log", content)], options].concat())
}

#[test]
fn an_epoch_has_the_fields_and_units_of_the_format() {
    let log = [
        "GPRMC,100003.00,A,4717.1140,N,00833.9162,W,10.0,77.5,150626,,,D",
        "GPGGA,100003.00,4717.1140,N,00833.9162,W,2,01,0.87,499.7,M,48.0,M,,",
        "GPGSA,A,3,07,,,,,,,,,,,,1.53,0.87,1.26",
        "GPGSV,1,1,02,07,40,100,41,09,,,",
    ];
    let expected = json!({
        "time": "2026-06-15T10:00:03.000Z", "time_of_day": "10:00:03.000", "fix": "3d", "quality": "dgnss",
        "lat": 47.2852333333, "lon": -8.56527, "alt_msl": 499.7, "alt_hae": 547.7, "speed": 5.1444, "course": 77.5,
        "pdop": 1.53, "hdop": 0.87, "vdop": 1.26, "h_error": null, "v_error": null, "used": 1,
        "satellites": [
            {"id": "G07", "elevation": 40, "azimuth": 100, "cn0": 41, "used": true},
            {"id": "G09", "elevation": null, "azimuth": null, "cn0": null, "used": false},
        ],
    });
    assert_eq!(decode(log.map(sentence).concat(), &[]).records(), [expected]);
}

#[test]
fn logs_as_people_save_them_give_the_same_epochs() {
    let clean = stream::log(0..3);
    let each_line = |before: &str, after: &str| -> Vec<u8> {
        clean.lines().flat_map(|line| format!("{before}{line}{after}").into_bytes()).collect()
    };
    let utf16 = |to_bytes: fn(u16) -> [u8; 2]| format!("\u{FEFF}{clean}").encode_utf16().flat_map(to_bytes).collect();
    let expected = decode(&clean, &[]).out;
    assert_eq!(expected.lines().count(), 3);
    for (kind, saved) in [
        ("LF", each_line("", "\n")),
        ("CR", each_line("", "\r")),
        ("no last line end", clean.trim_end().into()),
        ("BOM and title", format!("\u{FEFF}Trip, $5 in tolls\n# a comment\n\n{clean}").into()),
        ("UTF-16LE", utf16(u16::to_le_bytes)),
        ("UTF-16BE", utf16(u16::to_be_bytes)),
        ("timestamps", each_line("[2026-06-01 00:00:00.120] ", "\n")),
        ("tag blocks", each_line("\\s:unit1,c:1773569700*04\\", "\r\n")),
        ("columns", each_line("NMEA,", ",1773569700120\n")),
    ] {
        assert_eq!(decode(saved, &[]).out, expected, "{kind}");
    }
}

#[test]
fn a_file_with_nothing_to_decode_is_named_for_what_it_is() {
    for (content, seems) in [(&b""[..], "empty"), (b"\x1F\x8B\x08\0", "gzip"), (b"<?xml?><gpx>", "GPX")] {
        assert_eq!(decode(content, &["--format", "gpx"]).ends(1, seems).out, "");
    }
}

#[test]
fn a_bad_checksum_is_shown_and_counted_and_never_reaches_the_fix() {
    let log = stream::epoch(0)
        + &sentence("GNGGA,000001.00,4717.1,N,00833.9,E,1,12,0.6,499.5,M,48.0,M,,").replace("47", "13");
    assert_eq!(decode(&log, &[]).ends(0, "1 of 19 frames had a bad checksum").records().len(), 1);
    assert_eq!(decode(&log, &["--frames"]).records()[18]["valid"], false);
}

#[test]
fn a_receivers_text_stays_text() {
    let log = sentence("GPTXT,01,01,02,=cmd|\"<b>\\");
    assert_eq!(decode(&log, &["--frames"]).records()[0]["fields"]["text"], "=cmd|\"<b>\\");
    let table = decode(&log, &["--frames", "--format", "csv"]).out;
    let row = csv::Reader::from_reader(table.as_bytes()).records().next().unwrap().unwrap();
    assert!(row.iter().any(|cell| cell == log.trim_end()) && !row.iter().any(|cell| cell.starts_with('=')), "{table}");
}

#[test]
fn a_track_has_a_new_segment_after_each_gap() {
    let lost = sentence("GNRMC,000005.00,V,,,,,,,010626,,,N,V");
    let track =
        decode(stream::log(0..5) + &lost + &stream::log(6..9) + &stream::log(600..602), &["--format", "gpx"]).out;
    let points: Vec<_> = track.split("<trkseg>").skip(1).map(|segment| segment.matches("<trkpt").count()).collect();
    assert_eq!(points, [5, 3, 2]);
}

#[test]
fn a_track_on_the_date_line_stays_below_180_degrees() {
    for (sent, written) in [
        ("18000.0000,E", "-180.0"),
        ("17959.9999999999,E", "-180.0"),
        ("17959.9999,E", "179.9999983333"),
        ("18000.0000,W", "-180.0"),
    ] {
        let log = sentence(&format!("GPGGA,100003.00,1630.0000,S,{sent},1,08,0.9,5.0,M,48.0,M,,"));
        decode(log, &["--format", "gpx"]).ends(0, &format!("lon=\"{written}\""));
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::new();
    let log = folder.file("trip.log", stream::log(0..500));
    let ran = Ran::of(&mut shell(r#"{ "$0" decode "$1"; echo "exit $?" >&2; } | head -c 1"#, &[&log]));
    assert_eq!((ran.out.as_str(), ran.err.as_str()), ("{", "exit 0\n"));
}

#[test]
fn a_long_file_shows_progress_on_a_terminal() {
    let folder = Folder::new();
    let log = folder.file("trip.log", stream::log(0..100).repeat(100));
    let mut terminal =
        Terminal::start(shell(r#""$0" decode "$1" --format gpx >/dev/null; echo done"#, &[&log]), 80, 24);
    assert!(String::from_utf8_lossy(&terminal.shows("done").received).contains(": 50%"));
}
