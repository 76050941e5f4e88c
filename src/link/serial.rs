//! A serial device, or a pseudo-terminal that stands in for one.

use std::fs;
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{Mode, OFlags};
use rustix::io::Errno;
use rustix::termios::{self, QueueSelector};
use serialport::{DataBits, SerialPort, StopBits, TTYPort};

use super::stream::read_some;
use super::{Clock, Options, Port, Received, holders};
use crate::line::{Line, Parity};
use crate::model::{LinkKind, LinkStatus};
use crate::words::cause;

/// A UART hands over a few bytes at a time. Letting them gather saves most of the wake-ups, and at 921600 baud fills
/// a quarter of the kernel's buffer.
const GATHER: Duration = Duration::from_millis(10);
const TRICKLE: usize = 256;

pub struct Serial {
    /// For the settings.
    port: TTYPort,
    /// For reading and writing: `TTYPort` lends no descriptor that could be polled beside the bell.
    device: OwnedFd,
    name: String,
    device_name: String,
    line: Line,
    trickles: bool,
}

fn denied(path: &Path) -> String {
    let name = path.display();
    let Ok(found) = path.metadata() else { return format!("no permission to open {name}") };
    let groups = fs::read_to_string("/etc/group").unwrap_or_default();
    let named = groups.lines().find(|line| line.split(':').nth(2) == Some(&found.gid().to_string()));
    let group = named.and_then(|line| line.split(':').next()).map_or(found.gid().to_string(), String::from);
    let remedy = match group.as_str() {
        "tty" => "a login console uses it: stop that with `sudo systemctl disable --now serial-getty@NAME`".into(),
        "root" => "give it to the group dialout with a udev rule, or use sudo".into(),
        _ if found.mode() & 0o060 != 0o060 => {
            format!("let its group in with `sudo chmod g+rw {name}`, and be in that group")
        }
        _ => format!("run `sudo usermod -aG {group} $USER`, then log in again"),
    };
    format!("no permission to open {name} (group {group}, mode {:03o}); {remedy}", found.mode() & 0o777)
}

fn busy(path: &Path) -> String {
    format!(
        "{} is locked by a program of another user; `sudo satwatch ports` names it. If it is gpsd, use gpsd://localhost",
        path.display()
    )
}

/// Opens without waiting for a carrier. ModemManager holds a new device for a moment, so a busy one is tried again.
fn open_device(path: &Path, read_only: bool) -> Result<OwnedFd, String> {
    let flags =
        OFlags::NOCTTY | OFlags::NONBLOCK | OFlags::CLOEXEC | if read_only { OFlags::RDONLY } else { OFlags::RDWR };
    let mut tries_left = 8;
    loop {
        let holder = holders::of(path).into_iter().next();
        let why = match holder
            .as_ref()
            .map_or_else(|| rustix::fs::open(path, flags, Mode::empty()), |_| Err(Errno::BUSY))
        {
            Ok(device) => return Ok(device),
            Err(Errno::BUSY) => holder.as_ref().map_or_else(|| busy(path), |holder| holder.complaint(path)),
            Err(Errno::ACCESS | Errno::PERM) => return Err(denied(path)),
            Err(Errno::NOENT | Errno::NXIO | Errno::NODEV) => return Err(format!("{} is not there", path.display())),
            Err(error) => return Err(format!("cannot open {}: {}", path.display(), cause(&error.into()))),
        };
        if tries_left == 0 || holder.is_some_and(|holder| !holder.is_passing()) {
            return Err(why);
        }
        tries_left -= 1;
        std::thread::sleep(Duration::from_millis(250));
    }
}

impl Serial {
    pub fn open(path: &Path, options: Options) -> Result<Self, String> {
        let device = open_device(path, options.read_only)?;
        let found = termios::tcgetattr(&device)
            .map_err(|_| format!("{} is no serial port; see `satwatch ports` for those there are", path.display()))?;
        let present = Some(found.output_speed()).filter(|baud| Line::BAUD_RANGE.contains(baud));
        let line = Line { baud: options.baud.or(present).unwrap_or(9600), framing: options.framing };
        let real_path = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        // A pseudo-terminal would stay locked after we have gone.
        let builder = serialport::new(path.to_string_lossy(), line.baud).exclusive(!real_path.starts_with("/dev/pts"));
        let port = builder.open_native().map_err(|error| match error.kind() {
            serialport::ErrorKind::NoDevice => busy(path),
            serialport::ErrorKind::Io(std::io::ErrorKind::PermissionDenied) => denied(path),
            _ => format!("cannot set up {}: {error}", path.display()),
        })?;
        let device_name = real_path.file_name().unwrap_or_default().to_string_lossy().into();
        let mut serial = Self { port, device, name: String::new(), device_name, line, trickles: false };
        if options.lower_dtr {
            // A port without these lines has nothing to lower.
            let _ = serial.port.write_data_terminal_ready(false).and(serial.port.write_request_to_send(false));
        }
        serial.set_line(line)?;
        Ok(serial)
    }

    pub fn named(self, name: String) -> Self {
        Self { name, ..self }
    }
}

impl Port for Serial {
    fn read(&mut self, buffer: &mut Vec<u8>, clock: &mut Clock, mut within: Duration) -> Received {
        if self.trickles {
            clock.wait(None, GATHER.min(within));
            within = within.saturating_sub(GATHER);
        }
        let received = read_some(self.device.as_fd(), buffer, clock, within);
        self.trickles = (1..TRICKLE).contains(&buffer.len());
        match received {
            Received::Ended | Received::Lost(_) => Received::Lost(format!("{} was unplugged", self.name)),
            received => received,
        }
    }

    fn describe(&self, status: &mut LinkStatus) {
        let is_radio = [&self.device_name, &self.name].iter().any(|name| name.starts_with("rfcomm"));
        status.kind = if is_radio { LinkKind::Bluetooth } else { LinkKind::Serial };
        status.name.clone_from(&self.name);
        status.native_usb = self.device_name.starts_with("ttyACM");
        status.line = if is_radio { status.line } else { Some(self.line) };
    }

    fn write(&mut self, mut bytes: &[u8], _: Duration) -> Result<(), String> {
        while !bytes.is_empty() {
            match rustix::io::write(&self.device, bytes) {
                Ok(count) => bytes = &bytes[count..],
                Err(Errno::INTR) => {}
                Err(Errno::AGAIN) => {
                    if poll(&mut [PollFd::new(&self.device, PollFlags::OUT)], Some(&Timespec { tv_sec: 2, tv_nsec: 0 }))
                        == Ok(0)
                    {
                        // Left in the queue, it would make closing the port hang.
                        let _ = termios::tcflush(&self.device, QueueSelector::OFlush);
                        return Err(format!("{} takes no more bytes", self.name));
                    }
                }
                Err(error) => return Err(format!("cannot write to {}: {}", self.name, cause(&error.into()))),
            }
        }
        Ok(())
    }

    /// Drops what came at the old settings, or before the port was raw.
    fn set_line(&mut self, line: Line) -> Result<(), String> {
        let parity = match line.framing.parity {
            Parity::None => serialport::Parity::None,
            Parity::Odd => serialport::Parity::Odd,
            Parity::Even => serialport::Parity::Even,
        };
        let port = &mut self.port;
        port.set_baud_rate(line.baud)
            .and_then(|()| {
                port.set_data_bits(if line.framing.data_bits == 7 { DataBits::Seven } else { DataBits::Eight })
            })
            .and_then(|()| port.set_stop_bits(if line.framing.stop_bits == 2 { StopBits::Two } else { StopBits::One }))
            .and_then(|()| port.set_parity(parity))
            .and_then(|()| port.clear(serialport::ClearBuffer::Input))
            .map_err(|error| format!("the port cannot be set to {line}: {error}"))?;
        self.line = line;
        Ok(())
    }
}
