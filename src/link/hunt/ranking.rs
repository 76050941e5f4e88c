//! Which speed to try next.

use std::time::Duration;

use super::trial::{Past, Trial, Verdict};
use super::{CYCLE, LATE, time_of};
use crate::model::Failed;

/// The likeliest first.
pub const SPEEDS: [u32; 12] = [9600, 115_200, 38400, 4800, 57600, 19200, 14400, 230_400, 460_800, 921_600, 2400, 1200];
const USUAL_SPEEDS: usize = 6;
const RAREST: [u32; 4] = [1200, 2400, 14400, 921_600];
/// One more is a failure.
const MOST_DOUBTS: u32 = 2;
/// The standard sentences with a list of satellites.
const TYPICAL_BURST: f64 = 450.0;
/// Shorter ones would only speak for speeds that are too rare to be tried early.
const SHORTEST_BURST: Duration = Duration::from_millis(35);
/// An adapter may also hold bytes back until it has this many.
const LARGEST_LUMP: usize = 512;

/// What counts against a speed, as the logarithm of the odds. A failure outweighs all else but a good sign.
mod cost {
    pub const PLACE: f64 = 0.04;
    pub const RARE: f64 = 2.0;
    pub const PORT_HAD_IT: f64 = -0.5;
    pub const UNEVEN_DELAY: f64 = 0.4;
    pub const DOUBT: f64 = 1.5;
    /// There, a glance at every speed takes less than one second look.
    pub const DOUBT_ON_BUSY_LINE: f64 = 3.5;
    pub const FAILURE: f64 = 20.0;
    pub const GOOD_SIGN: f64 = -30.0;
}

/// How long the bursts are that the next speed should fit.
#[derive(Clone, Copy, Debug)]
pub enum Length {
    Unknown,
    /// For a glance at a burst that is still running.
    AtLeast(Duration),
    Measured(Duration),
}

#[derive(Debug)]
struct Candidate {
    baud: u32,
    cost_beforehand: f64,
    past: Past,
    has_good_sign: bool,
    /// Its text has had time to become a frame, so more of it is no good sign.
    gave_only_text: bool,
    /// Until when bytes that it read may still arrive.
    leftovers_until: Duration,
}

#[derive(Debug)]
pub struct Ranking {
    candidates: Vec<Candidate>,
    usual_burst: Option<f64>,
    /// The stretch of the noise is believed once.
    has_read_stretch: bool,
}

impl Ranking {
    pub fn new(present: u32, usual_burst: Option<f64>) -> Self {
        let odd = Some(present).filter(|baud| !SPEEDS.contains(baud));
        let candidate = |(place, baud): (usize, u32)| Candidate {
            baud,
            cost_beforehand: match place {
                _ if baud == present => cost::PORT_HAD_IT,
                ..USUAL_SPEEDS => cost::PLACE * place as f64,
                _ => cost::PLACE * place as f64 + cost::RARE,
            },
            past: Past::default(),
            has_good_sign: false,
            gave_only_text: false,
            leftovers_until: Duration::ZERO,
        };
        let candidates = SPEEDS.into_iter().chain(odd).enumerate().map(candidate).collect();
        Self { candidates, usual_burst, has_read_stretch: false }
    }

    fn at(&mut self, baud: u32) -> impl Iterator<Item = &mut Candidate> {
        self.candidates.iter_mut().filter(move |candidate| candidate.baud == baud)
    }

    pub fn past(&self, baud: u32) -> Past {
        self.candidates.iter().find(|candidate| candidate.baud == baud).map_or_else(Past::default, |it| it.past)
    }

    pub fn failed(&self) -> Failed {
        let mut common = self.candidates.iter().filter(|candidate| !RAREST.contains(&candidate.baud));
        match self.candidates.iter().map(|candidate| candidate.past.failures).min() {
            Some(2..) => Failed::AllTwice,
            Some(1) => Failed::All,
            _ if common.all(|candidate| candidate.past.failures + candidate.past.doubts > 0) => Failed::Common,
            _ => Failed::Few,
        }
    }

    pub fn forgive(&mut self) {
        self.candidates.iter_mut().for_each(|candidate| candidate.past = Past::default());
        self.has_read_stretch = false;
    }

    pub fn judge(&mut self, trial: &Trial, verdict: Verdict) {
        for candidate in self.at(trial.baud) {
            let Past { failures, doubts } = candidate.past;
            (candidate.has_good_sign, candidate.gave_only_text) = (false, verdict == Verdict::OnlyText);
            candidate.past = match verdict {
                Verdict::Doubtful if doubts < MOST_DOUBTS => Past { failures, doubts: doubts + 1 },
                _ => Past { failures: failures.saturating_add(1), doubts: 0 },
            };
        }
        let explains = |candidate: &&mut Candidate| trial.counts.fit(candidate.baud, trial.baud);
        if let Some(sender) = self.candidates.iter_mut().filter(|_| !self.has_read_stretch).find(explains) {
            (sender.has_good_sign, self.has_read_stretch) = (true, true);
        }
    }

    pub fn leave(&mut self, baud: u32, now: Duration) {
        let until = now + LATE + time_of(LARGEST_LUMP, baud).min(CYCLE);
        self.at(baud).for_each(|candidate| candidate.leftovers_until = until);
    }

    pub fn may_have_leftovers(&self, present: u32, now: Duration) -> bool {
        self.candidates.iter().any(|candidate| candidate.baud != present && now < candidate.leftovers_until)
    }

    /// Something readable has come, from any of the speeds that can have brought it.
    pub fn favour_senders(&mut self, present: u32, now: Duration) {
        for candidate in self.candidates.iter_mut().filter(|candidate| !candidate.gave_only_text) {
            candidate.has_good_sign |= candidate.baud == present || now < candidate.leftovers_until;
        }
    }

    /// A burst's length fits the speeds that would carry the usual bytes in that time.
    pub fn best(&self, length: Length) -> u32 {
        let doubt = if matches!(length, Length::Unknown) { cost::DOUBT_ON_BUSY_LINE } else { cost::DOUBT };
        let cost = |candidate: &Candidate| {
            let misfit = |length: Duration| {
                let bytes = length.max(SHORTEST_BURST).as_secs_f64() * f64::from(candidate.baud) / 10.0;
                libm::log(bytes / self.usual_burst.unwrap_or(TYPICAL_BURST)).abs()
            };
            let misfit = match length {
                Length::Unknown => 0.0,
                Length::AtLeast(length) => misfit(length),
                Length::Measured(length) => {
                    misfit(length).min(misfit(length.saturating_sub(LATE)) + cost::UNEVEN_DELAY)
                }
            };
            candidate.cost_beforehand
                + misfit * if self.usual_burst.is_some() { 2.0 } else { 1.0 }
                + cost::FAILURE * f64::from(candidate.past.failures)
                + doubt * f64::from(candidate.past.doubts)
                + if candidate.has_good_sign { cost::GOOD_SIGN } else { 0.0 }
        };
        self.candidates.iter().min_by(|one, other| cost(one).total_cmp(&cost(other))).map_or(SPEEDS[0], |it| it.baud)
    }
}
