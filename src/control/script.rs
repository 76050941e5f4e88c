//! Scripts and macros: lists of commands that are checked whole before any is sent.

use std::collections::BTreeMap;

use super::parse;
use crate::frame::Protocol;
use crate::protocol::command::{Context, Mode, Stop};
use crate::protocol::plan::Step;
use crate::protocol::{self, Family, UNKNOWN};

/// By their names, in lower case.
pub type Macros = BTreeMap<String, Vec<String>>;

#[derive(Clone, Debug, PartialEq)]
pub struct Line {
    /// In the script's file; nothing for a command that was typed.
    pub number: Option<usize>,
    pub text: String,
}

/// A macro outranks a command of its name, so that a command added later cannot change what a user's word means.
pub fn expand(line: &str, macros: &Macros) -> Vec<String> {
    macros.get(&line.trim().to_lowercase()).cloned().unwrap_or_else(|| vec![line.trim().into()])
}

/// One command a line. A `#` at the start of a word begins a comment.
pub fn read(text: &str, macros: &Macros) -> Vec<Line> {
    let without_comment = |line: &'_ str| -> String {
        let mut quoted = false;
        let starts_comment = |&(at, c): &(usize, char)| {
            quoted ^= c == '"';
            c == '#' && !quoted && line[..at].chars().next_back().is_none_or(char::is_whitespace)
        };
        line[..line.char_indices().find(starts_comment).map_or(line.len(), |(at, _)| at)].trim().into()
    };
    let lines = text.lines().map(without_comment).zip(1..).filter(|(line, _)| !line.is_empty());
    lines
        .flat_map(|(line, number)| {
            expand(&line, macros).into_iter().map(move |text| Line { number: Some(number), text })
        })
        .collect()
}

/// The best reason why no family takes these words.
pub fn why_not_on_any_family(text: &str) -> Stop {
    let lines = [Line { number: None, text: text.into() }];
    check(&lines, None).err().map_or(Stop::Usage("no family has this command".into()), |(_, stop)| stop)
}

/// Plans every line, following the family through `protocol` and `identify`. Gives the first line that cannot work.
///
/// While the family is unknown, a line passes if it works on any.
pub fn check<'a>(lines: &'a [Line], family: Option<&'static Family>) -> Result<(), (&'a Line, Stop)> {
    let mut families: Vec<&'static Family> =
        family.map_or_else(|| protocol::families().collect(), |family| vec![family]);
    for line in lines {
        let (mut next, mut complaints) = (Vec::new(), Vec::new());
        for family in &families {
            // Offline, the place and the date have stand-ins; in preview, no file is read that an earlier line makes.
            let plan_in = |mode| parse::plan(&line.text, &Context { mode, ..Context::offline(family) });
            let is_made_earlier = |stop: &Stop| matches!(stop, Stop::Unable(_)) && plan_in(Mode::Preview).is_ok();
            match plan_in(Mode::Offline)
                .or_else(|stop| if is_made_earlier(&stop) { plan_in(Mode::Preview) } else { Err(stop) })
            {
                Ok(_) if plan_in(Mode::Preview).is_ok_and(|plan| matches!(plan.steps[..], [Step::Identify])) => {
                    next.extend(protocol::families())
                }
                Ok(plan) => match plan.new_protocol() {
                    // Back in NMEA, it may be any generation that has this binary protocol.
                    Some(Protocol::Nmea) if family.speaking(Protocol::Nmea) != *family => {
                        next.extend(
                            protocol::families()
                                .filter(|other| other.in_other_protocol.is_some_and(|(_, it)| it == *family)),
                        );
                    }
                    protocol => next.push(protocol.map_or(*family, |protocol| family.speaking(protocol))),
                },
                Err(stop) => complaints.push((*family, stop)),
            }
        }
        if next.is_empty() {
            let has_it = |family: &Family| family.command(parse::head(&line.text).0).is_some();
            let best = complaints.into_iter().min_by_key(|(family, _)| (!has_it(family), *family == &UNKNOWN));
            return Err((line, best.map_or(Stop::Usage("no family has this command".into()), |(_, stop)| stop)));
        }
        families = protocol::families().filter(|family| next.contains(family)).collect();
    }
    Ok(())
}
