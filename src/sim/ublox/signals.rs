//! The constellations of a simulated u-blox: a key for each, keys for their signals, and which sets it refuses.

use super::keys::Values;
use super::profile::Profile;
use crate::sim::systems::Systems;

const GROUP: u32 = 0x1031_0000;
const GPS_L5: u8 = 0x04;
const BEIDOU_B1I: u8 = 0x0D;
const BEIDOU_B1C: u8 = 0x0F;

/// What a model refuses.
#[derive(Clone, Copy, PartialEq)]
pub enum Rules {
    /// GPS, GLONASS and BeiDou together; the rules of the later generations do not hold.
    TwoFrontEnds,
    /// Only what all refuse from the ninth generation on.
    Common,
    /// One band of a system without the other.
    BothBands,
    /// B1I with B1C, or with three more main systems.
    NarrowForB1i,
    /// GPS L5 with GLONASS.
    L5OrGlonass,
}

pub struct System {
    pub letter: char,
    /// Its `gnssId`.
    pub id: u8,
    /// The last bytes of its own key, and of the keys of its signals on L1 and on other bands.
    switch: u8,
    upper: &'static [u8],
    lower: &'static [u8],
}

pub static SYSTEMS: [System; 7] = [
    System { letter: 'G', id: 0, switch: 0x1F, upper: &[0x01], lower: &[0x03, GPS_L5] },
    System { letter: 'S', id: 1, switch: 0x20, upper: &[0x05], lower: &[] },
    System { letter: 'E', id: 2, switch: 0x21, upper: &[0x07], lower: &[0x09, 0x0A] },
    System { letter: 'C', id: 3, switch: 0x22, upper: &[BEIDOU_B1I, BEIDOU_B1C], lower: &[0x0E, 0x28] },
    System { letter: 'J', id: 5, switch: 0x24, upper: &[0x12, 0x14], lower: &[0x15, 0x17] },
    System { letter: 'R', id: 6, switch: 0x25, upper: &[0x18], lower: &[0x1A] },
    System { letter: 'I', id: 7, switch: 0x26, upper: &[], lower: &[0x1D] },
];

pub fn key(item: u8) -> u32 {
    GROUP | u32::from(item)
}

fn any_on(values: &Values, items: &[u8]) -> bool {
    items.iter().any(|item| values.get(key(*item)) == 1)
}

impl System {
    pub fn key(&self) -> u32 {
        key(self.switch)
    }

    pub fn signal_keys(&self) -> impl Iterator<Item = u32> {
        self.upper.iter().chain(self.lower).copied().map(key)
    }

    fn is_on(&self, values: &Values) -> bool {
        values.get(self.key()) == 1 && self.signal_keys().any(|key| values.get(key) == 1)
    }
}

pub fn add_factory_keys(profile: &Profile, values: &mut Values) {
    profile.signals.iter().for_each(|item| values.set(key(*item), !profile.signals_off.contains(item)));
    for system in &SYSTEMS {
        if system.signal_keys().any(|key| values.has(key)) {
            values.set(system.key(), profile.factory_systems.contains(system.letter));
        }
    }
}

pub fn differ(one: &Values, other: &Values) -> bool {
    one.0.range(GROUP..=key(u8::MAX)).ne(other.0.range(GROUP..=key(u8::MAX)))
}

/// Those that are switched on, have a signal, and are within the firmware's reach.
pub fn in_force(profile: &Profile, values: &Values) -> Systems {
    let on = SYSTEMS.iter().filter(|system| system.is_on(values) && profile.systems.contains(system.letter));
    on.map(|system| system.letter).collect()
}

pub fn has_second_band(profile: &Profile) -> bool {
    SYSTEMS.iter().flat_map(|system| system.lower).any(|item| profile.signals.contains(item))
}

pub fn are_allowed(profile: &Profile, values: &Values) -> bool {
    let systems = in_force(profile, values);
    let on = || SYSTEMS.iter().filter(|system| systems.has(system.letter));
    let lacks_host = systems.has('J') && !systems.has('G') || systems.has('S') && systems.among("GEC") == 0;
    let lacks_l1 = on().any(|system| !system.upper.is_empty() && !any_on(values, system.upper));
    let has_b1i = systems.has('C') && any_on(values, &[BEIDOU_B1I]);
    let is_refused = match profile.rules {
        Rules::TwoFrontEnds => systems.among("GRC") == 3,
        _ if lacks_host || lacks_l1 => true,
        Rules::Common => false,
        Rules::BothBands => on().any(|system| "GREJ".contains(system.letter) && !any_on(values, system.lower)),
        Rules::NarrowForB1i => has_b1i && (any_on(values, &[BEIDOU_B1C]) || systems.among("GREC") == 4),
        Rules::L5OrGlonass => systems.among("GR") == 2 && any_on(values, &[GPS_L5]),
    };
    !is_refused && systems.among("GREC") > 0
}
