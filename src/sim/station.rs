//! A base near a simulated rover, of which only the corrections are seen. They come and go.

use std::ops::Range;
use std::time::Duration;

use super::chip::Chip;
use super::rtk::Role;
use super::{Setup, rtcm};
use crate::gnss::Position;

/// The seconds of each cycle in which it sends.
const SENDING: Range<u64> = 3..55;
const CYCLE: u64 = 80;
const ID: u16 = 2417;

pub struct Station(Chip);

impl Station {
    /// About 1.2 km to the north-east of that rover, under the same sky.
    pub fn near(rover: &Setup) -> Self {
        let position = Position { lat: rover.position.lat + 0.008, lon: rover.position.lon + 0.011 };
        let mut chip = Chip::new(Setup { position, height: rover.height + 12.0, faults: Vec::new(), ..rover.clone() });
        chip.factory(38400, &[], "GREC");
        (chip.style.has_second_band, chip.rtk.station) = (true, ID);
        chip.rtk.set_role(Role::Fixed { ecef: chip.setup.ecef() });
        Self(chip)
    }

    /// The frames of this second, once; nothing while it pauses.
    pub fn frames(&mut self, now: Duration) -> Option<Vec<Vec<u8>>> {
        let (chip, second) = (&mut self.0, now.as_secs());
        if !SENDING.contains(&(second % CYCLE)) {
            return None;
        }
        if now < chip.engine.next_fix {
            return Some(Vec::new());
        }
        chip.now = Duration::from_secs(second);
        let (fix, is_fifth) = (chip.make_fix(), (second - SENDING.start).is_multiple_of(5));
        let numbers = [1005, 1033, 1230].into_iter().filter(|_| is_fifth).chain([1074, 1084, 1094, 1124]);
        Some(numbers.filter_map(|number| rtcm::frame(chip, number, &fix, number == 1124)).collect())
    }
}
