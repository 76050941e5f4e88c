//! The session's side of the timeline: what there is to play, the player's turns, and showing what they bring.

use std::path::PathBuf;
use std::time::Duration;

use super::cursor::Cursor;
use super::dub::Dub;
use super::player::{Obeyed, Player};
use super::{Control, Timeline, Way};
use crate::disk::{Reel, ReelError};
use crate::link::{Clock, LinkError, Options, Port, Received};
use crate::model::{LinkKind, LinkStatus, Model};
use crate::protocol::report::Strength;
use crate::session::{Note, Session, State};

/// How often the progress of the indexing is shown, and how often a store is looked at for more.
const PROGRESS_EVERY: Duration = Duration::from_millis(250);
const GROWTH_EVERY: Duration = Duration::from_secs(1);
/// At least so many of a store's last bytes are indexed first.
const LAST_PART: u64 = if cfg!(test) { 1 } else { 2_000_000 };

#[derive(Default)]
pub struct Deck {
    medium: Medium,
    /// Made when it is first needed.
    player: Option<Box<Player>>,
    progress_due: Duration,
    growth_due: Duration,
    /// A control has been obeyed, and the screen does not show that yet.
    owes_answer: bool,
    /// It is told together with the moment that it is about.
    remark: Option<String>,
}

#[derive(Default)]
enum Medium {
    #[default]
    None,
    Logs {
        reel: Reel,
        speed: f64,
        dub: Box<Dub>,
    },
    Store {
        folder: PathBuf,
        visit: Visit,
    },
}

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    None,
    /// The index is catching up with the present, from which the user goes back.
    Beginning,
    Going,
}

/// What a replay has in place of a receiver.
struct NoReceiver(String);

impl Port for NoReceiver {
    fn read(&mut self, _: &mut Vec<u8>, clock: &mut Clock, within: Duration) -> Received {
        clock.wait(None, within);
        Received::Nothing
    }

    fn describe(&self, status: &mut LinkStatus) {
        status.kind = LinkKind::File;
        status.name.clone_from(&self.0);
    }
}

fn take_declaration(from: &Model, to: &mut Model) {
    let declared = from.receiver.family().filter(|_| from.receiver.strength() == Some(Strength::Declared));
    declared.into_iter().for_each(|family| to.declare(family));
}

/// It knows only what the user has said of the receiver.
fn blank_like(model: &Model) -> Model {
    let mut blank = Model::default();
    (blank.passive_antenna, blank.audience) = (model.passive_antenna, model.audience);
    take_declaration(model, &mut blank);
    blank
}

impl Medium {
    /// Nothing where there is nothing to play.
    fn player(&self, blank: Model) -> Result<Option<Player>, ReelError> {
        Ok(match self {
            Self::None => None,
            Self::Logs { reel, speed, .. } => Some(Player::new(Cursor::new(reel.clone(), blank), None, *speed)),
            Self::Store { folder, .. } => {
                let whole = Cursor::new(Reel::of_store(folder)?, blank.clone());
                Some(match Reel::end_of_store(folder, LAST_PART)? {
                    Some(last_part) => Player::new(Cursor::new(last_part, blank), Some(whole), 1.0),
                    None => Player::new(whole, None, 1.0),
                })
            }
        })
    }

    fn visit(&mut self) -> Option<&mut Visit> {
        if let Self::Store { visit, .. } = self { Some(visit) } else { None }
    }
}

impl Session {
    pub fn replay(reel: Reel, name: String, options: Options, clock: Clock) -> Result<Self, LinkError> {
        let mut session = Self::open(Box::new(move |_| Ok(Box::new(NoReceiver(name.clone())))), options, clock)?;
        session.await_open(Duration::MAX)?;
        let (speed, dub) = (options.speed.unwrap_or(1.0), Box::new(Dub::new(reel.clone())));
        session.deck.medium = Medium::Logs { reel, speed, dub };
        Ok(session)
    }

    /// Lets the user go back through this store. It is not read before that.
    pub fn rewind_through(&mut self, folder: PathBuf) {
        if !matches!(&self.deck.medium, Medium::Store { folder: known, .. } if *known == folder) {
            self.leave_past();
            self.deck = Deck { medium: Medium::Store { folder, visit: Visit::None }, ..Deck::default() };
        }
    }

    /// Does a slice of the timeline's work, and says when the next is due.
    pub(in crate::session) fn turn_timeline(&mut self) -> Option<Duration> {
        if !matches!(self.deck.medium, Medium::Logs { .. }) && !self.is_visiting() {
            return None;
        }
        let mut player = self.deck.player.take().or_else(|| self.make_player())?;
        let due = self.run(&mut player);
        self.deck.player = Some(player);
        due.map(|wait| self.now().saturating_add(wait))
    }

    fn tell(&mut self, text: String) {
        let note = Note::new(text, self.now());
        self.update(|state| state.note = Some(note));
    }

    fn leave_past(&mut self) {
        self.deck.medium.visit().into_iter().for_each(|visit| *visit = Visit::None);
        self.update(|state| state.timeline = Timeline { has_answered: true, ..Timeline::default() });
    }

    /// Whether a live session is in its store. A control that goes back takes it there.
    fn is_visiting(&mut self) -> bool {
        let wanted = self.state().timeline.controls.front().copied();
        let text = match (self.deck.medium.visit(), wanted.map(Control::way)) {
            (Some(Visit::Going), _) if wanted != Some(Control::Edge(Way::On)) => return true,
            (Some(visit), Some(Some(Way::Back))) => {
                if *visit == Visit::None {
                    *visit = Visit::Beginning;
                    self.deck.player.iter_mut().for_each(|player| player.index.is_whole = false);
                }
                return true;
            }
            (Some(Visit::None) | None, None) => return false,
            (Some(Visit::Going | Visit::Beginning), _) | (_, Some(None)) => None,
            (Some(Visit::None), Some(Some(Way::On))) => Some("this is the present; Left goes back a minute"),
            (None, Some(Some(_))) => {
                Some("no timeline here: that takes the service, or a recording (r) opened as a file")
            }
        };
        // What has been asked for since then still holds.
        let mut later = std::mem::take(&mut self.state().timeline.controls);
        later.pop_front();
        self.leave_past();
        self.state().timeline.controls = later;
        text.into_iter().for_each(|text| self.tell(text.into()));
        self.is_visiting()
    }

    fn make_player(&mut self) -> Option<Box<Player>> {
        let blank = blank_like(&self.state().model);
        let player = self.deck.medium.player(blank).unwrap_or_else(|error| {
            self.leave_past();
            self.tell(error.to_string());
            None
        });
        player.map(Box::new)
    }

    /// Gives the time until the next turn.
    fn run(&mut self, player: &mut Player) -> Option<Duration> {
        let (now, is_store) = (self.now(), self.deck.medium.visit().is_some());
        if let Some(visit @ Visit::Beginning) = self.deck.medium.visit() {
            if !player.index.is_whole {
                player.extend_index();
                return Some(Duration::ZERO);
            }
            (*visit, player.paused) = (Visit::Going, true);
            player.jump(Duration::MAX);
        }
        let was_indexing = player.is_indexing();
        let has_obeyed = self.give_controls(player)?;
        let has_grown = is_store && !was_indexing && now >= self.deck.growth_due;
        if has_grown {
            self.deck.growth_due = now + GROWTH_EVERY;
            player.index.extend();
        }
        let has_arrived = player.turn(now);
        if is_store && player.has_ended() && !player.paused {
            self.leave_past();
            return None;
        }
        if let Some(error) = player.index.trouble.take() {
            self.tell(error.to_string());
        }
        // A recording has all that the screen has shown.
        while player.is_there() && self.dub(player) && !self.state().quitting {}
        let has_news = has_arrived || has_obeyed || was_indexing != player.is_indexing();
        if player.is_there() && (has_news || now >= self.deck.progress_due) {
            self.deck.progress_due = now + PROGRESS_EVERY;
            self.show(player, is_store, has_arrived || has_obeyed);
        }
        let is_busy = player.is_indexing() || !self.state().timeline.controls.is_empty();
        [is_busy.then_some(Duration::ZERO), player.wait(), is_store.then_some(GROWTH_EVERY)].into_iter().flatten().min()
    }

    /// Says whether any was obeyed; nothing if one has led back to the present.
    fn give_controls(&mut self, player: &mut Player) -> Option<bool> {
        let mut has_obeyed = false;
        loop {
            let mut state = self.shared.lock();
            let Some(control) = state.timeline.controls.front().copied() else { return Some(has_obeyed) };
            let obeyed = player.obey(control);
            if obeyed == Obeyed::NotYet {
                return Some(has_obeyed);
            }
            state.timeline.controls.pop_front();
            // What was said of another moment would mislead.
            state.note.take_if(|_| control.way().is_some());
            drop(state);
            (has_obeyed, self.deck.owes_answer) = (true, true);
            match obeyed {
                Obeyed::Noted(text) => self.deck.remark = Some(text),
                Obeyed::PastTheEnd if self.deck.medium.visit().is_some() => {
                    self.leave_past();
                    return None;
                }
                _ => self.deck.remark = self.deck.remark.take().filter(|_| control.way().is_none()),
            }
        }
    }

    fn show(&mut self, player: &mut Player, is_store: bool, has_model_changed: bool) {
        take_declaration(&self.state().model, &mut player.cursor.model);
        let copy = has_model_changed.then(|| player.cursor.model.clone());
        let (is_answer, now) = (std::mem::take(&mut self.deck.owes_answer), self.now());
        let note = self.deck.remark.take().map(|text| Note::new(text, now));
        self.update(|state| {
            let State { model, timeline, .. } = state;
            let name = model.link.name.clone();
            let shown = if is_store { timeline.earlier.get_or_insert_default() } else { model };
            if let Some(copy) = copy {
                let link = LinkStatus { name, ..std::mem::take(&mut shown.link) };
                *shown = copy;
                shown.link = link;
            }
            player.describe(shown);
            timeline.bar = Some(player.bar());
            timeline.has_answered |= is_answer;
            state.note = note.or(state.note.take());
        });
    }

    /// Records what has been played. Says whether more of that is to do.
    fn dub(&mut self, player: &Player) -> bool {
        let is_recording = self.state().recording.is_some();
        let Medium::Logs { dub, .. } = &mut self.deck.medium else { return false };
        if !is_recording {
            dub.follow(player.cursor.position());
            return false;
        }
        self.buffer.clear();
        let has_more = dub.take(player.cursor.position(), &mut self.buffer);
        self.record_buffer();
        has_more
    }
}
