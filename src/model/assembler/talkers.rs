//! Which of several talkers gives the fix.
//!
//! A receiver speaks under several talkers and in binary, and all that is one source. Any other talker is a source of
//! its own, and so is a GNSS talker that turns out to lag behind the receiver. One source leads. Another takes over
//! when it is richer, or when the lead has fallen silent; until then its fixes are passed over.

use std::fmt;

use super::richness::Richness;
use super::voices::{Voice, Voices};
use crate::model::calendar::step;
use crate::protocol::report::{Report, Role, Stamp, Talker};

const MAX_SPEAKERS: usize = 32;
/// A lead is silent once it has missed a turn and a half; one of unknown or faster pace is given this long a turn.
const SHORTEST_TURN_MS: i64 = 1000;
/// A second talker counts as gone after so many position messages of the lead.
const SECOND_TALKER_LASTS: u64 = 200;

/// A talker whose fixes are passed over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SecondTalker {
    /// Nothing stands for binary and proprietary messages.
    pub talker: Option<Talker>,
    pub lead: Option<Talker>,
}

impl fmt::Display for SecondTalker {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = |talker: Option<Talker>| talker.map_or("the receiver's own".into(), |talker| talker.to_string());
        write!(out, "a second talker ({}) also sends fixes; {} is used", name(self.talker), name(self.lead))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Standing {
    Leads,
    TakesOver,
    PassedOver,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Source {
    Receiver,
    Apart(Talker),
}

#[derive(Clone, Debug)]
struct Speaker {
    talker: Option<Talker>,
    source: Source,
    richness: Richness,
    sends_positions: bool,
}

/// The lead, and its last position message.
#[derive(Clone, Copy, Debug)]
struct Lead {
    source: Source,
    talker: Option<Talker>,
    stamp: Stamp,
    turn: u64,
    turn_ms: i64,
}

/// A second talker, and the turn at which it last spoke.
#[derive(Clone, Copy, Debug)]
struct Rival {
    second: SecondTalker,
    turn: u64,
}

#[derive(Clone, Debug, Default)]
pub struct Talkers {
    speakers: Vec<Speaker>,
    voices: Voices,
    lead: Option<Lead>,
    rival: Option<Rival>,
}

impl Speaker {
    fn new(talker: Option<Talker>) -> Self {
        let source = talker.filter(|talker| !talker.is_gnss()).map_or(Source::Receiver, Source::Apart);
        Self { talker, source, richness: Richness::default(), sends_positions: false }
    }

    fn is_gnss(&self) -> bool {
        self.talker.is_none_or(Talker::is_gnss)
    }
}

impl Talkers {
    pub fn second(&self) -> Option<SecondTalker> {
        self.rival.filter(|rival| self.voices.turn - rival.turn < SECOND_TALKER_LASTS).map(|rival| rival.second)
    }

    /// For a report that is part of no epoch, which may still be a list that the reader has no use for.
    pub fn note(&mut self, report: &Report) {
        if report.sky_part.is_some() {
            let place = self.place_of(report.talker);
            self.speakers[place].richness.sky = true;
        }
    }

    #[inline]
    pub fn judge(&mut self, report: &Report) -> Standing {
        let place = self.place_of(report.talker);
        let speaker = &mut self.speakers[place];
        speaker.richness = speaker.richness | Richness::of(report);
        speaker.sends_positions |= report.role == Role::Position;
        if report.role == Role::Position {
            return self.judge_position(report, place);
        }
        let speaker = &self.speakers[place];
        // A talker without fixes of its own only adds to the lead's.
        let Some(lead) = self.lead.filter(|lead| lead.source != speaker.source && speaker.sends_positions) else {
            return Standing::Leads;
        };
        let adds_sky = report.sky_part.is_some() && (speaker.is_gnss() || !self.richness(lead.source).sky);
        if adds_sky { Standing::Leads } else { Standing::PassedOver }
    }

    fn judge_position(&mut self, report: &Report, place: usize) -> Standing {
        let voice = self.voices.hear(report, self.lead.map_or(0, |lead| lead.turn));
        if self.voices.is_astray(&voice) {
            return Standing::PassedOver;
        }
        self.part_or_join(report, &voice, place);
        let source = self.speakers[place].source;
        let standing = match self.lead.filter(|lead| lead.source != source) {
            None => Standing::Leads,
            Some(lead) if self.richness(source).score() > self.richness(lead.source).score() => Standing::TakesOver,
            Some(lead) if lead.is_outlasted_by(&voice, &report.stamp) => {
                self.join_gnss_talkers();
                Standing::TakesOver
            }
            Some(lead) => {
                // One receiver may change its talker, so a second shows only by taking turns with the lead.
                if voice.previous_turn.is_some_and(|turn| turn < lead.turn) {
                    let second = SecondTalker { talker: report.talker, lead: lead.talker };
                    self.rival = Some(Rival { second, turn: self.voices.turn });
                }
                return Standing::PassedOver;
            }
        };
        if standing == Standing::TakesOver {
            self.rival = None;
        }
        let known_ms = self.lead.map_or(0, |lead| lead.turn_ms);
        self.lead = Some(Lead {
            source: self.speakers[place].source,
            talker: report.talker,
            stamp: report.stamp,
            turn: self.voices.turn,
            turn_ms: voice.own_step.filter(|millis| (1..=super::NEAR_MS).contains(millis)).unwrap_or(known_ms),
        });
        standing
    }

    /// Sets a GNSS talker apart whose fix is older than another's, though its own time has not stepped back.
    fn part_or_join(&mut self, report: &Report, voice: &Voice, place: usize) {
        let (Some(talker), Some(lead)) = (report.talker.filter(|talker| talker.is_gnss()), self.lead) else { return };
        if voice.own_step.is_some_and(|millis| millis < 0) {
            // The clock has stepped, so who lags behind whom must be seen anew.
            return self.join_gnss_talkers();
        }
        let is_another = lead.source == Source::Receiver && lead.talker.is_some_and(|leader| leader != talker);
        let lags = || step(&lead.stamp, &report.stamp).is_some_and(|millis| millis < 0);
        if is_another && report.solution.position.is_some() && lags() {
            self.speakers[place].source = Source::Apart(talker);
        }
    }

    fn join_gnss_talkers(&mut self) {
        self.speakers.iter_mut().filter(|it| it.is_gnss()).for_each(|speaker| speaker.source = Source::Receiver);
        if let Some(lead) = self.lead.as_mut().filter(|lead| lead.talker.is_none_or(Talker::is_gnss)) {
            lead.source = Source::Receiver;
        }
    }

    /// A GSV's talker names a system and not its sender, so the sky counts for every GNSS talker.
    fn richness(&self, source: Source) -> Richness {
        let members = self.speakers.iter().filter(|speaker| speaker.source == source);
        let mut richness = members.clone().fold(Richness::default(), |sum, speaker| sum | speaker.richness);
        if members.into_iter().any(Speaker::is_gnss) {
            richness.sky = self.speakers.iter().any(|speaker| speaker.is_gnss() && speaker.richness.sky);
        }
        richness
    }

    fn place_of(&mut self, talker: Option<Talker>) -> usize {
        if let Some(place) = self.speakers.iter().position(|speaker| speaker.talker == talker) {
            return place;
        }
        // The newest is the likeliest to be noise.
        self.speakers.truncate(MAX_SPEAKERS - 1);
        self.speakers.push(Speaker::new(talker));
        self.speakers.len() - 1
    }
}

impl Lead {
    /// A late repeater still has the lead's last fixes to tell, and takes over only after those.
    fn is_outlasted_by(&self, voice: &Voice, stamp: &Stamp) -> bool {
        let is_old_news = step(&self.stamp, stamp).is_some_and(|millis| (-super::NEAR_MS..=0).contains(&millis));
        voice.alone_ms * 2 > self.turn_ms.max(SHORTEST_TURN_MS) * 3 && !is_old_news
    }
}
