//! The satellites in the order of their ids, each once.

use std::cell::Cell;
use std::time::Duration;

use super::Satellite;
use crate::gnss::SatId;

/// There are some 150 navigation satellites in all.
pub const MAX_SATELLITES: usize = 200;

#[derive(Clone, Debug, Default)]
pub struct Roster {
    satellites: Vec<Satellite>,
    last_found: Cell<usize>,
}

impl Roster {
    pub fn all(&self) -> &[Satellite] {
        &self.satellites
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut Satellite> {
        self.satellites.iter_mut()
    }

    pub fn retain(&mut self, keep: impl FnMut(&Satellite) -> bool) {
        self.satellites.retain(keep);
    }

    #[inline]
    pub fn get(&self, id: SatId) -> Option<&Satellite> {
        self.find(id).ok().map(|index| &self.satellites[index])
    }

    #[inline]
    pub fn get_mut(&mut self, id: SatId) -> Option<&mut Satellite> {
        self.find(id).ok().map(|index| &mut self.satellites[index])
    }

    /// Where `new` is there already, `old` only goes.
    pub fn rename(&mut self, old: SatId, new: SatId) {
        let Ok(index) = self.find(old) else { return };
        let satellite = self.satellites.remove(index);
        if let Err(index) = self.find(new) {
            self.satellites.insert(index, Satellite { id: new, ..satellite });
        }
    }

    #[inline(always)]
    fn find(&self, id: SatId) -> Result<usize, usize> {
        // Most receivers list in order, so the search seldom has to run.
        let next = self.last_found.get() + 1;
        let found = match self.satellites.get(next) {
            Some(satellite) if satellite.id == id => Ok(next),
            _ => self.satellites.binary_search_by_key(&id.key(), |satellite| satellite.id.key()),
        };
        found.inspect(|index| self.last_found.set(*index))
    }

    /// Nothing where it is new and there is no room.
    #[inline]
    pub fn entry(&mut self, id: SatId, clock: Duration) -> Option<&mut Satellite> {
        match self.find(id) {
            Ok(index) => Some(&mut self.satellites[index]),
            Err(_) if self.satellites.len() >= MAX_SATELLITES => None,
            Err(index) => Some(self.satellites.insert_mut(index, Satellite::new(id, clock))),
        }
    }
}
