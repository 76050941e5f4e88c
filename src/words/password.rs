//! Keeping the password of a URL off the screen, also where the URL is mistyped or half typed.

use std::ops::Range;

/// All that may be a password: from the colon after a user's name to the `@` before the host.
fn place(text: &str) -> Option<Range<usize>> {
    let after_scheme = text.find(":/").filter(|at| !text[..*at].contains(':')).map_or(0, |at| at + 1);
    let authority = text[after_scheme..].trim_start_matches('/');
    let start = text.len() - authority.len() + authority.find(':')? + 1;
    let is_caster = text[..after_scheme].to_ascii_lowercase().contains("ntrip");
    let is_port = |rest: &str| rest.split_once('/').is_some_and(|(port, _)| port.parse::<u16>().is_ok());
    match text[start..].rsplit_once('@') {
        // Until it looks like a host, it may be more of the password.
        Some((password, host)) if host.is_empty() || host.contains(['.', ':', '/']) => {
            Some(start..start + password.len())
        }
        Some(_) => Some(start..text.len()),
        None if !is_caster || authority.starts_with('[') => None,
        None => (!is_port(&text[start..])).then_some(start..text.len()),
    }
}

/// With a star for each letter, so that a cursor keeps its place.
pub fn starred(text: &str) -> String {
    let place = place(text).unwrap_or_default();
    text.char_indices().map(|(at, letter)| if place.contains(&at) { '*' } else { letter }).collect()
}

pub fn without_password(text: &str) -> String {
    place(text).map_or_else(|| text.into(), |place| [&text[..place.start - 1], &text[place.end..]].concat())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_letter_of_a_password_shows_at_any_moment_of_typing() {
        for password in ["QZX", "9876", "Q@Z", "Q/Z:X", "Q Ü"] {
            let line = format!("corrections ntrip://me@home.org:{password}@caster.org:2101/base");
            for (end, _) in line.char_indices() {
                let shown = starred(&line[..end]);
                assert!(!shown.contains(['Q', 'Z', 'X', 'Ü', '9', '6']), "{shown}");
            }
            assert_eq!(without_password(&line), "corrections ntrip://me@home.org@caster.org:2101/base");
        }
    }

    #[test]
    fn a_mistyped_url_loses_its_password_and_other_text_stays() {
        assert_eq!(without_password("ntrip:/me:secret@host/base"), "ntrip:/me@host/base");
        assert_eq!(without_password("me:secret@host/base"), "me@host/base");
        for text in ["ntrip://host:2101/base", "ntrip://[::1]:2101/base", "tcp://host:2000", "time 10:00", "/dev/ttyS0"]
        {
            assert_eq!(without_password(text), text);
        }
    }
}
