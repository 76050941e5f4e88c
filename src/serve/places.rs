//! Where sockets and stores lie, and how a source's are found.

use std::fs;
use std::io::{self, ErrorKind};
use std::os::unix::fs::MetadataExt;
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};

use super::card::Card;
use super::socket::{self, user};
use crate::disk;
use crate::link::{Source, SourceError};

const SYSTEM_SOCKETS: &str = "/run/satwatch";
const SYSTEM_STORES: &str = "/var/lib/satwatch";
/// In a store's folder.
pub const STORE_CARD: &str = "source.json";

/// A folder of sockets.
#[derive(Clone, Debug)]
pub struct Place {
    pub folder: PathBuf,
    pub keeper: Keeper,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Keeper {
    /// Only root can have made it, so its owner is trusted. The group `dialout` may connect.
    System,
    User,
    /// Anybody can have made it.
    Anybody,
}

/// systemd may list several.
fn named_by(variable: &str) -> Option<PathBuf> {
    std::env::split_paths(&std::env::var_os(variable)?).next().filter(|folder| folder.is_absolute())
}

/// A service takes the first that it can use, and a client looks in all.
pub fn places() -> Vec<Place> {
    if let Some(folder) = named_by("SATWATCH_SOCKETS") {
        return vec![Place { folder, keeper: Keeper::User }];
    }
    let sudoer = std::env::var("SUDO_UID").ok().and_then(|id| id.parse::<u32>().ok()).filter(|_| user() == 0);
    let all = [
        (named_by("RUNTIME_DIRECTORY"), Keeper::System),
        (named_by("XDG_RUNTIME_DIR").map(|folder| folder.join("satwatch")), Keeper::User),
        (Some(SYSTEM_SOCKETS.into()), Keeper::System),
        // cron sets no variable.
        (Some(format!("/run/user/{}/satwatch", user()).into()), Keeper::User),
        (Some(format!("/tmp/satwatch-{}", user()).into()), Keeper::Anybody),
        (sudoer.map(|user| format!("/run/user/{user}/satwatch").into()), Keeper::User),
    ];
    all.into_iter().filter_map(|(folder, keeper)| Some(Place { folder: folder?, keeper })).collect()
}

impl Place {
    fn owner(&self) -> Option<u32> {
        self.folder.symlink_metadata().ok().map(|found| found.uid())
    }

    /// Whether a socket here may be that user's.
    pub fn vouches_for(&self, peer: u32) -> bool {
        let is_owners = self.owner() == Some(peer);
        match self.keeper {
            _ if peer == 0 || peer == user() => true,
            Keeper::System => is_owners,
            // Root has taken over that user's environment.
            Keeper::User => is_owners && user() == 0,
            Keeper::Anybody => false,
        }
    }
}

/// A service that runs.
pub struct Running {
    pub card: Card,
    pub place: Place,
    pub stream: io::Result<UnixStream>,
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
}

/// A socket on which nobody listens is passed over, and so is whatever a stranger has put there.
pub fn find(source: &Source) -> Option<Running> {
    if matches!(source, Source::File(path) if path.is_file()) {
        return None;
    }
    for place in places().into_iter().filter(|place| place.keeper != Keeper::Anybody || place.owner() == Some(user())) {
        for path in entries(&place.folder).filter(|path| path.extension().is_some_and(|it| it == "json")) {
            let is_trusted = path.symlink_metadata().is_ok_and(|found| place.vouches_for(found.uid()));
            let Some(card) = Card::read(&path).filter(|card| is_trusted && card.is_for(source)) else { continue };
            let stream = socket::connect(&path.with_extension("sock"));
            let is_stale = match stream.as_ref().map_err(io::Error::kind) {
                Ok(_) => false,
                Err(ErrorKind::PermissionDenied) => !socket::is_locked(&path),
                Err(kind) => kind != ErrorKind::WouldBlock,
            };
            if !is_stale {
                return Some(Running { card, place, stream });
            }
        }
    }
    None
}

pub fn is_served(source: &Source) -> bool {
    find(source).is_some()
}

/// As `Source::parse`, but a device that a service is waiting for need not be there.
pub fn source(text: &Path) -> Result<Source, SourceError> {
    match Source::parse(text) {
        Err(SourceError::Missing(path)) if is_served(&Source::Serial(path.clone())) => Ok(Source::Serial(path)),
        parsed => parsed,
    }
}

pub fn default_store_root() -> Option<PathBuf> {
    named_by("STATE_DIRECTORY").or_else(|| disk::xdg_folder("XDG_STATE_HOME", ".local/state"))
}

/// The store of this source among those under `root`, by whichever name it was served.
pub fn store_in(root: &Path, source: &Source) -> Option<PathBuf> {
    let named = disk::store::folder(root, &Card::new(source).key());
    let is_its = |folder: &PathBuf| Card::read(&folder.join(STORE_CARD)).is_some_and(|card| card.is_for(source));
    Some(named).filter(|folder| folder.is_dir()).or_else(|| entries(root).find(is_its))
}

/// The store's folder: that of the running service, or else one in the default places.
pub fn store_of(source: &Source) -> Option<PathBuf> {
    let roots = [default_store_root(), Some(SYSTEM_STORES.into())];
    find(source)
        .map(|running| running.card.store)
        .or_else(|| roots.iter().flatten().find_map(|root| store_in(root, source)))
}
