//! Saving and loading almanacs and ephemerides. A file is the receiver's own frames, in the order of the satellites.

use std::collections::{BTreeMap, BTreeSet};

use super::command::{Call, Planned, Stop};
use super::plan::{Download, Exchange, Failure, Plan};
use super::transfer::Passes;
use crate::frame::{Frame, Framer, Packet, Protocol};

const SATELLITES: usize = 32;

/// The frames of each satellite, in the order of their parts.
pub type BySatellite = BTreeMap<u8, Vec<Packet>>;

/// Where a frame belongs.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Slot {
    pub satellite: u8,
    pub part: u8,
}

/// One kind of orbit data.
pub struct Orbits {
    pub what: &'static str,
    pub poll: fn() -> Packet,
    /// How many frames each satellite has.
    pub parts: usize,
    /// The place of a sound frame of this kind.
    pub slot: fn(&Frame) -> Option<Slot>,
}

impl Orbits {
    /// Nothing marks the end of a dump or a gap in it, so it is asked for until a gap is unlikely.
    pub fn download(&self, link: &mut dyn Exchange) -> Result<BySatellite, Failure> {
        let (mut found, mut passes) = (BTreeMap::new(), Passes::default());
        while !passes.are_in_vain(link.attempts()) {
            let entries = self.read_pass(link, &mut found)?;
            passes.add(entries, found.len());
            if found.len() == self.most_frames() || passes.have_found_all(link.attempts()) {
                let grouped = by_satellite(&found);
                if self.lacks_a_part(&grouped).is_none() {
                    return Ok(grouped);
                }
            }
        }
        Err(Failure::Unanswered(match by_satellite(&found).len() {
            0 => format!("the receiver sent no {}", self.what),
            count => format!("the {} of {count} satellites came, with too many gaps to know it whole", self.what),
        }))
    }

    /// Gives how many different frames it brought.
    fn read_pass(&self, link: &mut dyn Exchange, found: &mut BTreeMap<Slot, Packet>) -> Result<usize, Failure> {
        link.send(&(self.poll)())?;
        let mut brought = BTreeSet::new();
        // Bounded, in case a receiver never stops.
        for _ in 0..2 * self.most_frames() {
            let Some(packet) = link.receive(link.patience(), &|frame| (self.slot)(frame).is_some())? else { break };
            if let Some(slot) = (self.slot)(&packet.frame()) {
                brought.insert(slot);
                found.insert(slot, packet);
            }
            link.progress(found.len(), Some(self.most_frames()));
            if found.len() == self.most_frames() {
                break;
            }
        }
        Ok(brought.len())
    }

    fn most_frames(&self) -> usize {
        SATELLITES * self.parts
    }

    fn lacks_a_part(&self, found: &BySatellite) -> Option<u8> {
        found.iter().find(|(_, parts)| parts.len() != self.parts).map(|(satellite, _)| *satellite)
    }

    pub fn save(&'static self, call: &Call) -> Planned {
        Ok(Plan::download(vec![(self.poll)()], call.path("file"), move |link| {
            let found = self.download(link)?;
            let content = found.values().flatten().flat_map(Packet::wire).collect();
            Ok(Download::Bytes { content, what: format!("the {} of {} satellites", self.what, found.len()) })
        }))
    }

    /// The file that a call names; empty where it is not to be read yet.
    pub fn read(&self, call: &Call) -> Result<BySatellite, Stop> {
        let Some(bytes) = call.file("file")? else { return Ok(BySatellite::new()) };
        let (mut framer, mut plain, mut found) = (Framer::default(), Vec::new(), BTreeMap::new());
        crate::frame::Transcoder::default().convert(bytes, &mut plain);
        framer.push(&plain);
        framer.end();
        let wrong = |why: String| Stop::Unable(format!("{} {why}; nothing was sent", call.path("file").display()));
        while let Some(frame) = framer.pop() {
            if !frame.valid && frame.protocol != Protocol::Junk {
                return Err(wrong(format!("has a bad checksum after {} good entries", found.len())));
            }
            found.extend((self.slot)(&frame).map(|slot| (slot, frame.to_packet())));
        }
        let found = by_satellite(&found);
        match self.lacks_a_part(&found) {
            Some(satellite) => Err(wrong(format!("lacks a part of satellite {satellite}'s {}", self.what))),
            None if found.is_empty() => Err(wrong(format!("holds no {} for this receiver", self.what))),
            None => Ok(found),
        }
    }
}

fn by_satellite(frames: &BTreeMap<Slot, Packet>) -> BySatellite {
    let mut grouped = BySatellite::new();
    for (slot, packet) in frames {
        grouped.entry(slot.satellite).or_default().push(packet.clone());
    }
    grouped
}
