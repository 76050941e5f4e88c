//! What a command sends, and what would prove that it worked.

use std::rc::Rc;
use std::time::Duration;

use super::schema::Fields;
use crate::frame::{Frame, Packet, Protocol};
use crate::gnss::System;
use crate::line::Line;

#[derive(Clone, Default)]
pub struct Plan {
    pub steps: Vec<Step>,
    pub risk: Risk,
    /// Told to the user with the outcome.
    pub note: Option<String>,
    /// A command that would finish what this one begins.
    pub offer: Option<String>,
    /// A command to try if this one has no effect.
    pub fallback: Option<String>,
    /// Repeat the steps so often, timing the first fix after each.
    pub runs: Option<u32>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Risk {
    #[default]
    None,
    /// The palette asks first; `send` does not.
    Disruptive(&'static str),
    /// `send` needs `--yes` too.
    Guarded(&'static str),
}

#[derive(Clone)]
pub enum Step {
    Send(Packet, Answer),
    /// A poll that only serves as proof, so `encode` leaves it out.
    Check(Packet, Expect),
    /// Undoes an earlier step, so it goes out even if a step before it fails.
    Finally(Packet),
    See(Effect),
    /// Move to these line settings and find the receiver there: by its traffic, or by its answer to a poll.
    Follow(Line, Option<(Packet, Expect)>),
    Identify,
    /// The messages that the job opens with, for `encode`, and the job.
    Job(Vec<Packet>, Job),
}

#[derive(Clone)]
pub enum Answer {
    None,
    /// Counts as proof, but may be lost without harm.
    Welcome(Expect),
    /// Without it, the command has failed.
    Needed(Expect),
}

/// How much a restart makes the receiver forget.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Start {
    /// Perhaps so little that its first output has a fix.
    Any,
    Cold,
    /// With the speed that it may fall back to.
    Factory(u32),
}

/// A change that shows in the stream.
#[derive(Clone, Debug, PartialEq)]
pub enum Effect {
    /// The message comes with every n-th fix; 0 is never.
    Rate(String, u32),
    /// Fixes a second.
    UpdateRate(f64),
    /// One more of the message than its rate accounts for.
    Extra(String),
    Restart(Start),
    /// The settings fall back without a restart, perhaps to this speed.
    Defaults(u32),
    /// No more fixes come.
    Stopped,
    Running,
    Protocol(Protocol),
    /// No satellite of these systems is used any more.
    Without(Vec<System>),
    /// None yet: the setting waits for a restart.
    Later,
    /// These messages still come; if not, the packets bring them back.
    Kept(Vec<String>, Vec<Packet>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Verdict {
    Yes(String),
    Refused(String),
    /// The receiver answered, and the answer shows the old state.
    Unchanged(String),
    /// The receiver answered, and the answer would be the same either way.
    Unclear(String),
}

type Judge = Rc<dyn Fn(&Frame) -> Option<Verdict>>;

#[derive(Clone)]
pub struct Expect {
    /// The name of the awaited message.
    pub what: &'static str,
    /// Gives nothing for a frame that is not the answer.
    pub judge: Judge,
}

impl Expect {
    pub fn new(what: &'static str, judge: impl Fn(&Frame) -> Option<Verdict> + 'static) -> Self {
        Self { what, judge: Rc::new(judge) }
    }

    /// Judges each message of one kind by its fields.
    pub fn fields(kind: &'static str, judge: impl Fn(&Fields) -> Option<Verdict> + 'static) -> Self {
        Self::new(kind, move |frame| judge(&super::fields(frame).filter(|_| super::kind(frame) == kind)?))
    }

    /// Any message of this kind will do, and is quoted.
    pub fn reply(kind: &'static str) -> Self {
        Self::fields(kind, |fields| Some(Verdict::Yes(fields.to_string())))
    }
}

/// A poll, and the message that answers it.
#[derive(Clone, Debug, PartialEq)]
pub struct Query {
    pub poll: Packet,
    pub reply: &'static str,
    /// Which of the reply's layouts is meant.
    pub sub: Option<u8>,
}

impl Query {
    pub fn new(poll: Packet, reply: &'static str) -> Self {
        Self { poll, reply, sub: None }
    }

    pub fn is_answered_by(&self, frame: &Frame) -> bool {
        // Some receivers, and a terminal left with echo on, send a poll straight back.
        frame.valid
            && frame.raw != self.poll.raw
            && super::kind(frame) == self.reply
            && (self.sub.is_none() || super::describe(frame).is_some_and(|message| message.sub == self.sub))
    }

    pub fn judged(&self, judge: impl Fn(&Fields) -> Verdict + 'static) -> Expect {
        let query = self.clone();
        Expect::new(self.reply, move |frame| {
            query.is_answered_by(frame).then(|| judge(&super::fields(frame).unwrap_or_default()))
        })
    }

    pub fn quoted(&self) -> Expect {
        self.judged(|fields| Verdict::Yes(fields.to_string()))
    }

    pub fn plan(&self) -> Plan {
        Plan::send(self.poll.clone()).answered(self.quoted())
    }
}

/// How a job talks to the receiver.
pub trait Exchange {
    fn send(&mut self, packet: &Packet) -> Result<(), Failure>;
    /// The next frame that is wanted, passing over the others; nothing if none comes in time.
    fn receive(&mut self, within: Duration, wanted: &dyn Fn(&Frame) -> bool) -> Result<Option<Packet>, Failure>;
    /// How long an answer may take on this line.
    fn patience(&self) -> Duration;
    fn now(&self) -> Duration;
    fn progress(&mut self, done: usize, total: Option<usize>);
}

/// A longer exchange. It ends with a summary for the user.
pub type Job = Rc<dyn Fn(&mut dyn Exchange) -> Result<String, Failure>>;

/// How often a job tries a step whose answer was lost.
pub const ATTEMPTS: usize = 4;

#[derive(Clone, Debug, PartialEq)]
pub enum Failure {
    Refused(String),
    NoEffect(String),
    /// Something on our side: the link, or a file.
    Error(String),
    Cancelled,
}

impl Plan {
    pub fn send(packet: Packet) -> Self {
        Self::default().then(packet)
    }

    pub fn job(opening: Vec<Packet>, job: impl Fn(&mut dyn Exchange) -> Result<String, Failure> + 'static) -> Self {
        Self::default().step(Step::Job(opening, Rc::new(job)))
    }

    /// Asks each query in turn; one answer is enough.
    pub fn survey(queries: impl IntoIterator<Item = Query>) -> Self {
        queries.into_iter().fold(Self::default(), |plan, query| {
            let reply = query.reply;
            plan.then(query.poll.clone()).acked(query.judged(move |_| Verdict::Yes(format!("got {reply}"))))
        })
    }

    pub fn step(mut self, step: Step) -> Self {
        self.steps.push(step);
        self
    }

    pub fn then(self, packet: Packet) -> Self {
        self.step(Step::Send(packet, Answer::None))
    }

    /// The steps of `other`, after these.
    pub fn and(mut self, other: Self) -> Self {
        self.steps.extend(other.steps);
        self
    }

    fn answer(mut self, answer: Answer) -> Self {
        if let Some(Step::Send(_, last)) = self.steps.last_mut() {
            *last = answer;
        }
        self
    }

    /// The last packet must get this answer.
    pub fn answered(self, expect: Expect) -> Self {
        self.answer(Answer::Needed(expect))
    }

    /// The last packet should get this answer, but other proof follows.
    pub fn acked(self, expect: Expect) -> Self {
        self.answer(Answer::Welcome(expect))
    }

    pub fn check(self, query: &Query, expect: Expect) -> Self {
        self.step(Step::Check(query.poll.clone(), expect))
    }

    pub fn see(self, effect: Effect) -> Self {
        self.step(Step::See(effect))
    }

    pub fn follow(self, line: Line) -> Self {
        self.step(Step::Follow(line, None)).disruptive("changes the line's settings")
    }

    pub fn restarts(self) -> Self {
        self.restarts_as(Start::Any)
    }

    pub fn restarts_as(self, start: Start) -> Self {
        self.see(Effect::Restart(start)).disruptive("restarts the receiver, which loses its fix for a while")
    }

    pub fn restores_factory_settings(self, baud: u32) -> Self {
        self.see(Effect::Restart(Start::Factory(baud))).guarded(super::common::FACTORY)
    }

    pub fn disruptive(self, why: &'static str) -> Self {
        if matches!(self.risk, Risk::Guarded(_)) { self } else { Self { risk: Risk::Disruptive(why), ..self } }
    }

    pub fn guarded(self, why: &'static str) -> Self {
        Self { risk: Risk::Guarded(why), ..self }
    }

    pub fn guarded_if(self, applies: bool, why: &'static str) -> Self {
        if applies { self.guarded(why) } else { self }
    }

    pub fn note(self, note: impl Into<String>) -> Self {
        Self { note: Some(note.into()), ..self }
    }

    pub fn offer(self, command: impl Into<String>) -> Self {
        Self { offer: Some(command.into()), ..self }
    }

    pub fn offer_on_failure(self, command: impl Into<String>) -> Self {
        Self { fallback: Some(command.into()), ..self }
    }

    /// The messages that make up the command, without the polls that check it.
    pub fn packets(&self) -> impl Iterator<Item = &Packet> {
        self.steps.iter().flat_map(|step| match step {
            Step::Send(packet, _) | Step::Finally(packet) => std::slice::from_ref(packet),
            Step::Job(opening, _) => opening,
            _ => &[],
        })
    }

    pub fn effects(&self) -> impl Iterator<Item = &Effect> {
        self.steps.iter().filter_map(|step| if let Step::See(effect) = step { Some(effect) } else { None })
    }

    pub fn new_line(&self) -> Option<Line> {
        self.steps.iter().find_map(|step| if let Step::Follow(line, _) = step { Some(*line) } else { None })
    }

    pub fn new_protocol(&self) -> Option<Protocol> {
        self.effects().find_map(|effect| if let Effect::Protocol(protocol) = effect { Some(*protocol) } else { None })
    }

    /// How the command is confirmed, in words.
    pub fn proof(&self) -> String {
        let mut proofs: Vec<String> = Vec::new();
        for step in &self.steps {
            let proof = match step {
                Step::Send(_, Answer::None) | Step::Finally(_) | Step::See(Effect::Kept(..) | Effect::Later) => {
                    continue;
                }
                Step::Send(_, Answer::Welcome(expect) | Answer::Needed(expect)) => format!("the reply {}", expect.what),
                Step::Check(_, expect) => format!("reading {} back", expect.what),
                Step::See(Effect::Rate(..) | Effect::UpdateRate(_)) => "measuring the new rate".into(),
                Step::See(Effect::Extra(_)) => "seeing the message".into(),
                Step::See(Effect::Restart(_)) => "seeing the restart".into(),
                Step::See(Effect::Defaults(_)) => "finding it at its factory speed".into(),
                Step::See(Effect::Stopped) => "seeing the fixes stop".into(),
                Step::See(Effect::Running) => "seeing the fixes return".into(),
                Step::See(Effect::Protocol(_)) => "traffic in the new protocol".into(),
                Step::See(Effect::Without(_)) => "the satellites in use".into(),
                Step::Follow(..) => "valid traffic on the new line settings".into(),
                Step::Identify | Step::Job(..) => "the receiver's answers".into(),
            };
            if !proofs.contains(&proof) {
                proofs.push(proof);
            }
        }
        if proofs.is_empty() {
            "nothing: the protocol offers no way to tell".into()
        } else {
            crate::words::list(proofs, "and")
        }
    }
}
