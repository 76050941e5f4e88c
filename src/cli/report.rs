//! `satwatch report`

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use super::config::Config;
use super::output::{self, Progress};
use super::{Exit, options};
use crate::disk::{Playback, Reel, ReelError, Step};
use crate::export::report::Report;
use crate::link::{Source, SourceError};
use crate::model::Model;
use crate::protocol::Family;
use crate::serve;
use crate::words::progress_bar;

/// Some 6 MB; beyond that, the oldest are only counted.
const MOST_OUTAGES: usize = 100_000;
/// A shorter wait needs no bar.
const PATIENCE: Duration = Duration::from_millis(200);

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

#[derive(clap::Args)]
pub struct Args {
    /// Logs, which are taken as one in order of time; or a source, for what `serve` has stored of it
    #[arg(required = true, value_name = "SOURCE")]
    sources: Vec<PathBuf>,
    /// A page of text, or one JSON object
    #[arg(long, default_value = "text", ignore_case = true)]
    format: Format,
    /// The folder that `serve` was given as its store, if it is not running
    #[arg(long, value_name = "DIR")]
    store: Option<PathBuf>,
    /// The receiver's family [default: recognise it]
    #[arg(long, value_name = "FAMILY", value_parser = options::family())]
    receiver: Option<&'static Family>,
    /// The antenna draws no current from the receiver, so "antenna open" is no cause
    #[arg(long)]
    passive_antenna: bool,
    /// Draw the chart with plain ASCII characters
    #[arg(long)]
    ascii: bool,
}

#[derive(Debug, thiserror::Error)]
enum ReportError {
    #[error("nothing is stored of {0}; `satwatch serve {0}` would keep watch. Or name a log, or give --store")]
    NothingStored(String),
    #[error("{0} is a receiver, and only logs can be taken as one; name it alone")]
    AmongLogs(String),
    #[error("{0} holds no fix times to report on")]
    NoEpochs(String),
    #[error(transparent)]
    Source(#[from] SourceError),
    #[error(transparent)]
    Reel(#[from] ReelError),
}

struct Found {
    reel: Reel,
    name: String,
    source: Option<Source>,
}

fn find(args: &Args) -> Result<Found, ReportError> {
    let stored = |source: Source, otherwise: ReportError| {
        let named = |root: &PathBuf| serve::store_in(root, &source).unwrap_or_else(|| root.clone());
        let folder = args.store.as_ref().map(named).or_else(|| serve::store_of(&source)).ok_or(otherwise)?;
        Ok(Found { reel: Reel::of_store(&folder)?, name: source.to_string(), source: Some(source) })
    };
    let mut first = None;
    for path in &args.sources {
        match (Source::parse(path), args.sources.len()) {
            (Ok(log @ (Source::File(_) | Source::Stdin)), _) => first = first.or(Some(log)),
            (Ok(receiver), 1) => return stored(receiver.clone(), ReportError::NothingStored(receiver.to_string())),
            (Ok(receiver), _) => return Err(ReportError::AmongLogs(receiver.to_string())),
            // A device may be unplugged, and a store may have been copied from another machine.
            (Err(error @ SourceError::Missing(_)), 1) => return stored(Source::Serial(path.clone()), error.into()),
            (Err(SourceError::Folder(_)), 1) => {
                return Ok(Found { reel: Reel::of_store(path)?, name: path.display().to_string(), source: None });
            }
            (Err(error), _) => return Err(error.into()),
        }
    }
    let reel = Reel::open_unseen(&args.sources)?;
    Ok(Found { name: reel.name(), reel, source: first })
}

/// Gives the errors that it went on after, as with a damaged file among others.
fn play(mut playback: Playback, model: &mut Model) -> Vec<ReelError> {
    const MOST_ERRORS: usize = 100;
    let (start, mut progress, mut errors) = (Instant::now(), Progress::default(), Vec::new());
    for steps in 0u64.. {
        match playback.step(model) {
            Ok(Step::End) => break,
            Ok(Step::Epoch | Step::Busy) => {}
            Err(error) if errors.len() < MOST_ERRORS => errors.push(error),
            Err(_) => break,
        }
        if steps % 512 == 0 && start.elapsed() > PATIENCE {
            let at = model.past.when(model.past.now());
            progress.show(&match playback.reel().size() {
                Some(_) => {
                    format!("{} {:3.0}%  {at}", progress_bar(playback.done(), 30, ['#', '-']), playback.done() * 100.0)
                }
                None => format!("read up to {at}"),
            });
        }
    }
    model.end_log(model.clock());
    errors
}

pub fn run(args: &Args, config: &Config) -> Exit {
    let Found { reel, name, source } = find(args)?;
    let port = source.map(|source| config.port(&source)).unwrap_or_default();
    let mut model = Model::for_survey(MOST_OUTAGES);
    model.passive_antenna = args.passive_antenna || port.passive_antenna;
    args.receiver.or(port.receiver).into_iter().for_each(|family| model.declare(family));
    output::spool_messages()?;
    let errors = play(Playback::new(reel), &mut model);
    errors.iter().for_each(output::note);
    let has_past = model.past.epochs > 0 || model.past.incidents.count > 0;
    match model.past.survey.as_ref().filter(|_| has_past).map(|survey| Report::new(&name, &model.past, survey)) {
        Some(report) => output::print(match args.format {
            Format::Text => report.page(args.ascii || config.ascii || !crate::app::has_unicode()),
            Format::Json => report.json(),
        })?,
        None if errors.is_empty() => return Err(ReportError::NoEpochs(name).into()),
        None => {}
    }
    Ok(if errors.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
