//! The sky plot: north up, east right, the horizon at the rim.

use std::cmp::Reverse;

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::canvas::Canvas;
use super::dots::Disc;
use super::labels::Plot;
use super::theme::{BOLD, MARKED, PLAIN};
use super::{View, draw};
use crate::model::sky::Satellite;
use crate::words::Arrange;

/// Used, tracked and unheard differ in shape, so that no colour is needed to tell them apart.
pub fn marker(satellite: &Satellite) -> char {
    match (satellite.used, satellite.cn0()) {
        (true, _) => '●',
        (false, Some(_)) => '○',
        (false, None) => '×',
    }
}

pub fn style(satellite: &Satellite, view: &View) -> Style {
    if satellite.is_tracked() && view.stalled.is_none() {
        view.theme.system(satellite.id.system)
    } else {
        view.theme.faint()
    }
}

pub fn why_empty(view: &View) -> &'static str {
    if view.screen.only.is_some() {
        return "No satellite of this system is listed; Esc shows all";
    }
    match (view.model.tally.total.good, view.model.sky().age(view.model.clock())) {
        (0, _) => "Waiting for data",
        (_, Some(age)) if age <= view.model.sky().lifetime() => "The receiver lists no satellite",
        _ => "The receiver sends no satellite list (GSV)",
    }
}

/// The horizon, and the rings at 30 and 60 degrees.
pub fn rings(canvas: &mut Canvas, disc: &Disc, view: &View) {
    let faint = view.theme.faint();
    disc.ring(canvas, 1.0, 1.5, faint);
    for elevation in [30.0, 60.0] {
        disc.ring(canvas, 1.0 - elevation / 90.0, 4.0, faint);
    }
    disc.text(canvas, (0.0, 0.0), "+", faint);
}

pub const COMPASS: [(&str, (f64, f64)); 4] =
    [("N", (0.0, 1.0)), ("E", (1.0, 0.0)), ("S", (0.0, -1.0)), ("W", (-1.0, 0.0))];

/// Marks the satellites and the compass points, and gives how many satellites are left without a label.
///
/// Where it is crowded, the more important go first: the selected one with its label, then the marks of those that are
/// heard, then their labels. The unheard take what room is left, and are named only if all others are.
pub fn satellites(canvas: &mut Canvas, disc: &Disc, view: &View) -> usize {
    let mut plot = Plot::new(disc.area);
    COMPASS.iter().for_each(|(name, point)| _ = plot.put_if_clear(canvas, disc.cell(*point), name, BOLD));
    let is_selected = |satellite: &Satellite| view.screen.selected == Some(satellite.id);
    let rank = |satellite: &Satellite| (is_selected(satellite), satellite.is_tracked());
    let shown = view.model.sky().satellites().iter().filter(|satellite| view.screen.shows(satellite.id));
    let mut placed: Vec<_> = shown.filter_map(|it| Some((it, it.direction()?))).collect();
    placed.arrange_by_key(|(it, _)| Reverse((rank(it), it.used)));
    let (mut labelled, mut passed) = (0, 0);
    for equals in placed.chunk_by(|(one, _), (next, _)| rank(one) == rank(next)) {
        let mut marks = Vec::new();
        for (satellite, (azimuth, elevation)) in equals {
            let style = style(satellite, view).patch(if is_selected(satellite) { MARKED.patch(BOLD) } else { PLAIN });
            let at = plot.mark(canvas, disc.cell(Disc::direction(*azimuth, *elevation)), marker(satellite), style);
            marks.extend(at.map(|at| (at, satellite.id, style)));
        }
        let is_crowded = labelled < passed;
        passed += equals.len();
        for (at, id, style) in marks.into_iter().filter(|_| !is_crowded || equals[0].0.is_tracked()) {
            labelled += usize::from(plot.label(canvas, at, &id.to_string(), style));
        }
    }
    for elevation in [30.0, 60.0].into_iter().filter(|_| disc.area.height >= 20) {
        let at = disc.cell(Disc::direction(0.0, elevation));
        plot.put_if_clear(canvas, at, &format!("{elevation}°"), view.theme.faint());
    }
    placed.len() - labelled
}

/// Says so where the satellites are those of one system alone.
pub fn title(plain: &str, view: &View) -> String {
    view.screen.only.map_or(plain.into(), |system| format!("{plain}: {} only", system.name()))
}

pub fn render(canvas: &mut Canvas, area: Rect, view: &View) {
    let (sky, theme) = (view.model.sky(), view.theme);
    let legend = if area.width >= 32 { "● used  ○ tracked  × unheard" } else { "●used ○tracked ×unheard" };
    let legend = if area.width >= 27 { legend } else { "●used  ○tracked" };
    let inner = draw::pane(canvas, area, [&title("Sky", view), "", legend], theme);
    if inner.is_empty() {
        return;
    }
    let disc = Disc::new(inner);
    rings(canvas, &disc, view);
    let unlabelled = satellites(canvas, &disc, view);
    let shown = || sky.satellites().iter().filter(|satellite| view.screen.shows(satellite.id));
    let unplaced = shown().filter(|satellite| satellite.direction().is_none()).count();
    let age =
        view.stalled.or(sky.age(view.model.clock()).filter(|age| age.as_secs() >= 6 && !sky.satellites().is_empty()));
    let (note, style) = match (age, unplaced, unlabelled) {
        (Some(age), ..) => (format!("{} old", crate::words::span(age)), theme.warning()),
        (_, 1.., _) => (format!("{unplaced} not placed"), theme.faint()),
        (_, _, 1..) => (format!("{unlabelled} unnamed"), theme.faint()),
        _ => (String::new(), PLAIN),
    };
    draw::edge_hints(canvas, area, draw::Edge::Top, &note, style);
    if shown().next().is_none() {
        draw::notice(canvas, inner.inner(ratatui::layout::Margin::new(3, 0)), why_empty(view), theme);
    }
}
