//! Files: recordings that are played back, the service's store, and small ones that commands read and write whole.

mod fault;
mod feed;
mod gzip;
mod memory;
pub mod names;
mod playback;
mod reel;
pub mod sniff;
pub mod store;
#[cfg(test)]
mod tests;

pub use fault::{Loss, WriteFault, append};
pub use feed::Feed;
pub use memory::Memory;
pub use playback::{Playback, Step};
pub use reel::{Piece, Reel, ReelError};

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use crate::words::{cause, size};

/// Scripts, settings, almanacs and ephemeris files are all far smaller.
const MAX_SIZE: u64 = 4_000_000;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("cannot read {}: {}", path.display(), cause(error))]
    Unreadable { path: PathBuf, error: io::Error },
    #[error("cannot read {}: it is not a regular file", .0.display())]
    NotAFile(PathBuf),
    #[error("{} is over {}; is it the right file?", .0.display(), size(MAX_SIZE))]
    TooLarge(PathBuf),
    #[error("{} exists already; choose another name or remove it", .0.display())]
    Exists(PathBuf),
    #[error("cannot write in {}: {}", folder.display(), cause(error))]
    UnwritableFolder { folder: PathBuf, error: io::Error },
    #[error("cannot write {}: {}", path.display(), cause(error))]
    Unwritable { path: PathBuf, error: io::Error },
}

/// The palette has no shell to expand `~/`.
pub fn expand_home(path: &str) -> PathBuf {
    match (path.strip_prefix("~/"), names::home()) {
        (Some(rest), Some(home)) => home.join(rest),
        _ => path.into(),
    }
}

/// satwatch's folder under an XDG base folder. As the specification says, a relative one counts as not set.
pub fn xdg_folder(variable: &str, in_home: &str) -> Option<PathBuf> {
    let set = std::env::var_os(variable).map(PathBuf::from).filter(|folder| folder.is_absolute());
    Some(set.or_else(|| Some(names::home()?.join(in_home)))?.join("satwatch"))
}

pub fn read_all(source: impl Read, path: &Path) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    match source.take(MAX_SIZE + 1).read_to_end(&mut bytes) {
        Ok(count) if count as u64 > MAX_SIZE => Err(Error::TooLarge(path.into())),
        Ok(_) => Ok(bytes),
        Err(error) => Err(Error::Unreadable { path: path.into(), error }),
    }
}

/// Reads a regular file: opening a pipe or a device could wait for ever.
pub fn read(path: &Path) -> Result<Vec<u8>, Error> {
    let failed = |error| Error::Unreadable { path: path.into(), error };
    if !fs::metadata(path).map_err(failed)?.is_file() {
        return Err(Error::NotAFile(path.into()));
    }
    read_all(File::open(path).map_err(failed)?, path)
}

/// Text as editors save it: UTF-8 or UTF-16, with or without a byte-order mark, with any line ends.
pub fn text(bytes: &[u8]) -> String {
    let mut plain = Vec::new();
    crate::frame::Transcoder::for_text().convert(bytes, &mut plain);
    if let [only] = bytes {
        plain.push(*only);
    }
    String::from_utf8_lossy(&plain).replace("\r\n", "\n").replace('\r', "\n")
}

/// Says early, before a long download, what `write` would say at its end.
pub fn check_writable(path: &Path) -> Result<(), Error> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    if path.symlink_metadata().is_ok() {
        return Err(Error::Exists(path.into()));
    }
    rustix::fs::access(folder, rustix::fs::Access::WRITE_OK)
        .map_err(|error| Error::UnwritableFolder { folder: folder.into(), error: error.into() })
}

/// Writes under another name first, so that `path` never holds half a file.
pub fn write(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    let mut partial = path.as_os_str().to_owned();
    partial.push(format!(".{}.part", std::process::id()));
    let written = File::create_new(&partial).and_then(|mut file| {
        let done = file.write_all(bytes).and_then(|()| file.sync_all()).and_then(|()| fs::rename(&partial, path));
        done.inspect_err(|_| drop(fs::remove_file(&partial)))
    });
    written.map_err(|error| Error::Unwritable { path: path.into(), error })
}
