//! The command line.

mod check;
mod commands;
mod config;
mod corrections;
mod decode;
mod encode;
#[cfg(any(test, fuzzing))]
#[allow(missing_docs)]
pub mod fuzz;
mod mounts;
mod options;
mod output;
mod recording;
mod report;
mod send;
mod serve;
mod signals;
mod simulate;
mod spool;
mod values;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use color_eyre::eyre::Report;

use config::Config;
use corrections::CorrectionsArgs;
use options::LinkArgs;
use output::{OutputError, print};

use crate::app;
use crate::link::Show;
use crate::link::{self, Source};
use crate::ui::state::Settings;
use crate::ui::{Coordinates, Theme, Units};

type Exit = color_eyre::Result<ExitCode>;

/// For threads that only wait and write.
const SMALL_STACK: usize = 128 * 1024;

const AFTER_HELP: &str = "\
SOURCE is one of these. Without one, satwatch lists the ports to choose from.
  /dev/ttyUSB0, /dev/gnss0                 a serial device, or one of the kernel's GNSS devices
  FILE..., -                               logs, also as .gz, or a named pipe; standard input
  tcp://HOST:PORT                          a server, raw or telnet
  rfc2217://HOST:PORT                      a serial server whose speed can be set
  udp://HOST:PORT                          datagrams sent to this address; 0.0.0.0 also hears broadcasts
  gpsd://HOST[:PORT][/DEVICE]              a receiver of a running gpsd
  ntrip://[USER:PASSWORD@]HOST[:PORT]/MOUNT  a base on a caster; ntrip+tls:// for TLS

Examples:
  satwatch /dev/ttyUSB0                    watch a receiver
  satwatch --demo                          watch a simulated one
  satwatch send /dev/ttyUSB0 reset cold    restart it, and see that it did
  satwatch report night.log                tell when the fix was lost, and why
  satwatch decode trip.log --format gpx    turn a log into a track";

/// A terminal dashboard for GNSS receivers, with commands that prove their effect
#[derive(Parser)]
#[command(name = "satwatch", version, args_conflicts_with_subcommands = true, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    action: Option<Action>,
    #[command(flatten)]
    dashboard: Dashboard,
    /// Read the settings from this file, not from $XDG_CONFIG_HOME/satwatch/config.toml
    #[arg(long, global = true, value_name = "FILE")]
    config: Option<PathBuf>,
}

#[derive(clap::Args)]
struct Dashboard {
    /// Where the receiver's bytes come from; several logs are replayed as one
    source: Vec<PathBuf>,
    /// Watch a built-in simulated receiver, which obeys commands; `base` and `rover` show RTK
    #[arg(long, value_name = "FAMILY", num_args = 0..=1, require_equals = true, default_missing_value = "ublox9")]
    #[arg(value_parser = options::show(), conflicts_with = "source")]
    demo: Option<Show>,
    #[command(flatten)]
    link: LinkArgs,
    #[command(flatten)]
    corrections: CorrectionsArgs,
    /// Replay a file this many times as fast
    #[arg(long, value_name = "X", value_parser = values::replay_speed)]
    speed: Option<f64>,
    /// Draw with plain ASCII characters
    #[arg(long)]
    ascii: bool,
    /// Send the terminal at most so many bytes a second (300 or more)
    #[arg(long, value_name = "BYTES", value_parser = clap::value_parser!(u32).range(i64::from(config::LEAST_BANDWIDTH)..))]
    bandwidth: Option<u32>,
    /// The units of heights, speeds and distances
    #[arg(long, ignore_case = true)]
    units: Option<Units>,
    /// How positions are written
    #[arg(long, ignore_case = true)]
    coordinates: Option<Coordinates>,
    /// The colours
    #[arg(long, ignore_case = true)]
    theme: Option<Theme>,
}

#[derive(Subcommand)]
// Only the chosen one's arguments are built, so the others' code stays out of memory.
#[command(defer = true)]
enum Action {
    /// Print one record for each fix, or for each frame
    Decode(decode::Args),
    /// Run a command, or a script of them, and report each outcome
    Send(send::Args),
    /// Print a command's messages, without a receiver
    Encode(encode::Args),
    /// List the commands
    Commands(commands::Args),
    /// Listen briefly and give a diagnosis; exits 0 good, 1 warning, 2 critical, 3 unknown
    Check(check::Args),
    /// Tell what happened in logs, or in what `serve` has stored: outages, their causes, and the reception
    Report(report::Args),
    /// Watch and record without a screen; other calls with the same source then go through it
    Serve(serve::Args),
    /// List a caster's mount points, the nearest first
    Mounts(mounts::Args),
    /// Put a simulated receiver on a pseudo-terminal
    Simulate(simulate::Args),
    /// List the serial ports, and who holds each
    Ports,
    /// Print a completion script for a shell
    Completions {
        /// Which shell
        shell: clap_complete::Shell,
    },
    /// Print the manual page
    Man,
}

/// The arguments as an error may quote them.
fn shown_arguments() -> impl Iterator<Item = String> {
    std::env::args_os().map(|word| crate::words::without_password(&word.to_string_lossy()))
}

/// Any first word can be a source, so the parser cannot tell these slips from other mistakes.
fn likely_slip() -> Option<String> {
    let words: Vec<_> = shown_arguments().skip(1).collect();
    if let Some([_, family]) = words.windows(2).find(|pair| pair[0] == "--demo" && Show::named(&pair[1]).is_some()) {
        return Some(format!("write it as --demo={family}"));
    }
    let (command, first) = (Cli::command(), words.first()?);
    let meant = crate::words::nearest(first, command.get_subcommands().map(clap::Command::get_name))?;
    let is_slip = meant != first && !first.starts_with('-') && !std::path::Path::new(first).exists();
    is_slip.then(|| format!("there is no subcommand `{first}`; did you mean `{meant}`?"))
}

/// Runs the program on this process's arguments, and returns its exit code.
pub fn run() -> ExitCode {
    let cli = match Cli::try_parse() {
        Ok(cli) => cli,
        Err(error) => {
            let error = Cli::try_parse_from(shown_arguments()).err().unwrap_or(error);
            return likely_slip()
                .filter(|_| error.use_stderr())
                .map_or_else(|| error.exit(), |slip| output::fail(slip, 2));
        }
    };
    report_panics();
    let code = match dispatch(cli) {
        Ok(code) => code,
        Err(error) if is_reader_gone(&error) => ExitCode::SUCCESS,
        Err(error) => output::fail(error, 1),
    };
    output::finish();
    code
}

fn report_panics() {
    // A release has no symbols for a backtrace, and the code that reads them would only take memory.
    #[cfg(debug_assertions)]
    let (hook, _) = color_eyre::config::HookBuilder::default().display_env_section(false).into_hooks();
    // Nothing here may fail on a terminal that has gone: a second panic would abort.
    std::panic::set_hook(Box::new(move |panic| {
        app::restore_terminal();
        #[cfg(debug_assertions)]
        let panic = hook.panic_report(panic);
        let _ = output::write_all(std::io::stderr(), format!("satwatch has crashed: {panic}\n").as_bytes());
        std::process::exit(101);
    }));
}

fn is_reader_gone(error: &Report) -> bool {
    error.downcast_ref().is_some_and(OutputError::is_reader_gone)
}

fn dispatch(cli: Cli) -> Exit {
    signals::outlive_file_size_limit()?;
    let config = Config::load(cli.config.as_deref());
    let config = match (&cli.action, config) {
        (Some(Action::Check(args)), Err(why)) => return check::give_up(args, why.into()),
        (_, config) => config?,
    };
    match cli.action {
        None => dashboard(cli.dashboard, &config),
        Some(Action::Decode(args)) => decode::run(&args, &config),
        Some(Action::Send(args)) => send::run(&args, &config),
        Some(Action::Encode(args)) => encode::run(&args, &config),
        Some(Action::Commands(args)) => commands::run(&args),
        Some(Action::Check(args)) => check::run(&args, &config),
        Some(Action::Report(args)) => report::run(&args, &config),
        Some(Action::Serve(args)) => serve::run(&args, &config),
        Some(Action::Mounts(args)) => mounts::run(&args, &config),
        Some(Action::Simulate(args)) => simulate::run(args),
        Some(Action::Ports) => ports(),
        Some(Action::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "satwatch", &mut script);
            print(script).map(|()| ExitCode::SUCCESS)
        }
        Some(Action::Man) => manual_page(),
    }
}

fn dashboard(args: Dashboard, config: &Config) -> Exit {
    if let Some(slip) = likely_slip().filter(|_| args.source.len() > 1) {
        return Ok(output::fail(slip, 2));
    }
    let mut others = Vec::new();
    for name in &args.source {
        let source = crate::serve::source(name)?;
        if args.source.len() > 1 && source.as_log().is_none() {
            return Ok(output::fail(format!("{source} is no log file; name one source, or only logs"), 2));
        }
        others.push(source);
    }
    let source = if others.is_empty() { args.demo.map(Source::Demo) } else { Some(others.remove(0)) };
    let settings = Settings {
        units: args.units.unwrap_or(config.units),
        coordinates: args.coordinates.unwrap_or(config.coordinates),
        theme: args.theme.unwrap_or(config.theme),
        ascii: args.ascii || config.ascii,
        bandwidth: args.bandwidth.or(config.bandwidth),
        macros: config.macros(),
        recording: args.link.record.clone(),
    };
    args.corrections.named()?;
    app::run(source, settings, |source, audience| {
        let opened = args.link.open_with(source.clone(), &others, args.speed, config);
        let mut opened = opened.map_err(|error| error.for_audience(audience))?;
        args.corrections.start(&mut opened.session, &source, config)?;
        Ok(opened)
    })?;
    Ok(ExitCode::SUCCESS)
}

fn ports() -> Exit {
    let ports = link::ports::list();
    let rows = ports
        .iter()
        .map(|port| format!("{:<16} {:<44} {}\n", port.path.display().to_string(), port.description, port.state()));
    let none = if ports.is_empty() { "No serial port was found.\n" } else { "" };
    print(rows.collect::<String>() + none + &format!("{:<16} a simulated receiver\n", "--demo"))?;
    Ok(ExitCode::SUCCESS)
}

/// One page for the whole program: the dashboard's options, then each subcommand's.
fn manual_page() -> Exit {
    let mut page = Vec::new();
    let mut command = Cli::command().disable_help_subcommand(true);
    command.build();
    let whole = clap_mangen::Man::new(command.clone());
    whole.render_title(&mut page)?;
    whole.render_name_section(&mut page)?;
    whole.render_synopsis_section(&mut page)?;
    whole.render_options_section(&mut page)?;
    for subcommand in command.get_subcommands() {
        let (mut section, part) = (Vec::new(), clap_mangen::Man::new(subcommand.clone()));
        part.render_synopsis_section(&mut section)?;
        part.render_description_section(&mut section)?;
        part.render_options_section(&mut section)?;
        let title = format!(".SH \"SATWATCH {}\"", subcommand.get_name().to_uppercase());
        page.extend(
            String::from_utf8_lossy(&section)
                .replace(".SH SYNOPSIS", &title)
                .replace(".SH DESCRIPTION", ".PP")
                .replace(".SH OPTIONS", "")
                .bytes(),
        );
    }
    page.extend(format!(".SH SOURCES\n.nf\n{}\n.fi\n", AFTER_HELP.replace('-', "\\-")).bytes());
    print(page).map(|()| ExitCode::SUCCESS)
}
