//! `satwatch send`

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use color_eyre::eyre::Result;
use serde_json::json;
use signal_hook::consts::{SIGHUP, SIGINT};

use super::output::{self, Progress};
use super::recording::{self, Alarm};
use super::signals::{self, Ending};
use super::spool::Spool;
use super::{Exit, LinkArgs};
use crate::cli::config::Config;
use crate::control::script::{self, Checked, Line, TooLong};
use crate::control::{self, Account, InFlight, Outcome, Terms, guard, parse};
use crate::disk;
use crate::export::json;
use crate::serve;
use crate::session::Session;
use crate::words::{cause, printable};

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

#[derive(Debug, thiserror::Error)]
enum ScriptError {
    #[error("cannot read {}: {}", .path.display(), cause(.error))]
    Unreadable { path: PathBuf, error: io::Error },
    #[error("{} holds no command", .0.display())]
    Empty(PathBuf),
    #[error("{}, line {}: {excess}", .path.display(), .excess.line)]
    TooLong { path: PathBuf, excess: TooLong },
}

/// Never empty.
fn lines(args: &Args, config: &Config) -> Result<Vec<Line>> {
    let Some(path) = &args.script else {
        return Ok(script::expand(&parse::join(&args.command), &config.macros())
            .into_iter()
            .map(|text| Line { number: None, text })
            .collect());
    };
    // The shell's <(...) is a pipe, so any readable thing will do here.
    let file = File::open(if path == Path::new("-") { Path::new("/dev/stdin") } else { path })
        .map_err(|error| ScriptError::Unreadable { path: path.clone(), error })?;
    let text = disk::text(&disk::read_all(file, path)?);
    let lines =
        script::read(&text, &config.macros()).map_err(|excess| ScriptError::TooLong { path: path.clone(), excess })?;
    if lines.is_empty() { Err(ScriptError::Empty(path.clone()).into()) } else { Ok(lines) }
}

pub fn run(args: &Args, config: &Config) -> Exit {
    let stdout = Spool::start(io::stdout())?;
    let code = send(args, config, &stdout);
    output::unless_unread(stdout.finish())?;
    code
}

/// The exit code is the outcome's, also where the recording has failed: the receiver has been changed all the same.
fn send(args: &Args, config: &Config, stdout: &Spool) -> Exit {
    let lines = lines(args, config)?;
    let source = serve::source(&args.source)?;
    // The receiver may turn out to speak its other protocol, so words that are right there pass for now.
    let declared = args.link.family(&source, config);
    let passes_there = || {
        let other = declared.and_then(|family| family.in_other_protocol);
        other.is_some_and(|(_, other)| script::check(&lines, Some(other)).is_ok())
    };
    if let Some((line, stop)) = script::check(&lines, declared).err().filter(|_| !passes_there()) {
        return report(args, &line.rejected(&stop), stdout);
    }
    let ending = Ending::catch()?;
    let mut opened = args.link.open(source, None, config)?;
    ending.quits(&opened.handle);
    let code = run_lines(&mut opened.session, &lines, args, stdout);
    recording::tell_loss(opened.session.state().recording.take().as_ref());
    code
}

fn run_lines(session: &mut Session, lines: &[Line], args: &Args, stdout: &Spool) -> Exit {
    let terms = Terms { approved: args.yes, await_first_fix: true };
    session.await_open(Duration::MAX)?;
    if session.is_opening() {
        return report(args, &Account::new(&lines[0].text, Outcome::Cancelled, "nothing was sent"), stdout);
    }
    if let Some(why) = guard::forbids_writing(&session.state().model) {
        return report(args, &Account::new(&lines[0].text, Outcome::Held, format!("it {why}")), stdout);
    }
    if let Some(relay) = &mut session.relay {
        relay.submit(lines.iter().map(|line| line.text.clone()).collect(), args.yes);
    }
    let (mut checked, mut alarm) = (Checked::default(), Alarm::default());
    for (index, line) in lines.iter().enumerate() {
        let mut account = if session.relay.is_some() {
            let Some(account) = await_service(session, lines) else { return Ok(leave_to_service(line)) };
            account
        } else {
            let following = checked.following(session.state().model.receiver.family(), &lines[index + 1..]);
            run_with_progress(session, &line.text, following, terms)
        };
        if account.outcome == Outcome::Invalid {
            account.rejected_line = account.rejected_line.or(line.number);
        }
        let code = report(args, &account, stdout)?;
        if let (false, Some(number), None) = (account.outcome.is_success(), line.number, account.rejected_line) {
            output::note(format_args!("the script stopped at line {number}"));
        }
        if !account.outcome.is_success() {
            return Ok(code);
        }
        alarm.watch(session.state().recording.clone().as_ref().filter(|_| index + 1 < lines.len()));
    }
    Ok(ExitCode::SUCCESS)
}

/// The next account of the script that a service runs. Only Ctrl-C cancels it; after another signal, nothing.
fn await_service(session: &mut Session, lines: &[Line]) -> Option<Account> {
    const LOOK_EVERY: Duration = Duration::from_secs(1);
    let mut progress = Progress::default();
    // The service cannot save a file by itself, so the login's end is waited out.
    let has_files = || lines.iter().any(|line| !script::paths(&line.text).is_empty());
    loop {
        if let Some(mut account) = session.relay.as_mut()?.take_account() {
            account.rejected_line = account.rejected_line.and_then(|index| lines.get(index)?.number);
            return Some(account);
        }
        if std::mem::take(&mut session.state().quitting) {
            match () {
                _ if signals::has_received(SIGINT) => session.state().desk.cancel = true,
                _ if signals::has_received(SIGHUP) && has_files() => {}
                _ => {
                    session.pump(Duration::ZERO);
                    return None;
                }
            }
        }
        session.pump(LOOK_EVERY);
        let current = session.state().desk.current.clone();
        current.iter().for_each(|current| progress.show(&in_words(current)));
    }
}

fn leave_to_service(line: &Line) -> ExitCode {
    let code = output::fail(format_args!("`{}` goes on in the service; the dashboard shows its outcome", line.text), 1);
    signals::pass_on();
    code
}

fn in_words(current: &InFlight) -> String {
    format!("{}: {}", current.command, current.activity('#', '-'))
}

fn run_with_progress(session: &mut Session, line: &str, following: &[Line], terms: Terms) -> Account {
    let mut progress = Progress::default();
    session.state().desk.current = Some(InFlight::new(line));
    session.on_change = Box::new(move |state| {
        if let Some(current) = &state.desk.current {
            progress.show(&in_words(current));
        }
    });
    let account = control::run(session, line, following, terms);
    session.on_change = Box::new(|_| {});
    account
}

/// A reader that has stalled or gone changes neither the outcome nor the rest of a script, whose length bounds what
/// can pile up.
fn report(args: &Args, account: &Account, stdout: &Spool) -> Exit {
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
    output::unless_unread(stdout.push_in_order(text.into()))?;
    Ok(outcome.exit_code().into())
}
