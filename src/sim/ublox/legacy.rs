//! The configuration messages from before the ninth generation, each of which sets or tells a few keys.

use super::keys::{self, Direction, Port, Values};
use super::profile::Purpose;
use super::signals::{SYSTEMS, System};
use super::{Ublox, number};
use crate::frame::line::{Framing, Line, Parity};
use crate::sim::chip::Chip;
use crate::sim::input::Bytes;

const PRT: u8 = 0x00;
const MSG: u8 = 0x01;
const RATE: u8 = 0x08;
const SBAS: u8 = 0x16;
const NAV5: u8 = 0x24;
const TP5: u8 = 0x31;
const TMODE2: u8 = 0x3D;
const GNSS: u8 = 0x3E;
const TMODE3: u8 = 0x71;
/// The least and the most channels in each block of CFG-GNSS, by `gnssId`. Block 4 is IMES, which stays off.
const CHANNELS: [[u8; 2]; 7] = [[8, 16], [1, 3], [4, 8], [8, 16], [0, 8], [0, 3], [8, 14]];

fn mode_of(Framing { data_bits, parity, stop_bits }: Framing) -> u32 {
    let parity = match parity {
        Parity::Even => 0,
        Parity::Odd => 1,
        Parity::None => 4,
    };
    u32::from(data_bits - 5) << 6 | parity << 9 | u32::from(stop_bits - 1) << 13
}

fn framing_of(mode: u32) -> Option<Framing> {
    let parity = match mode >> 9 & 7 {
        0 => Parity::Even,
        1 => Parity::Odd,
        4 | 5 => Parity::None,
        _ => return None,
    };
    let data_bits = Some(5 + (mode >> 6 & 3) as u8).filter(|bits| *bits >= 7)?;
    Some(Framing { data_bits, parity, stop_bits: 1 + (mode >> 13 & 1) as u8 })
}

fn system(id: u8) -> Option<&'static System> {
    SYSTEMS.iter().find(|system| system.id == id)
}

impl Ublox {
    fn serves(&self, id: u8, is_poll: bool) -> bool {
        match self.profile.protocol {
            _ if id == TMODE2 && self.profile.purpose != Purpose::Timing => false,
            _ if id == TMODE3 && self.profile.purpose != Purpose::Rtk => false,
            ..14 => id != GNSS,
            14..27 => true,
            27..34 => !matches!(id, GNSS | SBAS),
            34..50 => is_poll && matches!(id, PRT | RATE),
            _ => false,
        }
    }

    pub(super) fn port_numbered(&self, number: u8) -> Option<Port> {
        self.ports().find(|port| *port as u8 == number)
    }

    fn gnss_block(&self, id: u8) -> [u8; 8] {
        let keys = system(id).and_then(|system| Some([system.key(), system.signal_keys().next()?]));
        let [enable, mask] = keys.map_or([0, 1], |keys| keys.map(|key| self.ram.get(key) as u8));
        let [least, most] = CHANNELS[usize::from(id)];
        [id, least, most, 0, enable, 0, mask, 1]
    }

    fn tell(&self, id: u8, poll: &[u8]) -> Option<Vec<u8>> {
        let (mut out, ram) = (Bytes { little_endian: true, ..Bytes::default() }, &self.ram);
        match (id, poll) {
            (PRT, [] | [_]) => {
                let port = poll.first().map_or(Some(self.port), |number| self.port_numbered(*number))?;
                if let Some(line) = ram.line(port) {
                    out.put(4, 4, mode_of(line.framing)).put(8, 4, line.baud);
                }
                out.put(0, 1, port as u8).put(12, 2, ram.protocols(port, Direction::In));
                out.put(14, 2, ram.protocols(port, Direction::Out)).pad(20);
            }
            (MSG, &[class, id]) => {
                let message = self.profile.message(class, id)?;
                out.bytes.extend([class, id]);
                out.bytes.extend(Port::ALL.map(|port| ram.get(message.key(port)) as u8));
                out.pad(8);
            }
            (RATE, []) => {
                out.put(0, 2, ram.get(keys::MEASUREMENT_MS)).put(2, 2, ram.get(keys::MEASUREMENTS_PER_FIX));
                out.put(4, 2, ram.get(keys::TIME_BASE));
            }
            (SBAS, []) => out.bytes = vec![ram.get(keys::SBAS_MODE) as u8, 3, 3, 0, 0, 0, 0, 0],
            (NAV5, []) => {
                out.put(0, 2, 0xFFFF).put(2, 1, ram.get(keys::DYNAMIC_MODEL)).put(3, 1, 3);
                out.put(12, 1, ram.get(keys::ELEVATION_MASK)).pad(36);
            }
            (TP5, [] | [0]) => ram.tell_tp5(&mut out),
            (TMODE2, []) => ram.tell_tmode2(&mut out),
            (TMODE3, []) => ram.tell_tmode3(&mut out),
            (GNSS, []) => {
                out.bytes = [0, 32, 32, 7].into_iter().chain((0..7).flat_map(|id| self.gnss_block(id))).collect()
            }
            _ => return None,
        }
        Some(out.bytes)
    }

    /// Sets a message's rates on all ports, in their order.
    pub(super) fn set_rates(&self, values: &mut Values, name: &str, rates: &[u8]) -> Option<()> {
        let message = self.profile.message_named(name)?;
        Port::ALL.into_iter().zip(rates).for_each(|(port, every)| values.change(message.key(port), *every));
        Some(())
    }

    fn changed(&self, id: u8, payload: &[u8]) -> Option<Values> {
        let mut values = self.ram.clone();
        match (id, payload.len()) {
            (PRT, 20) => {
                let port = self.port_numbered(payload[0])?;
                if values.line(port).is_some() {
                    let (baud, framing) = (number(&payload[8..12]), framing_of(number(&payload[4..8]))?);
                    values.set_line(port, Line { baud, framing });
                }
                values.set_protocols(port, Direction::In, payload[12]);
                values.set_protocols(port, Direction::Out, payload[14]);
            }
            (MSG, 3) => values.set(self.profile.message(payload[0], payload[1])?.key(self.port), payload[2]),
            (MSG, 8) => {
                self.set_rates(&mut values, self.profile.message(payload[0], payload[1])?.name, &payload[2..])?
            }
            (RATE, 6) => {
                values.set(keys::MEASUREMENT_MS, number(&payload[..2]));
                values.set(keys::MEASUREMENTS_PER_FIX, number(&payload[2..4]));
                values.set(keys::TIME_BASE, payload[4]);
            }
            (SBAS, 8) => {
                values.set(keys::SBAS_MODE, payload[0]);
                if !self.serves(GNSS, false) {
                    values.set(system(1)?.key(), payload[0] & 1);
                }
            }
            (NAV5, 36) => {
                for (bit, key, at) in [(1, keys::DYNAMIC_MODEL, 2), (2, keys::ELEVATION_MASK, 12)] {
                    if payload[0] & bit != 0 {
                        values.set(key, payload[at]);
                    }
                }
            }
            (TP5, 32) if payload[0] == 0 => values.take_tp5(payload),
            (TMODE2, 28) => values.take_tmode2(payload),
            (TMODE3, 40) => values.take_tmode3(payload),
            (GNSS, length @ 12..) if length == 4 + 8 * usize::from(payload[3]) => {
                for block in payload[4..].chunks_exact(8).filter(|block| block[0] != 4) {
                    let system = system(block[0]).filter(|system| values.has(system.key()))?;
                    values.set(system.key(), block[4] & 1);
                    values.set(system.signal_keys().next()?, block[6] & 1);
                }
            }
            _ => return None,
        }
        Some(values)
    }

    /// Nothing stands for a refusal.
    pub(super) fn obey_legacy(&mut self, chip: &mut Chip, id: u8, payload: &[u8]) -> Option<()> {
        let is_poll = payload.len() <= 2;
        if !self.serves(id, is_poll) {
            return None;
        }
        if is_poll {
            self.send(chip, 6, id, &self.tell(id, payload)?);
            return Some(());
        }
        let values = self.changed(id, payload)?;
        self.check(chip, &values)?;
        self.accept(chip, values);
        Some(())
    }
}
