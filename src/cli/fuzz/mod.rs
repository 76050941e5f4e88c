//! Entry points for the fuzz targets. They exist only under `cargo fuzz` and in the tests, and are no part of the library's promise.

mod service;
#[cfg(test)]
mod tests;

use std::time::Duration;

pub use service::{journal, news, requests, store};

use crate::cli::config::Config;
use crate::control::script;
use crate::frame::{Framer, unicore};
use crate::model::Model;
use crate::protocol::command::{Command, Context, Mode};
use crate::vendor;

/// The framer, every decoder, the model and the exports. Checksums are not held against a frame, or the fuzzer
/// would spend its time finding them.
pub fn stream(bytes: &[u8]) {
    let mut decoder = crate::model::decoder::Decoder::new();
    decoder.push(bytes);
    decoder.finish();

    let (mut framer, mut model, mut epochs) =
        (Framer::default(), Model::default(), crate::model::decoder::Epochs::default());
    let (mut now, mut out) = (Duration::ZERO, Vec::new());
    framer.push(bytes);
    framer.end();
    while let Some(frame) = framer.pop() {
        let frame = crate::frame::Frame { valid: frame.protocol != crate::frame::Protocol::Junk, ..frame };
        now += Duration::from_millis(170);
        model.receive(&frame, now);
        model.settle(now);
        vendor::gist(&frame);
        crate::export::json::frame(&frame, &mut out);
        epochs.take(&frame, |epoch, sky| crate::export::json::epoch(epoch, sky, &mut out));
        out.clear();
    }
    assert!(model.past.is_sound(), "a client would pass this past over");
}

/// The same on sound RTCM3 frames. Each is made of a byte for its number, one for the four bits after that, one
/// for its length, and so many more.
pub fn rtcm3(mut bytes: &[u8]) {
    let mut frames = Vec::new();
    while let [kind, first, length, rest @ ..] = bytes {
        let (body, rest) = rest.split_at(usize::from(*length).min(rest.len()));
        let head = (1000 + u16::from(*kind)) << 4 | u16::from(first & 15);
        frames.extend(crate::frame::rtcm3::packet(&[&head.to_be_bytes(), body].concat()).raw);
        bytes = rest;
    }
    stream(&frames);
}

/// Each line as a Unicore reply or log with a sound check, and as the answer to every command of that family.
pub fn unicore(bytes: &[u8]) {
    let family = vendor::family_named("unicore").unwrap();
    let plan = |command: &Command| crate::control::parse::plan(&command.example(), &Context::offline(family)).ok();
    let plans: Vec<_> = family.commands().filter_map(plan).collect();
    let lines = bytes.split(|byte| *byte == b'\n').flat_map(unicore::sealed).collect::<Vec<_>>();
    stream(&lines);
    let mut framer = Framer::default();
    framer.push(&lines);
    framer.end();
    while let Some(frame) = framer.pop() {
        plans.iter().flat_map(|plan| plan.expectations()).for_each(|expect| _ = (expect.read)(&frame));
    }
}

/// Any words, as a script, on every family. Commands that name a file are only previewed, which reads none.
pub fn command(text: &str) {
    for line in script::read(text, &Default::default()).iter().flatten().take(4) {
        for family in vendor::families() {
            let context = Context { mode: Mode::Preview, ..Context::offline(family) };
            if let Ok(plan) = crate::control::parse::plan(&line.text, &context) {
                plan.proof();
            }
        }
    }
}

/// A caster's replies, chunks and source tables, and its URL.
pub fn ntrip(bytes: &[u8]) {
    crate::link::ntrip::fuzz(bytes);
    crate::words::starred(&crate::words::without_password(&String::from_utf8_lossy(bytes)));
}

pub fn config(text: &str) {
    let _ = Config::parse(text).map(|config| config.macros());
}
