//! A bad night: what goes wrong and when, by a seed. It is the truth that a report or a timeline must recover.

use std::ops::RangeInclusive;
use std::time::Duration;

use chrono::{NaiveDateTime, TimeDelta};

use super::random::{Random, Stream};
use super::{Fault, Setup};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trouble {
    /// The antenna is off: satellites are listed, and none is heard.
    Dropout,
    /// Nothing is sent.
    Silence,
    /// A second of silence, the banner, and a search for satellites.
    Restart,
    /// The same, and the time is not known for the first half of the search.
    ColdRestart,
    /// One second with a few weak satellites and no fix.
    LostSecond,
    /// No outage: the fix is differential, which only NMEA tells.
    Differential,
}

const TROUBLES: [Trouble; 9] = {
    use Trouble::*;
    [Dropout, Dropout, Dropout, Silence, Silence, Restart, ColdRestart, LostSecond, Differential]
};

impl Trouble {
    pub fn name(self) -> &'static str {
        match self {
            Self::Dropout => "dropout",
            Self::Silence => "silence",
            Self::Restart => "restart",
            Self::ColdRestart => "cold-restart",
            Self::LostSecond => "lost-second",
            Self::Differential => "differential",
        }
    }

    pub fn is_outage(self) -> bool {
        self != Self::Differential
    }

    fn longest(self) -> usize {
        match self {
            Self::Dropout => 120,
            Self::Silence => 1200,
            Self::Restart | Self::ColdRestart => 40,
            Self::LostSecond => 1,
            Self::Differential => 3600,
        }
    }
}

/// One trouble, from the first fix that it touches to the first that it does not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Spell {
    pub trouble: Trouble,
    pub start: NaiveDateTime,
    pub length: Duration,
}

impl Spell {
    pub fn end(&self) -> NaiveDateTime {
        self.start + TimeDelta::from_std(self.length).unwrap_or_default()
    }
}

/// No satellite is heard behind it. Degrees.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Wall {
    pub azimuths: RangeInclusive<u16>,
    pub up_to_elevation: u8,
}

static WALLS: [Wall; 4] = [
    Wall { azimuths: 290..=340, up_to_elevation: 35 },
    Wall { azimuths: 60..=120, up_to_elevation: 30 },
    Wall { azimuths: 200..=250, up_to_elevation: 40 },
    Wall { azimuths: 110..=160, up_to_elevation: 25 },
];

impl Wall {
    pub fn of(setup: &Setup) -> Option<&'static Self> {
        setup.has(Fault::BadNight).then(|| &WALLS[(setup.seed % WALLS.len() as u64) as usize])
    }

    pub(super) fn hides(&self, azimuth: f64, elevation: f64) -> bool {
        let across = f64::from(*self.azimuths.start())..f64::from(*self.azimuths.end());
        across.contains(&azimuth) && elevation < f64::from(self.up_to_elevation)
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Night {
    /// In order of time, with at least `CALM` seconds between two.
    pub spells: Vec<Spell>,
}

impl Night {
    /// The troubles do not fit into less.
    pub const SHORTEST: Duration = Duration::from_secs(180);
    const CALM: usize = 6;

    /// Nothing goes wrong in it without the fault. The first tenth is calm, and each further one has a trouble.
    pub fn of(setup: &Setup) -> Self {
        if !setup.has(Fault::BadNight) {
            return Self::default();
        }
        let (mut random, mut troubles) = (Random::new(setup.seed, Stream::Night), TROUBLES);
        (1..troubles.len()).rev().for_each(|last| troubles.swap(last, random.below(last + 1)));
        let share = setup.night.max(Self::SHORTEST).as_secs() as usize / (troubles.len() + 1);
        let place = |(index, trouble): (usize, Trouble)| {
            let longest = trouble.longest().min(share / 2);
            let length = longest - random.below(longest / 3);
            let start = (index + 1) * share + random.below(share - length - Self::CALM);
            let start = setup.start + TimeDelta::seconds(start as i64);
            Spell { trouble, start, length: Duration::from_secs(length as u64) }
        };
        Self { spells: troubles.into_iter().enumerate().map(place).collect() }
    }

    pub fn at(&self, utc: NaiveDateTime) -> Option<Spell> {
        self.spells.iter().find(|spell| spell.start <= utc && utc < spell.end()).copied()
    }
}
