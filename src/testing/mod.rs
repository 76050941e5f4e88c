//! What the unit tests share.

pub mod adapter;
mod layers;

use std::collections::BTreeMap;
use std::time::Duration;

use chrono::NaiveDate;
use proptest::test_runner::{Config, RngSeed};

use crate::control::{self, Account, Outcome, Terms};
use crate::frame::line::Line;
use crate::frame::{Framer, nmea};
use crate::link::{Bench, Clock, Demo, Options, Port};
use crate::model::Model;
use crate::protocol::Family;
use crate::session::Session;
use crate::sim::{self, Fault, Receiver, Setup};
use crate::vendor;

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(0x5A7), failure_persistence: None, ..Config::default() }
}

pub fn family(name: &str) -> &'static Family {
    vendor::family_named(name).unwrap()
}

pub fn model(name: &str) -> sim::Model {
    sim::Model::named(name).unwrap()
}

pub fn seconds(seconds: f64) -> Duration {
    Duration::from_secs_f64(seconds)
}

/// Sentence bodies, each with its `$`, checksum and line end added.
pub fn sentences<S: AsRef<str>>(bodies: impl IntoIterator<Item = S>) -> Vec<u8> {
    bodies.into_iter().flat_map(|body| nmea::sentence(body).wire()).collect()
}

/// Gives a model one burst of bytes, as the session would.
pub fn feed(model: &mut Model, bytes: &[u8], now: Duration) {
    let mut framer = Framer::default();
    framer.push(bytes);
    framer.end();
    model.tally.last_byte = Some(now);
    while let Some(frame) = framer.pop() {
        model.receive(&frame, now);
    }
    model.settle(now);
}

pub fn setup(faults: &[Fault]) -> Setup {
    let start = NaiveDate::from_ymd_opt(2026, 6, 15).unwrap().and_hms_opt(10, 0, 0).unwrap();
    Setup { faults: faults.into(), start, ..Setup::default() }
}

/// The real session on a simulated receiver, in virtual time.
pub struct Rig(pub Session);

impl Rig {
    /// It knows the family.
    pub fn new(name: &str, faults: &[Fault]) -> Self {
        // At its factory speed, a SiRF that can do 5 Hz cannot send it.
        let baud = matches!(name, "sirf4" | "sirf5").then_some(38400);
        Self::declared(name, Setup { baud, ..setup(faults) })
    }

    pub fn declared(name: &str, setup: Setup) -> Self {
        let rig = Bed::with(name, setup).rig;
        rig.0.state().model.declare(family(model(name).family()));
        rig
    }

    /// Our end of the line starts at `host_baud`, or else at the right speed.
    pub fn unknown(name: &str, setup: Setup, host_baud: Option<u32>) -> Self {
        let model = model(name);
        Self::on(move || {
            let mut demo = Demo::new(Receiver::new(model, setup.clone()));
            host_baud.into_iter().for_each(|baud| demo.set_line(Line::at(baud)).unwrap());
            Box::new(demo)
        })
    }

    pub fn on(mut port: impl FnMut() -> Box<dyn Port> + Send + 'static) -> Self {
        Self(Session::open(Box::new(move |_| Ok(port())), Options::default(), Clock::Virtual(Duration::ZERO)).unwrap())
    }

    pub fn look<T>(&self, at: impl FnOnce(&Model) -> T) -> T {
        at(&self.0.state().model)
    }

    pub fn listen(&mut self, time: f64) {
        let end = self.0.now() + seconds(time);
        while self.0.now() < end {
            self.0.pump(end - self.0.now());
        }
    }

    pub fn run(&mut self, line: &str, approved: bool) -> Account {
        control::run(&mut self.0, line, &[], Terms { approved, await_first_fix: true })
    }

    /// Runs it with approval, and checks its outcome.
    #[track_caller]
    pub fn expect(&mut self, line: &str, outcome: Outcome) -> Account {
        let account = self.run(line, true);
        assert_eq!(
            account.outcome,
            outcome,
            "{:?}: {line}: {}",
            self.look(|model| model.receiver.family()),
            account.detail
        );
        account
    }

    /// The line at which sound frames are coming now.
    #[track_caller]
    pub fn live_line(&mut self) -> Line {
        let since = self.0.now();
        self.listen(2.5);
        assert!(self.look(|model| model.tally.last_sound) > Some(since), "the link is dead");
        self.look(|model| model.link.line).unwrap()
    }
}

/// A rig, and the truth about its receiver.
pub struct Bed {
    pub rig: Rig,
    pub bench: Bench,
}

impl Bed {
    /// It has been running for long, and satwatch has not been told what it is.
    pub fn new(name: &str) -> Self {
        Self::with(name, Setup { running: true, ..setup(&[]) })
    }

    pub fn declared(name: &str) -> Self {
        let bed = Self::new(name);
        bed.rig.0.state().model.declare(family(model(name).family()));
        bed
    }

    pub fn with(name: &str, setup: Setup) -> Self {
        let bench = Bench::new(Receiver::new(model(name), setup));
        let session = Session::open(bench.opener(), Options::default(), Clock::Virtual(Duration::ZERO)).unwrap();
        Self { rig: Rig(session), bench }
    }

    /// A later call of satwatch, which knows nothing of this one.
    pub fn reopened(&self, baud: Option<u32>) -> Rig {
        let options = Options { baud, ..Options::default() };
        let mut session = Session::open(self.bench.opener(), options, Clock::Virtual(self.rig.0.now())).unwrap();
        baud.into_iter().for_each(|baud| session.set_line(Line::at(baud)).unwrap());
        Rig(session)
    }

    /// Those whose names begin so.
    pub fn settings(&self, start: &str) -> BTreeMap<String, String> {
        self.bench
            .look(|receiver| receiver.settings())
            .into_iter()
            .filter(|(name, _)| name.starts_with(start))
            .collect()
    }

    pub fn setting(&self, name: &str) -> Option<String> {
        self.settings(name).remove(name)
    }
}

const BEGIN: &str = "<!-- Generated by the tests; `SATWATCH_UPDATE_DOCS=1` makes them write it anew. -->\n";
const END: &str = "<!-- End of the generated part. -->\n";

/// Fails if the generated part of a page of the manual is stale, or writes it anew.
pub fn check_page(name: &str, generated: &str) {
    let path = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(name);
    let page = std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("{name}: {error}"));
    let marked = page.split_once(BEGIN).and_then(|(before, rest)| Some((before, rest.split_once(END)?.1)));
    let (before, after) = marked.unwrap_or_else(|| panic!("{name} needs these two lines:\n{BEGIN}{END}"));
    let fresh = format!("{before}{BEGIN}\n{generated}{END}{after}");
    if std::env::var_os("SATWATCH_UPDATE_DOCS").is_some() {
        std::fs::write(path, fresh).unwrap();
    } else {
        assert!(page == fresh, "{name} is stale; run this test with SATWATCH_UPDATE_DOCS=1");
    }
}
