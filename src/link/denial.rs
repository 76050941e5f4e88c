//! Why a user may not open a port, and what would let them.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use crate::protocol::remedy::Audience;

#[derive(Clone, Debug, PartialEq)]
pub struct Denial {
    pub port: PathBuf,
    /// Nothing where even its folder is closed.
    pub rights: Option<Rights>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Rights {
    pub group: String,
    pub mode: u32,
    pub is_readable: bool,
}

impl Denial {
    pub fn of(port: &Path) -> Self {
        let rights = port.metadata().ok().map(|found| {
            let (groups, id) = (fs::read_to_string("/etc/group").unwrap_or_default(), found.gid().to_string());
            let named = groups.lines().find(|line| line.split(':').nth(2) == Some(&id));
            Rights {
                group: named.and_then(|line| line.split(':').next()).map_or(id, String::from),
                mode: found.mode() & 0o777,
                is_readable: rustix::fs::access(port, rustix::fs::Access::READ_OK).is_ok(),
            }
        });
        Self { port: port.into(), rights }
    }

    pub fn worded(&self, audience: Audience) -> String {
        let port = self.port.display();
        let Some(Rights { group, mode, is_readable }) = &self.rights else {
            return format!("no permission to open {port}");
        };
        let remedy = match group.as_str() {
            "tty" => audience.either(
                "a login console uses it: stop that with `sudo systemctl disable --now serial-getty@NAME`",
                "a login console uses it: stop that",
            ),
            "root" => audience.either(
                "give it to the group dialout with a udev rule, or use sudo",
                "give it to the group dialout with a udev rule",
            ),
            _ if mode & 0o060 != 0o060 => audience.either(
                &format!("let its group in with `sudo chmod g+rw {port}`, and be in that group"),
                "let its group read and write it, and be in that group",
            ),
            _ => audience.either(
                &format!("run `sudo usermod -aG {group} $USER`, then log in again"),
                "join that group, then log in again",
            ),
        };
        let otherwise = match is_readable {
            true => audience.either(". With --read-only it opens as it is", ". Started read-only, it opens as it is"),
            false => String::new(),
        };
        format!("no permission to open {port} (group {group}, mode {mode:03o}); {remedy}{otherwise}")
    }
}
