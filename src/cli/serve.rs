//! `satwatch serve`

use std::path::PathBuf;
use std::process::ExitCode;

use super::config::Config;
use super::corrections::{CorrectionsArgs, awaited_source};
use super::signals::Ending;
use super::{Exit, LinkArgs, output, recording, values};
use crate::link::Options;
use crate::serve::{Metrics, Post};

#[derive(clap::Args)]
pub struct Args {
    /// A serial device, which need not be there yet, or a server
    source: PathBuf,
    /// Keep the store under this folder [default: $STATE_DIRECTORY, or else $XDG_STATE_HOME/satwatch]
    #[arg(long, value_name = "DIR")]
    store: Option<PathBuf>,
    /// Delete the oldest of the store at this size
    #[arg(long, value_name = "SIZE", default_value = "200M", value_parser = values::size)]
    keep: u64,
    /// Serve Prometheus metrics at /metrics on this address, such as 127.0.0.1:9101
    #[arg(long, value_name = "HOST:PORT", value_parser = address)]
    metrics: Option<String>,
    #[command(flatten)]
    link: LinkArgs,
    #[command(flatten)]
    corrections: CorrectionsArgs,
}

/// The host is never assumed, since it decides who can ask.
fn address(text: &str) -> Result<String, &'static str> {
    match text.rsplit_once(':') {
        Some((host, port)) if !host.is_empty() && port.parse::<u16>().is_ok() => Ok(text.into()),
        _ => Err("give a host and a port: 127.0.0.1:9101 for this machine alone, or 0.0.0.0:9101 for the network"),
    }
}

pub fn run(args: &Args, config: &Config) -> Exit {
    let source = awaited_source(&args.source)?;
    args.corrections.named()?;
    if source.as_log().is_some() {
        return Ok(output::fail(
            format_args!("{source} is a log, and needs no service; `satwatch report` sums it up"),
            1,
        ));
    }
    args.link.check_recording(&source)?;
    let ending = Ending::catch()?;
    let post = Post::take(&source, args.store.as_deref(), args.keep)?;
    let metrics = args.metrics.as_deref().map(|address| Metrics::listen(address, source.label())).transpose()?;
    let options = Options { is_patient: true, ..args.link.options(&source, config) };
    let mut opened = args.link.open_itself(source.clone(), &[], options, config)?;
    args.corrections.start(&mut opened.session, &source, config)?;
    ending.quits(&opened.handle);
    let served = post.serve(&mut opened, metrics, |news| output::note(news));
    recording::tell_loss(opened.session.state().recording.take().as_ref());
    served?;
    Ok(ExitCode::SUCCESS)
}
