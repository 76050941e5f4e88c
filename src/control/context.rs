//! What the model knows that a plan may depend on.

use std::time::Duration;

use chrono::TimeDelta;

use crate::model::Model;
use crate::protocol::UNKNOWN;
use crate::protocol::command::{Context, Mode};
use crate::protocol::report::Strength;

/// Watching for this long shows a message that comes every 5 s, the slowest of the usual defaults.
pub const OBSERVATION: Duration = Duration::from_millis(6500);
/// And by then it has come twice, which gives its rate.
const LONGEST_OBSERVATION: Duration = Duration::from_millis(12_500);

/// The time between the receiver's fixes. Where every message is thinned, the stream shows a longer one.
pub fn fix_interval(model: &Model) -> Duration {
    model.traffic.cycle().unwrap_or(Duration::MAX).min(Duration::from_secs(1))
}

/// Whether the rates of all regular messages are known, or as well as they will be.
pub fn is_observed(model: &Model, now: Duration) -> bool {
    let watched = model.tally.first_sound.map_or(Duration::ZERO, |since| now.saturating_sub(since));
    let is_settled = || model.traffic.kinds.iter().all(|kind| kind.recent.len() != 1);
    watched >= LONGEST_OBSERVATION || watched >= OBSERVATION && is_settled()
}

pub fn context(model: &Model, mode: Mode, now: Duration) -> Context {
    let (readings, interval) = (&model.readings, fix_interval(model));
    let every = |period: Duration| (period.div_duration_f64(interval).round() as u32).max(1);
    let height = readings.alt_hae.or(readings.alt_msl).map_or(0.0, |height| height.value);
    let since_epoch = readings.arrival.and_then(|at| TimeDelta::from_std(now.saturating_sub(at)).ok());
    let utc = readings.epoch.utc().filter(|_| !readings.epoch.date_guessed).zip(since_epoch);
    Context {
        mode,
        generation_unknown: model.receiver.strength() == Some(Strength::Maker),
        firmware: model.receiver.firmware.clone().unwrap_or_default(),
        line: model.link.line,
        native_usb: model.link.native_usb,
        last_fix: readings.position.map(|position| (position.value, height)),
        utc: utc.and_then(|(utc, since)| utc.checked_add_signed(since)),
        heard: model.receiver.status.iter().map(|status| status.packet.clone()).collect(),
        cycle: model.traffic.cycle(),
        rates: model.traffic.regular().map(|(kind, period)| (kind.name.clone(), every(period))).collect(),
        observed: is_observed(model, now),
        ..Context::offline(model.receiver.family().unwrap_or(&UNKNOWN))
    }
}
