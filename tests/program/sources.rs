//! Each kind of source, and sources that are slow to open.

mod devices;
mod gpsd;
mod opening;
mod servers;
mod udp;

use std::fs::{self, File};
use std::io::Read;
use std::net::{TcpListener, TcpStream};
use std::time::Duration;

use rustix::process::Signal;

use crate::rig::{Folder, Ran};
use crate::support::process::{Process, satwatch};
use crate::support::stream::sentence;
use crate::support::{eventually, wait_until};

/// A fix at this second, and so many whole degrees north.
fn fix(second: u32, north: u32) -> String {
    let time = format!("10{:02}{:02}.00", second / 60 % 60, second % 60);
    sentence(&format!("GPGGA,{time},{north:02}00.0000,N,00800.0000,E,1,08,1.1,25.0,M,30.0,M,,"))
}

/// A server on loopback, and its address as a source of this kind.
fn server(scheme: &str) -> (TcpListener, String) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let source = format!("{scheme}://{}", listener.local_addr().unwrap());
    (listener, source)
}

fn accept(listener: &TcpListener) -> TcpStream {
    listener.set_nonblocking(true).unwrap();
    let (client, _) = eventually(|| listener.accept().ok()).expect("nobody connected");
    client.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
    client
}

/// All that the client sends until it has gone.
fn all_from(mut client: TcpStream) -> Vec<u8> {
    let mut bytes = Vec::new();
    // A client that leaves bytes unread ends with a reset.
    let _ = client.read_to_end(&mut bytes);
    bytes
}

/// satwatch in the background, with its output so far.
struct Running {
    process: Process,
    folder: Folder,
}

impl Running {
    fn start(args: &[&str]) -> Self {
        let folder = Folder::new();
        let [out, err] = ["out", "err"].map(|name| File::create(folder.path(name)).unwrap());
        Self { process: Process::start(satwatch(args).stdout(out).stderr(err)), folder }
    }

    fn output(&self, code: i32) -> Ran {
        let [out, err] = ["out", "err"].map(|name| fs::read_to_string(self.folder.path(name)).unwrap());
        Ran { code, out, err }
    }

    /// Waits for `text` on either stream, doing something else meanwhile.
    #[track_caller]
    fn says_while(&self, text: &str, mut meanwhile: impl FnMut()) -> &Self {
        let has_said = |ran: Ran| (ran.out.contains(text) || ran.err.contains(text)).then_some(());
        let said = eventually(|| {
            meanwhile();
            has_said(self.output(0))
        });
        assert!(said.is_some(), "{text}: {:?}", self.output(0));
        self
    }

    #[track_caller]
    fn says(&self, text: &str) -> &Self {
        self.says_while(text, || {})
    }

    fn end(mut self) -> Ran {
        let code = self.process.end().code().unwrap_or(-1);
        self.output(code)
    }

    /// Waits until it has taken over the signal, so that what is tested is its own way of ending.
    fn stop(self) -> Ran {
        wait_until("it caught SIGTERM", || {
            let status = fs::read_to_string(format!("/proc/{}/status", self.process.0.id())).unwrap();
            let caught = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
            u64::from_str_radix(caught.trim(), 16).unwrap() >> (Signal::TERM.as_raw() - 1) & 1 == 1
        });
        self.process.signal(Signal::TERM);
        self.end()
    }
}

/// The whole degrees of latitude that the records pass through, in their order.
fn track(ran: &Ran) -> Vec<u32> {
    let mut degrees: Vec<u32> = ran.records().iter().filter_map(|it| Some(it["lat"].as_f64()? as u32)).collect();
    degrees.dedup();
    degrees
}
