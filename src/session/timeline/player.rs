//! Plays a reel at the pace of its timestamps, and moves about in it.
//!
//! `at` is the moment that the user wants, on the past's clock. The `index` is always beyond it, and the `cursor` is
//! brought to the last epoch before it. Each `turn` does one slice of that work.

use std::time::Duration;

use super::cursor::{Approach, Cursor};
use super::index::Index;
use super::{Bar, Control, SPEEDS, Way};
use crate::model::past::When;
use crate::model::past::incidents::Incident;
use crate::model::{Connection, Gap, Model, Replay};

/// A longer gap in a log is not sat out.
const LONGEST_WAIT: Duration = Duration::from_secs(10);
/// So far into a long incident, the diagnosis has made up its mind.
const DIAGNOSED: Duration = Duration::from_secs(60);
/// No receiver's fixes are further apart.
const SLOWEST_CYCLE: Duration = Duration::from_secs(300);
const SECOND: Duration = Duration::from_secs(1);
const INSTANT: Duration = Duration::from_nanos(1);

#[derive(Clone, Copy, PartialEq)]
enum Place {
    /// The cursor is on its way to `at`.
    Sought,
    /// The same, and `at` then becomes the time of the fix that it finds.
    FixSought,
    Found {
        next: Option<Duration>,
    },
}

/// What has become of a control.
#[derive(Debug, PartialEq)]
pub enum Obeyed {
    Done,
    /// With something to tell the user.
    Noted(String),
    /// It must be given again after the next turn.
    NotYet,
    /// It leads beyond the end.
    PastTheEnd,
}

pub struct Player {
    pub index: Index,
    /// That of a whole store, which takes the place of one of its last part once it is done.
    wider: Option<Box<Index>>,
    pub cursor: Cursor,
    /// A place not far back, so that going back fix by fix is quick.
    behind: Option<Box<Cursor>>,
    place: Place,
    at: Duration,
    /// Where the last jump went.
    landed: Duration,
    /// The session's time up to which `at` has been moved on; nothing while it stands.
    played_until: Option<Duration>,
    speed: f64,
    pub paused: bool,
}

impl Player {
    pub fn new(start: Cursor, wider: Option<Cursor>, speed: f64) -> Self {
        Self {
            index: Index::new(start.clone()),
            wider: wider.map(|start| Box::new(Index::new(start))),
            cursor: start,
            behind: None,
            place: Place::Sought,
            at: Duration::ZERO,
            landed: Duration::ZERO,
            played_until: None,
            speed,
            paused: false,
        }
    }

    pub fn is_there(&self) -> bool {
        matches!(self.place, Place::Found { .. })
    }

    pub fn is_indexing(&self) -> bool {
        !self.index.is_whole || self.wider.is_some()
    }

    pub fn has_ended(&self) -> bool {
        self.is_there() && self.index.is_whole && self.at >= self.index.end()
    }

    fn knows(&self, time: Duration) -> bool {
        self.index.is_whole || time < self.index.end()
    }

    pub fn jump(&mut self, to: Duration) {
        self.at = to.min(self.index.end());
        (self.place, self.landed, self.played_until) = (Place::Sought, self.at, None);
    }

    pub fn obey(&mut self, control: Control) -> Obeyed {
        match control {
            Control::Pause => (self.paused, self.played_until) = (!self.paused, None),
            Control::Faster => self.speed = (self.speed * 2.0).min(*SPEEDS.end()),
            Control::Slower => self.speed = (self.speed / 2.0).max(*SPEEDS.start()),
            Control::StartAnew => self.cursor.model.past.scatter.clear(),
            _ if self.place == Place::FixSought => return Obeyed::NotYet,
            Control::Fix(way) => return self.step(way),
            Control::Time(Way::Back, span) => return self.go_back(self.at.checked_sub(span)),
            Control::Time(Way::On, span) => return self.go_on(self.at.saturating_add(span)),
            Control::Edge(Way::Back) => return self.go_back(None),
            Control::Edge(Way::On) => return self.go_on(Duration::MAX),
            Control::Incident(way) => return self.go_to_incident(way),
        }
        Obeyed::Done
    }

    /// Nothing stands for the start, or a time before it.
    fn go_back(&mut self, to: Option<Duration>) -> Obeyed {
        if to.is_none() && self.wider.is_some() {
            return Obeyed::NotYet;
        }
        self.jump(to.unwrap_or_default());
        Obeyed::Done
    }

    fn go_on(&mut self, to: Duration) -> Obeyed {
        if !self.knows(to) {
            return Obeyed::NotYet;
        }
        self.jump(to);
        if to > self.index.end() { Obeyed::PastTheEnd } else { Obeyed::Done }
    }

    fn step(&mut self, way: Way) -> Obeyed {
        let Place::Found { next } = self.place else { return Obeyed::NotYet };
        self.paused = true;
        if way == Way::On {
            return self.go_on(next.unwrap_or(Duration::MAX));
        }
        let last_fix = self.cursor.now();
        let is_beyond = self.gap().is_some() && self.at > last_fix;
        let obeyed = self.go_back(if is_beyond { Some(last_fix) } else { last_fix.checked_sub(INSTANT) });
        if obeyed == Obeyed::Done {
            self.place = Place::FixSought;
        }
        obeyed
    }

    /// A whole number of cycles into it.
    fn inside(&self, incident: &Incident) -> Duration {
        let cycle = self.index.past().cycle().max(Duration::from_millis(1));
        let cycles = (incident.length / 2).min(DIAGNOSED).as_nanos() / cycle.as_nanos();
        (incident.start + cycle * cycles as u32).min(self.index.end())
    }

    fn go_to_incident(&mut self, way: Way) -> Obeyed {
        let mut all = self.index.incidents.iter().enumerate();
        let found = match way {
            Way::Back => all.rfind(|(_, incident)| self.inside(incident) < self.at),
            Way::On => all.find(|(_, incident)| self.inside(incident) > self.at),
        };
        match (found.map(|(number, incident)| (number + 1, *incident)), way) {
            // The last part of a store may begin in the middle of one.
            (Some((_, incident)), _) if self.wider.is_some() && incident.start.is_zero() => Obeyed::NotYet,
            (Some((_, incident)), _) if !self.knows(incident.end()) => Obeyed::NotYet,
            (Some((number, incident)), _) => {
                self.jump(self.inside(&incident));
                self.paused = true;
                let count = self.index.incidents.len();
                let rank = if self.is_indexing() { String::new() } else { format!(" ({number} of {count})") };
                Obeyed::Noted(format!("{} {}{rank}", self.index.past().when(incident.start), incident.in_words()))
            }
            (None, Way::Back) if self.wider.is_some() => Obeyed::NotYet,
            (None, Way::Back) => Obeyed::Noted("no earlier incident".into()),
            (None, Way::On) if !self.index.is_whole => Obeyed::NotYet,
            (None, Way::On) => Obeyed::Noted("no later incident".into()),
        }
    }

    /// Says whether the cursor has arrived in this turn.
    pub fn turn(&mut self, now: Duration) -> bool {
        self.play(now);
        if self.is_there() || !self.knows(self.at) {
            self.extend_index();
        }
        !self.is_there() && self.knows(self.at) && self.seek()
    }

    pub fn extend_index(&mut self) {
        if !self.index.is_whole {
            return self.index.extend();
        }
        self.wider.iter_mut().for_each(|wider| wider.extend());
        let Some(wider) = self.wider.take_if(|wider| wider.is_whole) else { return };
        // Their clocks began at different times, and the store has grown since the first was done.
        let end_of = |index: &Index| index.past().when(index.end());
        let grown = match (end_of(&self.index), end_of(&wider)) {
            (When::Utc(old), When::Utc(new)) => (new - old).to_std().unwrap_or_default(),
            _ => Duration::ZERO,
        };
        let before_end = self.index.end().saturating_sub(self.at) + grown;
        (self.index, self.behind) = (*wider, None);
        self.cursor = self.index.checkpoint(Duration::ZERO).clone();
        self.jump(self.index.end().saturating_sub(before_end));
    }

    /// From then on, a gap is skipped.
    fn patience_ends(&self) -> Duration {
        let past = &self.cursor.model.past;
        past.next_due().saturating_sub(past.cycle()).max(self.landed) + LONGEST_WAIT
    }

    fn play(&mut self, now: Duration) {
        let Place::Found { next } = self.place else { return };
        if self.paused || self.has_ended() {
            self.played_until = None;
            return;
        }
        // After a stall, the count starts anew.
        let elapsed = now.saturating_sub(self.played_until.replace(now).unwrap_or(now));
        let passed = elapsed.min(self.wait().unwrap_or_default() + SECOND / 10).mul_f64(self.speed);
        self.at = self.at.saturating_add(passed);
        if self.at >= self.patience_ends() {
            self.at = self.at.max(next.unwrap_or(Duration::MAX));
        }
        self.at = self.at.min(self.index.end());
        if next.is_none_or(|next| self.at >= next) {
            self.place = Place::Sought;
        }
    }

    /// For how long playing on changes nothing; nothing while it stands.
    pub fn wait(&self) -> Option<Duration> {
        let Place::Found { next } = self.place else { return Some(Duration::ZERO) };
        // In a gap, the screen counts the seconds.
        let due = next.unwrap_or(Duration::MAX).min(self.patience_ends()).min(self.at + SECOND);
        let wait = due.saturating_sub(self.at).div_f64(self.speed) + Duration::from_micros(1);
        (!self.paused && !self.has_ended()).then_some(wait)
    }

    fn seek(&mut self) -> bool {
        let is_usable = |cursor: &&Cursor| cursor.now() <= self.at;
        let own = Some(&self.cursor).filter(is_usable).map(Cursor::position);
        let checkpoint = self.index.checkpoint(self.at);
        let nearest = self.behind.as_deref().filter(is_usable).filter(|it| it.position() > checkpoint.position());
        let nearest = nearest.unwrap_or(checkpoint);
        // Playing on keeps what the user has done to the model, and its full log.
        if own.is_none_or(|own| own + super::cursor::SLICE < nearest.position()) {
            self.cursor = nearest.clone();
        }
        match self.cursor.approach(self.at) {
            Approach::OnTheWay(left) => self.behind = Some(left),
            Approach::Arrived { next } => {
                if self.place == Place::FixSought {
                    self.jump(self.cursor.now());
                }
                self.place = Place::Found { next };
            }
        }
        self.is_there()
    }

    /// Nothing was received at this moment, though something was due.
    pub fn gap(&self) -> Option<Gap> {
        let (Place::Found { next }, past) = (self.place, &self.cursor.model.past) else { return None };
        let (due, resumes) = (past.next_due(), next.unwrap_or(past.now()));
        // As live, an epoch or two may be missing without a word.
        if self.at < due || resumes <= due + past.cycle().max(SECOND) * 2 {
            return None;
        }
        let lasted = self.at - due + past.cycle();
        let incident = self.index.incidents.iter().rfind(|it| it.start <= self.at && self.at <= it.end());
        let is_break = self.index.past().breaks.iter().any(|it| (it.start..it.start + it.length).contains(&self.at));
        match incident {
            Some(incident) if !is_break => Some(Gap { lasted, was_watched: true, cause: incident.cause }),
            // A store's oldest part may have been deleted since it was indexed.
            _ => (is_break || resumes > due + SLOWEST_CYCLE).then_some(Gap { lasted, was_watched: false, cause: None }),
        }
    }

    /// Brings a copy of the cursor's model up to date with how it is being played.
    pub fn describe(&self, model: &mut Model) {
        let Self { speed, paused, .. } = *self;
        model.link.replay = Some(Replay { speed, paused, done: self.cursor.playback.done(), gap: self.gap() });
        let is_over = self.has_ended() && !self.cursor.playback.reel().is_store();
        model.link.connection = if is_over { Connection::Ended } else { Connection::Open };
    }

    pub fn bar(&self) -> Bar {
        let (index, length) = (&self.index, self.index.end());
        let [start, present, end] = [Duration::ZERO, self.at, length].map(|time| index.past().when(time));
        let indexed = self.is_indexing().then(|| self.wider.as_deref().unwrap_or(index).done());
        Bar { start, present, end, at: self.at, length, incidents: index.incidents.clone(), indexed }
    }
}
