//! The payloads of the simulated u-blox's messages.

use chrono::{Datelike, Timelike};

use super::Ublox;
use super::precision::{self, carrier_solution, time_accuracy};
use super::profile::Purpose;
use super::radio::{self, FrontEnd};
use super::signals::SYSTEMS;
use crate::sim::chip::Chip;
use crate::sim::input::Bytes;
use crate::sim::nmea;
use crate::sim::rtk::Solution;
use crate::sim::sky::Satellite;
use crate::sim::systems::Systems;
use crate::sim::world::{GEOID, LEAP_SECONDS, Snapshot};

/// Writes its `gnssId` and `svId`.
fn put_identity(out: &mut Bytes, at: usize, it: &Satellite) {
    let system = SYSTEMS.iter().find(|system| system.letter == it.system).map_or(0, |system| system.id);
    out.put(at, 1, system).put(at + 1, 1, it.number + if it.system == 'S' { 100 } else { 0 });
}

fn quality(it: &Satellite) -> u8 {
    if it.cn0 > 0 { 7 } else { 1 }
}

fn fix_type(fix: &Snapshot) -> u8 {
    match fix.solution {
        _ if !fix.has_fix => 0,
        Solution::Base => 5,
        _ => 3,
    }
}

fn time_flags(fix: &Snapshot) -> u8 {
    if fix.knows_time { 7 } else { 0 }
}

/// The year to the second, and whether they are valid.
fn put_utc(out: &mut Bytes, at: usize, fix: &Snapshot) {
    let utc = fix.utc;
    out.put(at, 2, utc.year()).put(at + 2, 1, utc.month()).put(at + 3, 1, utc.day()).put(at + 4, 1, utc.hour());
    out.put(at + 5, 1, utc.minute()).put(at + 6, 1, utc.second()).put(at + 7, 1, time_flags(fix));
}

/// Longitude, latitude, both heights and both accuracies.
fn put_position(out: &mut Bytes, at: usize, fix: &Snapshot) {
    let (above_sea, above_ellipsoid) = (fix.height * 1e3, (fix.height + GEOID) * 1e3);
    let [across, up] = [fix.hdop * 1800.0, fix.vdop * 2000.0].map(|error| error * fix.error_scale());
    let values = [fix.lon * 1e7, fix.lat * 1e7, above_ellipsoid, above_sea, across, up];
    values.into_iter().zip((at..).step_by(4)).for_each(|(value, at)| _ = out.put(at, 4, value));
}

fn put_satellites(out: &mut Bytes, satellites: &[Satellite]) {
    out.put(4, 1, 1).put(5, 1, satellites.len() as u8).pad(8);
    for (it, at) in satellites.iter().zip((8..).step_by(12)) {
        put_identity(out, at, it);
        out.put(at + 2, 1, it.cn0).put(at + 3, 1, it.elevation).put(at + 4, 2, it.azimuth.floor());
        out.put(at + 8, 4, quality(it) | u8::from(it.used) << 3);
    }
}

fn put_channels(out: &mut Bytes, satellites: &[Satellite], chip_generation: u8) {
    out.put(4, 1, satellites.len() as u8).put(5, 1, chip_generation).pad(8);
    for (it, at) in satellites.iter().zip((8..).step_by(12)) {
        let offset = match it.system {
            'R' => 64,
            'E' => 210,
            'C' => 27,
            'S' => 100,
            _ => 0,
        };
        out.put(at + 1, 1, it.number + offset).put(at + 2, 1, u8::from(it.used)).put(at + 3, 1, quality(it));
        out.put(at + 4, 1, it.cn0).put(at + 5, 1, it.elevation).put(at + 6, 2, it.azimuth.floor()).pad(at + 12);
    }
}

fn put_signals(out: &mut Bytes, satellites: &[Satellite], has_second_band: bool) {
    out.pad(8);
    for it in satellites {
        let second_signal = match it.system {
            'G' => 3,
            'E' => 6,
            _ => 2,
        };
        let second = nmea::second_band(it).filter(|_| has_second_band).map(|cn0| (second_signal, cn0));
        for (signal, cn0) in [(0, it.cn0)].into_iter().chain(second) {
            let at = out.bytes.len();
            put_identity(out, at, it);
            out.put(at + 2, 1, signal).put(at + 6, 1, cn0).pad(at + 16).bytes[5] += 1;
        }
    }
}

impl Ublox {
    /// MON-VER
    pub(super) fn version(&self) -> Vec<u8> {
        let profile = self.profile;
        let software = format!("{} (simulated)", profile.software);
        let extensions = profile.identity.iter().map(|line| line.to_string()).chain(profile.system_lines());
        let extensions: String = extensions.map(|line| format!("{line:\0<30}")).collect();
        format!("{software:\0<30}{:\0<10}{extensions}", profile.hardware).into_bytes()
    }

    /// MON-GNSS
    pub(super) fn major_systems(&self, chip: &Chip) -> [u8; 8] {
        let bits = |systems: Systems| "GRCE".chars().zip(0..).map(|(it, bit)| u8::from(systems.has(it)) << bit).sum();
        let (supported, factory) = (Systems::of(self.profile.systems), Systems::of(self.profile.factory_systems));
        let at_once = supported.among("GREC") - usize::from(!self.profile.has_keys());
        [0, bits(supported), bits(factory), bits(chip.systems), at_once as u8, 0, 0, 0]
    }

    fn put_monitor(&self, out: &mut Bytes, chip: &Chip, name: &str, fix: &Snapshot) {
        let FrontEnd { noise, gain, jamming_level, jamming, .. } = FrontEnd::of(fix);
        let antenna = if chip.lacks_antenna() { 4 } else { 2 };
        match name {
            "MON-HW" => {
                let (jamming_at, length) = if self.profile.is_sixth() { (53, 68) } else { (45, 60) };
                out.put(16, 2, noise).put(18, 2, gain).put(20, 1, antenna).put(21, 1, 1).put(22, 1, jamming << 2);
                out.put(jamming_at, 1, jamming_level).pad(length);
            }
            "MON-RF" => {
                out.put(1, 1, 1).put(5, 1, jamming).put(6, 1, antenna).put(7, 1, 1);
                out.put(16, 2, noise).put(18, 2, gain).put(20, 1, jamming_level).pad(28);
            }
            "MON-SPAN" => radio::put_spectra(out, chip, fix),
            _ => {
                const PORT_IDS: [u16; 3] = [0x0100, 0x0201, 0x0300];
                let present_port = if self.profile.protocol >= 50 { self.port as u8 + 1 } else { 0 };
                out.bytes.extend([0, PORT_IDS.len() as u8, present_port << 2, 0, 0, 1, 5, 0xFF]);
                PORT_IDS.into_iter().zip((8..).step_by(40)).for_each(|(id, at)| _ = out.put(at, 2, id).pad(at + 40));
            }
        }
    }

    fn put_navigation(&self, out: &mut Bytes, chip: &Chip, name: &str, fix: &Snapshot) {
        let ((week, millis), satellites) = (fix.gps_time(), &fix.sky.satellites);
        let (used, pdop) = (fix.used().count() as u8, fix.pdop() * 100.0);
        let flags = (time_flags(fix) & 3) << 2 | u8::from(fix.correction.is_some()) << 1 | u8::from(fix.has_fix);
        out.put(if matches!(name, "NAV-SVIN" | "NAV-RELPOSNED") { 4 } else { 0 }, 4, millis);
        match name {
            "NAV-PVT" => {
                put_utc(out, 4, fix);
                out.put(16, 4, fix.utc.nanosecond()).put(20, 1, fix_type(fix)).put(23, 1, used);
                out.put(12, 4, time_accuracy(fix)).put(21, 1, flags & 3 | carrier_solution(fix) << 6);
                put_position(out, 24, fix);
                out.put(60, 4, fix.speed * 1e3).put(76, 2, pdop).pad(92);
            }
            "NAV-SOL" => {
                fix.ecef().into_iter().zip([12, 16, 20]).for_each(|(metres, at)| _ = out.put(at, 4, metres * 100.0));
                out.put(8, 2, week).put(10, 1, fix_type(fix)).put(11, 1, flags).put(24, 4, pdop * 2.0);
                out.put(44, 2, pdop).put(47, 1, used).pad(52);
            }
            "NAV-STATUS" => {
                let uptime = (self.uptime.before + chip.now - self.uptime.restarted_at).as_millis() as u32;
                let first_fix = self.uptime.first_fix.unwrap_or_default().as_millis() as u32;
                out.put(4, 1, fix_type(fix)).put(5, 1, flags).put(8, 4, first_fix).put(12, 4, uptime);
                let spoofing = if self.profile.protocol >= 18 { FrontEnd::of(fix).spoofing } else { 0 };
                out.put(6, 1, if fix.correction.is_some() { 3 } else { 0 });
                out.put(7, 1, spoofing << 3 | carrier_solution(fix) << 6);
            }
            "NAV-CLOCK" => precision::put_clock(out, chip, fix),
            "NAV-TIMELS" => precision::put_leap_seconds(out, fix),
            "NAV-SVIN" => precision::put_survey(out, chip),
            "NAV-RELPOSNED" => precision::put_baseline(out, fix, self.profile.has_keys().into()),
            "NAV-POSLLH" => put_position(out, 4, fix),
            "NAV-VELNED" => {
                _ = out.put(4, 4, fix.speed * 100.0).put(16, 4, fix.speed * 100.0).put(20, 4, fix.speed * 100.0).pad(36)
            }
            "NAV-DOP" => _ = out.put(6, 2, pdop).put(10, 2, fix.vdop * 100.0).put(12, 2, fix.hdop * 100.0).pad(18),
            "NAV-TIMEGPS" => _ = out.put(8, 2, week).put(10, 1, LEAP_SECONDS as u8).put(11, 1, time_flags(fix)).pad(16),
            "NAV-TIMEUTC" => put_utc(out.put(4, 4, time_accuracy(fix)).put(8, 4, fix.utc.nanosecond()), 12, fix),
            "NAV-SAT" => put_satellites(out, satellites),
            "NAV-SVINFO" => put_channels(out, satellites, if self.profile.is_sixth() { 2 } else { 4 }),
            "NAV-SIG" => put_signals(out, satellites, chip.style.has_second_band),
            _ => {}
        }
    }

    pub(super) fn payload(&self, chip: &Chip, name: &str, fix: &Snapshot) -> Vec<u8> {
        let mut out = Bytes { little_endian: true, ..Bytes::default() };
        match name {
            "TIM-TP" => precision::put_next_pulse(&mut out, fix, self.profile.purpose == Purpose::Timing),
            "TIM-SVIN" => precision::put_timing_survey(&mut out, chip),
            "SEC-SIG" => {
                let version = match self.profile.protocol {
                    34 => 1,
                    50.. => 3,
                    _ => 2,
                };
                FrontEnd::of(fix).put_security(&mut out, version);
            }
            "RXM-RTCM" | "RXM-COR" => {
                self.last_correction.iter().for_each(|it| precision::put_uptake(&mut out, name, it, chip.rtk.uses(it)));
            }
            _ if name.starts_with("MON") => self.put_monitor(&mut out, chip, name, fix),
            _ => self.put_navigation(&mut out, chip, name, fix),
        }
        out.bytes
    }
}
