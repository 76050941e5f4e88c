//! Which parts of the sky are blocked: satellites have stood there, and were not heard while others were.
//!
//! Sky that no satellite crossed is unknown, and never blocked. A satellite may also be unheard because it is out of
//! service, so no sector rests on one alone.

use std::fmt;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::gnss::{Fix, SatId, System};
use crate::model::Epoch;
use crate::model::sky::Sky;

/// The size of a cell, in degrees.
const ACROSS: usize = 10;
const UP: usize = 5;
const COLUMNS: usize = 360 / ACROSS;
const ROWS: usize = 90 / UP;
/// Satellites move too slowly for more looks to tell more.
const LOOK_EVERY: Duration = Duration::from_secs(5);
/// A cell with fewer looks is unknown.
const LEAST_LOOKS: u32 = 6;
/// And so is all the sky, before ten minutes' looks: a receiver takes minutes to find all that it lists.
const FIRST_LOOKS: u32 = 120;
/// Receivers have masks of up to this, and antennas little gain below it.
const LOW: usize = 10;
/// A signal this much weaker than the strongest has come through something, or round it.
const MUFFLED_DB: f64 = 20.0;
/// Below this level of the strongest, no direction is to blame.
const FAIR_DB: f64 = 30.0;
/// Above this speed, in metres a second, the surroundings change.
const MOVING: f64 = 2.0;

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
struct Cell {
    heard: u32,
    lost: u32,
    /// The first and the last satellite that was lost here.
    witnesses: [Option<SatId>; 2],
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Unknown,
    Clear,
    Blocked,
}

/// Clockwise from one azimuth to the other, and from the horizon up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sector {
    pub from_azimuth: u16,
    pub to_azimuth: u16,
    pub up_to_elevation: u16,
}

/// `north-west, up to 35°`
impl fmt::Display for Sector {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        const POINTS: [&str; 8] =
            ["north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west"];
        let point = |azimuth: u16| POINTS[usize::from((azimuth * 2 + 45) / 90 % 8)];
        match (self.to_azimuth + 359 - self.from_azimuth) % 360 + 1 {
            360 => write!(out, "all round"),
            width @ ..=90 => write!(out, "{}", point(self.from_azimuth + width / 2)),
            width => {
                let [first, middle, last] = [10, width / 2, width - 10].map(|on| point(self.from_azimuth + on));
                write!(out, "{first} through {middle} to {last}")
            }
        }?;
        write!(out, ", up to {}°", self.up_to_elevation)
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Horizon {
    /// Column by column; empty until the first look.
    cells: Vec<Cell>,
    /// A bit for each satellite that has been heard well, by system.
    ever_heard: [u64; System::Unknown as usize + 1],
    looks: u32,
    next_look: Duration,
}

fn bit(id: SatId) -> u64 {
    1 << (id.number % 64)
}

impl Horizon {
    pub(super) fn add(&mut self, epoch: &Epoch, sky: &Sky, at: Duration) {
        if at < self.next_look || epoch.fix == Fix::None || epoch.solution.speed > Some(MOVING) {
            return;
        }
        let Some(level) = sky.level().filter(|level| *level >= FAIR_DB) else { return };
        (self.looks, self.next_look) = (self.looks.saturating_add(1), at + LOOK_EVERY);
        self.cells.resize(COLUMNS * ROWS, Cell::default());
        // Receivers list systems that they do not track, and SBAS satellites that they have no use for.
        for system in sky.satellites().chunk_by(|one, next| one.id.system == next.id.system) {
            let is_tracked = system[0].id.system != System::Sbas && system.iter().any(|it| it.cn0().is_some());
            for satellite in system.iter().filter(|_| is_tracked) {
                let Some((azimuth, elevation @ 0.5..)) = satellite.direction() else { continue };
                let (column, row) = (azimuth as usize / ACROSS % COLUMNS, (elevation as usize / UP).min(ROWS - 1));
                let (cell, id) = (&mut self.cells[column * ROWS + row], satellite.id);
                if satellite.cn0().is_some_and(|cn0| cn0.value() > level - MUFFLED_DB) {
                    cell.heard = cell.heard.saturating_add(1);
                    self.ever_heard[id.system as usize] |= bit(id);
                } else {
                    cell.lost = cell.lost.saturating_add(1);
                    cell.witnesses[usize::from(cell.witnesses[0].is_some_and(|first| first != id))] = Some(id);
                }
            }
        }
    }

    /// What to say where no sector is blocked.
    pub fn why_none(&self) -> &'static str {
        let is_seen = |column: &&[Cell]| column[..ROWS / 3].iter().any(|cell| self.state(cell) != State::Unknown);
        match self.cells.chunks_exact(ROWS).filter(is_seen).count() {
            0 => "not known; that takes ten minutes with a fix, or more",
            seen if seen < COLUMNS * 2 / 3 => "nothing in what little low sky satellites have crossed",
            _ => "nothing, where satellites have passed",
        }
    }

    fn is_sound(&self, id: SatId) -> bool {
        self.ever_heard[id.system as usize] & bit(id) != 0
    }

    fn state(&self, cell: &Cell) -> State {
        let is_lost_by_sound = cell.witnesses.iter().flatten().any(|id| self.is_sound(*id));
        match (cell.heard, cell.lost) {
            (heard, lost) if heard.saturating_add(lost) < LEAST_LOOKS || self.looks < FIRST_LOOKS => State::Unknown,
            (heard, lost) if heard >= lost || heard >= LEAST_LOOKS && !is_lost_by_sound => State::Clear,
            _ => State::Blocked,
        }
    }

    /// The cells of a column from the horizon up to the highest that is blocked with none clear below it.
    fn wall(&self, column: usize) -> &[Cell] {
        let cells = &self.cells[column * ROWS..][..ROWS];
        let below_clear = cells.iter().take_while(|cell| self.state(cell) != State::Clear).count();
        let height = cells[..below_clear].iter().rposition(|cell| self.state(cell) == State::Blocked);
        &cells[..height.map_or(0, |row| row + 1)]
    }

    /// Two satellites that are heard elsewhere prove it, or three of any kind.
    fn sector(&self, columns: &[usize]) -> Option<Sector> {
        let mut witnesses = Vec::new();
        let cells = columns.iter().flat_map(|column| &self.wall(*column)[LOW / UP..]);
        for id in cells.filter(|cell| self.state(cell) == State::Blocked).flat_map(|cell| cell.witnesses).flatten() {
            if !witnesses.contains(&id) {
                witnesses.push(id);
            }
        }
        let is_proven = witnesses.len() >= 3 || witnesses.iter().filter(|id| self.is_sound(**id)).count() >= 2;
        // Above what sound satellites have shown, one that is never heard does not raise it.
        let height = |column: &usize, is_witness: &dyn Fn(SatId) -> bool| {
            self.wall(*column).iter().rposition(|cell| cell.witnesses.into_iter().flatten().any(is_witness))
        };
        let by_sound = columns.iter().filter_map(|column| height(column, &|id| self.is_sound(id))).max();
        let by_any = columns.iter().filter_map(|column| height(column, &|_| true)).max();
        let top = by_sound.filter(|row| *row >= LOW / UP).or(by_any).filter(|_| is_proven)?;
        Some(Sector {
            from_azimuth: (columns.first()? * ACROSS) as u16,
            to_azimuth: ((columns.last()? + 1) * ACROSS) as u16,
            up_to_elevation: ((top + 1) * UP) as u16,
        })
    }

    /// Clockwise, from the first that begins after north.
    pub fn blocked(&self) -> Vec<Sector> {
        if self.cells.len() != COLUMNS * ROWS {
            return Vec::new();
        }
        let walled: Vec<usize> = (0..COLUMNS).filter(|column| self.wall(*column).len() > LOW / UP).collect();
        // One column of which nothing is known does not split a wall.
        let is_open =
            |column: usize| self.cells[column * ROWS..][..=LOW / UP].iter().any(|it| self.state(it) == State::Clear);
        let joins = |one: &usize, next: &usize| match (next + COLUMNS - one) % COLUMNS {
            1 => true,
            2 => !is_open((one + 1) % COLUMNS),
            _ => false,
        };
        let mut runs: Vec<Vec<usize>> = walled.chunk_by(joins).map(<[usize]>::to_vec).collect();
        if runs.len() > 1 && walled.last().is_some_and(|last| joins(last, &walled[0])) {
            let from_north = runs.remove(0);
            runs.last_mut().into_iter().for_each(|to_north| to_north.extend(&from_north));
        }
        runs.iter().filter_map(|columns| self.sector(columns)).collect()
    }
}
