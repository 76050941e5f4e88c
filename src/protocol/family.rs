//! A family: the receivers that obey the same commands.

use std::fmt;

use super::command::Command;
use super::plan::Probe;
use crate::frame::{Frame, Packet, Protocol};

pub struct Family {
    /// As `--receiver` takes it.
    pub name: &'static str,
    pub label: &'static str,
    pub default_baud: u32,
    pub speeds: &'static [u32],
    pub commands: &'static [&'static [Command]],
    /// The common words that it lacks, each with the nearest thing it can do.
    pub cannot: &'static [(&'static str, &'static str)],
    /// The family that the same chip belongs to while it speaks this protocol.
    pub in_other_protocol: Option<(Protocol, &'static Family)>,
    /// A harmless poll that only this family answers.
    pub probe: Option<fn() -> Probe>,
    /// A poll to fall back on, where the answer to `probe` can be turned off or be lost among regular messages.
    pub second_probe: Option<fn() -> Probe>,
    /// Why the frame refuses the packet, if it does. This is how a refused poll is told from an unheard one.
    pub refusal: fn(sent: &Packet, frame: &Frame) -> Option<String>,
    /// A message that it sends at start-up, and else only when polled or set to a rate.
    pub greeting: Option<&'static str>,
    /// After a start, it talks for seconds before it hears.
    pub listens_late: bool,
    /// Any byte ends its sleep, and is lost.
    pub wakes_on_byte: bool,
    /// It sends nothing until it is told to, so its silence is no fault, and only a poll can find its speed.
    pub starts_mute: bool,
    pub longest_sentence: Option<usize>,
    /// How long its settings last.
    pub persistence: &'static str,
    /// Why one of these might ignore a command, though it answers others.
    pub ignores_because: &'static str,
    /// Why one of these might answer nothing at all, besides a broken wire and another family.
    pub mute_because: Option<&'static str>,
    /// A GGA without a geoid separation gives the height above the ellipsoid.
    pub bare_altitude_is_ellipsoidal: bool,
    /// What it adds to the number of a BeiDou satellite in NMEA, where that is known.
    pub beidou_offset: Option<u16>,
    /// Some of its modules report an open circuit while they use the antenna that is built in.
    pub has_built_in_antenna: bool,
}

impl Family {
    pub const BASE: Self = Self {
        name: "",
        label: "",
        default_baud: 9600,
        speeds: &[4800, 9600, 19200, 38400, 57600, 115_200],
        commands: &[],
        cannot: &[],
        in_other_protocol: None,
        probe: None,
        second_probe: None,
        refusal: |_, _| None,
        greeting: None,
        listens_late: false,
        wakes_on_byte: false,
        starts_mute: false,
        longest_sentence: None,
        persistence: "",
        ignores_because: "its firmware lacks the command",
        mute_because: None,
        bare_altitude_is_ellipsoidal: false,
        beidou_offset: None,
        has_built_in_antenna: false,
    };

    pub fn commands(&self) -> impl Iterator<Item = &'static Command> + use<> {
        let own = self.commands.iter().copied().flatten();
        let is_left = {
            let own = own.clone();
            move |common: &&Command| own.clone().all(|own| own.name != common.name)
        };
        own.chain(super::common::COMMANDS.iter().filter(is_left))
    }

    pub fn command(&self, name: &str) -> Option<&'static Command> {
        self.commands().find(|command| command.name.eq_ignore_ascii_case(name))
    }

    /// Whether `rate` can make it send this message again and again.
    pub fn can_repeat(&self, message: &str) -> bool {
        self.command("rate").is_some_and(|rate| rate.args[0].words.iter().any(|(word, _)| *word == message))
    }

    /// The family whose commands this chip takes while it speaks `protocol`.
    pub fn speaking(&'static self, protocol: Protocol) -> &'static Self {
        self.in_other_protocol.filter(|(other, _)| *other == protocol).map_or(self, |(_, family)| family)
    }
}

impl PartialEq for Family {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl fmt::Debug for Family {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.name)
    }
}
