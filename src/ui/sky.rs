//! The sky plot: north up, east right, the horizon at the rim.

use std::cmp::Reverse;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;

use super::dots::Disc;
use super::theme::{BOLD, MARKED, PLAIN};
use super::{View, draw};
use crate::model::sky::Satellite;
use crate::words::Arrange;

/// Where a marker goes if its own cell is taken.
const NUDGES: [(i32, i32); 9] = [(0, 0), (1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, -1), (-1, 1), (1, -1)];

/// Used, tracked and unheard differ in shape, so that no colour is needed to tell them apart.
pub fn marker(satellite: &Satellite) -> char {
    match (satellite.used, satellite.cn0()) {
        (true, _) => '●',
        (false, Some(_)) => '○',
        (false, None) => '×',
    }
}

pub fn style(satellite: &Satellite, view: &View) -> Style {
    let is_heard = satellite.used || satellite.cn0().is_some();
    if is_heard && view.stalled.is_none() { view.theme.system(satellite.id.system) } else { view.theme.faint() }
}

pub fn why_empty(view: &View) -> &'static str {
    match (view.model.tally.total.good, view.model.sky().age(view.model.clock())) {
        (0, _) => "Waiting for data",
        (_, Some(age)) if age <= view.model.sky().lifetime() => "The receiver lists no satellite",
        _ => "The receiver sends no satellite list (GSV)",
    }
}

/// The cells of the plot that hold a marker or a label.
struct Taken {
    area: Rect,
    cells: Vec<bool>,
}

impl Taken {
    fn index(&self, column: i32, row: i32) -> Option<usize> {
        let is_inside = (0..self.area.width.into()).contains(&column) && (0..self.area.height.into()).contains(&row);
        is_inside.then(|| (row * i32::from(self.area.width) + column) as usize)
    }

    fn is(&self, column: i32, row: i32) -> Option<bool> {
        self.index(column, row).map(|index| self.cells[index])
    }

    fn put(&mut self, buffer: &mut Buffer, (column, row): (i32, i32), text: &str, style: Style) {
        for (column, symbol) in (column..).zip(text.chars()) {
            if let Some(index) = self.index(column, row) {
                self.cells[index] = true;
                draw::cell(buffer, self.area.x + column as u16, self.area.y + row as u16, symbol, style);
            }
        }
    }

    /// A place beside a marker where a label touches nothing but that marker.
    fn beside(&self, marker: (i32, i32), length: i32) -> Option<(i32, i32)> {
        let offsets = [(1, 0), (-length, 0), (-1, -1), (-1, 1), (0, -1), (0, 1), (1 - length, -1), (1 - length, 1)];
        offsets.into_iter().map(|(across, down)| (marker.0 + across, marker.1 + down)).find(|&(start, row)| {
            let is_clear = |column: i32| (column, row) == marker || self.is(column, row) != Some(true);
            (start..start + length).all(|column| self.is(column, row) == Some(false))
                && is_clear(start - 1)
                && is_clear(start + length)
        })
    }
}

/// The horizon, and the rings at 30 and 60 degrees.
pub fn rings(buffer: &mut Buffer, disc: &Disc, view: &View) {
    let faint = view.theme.faint();
    disc.ring(buffer, 1.0, 1.5, faint);
    for elevation in [30.0, 60.0] {
        disc.ring(buffer, 1.0 - elevation / 90.0, 4.0, faint);
        if disc.area.height >= 20 {
            disc.text(buffer, Disc::direction(0.0, elevation), &format!("{elevation}°"), faint);
        }
    }
    disc.text(buffer, (0.0, 0.0), "+", faint);
}

pub const COMPASS: [(&str, (f64, f64)); 4] =
    [("N", (0.0, 1.0)), ("E", (1.0, 0.0)), ("S", (0.0, -1.0)), ("W", (-1.0, 0.0))];

/// Marks the satellites and the compass points, and gives how many satellites are left without a label.
pub fn satellites(buffer: &mut Buffer, disc: &Disc, view: &View) -> usize {
    let mut taken = Taken { area: disc.area, cells: vec![false; disc.area.area() as usize] };
    COMPASS.iter().for_each(|(name, point)| taken.put(buffer, disc.cell(*point), name, BOLD));
    let is_selected = |satellite: &Satellite| view.screen.selected == Some(satellite.id);
    let mut placed: Vec<_> =
        view.model.sky().satellites().iter().filter_map(|it| Some((it, it.direction()?))).collect();
    placed.arrange_by_key(|(it, _)| Reverse((is_selected(it), it.used, it.cn0().is_some())));

    let (mut marked, mut unlabelled) = (Vec::new(), 0);
    let mut label = |taken: &mut Taken, buffer: &mut Buffer, satellite: &Satellite, at, style| {
        let text = satellite.id.to_string();
        match taken.beside(at, text.len() as i32) {
            Some(start) => taken.put(buffer, start, &text, style),
            None => unlabelled += 1,
        }
    };
    for (satellite, (azimuth, elevation)) in &placed {
        let (column, row) = disc.cell(Disc::direction(*azimuth, *elevation));
        let free = NUDGES
            .iter()
            .map(|(across, down)| (column + across, row + down))
            .find(|at| taken.is(at.0, at.1) == Some(false));
        let Some(at) = free else { continue };
        let style = style(satellite, view).patch(if is_selected(satellite) { MARKED.patch(BOLD) } else { PLAIN });
        taken.put(buffer, at, marker(satellite).encode_utf8(&mut [0; 4]), style);
        // The selected one is labelled before the others can crowd it out.
        if is_selected(satellite) {
            label(&mut taken, buffer, satellite, at, style)
        } else {
            marked.push((satellite, at, style))
        }
    }
    marked.into_iter().for_each(|(satellite, at, style)| label(&mut taken, buffer, satellite, at, style));
    unlabelled
}

pub fn render(buffer: &mut Buffer, area: Rect, view: &View) {
    let (sky, theme) = (view.model.sky(), view.theme);
    let legend = if area.width >= 34 { "● used  ○ tracked  × unheard" } else { "●used ○tracked ×unheard" };
    let inner = draw::pane(buffer, area, ["Sky", "", legend], theme);
    if inner.is_empty() {
        return;
    }
    let disc = Disc::new(inner);
    rings(buffer, &disc, view);
    let unlabelled = satellites(buffer, &disc, view);
    let unplaced = sky.satellites().iter().filter(|satellite| satellite.direction().is_none()).count();
    let age =
        view.stalled.or(sky.age(view.model.clock()).filter(|age| age.as_secs() >= 6 && !sky.satellites().is_empty()));
    let note = match (age, unplaced, unlabelled) {
        (Some(age), ..) => format!(" {} old ", crate::words::span(age)),
        (_, 1.., _) => format!(" {unplaced} not placed "),
        (_, _, 1..) => format!(" {unlabelled} unlabelled "),
        _ => String::new(),
    };
    let mut edge = draw::row(buffer, draw::inset(area), 0);
    edge.x += 5;
    edge.put_last(&note, if age.is_some() { theme.warning() } else { theme.faint() });
    if sky.satellites().is_empty() {
        draw::notice(buffer, inner.inner(ratatui::layout::Margin::new(3, 0)), why_empty(view), theme);
    }
}
