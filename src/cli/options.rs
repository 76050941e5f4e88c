//! The options of every subcommand that opens a source.

use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValue, TypedValueParser};
use color_eyre::eyre::Report;

use super::config::Config;
use super::values;
use crate::disk;
use crate::disk::{Memory, Reel, ReelError};
use crate::frame::line::Framing;
use crate::link::recorder::RecordError;
use crate::link::{Clock, LinkError, Options, Show, Source};
use crate::protocol::Family;
use crate::protocol::remedy::Audience;
use crate::serve::{self, JoinError, Wishes};
use crate::session::{Handle, Opened, Session};
use crate::vendor;
use crate::words::cause;

#[derive(Clone, Debug, clap::Args)]
pub struct LinkArgs {
    /// The line's speed [default: find it by listening]
    #[arg(long, value_name = "N", value_parser = values::baud)]
    baud: Option<u32>,
    /// Data bits, parity and stop bits [default: 8N1]
    #[arg(long, value_name = "8N1")]
    framing: Option<Framing>,
    /// The receiver's family [default: recognise it]
    #[arg(long, value_name = "FAMILY", value_parser = family())]
    receiver: Option<&'static Family>,
    /// Never write to the receiver
    #[arg(long)]
    read_only: bool,
    /// Append the received bytes to this file
    #[arg(long, value_name = "FILE")]
    pub record: Option<PathBuf>,
    /// Start a new recording at this size, such as 10M; the full ones become FILE.1, FILE.2 and so on
    #[arg(long, value_name = "SIZE", value_parser = values::size)]
    rotate: Option<u64>,
    /// The antenna draws no current from the receiver, so "antenna open" is no fault
    #[arg(long)]
    passive_antenna: bool,
    /// Lower DTR and RTS, which Linux raises when a port is opened
    #[arg(long)]
    lower_dtr: bool,
}

#[derive(Debug, thiserror::Error)]
pub enum OpenError {
    #[error("cannot record to {}: that is the source; name another file", .0.display())]
    RecordsItself(PathBuf),
    #[error("cannot start: {}", cause(.0))]
    Start(io::Error),
    #[error(transparent)]
    Link(#[from] LinkError),
    #[error(transparent)]
    Reel(#[from] ReelError),
    #[error(transparent)]
    Record(#[from] RecordError),
    #[error(transparent)]
    Service(#[from] JoinError),
}

impl OpenError {
    pub fn for_audience(self, audience: Audience) -> Report {
        match (self, audience) {
            (Self::Link(error), Audience::Dashboard) => Report::msg(error.for_dashboard()),
            (Self::Service(error), Audience::Dashboard) => Report::msg(error.for_dashboard()),
            (error, _) => error.into(),
        }
    }
}

/// Takes any letter case, and lets help and completions list the names.
pub fn family() -> impl TypedValueParser<Value = &'static Family> {
    #[derive(Clone)]
    struct Parser;
    impl TypedValueParser for Parser {
        type Value = &'static Family;

        fn parse_ref(
            &self,
            command: &clap::Command,
            arg: Option<&clap::Arg>,
            value: &std::ffi::OsStr,
        ) -> Result<Self::Value, clap::Error> {
            vendor::family_named.parse_ref(command, arg, value)
        }

        fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
            Some(Box::new(vendor::families().map(|family| PossibleValue::new(family.name))))
        }
    }
    Parser
}

/// The same for `--demo`.
pub fn show() -> impl TypedValueParser<Value = Show> {
    #[derive(Clone)]
    struct Parser;
    impl TypedValueParser for Parser {
        type Value = Show;

        fn parse_ref(
            &self,
            command: &clap::Command,
            arg: Option<&clap::Arg>,
            value: &std::ffi::OsStr,
        ) -> Result<Show, clap::Error> {
            let named = |name: &str| Show::named(name).ok_or_else(|| crate::words::offer(name, Show::names()));
            named.parse_ref(command, arg, value)
        }

        fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
            Some(Box::new(Show::names().map(PossibleValue::new)))
        }
    }
    Parser
}

/// Where the family that answers on this source is remembered.
fn memory(source: &Source) -> Option<Memory> {
    let port = match source {
        Source::Serial(path) => std::path::absolute(path).ok()?.display().to_string(),
        Source::Demo(_) | Source::File(_) | Source::Stdin | Source::Ntrip(_) => return None,
        server => server.to_string(),
    };
    Some(Memory { file: disk::xdg_folder("XDG_STATE_HOME", ".local/state")?.join("families.json"), port })
}

impl LinkArgs {
    pub fn family(&self, source: &Source, config: &Config) -> Option<&'static Family> {
        let simulated = if let Source::Demo(show) = source { Some(show.family) } else { None };
        self.receiver.or(simulated).or(config.port(source).receiver)
    }

    /// A recording that was its own source would never end.
    pub fn check_recording(&self, source: &Source) -> Result<(), OpenError> {
        let identity = |path: &Path| path.metadata().ok().map(|found| (found.dev(), found.ino()));
        let read = match source {
            Source::File(path) | Source::Serial(path) => identity(path),
            Source::Stdin => identity(Path::new("/dev/stdin")),
            _ => None,
        };
        match self.record.as_deref().filter(|record| read.is_some() && identity(record) == read) {
            Some(record) => Err(OpenError::RecordsItself(record.into())),
            None => Ok(()),
        }
    }

    pub fn rotate(&self) -> Option<u64> {
        self.rotate
    }

    pub fn is_passive_antenna(&self, source: &Source, config: &Config) -> bool {
        self.passive_antenna || config.port(source).passive_antenna
    }

    /// Through its service, if it has one. A source that is slow to open is still opening after this;
    /// `Session::await_open` gives the outcome.
    pub fn open(&self, source: Source, speed: Option<f64>, config: &Config) -> Result<Opened, OpenError> {
        self.open_with(source, &[], speed, config)
    }

    /// A log is replayed as one with the `others`.
    pub fn open_with(
        &self,
        source: Source,
        others: &[Source],
        speed: Option<f64>,
        config: &Config,
    ) -> Result<Opened, OpenError> {
        std::iter::once(&source).chain(others).try_for_each(|source| self.check_recording(source))?;
        let options = Options { speed, ..self.options(&source, config) };
        let wishes = Wishes {
            baud: self.baud,
            framing: self.framing,
            read_only: options.read_only,
            family: self.family(&source, config),
        };
        match serve::join(&source, wishes)? {
            Some(opened) => self.equip(opened, &source, config),
            None => self.open_itself(source, others, options, config),
        }
    }

    pub fn options(&self, source: &Source, config: &Config) -> Options {
        let defaults = config.port(source);
        Options {
            baud: self.baud.or(defaults.baud),
            framing: self.framing.or(defaults.framing).unwrap_or_default(),
            read_only: self.read_only || defaults.read_only || matches!(source, Source::Ntrip(_)),
            lower_dtr: self.lower_dtr || defaults.lower_dtr,
            ..Options::default()
        }
    }

    pub fn open_itself(
        &self,
        source: Source,
        others: &[Source],
        options: Options,
        config: &Config,
    ) -> Result<Opened, OpenError> {
        let (clock, bell) = Clock::start().map_err(OpenError::Start)?;
        let session = match source.as_log() {
            Some(first) => {
                let logs: Vec<_> = std::iter::once(first).chain(others.iter().filter_map(Source::as_log)).collect();
                let more = if others.is_empty() { String::new() } else { format!(" +{}", others.len()) };
                Session::replay(Reel::open(&logs)?, source.label() + &more, options, clock)?
            }
            None => Session::open(config.with_login(source.clone()).opener(options), options, clock)?,
        };
        if session.state().model.link.name.is_empty() {
            let link = &mut session.state().model.link;
            (link.name, link.kind) = (source.label(), source.kind());
        }
        if let Source::Demo(show) = source {
            session.state().model.rtk.goal = show.goal();
        }
        session.state().desk.memory = memory(&source);
        self.equip(Opened { handle: Handle::new(session.shared(), bell), session }, &source, config)
    }

    fn equip(&self, mut opened: Opened, source: &Source, config: &Config) -> Result<Opened, OpenError> {
        let session = &mut opened.session;
        session.rotate_recordings_at(self.rotate);
        if let Some(path) = &self.record {
            session.record(path)?;
        }
        session.state().model.passive_antenna |= self.is_passive_antenna(source, config);
        self.family(source, config).into_iter().for_each(|family| session.state().model.declare(family));
        Ok(opened)
    }
}
