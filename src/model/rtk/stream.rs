//! A stream of RTCM3, summed up: its messages and their rates, its station, and the satellites that it observes.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::frame::Frame;
use crate::gnss::SatId;
use crate::protocol::rtcm3;

const MAX_KINDS: usize = 64;
const MAX_SATELLITES: usize = 200;
/// A satellite that is not observed for so long has set.
const OBSERVED_FOR: Duration = Duration::from_secs(30);
/// Frames of one kind that lie closer than this are parts of one.
const APART: Duration = Duration::from_millis(50);
const RATE_OVER: Duration = Duration::from_secs(5);

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Kind {
    pub number: u16,
    pub count: u64,
    pub last: Duration,
    pub period: Option<Duration>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Observed {
    pub id: SatId,
    /// A bit for each `Band`.
    pub bands: u8,
    last: Duration,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Stream {
    /// In the order of their numbers.
    pub kinds: Vec<Kind>,
    pub station: Option<u16>,
    /// Earth-centred, in metres.
    pub position: Option<[f64; 3]>,
    pub satellites: Vec<Observed>,
    pub first_at: Option<Duration>,
    pub last_at: Option<Duration>,
    pub last_observation: Option<Duration>,
    pub bytes_per_second: Option<f64>,
    counted_since: Duration,
    counted_bytes: usize,
}

impl Stream {
    pub fn take(&mut self, frame: &Frame, now: Duration) {
        let Some(number) = frame.number() else { return };
        let news = rtcm3::news(frame);
        if news.station.is_some() && self.station.is_some() && news.station != self.station {
            // What was known is another base's.
            (self.position, self.satellites, self.first_at) = (None, Vec::new(), Some(now));
        }
        (self.station, self.position) = (news.station.or(self.station), news.position.or(self.position));
        self.count(number, frame.raw.len(), now);
        if rtcm3::is_observation(number) {
            self.last_observation = Some(now);
            self.satellites.retain(|satellite| now.saturating_sub(satellite.last) < OBSERVED_FOR);
        }
        for (id, signal) in news.signals {
            let bands = signal.band(id.system).map_or(0, |band| 1 << band as u8);
            match self.satellites.binary_search_by_key(&id, |known| known.id) {
                Ok(index) => {
                    self.satellites[index] = Observed { id, bands: bands | self.satellites[index].bands, last: now }
                }
                Err(index) if self.satellites.len() < MAX_SATELLITES => {
                    self.satellites.insert(index, Observed { id, bands, last: now })
                }
                Err(_) => {}
            }
        }
    }

    pub(super) fn retime(&mut self, local: &dyn Fn(Duration) -> Duration) {
        let marks = [&mut self.first_at, &mut self.last_at, &mut self.last_observation].into_iter().flatten();
        marks.chain([&mut self.counted_since]).for_each(|at| *at = local(*at));
        self.kinds.iter_mut().for_each(|kind| kind.last = local(kind.last));
        self.satellites.iter_mut().for_each(|satellite| satellite.last = local(satellite.last));
    }

    fn count(&mut self, number: u16, bytes: usize, now: Duration) {
        if self.first_at.is_none() {
            (self.first_at, self.counted_since) = (Some(now), now);
        }
        let counted_for = now.saturating_sub(self.counted_since);
        if counted_for >= RATE_OVER {
            self.bytes_per_second = Some(self.counted_bytes as f64 / counted_for.as_secs_f64());
            (self.counted_since, self.counted_bytes) = (now, 0);
        }
        (self.counted_bytes, self.last_at) = (self.counted_bytes.saturating_add(bytes), Some(now));
        match self.kinds.binary_search_by_key(&number, |kind| kind.number) {
            Ok(index) => {
                let Kind { count, last, period, .. } = self.kinds[index];
                let period = Some(now.saturating_sub(last)).filter(|gap| *gap >= APART).or(period);
                self.kinds[index] = Kind { number, count: count + 1, last: now, period };
            }
            Err(index) if self.kinds.len() < MAX_KINDS => {
                self.kinds.insert(index, Kind { number, count: 1, last: now, period: None })
            }
            Err(_) => {}
        }
    }
}
