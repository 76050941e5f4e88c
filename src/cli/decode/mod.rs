//! `satwatch decode`

mod logs;
mod outlet;
mod records;

use std::collections::VecDeque;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use color_eyre::eyre::{Report, Result};
use outlet::{Outlet, Pace};
use records::{Records, Unit};

use super::output;
use super::recording::{self, Alarm};
use super::signals::Ending;
use super::{Exit, LinkArgs};
use crate::cli::config::Config;
use crate::disk::Reel;
use crate::export::Format;
use crate::link::Source;
use crate::link::recorder::Recording;
use crate::model::Connection;
use crate::serve;
use crate::session::Session;

/// While the source is silent, this is how soon it is noticed that the output's reader has left or caught up.
const LOOK_AT_OUTPUT: Duration = Duration::from_secs(1);

#[derive(clap::Args)]
pub struct Args {
    /// A live source, - for standard input, or logs (also .gz), which are taken as one in order of time
    #[arg(required = true, value_name = "SOURCE")]
    sources: Vec<PathBuf>,
    /// JSON Lines, CSV, or a GPX track
    #[arg(long, default_value = "json", ignore_case = true)]
    format: Format,
    /// One record for each frame, not for each fix
    #[arg(long)]
    frames: bool,
    #[command(flatten)]
    link: LinkArgs,
}

pub fn run(args: &Args, config: &Config) -> Exit {
    if args.frames && args.format == Format::Gpx {
        return Ok(output::fail("GPX holds fixes, not frames; leave out --frames, or use json or csv", 2));
    }
    let sources = args.sources.iter().map(|source| serve::source(source)).collect::<Result<Vec<_>, _>>()?;
    let live =
        sources.iter().find(|source| !matches!(source, Source::File(_) | Source::Stdin) || serve::is_served(source));
    if let Some(live) = live.filter(|_| sources.len() > 1) {
        return Ok(output::fail(format_args!("only logs can be taken as one; decode {live} by itself"), 2));
    }
    let source = sources[0].clone();
    let reel = live.is_none().then(|| Reel::open_unseen(&args.sources)).transpose()?;
    let ending = Ending::catch()?;
    let pace = if reel.is_some() { Pace::Reader } else { Pace::Receiver };
    let unit = if args.frames { Unit::Frame } else { Unit::Epoch };
    let outlet = Outlet::start(pace, args.link.record.is_some())?;
    let records = Records::new(unit, args.format, args.link.family(&source, config), outlet);
    match reel {
        Some(reel) if args.sources.iter().all(|path| path.is_file()) => {
            logs::decode(reel, &sources, &args.link, ending, records.of_log())
        }
        Some(reel) => logs::decode(reel, &sources, &args.link, ending, records),
        None => from_receiver(source, args, config, ending, records),
    }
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
