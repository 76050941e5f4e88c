//! Opening a source. It may block for any time, so the session does it on a thread of its own.

use std::path::PathBuf;
use std::time::Duration;

use super::device::Device;
use super::gnss::Gnss;
use super::gpsd::{Following, Gpsd};
use super::locks::Locks;
use super::ntrip;
use super::rfc2217::Rfc2217;
use super::serial::Serial;
use super::server::Server;
use super::stream::Pipe;
use super::udp::Udp;
use super::{LinkError, Port, Source, ports};
use crate::frame::line::Framing;

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub baud: Option<u32>,
    pub framing: Framing,
    pub read_only: bool,
    pub lower_dtr: bool,
    /// A source that is not there at first is waited for.
    pub is_patient: bool,
    /// It gives corrections, so there is a position for a mount that asks for one.
    pub has_position: bool,
    /// How much faster than its timestamps a file is replayed.
    pub speed: Option<f64>,
}

/// Opens a source, and opens it again after it was lost. It is given the session's time.
pub type Opener = Box<dyn FnMut(Duration) -> Result<Box<dyn Port>, LinkError> + Send>;

impl Source {
    pub fn opener(self, options: Options) -> Opener {
        let name = self.label();
        match self {
            Self::Serial(path) => device_opener(path, name, options),
            Self::File(path) => {
                Box::new(move |_| Ok(Box::new(Pipe::new(super::source::open_file(&path)?, name.clone()))))
            }
            Self::Stdin => Box::new(move |_| Ok(Box::new(Pipe::new(super::source::open_stdin()?, name.clone())))),
            Self::Tcp(address) => Box::new(move |_| Ok(Box::new(Server::connect(&address)?))),
            Self::Rfc2217(address) => Box::new(move |_| Ok(Box::new(Rfc2217::connect(&address, options)?))),
            Self::Udp(address) => Box::new(move |_| Ok(Box::new(Udp::listen(&address, name.clone())?))),
            Self::Gpsd { address, device } => {
                let following = Following::new(device);
                Box::new(move |_| Ok(Box::new(Gpsd::connect(&address, following.clone())?)))
            }
            Self::Ntrip(caster) => {
                let mut client = ntrip::Client::new(caster, options.has_position);
                Box::new(move |_| Ok(Box::new(client.connect()?)))
            }
            Self::Demo(show) => show.opener(crate::sim::Setup::demo()),
        }
    }
}

fn device_opener(path: PathBuf, name: String, options: Options) -> Opener {
    let locks = Locks::system();
    let mut stable_name: Option<PathBuf> = None;
    Box::new(move |_| {
        // After an unplug the old name may belong to another device, so the stable one is taken.
        let device = Device::open(stable_name.as_ref().unwrap_or(&path), &name, options.read_only, &locks)?;
        stable_name = stable_name.take().or_else(|| ports::stable_name(&path));
        if rustix::termios::isatty(&device) {
            Ok(Box::new(Serial::new(device, options)?))
        } else {
            Ok(Box::new(Gnss::new(device)?))
        }
    })
}
