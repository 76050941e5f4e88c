//! The user's settings and macros. The program runs without them.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use serde::{Deserialize, Deserializer, de};
use toml::Spanned;

use super::corrections::awaited_source;
use crate::control::script::{self, MAX_COMMANDS, Macros};
use crate::disk;
use crate::frame::line::{Framing, Line};
use crate::link::Source;
use crate::link::ntrip::{Caster, Login};
use crate::protocol::Family;
use crate::protocol::command::Stop;
use crate::ui::{Coordinates, Theme, Units};
use crate::vendor;
use crate::words;
use crate::words::Arrange;

/// Below this, the header alone would not keep up.
pub const LEAST_BANDWIDTH: u32 = 300;

#[derive(Clone, Default, Deserialize)]
#[cfg_attr(test, derive(Debug))]
#[serde(default, deny_unknown_fields)]
pub struct Config {
    #[serde(deserialize_with = "word")]
    pub units: Units,
    #[serde(deserialize_with = "word")]
    pub coordinates: Coordinates,
    #[serde(deserialize_with = "word")]
    pub theme: Theme,
    pub ascii: bool,
    #[serde(deserialize_with = "bandwidth")]
    pub bandwidth: Option<u32>,
    ports: BTreeMap<PathBuf, PortDefaults>,
    /// By `HOST` or `HOST:PORT`.
    #[serde(deserialize_with = "casters")]
    casters: BTreeMap<String, Account>,
    macros: BTreeMap<Spanned<String>, Vec<Spanned<String>>>,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct PortDefaults {
    #[serde(deserialize_with = "baud")]
    pub baud: Option<u32>,
    #[serde(deserialize_with = "framing")]
    pub framing: Option<Framing>,
    #[serde(deserialize_with = "family")]
    pub receiver: Option<&'static Family>,
    pub read_only: bool,
    pub passive_antenna: bool,
    pub lower_dtr: bool,
    #[serde(deserialize_with = "source")]
    pub corrections: Option<Source>,
}

#[derive(Clone, Default, Deserialize)]
#[cfg_attr(test, derive(Debug))]
#[serde(default, deny_unknown_fields)]
struct Account {
    #[serde(deserialize_with = "secret")]
    user: Option<Vec<u8>>,
    #[serde(deserialize_with = "secret")]
    password: Option<Vec<u8>>,
}

#[derive(Debug, thiserror::Error)]
enum Problem {
    #[error("{}", shown(.0.message()))]
    Toml(Box<toml::de::Error>),
    #[error("a macro needs a name of one word, and at least one command")]
    MacroShape,
    #[error("in the macro {name}: {stop}")]
    MacroCommand { name: String, stop: Box<Stop> },
    #[error("the limit is {MAX_COMMANDS} commands in all macros together; move some to a script")]
    TooManyCommands,
}

#[derive(Debug, thiserror::Error)]
#[error("line {line}: {problem}")]
pub struct Mistake {
    line: usize,
    problem: Problem,
}

#[derive(Debug, thiserror::Error)]
pub enum ConfigError {
    #[error(transparent)]
    Unread(#[from] disk::Error),
    #[error("{}, {mistake}", .path.display())]
    Wrong { path: PathBuf, mistake: Mistake },
}

/// The parser quotes keys and values, among which may be a caster's URL.
fn shown(message: &str) -> String {
    message
        .split_inclusive(['`', '"'])
        .map(|part| if part.contains('@') { words::starred(part) } else { part.into() })
        .collect()
}

/// One of a flag's words, in any letter case as there.
fn word<'de, D: Deserializer<'de>, T: ValueEnum>(input: D) -> Result<T, D::Error> {
    let typed = String::deserialize(input)?;
    T::from_str(&typed, true).map_err(|_| {
        let valid: Vec<_> = T::value_variants().iter().filter_map(T::to_possible_value).collect();
        let offer = words::offer(&typed, valid.iter().map(|value| value.get_name()));
        de::Error::custom(format!("there is no choice `{typed}`; {offer}"))
    })
}

impl PortDefaults {
    fn or(self, other: Self) -> Self {
        Self {
            baud: self.baud.or(other.baud),
            framing: self.framing.or(other.framing),
            receiver: self.receiver.or(other.receiver),
            read_only: self.read_only || other.read_only,
            passive_antenna: self.passive_antenna || other.passive_antenna,
            lower_dtr: self.lower_dtr || other.lower_dtr,
            corrections: self.corrections.or(other.corrections),
        }
    }
}

fn within<'de, D: Deserializer<'de>>(input: D, least: u32, most: u32) -> Result<Option<u32>, D::Error> {
    /// Beside `framing = "8N1"`, `baud = "9600"` comes naturally.
    #[derive(Deserialize)]
    #[serde(untagged)]
    enum Number {
        Bare(u32),
        Quoted(String),
    }
    let value = Number::deserialize(input).ok().and_then(|number| match number {
        Number::Bare(value) => Some(value),
        Number::Quoted(text) => text.trim().parse().ok(),
    });
    let value = value.filter(|value| (least..=most).contains(value));
    value.map(Some).ok_or_else(|| de::Error::custom(format!("use {least} to {most}")))
}

fn bandwidth<'de, D: Deserializer<'de>>(input: D) -> Result<Option<u32>, D::Error> {
    within(input, LEAST_BANDWIDTH, u32::MAX)
}

fn baud<'de, D: Deserializer<'de>>(input: D) -> Result<Option<u32>, D::Error> {
    within(input, *Line::BAUD_RANGE.start(), *Line::BAUD_RANGE.end())
}

fn framing<'de, D: Deserializer<'de>>(input: D) -> Result<Option<Framing>, D::Error> {
    String::deserialize(input)?.parse().map(Some).map_err(de::Error::custom)
}

fn family<'de, D: Deserializer<'de>>(input: D) -> Result<Option<&'static Family>, D::Error> {
    vendor::family_named(&String::deserialize(input)?).map(Some).map_err(de::Error::custom)
}

fn source<'de, D: Deserializer<'de>>(input: D) -> Result<Option<Source>, D::Error> {
    awaited_source(Path::new(&String::deserialize(input)?)).map(Some).map_err(de::Error::custom)
}

fn secret<'de, D: Deserializer<'de>>(input: D) -> Result<Option<Vec<u8>>, D::Error> {
    Ok(Some(String::deserialize(input)?.into()))
}

/// The usual errors would quote a value, which may be a password.
fn casters<'de, D: Deserializer<'de>>(input: D) -> Result<BTreeMap<String, Account>, D::Error> {
    let advice = r#"write each caster as [casters."HOST"], with user = "NAME" and password = "WORD" in quotes"#;
    BTreeMap::deserialize(input).map_err(|_| de::Error::custom(advice))
}

fn usual_path() -> Option<PathBuf> {
    Some(disk::xdg_folder("XDG_CONFIG_HOME", ".config")?.join("config.toml"))
}

impl Config {
    /// A file that is named must be there; the usual one need not.
    pub fn load(named: Option<&Path>) -> Result<Self, ConfigError> {
        let Some(path) = named.map(PathBuf::from).or_else(|| usual_path().filter(|path| path.exists())) else {
            return Ok(Self::default());
        };
        let text = disk::text(&disk::read(&path)?);
        Self::parse(&text).map_err(|mistake| ConfigError::Wrong { path, mistake })
    }

    pub fn parse(text: &str) -> Result<Self, Mistake> {
        // Text that is copied from a web page has no-break spaces, which no message could make visible.
        let text = &text.replace('\u{A0}', " ");
        let mistake_at = |offset: usize, problem| Mistake {
            line: 1 + text.bytes().take(offset).filter(|byte| *byte == b'\n').count(),
            problem,
        };
        let config: Self = toml::from_str(text)
            .map_err(|error| mistake_at(error.span().map_or(0, |span| span.start), Problem::Toml(error.into())))?;
        if let Some(excess) = config.macros.values().flatten().nth(MAX_COMMANDS) {
            return Err(mistake_at(excess.span().start, Problem::TooManyCommands));
        }
        for (name, commands) in &config.macros {
            if name.get_ref().is_empty() || name.get_ref().contains(char::is_whitespace) || commands.is_empty() {
                return Err(mistake_at(name.span().start, Problem::MacroShape));
            }
            // The offset stands in for the number, which is worked out only for a mistake.
            let line = |command: &Spanned<String>| script::Line {
                number: Some(command.span().start),
                text: command.get_ref().clone(),
            };
            let lines: Vec<_> = commands.iter().map(line).collect();
            script::check_words(&lines).map_err(|(line, stop)| {
                let problem = Problem::MacroCommand { name: name.get_ref().clone(), stop: stop.into() };
                mistake_at(line.number.unwrap_or(0), problem)
            })?;
        }
        Ok(config)
    }

    pub fn macros(&self) -> Macros {
        let plain = |commands: &[Spanned<String>]| commands.iter().map(|command| command.get_ref().clone()).collect();
        self.macros.iter().map(|(name, commands)| (name.get_ref().to_lowercase(), plain(commands))).collect()
    }

    /// What the URL lacks comes from this file, and then from the environment.
    pub fn login(&self, caster: &Caster) -> Login {
        let listed = |name: &str| {
            let (_, account) = self.casters.iter().find(|(listed, _)| listed.eq_ignore_ascii_case(name))?;
            Some(Login { user: account.user.clone(), password: account.password.clone() })
        };
        let variable = |name| std::env::var_os(name).map(OsStringExt::into_vec).filter(|value| !value.is_empty());
        let environment =
            Login { user: variable("SATWATCH_NTRIP_USER"), password: variable("SATWATCH_NTRIP_PASSWORD") };
        let others = [listed(&caster.address()), listed(&caster.host), Some(environment)];
        others.into_iter().flatten().fold(caster.login.clone(), Login::or)
    }

    pub fn with_login(&self, source: Source) -> Source {
        match source {
            Source::Ntrip(caster) => Source::Ntrip(Caster { login: self.login(&caster), ..caster }),
            other => other,
        }
    }

    /// A port may be named by any of its links, and a server in any spelling. Where several entries name it, each
    /// setting comes from the closest that has it, and any of them can make it read-only.
    pub fn port(&self, source: &Source) -> PortDefaults {
        let spelling = PathBuf::from(source.to_string());
        let mut entries: Vec<_> = self.ports.iter().filter(|(name, _)| source.is_named_by(name)).collect();
        // The name with more parts is the one with gpsd's device.
        entries.arrange_by_key(|(name, _)| (**name != spelling, Reverse(name.iter().count())));
        entries.into_iter().map(|(_, defaults)| defaults.clone()).fold(PortDefaults::default(), PortDefaults::or)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_example_file_reads_whole() {
        let config = Config::parse(include_str!("../../assets/config.toml")).unwrap();
        assert_eq!(config.units, Units::Nautical);
        let port = config.port(&Source::Serial("/dev/ttyUSB0".into()));
        assert_eq!((port.baud, port.receiver.map(|family| family.name)), (Some(9600), Some("ublox")));
        assert_eq!(config.macros()["quiet"], ["rate GSV 5", "rate GLL off"]);
    }

    #[test]
    fn quoted_numbers_and_no_break_spaces_are_understood() {
        assert_eq!(Config::parse("bandwidth\u{A0}= '2000'").unwrap().bandwidth, Some(2000));
    }

    #[test]
    fn a_server_is_found_however_it_is_spelt() {
        let text = "[ports.'gpsd://localhost']\nread_only = true\nreceiver = 'mtk'\n\
                    [ports.'gpsd://127.0.0.1:2947/dev/ttyS1']\nreceiver = 'nvs'\n\
                    [ports.'tcp://Boat:2000/']\nread_only = true";
        let config = Config::parse(text).unwrap();
        for (source, read_only, receiver) in [
            ("gpsd://localhost", true, Some("mtk")),
            ("gpsd://", true, Some("mtk")),
            ("gpsd://LOCALHOST:2947/", true, Some("mtk")),
            ("gpsd://[::1]/dev/ttyS0", true, Some("mtk")),
            ("gpsd://localhost/dev/ttyS1", true, Some("nvs")),
            ("gpsd://localhost:2948", false, None),
            ("tcp://boat:2000", true, None),
            ("tcp://localhost:2947", false, None),
        ] {
            let port = config.port(&Source::parse(Path::new(source)).unwrap());
            assert_eq!((port.read_only, port.receiver.map(|family| family.name)), (read_only, receiver), "{source}");
        }
    }

    #[test]
    fn a_mistake_names_its_line_and_what_is_allowed() {
        for (text, line, hint) in [
            ("\nunits = 'furlongs'", 2, "nautical"),
            ("theme = 'dark'\n\nunit = 'metric'", 3, "units"),
            ("[ports.'/dev/x']\nbaud = 3", 2, "300 to"),
            ("[ports.'/dev/x']\nreceiver = 'ubox'", 2, "`ublox`"),
            ("[macros]\nslow = [\n'rate GSV 5',\n'rset cold']", 4, "`reset`"),
            ("units = ", 1, ""),
        ] {
            let mistake = Config::parse(text).unwrap_err();
            assert!(mistake.line == line && mistake.to_string().contains(hint), "{text}: {mistake}");
        }
    }
}
