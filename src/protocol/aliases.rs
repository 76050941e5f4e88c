//! What people type when they mean one of the common commands.

use crate::words::Arrange;

/// In both, `#` stands for a number and `*` for a word. Spaces, hyphens and letter case do not count in a phrase.
struct Alias {
    phrases: &'static [&'static str],
    /// The likeliest first, since a receiver may lack it. One that ends in a space needs a value yet.
    means: &'static [&'static str],
}

const fn alias(phrases: &'static [&'static str], means: &'static [&'static str]) -> Alias {
    Alias { phrases, means }
}

const ALIASES: &[Alias] = &[
    alias(&["cold start", "cold", "cold reset", "cold restart", "cold boot"], &["reset cold"]),
    alias(&["warm start", "warm", "warm reset", "warm restart", "warm boot"], &["reset warm"]),
    alias(&["hot start", "hot", "hot reset", "hot restart", "hot boot"], &["reset hot"]),
    alias(&["reboot", "restart"], &["reboot", "reset hot", "reset warm"]),
    alias(&["factory", "factory reset", "factory defaults", "defaults"], &["reset factory"]),
    alias(&["# hz", "rate #", "rate # hz", "update rate #", "update rate # hz", "fix rate #"], &["update-rate #"]),
    alias(&["hz", "frequency", "update rate", "fix rate"], &["update-rate "]),
    alias(&["speed #", "baud rate #", "# baud", "# bps"], &["baud #"]),
    alias(&["speed", "baud rate"], &["baud "]),
    alias(&["* off", "disable *", "turn off *"], &["rate * off"]),
    alias(&["* on", "enable *", "turn on *"], &["rate * 1"]),
    alias(&["firmware"], &["version"]),
    alias(&["sleep"], &["standby"]),
    alias(&["wake up"], &["wake"]),
    alias(&["systems", "gnss"], &["constellations "]),
    alias(&["binary"], &["protocol binary"]),
    alias(&["nmea"], &["protocol nmea"]),
];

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

/// The command lines that these words may mean, on any receiver.
pub fn meanings(typed: &str) -> Vec<Meaning> {
    let start = letters(typed);
    let is_begun = |phrase: &&str| start.len() >= SHORTEST_START && letters(phrase).starts_with(&start);
    let mut found = Vec::new();
    for Alias { phrases, means } in ALIASES {
        let value = phrases.iter().find_map(|phrase| filling(phrase, typed.trim()));
        let needs_value = phrases.iter().any(|phrase| phrase.contains(['#', '*']));
        if value.is_some() || !needs_value && phrases.iter().any(is_begun) {
            let filled = |line: &&str| line.replace(['#', '*'], value.as_deref().unwrap_or_default());
            found.extend(means.iter().map(filled).map(|line| Meaning { line, is_whole: value.is_some() }));
        }
    }
    found.arrange_by_key(|meaning| !meaning.is_whole);
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_is_taken_only_as_it_was_typed() {
        let first = |typed| meanings(typed).into_iter().next().map(|meaning| meaning.line);
        for typed in ["0.5hz", "0.5 Hz", "rate 0.5", "Update-Rate 0.5 hz"] {
            assert_eq!(first(typed).as_deref(), Some("update-rate 0.5"), "{typed}");
        }
        for typed in ["1 0 hz", "-5 hz", "rate -5", "rate 1-5", "speed fast", "rate GSV"] {
            assert_eq!(first(typed), None, "{typed}");
        }
    }
}
