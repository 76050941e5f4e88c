//! An LC29H's survey and fixed position, and the RTCM3 of all these chips.

use std::time::Duration;

use crate::sim::chip::Chip;
use crate::sim::input::Sentence;
use crate::sim::rtcm;
use crate::sim::rtk::Role;
use crate::sim::world::Snapshot;

pub const STATUS: &str = "PQTMSVINSTATUS";

/// What a `$PQTMCFGSVIN,W` asks for. It counts in fixes, and an accuracy of 0 is no limit.
pub fn asked_role(command: &Sentence, period: Duration) -> Option<Role> {
    let metres = |field| command.get::<f64>(field).filter(|metres| metres.abs() < 1e8);
    Some(match (command.get::<u8>(2)?, command.get::<u32>(3)?, metres(4)?) {
        (0, ..) => Role::Rover,
        (1, fixes, limit @ 0.0..) => {
            Role::Survey { least: period * fixes, limit: if limit > 0.0 { limit } else { 1e3 } }
        }
        (2, ..) => Role::Fixed { ecef: [metres(5)?, metres(6)?, metres(7)?] },
        _ => return None,
    })
}

/// By the number in `$PAIR432`: -1 is none, 0 is MSM4 and 1 is MSM7.
pub fn choose_observations(chip: &mut Chip, kind: i32) {
    for (code, level) in [(0, 4), (1, 7)] {
        let names = [1070, 1080, 1090, 1120].into_iter().filter_map(|system| rtcm::name(system + level));
        names.for_each(|name| chip.set_rate(name, u32::from(code == kind)));
    }
}

pub fn tell_survey(chip: &mut Chip, fix: &Snapshot) {
    let (Some(survey), Role::Survey { least, .. }) = (chip.rtk.survey(), chip.rtk.role()) else { return };
    let state = u8::from(survey.fixes > 0) + u8::from(survey.is_done);
    let (time, wanted, [x, y, z]) = (fix.gps_time().1, least.div_duration_f64(chip.period).round(), survey.mean);
    let (fixes, accuracy) = (survey.fixes, survey.accuracy.unwrap_or(0.0));
    chip.say(format!("{STATUS},1,{time},{state},,11,{fixes},{wanted},{x:.4},{y:.4},{z:.4},{accuracy:.4}"));
}
