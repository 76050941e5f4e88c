//! `satwatch check`

use std::fs::File;
use std::path::PathBuf;
use std::time::Duration;

use chrono::Utc;
use color_eyre::eyre::{Report, Result};

use super::options::OpenError;
use super::signals::{self, Ending};
use super::spool::Spool;
use super::{Exit, LinkArgs, output, recording, values};
use crate::cli::config::Config;
use crate::disk::{Feed, Piece, Reel};
use crate::export::health::{Health, Status};
use crate::gnss::Quality;
use crate::link::{Source, SourceError};
use crate::model::diagnosis::diagnose;
use crate::model::{Connection, Model};
use crate::serve;
use crate::session::Checkup;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    Prometheus,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Least {
    Dgnss,
    RtkFloat,
    RtkFixed,
}

#[derive(clap::Args)]
pub struct Args {
    /// A live source; or a log, which is judged by how it ends
    source: PathBuf,
    /// A monitoring plugin's line, JSON, or Prometheus's text format
    #[arg(long, default_value = "text", ignore_case = true)]
    format: Format,
    /// Listen for just this long; a receiver slower than 1 Hz may need a minute [default: 4 to 10]
    #[arg(long = "for", value_name = "SECONDS", value_parser = values::seconds, allow_negative_numbers = true)]
    time: Option<Duration>,
    /// Make a fix of less than this quality a warning
    #[arg(long, value_name = "QUALITY", ignore_case = true)]
    require: Option<Least>,
    #[command(flatten)]
    link: LinkArgs,
}

impl Args {
    fn required(&self) -> Option<Quality> {
        self.require.map(|least| match least {
            Least::Dgnss => Quality::Dgnss,
            Least::RtkFloat => Quality::RtkFloat,
            Least::RtkFixed => Quality::RtkFixed,
        })
    }

    /// What the source is called in the result. A device keeps its name while it is unplugged.
    fn label(&self) -> String {
        let shown = crate::words::without_password(&self.source.to_string_lossy());
        match Source::parse(&self.source) {
            Ok(Source::File(path)) if path.is_file() => path.display().to_string(),
            Ok(source) => source.label(),
            Err(SourceError::Missing(_) | SourceError::Unreachable { .. }) => Source::Serial(shown.into()).label(),
            Err(_) => shown,
        }
    }
}

pub fn run(args: &Args, config: &Config) -> Exit {
    let health = examine(args, config);
    signals::pass_on();
    health.map_or_else(|why| give_up(args, why), |health| report(args, &health))
}

fn examine(args: &Args, config: &Config) -> Result<Health> {
    let source = serve::source(&args.source)?;
    let is_log = |file: &File| file.metadata().is_ok_and(|found| found.is_file());
    let is_named_pipe = matches!(&source, Source::File(path) if !path.is_file());
    match (!is_named_pipe).then(|| source.as_file()).flatten().transpose()?.filter(is_log) {
        Some(_) => read_log(&source, args, config),
        None => listen(source, args, config),
    }
}

pub fn give_up(args: &Args, why: Report) -> Exit {
    output::note(&why);
    report(args, &Health::unknown(args.label(), why.to_string()))
}

fn report(args: &Args, health: &Health) -> Exit {
    let text = match args.format {
        Format::Text => health.text(),
        Format::Json => health.json(),
        Format::Prometheus => health.prometheus(),
    };
    let stdout = Spool::start(std::io::stdout())?;
    stdout.push(text.into());
    let written = output::unless_unread(stdout.finish());
    signals::pass_on();
    Ok(written.map_or_else(|error| output::fail(error, Status::Unknown as u8), |()| (health.status as u8).into()))
}

fn judge(args: &Args, model: &Model, now: Duration) -> Health {
    Health::of(args.label(), model, diagnose(model, now, Utc::now().date_naive()), now)
}

fn listen(source: Source, args: &Args, config: &Config) -> Result<Health> {
    let checkup = args.time.map_or(Checkup::Brief, Checkup::For);
    let ending = Ending::catch().map_err(OpenError::Start)?;
    let mut opened = args.link.open(source.clone(), None, config)?;
    ending.quits(&opened.handle);
    let session = &mut opened.session;
    session.await_open(checkup.opens_by().saturating_sub(session.now()))?;
    if session.is_opening() {
        return Err(source.too_slow().into());
    }
    session.state().model.rtk.required = args.required();
    checkup.listen(session, Utc::now().date_naive());
    recording::tell_loss(session.state().recording.take().as_ref());
    let model = &session.state().model;
    // Without the service, nothing is known of the receiver.
    if let (Connection::Lost(why), Some(true)) =
        (&model.link.connection, model.link.service.as_ref().map(|it| it.is_gone))
    {
        return Ok(Health::unknown(args.label(), why.clone()));
    }
    Ok(judge(args, model, session.now()))
}

/// The log's own time stands in for the clock.
fn read_log(source: &Source, args: &Args, config: &Config) -> Result<Health> {
    let mut model = Model::default();
    (model.is_log, model.rtk.required) = (true, args.required());
    (model.link.name, model.link.connection) = (source.to_string(), Connection::Ended);
    model.passive_antenna = args.link.is_passive_antenna(source, config);
    args.link.family(source, config).into_iter().for_each(|family| model.declare(family));
    let (mut feed, mut raw) = (Feed::new(Reel::open_unseen(std::slice::from_ref(&args.source))?), Vec::new());
    let mut recorder = recording::open(&args.link, source)?;
    let mut has_ended = false;
    while !has_ended {
        has_ended = matches!(feed.fill(&mut raw)?, Piece::End);
        recorder.iter_mut().for_each(|recorder| recorder.write(&raw));
        if has_ended {
            feed.framer.end();
        }
        while let Some(frame) = feed.framer.pop() {
            model.receive(&frame, model.clock());
        }
    }
    recording::tell_loss(recorder.as_ref().map(|recorder| &recorder.status));
    if model.tally.total.good == 0 && model.tally.total.binary_junk == 0 {
        return Err(feed.reel.complaint().into());
    }
    let now = model.clock();
    model.end_log(now);
    Ok(judge(args, &model, now))
}
