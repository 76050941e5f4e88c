//! The satellites as a table: direction, and C/N0 on each band. It goes on in further columns where it has the width.

use ratatui::layout::Rect;

use super::canvas::Canvas;
use super::state::screen::Sort;
use super::theme::{BOLD, MARKED, PLAIN};
use super::{View, draw, sky};
use crate::gnss::{Band, Tenths};
use crate::model::sky::Satellite;

const GAP: u16 = 2;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Column {
    Elevation,
    Azimuth,
    Band(Band),
    /// For receivers that do not name their signals.
    Strongest,
}

impl Column {
    fn heading(self) -> String {
        match self {
            Self::Elevation => "  El".into(),
            Self::Azimuth => "  Az".into(),
            Self::Band(band) => format!(" {band:?}"),
            Self::Strongest => " C/N0".into(),
        }
    }

    fn value(self, satellite: &Satellite) -> Option<Tenths> {
        match self {
            Self::Elevation => satellite.elevation,
            Self::Azimuth => satellite.azimuth,
            Self::Band(band) => satellite.cn0_on(band),
            Self::Strongest => satellite.cn0(),
        }
    }
}

fn columns(satellites: &[&Satellite]) -> Vec<Column> {
    let is_heard_on = |band: &Band| satellites.iter().any(|satellite| satellite.cn0_on(*band).is_some());
    let bands: Vec<_> = Band::ALL.into_iter().filter(is_heard_on).collect();
    let lacks_band = |it: &&Satellite| it.cn0().is_some() && bands.iter().all(|band| it.cn0_on(*band).is_none());
    let strongest = (bands.is_empty() || satellites.iter().any(lacks_band)).then_some(Column::Strongest);
    let bands = bands.iter().copied().map(Column::Band);
    [Column::Elevation, Column::Azimuth].into_iter().chain(strongest).chain(bands).collect()
}

pub fn render(canvas: &mut Canvas, area: Rect, view: &View) {
    let (theme, satellites) = (view.theme, view.screen.sorted(view.model.sky()));
    let order = match view.screen.sort {
        Sort::Id => "name",
        Sort::Strength => "strength",
        Sort::Elevation => "elevation",
        Sort::Azimuth => "azimuth",
    };
    let title = sky::title(&format!("Satellites by {order}"), view);
    let titles = [&title, "degrees, dB-Hz", "s sort  t back  o one system  Enter details"];
    let inner = draw::pane(canvas, area, titles, theme);
    let columns = columns(&satellites);
    let name_width = satellites.iter().map(|it| it.id.to_string().len()).max().unwrap_or(3);
    let width = 1 + name_width as u16 + columns.iter().map(|column| draw::width(&column.heading())).sum::<u16>();
    if satellites.is_empty() || inner.height < 2 {
        return draw::notice(canvas, inner, sky::why_empty(view), theme);
    }
    let (rows, blocks) = (usize::from(inner.height) - 1, usize::from((inner.width + GAP) / (width + GAP)).max(1));
    let selected = satellites.iter().position(|satellite| Some(satellite.id) == view.screen.selected);
    let first = selected.map_or(0, |index| (index + 1).saturating_sub(rows * blocks));
    let shown = &satellites[first..satellites.len().min(first + rows * blocks)];
    let rows = shown.len().div_ceil(shown.len().div_ceil(rows));
    for (block, index) in shown.chunks(rows).zip(0..) {
        let area = Rect { x: inner.x + index * (width + GAP), width, ..inner }.intersection(inner);
        let headings: String = columns.iter().map(|column| column.heading()).collect();
        draw::row(canvas, area, 0).put(&format!(" {:name_width$}{headings}", "Sat"), theme.faint());
        for (satellite, index) in block.iter().zip(1..) {
            let mark = if Some(satellite.id) == view.screen.selected { MARKED.patch(BOLD) } else { PLAIN };
            let mut row = draw::row(canvas, area, index);
            let name = format!("{}{:name_width$}", sky::marker(satellite), satellite.id);
            row.put(&name, sky::style(satellite, view).patch(mark));
            let style = if satellite.is_tracked() && view.stalled.is_none() { PLAIN } else { theme.faint() };
            for column in &columns {
                let value = column.value(satellite).map_or("-".into(), |value| value.round().to_string());
                row.put(&format!("{value:>0$}", column.heading().len()), style.patch(mark));
            }
        }
    }
    if shown.len() < satellites.len() {
        let more = format!("↑↓ {} more", satellites.len() - shown.len());
        draw::edge_note(canvas, area, draw::Edge::Bottom, &more, PLAIN);
    }
}
