//! The simulators, held against what manuals and recordings of real receivers show.

mod link;
mod makers;
mod night;
mod rtk;
mod sirf;
mod ublox;

use std::time::Duration;

use proptest::prelude::*;

use super::input::fletcher;
use super::{Fault, Model, Receiver, Setup};
use crate::frame::line::Line;
use crate::testing::{seconds, seeded, sentences, setup};

fn hex(text: &str) -> Vec<u8> {
    let digits = text.replace(' ', "");
    (0..digits.len()).step_by(2).map(|at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap()).collect()
}

/// From its class, id and payload.
fn ubx(text: &str) -> Vec<u8> {
    let mut body = hex(text);
    body.splice(2..2, (body.len() as u16 - 2).to_le_bytes());
    [&[0xB5, 0x62][..], &body, &fletcher(&body)].concat()
}

fn sirf(payload: &str) -> Vec<u8> {
    let payload = hex(payload);
    let sum = payload.iter().map(|byte| u16::from(*byte)).sum::<u16>() & 0x7FFF;
    [&[0xA0, 0xA2][..], &(payload.len() as u16).to_be_bytes(), &payload, &sum.to_be_bytes(), &[0xB0, 0xB3]].concat()
}

struct Heard(Vec<u8>);

impl Heard {
    fn find(&self, part: impl AsRef<[u8]>) -> Option<usize> {
        memchr::memmem::find(&self.0, part.as_ref())
    }

    fn has(&self, part: impl AsRef<[u8]>) -> bool {
        self.find(part).is_some()
    }

    fn count(&self, part: impl AsRef<[u8]>) -> usize {
        memchr::memmem::find_iter(&self.0, part.as_ref()).count()
    }

    /// One field of each sentence of this kind.
    fn fields(&self, kind: &str, field: usize) -> Vec<String> {
        let text = String::from_utf8_lossy(&self.0);
        let of_kind = text.split('$').filter(|line| line.get(2..5) == Some(kind) && line.contains('*'));
        of_kind.filter_map(|line| line.split(',').nth(field).map(String::from)).collect()
    }

    /// For each epoch, `1` where it has a fix and `0` where it has none.
    fn fixes(&self) -> String {
        self.fields("GGA", 6).concat()
    }
}

/// A host that is wired to a receiver.
struct Host {
    receiver: Receiver,
    line: Line,
    now: Duration,
}

impl Host {
    fn new(model: Model) -> Self {
        Self::with(model, &[], |_| {})
    }

    /// It has listened up to a quiet moment.
    fn with(model: Model, faults: &[Fault], change: impl FnOnce(&mut Setup)) -> Self {
        let mut setup = Setup { running: true, ..setup(faults) };
        change(&mut setup);
        let receiver = Receiver::new(model, setup);
        let mut host = Self { line: receiver.line(), receiver, now: Duration::ZERO };
        host.listen(0.95);
        host
    }

    fn listen(&mut self, time: f64) -> Heard {
        let (end, mut out) = (self.now + seconds(time), Vec::new());
        while self.now < end {
            self.now = self.receiver.next_activity().clamp(self.now, end);
            self.receiver.transmit(self.now, self.line, &mut out);
        }
        Heard(out)
    }

    fn write(&mut self, bytes: &[u8]) -> &mut Self {
        self.receiver.receive(bytes, self.line, self.now);
        self
    }

    fn say(&mut self, body: &str) -> &mut Self {
        self.write(&sentences([body]))
    }

    fn ask(&mut self, bytes: &[u8]) -> Heard {
        self.write(bytes).listen(1.0)
    }

    /// Empty where it is absent.
    fn setting(&self, key: &str) -> String {
        self.receiver.settings().remove(key).unwrap_or_default()
    }

    fn systems(&self) -> String {
        "GRECJSI".chars().filter(|letter| self.setting(&format!("system.{letter}")) == "on").collect()
    }
}

#[test]
fn a_name_is_a_model_or_stands_for_its_family() {
    for model in Model::ALL {
        assert_eq!(Model::named(&model.name().to_uppercase()), Some(model));
        assert_eq!(Model::named(model.family()).map(Model::family), Some(model.family()));
        assert!(include_str!("../../docs/simulator.md").contains(&format!("`{}`", model.name())), "{model:?}");
    }
    assert!(crate::vendor::families().all(|family| Model::names().any(|name| name == family.name)));
    assert_eq!((Model::named("ublox9"), Model::named("f9")), (Some(Model::F9p), None));
}

#[test]
fn every_model_gives_fixes_that_can_be_read() {
    for model in Model::ALL.into_iter().filter(|model| *model != Model::Um980Factory) {
        let mut read = crate::model::Model::default();
        crate::testing::feed(&mut read, &Host::new(model).listen(5.0).0, seconds(5.0));
        assert!(read.tally.total.good >= 12 && read.tally.total.bad <= 1, "{model:?}");
    }
}

#[test]
fn fixes_keep_to_any_period() {
    let times = |model, millis, time| {
        let change =
            |setup: &mut Setup| (setup.period, setup.baud) = (Some(Duration::from_millis(millis)), Some(460_800));
        Host::with(model, &[], change).listen(time).fields("GGA", 1)
    };
    assert_eq!(times(Model::Mtk, 3333, 10.0), ["100003.333", "100006.666", "100009.999"]);
    // Two decimals make a mix of two gaps.
    assert_eq!(times(Model::M8, 56, 0.25), ["100000.95", "100001.01", "100001.06", "100001.12", "100001.18"]);
    assert_eq!(times(Model::Nmea, 50, 20.0).len(), 400);
}

#[test]
fn only_a_receiver_that_has_just_started_has_a_banner() {
    for running in [false, true] {
        let mut out = Vec::new();
        Receiver::new(Model::Mtk, Setup { running, ..setup(&[]) }).transmit(seconds(0.9), Line::at(9600), &mut out);
        assert_eq!(out.starts_with(b"$PMTK011,MTKGPS*08\r\n$PMTK010,001*2E\r\n"), !running);
    }
}

#[test]
fn a_restart_resumes_off_the_beat_and_without_a_fix() {
    for (seed, (command, first_fix)) in (0..30).zip([("PMTK101", 1), ("PMTK102", 4), ("PMTK103", 7)].iter().cycle()) {
        let mut host = Host::with(Model::Mtk, &[], |setup| setup.seed = seed);
        let heard = host.say(command).listen(13.0);
        let times = heard.fields("GGA", 1);
        assert_eq!(heard.fixes().find('1'), Some(*first_fix), "{command} {times:?}");
        assert!(!times[0].ends_with(".000") && times.last().unwrap().ends_with(".000"), "{times:?}");
        assert_eq!(host.receiver.restarts(), 1);
    }
}

#[test]
fn indoors_there_is_time_and_a_few_weak_satellites() {
    let heard = Host::with(Model::Mtk, &[Fault::NoFix], |_| {}).listen(10.0);
    assert_eq!((heard.fixes(), &*heard.fields("GGA", 1)[0]), ("0".repeat(10), "100001.000"));
    let levels = [7, 11, 15, 19].map(|field| heard.fields("GSV", field)).concat();
    let levels: Vec<u8> = levels.iter().filter_map(|level| level.get(..2)?.parse().ok()).collect();
    assert!(levels.len() == 30 && levels.iter().all(|level| *level < 26), "{levels:?}");
}

#[test]
fn a_marginal_fix_comes_and_goes() {
    for (model, seed) in [Model::Sirf3, Model::F9p].into_iter().cycle().zip(0..10) {
        let heard = Host::with(model, &[Fault::Marginal], |setup| setup.seed = seed).listen(60.0);
        let fixes = heard.fixes();
        assert!(fixes.matches("10").count() >= 3 && !fixes.contains("0000"), "{fixes}");
        assert!(heard.fields("GGA", 7).iter().all(|used| ["00", "04", "05"].contains(&used.as_str())));
    }
}

#[test]
fn a_deaf_receiver_stays_as_it_was_left() {
    let mut host = Host::new(Model::Mtk);
    host.say("PMTK161,0").receiver.set_deaf(true);
    host.write(b"\r\n").listen(2.0);
    assert!(host.receiver.is_stopped());
    host.receiver.set_deaf(false);
    assert_eq!(host.write(b"\r\n").listen(2.0).fixes(), "11");
}

/// Sound frames of every family, with any contents.
fn any_command() -> impl Strategy<Value = Vec<u8>> {
    const ADDRESS: &str = "PMTK[0-6][0-25][0-4]|PAIR[0458][0-7][0-7]|PCAS[01][0-6]|PSRF1[0-3][0-7]|PNMRX[136][01][0-8]|\
                           PUBX|EIG[PN]Q|PORZ[AB]|PONAV|PKON1|POPPS|PASET|PQTMCFG(MSGRATE|FIXRATE|UART|CNST|ELETHD)";
    let sentence = format!("({ADDRESS})(,(|W|R|GGA|-1|[0-9]|[0-9]{{2,5}}|4294967295|NaN)){{0,9}}");
    let payload = || {
        let byte = || prop_oneof![0..4u8, any::<u8>()];
        let length = proptest::sample::select(vec![0, 1, 2, 3, 4, 6, 7, 8, 9, 12, 13, 20, 23, 24, 36, 48]);
        let bytes = length.prop_flat_map(move |length| proptest::collection::vec(byte(), length));
        bytes.prop_map(|bytes| bytes.iter().map(|byte| format!("{byte:02X}")).collect::<String>())
    };
    prop_oneof![
        proptest::string::string_regex(&sentence).unwrap().prop_map(|body| sentences([body])),
        ("0[014689]|16|24|3E|8[AB]", payload()).prop_map(|(id, payload)| ubx(&format!("06{id}{payload}"))),
        (128..168u8, payload()).prop_map(|(id, payload)| sirf(&format!("{id:02X}{payload}"))),
    ]
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn no_command_breaks_a_simulator(commands in proptest::collection::vec(any_command(), 40)) {
        for model in Model::ALL {
            let mut host = Host::with(model, &[], |setup| setup.running = false);
            for command in &commands {
                host.line = host.receiver.line();
                host.write(command).listen(0.1);
            }
            prop_assert!(host.setting("period").parse::<u64>().unwrap() >= 25);
        }
    }
}
