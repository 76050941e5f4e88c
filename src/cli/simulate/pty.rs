//! A simulated receiver on a pseudo-terminal, for any program to open.

use std::fs;
use std::io;
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{Mode, OFlags};
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{self, OptionalActions};

use crate::frame::line::Line;
use crate::link::Clock;
use crate::sim::{Attachment, Receiver};
use crate::words::cause;

/// How often a pseudo-terminal that nobody has open is looked at.
const IDLE: Duration = Duration::from_millis(20);
/// A signal that comes just before a wait is noticed after this long.
const LONGEST_WAIT: Duration = Duration::from_secs(1);

#[derive(Debug, thiserror::Error)]
pub enum PtyError {
    #[error("cannot make a pseudo-terminal: {}", cause(.0))]
    Open(io::Error),
    #[error("cannot make the link {}: {}; choose another path", .link.display(), cause(.error))]
    Link { link: PathBuf, error: io::Error },
}

/// The port of a simulated receiver, which comes and goes with the device.
pub struct Socket {
    link: PathBuf,
    pty: Option<Pty>,
    attachment: Option<Attachment>,
}

impl Socket {
    pub fn create(link: &Path, receiver: &Receiver) -> Result<Self, PtyError> {
        let pty = Some(Pty::create(link, receiver.line().baud)?);
        Ok(Self { link: link.into(), pty, attachment: receiver.attachment(Duration::ZERO) })
    }

    pub fn device(&self) -> Option<&Path> {
        self.pty.as_ref().map(|pty| pty.device.as_path())
    }

    /// Moves the bytes that are due in both directions, and waits for the next.
    pub fn turn(&mut self, receiver: &mut Receiver, clock: &mut Clock) -> Result<(), PtyError> {
        let attachment = receiver.attachment(clock.now());
        if self.attachment != attachment {
            self.attachment = attachment;
            // The old link must be gone before the new one is made.
            self.pty = None;
            self.pty = attachment.map(|_| Pty::create(&self.link, receiver.line().baud)).transpose()?;
        }
        match &self.pty {
            Some(pty) => pty.turn(receiver, clock),
            None => {
                receiver.transmit(clock.now(), receiver.line(), &mut Vec::new());
                clock.wait(None, IDLE);
            }
        }
        Ok(())
    }
}

struct Pty {
    master: OwnedFd,
    device: PathBuf,
    link: PathBuf,
}

fn open(baud: u32) -> io::Result<(OwnedFd, PathBuf)> {
    let master = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC)?;
    pty::grantpt(&master)?;
    pty::unlockpt(&master)?;
    rustix::fs::fcntl_setfl(&master, OFlags::NONBLOCK)?;
    let device = PathBuf::from(std::ffi::OsString::from_vec(pty::ptsname(&master, Vec::new())?.into_bytes()));
    // Closed again at once: from then on, the master shows whether anyone is listening.
    let slave = rustix::fs::open(&device, OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC, Mode::empty())?;
    let mut settings = termios::tcgetattr(&slave)?;
    settings.make_raw();
    settings.set_speed(baud)?;
    // Programs on the C library, gpsd among them, can read only the classic codes for a speed.
    let classic =
        [1200, 0, 2400, 4800, 9600, 19200, 38400].iter().position(|it| *it == baud).map(|index| 9 + index as u32);
    let faster = [57600, 115_200, 230_400, 460_800, 0, 0, 921_600]
        .iter()
        .position(|it| *it == baud)
        .map(|index| 0x1001 + index as u32);
    if let Some(code) = classic.or(faster) {
        const SPEED_BITS: u32 = 0x100F_100F;
        settings.control_modes =
            termios::ControlModes::from_bits_retain(settings.control_modes.bits() & !SPEED_BITS | code);
    }
    termios::tcsetattr(&slave, OptionalActions::Now, &settings)?;
    Ok((master, device))
}

impl Pty {
    /// A link that an earlier simulator left is replaced; anything else at `link` is not.
    fn create(link: &Path, baud: u32) -> Result<Self, PtyError> {
        let is_left_over = fs::read_link(link).is_ok_and(|target| target.starts_with("/dev/pts"));
        let (master, device) = open(baud).map_err(PtyError::Open)?;
        if is_left_over {
            let _ = fs::remove_file(link);
        }
        std::os::unix::fs::symlink(&device, link).map_err(|error| PtyError::Link { link: link.into(), error })?;
        Ok(Self { master, device, link: link.into() })
    }

    fn is_open(&self) -> bool {
        let mut watched = [PollFd::new(&self.master, PollFlags::empty())];
        poll(&mut watched, Some(&Timespec::default())).is_ok() && !watched[0].revents().contains(PollFlags::HUP)
    }

    fn turn(&self, receiver: &mut Receiver, clock: &mut Clock) {
        // A pseudo-terminal keeps the speed that the host set, but not its parity.
        let baud = termios::tcgetattr(&self.master).map_or(0, |settings| settings.output_speed());
        let host = Line { baud, ..receiver.line() };
        let mut bytes = [0; 4096];
        if let Ok(count @ 1..) = rustix::io::read(&self.master, &mut bytes) {
            receiver.receive(&bytes[..count], host, clock.now());
        }
        let (mut out, is_open) = (Vec::new(), self.is_open());
        receiver.transmit(clock.now(), host, &mut out);
        if is_open && !out.is_empty() {
            // What a host does not read in time is lost, as on a real line.
            let _ = rustix::io::write(&self.master, &out);
        }
        let within = receiver.next_activity().saturating_sub(clock.now());
        clock.wait(is_open.then(|| self.master.as_fd()), within.min(if is_open { LONGEST_WAIT } else { IDLE }));
    }
}

impl Drop for Pty {
    fn drop(&mut self) {
        if fs::read_link(&self.link).is_ok_and(|target| target == self.device) {
            let _ = fs::remove_file(&self.link);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sim::{Fault, Model};
    use crate::testing::{seconds, sentences, setup};

    #[test]
    fn a_pseudo_terminal_leaves_and_returns_with_its_device() {
        let folder = tempfile::tempdir().unwrap();
        let (link, mut clock) = (folder.path().join("gps"), Clock::Virtual(Duration::ZERO));
        let mut receiver = Receiver::new(Model::Mtk, setup(&[Fault::UsbLeaves]));
        let mut socket = Socket::create(&link, &receiver).unwrap();
        receiver.receive(&sentences(["PMTK101"]), receiver.line(), clock.now());
        for (until, is_there) in [(1.0, false), (3.0, true)] {
            while clock.now() < seconds(until) {
                socket.turn(&mut receiver, &mut clock).unwrap();
            }
            assert_eq!((link.is_symlink(), link.exists()), (is_there, is_there));
        }
    }
}
