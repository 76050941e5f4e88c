//! A bad night's output, held against its schedule.

use std::time::Duration;

use chrono::TimeDelta;

use super::Heard;
use crate::sim::{Fault, Model, Night, Receiver, Setup, Trouble};
use crate::testing::setup;

#[test]
fn each_second_of_a_bad_night_is_as_its_schedule_says() {
    for seed in 0..4 {
        let setup = Setup { seed, night: Night::SHORTEST, ..setup(&[Fault::BadNight]) };
        let (night, start) = (Night::of(&setup), setup.start);
        assert_eq!(night.spells.iter().filter(|spell| spell.trouble.is_outage()).count(), 8);
        let mut receiver = Receiver::new(Model::M8, setup);
        for second in 0..Night::SHORTEST.as_secs() {
            let (mut heard, utc) = (Heard(Vec::new()), start + TimeDelta::seconds(second as i64));
            receiver.transmit(Duration::from_millis(second * 1000 + 999), receiver.line(), &mut heard.0);
            let spell = night.at(utc).map(|spell| (spell.trouble, (utc - spell.start).num_seconds()));
            let quality = match spell {
                None => "1",
                Some((Trouble::Differential, _)) => "2",
                Some((Trouble::Silence, _) | (Trouble::Restart | Trouble::ColdRestart, 0)) => "",
                Some(_) => "0",
            };
            assert_eq!(heard.fixes(), quality, "seed {seed}, second {second}: {spell:?}");
            let boots = second == 0 || matches!(spell, Some((Trouble::Restart | Trouble::ColdRestart, 1)));
            assert_eq!(heard.has("u-blox"), boots, "seed {seed}, second {second}");
        }
    }
}
