//! A simulated receiver as a rover or a base: its survey, its fixed position, and the corrections that it is given.

use std::time::Duration;

use super::chip::Chip;
use super::rtcm::Heard;
use super::world::{Snapshot, distance};

/// Metres: what the first fix of a survey is good to. The mean of more is better by the root of the seconds.
const FIRST_ACCURACY: f64 = 6.9;
/// Metres: a fixed position that is further from the truth fits no measurement.
const MISPLACED: f64 = 100.0;
/// Metres: with a base further away, a rover stays at float.
const LONGEST_BASELINE: f64 = 50_000.0;
/// These three are far shorter than real ones, so that a rehearsal is quick.
const TIME_TO_FIX: Duration = Duration::from_secs(8);
const FIXED_UNTIL_AGE: Duration = Duration::from_secs(6);
const FLOAT_UNTIL_AGE: Duration = Duration::from_secs(12);

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Role {
    #[default]
    Rover,
    /// It averages its fixes for the least time and until they are good to `limit` metres, and then stands fixed.
    Survey { least: Duration, limit: f64 },
    /// Metres.
    Fixed { ecef: [f64; 3] },
}

#[derive(Clone, Copy, Default)]
pub struct Survey {
    /// Only time with a fix counts.
    pub elapsed: Duration,
    pub fixes: u32,
    /// ECEF, in metres.
    pub mean: [f64; 3],
    /// Metres; nothing before the first fix.
    pub accuracy: Option<f64>,
    pub is_done: bool,
}

/// What a fix rests on.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Solution {
    #[default]
    Alone,
    Differential,
    Float,
    Fixed,
    /// The position is given or surveyed, and only the time is solved for.
    Base,
}

/// The corrections that a fix has used.
#[derive(Clone, Copy)]
pub struct Correction {
    pub age: Duration,
    pub station: u16,
    /// ECEF, in metres.
    pub base: [f64; 3],
}

/// The station that a rover listens to.
#[derive(Default)]
struct Reference {
    station: u16,
    position: Option<[f64; 3]>,
    observed_at: Option<Duration>,
    /// Since when every fix has had fresh corrections.
    followed_since: Option<Duration>,
}

#[derive(Default)]
pub struct Rtk {
    /// Only a dialect that sets this has RTK.
    pub takes_corrections: bool,
    /// The id in the RTCM3 that it sends.
    pub station: u16,
    role: Role,
    survey: Survey,
    reference: Reference,
}

impl Survey {
    fn add(&mut self, ecef: [f64; 3], period: Duration, least: Duration, limit: f64) {
        (self.elapsed, self.fixes) = (self.elapsed + period, self.fixes.saturating_add(1));
        self.mean = [0, 1, 2].map(|axis| self.mean[axis] + (ecef[axis] - self.mean[axis]) / f64::from(self.fixes));
        let accuracy = FIRST_ACCURACY / self.elapsed.as_secs_f64().max(1.0).sqrt();
        (self.accuracy, self.is_done) = (Some(accuracy), self.elapsed >= least && accuracy <= limit);
    }
}

impl Reference {
    fn solve(&mut self, fix: &Snapshot, now: Duration) -> Option<(Solution, Correction)> {
        let since = self.followed_since.take().unwrap_or(now);
        let (base, age) = (self.position?, now.saturating_sub(self.observed_at?));
        let can_fix = fix.has_fix && age <= FIXED_UNTIL_AGE && distance(base, fix.ecef()) <= LONGEST_BASELINE;
        self.followed_since = can_fix.then_some(since);
        let solution = if can_fix && now - since >= TIME_TO_FIX { Solution::Fixed } else { Solution::Float };
        (fix.has_fix && age <= FLOAT_UNTIL_AGE).then_some((solution, Correction { age, station: self.station, base }))
    }
}

impl Rtk {
    pub fn role(&self) -> Role {
        self.role
    }

    /// The same role again changes nothing: a survey goes on.
    pub fn set_role(&mut self, role: Role) {
        if std::mem::replace(&mut self.role, role) != role {
            self.restart();
        }
    }

    /// As `set_role`, but a survey takes new limits without beginning anew.
    pub fn amend_role(&mut self, role: Role) {
        match (self.role, role) {
            (Role::Survey { .. }, Role::Survey { .. }) => self.role = role,
            _ => self.set_role(role),
        }
    }

    /// Forgets the survey so far, and the corrections.
    pub fn restart(&mut self) {
        (self.survey, self.reference) = Default::default();
    }

    /// Nothing in another role.
    pub fn survey(&self) -> Option<Survey> {
        matches!(self.role, Role::Survey { .. }).then_some(self.survey)
    }

    /// Where it stands as a base, in ECEF.
    pub fn position(&self) -> Option<[f64; 3]> {
        match self.role {
            Role::Rover => None,
            Role::Survey { .. } => self.survey.is_done.then_some(self.survey.mean),
            Role::Fixed { ecef } => Some(ecef),
        }
    }

    pub fn uses(&self, heard: &Heard) -> bool {
        let is_useful = heard.is_observation() || heard.position.is_some() || matches!(heard.number, 1033 | 1230);
        self.takes_corrections && self.role == Role::Rover && heard.is_sound && is_useful
    }

    pub fn hear(&mut self, heard: &Heard, now: Duration) {
        if !self.uses(heard) {
            return;
        }
        if heard.station != self.reference.station {
            self.reference = Reference { station: heard.station, ..Reference::default() };
        }
        self.reference.position = heard.position.or(self.reference.position);
        if heard.is_observation() {
            self.reference.observed_at = Some(now);
        }
    }
}

impl Chip {
    pub fn is_misplaced(&self) -> bool {
        matches!(self.rtk.role, Role::Fixed { ecef } if distance(ecef, self.setup.ecef()) > MISPLACED)
    }

    /// Turns a plain fix into what its role and its corrections make of it.
    pub fn refine(&mut self, fix: &mut Snapshot) {
        let rtk = &mut self.rtk;
        if let Role::Survey { least, limit } = rtk.role
            && fix.has_fix
            && !rtk.survey.is_done
        {
            rtk.survey.add(fix.ecef(), self.period, least, limit);
        }
        if let Some(ecef) = rtk.position().filter(|_| fix.has_fix) {
            fix.stand_at(ecef);
        } else if let Some((solution, correction)) = rtk.reference.solve(fix, self.now) {
            (fix.solution, fix.correction) = (solution, Some(correction));
            fix.draw_to(&self.setup);
        }
    }
}
