//! From typed words to a plan. The palette, `send`, `encode` and scripts all come through here.

use super::files;
use crate::frame::Protocol;
use crate::protocol::args::{Arg, Kind};
use crate::protocol::command::{Call, Command, Context, Mode, Planned, Stop};
use crate::protocol::plan::Step;
use crate::protocol::remedy::Remedy;
use crate::protocol::{COMMON_WORDS, Family, UNKNOWN};
use crate::vendor;
use crate::words;

/// Words part at white space; quotes keep a path with spaces in one.
pub fn split(line: &str) -> Result<Vec<String>, Stop> {
    let (mut words, mut word, mut quote) = (Vec::new(), None::<String>, None);
    for c in line.chars() {
        match (quote, c) {
            (Some(open), _) if c == open => quote = None,
            (None, '"' | '\'') => (quote, word) = (Some(c), word.or(Some(String::new()))),
            (None, _) if c.is_whitespace() => words.extend(word.take()),
            _ => word.get_or_insert_default().push(c),
        }
    }
    words.extend(word);
    if quote.is_some() { Err(Stop::Usage("a quote is not closed".into())) } else { Ok(words) }
}

/// The words of a shell's command line as one line, to be split the same way again.
pub fn join(words: &[String]) -> String {
    match words {
        [first, rest @ ..] if !first.eq_ignore_ascii_case("raw") => {
            let quoted =
                |word: &String| match (word.contains('"'), word.contains(char::is_whitespace) || word.contains('\'')) {
                    (true, _) => format!(" '{word}'"),
                    (_, true) => format!(" \"{word}\""),
                    _ => format!(" {word}"),
                };
            first.clone() + &rest.iter().map(quoted).collect::<String>()
        }
        _ => words.join(" "),
    }
}

/// The command's name, and what follows it.
pub fn head(line: &str) -> (&str, &str) {
    let line = line.trim_start();
    line.split_once(char::is_whitespace).unwrap_or((line, ""))
}

fn missing(name: &str, context: &Context) -> Stop {
    let (name, family) = (name.to_lowercase(), context.family);
    let lister =
        if context.mode == Mode::Preview { String::new() } else { Remedy::ListCommands.worded(context.audience) };
    let name_it = Remedy::NameFamily.worded(context.audience);
    let label = family.label;
    let others: Vec<&Family> = vendor::families().filter(|other| other.command(&name).is_some()).collect();
    let kin: Vec<&str> = others.iter().filter(|other| vendor::are_kin(family, other)).map(|other| other.name).collect();
    let on_kin = match kin[..] {
        [] => String::new(),
        _ => format!(". It exists on {}: run `identify`, or {name_it}", words::list(kin, "and")),
    };
    if let Some((protocol, _)) = family.in_other_protocol.filter(|(_, other)| others.contains(other)) {
        let (there, switch) =
            if protocol == Protocol::Nmea { ("NMEA", "protocol nmea") } else { ("binary", "protocol binary") };
        let needs = if protocol == Protocol::Nmea { "" } else { " (on a slow line, after `baud`)" };
        return Stop::OtherProtocol(
            format!("{label} has `{name}` only in its {there} protocol; switch with `{switch}`{needs}{on_kin}"),
            switch,
        );
    }
    let nearest =
        words::nearest(&name, family.commands().map(|command| command.name).chain(COMMON_WORDS.iter().copied()));
    match (family.cannot.iter().find(|(word, _)| *word == name), nearest) {
        (Some((_, instead)), _) => Stop::Unable(format!("{label} has no `{name}`: {instead}{on_kin}")),
        _ if family == &UNKNOWN && !others.is_empty() => Stop::Unable(format!(
            "`{name}` depends on the receiver's family, which is not known; run `identify`, or {name_it}"
        )),
        _ if !others.is_empty() => {
            let near = words::nearest(&name, family.commands().map(|command| command.name)).unwrap_or("raw");
            Stop::Unable(format!("{label} has no `{name}`; the nearest is `{near}`{lister}{on_kin}"))
        }
        (_, Some(near)) => Stop::Usage(format!("there is no command `{name}`; did you mean `{near}`?")),
        (_, None) => Stop::Usage(format!("there is no command `{name}`{lister}")),
    }
}

fn find(name: &str, context: &Context) -> Result<&'static Command, Stop> {
    if name.is_empty() {
        return Err(Stop::Usage("no command was given".into()));
    }
    context.family.command(name).ok_or_else(|| missing(name, context))
}

/// The argument that a word names with `name=`, and the value after it.
pub fn named<'a>(command: &Command, word: &'a str) -> Option<(usize, &'a str)> {
    let (name, value) = word.split_once('=')?;
    let is_it = |arg: &Arg| !arg.name.is_empty() && arg.name.eq_ignore_ascii_case(&name.replace('_', "-"));
    Some((command.args.iter().position(is_it)?, value))
}

/// The text typed for each argument. Bare words fill, in order, the arguments that were not named.
pub fn assign(command: &Command, words: &[String]) -> Result<Vec<Option<String>>, Stop> {
    let mut typed = vec![None::<String>; command.args.len()];
    let mut bare = Vec::new();
    for word in words {
        match (named(command, word), word.split_once('=')) {
            (Some((index, _)), _) if typed[index].is_some() => {
                return Err(Stop::Usage(format!("{} is given twice", command.args[index].name)));
            }
            (Some((index, value)), _) => typed[index] = Some(value.into()),
            (None, Some((name, _))) if !name.contains('/') && !command.args.is_empty() => {
                let offer = words::offer(name, command.named_args().map(|arg| arg.name));
                return Err(Stop::Usage(format!("{} has no argument `{name}`; {offer}", command.name)));
            }
            (None, _) => bare.push(word.as_str()),
        }
    }
    let mut bare = bare.into_iter();
    for (arg, slot) in command.args.iter().zip(&mut typed).filter(|(arg, slot)| !arg.name.is_empty() && slot.is_none())
    {
        let Some(first) = bare.next() else { break };
        *slot = Some(if arg.takes_the_rest() {
            bare.by_ref().fold(first.into(), |all: String, word| all + " " + word)
        } else {
            first.into()
        });
    }
    match bare.next() {
        Some(extra) => Err(Stop::Usage(format!("`{extra}` is one word too many; for example `{}`", command.example()))),
        None => Ok(typed),
    }
}

pub fn call<'a>(line: &str, context: &'a Context) -> Result<Call<'a>, Stop> {
    let (name, rest) = head(line);
    let command = find(name, context)?;
    let typed = match command.args {
        // Free text is taken as it stands, with its equals signs and quotes.
        [Arg { kind: Kind::Text, .. }] => {
            let rest = rest.trim();
            let unquoted = ['"', '\''].iter().find_map(|quote| rest.strip_prefix(*quote)?.strip_suffix(*quote));
            vec![Some(unquoted.unwrap_or(rest).to_string()).filter(|text| !text.is_empty())]
        }
        _ => assign(command, &split(rest)?)?,
    };
    Call::new(command, &typed, context)
}

pub fn plan(line: &str, context: &Context) -> Planned {
    let plan = files::plan(call(line, context)?)?;
    let asks_all = context.mode == Mode::Offline && matches!(plan.steps[..], [Step::Identify]);
    Ok(if asks_all { vendor::every_probe() } else { plan })
}
