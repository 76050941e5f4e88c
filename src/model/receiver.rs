//! What the receiver has told about itself.
//!
//! It sees every frame, notes which protocols are spoken, takes the report's facts, and keeps the last copy of
//! each status message. The family is the one with the strongest sign so far.

use std::collections::VecDeque;
use std::time::Duration;

use super::Dated;
use super::recognition::Recognition;
use crate::frame::{Frame, Packet, Protocol};
use crate::protocol::Family;
use crate::protocol::report::{Alarm, Antenna, Fact, FrontEnd, Rank, Report, Role, Strength};
use crate::protocol::schema::Message;
use crate::vendor;

const MAX_NOTICES: usize = 4;

#[derive(Clone, Debug)]
pub struct Status {
    pub message: &'static Message,
    pub packet: Packet,
    pub at: Duration,
    /// It names the model or the firmware, which no command changes.
    is_identity: bool,
}

/// The last frame that came in a protocol which satwatch knows, but does not decode.
#[derive(Clone, Copy, Debug)]
pub struct Foreign {
    pub name: &'static str,
    pub at: Duration,
}

/// The last position message in one protocol.
#[derive(Clone, Debug)]
struct Spoken {
    protocol: Protocol,
    at: Duration,
}

#[derive(Clone, Debug, Default)]
pub struct Receiver {
    recognition: Option<Recognition>,
    pub model: Option<String>,
    pub firmware: Option<String>,
    pub antenna: Option<Antenna>,
    /// One of its monitors calls the interference critical.
    pub jammed: bool,
    /// The last word of each `Monitor`.
    monitors: [Alarm; 3],
    spoofing_monitors: [Alarm; 3],
    pub front_end: Option<Dated<FrontEnd>>,
    /// As its last message had it. Some tell the gain in one, and the jamming in another.
    front_end_part: Option<Dated<FrontEnd>>,
    /// In nanoseconds.
    pub time_error: Option<Dated<u32>>,
    /// Where it is not WGS 84.
    pub datum: Option<String>,
    pub leap_seconds: Option<i64>,
    /// It has said that it hears no commands until it says otherwise.
    pub asleep: bool,
    /// When it last woke from such a sleep.
    pub woke_at: Option<Duration>,
    pub booted_at: Option<Duration>,
    pub overflowed_at: Option<Duration>,
    pub foreign: Option<Foreign>,
    /// When it last sent RTCM3, and when raw measurements.
    pub rtcm_at: Option<Duration>,
    pub raw_measurements_at: Option<Duration>,
    /// The last of each status message.
    pub status: Vec<Status>,
    /// One for each protocol that has carried a position message.
    spoken: Vec<Spoken>,
    /// The one that it takes commands in.
    protocol: Option<Protocol>,
    /// The protocols in which sound frames have come.
    pub protocols: Vec<Protocol>,
    /// Of its last position sentence.
    pub talker: Option<[u8; 2]>,
    /// The last things that it had to tell.
    pub notices: VecDeque<Notice>,
}

#[derive(Clone, Debug)]
pub struct Notice {
    pub text: String,
    pub at: Duration,
}

/// What a receiver may have told only once, for a model that was not listening then.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Known {
    family: Option<(String, Strength)>,
    model: Option<String>,
    firmware: Option<String>,
    antenna: Option<Antenna>,
    monitors: [Alarm; 3],
    datum: Option<String>,
    leap_seconds: Option<i64>,
}

impl Known {
    pub fn declared(&self) -> Option<&'static Family> {
        let (name, _) = self.family.as_ref().filter(|(_, strength)| *strength == Strength::Declared)?;
        vendor::family_named(name).ok()
    }
}

impl Receiver {
    pub fn known(&self) -> Known {
        Known {
            family: self.recognition.map(|known| (known.family.name.into(), known.strength)),
            model: self.model.clone(),
            firmware: self.firmware.clone(),
            antenna: self.antenna,
            monitors: self.monitors,
            datum: self.datum.clone(),
            leap_seconds: self.leap_seconds,
        }
    }

    pub fn adopt(&mut self, known: Known) {
        self.adopt_family(&known);
        Known {
            model: self.model,
            firmware: self.firmware,
            antenna: self.antenna,
            monitors: self.monitors,
            datum: self.datum,
            leap_seconds: self.leap_seconds,
            family: _,
        } = known;
        self.jammed = self.jamming() == Alarm::Critical;
    }

    /// Also in place of a stronger sign.
    pub fn adopt_family(&mut self, known: &Known) {
        self.recognition = (known.family.as_ref()).and_then(|(name, strength)| {
            Some(Recognition { family: vendor::family_named(name).ok()?, strength: *strength })
        });
    }

    /// The family whose commands it takes now.
    pub fn family(&self) -> Option<&'static Family> {
        let family = self.recognition?.family;
        Some(self.protocol.map_or(family, |protocol| family.speaking(protocol)))
    }

    /// The worst that any of its monitors says.
    pub fn jamming(&self) -> Alarm {
        self.monitors.into_iter().max().unwrap_or_default()
    }

    pub fn spoofing(&self) -> Alarm {
        self.spoofing_monitors.into_iter().max().unwrap_or_default()
    }

    /// Whether a position message has come, with a fix or without.
    pub fn has_told_position(&self) -> bool {
        !self.spoken.is_empty()
    }

    /// When a position message last came in this protocol.
    pub(super) fn last_spoken(&self, protocol: Protocol) -> Option<Duration> {
        self.spoken.iter().find(|spoken| spoken.protocol == protocol).map(|spoken| spoken.at)
    }

    /// When one last came in any protocol.
    pub(super) fn last_position(&self) -> Option<Duration> {
        self.spoken.iter().map(|spoken| spoken.at).max()
    }

    pub fn strength(&self) -> Option<Strength> {
        self.recognition.map(|known| known.strength)
    }

    pub fn recognise(&mut self, family: &'static Family, strength: Strength) {
        if self.recognition.is_none_or(|known| known.yields_to(strength)) {
            self.recognition = Some(Recognition { family, strength });
        }
    }

    /// It has answered this family's poll. Its answer may have told more, such as the generation.
    pub fn answered_as(&mut self, family: &'static Family, strength: Strength) {
        let is_kin = |known: &Family| {
            vendor::are_kin(known, family)
                || family.in_other_protocol.is_some_and(|(_, other)| vendor::are_kin(known, other))
        };
        let stands = |known: Recognition| match known.strength {
            Strength::Maker | Strength::Habit => false,
            Strength::Certain => true,
            Strength::Generation | Strength::Declared => is_kin(known.family),
        };
        if !self.recognition.is_some_and(stands) {
            self.recognition = Some(Recognition { family, strength });
        }
    }

    /// A command has gone out that may have changed any setting told until then.
    pub fn forget_settings(&mut self, until: Duration) {
        self.status.retain(|status| status.is_identity || status.at > until);
    }

    /// After a break in the link, another receiver may be at its end.
    pub(super) fn forget(&mut self) {
        let recognition = self.recognition.filter(Recognition::is_declared);
        *self = Self { recognition, ..Self::default() };
    }

    pub(super) fn note_protocol(&mut self, frame: &Frame, report: &Report, now: Duration) {
        if frame.valid && !self.protocols.contains(&frame.protocol) {
            self.protocols.push(frame.protocol);
        }
        if frame.valid && frame.protocol == Protocol::Rtcm3 {
            self.rtcm_at = Some(now);
        }
        // A SiRF answers in binary only while it speaks that.
        if frame.valid && frame.protocol == Protocol::Sirf {
            self.protocol.get_or_insert(Protocol::Sirf);
        }
        if report.role == Role::Position {
            if let (Protocol::Nmea, [first @ b'A'..=b'O', second, ..]) = (frame.protocol, frame.payload()) {
                self.talker = Some([*first, *second]);
            }
            self.protocol = Some(frame.protocol);
            self.spoken.retain(|spoken| spoken.protocol != frame.protocol);
            self.spoken.push(Spoken { protocol: frame.protocol, at: now });
            // One that has left TricklePower never says that it is awake again.
            self.asleep = false;
        }
    }

    pub(super) fn note_fact(&mut self, fact: &Fact, now: Duration) {
        match fact {
            Fact::Sign(family, strength) => self.recognise(family, *strength),
            Fact::Boot => self.booted_at = Some(now),
            Fact::Model(model) if !model.is_empty() => self.model = Some(model.clone()),
            Fact::Firmware(firmware) if !firmware.is_empty() => self.firmware = Some(firmware.clone()),
            Fact::Antenna(antenna) => self.antenna = Some(*antenna),
            Fact::Jammed(monitor, state) => {
                self.monitors[*monitor as usize] = *state;
                self.jammed = self.jamming() == Alarm::Critical;
            }
            Fact::Spoofed(monitor, state) => self.spoofing_monitors[*monitor as usize] = *state,
            Fact::FrontEnd(value) => self.note_front_end(*value, now),
            Fact::TimeError(value) => self.time_error = Some(Dated { value: *value, at: now }),
            Fact::RawMeasurements => self.raw_measurements_at = Some(now),
            Fact::Datum(datum) => self.datum.clone_from(datum),
            Fact::LeapSeconds(seconds) => self.leap_seconds = Some(*seconds),
            Fact::Awake(true) if self.asleep => (self.asleep, self.woke_at) = (false, Some(now)),
            Fact::Awake(awake) => self.asleep = !awake,
            Fact::Overflow => self.overflowed_at = Some(now),
            Fact::Foreign(name) => self.foreign = Some(Foreign { name, at: now }),
            Fact::Notice(text) => {
                self.notices.drain(..self.notices.len().saturating_sub(MAX_NOTICES - 1));
                self.notices.push_back(Notice { text: text.clone(), at: now });
            }
            Fact::Model(_) | Fact::Firmware(_) | Fact::LocalOffset(_) => {}
            Fact::Spectra(_) | Fact::Survey(_) | Fact::Baseline(_) | Fact::Correction(_) => {}
        }
    }

    fn note_front_end(&mut self, part: FrontEnd, now: Duration) {
        let last = self.front_end_part.replace(Dated { value: part, at: now });
        let last = last.and_then(|last| last.if_within(Duration::from_secs(2), now).copied()).unwrap_or_default();
        let (gain, jamming_level) = (part.gain.or(last.gain), part.jamming_level.or(last.jamming_level));
        self.front_end = Some(Dated { value: FrontEnd { gain, jamming_level, ..part }, at: now });
    }

    pub(super) fn keep_status(&mut self, frame: &Frame, report: &Report, now: Duration) {
        // The messages of every fix are no status, and not worth a search of the tables.
        let is_routine = frame.protocol == Protocol::Nmea
            && matches!(report.role, Role::Position | Role::Detail)
            && report.rank >= Rank::Plain;
        if !frame.valid || is_routine {
            return;
        }
        let Some(message) = vendor::describe(frame).filter(|message| message.is_status) else { return };
        let is_identity = report.facts.iter().any(|fact| matches!(fact, Fact::Model(_) | Fact::Firmware(_)));
        let status = Status { message, packet: frame.to_packet(), at: now, is_identity };
        match self.status.iter_mut().find(|known| std::ptr::eq(known.message, message)) {
            Some(known) => *known = status,
            None => self.status.push(status),
        }
    }
}
