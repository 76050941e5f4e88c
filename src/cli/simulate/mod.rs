//! `satwatch simulate`

mod pty;

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use chrono::NaiveDateTime;
use clap::builder::{PossibleValue, TypedValueParser};

use self::pty::Socket;
use super::Exit;
use super::output::{self, print};
use super::signals::{self, Ending};
use super::values::{self, Place};
use crate::link::Clock;
use crate::sim::{Fault, Model, Night, Part, Receiver, Setup, Wall};
use crate::words::offer;

#[derive(clap::Args)]
pub struct Args {
    /// Which receiver to simulate: a family or a model
    #[arg(value_name = "NAME", value_parser = ModelParser)]
    model: Model,
    /// Where to link its pseudo-terminal
    #[arg(long, value_name = "PATH", required_unless_present_any = ["log", "schedule"])]
    link: Option<PathBuf>,
    /// Print so many seconds of its output at once, and end
    #[arg(long, value_name = "SECONDS", conflicts_with = "link")]
    log: Option<u32>,
    /// Its speed at the start [default: its factory speed]
    #[arg(long, value_name = "N", value_parser = values::baud)]
    baud: Option<u32>,
    /// Its fixes a second at the start [default: its factory rate]
    #[arg(long = "rate", value_name = "HZ", value_parser = values::period)]
    period: Option<Duration>,
    /// Start as an RTK base or rover (m8p, f9p and x20p)
    #[arg(long, ignore_case = true)]
    role: Option<Part>,
    /// Another number gives the faults other times and places
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// A fault to rehearse; give it again, or a list, for more
    #[arg(long, value_delimiter = ',', ignore_case = true)]
    fault: Vec<Fault>,
    /// Spread the troubles of `bad-night` over so many seconds, 180 or more [default: those of --log, or 600]
    #[arg(long, value_name = "SECONDS", value_parser = clap::value_parser!(u32).range(Night::SHORTEST.as_secs() as i64..))]
    night: Option<u32>,
    /// Print what `bad-night` does and when, one JSON object a line, and end
    #[arg(long)]
    schedule: bool,
    /// Where it stands: degrees north, degrees east, and metres above sea level
    #[arg(long, value_name = "LAT,LON[,ALT]", value_parser = values::place, allow_hyphen_values = true)]
    position: Option<Place>,
    /// Its time at the start, as 2026-06-15T10:00:00 [default: now]
    #[arg(long, value_name = "UTC", value_parser = values::start)]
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

fn schedule(setup: &Setup) -> String {
    let mut lines = String::new();
    for spell in Night::of(setup).spells {
        let (name, is_outage) = (spell.trouble.name(), spell.trouble.is_outage());
        let (start, seconds) = (spell.start.format("%Y-%m-%dT%H:%M:%S%.3fZ"), spell.length.as_secs());
        lines += &format!(r#"{{"trouble":"{name}","outage":{is_outage},"start":"{start}","seconds":{seconds}}}"#);
        lines.push('\n');
    }
    if let Some(Wall { azimuths, up_to_elevation }) = Wall::of(setup) {
        let sector = format!(r#""from_azimuth":{},"to_azimuth":{}"#, azimuths.start(), azimuths.end());
        lines += &format!(r#"{{"trouble":"wall","outage":false,{sector},"up_to_elevation":{up_to_elevation}}}"#);
        lines.push('\n');
    }
    lines
}

pub fn run(args: Args) -> Exit {
    let usual = Setup::default();
    let Place { position, height } = args.position.unwrap_or(Place { position: usual.position, height: usual.height });
    let setup = Setup {
        faults: args.fault,
        baud: args.baud,
        period: args.period,
        seed: args.seed,
        position,
        height,
        start: args.start.unwrap_or(usual.start),
        night: args.night.or(args.log).map_or(usual.night, |seconds| Duration::from_secs(seconds.into())),
        ..usual
    };
    if args.schedule {
        return print(schedule(&setup)).map(|()| ExitCode::SUCCESS);
    }
    let mut receiver = Receiver::new(args.model, setup);
    if args.role.is_some_and(|part| !receiver.cast(part)) {
        return Ok(output::fail(format!("{} cannot start in a role; take m8p, f9p or x20p", args.model.name()), 2));
    }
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
    let mut socket = Socket::create(&link, &receiver)?;
    let (name, device) = (args.model.name(), socket.device().unwrap_or(Path::new("")).display());
    output::note(format_args!(
        "a simulated {name} receiver is at {} ({device}), {}; Ctrl-C ends it",
        link.display(),
        receiver.line()
    ));
    let mut told = 0;
    while !signals::is_ending() {
        socket.turn(&mut receiver, &mut clock)?;
        receiver.harms()[told..].iter().for_each(|harm| output::note(format_args!("the receiver was misused: {harm}")));
        told = receiver.harms().len();
    }
    Ok(ExitCode::SUCCESS)
}
