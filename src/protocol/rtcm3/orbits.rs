//! From an ephemeris's fields to its orbit, and to the week that it tells.

use std::f64::consts::PI;

use super::bits::Bits;
use super::{Time, layouts};
use crate::frame::Frame;
use crate::gnss::orbit::{Kepler, Motion, Orbit};
use crate::gnss::time::{BEIDOU_BEHIND_MS, DAY_MS, MOSCOW_AHEAD_MS, TimeOfDay, WEEK_MS};
use crate::gnss::{SatId, System};
use crate::protocol::report::Week;
use crate::protocol::schema::Fields;

/// The GPS weeks in which their own counts began. Neither runs over before 2078.
const GALILEO_START: u16 = 1024;
const BEIDOU_START: u16 = 1356;
/// An orbit for the very start of a week is sent in the week before, and encoders differ on which of them they name.
const CLEAR_OF_START_MS: i64 = 3_600_000;

#[derive(Clone, Copy, Debug)]
pub struct Ephemeris {
    pub id: SatId,
    /// The moment for which the orbit is given.
    pub time: Time,
    /// The GPS week of that moment, where it can be trusted.
    pub week: Option<Week>,
    pub orbit: Orbit,
}

impl Ephemeris {
    pub(super) fn read(frame: &Frame) -> Option<Self> {
        let (fields, number) = (layouts::read(frame)?, Bits::of(frame).unsigned(6)? as u16);
        let week = fields.int("week").unwrap_or_default() as u16;
        let (system, week, behind) = match frame.number()? {
            1019 => (System::Gps, Week::Modulo1024(week), 0),
            1020 => return Self::of_glonass(number, &fields),
            1042 => (System::BeiDou, Week::Full(BEIDOU_START + week), BEIDOU_BEHIND_MS),
            _ => (System::Galileo, Week::Full(GALILEO_START + week), 0),
        };
        let (id, toe) = (SatId::new(system, number), fields.int("toe").filter(|toe| toe * 1000 < WEEK_MS)?);
        let angle = |name| fields.number(name).map(|semicircles| semicircles * PI);
        let orbit = Orbit::Kepler(Kepler {
            second_of_week: toe as f64,
            root_axis: fields.number("sqrt_a")?,
            eccentricity: fields.number("e")?,
            mean_anomaly: angle("m0")?,
            extra_motion: angle("delta_n")?,
            perigee: angle("omega")?,
            inclination: angle("i0")?,
            node: angle("omega0")?,
            node_rate: angle("omega_dot")?,
            is_tilted: system == System::BeiDou && matches!(number, 1..=5 | 59..),
        });
        let millis = toe * 1000 + behind;
        // A caster may pass on the last orbit of a satellite that has been out of service for weeks.
        let tells_week = fields.int("health") == Some(0) && (CLEAR_OF_START_MS..WEEK_MS).contains(&millis);
        Some(Self { id, time: Time::Gps((millis % WEEK_MS) as u32), week: tells_week.then_some(week), orbit })
    }

    fn of_glonass(number: u16, fields: &Fields) -> Option<Self> {
        let metres = |names: [&str; 3]| names.map(|name| fields.number(name).unwrap_or_default() * 1000.0);
        let millis = Some(fields.int("tb")? * 1000).filter(|millis| *millis <= DAY_MS)?;
        Some(Self {
            id: SatId::new(System::Glonass, number),
            time: Time::Utc(TimeOfDay::wrapping(millis - MOSCOW_AHEAD_MS)),
            week: None,
            orbit: Orbit::Motion(Motion { position: metres(["x", "y", "z"]), velocity: metres(["vx", "vy", "vz"]) }),
        })
    }
}
