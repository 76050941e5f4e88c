//! The simulated sky as MSM4 and MSM7. Ranges are those of the simulated orbits, with no clock and no atmosphere.

use super::bits::Bits;
use crate::sim::chip::Chip;
use crate::sim::nmea::second_band;
use crate::sim::sky::Satellite;
use crate::sim::world::{LEAP_SECONDS, Snapshot};

const KM_PER_MILLISECOND: f64 = 299.792_458;
const DAY: i64 = 86_400_000;
/// Every system's first signal has this id.
const FIRST_SIGNAL: u8 = 2;
/// GLONASS's frequency channels plus 7, for each eight slots. Slots that are four apart share one.
const CHANNELS: [[u8; 4]; 3] = [[8, 3, 12, 13], [5, 0, 7, 6], [11, 4, 10, 9]];

#[derive(Clone, Copy)]
pub struct Msm {
    system: char,
    second_signal: u8,
    /// MSM7, not MSM4.
    is_fine: bool,
}

impl Msm {
    pub fn numbered(number: u16) -> Option<Self> {
        let (system, second_signal) = match number / 10 {
            107 => ('G', 16),
            108 => ('R', 8),
            109 => ('E', 15),
            112 => ('C', 14),
            _ => return None,
        };
        matches!(number % 10, 4 | 7).then_some(Self { system, second_signal, is_fine: number % 10 == 7 })
    }

    /// In the order of their numbers.
    pub fn satellites(self, fix: &Snapshot) -> Vec<&Satellite> {
        let heard = fix.sky.satellites.iter().filter(|it| it.system == self.system && it.cn0 > 0);
        heard.filter(|_| fix.has_fix).collect()
    }

    fn time(self, fix: &Snapshot) -> i64 {
        let shifted = |seconds: i64| (i64::from(fix.gps_time().1) + seconds * 1000).rem_euclid(7 * DAY);
        match self.system {
            'R' => {
                let in_moscow = shifted(3 * 3600 - LEAP_SECONDS);
                (in_moscow / DAY) << 27 | (in_moscow % DAY)
            }
            'C' => shifted(-14),
            _ => shifted(0),
        }
    }

    /// All that follows the station's id.
    pub fn put(self, out: &mut Bits, chip: &Chip, fix: &Snapshot, is_last: bool) {
        let satellites = self.satellites(fix);
        let second = |it: &Satellite| second_band(it).filter(|_| chip.style.has_second_band);
        let has_two = satellites.iter().any(|it| second(it).is_some());
        out.put(30, self.time(fix)).put(1, (!is_last).into()).put(18, 0);
        out.put(64, satellites.iter().fold(0, |mask, it| mask | 1 << (64 - it.number)));
        out.put(32, 1 << (32 - FIRST_SIGNAL) | i64::from(has_two) << (32 - self.second_signal));
        // In 1/1024 ms, and for each signal what is left of that, in ms, with its strength.
        let rough = |it: &Satellite| (it.range / KM_PER_MILLISECOND * 1024.0).round() as i64;
        let mut cells = Vec::new();
        for it in &satellites {
            for cn0 in [Some(it.cn0), second(it)].into_iter().take(1 + usize::from(has_two)) {
                out.put(1, cn0.is_some().into());
                cells.extend(cn0.map(|cn0| (it.range / KM_PER_MILLISECOND - rough(it) as f64 / 1024.0, cn0)));
            }
        }
        let mut each_satellite = |width, value: &dyn Fn(&Satellite) -> i64| {
            satellites.iter().for_each(|it| _ = out.put(width, value(it)));
        };
        let fine_only = |width| if self.is_fine { width } else { 0 };
        each_satellite(8, &|it| rough(it) >> 10);
        each_satellite(fine_only(4), &|it| if self.system == 'R' { channel(it).into() } else { 0 });
        each_satellite(10, &rough);
        // The lowest value says that there is no range rate.
        each_satellite(fine_only(14), &|_| -8192);
        let mut each_cell = |width, value: &dyn Fn(f64, u8) -> i64| {
            cells.iter().for_each(|(rest, cn0)| _ = out.put(width, value(*rest, *cn0)));
        };
        let steps = |rest: f64, bits: u8| (rest * (1u64 << bits) as f64).round() as i64;
        // Each has been locked for as long as the field can tell.
        if self.is_fine {
            each_cell(20, &|rest, _| steps(rest, 29));
            each_cell(24, &|rest, _| steps(rest, 31));
            each_cell(10, &|_, _| 704);
            each_cell(1, &|_, _| 0);
            each_cell(10, &|_, cn0| i64::from(cn0) * 16);
            each_cell(15, &|_, _| -16384);
        } else {
            each_cell(15, &|rest, _| steps(rest, 24));
            each_cell(22, &|rest, _| steps(rest, 29));
            each_cell(4, &|_, _| 15);
            each_cell(1, &|_, _| 0);
            each_cell(6, &|_, cn0| cn0.into());
        }
    }
}

fn channel(satellite: &Satellite) -> u8 {
    let slot = usize::from(satellite.number - 1);
    CHANNELS[slot / 8 % 3][slot % 4]
}
