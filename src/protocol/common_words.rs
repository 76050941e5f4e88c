//! The command words that mean the same on every family, and what people type for them.

use super::aliases::{Alias, alias};

/// The part of a command that all families share.
#[derive(Clone, Copy)]
pub struct Word {
    pub name: &'static str,
    pub summary: &'static str,
    pub aliases: &'static [Alias],
}

const fn word(name: &'static str, summary: &'static str, aliases: &'static [Alias]) -> Word {
    Word { name, summary, aliases }
}

/// These mean the same on every family that has them.
pub const COMMON_WORDS: &[&str] = &[
    "reset",
    "rate",
    "update-rate",
    "poll",
    "baud",
    "protocol",
    "version",
    "status",
    "save",
    "constellations",
    "elevation-mask",
    "sbas",
    "standby",
    "wake",
    "ttff",
    "base",
    "rtcm",
    "dynamics",
    "pps",
];

const REBOOT: &[&str] = &["reboot", "restart"];
/// For a family's own `reboot`.
pub const RESTART: &[Alias] = &[alias(&["restart"], "")];

#[rustfmt::skip]
pub const RESET: Word = word("reset", "Restart the receiver", &[
    alias(&["cold start", "cold", "cold reset", "cold restart", "cold boot", "cold reboot"], "cold")
        .help("Forget orbits, time and place"),
    alias(&["warm start", "warm", "warm reset", "warm restart", "warm boot", "warm reboot"], "warm")
        .help("Forget only the orbits"),
    alias(&["hot start", "hot", "hot reset", "hot restart", "hot boot", "hot reboot"], "hot")
        .help("Restart, and forget nothing"),
    alias(&["factory", "factory reset", "factory defaults", "defaults"], "factory")
        .help("Erase all, the settings too"),
    alias(REBOOT, "hot"),
    alias(REBOOT, "warm"),
]);
#[rustfmt::skip]
pub const RATE: Word = word("rate", "Send a sentence every N-th fix", &[
    alias(&["* off", "disable *", "turn off *", "turn * off", "no *"], "* off"),
    alias(&["* on", "enable *", "turn on *", "turn * on"], "* 1"),
]);
#[rustfmt::skip]
pub const UPDATE_RATE: Word = word("update-rate", "Set the fixes a second", &[
    alias(&["# hz", "rate #", "rate # hz", "update rate #", "update rate # hz", "fix rate #", "hz #"], "#"),
    alias(&["hz", "frequency", "update rate", "fix rate"], ""),
]);
pub const POLL: Word = word("poll", "Send a sentence once", &[]);
#[rustfmt::skip]
pub const BAUD: Word = word("baud", "Change the receiver's speed, and follow it", &[
    alias(&["#", "speed #", "baud #", "baud rate #", "# baud", "# bps"], "#"),
    alias(&["speed", "baud rate"], ""),
]);
pub const PROTOCOL: Word = word(
    "protocol",
    "Change the receiver's protocol, and follow it",
    &[alias(&["binary"], "binary"), alias(&["nmea"], "nmea")],
);
pub const VERSION: Word = word("version", "Ask for the firmware version", &[alias(&["firmware"], "")]);
pub const STATUS: Word = word("status", "Ask for all that the Receiver view shows", &[]);
pub const SAVE: Word =
    word("save", "Keep the settings over power-off", &[alias(&["save settings", "save config"], "")]);
pub const CONSTELLATIONS: Word =
    word("constellations", "Choose the satellite systems to use", &[alias(&["systems", "gnss"], "")]);
pub const ELEVATION_MASK: Word = word("elevation-mask", "Ignore satellites below an angle", &[]);
#[rustfmt::skip]
pub const SBAS: Word = word("sbas", "Use SBAS corrections, or not", &[
    alias(&["enable sbas"], "on"),
    alias(&["disable sbas"], "off"),
]);
pub const STANDBY: Word = word("standby", "Stop the receiver to save power", &[alias(&["sleep"], "")]);
pub const WAKE: Word = word("wake", "End standby", &[alias(&["wake up"], "")]);
#[rustfmt::skip]
pub const BASE_STATION: Word = word("base", "Be a base: survey its place, or take one", &[
    alias(&["survey", "survey in", "start survey", "svin"], "survey").help("Find its place by averaging, and stay there"),
    alias(&["rover", "rover mode"], "off").help("Follow the antenna again"),
    alias(&["base station", "fixed position", "tmode"], ""),
]);
#[rustfmt::skip]
pub const RTCM: Word = word("rtcm", "Send the RTCM3 that a rover needs", &[
    alias(&["msm4", "rtcm on", "enable rtcm"], "msm4"),
    alias(&["msm7"], "msm7"),
    alias(&["disable rtcm"], "off"),
]);
pub const DYNAMICS: Word =
    word("dynamics", "Say how the antenna moves", &[alias(&["dynamic model", "platform model", "motion"], "")]);
pub const PPS: Word = word("pps", "Set the time pulse", &[alias(&["time pulse", "1pps"], "")]);
