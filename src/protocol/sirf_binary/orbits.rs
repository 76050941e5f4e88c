//! Saving and loading a SiRF receiver's almanac (MID 14, 130) and ephemerides (MID 15, 149).

use super::commands::acknowledgement;
use crate::frame::{Frame, Packet, Protocol, sirf::packet};
use crate::protocol::command::{Call, Planned};
use crate::protocol::orbits::Orbits;
use crate::protocol::plan::{Exchange, Failure, Plan, Reply};

const ALMANAC_ENTRY: usize = 28;
const EPHEMERIS_ENTRY: usize = 90;

pub static ALMANAC: Orbits =
    Orbits { what: "almanac", poll: || packet(&[0x92, 0]), satellite: |frame| satellite(frame, 14, ALMANAC_ENTRY) };
pub static EPHEMERIS: Orbits = Orbits {
    what: "ephemeris",
    poll: || packet(&[0x93, 0, 0]),
    satellite: |frame| satellite(frame, 15, EPHEMERIS_ENTRY),
};

fn satellite(frame: &Frame, id: u8, size: usize) -> Option<u8> {
    match frame.payload() {
        [first, prn @ 1..=32, entry @ ..] if *first == id && entry.len() == size => Some(*prn),
        _ => None,
    }
    .filter(|_| frame.valid && frame.protocol == Protocol::Sirf)
}

fn entry(saved: &Packet) -> &[u8] {
    &saved.frame().payload()[2..]
}

pub fn load_almanac(call: &Call) -> Planned {
    let saved = ALMANAC.read(call)?;
    let entries = (1..=32).flat_map(|prn| saved.get(&prn).map_or(&[0; ALMANAC_ENTRY][..], entry)).copied();
    Ok(upload(vec![packet(&[0x82].into_iter().chain(entries).collect::<Vec<_>>())], ALMANAC.what, saved.len()))
}

pub fn load_ephemeris(call: &Call) -> Planned {
    let saved = EPHEMERIS.read(call)?;
    let entries: Vec<&[u8]> =
        if saved.is_empty() { vec![&[0; EPHEMERIS_ENTRY]] } else { saved.values().map(entry).collect() };
    Ok(upload(entries.iter().map(|entry| packet(&[&[0x95], *entry].concat())).collect(), EPHEMERIS.what, saved.len()))
}

fn upload(packets: Vec<Packet>, what: &'static str, satellites: usize) -> Plan {
    Plan::job(packets.clone(), move |link| {
        for (done, packet) in packets.iter().enumerate() {
            link.progress(done, Some(packets.len()));
            deliver(link, packet)?;
        }
        Ok(format!("the receiver acknowledged the {what} of {satellites} satellites"))
    })
}

fn deliver(link: &mut dyn Exchange, packet: &Packet) -> Result<(), Failure> {
    let judge = acknowledgement(packet).read;
    for _ in 0..link.attempts() {
        link.send(packet)?;
        match link.receive(link.patience(), &|frame| judge(frame).is_some())?.and_then(|reply| judge(&reply.frame())) {
            Some(Reply::Refused(why)) => return Err(Failure::Refused(why)),
            Some(_) => return Ok(()),
            None => {}
        }
    }
    Err(Failure::Unanswered("no acknowledgement came in any try".into()))
}
