//! `satwatch encode`

use std::process::ExitCode;

use super::output::{self, print};
use super::{Exit, options, values};
use crate::cli::config::Config;
use crate::control::{Account, parse, script};
use crate::frame::line::Line;
use crate::protocol::Family;
use crate::protocol::command::Context;

#[derive(clap::Args)]
pub struct Args {
    /// The receiver's family
    #[arg(long, value_name = "FAMILY", value_parser = options::family())]
    receiver: &'static Family,
    /// The line's present speed, for messages that repeat it [default: the family's own]
    #[arg(long, value_name = "N", value_parser = values::baud)]
    baud: Option<u32>,
    /// The command's words, as `satwatch commands` lists them
    #[arg(required = true, allow_negative_numbers = true)]
    command: Vec<String>,
}

pub fn run(args: &Args, config: &Config) -> Exit {
    let context = Context { line: args.baud.map(Line::at), ..Context::offline(args.receiver) };
    let mut text = String::new();
    for line in script::expand(&parse::join(&args.command), &config.macros()) {
        match parse::plan(&line, &context) {
            Ok(plan) => text.extend(plan.packets().map(|packet| packet.frame().text() + "\n")),
            Err(stop) => return Ok(output::fail(&stop, Account::stopped(&line, &stop).outcome.exit_code())),
        }
    }
    context.assumptions.take().into_iter().for_each(output::note);
    if text.is_empty() {
        output::note("there is nothing to send: the receiver is in that state already");
    }
    print(text).map(|()| ExitCode::SUCCESS)
}
