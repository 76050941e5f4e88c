//! Small files that commands read and write whole.

mod memory;

pub use memory::Memory;

use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use crate::words::{cause, size};

/// Scripts, settings, almanacs and ephemeris files are all far smaller.
const MAX_SIZE: u64 = 4_000_000;

/// The palette has no shell to expand `~/`.
pub fn expand_home(path: &str) -> PathBuf {
    match (path.strip_prefix("~/"), std::env::home_dir()) {
        (Some(rest), Some(home)) => home.join(rest),
        _ => path.into(),
    }
}

/// satwatch's folder under an XDG base folder. As the specification says, a relative one counts as not set.
pub fn xdg_folder(variable: &str, in_home: &str) -> Option<PathBuf> {
    let set = std::env::var_os(variable).map(PathBuf::from).filter(|folder| folder.is_absolute());
    Some(set.or_else(|| Some(std::env::home_dir()?.join(in_home)))?.join("satwatch"))
}

pub fn read_all(source: impl Read, path: &Path) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    match source.take(MAX_SIZE + 1).read_to_end(&mut bytes) {
        Ok(count) if count as u64 > MAX_SIZE => {
            Err(format!("{} is over {}; is it the right file?", path.display(), size(MAX_SIZE)))
        }
        Ok(_) => Ok(bytes),
        Err(error) => Err(format!("cannot read {}: {}", path.display(), cause(&error))),
    }
}

/// Reads a regular file: opening a pipe or a device could wait for ever.
pub fn read(path: &Path) -> Result<Vec<u8>, String> {
    let failed = |error| format!("cannot read {}: {}", path.display(), cause(&error));
    if !fs::metadata(path).map_err(failed)?.is_file() {
        return Err(format!("cannot read {}: it is not a regular file", path.display()));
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
pub fn check_writable(path: &Path) -> Result<(), String> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    if path.symlink_metadata().is_ok() {
        return Err(format!("{} exists already; choose another name or remove it", path.display()));
    }
    rustix::fs::access(folder, rustix::fs::Access::WRITE_OK)
        .map_err(|error| format!("cannot write in {}: {}", folder.display(), cause(&error.into())))
}

/// Writes under another name first, so that `path` never holds half a file.
pub fn write(path: &Path, bytes: &[u8]) -> Result<(), String> {
    let mut partial = path.as_os_str().to_owned();
    partial.push(format!(".{}.part", std::process::id()));
    let written = File::create_new(&partial).and_then(|mut file| {
        let done = file.write_all(bytes).and_then(|()| file.sync_all()).and_then(|()| fs::rename(&partial, path));
        done.inspect_err(|_| drop(fs::remove_file(&partial)))
    });
    written.map_err(|error| format!("cannot write {}: {}", path.display(), cause(&error)))
}
