//! `satwatch simulate`

mod pty;

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use chrono::NaiveDateTime;
use clap::builder::{PossibleValue, TypedValueParser};
use color_eyre::eyre::Report;

use self::pty::Socket;
use super::output::{self, print};
use super::signals::{self, Ending};
use super::{Exit, options};
use crate::gnss::Position;
use crate::link::Clock;
use crate::sim::{Fault, Model, Receiver, Setup};
use crate::words::offer;

#[derive(clap::Args)]
pub struct Args {
    /// Which receiver to simulate: a family or a model
    #[arg(value_name = "NAME", value_parser = ModelParser)]
    model: Model,
    /// Where to link its pseudo-terminal
    #[arg(long, value_name = "PATH", required_unless_present = "log")]
    link: Option<PathBuf>,
    /// Print so many seconds of its output at once, and end
    #[arg(long, value_name = "SECONDS", conflicts_with = "link")]
    log: Option<u32>,
    /// Its speed at the start [default: its factory speed]
    #[arg(long, value_name = "N", value_parser = options::baud)]
    baud: Option<u32>,
    /// Its fixes a second at the start [default: its factory rate]
    #[arg(long = "rate", value_name = "HZ", value_parser = period)]
    period: Option<Duration>,
    /// Another number gives the faults other times and places
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// A fault to rehearse; give it again, or a list, for more
    #[arg(long, value_delimiter = ',', ignore_case = true)]
    fault: Vec<Fault>,
    /// Where it stands: degrees north, degrees east, and metres above sea level
    #[arg(long, value_name = "LAT,LON[,ALT]", value_parser = place, allow_hyphen_values = true)]
    position: Option<(Position, f64)>,
    /// Its time at the start, as 2026-06-15T10:00:00 [default: now]
    #[arg(long, value_name = "UTC", value_parser = start)]
    start: Option<NaiveDateTime>,
}

/// Takes any letter case, and lets help and completions list the names.
#[derive(Clone)]
struct ModelParser;

impl TypedValueParser for ModelParser {
    type Value = Model;

    fn parse_ref(&self, command: &clap::Command, arg: Option<&clap::Arg>, value: &OsStr) -> Result<Model, clap::Error> {
        let named = |name: &str| Model::named(name).ok_or_else(|| offer(name, Model::names()));
        named.parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(Model::names().map(PossibleValue::new)))
    }
}

fn period(hertz: &str) -> Result<Duration, String> {
    let hertz = hertz.parse::<f64>().ok().filter(|hertz| (0.02..=50.0).contains(hertz));
    let millis = hertz.map(|hertz| (1000.0 / hertz).round() as u64);
    millis.map(Duration::from_millis).ok_or("use 0.02 to 50, such as 5".into())
}

fn place(text: &str) -> Result<(Position, f64), String> {
    let numbers: Option<Vec<f64>> = text.split(',').map(|number| number.trim().parse().ok()).collect();
    let place = match numbers.as_deref() {
        Some(&[lat, lon]) => Position::new(lat, lon).zip(Some(0.0)),
        Some(&[lat, lon, height]) if (-1000.0..=18_000.0).contains(&height) => {
            Position::new(lat, lon).zip(Some(height))
        }
        _ => None,
    };
    place.ok_or("use a latitude to 90, a longitude to 180 and a height to 18000, as in 47.2852,-8.5653,500".into())
}

fn start(text: &str) -> Result<NaiveDateTime, String> {
    let start = text.trim_end_matches('Z').parse().ok().filter(|start| crate::gnss::time::to_gps(*start).is_some());
    start.ok_or("use a time after 1980-01-06, as in 2026-06-15T10:00:00".into())
}

pub fn run(args: Args) -> Exit {
    let usual = Setup::default();
    let (position, height) = args.position.unwrap_or((usual.position, usual.height));
    let setup = Setup {
        faults: args.fault,
        baud: args.baud,
        period: args.period,
        seed: args.seed,
        position,
        height,
        start: args.start.unwrap_or(usual.start),
        ..usual
    };
    let mut receiver = Receiver::new(args.model, setup);
    let Some(link) = args.link else {
        let mut out = Vec::new();
        for second in 1..=u64::from(args.log.unwrap_or(0)) {
            out.clear();
            receiver.transmit(Duration::from_millis(second * 1000 - 1), receiver.line(), &mut out);
            print(&out)?;
        }
        return Ok(ExitCode::SUCCESS);
    };
    let (mut clock, bell) = Clock::start()?;
    Ending::catch()?.wakes(move || bell.ring());
    let mut socket = Socket::create(&link, &receiver).map_err(Report::msg)?;
    let (name, device) = (args.model.name(), socket.device().unwrap_or(Path::new("")).display());
    output::note(format_args!(
        "a simulated {name} receiver is at {} ({device}), {}; Ctrl-C ends it",
        link.display(),
        receiver.line()
    ));
    let mut told = 0;
    while !signals::is_ending() {
        socket.turn(&mut receiver, &mut clock).map_err(Report::msg)?;
        receiver.harms()[told..].iter().for_each(|harm| output::note(format_args!("the receiver was misused: {harm}")));
        told = receiver.harms().len();
    }
    Ok(ExitCode::SUCCESS)
}
