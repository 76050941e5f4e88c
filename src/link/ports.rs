//! The serial ports of this machine. None is opened here: opening raises DTR, which can key a radio.

use std::fs;
use std::path::{Path, PathBuf};

use serialport::SerialPortType;

use super::holders::{self, Holder};

pub struct Listed {
    pub path: PathBuf,
    pub description: String,
    pub holders: Vec<Holder>,
}

impl Listed {
    pub fn state(&self) -> String {
        if self.holders.is_empty() {
            "free".into()
        } else {
            format!("in use by {}", crate::words::list(&self.holders, "and"))
        }
    }
}

pub fn list() -> Vec<Listed> {
    // Without this folder, serialport panics.
    let found = if Path::new("/sys/class/tty").is_dir() {
        serialport::available_ports().unwrap_or_default()
    } else {
        Vec::new()
    };
    // The kernel makes nodes for UARTs that are not fitted, and gives them type 0.
    let is_fitted = |path: &Path| {
        let kind = Path::new("/sys/class/tty").join(path.file_name().unwrap_or_default()).join("type");
        path.exists() && fs::read_to_string(kind).ok().is_none_or(|kind| kind.trim() != "0")
    };
    let listed = |port: serialport::SerialPortInfo| {
        let (is_usb, description) = match port.port_type {
            SerialPortType::UsbPort(usb) => {
                let names: Vec<String> = [usb.manufacturer, usb.product].into_iter().flatten().collect();
                (true, format!("{} (USB {:04x}:{:04x})", names.join(" "), usb.vid, usb.pid).trim().into())
            }
            SerialPortType::BluetoothPort => (false, "Bluetooth".into()),
            _ => (false, "serial port".to_string()),
        };
        let path = PathBuf::from(port.port_name);
        (is_usb, Listed { holders: holders::of(&path), description: crate::words::printable(&description), path })
    };
    let mut ports: Vec<_> =
        found.into_iter().filter(|port| is_fitted(Path::new(&port.port_name))).map(listed).collect();
    ports.sort_by(|a, b| (!a.0, &a.1.path).cmp(&(!b.0, &b.1.path)));
    ports.into_iter().map(|(_, port)| port).collect()
}

/// The name under which this device will come back after an unplug, whatever number it then gets.
pub fn stable_name(port: &Path) -> Option<PathBuf> {
    link_to(port, Path::new("/dev/serial/by-id"))
}

fn link_to(port: &Path, folder: &Path) -> Option<PathBuf> {
    let real = fs::canonicalize(port).ok()?;
    fs::read_dir(folder)
        .ok()?
        .flatten()
        .map(|entry| entry.path())
        .find(|link| fs::canonicalize(link).is_ok_and(|target| target == real))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_device_is_known_by_the_link_that_points_to_it() {
        let folder = tempfile::tempdir().unwrap();
        for (link, device) in [("usb-other", "/dev/zero"), ("usb-receiver", "/dev/null")] {
            std::os::unix::fs::symlink(device, folder.path().join(link)).unwrap();
        }
        assert_eq!(link_to(Path::new("/dev/null"), folder.path()), Some(folder.path().join("usb-receiver")));
        assert_eq!(link_to(Path::new("/dev/full"), folder.path()), None);
    }
}
