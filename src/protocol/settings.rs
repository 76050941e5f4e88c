//! A call's settings beside the receiver's: keeping those that were not asked for, and reading back those that were.
//!
//! An argument belongs to the reply's field of the same name.

use super::args::{Arg, Given, Omitted};
use super::command::{Call, Context, Mode, Stop};
use super::plan::{Expect, Plan, Query, Reply};
use super::schema::{Fields, Value};
use crate::words;

impl Context {
    /// The fields of the receiver's present answer; nothing only where no receiver can be asked.
    pub fn present(&self, query: &Query) -> Result<Option<Fields>, Stop> {
        Ok(self.ask(query)?.and_then(|answer| query.dictionary.fields(&answer.frame())))
    }
}

impl Call<'_> {
    pub fn needs_a_change(&self) -> Result<(), Stop> {
        if self.pairs().any(|(arg, given)| !arg.name.is_empty() && *given != Given::Absent) {
            return Ok(());
        }
        let names = words::list(self.command.named_args().map(|arg| arg.name), "or");
        Err(Stop::Usage(format!("{} needs something to change: {names}", self.command.name)))
    }

    /// Fills the arguments that were left out from the answer to `query`.
    pub fn keeping(&self, query: &Query) -> Result<Self, Stop> {
        self.needs_a_change()?;
        let mut call = self.clone();
        for (arg, given) in self.command.args.iter().zip(&mut call.values) {
            if let (Omitted::Kept(stand_in), Given::Absent) = (arg.omitted, &given) {
                *given = match self.context.present(query)?.and_then(|fields| reported(arg, &fields)) {
                    Some(value) => value,
                    None if self.context.mode == Mode::Live => {
                        let (name, reply) = (arg.name, query.reply);
                        let why = format!("the receiver's {reply} does not tell its {name}; give {name}= too");
                        return Err(Stop::Hold(why));
                    }
                    None => arg.parse(stand_in)?,
                };
            }
        }
        Ok(call)
    }

    /// Notes the defaults that the plan writes, for a message whose present values cannot be read.
    pub fn note_defaults(&self, plan: Plan) -> Plan {
        let is_default = |arg: &Arg| matches!(arg.omitted, Omitted::Default(_)) && !self.asks_for(arg.name);
        let defaults = self.pairs().filter(|(arg, _)| !arg.name.is_empty() && is_default(arg));
        let written: Vec<String> =
            defaults.map(|(arg, given)| format!("{}={}", arg.name, arg.spelling(given))).collect();
        if written.is_empty() {
            return plan;
        }
        plan.note(format!("it also sets {}, whose present values cannot be read", words::list(written, "and")))
    }

    /// This call, no longer asking for these arguments.
    pub fn without(&self, names: &[&str]) -> Self {
        names.iter().fold(self.clone(), |call, name| call.with(name, Given::Absent))
    }

    /// What was asked for, as `name=value`.
    pub fn spelling(&self) -> String {
        let asked = self.pairs().filter(|(arg, _)| self.asks_for(arg.name));
        asked.map(|(arg, given)| format!("{}={}", arg.name, arg.spelling(given))).collect::<Vec<_>>().join(" ")
    }

    pub fn wishes(&self) -> Wishes {
        let asked = self.pairs().filter(|(arg, _)| self.asks_for(arg.name));
        Wishes(asked.map(|(arg, given)| (arg, given.clone())).collect())
    }

    /// Expects the answer to `query` to hold the values that were asked for.
    pub fn read_back(&self, query: &Query) -> Expect {
        let wishes = self.wishes();
        query.judged(move |fields| wishes.judge(fields))
    }
}

/// The values that a call asked for.
pub struct Wishes(Vec<(&'static Arg, Given)>);

impl Wishes {
    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        self.0.iter().map(|(arg, _)| arg.name)
    }

    /// They hold only if the fields tell every one of them.
    pub fn judge(&self, fields: &Fields) -> Reply {
        let (told, untold): (Vec<_>, Vec<_>) = self.0.iter().partition(|(arg, _)| *value(arg, fields) != Value::Null);
        let quote = |(arg, _): &&(&Arg, Given)| format!("{}={}", arg.name, value(arg, fields));
        let differs = |(arg, given): &&&(&Arg, Given)| reported(arg, fields).is_none_or(|it| !arg.agrees(&it, given));
        if let Some(differing) = told.iter().find(differs) {
            Reply::Differs(format!("the receiver reports {}", quote(differing)))
        } else if !untold.is_empty() {
            let names = words::list(untold.iter().map(|(arg, _)| arg.name), "and");
            Reply::Unclear(format!("{names} cannot be read back"))
        } else if told.is_empty() {
            Reply::Unclear("no setting was named, so none can be read back".into())
        } else {
            Reply::Holds(format!("read back {}", told.iter().map(quote).collect::<Vec<_>>().join(" ")))
        }
    }
}

/// Arguments are written with hyphens, fields with underscores.
fn value<'a>(arg: &Arg, fields: &'a Fields) -> &'a Value {
    fields.get(&arg.name.replace('-', "_"))
}

fn reported(arg: &Arg, fields: &Fields) -> Option<Given> {
    let value = value(arg, fields);
    // A receiver may hold a number that a user would not be allowed to give.
    arg.parse(&value.to_string()).ok().or(value.number().map(Given::Number))
}
