use super::SPEEDS;
use crate::frame::line::Line;
use crate::model::Connection;
use crate::testing::adapter::{Adapter, Dice, Garbling, Habits, Output, Signal};
use crate::testing::{Rig, seconds};

const USUAL: [u32; 6] = [4800, 9600, 19200, 38400, 57600, 115_200];

fn has_position(rig: &Rig) -> bool {
    rig.look(|model| model.readings.has_fix())
}

/// Gives the seconds until there is a position. The hunt must then end, at the right speed.
fn hunt(signal: Signal, habits: Habits, port: u32, seed: u64) -> f64 {
    let right = signal.baud;
    let (mut rig, _) = Adapter::rig(signal, habits, port, seed);
    let mut position_at = None;
    while position_at.is_none() || rig.look(|model| model.link.connection != Connection::Open) {
        rig.0.pump(seconds(0.1));
        position_at = position_at.or(has_position(&rig).then_some(rig.0.now().as_secs_f64()));
        assert!(rig.0.now() < seconds(180.0), "seed {seed}: {right} from {port} is not found: {habits:?}");
    }
    assert_eq!(rig.look(|model| model.link.line), Some(Line::at(right)), "seed {seed}: from {port}: {habits:?}");
    position_at.unwrap_or_default()
}

fn every_second(output: Output, baud: u32, count: u32, dice: &mut Dice) -> Signal {
    let start = dice.pick(&[0, 1, 2, 3, 4]);
    Signal::new(baud, -dice.share(), 1.0, (start..start + count).map(|at| output.burst(at.into())))
}

/// The runs that took longer than `limit` seconds.
fn slow_runs(garbling: Garbling, outputs: &[Output], lumps: &[usize], limit: f64) -> Vec<String> {
    let mut slow = Vec::new();
    for seed in 0..1080 {
        let dice = &mut Dice::new(seed);
        let (baud, port) = (USUAL[seed as usize % 6], USUAL[seed as usize / 6 % 6]);
        let fitting: Vec<Output> = outputs.iter().copied().filter(|it| it.bytes() * 10 < baud as usize).collect();
        let (output, habits) = (dice.pick(&fitting), Habits::any(garbling, lumps, dice));
        let time = hunt(every_second(output, baud, 20, dice), habits, port, seed);
        if time > limit {
            slow.push(format!("seed {seed}: {time:.2} s to {baud} from {port}, {output:?}, {habits:?}"));
        }
    }
    slow
}

#[test]
fn a_position_comes_within_five_seconds_through_a_late_adapter() {
    let slow = slow_runs(Garbling::Sampled, &[Output::Sparse, Output::Usual, Output::Rich], &[1, 16, 32, 64], 5.0);
    assert!(slow.is_empty(), "{slow:#?}");
}

#[test]
fn it_does_so_where_the_noise_says_nothing_of_the_speed() {
    let slow = slow_runs(Garbling::Random, &[Output::Usual, Output::Rich], &[1, 16, 32, 64], 5.0);
    assert!(slow.is_empty(), "{slow:#?}");
}

#[test]
fn lumps_that_take_up_to_a_second_to_fill_only_delay_it() {
    for garbling in [Garbling::Sampled, Garbling::Random] {
        let slow = slow_runs(garbling, &[Output::Sparse, Output::Usual, Output::Rich], &[128, 256, 512], 9.0);
        assert!(slow.is_empty(), "{slow:#?}");
    }
}

#[test]
fn a_port_that_is_silent_at_a_wrong_speed_is_given_a_second_at_each() {
    let slow = slow_runs(Garbling::Silent, &[Output::Usual], &[1, 64], 7.5);
    assert!(slow.is_empty(), "{slow:#?}");
}

#[test]
fn a_slow_receiver_is_found_at_every_speed() {
    for seed in 0..120 {
        let dice = &mut Dice::new(seed);
        let (baud, period) = (SPEEDS[seed as usize % 12], dice.pick(&[2.0, 5.0, 10.0]));
        let bursts = (0..60).map(|index| Output::Sparse.burst(f64::from(index) * period + 1.0));
        let signal = Signal::new(baud, -dice.share() * period, period, bursts);
        hunt(
            signal,
            Habits::any(Garbling::Sampled, if baud < 4800 { &[1] } else { &[1, 64, 512] }, dice),
            dice.pick(&USUAL),
            seed,
        );
    }
}
