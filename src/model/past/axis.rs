//! A stretch of the past, cut into columns for a chart.

use std::collections::VecDeque;
use std::ops::Range;
use std::time::Duration;

use super::history::{Grade, Sample, Worst};
use super::{Past, When};

/// In seconds: the steps between the times that are written on an axis.
const ROUND: [i64; 19] = [
    10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200, 86_400, 172_800, 604_800, 2_419_200,
    31_449_600,
];

#[derive(Clone, Copy, Debug)]
pub struct Axis {
    pub start: Duration,
    pub per_column: Duration,
    pub columns: usize,
}

impl Axis {
    fn place(&self, at: Duration) -> usize {
        (at.saturating_sub(self.start).as_millis() / self.per_column.as_millis().max(1)) as usize
    }

    pub fn column(&self, at: Duration) -> Option<usize> {
        Some(self.place(at)).filter(|column| at >= self.start && *column < self.columns)
    }

    /// The columns that any part of a stretch falls into.
    pub fn covering(&self, start: Duration, length: Duration) -> Range<usize> {
        let last = start + length.saturating_sub(Duration::from_millis(1));
        let end = if last < self.start { 0 } else { self.place(last).saturating_add(1).min(self.columns) };
        self.place(start).min(end)..end
    }

    /// For each column, whether it holds any part of an incident.
    pub fn incidents(&self, past: &Past) -> Vec<bool> {
        let mut columns = vec![false; self.columns];
        past.incidents.all().iter().for_each(|it| columns[self.covering(it.start, it.length)].fill(true));
        columns
    }

    /// A sample stands for `step` seconds, or for a cycle if that is longer. While nothing came, nothing was heard or used.
    pub fn worst(&self, past: &Past, samples: &VecDeque<Sample>, step: u64) -> Vec<Worst> {
        let (mut columns, length) = (vec![Worst::default(); self.columns], past.cycle().max(Duration::from_secs(step)));
        let mut join =
            |start, length, worst| columns[self.covering(start, length)].iter_mut().for_each(|it| it.join(worst));
        samples.iter().for_each(|sample| join(Duration::from_secs(sample.second), length, sample.worst));
        for silence in past.incidents.all().iter().filter(|incident| incident.is_silent()) {
            join(silence.start, silence.length, Worst { used: Some(0), grade: Some(Grade::NoFix), ..Worst::default() });
        }
        columns
    }

    /// Round times, each after a `tick` in its column. Midnight is written as its date.
    pub fn labels(&self, past: &Past, tick: char) -> String {
        let least = self.per_column.as_millis() as i64 * 11;
        let step = ROUND.into_iter().map(|seconds| seconds * 1000).find(|step| *step >= least).unwrap_or(least);
        let (mut line, mut width) = (String::new(), 0);
        for column in 0..self.columns {
            let from = self.start + self.per_column * column as u32;
            let to_round = Duration::from_millis((-past.when(from).millis()).rem_euclid(step) as u64);
            if to_round >= self.per_column || column < width {
                continue;
            }
            let when = past.when(from + to_round);
            let text = match (when, when.time()) {
                (When::Utc(utc), time) if time == "00:00:00" => utc.date().to_string()[5..].into(),
                (When::SinceStart(_), time) => time,
                (_, time) if step >= 60_000 => time[..5].into(),
                (_, time) => time,
            };
            if column + 1 + text.len() <= self.columns {
                line += &format!("{:1$}{tick}{text}", "", column - width);
                width = column + 1 + text.len();
            }
        }
        line
    }
}
