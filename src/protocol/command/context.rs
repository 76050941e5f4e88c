//! What is known about the receiver while a plan is made.

use std::cell::RefCell;
use std::time::Duration;

use chrono::NaiveDateTime;

use super::Stop;
use crate::frame::line::Line;
use crate::frame::{Packet, Protocol};
use crate::gnss::{Position, System};
use crate::protocol::Family;
use crate::protocol::plan::{Query, Response};
use crate::protocol::remedy::{Audience, Remedy};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// There is no receiver: defaults stand in for whatever it would tell.
    Offline,
    /// Nothing may be sent or read yet: what was last heard stands in.
    Preview,
    Live,
}

/// What a plan may depend on besides its arguments.
#[derive(Clone, Debug)]
pub struct Context {
    pub mode: Mode,
    pub audience: Audience,
    pub family: &'static Family,
    /// Only the maker has been recognised.
    pub generation_unknown: bool,
    /// Empty where the receiver has not told it.
    pub firmware: String,
    /// The talker of its position sentences, such as `GN`.
    pub talker: Option<[u8; 2]>,
    /// The protocols in which sound frames have come from it.
    pub protocols: Vec<Protocol>,
    pub line: Option<Line>,
    pub native_usb: bool,
    /// With its height above the ellipsoid.
    pub last_fix: Option<(Position, f64)>,
    /// Whether that fix is of the present; nothing until the receiver has said.
    pub has_fix: Option<bool>,
    /// How far the geoid lies above the ellipsoid there.
    pub geoid: Option<f64>,
    /// The systems of the satellites that it lists.
    pub systems: Vec<System>,
    pub utc: Option<NaiveDateTime>,
    /// The last of each status message.
    pub heard: Vec<Packet>,
    /// Each query made for this command, and its answer.
    pub answers: Vec<(Query, Response)>,
    /// The time between fixes.
    pub cycle: Option<Duration>,
    /// The messages that come regularly, and on which n-th fix.
    pub rates: Vec<(String, u32)>,
    /// The stream has been watched long enough for `rates` to hold the slow messages too.
    pub observed: bool,
    /// Where a plan had to assume something.
    pub assumptions: RefCell<Vec<String>>,
}

impl Context {
    pub fn offline(family: &'static Family) -> Self {
        Self {
            mode: Mode::Offline,
            audience: Audience::Shell,
            family,
            generation_unknown: false,
            firmware: String::new(),
            talker: None,
            protocols: Vec::new(),
            line: None,
            native_usb: false,
            last_fix: None,
            has_fix: None,
            geoid: None,
            systems: Vec::new(),
            utc: None,
            heard: Vec::new(),
            answers: Vec::new(),
            cycle: None,
            rates: Vec::new(),
            observed: false,
            assumptions: RefCell::default(),
        }
    }

    /// Notes that something which will be read from the receiver or a file has not been read yet.
    pub fn assume(&self, what: impl std::fmt::Display) {
        let note = match self.mode {
            Mode::Offline => format!("{what} cannot be read here, so defaults are filled in"),
            _ => format!("{what} will be read first"),
        };
        let mut notes = self.assumptions.borrow_mut();
        if !notes.contains(&note) {
            notes.push(note);
        }
    }

    /// What the receiver does when asked now. Where it cannot be asked, what it last sent stands in.
    pub fn response(&self, query: &Query) -> Result<Response, Stop> {
        if self.mode == Mode::Live {
            let asked = self.answers.iter().find(|(asked, _)| asked == query);
            return asked.map(|(_, answer)| answer.clone()).ok_or_else(|| Stop::Ask(query.clone()));
        }
        self.assume(format_args!("the receiver's {}", query.reply));
        let heard = self.heard.iter().find(|packet| query.is_answered_by(&packet.frame()));
        Ok(heard.cloned().map_or(Response::Silence, Response::Reply))
    }

    /// The receiver's present answer to a query, if it gives one.
    pub fn try_ask(&self, query: &Query) -> Result<Option<Packet>, Stop> {
        Ok(if let Response::Reply(answer) = self.response(query)? { Some(answer) } else { None })
    }

    /// The receiver's present answer to a query; nothing only where no receiver can be asked.
    pub fn ask(&self, query: &Query) -> Result<Option<Packet>, Stop> {
        match self.response(query)? {
            Response::Reply(answer) => Ok(Some(answer)),
            Response::Refused => Err(Stop::PollRefused(query.reply)),
            Response::Silence if self.mode == Mode::Live => Err(Stop::Unanswered(query.reply)),
            Response::Silence => Ok(None),
        }
    }

    /// All the regular messages and their rates; nothing only where no stream can be watched.
    pub fn all_rates(&self) -> Result<Option<&[(String, u32)]>, Stop> {
        match (self.observed, self.mode) {
            (true, _) => Ok(Some(&self.rates)),
            (false, Mode::Live) => Err(Stop::Observe),
            (false, _) => {
                self.assume("the list of messages that the receiver sends");
                Ok(Some(&self.rates[..]).filter(|rates| !rates.is_empty()))
            }
        }
    }

    /// The settings of the receiver's own serial line.
    pub fn line(&self) -> Result<Line, Stop> {
        match (self.line, self.mode) {
            (Some(line), _) => Ok(line),
            (None, Mode::Offline) => {
                self.assume("the line's speed");
                Ok(Line::at(self.family.default_baud))
            }
            (None, _) => {
                let remedy = Remedy::TellHiddenSpeed.worded(self.audience);
                Err(Stop::Hold(format!("this message sets the speed too, and this link hides it; {remedy}")))
            }
        }
    }
}
