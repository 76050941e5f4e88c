//! A serial device, or a pseudo-terminal that stands in for one.

use std::os::unix::ffi::OsStrExt;
use std::time::Duration;

use rustix::fs::{FlockOperation, flock};
use rustix::io::Errno;
use rustix::termios::{self, ControlModes, InputModes, OptionalActions, QueueSelector, Termios};
use serialport::SerialPort;

use super::device::Device;
use super::error::Action;
use super::{Clock, LinkError, Options, Port, Received};
use crate::frame::line::{Line, Parity};
use crate::model::{LinkKind, LinkStatus};
use crate::words::cause;

/// A UART hands over less than this at a time.
const TRICKLE: usize = 256;
/// Bytes gather for no longer than it takes to fill a quarter of the kernel's buffer.
const MOST_GATHERED: usize = 1024;

pub struct Serial {
    device: Device,
    line: Line,
    trickles: bool,
    longest_gathering: Duration,
    /// The end of an offer that the device took only in part. It goes before anything else.
    owed: Vec<u8>,
}

/// Raw, without flow control, and deaf to the modem lines.
fn adjust(settings: &mut Termios, Line { baud, framing }: Line) -> rustix::io::Result<()> {
    let has_parity = framing.parity != Parity::None;
    settings.make_raw();
    settings.input_modes -= InputModes::IXOFF | InputModes::IXANY;
    settings.input_modes.set(InputModes::INPCK, has_parity);
    settings.input_modes.set(InputModes::IGNPAR, !has_parity);
    let modes = &mut settings.control_modes;
    *modes -= ControlModes::CSIZE | ControlModes::CRTSCTS | ControlModes::CMSPAR;
    *modes |= ControlModes::CREAD | ControlModes::CLOCAL;
    *modes |= if framing.data_bits == 7 { ControlModes::CS7 } else { ControlModes::CS8 };
    modes.set(ControlModes::CSTOPB, framing.stop_bits == 2);
    modes.set(ControlModes::PARENB, has_parity);
    modes.set(ControlModes::PARODD, framing.parity == Parity::Odd);
    // Zero means "as the output". A speed of its own would outlast us, and most programs set only the other.
    settings.set_input_speed(0)?;
    settings.set_output_speed(baud)
}

/// Some programs heed the one kind of lock, and some the other.
fn claim(device: &Device) -> rustix::io::Result<()> {
    if is_pseudo_terminal(device) {
        // It would stay locked if we were killed.
        return flock(device, FlockOperation::NonBlockingLockShared);
    }
    flock(device, FlockOperation::NonBlockingLockExclusive)?;
    termios::ioctl_tiocexcl(device)
}

fn is_pseudo_terminal(device: &Device) -> bool {
    device.real_path.starts_with("/dev/pts")
}

/// Through a handle of its own, and so before the port is claimed.
fn lower_modem_lines(device: &Device, baud: u32) -> serialport::Result<()> {
    let mut port = serialport::new(device.path.to_string_lossy(), baud).exclusive(false).open_native()?;
    port.write_data_terminal_ready(false).and(port.write_request_to_send(false))
}

impl Serial {
    pub fn new(device: Device, options: Options) -> Result<Self, LinkError> {
        let failed = |error| match error {
            Errno::WOULDBLOCK => LinkError::Busy(device.path.clone()),
            error => LinkError::io(Action::SetUp, device.path.display(), error),
        };
        let found = termios::tcgetattr(&device).map_err(failed)?;
        let present = Some(found.output_speed()).filter(|baud| Line::BAUD_RANGE.contains(baud));
        let line = Line { baud: options.baud.or(present).unwrap_or(9600), framing: options.framing };
        if options.lower_dtr {
            // A port without these lines has nothing to lower.
            let _ = lower_modem_lines(&device, line.baud);
        }
        claim(&device).map_err(failed)?;
        let mut serial = Self { device, line, trickles: false, longest_gathering: Duration::ZERO, owed: Vec::new() };
        serial.set_line(line)?;
        Ok(serial)
    }

    fn write_owed(&mut self) {
        if !self.owed.is_empty() {
            self.owed.drain(..self.device.write_some(&self.owed).unwrap_or(0));
        }
    }

    fn gather(&mut self, buffer: &mut Vec<u8>, clock: &mut Clock, within: Duration) -> Received {
        let to_fill = Duration::from_secs_f64(MOST_GATHERED as f64 / self.line.bytes_per_second());
        clock.wait(None, within.min(self.longest_gathering).min(to_fill));
        let received = self.device.read_ready(buffer);
        // USB and pseudo-terminals are not bound by the line's speed.
        self.trickles = (1..2 * MOST_GATHERED).contains(&buffer.len());
        received
    }

    fn apply(&self, line: Line) -> rustix::io::Result<()> {
        let mut settings = termios::tcgetattr(&self.device)?;
        adjust(&mut settings, line)?;
        termios::tcsetattr(&self.device, OptionalActions::Now, &settings)?;
        termios::tcflush(&self.device, QueueSelector::IFlush)
    }
}

impl Port for Serial {
    fn read(&mut self, buffer: &mut Vec<u8>, clock: &mut Clock, within: Duration) -> Received {
        self.write_owed();
        if self.trickles && !self.longest_gathering.is_zero() {
            return self.gather(buffer, clock, within);
        }
        let received = self.device.read(buffer, clock, within);
        self.trickles = (1..TRICKLE).contains(&buffer.len());
        received
    }

    fn let_gather(&mut self, longest: Duration) {
        self.longest_gathering = longest;
    }

    fn describe(&self, status: &mut LinkStatus) {
        let is_radio = self.device.is_called("rfcomm");
        status.kind = if is_radio { LinkKind::Bluetooth } else { LinkKind::Serial };
        status.name.clone_from(&self.device.name);
        status.native_usb =
            self.device.real_path.file_name().is_some_and(|name| name.as_bytes().starts_with(b"ttyACM"));
        status.line = if is_radio { status.line } else { Some(self.line) };
    }

    fn offer(&mut self, bytes: &[u8], _: Duration) -> Result<bool, LinkError> {
        self.write_owed();
        let taken = if self.owed.is_empty() { self.device.write_some(bytes)? } else { 0 };
        if taken > 0 {
            self.owed = bytes[taken..].into();
        }
        Ok(taken > 0)
    }

    fn write(&mut self, bytes: &[u8], _: Duration) -> Result<(), LinkError> {
        let owed = std::mem::take(&mut self.owed);
        let written = self.device.write(&owed).and_then(|()| self.device.write(bytes));
        if let Err(LinkError::Stalled(_)) = written {
            // Left in the queue, it would make closing the port hang.
            let _ = termios::tcflush(&self.device, QueueSelector::OFlush);
        }
        written
    }

    /// Drops what came at the old settings, or before the port was raw.
    fn set_line(&mut self, line: Line) -> Result<(), LinkError> {
        self.apply(line).map_err(|error| LinkError::CannotSet { line, cause: cause(&error.into()) })?;
        self.line = line;
        self.owed.clear();
        Ok(())
    }
}

impl Drop for Serial {
    fn drop(&mut self) {
        // The lock would outlast us if root has opened the port meanwhile.
        if !is_pseudo_terminal(&self.device) {
            let _ = termios::ioctl_tiocnxcl(&self.device);
        }
    }
}

#[cfg(test)]
mod tests {
    use rustix::pty::{OpenptFlags, openpt};

    use super::*;

    /// A pseudo-terminal keeps no parity, so the settings are looked at before they are applied.
    #[test]
    fn each_framing_replaces_the_one_before() {
        let mut settings = termios::tcgetattr(openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap()).unwrap();
        let framing_bits = ControlModes::CSIZE | ControlModes::PARENB | ControlModes::PARODD | ControlModes::CSTOPB;
        for (baud, framing, expected) in [
            (14400, "7O2", ControlModes::CS7 | ControlModes::PARENB | ControlModes::PARODD | ControlModes::CSTOPB),
            (4800, "8E1", ControlModes::CS8 | ControlModes::PARENB),
            (921_600, "8N1", ControlModes::CS8),
        ] {
            adjust(&mut settings, Line { baud, framing: framing.parse().unwrap() }).unwrap();
            assert_eq!((settings.output_speed(), settings.control_modes & framing_bits), (baud, expected));
            assert!(!settings.local_modes.intersects(termios::LocalModes::ECHO | termios::LocalModes::ICANON));
        }
    }
}
