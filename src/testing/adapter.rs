//! A serial adapter with the habits of real ones, between a receiver's output and the session: it delivers late and
//! in lumps, and reads the wire bit by bit at whatever speed it is set to.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::{Rig, seconds};
use crate::frame::line::Line;
use crate::link::{Clock, LinkError, Port, Received};
use crate::model::{LinkKind, LinkStatus};

const TICK: Duration = Duration::from_millis(2);
/// A lump that is not full leaves when the wire has been quiet for this long.
const FLUSH: f64 = 0.016;

pub struct Dice(TestRng);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(TestRng::from_seed(RngAlgorithm::ChaCha, &seed.to_le_bytes().repeat(4)))
    }

    /// From 0 to 1.
    pub fn share(&mut self) -> f64 {
        f64::from(self.0.next_u32()) / 2f64.powi(32)
    }

    pub fn pick<T: Copy>(&mut self, from: &[T]) -> T {
        from[(self.share() * from.len() as f64) as usize]
    }
}

/// What a port makes of bytes at another speed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Garbling {
    /// It samples the bits, as a UART does.
    Sampled,
    /// Any value for each byte sent, which says nothing of the speed.
    Random,
    /// It drops them.
    Silent,
}

#[derive(Clone, Copy, Debug)]
pub struct Habits {
    pub garbling: Garbling,
    pub lump: usize,
    /// In seconds. Each lump is late by something between these.
    pub least_delay: f64,
    pub most_delay: f64,
}

impl Habits {
    /// Up to 100 ms late: always by that, by less, or by another time for each lump.
    pub fn any(garbling: Garbling, lumps: &[usize], dice: &mut Dice) -> Self {
        let steady = dice.share() * 0.1;
        let (least_delay, most_delay) = dice.pick(&[(0.1, 0.1), (steady, steady), (0.0, 0.0), (0.0, 0.1)]);
        Self { garbling, lump: dice.pick(lumps), least_delay, most_delay }
    }
}

/// All that a receiver sends, and when each byte begins, in seconds.
pub struct Signal {
    pub baud: u32,
    bytes: Vec<(f64, u8)>,
}

impl Signal {
    /// One burst every `period` seconds, the first at `first`, which may be before the port is opened.
    pub fn new(baud: u32, first: f64, period: f64, bursts: impl IntoIterator<Item = Vec<u8>>) -> Self {
        let (mut bytes, mut free_at) = (Vec::new(), first);
        for (index, burst) in bursts.into_iter().enumerate() {
            free_at = free_at.max(first + index as f64 * period);
            for byte in burst {
                bytes.push((free_at, byte));
                free_at += 10.0 / f64::from(baud);
            }
        }
        Self { baud, bytes }
    }

    fn bit(&self) -> f64 {
        1.0 / f64::from(self.baud)
    }

    fn is_high(&self, time: f64) -> bool {
        let Some((start, byte)) = self.bytes[..self.bytes.partition_point(|(start, _)| *start <= time)].last() else {
            return true;
        };
        match ((time - start) / self.bit()) as u32 {
            0 => false,
            place @ 1..=8 => byte >> (place - 1) & 1 == 1,
            _ => true,
        }
    }

    fn next_fall(&self, after: f64) -> Option<f64> {
        let first = self.bytes.partition_point(|(start, _)| start + 9.0 * self.bit() < after);
        let edges =
            self.bytes[first..].iter().flat_map(|(start, _)| (0..9).map(move |at| start + at as f64 * self.bit()));
        let half = self.bit() / 2.0;
        edges.filter(|edge| *edge >= after).find(|edge| self.is_high(edge - half) && !self.is_high(edge + half))
    }
}

pub struct Adapter {
    signal: Arc<Signal>,
    habits: Habits,
    baud: Arc<AtomicU32>,
    dice: Dice,
    /// The wire has been read up to here.
    cursor: f64,
    lump: Vec<u8>,
    last_read: f64,
    under_way: VecDeque<(f64, Vec<u8>)>,
}

impl Adapter {
    /// A session on it, and the speed that it is set to, which outlasts the session.
    pub fn rig(signal: Signal, habits: Habits, baud: u32, seed: u64) -> (Rig, impl Fn() -> u32) {
        let (signal, setting) = (Arc::new(signal), Arc::new(AtomicU32::new(baud)));
        let baud = setting.clone();
        let rig = Rig::on(move || {
            let (signal, baud, dice, (lump, under_way)) =
                (signal.clone(), baud.clone(), Dice::new(seed), <_>::default());
            Box::new(Self { signal, habits, baud, dice, cursor: 0.0, lump, last_read: 0.0, under_way })
        });
        (rig, move || setting.load(Ordering::Relaxed))
    }

    /// The next byte, and when it has been read.
    fn next_byte(&mut self) -> Option<(f64, Option<u8>)> {
        let (signal, baud) = (&self.signal, self.baud.load(Ordering::Relaxed));
        if baud != signal.baud && self.habits.garbling == Garbling::Sampled {
            let (start, bit) = (signal.next_fall(self.cursor)?, 1.0 / f64::from(baud));
            let level = |place: u8| u8::from(signal.is_high(start + (1.5 + f64::from(place)) * bit)) << place;
            return Some((start + 9.5 * bit, Some((0..8).map(level).sum())));
        }
        let (start, byte) = signal.bytes.get(signal.bytes.partition_point(|(start, _)| *start < self.cursor))?;
        let read = match self.habits.garbling {
            _ if baud == signal.baud => Some(*byte),
            Garbling::Silent => None,
            _ => Some((self.dice.share() * 256.0) as u8),
        };
        Some((start + 9.5 * signal.bit(), read))
    }

    fn send_lump(&mut self, at: f64) {
        let Habits { least_delay, most_delay, .. } = self.habits;
        let due = at + least_delay + self.dice.share() * (most_delay - least_delay);
        self.under_way.push_back((due, std::mem::take(&mut self.lump)));
    }

    /// Says when there is next something to do.
    fn advance(&mut self, now: f64) -> f64 {
        loop {
            let next = self.next_byte();
            let next_at = next.map_or(f64::MAX, |(at, _)| at);
            if !self.lump.is_empty() && self.last_read + FLUSH < now.min(next_at) {
                self.send_lump(self.last_read + FLUSH);
            }
            let Some((at, byte)) = next.filter(|_| next_at <= now) else {
                let due = self.under_way.front().map_or(next_at, |(due, _)| due.min(next_at));
                return if self.lump.is_empty() { due } else { now };
            };
            (self.cursor, self.last_read) = (at, byte.map_or(self.last_read, |_| at));
            self.lump.extend(byte);
            if self.lump.len() == self.habits.lump {
                self.send_lump(at);
            }
        }
    }
}

impl Port for Adapter {
    fn read(&mut self, buffer: &mut Vec<u8>, clock: &mut Clock, within: Duration) -> Received {
        let now = clock.now().as_secs_f64();
        let idle = (self.advance(now) - now).clamp(0.0, 60.0);
        clock.wait(None, within.min(seconds(idle).max(TICK)));
        let now = clock.now().as_secs_f64();
        self.advance(now);
        while let Some((_, lump)) = self.under_way.pop_front_if(|(due, _)| *due <= now) {
            buffer.extend(lump);
        }
        if buffer.is_empty() { Received::Nothing } else { Received::Bytes }
    }

    fn describe(&self, status: &mut LinkStatus) {
        (status.kind, status.line) = (LinkKind::Serial, Some(Line::at(self.baud.load(Ordering::Relaxed))));
    }

    fn set_line(&mut self, line: Line) -> Result<(), LinkError> {
        self.baud.store(line.baud, Ordering::Relaxed);
        Ok(())
    }
}

/// How much a plain NMEA receiver says about each fix.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Output {
    /// About 200 bytes, and the satellites every five seconds.
    Sparse,
    /// About 430 bytes.
    Usual,
    /// About 900 bytes, of three systems.
    Rich,
}

impl Output {
    pub fn bytes(self) -> usize {
        self.burst(0.0).len()
    }

    /// Of a healthy receiver, at so many seconds after ten o'clock.
    pub fn burst(self, at: f64) -> Vec<u8> {
        let time = format!("10{:02}{:05.2}", (at / 60.0) as u32, at % 60.0);
        let mut bodies = vec![
            format!("GPRMC,{time},A,4712.3456,N,00812.3456,E,0.02,31.66,150626,,,A"),
            format!("GPGGA,{time},4712.3456,N,00812.3456,E,1,08,1.01,499.7,M,48.0,M,,"),
            "GPGSA,A,3,01,02,03,04,05,06,07,08,,,,,1.72,1.01,1.38".into(),
        ];
        let systems: &[(&str, u32)] = match self {
            Self::Sparse if at % 5.0 > 0.01 => &[],
            Self::Rich => &[("GP", 0), ("GL", 64), ("GA", 0)],
            _ => &[("GP", 0)],
        };
        for (talker, offset) in systems {
            let satellite = |n: u32| format!(",{:02},{:02},{:03},{}", n + offset, 8 + n * 6, n * 29, 34 + n);
            let part = |part: u32| (1..=4).map(|place| satellite(part * 4 + place)).collect::<String>();
            bodies.extend((0..3).map(|index| format!("{talker}GSV,3,{},12{}", index + 1, part(index))));
        }
        super::sentences(bodies)
    }
}
