//! Advice that is an option in the shell, and a key or plain words in the dashboard.

use super::Family;
use crate::frame::line::Line;

/// Who reads a text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Audience {
    #[default]
    Shell,
    Dashboard,
}

impl Audience {
    pub fn either(self, shell: &str, dashboard: &str) -> String {
        if self == Self::Shell { shell } else { dashboard }.into()
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Remedy {
    Approve,
    ListCommands,
    NameFamily,
    /// With the family that it looks like.
    GuessFamily(Option<&'static Family>),
    NameGeneration,
    NameUbloxGeneration,
    /// How to do without the polls next time.
    SkipPolls(&'static Family),
    /// What a later start needs to find the receiver.
    FindAgain(&'static Family, Line),
    GiveSpeed,
    TellHiddenSpeed,
    FreeSpeed,
    CheckFraming,
    PassiveAntenna,
    FindHolder,
    ListPorts,
    JoinDialout,
    FreeLine,
}

impl Remedy {
    /// Some begin with their own punctuation, since the dashboard needs nothing in their place.
    pub fn worded(self, audience: Audience) -> String {
        let either = |shell: &str, dashboard: &str| audience.either(shell, dashboard);
        match self {
            Self::Approve => either("--yes sends it anyway", "give it again to be asked"),
            Self::ListCommands => either("; `satwatch commands` lists all", ""),
            Self::NameFamily => either("give --receiver", "choose the family with the key f"),
            Self::GuessFamily(None) => either("give --receiver FAMILY", "choose the family with the key f"),
            Self::GuessFamily(Some(Family { name, .. })) => either(
                &format!("give --receiver {name} if it is what it looks like"),
                &format!("choose {name} with the key f if it is what it looks like"),
            ),
            Self::NameGeneration => either("see `satwatch commands` for --receiver", "choose it with the key f"),
            Self::NameUbloxGeneration => either(
                "give --receiver ublox (up to generation 8) or --receiver ublox9",
                "choose ublox (up to generation 8) or ublox9 with the key f",
            ),
            Self::SkipPolls(family) => either(&format!(" (--receiver {})", family.name), ""),
            Self::FindAgain(family, Line { baud, framing }) => either(
                &format!(", with --receiver {} --baud {baud} --framing {framing}", family.name),
                ", before you quit",
            ),
            Self::GiveSpeed => either("give --baud", "start again with its speed given"),
            Self::TellHiddenSpeed => either("give it with --baud", "start again with the speed given"),
            Self::FreeSpeed => either("leave out --baud", "start again without a fixed speed"),
            Self::CheckFraming => either("check the cable, and --framing", "check the cable, and the parity"),
            Self::PassiveAntenna => {
                either("check its plug; if passive, give --passive-antenna", "check its plug, unless it is passive")
            }
            Self::FindHolder => either(
                "`sudo satwatch ports` names it. If it is gpsd, use gpsd://localhost",
                "quit that, or if it is gpsd, watch through it",
            ),
            Self::ListPorts => either("see `satwatch ports` for those there are", "choose another"),
            Self::JoinDialout => either("run `sudo usermod -aG dialout $USER`", "join the group dialout"),
            Self::FreeLine => either("leave out --baud and --framing", "start again without a fixed speed or framing"),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::path::{Path, PathBuf};

    fn names_the_shell(text: &str) -> bool {
        let is_option = |word: &str| word.strip_prefix("--").is_some_and(|it| it.starts_with(char::is_lowercase));
        text.contains("`satwatch ") || text.split([' ', '"', '`', '(']).any(is_option)
    }

    fn sources(path: &Path) -> Vec<PathBuf> {
        match path.read_dir() {
            _ if path.file_stem().is_some_and(|name| name == "tests" || name == "testing") => Vec::new(),
            Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
            Err(_) => Vec::from_iter(path.extension().filter(|it| *it == "rs").map(|_| path.into())),
        }
    }

    #[test]
    fn no_other_text_that_the_dashboard_shows_names_the_shell() {
        let src = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
        let layers = ["protocol", "vendor", "model", "session", "control", "ui"];
        let files: Vec<_> = layers.iter().flat_map(|layer| sources(&src.join(layer))).collect();
        assert!(files.len() > 100 && names_the_shell("\"give --baud\""));
        for file in files.iter().filter(|file| !file.ends_with("protocol/remedy.rs")) {
            let text = std::fs::read_to_string(file).unwrap();
            let code = text.split("\nmod tests {").next().unwrap().lines();
            let found = code.filter(|line| !line.trim().starts_with("//")).find(|line| names_the_shell(line));
            assert_eq!(found, None, "{}: make it a `Remedy`", file.display());
        }
    }
}
