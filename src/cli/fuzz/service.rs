//! The entry points for the service: the two ends of its socket, and its store.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use ratatui::layout::Size;

use crate::disk::store::Writer;
use crate::disk::{Playback, Reel, Step};
use crate::export::health::Health;
use crate::export::report::Report;
use crate::gnss::time::WRITTEN;
use crate::link::Source;
use crate::model::Model;
use crate::model::diagnosis::diagnose;
use crate::model::past::{Happening, Timed};
use crate::session::State;
use crate::ui::canvas::Canvas;
use crate::ui::state::Settings;
use crate::ui::state::pane::Tab;
use crate::ui::state::screen::Screen;
use crate::{serve, sim, ui};

/// Stands between the parts of an input: messages, or files.
pub(super) const BETWEEN: &[u8] = b"<|>";
/// The first byte of a file's part picks its name.
pub(super) const FILES: [&str; 8] = [
    "satwatch-00000001.raw",
    "satwatch-00000001.jsonl",
    "satwatch-00000002.raw",
    "satwatch-00000002.jsonl",
    "satwatch-00000003.raw",
    "satwatch-00000003.jsonl",
    "satwatch-00000009.raw",
    "source.json",
];

pub(super) fn parts(bytes: &[u8]) -> Vec<&[u8]> {
    let mut start = 0;
    let ends = memchr::memmem::find_iter(bytes, BETWEEN).chain([bytes.len()]);
    ends.map(|end| &bytes[std::mem::replace(&mut start, end + BETWEEN.len())..end]).collect()
}

/// A folder for one input.
struct Scratch(PathBuf);

impl Scratch {
    fn new() -> Self {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        let name = || format!("satwatch-fuzz-{}-{}", std::process::id(), COUNT.fetch_add(1, Ordering::Relaxed));
        loop {
            let folder = std::env::temp_dir().join(name());
            match fs::create_dir(&folder) {
                Err(error) if error.kind() == std::io::ErrorKind::AlreadyExists => {}
                made => return made.map(|()| Self(folder)).unwrap(),
            }
        }
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.0);
    }
}

/// Each view of the dashboard, and what `check` would say.
fn show(state: &State, now: Duration) {
    for tab in Tab::ALL {
        let mut screen = Screen::new(Settings::default());
        screen.tab = tab;
        screen.refresh(state, now);
        ui::render(&mut Canvas::blank(Size::new(80, 24)), state, &screen, now);
    }
    Health::of(String::new(), &state.model, diagnose(&state.model, now, WRITTEN), now).text();
}

/// A running service, whose client sends any requests. The first byte picks the simulated receiver.
pub fn requests(bytes: &[u8]) {
    let Some((model, bytes)) = bytes.split_first() else { return };
    let model = sim::Model::ALL[usize::from(*model) % sim::Model::ALL.len()];
    serve::fuzz::requests(&Scratch::new().0, model, &parts(bytes));
}

/// A client and its screen, whose service sends any news.
pub fn news(bytes: &[u8]) {
    let session = serve::fuzz::news(&parts(bytes));
    show(&session.state(), session.now());
}

pub(super) fn play(reel: Reel, mut model: Model) -> Model {
    let mut playback = Playback::new(reel);
    while playback.step(&mut model).is_ok_and(|step| step != Step::End) {}
    assert!(model.past.is_sound(), "a client would pass this past over");
    model
}

fn report(reel: Reel) {
    let mut model = play(reel, Model::for_survey(100));
    model.end_log(model.clock());
    let report = Report::new("store", &model.past, model.past.survey.as_ref().unwrap());
    report.page(false);
    report.json();
}

/// Any journal, beside the bytes of the sample log.
pub fn journal(text: &[u8]) {
    let Scratch(folder) = &Scratch::new();
    fs::write(folder.join(FILES[0]), &include_bytes!("../../../assets/sample.log")[..4096]).unwrap();
    fs::write(folder.join(FILES[1]), text).unwrap();
    Reel::of_store(folder).into_iter().for_each(report);
}

/// As a service does that starts again.
fn go_on_writing(folder: &Path) {
    let Ok(mut writer) = Writer::open(folder, 20_000) else { return };
    writer.note(&Timed { after_epoch: Duration::ZERO, what: Happening::WatchBegan }, None);
    writer.bytes(b"$GPGGA,,,,,,0,00,,,,,,,*66\r\n");
    assert!(writer.loss().is_none());
}

/// Any files of a store: found, reported on, written on, and read from its end for the screen.
pub fn store(bytes: &[u8]) {
    let Scratch(root) = &Scratch::new();
    let folder = &root.join("store");
    fs::create_dir(folder).unwrap();
    for (name, content) in parts(bytes).into_iter().filter_map(<[u8]>::split_first) {
        fs::write(folder.join(FILES[usize::from(*name) % FILES.len()]), content).unwrap();
    }
    serve::store_in(root, &Source::Stdin);
    Reel::of_store(folder).into_iter().for_each(report);
    go_on_writing(folder);
    let last = Reel::end_of_store(folder, 2000).ok().flatten().or_else(|| Reel::of_store(folder).ok()?.back(1));
    if let Some(model) = last.map(|reel| play(reel, Model::default())) {
        let now = model.clock();
        show(&State { model, ..State::default() }, now);
    }
}
