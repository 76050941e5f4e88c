//! The timeline in virtual time, held against the simulator's schedule and against playing straight through.

use std::path::{Path, PathBuf};

use chrono::NaiveDateTime;
use tempfile::TempDir;

use super::*;
use crate::disk::store::Writer;
use crate::disk::{Playback, Reel, Step};
use crate::gnss::Fix;
use crate::link::{Clock, Options};
use crate::model::diagnosis::{Fault as Found, diagnose};
use crate::model::past::{Happening, Timed};
use crate::model::{Connection, Model};
use crate::session::Session;
use crate::sim::{self, Fault, Night, Receiver, Setup, Trouble};
use crate::testing::{Rig, seconds, setup};

const LENGTH: u64 = 400;

/// What the receiver sends in each second.
fn bad_night(seed: u64) -> (Night, Vec<Vec<u8>>) {
    let setup = Setup { seed, night: Duration::from_secs(LENGTH), ..setup(&[Fault::BadNight]) };
    let (night, mut receiver) = (Night::of(&setup), Receiver::new(sim::Model::M8, setup));
    let second = |second: u64| {
        let mut out = Vec::new();
        receiver.transmit(Duration::from_millis(second * 1000 + 999), receiver.line(), &mut out);
        out
    };
    (night, (0..LENGTH + 5).map(second).collect())
}

struct Viewer {
    session: Session,
    folder: TempDir,
}

impl Viewer {
    fn of(log: &[u8]) -> Self {
        let folder = TempDir::new().unwrap();
        let path = folder.path().join("night.log");
        std::fs::write(&path, log).unwrap();
        let (reel, clock) = (Reel::open(&[path]).unwrap(), Clock::Virtual(Duration::ZERO));
        Self { session: Session::replay(reel, "night.log".into(), Options::default(), clock).unwrap(), folder }
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Does all the work that they bring, while time stands still.
    fn ask(&mut self, controls: &[Control]) -> &mut Self {
        controls.iter().for_each(|control| self.session.state().timeline.ask(*control));
        while self.session.turn_timeline() == Some(self.session.now()) {}
        self
    }

    fn play(&mut self, time: f64) -> &mut Self {
        let end = self.session.now() + seconds(time);
        while self.session.now() < end {
            self.session.pump(end - self.session.now());
        }
        self.ask(&[])
    }

    fn bar(&self) -> Bar {
        self.session.state().timeline.bar.clone().unwrap()
    }

    fn note(&self) -> String {
        self.session.state().note.as_ref().map(|note| note.text.clone()).unwrap_or_default()
    }

    fn go_to(&mut self, second: u64) -> &mut Self {
        let (at, to) = (self.bar().at, Duration::from_secs(second));
        self.ask(&[Control::Time(if to < at { Way::Back } else { Way::On }, at.abs_diff(to))])
    }
}

fn utc(when: When) -> NaiveDateTime {
    let When::Utc(utc) = when else { panic!("{when} has no date") };
    utc
}

/// All of it, but for the link and the older frames.
fn described(model: &Model) -> String {
    let mut model = model.clone();
    model.link = Default::default();
    model.log.keep_last(100);
    format!("{model:?}")
}

#[test]
fn a_jump_shows_what_playing_straight_through_does() {
    let mut viewer = Viewer::of(&bad_night(1).1.concat());
    let (mut playback, mut model) = (Playback::new(Reel::open(&[viewer.path("night.log")]).unwrap()), Model::default());
    let mut straight = Vec::new();
    while let step @ (Step::Epoch | Step::Busy) = playback.step(&mut model).unwrap() {
        straight.extend((step == Step::Epoch).then(|| model.clone()));
    }
    viewer.ask(&[Control::Pause]);
    for second in (0..40).map(|turn| turn * 157 % LENGTH) {
        let expected = straight.iter().rfind(|model| model.past.now().as_secs() <= second).unwrap();
        assert!(described(&viewer.go_to(second).session.state().model) == described(expected), "at {second} s");
    }
    viewer.ask(&[Control::Edge(Way::On)]);
    assert_eq!(viewer.session.state().model.link.connection, Connection::Ended);
    assert!(described(&viewer.session.state().model) == described(&model));
    for expected in straight.iter().rev().take(70) {
        assert!(described(&viewer.ask(&[Control::Fix(Way::Back)]).session.state().model) == described(expected));
    }
    assert_eq!(viewer.session.state().model.link.connection, Connection::Open);
}

#[test]
fn the_incidents_are_those_of_the_schedule_and_each_shows_its_cause() {
    for seed in 0..3 {
        let (night, log) = bad_night(seed);
        let mut viewer = Viewer::of(&log.concat());
        for (spell, index) in night.spells.iter().filter(|spell| spell.trouble.is_outage()).zip(0..) {
            let bar = viewer.ask(&[Control::Incident(Way::On)]).bar();
            let (incident, note) = (bar.incidents[index], viewer.note());
            assert_eq!((utc(bar.start) + incident.start, incident.length), (spell.start, spell.length), "{spell:?}");
            assert!((spell.start..spell.end()).contains(&utc(bar.present)), "{spell:?}: {bar:?}");
            assert!(note.contains(&spell.start.to_string()), "{note}");
            let model = &viewer.session.state().model;
            let found = diagnose(model, model.clock(), spell.start.date()).findings[0].fault;
            let is_right = match spell.trouble {
                Trouble::Silence => found == Found::Silence && !model.is_current(model.clock()),
                Trouble::Restart | Trouble::ColdRestart => note.contains("restarted"),
                Trouble::Dropout => matches!(found, Found::NothingHeard | Found::SignalsFell),
                _ => Some(found.code()) == incident.cause.map(|cause| cause.code()),
            };
            assert!(is_right && model.link.replay.unwrap().paused, "{spell:?}: {found:?}, {note}");
        }
        let last = viewer.bar().at;
        assert_eq!(viewer.ask(&[Control::Incident(Way::On)]).note(), "no later incident");
        assert!(viewer.ask(&[Control::Incident(Way::Back); 7]).note().ends_with("(1 of 8)"));
        assert_eq!(viewer.ask(&[Control::Incident(Way::On); 7]).bar().at, last);
    }
}

#[test]
fn it_plays_at_the_pace_of_the_stamps_and_does_not_sit_out_a_gap() {
    let (night, log) = bad_night(2);
    let mut viewer = Viewer::of(&log.concat());
    let shown = |viewer: &mut Viewer| viewer.session.state().model.past.now().as_secs();
    assert_eq!(shown(viewer.play(5.5)), 5);
    assert_eq!(shown(viewer.ask(&[Control::Faster, Control::Faster]).play(2.0)), 13);
    assert_eq!(shown(viewer.ask(&[Control::Pause]).play(60.0)), 13);
    let silence = night.spells.iter().find(|spell| spell.trouble == Trouble::Silence).unwrap();
    let start = (silence.start - utc(viewer.bar().start)).num_seconds() as u64;
    viewer.go_to(start - 1).ask(&[Control::Slower, Control::Slower, Control::Pause]).play(9.5);
    assert_eq!(viewer.session.state().model.silence(Duration::ZERO).map(|quiet| quiet.as_secs()), Some(9));
    assert_eq!(shown(viewer.play(1.0)), start + silence.length.as_secs());
}

#[test]
fn the_first_fix_is_shown_before_the_index_is_done() {
    let mut viewer = Viewer::of(&bad_night(0).1.concat().repeat(3));
    viewer.session.turn_timeline();
    assert!(viewer.bar().indexed.is_some_and(|share| share < 0.5));
    assert_eq!(viewer.session.state().model.readings.epoch.fix, Fix::ThreeD);
    // One that waits for the index gives way to the start.
    viewer.session.state().timeline.ask(Control::Time(Way::On, Duration::from_secs(3600)));
    assert_eq!(viewer.ask(&[Control::Edge(Way::Back)]).bar().at, Duration::ZERO);
}

#[test]
fn checkpoints_and_waiting_keys_are_bounded() {
    let mut viewer = Viewer::of(&bad_night(0).1.concat());
    let reel = Reel::open(&[viewer.path("night.log")]).unwrap();
    let mut index = index::Index::new(cursor::Cursor::new(reel, Model::default()));
    while !index.is_whole {
        index.extend();
    }
    assert!((index::MOST_CHECKPOINTS / 2..=index::MOST_CHECKPOINTS).contains(&index.checkpoints.len()));
    assert_eq!(viewer.ask(&[Control::Time(Way::On, seconds(1.0)); 1000]).bar().at.as_secs(), MOST_CONTROLS as u64);
}

#[test]
fn a_recording_has_each_byte_once_however_the_user_moves() {
    let log = bad_night(3).1.concat();
    let mut viewer = Viewer::of(&log);
    viewer.session.record(&viewer.path("copy.log")).unwrap();
    viewer.play(3.0).go_to(200).go_to(100).play(3.0).ask(&[Control::Edge(Way::On)]);
    assert!(std::fs::read(viewer.path("copy.log")).unwrap() == log);
}

fn store(folder: &Path, seconds: &[Vec<u8>]) {
    let mut writer = Writer::open(folder, 1_000_000).unwrap();
    writer.note(&Timed { after_epoch: Duration::ZERO, what: Happening::WatchBegan }, None);
    seconds.iter().for_each(|bytes| writer.bytes(bytes));
}

#[test]
fn a_live_session_goes_back_through_a_store_and_returns() {
    const BACK: Control = Control::Time(Way::Back, Duration::from_secs(5));
    let (night, log) = bad_night(0);
    let mut viewer = Viewer { session: Rig::new("mtk", &[]).0, folder: TempDir::new().unwrap() };
    assert!(viewer.ask(&[BACK]).note().contains("takes the service"));
    let folder = viewer.path("store");
    store(&folder, &log[..LENGTH as usize - 2]);
    viewer.session.rewind_through(folder.clone());

    // The last part is enough for this, and the moment stays when the whole takes its place.
    viewer.session.state().timeline.ask(BACK);
    while viewer.session.state().timeline.bar.is_none() {
        viewer.session.turn_timeline();
    }
    let (first, whole) = (viewer.bar(), viewer.ask(&[]).bar());
    assert!(first.indexed.is_some() && first.length < whole.length, "{first:?}");
    assert_eq!((first.present, whole.length - whole.at), (whole.present, seconds(5.0)));

    let last = night.spells.iter().rfind(|spell| spell.trouble.is_outage()).unwrap();
    assert!(viewer.ask(&[Control::Incident(Way::Back)]).note().contains(&last.start.to_string()));
    let live = viewer.session.state().model.past.epochs;
    assert!(viewer.play(5.0).session.state().model.past.epochs > live);
    assert!(
        !viewer.session.state().shown().readings.has_fix()
            || viewer.session.state().shown().silence(Duration::ZERO).is_some()
    );

    assert!(viewer.ask(&[Control::Time(Way::On, seconds(3600.0))]).session.state().timeline.earlier.is_none());
    store(&folder, &log[LENGTH as usize + 2..]);
    assert!(viewer.ask(&[Control::Time(Way::Back, seconds(4.0))]).bar().length > whole.length);
    let state = viewer.session.state();
    assert!(state.shown().link.replay.unwrap().gap.is_some_and(|gap| !gap.was_watched));
    drop(state);
    assert!(viewer.ask(&[Control::Pause]).play(6.0).session.state().timeline.bar.is_none());
}

#[test]
fn a_store_shows_the_last_fix_before_its_journal_tells_of_a_silence() {
    let mut viewer = Viewer { session: Rig::new("mtk", &[]).0, folder: TempDir::new().unwrap() };
    let mut writer = Writer::open(&viewer.path("store"), 1_000_000).unwrap();
    writer.bytes(&bad_night(0).1[..10].concat());
    for second in 4..20 {
        writer.note(&Timed { after_epoch: Duration::from_secs(second), what: Happening::Quiet(Found::Silence) }, None);
    }
    viewer.session.rewind_through(viewer.path("store"));
    let shown = |viewer: &mut Viewer| {
        let state = viewer.session.state();
        (state.shown().readings.epoch.time.unwrap().to_string(), state.shown().silence(Duration::ZERO))
    };
    assert_eq!(shown(viewer.ask(&[Control::Incident(Way::Back)])), ("10:00:09.000".into(), Some(seconds(10.0))));
    assert_eq!(shown(viewer.go_to(9)), ("10:00:09.000".into(), None));
}
