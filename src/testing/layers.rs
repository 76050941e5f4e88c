//! Holds the sources to the layers that `docs/architecture.md` draws. Test code may reach anywhere.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

/// From the bottom up. Folders in one row do not use each other.
const LAYERS: &[&[&str]] = &[
    &["words"],
    &["frame", "gnss"],
    &["protocol"],
    &["vendor"],
    &["model", "sim"],
    &["disk"],
    &["link", "export"],
    &["session"],
    &["control"],
    &["serve"],
    &["ui"],
    &["app"],
    &["cli"],
];
const CORE: &[&str] = &["words", "frame", "gnss", "protocol", "vendor", "model"];
/// What reaches out of the process, or reads a clock.
const OUTSIDE: &[&str] = &[
    "fs",
    "net",
    "env",
    "process",
    "thread",
    "rustix",
    "serialport",
    "stdin",
    "stdout",
    "stderr",
    "print",
    "println",
    "eprint",
    "eprintln",
    "dbg",
    "Instant",
    "SystemTime",
    "Utc::now",
    "Local::now",
    "exists",
    "metadata",
    "canonicalize",
    "is_file",
    "is_dir",
];

struct SourceFile {
    /// From `src`, such as `control/sight/rate.rs`.
    path: PathBuf,
    /// Without comments, strings and tests.
    code: String,
}

fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

fn leading_name(text: &str) -> &str {
    let text = text.trim_start();
    &text[..text.find(|letter| !is_in_name(letter)).unwrap_or(text.len())]
}

fn without_comments_and_strings(text: &str) -> String {
    let mut code = String::new();
    let mut letters = text.replace("'\"'", "''").chars().collect::<Vec<_>>().into_iter().peekable();
    while let Some(letter) = letters.next() {
        match letter {
            '/' if letters.peek() == Some(&'/') => while letters.next_if(|next| *next != '\n').is_some() {},
            '"' => {
                while let Some(inner) = letters.next().filter(|inner| *inner != '"') {
                    letters.next_if(|_| inner == '\\');
                }
            }
            _ => code.push(letter),
        }
    }
    code
}

impl SourceFile {
    fn new(path: impl Into<PathBuf>, text: &str) -> Self {
        let product = text.split("#[cfg(test)]\nmod tests {").next().unwrap_or_default();
        Self { path: path.into(), code: without_comments_and_strings(product) }
    }

    /// Its module's path, from the crate's root.
    fn module(&self) -> Vec<String> {
        let parts = self.path.with_extension("");
        parts.iter().map(|part| part.to_string_lossy().into_owned()).filter(|part| part != "mod").collect()
    }

    /// Each path that it names through `crate` or `super`, from the crate's root.
    fn uses(&self) -> Vec<Vec<String>> {
        let starts = ["crate::", "super::"].into_iter().flat_map(|word| self.code.match_indices(word));
        let starts = starts.filter(|(at, _)| !self.code[..*at].ends_with(|letter| is_in_name(letter) || letter == ':'));
        starts.flat_map(|(at, _)| paths(&self.code[at..], self.module())).collect()
    }

    fn upward_uses(&self) -> Vec<String> {
        let level = |folder: &str| LAYERS.iter().position(|row| row.contains(&folder));
        let own = self.module().remove(0);
        let others = self.uses().into_iter().filter_map(|path| path.into_iter().next()).filter(|other| *other != own);
        others.filter(|other| level(other).is_none_or(|theirs| Some(theirs) >= level(&own))).collect()
    }

    fn reaches_outside(&self) -> Vec<&'static str> {
        let is_named = |name: &&str| {
            let stands_alone = |(at, _): (usize, &str)| {
                !self.code[..at].ends_with(is_in_name) && !self.code[at + name.len()..].starts_with(is_in_name)
            };
            self.code.match_indices(name).any(stands_alone)
        };
        OUTSIDE.iter().copied().filter(is_named).collect()
    }
}

/// The paths at the start of `text`, which may branch in braces, as seen from `base`.
fn paths(text: &str, mut base: Vec<String>) -> Vec<Vec<String>> {
    let text = text.trim_start();
    if let Some(inner) = text.strip_prefix('{') {
        let (mut depth, mut found) = (0, paths(inner, base.clone()));
        for (at, letter) in inner.char_indices() {
            match letter {
                '{' => depth += 1,
                '}' if depth == 0 => break,
                '}' => depth -= 1,
                ',' if depth == 0 => found.extend(paths(&inner[at + 1..], base.clone())),
                _ => {}
            }
        }
        return found;
    }
    let name = leading_name(text);
    match name {
        "" => return Vec::new(),
        "crate" => base.clear(),
        "super" => _ = base.pop(),
        "self" => {}
        name => base.push(name.into()),
    }
    match text[name.len()..].strip_prefix("::") {
        Some(rest) if !rest.starts_with('*') => paths(rest, base),
        _ => vec![base],
    }
}

fn product_files() -> Vec<SourceFile> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let (mut waiting, mut files) = (vec![root.clone()], Vec::new());
    while let Some(path) = waiting.pop() {
        let name = path.file_stem().unwrap().to_string_lossy();
        match () {
            _ if ["tests", "testing", "snapshots", "lib", "main"].contains(&&*name) => {}
            _ if path.is_dir() => waiting.extend(fs::read_dir(&path).unwrap().map(|entry| entry.unwrap().path())),
            _ => files.push(SourceFile::new(path.strip_prefix(&root).unwrap(), &fs::read_to_string(&path).unwrap())),
        }
    }
    assert!(files.len() > 100);
    files
}

fn breaches<T: std::fmt::Debug>(files: &[SourceFile], find: impl Fn(&SourceFile) -> Vec<T>) -> Vec<String> {
    let found = files.iter().map(|file| (file, find(file))).filter(|(_, found)| !found.is_empty());
    found.map(|(file, found)| format!("{}: {found:?}", file.path.display())).collect()
}

/// The files and folders directly in `folder` that lie on a circle of imports, or above one.
fn tangled_in(folder: &str, files: &[SourceFile]) -> BTreeMap<String, BTreeSet<String>> {
    let part = |path: Vec<String>| path.get(1).filter(|_| path[0] == folder).cloned();
    let mut uses: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
    for (own, file) in files.iter().filter_map(|file| Some((part(file.module())?, file))) {
        let others = file.uses().into_iter().filter_map(part).filter(|other| *other != own);
        uses.entry(own.clone()).or_default().extend(others);
    }
    while let Some(free) = uses.keys().find(|name| !uses[*name].iter().any(|other| uses.contains_key(other))).cloned() {
        uses.remove(&free);
    }
    uses
}

#[test]
fn no_import_runs_upward() {
    assert_eq!(breaches(&product_files(), SourceFile::upward_uses), [""; 0]);
}

#[test]
fn the_core_does_no_input_or_output_and_reads_no_clock() {
    let mut files = product_files();
    files.retain(|file| CORE.contains(&&*file.module()[0]));
    assert_eq!(breaches(&files, SourceFile::reaches_outside), [""; 0]);
}

#[test]
fn the_files_of_control_form_no_circle() {
    assert_eq!(tangled_in("control", &product_files()), BTreeMap::new());
}

#[test]
fn the_manual_draws_every_folder_in_its_layer() {
    let folders: BTreeSet<String> = product_files().iter().map(|file| file.module().remove(0)).collect();
    assert_eq!(folders, LAYERS.concat().into_iter().map(String::from).collect());
    let picture = include_str!("../../docs/architecture.md").split("```").nth(1).unwrap();
    let rows = picture.lines().skip(1).map(|row| row[..row.len().min(16)].split_whitespace().collect::<Vec<_>>());
    assert!(rows.eq(LAYERS.iter().rev().map(|row| row.to_vec())));
}

#[test]
fn each_way_of_breaking_the_rules_is_noticed() {
    let upward = |text| SourceFile::new("model/sky/mod.rs", text).upward_uses();
    for text in [
        "use crate::link::Clock;",
        "use crate::{gnss::{Fix, time}, link};",
        "use super::super::link::*;",
        "fn f() { crate::link::open() }",
    ] {
        assert_eq!(upward(text), ["link"], "{text}");
    }
    assert_eq!(
        upward("use crate::sim::Model; // crate::ui\nuse super::Epoch; const A: &str = \"crate::ui\";"),
        ["sim"]
    );
    let outside = SourceFile::new("model/mod.rs", "use std::{fs, time::Instant}; fn offset() { Utc::now(); }");
    assert_eq!(outside.reaches_outside(), ["fs", "Instant", "Utc::now"]);
    let circle =
        [SourceFile::new("control/a.rs", "use super::b::B;"), SourceFile::new("control/b/c.rs", "crate::control::a")];
    assert_eq!(tangled_in("control", &circle).len(), 2);
}
