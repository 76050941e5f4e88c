use super::*;
use crate::link::{Bench, Clock, Port, Received};

fn seeded_host(fault: Fault, seed: u64) -> Host {
    Host::with(Model::Mtk, &[fault], |setup| setup.seed = seed)
}

/// Reads until the port is lost or the time has come, and tells when the last byte came.
fn read_until(port: &mut dyn Port, clock: &mut Clock, end: f64) -> (Option<Duration>, bool) {
    let mut last_byte = None;
    while clock.now() < seconds(end) {
        match port.read(&mut Vec::new(), clock, seconds(end) - clock.now()) {
            Received::Bytes => last_byte = Some(clock.now()),
            Received::Lost(_) => return (last_byte, true),
            _ => {}
        }
    }
    (last_byte, false)
}

fn bench(fault: Fault, seed: u64) -> (Bench, Box<dyn Port>, Clock) {
    let bench = Bench::new(Receiver::new(Model::Mtk, Setup { seed, ..setup(&[fault]) }));
    let port = bench.opener()(Duration::ZERO).unwrap();
    (bench, port, Clock::Virtual(Duration::ZERO))
}

#[test]
fn bursts_are_lost_at_times_that_follow_the_seed() {
    let heard = |seed| seeded_host(Fault::LostBursts, seed).listen(100.0);
    for seed in 0..5 {
        assert!((60..90).contains(&heard(seed).fixes().len()));
    }
    assert!(heard(1).0 == heard(1).0 && heard(1).0 != heard(2).0);
}

#[test]
fn three_frames_in_ten_are_damaged() {
    let (sound, damaged) = (Host::new(Model::Mtk).listen(100.0), seeded_host(Fault::Damaged, 1).listen(100.0));
    let frames: Vec<_> = sound.0.split_inclusive(|byte| *byte == b'\n').filter(|line| line.len() > 70).collect();
    let whole = frames.iter().filter(|frame| damaged.has(frame)).count();
    assert!((60..82).contains(&(whole * 100 / frames.len())), "{whole} of {}", frames.len());
}

#[test]
fn an_echo_comes_whole_at_any_speed_and_from_a_deaf_receiver() {
    let mut host = Host::with(Model::Mtk, &[Fault::Echo, Fault::Deaf], |_| {});
    host.listen(0.1);
    let heard = host.say("PMTK605").listen(1.0);
    assert!(heard.has("\r\n$PMTK605*31\r\n$") && !heard.has("PMTK705"));
    host.line = Line::at(4800);
    assert!(host.say("PMTK605").listen(1.0).has("$PMTK605*31\r\n"));
}

#[test]
fn a_port_without_a_speed_reads_at_any_and_carries_all() {
    let mut host = seeded_host(Fault::NoSpeed, 0);
    host.line = Line::at(300);
    let heard = host.say("PMTK220,100").listen(2.02);
    assert!(heard.has("$PMTK001,220,3*30"));
    assert_eq!(heard.fixes().len(), 20);
}

#[test]
fn a_backlog_delays_fixes_and_answers_alike() {
    let mut host = seeded_host(Fault::Backlog, 0);
    let early = host.say("PMTK605").listen(5.9);
    assert_eq!((&*early.fields("GGA", 1)[0], early.has("PMTK705")), ("095955.000", false));
    assert!(host.listen(0.3).has("PMTK705"));
    host.say("PMTK251,38400").line = Line::at(38400);
    assert_eq!(host.listen(3.0).fixes(), "111");
}

#[test]
fn the_cable_is_pulled_after_the_first_command_and_not_after_a_poll() {
    let mut endings = Vec::new();
    for seed in 0..10 {
        let (bench, mut port, mut clock) = bench(Fault::CablePulled, seed);
        port.write(&[sentences(["PMTK605", "EIGPQ,GGA"]), ubx("0A04"), sirf("8400")].concat(), clock.now()).unwrap();
        assert!(read_until(&mut *port, &mut clock, 3.0).0 > Some(seconds(2.0)));
        port.write(&sentences(["PMTK220,500"]), clock.now()).unwrap();
        let (last_byte, is_lost) = read_until(&mut *port, &mut clock, 20.0);
        assert!(last_byte < Some(seconds(3.51)));
        assert_eq!(port.write(&sentences(["PMTK220,200"]), clock.now()).is_err(), is_lost);
        assert_eq!(bench.opener()(seconds(60.0)).is_err(), is_lost);
        assert_eq!(bench.look(|receiver| receiver.settings()["period"].clone()), "500");
        endings.push(is_lost);
    }
    assert!(endings.contains(&true) && endings.contains(&false));
}

#[test]
fn a_usb_device_leaves_after_the_first_command_and_at_each_reboot() {
    let (bench, mut port, mut clock) = bench(Fault::UsbLeaves, 3);
    for (command, leaves) in [("PMTK311,10", true), ("PMTK311,12", false), ("PMTK101", true)] {
        let start = clock.now().as_secs_f64();
        port.write(&sentences([command]), clock.now()).unwrap();
        assert_eq!(read_until(&mut *port, &mut clock, start + 0.6).1, leaves, "{command}");
        if leaves {
            assert_eq!(bench.opener()(seconds(start + 1.7)).err().unwrap().to_string(), "demo is not there");
            clock = Clock::Virtual(seconds(start + 2.8));
            assert!(port.write(b"\r\n", clock.now()).is_err());
            port = bench.opener()(clock.now()).unwrap();
        }
        assert!(read_until(&mut *port, &mut clock, start + 5.0).0.is_some());
    }
    assert_eq!(bench.with(|receiver| receiver.restarts()), 1);
}
