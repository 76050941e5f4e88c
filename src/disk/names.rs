//! Names that the system knows: of hosts, and of the user's home.
//!
//! Linked statically, glibc would still load the system's modules for these, such as that for `.local`, and crash in
//! those that were built for another glibc. So the static program has the system's own `getent` look.

use std::ffi::OsString;
use std::io::{self, ErrorKind, Read};
use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr, ToSocketAddrs};
use std::os::unix::ffi::OsStringExt;
use std::path::PathBuf;
use std::process::{Command, Stdio};

const HAS_OWN_GLIBC: bool = cfg!(all(target_env = "gnu", target_feature = "crt-static"));
const LONGEST_ANSWER: u64 = 65_536;

/// Empty for a key that it does not know. A system without `getent` has no such modules either.
fn getent(database: &str, key: &str) -> Option<io::Result<Vec<u8>>> {
    let mut command = Command::new("getent");
    command.args([database, "--", key]).stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null());
    let mut child = match command.spawn() {
        Err(error) if error.kind() == ErrorKind::NotFound => return None,
        Err(error) => return Some(Err(error)),
        Ok(child) => child,
    };
    let mut answer = Vec::new();
    let read = child.stdout.take()?.take(LONGEST_ANSWER).read_to_end(&mut answer);
    let _ = child.wait();
    Some(read.map(|_| answer))
}

/// `getent ahosts` gives each address once for each kind of socket, as in `192.0.2.7  STREAM roof`.
fn listed(answer: &str, port: u16) -> Vec<SocketAddr> {
    let address = |line: &str| {
        let mut words = line.split_whitespace();
        let host = words.next().filter(|_| words.next() == Some("STREAM"))?;
        if host.contains(':') { format!("[{host}]:{port}") } else { format!("{host}:{port}") }.parse().ok()
    };
    answer.lines().filter_map(address).collect()
}

/// Nothing where the C library may be asked.
fn without_modules(address: &str) -> Option<io::Result<Vec<SocketAddr>>> {
    if let Ok(numeric) = address.parse() {
        return Some(Ok(vec![numeric]));
    }
    let (host, port) = address.rsplit_once(':')?;
    let port = port.parse().ok()?;
    // `getent` would leave 127.0.0.1 out while the network has only an IPv6 address, as a cable without DHCP has.
    if host.eq_ignore_ascii_case("localhost") {
        return Some(Ok(vec![(Ipv4Addr::LOCALHOST, port).into(), (Ipv6Addr::LOCALHOST, port).into()]));
    }
    Some(getent("ahosts", host)?.and_then(|answer| {
        Some(listed(&String::from_utf8_lossy(&answer), port))
            .filter(|found| !found.is_empty())
            .ok_or_else(|| io::Error::other("no address was found for that name"))
    }))
}

/// Those of `HOST:PORT`. It may wait for a name server.
pub fn addresses(address: &str) -> io::Result<Vec<SocketAddr>> {
    let found = if HAS_OWN_GLIBC { without_modules(address) } else { None };
    found.unwrap_or_else(|| Ok(address.to_socket_addrs()?.collect()))
}

fn home_in(passwd_entry: &[u8]) -> Option<PathBuf> {
    let home = passwd_entry.split(|byte| *byte == b':').nth(5).filter(|home| !home.is_empty())?;
    Some(OsString::from_vec(home.into()).into())
}

pub fn home() -> Option<PathBuf> {
    if HAS_OWN_GLIBC
        && std::env::var_os("HOME").is_none_or(|home| home.is_empty())
        && let Some(entry) = getent("passwd", &rustix::process::getuid().as_raw().to_string())
    {
        return home_in(&entry.ok()?);
    }
    std::env::home_dir()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn texts(addresses: Vec<SocketAddr>) -> Vec<String> {
        addresses.iter().map(SocketAddr::to_string).collect()
    }

    #[test]
    fn each_listed_address_is_taken_once_and_in_order() {
        let answer = "2001:db8::7     STREAM roof\n2001:db8::7     DGRAM  \n2001:db8::7     RAW    \n\
                      192.0.2.7       STREAM \n192.0.2.7       DGRAM  \nfe80::1%2       STREAM \n192.0.2.";
        assert_eq!(texts(listed(answer, 2000)), ["[2001:db8::7]:2000", "192.0.2.7:2000", "[fe80::1%2]:2000"]);
    }

    #[test]
    fn numbers_and_localhost_need_no_name_server() {
        let found = |address| texts(without_modules(address).unwrap().unwrap());
        assert_eq!(found("[::1]:2947"), ["[::1]:2947"]);
        assert_eq!(found("LocalHost:2947"), ["127.0.0.1:2947", "[::1]:2947"]);
        assert!(addresses("localhost").is_err() && addresses("localhost:65536").is_err());
    }

    #[test]
    fn the_home_is_the_sixth_field_of_the_user() {
        assert_eq!(home_in(b"pi:x:1000:1000:,,,:/home/pi:/bin/bash\n"), Some("/home/pi".into()));
        assert_eq!(home_in(b"pi:x:1000:1000:::/bin/bash\n"), None);
        assert_eq!(home_in(b""), None);
    }
}
