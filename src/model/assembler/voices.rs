//! A voice is one position sentence of one talker, such as `IIGLL`. Its own times run evenly whatever the others
//! say, so they tell a real step of the clock from a voice that is out of step, and how long the lead has been
//! silent.

use super::NEAR_MS;
use crate::model::calendar::step;
use crate::protocol::report::{Rank, Report, Stamp, Talker};

const MAX_VOICES: usize = 32;
const UNTIMED_STEP_MS: i64 = 1000;

#[derive(Clone, Copy, Debug)]
pub struct Voice {
    origin: u64,
    talker: Option<Talker>,
    /// GGA and GNS, then RMC, then GLL.
    seniority: (Rank, bool),
    stamp: Stamp,
    /// From its last sentence but one to its last.
    pub own_step: Option<i64>,
    /// How many sentences of any voice had come before its last, and before the one before.
    turn: u64,
    pub previous_turn: Option<u64>,
    /// How far its time has moved since the lead last spoke.
    pub alone_ms: i64,
}

#[derive(Clone, Debug, Default)]
pub struct Voices {
    all: Vec<Voice>,
    /// How many sentences have come.
    pub turn: u64,
}

impl Voices {
    /// Takes a position message. `lead_turn` is when the lead last spoke.
    pub fn hear(&mut self, report: &Report, lead_turn: u64) -> Voice {
        self.turn += 1;
        let place = self.all.iter().position(|voice| voice.origin == report.origin);
        let before = place.map(|place| &self.all[place]);
        let own_step = before.and_then(|before| Some(report.stamp.utc?.since(before.stamp.utc?)));
        let alone = before.filter(|before| before.turn > lead_turn);
        let voice = Voice {
            origin: report.origin,
            talker: report.talker,
            seniority: (report.rank, report.stamp.date.is_some()),
            stamp: report.stamp,
            own_step,
            turn: self.turn,
            previous_turn: before.map(|before| before.turn),
            alone_ms: alone.map_or(0, |before| before.alone_ms + own_step.map_or(UNTIMED_STEP_MS, i64::abs)),
        };
        match place {
            Some(place) => self.all[place] = voice,
            None if self.all.len() < MAX_VOICES => self.all.push(voice),
            None => self.all[self.turn as usize % MAX_VOICES] = voice,
        }
        voice
    }

    /// Whether its time is far from that of a better sentence of the same talker, as that of a gateway's GLL in local
    /// time is. A receiver's first sentence of a type is believed: people paste unrelated ones together.
    pub fn is_astray(&self, voice: &Voice) -> bool {
        let runs_evenly = match (voice.own_step, voice.talker) {
            (_, None) => false,
            (Some(millis), _) => millis.abs() <= NEAR_MS,
            (None, Some(talker)) => !talker.is_gnss(),
        };
        let contradicts = |other: &Voice| {
            other.talker == voice.talker
                && other.seniority > voice.seniority
                && Some(other.turn) > voice.previous_turn
                && step(&other.stamp, &voice.stamp).is_some_and(|millis| millis.abs() > NEAR_MS)
        };
        runs_evenly && self.all.iter().any(contradicts)
    }
}
