//! A caster's source table: the mounts that it has.

use std::cmp::Reverse;

use crate::gnss::{Position, geodesy};
use crate::words::{self, Arrange};

const MOST_MOUNTS: usize = 20_000;
const END: &[u8] = b"ENDSOURCETABLE";

/// The texts are the caster's, and may hold anything.
#[derive(Clone, Debug, PartialEq)]
pub struct Mount {
    pub name: String,
    pub place: String,
    pub format: String,
    pub messages: String,
    pub systems: String,
    pub country: String,
    pub position: Option<Position>,
    pub asks_position: bool,
    pub needs_password: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Table {
    pub mounts: Vec<Mount>,
    pub is_whole: bool,
}

fn mount(line: &[u8]) -> Option<Mount> {
    let line = String::from_utf8_lossy(line.strip_prefix(b"STR;")?);
    let field = |index| line.split(';').nth(index).unwrap_or_default().trim();
    let degrees = |index| field(index).replace(',', ".").parse::<f64>().ok();
    // Some count the longitude to 360, and a network without a place has zeros.
    let place = degrees(8).zip(degrees(9)).filter(|(lat, lon)| (*lat, *lon) != (0.0, 0.0) && lon.abs() <= 360.0);
    (!field(0).is_empty()).then(|| Mount {
        name: field(0).into(),
        place: field(1).into(),
        format: field(2).into(),
        messages: field(3).into(),
        systems: field(5).into(),
        country: field(7).into(),
        position: place.and_then(|(lat, lon)| Position::new(lat, geodesy::wrap(lon))),
        asks_position: field(10) == "1",
        needs_password: field(14).contains(['B', 'D']),
    })
}

/// Whether the last line has come, if it had not before the last `fresh` bytes.
pub fn has_end(text: &[u8], fresh: usize) -> bool {
    let from = text.len().saturating_sub(fresh + END.len());
    text.starts_with(END) || text[from..].windows(END.len() + 1).any(|it| it[0] == b'\n' && it[1..] == *END)
}

impl Table {
    pub fn parse(text: &[u8]) -> Self {
        // A line that was cut off could lack the very field that matters.
        let lines = text.split_inclusive(|byte| *byte == b'\n').filter(|line| line.ends_with(b"\n"));
        let mounts: Vec<_> = lines.filter_map(mount).take(MOST_MOUNTS).collect();
        Self { is_whole: has_end(text, text.len()) && mounts.len() < MOST_MOUNTS, mounts }
    }

    pub fn find(&self, name: &str) -> Option<&Mount> {
        self.mounts.iter().find(|mount| mount.name == name)
    }

    /// The one that was surely meant, or else the few that are spelt most like it.
    pub fn alike(&self, name: &str) -> Vec<String> {
        let mut names: Vec<&str> =
            self.mounts.iter().map(|mount| &mount.name[..]).filter(|it| it.len() <= 100).collect();
        if let Some(meant) = words::nearest(name, names.iter().copied()) {
            return vec![meant.into()];
        }
        names.arrange_by_key(|other| Reverse((strsim::jaro_winkler(name, other) * 1000.0) as u32));
        names.into_iter().take(3).map(String::from).collect()
    }
}
