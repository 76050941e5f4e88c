//! Moving many messages over a link that loses some and delays others.

use std::time::Duration;

use super::plan::{Exchange, Failure};
use crate::frame::Packet;

/// The chance of an unnoticed gap at which a download counts as whole.
const TOLERATED_DOUBT: f64 = 0.002;
/// With so many entries, the passes themselves show how much the link loses.
const TELLING_ENTRIES: usize = 50;

/// The passes over a dump that has no count and no numbering. What is lost whole shows only by comparing them.
#[derive(Default)]
pub struct Passes {
    /// Those that brought any entry, and how many these brought in all.
    count: usize,
    entries: usize,
    /// The different entries so far.
    found: usize,
    /// The passes since the last one that brought something new.
    fruitless: usize,
}

impl Passes {
    /// A pass has brought so many `entries`, and now so many different ones are `found`.
    pub fn add(&mut self, entries: usize, found: usize) {
        self.count += usize::from(entries > 0);
        self.entries += entries.min(found);
        self.fruitless = if found > self.found { 0 } else { self.fruitless + 1 };
        self.found = found;
    }

    /// At the loss that the passes show, it is unlikely that an entry has slipped through all of them.
    pub fn have_found_all(&self, attempts: usize) -> bool {
        let least = if self.found < TELLING_ENTRIES { attempts.saturating_sub(1).max(2) } else { 2 };
        if self.count < least || self.fruitless == 0 {
            return false;
        }
        let loss = 1.0 - self.entries as f64 / (self.count * self.found) as f64;
        self.found as f64 * libm::pow(loss, self.count as f64) < TOLERATED_DOUBT
    }

    /// Once entries have come, the receiver is known to answer, and is worth more patience.
    pub fn are_in_vain(&self, attempts: usize) -> bool {
        self.fruitless >= if self.found == 0 { attempts } else { 4 * attempts }
    }
}

/// A receiver's answer to one packet of an upload.
pub enum Receipt {
    Taken,
    /// It does not want this packet now, as it would not want a second copy.
    Surplus(String),
    Refused(String),
}

/// Sends a packet until it is taken. `listen` waits for a receipt for at most the time that it is given.
pub fn deliver(
    link: &mut dyn Exchange,
    packet: &Packet,
    what: &str,
    listen: impl Fn(&mut dyn Exchange, Duration) -> Result<Option<Receipt>, Failure>,
) -> Result<(), Failure> {
    let attempts = link.attempts();
    for earlier_copies in 0..attempts {
        link.send(packet)?;
        let patience = link.patience();
        match listen(link, patience)? {
            None => continue,
            Some(Receipt::Taken) => {}
            Some(Receipt::Surplus(_)) if earlier_copies > 0 => {}
            Some(Receipt::Surplus(why) | Receipt::Refused(why)) => {
                return Err(Failure::Refused(format!("{what}: {why}")));
            }
        }
        // Receipts carry no number, so those for the other copies must pass before the next packet goes. If the one
        // that came was for the first copy, the last may be as late again.
        for _ in 0..earlier_copies {
            if listen(link, patience * earlier_copies as u32 + patience / 4)?.is_none() {
                break;
            }
        }
        return Ok(());
    }
    Err(Failure::Unanswered(format!("{what} was not acknowledged in {attempts} tries")))
}
