//! A device of the kernel's GNSS subsystem, such as `/dev/gnss0`. Its driver keeps the line, so it has no speed.

use std::fs;
use std::time::Duration;

use super::device::Device;
use super::{Clock, LinkError, Port, Received};
use crate::model::{LinkKind, LinkStatus};

pub struct Gnss(Device);

fn is_in_subsystem(device: &Device) -> bool {
    let Ok(found) = rustix::fs::fstat(device) else { return false };
    let (major, minor) = (rustix::fs::major(found.st_rdev), rustix::fs::minor(found.st_rdev));
    fs::read_link(format!("/sys/dev/char/{major}:{minor}/subsystem")).is_ok_and(|class| class.ends_with("gnss"))
}

impl Gnss {
    /// Any other device is turned down: a command must not go to a flash chip because of a slip of the name.
    pub fn new(device: Device) -> Result<Self, LinkError> {
        if device.is_called("gnss") || is_in_subsystem(&device) {
            Ok(Self(device))
        } else {
            Err(LinkError::NoSerialPort(device.path))
        }
    }
}

impl Port for Gnss {
    fn read(&mut self, buffer: &mut Vec<u8>, clock: &mut Clock, within: Duration) -> Received {
        self.0.read(buffer, clock, within)
    }

    fn describe(&self, status: &mut LinkStatus) {
        status.kind = LinkKind::Gnss;
        status.name.clone_from(&self.0.name);
    }

    fn write(&mut self, bytes: &[u8], _: Duration) -> Result<(), LinkError> {
        self.0.write(bytes)
    }
}

#[cfg(test)]
mod tests {
    use std::io::{Read, Write};
    use std::os::unix::net::UnixStream;

    use super::*;

    #[test]
    fn it_is_read_and_written_has_no_speed_and_can_go_away() {
        let (ours, mut driver) = UnixStream::pair().unwrap();
        let mut port = Gnss::new(Device::on(ours.into(), "/dev/gnss0")).unwrap();
        let ((mut clock, _), mut status, mut bytes) = (Clock::start().unwrap(), LinkStatus::default(), Vec::new());
        port.describe(&mut status);
        assert!(status.kind.reaches_receiver() && !status.kind.has_speed() && status.line.is_none());

        port.write(b"command", Duration::ZERO).unwrap();
        let mut command = [0; 7];
        driver.read_exact(&mut command).unwrap();
        driver.write_all(b"answer").unwrap();
        port.read(&mut bytes, &mut clock, Duration::from_secs(60));
        assert_eq!((&command, &bytes[..]), (b"command", &b"answer"[..]));

        drop(driver);
        let received = port.read(&mut bytes, &mut clock, Duration::from_secs(60));
        assert!(matches!(received, Received::Lost(LinkError::Unplugged(_))));
    }
}
