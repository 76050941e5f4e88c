//! Bases, rovers, time pulses and interference. Payloads are from recordings of real receivers, where there is one.

use super::*;
use crate::sim::rtcm;
use crate::sim::{Part, Station};

/// The example of RTCM 10403: station 2003, in Virginia.
const FAR_1005: &str = "D300133ED7D30202980EDEEF34B4BD62AC0941986F33360B98";

fn valset(pairs: &str) -> Vec<u8> {
    ubx(&format!("068A 00010000 {pairs}"))
}

impl Heard {
    /// Of the last UBX message with this class and id.
    fn payload(&self, kind: &str) -> &[u8] {
        let at = memchr::memmem::rfind(&self.0, &hex(&format!("B562{kind}"))).expect(kind) + 6;
        &self.0[at..at + usize::from(u16::from_le_bytes([self.0[at - 2], self.0[at - 1]]))]
    }

    fn corrections(&self) -> Vec<u16> {
        let inputs = crate::sim::Parser::default().push(&self.0).into_iter();
        inputs.filter_map(|it| if let crate::sim::Input::Rtcm(it) = it { Some(it.number) } else { None }).collect()
    }
}

impl Host {
    fn cast(model: Model, part: Part) -> Self {
        let mut host = Self::new(model);
        assert!(host.receiver.cast(part));
        host
    }

    fn takes(&mut self, command: &[u8]) -> bool {
        self.ask(command).has(ubx(&format!("0501 06{:02X}", command[3])))
    }

    /// The quality of each fix, while it is sent what `pass` leaves of a near base's frames.
    fn fed(&mut self, seconds: u64, pass: impl Fn(Vec<u8>) -> Vec<u8>) -> String {
        let mut station = Station::near(&setup(&[]));
        let mut second = |count| {
            let frames = station.frames(Duration::from_secs(3 + count)).unwrap().into_iter().flat_map(&pass);
            frames.collect::<Vec<_>>().chunks(7).for_each(|piece| _ = self.write(piece));
            self.listen(1.0).fixes()
        };
        (0..seconds).map(&mut second).collect()
    }
}

#[test]
fn the_standard_s_example_is_read_and_its_place_is_written_back() {
    let heard = rtcm::Heard::of(&hex(FAR_1005)).unwrap();
    let ecef = [1_114_104.599_9, -4_850_729.710_8, 3_975_521.464_3];
    assert_eq!((heard.number, heard.station, heard.is_sound, heard.position), (1005, 2003, true, Some(ecef)));
    let mut chip = crate::sim::Chip::new(setup(&[]));
    chip.factory(9600, &[], "G");
    chip.rtk.set_role(crate::sim::rtk::Role::Fixed { ecef });
    chip.rtk.station = 2003;
    let mut written = rtcm::frame(&chip, 1005, &chip.snapshot(), true).unwrap();
    // Ours says that one oscillator times all of its measurements.
    written[12] ^= 0x80;
    assert_eq!(written[..22], hex(FAR_1005)[..22]);
}

#[test]
fn a_rover_floats_fixes_and_falls_back() {
    let mut host = Host::cast(Model::F9p, Part::Rover);
    assert_eq!(host.fed(10, |frame| frame), "5555555544");
    let heard = host.listen(1.0);
    assert!(heard.has(",M,1.1,2417*") && heard.payload("013C")[60] == 0b10111);
    assert_eq!(host.listen(12.0).fixes(), "444455555511");
    assert_eq!(host.listen(1.0).payload("013C")[60], 1);
}

#[test]
fn a_rover_needs_sound_frames_a_near_station_and_its_input_on() {
    let is_1005 = |frame: &[u8]| frame[3..5] == [0x3E, 0xD9];
    let fed = |model, pass: &dyn Fn(Vec<u8>) -> Vec<u8>| Host::new(model).fed(10, pass);
    assert_eq!(fed(Model::M8p, &|frame| if is_1005(&frame) { Vec::new() } else { frame }), "1111111111");
    assert_eq!(fed(Model::F9p, &|frame| [&frame[..frame.len() - 3], &[0; 3]].concat()), "1111111111");
    assert_eq!(fed(Model::M10, &|frame| frame), "1111111111");
    assert_eq!(Host::with(Model::F9p, &[], |setup| setup.position.lat -= 1.0).fed(10, |frame| frame), "5555555555");
    let mut host = Host::new(Model::F9p);
    assert!(host.takes(&valset("04007310 00")));
    assert_eq!(host.fed(3, |frame| frame), "111");
}

#[test]
fn corrections_are_reported_and_never_taken_for_commands() {
    let mut host = Host::cast(Model::M8p, Part::Rover);
    let (poll, ack) = (ubx("0608"), ubx("0501 0608"));
    let heard = host.write(&[&hex("D30008")[..], &poll, &[0; 3], &hex(FAR_1005), &poll].concat()).listen(2.0);
    assert_eq!((heard.count(ack), heard.payload("0232")), (1, &hex("02 04 0000 D307 ED03")[..]));
}

#[test]
fn a_survey_ends_when_both_its_time_and_its_limit_are_reached() {
    let mut host = Host::new(Model::F9p);
    assert_eq!(host.ask(&ubx("013B")).payload("013B")[28..38], hex("00C28B38 00000000 00 00"));
    // 5 s and 2 m, with NAV-SVIN, 1005 and 1077.
    assert!(host.takes(&valset("01000320 01 10000340 05000000 11000340 204E0000 89009120 01 BE029120 01 CD029120 01")));
    assert_eq!(host.setting("role"), "survey 5 s 2.000 m");
    let heard = host.listen(8.0);
    assert_eq!((&heard.payload("013B")[36..38], heard.corrections()), (&[0, 1][..], vec![1077; 8]));
    assert_eq!(host.listen(4.0).fixes(), "1177");
    let heard = host.ask(&ubx("0107"));
    assert_eq!((&heard.payload("013B")[36..38], heard.corrections()), (&[1, 0][..], vec![1005, 1077]));
    assert_eq!(heard.payload("0107")[20], 5);
    assert!(host.takes(&valset("04007410 00")) && host.listen(2.0).corrections().is_empty());
    host.write(&ubx("0604 00000100")).listen(3.0);
    assert_eq!(host.setting("role"), "");
}

#[test]
fn a_wrong_fixed_position_is_acknowledged_and_the_fix_vanishes() {
    let far = format!("063D 02000000 1AD4B617 41CCF2FF 86319D1D 88130000 {:016}", 0);
    let mut host = Host::new(Model::M8t);
    assert!(host.takes(&ubx(&far)) && host.ask(&ubx("063D")).has(ubx(&far)));
    assert_eq!(host.listen(2.0).fixes(), "00");
    // 47.2852330° north, 8.5652710° east, 547.70 m.
    let near = "6A272F1C E6F41A05 F2D50000";
    assert!(host.takes(&ubx(&format!("063D 02000100 {near} {:024}", 0))));
    assert_eq!((host.listen(2.0).fixes(), host.ask(&ubx("063D")).payload("063D")[2]), ("77".into(), 0));
    let (mut host, tmode3) = (Host::new(Model::M8p), ubx(&format!("0671 00000201 {near} 01FF0500 {:040}", 0)));
    assert!(host.takes(&tmode3) && host.ask(&ubx("0671")).has(&tmode3) && host.takes(&ubx("0601 F50501")));
    assert!(host.takes(&ubx("0609 00000000 FFFF0000 00000000")));
    host.write(&ubx("0604 00000000")).listen(4.0);
    assert_eq!(host.listen(2.0).corrections(), [1005, 1005]);
}

#[test]
fn each_model_refuses_what_it_lacks() {
    use Model::*;
    let tp5 = "0631 00010000 3200 0000 40420F00 40420F00 00000000 A0860100 00000000 77000000";
    for (command, models) in [
        (valset("01000320 01"), &[F9p, F10t, X20p][..]),
        (ubx(&format!("063D 01{:054}", 0)), &[M8t]),
        (ubx(&format!("0671 000001{:074}", 0)), &[M8p, F9p]),
        (valset("BE029120 01"), &[F9p, X20p]),
        (valset("04007410 01"), &[F9p, X20p]),
        (ubx("0601 F54D01"), &[M8p, F9p]),
        (valset("07000510 01"), &[M10, F9p, F10n, F10t]),
        (valset("12000510 01"), &[X20p]),
        (ubx(tp5), &[M8, M8p, M8t, F9p]),
        (valset("01000320 03"), &[]),
    ] {
        let all = [M8, M8p, M8t, M10, F9p, F10n, F10t, X20p].into_iter();
        assert_eq!(all.filter(|model| Host::new(*model).takes(&command)).collect::<Vec<_>>(), models, "{command:X?}");
    }
    assert!(Host::new(M8).ask(&ubx("0631 00")).has(ubx(tp5)));
}

#[test]
fn the_time_pulse_and_the_dynamic_model_are_kept() {
    let mut host = Host::new(Model::X20p);
    assert!(host.takes(&valset("23000520 01 27000540 0A000000 10000540 E8030000 21001120 04")));
    assert_eq!([host.setting("pulse"), host.setting("dynamics")], ["1000 us every 100000 us", "4"]);
    assert!(host.takes(&valset("12000510 00")) && host.setting("pulse") == "off");
}

#[test]
fn a_jammer_and_a_spoofer_take_turns() {
    let mut host = Host::with(Model::F9p, &[Fault::Jammed, Fault::Spoofed], |_| {});
    let seen = [1.0, 10.0, 20.0, 12.0].map(|pause| {
        host.listen(pause);
        let heard = host.ask(&[ubx("2709"), ubx("0A31"), ubx("0A38")].concat());
        let spectrum = &heard.payload("0A31")[4..260];
        // 1575.42 MHz is 16 bins below the centre.
        (heard.payload("2709")[1], spectrum[112] > spectrum[128] + 50, heard.payload("0A38")[20] > 100)
    });
    assert_eq!(seen, [(0x1B, false, false), (0x1D, true, true), (0x2B, false, false), (0x1B, false, false)]);
}
