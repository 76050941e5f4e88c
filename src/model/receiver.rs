//! What the receiver has told about itself.

use std::collections::VecDeque;
use std::time::Duration;

use crate::frame::{Frame, Packet, Protocol};
use crate::protocol::Family;
use crate::protocol::report::{Antenna, Fact, Jamming, Rank, Report, Role, Strength};
use crate::protocol::schema::Message;
use crate::vendor;

const MAX_NOTICES: usize = 4;

#[derive(Debug)]
pub struct Status {
    pub message: &'static Message,
    pub packet: Packet,
    pub at: Duration,
}

#[derive(Debug, Default)]
pub struct Receiver {
    sign: Option<(&'static Family, Strength)>,
    pub model: Option<String>,
    pub firmware: Option<String>,
    pub antenna: Option<Antenna>,
    /// One of its monitors calls the interference critical.
    pub jammed: bool,
    /// The last word of each `Monitor`.
    monitors: [Jamming; 3],
    /// Where it is not WGS 84.
    pub datum: Option<String>,
    pub leap_seconds: Option<i64>,
    /// It has said that it hears no commands until it says otherwise.
    pub asleep: bool,
    /// When it last woke from such a sleep.
    pub woke_at: Option<Duration>,
    pub booted_at: Option<Duration>,
    pub overflowed_at: Option<Duration>,
    pub foreign: Option<(&'static str, Duration)>,
    /// When it last sent RTCM3, and when raw measurements.
    pub rtcm_at: Option<Duration>,
    pub raw_measurements_at: Option<Duration>,
    /// The last of each status message.
    pub status: Vec<Status>,
    /// When each protocol last carried a position message.
    pub(super) spoken: Vec<(Protocol, Duration)>,
    protocol: Option<Protocol>,
    /// The protocols in which sound frames have come.
    pub protocols: Vec<Protocol>,
    /// Of its last position sentence.
    pub talker: Option<[u8; 2]>,
    /// The last things that it had to tell.
    pub notices: VecDeque<Notice>,
}

#[derive(Debug)]
pub struct Notice {
    pub text: String,
    pub at: Duration,
}

impl Receiver {
    /// The family whose commands it takes now.
    pub fn family(&self) -> Option<&'static Family> {
        self.sign.map(|(family, _)| self.protocol.map_or(family, |protocol| family.speaking(protocol)))
    }

    /// The worst that any of its monitors says.
    pub fn jamming(&self) -> Jamming {
        self.monitors.into_iter().max().unwrap_or_default()
    }

    /// Whether a position message has come, with a fix or without.
    pub fn has_told_position(&self) -> bool {
        !self.spoken.is_empty()
    }

    pub fn strength(&self) -> Option<Strength> {
        self.sign.map(|(_, strength)| strength)
    }

    pub fn recognise(&mut self, family: &'static Family, strength: Strength) {
        if self.strength().is_none_or(|known| strength >= known) {
            self.sign = Some((family, strength));
        }
    }

    /// It has answered this family's poll. Its answer may have told more, such as the generation.
    pub fn answered_as(&mut self, family: &'static Family, strength: Strength) {
        let is_kin = |known: &Family| {
            vendor::are_kin(known, family)
                || family.in_other_protocol.is_some_and(|(_, other)| vendor::are_kin(known, other))
        };
        let stands = |(known, strength)| match strength {
            Strength::Maker | Strength::Habit => false,
            Strength::Certain => true,
            Strength::Generation | Strength::Declared => is_kin(known),
        };
        if !self.sign.is_some_and(stands) {
            self.sign = Some((family, strength));
        }
    }

    /// After a break in the link, another receiver may be at its end.
    pub(super) fn forget(&mut self) {
        let sign = self.sign.filter(|(_, strength)| *strength == Strength::Declared);
        *self = Self { sign, ..Self::default() };
    }

    pub(super) fn learn(&mut self, frame: &Frame, report: &Report, now: Duration) {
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
            self.spoken.retain(|(protocol, _)| *protocol != frame.protocol);
            self.spoken.push((frame.protocol, now));
            // One that has left TricklePower never says that it is awake again.
            self.asleep = false;
        }
        for fact in &report.facts {
            match fact {
                Fact::Sign(family, strength) => self.recognise(family, *strength),
                Fact::Boot => self.booted_at = Some(now),
                Fact::Model(model) if !model.is_empty() => self.model = Some(model.clone()),
                Fact::Firmware(firmware) if !firmware.is_empty() => self.firmware = Some(firmware.clone()),
                Fact::Antenna(antenna) => self.antenna = Some(*antenna),
                Fact::Jammed(monitor, state) => {
                    self.monitors[*monitor as usize] = *state;
                    self.jammed = self.jamming() == Jamming::Critical;
                }
                Fact::RawMeasurements => self.raw_measurements_at = Some(now),
                Fact::Datum(datum) => self.datum.clone_from(datum),
                Fact::LeapSeconds(seconds) => self.leap_seconds = Some(*seconds),
                Fact::Awake(true) if self.asleep => (self.asleep, self.woke_at) = (false, Some(now)),
                Fact::Awake(awake) => self.asleep = !awake,
                Fact::Overflow => self.overflowed_at = Some(now),
                Fact::Foreign(name) => self.foreign = Some((name, now)),
                Fact::Notice(text) => {
                    self.notices.drain(..self.notices.len().saturating_sub(MAX_NOTICES - 1));
                    self.notices.push_back(Notice { text: text.clone(), at: now });
                }
                Fact::Model(_) | Fact::Firmware(_) | Fact::LocalOffset(_) => {}
            }
        }
        // The messages of every fix are no status, and not worth a search of the tables.
        let is_routine = frame.protocol == Protocol::Nmea
            && matches!(report.role, Role::Position | Role::Detail)
            && report.rank >= Rank::Plain;
        if let Some(message) =
            (frame.valid && !is_routine).then(|| vendor::describe(frame)).flatten().filter(|message| message.is_status)
        {
            let status = Status { message, packet: frame.to_packet(), at: now };
            match self.status.iter_mut().find(|known| std::ptr::eq(known.message, message)) {
                Some(known) => *known = status,
                None => self.status.push(status),
            }
        }
    }
}
