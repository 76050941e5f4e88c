//! What the model knows that a plan may depend on.

use std::time::Duration;

use chrono::TimeDelta;

use super::before::Before;
use super::habits::Habits;
use crate::model::Model;
use crate::protocol::UNKNOWN;
use crate::protocol::command::{Context, Mode};
use crate::protocol::report::Strength;

pub fn context(model: &Model, mode: Mode, now: Duration) -> Context {
    let habits = Habits::measure(model, now, now);
    let (readings, receiver, before) = (&model.readings, &model.receiver, Before::note(model, &habits, now));
    let every = |period: Duration| (period.div_duration_f64(before.fix_interval()).round() as u32).max(1);
    let height = readings.alt_hae.or(readings.alt_msl).map_or(0.0, |height| height.value);
    let since_epoch = readings.arrival.and_then(|at| TimeDelta::from_std(now.saturating_sub(at)).ok());
    let utc = readings.epoch.utc().filter(|_| !readings.epoch.date_guessed).zip(since_epoch);
    Context {
        mode,
        audience: model.audience,
        generation_unknown: receiver.strength() == Some(Strength::Maker),
        firmware: receiver.firmware.clone().unwrap_or_default(),
        talker: receiver.talker,
        protocols: receiver.protocols.clone(),
        line: model.link.line,
        native_usb: model.link.native_usb,
        last_fix: readings.position.map(|position| (position.value, height)),
        has_fix: before.last.and_then(|last| last.has_fix),
        geoid: readings.alt_hae.zip(readings.alt_msl).map(|(ellipsoid, sea)| ellipsoid.value - sea.value),
        utc: utc.and_then(|(utc, since)| utc.checked_add_signed(since)),
        heard: receiver.status.iter().map(|status| status.packet.clone()).collect(),
        cycle: habits.cycle,
        rates: before.regular().map(|(name, period)| (name.into(), every(period))).collect(),
        observed: before.knows_all_rates(&habits),
        systems: before.listed,
        ..Context::offline(receiver.family().unwrap_or(&UNKNOWN))
    }
}
