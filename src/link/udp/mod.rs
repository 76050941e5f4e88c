//! Datagrams from a phone app or a boat's network. Nothing is ever sent back.

mod senders;

use std::io::{self, ErrorKind};
use std::net::{IpAddr, Ipv4Addr, SocketAddr, UdpSocket};
use std::os::fd::AsFd;
use std::time::Duration;

use rustix::net::{AddressFamily, SocketFlags, SocketType, sockopt};
use senders::Senders;

use super::{Clock, LinkError, News, Port, Received};
use crate::disk::names;
use crate::model::{LinkKind, LinkStatus};
use crate::words::cause;

const LARGEST_DATAGRAM: usize = 65_536;

pub struct Udp {
    socket: UdpSocket,
    name: String,
    datagram: Vec<u8>,
    senders: Senders,
}

fn bind(address: SocketAddr) -> io::Result<UdpSocket> {
    let family = if address.is_ipv4() { AddressFamily::INET } else { AddressFamily::INET6 };
    let flags = SocketFlags::CLOEXEC | SocketFlags::NONBLOCK;
    let socket = UdpSocket::from(rustix::net::socket_with(family, SocketType::DGRAM, flags, None)?);
    // Every listener gets its copy of a broadcast. At any other address, sharing would take another program's data.
    let is_broadcast = matches!(address.ip(), IpAddr::V4(ip) if ip.octets()[3] == 255);
    sockopt::set_socket_reuseaddr(&socket, is_broadcast || address.ip().is_multicast())?;
    rustix::net::bind(&socket, &address)?;
    match address.ip() {
        IpAddr::V4(group) if group.is_multicast() => socket.join_multicast_v4(&group, &Ipv4Addr::UNSPECIFIED)?,
        IpAddr::V6(group) if group.is_multicast() => socket.join_multicast_v6(&group, 0)?,
        _ => {}
    }
    Ok(socket)
}

impl Udp {
    pub fn listen(address: &str, name: String) -> Result<Self, LinkError> {
        // Where a name has both kinds of address, senders use the older.
        let preferred = |all: Vec<SocketAddr>| all.into_iter().min_by_key(SocketAddr::is_ipv6);
        let socket = names::addresses(address)
            .and_then(|all| preferred(all).ok_or(ErrorKind::AddrNotAvailable.into()))
            .and_then(bind)
            .map_err(|error| LinkError::listening(address, &error))?;
        Ok(Self { socket, name, datagram: vec![0; LARGEST_DATAGRAM], senders: Senders::default() })
    }
}

impl Port for Udp {
    fn read(&mut self, buffer: &mut Vec<u8>, clock: &mut Clock, within: Duration) -> Received {
        let within = self.senders.decides_at().map_or(within, |at| within.min(at.saturating_sub(clock.now())));
        if clock.wait(Some(self.socket.as_fd()), within) {
            match self.socket.recv_from(&mut self.datagram) {
                Ok((length, sender)) => self.senders.hear(sender, &self.datagram[..length], clock.now()),
                Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => {}
                Err(error) => return Received::Lost(LinkError::Broken(cause(&error))),
            }
        }
        self.senders.decide(clock.now());
        Received::moving(&mut self.senders.ready, buffer)
    }

    fn describe(&self, status: &mut LinkStatus) {
        status.kind = LinkKind::Udp;
        status.name.clone_from(&self.name);
        status.read_only = true;
    }

    fn take_news(&mut self) -> Vec<News> {
        std::mem::take(&mut self.senders.news)
    }
}
