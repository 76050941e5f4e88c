//! The layers of a simulated u-blox's configuration: CFG-VALSET, CFG-VALGET, and saving and loading by CFG-CFG.

use super::keys::Values;
use super::{Ublox, number};
use crate::sim::chip::Chip;

/// The bits of VALSET's layers.
const RAM: u8 = 1;
const BATTERY_LAYER: u8 = 2;
const FLASH_LAYER: u8 = 4;
/// The bits of CFG-CFG's devices.
const BATTERY: u8 = 1;
const FLASH: u8 = 2;
pub const EVERY_DEVICE: u8 = BATTERY | FLASH;
const PAGE: usize = 64;

fn size(key: u32) -> Option<usize> {
    [None, Some(1), Some(1), Some(2), Some(4)].get(key as usize >> 28).copied().flatten()
}

fn group(key: u32) -> u32 {
    key >> 16 & 0xFFF
}

fn is_wildcard(key: u32) -> bool {
    key & 0xFFFF == 0xFFFF || group(key) == 0xFFF
}

/// The bit of CFG-CFG's masks that stands for the key: ports, messages, signals, or navigation.
fn section(key: u32) -> u32 {
    match group(key) {
        0x52 | 0x53 | 0x71..=0x7A => 1,
        0x91 => 2,
        0x31 | 0x36 => 16,
        _ => 8,
    }
}

impl Ublox {
    fn stores(&mut self, devices: u8) -> impl Iterator<Item = &mut Values> {
        let flash = (devices & FLASH != 0 && self.profile.has_flash).then_some(&mut self.flash);
        flash.into_iter().chain((devices & BATTERY != 0).then_some(&mut self.battery))
    }

    pub(super) fn store(&mut self, devices: u8, values: &Values) {
        self.stores(devices).for_each(|store| store.0.extend(&values.0));
    }

    /// What it would start with.
    pub(super) fn stored(&self, devices: u8) -> Values {
        let mut values = self.factory.clone();
        for (store, device) in [(&self.flash, FLASH), (&self.battery, BATTERY)] {
            values.0.extend(store.0.iter().filter(|_| devices & device != 0));
        }
        values
    }

    /// Takes all of the pairs or none.
    pub(super) fn set_values(&mut self, chip: &mut Chip, payload: &[u8]) -> Option<()> {
        let [0 | 1, layers @ 1..=7, _, _, ref pairs @ ..] = *payload else { return None };
        let (mut pairs, mut changes, mut count) = (pairs, Values::default(), 0);
        while !pairs.is_empty() {
            let key = Some(number(pairs.get(..4)?)).filter(|key| self.ram.has(*key) && count < PAGE)?;
            let value = pairs.get(4..4 + size(key)?)?;
            changes.set(key, number(value));
            (pairs, count) = (&pairs[4 + value.len()..], count + 1);
        }
        let mut wanted = if layers & RAM != 0 { self.ram.clone() } else { self.stored(EVERY_DEVICE) };
        wanted.0.extend(&changes.0);
        self.check(chip, &wanted)?;
        for (layer, device) in [(BATTERY_LAYER, BATTERY), (FLASH_LAYER, FLASH)] {
            self.store(if layers & layer != 0 { device } else { 0 }, &changes);
        }
        if layers & RAM != 0 {
            self.accept(chip, wanted);
        }
        Some(())
    }

    pub(super) fn get_values(&self, chip: &mut Chip, payload: &[u8]) -> Option<()> {
        let [0, layer, low, high, ref keys @ ..] = *payload else { return None };
        let values = match layer {
            0 => &self.ram,
            1 => &self.battery,
            2 => &self.flash,
            7 => &self.factory,
            _ => return None,
        };
        let asked: Vec<u32> = keys.chunks(4).map(number).collect();
        if keys.len() % 4 != 0
            || asked.len() > PAGE
            || asked.iter().any(|key| !is_wildcard(*key) && !self.ram.has(*key))
        {
            return None;
        }
        let fits =
            |asked: u32, key: u32| asked == key || is_wildcard(asked) && [0xFFF, group(key)].contains(&group(asked));
        let found = asked.iter().flat_map(|asked| values.0.iter().filter(move |(key, _)| fits(*asked, **key)));
        let mut reply = vec![1, layer, low, high];
        for (key, value) in found.skip(number(&[low, high]) as usize).take(PAGE) {
            reply.extend(key.to_le_bytes());
            reply.extend(&value.to_le_bytes()[..size(*key)?]);
        }
        (reply.len() > 4).then(|| self.send(chip, 6, 0x8B, &reply))
    }

    pub(super) fn clear_save_load(&mut self, chip: &mut Chip, payload: &[u8]) {
        let devices = payload.get(12).copied().unwrap_or(EVERY_DEVICE);
        let [clear, save, load] = [0, 4, 8].map(|at| match number(&payload[at..at + 4]) {
            1.. if self.profile.has_keys() => u32::MAX,
            mask => mask,
        });
        let part = |mut values: Values, mask: u32| {
            values.0.retain(|key, _| section(*key) & mask != 0);
            values
        };
        self.stores(devices).for_each(|store| store.0.retain(|key, _| section(*key) & clear == 0));
        self.store(devices, &part(self.ram.clone(), save));
        if load != 0 {
            let mut loaded = self.ram.clone();
            loaded.0.extend(part(self.stored(devices), load).0);
            self.enact(chip, loaded);
            self.has_reloaded = self.profile.has_keys();
        }
    }
}
