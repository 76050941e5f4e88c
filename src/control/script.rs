//! Scripts and macros: lists of commands that are checked whole before any is sent.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::parse;
use crate::frame::Protocol;
use crate::protocol::args::{Given, Kind};
use crate::protocol::command::{Context, Mode, Stop};
use crate::protocol::plan::Step;
use crate::protocol::{Family, UNKNOWN};
use crate::session::account::Account;
use crate::vendor;
use crate::words::size;

/// The most commands in a script whose macros are written out, and in all macros together.
pub const MAX_COMMANDS: usize = 10_000;
/// The most text in those commands.
const MAX_BYTES: usize = 1_000_000;
/// The check reads the files of so many lines. A later line's file is read when its turn comes.
const MAX_LINES_WITH_FILES: usize = 16;

/// By their names, in lower case.
pub type Macros = BTreeMap<String, Vec<String>>;

#[derive(Clone, Debug, PartialEq)]
pub struct Line {
    /// In the script's file; nothing for a command that was typed.
    pub number: Option<usize>,
    pub text: String,
}

impl Line {
    pub fn rejected(&self, stop: &Stop) -> Account {
        Account { rejected_line: self.number, ..Account::stopped(&self.text, stop) }
    }
}

/// The rest of a script is checked for the family at hand before it is begun, and whenever that changes.
#[derive(Default)]
pub struct Checked(Option<&'static Family>);

impl Checked {
    /// Those of the `rest` that are to be checked now.
    pub fn following<'a>(&mut self, family: Option<&'static Family>, rest: &'a [Line]) -> &'a [Line] {
        let family = family.unwrap_or(&UNKNOWN);
        if self.0.replace(family) == Some(family) { &[] } else { rest }
    }
}

#[derive(Debug, PartialEq, thiserror::Error)]
#[error("the limit is {MAX_COMMANDS} commands or {} with macros written out; split the script", size(MAX_BYTES as u64))]
pub struct TooLong {
    /// The line that goes beyond the limit.
    pub line: usize,
}

/// A macro outranks a command of its name, so that a command added later cannot change what a user's word means.
pub fn expand(line: &str, macros: &Macros) -> Vec<String> {
    macros.get(&line.trim().to_lowercase()).cloned().unwrap_or_else(|| vec![line.trim().into()])
}

/// One command a line. A `#` at the start of a word begins a comment.
pub fn read(text: &str, macros: &Macros) -> Result<Vec<Line>, TooLong> {
    let without_comment = |line: &'_ str| -> String {
        let mut quoted = false;
        let starts_comment = |&(at, c): &(usize, char)| {
            quoted ^= c == '"';
            c == '#' && !quoted && line[..at].chars().next_back().is_none_or(char::is_whitespace)
        };
        line[..line.char_indices().find(starts_comment).map_or(line.len(), |(at, _)| at)].trim().into()
    };
    let (mut lines, mut bytes) = (Vec::new(), 0);
    for (line, number) in text.lines().map(without_comment).zip(1..).filter(|(line, _)| !line.is_empty()) {
        for text in expand(&line, macros) {
            bytes += text.len();
            if lines.len() == MAX_COMMANDS || bytes > MAX_BYTES {
                return Err(TooLong { line: number });
            }
            lines.push(Line { number: Some(number), text });
        }
    }
    Ok(lines)
}

/// The best reason why no family takes these words.
pub fn why_not_on_any_family(text: &str) -> Stop {
    let lines = [Line { number: None, text: text.into() }];
    check(&lines, None).err().map_or(Stop::Usage("no family has this command".into()), |(_, stop)| stop)
}

/// The families that the receiver may belong to after this command.
fn families_after(text: &str, family: &'static Family, mode: Mode) -> Result<Vec<&'static Family>, Stop> {
    // Offline, the place and the date have stand-ins; in preview, no file is read that an earlier line makes.
    let plan_in = |mode| parse::plan(text, &Context { mode, ..Context::offline(family) });
    let preview = plan_in(Mode::Preview);
    let identifies = preview.as_ref().is_ok_and(|plan| matches!(plan.steps[..], [Step::Identify]));
    let plan = match plan_in(mode) {
        Err(stop @ Stop::Unable(_)) => preview.map_err(|_| stop)?,
        planned => planned?,
    };
    Ok(match plan.new_protocol() {
        _ if identifies => vendor::families().collect(),
        // Back in NMEA, it may be any generation that has this binary protocol.
        Some(Protocol::Nmea) if family.speaking(Protocol::Nmea) != family => {
            vendor::families().filter(|other| other.in_other_protocol.is_some_and(|(_, it)| it == family)).collect()
        }
        protocol => vec![protocol.map_or(family, |protocol| family.speaking(protocol))],
    })
}

/// The families that the receiver may belong to after this command, or the best reason why none of these takes it.
fn step(text: &str, families: &[&'static Family], mode: Mode) -> Result<Vec<&'static Family>, Stop> {
    let name = parse::head(text).0;
    // The others can only complain, and wording a complaint is what takes the time.
    let having: Vec<_> = families.iter().copied().filter(|family| family.command(name).is_some()).collect();
    let (mut next, mut complaints) = (Vec::new(), Vec::new());
    for family in if having.is_empty() { families } else { &having } {
        match families_after(text, family, mode) {
            Ok(after) => next.extend(after),
            Err(stop) => complaints.push((*family, stop)),
        }
    }
    if next.is_empty() {
        let best = complaints.into_iter().min_by_key(|(family, _)| *family == &UNKNOWN);
        return Err(best.map_or(Stop::Usage("no family has this command".into()), |(_, stop)| stop));
    }
    Ok(vendor::families().filter(|family| next.contains(family)).collect())
}

fn names_file(text: &str, families: &[&'static Family]) -> bool {
    let mut commands = families.iter().filter_map(|family| family.command(parse::head(text).0));
    commands.any(|command| command.args.iter().any(|arg| matches!(arg.kind, Kind::Path)))
}

/// The files and folders that these words name, on whichever family.
pub fn paths(text: &str) -> Vec<PathBuf> {
    let mut paths = Vec::new();
    for family in vendor::families().filter(|family| names_file(text, &[family])) {
        for given in parse::call(text, &Context::offline(family)).map(|call| call.values).unwrap_or_default() {
            paths.extend(if let Given::Path(path) = given {
                Some(path).filter(|it| !paths.contains(it))
            } else {
                None
            });
        }
    }
    paths
}

/// Plans every line, following the family through `protocol` and `identify`. Gives the first line that cannot work.
///
/// While the family is unknown, a line passes if it works on any.
pub fn check<'a>(lines: &'a [Line], family: Option<&'static Family>) -> Result<(), (&'a Line, Stop)> {
    check_with_files(lines, family, MAX_LINES_WITH_FILES)
}

/// Like `check` on an unknown family, but reads no file: every start of the program pays for this.
pub fn check_words(lines: &[Line]) -> Result<(), (&Line, Stop)> {
    check_with_files(lines, None, 0)
}

fn check_with_files<'a>(
    lines: &'a [Line],
    family: Option<&'static Family>,
    most_files: usize,
) -> Result<(), (&'a Line, Stop)> {
    let mut families: Vec<&'static Family> = family.map_or_else(|| vendor::families().collect(), |family| vec![family]);
    let mut lines_with_files = 0;
    for line in lines {
        let reads_file = names_file(&line.text, &families);
        lines_with_files += usize::from(reads_file);
        let mode = if reads_file && lines_with_files > most_files { Mode::Preview } else { Mode::Offline };
        families = step(&line.text, &families, mode).map_err(|stop| (line, stop))?;
    }
    Ok(())
}
