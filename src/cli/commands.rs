//! `satwatch commands`

use std::process::ExitCode;

use serde_json::json;

use super::output::print;
use super::{Exit, options};
use crate::control::parse;
use crate::export::json;
use crate::protocol::Family;
use crate::protocol::command::{Command, Context};
use crate::protocol::schema::Basis;
use crate::vendor;

#[derive(clap::Args)]
pub struct Args {
    /// Only this family's, with their arguments
    #[arg(long, value_name = "FAMILY", value_parser = options::family())]
    receiver: Option<&'static Family>,
    /// One JSON object a line
    #[arg(long)]
    json: bool,
}

fn as_json(family: &'static Family, command: &Command) -> String {
    let arguments = command.named_args().map(
        |arg| json!({"name": arg.name, "takes": arg.allowed(), "help": arg.help, "if_left_out": arg.if_left_out()}),
    );
    json::line(&json!({
        "receiver": family.name,
        "command": command.name,
        "summary": command.summary,
        "example": command.example(),
        "arguments": arguments.collect::<Vec<_>>(),
        "confirmed_by": parse::plan(&command.example(), &Context::offline(family)).ok().map(|plan| plan.proof()),
        "unconfirmed": if let Basis::Unconfirmed(what) = command.basis { Some(what) } else { None },
    }))
}

fn in_detail(command: &Command) -> String {
    let arguments = command.named_args().map(|arg| {
        let left_out = arg.if_left_out().map(|value| format!(" [{value}]")).unwrap_or_default();
        format!("      {}: {}; {}{left_out}\n", arg.name, arg.allowed(), arg.help)
    });
    let example =
        if command.example.is_empty() { String::new() } else { format!("      as in: {}\n", command.example()) };
    format!("  {:<20}{}\n{}{example}", command.name, command.summary, arguments.collect::<String>())
}

pub fn run(args: &Args) -> Exit {
    let mut text = String::new();
    for family in vendor::families().filter(|family| args.receiver.is_none_or(|wanted| wanted == *family)) {
        if !args.json {
            text += &format!("{} ({})\n", family.name, family.label);
        }
        text.extend(family.commands().map(|command| match (args.json, args.receiver) {
            (true, _) => as_json(family, command),
            (false, Some(_)) => in_detail(command),
            (false, None) => format!("  {:<20}{}\n", command.name, command.summary),
        }));
    }
    print(text).map(|()| ExitCode::SUCCESS)
}
