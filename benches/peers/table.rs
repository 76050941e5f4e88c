//! The figures as a Markdown table, and whether a target was missed.

use std::fmt::Display;

/// One figure of ours, and the same of a peer.
pub struct Pair<'a> {
    pub ours: f64,
    pub theirs: f64,
    pub peer: &'a str,
    pub unit: &'a str,
}

#[derive(Clone, Copy)]
pub enum Target {
    /// Of the peer's figure.
    Share(f64),
    /// So many times as fast as the peer.
    Speed(f64),
}

pub struct Table {
    has_miss: bool,
}

/// With three digits that count.
fn rounded(value: f64) -> String {
    let decimals = (2.0 - libm::log10(value).floor()).clamp(0.0, 4.0) as usize;
    format!("{value:.decimals$}")
}

impl Table {
    pub fn begin() -> Self {
        println!("| Figure | satwatch | Peer | Ratio | Target |\n|---|---|---|---|---|");
        Self { has_miss: false }
    }

    pub fn has_miss(&self) -> bool {
        self.has_miss
    }

    fn print(&mut self, cells: [&str; 5], is_met: bool) {
        println!("| {}{} |", cells.join(" | "), if is_met { "" } else { ": MISSED" });
        self.has_miss |= !is_met;
    }

    /// A figure without a peer.
    pub fn row(&mut self, figure: &str, ours: impl Display, target: &str, is_met: bool) {
        self.print([figure, &ours.to_string(), "", "", target], is_met);
    }

    pub fn compare(&mut self, figure: &str, Pair { ours, theirs, peer, unit }: Pair, target: Target) {
        let (ratio, target, is_met) = match target {
            Target::Share(most) => (format!("{:.2}", ours / theirs), format!("at most {most}"), ours <= theirs * most),
            Target::Speed(least) => {
                (format!("{:.1} times as fast", theirs / ours), format!("at least {least}"), ours * least <= theirs)
            }
        };
        let (ours, theirs) = (format!("{}{unit}", rounded(ours)), format!("{peer} {}{unit}", rounded(theirs)));
        self.print([figure, &ours, &theirs, &ratio, &target], is_met);
    }
}
