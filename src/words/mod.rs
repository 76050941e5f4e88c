//! Small helpers for the sentences and lists that users read.

mod arrange;
mod password;

use std::fmt::Display;
use std::time::Duration;

pub use arrange::Arrange;
pub use password::{starred, without_password};

/// `a, b or c`
pub fn list<T: Display>(items: impl IntoIterator<Item = T>, last_joint: &str) -> String {
    let mut items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    match items.pop() {
        Some(last) if !items.is_empty() => format!("{} {last_joint} {last}", items.join(", ")),
        last => last.unwrap_or_default(),
    }
}

pub fn nearest<'a>(typed: &str, valid: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let typed: String = typed.to_lowercase().chars().take(40).collect();
    let likeness = |word: &str| strsim::jaro_winkler(&typed, &word.to_lowercase());
    valid
        .into_iter()
        .map(|word| (likeness(word), word))
        .filter(|(score, _)| *score > 0.75)
        .reduce(|best, next| if next.0 > best.0 { next } else { best })
        .map(|(_, word)| word)
}

/// The nearest valid word, if one is near, and all of them.
pub fn offer<'a>(typed: &str, valid: impl IntoIterator<Item = &'a str>) -> String {
    let valid: Vec<&str> = valid.into_iter().collect();
    let all = list(&valid, "or");
    match nearest(typed, valid) {
        Some(word) => format!("did you mean `{word}`? Use {all}"),
        None => format!("use {all}"),
    }
}

/// `0.2 s`, `42 s`, `5 min`, `3 h`
pub fn span(duration: Duration) -> String {
    match duration.as_secs_f64() {
        seconds if seconds < 0.095 => format!("{seconds:.2} s"),
        seconds if seconds < 9.95 => format!("{seconds:.1} s"),
        seconds if seconds < 120.0 => format!("{seconds:.0} s"),
        seconds if seconds < 7200.0 => format!("{:.0} min", seconds / 60.0),
        seconds => format!("{:.0} h", seconds / 3600.0),
    }
}

/// `0.2 s`, `42 s`, `20 min`, `2 h 5 min 3 s`, `3 d 2 h`
pub fn exact_span(duration: Duration) -> String {
    if duration < Duration::from_millis(950) {
        return span(duration);
    }
    let seconds = (duration.as_secs_f64() + 0.5) as u64;
    let parts = [(seconds / 86_400, "d"), (seconds / 3600 % 24, "h"), (seconds / 60 % 60, "min"), (seconds % 60, "s")];
    let told = parts.iter().take(if seconds < 86_400 { 4 } else { 3 }).filter(|(count, _)| *count > 0);
    told.map(|(count, unit)| format!("{count} {unit}")).collect::<Vec<_>>().join(" ")
}

/// `5 Hz`, `0.2 Hz`
pub fn hertz(cycle: Duration) -> String {
    let hertz = 1.0 / cycle.as_secs_f64();
    let steps = if hertz < 0.95 { 100.0 } else { 10.0 };
    format!("{} Hz", (hertz * steps).round() / steps)
}

/// Breaks at spaces, and inside a word only where it is longer than a line.
pub fn wrap(text: &str, columns: u16) -> Vec<String> {
    let (columns, mut lines) = (usize::from(columns.max(1)), Vec::new());
    let mut rest: &[char] = &text.chars().collect::<Vec<_>>();
    while rest.len() > columns {
        let space = rest[..=columns].iter().rposition(|symbol| *symbol == ' ').filter(|at| *at > 0);
        lines.push(rest[..space.unwrap_or(columns)].iter().collect());
        rest = &rest[space.map_or(columns, |at| at + 1)..];
    }
    lines.push(rest.iter().collect());
    lines
}

/// `1 outage`, `3 outages`
pub fn count(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `share` is from 0 to 1.
pub fn progress_bar(share: f64, width: usize, [full, empty]: [char; 2]) -> String {
    (0..width).map(|cell| if (cell + 1) as f64 <= share * width as f64 { full } else { empty }).collect()
}

pub fn size(bytes: u64) -> String {
    match bytes {
        0..1000 => format!("{bytes} B"),
        1000..1_000_000 => format!("{} kB", bytes / 1000),
        _ => format!("{:.1} MB", bytes as f64 / 1e6),
    }
}

/// Text from outside, with everything that could steer a terminal written out as an escape.
pub fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() { safe.push_str(&format!("\\x{:02X}", u32::from(c))) } else { safe.push(c) }
    }
    safe
}

/// An I/O error without its "(os error 2)".
pub fn cause(error: &std::io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().to_lowercase()
}
