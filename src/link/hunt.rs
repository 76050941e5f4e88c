//! Finding a receiver's speed by listening only.
//!
//! Each speed gets a fair trial: a whole second, or the start of a burst, which at the right speed is the start of a
//! frame. Once a burst has failed its speed, the rest of it is spent on glances at other speeds, where a few bytes of
//! text are enough to stay. Where the receiver has been heard before, the length of its first burst tells which speeds
//! to try first.

use std::time::Duration;

/// The likeliest first.
pub const SPEEDS: [u32; 12] = [9600, 115_200, 38400, 4800, 57600, 19200, 14400, 230_400, 460_800, 921_600, 2400, 1200];
/// A little over the cycle of a 1 Hz receiver.
const TRIAL: Duration = Duration::from_millis(1150);
const LONGEST_CYCLE: Duration = Duration::from_secs(11);
const LONGEST_FRAME: Duration = Duration::from_secs(3);
/// A quiet of this length parts two bursts.
const GAP: Duration = Duration::from_millis(70);
/// A burst shorter than this may have come in one lump, which says nothing of its speed.
const MEASURABLE: Duration = Duration::from_millis(8);
const EVIDENCE: usize = 16;

#[derive(Debug)]
pub struct Hunt {
    order: Vec<u32>,
    /// The speed whose fair trial is running or comes next.
    index: usize,
    /// When the glances began, and the speed they have reached.
    glance: Option<(Duration, usize)>,
    pub rounds: u32,
    is_first_trial: bool,
    last_noise: Option<Duration>,
    /// How many bytes a burst had before, until that has been put to use; and when the present one began.
    usual_burst: Option<f64>,
    burst_began: Option<Duration>,
    trial: Trial,
}

#[derive(Debug, Default)]
struct Trial {
    began: Duration,
    last_byte: Option<Duration>,
    /// The counts run from the start of a burst.
    from_start: bool,
    bytes: usize,
    binary: usize,
}

fn order(first: &[u32]) -> Vec<u32> {
    first.iter().copied().chain(SPEEDS.into_iter().filter(|speed| !first.contains(speed))).collect()
}

impl Hunt {
    /// Starts at the speed that the port has now.
    pub fn new(present: u32, usual_burst: Option<f64>, now: Duration) -> Self {
        Self {
            order: order(&[present]),
            index: 0,
            glance: None,
            rounds: 0,
            is_first_trial: true,
            last_noise: None,
            usual_burst,
            burst_began: None,
            trial: Trial { began: now, ..Trial::default() },
        }
    }

    pub fn hear(&mut self, bytes: &[u8], now: Duration) {
        if now >= self.last_noise.unwrap_or(self.trial.began) + GAP {
            self.burst_began = Some(now);
        }
        // A receiver that has just been plugged in gets the likely speeds first, wherever the silent rounds had got to.
        if self.last_noise.replace(now).is_none() && self.index > 0 {
            (self.order, self.index, self.rounds) = (order(&[self.order[self.index], self.order[0]]), 0, 0);
        }
        let was_awaited = self.trial.last_byte.is_none() && now > self.trial_end();
        let trial = &mut self.trial;
        if now >= trial.last_byte.unwrap_or(trial.began) + GAP {
            (trial.from_start, trial.bytes, trial.binary) = (true, 0, 0);
        }
        trial.began = if was_awaited { now } else { trial.began };
        trial.last_byte = Some(now);
        trial.bytes += bytes.len();
        trial.binary += bytes.iter().filter(|byte| !byte.is_ascii_graphic() && !byte.is_ascii_whitespace()).count();
    }

    /// Every other round waits longer and judges nothing early: for slow receivers, and for those whose bursts open
    /// with a protocol that we do not know.
    fn is_patient(&self) -> bool {
        self.rounds % 2 == 1 && self.last_noise.is_some()
    }

    fn trial_end(&self) -> Duration {
        let two_sentences = Duration::from_secs(1600) / self.order[self.index];
        let extra = if self.order[self.index] < 4800 { two_sentences } else { Duration::ZERO };
        self.trial.began + extra + if self.is_patient() { TRIAL * (1 + self.rounds.min(5)) } else { TRIAL }
    }

    /// When `next` must be asked again, even if nothing arrives.
    pub fn deadline(&self, now: Duration) -> Duration {
        if self.glance.is_some() || self.usual_burst.and(self.burst_began).is_some() {
            now + GAP / 2
        } else {
            self.trial_end().max(now + GAP)
        }
    }

    /// Once the first whole burst is over: the speed at which the usual bytes would have taken that long.
    fn estimate(&mut self, now: Duration) -> Option<f64> {
        let length = self.last_noise.filter(|at| now >= *at + GAP)?.saturating_sub(self.burst_began?);
        self.usual_burst.take().filter(|_| length >= MEASURABLE).map(|bytes| bytes * 10.0 / length.as_secs_f64())
    }

    /// The speed to change to now, if any. `pending` is how many of the last bytes look like an unfinished frame.
    pub fn next(&mut self, pending: usize, now: Duration) -> Option<u32> {
        let estimate = self.estimate(now);
        let trial = &self.trial;
        let is_noise = trial.bytes >= EVIDENCE && trial.binary * 4 > trial.bytes;
        let is_quiet = now >= trial.last_byte.unwrap_or(trial.began) + GAP;
        if let Some(estimate) = estimate {
            let factor = |speed: &u32| (f64::from(*speed) / estimate).max(estimate / f64::from(*speed));
            // The rare speed between two usual ones is not worth a second of its own yet.
            let cost = |speed: &u32| factor(speed) * if *speed == 14400 { 2.0 } else { 1.0 };
            self.order[self.index..].sort_by(|one, other| cost(one).total_cmp(&cost(other)));
        }
        self.glance = match self.glance {
            _ if estimate.is_some() => None,
            Some((began, _)) if is_quiet || now >= began + TRIAL => None,
            Some((began, at)) if is_noise => Some((began, if at + 1 < self.order.len() { at + 1 } else { self.index })),
            Some(_) => return None,
            // The first bytes come from the middle of a burst, which can fail no speed but is good for glances.
            None if is_noise && !trial.from_start && pending < 5 && self.is_first_trial => Some((now, 1)),
            None => {
                let in_first_frame =
                    trial.from_start && pending >= trial.bytes && !is_quiet && now < trial.began + LONGEST_FRAME;
                let failed_early = trial.from_start && is_noise && !self.is_patient();
                // A slow receiver's next burst is worth waiting for.
                let awaits_burst = trial.bytes == 0 && self.last_noise.is_some_and(|at| now < at + LONGEST_CYCLE);
                if in_first_frame || awaits_burst || !failed_early && now < self.trial_end() {
                    return None;
                }
                self.index = (self.index + 1) % self.order.len();
                self.rounds += u32::from(self.index == 0);
                failed_early.then_some((now, self.index))
            }
        };
        (self.trial, self.is_first_trial) = (Trial { began: now, ..Trial::default() }, false);
        Some(self.order[self.glance.map_or(self.index, |(_, at)| at)])
    }
}
