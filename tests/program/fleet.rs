//! The metrics, their alert rules and the systemd unit, judged by Debian's Prometheus and systemd.

use crate::peers::installed;
use crate::rig::{Folder, Ran};
use crate::support::process::{SATWATCH, command};

const RULES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/assets/satwatch.alerts.yml");

#[test]
fn the_alert_rules_are_sound_and_fire_when_they_should() {
    let Some(promtool) = installed("promtool") else { return };
    Ran::of(&mut command(&promtool, ["check", "rules", RULES])).ends(0, "SUCCESS");
    let cases = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/alerts.test.yml");
    Ran::of(&mut command(&promtool, ["test", "rules", cases])).ends(0, "SUCCESS");
}

#[test]
fn systemd_finds_the_unit_sound_and_well_confined() {
    let Some(analyze) = installed("systemd-analyze") else { return };
    let folder = Folder::new();
    let unit = include_str!("../../packaging/satwatch@.service").replace("/usr/bin/satwatch", SATWATCH);
    let unit = folder.file("satwatch@ttyUSB0.service", unit);
    // A setting that it does not know gives only a warning.
    let ran = Ran::of(&mut command(&analyze, ["verify", "--man=no", &unit]));
    assert!(ran.code == 0 && !ran.err.contains("satwatch"), "{ran:?}");
    Ran::of(&mut command(&analyze, ["security", "--offline=true", "--threshold=25", &unit])).ends(0, "exposure");
}
