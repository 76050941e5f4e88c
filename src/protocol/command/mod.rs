//! Commands described as data.
//!
//! A command's plan is a pure function of a `Call`: the checked values, and the `Context` of what is known about the
//! receiver. Where it lacks something it gives a `Stop` that names it, and the layer above gets it and plans again.

mod call;
mod context;
mod stop;

pub use call::{Call, InputFile};
pub use context::{Context, Mode};
pub use stop::Stop;

use super::aliases::Alias;
use super::args::Arg;
use super::common_words::Word;
use super::plan::Plan;
use super::schema::Basis;

pub type Planned = Result<Plan, Stop>;

#[derive(Clone, Copy, Debug)]
pub struct Command {
    pub name: &'static str,
    pub summary: &'static str,
    /// What follows the name in a working example.
    pub example: &'static str,
    pub args: &'static [Arg],
    pub plan: fn(&Call) -> Planned,
    pub basis: Basis,
    own_aliases: &'static [Alias],
    common_aliases: &'static [Alias],
}

impl Command {
    pub const fn new(
        name: &'static str,
        example: &'static str,
        summary: &'static str,
        args: &'static [Arg],
        plan: fn(&Call) -> Planned,
    ) -> Self {
        Self { name, summary, example, args, plan, basis: Basis::Document, own_aliases: &[], common_aliases: &[] }
    }

    /// A family's way to do what a common word says.
    pub const fn common(word: Word, example: &'static str, args: &'static [Arg], plan: fn(&Call) -> Planned) -> Self {
        Self { common_aliases: word.aliases, ..Self::new(word.name, example, word.summary, args, plan) }
    }

    /// Everyday words that mean it on this family.
    pub const fn also(self, own_aliases: &'static [Alias]) -> Self {
        Self { own_aliases, ..self }
    }

    pub fn aliases(&self) -> impl Iterator<Item = &'static Alias> + use<> {
        self.own_aliases.iter().chain(self.common_aliases)
    }

    /// What it does with just these arguments, where that is described.
    pub fn help_for(&self, args: &str) -> Option<&'static str> {
        self.aliases().filter(|alias| alias.args.eq_ignore_ascii_case(args.trim())).find_map(|alias| alias.help)
    }

    pub const fn unconfirmed(self, why: &'static str) -> Self {
        Self { basis: Basis::Unconfirmed(why), ..self }
    }

    pub fn example(&self) -> String {
        format!("{} {}", self.name, self.example).trim_end().into()
    }

    /// The arguments that a user can give.
    pub fn named_args(&self) -> impl Iterator<Item = &'static Arg> + Clone + use<> {
        self.args.iter().filter(|arg| !arg.name.is_empty())
    }
}
