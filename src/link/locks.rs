//! The lock files by which minicom, ser2net and their kin claim a port: `LCK..ttyUSB0`, holding a process id.

use std::fs::{self, File, OpenOptions};
use std::io::{Read, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

use rustix::fs::OFlags;
use rustix::io::Errno;
use rustix::process::{Pid, test_kill_process};

use super::holders::{Holder, entries};

const PREFIX: &str = "LCK..";
const MAX_SIZE: u64 = 128;

/// The folder that holds them.
#[derive(Clone, Debug)]
pub struct Locks(PathBuf);

/// Our own lock files, which are removed with it.
#[derive(Debug, Default)]
pub struct Lock(Vec<PathBuf>);

/// Ten digits and a line end, or in the older manner a bare integer.
fn process_in(content: &[u8]) -> Option<Pid> {
    let text = || str::from_utf8(content).ok()?.split_whitespace().next()?.parse().ok();
    let binary = || content.try_into().ok().map(i32::from_ne_bytes);
    text().or_else(binary).filter(|id| *id > 0).and_then(Pid::from_raw)
}

/// Anyone may write to the folder, so the file may be anything, such as a pipe or a link to a device.
fn owner(file: &Path) -> Option<Pid> {
    let flags = (OFlags::NONBLOCK | OFlags::NOFOLLOW).bits() as i32;
    let mut content = Vec::new();
    OpenOptions::new().read(true).custom_flags(flags).open(file).ok()?.take(MAX_SIZE).read_to_end(&mut content).ok()?;
    process_in(&content)
}

/// Nothing if the lock is stale, or ours.
fn living_owner(file: &Path) -> Option<Holder> {
    let is_alive = |pid: &Pid| matches!(test_kill_process(*pid), Ok(()) | Err(Errno::PERM));
    let pid = owner(file).filter(|pid| *pid != rustix::process::getpid()).filter(is_alive)?;
    Some(Holder { lock_file: Some(file.into()), ..Holder::process(pid.as_raw_pid() as u32) })
}

fn last_part(path: &Path) -> Option<String> {
    Some(path.file_name()?.to_string_lossy().into())
}

/// `pts_3` for `/dev/pts/3`.
fn below_dev(path: &Path) -> Option<String> {
    Some(path.strip_prefix("/dev").ok()?.to_string_lossy().replace('/', "_"))
}

fn create(file: &Path) -> std::io::Result<()> {
    let mut created = File::options().write(true).create_new(true).mode(0o644).open(file)?;
    let written = created.write_all(format!("{:10}\n", std::process::id()).as_bytes());
    written.inspect_err(|_| _ = fs::remove_file(file))
}

impl Locks {
    pub fn system() -> Self {
        let named = std::env::var_os("SATWATCH_LOCK_DIR").filter(|folder| !folder.is_empty());
        Self(named.map_or("/var/lock".into(), PathBuf::from))
    }

    #[cfg(test)]
    pub fn at(folder: &Path) -> Self {
        Self(folder.into())
    }

    fn file(&self, name: &str) -> PathBuf {
        self.0.join(format!("{PREFIX}{name}"))
    }

    /// Who has locked the port: under this name, its real one, or that of another link to it in `/dev`.
    pub fn holder(&self, port: &Path) -> Option<Holder> {
        let real = fs::canonicalize(port).ok()?;
        let own_names = [port, &real].into_iter().flat_map(|path| [last_part(path), below_dev(path)]).flatten();
        let locked_names =
            entries(&self.0).filter_map(|file| Some(last_part(&file)?.strip_prefix(PREFIX)?.to_string()));
        let leads_here = |name: &String| fs::canonicalize(Path::new("/dev").join(name)).is_ok_and(|it| it == real);
        own_names.chain(locked_names.filter(leads_here)).find_map(|name| living_owner(&self.file(&name)))
    }

    /// Locks the port under its real name, and under this one if that is in `/dev`, where it means the same to all.
    /// A folder that is closed to us is no obstacle.
    pub fn take(&self, port: &Path) -> Result<Lock, Holder> {
        let mut lock = Lock::default();
        // A pseudo-terminal's number soon belongs to another.
        let Some(real) = fs::canonicalize(port).ok().filter(|real| !real.starts_with("/dev/pts")) else {
            return Ok(lock);
        };
        let link = Some(port).filter(|port| port.starts_with("/dev") && port.file_name() != real.file_name());
        for file in [&*real].into_iter().chain(link).filter_map(last_part).map(|name| self.file(&name)) {
            let mut created = create(&file);
            if created.is_err() {
                living_owner(&file).map_or(Ok(()), Err)?;
                created = fs::remove_file(&file).and_then(|()| create(&file));
            }
            lock.0.extend(created.is_ok().then_some(file));
        }
        Ok(lock)
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        for file in self.0.iter().filter(|file| owner(file) == Some(rustix::process::getpid())) {
            let _ = fs::remove_file(file);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PORT: &str = "/dev/null";
    const DEAD: i32 = i32::MAX;

    fn living() -> i32 {
        rustix::process::getppid().map_or(1, Pid::as_raw_pid)
    }

    fn holder_with(name: &str, content: impl AsRef<[u8]>) -> Option<i32> {
        let folder = tempfile::tempdir().unwrap();
        let link = folder.path().join("gps0");
        std::os::unix::fs::symlink(PORT, &link).unwrap();
        fs::write(folder.path().join(name), content).unwrap();
        Locks::at(folder.path()).holder(&link).map(|holder| holder.pid as i32)
    }

    #[test]
    fn a_living_process_holds_the_port_under_either_name_and_in_any_format() {
        let pid = living();
        for name in ["LCK..null", "LCK..gps0"] {
            assert_eq!(holder_with(name, format!("{pid:10}\n")), Some(pid));
            assert_eq!(holder_with(name, format!("{pid} minicom root\n")), Some(pid));
            assert_eq!(holder_with(name, pid.to_ne_bytes()), Some(pid));
        }
        assert_eq!(holder_with("LCK..zero", format!("{pid:10}\n")), None);
    }

    #[test]
    fn a_stale_or_senseless_lock_is_ignored() {
        for content in [&format!("{DEAD:10}\n")[..], "", "0\n", "-1\n", "words\n", "99999999999999999999"] {
            assert_eq!(holder_with("LCK..null", content), None, "{content}");
        }
        let folder = tempfile::tempdir().unwrap();
        rustix::fs::mkfifoat(rustix::fs::CWD, folder.path().join("LCK..null"), rustix::fs::Mode::RWXU).unwrap();
        assert_eq!(Locks::at(folder.path()).holder(Path::new(PORT)), None);
    }

    #[test]
    fn our_lock_replaces_a_stale_one_never_a_live_one_and_goes_with_us() {
        let folder = tempfile::tempdir().unwrap();
        let (locks, file) = (Locks::at(folder.path()), folder.path().join("LCK..null"));
        fs::write(&file, format!("{DEAD:10}\n")).unwrap();
        let lock = locks.take(Path::new(PORT)).unwrap();
        assert_eq!(fs::read_to_string(&file).unwrap(), format!("{:10}\n", std::process::id()));
        drop(lock);
        assert!(!file.exists());

        fs::write(&file, format!("{:10}\n", living())).unwrap();
        assert_eq!(locks.take(Path::new(PORT)).unwrap_err().lock_file, Some(file));
        assert!(Locks::at(&folder.path().join("missing")).take(Path::new(PORT)).is_ok());
    }
}
