//! A small file that says which source a socket or a store is for. It is JSON, so that any version can read it.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::wire::VERSION;
use crate::disk;
use crate::link::{Source, ports};

const MOST_LINKS: usize = 8;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Card {
    pub version: String,
    pub pid: u32,
    /// An absolute path, or a URL.
    source: PathBuf,
    /// The name under which the device comes back after an unplug.
    stable: Option<PathBuf>,
    pub store: PathBuf,
}

/// The same from whichever folder it is typed, also where the last part is missing.
fn absolute(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.into());
    let resolved = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    resolved().unwrap_or(path)
}

/// The path, and each name that it links to.
fn names(path: &Path) -> Vec<PathBuf> {
    let target = |link: &PathBuf| Some(absolute(&link.parent()?.join(fs::read_link(link).ok()?)));
    std::iter::successors(Some(absolute(path)), target).take(MOST_LINKS).collect()
}

#[derive(PartialEq)]
enum Identity {
    Device(u64),
    File(u64, u64),
}

fn identity(path: &Path) -> Option<Identity> {
    let found = path.metadata().ok()?;
    Some(if found.rdev() == 0 { Identity::File(found.dev(), found.ino()) } else { Identity::Device(found.rdev()) })
}

impl Card {
    pub fn new(source: &Source) -> Self {
        let source = match source {
            Source::Serial(path) | Source::File(path) => absolute(path),
            other => other.to_string().into(),
        };
        let mut card =
            Self { version: VERSION.into(), pid: std::process::id(), source, stable: None, store: PathBuf::new() };
        card.learn_stable_name();
        card
    }

    /// Says whether that is news. A device that was not there at first tells it late.
    pub fn learn_stable_name(&mut self) -> bool {
        let is_unknown = self.stable.is_none() && self.source.is_absolute();
        if is_unknown {
            self.stable = ports::stable_name(&self.source);
        }
        is_unknown && self.stable.is_some()
    }

    pub fn read(path: &Path) -> Option<Self> {
        serde_json::from_slice(&disk::read(path).ok()?).ok()
    }

    pub fn text(&self) -> Vec<u8> {
        serde_json::to_vec(self).unwrap_or_default()
    }

    /// What its files are named after.
    pub fn key(&self) -> String {
        self.stable.as_ref().unwrap_or(&self.source).display().to_string()
    }

    pub fn is_for(&self, source: &Source) -> bool {
        match source {
            // The old name of a device that was unplugged may be another's by now.
            Source::Serial(path) | Source::File(path) if self.source.is_absolute() => match identity(path) {
                Some(named) => identity(self.stable.as_ref().unwrap_or(&self.source)) == Some(named),
                None => {
                    let named = names(path);
                    names(&self.source).iter().chain(&self.stable).any(|name| named.contains(name))
                }
            },
            Source::Serial(_) | Source::File(_) | Source::Stdin | Source::Demo(_) => false,
            url => {
                let is_ours = |ours: Source| ours.is_named_by(Path::new(&url.to_string()));
                url.is_named_by(&self.source) && Source::parse(&self.source).is_ok_and(is_ours)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::os::unix::fs::symlink;

    use super::*;

    #[test]
    fn a_device_is_followed_by_its_stable_name_through_an_unplug() {
        let folder = tempfile::tempdir().unwrap();
        let [old, new, stable, alias] =
            ["usb0", "usb1", "by-id", "gps"].map(|name| absolute(&folder.path().join(name)));
        for (target, link) in [(Path::new("/dev/null"), &old), (&old, &stable), (Path::new("usb0"), &alias)] {
            symlink(target, link).unwrap();
        }
        let card = Card { stable: Some(stable.clone()), ..Card::new(&Source::Serial(old.clone())) };
        let found = || [&old, &new, &stable, &alias].map(|path| card.is_for(&Source::Serial(path.clone())));
        assert_eq!(found(), [true, false, true, true]);
        [&old, &stable].iter().for_each(|link| fs::remove_file(link).unwrap());
        assert_eq!(found(), [true, false, true, true]);
        for (target, link) in [(Path::new("/dev/zero"), &old), (Path::new("/dev/null"), &new), (&new, &stable)] {
            symlink(target, link).unwrap();
        }
        assert_eq!(found(), [false, true, true, false]);
    }

    #[test]
    fn a_server_is_found_by_any_spelling_and_by_no_other_port_or_device() {
        let source = |url: &str| Source::parse(Path::new(url)).unwrap();
        for (served, named, is_same) in [
            ("tcp://localhost:2000", "TCP://127.0.0.1:2000/", true),
            ("tcp://localhost:2000", "tcp://localhost:2001", false),
            ("tcp://localhost:2000", "rfc2217://localhost:2000", false),
            ("gpsd://", "gpsd://127.0.0.1:2947", true),
            ("gpsd://", "gpsd://localhost/dev/ttyS0", false),
            ("gpsd://localhost/dev/ttyS0", "gpsd://", false),
        ] {
            assert_eq!(Card::new(&source(served)).is_for(&source(named)), is_same, "{served} {named}");
        }
    }
}
