//! `satwatch send`

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::mpsc;
use std::time::Duration;

use color_eyre::eyre::{Report, Result};
use serde_json::json;

use super::output::{self, Closed, Progress, print};
use super::{Exit, LinkArgs};
use crate::config::Config;
use crate::control::script::{self, Line};
use crate::control::{self, Account, InFlight, Outcome, Terms, guard, parse};
use crate::export::json;
use crate::files;
use crate::link::Source;
use crate::protocol::{Family, UNKNOWN};
use crate::session::Session;
use crate::words::printable;

#[derive(clap::Args)]
pub struct Args {
    /// A serial device, tcp://HOST:PORT, rfc2217://HOST:PORT or gpsd://HOST
    source: PathBuf,
    /// The command's words, as `satwatch commands` lists them
    #[arg(required_unless_present = "script", allow_negative_numbers = true)]
    command: Vec<String>,
    /// Run the commands in this file, one a line, and stop at the first failure; - is standard input
    #[arg(long, value_name = "FILE", conflicts_with = "command")]
    script: Option<PathBuf>,
    /// Also do what erases data, silences the receiver or overloads the line
    #[arg(long, short)]
    yes: bool,
    /// Report each outcome as a line of JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    link: LinkArgs,
}

fn lines(args: &Args, config: &Config) -> Result<Vec<Line>, String> {
    let Some(path) = &args.script else {
        return Ok(script::expand(&parse::join(&args.command), &config.macros())
            .into_iter()
            .map(|text| Line { number: None, text })
            .collect());
    };
    // The shell's <(...) is a pipe, so any readable thing will do here.
    let file = std::fs::File::open(if path == Path::new("-") { Path::new("/dev/stdin") } else { path });
    let file = file.map_err(|error| format!("cannot read {}: {}", path.display(), crate::words::cause(&error)))?;
    let lines = script::read(&files::text(&files::read_all(file, path)?), &config.macros());
    if lines.is_empty() { Err(format!("{} holds no command", path.display())) } else { Ok(lines) }
}

pub fn run(args: &Args, config: &Config) -> Exit {
    let lines = lines(args, config).map_err(Report::msg)?;
    let source = Source::parse(&args.source).map_err(Report::msg)?;
    // The receiver may turn out to speak its other protocol, so words that are right there pass for now.
    let declared = args.link.family(&source, config);
    let passes_there = declared
        .and_then(|family| family.in_other_protocol)
        .is_some_and(|(_, other)| script::check(&lines, Some(other)).is_ok());
    if let (Err((line, stop)), false) = (script::check(&lines, declared), passes_there) {
        return report(args, &Account::rejected(line, &stop));
    }
    let mut opened = args.link.open(source, None, config).map_err(Report::msg)?;
    opened.quit_on_signal()?;
    let (session, terms) = (&mut opened.session, Terms { approved: args.yes, await_first_fix: true });
    session.await_open(Duration::MAX)?;
    if session.is_opening() {
        return report(args, &Account::new(&lines[0].text, Outcome::Cancelled, "nothing was sent"));
    }
    if let Some(why) = guard::forbids_writing(&session.state().model) {
        return report(args, &Account::new(&lines[0].text, Outcome::Held, format!("it {why}")));
    }
    let mut checked_for = None;
    for (index, line) in lines.iter().enumerate() {
        // The rest of a script is checked for the family at hand before it is begun, and whenever that changes.
        let family = Some(present_family(session));
        let following = if checked_for == family { &[] } else { &lines[index + 1..] };
        checked_for = family;
        let mut account = run_with_progress(session, &line.text, following, terms);
        if account.outcome == Outcome::Invalid {
            account.rejected_line = account.rejected_line.or(line.number);
        }
        let code = report(args, &account)?;
        if let (false, Some(number), None) = (account.outcome.is_success(), line.number, account.rejected_line) {
            output::note(format_args!("the script stopped at line {number}"));
        }
        if !account.outcome.is_success() {
            return Ok(code);
        }
    }
    Ok(ExitCode::SUCCESS)
}

fn present_family(session: &Session) -> &'static Family {
    session.state().model.receiver.family().unwrap_or(&UNKNOWN)
}

/// The progress line is written by a thread of its own, so that a stalled terminal cannot hold up the command.
fn run_with_progress(session: &mut Session, line: &str, following: &[Line], terms: Terms) -> Account {
    let (updates, received) = mpsc::sync_channel::<String>(4);
    let display = std::thread::spawn(move || {
        let mut progress = Progress::default();
        received.iter().for_each(|text| progress.show(&text));
    });
    session.state().desk.current = Some(InFlight::new(line));
    session.on_change =
        Box::new(move |state| {
            state.desk.current.iter().for_each(|current| {
                _ = updates.try_send(format!("{}: {}", current.command, current.activity('#', '-')))
            });
        });
    let account = control::run(session, line, following, terms);
    session.on_change = Box::new(|_| {});
    let _ = display.join();
    account
}

/// A reader that has gone changes neither the outcome nor the rest of a script.
fn report(args: &Args, account: &Account) -> Exit {
    let Account { command, outcome, offer, .. } = account;
    let detail = match (&args.script, account.rejected_line) {
        (Some(path), Some(number)) => format!("{}, line {number}: {}", path.display(), account.detail),
        _ => account.detail.clone(),
    };
    if matches!(outcome, Outcome::Error | Outcome::Invalid) {
        return Ok(output::fail(detail, outcome.exit_code()));
    }
    let text = if args.json {
        json::line(&json!({
            "command": command,
            "outcome": outcome.word(),
            "detail": detail,
            "sent": account.sent.iter().map(|packet| packet.frame().text()).collect::<Vec<_>>(),
            "acknowledged": account.acknowledged,
            "ttff": account.times_to_first_fix.iter().map(|time| time.as_millis() as f64 / 1000.0).collect::<Vec<_>>(),
            "next": offer,
        }))
    } else {
        let next = offer.as_ref().map(|offer| format!(" (next, if you want: {offer})")).unwrap_or_default();
        printable(&format!("{}: {command}: {detail}{next}", outcome.word())) + "\n"
    };
    print(text).or_else(|error| if error.is::<Closed>() { Ok(()) } else { Err(error) })?;
    Ok(outcome.exit_code().into())
}
