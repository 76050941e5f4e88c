//! Everyday words for commands, which the palette takes.

use super::command::Command;
use crate::words::Arrange;

/// In `phrases` and `args`, `#` stands for a number and `*` for a word.
#[derive(Debug)]
pub struct Alias {
    /// Spaces, hyphens and letter case do not count.
    pub phrases: &'static [&'static str],
    /// What follows the command's name.
    pub args: &'static str,
    /// What the command does with just these arguments, where its summary says too little.
    pub help: Option<&'static str>,
}

pub const fn alias(phrases: &'static [&'static str], args: &'static str) -> Alias {
    Alias { phrases, args, help: None }
}

impl Alias {
    pub const fn help(self, help: &'static str) -> Self {
        Self { help: Some(help), ..self }
    }

    /// It ends in a space where it needs a value yet.
    fn line(&self, command: &Command, value: &str) -> String {
        let needs_value = command.named_args().any(|arg| arg.if_left_out().is_none());
        let gap = if needs_value || !self.args.is_empty() { " " } else { "" };
        format!("{}{gap}{}", command.name, self.args.replace(['#', '*'], value))
    }
}

/// What an empty palette lists first.
pub const MOST_WANTED: &[&str] = &["reset cold", "reset warm", "reset hot", "update-rate ", "baud "];
/// Fewer letters begin too many phrases.
const SHORTEST_START: usize = 3;

#[derive(Debug, PartialEq)]
pub struct Meaning {
    pub line: String,
    /// The whole phrase was typed, and not only its start.
    pub is_whole: bool,
}

fn letters(text: &str) -> String {
    text.chars().filter(|letter| !matches!(letter, ' ' | '-')).collect::<String>().to_lowercase()
}

/// What stands in `typed` where the phrase has its `#` or `*`; empty for a phrase without one.
fn filling(phrase: &str, typed: &str) -> Option<String> {
    if phrase.contains('*') {
        let words: Vec<&str> = typed.split_whitespace().collect();
        let is_same = |(wanted, word): (&str, &&str)| wanted == "*" || wanted.eq_ignore_ascii_case(word);
        let fits = words.len() == phrase.split(' ').count() && phrase.split(' ').zip(&words).all(is_same);
        return Some(words.get(phrase.split(' ').position(|word| word == "*")?)?.to_uppercase()).filter(|_| fits);
    }
    let (phrase, bare) = (letters(phrase), letters(typed));
    let Some((before, after)) = phrase.split_once('#') else { return (phrase == bare).then(String::new) };
    let number = bare.strip_prefix(before)?.strip_suffix(after)?;
    // Dropping spaces and hyphens must not make a number out of two, or out of a negative one.
    let stands_alone = typed.contains(number) && !typed.contains(&format!(" -{number}")) && !typed.starts_with('-');
    (!number.is_empty() && number.chars().all(|it| it.is_ascii_digit() || it == '.') && stands_alone)
        .then(|| number.into())
}

/// The lines of these commands that the words may mean, in the commands' order.
pub fn meanings(typed: &str, commands: &[&'static Command]) -> Vec<Meaning> {
    let start = letters(typed);
    let is_begun = |phrase: &&str| start.len() >= SHORTEST_START && letters(phrase).starts_with(&start);
    let mut found = Vec::new();
    for command in commands {
        for alias in command.aliases() {
            let value = alias.phrases.iter().find_map(|phrase| filling(phrase, typed.trim()));
            if value.is_some() || !alias.args.contains(['#', '*']) && alias.phrases.iter().any(is_begun) {
                let line = alias.line(command, value.as_deref().unwrap_or_default());
                found.push(Meaning { line, is_whole: value.is_some() });
            }
        }
    }
    found.arrange_by_key(|meaning| !meaning.is_whole);
    found
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::protocol::common_words::UPDATE_RATE;

    #[test]
    fn a_number_is_taken_only_as_it_was_typed() {
        static COMMAND: Command = Command::common(UPDATE_RATE, "", &[], |_| Ok(Default::default()));
        let first = |typed| meanings(typed, &[&COMMAND]).into_iter().next().map(|meaning| meaning.line);
        for typed in ["0.5hz", "0.5 Hz", "rate 0.5", "Update-Rate 0.5 hz"] {
            assert_eq!(first(typed).as_deref(), Some("update-rate 0.5"), "{typed}");
        }
        for typed in ["1 0 hz", "-5 hz", "rate -5", "rate 1-5", "speed fast", "rate GSV"] {
            assert_eq!(first(typed), None, "{typed}");
        }
    }
}
