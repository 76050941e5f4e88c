//! Corrections on a simulated line, in virtual time.

use std::sync::{Arc, Mutex};

use super::*;
use crate::control::Outcome::Confirmed;
use crate::frame::line::Line;
use crate::frame::{Framer, Packet, Protocol};
use crate::link::{Clock, Demo, LinkError, Port, Received};
use crate::model::LinkStatus;
use crate::model::log::Direction;
use crate::sim::Receiver;
use crate::testing::{Rig, feed, model, seconds, sentences, setup};

fn frame(number: u16, length: usize) -> Packet {
    let mut raw = vec![0xD3, ((length - 6) >> 8) as u8, (length - 6) as u8, (number >> 4) as u8, (number << 4) as u8];
    raw.resize(length - 3, 0);
    let crc = crc::Crc::<u32>::new(&crc::CRC_24_LTE_A).checksum(&raw);
    raw.extend(&crc.to_be_bytes()[1..]);
    Packet { protocol: Protocol::Rtcm3, raw }
}

struct Write {
    at: Duration,
    bytes: Vec<u8>,
    is_at_receivers_speed: bool,
}

/// A port that notes what is written, and is also the source: it hands over an `epoch` each second.
struct Spy {
    demo: Demo,
    bench: crate::link::Bench,
    line: Line,
    writes: Arc<Mutex<Vec<Write>>>,
    source: Arc<Mutex<intake::Hatch>>,
    epoch: Vec<Packet>,
    next: Duration,
    /// What is on its way back, if the line echoes.
    echo: Option<Vec<u8>>,
}

impl Port for Spy {
    fn read(&mut self, buffer: &mut Vec<u8>, clock: &mut Clock, within: Duration) -> Received {
        let received = self.demo.read(buffer, clock, within.min(self.next.saturating_sub(clock.now())));
        if clock.now() >= self.next {
            self.source.lock().unwrap().arrivals.frames.extend(self.epoch.clone());
            self.next += seconds(1.0);
        }
        // In the pause between two fixes.
        match self.echo.as_mut().filter(|_| buffer.is_empty() && clock.now().subsec_millis() > 800) {
            Some(echo) if !echo.is_empty() => {
                buffer.append(echo);
                Received::Bytes
            }
            _ => received,
        }
    }

    fn describe(&self, status: &mut LinkStatus) {
        self.demo.describe(status);
    }

    fn write(&mut self, bytes: &[u8], at: Duration) -> Result<(), LinkError> {
        let is_at_receivers_speed = self.bench.look(Receiver::line) == self.line;
        self.writes.lock().unwrap().push(Write { at, bytes: bytes.into(), is_at_receivers_speed });
        self.echo.iter_mut().for_each(|echo| echo.extend(bytes));
        self.demo.write(bytes, at)
    }

    fn set_line(&mut self, line: Line) -> Result<(), LinkError> {
        self.line = line;
        self.demo.set_line(line)
    }
}

/// An MTK at 9600 baud, and our end at `baud`.
fn rover(epoch: Vec<Packet>, baud: u32, echoes: bool) -> (Rig, Arc<Mutex<Vec<Write>>>) {
    let (intake, writes) = (Intake::default(), Arc::<Mutex<Vec<Write>>>::default());
    let bench =
        crate::link::Bench::new(Receiver::new(model("mtk"), crate::sim::Setup { baud: Some(9600), ..setup(&[]) }));
    let (demo, line, source) = (bench.open(Duration::ZERO).unwrap(), Line::at(baud), intake.hatch.clone());
    let mut spy = Spy {
        demo,
        bench,
        line,
        writes: writes.clone(),
        source,
        epoch,
        next: seconds(0.9),
        echo: echoes.then(Vec::new),
    };
    spy.set_line(line).unwrap();
    let mut spy = Some(spy);
    let mut rig = Rig::on(move || Box::new(spy.take().unwrap()));
    rig.0.state().model.declare(crate::testing::family("mtk"));
    rig.0.feed_from(intake, "test".into());
    (rig, writes)
}

fn dropped(rig: &Rig) -> u64 {
    rig.look(|model| model.rtk.feed.as_ref().unwrap().dropped)
}

#[test]
fn what_fits_the_line_passes_whole_and_in_order() {
    let epoch = vec![frame(1005, 25), frame(1074, 400), frame(1094, 450)];
    let (mut rig, writes) = rover(epoch.clone(), 9600, false);
    rig.listen(30.85);
    let written: Vec<_> = writes.lock().unwrap().iter().map(|write| write.bytes.clone()).collect();
    assert_eq!(written, epoch.iter().cycle().take(90).map(|frame| frame.raw.clone()).collect::<Vec<_>>());
    assert_eq!(dropped(&rig), 0);
}

#[test]
fn what_does_not_fit_is_dropped_and_counted_but_never_the_stations_position() {
    let (mut rig, writes) =
        rover(vec![frame(1077, 900), frame(1087, 900), frame(1097, 900), frame(1005, 25)], 9600, false);
    rig.listen(60.0);
    let writes = writes.lock().unwrap();
    let mut free_at = Duration::ZERO;
    for write in writes.iter() {
        assert!(write.at + seconds(0.03) > free_at, "the port was given a queue");
        free_at = free_at.max(write.at) + seconds(write.bytes.len() as f64 / 960.0);
    }
    let count = |length| writes.iter().filter(|write| write.bytes.len() == length).count() as u64;
    assert!(count(25) >= 57 && count(900) >= 57, "{} {}", count(25), count(900));
    assert!((174..=180).contains(&(count(900) + dropped(&rig))));
}

#[test]
fn commands_are_proven_on_a_full_line_and_nothing_is_written_at_a_wrong_speed() {
    let (mut rig, writes) = rover(vec![frame(1077, 500); 4], 4800, false);
    rig.listen(15.0);
    for line in ["version", "rate GSV 5", "baud 115200", "reset hot", "baud 9600"] {
        rig.expect(line, Confirmed);
        let ended = rig.0.now();
        rig.listen(2.0);
        assert!(writes.lock().unwrap().last().is_some_and(|write| write.at > ended), "none after {line}");
    }
    assert!(writes.lock().unwrap().iter().all(|write| write.bytes[0] != 0xD3 || write.is_at_receivers_speed));
    let is_logged = |model: &Model| {
        model
            .log
            .entries
            .iter()
            .any(|entry| entry.direction == Direction::Out && entry.frame().protocol == Protocol::Rtcm3)
    };
    assert!(!rig.look(is_logged));
}

#[test]
fn corrections_that_come_back_are_not_the_receivers_and_those_held_for_a_command_are_no_overload() {
    let (mut rig, writes) = rover(vec![frame(1005, 25), frame(1074, 100)], 9600, true);
    rig.listen(10.0);
    rig.expect("baud 38400", Confirmed);
    rig.listen(5.0);
    assert!(writes.lock().unwrap().len() > 20);
    assert_eq!((rig.look(|model| model.rtk.own.last_at), dropped(&rig)), (None, 0));
}

#[test]
fn the_gga_is_of_the_present_fix_and_there_is_none_without_one() {
    let mut model = Model::default();
    model.link.kind = LinkKind::Tcp;
    assert_eq!(position::gga(&model, Duration::ZERO), None);
    let told = "GNGGA,092750.00,0321.68020,S,00630.33720,W,5,08,1.0,61.7,M,55.2,M,,";
    feed(&mut model, &sentences([told]), seconds(1.0));
    model.settle(seconds(1.0));
    let mut framer = Framer::default();
    framer.push(&position::gga(&model, seconds(1.5)).unwrap().wire());
    assert_eq!(framer.pop().filter(|frame| frame.valid).unwrap().payload(), told.replace("GN", "GP").as_bytes());
    assert_eq!(position::gga(&model, seconds(60.0)), None);
}
