//! Keeping port and receiver at one speed: testing whether the port has one, following a change, and searching.

use std::cmp::Reverse;
use std::time::Duration;

use super::before::Before;
use super::evidence::{Finding, Observation, Obstacle, Relation, State, Support};
use super::habits::LONGEST_CYCLE;
use super::remark::Remark;
use super::sight::REACTION;
use super::slots::{Heard, Purpose, SlotId};
use super::talk::Talk;
use crate::frame::Packet;
use crate::frame::line::Line;
use crate::link::hunt::SPEEDS;
use crate::protocol::Family;
use crate::protocol::plan::{Exchange, Expect, Failure};
use crate::words::Arrange;

/// For the receiver to take in the command before our side changes; and for an adapter to empty its own buffer after.
/// A PL2303 needs more than 100 ms.
const SETTLE: Duration = Duration::from_millis(200);
/// A quiet of this length ends a burst, even where an adapter delivers in lumps.
const QUIET: Duration = Duration::from_millis(350);
/// At the right speed, so much traffic holds a whole frame.
const WHOLE_FRAME: Duration = Duration::from_millis(1200);
/// On a line that carries nothing else.
const PROMPT_ANSWER: Duration = Duration::from_millis(400);
const NOISE_BYTES: usize = 16;
const ROUNDS: usize = 3;
/// An LG290P is silent for 15 s while it boots.
pub const LONGEST_BOOT: Duration = Duration::from_secs(25);

#[derive(Clone, Copy, Debug, PartialEq)]
enum Hearing {
    Frames,
    Noise,
    Silence,
    /// The port has gone.
    Nothing,
}

fn has_frames(talk: &Talk, since: Duration) -> bool {
    talk.look(|model| model.tally.last_sound > Some(since))
}

fn is_quiet(talk: &Talk, time: Duration) -> bool {
    talk.look(|model| model.tally.last_byte).is_none_or(|last| talk.now() >= last + time)
}

/// Bytes without one sound frame have come for a while, or as a whole burst.
pub fn is_noisy(talk: &Talk) -> bool {
    let is_lasting = talk.session.noise().is_some_and(|noise| {
        let is_whole_burst = noise.bytes >= 200 && is_quiet(talk, QUIET * 2);
        noise.bytes >= NOISE_BYTES && (noise.last >= noise.since + WHOLE_FRAME * 3 / 4 || is_whole_burst)
    });
    is_lasting && talk.look(|model| model.link.kind.has_speed())
}

/// Says whether the port is now at this line.
fn move_to(talk: &mut Talk, line: Line) -> Result<bool, Failure> {
    if talk.look(|model| model.link.line) == Some(line) {
        return Ok(true);
    }
    talk.stage(format!("listening at {line}"));
    let has_moved = talk.session.set_line(line).is_ok();
    talk.pause(SETTLE)?;
    Ok(has_moved)
}

/// Waits for the next burst no longer than `patience`.
fn listen_at(talk: &mut Talk, line: Line, patience: Duration) -> Result<Hearing, Failure> {
    if !talk.await_link()? {
        return Ok(Hearing::Nothing);
    }
    if !move_to(talk, line)? {
        return Ok(Hearing::Silence);
    }
    let (since, whole_frame) = (talk.now(), WHOLE_FRAME + Duration::from_secs(2400) / line.baud);
    // The tail of a burst is noise at the right speed too.
    talk.wait_for(whole_frame, |talk| has_frames(talk, since) || is_quiet(talk, SETTLE / 2))?;
    talk.session.forget_noise();
    let has_bytes = |talk: &Talk| talk.session.noise().is_some();
    if !talk.wait_for(patience, |talk| has_frames(talk, since) || has_bytes(talk))? {
        let answers = talk.family.starts_mute && answers_here(talk, talk.family)?;
        return Ok(if answers { Hearing::Frames } else { Hearing::Silence });
    }
    talk.wait_for(whole_frame, |talk| has_frames(talk, since) || is_quiet(talk, QUIET))?;
    Ok(if has_frames(talk, since) { Hearing::Frames } else { Hearing::Noise })
}

/// Whether the family's harmless poll brings a sound frame at the port's present speed.
fn answers_here(talk: &mut Talk, family: &Family) -> Result<bool, Failure> {
    let Some(probe) = family.probe else { return Ok(false) };
    // A poll is not the command, so it does not move the time from which the command's effects count.
    let (since, sent_at) = (talk.now(), talk.sent_at);
    talk.send(&probe().poll)?;
    talk.sent_at = sent_at;
    talk.wait_for(talk.unsent() + PROMPT_ANSWER, |talk| has_frames(talk, since))
}

/// Polls at each of the family's speeds, the likeliest first, and stays at the one that answers. Failing that, goes
/// back. The user's word for the speed holds.
pub fn sound_out(talk: &mut Talk, family: &Family) -> Result<bool, Failure> {
    let is_free = talk.look(|model| model.link.kind.has_speed() && !model.link.pinned);
    let Some(home) = talk.session.home_line().filter(|_| is_free) else { return Ok(false) };
    let mut speeds = family.speeds.to_vec();
    speeds.arrange_by_key(|baud| (*baud != family.default_baud, *baud != home.baud, Reverse(*baud)));
    for line in speeds.into_iter().map(|baud| Line { baud, ..home }) {
        talk.stage(format!("asking at {line}"));
        if talk.session.set_line(line).is_err() {
            continue;
        }
        talk.pause(SETTLE)?;
        if answers_here(talk, family)? {
            talk.remarks.push(Remark::AnsweredAt(line));
            talk.session.state().model.tally.forget_recent_damage();
            return Ok(true);
        }
    }
    move_to(talk, home)?;
    Ok(false)
}

/// A receiver may come back from a restart at one fix a second, whatever its rate was.
fn patience(cycle: Duration) -> Duration {
    cycle.max(Duration::from_secs(1)) * 5 / 4 + SETTLE
}

/// The gaps and the noise of listening elsewhere are no habit of the link.
fn excuse_since(talk: &mut Talk, since: Duration) {
    let now = talk.now();
    let model = &mut talk.session.state().model;
    model.beats.excuse(since..=now);
    model.tally.forget_recent_damage();
}

/// Finds a receiver at one of `likely`, or at any speed. Failing that, goes back to `home`.
fn search(talk: &mut Talk, likely: &[Line], home: Line, cycle: Option<Duration>) -> Result<Option<Line>, Failure> {
    let mut is_talking = is_noisy(talk);
    for round in 0..ROUNDS {
        let framing = if round == 1 { home.framing } else { Default::default() };
        let mut lines: Vec<Line> = Vec::new();
        for line in likely.iter().copied().chain([home]).chain(SPEEDS.map(|baud| Line { baud, framing })) {
            if !lines.contains(&line) {
                lines.push(line);
            }
        }
        for line in lines {
            let slowest = if is_talking { LONGEST_CYCLE } else { Duration::ZERO };
            match listen_at(talk, line, patience(cycle.unwrap_or(slowest)))? {
                Hearing::Frames => return Ok(Some(line)),
                Hearing::Noise => is_talking = true,
                Hearing::Silence => {}
                Hearing::Nothing => return Ok(None),
            }
        }
        if !is_talking {
            break;
        }
    }
    move_to(talk, home)?;
    Ok(None)
}

/// Looks for a receiver that has left its speed, first at `likely`, and notes where it has gone.
pub fn find_again(talk: &mut Talk, likely: Option<u32>) -> Result<Option<Line>, Failure> {
    let Some(home) = talk.session.home_line() else { return Ok(None) };
    let likely = Line::at(likely.unwrap_or(talk.family.default_baud));
    let found = search(talk, &[likely], home, talk.habits().cycle)?;
    // What one search has not found, the next will not find either.
    talk.follows_noise = found.is_some();
    note_move(talk, home, found);
    Ok(found)
}

fn note_move(talk: &mut Talk, home: Line, found: Option<Line>) {
    if let Some(line) = found.filter(|line| *line != home) {
        talk.remarks.push(Remark::Moved(line));
        talk.session.state().model.tally.forget_recent_damage();
    }
}

pub fn follow_noise(talk: &mut Talk, likely: Option<u32>) -> Result<(), Failure> {
    if talk.follows_noise && is_noisy(talk) { find_again(talk, likely).map(drop) } else { Ok(()) }
}

/// Some ports deliver nothing at all at a wrong speed, so a silent receiver may be talking at this one.
pub fn glance_at(talk: &mut Talk, baud: u32) -> Result<(), Failure> {
    let Some(home) = talk.session.home_line().filter(|home| home.baud != baud) else { return Ok(()) };
    if listen_at(talk, Line::at(baud), patience(Duration::ZERO))? == Hearing::Frames {
        note_move(talk, home, Some(Line::at(baud)));
        return Ok(());
    }
    move_to(talk, home).map(drop)
}

/// Whether the receiver's present traffic can be read at another line. If it can, finding the receiver there later
/// would prove nothing.
pub fn reads_at(talk: &mut Talk, other: Line, before: &Before) -> Result<Option<bool>, Failure> {
    let Some(home) = talk.session.home_line().filter(|_| before.was_running) else { return Ok(None) };
    let began = talk.now();
    talk.commit(true);
    let there = listen_at(talk, other, patience(before.cycle) * 2);
    let back = listen_again(talk, home, before);
    talk.commit(false);
    excuse_since(talk, began);
    Ok(match (there?, back?) {
        (Hearing::Frames, _) => Some(true),
        (Hearing::Noise | Hearing::Silence, Hearing::Frames) => Some(false),
        _ => None,
    })
}

/// Gives a line where the receiver should be a few chances, since a poor link may spoil one.
fn listen_again(talk: &mut Talk, line: Line, before: &Before) -> Result<Hearing, Failure> {
    let mut hearing = Hearing::Silence;
    for _ in 0..ROUNDS {
        hearing = listen_at(talk, line, patience(before.cycle) * 2)?;
        if matches!(hearing, Hearing::Frames | Hearing::Nothing) {
            break;
        }
    }
    Ok(hearing)
}

/// A change of line that a command has asked for.
pub struct Change<'a> {
    pub old: Line,
    pub new: Line,
    /// For a receiver that says nothing there unasked.
    pub poll: Option<&'a (Packet, Expect)>,
    /// What `reads_at` found before the command.
    pub reads_at_both: Option<bool>,
}

impl Change<'_> {
    fn is_there(&self, talk: &mut Talk, slot: Option<SlotId>, before: &Before) -> Result<Hearing, Failure> {
        let Some(slot) = slot else { return listen_at(talk, self.new, patience(before.cycle)) };
        if !talk.await_link()? {
            return Ok(Hearing::Nothing);
        }
        move_to(talk, self.new)?;
        talk.send_for(slot)?;
        talk.wait_for(talk.unsent() + WHOLE_FRAME, |talk| talk.heard(slot).is_some())?;
        let Some(Heard::Reply(reply, _)) = talk.heard(slot).cloned() else { return Ok(Hearing::Silence) };
        talk.evidence.note(Finding::Answer(reply));
        Ok(Hearing::Frames)
    }

    /// The new line, then the old, for as long as the receiver may still be on its way; then every speed.
    fn locate(&self, talk: &mut Talk, before: &Before) -> Result<Option<Line>, Failure> {
        let slot = self.poll.map(|(poll, expect)| talk.expect(poll, expect, Purpose::Asked)).transpose()?;
        let sent_at = talk.sent_at;
        let mut noisy_rounds = 0;
        while noisy_rounds < 2 && talk.now() < sent_at + LONGEST_BOOT + before.cycle * 2 {
            let at_new = self.is_there(talk, slot, before)?;
            if matches!(at_new, Hearing::Frames | Hearing::Nothing) {
                return Ok((at_new == Hearing::Frames).then_some(self.new));
            }
            let at_old = listen_at(talk, self.old, patience(before.cycle))?;
            // What it had queued still leaves at the old speed.
            let settled_at = sent_at + talk.habits().lag() + REACTION;
            let has_stayed = |talk: &Talk| has_frames(talk, settled_at) || talk.refusal().is_some();
            if at_old == Hearing::Frames {
                let within = settled_at.saturating_sub(talk.now()) + patience(before.cycle);
                talk.wait_for(within, |talk| has_stayed(talk) || is_noisy(talk))?;
                if has_stayed(talk) {
                    return Ok(Some(self.old));
                }
            }
            noisy_rounds += usize::from(at_new == Hearing::Noise && at_old == Hearing::Noise);
        }
        talk.stage("searching all speeds");
        // One that has acknowledged is more likely to be at the new line when it is heard again.
        let home = if talk.evidence.is_acknowledged() { self.new } else { self.old };
        search(talk, &[self.new, self.old], home, Some(before.cycle).filter(|_| before.was_running))
    }

    /// A refusal comes at the old speed, and a receiver that has obeyed turns to noise.
    fn await_reaction(&self, talk: &mut Talk) -> Result<(), Failure> {
        talk.pause(talk.unsent() + SETTLE)?;
        let has_reacted = |talk: &Talk| {
            talk.outstanding().next().is_none() || talk.session.noise().is_some_and(|noise| noise.bytes >= NOISE_BYTES)
        };
        talk.wait_for(WHOLE_FRAME, has_reacted).map(drop)
    }

    pub fn follow(&self, talk: &mut Talk, before: &Before) -> Result<Observation, Failure> {
        self.await_reaction(talk)?;
        if talk.refusal().is_some() {
            return Ok(State::At(self.old).is(Relation::Already));
        }
        let found = self.locate(talk, before)?;
        excuse_since(talk, before.at);
        let (asked, otherwise) = (self.new, Relation::Otherwise(Support::Came));
        Ok(match (found, self.reads_at_both) {
            (None, _) => State::NotFound(talk.session.home_line().unwrap_or(self.old)).hidden_by(Obstacle::LinkDied),
            (Some(line), _) if line == self.old => State::StayedAt(line).is(otherwise),
            (Some(found), _) if found != asked => State::Elsewhere { found, asked }.is(otherwise),
            (Some(line), Some(false)) => State::At(line).is(Relation::Changed(Support::Came)),
            // A port that ignores parity still shows everything else.
            (Some(line), _) if line.baud == self.old.baud => State::At(line).is(Relation::Already),
            (Some(line), Some(true)) => State::At(line).hidden_by(Obstacle::NoSpeed),
            (Some(line), None) => State::At(line).hidden_by(Obstacle::SpeedUntried),
        })
    }
}
