use super::*;

impl Host {
    #[track_caller]
    fn expect(&mut self, command: &str, answer: &str) -> &mut Self {
        assert!(self.say(command).listen(1.0).has(answer), "{command}: no {answer}");
        self
    }
}

#[test]
fn mediatek_goes_back_to_its_factory_speed_in_standby() {
    let mut host = Host::with(Model::Mtk, &[], |setup| setup.baud = Some(57600));
    host.expect("PMTK353,1,1,1,0,0", "$PMTK001,353,3,1,1,1,0,0,15*00").expect("PMTK161,0", "$PMTK001,161,3*36");
    assert_eq!((host.receiver.is_stopped(), host.setting("baud")), (true, "9600".into()));
}

#[test]
fn the_l80_calls_its_own_antenna_open() {
    let mut host = Host::new(Model::L80);
    assert_eq!(host.listen(3.0).count("$GPTXT,01,01,02,ANTSTATUS=OPEN*2B"), 3);
    host.expect("PMTK424", "$PMTK001,424,1*30").expect("PMTK300,1000,0,0,0,0", "$PMTK001,300,3*33");
}

#[test]
fn airoha_stores_a_speed_at_once_and_takes_it_up_at_a_reboot() {
    let mut host = Host::new(Model::Lc29h);
    host.expect("PAIR864,0,0,38400", "PAIR001,864,0").expect("PAIR865,0,0", "$PAIR865,38400");
    let restart = host.say("PAIR004").listen(3.0);
    assert!(restart.has("$PAIR011,001*27") && !restart.has("PQTMVER"));
    host.expect("PAIR514", "PAIR001,514,0");
    assert_eq!([host.setting("baud"), host.setting("stored.baud")], ["115200", "38400"]);
    host.say("PQTMSRR").line = Line::at(38400);
    let boot = host.listen(2.0);
    assert!(["$PQTMVER,", "$PAIR001,002,1*38", "$PAIR010,1,-1*16", "$PAIR001,002,0*39"].iter().all(|it| boot.has(it)));
}

#[test]
fn airoha_reads_back_and_changes_systems_only_at_a_restart() {
    let mut host = Host::new(Model::Lc29h);
    host.expect("PAIR067", "$PAIR067,1,1,1,1,1,0*3A").expect("PAIR051", "$PAIR051,1000*13");
    host.expect("PAIR073", "$PAIR073,5*27").expect("PAIR411", "$PAIR411,1");
    host.say("PAIR062,0,3").expect("PAIR063,0", "$PAIR063,0,3*3C");
    host.expect("PAIR066,1,0,0,0,1,0", "PAIR001,066,4").expect("PAIR066,1,0,0,1,1,0", "PAIR001,066,0");
    assert_eq!(host.systems(), "GRECJS");
    assert_eq!(host.say("PAIR004").systems(), "GCJS");
}

#[test]
fn the_lc76g_restarts_by_itself_and_drops_a_hasty_second_rate() {
    let mut host = Host::new(Model::Lc76g);
    assert_eq!(host.expect("PAIR066,1,0,0,1,1,0", "$PAIR011,001*27").systems(), "GCJS");
    assert_eq!(host.expect("PAIR050,200", "$PAIR001,124,0*3C").setting("period"), "200");
    assert_eq!(host.say("PAIR050,100").say("PAIR050,100").setting("period"), "1000");
    host.expect("PQTMSRR", "$PQTMSRR,ERROR,3");
}

#[test]
fn the_lg290p_keeps_its_rate_until_a_save_and_a_long_reboot() {
    let mut host = Host::new(Model::Lg290p);
    let heard = host.listen(2.0);
    assert_eq!((heard.fixes().len(), heard.count("GSA")), (20, 8));
    host.expect("PQTMCFGFIXRATE,R", "$PQTMCFGFIXRATE,OK,100*3A").expect("PQTMCFGELETHD,R", "$PQTMCFGELETHD,OK,5.0*61");
    host.expect("PQTMCFGCNST,R", "$PQTMCFGCNST,OK,1,1,1,1,1,1*78").say("PQTMCFGCNST,W,1,0,1,0,0,0");
    host.say("PQTMCFGFIXRATE,W,1000")
        .expect("PQTMCFGFIXRATE,R", "OK,1000*")
        .expect("PQTMSAVEPAR", "$PQTMSAVEPAR,OK*72");
    assert_eq!([host.setting("period"), host.setting("stored.period")], ["100", "1000"]);
    assert!(host.say("PQTMSRR").listen(14.9).0.is_empty() && host.listen(1.0).has("$PQTMVER,1,MODULE,LG290P"));
    assert_eq!([host.setting("period"), host.systems()], ["1000", "GE"]);
}

#[test]
fn the_lg290p_answers_as_recorded() {
    let mut host = Host::new(Model::Lg290p);
    host.expect("PQTMCFGMSGRATE,W,PQTMEPE,1,2", "$PQTMCFGMSGRATE,OK*29").expect("PQTMLSTMSG", "$PQTMLSTMSG,OK,End*41");
    host.expect("PQTMCFGMSGRATE,W,PQTMEPE,1", "ERROR,1").expect("PQTMANTENNASTATUS", "ERROR,3");
    host.expect("PQTMCFGUART,W,38400", "ERROR,1").expect("PQTMCOLD", "$GNRMC,000000.500,V,,,,,,,060180,,,N,V*23");
    assert!(!host.say("PQTMCFGUART,W,115200").listen(1.0).has("PQTM"));
    host.line = Line::at(115_200);
    host.expect("PQTMCFGUART,W,115200", "$PQTMCFGUART,OK*60");
}

#[test]
fn a_full_queue_delays_the_atgm332d_by_about_six_seconds() {
    let mut host = Host::new(Model::Atgm332d);
    assert!(!host.say("PCAS06,0").listen(4.5).has("SW="));
    assert!(host.listen(2.5).has("$GPTXT,01,01,02,SW=URANUS5,V5.3.0.0*1D"));
    host.write(b"$PCAS03,0,0,0,0,0,0,0,0,0,0,,,0,0,,,,0*32\r\n").listen(4.0);
    assert!(!host.listen(3.0).0.is_empty() && host.listen(3.0).0.is_empty());
    assert!(host.say("PCAS06,0").listen(0.06).has("SW="));

    let mut newer = Host::new(Model::Atgm332d6n);
    assert_eq!([newer.expect("PCAS06,0", "SW=URANUS6").setting("baud"), newer.systems()], ["115200", "GREC"]);
}

#[test]
fn nvs_answers_as_its_manual_shows_and_tells_nothing_of_sbas() {
    let mut host = Host::new(Model::Nvs);
    host.expect("PONAV,3,5,1,12,30", "$PONAV,3,05,01,12,30*5D").expect("POSST,PVT,,0,", "$POSST,PVT,0,0,1*28");
    host.say("PKON1,0,11,,,0000,A").expect("GPGPQ,PORZX", "$PORZX,0,1,,,0000,A");
    assert_eq!(
        [host.systems(), host.setting("vendor.raim"), host.setting("vendor.navigation.filter")],
        ["GS", "0", "30"]
    );
}

#[test]
fn nemerix_must_not_correct_another_datum_for_the_geoid() {
    let mut host = Host::new(Model::Nemerix);
    assert!(host.say("PNMRX106,0,100,,,,,").receiver.harms().is_empty());
    assert_eq!(
        (host.say("PNMRX106,1,100,,,,,").receiver.harms().len(), host.setting("vendor.datum")),
        (1, "100".into())
    );
}
