//! The service's socket, and the card beside it. The lock on the card says whose they are, and ends with the process.

use std::fs::{self, DirBuilder, File, Permissions, TryLockError};
use std::io::{self, ErrorKind};
use std::os::unix::fs::{DirBuilderExt, FileExt, MetadataExt, OpenOptionsExt, PermissionsExt, chown};
use std::os::unix::net::UnixListener;
use std::path::{Path, PathBuf};

use rustix::fs::OFlags;

use super::ServeError;
use crate::disk;
use crate::serve::card::Card;
use crate::serve::places::{Keeper, Place, places};
use crate::serve::socket::{self, user};

pub struct Door {
    pub listener: UnixListener,
    /// Its members may come in too.
    pub group: Option<u32>,
    pub card: Card,
    card_file: File,
    pub socket: PathBuf,
}

/// In another's folder, the socket could be swapped.
fn make_folder(Place { folder, keeper }: &Place) -> io::Result<()> {
    let mode = if *keeper == Keeper::System { 0o755 } else { 0o700 };
    match DirBuilder::new().mode(mode).create(folder) {
        Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
        made => made.and_then(|()| fs::set_permissions(folder, Permissions::from_mode(mode)))?,
    }
    let found = if *keeper == Keeper::Anybody { folder.symlink_metadata()? } else { folder.metadata()? };
    let is_safe = found.is_dir() && (found.uid() == user() || found.uid() == 0 && *keeper != Keeper::Anybody);
    if is_safe { Ok(()) } else { Err(io::Error::other("it is another user's")) }
}

/// Short whatever the source is called, and still telling.
fn file_name(card: &Card) -> String {
    let name = disk::store::folder(Path::new(""), &card.key()).display().to_string().replace('.', "-");
    name[name.len().saturating_sub(40)..].trim_start_matches('-').into()
}

impl Door {
    pub fn open(card: Card) -> Result<Self, ServeError> {
        let mut failure = None;
        for place in places() {
            match Self::open_in(&place, card.clone()) {
                Ok(door) => return Ok(door),
                Err(TryLockError::WouldBlock) => return Err(ServeError::Starting),
                Err(TryLockError::Error(error)) => failure = Some(ServeError::NoSocket { folder: place.folder, error }),
            }
        }
        Err(failure.unwrap_or(ServeError::Starting))
    }

    pub(super) fn open_in(place: &Place, card: Card) -> Result<Self, TryLockError> {
        let socket = place.folder.join(file_name(&card) + ".sock");
        let mut options = File::options();
        options.write(true).create(true).custom_flags((OFlags::NOFOLLOW | OFlags::NONBLOCK).bits() as i32);
        let card_file = make_folder(place).and_then(|()| options.open(socket.with_extension("json")));
        let card_file = card_file.map_err(TryLockError::Error)?;
        card_file.try_lock()?;
        let group = socket::group_named("dialout").filter(|_| place.keeper == Keeper::System);
        Self::set_up(socket, card_file, card, group).map_err(TryLockError::Error)
    }

    fn set_up(socket: PathBuf, card_file: File, card: Card, group: Option<u32>) -> io::Result<Self> {
        let _ = fs::remove_file(&socket);
        let listener = socket::listen(&socket)?;
        let group = group.filter(|group| chown(&socket, None, Some(*group)).is_ok());
        let door = Self { listener, group, card, card_file, socket };
        fs::set_permissions(&door.socket, Permissions::from_mode(if group.is_some() { 0o660 } else { 0o600 }))?;
        // Whoever may not come in is told so, and not that the port is busy.
        door.card_file.set_permissions(Permissions::from_mode(0o644))?;
        door.write_card()?;
        Ok(door)
    }

    pub fn write_card(&self) -> io::Result<()> {
        let text = self.card.text();
        self.card_file.write_all_at(&text, 0)?;
        self.card_file.set_len(text.len() as u64)
    }

    /// A login's end takes `$XDG_RUNTIME_DIR` with it, and cleaners empty `/tmp`.
    pub fn is_there(&self) -> bool {
        self.has_card() && self.socket.symlink_metadata().is_ok()
    }

    fn has_card(&self) -> bool {
        self.card_file.metadata().is_ok_and(|found| found.nlink() > 0)
    }

    /// No client finds it any more.
    pub fn remove(&self) {
        if self.has_card() {
            let _ = fs::remove_file(&self.socket);
            let _ = fs::remove_file(self.socket.with_extension("json"));
        }
    }
}

impl Drop for Door {
    fn drop(&mut self) {
        self.remove();
    }
}
