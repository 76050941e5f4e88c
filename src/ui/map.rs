//! Where the satellites have been, and how well each direction is heard: what blocks the antenna shows as a gap.

use libm::{atan2, hypot};
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::style::Style;

use super::dots::Disc;
use super::theme::{BOLD, Theme};
use super::{View, draw, sky};
use crate::model::sky_map::Patch;

fn shade(patch: Patch, theme: Theme) -> Option<(char, Style)> {
    match patch.cn0.value() {
        Some(42.0..) => Some(('█', theme.good())),
        Some(35.0..) => Some(('▓', theme.good())),
        Some(28.0..) => Some(('▒', theme.warning())),
        Some(_) => Some(('░', theme.bad())),
        None => patch.visited.then(|| ('×', theme.bad())),
    }
}

fn trails(buffer: &mut Buffer, area: Rect, view: &View) {
    let disc = Disc::new(draw::pane(buffer, area, ["Trails", "", "↑↓ select"], view.theme));
    sky::rings(buffer, &disc, view);
    for point in view.model.sky_map.trail.iter().filter(|point| view.screen.selected.is_none_or(|id| id == point.id)) {
        disc.dot(
            buffer,
            Disc::direction(point.azimuth.value(), point.elevation.value()),
            view.theme.system(point.id.system),
        );
    }
    sky::satellites(buffer, &disc, view);
}

fn reception(buffer: &mut Buffer, area: Rect, view: &View) {
    let inner = draw::pane(buffer, area, ["Mean C/N0 by direction", "", "█42+ ▓35+ ▒28+ ░less ×unheard"], view.theme);
    let disc = Disc::new(inner);
    sky::rings(buffer, &disc, view);
    for at in inner.positions() {
        let (east, north) = disc.point(at.x - inner.x, at.y - inner.y);
        let (azimuth, elevation) =
            (atan2(east, north).to_degrees().rem_euclid(360.0), 90.0 * (1.0 - hypot(east, north)));
        if let Some((symbol, style)) =
            shade(view.model.sky_map.patch(azimuth, elevation), view.theme).filter(|_| elevation >= 0.0)
        {
            draw::cell(buffer, at.x, at.y, symbol, style);
        }
    }
    sky::COMPASS.iter().for_each(|(name, point)| disc.text(buffer, *point, name, BOLD));
    if view.model.sky_map.trail.is_empty() {
        draw::notice(buffer, inner, sky::why_empty(view), view.theme);
    }
}

pub fn render(buffer: &mut Buffer, area: Rect, view: &View) {
    let [left, right] = Layout::horizontal([Constraint::Fill(1); 2]).areas(area);
    trails(buffer, left, view);
    reception(buffer, right, view);
}
