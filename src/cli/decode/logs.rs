//! Decoding logs and pipes, at the pace of the output's reader.

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use color_eyre::eyre::Result;

use super::records::Records;
use super::{LOOK_AT_OUTPUT, conclude};
use crate::cli::output::{self, Progress};
use crate::cli::recording::{self, Alarm};
use crate::cli::signals::{self, Ending};
use crate::cli::{Exit, LinkArgs};
use crate::disk::{Feed, Piece, Reel, ReelError};
use crate::link::recorder::Recorder;
use crate::link::{Clock, Source};
use crate::words;

/// A pipe that pauses for this long is a live receiver between two fixes.
const QUIET: Duration = Duration::from_millis(100);

enum End {
    Whole,
    Interrupted,
}

pub fn decode(reel: Reel, sources: &[Source], link: &LinkArgs, ending: Ending, mut records: Records) -> Exit {
    sources.iter().try_for_each(|source| link.check_recording(source))?;
    let mut recorder = recording::open(link, &sources[0])?;
    let mut feed = Feed::new(reel);
    let end = read(&mut feed, ending, &mut records, &mut recorder);
    // A signal is the usual end of a pipe from a receiver, but a file has more to give.
    let is_cut_short = feed.reel.size().is_some() && matches!(end, Ok(End::Interrupted));
    let code = conclude(end.map(drop), records, recorder.as_ref().map(|recorder| &recorder.status))?;
    if is_cut_short {
        output::note(format_args!("stopped before the end of {}", feed.reel.name()));
        signals::pass_on();
    }
    Ok(code)
}

/// Lets the records out while a pipe has nothing new. Says whether there is something to read now.
fn await_bytes(feed: &mut Feed, clock: &mut Clock, records: &mut Records) -> Result<bool> {
    let Some(pipe) = feed.reel.awaited() else { return Ok(true) };
    let mut is_ready_within = |time| clock.wait(Some(pipe), time);
    if is_ready_within(Duration::ZERO) {
        return Ok(true);
    }
    records.flush()?;
    if is_ready_within(QUIET) {
        return Ok(true);
    }
    feed.framer.pause();
    records.take_all(&mut feed.framer)?;
    records.flush()?;
    Ok(!signals::is_ending() && is_ready_within(LOOK_AT_OUTPUT))
}

fn read(feed: &mut Feed, ending: Ending, records: &mut Records, recorder: &mut Option<Recorder>) -> Result<End> {
    let (mut clock, bell) = Clock::start()?;
    ending.wakes(move || bell.ring());
    let (mut progress, mut alarm, mut raw) = (Progress::default(), Alarm::default(), Vec::new());
    let (size, started, shows_progress) = (feed.reel.size(), Instant::now(), !io::stdout().is_terminal());
    // One broken file does not cost the records of the others.
    let mut failure: Option<ReelError> = None;
    // The sentence that a signal cuts off stays in the framer: without its checksum, it could give a wrong position.
    while !signals::is_ending() {
        if !await_bytes(feed, &mut clock, records)? {
            continue;
        }
        match feed.fill(&mut raw) {
            // Ctrl-C also ends whatever writes to the pipe.
            Ok(Piece::End) if signals::is_ending() => break,
            Ok(Piece::End) => return finish(feed, records, failure),
            Ok(_) => {}
            Err(error) => failure.replace(error).into_iter().for_each(output::note),
        }
        if let Some(recorder) = recorder {
            recorder.write(&raw);
            alarm.watch(Some(&recorder.status).filter(|_| size.is_none()));
        }
        records.take_all(&mut feed.framer)?;
        if let Some(size) =
            size.filter(|size| shows_progress && (*size > 10_000_000 || started.elapsed().as_millis() > 300))
        {
            progress.show(&format!("decoding {}: {}%", words::size(size), (feed.reel.done() * 100.0) as u32));
        }
    }
    Ok(End::Interrupted)
}

fn finish(feed: &mut Feed, records: &mut Records, failure: Option<ReelError>) -> Result<End> {
    feed.framer.end();
    records.take_all(&mut feed.framer)?;
    match failure {
        _ if signals::is_ending() => Ok(End::Interrupted),
        Some(error) => Err(error.into()),
        None if records.has_found_messages() => Ok(End::Whole),
        None => Err(feed.reel.complaint().into()),
    }
}
