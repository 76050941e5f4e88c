//! The GGA that a mount asks for, made from the present fix whichever protocol has told it.

use std::time::Duration;

use crate::frame::{Packet, nmea};
use crate::gnss::Quality;
use crate::model::Model;

/// To a hundred-thousandth of a minute.
fn angle(degrees: f64, width: usize, [positive, negative]: [char; 2]) -> String {
    let steps = (degrees.abs() * 6e6 + 0.5) as u64;
    let side = if degrees < 0.0 { negative } else { positive };
    format!("{:0width$}{:02}.{:05},{side}", steps / 6_000_000, steps / 100_000 % 60, steps % 100_000)
}

/// Nothing without a fix.
pub fn gga(model: &Model, now: Duration) -> Option<Packet> {
    let (epoch, earlier) = (&model.readings.epoch, &model.readings.last_whole);
    let position = epoch.solution.position.filter(|_| model.is_current(now))?;
    // The epoch in progress may lack its last messages.
    let solution = epoch.solution.or(&earlier.solution);
    let seconds = epoch.time?.millis() / 1000;
    let quality = match epoch.solution.quality {
        Some(Quality::Dgnss) => 2,
        Some(Quality::RtkFixed) => 4,
        Some(Quality::RtkFloat) => 5,
        Some(Quality::Estimated) => 6,
        _ => 1,
    };
    let number = |value: Option<f64>| value.map(|value| format!("{value:.1}")).unwrap_or_default();
    // Casters add the two, so a height above the ellipsoid alone goes with a geoid of zero.
    let geoid = solution.alt_hae.map(|hae| hae - solution.alt_msl.unwrap_or(hae));
    Some(nmea::sentence(format!(
        "GPGGA,{:02}{:02}{:02}.00,{},{},{quality},{},{},{},M,{},M,,",
        seconds / 3600,
        seconds / 60 % 60,
        seconds % 60,
        angle(position.lat, 2, ['N', 'S']),
        angle(position.lon, 3, ['E', 'W']),
        solution.used.map(|used| format!("{used:02}")).unwrap_or_default(),
        number(solution.hdop.or(solution.pdop)),
        number(solution.alt_msl.or(solution.alt_hae)),
        number(geoid),
    )))
}
