//! What the service keeps of one source: a folder of numbered segments, each a file of the exact bytes and a journal of
//! what those do not tell. Only the numbers give the order, so the host's clock has no say.

mod journal;
mod reader;
mod segment;
mod writer;

use std::io;
use std::path::{Path, PathBuf};

pub(super) use reader::Reader;
pub use writer::Writer;

use super::gzip::CRC;
use crate::words::cause;

const LONGEST_NAME: usize = 80;

#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    #[error("cannot keep a store in {}: {}; name another folder with --store", folder.display(), cause(error))]
    Unwritable { folder: PathBuf, error: io::Error },
    #[error("cannot read the store at {}: {}", path.display(), cause(error))]
    Unreadable { path: PathBuf, error: io::Error },
    #[error("another service keeps its store in {}; stop it, or name another folder with --store", .0.display())]
    Locked(PathBuf),
    #[error(
        "{} has format version {version}, and this satwatch knows only up to {}; upgrade satwatch",
        path.display(),
        journal::VERSION
    )]
    Newer { path: PathBuf, version: u64 },
}

/// The store of one source among those under `root`. A key that is no plain name gets a checksum, to stay its own.
pub fn folder(root: &Path, key: &str) -> PathBuf {
    let words = key.split(|letter: char| !letter.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let mut name = words.collect::<Vec<_>>().join("-");
    name.truncate(LONGEST_NAME);
    if name != key || name.is_empty() {
        name = format!("{name}.{:08x}", CRC.checksum(key.as_bytes()));
    }
    root.join(name)
}
