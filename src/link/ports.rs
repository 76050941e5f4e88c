//! The ports of this machine. None is opened here: opening raises DTR, which can key a radio.

use std::fs;
use std::path::{Path, PathBuf};

use super::holders::{self, Holder, entries};
use super::locks::Locks;
use crate::words::Arrange;
use crate::words::printable;

pub struct Listed {
    pub path: PathBuf,
    pub description: String,
    pub holders: Vec<Holder>,
    /// The kernel writes its messages there, and so to whatever is wired to it.
    is_console: bool,
    kind: Kind,
}

/// In the order of the list: the likeliest to be a receiver first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Gnss,
    Usb,
    Other,
}

impl Listed {
    pub fn state(&self) -> String {
        let console = self.is_console.then(|| "the kernel's console".to_string());
        let users: Vec<String> = console.into_iter().chain(self.holders.iter().map(Holder::to_string)).collect();
        if users.is_empty() { "free".into() } else { format!("in use by {}", crate::words::list(users, "and")) }
    }
}

fn attribute(folder: &Path, name: &str) -> Option<String> {
    Some(printable(fs::read_to_string(folder.join(name)).ok()?.trim()))
}

fn usb_description(device: &Path) -> Option<String> {
    // The port lies one or two levels below the USB device. Further up come hubs.
    let usb = device.ancestors().take(3).find(|folder| folder.join("idVendor").exists())?;
    let names: Vec<String> = ["manufacturer", "product"].iter().filter_map(|name| attribute(usb, name)).collect();
    let (vendor, product) = (attribute(usb, "idVendor")?, attribute(usb, "idProduct")?);
    Some(format!("{} (USB {vendor}:{product})", names.join(" ")).trim().into())
}

/// Nothing for a terminal that is no serial port.
fn describe_tty(class: &Path, name: &str) -> Option<(Kind, String)> {
    if name.starts_with("rfcomm") {
        return Some((Kind::Other, "Bluetooth".into()));
    }
    // Screens and pseudo-terminals have no device behind them. A UART has, on whichever bus.
    let device = fs::canonicalize(class.join("device")).ok()?;
    // The kernel makes nodes for UARTs that are not fitted, and gives them type 0.
    if attribute(class, "type").is_some_and(|kind| kind == "0") {
        return None;
    }
    Some(usb_description(&device).map_or((Kind::Other, "serial port".into()), |description| (Kind::Usb, description)))
}

fn describe_gnss(class: &Path) -> (Kind, String) {
    let protocol = attribute(class, "type").map(|protocol| format!(" ({protocol})")).unwrap_or_default();
    (Kind::Gnss, format!("GNSS device{protocol}"))
}

pub fn list() -> Vec<Listed> {
    list_under(Path::new("/"), &Locks::system())
}

fn list_under(root: &Path, locks: &Locks) -> Vec<Listed> {
    let (ttys, read) =
        (root.join("sys/class/tty"), |file: &str| fs::read_to_string(root.join(file)).unwrap_or_default());
    let consoles = read("sys/class/tty/console/active") + " " + &read("proc/consoles");
    let listed = |path: PathBuf| {
        let name = path.file_name()?.to_str()?;
        let is_gnss = name.strip_prefix("gnss").is_some_and(|number| number.parse::<u32>().is_ok());
        let (kind, description) = match is_gnss {
            true => describe_gnss(&root.join("sys/class/gnss").join(name)),
            false => describe_tty(&ttys.join(name), name)?,
        };
        let is_console = consoles.split_whitespace().any(|console| console == name);
        Some(Listed { holders: holders::of(&path, locks), path, description, is_console, kind })
    };
    let mut ports: Vec<Listed> = entries(root.join("dev")).filter_map(listed).collect();
    ports.arrange_by(|one, other| (one.kind, &one.path).cmp(&(other.kind, &other.path)));
    ports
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

    #[test]
    fn every_fitted_port_is_listed_with_who_uses_it() {
        let folder = tempfile::tempdir().unwrap();
        let root = folder.path();
        let write = |file: &str, content: &str| {
            fs::create_dir_all(root.join(file).parent().unwrap()).unwrap();
            fs::write(root.join(file), content).unwrap();
        };
        for (name, device, kind) in [
            ("ttyS0", "platform/fe215040.serial", "1"),
            ("ttyS1", "platform/serial8250", "0"),
            ("ttyTHS1", "platform/3100000.serial", "20"),
            ("ttymxc2", "platform/21ec000.serial", "62"),
            ("ttyUSB0", "usb1/1-1/1-1:1.0/ttyUSB0", ""),
        ] {
            write(&format!("dev/{name}"), "");
            write(&format!("sys/class/tty/{name}/type"), kind);
            write(&format!("sys/devices/{device}/uevent"), "");
            let link = root.join(format!("sys/class/tty/{name}/device"));
            std::os::unix::fs::symlink(root.join("sys/devices").join(device), link).unwrap();
        }
        for (name, value) in [("idVendor", "067b\n"), ("idProduct", "2303\n"), ("product", "Adapter\x1b\n")] {
            write(&format!("sys/devices/usb1/1-1/{name}"), value);
        }
        ["dev/tty1", "sys/class/tty/tty1/dev", "dev/gnss0"].iter().for_each(|file| write(file, ""));
        write("sys/class/gnss/gnss0/type", "UBX\n");
        write("sys/class/tty/console/active", "tty1 ttyS0\n");
        write("lock/LCK..ttymxc2", "         1\n");

        let row = |port: &Listed| {
            format!("{}: {}, {}", port.path.file_name().unwrap().display(), port.description, port.state())
        };
        let rows: Vec<String> = list_under(root, &Locks::at(&root.join("lock"))).iter().map(row).collect();
        let expected = [
            "gnss0: GNSS device (UBX), free",
            r"ttyUSB0: Adapter\x1B (USB 067b:2303), free",
            "ttyS0: serial port, in use by the kernel's console",
            "ttyTHS1: serial port, free",
            &format!("ttymxc2: serial port, in use by {}", Holder::process(1)),
        ];
        assert_eq!(rows, expected);
    }
}
