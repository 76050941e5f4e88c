//! Watching the stream for an effect, for as long as the judge needs, and keeping the link meanwhile.
//!
//! `see` picks the look in `sight` that fits the effect, and `until` repeats it whenever something has come. Between
//! looks it follows a receiver that has left its speed. A watch ends when the judge can use what is seen, when the link
//! has gone silent, or when its time is up.

use std::time::Duration;

use super::ask::Effort;
use super::before::Before;
use super::evidence::{Finding, Observation, Obstacle, Relation, Sign, State, Support};
use super::habits::{Habits, Liveness};
use super::judge::{self, Weight};
use super::probe;
use super::remark::Remark;
use super::sight::{self, Scene};
use super::speed::{self, LONGEST_BOOT};
use super::talk::Talk;
use crate::frame::Packet;
use crate::frame::line::Line;
use crate::protocol::plan::{Effect, Exchange, Failure, Reply, Start};

/// An effect that has not shown in this time, and in a few of its own periods, stays open.
const LONGEST_WATCH: Duration = Duration::from_secs(60);
/// A receiver that hears us may have made one without missing a fix.
const QUICKEST_HOT_START: Duration = Duration::from_millis(750);
const LOOK_EVERY: Duration = Duration::from_millis(100);
const GLANCE_EVERY: Duration = Duration::from_secs(4);

pub struct Watch<'a> {
    pub before: &'a Before,
    /// Where the receiver may go, if it leaves its speed.
    pub likely_baud: Option<u32>,
}

/// Why a watch has ended.
enum End<T> {
    Found(T),
    /// Nothing comes any more, or nothing ever did.
    Silence,
    Timeout,
}

/// What to do after a look for a restart.
enum Next {
    Finish,
    Wait,
    /// The signs would count if the receiver were known to hear us.
    Probe,
}

/// Where the receiver was last found again, of the moves noted after so many remarks.
fn moved_to(talk: &Talk, remarks_before: usize) -> Option<Line> {
    let mut since = talk.remarks[remarks_before..].iter().rev();
    since.find_map(|remark| if let Remark::Moved(line) = remark { Some(*line) } else { None })
}

impl Watch<'_> {
    /// Repeats `look` until it gives something. `period` is the slowest rhythm that the effect has.
    fn until<T>(
        &self,
        talk: &mut Talk,
        period: Duration,
        mut look: impl FnMut(&mut Talk, &Habits) -> Result<Option<T>, Failure>,
    ) -> Result<End<T>, Failure> {
        let began = talk.now();
        let mut glanced_at = began;
        loop {
            let habits = talk.habits();
            if let Some(found) = look(talk, &habits)? {
                return Ok(End::Found(found));
            }
            if let Some(why) = talk.refusal() {
                return Err(Failure::Refused(why.into()));
            }
            let last_sound = talk.look(|model| model.tally.last_sound).unwrap_or_default().max(talk.sent_at);
            let silence = talk.now().saturating_sub(last_sound);
            // Where the command thins all messages, a long silence is its effect.
            let expected = if habits.liveness == Liveness::Lost { Duration::ZERO } else { period * 2 };
            if silence > LONGEST_BOOT.max(habits.lag() + expected) {
                let searches = self.likely_baud.is_some() && self.before.was_running && talk.follows_noise;
                let found = if searches { speed::find_again(talk, self.likely_baud)? } else { None };
                if found.is_none() {
                    return Ok(End::Silence);
                }
            }
            if talk.now() > began + LONGEST_WATCH + period * habits.tries().clamp(6, 20) {
                return Ok(End::Timeout);
            }
            let is_overdue = silence > self.before.cycle + GLANCE_EVERY && talk.now() > glanced_at + GLANCE_EVERY;
            if let Some(baud) = self.likely_baud.filter(|_| is_overdue && talk.follows_noise) {
                speed::glance_at(talk, baud)?;
                glanced_at = talk.now();
            }
            speed::follow_noise(talk, self.likely_baud)?;
            // Looking again is worth it when something has come, or time enough has passed for a silence to count.
            talk.pause(LOOK_EVERY)?;
            talk.wait_for(LOOK_EVERY * 4, |talk| talk.look(|model| model.tally.last_sound) > Some(last_sound))?;
        }
    }

    fn observe(
        &self,
        talk: &mut Talk,
        period: Duration,
        look: impl Fn(&Scene) -> Observation,
    ) -> Result<Observation, Failure> {
        let end = self.until(talk, period.max(self.before.cycle), |talk, habits| {
            Ok(Some(talk.view(self.before, habits, &look)).filter(|seen| !judge::is_open(seen, habits)))
        })?;
        Ok(match end {
            End::Found(seen) => seen,
            End::Silence => State::Unknown.hidden_by(Obstacle::LinkDied),
            End::Timeout => talk.view(self.before, &talk.habits(), look),
        })
    }

    /// Nothing for an effect that is not seen by watching alone.
    pub fn see(&self, talk: &mut Talk, effect: &Effect) -> Result<Option<Finding>, Failure> {
        let (before, cycle) = (self.before, self.before.cycle);
        let seen = match effect {
            Effect::Rate(name, 0) => {
                talk.stage(format!("waiting for {name} to stop"));
                let period = before.usual(name).period.unwrap_or(cycle);
                self.observe(talk, period, |scene| sight::rate::stopped(scene, name))?
            }
            Effect::Rate(name, every) => {
                talk.stage(format!("measuring the rate of {name}"));
                let slowest = before.periods_of(*every).into_iter().chain(before.usual(name).period).max();
                self.observe(talk, slowest.unwrap_or(cycle), |scene| sight::rate::every(scene, name, *every))?
            }
            Effect::UpdateRate(hertz) => {
                talk.stage("measuring the fix rate");
                let wanted = Duration::from_secs_f64(1.0 / hertz);
                self.observe(talk, wanted, |scene| sight::cycle::cycle(scene, wanted))?
            }
            Effect::Stopped | Effect::Idle => self.stopped(talk, *effect == Effect::Idle)?,
            Effect::Running => {
                talk.stage("waiting for the receiver");
                self.observe(talk, cycle, sight::output::running)?
            }
            Effect::Protocol(protocol) => {
                talk.stage("waiting for the new protocol");
                self.observe(talk, cycle, |scene| sight::output::speaks(scene, *protocol))?
            }
            Effect::ProtocolEnds(protocol) => {
                talk.stage("waiting for the old protocol to end");
                self.observe(talk, cycle, |scene| sight::output::ends(scene, *protocol))?
            }
            Effect::Systems { wanted, dropped } => {
                talk.stage("watching the satellites in use");
                // With a read-back in hand, or a restart still to come, there is no waiting for satellites to be found.
                let is_in_a_hurry = talk.evidence.is_read_back() || talk.evidence.may_wait;
                self.observe(talk, cycle, |scene| sight::systems::systems(scene, wanted, dropped, is_in_a_hurry))?
            }
            Effect::Base(base) => {
                talk.stage("watching its fix and its survey");
                let look = sight::base::Look { base: *base, restarted_at: talk.evidence.restart().map(|_| talk.now()) };
                self.observe(talk, cycle, |scene| look.at(scene))?
            }
            Effect::Msm(msm) => {
                talk.stage("waiting for the observations");
                self.observe(talk, cycle, |scene| sight::base::observations(scene, *msm))?
            }
            Effect::Restart(start) => return self.restart(talk, *start).map(Some),
            Effect::Defaults => self.defaults(talk)?,
            Effect::Kept(names, restore) => return Ok(self.kept(talk, names, restore)?.map(Finding::Stream)),
            Effect::Extra(_) => return Ok(None),
        };
        if seen.relation == Relation::Changed(Support::Timing) && seen.state != State::Silent {
            probe::hears(talk, Effort::Brief)?;
        }
        Ok(Some(Finding::Stream(seen)))
    }

    fn stopped(&self, talk: &mut Talk, still_answers: bool) -> Result<Observation, Failure> {
        talk.stage("waiting for the fixes to stop");
        // It is meant to go silent, so it is not to be looked for elsewhere.
        let watch = Watch { likely_baud: None, ..*self };
        let seen = watch.observe(talk, self.before.cycle, sight::output::stopped)?;
        let is_unvouched =
            seen == State::Silent.is(Relation::Changed(Support::Timing)) && still_answers && !probe::still_hears(talk)?;
        Ok(if is_unvouched { State::Silent.hidden_by(Obstacle::LinkUnknown) } else { seen })
    }

    fn restart(&self, talk: &mut Talk, start: Start) -> Result<Finding, Failure> {
        talk.stage("waiting for the restart");
        let (before, remarks) = (self.before, talk.remarks.len());
        let look = |talk: &Talk, habits: &Habits| {
            // One that was not heard before may have been at the other speed all along.
            let was_heard = before.was_running || talk.family.starts_mute && talk.evidence.is_acknowledged();
            let moved_to = moved_to(talk, remarks).filter(|_| was_heard);
            talk.view(before, habits, |scene| sight::restart::restart(scene, start, talk.family.greeting, moved_to))
        };
        let mut probed_at = None;
        let end = self.until(talk, before.cycle, |talk, habits| {
            let finding = look(talk, habits);
            match self.next_for_restart(talk, &finding, habits, probed_at) {
                Next::Finish => return Ok(Some(finding)),
                Next::Wait => {}
                Next::Probe => {
                    probe::hears(talk, Effort::Brief)?;
                    probed_at = Some(talk.now());
                }
            }
            Ok(None)
        })?;
        Ok(match (end, look(talk, &talk.habits())) {
            (End::Found(Finding::Stream(seen)), _) if seen.state == State::KeptItsFix => {
                let may_fit_between_fixes = start == Start::Hot && before.cycle >= QUICKEST_HOT_START;
                let hears = probe::hears(talk, Effort::Brief)?;
                let is_hidden = hears && may_fit_between_fixes;
                Finding::Stream(if is_hidden { State::Running.hidden_by(Obstacle::SlowFixes) } else { seen })
            }
            (End::Found(finding), _) => finding,
            (End::Silence, Finding::Restart(signs)) if signs.seen.contains(&Sign::Announced) => Finding::Restart(signs),
            (End::Silence, _) => Finding::Stream(State::Unknown.hidden_by(Obstacle::LinkDied)),
            (End::Timeout, finding) => finding,
        })
    }

    fn next_for_restart(
        &self,
        talk: &mut Talk,
        finding: &Finding,
        habits: &Habits,
        probed_at: Option<Duration>,
    ) -> Next {
        let signs = match finding {
            Finding::Restart(signs) => signs,
            Finding::Stream(seen) if judge::is_open(seen, habits) => return Next::Wait,
            _ => return Next::Finish,
        };
        if judge::weigh(finding, &talk.evidence, habits) == Weight::Proves {
            // Some say goodbye at the old speed, and come back at another.
            let is_back = talk.look(|model| model.beats.last().is_some_and(|last| last.at.arrival >= signs.at));
            // One that may have nothing more to say has been heard where it is now.
            let is_found = |sign: &Sign| matches!(sign, Sign::Announced | Sign::MovedTo(_));
            let is_back = is_back || talk.family.starts_mute && signs.seen.iter().any(is_found);
            return if is_back || !self.before.was_running { Next::Finish } else { Next::Wait };
        }
        talk.stage("seeing whether it does that by itself");
        // The next epochs may still bring a second sign.
        let shows_within = self.before.cycle * 2 + sight::REACTION;
        let has_shown_all = talk.now() > signs.at + shows_within;
        let may_probe = has_shown_all && probed_at.is_none_or(|at| talk.now() > at + GLANCE_EVERY);
        if judge::needs_an_answer(signs) && !talk.evidence.has_answered && may_probe {
            return Next::Probe;
        }
        let is_over = talk.now() > talk.sent_at.max(signs.at) + habits.lag() + shows_within;
        if is_over && signs.are_habits_known { Next::Finish } else { Next::Wait }
    }

    /// The settings have fallen back, the speed perhaps among them.
    fn defaults(&self, talk: &mut Talk) -> Result<Observation, Failure> {
        let remarks = talk.remarks.len();
        let mut acknowledged_at = None;
        let end = self.until(talk, self.before.cycle, |talk, habits| {
            if talk.evidence.replies().any(|reply| *reply == Reply::Acknowledged) {
                acknowledged_at.get_or_insert(talk.now());
            }
            let settled_at = acknowledged_at.unwrap_or(talk.sent_at + habits.lag()) + sight::REACTION / 2;
            Ok(match moved_to(talk, remarks) {
                Some(line) => Some(State::At(line).is(Relation::Changed(Support::Came))),
                None if talk.look(|model| model.tally.last_sound) > Some(settled_at) => {
                    Some(State::Unknown.is(Relation::Already))
                }
                None => None,
            })
        })?;
        Ok(match end {
            End::Found(seen) => seen,
            _ => State::Unknown.hidden_by(Obstacle::LinkDied),
        })
    }

    /// Puts the other messages back if they have stopped. Only a failure to do so is an observation.
    fn kept(&self, talk: &mut Talk, names: &[String], restore: &[Packet]) -> Result<Option<Observation>, Failure> {
        // The fastest of them is the witness: they are kept or lost together.
        let periods = names.iter().filter_map(|name| Some((self.before.usual(name).period?, name)));
        let Some((period, witness)) = periods.min() else { return Ok(None) };
        talk.stage("checking the other messages");
        let comes = |talk: &mut Talk| {
            let (habits, since) = (talk.habits(), talk.now().max(talk.sent_at + self.before.cycle));
            let within = self.before.cycle + period * habits.tries() + habits.longest_dropout + sight::REACTION * 2;
            talk.wait_for(within, |talk| {
                let last = talk.look(|model| Some(model.traffic.kind(witness)?.recent.back()?.at.arrival));
                last > Some(since)
            })
        };
        if comes(talk)? || talk.link_loss().is_some() {
            return Ok(None);
        }
        restore.iter().try_for_each(|packet| talk.send(packet))?;
        if comes(talk)? || comes(talk)? {
            talk.remarks.push(Remark::Restored);
            return Ok(None);
        }
        let misses = Support::Missed(talk.habits().tries());
        Ok(Some(State::Absent(witness.clone()).is(Relation::Otherwise(misses))))
    }
}
