//! From Airoha's and Quectel's published protocol facts. Sentences with a checksum are those of public drivers.

use super::VENDOR;
use crate::protocol::testing::*;

#[rustfmt::skip]
const COMMANDS: Commands = &[
    ("airoha", "reset hot", "$PAIR004*3E"),
    ("airoha", "reset warm", "$PAIR005*3F"),
    ("airoha", "reset cold", "$PAIR006*3C"),
    ("airoha", "reset factory", "$PAIR007*3D"),
    ("airoha", "ttff cold", "$PAIR006*3C"),
    ("airoha", "update-rate 5", "$PAIR050,200*21"),
    ("airoha", "update-rate 5 apply=on", "PAIR050,200 | $PAIR382,1*2E | PAIR003 | PAIR513 | PAIR002 | PAIR023"),
    ("airoha", "baud 38400", "$PAIR864,0,0,38400*23"),
    ("airoha", "baud 115200 apply=on", "$PAIR864,0,0,115200*1B | PAIR513 | PAIR023"),
    ("airoha", "version", "$PQTMVERNO*58"),
    ("airoha", "version chip", "$PAIR021*39"),
    ("airoha", "identify", "$PAIR021*39"),
    ("airoha", "status", "PQTMVERNO | PAIR021 | $PAIR051*3E | PAIR067"),
    ("airoha", "rate GSV off", "$PAIR062,3,0*3D"),
    ("airoha", "rate GNS 20", "PAIR062,9,20"),
    ("airoha", "save", "$PAIR513*3D"),
    ("airoha", "constellations gps,glonass,galileo,beidou", "$PAIR066,1,1,1,1,0,0*3A"),
    ("airoha", "constellations gps,qzss", "PAIR066,1,0,0,0,1,0"),
    ("airoha", "elevation-mask 10", "PAIR072,10"),
    ("airoha", "sbas on", "PAIR410,1"),
    ("airoha", "standby", "PAIR382,1 | PAIR003"),
    ("airoha", "wake", "PAIR002"),
    ("airoha", "reboot", "$PAIR023*3B"),
];

#[rustfmt::skip]
pub const MESSAGES: Messages = &[
    ("$PAIR001,050,0*3E", "command 50, result done"),
    ("$PAIR001,000,4*3F", "command 0, result bad parameter"),
    ("PAIR010,0,0,2044,369413", "details 0,0,2044,369413"),
    ("PAIR021,AG3335A_V1.7.2.QT_P1_20220717,D,N", "version AG3335A_V1.7.2.QT_P1_20220717, details D,N"),
    ("$PAIR051,1000*13", "interval 1000 ms"),
    ("$PAIR063,0,3*3C", "sentence GGA, every 3"),
    ("PAIR067,1,0,1,1,0,0", "gps on, glonass off, galileo on, beidou on, qzss off, navic off"),
    ("PAIR865,115200", "baud 115200"),
    ("$PQTMVERNO,LC29HBANR01A02S_CSA4,2022/07/17,20:59:18*08", "version LC29HBANR01A02S_CSA4, date 2022/07/17, time 20:59:18"),
    ("PQTMVER,MODULE_LC29H", "version MODULE_LC29H"),
    ("PQTMANTENNASTATUS,3,2", "antenna open"),
];

#[test]
fn commands_send_the_published_bytes() {
    check_commands(&VENDOR, COMMANDS);
}
