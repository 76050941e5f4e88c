//! From MediaTek's published protocol facts. Sentences with a checksum are the bytes that public drivers send.

use super::VENDOR;
use crate::protocol::testing::*;

#[rustfmt::skip]
const COMMANDS: Commands = &[
    ("mtk", "reset hot", "$PMTK101*32"),
    ("mtk", "reset warm", "$PMTK102*31"),
    ("mtk", "reset cold", "$PMTK103*30"),
    ("mtk", "reset factory", "$PMTK104*37"),
    ("mtk", "ttff cold", "$PMTK103*30"),
    // Drivers send PMTK220 alone, but on an MT3339 that paces only the output; PMTK300 paces the fixes.
    ("mtk", "update-rate 5", "$PMTK220,200*2C | $PMTK300,200,0,0,0,0*2F"),
    ("mtk", "baud 38400", "$PMTK251,38400*27"),
    ("mtk", "version", "$PMTK605*31"),
    ("mtk", "identify", "$PMTK605*31"),
    ("mtk", "status", "PMTK605 | $PMTK414*33 | PMTK400 | PMTK401 | PMTK413"),
    ("mtk", "rate ZDA 2", "PMTK314,0,1,1,1,1,5,0,0,0,0,0,0,0,0,0,0,0,2,0"),
    ("mtk", "constellations gps,glonass", "$PMTK353,1,1,0,0,0*2B"),
    ("mtk", "constellations galileo,beidou", "PMTK353,0,0,1,0,1"),
    ("mtk", "elevation-mask 10", "PMTK311,10"),
    ("mtk", "sbas on", "$PMTK313,1*2E | $PMTK301,2*2E"),
    ("mtk", "sbas off", "PMTK313,0 | PMTK301,0"),
    ("mtk", "standby", "$PMTK161,0*28"),
    ("mtk", "wake", "bytes 0A"),
];

#[rustfmt::skip]
pub const MESSAGES: Messages = &[
    ("$PMTK001,161,3*36", "command 161, result done"),
    ("$PMTK001,353,3,1,1,1,0,0,15*00", "command 353, result done, details 1,1,1,0,0,15"),
    ("PMTK001,220,2", "command 220, result failed"),
    ("$PMTK010,001*2E", "event start-up"),
    ("$PMTK011,MTKGPS*08", "text MTKGPS"),
    ("PMTK500,200,0,0,0,0", "interval 200 ms"),
    ("PMTK501,2", "source sbas"),
    ("PMTK513,1", "state on"),
    ("PMTK514,0,1,2,3,4,5,1,2,0,0,0,0,0,0,0,0,0,3,4", "gll 0, rmc 1, vtg 2, gga 3, gsa 4, gsv 5, grs 1, gst 2, zda 3, channels 4"),
    ("$PMTK705,AXN_2.51_3339_19071200,0002,QUECTEL-L70,1.0*32", "release AXN_2.51_3339_19071200, build 0002, model QUECTEL-L70, sdk 1.0"),
    ("PGTOP,11,3", "antenna external"),
];

#[test]
fn commands_send_the_published_bytes() {
    check_commands(&VENDOR, COMMANDS);
}

#[test]
fn one_rate_changes_and_the_count_of_rates_is_kept() {
    let told = after("mtk", &["PMTK514,1,1,0,1,1,5,0,0,0,0,0,0,0,0,0,0,0,1,0,0,0,0"]);
    assert_sends(&told, "rate GSV off", "PMTK314,1,1,0,1,1,0,0,0,0,0,0,0,0,0,0,0,0,1,0,0,0,0");
}
