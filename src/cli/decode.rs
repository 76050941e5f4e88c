//! `satwatch decode`

use std::collections::VecDeque;
use std::fs::File;
use std::io::{ErrorKind, IsTerminal, Read};
use std::os::fd::AsFd;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use color_eyre::eyre::{Report, Result, eyre};

use super::output::{self, Progress, print};
use super::{Exit, LinkArgs};
use crate::config::Config;
use crate::decoder::Epochs;
use crate::export::{self, Format, Writer};
use crate::frame::{Frame, Framer};
use crate::link::recorder::Recorder;
use crate::link::{Clock, Source, Transcoder, sniff};
use crate::model::Connection;
use crate::words;

const CHUNK: usize = 64 * 1024;
/// A pipe that pauses for this long is a live receiver between two fixes.
const QUIET: Duration = Duration::from_millis(100);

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

/// Frames in, records out.
struct Records {
    by_frame: Option<Format>,
    epochs: Epochs,
    writer: Writer,
    out: Vec<u8>,
    sound: u64,
    bad: u64,
    written: u64,
}

impl Records {
    fn new(args: &Args) -> Self {
        let (mut out, mut epochs) = (Vec::new(), Epochs::default());
        let writer = Writer::begin(if args.frames { Format::Json } else { args.format }, &mut out);
        if args.frames && args.format == Format::Csv {
            out.extend(export::CSV_FRAME_HEADER.bytes());
        }
        epochs.report.skip_sky = args.format == Format::Gpx;
        Self { by_frame: args.frames.then_some(args.format), epochs, writer, out, sound: 0, bad: 0, written: 0 }
    }

    fn take(&mut self, frame: &Frame) -> Result<()> {
        self.sound += u64::from(frame.valid);
        self.bad += u64::from(!frame.valid && frame.protocol != crate::frame::Protocol::Junk);
        let before = self.out.len();
        match self.by_frame {
            Some(Format::Csv) => export::csv_frame(frame, &mut self.out),
            Some(_) => export::json::frame(frame, &mut self.out),
            None => self.epochs.take(frame, |epoch, sky| self.writer.epoch(epoch, sky, &mut self.out)),
        }
        self.written += u64::from(self.out.len() > before);
        if self.out.len() >= CHUNK { self.flush() } else { Ok(()) }
    }

    /// Holds a header back until there is a record, so that a wrong file gives only its error.
    fn flush(&mut self) -> Result<()> {
        if self.written > 0 {
            print(&self.out)?;
            self.out.clear();
        }
        Ok(())
    }

    fn finish(mut self) -> Result<()> {
        let before = self.out.len();
        self.epochs.finish(|epoch, sky| self.writer.epoch(epoch, sky, &mut self.out));
        let is_empty = self.written == 0 && self.out.len() == before;
        self.writer.end(&mut self.out);
        print(&self.out)?;
        if is_empty {
            output::note(format_args!("none of the {} messages holds a fix; --frames shows what they are", self.sound));
        }
        if self.bad > 0 && self.by_frame.is_none() {
            output::note(format_args!(
                "{} of {} frames had a bad checksum, and were left out",
                self.bad,
                self.bad + self.sound
            ));
        }
        Ok(())
    }
}

pub fn run(args: &Args, config: &Config) -> Exit {
    if args.frames && args.format == Format::Gpx {
        return Ok(output::fail("GPX holds fixes, not frames; leave out --frames, or use json or csv", 2));
    }
    let source = Source::parse(&args.source).map_err(Report::msg)?;
    let mut records = Records::new(args);
    args.link.family(&source, config).into_iter().for_each(|family| records.epochs.assembler.declare(family));
    let recording_fault = match source.as_file() {
        Some(file) => from_file(file.map_err(Report::msg)?, &source, args, &mut records)?,
        None => from_receiver(source, args, config, &mut records)?,
    };
    records.finish()?;
    Ok(recording_fault
        .map_or(ExitCode::SUCCESS, |why| output::fail(format_args!("the recording is incomplete: {why}"), 1)))
}

/// Gives why the recording failed, if it did.
fn from_file(mut file: File, source: &Source, args: &Args, records: &mut Records) -> Result<Option<String>> {
    args.link.check_recording(source).map_err(Report::msg)?;
    let mut recorder = args
        .link
        .record
        .as_deref()
        .map(|path| Recorder::open(path, args.link.rotate()))
        .transpose()
        .map_err(Report::msg)?;
    let size = file.metadata().ok().filter(|found| found.is_file()).map(|found| found.len());
    let (mut framer, mut transcoder, mut progress) = (Framer::default(), Transcoder::default(), Progress::default());
    let (mut chunk, mut plain, mut head) = (vec![0; CHUNK], Vec::new(), Vec::new());
    let (mut done, started, (mut clock, _bell)) = (0, Instant::now(), Clock::start()?);
    let shows_progress = !std::io::stdout().is_terminal();
    loop {
        if size.is_none() && !clock.wait(Some(file.as_fd()), Duration::ZERO) {
            records.flush()?;
            if !clock.wait(Some(file.as_fd()), QUIET) {
                framer.pause();
                std::iter::from_fn(|| framer.pop().map(|frame| records.take(&frame))).collect::<Result<()>>()?;
                records.flush()?;
            }
        }
        let count = match file.read(&mut chunk) {
            Err(error) if error.kind() == ErrorKind::Interrupted => continue,
            read => read.map_err(|error| eyre!("cannot read {source}: {}", words::cause(&error)))?,
        };
        let bytes = &chunk[..count];
        head.extend(bytes.iter().take(8192 - head.len()));
        recorder.iter_mut().for_each(|recorder| recorder.write(bytes));
        if transcoder.is_transparent() {
            framer.push(bytes);
        } else {
            plain.clear();
            transcoder.convert(bytes, &mut plain);
            framer.push(&plain);
        }
        if count == 0 {
            framer.end();
        }
        while let Some(frame) = framer.pop() {
            records.take(&frame)?;
        }
        if count == 0 {
            break;
        }
        done += count as u64;
        if let Some(size) =
            size.filter(|size| shows_progress && (*size > 10_000_000 || started.elapsed().as_millis() > 300))
        {
            progress.show(&format!("decoding {}: {}%", words::size(size), (done * 100 / size.max(1)).min(100)));
        }
    }
    if records.sound == 0 && (records.by_frame.is_none() || records.bad == 0) {
        records.flush()?;
        return Err(Report::msg(sniff::complaint(&source.to_string(), &head)));
    }
    Ok(recorder.and_then(|recorder| recorder.status.fault()))
}

/// Runs until a signal, and then ends the document properly.
fn from_receiver(source: Source, args: &Args, config: &Config, records: &mut Records) -> Result<Option<String>> {
    let mut opened = args.link.open(source, None, config).map_err(Report::msg)?;
    opened.quit_on_signal()?;
    let session = &mut opened.session;
    session.await_open(Duration::MAX)?;
    let (mut was_lost, mut told_fault) = (false, false);
    session.inbox = Some(VecDeque::new());
    while !session.state().quitting {
        session.pump(Duration::from_secs(3600));
        for kept in session.inbox.replace(VecDeque::new()).unwrap_or_default() {
            records.take(&kept.frame())?;
        }
        records.flush()?;
        let (connection, fault) = {
            let state = session.state();
            (
                state.model.link.connection.clone(),
                state.recording.as_ref().and_then(|recording| recording.error.clone()),
            )
        };
        let news = session.state().note.take();
        news.into_iter().for_each(|(news, _)| output::note(news));
        if let (Connection::Lost(cause), false) = (&connection, was_lost) {
            output::note(format_args!("{cause}; waiting for it to return"));
        }
        if let (Some(why), false) = (&fault, told_fault) {
            output::note(format_args!("cannot record: {why}"));
        }
        (was_lost, told_fault) = (matches!(connection, Connection::Lost(_)), fault.is_some());
    }
    Ok(session.state().recording.as_ref().and_then(|recording| recording.fault()))
}
