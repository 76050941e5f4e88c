use std::sync::atomic::{AtomicU32, Ordering};

use super::*;
use crate::link::Demo;
use crate::model::LinkStatus;
use crate::model::log::Direction;
use crate::sim::{Receiver, Setup};
use crate::testing::{Rig, family, seconds, setup};

/// Seconds until there is a position.
fn time_to_position(rig: &mut Rig, limit: f64) -> f64 {
    let start = rig.0.now();
    while rig.look(|model| model.readings.arrival.is_none_or(|at| at < start) || !model.readings.has_fix()) {
        rig.0.pump(seconds(0.05));
        assert!(
            rig.0.now() < start + seconds(limit),
            "no position in {limit} s at {:?}",
            rig.look(|model| model.link.line)
        );
    }
    (rig.0.now() - start).as_secs_f64()
}

/// A receiver whose bytes come a second's worth at a time, as from an adapter with a large buffer; and whose port
/// can be unplugged at a given time.
struct Awkward {
    demo: Demo,
    is_fresh: bool,
    in_lumps: bool,
    held: Vec<u8>,
    unplugged_at: Duration,
}

impl Port for Awkward {
    fn read(&mut self, buffer: &mut Vec<u8>, clock: &mut Clock, within: Duration) -> Received {
        if clock.now() >= self.unplugged_at {
            return Received::Lost(LinkError::Unplugged("demo".into()));
        }
        let before = clock.now();
        if std::mem::take(&mut self.is_fresh) {
            // What it sent before the port was opened is gone.
            self.demo.read(&mut Vec::new(), clock, Duration::ZERO);
        }
        self.demo.read(&mut self.held, clock, within.min(seconds(0.01)));
        if !self.in_lumps || clock.now().as_secs() > before.as_secs() {
            buffer.append(&mut self.held);
        }
        if buffer.is_empty() { Received::Nothing } else { Received::Bytes }
    }

    fn describe(&self, status: &mut LinkStatus) {
        self.demo.describe(status);
    }

    fn set_line(&mut self, line: Line) -> Result<(), LinkError> {
        self.demo.set_line(line)
    }
}

fn awkward(name: &str, baud: u32, in_lumps: bool, unplugged_at: Duration) -> Box<Awkward> {
    let demo = Demo::new(Receiver::new(crate::testing::model(name), Setup { baud: Some(baud), ..setup(&[]) }));
    Box::new(Awkward { demo, is_fresh: true, in_lumps, held: Vec::new(), unplugged_at })
}

#[test]
fn every_usual_speed_is_found_within_eight_seconds_by_listening_only() {
    for name in ["sirf", "sirf-binary"] {
        for baud in [4800, 9600, 19200, 38400, 57600, 115_200] {
            for host in [9600, 38400, 115_200] {
                let mut rig = Rig::unknown(name, Setup { baud: Some(baud), ..setup(&[]) }, Some(host));
                time_to_position(&mut rig, 8.0);
                assert_eq!(rig.live_line().baud, baud);
                assert!(rig.look(|model| model.log.entries.iter().all(|entry| entry.direction == Direction::In)));
            }
        }
    }
}

#[test]
fn the_rare_speeds_are_found_too() {
    for baud in [1200, 2400, 14400, 230_400, 460_800, 921_600] {
        let mut rig = Rig::unknown("sirf", Setup { baud: Some(baud), ..setup(&[]) }, Some(9600));
        time_to_position(&mut rig, 30.0);
        assert_eq!(rig.look(|model| model.link.line), Some(Line::at(baud)));
    }
}

#[test]
fn a_receiver_that_returns_at_another_speed_is_live_within_three_seconds_with_its_history() {
    let speeds = [9600, 4800, 19200, 38400, 57600, 115_200];
    for (name, baud) in ["mtk", "sirf", "sirf-binary"].into_iter().flat_map(|name| speeds.map(|baud| (name, baud))) {
        let opened = AtomicU32::new(0);
        let mut rig = Rig::on(move || match opened.fetch_add(1, Ordering::Relaxed) {
            0 => awkward(name, 9600, false, seconds(9.5)),
            _ => awkward(name, baud, false, Duration::MAX),
        });
        rig.listen(9.6);
        assert!(rig.look(|model| matches!(model.link.connection, Connection::Lost(_))));
        time_to_position(&mut rig, 3.0);
        assert!(rig.look(|model| model.past.history.tiers[0].len() >= 5 && model.link.line == Some(Line::at(baud))));
    }
}

#[test]
fn an_epoch_is_shown_as_soon_as_the_line_is_quiet() {
    let mut rig = Rig::on(|| awkward("mtk", 9600, true, Duration::MAX));
    // The fix of 10:00:02 arrives in one lump at the third second.
    rig.listen(3.05);
    assert_eq!(rig.look(|model| model.readings.epoch.time).unwrap().to_string(), "10:00:02.000");
}

#[test]
fn a_receiver_whose_speed_changes_behind_our_back_is_found_again() {
    let mut rig = Rig::new("sirf", &[]);
    rig.expect("raw PSRF100,1,57600,8,1,0", crate::control::Outcome::Sent);
    rig.listen(10.0);
    assert_eq!(rig.live_line().baud, 57600);
}

/// Hands over what it had buffered at the old speed just after a change, as USB adapters do.
struct Lagging {
    demo: Demo,
    leftovers: Option<Vec<u8>>,
    changes: u32,
}

impl Port for Lagging {
    fn read(&mut self, buffer: &mut Vec<u8>, clock: &mut Clock, within: Duration) -> Received {
        let Some(leftovers) = self.leftovers.take_if(|_| self.changes > 0) else {
            return self.demo.read(buffer, clock, within);
        };
        buffer.extend(leftovers);
        Received::Bytes
    }

    fn write(&mut self, bytes: &[u8], now: Duration) -> Result<(), LinkError> {
        self.demo.write(bytes, now)
    }

    fn describe(&self, status: &mut LinkStatus) {
        self.demo.describe(status);
    }

    fn set_line(&mut self, line: Line) -> Result<(), LinkError> {
        self.changes += 1;
        self.demo.set_line(line)
    }
}

#[test]
fn a_leftover_frame_does_not_get_a_command_sent_at_the_wrong_speed() {
    let mut rig = Rig::on(|| {
        let mut demo = Demo::new(Receiver::new(crate::testing::model("nvs"), setup(&[])));
        demo.set_line(Line::at(4800)).unwrap();
        Box::new(Lagging { demo, leftovers: Some(crate::testing::sentences(["PORZD,A,022.8"])), changes: 0 })
    });
    while rig.look(|model| model.tally.total.good == 0) {
        rig.listen(0.01);
    }
    assert_ne!(rig.look(|model| model.link.line), Some(Line::at(115_200)));
    rig.0.state().model.declare(family("nvs"));
    assert_eq!(rig.expect("version", crate::control::Outcome::Confirmed).sent.len(), 1);
}

#[test]
fn a_receiver_that_talks_every_five_seconds_is_found() {
    for phase in 0..5 {
        let mut rig = Rig::new("sirf-binary", &[]);
        rig.expect("trickle-power interval=5 on-time=200", crate::control::Outcome::Confirmed);
        rig.listen(10.0 + f64::from(phase));
        rig.0.start_hunt();
        time_to_position(&mut rig, 16.0);
    }
}

#[test]
fn the_family_is_forgotten_when_another_receiver_may_have_been_plugged_in() {
    let opened = AtomicU32::new(0);
    let mut rig = Rig::on(move || match opened.fetch_add(1, Ordering::Relaxed) {
        0 => awkward("casic", 9600, false, seconds(5.5)),
        _ => awkward("nmea", 9600, false, Duration::MAX),
    });
    for expected in [Some(family("casic")), None] {
        rig.listen(5.0);
        assert_eq!(rig.look(|model| model.receiver.family()), expected);
    }
}
