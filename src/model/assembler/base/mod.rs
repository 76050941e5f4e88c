//! The records of a base: a stream of RTCM3 that has no position or sky message of its own.
//!
//! They are put together apart from the receiver's own, with a sky and a clock of their own. So when its own messages
//! do come, dropping the `Base` leaves no trace in them.

mod almanac;
mod round;

use std::time::Duration;

use almanac::Almanac;
use round::{Place, Round, Scales};

use super::Ended;
use super::clock::StreamClock;
use crate::gnss::time::TimeOfDay;
use crate::gnss::{Fix, Quality, Solution, Tenths, geodesy};
use crate::model::Epoch;
use crate::model::calendar::Calendar;
use crate::model::sky::Sky;
use crate::protocol::report::{Report, Sighting, SkyPart, Stamp};
use crate::protocol::rtcm3::{Content, Observations};

/// For so long, a base's records are in doubt: the receiver's own messages may yet come, and they alone would count.
pub const DOUBT_LIVE: Duration = Duration::from_secs(5);
/// Nobody waits for the next record of a log.
pub const DOUBT_IN_LOG: Duration = Duration::from_secs(120);

#[derive(Clone, Debug, Default)]
pub struct Base {
    pub sky: Sky,
    pub clock: StreamClock,
    pub index: u64,
    /// On its clock. Nothing before its first observation.
    began: Option<Duration>,
    calendar: Calendar,
    scales: Scales,
    almanac: Almanac,
    /// Earth-centred, in metres.
    position: Option<[f64; 3]>,
    round: Option<Round>,
    /// Between `admit` and `add`.
    pending: Option<(Observations, Place)>,
}

impl Base {
    /// How long it has been making records.
    pub fn age(&self) -> Option<Duration> {
        Some(self.clock.elapsed.saturating_sub(self.began?))
    }

    /// Its first observation is next, and carries on from the epochs before it.
    pub fn start(&mut self, clock: &StreamClock, index: u64, calendar: &Calendar) {
        (self.clock, self.index, self.began) = (clock.clone(), index, Some(clock.elapsed));
        if !self.calendar.has_date() {
            self.calendar = calendar.clone();
        }
    }

    pub fn learn(&mut self, stamp: &Stamp) {
        self.calendar.learn(stamp);
    }

    /// Gives the epoch that the message ends, if it ends one.
    pub fn admit(&mut self, content: Content, now: Duration) -> Option<Ended> {
        match content {
            Content::Position(position) => self.position = Some(position),
            Content::Ephemeris(ephemeris) => self.almanac.add(ephemeris),
            Content::Date(stamp) => self.learn(&stamp),
            Content::Observations(observations) => {
                let place = |round: &Round| round.place(&observations, now, &self.scales, &self.calendar);
                let place = self.round.as_ref().map_or(Place::Next, place);
                self.pending = Some((observations, place));
                return if place == Place::Next { self.finish() } else { None };
            }
        }
        None
    }

    /// Takes the observations that were admitted last. Says whether there were any.
    pub fn add(&mut self, now: Duration) -> bool {
        let Some((observations, place)) = self.pending.take() else { return false };
        let is_new = self.round.is_none();
        let round = self.round.get_or_insert_with(|| Round::new(now));
        round.add(&observations, place, &mut self.scales, &mut self.calendar);
        if is_new {
            self.clock.begin_epoch(&round.stamp, now, &self.calendar);
            self.index += 1;
        }
        let sightings = observations.cells.iter().map(|cell| Sighting {
            signal: cell.signal(),
            cn0: cell.cn0.and_then(|cn0| Tenths::cn0((cn0 * 10.0).round() as i32)),
            ..Sighting::new(cell.id, None, None, None)
        });
        let sky_part = Some(SkyPart::whole(observations.system as u16));
        let list = Report { sky_part, sightings: sightings.collect(), ..Report::default() };
        self.sky.add(&list, self.index, self.clock.elapsed);
        true
    }

    pub fn time(&self) -> Option<TimeOfDay> {
        self.calendar.time_of_day(&self.round.as_ref()?.stamp)
    }

    /// The epoch in progress, as if it ended here.
    pub fn preview(&mut self) -> Option<Ended> {
        let mut stamp = self.round.as_ref()?.stamp;
        stamp.week = stamp.week_ms.and_then(|millis| self.almanac.week_at(millis));
        self.calendar.learn(&stamp);
        let dated = self.calendar.resolve(&stamp, true);
        self.calendar.advance(&dated);
        self.almanac.expire(&stamp, dated.time);
        self.sky.commit(self.index, self.clock.elapsed, false);

        let place = self.position.and_then(geodesy::from_ecef);
        self.sky.place(self.clock.elapsed, |id| {
            let satellite = self.almanac.position(id, &stamp, dated.time)?;
            Some(geodesy::direction(place?.0, self.position?, satellite))
        });
        let solution = Solution {
            position: place.map(|(position, _)| position),
            alt_hae: place.map(|(_, height)| height),
            dimension: Some(Fix::ThreeD),
            quality: Some(Quality::FixedPosition),
            ..Solution::default()
        };
        // A position that has not come yet is no lost fix.
        let (date_guessed, tells_fix) = (dated.guessed, place.is_some());
        let epoch = Epoch { date_guessed, tells_fix, ..Epoch::new(dated.date, dated.time, solution) };
        Some(Ended { epoch, is_record: true, is_provisional: false })
    }

    pub fn finish(&mut self) -> Option<Ended> {
        let ended = self.preview();
        self.round = None;
        ended
    }
}
