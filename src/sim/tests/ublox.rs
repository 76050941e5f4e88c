use super::*;

const VALSET_TAKEN: &str = "0501 068A";
const VALSET_REFUSED: &str = "B56205000200068A97BC";

/// In RAM.
fn valset(pairs: &str) -> Vec<u8> {
    ubx(&format!("068A 00010000 {pairs}"))
}

#[test]
fn each_model_tells_who_it_is_and_acknowledges_no_mon_poll() {
    for (model, words) in [
        (Model::Lea6t, ["6.02", "00040007"]),
        (Model::M8Rom, ["ROM CORE 3.01", "GPS;GLO;BDS\0"]),
        (Model::M8t, ["FWVER=TIM 1.10", "PROTVER=22.00"]),
        (Model::M10, ["ROM SPG 5.10", "000A0000"]),
        (Model::F9p, ["FWVER=HPG 1.51", "PROTVER=27.50"]),
        (Model::F10t, ["PROTVER=42.01", "NAVIC"]),
        (Model::X20p, ["000B0000", "GPS;GAL;BDS\0"]),
    ] {
        let heard = Host::new(model).ask(&hex("B5620A0400000E34"));
        assert!(words.iter().all(|word| heard.has(word)) && !heard.has([0xB5, 0x62, 5]), "{model:?}");
        assert_eq!(heard.has("PROTVER"), model != Model::Lea6t);
    }
}

#[test]
fn the_port_is_told_by_cfg_prt_or_after_the_next_epoch_by_mon_comms() {
    let answer = [ubx("0600 01000000 C0080000 00960000 0300 0300 00000000"), ubx("0501 0600")].concat();
    assert!(Host::new(Model::M10).ask(&ubx("0600")).has(answer));
    let on_usb = |model| Host::with(model, &[Fault::NoSpeed], |_| {});
    assert!(on_usb(Model::F9p).ask(&ubx("0600")).has(hex("0600 1400 03000000 00000000 00000000")));
    assert!(Host::new(Model::X20p).ask(&ubx("0600")).has(ubx("0500 0600")));
    for (mut host, start) in [(on_usb(Model::X20p), "00 03 10"), (Host::new(Model::X20pUart2), "00 03 0C")] {
        let heard = host.ask(&hex("B5620A36000040CA"));
        assert!(heard.find(hex(&format!("0A36 8000 {start}"))) > heard.find("GLL"));
    }
}

#[test]
fn the_second_uart_obeys_in_silence_and_can_change_the_first() {
    let mut host = Host::new(Model::F9pUart2);
    assert!(!host.ask(&[valset("01005240 00C20100"), ubx("0601 F00300"), ubx("0A04")].concat()).has([0xB5, 0x62]));
    let settings = ["baud", "uart1.baud", "rate.GSV", "uart1.rate.GSV", "protocol"].map(|key| host.setting(key));
    assert_eq!(settings, ["38400", "115200", "", "1", "nmea"]);
    assert!(host.ask(b"$PUBX,00*33\r\n").has("$PUBX,00,1000"));
    assert!(host.ask(&valset("01007610 01")).has(ubx(VALSET_TAKEN)));
}

#[test]
fn a_new_speed_is_acknowledged_at_the_new_speed() {
    for (baud, is_heard) in [(9600, false), (38400, true)] {
        let mut host = Host::new(Model::M8t);
        host.write(&hex("B5620600140001000000D00800000096000007000300000000009390")).line = Line::at(baud);
        assert_eq!(host.listen(0.04).has(ubx("0501 0600")), is_heard);
    }
}

#[test]
fn one_unknown_key_spoils_a_whole_valset() {
    let mut host = Host::new(Model::F10n);
    let before = host.receiver.settings();
    assert!(host.ask(&valset("01002130 C800 25003110 00")).has(hex(VALSET_REFUSED)));
    assert_eq!(host.receiver.settings(), before);
    assert!(host.ask(&ubx("068B 00000000 25003110")).has(ubx("0500 068B")));
    assert!(host.ask(&ubx("0199")).has(ubx("0500 0199")));
}

#[test]
fn valget_takes_wildcards_and_gives_pages_of_64() {
    let mut host = Host::new(Model::F9p);
    let signals = host.ask(&ubx("068B 00000000 FFFF3110 FFFF3210"));
    assert!(signals.has(hex("25003110 01")) && !signals.has(hex("26003110")) && signals.has(ubx("0501 068B")));
    // The first keys all have values of one byte.
    assert!(host.ask(&ubx("068B 00000000 0000FF0F")).has(hex("B562068B 4401 01000000")));
    assert!(host.ask(&ubx("068B 00004000 0000FF0F")).has(hex("01004000")));
    assert!(host.ask(&ubx("068B 00000010 0000FF0F")).has(ubx("0500 068B")));
    assert!(host.ask(&ubx("068B 00020000 0000FF0F")).has(ubx("0500 068B")));
}

#[test]
fn unsound_sets_of_signals_are_refused_in_words() {
    for (model, pairs) in [
        (Model::F9p, "1F003110 00"),
        (Model::F9p, "1F003110 00 24003110 00 21003110 00 22003110 00"),
        (Model::F9p, "03003110 00"),
        (Model::F10n, "07003110 00"),
        (Model::M10, "25003110 01"),
        (Model::M10, "0F003110 01"),
        (Model::F10t, "25003110 01 18003110 01"),
    ] {
        let heard = Host::new(model).ask(&valset(pairs));
        assert!(heard.has(hex(VALSET_REFUSED)) && heard.has("inv sig cfg") && heard.has("bad cfg RAM"), "{pairs}");
    }
    let mut without_a_signal = Host::new(Model::F10t);
    assert!(without_a_signal.ask(&valset("20003110 01")).has(ubx(VALSET_TAKEN)));
    assert_eq!(without_a_signal.systems(), "GECJI");
}

#[test]
fn a_change_of_systems_brings_one_empty_epoch_out_of_turn() {
    let mut host = Host::new(Model::F9p);
    host.listen(0.6);
    let heard = host.write(&valset("25003110 00")).listen(2.0);
    assert_eq!((heard.fixes(), &*heard.fields("GSV", 3)[0]), ("011".into(), "00"));
    assert!(heard.fields("GGA", 1)[0].starts_with("100001.") && heard.fields("GGA", 1)[1] == "100002.00");
    assert_eq!(host.receiver.restarts(), 0);
}

#[test]
fn the_eighth_generation_goes_by_the_blocks_of_cfg_gnss() {
    let mut host = Host::new(Model::M8t);
    assert!(host.ask(&ubx("063E")).has(hex("00202007 0008100001000101 0101030000000101")));
    for taken in ["0616 0103030000000000", "063E 00202001 0204080001000001"] {
        assert!(host.ask(&ubx(taken)).has(hex("B5620501")));
        assert_eq!(host.systems(), "GRJ");
    }
    assert!(host.ask(&ubx("063E 00202001 0308100001000101")).has(ubx("0500 063E")));
    host.ask(&ubx("063E 00202002 0101030001000101 0204080001000101"));
    assert_eq!(host.systems(), "GREJS");
    host.ask(&hex("B56206040400000002001068"));
    assert_eq!(host.receiver.harms().len(), 1);

    let mut rom = Host::new(Model::M8Rom);
    rom.ask(&ubx("063E 00202001 0204080001000101"));
    assert!(rom.ask(&ubx("0A28")).has(ubx("0A28 0007050502000000")));
    assert!(Host::new(Model::Lea6t).ask(&ubx("063E")).has(ubx("0500 063E")));
}

#[test]
fn only_a_hardware_reset_has_a_banner_and_loads_the_saved_settings() {
    let mut host = Host::new(Model::M8);
    host.write(&ubx("0601 F00300")).write(&ubx("0609 00000000 1F1F0000 00000000 17")).ask(&ubx("0601 F00200"));
    let engine = host.write(&ubx("0604 0000 0200")).listen(0.6);
    assert!(engine.fixes() == "0" && !engine.has("TXT") && !engine.has("GSA") && !engine.has([0xB5, 0x62]));
    assert!(host.ask(&ubx("0103")).has(hex("B5620103 1000")));
    let chip = host.write(&ubx("0604 0000 0000")).listen(2.0);
    assert!(chip.has("u-blox") && chip.has("GSA") && !chip.has("GSV"));
    host.ask(&ubx("0609 00000000 00000000 1F1F0000 00"));
    assert_eq!((host.setting("rate.GSV"), host.receiver.restarts()), ("1".into(), 2));
}

#[test]
fn a_query_must_name_its_talker_and_a_foreign_command_draws_a_remark() {
    let mut host = Host::new(Model::M8);
    assert_eq!(host.say("EIGPQ,ZDA").listen(1.0).count("ZDA"), 0);
    assert_eq!(host.say("EIGNQ,ZDA").listen(1.0).count("$GNZDA"), 1);
    assert!(host.say("PMTK605").listen(1.0).has("$GNTXT,01,01,01,PMTK inv format*20"));
}

#[test]
fn many_framing_errors_turn_an_m10s_input_off() {
    for (count, answers) in [(20, true), (200, false)] {
        let mut host = Host::new(Model::M10);
        host.receiver.receive(&vec![b'$'; count], Line::at(9600), host.now);
        assert_eq!(host.ask(&ubx("0A04")).has("PROTVER"), answers);
    }
}
