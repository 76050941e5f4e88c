//! When a simulated receiver makes its fixes, and what interrupts them: restarts, sleep and poor reception.

use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use chrono::TimeDelta;

use super::chip::Chip;
use super::night::{Night, Spell, Trouble};
use super::random::{Random, Stream};
use super::rtk::Solution;
use super::sky::{Interference, Reception, Sky, View};
use super::world::Snapshot;
use super::{Fault, Setup};

#[derive(Clone, Copy, PartialEq)]
pub enum Start {
    Hot,
    Warm,
    Cold,
}

#[derive(PartialEq)]
pub enum Output {
    Sent,
    Withheld,
}

#[derive(Default)]
struct Acquisition {
    /// From the first epoch to the first fix.
    during: Range<Duration>,
    forgot_time: bool,
}

/// A few epochs without a fix.
struct Lapse {
    epochs: usize,
    reception: Reception,
}

pub struct Engine {
    pub next_fix: Duration,
    /// The epochs sent since the last restart.
    pub count: u64,
    /// The banner is due.
    pub booting: bool,
    /// No fixes are made.
    pub stopped: bool,
    /// A byte ends the stop, and is lost.
    pub dozing: bool,
    /// The end of a standby that ends by itself.
    pub wakes_at: Duration,
    pub deaf_during: Range<Duration>,
    pub restarts: u32,
    /// The whole chip has restarted, and the cable has not been told yet.
    pub has_rebooted: bool,
    last_fix: Arc<Snapshot>,
    acquisition: Acquisition,
    lapse: Lapse,
    next_lapse: Duration,
    lapses: Random,
    night: Night,
    /// What the night does to the present fix.
    spell: Option<Spell>,
}

impl Engine {
    pub fn new(setup: &Setup) -> Self {
        let mut lapses = Random::new(setup.seed, Stream::Lapses);
        Self {
            next_fix: Duration::ZERO,
            count: 0,
            booting: !setup.running,
            stopped: false,
            dozing: false,
            wakes_at: Duration::ZERO,
            deaf_during: Range::default(),
            restarts: 0,
            has_rebooted: false,
            last_fix: Arc::default(),
            acquisition: Acquisition::default(),
            lapse: Lapse { epochs: 0, reception: Reception::Weak },
            next_lapse: lapses.millis(2000..=12_000),
            lapses,
            night: Night::of(setup),
            spell: None,
        }
    }

    fn suffers(&self, trouble: Trouble) -> bool {
        self.spell.is_some_and(|spell| spell.trouble == trouble)
    }

    fn reception(&mut self, setup: &Setup, now: Duration) -> Reception {
        if setup.has(Fault::Marginal) && now >= self.next_lapse && self.lapse.epochs == 0 {
            let reception = if self.lapses.percent(40) { Reception::Unheard } else { Reception::Weak };
            self.lapse = Lapse { epochs: 1 + self.lapses.below(3), reception };
            self.next_lapse = Duration::MAX;
        } else if self.next_lapse == Duration::MAX && self.lapse.epochs == 0 {
            // Counted from the fix's return, so that even a slow receiver has one between two lapses.
            self.next_lapse = now + self.lapses.millis(4000..=12_000);
        }
        let is_lapsed = self.lapse.epochs > 0;
        self.lapse.epochs -= usize::from(is_lapsed);
        match () {
            () if setup.has(Fault::NoAntenna) || self.suffers(Trouble::Dropout) => Reception::Unheard,
            () if self.suffers(Trouble::LostSecond) => Reception::Weak,
            () if is_lapsed => self.lapse.reception,
            () if setup.has(Fault::NoFix) => Reception::Weak,
            () if setup.has(Fault::Marginal) => Reception::Marginal,
            () => Reception::Clear,
        }
    }
}

impl Chip {
    /// The last fix, which is what a poll gets.
    pub fn snapshot(&self) -> Arc<Snapshot> {
        self.engine.last_fix.clone()
    }

    /// How far the time is past a whole multiple of the period, on which a receiver with a fix reports.
    fn phase(&self, time: Duration) -> Duration {
        Duration::from_nanos((time.as_nanos() % self.period.as_nanos()) as u64)
    }

    pub fn beat_after(&self, time: Duration) -> Duration {
        time - self.phase(time) + self.period
    }

    pub fn lacks_antenna(&self) -> bool {
        self.has(Fault::NoAntenna) || self.engine.suffers(Trouble::Dropout)
    }

    /// Does what a bad night has in store for the fix that is due now.
    pub fn follow_night(&mut self) -> Output {
        let (now, utc) = (self.now, self.setup.start + TimeDelta::from_std(self.now).unwrap_or_default());
        let spell = self.engine.night.at(utc);
        let is_new = std::mem::replace(&mut self.engine.spell, spell) != spell;
        let Some(spell) = spell else { return Output::Sent };
        let end = now + (spell.end() - utc).to_std().unwrap_or_default();
        let resumes = match spell.trouble {
            Trouble::Silence => self.beat_after(now),
            Trouble::Restart | Trouble::ColdRestart if is_new => {
                let resumes = self.beat_after(now + Duration::from_millis(999));
                self.restart_after(Start::Hot, Duration::ZERO);
                let forgot_time = spell.trouble == Trouble::ColdRestart;
                self.engine.acquisition = Acquisition { during: resumes..end, forgot_time };
                resumes
            }
            _ => return Output::Sent,
        };
        (self.engine.next_fix, self.engine.deaf_during) = (resumes, now..resumes);
        Output::Withheld
    }

    /// Makes the fix that is due now, and sets the time of the next.
    pub fn make_fix(&mut self) -> Arc<Snapshot> {
        let (now, Acquisition { during, forgot_time }) = (self.now, &self.engine.acquisition);
        let tenths = match now < during.end {
            true => (now.saturating_sub(during.start).div_duration_f64(during.end - during.start) * 10.0) as u8,
            false => View::ACQUIRED,
        };
        let knows_time = tenths >= 5 || !forgot_time;
        let searched = TimeDelta::from_std(now.saturating_sub(during.start)).unwrap_or_default();
        let is_acquiring = now < during.end;
        self.engine.next_fix = if is_acquiring { now + self.period } else { self.beat_after(now + self.period / 4) };
        let reception = self.engine.reception(&self.setup, now);
        let mask = if self.withholds_fix || self.is_misplaced() { f64::INFINITY } else { self.mask };
        let (second, interference) = (now.as_secs(), Interference::at(now.as_secs(), &self.setup));
        let view = View { second, systems: self.systems, mask, tenths, reception, interference };
        let last = &self.engine.last_fix.sky;
        let sky = if last.view == view { last.clone() } else { Arc::new(Sky::new(view, &self.setup, self.channels)) };
        let mut fix = Snapshot::new(&self.setup, now, sky, knows_time);
        if self.engine.suffers(Trouble::Differential) {
            fix.solution = Solution::Differential;
        }
        self.refine(&mut fix);
        if let Some(made_up) = self.style.made_up_time.filter(|_| !knows_time) {
            (fix.utc, fix.knows_time) = (made_up + searched, true);
        }
        self.engine.last_fix = Arc::new(fix);
        self.snapshot()
    }

    pub fn set_period(&mut self, millis: u32) {
        self.period = Duration::from_millis(millis.max(1).into());
        // The first epoch after a restart keeps its time.
        if self.engine.count > 0 {
            self.engine.next_fix = self.beat_after(self.now);
        }
    }

    /// About then, but plainly between two beats.
    fn off_beat(&self, time: Duration) -> Duration {
        let time = Duration::from_millis((time.as_millis() as u64).next_multiple_of(10));
        let margin = (self.period / 5).min(Duration::from_millis(100));
        if self.phase(time + margin) < margin * 2 { time + margin * 2 } else { time }
    }

    /// The times to first fix are far shorter than real ones, so that a rehearsal is quick.
    fn reacquire(&mut self, start: Start, silence: Duration) {
        let resumes = self.off_beat(self.now + silence);
        let search = Duration::from_secs([1, 4, 7][start as usize]);
        let engine = &mut self.engine;
        engine.acquisition = Acquisition { during: resumes..resumes + search, forgot_time: start == Start::Cold };
        (engine.next_fix, engine.count, engine.restarts) = (resumes, 0, engine.restarts.saturating_add(1));
        (engine.stopped, engine.dozing) = (false, false);
    }

    /// Only the search for satellites begins anew: there is no banner, and it goes on listening.
    pub fn restart_engine(&mut self, start: Start) {
        let silence = self.random.millis(30..=140);
        self.reacquire(start, silence);
    }

    pub fn restart(&mut self, start: Start) {
        let silence = self.random.millis(1000..=1600);
        self.restart_after(start, silence);
    }

    pub fn restart_after(&mut self, start: Start, silence: Duration) {
        self.reacquire(start, silence);
        self.rtk.restart();
        (self.engine.booting, self.engine.has_rebooted) = (true, true);
        self.engine.deaf_during = self.now..self.engine.next_fix;
    }

    /// One epoch out of turn, with no fix and no satellites.
    pub fn stumble(&mut self) {
        let soon = self.now + self.random.millis(0..=130);
        self.engine.next_fix = Duration::from_millis((soon.as_millis() as u64 + 1).next_multiple_of(10));
        self.engine.lapse = Lapse { epochs: 1, reception: Reception::Empty };
    }

    pub fn doze(&mut self) {
        (self.engine.stopped, self.engine.dozing) = (true, true);
    }

    pub fn nap(&mut self, duration: Duration) {
        let wakes_at = self.beat_after(self.now + duration);
        (self.engine.wakes_at, self.engine.next_fix) = (wakes_at, wakes_at);
        self.engine.deaf_during = self.now..wakes_at;
    }

    /// Says whether a byte was spent on waking.
    pub fn wake_on_byte(&mut self) -> bool {
        let was_dozing = std::mem::take(&mut self.engine.dozing);
        if was_dozing {
            self.engine.stopped = false;
            self.engine.deaf_during = self.now..self.now + Duration::from_millis(500);
        }
        was_dozing
    }

    /// Only a power cycle ends this.
    pub fn halt(&mut self) {
        self.engine.stopped = true;
        self.engine.deaf_during = self.now..Duration::MAX;
    }

    pub fn is_listening(&self) -> bool {
        !self.engine.deaf_during.contains(&self.now)
    }
}
