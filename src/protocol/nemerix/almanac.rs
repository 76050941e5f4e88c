//! Saving and loading a NemeriX almanac.

use std::time::Duration;

use crate::frame::nmea::sentence as nmea;
use crate::frame::{Frame, Packet};
use crate::protocol;
use crate::protocol::command::{Call, Planned};
use crate::protocol::orbits::{BySatellite, Orbits};
use crate::protocol::plan::{Exchange, Failure, Plan};

/// Nothing acknowledges an entry, so each gets this long to be stored.
const GAP: Duration = Duration::from_millis(50);
const RESTART: Duration = Duration::from_secs(10);

pub static ALMANAC: Orbits = Orbits { what: "almanac", poll: || nmea("PNMRX107,300,1"), satellite };

fn satellite(frame: &Frame) -> Option<u8> {
    let fields = protocol::fields(frame).filter(|_| protocol::kind(frame) == "PNMRX300")?;
    fields.int("prn").filter(|prn| (1..=32).contains(prn) && fields.number("af0").is_some()).map(|prn| prn as u8)
}

/// The entry under the usual prefix, whichever it was saved with.
fn to_input(entry: &Packet) -> Packet {
    let body = String::from_utf8_lossy(entry.frame().payload());
    nmea(format!("PNMRX300,{}", body.split_once(',').unwrap_or_default().1))
}

pub fn load(call: &Call) -> Planned {
    let entries = ALMANAC.read(call)?;
    let all = [nmea("PNMRX113")].into_iter().chain(entries.values().map(to_input)).chain([nmea("PNMRX111,HOT")]);
    Ok(Plan::job(all.collect(), move |link| upload(link, &entries)).disruptive("stops and restarts the receiver"))
}

fn upload(link: &mut dyn Exchange, entries: &BySatellite) -> Result<String, Failure> {
    let mut missing: Vec<u8> = entries.keys().copied().collect();
    for _ in 0..link.attempts() {
        link.send(&nmea("PNMRX113"))?;
        let sent = missing.iter().enumerate().try_for_each(|(done, prn)| {
            link.progress(done, Some(missing.len()));
            link.send(&to_input(&entries[prn]))?;
            link.receive(GAP, &|_| false).map(drop)
        });
        // Only a reset starts the core again, so it goes out even after a cancel.
        link.send(&nmea("PNMRX111,HOT"))?;
        sent?;
        link.receive(link.patience(), &|_| false)?;
        link.receive(RESTART, &|frame| frame.valid)?;
        let stored = ALMANAC.download(link)?;
        let content = |entry: &Packet| protocol::fields(&entry.frame());
        missing.retain(|prn| stored.get(prn).map(content) != Some(content(&entries[prn])));
        if missing.is_empty() {
            return Ok(format!("loaded the almanac of {} satellites, and read it back", entries.len()));
        }
    }
    Err(Failure::Unanswered(format!("{} of {} entries did not read back after any try", missing.len(), entries.len())))
}
