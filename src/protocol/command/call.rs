//! The values that one call of a command gets, and how they go into a message.

use std::path::PathBuf;

use super::{Command, Context, Mode, Planned, Stop};
use crate::frame::{Packet, Protocol, nmea, sirf};
use crate::protocol::Family;
use crate::protocol::args::{Arg, ArgError, Given, Omitted};
use crate::protocol::plan::Step;

/// The answer to a `Stop::Read`.
#[derive(Clone)]
pub struct InputFile {
    pub path: PathBuf,
    /// Nothing where the plan is to do without the file.
    pub content: Option<Vec<u8>>,
}

/// A command with checked values, one for each of its arguments.
#[derive(Clone)]
pub struct Call<'a> {
    pub command: &'static Command,
    pub values: Vec<Given>,
    /// The arguments that were asked for, as against those that are kept or have their default.
    asked: Vec<&'static str>,
    /// The files that the plan has asked for so far.
    pub files: Vec<InputFile>,
    pub context: &'a Context,
}

impl<'a> Call<'a> {
    /// `typed` holds the text that was given for each argument.
    pub fn new(command: &'static Command, typed: &[Option<String>], context: &'a Context) -> Result<Self, Stop> {
        let value = |(arg, typed): (&Arg, &Option<String>)| match (typed, arg.omitted) {
            (Some(typed), _) => arg.parse(typed),
            (None, Omitted::Default(default)) => arg.parse(default),
            (None, Omitted::Refused) => {
                Err(ArgError::Missing { command: command.name, name: arg.name, allowed: arg.allowed() })
            }
            (None, Omitted::Kept(_) | Omitted::Empty) => Ok(Given::Absent),
        };
        let texts = || command.args.iter().zip(typed);
        let values = texts().map(value).collect::<Result<_, _>>()?;
        let asked = texts().filter(|(_, typed)| typed.is_some()).map(|(arg, _)| arg.name).collect();
        Ok(Self { command, values, asked, files: Vec::new(), context })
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
        let bare = Self { command, values, asked: Vec::new(), files: self.files.clone(), context: self.context };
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

    pub(in crate::protocol) fn pairs(&self) -> impl Iterator<Item = (&'static Arg, &Given)> {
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
        if let Given::Path(path) = self.given(name) { path.clone() } else { PathBuf::new() }
    }

    /// The content of the file that an argument names; nothing where it is not to be read yet.
    pub fn file(&self, name: &str) -> Result<Option<&[u8]>, Stop> {
        let path = self.path(name);
        let content = match self.files.iter().find(|file| file.path == path) {
            Some(file) => file.content.as_deref(),
            None if self.context.mode == Mode::Preview => None,
            None => return Err(Stop::Read(path)),
        };
        if content.is_none() {
            self.context.assume(format_args!("the file {}", path.display()));
        }
        Ok(content)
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
