//! Commands described as data, and the values that one call of a command gets.

use std::cell::RefCell;
use std::path::PathBuf;
use std::time::Duration;

use chrono::NaiveDateTime;

use super::Family;
use super::args::{Arg, Given, Omitted};
use super::plan::{Plan, Query, Response, Step};
use super::schema::Basis;
use crate::disk;
use crate::frame::line::Line;
use crate::frame::{Packet, Protocol, nmea, sirf};
use crate::gnss::{Position, System};

pub type Planned = Result<Plan, Stop>;

#[derive(Clone, Copy, Debug)]
pub struct Command {
    pub name: &'static str,
    pub summary: &'static str,
    /// What follows the name in a working example.
    pub example: &'static str,
    pub args: &'static [Arg],
    pub plan: fn(&Call) -> Planned,
    pub basis: Basis,
}

impl Command {
    pub const fn new(
        name: &'static str,
        example: &'static str,
        summary: &'static str,
        args: &'static [Arg],
        plan: fn(&Call) -> Planned,
    ) -> Self {
        Self { name, summary, example, args, plan, basis: Basis::Document }
    }

    pub const fn unconfirmed(self, why: &'static str) -> Self {
        Self { basis: Basis::Unconfirmed(why), ..self }
    }

    pub fn example(&self) -> String {
        format!("{} {}", self.name, self.example).trim_end().into()
    }

    /// The arguments that a user can give.
    pub fn named_args(&self) -> impl Iterator<Item = &'static Arg> + Clone + use<> {
        self.args.iter().filter(|arg| !arg.name.is_empty())
    }
}

/// Why no plan could be made.
#[derive(Clone, Debug, PartialEq)]
pub enum Stop {
    /// The words are wrong.
    Usage(String),
    /// The words are right, but this receiver cannot do it.
    Unable(String),
    /// The receiver can do it in its other protocol, to which the second text switches.
    OtherProtocol(String, &'static str),
    /// It could be done, but not safely on this link.
    Hold(String),
    /// Ask the receiver this, then plan again.
    Ask(Query),
    /// Watch the stream until its rates are known, then plan again.
    Observe,
    /// This reply, which the plan needs, did not come.
    Unanswered(&'static str),
    /// The receiver refused the poll for this reply.
    PollRefused(&'static str),
}

impl std::fmt::Display for Stop {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Usage(why) | Self::Unable(why) | Self::OtherProtocol(why, _) | Self::Hold(why) => out.write_str(why),
            Self::Ask(_) | Self::Observe => out.write_str("the receiver's present settings could not be read"),
            Self::Unanswered(reply) => write!(out, "nothing was changed: the receiver did not send its {reply}"),
            Self::PollRefused(reply) => write!(out, "nothing was changed: it refused to send its {reply}"),
        }
    }
}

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
            family,
            generation_unknown: false,
            firmware: String::new(),
            talker: None,
            protocols: Vec::new(),
            line: None,
            native_usb: false,
            last_fix: None,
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
                Err(Stop::Hold("this message sets the speed too, and this link hides it; give it with --baud".into()))
            }
        }
    }
}

/// A command with checked values, one for each of its arguments.
#[derive(Clone)]
pub struct Call<'a> {
    pub command: &'static Command,
    pub values: Vec<Given>,
    /// The arguments that were asked for, as against those that are kept or have their default.
    asked: Vec<&'static str>,
    pub context: &'a Context,
}

impl<'a> Call<'a> {
    /// `typed` holds the text that was given for each argument.
    pub fn new(command: &'static Command, typed: &[Option<String>], context: &'a Context) -> Result<Self, Stop> {
        let value = |(arg, typed): (&Arg, &Option<String>)| match (typed, arg.omitted) {
            (Some(typed), _) => arg.parse(typed),
            (None, Omitted::Default(default)) => arg.parse(default),
            (None, Omitted::Refused) => Err(format!("{} needs {}: {}", command.name, arg.name, arg.allowed())),
            (None, Omitted::Kept(_) | Omitted::Empty) => Ok(Given::Absent),
        };
        let texts = || command.args.iter().zip(typed);
        let values = texts().map(value).collect::<Result<_, _>>().map_err(Stop::Usage)?;
        let asked = texts().filter(|(_, typed)| typed.is_some()).map(|(arg, _)| arg.name).collect();
        Ok(Self { command, values, asked, context })
    }

    pub fn plan(&self) -> Planned {
        let plan = (self.command.plan)(self)?;
        let Family { label, longest_sentence, .. } = self.context.family;
        let sentences = plan.steps.iter().filter_map(|step| match step {
            Step::Send(packet, _) if packet.protocol == Protocol::Nmea => Some(packet.raw.len()),
            _ => None,
        });
        match (longest_sentence, sentences.max()) {
            (Some(limit), Some(length)) if length > *limit => Err(Stop::Usage(format!(
                "{label} takes sentences of up to {limit} characters, and this one has {length}"
            ))),
            _ => Ok(plan),
        }
    }

    /// A call of a wider command that asks for only these of its arguments.
    pub fn widened(&self, command: &'static Command, given: &[(&str, Given)]) -> Self {
        let default = |arg: &Arg| match arg.omitted {
            Omitted::Default(default) => arg.parse(default).unwrap_or(Given::Absent),
            _ => Given::Absent,
        };
        let values = command.args.iter().map(default).collect();
        let bare = Self { command, values, asked: Vec::new(), context: self.context };
        given.iter().fold(bare, |call, (name, value)| call.with(name, value.clone()))
    }

    /// This call, as if it had asked for this value, or with `Absent` for none.
    pub fn with(mut self, name: &str, given: Given) -> Self {
        if let Some(index) = self.command.args.iter().position(|arg| arg.name == name) {
            self.asked.retain(|asked| *asked != name);
            self.asked.extend((given != Given::Absent).then_some(self.command.args[index].name));
            self.values[index] = given;
        }
        self
    }

    pub fn asks_for(&self, name: &str) -> bool {
        self.asked.contains(&name)
    }

    pub(super) fn pairs(&self) -> impl Iterator<Item = (&'static Arg, &Given)> {
        self.command.args.iter().zip(&self.values)
    }

    pub fn given(&self, name: &str) -> &Given {
        self.pairs().find(|(arg, _)| arg.name == name).map_or(&Given::Absent, |(_, given)| given)
    }

    pub fn maybe(&self, name: &str) -> Option<f64> {
        self.given(name).number()
    }

    pub fn number(&self, name: &str) -> f64 {
        self.maybe(name).unwrap_or_default()
    }

    pub fn int(&self, name: &str) -> u32 {
        self.number(name) as u32
    }

    /// The words and codes of the choices made.
    pub fn chosen(&self, name: &str) -> &[(&'static str, &'static str)] {
        if let Given::Chosen(chosen) = self.given(name) { chosen } else { &[] }
    }

    pub fn word(&self, name: &str) -> &'static str {
        self.chosen(name).first().map_or("", |(word, _)| word)
    }

    pub fn has(&self, name: &str, word: &str) -> bool {
        self.chosen(name).iter().any(|(chosen, _)| *chosen == word)
    }

    /// One value as it stands in a sentence.
    pub fn field(&self, name: &str) -> String {
        self.pairs().find(|(arg, _)| arg.name == name).map(|(arg, given)| arg.field(given)).unwrap_or_default()
    }

    pub fn bytes(&self, name: &str) -> &[u8] {
        if let Given::Bytes(bytes) = self.given(name) { bytes } else { &[] }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        disk::expand_home(&self.field(name))
    }

    /// The content of the file that an argument names; nothing where it is not to be read yet.
    pub fn file(&self, name: &str) -> Result<Option<Vec<u8>>, Stop> {
        let path = self.path(name);
        if self.context.mode == Mode::Preview || self.context.mode == Mode::Offline && !path.exists() {
            self.context.assume(format_args!("the file {}", path.display()));
            return Ok(None);
        }
        disk::read(&path).map(Some).map_err(Stop::Unable)
    }

    /// `head`, then every value in the order of the table.
    pub fn sentence(&self, head: &str) -> Packet {
        nmea::sentence(self.pairs().fold(head.to_string(), |body, (arg, given)| body + "," + &arg.field(given)))
    }

    /// The SiRF message `id`, with every value in the order of the table.
    pub fn sirf(&self, id: u8) -> Packet {
        sirf::packet(
            &[id].into_iter().chain(self.pairs().flat_map(|(arg, given)| arg.binary(given))).collect::<Vec<_>>(),
        )
    }
}
