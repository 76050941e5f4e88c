use super::*;

#[test]
fn initial_data_harms_the_firmware_that_must_not_have_it() {
    let zero = "PSRF101,0,0,0,0,0,0,12,1";
    for (model, command, harms) in [
        (Model::Sirf2, zero, 0),
        (Model::Sirf3, zero, 1),
        (Model::Sirf3, "PSRF101,0,0,0,0,0,0,12,0", 0),
        (Model::Sirf5, zero, 1),
        (Model::Sirf5, "PSRF101,-2686700,-4304200,3851624,96000,497260,921,12,3", 0),
    ] {
        let mut host = Host::new(model);
        host.say(command);
        assert_eq!((host.receiver.harms().len(), host.receiver.restarts()), (harms, 1), "{model:?} {command}");
    }
}

#[test]
fn binary_fills_most_of_4800_baud_or_more() {
    for (model, percent) in [(Model::Sirf2, 84..100), (Model::Sirf3, 84..100), (Model::Sirf5, 170..200)] {
        let mut host = Host::new(model);
        host.say("PSRF100,0,38400,8,1,0").line = Line::at(38400);
        host.listen(5.0);
        let load = host.listen(30.0).0.len() * 100 / (30 * 480);
        assert!(percent.contains(&load), "{model:?}: {load}%");
    }
}

#[test]
fn the_second_byte_of_mid_166_depends_on_the_firmware() {
    let (mut early, mut late) = (Host::new(Model::SirfBinary), Host::new(Model::SirfBinaryLate));
    for host in [&mut early, &mut late] {
        assert!(host.ask(&hex("A0A20008 A601020500000000 00AEB0B3")).has(sirf("0BA6")));
    }
    assert_eq!([early.setting("rate.MID2"), late.setting("rate.MID2")], ["5", "1"]);
    assert!(early.ask(&sirf("A600430100000000")).has(sirf("0CA6")));
    assert!(late.ask(&sirf("A600430100000000")).has(hex("A0A2007E 4301")));
}

#[test]
fn mid_19_has_the_form_of_its_firmware() {
    let poll = hex("A0A20002 9800 0098B0B3");
    let mut early = Host::new(Model::SirfBinaryEarly);
    early.write(&sirf("88 01 01 01 00 01 0000 00 00 14 1E 3C 01")).write(&sirf("8B 0032 004B"));
    assert!(early.ask(&poll).has(hex("A0A20018 130100000000011E3C0104001E004B")));

    let mut late = Host::new(Model::SirfBinaryLate);
    assert!(late.write(&sirf("88 01 01 01 04 00 0000 00 00 00 1E 0F 00")).ask(&poll).has(hex("A0A20041 1300000004")));
    assert_eq!([late.setting("period"), late.setting("vendor.mode.reckoning")], ["200", "0"]);
    late.write(&sirf("88 01 01 01 00 00 0000 00 00 00 1E 0F 00"));
    assert_eq!(late.setting("period"), "1000");
}

#[test]
fn the_switch_to_nmea_sets_every_rate() {
    let mut host = Host::new(Model::SirfBinary);
    host.write(&hex("A0A20018 8102010100010501050100010001000100010001000112C0 016AB0B3"));
    let settings = ["protocol", "baud", "rate.GGA", "rate.GSA", "rate.RMC"].map(|key| host.setting(key));
    assert_eq!(settings, ["nmea", "4800", "1", "5", ""]);
}

#[test]
fn its_last_word_before_hibernating_is_not_ok_to_send() {
    let mut host = Host::new(Model::Sirf4);
    assert!(host.write(b"$PSRF117,16*0B\r\n").listen(5.0).0.ends_with(b"$PSRF150,0*3F\r\n"));
    assert!(host.receiver.is_stopped());
}

#[test]
fn some_settings_end_all_fixes() {
    let mut host = Host::new(Model::Sirf3);
    assert_eq!(host.say("PSRF110,0x01000000").listen(2.0).fixes(), "00");
    assert_eq!(host.say("PSRF110,0x00000000").listen(2.0).fixes(), "11");
    host.say("PSRF100,0,9600,7,1,0");
    assert_eq!(host.receiver.harms().len(), 1);
}
