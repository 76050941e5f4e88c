//! Which family a receiver is taken for, and on what grounds.

use crate::protocol::Family;
use crate::protocol::report::Strength;

#[derive(Clone, Copy, Debug)]
pub struct Recognition {
    pub family: &'static Family,
    pub strength: Strength,
}

impl Recognition {
    /// Of two equal signs, the later holds.
    pub fn yields_to(self, strength: Strength) -> bool {
        strength >= self.strength
    }

    /// Only the user's word outlasts a break in the link.
    pub fn is_declared(&self) -> bool {
        self.strength == Strength::Declared
    }
}
