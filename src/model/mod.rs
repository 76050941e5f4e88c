//! What is known about a receiver, built from its frames. Nothing here does I/O or reads a clock: the time since the
//! start comes in as `now`.
//!
//! `receive` has each frame read into a `Report`. The `assembler` merges reports into epochs and the `sky`, while
//! `traffic`, `beats`, `tally`, `receiver` and `log` each note their side of the frame. An epoch goes to `readings`
//! when the line settles or the epoch ends; only one that has ended goes to the `past`.

mod assembler;
pub mod beats;
mod calendar;
mod chronicle;
pub mod decoder;
pub mod diagnosis;
mod epoch;
mod fall;
mod link_status;
pub mod log;
pub mod past;
pub mod readings;
mod receiver;
mod recognition;
pub mod rtk;
pub mod sky;
pub mod spectra;
mod tally;
pub mod traffic;

use std::time::Duration;

use assembler::Ended;
pub use assembler::{Assembler, SecondTalker};
use beats::Beats;
use chronicle::LastTaken;
pub use epoch::Epoch;
use fall::Fall;
pub use link_status::{Connection, Failed, Gap, LinkKind, LinkStatus, Replay, Service};
use log::{Direction, Log};
use past::events::EventKind;
use past::{Happening, Past, Timed};
use readings::{Reading, Readings};
pub use receiver::Known;
use receiver::Receiver;
use rtk::Rtk;
use sky::Sky;
use spectra::Spectra;
use tally::Tally;
use traffic::{Moment, Traffic};

use crate::frame::{Frame, Protocol};
use crate::gnss::Fix;
use crate::protocol::Family;
use crate::protocol::remedy::Audience;
use crate::protocol::report::{Fact, Report, Role, Strength};
use crate::vendor;
use crate::words;

/// A base may send its rarest messages no more often than this.
const BASE_LASTS: Duration = Duration::from_secs(30);

/// A value, and when it arrived.
#[derive(Clone, Copy, Debug)]
pub struct Dated<T> {
    pub value: T,
    pub at: Duration,
}

impl<T> Dated<T> {
    pub fn if_within(&self, age: Duration, now: Duration) -> Option<&T> {
        (now.saturating_sub(self.at) <= age).then_some(&self.value)
    }
}

/// A reset whose first fix is still to come.
#[derive(Clone, Copy, Debug)]
pub struct Restart {
    pub sent: Duration,
    /// When it showed in the stream.
    pub seen: Duration,
}

#[derive(Clone, Debug, Default)]
pub struct Model {
    pub link: LinkStatus,
    pub receiver: Receiver,
    pub readings: Readings,
    pub traffic: Traffic,
    pub beats: Beats,
    pub tally: Tally,
    pub log: Log,
    pub rtk: Rtk,
    pub spectra: Spectra,
    pub past: Past,
    /// Happenings are kept here too while it is not `None`, for a journal or for other models.
    pub outbox: Option<Vec<Timed>>,
    /// Its bytes have no times of arrival, and `now` is its own clock.
    pub is_log: bool,
    /// Kept while the first epochs, which are a base's, may still be taken back.
    past_before_base: Option<Box<Past>>,
    fall: Fall,
    last_taken: LastTaken,
    /// The user says that the antenna draws no current from the receiver.
    pub passive_antenna: bool,
    /// Advice is worded for it.
    pub audience: Audience,
    pub restart: Option<Restart>,
    pub time_to_first_fix: Option<Duration>,
    assembler: Assembler,
    report: Report,
}

impl Model {
    /// For a report: it sums up the whole span and keeps so many incidents, but nothing that only a screen shows.
    pub fn for_survey(incidents: usize) -> Self {
        let mut model = Self::default();
        (model.past.survey, model.past.incidents.kept) = (Some(Box::default()), incidents);
        model
    }

    pub fn sky(&self) -> &Sky {
        self.assembler.sky()
    }

    /// The stream's own time, by its timestamps where it has them: a replay runs on it at any speed.
    pub fn clock(&self) -> Duration {
        self.assembler.clock()
    }

    /// A talker that also sends fixes, which are passed over.
    pub fn second_talker(&self) -> Option<SecondTalker> {
        self.assembler.second_talker()
    }

    /// The count of satellites used, for every place that shows one. It lasts over epochs that do not tell it.
    pub fn used(&self) -> Option<u16> {
        let is_current = |used: &Reading<u16>| self.clock().saturating_sub(used.at) <= self.sky().lifetime();
        self.readings.used.filter(is_current).map(|used| used.value)
    }

    /// Takes a frame, and says whether it ended an epoch.
    pub fn receive(&mut self, frame: &Frame, now: Duration) -> bool {
        let has_ended = self.admit(frame, now);
        self.take_admitted(frame, now);
        has_ended
    }

    /// A log's epochs must be told apart as `decode` does it, by their content alone.
    fn arrival(&self, now: Duration) -> Duration {
        if self.is_log { Duration::ZERO } else { now }
    }

    /// When the newest epoch began to arrive.
    fn opened_at(&self) -> Option<Duration> {
        self.assembler.opened_at().map(|at| if self.is_log { self.clock() } else { at })
    }

    /// The first half of `receive`, for a replay that stops between two epochs: ends the one that the frame ends.
    pub fn admit(&mut self, frame: &Frame, now: Duration) -> bool {
        vendor::read(frame, &mut self.report);
        let knew_second_talker = self.second_talker().is_some();
        let arrival = self.arrival(now);
        let was_base = self.assembler.base_age().is_some();
        let ended = self.assembler.admit(frame, &mut self.report, arrival);
        self.follow_base(was_base);
        if let Some(ended) = ended {
            self.keep(ended, now);
        }
        if let Some(second) = self.second_talker().filter(|_| !knew_second_talker) {
            self.note(EventKind::Notice, second.to_string(), now);
        }
        ended.is_some()
    }

    /// The second half, with the same frame.
    pub fn take_admitted(&mut self, frame: &Frame, now: Duration) {
        self.assembler.add(&self.report, self.arrival(now));
        if self.report.role == Role::Position && !self.report.is_stand_in {
            self.past.epochs -= std::mem::take(&mut self.last_taken.provisional).min(self.past.epochs);
        }
        self.tally.count(frame, now);
        if self.past.survey.is_none() {
            self.note_traffic(frame, now);
        }
        self.receiver.note_protocol(frame, &self.report, now);
        if !self.report.facts.is_empty() {
            self.take_facts(now);
        }
    }

    fn take_facts(&mut self, now: Duration) {
        let alarms = [self.receiver.jamming(), self.receiver.spoofing()];
        self.report.facts.iter().for_each(|fact| self.receiver.note_fact(fact, now));
        self.note_alarms(alarms, now);
        for index in 0..self.report.facts.len() {
            match self.report.facts[index].clone() {
                Fact::Boot if !self.fall.is_settling(self.clock()) => self.booted(now),
                Fact::Notice(text) => self.note(EventKind::Notice, text, now),
                Fact::Spectra(spectra) => self.spectra.take(spectra, now),
                Fact::Survey(survey) => {
                    let news = self.rtk.note_survey(survey, now);
                    news.into_iter().for_each(|text| self.note(EventKind::Notice, text, now));
                }
                Fact::Baseline(baseline) => self.rtk.baseline = baseline.map(|value| Dated { value, at: now }),
                Fact::Correction(correction) => self.rtk.note_correction(correction, now),
                _ => {}
            }
        }
    }

    /// What the screen and the proofs need, and a report does not.
    fn note_traffic(&mut self, frame: &Frame, now: Duration) {
        let moment = Moment { arrival: now, clock: self.clock(), epoch: self.assembler.index() };
        if self.report.role != Role::None {
            self.traffic.note_epoch(moment);
        }
        let continues = self.report.sky_part.is_some_and(|part| part.index > 1);
        let kind = frame.valid.then(|| self.traffic.note(&vendor::kind(frame), frame.wire_len(), continues, moment));
        self.beats.note(frame, self.report.role, kind, moment);
        self.log.push(Direction::In, frame, self.assembler.time(), now);
        self.receiver.keep_status(frame, &self.report, now);
        if frame.valid && frame.protocol == Protocol::Rtcm3 {
            self.rtk.own.take(frame, now);
        }
    }

    fn keep(&mut self, ended: Ended, now: Duration) {
        self.show(ended, now);
        if ended.is_record {
            self.readings.last_whole = ended.epoch;
            self.rtk.note_epoch(&ended.epoch, now);
        }
        self.remember(&ended);
    }

    /// The line is quiet, so the epoch in progress is as whole as it will get: show it without waiting for the next.
    pub fn settle(&mut self, now: Duration) {
        if let Some(so_far) = self.assembler.preview() {
            self.show(so_far, now);
        }
    }

    /// A log may be cut in the middle of its last epoch, so that one counts only if it has a fix or is the only one.
    pub fn end_log(&mut self, now: Duration) {
        let counts = |last: &Ended| last.epoch.fix != Fix::None || self.readings.arrival.is_none();
        if let Some(last) = self.assembler.preview().filter(counts) {
            self.show(last, now);
        }
        // One that says outright that it has none is not cut.
        if let Some(last) = self.assembler.preview() {
            self.remember(&last);
        }
    }

    fn show(&mut self, Ended { epoch, is_record, .. }: Ended, now: Duration) {
        self.beats.sum_up(&epoch, self.assembler.sky());
        if !is_record && self.readings.is_fresh(self.clock()) {
            return;
        }
        self.readings.update(epoch, self.clock(), self.opened_at().unwrap_or(now));
        self.time_first_fix(now);
    }

    /// A reset that went out at `sent` showed at `seen`; the fix that comes next is its first.
    pub fn note_restart(&mut self, sent: Duration, seen: Duration, now: Duration) {
        self.restart = Some(Restart { sent, seen });
        self.time_to_first_fix = None;
        self.happen(Happening::Restart { ago: now.saturating_sub(seen) }, now);
        self.time_first_fix(now);
    }

    fn time_first_fix(&mut self, now: Duration) {
        let Some(Restart { sent, seen }) = self.restart else { return };
        let first = self.beats.iter().find(|beat| beat.at.arrival >= seen && beat.has_fix == Some(true)).copied();
        if let Some(first) = first {
            let time = first.at.arrival.saturating_sub(sent);
            self.restart = None;
            self.time_to_first_fix = Some(time);
            self.happen(Happening::Notice(format!("first fix {} after the reset", words::span(time))), now);
        }
    }

    /// The link is back after a break. History is kept, and the receiver is a stranger again.
    pub fn reconnected(&mut self, now: Duration) {
        self.forget_receiver();
        self.link.returns = self.link.returns.wrapping_add(1);
        self.happen(Happening::Link("connected again".into()), now);
    }

    pub fn forget_receiver(&mut self) {
        self.receiver.forget();
        self.rtk.forget_receiver();
        self.assembler.forget_habits();
        self.traffic.forget_rhythm();
        self.tally.first_sound = None;
    }

    /// A status message that another model has heard, before this one began.
    pub fn recall(&mut self, frame: &Frame, at: Duration) {
        vendor::read(frame, &mut self.report);
        self.receiver.note_protocol(frame, &self.report, at);
        self.report.facts.iter().for_each(|fact| self.receiver.note_fact(fact, at));
        self.receiver.keep_status(frame, &self.report, at);
    }

    /// The hunt is over, and its noise says nothing about the line.
    pub fn found_speed(&mut self, now: Duration) {
        self.link.connection = Connection::Open;
        self.tally.forget_recent_damage();
        let line = self.link.line.map(|line| line.to_string()).unwrap_or_default();
        self.happen(Happening::Link(format!("found the receiver at {line}")), now);
    }

    /// The user has named the family.
    pub fn declare(&mut self, family: &'static Family) {
        self.receiver.recognise(family, Strength::Declared);
        self.assembler.declare(family);
    }

    pub fn sent(&mut self, frame: &Frame, now: Duration) {
        self.log.push(Direction::Out, frame, self.assembler.time(), now);
    }

    /// One of our own frames has come back. It is logged, and means nothing.
    pub fn echoed(&mut self, frame: &Frame, now: Duration) {
        self.log.push(Direction::In, frame, self.assembler.time(), now);
    }

    /// How long a live receiver has sent nothing sound, once that is longer than its rhythm explains.
    pub fn silence(&self, now: Duration) -> Option<Duration> {
        if let Some(replay) = self.link.replay {
            return replay.gap.map(|gap| gap.lasted);
        }
        let quiet = now.saturating_sub(self.tally.last_sound.unwrap_or(self.link.since));
        let usual = self.traffic.rhythm().unwrap_or_default().max(Duration::from_secs(1));
        (self.link.kind != LinkKind::File && quiet > usual * 3).then_some(quiet)
    }

    /// Whether the fix and the sky still hold. A log stands as it ended.
    pub fn is_current(&self, now: Duration) -> bool {
        match self.link.connection {
            Connection::Ended => true,
            Connection::Open => self.silence(now).is_none(),
            _ => false,
        }
    }

    /// It sends corrections, and nothing of a fix of its own.
    pub fn is_base(&self) -> bool {
        let is_recent = |at: Duration| self.tally.last_sound.is_some_and(|last| last.saturating_sub(at) < BASE_LASTS);
        self.receiver.rtcm_at.is_some_and(is_recent) && !self.receiver.last_position().is_some_and(is_recent)
    }

    /// The share of the line that the regular messages take.
    pub fn load(&self) -> Option<f64> {
        let line = self.link.line.filter(|_| !self.link.native_usb && self.link.connection == Connection::Open)?;
        self.traffic
            .cycle()
            .map(|_| self.traffic.bytes_per_second() / line.bytes_per_second())
            .filter(|load| *load > 0.0)
    }

    /// When a position message last came in this protocol.
    pub fn last_spoken(&self, protocol: Protocol) -> Option<Duration> {
        self.receiver.last_spoken(protocol)
    }
}

#[cfg(test)]
mod tests;
