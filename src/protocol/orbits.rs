//! Saving and loading almanacs and ephemerides. A file is the receiver's own frames, one for each satellite.

use std::collections::BTreeMap;

use super::command::{Call, Planned, Stop};
use super::plan::{Exchange, Failure, Plan};
use crate::files;
use crate::frame::{Frame, Framer, Packet, Protocol};

pub type BySatellite = BTreeMap<u8, Packet>;

/// One kind of orbit data.
pub struct Orbits {
    pub what: &'static str,
    pub poll: fn() -> Packet,
    /// The satellite of a sound frame of this kind.
    pub satellite: fn(&Frame) -> Option<u8>,
}

impl Orbits {
    /// Nothing marks the end of a dump or a gap in it, so it is asked for until it brings nothing new.
    pub fn download(&self, link: &mut dyn Exchange) -> Result<BySatellite, Failure> {
        let mut found = BySatellite::new();
        for _ in 0..link.attempts() {
            let before = found.len();
            link.send(&(self.poll)())?;
            // Bounded, in case a receiver never stops.
            for _ in 0..64 {
                let Some(packet) = link.receive(link.patience(), &|frame| (self.satellite)(frame).is_some())? else {
                    break;
                };
                found.extend((self.satellite)(&packet.frame()).map(|satellite| (satellite, packet)));
                link.progress(found.len(), Some(32));
                if found.len() == 32 {
                    return Ok(found);
                }
            }
            if found.len() == before && before > 0 {
                break;
            }
        }
        if found.is_empty() {
            Err(Failure::Unanswered(format!("the receiver sent no {}", self.what)))
        } else {
            Ok(found)
        }
    }

    pub fn save(&'static self, call: &Call) -> Planned {
        let path = call.path("file");
        Ok(Plan::job(vec![(self.poll)()], move |link| {
            files::check_writable(&path).map_err(Failure::Error)?;
            let found = self.download(link)?;
            files::write(&path, &found.values().flat_map(Packet::wire).collect::<Vec<_>>()).map_err(Failure::Error)?;
            Ok(format!("saved the {} of {} satellites in {}", self.what, found.len(), path.display()))
        }))
    }

    /// The file that a call names; empty where it is not to be read yet.
    pub fn read(&self, call: &Call) -> Result<BySatellite, Stop> {
        let mut found = BySatellite::new();
        let Some(bytes) = call.file("file")? else { return Ok(found) };
        let (mut framer, mut plain) = (Framer::default(), Vec::new());
        crate::link::Transcoder::default().convert(&bytes, &mut plain);
        framer.push(&plain);
        framer.end();
        let wrong = |why: String| Stop::Unable(format!("{} {why}; nothing was sent", call.path("file").display()));
        while let Some(frame) = framer.pop() {
            if !frame.valid && frame.protocol != Protocol::Junk {
                return Err(wrong(format!("has a bad checksum after {} good entries", found.len())));
            }
            found.extend((self.satellite)(&frame).map(|satellite| (satellite, frame.to_packet())));
        }
        if found.is_empty() { Err(wrong(format!("holds no {} for this receiver", self.what))) } else { Ok(found) }
    }
}
