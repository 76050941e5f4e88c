//! `satwatch decode`

mod outlet;
mod records;

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, ErrorKind, IsTerminal, Read};
use std::os::fd::AsFd;
use std::os::unix::fs::OpenOptionsExt;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use color_eyre::eyre::{Report, Result};
use outlet::{Outlet, Pace};
use records::{Records, Unit};
use rustix::fs::OFlags;

use super::output::{self, Progress};
use super::recording::{self, Alarm};
use super::signals::{self, Ending};
use super::{Exit, LinkArgs};
use crate::cli::config::Config;
use crate::export::Format;
use crate::frame::Framer;
use crate::frame::Transcoder;
use crate::link::recorder::{Recorder, Recording};
use crate::link::{Clock, LinkError, Source, sniff};
use crate::model::Connection;
use crate::session::Session;
use crate::words::{self, cause};

const CHUNK: usize = 64 * 1024;
/// A pipe that pauses for this long is a live receiver between two fixes.
const QUIET: Duration = Duration::from_millis(100);
/// While the source is silent, this is how soon it is noticed that the output's reader has left or caught up.
const LOOK_AT_OUTPUT: Duration = Duration::from_secs(1);

#[derive(clap::Args)]
pub struct Args {
    /// A log file, - for standard input, or a live source
    source: PathBuf,
    /// JSON Lines, CSV, or a GPX track
    #[arg(long, default_value = "json", ignore_case = true)]
    format: Format,
    /// One record for each frame, not for each fix
    #[arg(long)]
    frames: bool,
    #[command(flatten)]
    link: LinkArgs,
}

#[derive(Debug, thiserror::Error)]
enum InputError {
    #[error("cannot open {input}: {}", cause(.error))]
    Open { input: Source, error: io::Error },
    #[error("cannot read {input}: {}", cause(.error))]
    Read { input: Source, error: io::Error },
}

/// How the reading of a file or a pipe has ended.
enum End {
    Whole,
    Interrupted,
    /// It holds no message; this is how it begins.
    Foreign(Vec<u8>),
}

pub fn run(args: &Args, config: &Config) -> Exit {
    if args.frames && args.format == Format::Gpx {
        return Ok(output::fail("GPX holds fixes, not frames; leave out --frames, or use json or csv", 2));
    }
    let source = Source::parse(&args.source)?;
    let ending = Ending::catch()?;
    let file = open_file(&source)?;
    let pace = if file.is_some() { Pace::Reader } else { Pace::Receiver };
    let unit = if args.frames { Unit::Frame } else { Unit::Epoch };
    let outlet = Outlet::start(pace, args.link.record.is_some())?;
    let records = Records::new(unit, args.format, args.link.family(&source, config), outlet);
    match file {
        Some(file) => from_file(file, &source, args, ending, records),
        None => from_receiver(source, args, config, ending, records),
    }
}

/// Nothing for a source that is a receiver.
fn open_file(source: &Source) -> Result<Option<File>, InputError> {
    let file = match source {
        // Otherwise a named pipe would not open until it has a writer.
        Source::File(path) => File::options().read(true).custom_flags(OFlags::NONBLOCK.bits() as i32).open(path),
        Source::Stdin => io::stdin().as_fd().try_clone_to_owned().map(File::from),
        _ => return Ok(None),
    };
    file.map(Some).map_err(|error| InputError::Open { input: source.clone(), error })
}

/// Ends the document, also where the source has failed. A recording with a hole is an error, whoever still reads.
fn conclude(read: Result<()>, records: Records, recording: Option<&Recording>) -> Exit {
    let finished = match &read {
        Err(_) if !records.has_found_messages() => records.abandon(),
        _ => records.finish(),
    };
    let code = if recording::tell_loss(recording).is_some() { ExitCode::FAILURE } else { ExitCode::SUCCESS };
    match read.and(finished.map_err(Report::new)) {
        Err(error) if !super::is_reader_gone(&error) => Err(error),
        _ => Ok(code),
    }
}

fn from_file(file: File, source: &Source, args: &Args, ending: Ending, mut records: Records) -> Exit {
    let mut recorder = recording::open(&args.link, source)?;
    let size = file.metadata().ok().filter(|found| found.is_file()).map(|found| found.len());
    let end = read_file(file, size, source, ending, &mut records, &mut recorder);
    // A signal is the usual end of a pipe from a receiver, but a file has more to give.
    let is_cut_short = size.is_some() && matches!(end, Ok(End::Interrupted));
    let read = end.and_then(|end| match end {
        End::Whole | End::Interrupted => Ok(()),
        End::Foreign(head) => Err(LinkError::NoLog(sniff::complaint(&source.to_string(), &head)).into()),
    });
    let code = conclude(read, records, recorder.as_ref().map(|recorder| &recorder.status))?;
    if is_cut_short {
        output::note(format_args!("stopped before the end of {source}"));
        signals::pass_on();
    }
    Ok(code)
}

/// Lets the records out while a pipe has nothing new. Says whether it has something now.
fn await_pipe(pipe: &File, clock: &mut Clock, framer: &mut Framer, records: &mut Records) -> Result<bool> {
    let mut is_ready_within = |time| clock.wait(Some(pipe.as_fd()), time);
    if is_ready_within(Duration::ZERO) {
        return Ok(true);
    }
    records.flush()?;
    if is_ready_within(QUIET) {
        return Ok(true);
    }
    framer.pause();
    records.take_all(framer)?;
    records.flush()?;
    Ok(!signals::is_ending() && is_ready_within(LOOK_AT_OUTPUT))
}

/// `size` is nothing for a pipe.
fn read_file(
    mut file: File,
    size: Option<u64>,
    source: &Source,
    ending: Ending,
    records: &mut Records,
    recorder: &mut Option<Recorder>,
) -> Result<End> {
    let (mut clock, bell) = Clock::start()?;
    ending.wakes(move || bell.ring());
    let (mut framer, mut transcoder) = (Framer::default(), Transcoder::default());
    let (mut chunk, mut plain, mut head) = (vec![0; CHUNK], Vec::new(), Vec::new());
    let (mut progress, mut alarm) = (Progress::default(), Alarm::default());
    let (mut done, started, shows_progress) = (0, Instant::now(), !io::stdout().is_terminal());
    // The sentence that a signal cuts off stays in the framer: without its checksum, it could give a wrong position.
    while !signals::is_ending() {
        if size.is_none() && !await_pipe(&file, &mut clock, &mut framer, records)? {
            continue;
        }
        let bytes = match file.read(&mut chunk) {
            // Ctrl-C also ends whatever writes to the pipe.
            Ok(0) if signals::is_ending() => break,
            Ok(0) => {
                framer.end();
                records.take_all(&mut framer)?;
                return Ok(match () {
                    _ if signals::is_ending() => End::Interrupted,
                    _ if records.has_found_messages() => End::Whole,
                    _ => End::Foreign(head),
                });
            }
            Ok(count) => &chunk[..count],
            Err(error) if matches!(error.kind(), ErrorKind::Interrupted | ErrorKind::WouldBlock) => continue,
            Err(error) => return Err(InputError::Read { input: source.clone(), error }.into()),
        };
        head.extend(bytes.iter().take(8192 - head.len()));
        if let Some(recorder) = recorder {
            recorder.write(bytes);
            alarm.watch(Some(&recorder.status).filter(|_| size.is_none()));
        }
        if transcoder.is_transparent() {
            framer.push(bytes);
        } else {
            plain.clear();
            transcoder.convert(bytes, &mut plain);
            framer.push(&plain);
        }
        records.take_all(&mut framer)?;
        done += bytes.len() as u64;
        if let Some(size) =
            size.filter(|size| shows_progress && (*size > 10_000_000 || started.elapsed().as_millis() > 300))
        {
            progress.show(&format!("decoding {}: {}%", words::size(size), (done * 100 / size.max(1)).min(100)));
        }
    }
    Ok(End::Interrupted)
}

/// Runs until a signal, and then ends the document properly.
fn from_receiver(source: Source, args: &Args, config: &Config, ending: Ending, mut records: Records) -> Exit {
    let mut opened = args.link.open(source, None, config)?;
    ending.quits(&opened.handle);
    let read = read_receiver(&mut opened.session, &mut records);
    let recording = opened.session.state().recording.take();
    // The port is not kept waiting for the output's reader.
    drop(opened);
    conclude(read, records, recording.as_ref())
}

fn read_receiver(session: &mut Session, records: &mut Records) -> Result<()> {
    session.await_open(Duration::MAX)?;
    let (mut was_lost, mut alarm) = (false, Alarm::default());
    session.inbox = Some(VecDeque::new());
    while !session.state().quitting {
        session.pump(LOOK_AT_OUTPUT);
        for kept in session.inbox.replace(VecDeque::new()).unwrap_or_default() {
            records.take(&kept.frame())?;
        }
        records.flush()?;
        let news = session.state().note.take();
        news.into_iter().for_each(|news| output::note(news.text));
        let connection = session.state().model.link.connection.clone();
        if let (Connection::Lost(cause), false) = (&connection, was_lost) {
            output::note(format_args!("{cause}; waiting for it to return"));
        }
        was_lost = matches!(connection, Connection::Lost(_));
        let recording = session.state().recording.clone();
        alarm.watch(recording.as_ref());
    }
    Ok(())
}
