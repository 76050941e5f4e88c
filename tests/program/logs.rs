//! Several logs as one, and gzip.

use crate::rig::{Folder, Ran, run, shell};
use crate::support::stream;

#[test]
fn decode_takes_a_rotation_packed_or_not_in_any_order() {
    let (folder, log) = (Folder::new(), stream::log(0..60));
    let expected = run(&["decode", &folder.file("whole", &log)]).out;
    for (at, part) in log.as_bytes().chunks(log.len() / 12 + 1).enumerate() {
        folder.file(&if at == 11 { "night".into() } else { format!("night.{}", at + 1) }, part);
    }
    let ran = Ran::of(&mut shell(r#"gzip "$1".[2-5] && "$0" decode "$1"*"#, &[&folder.path("night")]));
    assert!(ran.records().len() == 60 && ran.out == expected && ran.err.is_empty(), "{}", ran.err);
}

#[test]
fn gzip_is_read_from_a_pipe_and_by_check() {
    let folder = Folder::new();
    let [early, late] = [("early", 0..30), ("late", 30..60)].map(|(name, span)| folder.file(name, stream::log(span)));
    let expected = run(&["decode", &early, &late]).out;
    for script in [r#"gzip -c "$1" "$2" | "$0" decode -"#, r#"gzip -c "$2" | "$0" decode - "$1""#] {
        assert!(Ran::of(&mut shell(script, &[&early, &late])).ends(0, "3d").out == expected, "{script}");
    }
    Ran::of(&mut shell(r#"gzip "$1" && "$0" check "$1.gz""#, &[&early])).ends(0, "OK: 3D fix");
}

#[test]
fn a_cut_gzip_file_gives_a_whole_document_and_then_an_error() {
    let folder = Folder::new();
    let script = r#"gzip -c "$1" | head -c -200 > "$1.gz"; "$0" decode "$1.gz" --format gpx"#;
    let ran = Ran::of(&mut shell(script, &[&folder.file("log", stream::log(0..200))])).ends(1, "cut short");
    assert!(ran.out.matches("<trkpt").count() > 150 && ran.out.trim_end().ends_with("</gpx>"));
}

#[test]
fn a_live_source_cannot_be_one_of_several() {
    run(&["decode", &Folder::new().file("log", stream::log(0..1)), "/dev/null"]).ends(2, "only logs");
}
