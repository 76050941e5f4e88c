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

use super::args::Arg;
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
}

impl Command {
    pub const fn new(
        name: &'static str,
        example: &'static str,
        summary: &'static str,
        args: &'static [Arg],
        plan: fn(&Call) -> Planned,
    ) -> Self {
        Self { name, summary, example, args, plan, basis: Basis::Document }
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
