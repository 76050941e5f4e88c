//! What a command sends, and what would prove that it worked.

mod answer;
mod base;
mod download;
mod effect;
mod job;
mod store;

use std::path::PathBuf;
use std::rc::Rc;

pub use answer::{Expect, Probe, ProbeAnswer, Query, Reply, Response};
pub use base::{Base, Msm, Place};
pub use download::{Completeness, Download, Record, TrackFormat};
pub use effect::{Effect, Start};
pub use job::{Exchange, Failure, Job};
pub use store::{Block, Store, StoreError};

use crate::frame::line::Line;
use crate::frame::{Packet, Protocol};

#[derive(Clone, Default)]
pub struct Plan {
    pub steps: Vec<Step>,
    pub risk: Risk,
    /// Told to the user with the outcome. Whatever changes besides the setting asked for must be named here.
    pub notes: Vec<String>,
    /// A command that would finish what this one begins.
    pub offer: Option<String>,
    /// A command to try if this one has no effect.
    pub fallback: Option<String>,
    /// Repeat the steps so often, timing the first fix after each.
    pub runs: Option<u32>,
    /// What the setting may have to wait for. Until then no answer proves it, and the stream cannot disprove it.
    pub waits_for: Option<String>,
    /// A change of speed that satwatch cannot follow as it happens.
    pub later_speed: Option<LaterSpeed>,
    /// The bytes a second that the receiver is expected to send afterwards, where they cannot be measured before.
    pub new_flow: Option<f64>,
    /// The plan saves the setting, so it lasts longer than the family's usual ones.
    pub is_saved: bool,
    /// After its restart the receiver sends no fixes, so no first fix is to be waited for.
    pub ends_fixes: bool,
    /// Its job answers requests, which a deaf receiver would make as well.
    pub only_serves: bool,
    /// It is made of queries alone, so it changes no setting.
    pub only_asks: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LaterSpeed {
    /// The receiver stores this speed at once, and takes it up at its next power-up.
    Stored(u32),
    /// The receiver may come back at this speed, or at another.
    Perhaps(u32),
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
    /// Gives the receiver time before the next step.
    Wait(std::time::Duration),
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
    /// The plan goes on without it. The packet is sent once.
    Welcome(Expect),
    /// The plan stops without it. The packet is sent again until it comes, so it must be safe to repeat.
    Needed(Expect),
}

impl Plan {
    pub fn send(packet: Packet) -> Self {
        Self::default().then(packet)
    }

    pub fn job(opening: Vec<Packet>, job: impl Fn(&mut dyn Exchange) -> Result<String, Failure> + 'static) -> Self {
        Self::default().step(Step::Job(opening, Job::Plain(Rc::new(job))))
    }

    /// A job whose result is saved in a new file at `path`.
    pub fn download(
        opening: Vec<Packet>,
        path: PathBuf,
        fetch: impl Fn(&mut dyn Exchange) -> Result<Download, Failure> + 'static,
    ) -> Self {
        Self::default().step(Step::Job(opening, Job::Download { path, fetch: Rc::new(fetch) }))
    }

    /// A job that keeps the receiver's own files in `folder`.
    pub fn hosting(
        opening: Vec<Packet>,
        folder: PathBuf,
        work: impl Fn(&mut dyn Exchange, &dyn Store) -> Result<String, Failure> + 'static,
    ) -> Self {
        Self::default().step(Step::Job(opening, Job::Hosting { folder, work: Rc::new(work) }))
    }

    /// Asks each query in turn; one answer is enough.
    pub fn survey(queries: impl IntoIterator<Item = Query>) -> Self {
        let plan = queries.into_iter().fold(Self::default(), |plan, query| {
            let reply = query.reply;
            plan.then(query.poll.clone()).acked(query.expect(move |_| Reply::Told(format!("got {reply}"))))
        });
        Self { only_asks: true, ..plan }
    }

    pub fn step(mut self, step: Step) -> Self {
        self.steps.push(step);
        self.only_asks = false;
        self
    }

    pub fn then(self, packet: Packet) -> Self {
        self.step(Step::Send(packet, Answer::None))
    }

    /// The steps and notes of `other`, after these.
    pub fn and(mut self, other: Self) -> Self {
        self.steps.extend(other.steps);
        self.only_asks &= other.only_asks;
        self.notes.extend(other.notes);
        self
    }

    fn answer(mut self, answer: Answer) -> Self {
        if let Some(Step::Send(_, last)) = self.steps.last_mut() {
            *last = answer;
        }
        self
    }

    /// The last packet must get this answer, and is repeated until it does.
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
        self.restarts_as(Start::Hot)
    }

    pub fn restarts_as(self, start: Start) -> Self {
        self.see(Effect::Restart(start)).disruptive("restarts the receiver, which loses its fix for a while")
    }

    pub fn restores_factory_settings(self, baud: u32) -> Self {
        self.see(Effect::Restart(Start::Cold)).may_move_to(baud).guarded(super::common::FACTORY)
    }

    pub fn may_move_to(self, baud: u32) -> Self {
        Self { later_speed: Some(LaterSpeed::Perhaps(baud)), ..self }
    }

    pub fn stores_speed(self, baud: u32) -> Self {
        Self { later_speed: Some(LaterSpeed::Stored(baud)), ..self }.disruptive("changes the line's settings")
    }

    /// `why` is a whole remark, such as "it applies at the next restart".
    pub fn waits(self, why: impl Into<String>) -> Self {
        Self { waits_for: Some(why.into()), ..self }
    }

    pub fn sends_about(self, bytes_per_second: f64) -> Self {
        Self { new_flow: Some(bytes_per_second), ..self }
    }

    pub fn saved(self) -> Self {
        Self { is_saved: true, ..self }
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

    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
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

    /// The answers that it waits for.
    pub fn expectations(&self) -> impl Iterator<Item = &Expect> {
        self.steps.iter().filter_map(|step| match step {
            Step::Send(_, Answer::Welcome(expect) | Answer::Needed(expect)) | Step::Check(_, expect) => Some(expect),
            _ => None,
        })
    }

    /// The line that satwatch follows the receiver to.
    pub fn new_line(&self) -> Option<Line> {
        self.steps.iter().find_map(|step| if let Step::Follow(line, _) = step { Some(*line) } else { None })
    }

    pub fn new_protocol(&self) -> Option<Protocol> {
        self.effects().find_map(|effect| if let Effect::Protocol(protocol) = effect { Some(*protocol) } else { None })
    }

    /// How the command is confirmed, in words.
    pub fn proof(&self) -> String {
        if let (Some(why), None) = (&self.waits_for, self.effects().next()) {
            return format!("nothing yet: {why}");
        }
        let mut proofs: Vec<String> = Vec::new();
        for proof in self.steps.iter().filter_map(Step::proof) {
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

impl Step {
    fn proof(&self) -> Option<String> {
        match self {
            Self::Send(_, Answer::None) | Self::Finally(_) | Self::Wait(_) => None,
            Self::Send(_, Answer::Welcome(expect) | Answer::Needed(expect)) => {
                Some(format!("the reply {}", expect.what))
            }
            Self::Check(_, expect) => Some(format!("reading {} back", expect.what)),
            Self::See(effect) => effect.proof().map(String::from),
            Self::Follow(..) => Some("valid traffic on the new line settings".into()),
            Self::Identify | Self::Job(..) => Some("the receiver's answers".into()),
        }
    }
}
