//! The family last found on each port. It only says which poll to try first: another receiver may be there now.

use std::fs;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::disk;
use crate::protocol::Family;
use crate::vendor;

const VERSION: u32 = 1;
const MAX_PORTS: usize = 100;

#[derive(Default, Deserialize, Serialize)]
struct Stored {
    version: u32,
    /// The most recent last.
    ports: Vec<Entry>,
}

#[derive(Deserialize, Serialize)]
struct Entry {
    port: String,
    family: String,
}

#[derive(Clone, Debug)]
pub struct Memory {
    pub file: PathBuf,
    pub port: String,
}

impl Memory {
    /// A file that cannot be read costs nothing but a few polls.
    fn load(&self) -> Stored {
        disk::read(&self.file).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok()).unwrap_or_default()
    }

    pub fn recall(&self) -> Option<&'static Family> {
        let entry = self.load().ports.into_iter().find(|entry| entry.port == self.port)?;
        vendor::family_named(&entry.family).ok()
    }

    /// Many field devices have a read-only disk, so a failure is passed over. A later version's file is left alone.
    pub fn remember(&self, family: &'static Family) {
        let mut stored = self.load();
        if stored.version > VERSION || self.recall() == Some(family) {
            return;
        }
        stored.version = VERSION;
        stored.ports.retain(|entry| entry.port != self.port);
        stored.ports.drain(..stored.ports.len().saturating_sub(MAX_PORTS - 1));
        stored.ports.push(Entry { port: self.port.clone(), family: family.name.into() });
        let (Some(folder), Ok(text)) = (self.file.parent(), serde_json::to_vec_pretty(&stored)) else { return };
        if fs::create_dir_all(folder).is_ok() {
            let _ = disk::write(&self.file, &text);
        }
    }
}
